//! Printing that survives a closed pipe or a full disk.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;

use super::Failure;

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);

/// Gives `--json` its one value, if the board said no before the command had an answer.
pub(super) fn print_refusal(why: &str) -> Result<(), Failure> {
    if HAS_PRINTED.load(Ordering::Relaxed) {
        return Ok(());
    }
    to_stdout(|out| writeln!(out, "{}", serde_json::json!({ "error": why })))
}

/// Prints what a command found: `answer` for a program, or else its text for a person.
pub(super) fn print(
    answer: impl Serialize,
    as_json: bool,
    write_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    to_stdout(|out| {
        if as_json {
            serde_json::to_writer(&mut *out, &answer)?;
            writeln!(out)
        } else {
            write_text(out)
        }
    })
}

/// The JSON object that has `value` as its only member.
pub(super) fn named(key: &str, value: impl Serialize) -> impl Serialize {
    BTreeMap::from([(key, value)])
}

pub(super) fn to_stdout(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    HAS_PRINTED.store(true, Ordering::Relaxed);
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn note(what: impl Display) {
    complain("note", what);
}

pub(super) fn warn(what: impl Display) {
    complain("warning", what);
}

pub(super) fn complain(kind: &str, what: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{kind}: {what}");
}
