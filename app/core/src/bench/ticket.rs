//! An action's own answer.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Problem, Report};
use crate::master::Progress;

/// The report of one action, and the way to cancel it. Each job of the action holds a copy.
#[derive(Debug, Clone, Default)]
pub struct Ticket(Arc<Stub>);

#[derive(Debug, Default)]
struct Stub {
    report: Mutex<Report>,
    progress: Arc<Progress>,
    /// Who hears of a problem that nobody has taken.
    heir: Option<Ticket>,
}

impl Drop for Stub {
    fn drop(&mut self) {
        let problem = self.report.get_mut().ok().and_then(|report| report.problem.take());
        if let Some((heir, problem)) = self.heir.as_ref().zip(problem) {
            heir.report().add_problem(problem);
        }
    }
}

impl Ticket {
    /// A new ticket, which leaves its problem to this one if it is dropped unread.
    pub(super) fn spawn(&self) -> Self {
        let (report, progress) = Default::default();
        Self(Arc::new(Stub { report, progress, heir: Some(self.clone()) }))
    }

    /// Whether no job of the action is left.
    pub fn is_done(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    /// The results since this was last called.
    pub fn take_report(&self) -> Report {
        std::mem::take(&mut self.report())
    }

    /// How far an examination has got. One that is cancelled while it waits never starts.
    pub fn progress(&self) -> &Arc<Progress> {
        &self.0.progress
    }

    pub(super) fn report(&self) -> MutexGuard<'_, Report> {
        self.0.report.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn fail(&self, why: impl ToString) {
        self.report().add_problem(Problem::Failed(why.to_string()));
    }

    pub(super) fn note(&self, notes: impl IntoIterator<Item = String>) {
        self.report().notes.extend(notes);
    }
}

impl PartialEq for Ticket {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_problem_is_inherited_only_if_nobody_has_read_it() {
        let common = Ticket::default();
        let [read, unread] = [common.spawn(), common.spawn()];
        read.fail("read");
        unread.fail("unread");
        drop((read.take_report(), read, unread));
        assert_eq!(common.take_report().problem, Some(Problem::Failed("unread".into())));
    }
}
