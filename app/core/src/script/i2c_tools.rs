//! Raw transfers, in the notations of `i2ctransfer`, `i2cset` and `i2cget`.

use ledbench_backends::{Message, Transfer};
use ledbench_chips::Address;

use crate::suggest::excerpt;
use crate::units::{address_from, counted, parse_integer};

/// The limit of Linux's i2c-dev.
const LONGEST_MESSAGE: u32 = 8192;
const MOST_MESSAGES: usize = 256;
const LONGEST_TRANSFER: usize = 1 << 16;
/// The limit of SMBus.
const LONGEST_BLOCK: u32 = 32;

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
    Ok(address_from(c_number(word), word)?)
}

/// Whether `word` begins like `w2@0x62` or `r1`.
pub(super) fn is_message(word: &str) -> bool {
    matches!(word.as_bytes(), [b'w' | b'W' | b'r' | b'R', b'0'..=b'9', ..])
}

/// Reads `w1@0x62 0x80 r13`.
pub(super) fn messages(words: &[&str]) -> Result<Transfer, String> {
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
    let (promised, found) = (counted(count, "byte"), data.len());
    Err(format!(
        "`{head}` promises {promised}, but the line gives {found}: write w{found}, or mend the bytes"
    ))
}

/// Whether `word` is an option that makes a tool print its usage and stop.
pub(super) fn asks_for_help(word: &str) -> bool {
    word == "--help" || has_option(word, 'h')
}

fn has_option(word: &str, letter: char) -> bool {
    let is_a_group = |letters: &&str| letters.chars().all(|c| c.is_ascii_alphabetic());
    word.strip_prefix('-').filter(is_a_group).is_some_and(|letters| letters.contains(letter))
}

/// Whether the `words` after a tool's name ask for its usage or its version, or are the rest of
/// its answer `i2cset version 4.3`. Case matters: `-v` only makes `i2ctransfer` verbose.
pub(super) fn sends_nothing(words: &[&str]) -> bool {
    let only_prints =
        |word: &&str| asks_for_help(word) || *word == "--version" || has_option(word, 'V');
    matches!(words, ["version", _]) || before_redirection(words).iter().any(only_prints)
}

fn before_redirection<'a, 'b>(words: &'a [&'b str]) -> &'a [&'b str] {
    &words[..words.iter().take_while(|word| !word.contains('>') && **word != "||").count()]
}

/// Drops the options, the bus and any redirection or `|| exit`, which mean nothing here.
fn operands<'a>(words: &[&'a str], example: &str) -> Result<Vec<&'a str>, String> {
    let (options, operands): (Vec<&str>, Vec<&str>) =
        before_redirection(words).iter().partition(|w| w.starts_with('-'));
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
        [bus, rest @ ..] if rest.first().is_some_and(|next| is_bus(bus, next)) => Ok(rest.to_vec()),
        _ => Err(format!("the bus or the address is missing: write it like `{example}`")),
    }
}

pub(super) fn i2ctransfer(words: &[&str]) -> Result<Transfer, String> {
    messages(&operands(words, "i2ctransfer -y 1 w2@0x62 0x00 0x01")?)
}

pub(super) fn i2cset(words: &[&str]) -> Result<Transfer, String> {
    const EXAMPLE: &str = "i2cset -y 1 0x62 0x08 0xff";
    let mut operands = operands(words, EXAMPLE)?;
    let mode = operands.pop_if(|last| last.len() <= 2 && last.starts_with(char::is_alphabetic));
    let [to, register, values @ ..] = &operands[..] else {
        return Err(format!("the register is missing: write it like `{EXAMPLE}`"));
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

pub(super) fn i2cget(words: &[&str]) -> Result<Transfer, String> {
    let operands = operands(words, "i2cget -y 1 0x62 0x08")?;
    let mode = operands.get(2).map(|mode| mode.to_ascii_lowercase());
    let (from, register, count) = match (&operands[..], mode.as_deref()) {
        ([from], _) => return Ok(Transfer::read(address(from)?, 1)),
        ([from, register], _) | ([from, register, _], Some("b")) => (from, register, 1),
        ([from, register, _], Some("w")) => (from, register, 2),
        ([from, register, _], Some("i")) => (from, register, LONGEST_BLOCK),
        ([from, register, _, count], Some("i")) => {
            (from, register, number_up_to(LONGEST_BLOCK, count, "a block length")?)
        }
        _ => {
            return Err("i2cget takes a register and then the mode b, w, or i with a length".into());
        }
    };
    Ok(Transfer::write_read(address(from)?, [byte(register)?], count as usize))
}
