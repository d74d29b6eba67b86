//! What i2c-tools and BusyBox print.
//!
//! Ref: `tools/` of i2c-tools 4.3 and 4.4, and `miscutils/i2c_tools.c` of BusyBox 1.35.
//! Neither translates its messages. The C library's own words are glibc's and musl's.

use super::{Refusal, hex};

/// Each of these, anywhere in an error, means a NACK.
pub const NACK_WORDS: &[&str] = &[
    "No such device or address",
    "I/O error",
    "Input/output error",
    "Error: Write failed",
    "Error: Read failed",
    "messages were sent",
    "messages sent",
];

/// This, in an error, means that the kernel would not give the tool an address.
pub const HELD_WORDS: &str = "set address to";

const OTHER_WORDS: &[(&str, Refusal)] = &[
    ("Permission denied", Refusal::NoPermission),
    ("Operation not permitted", Refusal::NoPermission),
    ("No such file or directory", Refusal::NoBus),
    ("No such device", Refusal::NoBus),
    ("not found", Refusal::NoTool),
    ("timed out", Refusal::Stalled),
    ("esource busy", Refusal::Stalled),
    ("temporarily unavailable", Refusal::LostArbitration),
    ("Invalid argument", Refusal::Invalid),
    ("ot supported", Refusal::Unsupported),
    ("does not have", Refusal::Unsupported),
    ("doesn't support", Refusal::Unsupported),
    ("adapter has no", Refusal::Unsupported),
    ("out of range", Refusal::Unsupported),
    ("is not in", Refusal::Unsupported),
];

/// The meaning of an error, if it is one that is known.
pub fn refusal(text: &str) -> Option<Refusal> {
    if text.contains(HELD_WORDS) && text.contains("busy") {
        return Some(Refusal::Held);
    }
    if NACK_WORDS.iter().any(|words| text.contains(words)) {
        return Some(Refusal::Nack);
    }
    OTHER_WORDS.iter().find(|(words, _)| text.contains(words)).map(|&(_, refusal)| refusal)
}

/// The bytes that `i2cget` or `i2ctransfer` printed. A word is its low byte and then its high one.
pub fn bytes(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in text.split_whitespace() {
        let digits = word.strip_prefix("0x").filter(|digits| matches!(digits.len(), 2 | 4))?;
        bytes.extend(&hex(digits)?.to_le_bytes()[..digits.len() / 2]);
    }
    Some(bytes)
}

/// The number and the name of the bus on a line of `i2cdetect -l`.
pub fn bus(line: &str) -> Option<(u32, &str)> {
    let mut cells = line.split('\t').map(str::trim);
    Some((cells.next()?.strip_prefix("i2c-")?.parse().ok()?, cells.nth(1)?))
}

/// Whether the answer to `i2cdetect -F` says yes to `function`, such as `SMBus Quick Command`.
pub fn has_function(listing: &str, function: &str) -> bool {
    let mut offered = listing.lines().filter_map(|line| line.trim().strip_suffix("yes"));
    offered.any(|name| name.trim().eq_ignore_ascii_case(function))
}

/// Whether a tool's usage names `-a`, which reaches the reserved addresses.
pub fn takes_all_addresses(usage: &str) -> bool {
    // The last is from the list of options that i2ctransfer has since 4.4.
    ["[-a]", "[-fay]", " -a allow"].iter().any(|words| usage.contains(words))
}
