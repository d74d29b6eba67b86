//! A line that an I²C command printed, whichever shell it ran in.

use ledbench_chips::Address;

use super::{Refusal, i2c_tools, uboot, zephyr};

/// How the lines begin that say nothing of any device.
#[rustfmt::skip]
const CHATTER: [&str; 20] = [
    "warning!", "warning: can't use", "dangerous!", "i will ", "continue?", "no size specified",
    "msg ", "data address", "address 0x", "using ", "old value", "example (", "probe range",
    "setting bus to", "current bus", "setting bus speed", "bus speed", "excluded chip",
    "too many bytes", "may render your",
];
/// How the lines begin in which a tool or a shell says that a command failed.
#[rustfmt::skip]
const ERRORS: [&str; 11] = [
    "error:", "warning: only", "aborting on", "sudo:", "sh:", "-sh:", "bash:", "-bash:", "-ash:",
    "zsh:", "/bin/sh:",
];
const TOOL_TAGS: [&str; 5] = ["i2cset:", "i2cget:", "i2ctransfer:", "i2cdump:", "i2cdetect:"];

/// What a line says.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    /// These bytes were read.
    Bytes(Vec<u8>),
    /// `i2cset -r` read these bytes after its write.
    ReadBack(Vec<u8>),
    /// U-Boot's scan found these.
    Addresses(Vec<Address>),
    /// The command failed.
    Failure(Refusal),
    /// Nothing of any device.
    Chatter,
}

impl Reply {
    /// What `line` says, if it is a line that the commands print.
    pub fn of(line: &str) -> Option<Self> {
        let (line, lower) = (line.trim(), line.trim().to_lowercase());
        // BusyBox puts the tool's name before each message.
        let tagged = TOOL_TAGS.iter().find_map(|tag| lower.strip_prefix(tag)).map(str::trim_start);
        let message = tagged.unwrap_or(&lower);
        if let Some(bytes) = bytes(line, &lower).filter(|bytes| !bytes.is_empty()) {
            Some(Self::Bytes(bytes))
        } else if let Some(bytes) = read_back(message) {
            Some(Self::ReadBack(bytes))
        } else if let Some(addresses) = uboot::probed(line) {
            Some(Self::Addresses(addresses))
        } else if is_chatter(message) || uboot::bus(line).or(i2c_tools::bus(line)).is_some() {
            Some(Self::Chatter)
        } else if let Some(refusal) = uboot::refusal(line).or_else(|| zephyr::refusal(line)) {
            Some(Self::Failure(refusal))
        } else if tagged.is_some() || ERRORS.iter().any(|start| message.starts_with(start)) {
            let has_failed = ["write failed", "read failed"].iter().any(|own| lower.contains(own));
            let vague = if has_failed { Refusal::Nack } else { Refusal::Invalid };
            Some(Self::Failure(i2c_tools::refusal(line).unwrap_or(vague)))
        } else {
            uboot::known_chip(line).map(|_| Self::Chatter)
        }
    }
}

fn bytes(line: &str, lower: &str) -> Option<Vec<u8>> {
    // `i2ctransfer -v` prints `msg 1: addr 0x62, read, len 1, buf 0x11`.
    let verbose = lower.strip_prefix("msg ").filter(|rest| rest.contains(", read,"));
    let listed = verbose.and_then(|rest| rest.split_once(", buf ")).map_or(lower, |own| own.1);
    i2c_tools::bytes(listed).or_else(|| zephyr::bytes(line)).or_else(|| uboot_row(line))
}

/// A web page leaves one space before the characters that end the row, and `AB` looks like a byte.
fn uboot_row(line: &str) -> Option<Vec<u8>> {
    let (cells, characters) = line.rsplit_once(' ')?;
    match uboot::bytes(cells) {
        Some(bytes) if bytes == characters.as_bytes() => Some(bytes),
        squeezed => uboot::bytes(line).or(squeezed),
    }
}

fn read_back(message: &str) -> Option<Vec<u8>> {
    let matched = message.strip_prefix("value ").and_then(|rest| rest.split_once(" written"));
    let differing = || message.strip_prefix("warning")?.split_once("read back ");
    i2c_tools::bytes(matched.map(|own| own.0).or_else(|| Some(differing()?.1))?)
}

fn is_chatter(message: &str) -> bool {
    // The second half of the question that i2cset asks without `-y`.
    let is_wrapped =
        message.starts_with("0x") && message.contains(", ") && message.contains("mode");
    let count = message.split_once(" devices found on ").map(|own| own.0.parse::<u8>());
    is_wrapped
        || matches!(count, Some(Ok(_)))
        || CHATTER.iter().any(|start| message.starts_with(start))
}
