//! A set-up as one Python file for smbus2 and MicroPython.

use super::listing::{AddressConstants, NOTHING_TO_DO, SUMMARY, paragraphs, statements};
use super::sequence;
use super::target::Goal;
use super::write::Write;
use crate::text::source_code::Language::Python;

const SIGNATURE: &str = r#"def set_up(bus):
    """Call this once after power-up, with an smbus2.SMBus or a machine.I2C.""""#;

const WRITE: &str = r#"def _write(bus, address, data):
    if hasattr(bus, "writeto"):
        bus.writeto(address, bytes(data))
    else:
        bus.write_i2c_block_data(address, data[0], data[1:])"#;

const SELECT: &str = r#"def _select(bus, address, data):
    if hasattr(bus, "writeto"):
        bus.writeto(address, bytes(data))
    else:
        bus.write_byte(address, data[0])"#;

const WAIT: &str = r#"def _wait_us(microseconds):
    # MicroPython's sleep() rounds down to whole milliseconds.
    if hasattr(time, "sleep_us"):
        time.sleep_us(microseconds)
    else:
        time.sleep(microseconds / 1e6)"#;

pub(super) fn source(goal: &Goal<'_>) -> String {
    let writes = sequence::writes(goal);
    let addresses = AddressConstants::new(&writes);
    let waits = writes.iter().any(|write| write.wait.is_some());
    let top = paragraphs([
        Python.block_comment(&goal.heading(SUMMARY, &[])),
        if waits { "import time".to_owned() } else { String::new() },
        addresses.definitions(|name, address| format!("{name} = {address}")),
    ]);
    let set_up = format!("{SIGNATURE}\n{}", body(&writes, &addresses));

    let mut sections = vec![top.as_str(), set_up.as_str()];
    sections.extend((!writes.is_empty()).then_some(WRITE));
    sections.extend(writes.iter().any(Write::is_selection).then_some(SELECT));
    sections.extend(waits.then_some(WAIT));
    sections.join("\n\n\n") + "\n"
}

fn body(writes: &[Write<'_>], addresses: &AddressConstants) -> String {
    if writes.is_empty() {
        return format!("    {}", Python.comment(NOTHING_TO_DO));
    }
    let send = |write: &Write<'_>, items| {
        let function = if write.is_selection() { "_select" } else { "_write" };
        format!("data = [\n{items}\n    ]\n    {function}(bus, {}, data)", addresses.of(write))
    };
    statements(writes, Python, send, |micros| format!("_wait_us({micros})"))
}
