//! Lists, as sentences have them.

use std::borrow::Borrow;

use ledbench_chips::Channel;

/// `LED3`, or `LED0 to 3, 7`.
pub fn listed(channels: &[Channel]) -> String {
    let runs = channels.chunk_by(|a, b| a.get() + 1 == b.get()).map(|run| match run {
        [first, _, .., last] => format!("{} to {}", first.get(), last.get()),
        _ => run.iter().map(|channel| channel.get().to_string()).collect::<Vec<_>>().join(", "),
    });
    format!("LED{}", runs.collect::<Vec<_>>().join(", "))
}

/// `0x08 0xAA`, as a data sheet has them.
pub(crate) fn bytes_in_prose(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("0x{byte:02X}")).collect::<Vec<_>>().join(" ")
}

/// `0x08 0xaa`, as i2c-tools prints them.
pub fn bytes_as_read(bytes: &[u8]) -> String {
    bytes_in_prose(bytes).to_lowercase()
}

/// `a`, `a and b`, or `a, b and c`.
pub(crate) fn joined(items: &[impl Borrow<str>]) -> String {
    series(items, "and")
}

/// `a`, `a or b`, or `a, b or c`.
pub(crate) fn either(items: &[impl Borrow<str>]) -> String {
    series(items, "or")
}

fn series(items: &[impl Borrow<str>], word: &str) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => {
            format!("{} {word} {}", rest.join(", "), last.borrow())
        }
        _ => items.concat(),
    }
}
