//! What an edit of the board takes with it, beside what the user asked to change.

use crate::bench::{Bench, EditId};
use crate::board::{Board, Emitter};
use crate::script::Script;

/// What the user should hear of before an edit of the board is made. Each list is of names.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Losses {
    /// The fixtures that go with their chip or their channels.
    pub fixtures: Vec<String>,
    /// The fixtures that lose only some of their LEDs.
    pub leds_of: Vec<String>,
    /// Those of both that lose a measured LED.
    pub calibration_of: Vec<String>,
    /// The chips that become another part, which starts at power-up.
    pub registers_of: Vec<String>,
    /// The scenes with lines that name what is no longer there.
    pub lines_of: Vec<String>,
    /// Whether the recording is replayed afresh, without the edits that were made on top of it.
    pub has_edits_to_recording: bool,
}

impl Losses {
    /// What `board` would take with it in place of that of `bench`, if anything. The lines of its
    /// scenes that could no longer be played become comments.
    pub fn review(bench: &Bench, board: &mut Board) -> Option<Self> {
        let (before, mut losses) = (bench.board_to_be(), Self::default());
        if board.layout() != before.layout() {
            losses.find_leds(board, before);
            match bench.replay() {
                Some(_) => losses.has_edits_to_recording = bench.last_edit() != EditId::default(),
                None => losses.find_registers(board, bench),
            }
        }
        if board.chips != before.chips || board.fixtures.len() < before.fixtures.len() {
            losses.mend_scenes(board, before);
        }
        (losses != Self::default()).then_some(losses)
    }

    fn find_leds(&mut self, board: &Board, before: &Board) {
        let readings = |emitters: &[Emitter]| emitters.iter().filter_map(|e| e.measured).count();
        for old in &before.fixtures {
            let left = board.fixture_named(&old.name).map_or(&[][..], |(_, new)| &new.emitters);
            let name_if = |holds: bool| holds.then(|| old.name.clone());
            self.fixtures.extend(name_if(left.is_empty()));
            self.leds_of.extend(name_if((1..old.emitters.len()).contains(&left.len())));
            self.calibration_of.extend(name_if(readings(left) < readings(&old.emitters)));
        }
    }

    fn find_registers(&mut self, board: &Board, bench: &Bench) {
        let (before, work) = (bench.board(), bench.work());
        let origins = board.chip_origins(before);
        for (id, old) in before.each_chip().filter(|(id, _)| !origins.contains(&Some(*id))) {
            let is_removed =
                board.chips.len() < before.chips.len() && board.chip_named(&old.name).is_none();
            let is_set_up = !is_removed && !work.changes_of(before, id).is_empty();
            self.registers_of.extend(is_set_up.then(|| old.name.clone()));
        }
    }

    fn mend_scenes(&mut self, board: &mut Board, before: &Board) {
        let plays = |lines: &str, board: &Board| Script::parse(lines, "", board).is_ok();
        for index in 0..board.scenes.len() {
            let script = &board.scenes[index].script;
            let is_lost = |line: &str| plays(line, before) && !plays(line, board);
            if !plays(script, board) && script.lines().any(is_lost) {
                let mend = |line| format!("{}{line}", if is_lost(line) { "# " } else { "" });
                board.scenes[index].script =
                    script.lines().map(mend).collect::<Vec<_>>().join("\n");
                self.lines_of.push(board.scenes[index].name.clone());
            }
        }
    }
}
