//! What an edit of the board takes with it, beside what the user asked to change.

use std::fmt;

use crate::bench::{Bench, EditId};
use crate::board::{Board, same_name};
use crate::script::Script;
use crate::text::counted;

/// Something that the user should hear of before an edit of the board is made.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Loss {
    /// A fixture loses LEDs with their chip or their channels, and goes if it has no others.
    Leds {
        /// Its name.
        fixture: String,
        /// How many it keeps.
        kept: usize,
        /// Whether any of those that go was measured.
        has_readings: bool,
    },
    /// This chip becomes another part, which starts at power-up.
    Registers(String),
    /// This many lines of this scene name what is no longer there.
    SceneLines(String, usize),
    /// The recording is replayed afresh, without the edits that were made on top of it.
    EditsSinceRecording,
}

impl Loss {
    /// What `board` would take with it in place of that of `bench`. The lines of its scenes that
    /// could no longer be played become comments.
    pub fn review(bench: &Bench, board: &mut Board) -> Vec<Self> {
        let before = bench.board_to_be();
        let mut losses = Vec::new();
        if board.layout() != before.layout() {
            losses.extend(lost_leds(board, before));
            if bench.replay().is_none() {
                losses.extend(lost_registers(board, bench));
            } else if bench.last_edit() != EditId::default() {
                losses.push(Self::EditsSinceRecording);
            }
        }
        if board.chips != before.chips || board.fixtures.len() < before.fixtures.len() {
            losses.extend(mend_scenes(board, before));
        }
        losses
    }
}

fn lost_leds<'a>(board: &'a Board, before: &'a Board) -> impl Iterator<Item = Loss> + 'a {
    before.fixtures.iter().filter_map(|old| {
        let left = board.fixture_named(&old.name).map_or(&[][..], |(_, new)| &new.emitters);
        let readings =
            [left, &old.emitters].map(|all| all.iter().filter_map(|e| e.measured).count());
        let (fixture, has_readings) = (old.name.clone(), readings[0] < readings[1]);
        (left.len() < old.emitters.len()).then_some(Loss::Leds {
            fixture,
            kept: left.len(),
            has_readings,
        })
    })
}

fn lost_registers(board: &Board, bench: &Bench) -> Vec<Loss> {
    let (before, work) = (bench.board(), bench.work());
    let origins = board.chip_origins(before);
    let replaced = before.each_chip().filter(|&(id, old)| {
        let is_removed = board.chips.len() < before.chips.len()
            && !board.chips.iter().any(|new| same_name(&new.name, &old.name));
        !origins.contains(&Some(id)) && !is_removed && !work.changes_of(before, id).is_empty()
    });
    replaced.map(|(_, old)| Loss::Registers(old.name.clone())).collect()
}

fn mend_scenes(board: &mut Board, before: &Board) -> Vec<Loss> {
    let plays = |lines: &str, board: &Board| Script::parse(lines, "", board).is_ok();
    let mut losses = Vec::new();
    for index in 0..board.scenes.len() {
        let script = &board.scenes[index].script;
        if plays(script, board) {
            continue;
        }
        let is_lost = |line: &&str| plays(line, before) && !plays(line, board);
        let count = script.lines().filter(is_lost).count();
        if count > 0 {
            let mend = |line: &str| format!("{}{line}", if is_lost(&line) { "# " } else { "" });
            board.scenes[index].script = script.lines().map(mend).collect::<Vec<_>>().join("\n");
            losses.push(Loss::SceneLines(board.scenes[index].name.clone(), count));
        }
    }
    losses
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leds { fixture, kept, has_readings } => {
                match kept {
                    0 => write!(f, "The fixture {fixture} is removed")?,
                    _ => write!(f, "The fixture {fixture} keeps only {}", counted(*kept, "LED"))?,
                }
                f.write_str(if *has_readings { ", and calibration is lost." } else { "." })
            }
            Self::Registers(chip) => write!(f, "{chip}'s registers start again from power-up."),
            Self::SceneLines(scene, count) => write!(
                f,
                "The scene {scene} plays without {}, kept there as a comment.",
                counted(*count, "line")
            ),
            Self::EditsSinceRecording => f.write_str(
                "The recording is replayed afresh, without the fixes and edits that you made to it.",
            ),
        }
    }
}
