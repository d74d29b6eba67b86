//! Other tools' files, all generated here.

mod choices;
mod dumps;
mod exports;
mod layouts;
mod limits;
mod properties;
mod sigrok_cli;
mod texts;
mod wires;

use std::io::Write;
use std::ops::ControlFlow;
use std::time::Duration;

use ledbench_core::capture::{
    Capture, CapturedMessage, CapturedTransfer, ReadOptions, Recording, Wires,
};
use ledbench_core::files::FileError;
use tempfile::NamedTempFile;

use crate::synth::{self, Logic, Sr, Wave};

fn traffic() -> Vec<CapturedTransfer> {
    let transfers = [
        vec![synth::write(0x62, &[0x00, 0x01])],
        vec![synth::write(0x62, &[0x80]), synth::read(0x62, &[0x81, 0x05, 0xFF])],
        vec![synth::refused(0x15)],
        vec![synth::write(0x70, &[0x08, 0xAA])],
    ];
    synth::spaced(Duration::from_millis(1), transfers)
}

fn wave() -> Wave {
    Wave::new(&traffic(), 100_000)
}

/// `traffic` in each text format.
fn texts() -> [String; 5] {
    let [one, two] = [Logic::One, Logic::Two].map(|logic| wave().raw_csv(logic));
    [wave().vcd(), one, two, synth::logic1_csv(&traffic()), synth::logic2_csv(&traffic())]
}

fn saved(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

fn open_with(bytes: impl AsRef<[u8]>, wires: &Wires) -> Result<Recording, FileError> {
    Recording::open(saved(bytes).path(), wires, &mut |_| ControlFlow::Continue(()))
}

fn open(bytes: impl AsRef<[u8]>) -> Result<Recording, FileError> {
    open_with(bytes, &Wires::default())
}

#[track_caller]
fn capture_with(bytes: impl AsRef<[u8]>, wires: &Wires) -> Capture {
    match open_with(bytes, wires) {
        Ok(Recording::Capture(capture)) => capture,
        other => panic!("not a capture: {other:?}"),
    }
}

#[track_caller]
fn capture(bytes: impl AsRef<[u8]>) -> Capture {
    capture_with(bytes, &Wires::default())
}

/// Reads text with the options that `set` gives.
#[track_caller]
fn capture_as(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Capture {
    let mut options = ReadOptions::default();
    set(&mut options);
    match Recording::parse_with(text, "text", &options) {
        Ok(Recording::Capture(capture)) => capture,
        other => panic!("not a capture: {other:?}\n{text:.600}"),
    }
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, line: Option<usize>, cause: &str) {
    let error = open(bytes).unwrap_err();
    assert!(error.line == line && error.message.contains(cause), "{error}");
}

#[track_caller]
fn assert_noted(notes: &[String], words: &str) {
    assert!(notes.iter().any(|note| note.contains(words)), "{notes:?}");
}

fn messages(transfers: &[CapturedTransfer]) -> Vec<CapturedMessage> {
    transfers.iter().flat_map(|transfer| transfer.messages.clone()).collect()
}
