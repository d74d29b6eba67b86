//! A bus of the computer itself, through Linux's `/dev/i2c-N`.

#[cfg(target_os = "linux")]
mod bus;
#[cfg(target_os = "linux")]
mod node;

#[cfg(target_os = "linux")]
pub use bus::{Device, connect};

use crate::{Adapter, Setting, Target};

const FORCE: Setting =
    Setting::switch("force", "Also reaches addresses that a kernel driver holds; off by default.");

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "linux",
    name: "Linux I²C bus",
    target: Target::Required("/dev/i2c-N"),
    settings: &[FORCE],
    wiring: "Connect SCL, SDA and ground to the computer's own pins. On a Raspberry Pi, \
             /dev/i2c-1 has SDA on header pin 3 and SCL on pin 5, and takes 3.3 V only.",
    open: node::open,
    find: node::find,
};

#[cfg(not(target_os = "linux"))]
mod node {
    use crate::{Backend, Found, Spec, Trouble};

    pub(super) fn open(_: &Spec) -> Result<Box<dyn Backend>, Trouble> {
        Err(Trouble::Disconnected(
            "Only Linux has /dev/i2c-N. On this system, use a USB adapter.".into(),
        ))
    }

    pub(super) fn find() -> Vec<Found> {
        Vec::new()
    }
}
