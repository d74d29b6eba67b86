//! `ledbench scan`: what answers on the bus.

use std::io::{self, Write};
use std::path::PathBuf;

use ledbench_core::action::Action;
use ledbench_core::examine::{Device, Examination};
use serde::Serialize;

use super::output::{self, Answer};
use super::plan::Plan;
use super::{Failure, Options};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// Try every address from 0x01 to 0x7F, the reserved ones too
    #[arg(long)]
    all: bool,

    /// Tell each device's part. This sends control bytes, which other devices may take as data
    #[arg(long)]
    identify: bool,

    /// Save the board, with the devices that were identified
    #[arg(long, value_name = "BOARD.toml", requires = "identify")]
    save: Option<PathBuf>,
}

#[derive(Serialize)]
struct Devices {
    devices: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    address: u8,
    kind: &'static str,
    candidates: Vec<&'static str>,
    description: String,
}

impl From<&Device> for Entry {
    fn from(device: &Device) -> Self {
        Self {
            address: device.address.get(),
            kind: device.kind.word(),
            candidates: device.candidates.iter().flatten().map(|part| part.id()).collect(),
            description: device.description(),
        }
    }
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    arguments.save.iter().try_for_each(|path| options.check_save_to(path))?;
    let kind = match (arguments.all, arguments.identify) {
        (false, false) => Examination::Scan,
        (false, true) => Examination::ScanAndIdentify,
        (true, false) => Examination::ScanAll,
        (true, true) => Examination::ScanAllAndIdentify,
    };
    Plan::new(options)?.run(|setup| {
        setup.bench.perform(Action::Examine(kind)).into_result()?;
        let scan = setup.bench.scan().cloned().unwrap_or_default();
        if let Some(path) = &arguments.save {
            setup.file.save(&scan.added_to(setup.bench.board().clone()), path)?;
        }
        let devices = scan.devices.iter().map(Entry::from).collect();
        output::print(&Devices { devices }, options.json)
    })
}

impl Answer for Devices {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.devices.is_empty() {
            return writeln!(
                out,
                "Nothing answers. Check the supply, the ground and the pull-ups."
            );
        }
        let mut entries = self.devices.iter();
        entries
            .try_for_each(|entry| writeln!(out, "0x{:02X}  {}", entry.address, entry.description))
    }
}
