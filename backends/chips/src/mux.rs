//! The PCA954x multiplexers and switches: one register, which joins channels to the bus.
//!
//! Ref: PCA9548A data sheet, rev. 5.1, section 6; Linux, `drivers/i2c/muxes/i2c-mux-pca954x.c`.

use std::ops::RangeInclusive;

use crate::part::address_range;
use crate::{Address, PartError};

/// A kind of multiplexer. Get one from [`MuxPart::named`] or [`MuxPart::all`].
#[derive(Debug, PartialEq, Eq, derive_more::Display)]
#[display("{name}")]
pub struct MuxPart {
    id: &'static str,
    name: &'static str,
    compatible: &'static str,
    channels: u8,
    addresses: RangeInclusive<u8>,
    /// The bit that joins the one channel whose number is in the bits below it. With `None`,
    /// each channel has a bit of its own.
    enable: Option<u8>,
    /// The bits that read back. The others report interrupts, of which the model has none.
    stored: u8,
    power_up: u8,
}

const PCA9548A: MuxPart = MuxPart {
    id: "pca9548a",
    name: "PCA9548A",
    compatible: "nxp,pca9548",
    channels: 8,
    addresses: 0x70..=0x77,
    enable: None,
    stored: 0xFF,
    power_up: 0x00,
};

const PCA9545A: MuxPart = MuxPart {
    id: "pca9545a",
    name: "PCA9545A",
    compatible: "nxp,pca9545",
    channels: 4,
    addresses: 0x70..=0x73,
    stored: 0x0F,
    ..PCA9548A
};

const PCA9544A: MuxPart = MuxPart {
    id: "pca9544a",
    name: "PCA9544A",
    compatible: "nxp,pca9544",
    addresses: 0x70..=0x77,
    enable: Some(0x04),
    ..PCA9545A
};

static MUXES: [MuxPart; 9] = [
    PCA9548A,
    MuxPart { id: "tca9548a", name: "TCA9548A", ..PCA9548A },
    MuxPart {
        id: "pca9546a",
        name: "PCA9546A",
        compatible: "nxp,pca9546",
        channels: 4,
        ..PCA9548A
    },
    PCA9545A,
    MuxPart {
        id: "pca9543a",
        name: "PCA9543A",
        compatible: "nxp,pca9543",
        channels: 2,
        ..PCA9545A
    },
    MuxPart {
        id: "pca9547",
        name: "PCA9547",
        compatible: "nxp,pca9547",
        enable: Some(0x08),
        power_up: 0x08,
        ..PCA9548A
    },
    PCA9544A,
    MuxPart {
        id: "pca9542a",
        name: "PCA9542A",
        compatible: "nxp,pca9542",
        channels: 2,
        ..PCA9544A
    },
    MuxPart {
        id: "pca9540b",
        name: "PCA9540B",
        compatible: "nxp,pca9540",
        channels: 2,
        addresses: 0x70..=0x70,
        stored: 0xFF,
        ..PCA9544A
    },
];

impl MuxPart {
    /// The selection that joins no channel, on every part.
    pub const CLOSED: u8 = 0x00;

    /// Every part.
    pub fn all() -> &'static [Self] {
        &MUXES
    }

    /// The part with this id, order code or number, in any letter case: `pca9548a`, `PCA9548APW`
    /// or `pca9548`.
    pub fn named(name: &str) -> Option<&'static Self> {
        let code = name.split(',').next().unwrap_or(name).trim().to_ascii_lowercase();
        Self::all().iter().find(|part| {
            let suffix = code.strip_prefix(part.id.trim_end_matches(char::is_alphabetic));
            suffix.is_some_and(|suffix| suffix.chars().all(|c| c.is_ascii_alphabetic()))
        })
    }

    /// Its name in files and on the command line.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// Its name on the data sheet.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The value of `compatible` in Linux's devicetree.
    pub fn compatible(&self) -> &'static str {
        self.compatible
    }

    /// The fastest bus clock that it allows.
    pub fn max_bus_hz(&self) -> u32 {
        400_000
    }

    /// The numbers of its channels.
    pub fn channels(&self) -> std::ops::Range<u8> {
        0..self.channels
    }

    /// Whether it can be strapped to sit at `address`.
    pub fn can_sit_at(&self, address: Address) -> bool {
        self.addresses.contains(&address.get())
    }

    /// Like [`MuxPart::can_sit_at`], with an error that says what would be right.
    pub fn check_address(&self, address: Address) -> Result<(), PartError> {
        let rule = address_range(&self.addresses);
        let error = PartError::Address { part: self.name.into(), address, rule };
        if self.can_sit_at(address) { Ok(()) } else { Err(error) }
    }

    /// Its selection at power-up.
    pub fn power_up(&self) -> u8 {
        self.power_up
    }

    /// What a read gives after `selection` was written, while no interrupt is raised.
    pub fn read_back(&self, selection: u8) -> u8 {
        selection & self.stored
    }

    /// The selection that joins `channel` and no other.
    pub fn selecting(&self, channel: u8) -> u8 {
        self.enable.map_or(1 << (channel % 8), |enable| enable | channel)
    }

    /// Whether `selection` joins `channel`.
    pub fn joins(&self, selection: u8, channel: u8) -> bool {
        channel < self.channels
            && match self.enable {
                Some(enable) => selection & (2 * enable - 1) == enable | channel,
                None => selection >> channel & 1 == 1,
            }
    }

    /// What `selection` does, in a few words.
    pub fn meaning(&self, selection: u8) -> String {
        let joined = self.channels().filter(|&channel| self.joins(selection, channel));
        match &joined.map(|channel| channel.to_string()).collect::<Vec<_>>()[..] {
            [] => "no channel".into(),
            [one] => format!("channel {one}"),
            several => format!("channels {}", several.join(", ")),
        }
    }
}

/// A model of one multiplexer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mux {
    part: &'static MuxPart,
    register: u8,
    /// The register as it was at the last STOP.
    selection: u8,
}

impl Mux {
    /// A multiplexer that has just been powered.
    pub fn new(part: &'static MuxPart) -> Self {
        Self { part, register: part.power_up, selection: part.power_up }
    }

    /// What it is.
    pub fn part(&self) -> &'static MuxPart {
        self.part
    }

    /// The selection that is in force.
    pub fn selection(&self) -> u8 {
        self.selection
    }

    /// The last byte that it was sent, which comes into force at the next STOP.
    pub fn register(&self) -> u8 {
        self.register
    }

    /// Puts `selection` in force at once, with no bus traffic.
    pub fn load(&mut self, selection: u8) {
        self.write(selection);
        self.stop();
    }

    pub(crate) fn write(&mut self, byte: u8) {
        self.register = self.part.read_back(byte);
    }

    pub(crate) fn stop(&mut self) {
        self.selection = self.register;
    }
}
