//! Unsaved work, as the window holds it and as it is written down.

use std::collections::BTreeMap;
use std::path::PathBuf;

use ledbench_core::board::{Board, BoardFile, State};
use ledbench_core::files::FileError;
use ledbench_core::internal::platform::lasting_path;
use ledbench_core::registers::Values;
use serde::{Deserialize, Serialize};

/// What has been typed in Calibrate and is not yet in use, by fixture name and emitter.
pub(in crate::ui) type Readings = BTreeMap<String, BTreeMap<usize, String>>;

/// The work that is in no file. Taking one is cheap, and making [`Work`] of it is not.
#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::ui) struct Snapshot {
    /// The board and its state, if they or the readings are unsaved.
    pub(in crate::ui) board: Option<(Board, State)>,
    /// That state without its staged edits, if it has any.
    pub(in crate::ui) before_staging: Option<State>,
    pub(in crate::ui) readings: Readings,
    pub(in crate::ui) script: Option<String>,
}

/// A [`Snapshot`] in its file. Every later release reads these, so a new field needs a default.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::ui) struct Work {
    /// What to call it.
    pub(in crate::ui) name: String,
    /// The text of a board file.
    pub(in crate::ui) board: Option<String>,
    /// That text without the staged edits, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    before_staging: Option<String>,
    /// The file that the board came from, and the text that it then had.
    origin: Option<(PathBuf, String)>,
    pub(in crate::ui) readings: Readings,
    pub(in crate::ui) script: Option<String>,
}

fn text_of(file: &BoardFile) -> String {
    file.text_for(file.board())
}

impl Work {
    pub(super) fn of(snapshot: Snapshot, file: &BoardFile, name: String) -> Self {
        let path = file.path().and_then(lasting_path);
        let text_with = |state| Some(file.text_with_state(&snapshot.board.as_ref()?.0, state));
        Self {
            name,
            board: snapshot.board.as_ref().and_then(|(_, state)| text_with(state)),
            before_staging: snapshot.before_staging.as_ref().and_then(text_with),
            origin: path.map(|path| (path, text_of(file))),
            readings: snapshot.readings,
            script: snapshot.script,
        }
    }

    /// The unsaved board with its state, and the state that the staged edits would make of that.
    pub(in crate::ui) fn open_board(
        &self,
    ) -> Result<Option<(BoardFile, Option<State>)>, FileError> {
        let parse = |text| BoardFile::parse(text, "the recovered board");
        let Some(whole) = self.board.as_deref().map(parse).transpose()? else { return Ok(None) };
        let Some(applied) = &self.before_staging else { return Ok(Some((whole, None))) };
        let (applied, mut staged) = (parse(applied)?, whole.state().clone());
        // A board that is all at power-up is written with no state.
        for (id, chip) in whole.board().each_chip().filter(|_| whole.state().is_empty()) {
            staged.chips.insert(id, Values::at_power_up(chip.part()));
        }
        Ok(Some((applied, Some(staged))))
    }

    /// The file that saving should go to. There is none if it has changed or gone since.
    pub(in crate::ui) fn open_origin(&self) -> Option<BoardFile> {
        let (path, text) = self.origin.as_ref()?;
        BoardFile::open(path).ok().filter(|file| text_of(file) == *text)
    }
}
