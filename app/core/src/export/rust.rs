//! A set-up as Rust, for `embedded-hal` 1.0.

use super::listing::{AddressConstants, NOTHING_TO_DO, SUMMARY, paragraphs, statements};
use super::sequence;
use super::target::Goal;
use super::write::Write;
use crate::text::source_code::Language::Rust;

pub(super) fn source(goal: &Goal<'_>) -> String {
    let writes = sequence::writes(goal);
    let addresses = AddressConstants::new(&writes);
    paragraphs([
        Rust.block_comment(&goal.heading(SUMMARY, &[])),
        "use embedded_hal::delay::DelayNs;\nuse embedded_hal::i2c::I2c;".to_owned(),
        addresses.definitions(|name, address| format!("const {name}: u8 = {address};")),
        format!("{} {{\n{}\n}}\n", signature(&writes), body(&writes, &addresses)),
    ])
}

/// The types are the same for every state, so that a new export fits the old call.
fn signature(writes: &[Write<'_>]) -> String {
    let i2c = if writes.is_empty() { "_i2c" } else { "i2c" };
    let delay = if writes.iter().any(|write| write.wait.is_some()) { "delay" } else { "_delay" };
    format!(
        "/// Call this once after power-up. It stops at the first error of the bus.\n\
         pub fn set_up<I: I2c>({i2c}: &mut I, {delay}: &mut impl DelayNs) -> Result<(), I::Error>"
    )
}

fn body(writes: &[Write<'_>], addresses: &AddressConstants) -> String {
    if writes.is_empty() {
        return format!("    {}\n    Ok(())", Rust.comment(NOTHING_TO_DO));
    }
    let send = |write: &Write<'_>, items| {
        format!("let bytes = [\n{items}\n    ];\n    i2c.write({}, &bytes)?;", addresses.of(write))
    };
    statements(writes, Rust, send, |micros| format!("delay.delay_us({micros});")) + "\n\n    Ok(())"
}
