//! Finds the bus by trying pairs of signals. It needs one pass, and so works on a pipe.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::framer::{Framer, Symbol};
use super::{Change, Pair};

/// How many changes are kept, to be decoded once the bus is known.
const HISTORY: usize = 1 << 18;
/// How many changes all the trials together may look at: some seconds' work.
const MOST_STEPS: u64 = 2_000_000_000;

pub(super) struct Search {
    trials: Vec<Trial>,
    history: VecDeque<Change>,
    change_count: usize,
}

impl Search {
    pub fn new(pairs: &[Pair]) -> Self {
        let trials = pairs.iter().copied().map(Trial::new).collect();
        Self { trials, history: VecDeque::new(), change_count: 0 }
    }

    pub fn take(&mut self, change: Change) {
        let changed = self.history.back().map_or(u64::MAX, |last| last.levels ^ change.levels);
        for trial in self.trials.iter_mut().filter(|trial| trial.mask & changed != 0) {
            trial.take(change.levels);
        }
        if self.history.len() == HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(change);
        self.change_count += 1;
    }

    /// Whether to choose now, while the history still holds the start of what was found.
    pub fn is_due(&self) -> bool {
        self.change_count.is_multiple_of(HISTORY / 2)
    }

    pub fn is_spent(&self) -> bool {
        self.change_count as u64 * self.trials.len() as u64 > MOST_STEPS
    }

    /// The pairs that behave like a bus, the busiest first.
    pub fn buses(&self) -> Vec<Pair> {
        let mut trials: Vec<_> = self.trials.iter().filter(|trial| trial.score() > 0).collect();
        trials.sort_by_key(|trial| Reverse(trial.score()));
        trials.iter().map(|trial| trial.framer.pair).collect()
    }

    pub fn history(&self) -> impl Iterator<Item = Change> {
        self.history.iter().copied()
    }
}

/// How well one pair keeps the rules.
#[derive(Default)]
struct Trial {
    framer: Framer,
    mask: u64,
    /// The first byte of the message under way.
    address_byte: Option<u8>,
    /// Whether SCL has risen in it. A START and a STOP with no clock between are only a glitch.
    has_clock: bool,
    sound_messages: u64,
    faults: u64,
}

impl Trial {
    fn new(pair: Pair) -> Self {
        Self { framer: Framer::new(pair), mask: 1 << pair.scl | 1 << pair.sda, ..Self::default() }
    }

    fn take(&mut self, levels: u64) {
        match self.framer.take(levels) {
            Some(Symbol::Start { breaks_byte } | Symbol::Stop { breaks_byte }) => {
                self.end_message(breaks_byte);
            }
            Some(Symbol::Bit(_)) => self.has_clock = true,
            Some(Symbol::Byte { value, .. }) => _ = self.address_byte.get_or_insert(value),
            _ => {}
        }
    }

    fn end_message(&mut self, breaks_byte: bool) {
        match self.address_byte.take() {
            _ if breaks_byte => self.faults += 1,
            None => self.faults += u64::from(self.has_clock),
            // Two unrelated signals often decode as these addresses, so they are no evidence.
            Some(0x00 | 0xFF) => {}
            Some(_) => self.sound_messages += 1,
        }
        self.has_clock = false;
    }

    /// Unrelated signals end a message between bytes about one time in five.
    fn score(&self) -> u64 {
        self.sound_messages.saturating_sub(self.faults)
    }
}
