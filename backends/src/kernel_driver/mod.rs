//! What the driver of a Linux bus does, beyond what `I2C_FUNCS` says. `linux:`, `ssh:` and
//! `console:` all know it by the adapter's name.
//!
//! Ref: `i2c-bcm2835.c`, `i2c-tiny-usb.c`, `hid-mcp2221.c` and `hid-cp2112.c` of Linux, and
//! `i2c-designware-master.c` of raspberrypi/linux.

mod smbus;
mod splitter;

pub use smbus::SmbusCall;
pub(crate) use splitter::{Limit, Splitter};

/// More levels of multiplexers than any board has.
const DEEPEST_MUX: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(crate) struct KernelDriver {
    /// Whether its offer of SMBus Quick can be believed. The Raspberry Pi 5's driver offers it, and
    /// sends the byte 0x00.
    pub(crate) keeps_empty_writes_empty: bool,
    pub(crate) longest_message: usize,
    /// What it is known not to join. Trying would leave a DesignWare bus without a STOP.
    pub(crate) limit: Option<Limit>,
    /// Whether it gives `ETIMEDOUT` for an address that does not answer.
    pub(crate) times_out_at_nack: bool,
}

const UNKNOWN: KernelDriver = KernelDriver {
    keeps_empty_writes_empty: false,
    longest_message: usize::MAX,
    limit: None,
    times_out_at_nack: false,
};
const PLAIN: KernelDriver = KernelDriver { keeps_empty_writes_empty: true, ..UNKNOWN };
const USB_HID: KernelDriver = KernelDriver { limit: Some(Limit::OneWrite), ..UNKNOWN };

/// By how the adapter's name begins.
const KNOWN: [(&str, KernelDriver); 6] = [
    ("bcm2835 ", PLAIN),
    ("i2c-tiny-usb ", PLAIN),
    // A PC's controllers, which have Quick as a command of their own.
    ("SMBus ", PLAIN),
    ("Synopsys DesignWare ", KernelDriver { limit: Some(Limit::OneAddress), ..UNKNOWN }),
    // These two lengths are what one USB report holds.
    ("MCP2221 ", KernelDriver { longest_message: 60, ..USB_HID }),
    ("CP2112 ", KernelDriver { longest_message: 61, times_out_at_nack: true, ..USB_HID }),
];

impl KernelDriver {
    pub(crate) fn named(name: &str) -> Self {
        KNOWN.iter().find(|(start, _)| name.starts_with(start)).map_or(UNKNOWN, |known| known.1)
    }
}

/// The name of the controller that carries `bus`. A channel of a kernel multiplexer is a bus of its
/// own, called `i2c-1-mux (chan_id 0)` after its parent.
pub(crate) fn controller_name(bus: u32, name_of: impl Fn(u32) -> Option<String>) -> String {
    let parent =
        |name: &String| name_of(name.strip_prefix("i2c-")?.split_once("-mux ")?.0.parse().ok()?);
    std::iter::successors(name_of(bus), parent).take(DEEPEST_MUX).last().unwrap_or_default()
}
