//! Printing that survives a closed pipe or a full disk.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;

use super::Failure;

/// What a command found, for a program or for a person.
pub(super) trait Answer: Serialize {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()>;
}

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);

/// Gives `--json` its one value, if the board said no before the command had an answer.
pub(super) fn print_refusal(why: &str) -> Result<(), Failure> {
    if HAS_PRINTED.load(Ordering::Relaxed) {
        return Ok(());
    }
    to_stdout(|out| writeln!(out, "{}", serde_json::json!({ "error": why })))
}

pub(super) fn print(answer: &impl Answer, as_json: bool) -> Result<(), Failure> {
    to_stdout(|out| {
        if as_json {
            serde_json::to_writer(&mut *out, answer)?;
            writeln!(out)
        } else {
            answer.write_text(out)
        }
    })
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

pub(super) fn complain(kind: &str, what: &dyn Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{kind}: {what}");
}
