//! A set-up as C99.

use super::listing::{AddressConstants, NOTHING_TO_DO, SUMMARY, array_items, paragraphs};
use super::sequence;
use super::target::Goal;
use super::write::Write;
use crate::text::source_code::{Identifiers, Language::C};

const DECLARATIONS: &str = "\
#include <stddef.h>
#include <stdint.h>

/*
 * Supply this. It sends `count` bytes to the 7-bit `address` in one transfer,
 * ends it with a STOP, then waits at least `wait_us` microseconds, which gives
 * a waking oscillator time to start. It returns 0, or an error of your own.
 */
int leds_write(uint8_t address, const uint8_t *bytes, size_t count, unsigned wait_us);

/* Call this once after power-up. It returns 0, or the first error of leds_write. */
int leds_set_up(void);";

pub(super) fn source(goal: &Goal<'_>) -> String {
    let writes = sequence::writes(goal);
    let addresses = AddressConstants::new(&writes);
    paragraphs([
        C.block_comment(&goal.heading(SUMMARY, &[])),
        DECLARATIONS.to_owned(),
        addresses.definitions(|name, address| format!("#define {name} {address}")),
        format!("int leds_set_up(void)\n{{\n{}\n}}\n", body(&writes, &addresses)),
    ])
}

fn body(writes: &[Write<'_>], addresses: &AddressConstants) -> String {
    if writes.is_empty() {
        return format!("    {}\n    return 0;", C.comment(NOTHING_TO_DO));
    }
    let mut identifiers = Identifiers::default();
    let (mut arrays, mut calls) = (Vec::new(), Vec::new());
    for write in writes {
        let name = identifiers.variable(write.name, write.subject);
        let (title, items) = (C.comment(&write.title), array_items(write, C));
        arrays
            .push(format!("    {title}\n    static const uint8_t {name}[] = {{\n{items}\n    }};"));
        let (address, wait_us) = (addresses.of(write), write.wait.unwrap_or_default().as_micros());
        calls.push(format!("error = leds_write({address}, {name}, sizeof {name}, {wait_us});"));
    }
    let calls = calls.join("\n    if (!error)\n        ");
    format!("{}\n\n    int {calls}\n    return error;", paragraphs(arrays))
}
