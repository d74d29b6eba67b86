//! Guessing from a port's USB id what is on it. Only a handshake can tell for sure.

use serialport::{SerialPortType, UsbPortInfo};

use crate::Found;

/// The adapters that a USB device may be.
fn candidates(usb: &UsbPortInfo) -> &'static [&'static str] {
    match (usb.vid, usb.pid) {
        (0x0403, 0x6015) => &["i2cdriver"],
        (0x0403, 0x6001) => &["buspirate", "firmata", "console"],
        // These are listed as the MPSSE adapters that they are.
        (0x0403, 0x6010 | 0x6011 | 0x6014) => &[],
        (0x04D8, 0xFB00) => &["buspirate"],
        // Raspberry Pi, MicroPython and Espressif.
        (0x2E8A | 0xF055 | 0x303A, _) => &["micropython"],
        // Arduino.
        (0x2341 | 0x2A03, _) => &["firmata"],
        _ => &["micropython", "firmata", "console"],
    }
}

/// The USB serial ports that may have the adapter `id` on them.
pub(crate) fn ports_for(id: &str) -> Vec<Found> {
    // Without this folder, serialport panics.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Vec::new();
    }
    let ports = serialport::available_ports().unwrap_or_default().into_iter();
    let found = ports.filter_map(|port| {
        let SerialPortType::UsbPort(usb) = port.port_type else { return None };
        // macOS lists each port twice.
        let is_listed = candidates(&usb).contains(&id) && !port.port_name.starts_with("/dev/tty.");
        let product = usb.product.as_deref().unwrap_or("USB serial port");
        let description = format!("{product} ({:04x}:{:04x}), by its USB id", usb.vid, usb.pid);
        is_listed.then(|| Found::new(format!("{id}:{}", port.port_name), description))
    });
    found.collect()
}

/// Whether there is a port at `path`. Windows gives one kind of error for a busy port and a missing
/// one, and a busy port is no file there, so only its list of ports tells them apart.
pub(super) fn is_plugged_in(path: &str) -> bool {
    if cfg!(windows) {
        let ports = serialport::available_ports().unwrap_or_default();
        ports.iter().any(|port| is_same_com_port(path, &port.port_name))
    } else {
        std::path::Path::new(path).exists()
    }
}

fn is_same_com_port(path: &str, listed: &str) -> bool {
    path.trim_start_matches(r"\\.\").eq_ignore_ascii_case(listed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_com_port_is_known_by_each_of_its_spellings() {
        assert!(
            ["COM12", "com12", r"\\.\COM12"].iter().all(|path| is_same_com_port(path, "COM12"))
        );
        assert!(!is_same_com_port("COM1", "COM12"));
    }
}
