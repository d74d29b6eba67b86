//! Reaches the chip through FTDI's own driver, which is the one that Windows installs.

use std::time::Duration;
use std::{io, panic, thread};

use libftd2xx::{BitMode, DeviceInfo, DeviceType, FtStatus, Ftdi, FtdiCommon};

use super::engine::{LATENCY_MS, Link, MODE_CHANGE};
use super::listing::{Listed, choose};
use super::model::{Model, Port};
use crate::{Backend, Trouble};

/// `None` if this driver has no such chip, which leaves it to the other.
pub(super) fn open(serial: Option<&str>, port: Port) -> Option<Result<Box<dyn Backend>, Trouble>> {
    // The crate panics if any FTDI chip that is plugged in is newer than it knows.
    let devices = panic::catch_unwind(libftd2xx::list_devices).ok()?.ok()?;
    let chips: Vec<_> = devices.into_iter().filter_map(|device| listed(device, port)).collect();
    chips.iter().any(|chip| chip.matches(serial)).then(|| {
        let Listed { model, handle, .. } = choose(chips, serial, port)?;
        let device = enter_mpsse(&handle).map_err(|status| {
            Trouble::Disconnected(format!(
                "FTDI's D2XX driver could not open the {model} ({status}). Close any program that \
                 is using it or its serial port."
            ))
        })?;
        super::connect(device, model, port)
    })
}

/// The driver lists each port of a chip apart, with the port's letter added to its names.
fn listed(device: DeviceInfo, port: Port) -> Option<Listed<DeviceInfo>> {
    let on_port = || device.serial_number.strip_suffix(&port.to_string());
    let (model, serial) = match device.device_type {
        DeviceType::FT232H => (Model::Ft232h, device.serial_number.as_str()),
        DeviceType::FT2232H => (Model::Ft2232h, on_port()?),
        DeviceType::FT4232H => (Model::Ft4232h, on_port()?),
        _ => return None,
    };
    Some(Listed { model, serial: serial.into(), handle: device })
}

fn enter_mpsse(info: &DeviceInfo) -> Result<Ftdi, FtStatus> {
    let mut device = match info.serial_number.as_str() {
        "" => Ftdi::with_description(&info.description)?,
        serial => Ftdi::with_serial_number(serial)?,
    };
    device.reset()?;
    device.set_chars(0, false, 0, false)?;
    device.set_latency_timer(Duration::from_millis(LATENCY_MS.into()))?;
    device.set_flow_control_rts_cts()?;
    device.set_bit_mode(0, BitMode::Reset)?;
    device.purge_all()?;
    device.set_bit_mode(0, BitMode::Mpsse)?;
    thread::sleep(MODE_CHANGE);
    device.purge_all()?;
    Ok(device)
}

impl Link for Ftdi {
    fn driver(&self) -> &'static str {
        "D2XX"
    }

    fn send(&mut self, bytes: &[u8], timeout: Duration) -> io::Result<()> {
        limit_waits(self, timeout)?;
        let sent = self.write(bytes).map_err(io::Error::other)?;
        if sent == bytes.len() { Ok(()) } else { Err(io::ErrorKind::TimedOut.into()) }
    }

    fn receive(&mut self, replies: &mut [u8], timeout: Duration) -> io::Result<usize> {
        limit_waits(self, timeout)?;
        self.read(replies).map_err(io::Error::other)
    }

    fn leave_mpsse(&mut self) {
        let _ = self.set_bit_mode(0, BitMode::Reset);
    }
}

fn limit_waits(device: &mut Ftdi, timeout: Duration) -> io::Result<()> {
    // The driver counts whole milliseconds, and takes none to mean for ever.
    let timeout = timeout.max(Duration::from_millis(1));
    device.set_timeouts(timeout, timeout).map_err(io::Error::other)
}
