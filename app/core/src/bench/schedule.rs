//! What goes on the bus, and when.

use std::collections::VecDeque;
use std::time::Duration;

use ledbench_backends::{Speed, Transfer};
use ledbench_chips::{ChipId, Level, Pin, Time};

use super::plan::Grouping;
use crate::action::{Action, Place};
use crate::board::Board;
use crate::edits::Edits;
use crate::examine::Examination;
use crate::master::Device;

/// The pause after each round of polling.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Debug)]
pub(super) enum Job {
    Write(Edits, Grouping, Reading),
    /// With the chip that it is for, unless it goes as it was typed.
    Transfer(Transfer, Option<ChipId>),
    Set(Place, u8, Reading),
    Expect(Place, u8, Reading),
    Read(Vec<Device>),
    /// A read that nobody asked for, so that a NACK is no error.
    Poll(Vec<Device>),
    /// Makes dark whatever the reads before it found lit.
    Darken,
    Recover,
    Examine(Examination, Reading),
    Pin(ChipId, Pin, Level),
    Wait(Duration),
    Speed(Speed),
    /// An action that needs the results of the jobs before it.
    Later(Action, Author, Reading),
}

impl Job {
    pub(super) fn read(chips: impl IntoIterator<Item = ChipId>) -> Self {
        Self::Read(chips.into_iter().map(Device::Chip).collect())
    }

    pub(super) fn poll(chips: impl IntoIterator<Item = ChipId>) -> Self {
        Self::Poll(chips.into_iter().map(Device::Chip).collect())
    }
}

/// Whether the unknown registers that a job builds on have been asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    NotTried,
    Tried,
}

/// Whose action it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    User,
    /// A scene or an effect.
    Show,
}

/// Reading the chips in turn, whenever the bus has nothing else to do.
#[derive(Debug, Clone, Copy)]
struct Polling {
    next_chip: ChipId,
    due: Time,
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    queue: VecDeque<Job>,
    pub(super) under_way: Option<Job>,
    /// When the present wait ends.
    pub(super) resume_at: Option<Time>,
    polling: Option<Polling>,
}

/// Whether `newer` makes `older` pointless.
fn supersedes(newer: &Action, older: &Action) -> bool {
    match (newer, older) {
        (Action::Edit { place: a, .. }, Action::Edit { place: b, .. }) => a == b,
        (Action::Colour { fixture: a, .. }, Action::Colour { fixture: b, .. }) => a == b,
        (
            Action::Code { fixture: a, emitter: m, .. },
            Action::Code { fixture: b, emitter: n, .. },
        ) => (a, m) == (b, n),
        (Action::Led { chip: a, channel: m, .. }, Action::Led { chip: b, channel: n, .. }) => {
            (a, m) == (b, n)
        }
        (Action::Signal { chip: a, signal: m, .. }, Action::Signal { chip: b, signal: n, .. }) => {
            (a, m) == (b, n)
        }
        (Action::Colours(a), Action::Colours(b)) => a.iter().map(|w| w.0).eq(b.iter().map(|w| w.0)),
        _ => false,
    }
}

impl Schedule {
    pub(super) fn is_idle(&self) -> bool {
        self.under_way.is_none() && self.queue.is_empty() && self.resume_at.is_none()
    }

    /// Queues `job`. It joins a like job that is still waiting, so a slow bus has no backlog.
    pub(super) fn push(&mut self, job: Job) {
        match (self.queue.back_mut(), job) {
            (Some(Job::Write(waiting, _, Reading::NotTried)), Job::Write(edits, ..)) => {
                waiting.append(&edits);
            }
            (_, Job::Read(devices) | Job::Poll(devices)) if devices.is_empty() => {}
            (Some(Job::Read(waiting)), Job::Read(mut devices)) => {
                devices.retain(|device| !waiting.contains(device));
                waiting.append(&mut devices);
            }
            (Some(Job::Later(older, by, _)), Job::Later(action, author, _))
                if supersedes(&action, older) =>
            {
                (*older, *by) = (action, author);
            }
            (_, job) => self.queue.push_back(job),
        }
    }

    /// Puts `jobs` before everything that is waiting.
    pub(super) fn push_first(&mut self, jobs: impl DoubleEndedIterator<Item = Job>) {
        jobs.rev().for_each(|job| self.queue.push_front(job));
    }

    pub(super) fn pop(&mut self) -> Option<Job> {
        self.queue.pop_front()
    }

    /// Takes out everything that is waiting.
    pub(super) fn set_aside(&mut self) -> VecDeque<Job> {
        std::mem::take(&mut self.queue)
    }

    /// Puts back what was set aside, after anything that has been queued since.
    pub(super) fn put_back(&mut self, mut jobs: VecDeque<Job>) {
        self.queue.append(&mut jobs);
    }

    /// Drops every job for the bus, and keeps the actions that open or edit a board.
    pub(super) fn abandon_bus_work(&mut self) {
        use Action::{EditBoard, OpenBoard, Resume};
        self.queue
            .retain(|job| matches!(job, Job::Later(EditBoard(_) | OpenBoard(_) | Resume(_), ..)));
        (self.under_way, self.resume_at) = (None, None);
    }

    /// Whether an action is waiting, which any later one must not overtake.
    pub(super) fn holds_an_action(&self) -> bool {
        self.queue.iter().any(|job| matches!(job, Job::Later(..)))
    }

    pub(super) fn holds_a_read(&self) -> bool {
        let mut jobs = self.under_way.iter().chain(&self.queue);
        jobs.any(|job| matches!(job, Job::Read(_)))
    }

    /// The edits that are under way or waiting, oldest first.
    pub(super) fn edits(&self) -> impl Iterator<Item = &Edits> {
        self.under_way.iter().chain(&self.queue).filter_map(|job| match job {
            Job::Write(edits, ..) => Some(edits),
            _ => None,
        })
    }

    /// The last board that is waiting to take the place of the present one.
    pub(super) fn next_board(&self) -> Option<&Board> {
        self.queue.iter().rev().find_map(|job| match job {
            Job::Later(Action::EditBoard(board) | Action::OpenBoard(board), ..) => Some(&**board),
            _ => None,
        })
    }

    pub(super) fn is_polling(&self) -> bool {
        self.polling.is_some()
    }

    /// Starts polling afresh, or stops it.
    pub(super) fn set_polling(&mut self, polls: bool) {
        self.polling = polls.then_some(Polling { next_chip: ChipId(0), due: Time::ZERO });
    }

    pub(super) fn next_poll_at(&self) -> Option<Time> {
        self.polling.map(|polling| polling.due)
    }

    /// The chip whose turn it is to be polled, if that is due.
    pub(super) fn take_poll(&mut self, chip_count: usize, now: Time) -> Option<ChipId> {
        let Polling { next_chip, due } = self.polling.filter(|polling| polling.due <= now)?;
        self.polling = Some(match next_chip.0 + 1 {
            next if next < chip_count => Polling { next_chip: ChipId(next), due },
            _ => Polling { next_chip: ChipId(0), due: now + POLL_INTERVAL },
        });
        Some(next_chip)
    }
}

#[cfg(test)]
mod tests {
    use ledbench_chips::Reg;

    use super::*;
    use crate::registers::Frame;

    #[test]
    fn waiting_writes_merge_but_not_across_another_job() {
        let write = |value| {
            let frame = Frame::from([((ChipId(0), Reg::new(2)), value)]);
            Job::Write(frame.into(), Grouping::Together, Reading::NotTried)
        };
        let mut schedule = Schedule::default();
        for job in [write(1), write(2), Job::Recover, write(3)] {
            schedule.push(job);
        }
        let values = schedule.edits().flat_map(|edits| edits.frame().values());
        assert_eq!(values.copied().collect::<Vec<_>>(), [2, 3]);
    }

    #[test]
    fn polling_goes_round_the_chips_and_then_pauses() {
        let mut schedule = Schedule::default();
        schedule.set_polling(true);
        let mut turn = |ms| schedule.take_poll(2, Time::ZERO + Duration::from_millis(ms));
        let turns = [0, 0, 499, 500].map(&mut turn);
        assert_eq!(turns, [Some(ChipId(0)), Some(ChipId(1)), None, Some(ChipId(0))]);
    }
}
