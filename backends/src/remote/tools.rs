//! Which of the I²C tools a Linux board has, and the command for a transfer.

use super::session::{Answer, Session};
use crate::kernel_driver::{KernelDriver, SmbusCall, Splitter};
use crate::shell::i2c_tools::{has_function, takes_all_addresses};
use crate::{Acks, Capabilities, Message, Transfer, Trouble};

/// These keep a frame of the largest parts within one line.
const MOST_MESSAGES: usize = 20;
const LONGEST_MESSAGE: usize = 256;

/// The tools, as they are called for one bus.
pub(super) struct Tools {
    /// Whether `i2ctransfer` works. If not, there are the bytes and words of `i2cset` and `i2cget`.
    has_transfers: bool,
    sends_address_alone: bool,
    longest_message: usize,
    pub(super) splitter: Splitter,
}

impl Tools {
    /// Defines the short commands `x`, `w` and `g` on the board. `functions` is what
    /// `i2cdetect -F` says of `bus`, and `prefix` is what goes before a tool's name.
    pub(super) fn set_up(
        session: &mut Session,
        prefix: &str,
        bus: u32,
        functions: &str,
        driver: KernelDriver,
        is_forced: bool,
    ) -> Result<Self, Trouble> {
        let mut usage_of = |tool: &str| match session.ask(&format!("{prefix}{tool}"))? {
            Answer::Done(usage) | Answer::Failed(usage) if !usage.contains("not found") => {
                Ok::<_, Trouble>(Some(usage))
            }
            _ => Ok(None),
        };
        let transfer_usage =
            if has_function(functions, "I2C") { usage_of("i2ctransfer")? } else { None };
        let has_transfers = transfer_usage.is_some();
        let usage = match transfer_usage {
            Some(usage) => usage,
            None => usage_of("i2cset")?.unwrap_or_default(),
        };
        let all = if takes_all_addresses(&usage) { " -a" } else { "" };
        let force = if is_forced { " -f" } else { "" };
        let options = format!("-y{all}{force} {bus} \"$@\"");
        session.define(&format!(
            "y(){{ {prefix}i2ctransfer {options};}};x(){{ t y \"$@\";}};\
             w(){{ t {prefix}i2cset {options};}};g(){{ t {prefix}i2cget {options};}}"
        ))?;
        if driver.times_out_at_nack {
            session.take_for_a_nack("timed out")?;
        }
        let has_quick = has_transfers && has_function(functions, "SMBus Quick Command");
        let longest_message = if has_transfers { LONGEST_MESSAGE } else { 2 };
        Ok(Self {
            has_transfers,
            sends_address_alone: has_quick && driver.keeps_empty_writes_empty,
            longest_message: longest_message.min(driver.longest_message),
            splitter: Splitter::new(driver.limit),
        })
    }

    pub(super) fn capabilities(&self, name: String) -> Capabilities {
        let mut warnings = Vec::new();
        if !self.has_transfers {
            warnings.push(format!(
                "The {name} speaks only SMBus or has no i2ctransfer, so registers go one at a time \
                 and chips cannot be identified."
            ));
        }
        Capabilities {
            speeds: Vec::new(),
            longest_message: self.longest_message,
            most_messages: if self.has_transfers { MOST_MESSAGES } else { 1 },
            acks: Acks::EachTransfer,
            sends_address_alone: self.sends_address_alone,
            warnings,
            ..Capabilities::new(name)
        }
    }

    /// The command for `transfer`, if there is one.
    pub(super) fn command(&mut self, transfer: &Transfer) -> Option<String> {
        let messages = transfer.messages.as_slice();
        match *messages {
            [] => Some("t true".into()),
            _ if self.has_transfers => {
                let fits = messages.len() <= MOST_MESSAGES
                    && messages.iter().all(|message| message.data_len() <= self.longest_message);
                fits.then(|| self.transfer_command(messages))
            }
            _ => smbus_command(messages),
        }
    }

    fn transfer_command(&mut self, messages: &[Message]) -> String {
        let words = |part: &[Message]| Transfer { messages: part.into() }.to_string();
        let parts: Vec<_> = self.splitter.parts(messages).into_iter().map(words).collect();
        match &parts[..] {
            [whole] => format!("x {whole}"),
            _ => format!("t eval 'y {}'", parts.join("&&y ")),
        }
    }
}

fn smbus_command(messages: &[Message]) -> Option<String> {
    let at = format!("{:#04x}", messages.first()?.address().get());
    Some(match SmbusCall::matching(messages)? {
        SmbusCall::SendByte(byte) => format!("w {at} {byte:#04x}"),
        SmbusCall::WriteByte(register, byte) => format!("w {at} {register:#04x} {byte:#04x}"),
        SmbusCall::ReceiveByte => format!("g {at}"),
        SmbusCall::ReadByte(register) => format!("g {at} {register:#04x}"),
        SmbusCall::ReadWord(register) => format!("g {at} {register:#04x} w"),
        SmbusCall::Quick | SmbusCall::WriteI2cBlock(..) | SmbusCall::ReadI2cBlock(..) => {
            return None;
        }
    })
}
