//! Reaches the chip through `ftdi-nusb`, which needs no system library.

use std::time::Duration;
use std::{env, io, thread};

use ftdi_nusb::blocking::FtdiDevice;
use ftdi_nusb::{BitMode, Error, FTDI_VID, Interface};
use nusb::{DeviceInfo, ErrorKind, MaybeFuture};

use super::engine::{LATENCY_MS, Link, MODE_CHANGE};
use super::listing::{Listed, choose};
use super::model::{Model, Port};
use crate::{Backend, Found, Trouble};

const UDEV_RULE: &str = r#"SUBSYSTEM=="usb", ATTR{idVendor}=="0403", ATTR{idProduct}=="6014|6010|6011", MODE="0660", TAG+="uaccess""#;

/// It shares the FT2232H's product id, and differs in its release number.
const FT2232D: (u16, u16) = (0x6010, 0x0500);

/// The latency timer at power-up.
const USUAL_LATENCY_MS: u8 = 16;
/// The chip does not tell its mode, but it does tell its latency timer. This unlikely value marks
/// one that was left in MPSSE mode to hold its pins.
const HOLDING_LATENCY_MS: u8 = 23;

pub(super) fn find() -> Vec<Found> {
    let devices = ftdi_devices().unwrap_or_default();
    devices.into_iter().filter_map(listed).map(|chip| chip.found()).collect()
}

pub(super) fn open(serial: Option<&str>, port: Port) -> Result<Box<dyn Backend>, Trouble> {
    let devices = ftdi_devices().map_err(|error| {
        Trouble::Disconnected(format!(
            "The USB devices could not be listed ({error}). In a container or a virtual machine, \
             pass the adapter through to it."
        ))
    })?;
    if !devices.is_empty() && devices.iter().all(|device| identity(device) == FT2232D) {
        return Err(Trouble::Disconnected(
            "This adapter is an FT2232C or FT2232D, which lacks the three-phase clock that I²C \
             needs. Use an FT232H, FT2232H or FT4232H."
                .into(),
        ));
    }
    let chips = devices.into_iter().filter_map(listed).collect();
    let Listed { model, handle, .. } = choose(chips, serial, port)?;
    let product_id = handle.product_id();
    let link = enter_mpsse(handle, port).map_err(|error| {
        let kind = if let Error::Usb(error) = &error { error.kind() } else { ErrorKind::Other };
        let remedy = remedy(kind, env::consts::OS, &zadig_id(product_id, model, port));
        Trouble::Disconnected(format!("The {model} could not be opened ({error}). {remedy}"))
    })?;
    super::connect(link, model, port)
}

fn ftdi_devices() -> Result<Vec<DeviceInfo>, nusb::Error> {
    Ok(nusb::list_devices().wait()?.filter(|device| device.vendor_id() == FTDI_VID).collect())
}

fn identity(device: &DeviceInfo) -> (u16, u16) {
    (device.product_id(), device.device_version())
}

fn listed(device: DeviceInfo) -> Option<Listed<DeviceInfo>> {
    let model = match identity(&device) {
        (0x6014, _) => Model::Ft232h,
        (0x6010, 0x0700) => Model::Ft2232h,
        (0x6011, _) => Model::Ft4232h,
        _ => return None,
    };
    Some(Listed {
        model,
        serial: device.serial_number().unwrap_or_default().into(),
        handle: device,
    })
}

fn enter_mpsse(info: DeviceInfo, port: Port) -> Result<Usb, Error> {
    let interface = match port {
        Port::A => Interface::A,
        Port::B => Interface::B,
    };
    let mut device = FtdiDevice::from_device_info(info, interface)?;
    let was_holding_pins = device.latency_timer().is_ok_and(|ms| ms == HOLDING_LATENCY_MS);
    device.set_latency_timer(LATENCY_MS)?;
    if !was_holding_pins {
        device.set_bitmode(0, BitMode::Reset)?;
        device.flush_all()?;
        device.set_bitmode(0, BitMode::Mpsse)?;
        thread::sleep(MODE_CHANGE);
    }
    device.flush_all()?;
    Ok(Usb { device, was_holding_pins })
}

/// The USB ID that Zadig shows. A chip with several ports has an entry for each.
fn zadig_id(product_id: u16, model: Model, port: Port) -> String {
    let interface = match (model, port) {
        (Model::Ft232h, _) => "",
        (_, Port::A) => " 00",
        (_, Port::B) => " 01",
    };
    format!("{FTDI_VID:04X} {product_id:04X}{interface}")
}

fn remedy(kind: ErrorKind, system: &str, zadig_id: &str) -> String {
    match (kind, system) {
        (ErrorKind::PermissionDenied, "linux") => format!(
            "You have no permission to use it. Put the line below in \
             /etc/udev/rules.d/70-ledbench.rules, run `sudo udevadm control --reload-rules`, and \
             plug the adapter in again.\n{UDEV_RULE}"
        ),
        // nusb lists a device whatever its driver is, and refuses like this unless that is WinUSB.
        (ErrorKind::Unsupported, "windows") => format!(
            "It needs the WinUSB driver in place of FTDI's.\n\
             1. Run Zadig, from https://zadig.akeo.ie, and choose Options > List All Devices.\n\
             2. Pick the device whose USB ID is {zadig_id}.\n\
             3. Choose WinUSB to the right of the arrow, and press Replace Driver.\n\
             4. Plug the adapter in again, and connect.\n\
             It then has no COM port, and FTDI's programs do not see it. To go back, uninstall it \
             in Device Manager, with its driver, and plug it in again."
        ),
        // On Windows, nusb has no kind of its own for a device that is in use.
        (ErrorKind::PermissionDenied | ErrorKind::Busy, _) | (ErrorKind::Other, "windows") => {
            "Close any program that is using it or its serial port.".into()
        }
        _ => "Unplug it, plug it in again, and connect once more.".into(),
    }
}

struct Usb {
    device: FtdiDevice,
    was_holding_pins: bool,
}

impl Link for Usb {
    fn driver(&self) -> &'static str {
        "nusb"
    }

    fn send(&mut self, bytes: &[u8], timeout: Duration) -> io::Result<()> {
        // The timeout applies to each chunk, so there is only one.
        self.device.set_write_chunksize(bytes.len());
        self.device.set_write_timeout(timeout);
        self.device.write_all(bytes).map_err(io_error)
    }

    fn receive(&mut self, replies: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.device.set_read_timeout(timeout);
        self.device.read_data(replies).map_err(io_error)
    }

    fn was_holding_pins(&self) -> bool {
        self.was_holding_pins
    }

    fn hold_pins(&mut self) {
        let _ = self.device.set_latency_timer(HOLDING_LATENCY_MS);
    }

    fn leave_mpsse(&mut self) {
        // This fails only if the chip is gone.
        if self.device.set_bitmode(0, BitMode::Reset).is_ok() {
            let _ = self.device.set_latency_timer(USUAL_LATENCY_MS);
        }
    }
}

fn io_error(error: Error) -> io::Error {
    match error {
        Error::Timeout(_) => io::ErrorKind::TimedOut.into(),
        error => io::Error::other(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_permission_prints_the_rule_that_ships() {
        let file = include_str!("../../../assets/70-ledbench.rules");
        let rule = file.lines().find(|line| !line.starts_with('#'));
        assert_eq!(remedy(ErrorKind::PermissionDenied, "linux", "").lines().last(), rule);
    }

    #[test]
    fn other_systems_get_their_own_remedy() {
        assert!(remedy(ErrorKind::PermissionDenied, "macos", "").contains("serial port"));
        assert!(remedy(ErrorKind::Other, "windows", "").contains("Close any program"));
    }

    #[test]
    fn the_wrong_driver_on_windows_gets_the_steps_for_that_chip_and_port() {
        let steps = |product_id, model, port| {
            remedy(ErrorKind::Unsupported, "windows", &zadig_id(product_id, model, port))
        };
        assert!(steps(0x6014, Model::Ft232h, Port::A).contains("USB ID is 0403 6014.\n3. Choose"));
        assert!(steps(0x6010, Model::Ft2232h, Port::B).contains("USB ID is 0403 6010 01."));
    }
}
