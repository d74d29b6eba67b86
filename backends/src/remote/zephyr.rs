//! A bus of a board that runs Zephyr's shell.

use super::firmware::{Prompt, Replies};
use super::{BusName, Shell, fixed_speed, no_such_bus};
use crate::shell::Refusal;
use crate::shell::zephyr::{self, Device, LONGEST_MESSAGE};
use crate::{
    Acks, Backend, BatchError, Capabilities, Message, Outcome, Speed, Transfer, Trouble, probing,
};

const REPLIES: Replies = Replies { refusal: zephyr::refusal, bytes: zephyr::bytes };
/// Makers' names for an I²C controller, or for a block that can be set up as one.
const BUS_WORDS: [&str; 7] = ["i2c", "iic", "twi", "sercom", "flexcomm", "scb", "iom"];

pub(super) struct Zephyr(pub(super) Prompt);

impl Zephyr {
    /// The ready devices, or `None` if this shell cannot list them.
    fn devices(&mut self) -> Result<Option<Vec<Device>>, Trouble> {
        let lines = self.0.ask("device list")?;
        Ok((!lacks_command(&lines)).then(|| zephyr::ready_devices(&lines)))
    }

    fn lacks(&self, what: &str, remedy: &str) -> Trouble {
        Trouble::Disconnected(format!("The Zephyr on {} has no {what}. {remedy}.", self.0.port()))
    }
}

fn lacks_command(lines: &[String]) -> bool {
    lines.iter().any(|line| zephyr::refusal(line) == Some(Refusal::NoTool))
}

/// The shell does not say what a device is, so a bus is known by its name or label.
fn is_bus(device: &Device) -> bool {
    let is_named = |name: &String| BUS_WORDS.iter().any(|word| name.to_lowercase().contains(word));
    is_named(&device.name) || device.labels.iter().any(is_named)
}

/// Whether `bus=` means `device`. A number N means `i2cN`, or `I2C_N` in an older build.
fn is_meant(device: &Device, bus: &str) -> bool {
    let names = [bus.to_owned(), format!("i2c{bus}"), format!("I2C_{bus}")];
    names.iter().any(|name| device.name == *name || device.labels.contains(name))
}

impl Shell for Zephyr {
    fn place(&self) -> String {
        format!("the Zephyr on {}", self.0.port())
    }

    fn how_to_get_a_bus(&self) -> &'static str {
        "Enable one in its devicetree. If `device list` shows it under another name, give that \
         with bus= and add force=on"
    }

    fn buses(&mut self) -> Result<Vec<BusName>, Trouble> {
        let remedy = "Name the bus as the devicetree does, as in bus=i2c@40003000";
        let devices = self.devices()?.ok_or_else(|| self.lacks("list of devices", remedy))?;
        let name = |device: Device| {
            let description = device.labels.first().unwrap_or(&device.name).clone();
            BusName { id: device.name, description }
        };
        Ok(devices.into_iter().filter(is_bus).map(name).collect())
    }

    fn open(mut self: Box<Self>, bus: &str, is_forced: bool) -> Result<Box<dyn Backend>, Trouble> {
        let help = self.0.ask("i2c -h")?;
        if lacks_command(&help) {
            return Err(self.lacks("i2c command", "Build it with CONFIG_I2C_SHELL=y"));
        }
        if !help.iter().any(|line| line.contains("direct_read")) {
            let remedy = "A scan needs it: build a newer Zephyr, with CONFIG_SHELL_HELP=y";
            return Err(self.lacks("`i2c direct_read`", remedy));
        }
        let is_chosen = |device: &Device| is_meant(device, bus) && (is_forced || is_bus(device));
        let device = match self.devices()? {
            // The shell would call any device that it is given as if it were a bus.
            Some(devices) => match devices.into_iter().find(is_chosen) {
                Some(device) => device.name,
                None => return Err(no_such_bus(self.as_mut(), bus)),
            },
            None => bus.into(),
        };
        let capabilities = Capabilities {
            speeds: Vec::new(),
            longest_message: LONGEST_MESSAGE,
            most_messages: 1,
            acks: Acks::EachTransfer,
            sends_address_alone: false,
            warnings: vec![
                "Zephyr's shell takes 16 bytes at a time, so chips change one after another and \
                 cannot be identified."
                    .into(),
                "Zephyr's shell does not know which addresses its drivers use, and reports a fault \
                 of the bus as a NACK."
                    .into(),
            ],
            ..Capabilities::new(format!("Zephyr bus {device} on {}", self.0.port()))
        };
        Ok(probing::guarded(Bus { prompt: self.0, device, capabilities }))
    }
}

struct Bus {
    prompt: Prompt,
    device: String,
    capabilities: Capabilities,
}

impl Bus {
    fn transfer(&mut self, transfer: &Transfer) -> Result<Outcome, Trouble> {
        transfer.messages.iter().try_for_each(Message::refuse_empty_read)?;
        let fits = transfer.messages.iter().all(|message| message.data_len() <= LONGEST_MESSAGE);
        let (verb, address, numbers) = match transfer.messages[..] {
            [] => return Ok(Outcome::acked(Vec::new())),
            [Message::Write { address, ref data }] if fits => ("write", address, data.clone()),
            [Message::Read { address, count }] if fits => {
                ("direct_read", address, vec![count as u8])
            }
            [Message::Write { address, ref data }, Message::Read { address: read_from, count }]
                if fits && address == read_from && data.len() == 1 =>
            {
                ("read", address, vec![data[0], count as u8])
            }
            _ => {
                return Err(Trouble::Unsupported(format!(
                    "Zephyr's shell cannot carry this transfer. It writes or reads up to \
                     {LONGEST_MESSAGE} bytes of one chip."
                )));
            }
        };
        let numbers: String = numbers.iter().map(|number| format!(" {number:02x}")).collect();
        let command = format!("i2c {verb} {} {:02x}{numbers}", self.device, address.get());
        let lines = self.prompt.ask(&command)?;
        self.prompt.outcome(transfer, &lines, &REPLIES)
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
