//! The commands of i2c-tools and BusyBox.
//!
//! Ref: `tools/` of i2c-tools 4.3, and `miscutils/i2c_tools.c` of BusyBox 1.35.

use ledbench_chips::Address;

use super::{Call, Command, Dump};
use crate::shell::hex;
use crate::shell::words::{address_from, excerpt, parse_integer};
use crate::{Message, Transfer};

pub(super) const PROGRAMS: [&str; 5] = ["i2cset", "i2cget", "i2ctransfer", "i2cdetect", "i2cdump"];

/// The limit of Linux's i2c-dev.
const LONGEST_MESSAGE: u32 = 8192;
const MOST_MESSAGES: usize = 256;
const LONGEST_TRANSFER: usize = 1 << 16;
/// The limit of SMBus.
const LONGEST_BLOCK: u32 = 32;
const I2CSET: &str = "i2cset -y 1 0x62 0x08 0xff";

/// What `program`, one of [`PROGRAMS`], does with `words`.
pub(super) fn read(program: &str, words: &[&str]) -> Result<Call, String> {
    match program {
        _ if sends_nothing(words) => Ok(Call::NOTHING),
        "i2cset" => on_a_bus(words, I2CSET, |operands| Ok(vec![i2cset(operands)?])),
        "i2cget" => on_a_bus(words, "i2cget -y 1 0x62 0x08", i2cget),
        "i2cdump" => Ok(i2cdump(words)),
        "i2cdetect" => Ok(i2cdetect(words)),
        _ => on_a_bus(words, "i2ctransfer -y 1 w2@0x62 0x00 0x01", |own| Ok(vec![messages(own)?])),
    }
}

/// The same for BusyBox, which reads an address and a register as hex, with or without `0x`.
pub(super) fn read_as_busybox(program: &str, words: &[&str]) -> Result<Call, String> {
    let in_hex = match program {
        "i2cset" | "i2cget" => 1..3,
        "i2cdump" => 1..2,
        _ => 0..0,
    };
    let is_range = |at: usize| {
        program == "i2cdump"
            && at > 0
            && words[at - 1].starts_with('-')
            && words[at - 1].ends_with('r')
    };
    let operands = (0..words.len()).filter(|&at| !words[at].starts_with('-') && !is_range(at));
    let mut words: Vec<_> = words.iter().map(ToString::to_string).collect();
    for at in operands.take(in_hex.end).skip(in_hex.start) {
        if let Some(number) = hex(&words[at]) {
            words[at] = format!("{number:#x}");
        }
    }
    read(program, &Vec::from_iter(words.iter().map(String::as_str)))
}

/// The same for a tool that may be BusyBox's or i2c-tools'.
pub(super) fn read_as_either(program: &str, words: &[&str]) -> Result<Call, String> {
    match (read(program, words), read_as_busybox(program, words)) {
        (Ok(decimal), Ok(hex)) if decimal != hex => Err(format!(
            "BusyBox reads the address and the register as hex, and i2c-tools do not: \
             write them with 0x, or write `busybox {program}`"
        )),
        (decimal, hex) => decimal.or(hex),
    }
}

/// The tools read numbers as C does, so a leading zero means octal.
fn c_number(word: &str) -> Option<u32> {
    match word.as_bytes() {
        [b'0', b'0'..=b'9', ..] => u32::from_str_radix(word, 8).ok(),
        [b'\'', _, .., b'\''] => c_number(word.trim_matches('\'')),
        _ => parse_integer(word),
    }
}

fn number_up_to(most: u32, word: &str, what: &str) -> Result<u32, String> {
    c_number(word).filter(|&number| number <= most).ok_or_else(|| {
        format!("`{}` is not {what}: write 0 to {most}, or 0x00 to 0x{most:X}", excerpt(word))
    })
}

fn byte(word: &str) -> Result<u8, String> {
    number_up_to(0xFF, word, "a byte").map(|number| number as u8)
}

fn address(word: &str) -> Result<Address, String> {
    address_from(c_number(word), word)
}

/// Whether `word` begins like `w2@0x62` or `r1`.
pub fn is_message(word: &str) -> bool {
    matches!(word.as_bytes(), [b'w' | b'W' | b'r' | b'R', b'0'..=b'9', ..])
}

/// Reads `w1@0x62 0x80 r13`.
pub fn messages(words: &[&str]) -> Result<Transfer, String> {
    let mut messages: Vec<Message> = Vec::with_capacity(1);
    let (mut rest, mut total) = (words, 0);
    while let Some((&head, tail)) = rest.split_first() {
        if !is_message(head) {
            return Err(format!("`{}` is not a message: write w2@0x62 or r1@0x62", excerpt(head)));
        }
        if messages.len() == MOST_MESSAGES {
            return Err(format!("a transfer has at most {MOST_MESSAGES} messages"));
        }
        let (length, address) = match (head.bytes().position(|byte| byte == b'@'), messages.last())
        {
            (Some(at), _) => (&head[1..at], address(&head[at + 1..])?),
            (None, Some(previous)) => (&head[1..], previous.address()),
            (None, None) => {
                return Err(format!("`{0}` needs an address, as in {0}@0x62", excerpt(head)));
            }
        };
        let count = number_up_to(LONGEST_MESSAGE, length, "a message length")? as usize;
        total += count;
        if total > LONGEST_TRANSFER {
            return Err(format!("a transfer has at most {LONGEST_TRANSFER} bytes"));
        }
        let given;
        (given, rest) = tail.split_at(tail.iter().take_while(|word| !is_message(word)).count());
        messages.push(match (head.starts_with(['w', 'W']), given) {
            (true, _) => Message::Write { address, data: data(head, count, given)? },
            (false, []) => Message::Read { address, count },
            (false, _) => return Err(format!("`{head}` is a read, so no bytes can follow it")),
        });
    }
    Ok(Transfer { messages })
}

/// The bytes of a write. A suffix on the last fills the rest: `=` repeats, `+` and `-` count.
fn data(head: &str, count: usize, given: &[&str]) -> Result<Vec<u8>, String> {
    let mut data = Vec::with_capacity(count);
    for word in given {
        let step = match word.as_bytes().last() {
            Some(b'=') => Some(0),
            Some(b'+') => Some(1),
            Some(b'-') => Some(-1),
            _ => None,
        };
        match step {
            Some(step) => {
                let digits = &word[..word.len() - 1];
                let run = std::iter::successors(Some(byte(digits)?), |b| {
                    Some(b.wrapping_add_signed(step))
                });
                data.extend(run.take(count.saturating_sub(data.len()).max(1)));
            }
            None => data.push(byte(word)?),
        }
    }
    if data.len() == count {
        return Ok(data);
    }
    let (bytes, found) = (if count == 1 { "byte" } else { "bytes" }, data.len());
    Err(format!(
        "`{head}` promises {count} {bytes}, but the line gives {found}: write w{found}, or mend the bytes"
    ))
}

/// Whether `word` is an option that makes a tool print its usage and stop.
pub fn asks_for_help(word: &str) -> bool {
    word == "--help" || has_option(word, 'h')
}

fn has_option(word: &str, letter: char) -> bool {
    let is_a_group = |letters: &&str| letters.chars().all(|c| c.is_ascii_alphabetic());
    word.strip_prefix('-').filter(is_a_group).is_some_and(|letters| letters.contains(letter))
}

/// Whether the `words` after a tool's name ask for its usage or its version, or are the rest of
/// its answer `i2cset version 4.3`. Case matters: `-v` only makes `i2ctransfer` verbose.
fn sends_nothing(words: &[&str]) -> bool {
    let only_prints =
        |word: &&str| asks_for_help(word) || *word == "--version" || has_option(word, 'V');
    matches!(words, ["version", _]) || words.iter().any(only_prints)
}

/// Drops the options, which mean nothing here, and has `read` take what follows the bus.
fn on_a_bus(
    words: &[&str],
    example: &str,
    read: fn(&[&str]) -> Result<Vec<Transfer>, String>,
) -> Result<Call, String> {
    let (options, operands): (Vec<&str>, Vec<&str>) =
        words.iter().partition(|word| word.starts_with('-'));
    let is_harmless = |option: &&str| option[1..].chars().all(|c| "yfavrYFAR".contains(c));
    if let Some(option) = options.into_iter().find(|option| !is_harmless(option)) {
        return Err(format!("the option `{}` is not supported: use -y, -f or -a", excerpt(option)));
    }
    // A multiplexer's bus has a high number, but nobody writes that in hex.
    let is_bus = |word: &str, next: &str| {
        let is_plainly_decimal = !word.contains(['x', 'X']) && next.contains(['x', 'X']);
        !is_message(word) && (c_number(word) <= Some(63) || is_plainly_decimal)
    };
    match &operands[..] {
        [bus, rest @ ..] if rest.first().is_some_and(|next| is_bus(bus, next)) => {
            Ok(Call { bus: Some(bus_name(bus)), command: Command::Transfers(read(rest)?) })
        }
        _ => Err(format!("the bus or the address is missing: write it like `{example}`")),
    }
}

fn bus_name(word: &str) -> String {
    c_number(word).map_or_else(|| word.into(), |number| number.to_string())
}

fn i2cset(operands: &[&str]) -> Result<Transfer, String> {
    let mut operands = operands.to_vec();
    let mode = operands.pop_if(|last| last.len() <= 2 && last.starts_with(char::is_alphabetic));
    let [to, register, values @ ..] = &operands[..] else {
        return Err(format!("the register is missing: write it like `{I2CSET}`"));
    };
    let (to, mut data) = (address(to)?, vec![byte(register)?]);
    match (mode.map(str::to_ascii_lowercase).as_deref(), values) {
        (None | Some("c"), []) => {}
        (None | Some("b"), [value]) => data.push(byte(value)?),
        (Some("w"), [value]) => {
            data.extend((number_up_to(0xFFFF, value, "a word")? as u16).to_le_bytes())
        }
        (Some(mode @ ("i" | "s")), [_, ..]) if values.len() <= LONGEST_BLOCK as usize => {
            data.extend((mode == "s").then_some(values.len() as u8));
            data.extend(values.iter().map(|value| byte(value)).collect::<Result<Vec<_>, _>>()?);
        }
        _ => return Err("i2cset takes one value in mode b or w, and 1 to 32 in mode i".into()),
    }
    Ok(Transfer::write(to, data))
}

fn i2cget(operands: &[&str]) -> Result<Vec<Transfer>, String> {
    let mode = operands.get(2).map(|mode| mode.to_ascii_lowercase());
    let (from, register, count) = match (operands, mode.as_deref()) {
        ([from], _) => return Ok(vec![Transfer::read(address(from)?, 1)]),
        ([from, register, _], Some("c")) => {
            let from = address(from)?;
            return Ok(vec![Transfer::write(from, [byte(register)?]), Transfer::read(from, 1)]);
        }
        ([from, register], _) | ([from, register, _], Some("b")) => (from, register, 1),
        ([from, register, _], Some("w")) => (from, register, 2),
        ([from, register, _], Some("i")) => (from, register, LONGEST_BLOCK),
        ([from, register, _, count], Some("i")) => {
            (from, register, number_up_to(LONGEST_BLOCK, count, "a block length")?)
        }
        _ => {
            return Err(
                "i2cget takes a register and then the mode b, w, c, or i with a length".into()
            );
        }
    };
    Ok(vec![Transfer::write_read(address(from)?, [byte(register)?], count as usize)])
}

fn i2cdetect(words: &[&str]) -> Call {
    let only_lists = words.iter().any(|word| has_option(word, 'l') || has_option(word, 'F'));
    let bus = words.iter().find(|word| !word.starts_with('-')).and_then(|word| c_number(word));
    let command = if only_lists { Command::Nothing } else { Command::Scan };
    Call { bus: bus.map(|number| number.to_string()), command }
}

/// It changes no register, so what cannot be understood of it is only missing, and no error.
fn i2cdump(words: &[&str]) -> Call {
    let (mut rest, mut operands, mut range) = (words.iter().copied(), Vec::new(), None);
    while let Some(word) = rest.next() {
        match word.strip_prefix('-').map(|flags| flags.split_once(['r', 'R'])) {
            Some(Some((_, ""))) => range = rest.next(),
            Some(Some((_, joined))) => range = Some(joined),
            Some(None) => {}
            None => operands.push(word),
        }
    }
    // A title may have numbers after the word too.
    let is_command = operands.len() < words.len() || operands.iter().any(|own| own.contains('x'));
    let address = operands.get(1).filter(|_| is_command).and_then(|word| address(word).ok());
    let first = range.and_then(|range| c_number(range.split('-').next()?));
    let dump = Dump {
        address,
        first: first.and_then(|first| u8::try_from(first).ok()),
        relies_on_auto_increment: matches!(operands.get(2), Some(&("c" | "i" | "s" | "w"))),
    };
    Call { bus: address.map(|_| bus_name(operands[0])), command: Command::Dump(dump) }
}

impl Dump {
    /// Takes in the warning that `i2cdump` prints without `-y`, if `line` is that.
    pub fn learn_from_warning(&mut self, line: &str) -> bool {
        let line = line.to_lowercase();
        let Some((_, warning)) = line.split_once("will probe file") else { return false };
        let after = |label| Some(warning.split_once(label)?.1.split(',').next()?.trim());
        self.address = after("address").and_then(|word| address(word).ok()).or(self.address);
        self.relies_on_auto_increment = after("mode").is_some_and(|mode| mode != "byte");
        after("address").is_some()
    }
}
