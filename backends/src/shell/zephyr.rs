//! The `i2c` command of Zephyr's shell. Its numbers are hex.
//!
//! Ref: `drivers/i2c/i2c_shell.c` and `subsys/shell/shell.c` of Zephyr.

use super::{Refusal, hex, hex_row};

/// The shell cuts a longer write or read short, and goes on.
pub const LONGEST_MESSAGE: usize = 16;

/// The meaning of an error, if it is one that is known. None carries the driver's reason.
pub fn refusal(line: &str) -> Option<Refusal> {
    let line = line.trim();
    // Older shells say "read" of a write too.
    if line.starts_with("Failed to read from device")
        || line.starts_with("Failed to write to device")
    {
        Some(Refusal::Nack)
    } else if line.starts_with("I2C: Device driver") && line.ends_with("not found.") {
        Some(Refusal::NoBus)
    } else {
        line.ends_with(": command not found").then_some(Refusal::NoTool)
    }
}

/// The bytes of a row of `i2c read`, or the answer to `i2c read_byte`.
pub fn bytes(line: &str) -> Option<Vec<u8>> {
    match line.trim().strip_prefix("Output: ") {
        Some(value) => Some(vec![u8::try_from(hex(value)?).ok()?]),
        None => hex_row(line.split('|').next()?, 8),
    }
}

/// A device in the answer to `device list`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Device {
    /// Such as `i2c@40003000`.
    pub name: String,
    /// Its labels in the devicetree, such as `i2c0`, where the build keeps them.
    pub labels: Vec<String>,
}

/// The devices that are ready, in the answer to `device list`.
pub fn ready_devices(lines: &[String]) -> Vec<Device> {
    let mut devices: Vec<(Device, bool)> = Vec::new();
    for line in lines.iter().map(|line| line.trim()) {
        if let Some((name, state)) = line.strip_prefix("- ").and_then(|rest| rest.split_once(" ("))
        {
            let device = Device { name: name.into(), labels: Vec::new() };
            devices.push((device, !state.starts_with("DISABLED")));
        } else if let (Some(labels), Some((device, _))) =
            (line.strip_prefix("DT node labels:"), devices.last_mut())
        {
            device.labels = labels.split_whitespace().map(String::from).collect();
        }
    }
    devices.into_iter().filter_map(|(device, is_ready)| is_ready.then_some(device)).collect()
}
