//! `ledbench scan`: what answers on the bus.

use std::io::{self, Write};
use std::path::PathBuf;

use ledbench_core::action::Action;
use ledbench_core::examine::{Device, Examination, Hop, Scan};
use serde::Serialize;

use super::plan::Plan;
use super::{Failure, Options, output};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("identifying").multiple(true))]
pub(super) struct Arguments {
    /// Try every address from 0x01 to 0x7F, the reserved ones too
    #[arg(long)]
    all: bool,

    /// Tell each device's part. This sends control bytes, which other devices may take as data
    #[arg(long, group = "identifying")]
    identify: bool,

    /// Identify, and also look behind each multiplexer. This joins each channel in turn, and puts
    /// the selection back
    #[arg(long, group = "identifying")]
    behind: bool,

    /// Save the board, with the devices that were identified
    #[arg(long, value_name = "BOARD.toml", requires = "identifying")]
    pub(super) save: Option<PathBuf>,
}

#[derive(Serialize)]
struct Found {
    address: u8,
    kind: &'static str,
    candidates: Vec<&'static str>,
    description: String,
    behind: Vec<Channel>,
}

#[derive(Serialize)]
struct Channel {
    address: u8,
    channel: u8,
}

impl From<&Device> for Found {
    fn from(device: &Device) -> Self {
        let parts = device.candidates.iter().flatten().map(|part| part.id());
        let muxes = device.mux.iter().flat_map(|mux| &mux.candidates).map(|part| part.id());
        let channel = |hop: &Hop| Channel { address: hop.mux.get(), channel: hop.channel };
        Self {
            address: device.address.get(),
            kind: device.kind.word(),
            candidates: parts.chain(muxes).collect(),
            description: device.description(),
            behind: device.behind.iter().map(channel).collect(),
        }
    }
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    let kind = match (arguments.all, arguments.identify) {
        (false, _) if arguments.behind => Examination::ScanBehind,
        (true, _) if arguments.behind => Examination::ScanAllBehind,
        (false, false) => Examination::Scan,
        (false, true) => Examination::ScanAndIdentify,
        (true, false) => Examination::ScanAll,
        (true, true) => Examination::ScanAllAndIdentify,
    };
    Plan::new(options)?.run(|setup| {
        if !setup.bench.scan().is_some_and(Scan::is_recorded) || !setup.bench.is_emulated() {
            setup.bench.perform(Action::Examine(kind)).into_result()?;
        } else if kind != Examination::Scan {
            output::note("this is the transcript's scan, which cannot be taken further.");
        }
        let scan = setup.bench.scan().cloned().unwrap_or_default();
        if let Some(caveat) = scan.caveat() {
            output::note(caveat);
        }
        if scan.looking_behind().is_some() {
            output::note("scan --behind also looks behind each multiplexer.");
        }
        if let Some(path) = &arguments.save {
            setup.file.save(&scan.added_to(setup.bench.board().clone()), path)?;
        }
        let devices =
            output::named("devices", Vec::from_iter(scan.devices.iter().map(Found::from)));
        output::print(devices, options.json, |out| write_text(out, &scan.devices))
    })
}

fn write_text(out: &mut dyn Write, devices: &[Device]) -> io::Result<()> {
    if devices.is_empty() {
        return writeln!(out, "Nothing answers. Check the supply, the ground and the pull-ups.");
    }
    devices.iter().try_for_each(|device| {
        writeln!(out, "0x{:02X}  {}{}", device.address.get(), device.place(), device.description())
    })
}
