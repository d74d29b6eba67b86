//! A terminal's text as a record of what happened: commands with their output, dumps, scans,
//! register lists and a kernel's trace.

mod choice;
mod dump;
mod list;
mod reader;
mod recording;
mod row;
mod scan;
mod tables;
mod trace;

use std::collections::BTreeMap;

use ledbench_backends::Transfer;
use list::List;
pub(super) use reader::Reader;
pub(crate) use reader::{Look, look_at};
pub(crate) use scan::{AddressMap, ScanAnswer};

use super::RegisterDump;
use crate::files::LeftOut;
use crate::terminal::{Prompt, Shown};

/// A terminal's text that has been read, before a bus has been chosen.
#[derive(Debug, Clone)]
pub(super) struct Transcript {
    name: String,
    entries: Vec<Entry>,
    left_out: LeftOut,
    note: Option<String>,
    /// Whether it has prompts or output, and so would show an error.
    shows_outcomes: bool,
}

/// What has been made of the lines so far.
#[derive(Default)]
struct Found {
    entries: Vec<Entry>,
    left_out: LeftOut,
}

/// What one line, or one table, shows.
#[derive(Debug, Clone)]
struct Entry {
    line: usize,
    bus: Option<String>,
    fact: Fact,
}

#[derive(Debug, Clone)]
enum Fact {
    Typed { transfer: Transfer, shown: Shown, prompt: Prompt },
    Traced { transfer: Transfer, shown: Shown, time_s: Option<f64> },
    Dump(Box<RegisterDump>),
    List(List),
    Scan(AddressMap),
}

/// What a transcript tells beside its transfers.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct TranscriptFacts {
    /// Each dump, by the index of the transfer that stands for it: the first read that it made.
    pub dumps: BTreeMap<usize, RegisterDump>,
    /// What its scans found, the later over the earlier.
    pub scan: AddressMap,
    /// Whether it is a bare list of commands, of which nothing says that they worked.
    pub assumes_acks: bool,
}
