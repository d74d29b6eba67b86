//! Undo and redo, as snapshots of what the user has asked for.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Aim, Bench};
use crate::action::WriteMode;
use crate::board::Board;
use crate::registers::{Frame, Values};

const MOST_STEPS: usize = 200;

#[derive(Debug, Clone, PartialEq)]
struct Snapshot {
    board: Arc<Board>,
    values: Vec<Values>,
    staged: Frame,
    aims: Vec<Option<Aim>>,
}

#[derive(Debug, Default)]
pub(super) struct History {
    past: VecDeque<Snapshot>,
    future: VecDeque<Snapshot>,
    gesture: Gesture,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
enum Gesture {
    #[default]
    None,
    Begun,
    Remembered,
}

impl Snapshot {
    /// Whether going back to `earlier` would change anything.
    fn differs_from(&self, earlier: &Self) -> bool {
        let differs = |((chip, now), then): ((&crate::board::BoardChip, &Values), &Values)| {
            chip.part().registers().iter().any(|register| {
                let both = now.get(register.address).zip(then.get(register.address));
                both.is_some_and(|(now, then)| (now ^ then) & register.writable != 0)
            })
        };
        self.board != earlier.board
            || self.staged != earlier.staged
            || self.board.chips.iter().zip(&self.values).zip(&earlier.values).any(differs)
    }
}

impl Bench {
    /// Makes everything until [`Bench::end_gesture`] one undo step, as for a drag or a script.
    pub fn begin_gesture(&mut self) {
        if self.history.gesture == Gesture::None {
            self.history.gesture = Gesture::Begun;
        }
    }

    /// Makes each action its own undo step again.
    pub fn end_gesture(&mut self) {
        self.history.gesture = Gesture::None;
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        !self.history.past.is_empty()
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        !self.history.future.is_empty()
    }

    /// Makes the present state the first.
    pub fn forget_history(&mut self) {
        self.history = History::default();
    }

    /// Called before each action that can be undone.
    pub(super) fn remember(&mut self) {
        match self.history.gesture {
            Gesture::Remembered => return,
            Gesture::Begun => self.history.gesture = Gesture::Remembered,
            Gesture::None => {}
        }
        if self.history.past.len() == MOST_STEPS {
            self.history.past.pop_front();
        }
        self.history.past.push_back(self.snapshot());
        self.history.future.clear();
    }

    pub(super) fn undo(&mut self) {
        self.travel(|history| (&mut history.past, &mut history.future));
    }

    pub(super) fn redo(&mut self) {
        self.travel(|history| (&mut history.future, &mut history.past));
    }

    fn travel(
        &mut self,
        ends: fn(&mut History) -> (&mut VecDeque<Snapshot>, &mut VecDeque<Snapshot>),
    ) {
        let present = self.snapshot();
        let (from, to) = ends(&mut self.history);
        // A step that changed nothing is not worth a key press.
        let mut steps = std::iter::from_fn(|| from.pop_back());
        if let Some(wanted) = steps.find(|step| present.differs_from(step)) {
            to.push_back(present);
            self.restore(wanted);
        }
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            board: Arc::clone(&self.board),
            values: self.board.each_chip().map(|(id, _)| self.live_values(id)).collect(),
            staged: self.staged.clone(),
            aims: self.aims.clone(),
        }
    }

    fn restore(&mut self, Snapshot { board, values, staged, aims }: Snapshot) {
        if board != self.board {
            self.refit(board);
        }
        let mut frame = Frame::new();
        for ((id, chip), values) in self.board.each_chip().zip(values) {
            let known = chip.part().registers().iter().filter_map(|register| {
                Some(((id, register.address), values.get(register.address)? & register.writable))
            });
            frame.extend(known);
        }
        self.send(frame);
        if !staged.is_empty() {
            self.mode = WriteMode::Staged;
        }
        (self.staged, self.aims) = (staged, aims);
    }
}
