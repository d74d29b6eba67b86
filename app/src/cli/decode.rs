//! `ledbench decode`: a capture, in the chips' words.

use std::io::{self, Write};
use std::path::PathBuf;

use ledbench_chips::{Direction, Time};
use ledbench_core::bench::Entry;
use ledbench_core::capture::{CapturedMessage, Recording};
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// A sigrok session, a VCD file, or the export of an analyser or a scope, or - for standard input
    pub(super) file: PathBuf,
}

#[derive(Serialize)]
struct Transfers<'a> {
    transfers: Vec<Transfer<'a>>,
    /// Whether the file has no times, so that `time_s` only keeps the order.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    untimed: bool,
}

#[derive(Serialize)]
struct Transfer<'a> {
    time_s: f64,
    text: &'a str,
    messages: Vec<Message<'a>>,
    #[serde(skip)]
    entry: &'a Entry,
}

#[derive(Serialize)]
struct Message<'a> {
    address: u8,
    read: bool,
    acked: bool,
    data: &'a [u8],
    acks: &'a [bool],
}

impl<'a> From<&'a CapturedMessage> for Message<'a> {
    fn from(
        CapturedMessage { address, direction, is_acked, data, acks }: &'a CapturedMessage,
    ) -> Self {
        Self {
            address: address.get(),
            read: *direction == Direction::Read,
            acked: *is_acked,
            data,
            acks,
        }
    }
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    if options.from.is_some() || !options.scripts.is_empty() {
        return Err(Failure::usage("decode reads its one file: leave out --from and --script"));
    }
    // It sends nothing, and opening a port resets many boards.
    let options = Options { from: Some(arguments.file.clone()), backend: None, ..options.clone() };
    Plan::new(&options)?.with_log().run(print)
}

fn print(setup: &mut Setup) -> Result<(), Failure> {
    let recording = setup.bench.replay().map(|replay| &*replay.recording);
    let Some((Recording::Capture(capture), log)) = recording.zip(setup.bench.log()) else {
        return super::dump::print(setup);
    };
    let transfers = capture.transfers.iter().zip(log.entries()).map(|(captured, entry)| Transfer {
        time_s: (captured.at - Time::ZERO).as_secs_f64(),
        text: &entry.words,
        messages: captured.messages.iter().map(Message::from).collect(),
        entry,
    });
    let answer = Transfers { transfers: transfers.collect(), untimed: !capture.has_times };
    output::print(&answer, setup.options.json)
}

impl Answer for Transfers<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.transfers.iter().try_for_each(|Transfer { time_s, text, entry, .. }| {
            if !self.untimed {
                write!(out, "{time_s:11.6} s  ")?;
            }
            writeln!(out, "{:<34}  {text}", entry.bytes_text())
        })
    }
}
