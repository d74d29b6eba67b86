//! Runs transfers on a kernel adapter, and explains the kernel's errors.

use std::collections::BTreeSet;
use std::{io, mem};

use i2c_linux_sys::Functionality;
use ledbench_chips::Address;

use crate::kernel_driver::{KernelDriver, Limit, SmbusCall, Splitter};
use crate::{
    Acks, Backend, BatchError, Capabilities, Message, Outcome, Speed, Transfer, Trouble, probing,
};

/// The kernel's limits on one `I2C_RDWR`.
const MOST_MESSAGES: usize = 42;
const LONGEST_MESSAGE: usize = 8192;
/// The limit of SMBus.
const LONGEST_BLOCK: usize = 32;

/// The requests that an open `/dev/i2c-N` takes. The kernel gives each a deadline.
pub trait Device: Send {
    /// `I2C_SLAVE`: chooses who gets SMBus calls, and fails if a kernel driver has the address.
    fn select(&mut self, address: Address) -> io::Result<()>;

    /// `I2C_SLAVE_FORCE`: the same, even if a kernel driver has the address.
    fn force(&mut self, address: Address) -> io::Result<()> {
        self.select(address)
    }

    /// `I2C_RDWR`, which returns the bytes that were read.
    fn transfer(&mut self, messages: &[Message]) -> io::Result<Vec<u8>>;

    /// `I2C_SMBUS`, which returns the bytes that were read.
    fn call(&mut self, call: SmbusCall<'_>) -> io::Result<Vec<u8>>;

    /// What sysfs calls the controller, such as `bcm2835 (i2c@7e804000)`.
    fn controller_name(&self) -> String {
        String::new()
    }

    /// Whether the adapter is still there. An open device outlives an unplugged adapter.
    fn is_present(&self) -> bool {
        true
    }
}

/// Makes a backend of a device, given its answer to `I2C_FUNCS`. Nothing goes over the bus.
///
/// If it `is_forced`, it also reaches the addresses that kernel drivers hold.
pub fn connect(
    device: impl Device + 'static,
    path: &str,
    functions: u32,
    is_forced: bool,
) -> Result<Box<dyn Backend>, Trouble> {
    let functions = Functionality::from_bits_truncate(functions);
    let driver = KernelDriver::named(&device.controller_name());
    let mut capabilities = Capabilities {
        speeds: Vec::new(),
        longest_message: LONGEST_MESSAGE.min(driver.longest_message),
        most_messages: MOST_MESSAGES,
        acks: Acks::EachTransfer,
        sends_address_alone: driver.keeps_empty_writes_empty
            && functions.contains(Functionality::SMBUS_QUICK),
        ..Capabilities::new(format!("Linux bus {path}"))
    };
    if !functions.contains(Functionality::I2C) {
        capabilities.most_messages = 1;
        capabilities.longest_message = longest_smbus_message(functions).ok_or_else(|| {
            Trouble::Disconnected(format!(
                "{path} offers neither I²C nor the SMBus byte and word transfers. Use another bus."
            ))
        })?;
        capabilities.warnings.push(format!(
            "{path} speaks only SMBus, so chips change one after another; on a PC such a bus also \
             reaches the memory modules, which a stray write can ruin."
        ));
    }
    Ok(probing::guarded(Bus {
        device,
        path: path.into(),
        functions,
        capabilities,
        is_forced,
        forced_so_far: BTreeSet::new(),
        driver,
        splitter: Splitter::new(driver.limit),
        new_warnings: Vec::new(),
    }))
}

struct Bus<D> {
    device: D,
    path: String,
    functions: Functionality,
    capabilities: Capabilities,
    is_forced: bool,
    forced_so_far: BTreeSet<Address>,
    driver: KernelDriver,
    splitter: Splitter,
    new_warnings: Vec<String>,
}

impl<D: Device> Bus<D> {
    fn transfer(&mut self, transfer: &Transfer) -> Result<Outcome, Trouble> {
        let messages = transfer.messages.as_slice();
        let Capabilities { longest_message, .. } = self.capabilities;
        if messages.len() > MOST_MESSAGES
            || messages.iter().any(|message| message.data_len() > longest_message)
        {
            return Err(self.beyond_adapter());
        }
        // `I2C_RDWR` would go behind a kernel driver's back, so every address is asked for first.
        messages.iter().try_for_each(|message| self.select(message.address()))?;

        let result = if messages.is_empty() { Ok(Vec::new()) } else { self.send(messages) };
        match result {
            Ok(read) => Ok(Outcome::acked(read)),
            Err(error) if self.is_nack(&error) => Ok(Outcome::refused_somewhere(messages)),
            Err(error) => Err(self.trouble(&error)),
        }
    }

    fn send(&mut self, messages: &[Message]) -> io::Result<Vec<u8>> {
        if self.functions.contains(Functionality::I2C) {
            return self.send_i2c(messages);
        }
        let call = SmbusCall::matching(messages);
        self.device.call(call.ok_or_else(|| io::Error::from_raw_os_error(libc::EOPNOTSUPP))?)
    }

    fn send_i2c(&mut self, messages: &[Message]) -> io::Result<Vec<u8>> {
        let parts = self.splitter.parts(messages).into_iter();
        let read: io::Result<Vec<_>> = parts.map(|part| self.device.transfer(part)).collect();
        let limit = match read.as_ref().err().and_then(io::Error::raw_os_error) {
            Some(libc::EINVAL) => Some(Limit::OneAddress),
            Some(libc::EOPNOTSUPP) => Some(Limit::OneWrite),
            _ => None,
        };
        if limit.is_some_and(|limit| self.splitter.learn(limit, messages)) {
            return self.send_i2c(messages);
        }
        Ok(read?.concat())
    }

    /// Drivers disagree: `ENXIO` is the rule, the Raspberry Pi's says `EREMOTEIO`, and some say
    /// `EIO` or `ENODEV`. An unplugged adapter gives those last two as well.
    fn is_nack(&self, error: &io::Error) -> bool {
        let may_be_nack = match error.raw_os_error() {
            Some(libc::ENXIO | libc::EREMOTEIO | libc::EIO | libc::ENODEV) => true,
            Some(libc::ETIMEDOUT) => self.driver.times_out_at_nack,
            _ => false,
        };
        may_be_nack && self.device.is_present()
    }

    fn select(&mut self, address: Address) -> Result<(), Trouble> {
        match self.device.select(address) {
            Err(error) if error.raw_os_error() == Some(libc::EBUSY) => self.select_held(address),
            result => result.map_err(|error| self.trouble(&error)),
        }
    }

    fn select_held(&mut self, address: Address) -> Result<(), Trouble> {
        let fact = format!("A kernel driver holds address {address} on {}", self.path);
        if !self.is_forced {
            return Err(Trouble::Unsupported(format!(
                "{fact}. Unbind it under /sys/bus/i2c/drivers, or add the option force=on to \
                 reach the address anyway."
            )));
        }
        if self.forced_so_far.insert(address) {
            self.new_warnings.push(format!("{fact}, and may undo what is written there."));
        }
        self.device.force(address).map_err(|error| self.trouble(&error))
    }

    fn trouble(&self, error: &io::Error) -> Trouble {
        let path = &self.path;
        match error.raw_os_error() {
            Some(libc::EOPNOTSUPP | libc::EINVAL) => self.beyond_adapter(),
            Some(libc::EAGAIN) => Trouble::Bus(format!(
                "{path} lost arbitration. Look for a second master, noise, or SDA held low."
            )),
            Some(libc::ETIMEDOUT | libc::EBUSY) => Trouble::Bus(format!(
                "{path} is stalled. Check the board's power and pull-up resistors, and look for a \
                 line held low."
            )),
            _ => Trouble::Disconnected(format!(
                "{path} failed: {error}. Check that its adapter is still there, and connect again."
            )),
        }
    }

    fn beyond_adapter(&self) -> Trouble {
        Trouble::Unsupported(format!(
            "{} cannot carry a transfer of this shape. Try fewer or shorter messages.",
            self.path
        ))
    }
}

impl<D: Device> Backend for Bus<D> {
    fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    fn set_speed(&mut self, _: Speed) -> Result<Speed, Trouble> {
        Err(Trouble::Unsupported(format!(
            "The system fixes the clock of {}. Change it in the device tree; on a Raspberry Pi, \
             set dtparam=i2c_arm_baudrate in config.txt.",
            self.path
        )))
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        BatchError::collect(batch.iter().map(|transfer| self.transfer(transfer)))
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.new_warnings.extend(self.splitter.take_warning(&self.path));
        mem::take(&mut self.new_warnings)
    }
}

/// The longest message that the adapter can both write and read, or `None` if it is of no use.
fn longest_smbus_message(functions: Functionality) -> Option<usize> {
    let essentials = Functionality::SMBUS_BYTE
        | Functionality::SMBUS_BYTE_DATA
        | Functionality::SMBUS_READ_WORD_DATA;
    let has_blocks = functions.contains(Functionality::SMBUS_I2C_BLOCK);
    functions.contains(essentials).then_some(if has_blocks { LONGEST_BLOCK } else { 2 })
}
