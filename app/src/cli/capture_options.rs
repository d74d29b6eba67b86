//! The options that overrule how a recording is read.

use std::time::Duration;

use ledbench_core::capture::{AddressBits, Radix, ReadOptions, Threshold, TimeUnit, Wires};
use ledbench_core::internal::parse_duration;

// A doc comment here would replace the help of each command that takes these.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Recording options")]
pub(super) struct CaptureOptions {
    /// The bus that is meant, in a transcript, a trace or a script that has several
    #[arg(long, value_name = "N")]
    pub(super) bus: Option<String>,

    /// The signal of a capture that is SCL, if it is not found
    #[arg(long, value_name = "NAME")]
    scl: Option<String>,

    /// The signal of a capture that is SDA, if it is not found
    #[arg(long, value_name = "NAME")]
    sda: Option<String>,

    /// How a decoder's export writes addresses: 7 (0x62) or 8 (0xC4)
    #[arg(long, value_name = "BITS")]
    address_bits: Option<AddressBits>,

    /// How an export or a register list writes a byte without 0x: hex, decimal or ascii
    #[arg(long)]
    radix: Option<Radix>,

    /// The unit of a capture's times, such as us, or its sample rate, such as 24MHz
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,

    /// The voltage between low and high in a scope's export, such as 1.65V
    #[arg(long, value_name = "VOLTS", allow_hyphen_values = true)]
    threshold: Option<Threshold>,

    /// In an export without STOPs, bytes this far apart are in different transfers, such as 150us
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    gap: Option<Duration>,
}

impl CaptureOptions {
    pub(super) fn for_reading(&self) -> ReadOptions {
        let mut options = ReadOptions::from(Wires { scl: self.scl.clone(), sda: self.sda.clone() });
        options.address_bits = self.address_bits;
        options.radix = self.radix;
        options.time_unit = self.time_unit;
        options.threshold = self.threshold;
        options.gap = self.gap;
        options.bus = self.bus.clone();
        options
    }
}
