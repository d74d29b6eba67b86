//! The lines that a reader could not use, and why.

use std::ops::RangeInclusive;

const MOST_REASONS: usize = 12;
const MOST_RUNS: usize = 6;
const OTHER_REASONS: &str = "there are more reasons than can be listed";

/// The lines, by reason. A reason is a clause that reads as well after `file:line:`.
#[derive(Debug, Clone, Default)]
pub(crate) struct LeftOut(Vec<Reason>);

#[derive(Debug, Clone)]
struct Reason {
    why: String,
    /// The first runs of lines.
    runs: Vec<RangeInclusive<usize>>,
    count: usize,
    last: usize,
}

impl LeftOut {
    pub(crate) fn add(&mut self, line: usize, why: &str) {
        let is_listed = self.0.len() < MOST_REASONS || self.0.iter().any(|own| own.why == why);
        let why = if is_listed { why } else { OTHER_REASONS };
        let Some(reason) = self.0.iter_mut().find(|own| own.why == why) else {
            let runs = vec![line..=line];
            return self.0.push(Reason { why: why.into(), runs, count: 1, last: line });
        };
        if std::mem::replace(&mut reason.last, line) == line {
            return;
        }
        reason.count += 1;
        if let Some(run) = reason.runs.last_mut().filter(|run| run.end() + 1 == line) {
            *run = *run.start()..=line;
        } else if reason.runs.len() < MOST_RUNS {
            reason.runs.push(line..=line);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The first line of the commonest reason that `counts`, and that reason.
    pub(crate) fn chief(&self, counts: impl Fn(&str) -> bool) -> Option<(usize, &str)> {
        let reasons = self.0.iter().rev().filter(|own| counts(&own.why));
        let chief = reasons.max_by_key(|own| own.count)?;
        Some((*chief.runs.first()?.start(), &chief.why))
    }

    /// A sentence for each reason.
    pub(crate) fn sentences(&self) -> Vec<String> {
        self.0.iter().map(Reason::sentence).collect()
    }
}

impl Reason {
    fn sentence(&self) -> String {
        let name = |run: &RangeInclusive<usize>| match (run.start(), run.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first} to {last}"),
        };
        let mut list = self.runs.iter().map(name).collect::<Vec<_>>().join(", ");
        let listed: usize = self.runs.iter().map(|run| run.end() + 1 - run.start()).sum();
        if self.count > listed {
            list += &format!(" and {} more", self.count - listed);
        }
        match self.count {
            1 => format!("Line {list} is left out: {}.", self.why),
            _ => format!("Lines {list} are left out: {}.", self.why),
        }
    }
}
