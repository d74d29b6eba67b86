//! `ledbench decode`: a capture, in the chips' words.

use std::path::PathBuf;

use ledbench_chips::{Direction, Time};
use ledbench_core::capture::{CapturedMessage, Recording};
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, output};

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
    fn from(message: &'a CapturedMessage) -> Self {
        let CapturedMessage { address, direction, is_acked, data, acks } = message;
        let read = *direction == Direction::Read;
        Self { address: address.get(), read, acked: *is_acked, data, acks }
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
    });
    let answer = Transfers { transfers: transfers.collect(), untimed: !capture.has_times };
    output::print(&answer, setup.options.json, |out| {
        for (Transfer { time_s, text, .. }, entry) in answer.transfers.iter().zip(log.entries()) {
            if capture.has_times {
                write!(out, "{time_s:11.6} s  ")?;
            }
            writeln!(out, "{:<34}  {text}", entry.bytes_text())?;
        }
        Ok(())
    })
}
