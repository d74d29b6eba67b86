//! Looking at a real board: what is on the bus, and whether it works.

mod behind;
mod build;
mod device;
mod exercises;
mod groups;
mod identify;
mod mux;
mod scan;
pub(crate) mod self_test;

use std::collections::BTreeMap;

pub use device::{Device, Hop, Kind};
use ledbench_backends::Trouble;
use ledbench_chips::{ChipId, Part};
pub use mux::FoundMux;
pub use scan::Scan;
use scan::{Reach, Upstream};
pub use self_test::{Check, SelfTest, Verdict};

use crate::board::Board;
pub use crate::master::Progress;
use crate::master::{Map, Probe};
pub use crate::reports::html_report;
pub use crate::show::walk::{Sighting, Walk, light_fully};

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
    /// Like [`Examination::ScanAndIdentify`], and also behind each multiplexer. This joins each
    /// channel in turn, so it needs the user's consent. Every selection is put back.
    ScanBehind,
    /// Like [`Examination::ScanBehind`], for every address from 0x01 to 0x7F.
    ScanAllBehind,
}

pub(crate) enum Examined {
    Scan(Scan),
    Identities(BTreeMap<ChipId, Vec<&'static Part>>),
    SelfTest(SelfTest),
}

impl Examination {
    /// Whether it is of the board's chips, and not of whatever is on the bus.
    pub(crate) fn visits_chips(self) -> bool {
        matches!(self, Self::Identify | Self::SelfTest)
    }

    pub(crate) fn run(
        self,
        probe: &mut Probe,
        board: &Board,
        mut map: Map,
    ) -> Result<Examined, Trouble> {
        probe.be_persistent();
        // It is the user's check on the board, so it takes no selection on trust.
        map.forget_selections();
        let is_all = matches!(self, Self::ScanAll | Self::ScanAllAndIdentify | Self::ScanAllBehind);
        let reach = if is_all { Reach::All } else { Reach::Ordinary };
        Ok(match self {
            Self::Scan | Self::ScanAll => Examined::Scan(scan::plain(probe, board, reach)?),
            Self::ScanAndIdentify | Self::ScanAllAndIdentify => {
                Examined::Scan(scan::identified(probe, board, reach, &Upstream::default())?.0)
            }
            Self::ScanBehind | Self::ScanAllBehind => {
                Examined::Scan(behind::scan(probe, board, reach)?)
            }
            Self::Identify => Examined::Identities(identify::each_chip(probe, map)?),
            Self::SelfTest => Examined::SelfTest(self_test::run(probe, board, map)?),
        })
    }
}
