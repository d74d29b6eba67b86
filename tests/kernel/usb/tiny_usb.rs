//! A virtual i2c-tiny-usb adapter. Linux's driver for it puts a board behind a real `/dev/i2c-N`.

use std::fs;

use ledbench_backends::Emulator;
use ledbench_backends::internal::Guest;
use ledbench_chips::Ack;

use super::{Device, Failure, Identity, Interface, Plug, Setup};
use crate::machine::wait_for;

// The requests and replies of Linux's `drivers/i2c/busses/i2c-tiny-usb.c`.
const GET_FUNC: u8 = 1;
const SET_DELAY: u8 = 2;
const GET_STATUS: u8 = 3;
const I2C_IO: u8 = 4;
const I2C_IO_BEGIN: u8 = 1;
const I2C_IO_END: u8 = 2;
const ADDRESS_ACK: u8 = 1;
const ADDRESS_NAK: u8 = 2;

const I2C_M_RD: u16 = 1;
/// `I2C_FUNC_I2C` and `I2C_FUNC_SMBUS_EMUL`.
const FUNCTIONS: u32 = 0x0EFF_0009;

/// The adapter, plugged in.
pub struct TinyUsb {
    /// The N of `/dev/i2c-N`.
    pub bus: u8,
    plug: Plug,
}

impl TinyUsb {
    pub fn plug_in(board: &Emulator) -> Self {
        let plug = Plug::new(Firmware { master: board.guest(), status: ADDRESS_ACK });
        wait_for("i2c-tiny-usb to make a bus", || plug.node("i2c-").is_some());
        let node = plug.node("i2c-").unwrap();
        let bus = node.to_str().unwrap().trim_start_matches("/dev/i2c-").parse().unwrap();
        Self { bus, plug }
    }

    /// Its `--backend`.
    pub fn spec(&self) -> String {
        format!("linux:/dev/i2c-{}", self.bus)
    }

    pub fn unplug(&self) {
        self.plug.pull_out();
        wait_for("the bus to go", || self.plug.node("i2c-").is_none());
    }

    /// Has the kernel's driver for `part` take the chip at `address`.
    pub fn bind_driver(&self, part: &str, address: u8) {
        let new_device = format!("/sys/bus/i2c/devices/i2c-{}/new_device", self.bus);
        fs::write(new_device, format!("{part} {address:#04x}")).unwrap();
        let driver = format!("/sys/bus/i2c/devices/{}-{address:04x}/driver", self.bus);
        wait_for("the driver to take the chip", || fs::exists(&driver).unwrap());
    }
}

struct Firmware {
    master: Guest,
    status: u8,
}

impl Firmware {
    /// One message. The protocol has one status for a NACK, so a refused data byte gets it too.
    fn message(&mut self, setup: Setup, data: &[u8]) -> Vec<u8> {
        let is_read = setup.value & I2C_M_RD != 0;
        let address = u8::try_from(setup.index).unwrap();
        let is_acked = self.master.start(address << 1 | u8::from(is_read)) == Ack::Yes
            && data.iter().all(|&byte| self.master.write(byte) == Ack::Yes);
        let count = if is_read { setup.length } else { 0 };
        let read = (0..count).map(|_| if is_acked { self.master.read() } else { 0 }).collect();
        if !is_acked || setup.request & I2C_IO_END != 0 {
            self.master.stop();
        }
        self.status = if is_acked { ADDRESS_ACK } else { ADDRESS_NAK };
        read
    }
}

impl Device for Firmware {
    const IDENTITY: Identity = Identity {
        vendor: 0x0403,
        product: 0xC631,
        release: 0x0105,
        strings: ["ledbench", "i2c-tiny-usb", "VIRTUAL"],
        interface: Interface::Vendor { bulk_endpoints: &[] },
    };

    fn vendor_request(&mut self, setup: Setup, data: &[u8]) -> Result<Vec<u8>, Failure> {
        match setup.request {
            GET_FUNC => Ok(FUNCTIONS.to_le_bytes().into()),
            SET_DELAY => Ok(Vec::new()),
            GET_STATUS => Ok(vec![self.status]),
            request if request & !(I2C_IO_BEGIN | I2C_IO_END) == I2C_IO => {
                Ok(self.message(setup, data))
            }
            _ => Err(Failure::Stall),
        }
    }
}
