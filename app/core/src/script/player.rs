//! Running a script: all at once, or a little at a time so that a window stays alive.

use std::collections::VecDeque;
use std::time::Duration;

use super::pasted::compare;
use super::{Script, Step};
use crate::action::Action;
use crate::bench::{Bench, Report, Ticket};
use crate::platform::Instant;
use crate::terminal::Shown;

/// A longer wait is kept here, so that the bench stays free for the user meanwhile.
const LONGEST_BENCH_WAIT: Duration = Duration::from_millis(2);

/// A script under way. Dropping it stops it after the present step.
#[derive(Debug)]
pub struct Player {
    steps: VecDeque<Step>,
    /// The line whose result is awaited.
    running: Option<usize>,
    ticket: Ticket,
    /// The output that was pasted below that line.
    pasted: Option<Box<Shown>>,
    resume_at: Option<Instant>,
    /// How many more steps it may start before it pauses.
    allowance: usize,
}

impl Player {
    /// Runs all of `script` as one step to undo, and waits for each line in turn.
    ///
    /// `on_line` is given each line's number and result, and ends the script by returning an error.
    #[doc(hidden)]
    pub fn play_through<E>(
        script: Script,
        bench: &mut Bench,
        mut on_line: impl FnMut(usize, Report) -> Result<(), E>,
    ) -> Result<(), E> {
        bench.begin_gesture();
        let mut steps = script.steps.into_iter();
        let result = steps.try_for_each(|step| {
            on_line(step.line, compare(step.pasted, bench.perform(step.action)))
        });
        bench.end_gesture();
        result
    }

    /// A player that is paused before the first step.
    pub fn new(script: Script) -> Self {
        Self {
            steps: script.steps.into(),
            running: None,
            ticket: Ticket::default(),
            pasted: None,
            resume_at: None,
            allowance: 0,
        }
    }

    /// Lets it run to the end.
    pub fn run(&mut self) {
        self.allowance = usize::MAX;
    }

    /// Lets it do one more step.
    pub fn step(&mut self) {
        self.allowance = 1;
    }

    /// The line that is running, or else the next to run. It is `None` at the end.
    pub fn line(&self) -> Option<usize> {
        self.running.or(self.steps.front().map(|step| step.line))
    }

    /// Whether it waits to be told to go on.
    pub fn is_paused(&self) -> bool {
        self.allowance == 0 && self.running.is_none()
    }

    /// How long the present `wait` has left.
    pub fn waiting_for(&self) -> Option<Duration> {
        self.resume_at.map(|time| time.saturating_duration_since(Instant::now()))
    }

    /// Works until `deadline`, and returns the result of each line that ended. A problem ends the
    /// script.
    pub fn advance(&mut self, bench: &mut Bench, deadline: Instant) -> Vec<(usize, Report)> {
        let mut results = Vec::new();
        loop {
            bench.poll_until(deadline);
            self.resume_at.take_if(|time| *time <= Instant::now());
            if !bench.is_idle() || self.resume_at.is_some() {
                return results;
            }
            if let Some(line) = self.running.take() {
                let report = compare(self.pasted.take(), self.ticket.take_report());
                if report.problem.is_some() {
                    self.steps.clear();
                }
                results.push((line, report));
            }
            let may_go_on = self.allowance > 0 && Instant::now() < deadline;
            let Some(Step { line, action, pasted }) = self.steps.pop_front_if(|_| may_go_on) else {
                return results;
            };
            (self.running, self.pasted, self.allowance) = (Some(line), pasted, self.allowance - 1);
            match action {
                Action::Wait(time) if time > LONGEST_BENCH_WAIT => {
                    self.resume_at = Some(Instant::now() + time)
                }
                action => self.ticket = bench.start(action),
            }
        }
    }
}
