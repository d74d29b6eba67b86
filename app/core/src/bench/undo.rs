//! Undo and redo, as snapshots of what the user has asked for.

use std::sync::Arc;

use ledbench_chips::{Chip, ChipId, Level, Pin};

use super::Bench;
use super::history::{History, Way};
use super::schedule::Job;
use super::wants::Draft;
use crate::action::WriteMode;
use crate::board::{Board, BoardChip};
use crate::registers::{Frame, Values};

#[derive(Debug)]
pub(super) struct Snapshot {
    board: Arc<Board>,
    chips: Vec<ChipSnapshot>,
    draft: Draft,
}

#[derive(Debug)]
struct ChipSnapshot {
    values: Values,
    /// Its supply, and its OE or RESET.
    pins: [Option<(Pin, Level)>; 2],
    is_running: bool,
}

fn pins_of(model: &Chip) -> [Option<(Pin, Level)>; 2] {
    [Some(Pin::Power), model.socket().part.control_pin()].map(|pin| Some((pin?, model.pin(pin?))))
}

impl Snapshot {
    /// Whether going to `other` would change anything.
    fn differs_from(&self, other: &Self) -> bool {
        let differs = |((chip, now), then): ((&BoardChip, &ChipSnapshot), &ChipSnapshot)| {
            now.pins != then.pins
                || chip.part().registers().iter().any(|register| {
                    let both =
                        now.values.get(register.address).zip(then.values.get(register.address));
                    both.is_some_and(|(now, then)| (now ^ then) & register.writable != 0)
                })
        };
        self.board != other.board
            || self.draft.staged != other.draft.staged
            || self.board.chips.iter().zip(&self.chips).zip(&other.chips).any(differs)
    }
}

impl Bench {
    /// Makes everything until [`Bench::end_gesture`] one undo step, as for a drag or a script.
    pub fn begin_gesture(&mut self) {
        self.history.begin_gesture();
    }

    /// Makes each action its own undo step again.
    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        self.history.can_go(Way::Back)
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        self.history.can_go(Way::Forward)
    }

    /// Makes the present state the first.
    pub fn forget_history(&mut self) {
        (self.history, self.wants.draft.state_at_last_edit) = (History::default(), None);
    }

    /// Called before each action that can be undone.
    pub(super) fn remember(&mut self) {
        if self.history.needs_step() {
            self.history.record(self.snapshot());
        }
    }

    pub(super) fn travel(&mut self, way: Way) {
        if let Some(wanted) = self.history.go(way, self.snapshot(), Snapshot::differs_from) {
            self.go_to(wanted);
        }
    }

    fn snapshot(&self) -> Snapshot {
        let chip = |(id, model)| ChipSnapshot {
            values: self.live_values(id),
            pins: pins_of(model),
            is_running: model.is_running(),
        };
        let chips = (0..).map(ChipId).zip(self.mirror.bus.chips()).map(chip).collect();
        Snapshot { board: Arc::clone(&self.board), chips, draft: self.wants.draft.clone() }
    }

    fn go_to(&mut self, Snapshot { board, chips, draft }: Snapshot) {
        // A recording's mistakes show only to a chip that hears it.
        if board != self.board && self.refit(board) && self.replay.is_some() {
            self.wants.draft = draft;
            return self.replay_again();
        }
        let (mut frame, mut started) = (Frame::new(), Vec::new());
        for ((id, model), wanted) in (0..).map(ChipId).zip(self.mirror.bus.chips()).zip(chips) {
            for (pin, level) in wanted.pins.into_iter().flatten() {
                if model.pin(pin) != level {
                    self.schedule.push(Job::Pin(id, pin, level));
                }
            }
            if wanted.is_running {
                frame.extend(wanted.values.frame(id));
                started.extend((!model.is_running()).then_some(id));
            }
        }
        self.send(frame.into());
        self.schedule.push(Job::poll(started));
        if !draft.staged.is_empty() {
            self.wants.mode = WriteMode::Staged;
        }
        self.wants.draft = draft;
    }
}
