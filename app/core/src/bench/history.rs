//! The steps that undo and redo go through.

use std::collections::VecDeque;

const MOST_STEPS: usize = 200;

/// Earlier and later versions of a `T`.
#[derive(Debug)]
pub(super) struct History<T> {
    past: VecDeque<T>,
    future: VecDeque<T>,
    gesture: Gesture,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Gesture {
    None,
    Begun,
    /// It has its step.
    Recorded,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Back,
    Forward,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { past: VecDeque::new(), future: VecDeque::new(), gesture: Gesture::None }
    }
}

impl<T> History<T> {
    pub(super) fn begin_gesture(&mut self) {
        if self.gesture == Gesture::None {
            self.gesture = Gesture::Begun;
        }
    }

    pub(super) fn end_gesture(&mut self) {
        self.gesture = Gesture::None;
    }

    pub(super) fn can_go(&self, way: Way) -> bool {
        !(if way == Way::Back { &self.past } else { &self.future }).is_empty()
    }

    /// Whether the next change begins a step.
    pub(super) fn needs_step(&self) -> bool {
        self.gesture != Gesture::Recorded
    }

    /// Keeps `present`, which is about to change.
    pub(super) fn record(&mut self, present: T) {
        if self.gesture == Gesture::Begun {
            self.gesture = Gesture::Recorded;
        }
        if self.past.len() == MOST_STEPS {
            self.past.pop_front();
        }
        self.past.push_back(present);
        self.future.clear();
    }

    /// Leaves `present` for the nearest version that `differs` from it.
    pub(super) fn go(&mut self, way: Way, present: T, differs: fn(&T, &T) -> bool) -> Option<T> {
        let (from, to) = match way {
            Way::Back => (&mut self.past, &mut self.future),
            Way::Forward => (&mut self.future, &mut self.past),
        };
        // A step that changed nothing is not worth a key press.
        let wanted = std::iter::from_fn(|| from.pop_back()).find(|step| differs(&present, step))?;
        to.push_back(present);
        Some(wanted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_that_changed_nothing_are_passed_over_and_the_oldest_are_dropped() {
        let mut history = History::default();
        (0..=MOST_STEPS).chain([999, 999]).for_each(|version| history.record(version));
        assert_eq!(history.go(Way::Back, 999, usize::ne), Some(MOST_STEPS));
        assert_eq!(history.go(Way::Forward, MOST_STEPS, usize::ne), Some(999));
        assert_eq!(history.past.front(), Some(&3));
    }
}
