//! What other tools recorded: bus captures, terminal transcripts and register dumps.
//!
//! ```
//! use ledbench_core::capture::Recording;
//!
//! let Recording::Dump(dump) = Recording::parse("00: 11 05 XX", "the clipboard")? else {
//!     unreachable!("that is a row of an i2cdump");
//! };
//! assert_eq!(dump.cells[..3], [Some(0x11), Some(0x05), None]);
//! # Ok::<(), ledbench_core::files::FileError>(())
//! ```

mod collector;
mod decoded;
mod layouts;
mod limits;
mod options;
mod progress;
mod signals;
mod sigrok;
mod source;
mod text;
mod transcript;
mod unread;
mod vcd;

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use ledbench_backends::Speed;
use ledbench_chips::{Address, Direction, Time};

use crate::files::{FileError, Lines, display_name};
pub use options::{AddressBits, Radix, ReadOptions, Threshold, TimeUnit, Wires};
use progress::Progress;
use source::Source;
pub(crate) use source::peek;
pub(crate) use transcript::{AddressMap, Look, ScanAnswer, look_at};

/// What a file from another tool holds.
#[derive(Debug, Clone, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Recording {
    /// Traffic on a bus.
    Capture(Capture),
    /// The registers of one chip.
    Dump(RegisterDump),
}

impl Recording {
    /// Reads a file, or standard input for `-`. The content tells its kind, not the extension.
    ///
    /// `progress` is given a share from 0 to 1 now and then, and cancels by returning `Break`.
    pub fn open(
        path: &Path,
        wires: &Wires,
        progress: &mut dyn FnMut(f32) -> ControlFlow<()>,
    ) -> Result<Self, FileError> {
        Self::open_with(path, &wires.clone().into(), progress)
    }

    /// As [`open`](Self::open), with the user's word on how to read a capture.
    pub fn open_with(
        path: &Path,
        options: &ReadOptions,
        progress: &mut dyn FnMut(f32) -> ControlFlow<()>,
    ) -> Result<Self, FileError> {
        let about = |message| FileError::about(path, message);
        let source = Source::open(path).map_err(about)?;
        if let Some(refusal) = unread::refusal_of_file(&source.head) {
            return Err(about(refusal));
        }
        let mut progress = Progress::new(progress, source.size);
        let recording = if sigrok::is_archive(&source.head) {
            let file = source.into_seekable(&mut progress).map_err(about)?;
            Self::Capture(sigrok::read(file, options, &mut progress).map_err(about)?)
        } else {
            let name = display_name(path);
            let lines = Lines::new(&name, &source.head, source.rest);
            text::read(lines, &name, options, &mut progress)?
        };
        progress.finish().map_err(about)?;
        Ok(recording)
    }

    /// What was missing, left out or guessed.
    pub fn notes(&self) -> &[String] {
        let (Self::Capture(Capture { notes, .. }) | Self::Dump(RegisterDump { notes, .. })) = self;
        notes
    }

    /// Whether the start of a file looks like a capture or dump, rather than a script or board.
    ///
    /// A transcript with commands that could be run counts as a script. It uses up nothing of
    /// standard input.
    pub fn is_in(path: &Path) -> bool {
        source::peek(path)
            .is_ok_and(|head| is_capture(&head) || matches!(look_at(&head, ""), Look::Record))
    }

    /// Reads a pasted transcript, dump or capture. Errors call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self, FileError> {
        Self::parse_with(text, name, &ReadOptions::default())
    }

    /// As [`parse`](Self::parse), with the user's word on how to read a capture.
    pub fn parse_with(text: &str, name: &str, options: &ReadOptions) -> Result<Self, FileError> {
        let lines = Lines::new(name, text.as_bytes(), io::empty());
        let mut carry_on = |_| ControlFlow::Continue(());
        text::read(lines, name, options, &mut Progress::new(&mut carry_on, None))
    }
}

/// Whether `head`, the first bytes of a file, begins a capture: one that is read, or one in a
/// binary format that is refused by name.
pub(crate) fn is_capture(head: &[u8]) -> bool {
    sigrok::is_archive(head) || unread::refusal_of_file(head).is_some() || text::is_capture(head)
}

/// The traffic that an instrument or a terminal recorded.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Capture {
    /// The transfers, in order. There is at least one.
    pub transfers: Vec<CapturedTransfer>,
    /// What was missing, left out or guessed.
    pub notes: Vec<String>,
    /// The rate of SCL, where the file shows it.
    pub clock_hz: Option<f64>,
    /// False if the times only keep the transfers in order, and nothing may be judged by them.
    pub has_times: bool,
    /// What else it tells, if it is a transcript.
    pub(crate) transcript_facts: Option<Box<transcript::TranscriptFacts>>,
}

impl Capture {
    /// Whether it comes from a terminal's text, and not from an instrument.
    pub fn is_transcript(&self) -> bool {
        self.transcript_facts.is_some()
    }

    /// The clock that it is replayed at.
    pub(crate) fn speed(&self) -> Speed {
        let whole_khz = |hz: f64| (hz / 1e3).round().clamp(1.0, 3400.0) as u32;
        self.clock_hz.and_then(|hz| Speed::from_hz(whole_khz(hz) * 1000)).unwrap_or(Speed::FAST)
    }
}

/// Everything from a START to its STOP.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CapturedTransfer {
    /// The moment of its START, from the start of the file.
    pub at: Time,
    /// Its messages, which repeated STARTs join. There is at least one.
    pub messages: Vec<CapturedMessage>,
}

/// An address byte and the data after it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CapturedMessage {
    /// Who was addressed.
    pub address: Address,
    /// Which way the data went.
    pub direction: Direction,
    /// Whether the address was acknowledged.
    pub is_acked: bool,
    /// The bytes after the address.
    pub data: Vec<u8>,
    /// For each of them, whether it was acknowledged.
    pub acks: Vec<bool>,
}

/// What `i2cdump` read from one chip.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterDump {
    /// The chip's address, if the command or the warning above the table gives it.
    pub address: Option<Address>,
    /// The values by control byte: `None` where the read failed or was not made.
    pub cells: [Option<u8>; 256],
    /// What was left out, or may mislead.
    pub notes: Vec<String>,
}
