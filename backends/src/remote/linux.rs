//! A bus of a Linux board, through i2c-tools or BusyBox.

use std::collections::VecDeque;

use super::session::{Answer, AtHeld, LONGEST_COMMANDS, Session};
use super::tools::Tools;
use super::{BusName, Shell, fixed_speed, no_such_bus, sighting};
use crate::kernel_driver::{KernelDriver, Limit, controller_name};
use crate::shell::{Refusal, i2c_tools};
use crate::{
    Backend, BatchError, Capabilities, Message, Outcome, Speed, Transfer, Trouble, probing,
};

struct Linux {
    session: Session,
    /// What goes before the name of a tool.
    prefix: &'static str,
    /// What `i2cdetect -l` said.
    listing: Answer,
}

/// Finds the tools. BusyBox often has them with no links of their own.
pub(super) fn shell(mut session: Session) -> Result<Box<dyn Shell>, Trouble> {
    for prefix in ["", "busybox "] {
        let listing = session.ask(&format!("{prefix}i2cdetect -l"))?;
        if refusal_of(&listing) != Some(Refusal::NoTool) {
            return Ok(Box::new(Linux { session, prefix, listing }));
        }
    }
    Err(missing_tools(&session.place))
}

fn refusal_of(answer: &Answer) -> Option<Refusal> {
    match answer {
        Answer::Failed(said) => i2c_tools::refusal(said),
        _ => None,
    }
}

fn missing_tools(place: &str) -> Trouble {
    Trouble::Disconnected(format!(
        "The I²C tools are missing on {place}. Install i2c-tools there, or a BusyBox with i2cdetect \
         and i2ctransfer."
    ))
}

/// The trouble for a tool that failed and printed `said`.
fn trouble(place: &str, said: &str) -> Trouble {
    match i2c_tools::refusal(said) {
        Some(Refusal::NoTool) => missing_tools(place),
        Some(Refusal::NoPermission) => Trouble::Disconnected(format!(
            "You may not open the bus on {place}: {}. Join the i2c group there and log in again, \
             or add sudo=on.",
            sighting::quoted(said.lines().next().unwrap_or_default())
        )),
        Some(Refusal::Held) => {
            let address = said.split_whitespace().find(|word| word.starts_with("0x"));
            Trouble::Unsupported(format!(
                "A kernel driver holds address {} on {place}. Unbind it under \
                 /sys/bus/i2c/drivers, or add force=on.",
                address.unwrap_or_default().trim_end_matches(':')
            ))
        }
        refusal => super::trouble(refusal, place, said),
    }
}

impl Shell for Linux {
    fn place(&self) -> String {
        self.session.place.clone()
    }

    fn how_to_get_a_bus(&self) -> &'static str {
        "Enable one in its devicetree, and run `sudo modprobe i2c-dev` there"
    }

    fn buses(&mut self) -> Result<Vec<BusName>, Trouble> {
        let listing = match &self.listing {
            Answer::Done(listing) => listing,
            Answer::Failed(said) if i2c_tools::refusal(said) != Some(Refusal::NoBus) => {
                return Err(trouble(&self.session.place, said));
            }
            _ => "",
        };
        let mut buses: Vec<_> = listing.lines().filter_map(i2c_tools::bus).collect();
        buses.sort_unstable();
        let name =
            |(id, name): (u32, &str)| BusName { id: id.to_string(), description: name.into() };
        Ok(buses.into_iter().map(name).collect())
    }

    fn open(mut self: Box<Self>, bus: &str, is_forced: bool) -> Result<Box<dyn Backend>, Trouble> {
        let Ok(number) = bus.parse::<u32>() else { return Err(no_such_bus(self.as_mut(), bus)) };
        let functions = match self.session.ask(&format!("{}i2cdetect -F {number}", self.prefix))? {
            Answer::Done(functions) => functions,
            Answer::Failed(said) if i2c_tools::refusal(&said) != Some(Refusal::NoBus) => {
                return Err(trouble(&self.session.place, &said));
            }
            _ => return Err(no_such_bus(self.as_mut(), bus)),
        };
        let buses = self.buses().unwrap_or_default();
        let name_of = |number: u32| {
            buses.iter().find(|bus| bus.id == number.to_string()).map(|bus| bus.description.clone())
        };
        let driver = KernelDriver::named(&controller_name(number, name_of));
        let Self { mut session, prefix, .. } = *self;
        let tools = Tools::set_up(&mut session, prefix, number, &functions, driver, is_forced)?;
        let capabilities = tools.capabilities(format!("Linux bus {number} of {}", session.place));
        Ok(probing::guarded(Bus { session, tools, capabilities, run_ahead: VecDeque::new() }))
    }
}

struct Bus {
    session: Session,
    tools: Tools,
    capabilities: Capabilities,
    /// The probes that ran after one whose address a driver holds. A scan asks for them next, and
    /// so takes one round trip however many addresses are held.
    run_ahead: VecDeque<(Transfer, Answer)>,
}

/// Whether `transfer` only finds out if a device is there.
fn is_probe(transfer: &Transfer) -> bool {
    match &transfer.messages[..] {
        [Message::Write { data, .. }] => data.is_empty(),
        [Message::Read { count, .. }] => *count == 1,
        _ => false,
    }
}

impl Bus {
    fn command(&mut self, transfer: &Transfer) -> Result<String, Trouble> {
        transfer.messages.iter().try_for_each(Message::refuse_empty_read)?;
        let command = self.tools.command(transfer);
        command.filter(|command| command.len() < LONGEST_COMMANDS).ok_or_else(|| {
            Trouble::Unsupported(format!(
                "The {} cannot carry a transfer of this shape. Try fewer or shorter messages.",
                self.capabilities.name
            ))
        })
    }

    /// Runs as many of `rest` as one line holds, and at least the first.
    fn run_line(&mut self, rest: &[Transfer]) -> Result<(), Trouble> {
        let (mut commands, mut length) = (Vec::new(), 0);
        for transfer in rest {
            match self.command(transfer) {
                Ok(command) if length + command.len() < LONGEST_COMMANDS => {
                    length += command.len() + 1;
                    commands.push(command);
                }
                Err(trouble) if commands.is_empty() => return Err(trouble),
                _ => break,
            }
        }
        let at_held = if rest.iter().all(is_probe) { AtHeld::GoOn } else { AtHeld::Stop };
        let answers = self.session.run(&commands, at_held)?;
        self.run_ahead = rest.iter().cloned().zip(answers).collect();
        Ok(())
    }

    /// Whether `transfer`, which failed with `said`, is to be sent again in parts.
    fn learns_to_split(&mut self, said: &str, transfer: &Transfer) -> bool {
        let limit = match i2c_tools::refusal(said) {
            Some(Refusal::Invalid) => Limit::OneAddress,
            Some(Refusal::Unsupported) if said.contains("ot supported") => Limit::OneWrite,
            _ => return false,
        };
        self.tools.splitter.learn(limit, &transfer.messages)
    }

    /// The outcome of the first of `rest`.
    fn next(&mut self, rest: &[Transfer]) -> Result<Outcome, Trouble> {
        if self.run_ahead.is_empty() {
            self.run_line(rest)?;
        }
        let Some((transfer, answer)) = self.run_ahead.pop_front() else {
            return Err(self.session.garbled(""));
        };
        let printed = match answer {
            Answer::Nack => return Ok(Outcome::refused_somewhere(&transfer.messages)),
            Answer::Failed(said) if self.learns_to_split(&said, &transfer) => {
                return self.next(rest);
            }
            Answer::Failed(said) => return Err(trouble(&self.session.place, &said)),
            Answer::Done(printed) => printed,
        };
        match i2c_tools::bytes(&printed) {
            Some(read) if read.len() == transfer.read_len() => Ok(Outcome::acked(read)),
            // Some drivers report a NACK only by sending fewer messages.
            _ if i2c_tools::refusal(&printed) == Some(Refusal::Nack) => {
                Ok(Outcome::refused_somewhere(&transfer.messages))
            }
            _ => Err(self.session.garbled(&printed)),
        }
    }
}

impl Backend for Bus {
    fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    fn set_speed(&mut self, _: Speed) -> Result<Speed, Trouble> {
        Err(fixed_speed(&self.session.place))
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        if !self.run_ahead.iter().map(|(transfer, _)| transfer).eq(batch) {
            self.run_ahead.clear();
        }
        BatchError::collect((0..batch.len()).map(|done| self.next(&batch[done..])))
    }

    fn take_warnings(&mut self) -> Vec<String> {
        Vec::from_iter(self.tools.splitter.take_warning(&self.capabilities.name))
    }
}
