//! Holds what a step does against the output that was pasted below it.

use crate::bench::{Problem, Report};
use crate::terminal::Shown;
use crate::text::bytes_as_read;

/// Adds a warning to `report` if it disagrees with the output that was `pasted` below its step.
pub(super) fn compare(pasted: Option<Box<Shown>>, mut report: Report) -> Report {
    let Some(pasted) = pasted else { return report };
    let difference = match (*pasted, &report.problem) {
        (Shown::Done(then), None) if !report.read.starts_with(&then) => {
            format!(
                "it read {}, but now it reads {}",
                bytes_as_read(&then),
                bytes_as_read(&report.read)
            )
        }
        (Shown::Done(then), Some(Problem::Nack { .. })) if !then.is_empty() => {
            format!("it read {}, but now it is refused", bytes_as_read(&then))
        }
        (Shown::Failed(_), None) => "it failed, but now it works".into(),
        (Shown::Unclear, None) => "a command of this line failed, but now this one works".into(),
        _ => return report,
    };
    report.warning =
        Some(format!("In the pasted output {difference}. --from judges what was pasted."));
    report
}
