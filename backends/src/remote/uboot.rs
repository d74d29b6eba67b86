//! A bus of a board that sits at U-Boot's prompt.
//!
//! `i2c mw` writes a register number and one byte. A longer write goes as a longer register
//! number, so that no memory of the board is needed.
//!
//! `i2c probe` does not look for chips here: with some drivers, such as `designware_i2c.c`, it sends
//! the byte 0x00.

use ledbench_chips::Address;

use super::firmware::{Prompt, Replies};
use super::{BusName, Shell, fixed_speed, no_such_bus};
use crate::shell::Refusal;
use crate::shell::uboot::{self, KnownChip, LONGEST_READ};
use crate::{
    Acks, Backend, BatchError, Capabilities, Message, Outcome, Speed, Transfer, Trouble, probing,
};

const REPLIES: Replies = Replies { refusal: uboot::refusal, bytes: uboot::bytes };
/// The driver model takes register numbers of up to four bytes.
const LONGEST_WRITE: usize = 5;
/// The older drivers do not all take more than one.
const LONGEST_LEGACY_WRITE: usize = 2;

pub(super) struct UBoot(pub(super) Prompt);

impl UBoot {
    fn ask(&mut self, command: &str) -> Result<Vec<String>, Trouble> {
        let lines = self.0.ask(command)?;
        if lines.iter().any(|line| uboot::refusal(line) == Some(Refusal::NoTool)) {
            return Err(Trouble::Disconnected(format!(
                "The U-Boot on {} has no i2c command. Build it with CONFIG_CMD_I2C, or let it boot.",
                self.0.port()
            )));
        }
        Ok(lines)
    }

    /// The addresses that the board's maker keeps probes from. Only the older drivers have any.
    fn excluded(&mut self) -> Result<Vec<Address>, Trouble> {
        // No chip has this address, so nothing goes over the bus.
        let lines = self.ask("i2c probe 80")?;
        Ok(lines.iter().find_map(|line| uboot::excluded(line)).unwrap_or_default())
    }
}

impl Shell for UBoot {
    fn place(&self) -> String {
        format!("the U-Boot on {}", self.0.port())
    }

    fn buses(&mut self) -> Result<Vec<BusName>, Trouble> {
        let lines = self.ask("i2c bus")?;
        let name =
            |(id, name): (u32, &str)| BusName { id: id.to_string(), description: name.into() };
        Ok(lines.iter().filter_map(|line| uboot::bus(line)).map(name).collect())
    }

    fn open(mut self: Box<Self>, bus: &str, is_forced: bool) -> Result<Box<dyn Backend>, Trouble> {
        let Ok(number) = bus.parse::<u32>() else { return Err(no_such_bus(self.as_mut(), bus)) };
        let lines = self.ask("i2c dev")?;
        let former_bus =
            lines.iter().find_map(|line| line.strip_prefix("Current bus is ")?.parse().ok());
        if !self.ask(&format!("i2c dev {number}"))?.eq(&[format!("Setting bus to {number}")]) {
            return Err(no_such_bus(self.as_mut(), bus));
        }
        let lines = self.ask(&format!("i2c bus {number}"))?;
        let has_driver_model = lines.iter().any(|line| line.contains("(active"));
        let chips = lines.iter().filter_map(|line| uboot::known_chip(line)).collect();
        let excluded = if has_driver_model || is_forced { Vec::new() } else { self.excluded()? };

        let name = format!("U-Boot bus {number} on {}", self.0.port());
        let capabilities = Capabilities {
            speeds: Vec::new(),
            longest_message: if has_driver_model { LONGEST_WRITE } else { LONGEST_LEGACY_WRITE },
            most_messages: 1,
            acks: Acks::EachTransfer,
            sends_address_alone: false,
            warnings: vec![
                "U-Boot writes a few registers at a time, so LEDs change one after another and \
                 chips cannot be identified."
                    .into(),
            ],
            ..Capabilities::new(name)
        };
        let prompt = self.0;
        Ok(probing::guarded(Bus {
            prompt,
            capabilities,
            has_driver_model,
            chips,
            excluded,
            is_forced,
            former_bus,
        }))
    }
}

struct Bus {
    prompt: Prompt,
    capabilities: Capabilities,
    has_driver_model: bool,
    chips: Vec<KnownChip>,
    excluded: Vec<Address>,
    is_forced: bool,
    /// The bus that the user had chosen.
    former_bus: Option<u32>,
}

impl Bus {
    fn known(&self, address: Address) -> Option<&KnownChip> {
        self.chips.iter().find(|chip| chip.address == address)
    }

    /// `i2c VERB`, with `register` as the register number and `last` after it.
    fn command(&self, verb: &str, address: Address, register: &[u8], last: usize) -> String {
        let (chip, length) = (address.get(), register.len());
        let number = register.iter().fold(0, |number: u32, &byte| number << 8 | u32::from(byte));
        let usual = self.known(address).map_or(1, |chip| chip.offset_len);
        if !self.has_driver_model || length == usual as usize {
            return format!("i2c {verb} {chip:x} {number:x}.{length} {last:x}");
        }
        // U-Boot keeps a chip's length for all who use it later, so it is put back at once.
        format!(
            "i2c olen {chip:x} {length};i2c {verb} {chip:x} {number:x} {last:x};\
             i2c olen {chip:x} {usual:x}"
        )
    }

    fn refuse_if_held(&self, address: Address) -> Result<(), Trouble> {
        match self.known(address).and_then(|chip| chip.driver.as_ref()) {
            Some(driver) if !self.is_forced => Err(Trouble::Unsupported(format!(
                "A U-Boot driver holds address {address}, as {driver}. Add force=on to reach it."
            ))),
            _ => Ok(()),
        }
    }

    fn transfer(&mut self, transfer: &Transfer) -> Result<Outcome, Trouble> {
        for message in &transfer.messages {
            message.refuse_empty_read()?;
            self.refuse_if_held(message.address())?;
        }
        let longest = self.capabilities.longest_message;
        let command = match transfer.messages[..] {
            [] => return Ok(Outcome::acked(Vec::new())),
            [Message::Write { address, ref data }] if (1..=longest).contains(&data.len()) => {
                let last = data.len() - 1;
                self.command("mw", address, &data[..last], data[last].into())
            }
            [Message::Read { address, count: 1 }] if self.excluded.contains(&address) => {
                return Err(Trouble::Unsupported(format!(
                    "This U-Boot is built never to probe {address}. Add force=on to try it."
                )));
            }
            [Message::Read { address, count: count @ ..=LONGEST_READ }] => {
                self.command("md", address, &[], count)
            }
            [
                Message::Write { address, ref data },
                Message::Read { address: read_from, count: count @ ..=LONGEST_READ },
            ] if address == read_from && (1..longest).contains(&data.len()) => {
                self.command("md", address, data, count)
            }
            _ => {
                return Err(Trouble::Unsupported(format!(
                    "U-Boot cannot carry this transfer. It writes up to {longest} bytes to one \
                     chip, or reads up to {LONGEST_READ}."
                )));
            }
        };
        let lines = self.prompt.ask(&command)?;
        let is_probe = matches!(transfer.messages[..], [Message::Read { count: 1, .. }]);
        match self.prompt.outcome(transfer, &lines, &REPLIES) {
            // `i2c probe` takes a timeout for an absent chip too, and some controllers give no more.
            // A probe cannot be told from any other such read.
            Err(Trouble::Bus(_)) if is_probe => Ok(Outcome::refused_somewhere(&transfer.messages)),
            outcome => outcome,
        }
    }
}

impl Backend for Bus {
    fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    fn set_speed(&mut self, _: Speed) -> Result<Speed, Trouble> {
        Err(fixed_speed(self.prompt.port()))
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        BatchError::collect(batch.iter().map(|transfer| self.transfer(transfer)))
    }
}

impl Drop for Bus {
    fn drop(&mut self) {
        // This is also what the user's next empty line will repeat, in place of a write.
        let former_bus = self.former_bus.map(|bus| format!(" {bus}")).unwrap_or_default();
        let _ = self.prompt.ask(&format!("i2c dev{former_bus}"));
    }
}
