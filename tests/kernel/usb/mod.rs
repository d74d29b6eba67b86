//! Virtual USB devices, plugged into the kernel's USB/IP host controller through a socket pair.

pub mod cp2112;
mod descriptors;
pub mod ft232h;
pub mod mcp2221;
pub mod tiny_usb;
mod usbip;

use std::fs;
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use descriptors::{Identity, Interface};

use crate::machine::wait_for;

const ATTACH: &str = "/sys/devices/platform/vhci_hcd.0/attach";
/// Every device goes in the first port, so only one is plugged in at a time.
const PORT: u8 = 0;
const DEVICE_FOLDER: &str = "/sys/bus/usb/devices/1-1";
const DEVICE_ID: u32 = 1;
const HIGH_SPEED: u8 = 3;

/// The set-up packet of a control transfer.
#[derive(Debug, Clone, Copy)]
struct Setup {
    request_type: u8,
    request: u8,
    value: u16,
    index: u16,
    length: u16,
}

/// Why a device did not finish a transfer.
enum Failure {
    Stall,
    Unplugged,
    /// It has nothing to send, and the host keeps asking.
    NotYet,
}

/// What a device does, beyond USB's standard requests.
trait Device: Send + 'static {
    const IDENTITY: Identity;

    /// Takes the host's `data`, or returns the data that the host asks for.
    fn vendor_request(&mut self, setup: Setup, data: &[u8]) -> Result<Vec<u8>, Failure>;

    fn data_out(&mut self, _data: &[u8]) -> Result<(), Failure> {
        Err(Failure::Stall)
    }

    fn data_in(&mut self, _most_bytes: usize) -> Result<Vec<u8>, Failure> {
        Err(Failure::Stall)
    }
}

/// A device that is plugged in until this is dropped.
pub struct Plug {
    socket: UnixStream,
    server: Option<JoinHandle<()>>,
}

impl Plug {
    fn new(device: impl Device) -> Self {
        wait_for("the last USB device to go", || !Path::new(DEVICE_FOLDER).exists());
        let (socket, kernel_end) = UnixStream::pair().unwrap();
        let device_end = socket.try_clone().unwrap();
        let server = thread::spawn(move || usbip::serve(device, device_end));
        let request = format!("{PORT} {} {DEVICE_ID} {HIGH_SPEED}", kernel_end.as_raw_fd());
        wait_for("a free USB port", || fs::write(ATTACH, &request).is_ok());
        Self { socket, server: Some(server) }
    }

    /// The node under `/dev` that a kernel driver has made for the device, such as `ttyUSB0`.
    fn node(&self, prefix: &str) -> Option<PathBuf> {
        let entries = fs::read_dir(format!("{DEVICE_FOLDER}/1-1:1.0")).ok()?;
        let mut names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let node = Path::new("/dev").join(names.find(|name| name.starts_with(prefix))?);
        node.exists().then_some(node)
    }

    /// The `--backend` of the bus that a HID driver makes for the device.
    pub fn hid_bus(&self) -> String {
        let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
        let node = |prefix: &str| {
            let hid_devices = entries(format!("{DEVICE_FOLDER}/1-1:1.0").into());
            let mut names =
                hid_devices.flat_map(|hid| entries(hid.path())).map(|one| one.file_name());
            let name = names.find(|name| name.to_string_lossy().starts_with(prefix))?;
            Some(Path::new("/dev").join(name)).filter(|node| node.exists())
        };
        // The pins come last, and until then the driver may drop the device's replies.
        wait_for("the HID driver to be ready", || node("gpiochip").is_some());
        format!("linux:{}", node("i2c-").unwrap().display())
    }

    pub fn pull_out(&self) {
        self.socket.shutdown(Shutdown::Both).unwrap();
    }
}

impl Drop for Plug {
    fn drop(&mut self) {
        self.pull_out();
        let has_failed = self.server.take().is_some_and(|server| server.join().is_err());
        assert!(!has_failed || thread::panicking(), "the virtual USB device objected: see above");
    }
}
