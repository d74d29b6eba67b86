//! From the words of a command to what it does on the bus.

mod i2c_tools;
mod uboot;
mod zephyr;

pub use i2c_tools::{asks_for_help, is_message, messages};
use ledbench_chips::Address;

use super::hex;
use super::words::{address_from, excerpt};
use crate::Transfer;

/// One command.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Call {
    /// The number or the name of its bus, if that is known.
    pub bus: Option<String>,
    /// What it does there.
    pub command: Command,
}

impl Call {
    const NOTHING: Self = Self { bus: None, command: Command::Nothing };
}

/// What a command does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Command {
    /// It makes these transfers in turn, and stops at one that fails.
    Transfers(Vec<Transfer>),
    /// It prints a table of one chip's registers.
    Dump(Dump),
    /// It prints the addresses that answer.
    Scan,
    /// It addresses no device.
    Nothing,
}

/// How an `i2cdump` was made.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Dump {
    /// The chip's address.
    pub address: Option<Address>,
    /// The first control byte of `-r FIRST-LAST`.
    pub first: Option<u8>,
    /// The block and consecutive modes do not send each cell's control byte.
    pub relies_on_auto_increment: bool,
}

/// Reads the commands of one session in order, since U-Boot's depend on those before.
#[derive(Debug, Default)]
pub struct Interpreter {
    uboot: uboot::State,
    has_seen_busybox: bool,
}

impl Interpreter {
    /// What the command of `words` does, or why that cannot be told. It is `None` for a command
    /// that is not one of the shells' I²C commands. `by_busybox` tells that `busybox` stood before it.
    pub fn read(&mut self, words: &[&str], by_busybox: bool) -> Option<Result<Call, String>> {
        let (first, rest) = words.split_first()?;
        if is_message(first) {
            let call = |own| Call { bus: None, command: Command::Transfers(vec![own]) };
            return Some(messages(words).map(call));
        }
        Some(match program(first, rest.first().copied())? {
            "i2c" => {
                let (verb, operands) = (rest.first()?.to_ascii_lowercase(), &rest[1..]);
                zephyr::read(&verb, operands).unwrap_or_else(|| self.uboot.read(&verb, operands))
            }
            tool if by_busybox => i2c_tools::read_as_busybox(tool, rest),
            tool if self.has_seen_busybox => i2c_tools::read_as_either(tool, rest),
            tool => i2c_tools::read(tool, rest),
        })
    }

    /// Takes in that the shell is BusyBox's, so that a tool may be its own or i2c-tools'.
    pub fn note_busybox(&mut self) {
        self.has_seen_busybox = true;
    }

    /// Takes in that the last command found no such bus.
    pub fn note_missing_bus(&mut self) {
        self.uboot.take_back_selection();
    }

    /// Whether any command so far has changed what a later one means.
    pub fn has_state(&self) -> bool {
        self.has_seen_busybox || self.uboot != uboot::State::default()
    }
}

/// The I²C program that a command runs, going by its first two words.
pub fn program(first: &str, second: Option<&str>) -> Option<&'static str> {
    let name = program_name(first);
    let is_verb = |word: &str| {
        uboot::VERBS.iter().chain(&zephyr::VERBS).any(|verb| verb.eq_ignore_ascii_case(word))
    };
    if name.eq_ignore_ascii_case("i2c") && second.is_some_and(is_verb) {
        return Some("i2c");
    }
    i2c_tools::PROGRAMS.into_iter().find(|own| own.eq_ignore_ascii_case(name))
}

/// `i2cset` from `/usr/sbin/i2cset`.
pub fn program_name(word: &str) -> &str {
    &word[word.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)..]
}

fn hex_address(word: &str) -> Result<Address, String> {
    address_from(hex(word), word)
}

fn hex_up_to(most: u32, word: &str, what: &str) -> Result<u32, String> {
    let refusal = || format!("`{}` is not {what}: write 0 to {most:x}, in hex", excerpt(word));
    hex(word).filter(|&number| number <= most).ok_or_else(refusal)
}

fn hex_byte(word: &str) -> Result<u8, String> {
    hex_up_to(0xFF, word, "a byte").map(|number| number as u8)
}

/// The last `width` bytes of a register's number, high byte first.
fn register_bytes(register: u32, width: usize) -> Vec<u8> {
    register.to_be_bytes()[4 - width.min(4)..].to_vec()
}
