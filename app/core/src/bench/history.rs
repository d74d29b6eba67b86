//! The steps that undo and redo go through.

use std::collections::VecDeque;

const MOST_STEPS: usize = 200;

/// Earlier and later versions of a `T`.
#[derive(Debug)]
pub(super) struct History<T> {
    past: VecDeque<T>,
    future: VecDeque<T>,
    newest: Gesture,
    is_in_gesture: bool,
    /// The gesture that has the last step.
    recorded: Option<Gesture>,
    /// Whether the last step is a bookmark.
    is_bookmarked: bool,
}

/// Names the changes that are undone together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Gesture(u64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Back,
    Forward,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        let (past, future, newest, recorded) = Default::default();
        Self { past, future, newest, is_in_gesture: false, recorded, is_bookmarked: false }
    }
}

impl<T> History<T> {
    pub(super) fn begin_gesture(&mut self) {
        self.gesture();
        self.is_in_gesture = true;
    }

    pub(super) fn end_gesture(&mut self) {
        self.is_in_gesture = false;
    }

    /// The gesture of a change that is asked for now.
    pub(super) fn gesture(&mut self) -> Gesture {
        self.newest.0 += u64::from(!self.is_in_gesture);
        self.newest
    }

    pub(super) fn forget(&mut self) {
        *self = Self { newest: self.newest, is_in_gesture: self.is_in_gesture, ..Self::default() };
    }

    pub(super) fn can_go(&self, way: Way) -> bool {
        !(if way == Way::Back { &self.past } else { &self.future }).is_empty()
    }

    /// Keeps the `present`, which is about to change, unless `gesture` has its step.
    pub(super) fn record(&mut self, gesture: Gesture, present: impl FnOnce() -> T) {
        self.add_step(gesture, present);
        self.future.clear();
        self.is_bookmarked = false;
    }

    /// Keeps the `present` to come back to from an overlay, or from any number of them. It leaves
    /// what can be redone.
    pub(super) fn bookmark(&mut self, gesture: Gesture, present: impl FnOnce() -> T) {
        if !std::mem::replace(&mut self.is_bookmarked, true) {
            self.add_step(gesture, present);
        }
    }

    fn add_step(&mut self, gesture: Gesture, present: impl FnOnce() -> T) {
        if self.recorded.replace(gesture) != Some(gesture) {
            if self.past.len() == MOST_STEPS {
                self.past.pop_front();
            }
            self.past.push_back(present());
        }
    }

    /// Leaves `present` for the nearest version that `differs` from it.
    pub(super) fn go(&mut self, way: Way, present: T, differs: fn(&T, &T) -> bool) -> Option<T> {
        (self.recorded, self.is_bookmarked) = (None, false);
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
        for version in (0..=MOST_STEPS).chain([999, 999]) {
            let gesture = history.gesture();
            history.record(gesture, || version);
        }
        assert_eq!(history.go(Way::Back, 999, usize::ne), Some(MOST_STEPS));
        assert_eq!(history.go(Way::Forward, MOST_STEPS, usize::ne), Some(999));
        assert_eq!(history.past.front(), Some(&3));
    }

    #[test]
    fn overlays_share_one_step_and_leave_what_can_be_redone() {
        let mut history = History::default();
        history.record(Gesture(1), || "opened");
        history.go(Way::Back, "edited", <&str>::ne);
        history.bookmark(Gesture(2), || "opened");
        history.bookmark(Gesture(3), || "first scene");
        assert_eq!((&history.past, &history.future), (&["opened"].into(), &["edited"].into()));
    }
}
