//! A virtual CP2112, as far as Linux's `drivers/hid/hid-cp2112.c` uses its I²C side.

use ledbench_backends::Emulator;
use ledbench_backends::internal::Guest;
use ledbench_chips::Ack;

use super::{Device, Failure, Identity, Interface, Plug, Setup};

// The ids of its reports.
const VERSION: u8 = 0x05;
const READ: u8 = 0x10;
const WRITE_THEN_READ: u8 = 0x11;
const SEND_DATA: u8 = 0x12;
const DATA: u8 = 0x13;
const WRITE: u8 = 0x14;
const SEND_STATUS: u8 = 0x15;
const STATUS: u8 = 0x16;

const COMPLETE: [u8; 2] = [0x02, 0x05];
/// An error, of the kind that the driver calls `STATUS1_TIMEOUT_NACK`.
const ADDRESS_NACKED: [u8; 2] = [0x03, 0x00];
const WRITE_INCOMPLETE: [u8; 2] = [0x03, 0x04];

/// Only the two input reports have to be declared. Each has 63 bytes after its id.
const REPORTS: &[u8] = &[
    0x06, 0x00, 0xFF, 0x09, 0x01, 0xA1, 0x01, 0x15, 0x00, 0x26, 0xFF, 0x00, 0x75, 0x08, 0x95, 0x3F,
    0x85, DATA, 0x09, 0x01, 0x81, 0x02, 0x85, STATUS, 0x09, 0x01, 0x81, 0x02, 0xC0,
];

pub fn plug_in(board: &Emulator) -> Plug {
    Plug::new(Firmware { master: board.guest(), status: COMPLETE, read: Vec::new(), reply: None })
}

struct Firmware {
    master: Guest,
    status: [u8; 2],
    read: Vec<u8>,
    reply: Option<Vec<u8>>,
}

impl Firmware {
    fn transfer(&mut self, address_byte: u8, data: &[u8], count: u8) {
        assert!(!data.is_empty() || count > 0, "the chip takes no empty write");
        self.read.clear();
        self.status = self.messages(address_byte, data, count);
        self.master.stop();
    }

    fn messages(&mut self, address_byte: u8, data: &[u8], count: u8) -> [u8; 2] {
        if !data.is_empty() && self.master.start(address_byte) == Ack::No {
            return ADDRESS_NACKED;
        }
        if data.iter().any(|&byte| self.master.write(byte) == Ack::No) {
            return WRITE_INCOMPLETE;
        }
        if count > 0 && self.master.start(address_byte | 1) == Ack::No {
            return ADDRESS_NACKED;
        }
        self.read = (0..count).map(|_| self.master.read()).collect();
        COMPLETE
    }
}

impl Device for Firmware {
    const IDENTITY: Identity = Identity {
        vendor: 0x10C4,
        product: 0xEA90,
        release: 0x0000,
        strings: ["ledbench", "CP2112", "VIRTUAL"],
        interface: Interface::Hid { reports: REPORTS },
    };

    /// Its feature reports. It is the second revision, and every setting reads as zero.
    fn vendor_request(&mut self, setup: Setup, _: &[u8]) -> Result<Vec<u8>, Failure> {
        Ok(match setup.value.to_le_bytes()[0] {
            VERSION => vec![VERSION, 0x0C, 0x02],
            id => [&[id][..], &[0; 63]].concat(),
        })
    }

    fn data_out(&mut self, report: &[u8]) -> Result<(), Failure> {
        let count = u8::try_from(self.read.len()).unwrap();
        match *report {
            [READ, address, 0, count] => self.transfer(address, &[], count),
            [WRITE_THEN_READ, address, 0, count, _, ref data @ ..] => {
                self.transfer(address, data, count);
            }
            [WRITE, address, _, ref data @ ..] => self.transfer(address, data, 0),
            [SEND_STATUS, ..] => {
                self.reply = Some(vec![STATUS, self.status[0], self.status[1], 0, 0, 0, count]);
            }
            [SEND_DATA, ..] => {
                self.reply = Some([&[DATA, self.status[0], count], &self.read[..]].concat());
            }
            _ => panic!("no stand-in for the report {report:02X?}"),
        }
        Ok(())
    }

    fn data_in(&mut self, _: usize) -> Result<Vec<u8>, Failure> {
        let mut reply = self.reply.take().ok_or(Failure::NotYet)?;
        reply.resize(64, 0);
        Ok(reply)
    }
}
