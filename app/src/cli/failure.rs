//! The ways a command can fail, and the exit status of each.

use std::process::ExitCode;

use ledbench_backends::Trouble;
use ledbench_core::bench::Problem;
use ledbench_core::files::FileError;

pub(super) const EXIT_STATUS_HELP: &str = "Exit status: 0 fine, 1 the board said no, 2 bad usage \
                                           or an unreadable file, 3 adapter trouble.";

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// The board said no.
    #[error("{0}")]
    Refused(String),
    /// The arguments or a file cannot be used.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Adapter(String),
}

impl Failure {
    pub(super) fn usage(cause: impl ToString) -> Self {
        Self::Usage(cause.to_string())
    }

    pub(super) fn refused(cause: impl ToString) -> Self {
        Self::Refused(cause.to_string())
    }

    /// `problem`, as it arose at a line of a script.
    pub(super) fn at(script: &str, line: usize, problem: &Problem) -> Self {
        Self::worded(problem, format!("{script}:{line}: {problem}"))
    }

    fn worded(problem: &Problem, text: String) -> Self {
        match problem {
            Problem::Nack { .. } | Problem::Failed(_) => Self::Refused(text),
            Problem::Trouble(_) => Self::Adapter(text),
        }
    }

    pub(super) fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::Refused(_) => 1,
            Self::Usage(_) => 2,
            Self::Adapter(_) => 3,
        })
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::worded(&problem, problem.to_string())
    }
}

impl From<Trouble> for Failure {
    fn from(trouble: Trouble) -> Self {
        Self::Adapter(trouble.to_string())
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::usage(error)
    }
}
