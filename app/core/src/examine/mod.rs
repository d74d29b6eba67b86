//! Looking at a real board: what is on the bus, and whether it works.

mod groups;
mod identify;
mod probe;
mod scan;
mod self_test;

use std::collections::BTreeMap;

use ledbench_backends::Trouble;
use ledbench_chips::{ChipId, Part};
pub(crate) use probe::Probe;
pub use probe::Progress;
use scan::Reach;
pub use scan::{Device, Kind, Scan};
pub use self_test::{Check, SelfTest, Verdict};

use crate::board::Board;
pub use crate::html_report::html_report;
pub use crate::walk::{Sighting, Walk, light_fully};

/// A run of transfers in which each depends on the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Examination {
    /// Sends every address that I²C does not reserve, and nothing else.
    Scan,
    /// Scans, and tells each device's part from how it behaves. This sends control bytes, which
    /// another kind of device takes as data, so it needs the user's consent.
    ScanAndIdentify,
    /// Tells the part of each chip on the board, for the doctor.
    Identify,
    /// Exercises each chip on the board. It lights nothing.
    SelfTest,
    /// Like [`Examination::Scan`], for every address from 0x01 to 0x7F.
    ScanAll,
    /// Like [`Examination::ScanAndIdentify`], for every address from 0x01 to 0x7F.
    ScanAllAndIdentify,
}

pub(crate) enum Examined {
    Scan(Scan),
    Identities(BTreeMap<ChipId, Vec<&'static Part>>),
    SelfTest(SelfTest),
}

impl Examination {
    pub(crate) fn run(self, probe: &mut Probe, board: &Board) -> Result<Examined, Trouble> {
        let mut scan = |reach, identifies| scan::scan(probe, board, reach, identifies);
        Ok(match self {
            Self::Scan => Examined::Scan(scan(Reach::Ordinary, false)?),
            Self::ScanAndIdentify => Examined::Scan(scan(Reach::Ordinary, true)?),
            Self::ScanAll => Examined::Scan(scan(Reach::All, false)?),
            Self::ScanAllAndIdentify => Examined::Scan(scan(Reach::All, true)?),
            Self::Identify => Examined::Identities(identify::each_chip(probe, board)?),
            Self::SelfTest => Examined::SelfTest(self_test::run(probe, board)?),
        })
    }
}
