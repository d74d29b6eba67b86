//! What the C, Rust and Python files have in common.

use std::collections::BTreeMap;

use ledbench_chips::Address;

use super::write::Write;
use crate::master::Device;
use crate::text::source_code::{Identifiers, Language};

pub(super) const SUMMARY: &str = "Takes the LED drivers from power-up to a saved state.";
pub(super) const NOTHING_TO_DO: &str = "Nothing differs from power-up.";
pub(super) const WHY_WAIT: &str = "Give the oscillator time to start.";

/// Joins the paragraphs that are not empty, with a blank line between them.
pub(super) fn paragraphs(each: impl IntoIterator<Item = String>) -> String {
    let each: Vec<_> = each.into_iter().filter(|paragraph| !paragraph.is_empty()).collect();
    each.join("\n\n")
}

/// The inside of an array in a function: a byte on each line, with its remark.
pub(super) fn array_items(write: &Write<'_>, language: Language) -> String {
    let gap = if language == Language::Python { "  " } else { " " };
    let items = write.bytes.iter().map(|byte| {
        format!("        0x{:02X},{gap}{}", byte.value, language.comment(&byte.remark))
    });
    items.collect::<Vec<_>>().join("\n")
}

/// The inside of a function that makes one write after another. `send` words a write from the items
/// of its array, and `wait` a wait of so many microseconds.
pub(super) fn statements(
    writes: &[Write<'_>],
    language: Language,
    send: impl Fn(&Write<'_>, String) -> String,
    wait: impl Fn(u128) -> String,
) -> String {
    let mut steps = Vec::new();
    let mut add =
        |remark, code| steps.push(format!("    {}\n    {code}", language.comment(remark)));
    for write in writes {
        add(&write.title, send(write, array_items(write, language)));
        write.wait.inspect(|time| add(WHY_WAIT, wait(time.as_micros())));
    }
    paragraphs(steps)
}

/// A named constant for the address of each device that is written to.
pub(super) struct AddressConstants(BTreeMap<Device, (String, Address)>);

impl AddressConstants {
    pub(super) fn new(writes: &[Write<'_>]) -> Self {
        let (mut identifiers, mut constants) = (Identifiers::default(), BTreeMap::new());
        for write in writes.iter().filter(|write| !write.is_aliased) {
            let define = || (identifiers.constant(write.name, "address"), write.to.address);
            constants.entry(write.to.device).or_insert_with(define);
        }
        Self(constants)
    }

    /// One line for each, as `define` words it.
    pub(super) fn definitions(&self, define: impl Fn(&str, Address) -> String) -> String {
        let lines: Vec<_> = self.0.values().map(|(name, address)| define(name, *address)).collect();
        lines.join("\n")
    }

    /// The expression for the address that `write` goes to.
    pub(super) fn of(&self, write: &Write<'_>) -> String {
        let constant = self.0.get(&write.to.device).filter(|_| !write.is_aliased);
        constant.map_or_else(|| write.to.address.to_string(), |(name, _)| name.clone())
    }
}
