//! What came of the actions, in words that say what to do next.

use ledbench_backends::{Position, Trouble};

/// The results since the last report was taken.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes that raw transfers and `expect` read.
    pub read: Vec<u8>,
    /// Whether the adapter could not confirm some write.
    pub unconfirmed: bool,
    /// The first thing that went wrong.
    pub problem: Option<Problem>,
    /// Side effects that the user should hear of.
    pub notes: Vec<String>,
    /// How the result differs from the output that was pasted below a script's line.
    #[doc(hidden)]
    pub warning: Option<String>,
}

/// Why an action did not do what it was asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the variants' own sentences name their fields")]
pub enum Problem {
    /// A byte was not acknowledged: the one `at`, where the adapter can tell.
    #[error("{text}")]
    Nack { at: Option<Position>, text: String },
    /// A register did not hold what was expected, or the board cannot do what was asked.
    #[error("{0}")]
    Failed(String),
    /// The adapter is at fault.
    #[error(transparent)]
    Trouble(Trouble),
}

impl Report {
    /// The report, unless it has a problem.
    pub fn into_result(self) -> Result<Self, Problem> {
        self.problem.clone().map_or(Ok(self), Err)
    }

    pub(super) fn add_problem(&mut self, problem: Problem) {
        // Trouble with the adapter outweighs whatever the chips said before it.
        if self.problem.is_none() || matches!(problem, Problem::Trouble(_)) {
            self.problem = Some(problem);
        }
    }
}
