//! Files that tell of a bench: a page about its self-test, and its pins as waveforms.

mod html;
mod vcd;

pub use html::html_report;
pub use vcd::Dump;
