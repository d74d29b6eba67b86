//! Guessing from a port's USB id what is on it. Only a handshake can tell for sure.

use serialport::{SerialPortInfo, SerialPortType, UsbPortInfo};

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

fn usb_ports() -> Vec<(String, UsbPortInfo)> {
    // Without this folder, serialport panics.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Vec::new();
    }
    let ports = serialport::available_ports().unwrap_or_default().into_iter();
    let usb_port = |port: SerialPortInfo| match port.port_type {
        SerialPortType::UsbPort(usb) => Some((port.port_name, usb)),
        _ => None,
    };
    ports.filter_map(usb_port).collect()
}

/// The vendor and product ids of the port at `path`, if it is a USB port.
pub(super) fn usb_id(path: &str) -> Option<(u16, u16)> {
    // Windows would open the port to find its real path.
    let real = cfg!(unix).then(|| std::fs::canonicalize(path).ok()).flatten();
    let path = real.as_deref().and_then(|real| real.to_str()).unwrap_or(path);
    let port = usb_ports().into_iter().find(|(listed, _)| is_same_com_port(path, listed));
    port.map(|(_, usb)| (usb.vid, usb.pid))
}

/// The USB serial ports that may have the adapter `id` on them.
pub(crate) fn ports_for(id: &str) -> Vec<Found> {
    let found = usb_ports().into_iter().filter_map(|(path, usb)| {
        // macOS lists each port twice.
        let is_listed = candidates(&usb).contains(&id) && !path.starts_with("/dev/tty.");
        let product = usb.product.as_deref().unwrap_or("USB serial port");
        let description = format!("{product} ({:04x}:{:04x}), by its USB id", usb.vid, usb.pid);
        is_listed.then(|| Found::new(format!("{id}:{path}"), description))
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
