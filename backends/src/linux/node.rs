//! Finds and opens the kernel's device nodes.

use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::{fs, io};

use i2cdev::core::{I2CDevice, I2CMessage, I2CTransfer};
use i2cdev::linux::{LinuxI2CBus, LinuxI2CDevice, LinuxI2CMessage};
use ledbench_chips::Address;

use super::Device;
use crate::kernel_driver::{SmbusCall, controller_name};
use crate::{Backend, Found, Message, Spec, Trouble};

/// The major number of every `/dev/i2c-N`.
const I2C_MAJOR: u32 = 89;
const SYSFS: &str = "/sys/class/i2c-dev";

pub(super) fn find() -> Vec<Found> {
    find_in(Path::new("/dev"), Path::new(SYSFS))
}

fn name_in(sysfs: &Path, bus: u32) -> Option<String> {
    fs::read_to_string(sysfs.join(format!("i2c-{bus}/name"))).ok().map(|name| name.trim().into())
}

fn find_in(nodes: &Path, sysfs: &Path) -> Vec<Found> {
    let bus_number =
        |entry: fs::DirEntry| entry.file_name().to_str()?.strip_prefix("i2c-")?.parse().ok();
    let entries = fs::read_dir(nodes).into_iter().flatten().flatten();
    let mut numbers: Vec<u32> = entries.filter_map(bus_number).collect();
    numbers.sort_unstable();
    let found = |number| {
        let description = name_in(sysfs, number).unwrap_or_else(|| "An I²C bus".into());
        Found::new(format!("linux:{}/i2c-{number}", nodes.display()), description)
    };
    numbers.into_iter().map(found).collect()
}

pub(super) fn open(spec: &Spec) -> Result<Box<dyn Backend>, Trouble> {
    let target = spec.target().unwrap_or_default();
    let path =
        target.parse::<u32>().map_or_else(|_| target.into(), |bus| format!("/dev/i2c-{bus}"));
    let unopened = |error| unopened(&path, &error);
    let node = Node::open(&path).map_err(unopened)?;
    let functions = i2c_linux_sys::i2c_get_functionality(node.bus.as_raw_fd()).map_err(unopened)?;
    super::connect(node, &path, functions.bits(), spec.is_on(super::FORCE))
}

fn unopened(path: &str, error: &io::Error) -> Trouble {
    Trouble::Disconnected(match error.kind() {
        io::ErrorKind::NotFound => format!(
            "There is no {path}. Load its module with `sudo modprobe i2c-dev`; on a Raspberry Pi, \
             turn I2C on in `sudo raspi-config`."
        ),
        io::ErrorKind::PermissionDenied => format!(
            "You have no permission to use {path}. Install i2c-tools, run `sudo usermod -aG i2c \
             $USER`, and log in again."
        ),
        _ => format!("{path} could not be opened: {error}. `i2cdetect -l` lists the buses."),
    })
}

/// One node, opened twice: `i2cdev` keeps transfers to several addresses apart from the rest.
struct Node {
    path: PathBuf,
    /// The N of `/dev/i2c-N`, whatever link led there.
    number: u32,
    bus: LinuxI2CBus,
    selected: LinuxI2CDevice,
}

impl Node {
    fn open(path: &str) -> io::Result<Self> {
        // Opening something else, such as a serial port, could block or reset a board.
        let metadata = fs::metadata(path)?;
        if !metadata.file_type().is_char_device() || libc::major(metadata.rdev()) != I2C_MAJOR {
            return Err(io::Error::other("it is not an I²C bus"));
        }
        // No driver can hold the general call address, so selecting it always works.
        let selected = LinuxI2CDevice::new(path, 0)?;
        let number = libc::minor(metadata.rdev());
        Ok(Self { path: path.into(), number, bus: LinuxI2CBus::new(path)?, selected })
    }
}

impl Device for Node {
    fn controller_name(&self) -> String {
        controller_name(self.number, |bus| name_in(Path::new(SYSFS), bus))
    }

    fn is_present(&self) -> bool {
        self.path.exists()
    }

    fn select(&mut self, address: Address) -> io::Result<()> {
        Ok(self.selected.set_slave_address(address.get().into())?)
    }

    fn force(&mut self, address: Address) -> io::Result<()> {
        let node = self.selected.as_raw_fd();
        let set = |flag| i2c_linux_sys::i2c_set_slave_address(node, address.get().into(), flag);
        // In i2c-linux-sys 0.2.1 the flag is inverted. Trying both also suits a corrected version.
        set(true).or_else(|_| set(false))
    }

    fn transfer(&mut self, messages: &[Message]) -> io::Result<Vec<u8>> {
        let buffer = |message: &Message| match message {
            Message::Write { .. } => Vec::new(),
            Message::Read { count, .. } => vec![0; *count],
        };
        let mut buffers: Vec<_> = messages.iter().map(buffer).collect();
        let requests = messages.iter().zip(&mut buffers).map(|(message, buffer)| {
            let request = match message {
                Message::Write { data, .. } => LinuxI2CMessage::write(data),
                Message::Read { .. } => LinuxI2CMessage::read(buffer),
            };
            request.with_address(message.address().get().into())
        });
        let finished = self.bus.transfer(&mut requests.collect::<Vec<_>>())?;
        // Some drivers report a NACK only by finishing fewer messages.
        if usize::try_from(finished) != Ok(messages.len()) {
            return Err(io::Error::from_raw_os_error(libc::EIO));
        }
        Ok(buffers.concat())
    }

    fn call(&mut self, call: SmbusCall<'_>) -> io::Result<Vec<u8>> {
        let device = &mut self.selected;
        let nothing = |()| Vec::new();
        Ok(match call {
            SmbusCall::Quick => nothing(device.smbus_write_quick(false)?),
            SmbusCall::SendByte(byte) => nothing(device.smbus_write_byte(byte)?),
            SmbusCall::ReceiveByte => vec![device.smbus_read_byte()?],
            SmbusCall::WriteByte(command, byte) => {
                nothing(device.smbus_write_byte_data(command, byte)?)
            }
            SmbusCall::ReadByte(command) => vec![device.smbus_read_byte_data(command)?],
            SmbusCall::ReadWord(command) => {
                device.smbus_read_word_data(command)?.to_le_bytes().into()
            }
            SmbusCall::WriteI2cBlock(command, block) => {
                nothing(device.smbus_write_i2c_block_data(command, block)?)
            }
            SmbusCall::ReadI2cBlock(command, count) => {
                device.smbus_read_i2c_block_data(command, count)?
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buses_are_listed_in_order_with_their_names() {
        let (nodes, sysfs) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        for name in ["i2c-10", "i2c-2", "ttyS0"] {
            fs::write(nodes.path().join(name), "").unwrap();
        }
        fs::create_dir(sysfs.path().join("i2c-2")).unwrap();
        fs::write(sysfs.path().join("i2c-2/name"), "bcm2835 (i2c@7e804000)\n").unwrap();

        let spec = |name| format!("linux:{}/{name}", nodes.path().display());
        let named = Found::new(spec("i2c-2"), "bcm2835 (i2c@7e804000)");
        let nameless = Found::new(spec("i2c-10"), "An I²C bus");
        assert_eq!(find_in(nodes.path(), sysfs.path()), [named, nameless]);
    }

    #[test]
    fn no_permission_gives_the_remedy() {
        let trouble = unopened("/dev/i2c-1", &io::Error::from_raw_os_error(libc::EACCES));
        assert!(trouble.to_string().contains("usermod -aG i2c"), "{trouble}");
    }
}
