//! What goes on the bus, and when.

use std::collections::VecDeque;
use std::time::Duration;

use ledbench_chips::{ChipId, Time};

use super::Ticket;
use super::job::Job;
use crate::registers::Edits;

/// The pause after each round of polling.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// A job, and where its results go.
#[derive(Debug)]
pub(super) struct Task {
    pub(super) job: Job,
    pub(super) ticket: Ticket,
    /// Whether the unknown registers that it builds on have been asked for.
    pub(super) has_read: bool,
}

impl Task {
    pub(super) fn new(job: Job, ticket: &Ticket) -> Self {
        Self { job, ticket: ticket.clone(), has_read: false }
    }
}

/// Reading the chips in turn, whenever the bus has nothing else to do.
#[derive(Debug, Clone, Copy)]
struct Polling {
    next_chip: ChipId,
    due: Time,
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    queue: VecDeque<Task>,
    under_way: Option<Task>,
    /// When the present wait ends.
    resume_at: Option<Time>,
    polling: Option<Polling>,
}

impl Schedule {
    pub(super) fn is_idle(&self) -> bool {
        self.under_way.is_none() && self.queue.is_empty() && self.resume_at.is_none()
    }

    /// Queues `task`. It joins a like one that is still waiting, so a slow bus has no backlog.
    pub(super) fn push(&mut self, task: Task) {
        let last =
            self.queue.back_mut().filter(|last| last.ticket == task.ticket && !last.has_read);
        match (last.map(|last| &mut last.job), &task.job) {
            (_, job) if job.is_empty() => {}
            (Some(Job::Write(waiting, _)), Job::Write(edits, _)) => waiting.append(edits),
            (Some(Job::Read(waiting)), Job::Read(devices)) => {
                waiting.retain(|device| !devices.contains(device));
                waiting.extend(devices);
            }
            _ => self.queue.push_back(task),
        }
    }

    /// Puts `tasks` before everything that is waiting.
    pub(super) fn push_first(&mut self, tasks: impl DoubleEndedIterator<Item = Task>) {
        tasks
            .rev()
            .filter(|task| !task.job.is_empty())
            .for_each(|task| self.queue.push_front(task));
    }

    pub(super) fn pop(&mut self) -> Option<Task> {
        self.queue.pop_front()
    }

    /// Notes that `task` is with the adapter, until [`Schedule::end`].
    pub(super) fn begin(&mut self, task: Task) {
        self.under_way = Some(task);
    }

    pub(super) fn under_way(&self) -> Option<&Task> {
        self.under_way.as_ref()
    }

    pub(super) fn end(&mut self) -> Option<Task> {
        self.under_way.take()
    }

    pub(super) fn resume_at(&self) -> Option<Time> {
        self.resume_at
    }

    pub(super) fn pause_until(&mut self, time: Option<Time>) {
        self.resume_at = time;
    }

    /// Drops every job, and starts polling afresh.
    pub(super) fn restart(&mut self) {
        let polls = std::mem::take(self).is_polling();
        self.set_polling(polls);
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.under_way.iter().chain(&self.queue).map(|task| &task.job)
    }

    pub(super) fn holds_a_read(&self) -> bool {
        self.jobs().any(|job| matches!(job, Job::Read(_)))
    }

    /// The edits that are under way or waiting, oldest first, and perhaps those that are only owed.
    pub(super) fn edits(&self, with_owed: bool) -> impl Iterator<Item = &Edits> {
        self.jobs().filter_map(move |job| match job {
            Job::Write(edits, _) => Some(edits),
            Job::Owe(edits) if with_owed => Some(edits),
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

    /// When the present wait ends, or else the next poll is due.
    pub(super) fn next_due(&self, can_poll: bool) -> Option<Time> {
        let polling = self.polling.filter(|_| can_poll && self.is_idle());
        self.resume_at.or(polling.map(|polling| polling.due))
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
    use crate::bench::plan::Grouping;
    use crate::registers::Frame;

    #[test]
    fn waiting_writes_merge_but_not_across_another_job_or_ticket() {
        let write = |value| {
            Job::Write(Frame::from([((ChipId(0), Reg::new(2)), value)]).into(), Grouping::Together)
        };
        let (mut schedule, ticket) = (Schedule::default(), Ticket::default());
        for job in [write(1), write(2), Job::Recover, write(3)] {
            schedule.push(Task::new(job, &ticket));
        }
        schedule.push(Task::new(write(4), &Ticket::default()));
        let values = schedule.edits(false).flat_map(|edits| edits.frame().values());
        assert_eq!(values.copied().collect::<Vec<_>>(), [2, 3, 4]);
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
