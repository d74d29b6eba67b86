//! Writing unsaved work down as it happens, and coming back to where the user was.

use std::path::{Path, PathBuf};

use eframe::egui::Context;
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardFile, State};
use ledbench_core::demo::Example;
use ledbench_core::files::{FileError, Role};
use ledbench_core::platform::IS_BROWSER;

use super::Window;
use super::offers::Offer;
use crate::ui::shared::{Destination, Reply};
use crate::ui::store::{LastBoard, LastUsed, Recovered, Slot, Snapshot};

/// The most work that a kill can lose.
const INTERVAL_S: f64 = 0.4;

/// The window's own folder.
#[derive(Debug)]
pub(super) struct Autosave {
    folder: PathBuf,
    slot: Slot,
    due_s: f64,
    /// The board as the open form last had it with every box sound.
    in_form: Option<Board>,
    has_warned: bool,
}

impl Autosave {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            slot: Slot::new(folder),
            due_s: 0.0,
            in_form: None,
            has_warned: false,
        }
    }
}

impl Window {
    /// The registers and colours to save: those of the last edit, with no passing light.
    pub(super) fn state_to_save(&self) -> State {
        let walk = self.dialog.as_ref().and_then(|dialog| dialog.restore_point());
        let restore_point = walk.or(self.panes.calibrate.restore_point());
        restore_point.map_or_else(|| self.bench.edited_state(), |point| point.work.clone())
    }

    fn unsaved_work(&self) -> Snapshot {
        let (board, readings) = (self.bench.board(), self.panes.calibrate.readings().clone());
        let in_form = self.autosave.as_ref().and_then(|autosave| autosave.in_form.clone());
        let in_form = in_form.filter(|edited| self.dialog.is_some() && edited != board);
        let is_unsaved = in_form.is_some() || !readings.is_empty() || self.has_unsaved_board();
        let with_state = || match in_form {
            Some(edited) => {
                let state = self.state_to_save().moved_to(&edited, board);
                (edited, state)
            }
            None => (board.clone(), self.state_to_save()),
        };
        let script = self.panes.script.is_unsaved().then(|| self.panes.script.text().into());
        Snapshot { board: is_unsaved.then(with_state), readings, script }
    }

    /// Called at the end of each frame.
    pub(super) fn keep_work(&mut self, ctx: &Context) {
        let Some(autosave) = self.autosave.as_mut().filter(|_| !self.is_closing) else { return };
        let now_s = ctx.input(|input| input.time);
        if now_s < autosave.due_s || autosave.slot.is_busy() || self.bench.has_waiting_action() {
            return ctx.request_repaint_after_secs((autosave.due_s - now_s).max(0.05) as f32);
        }
        autosave.due_s = now_s + INTERVAL_S;
        autosave.in_form = self.dialog.as_ref().and_then(|dialog| {
            dialog
                .board_so_far(self.bench.board())
                .or(autosave.in_form.take().filter(|_| dialog.holds_work()))
        });
        self.write_down(self.unsaved_work());
    }

    fn write_down(&mut self, snapshot: Snapshot) {
        let name = self.document.name_for(self.bench.board());
        let kept =
            self.autosave.as_mut().map(|own| own.slot.keep(snapshot, &self.document.file, name));
        self.warn_unless_kept(kept);
    }

    fn warn_unless_kept(&mut self, kept: Option<Result<(), FileError>>) {
        if let (Some(Err(error)), Some(autosave)) = (kept, &mut self.autosave)
            && !std::mem::replace(&mut autosave.has_warned, true)
        {
            self.notices.fail(format!("Unsaved work would not survive a crash. {error}"));
        }
    }

    /// Leaves the calibration readings, which no board file holds, to be offered back.
    pub(super) fn set_readings_aside(&mut self) {
        if self.panes.calibrate.readings().is_empty() {
            return;
        }
        self.write_down(Snapshot { script: None, ..self.unsaved_work() });
        if let Some(autosave) = &mut self.autosave {
            let note = "The readings in Calibrate are kept, and offered back at the next start.";
            match autosave.slot.finish_writing() {
                Ok(()) => self.notices.tell(note.into()),
                Err(error) => {
                    self.notices.fail(format!("The readings in Calibrate are lost. {error}"))
                }
            }
            autosave.slot = Slot::new(&autosave.folder);
        }
        self.panes.calibrate.forget_readings();
    }

    /// Called once the user has saved their work or given it up.
    pub(super) fn forget_work(&mut self) {
        if let Some(autosave) = &mut self.autosave {
            autosave.slot.clear();
        }
    }

    pub(super) fn remember(&mut self, change: impl FnOnce(&mut LastUsed)) {
        let kept =
            self.autosave.as_ref().map(|autosave| LastUsed::update(&autosave.folder, change));
        self.warn_unless_kept(kept);
    }

    pub(super) fn remember_file(&mut self) {
        if let Some(path) = self.document.file.path() {
            self.guard.protect(Role::Board, path);
        }
        if let Some(path) = self.preferences.remember_file(self.document.file.path()) {
            self.remember(|last| last.board = Some(LastBoard::File(path)));
        } else if IS_BROWSER && self.document.file.path().is_some() {
            self.remember_text();
        }
    }

    /// Keeps a copy of the board as it was opened or saved, to come back to.
    pub(super) fn remember_text(&mut self) {
        let text = self.document.file.text_for(self.document.file.board());
        self.remember(|last| last.board = Some(LastBoard::Text(text)));
    }

    /// Opens the last board, and offers the last adapter. No port is opened.
    pub(super) fn return_to_last(&mut self, ctx: &Context) {
        let Some(autosave) = &self.autosave else { return };
        let LastUsed { board, adapter } = LastUsed::read(&autosave.folder);
        let destination = board.and_then(|board| match board {
            LastBoard::File(path) => Some(Destination::File(path)),
            LastBoard::Example(id) => Example::named(&id).map(Destination::Example),
            LastBoard::Text(text) => {
                BoardFile::parse(&text, "").ok().map(|file| Destination::Text(file.into()))
            }
        });
        if let Some(destination) = destination {
            self.leave(ctx, destination);
        }
        if let Some(spec) = adapter.and_then(|spec| spec.parse().ok()) {
            self.offers.push(Offer::Adapter(spec));
        }
    }

    pub(super) fn offer_unsaved_work(&mut self) {
        let Some(autosave) = &self.autosave else { return };
        for recovered in Slot::recover_all(&autosave.folder) {
            let taken = recovered.and_then(|recovered| {
                if recovered.slot.is_from_before_reload() {
                    return self.take_up(recovered);
                }
                self.offers.push(Offer::Recovered(Box::new(recovered)));
                Ok(())
            });
            if let Err(error) = taken {
                self.notices.fail(format!("Unsaved work cannot be recovered. {error}"));
            }
        }
    }

    /// Acts on the user's reply to the offer on show.
    pub(super) fn answer_offer(&mut self, ctx: &Context, reply: Reply) {
        if let (Some(Offer::Recovered(recovered)), Reply::Yes) = (self.offers.first(), reply) {
            // It stays on offer while the user decides about the present board.
            return match recovered.work.board {
                Some(_) => self.ask_to_leave(ctx, Destination::Recovered),
                None => self.leave(ctx, Destination::Recovered),
            };
        }
        match (self.offers.take_first(), reply) {
            (Some(Offer::Differences), Reply::Yes) => self.act(Action::Resend),
            (Some(Offer::Differences), Reply::No) => self.act(Action::AcceptChips),
            (Some(Offer::Recovered(mut recovered)), _) => recovered.slot.clear(),
            (Some(Offer::Adapter(spec)), Reply::Yes) => self.ask_to_connect(ctx, spec),
            (Some(Offer::Adapter(_)), Reply::No) => self.remember(|last| last.adapter = None),
            (None, _) => {}
        }
    }

    /// Takes up the work that is on offer, in place of the present board.
    pub(super) fn recover(&mut self) -> Result<(), FileError> {
        self.offers.take_recovered().map_or(Ok(()), |recovered| self.take_up(recovered))
    }

    fn take_up(&mut self, Recovered { work, slot }: Recovered) -> Result<(), FileError> {
        if let Some(file) = work.open_board()? {
            let (board, state) = (file.board().clone(), file.state().clone());
            self.open_board(board, state, work.open_origin().unwrap_or(file));
            self.document.saved_edit = None;
            self.panes.calibrate.take_readings(work.readings);
        }
        if let Some(script) = work.script {
            self.panes.script.paste(&script);
        }
        let kept = self.autosave.as_mut().map(|autosave| autosave.slot.take_over(slot));
        self.warn_unless_kept(kept);
        Ok(())
    }
}
