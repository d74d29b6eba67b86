//! A virtual MCP2221A, as far as Linux's `drivers/hid/hid-mcp2221.c` uses its I²C side.

use ledbench_backends::Emulator;
use ledbench_backends::internal::Guest;
use ledbench_chips::Ack;

use super::{Device, Failure, Identity, Interface, Plug, Setup};

const STATUS: u8 = 0x10;
const GET_DATA: u8 = 0x40;
const WRITE: u8 = 0x90;
const READ: u8 = 0x91;
const READ_AFTER_WRITE: u8 = 0x93;
const WRITE_WITHOUT_STOP: u8 = 0x94;

/// The third byte of [`STATUS`], to give up a transfer.
const CANCEL: u8 = 0x10;
/// States of its I²C engine.
const NACKED: u8 = 0x25;
const READ_COMPLETE: u8 = 0x55;

/// One report of 64 bytes each way, with no id.
const REPORTS: &[u8] = &[
    0x06, 0x00, 0xFF, 0x09, 0x01, 0xA1, 0x01, 0x15, 0x00, 0x26, 0xFF, 0x00, 0x75, 0x08, 0x95, 0x40,
    0x09, 0x01, 0x81, 0x02, 0x09, 0x01, 0x91, 0x02, 0xC0,
];

pub fn plug_in(board: &Emulator) -> Plug {
    Plug::new(Firmware { master: board.guest(), is_nacked: false, read: Vec::new(), reply: None })
}

struct Firmware {
    master: Guest,
    is_nacked: bool,
    read: Vec<u8>,
    reply: Option<[u8; 64]>,
}

impl Firmware {
    fn message(&mut self, command: u8, length: usize, address_byte: u8, data: &[u8]) {
        assert!((1..=60).contains(&length), "no stand-in for a message of {length} bytes");
        let is_read = matches!(command, READ | READ_AFTER_WRITE);
        let may_start = command != READ_AFTER_WRITE || !self.is_nacked;
        let is_acked = may_start
            && self.master.start(address_byte | u8::from(is_read)) == Ack::Yes
            && data.iter().all(|&byte| self.master.write(byte) == Ack::Yes);
        let count = if is_acked && is_read { length } else { 0 };
        self.read = (0..count).map(|_| self.master.read()).collect();
        self.is_nacked = !is_acked;
        if !is_acked || command != WRITE_WITHOUT_STOP {
            self.master.stop();
        }
    }
}

impl Device for Firmware {
    const IDENTITY: Identity = Identity {
        vendor: 0x04D8,
        product: 0x00DD,
        release: 0x0100,
        strings: ["ledbench", "MCP2221", "VIRTUAL"],
        interface: Interface::Hid { reports: REPORTS },
    };

    fn vendor_request(&mut self, _: Setup, _: &[u8]) -> Result<Vec<u8>, Failure> {
        Err(Failure::Stall)
    }

    fn data_out(&mut self, report: &[u8]) -> Result<(), Failure> {
        let mut reply = [0; 64];
        reply[0] = report[0];
        match *report {
            [STATUS, _, cancel, set_speed, ..] => {
                self.is_nacked &= cancel != CANCEL;
                (reply[2], reply[3]) = (cancel, set_speed);
                if self.is_nacked && set_speed == 0 {
                    (reply[8], reply[20]) = (NACKED, 0x40);
                }
            }
            [GET_DATA, ..] => {
                reply[2] = if self.is_nacked { NACKED } else { READ_COMPLETE };
                reply[3] = self.read.len().try_into().unwrap();
                reply[4..][..self.read.len()].copy_from_slice(&self.read);
            }
            [
                command @ (WRITE | WRITE_WITHOUT_STOP | READ | READ_AFTER_WRITE),
                low,
                high,
                address,
                ref data @ ..,
            ] => {
                self.message(command, u16::from_le_bytes([low, high]).into(), address, data);
            }
            // Its pins and settings all read as zero.
            _ => {}
        }
        self.reply = Some(reply);
        Ok(())
    }

    fn data_in(&mut self, _: usize) -> Result<Vec<u8>, Failure> {
        self.reply.take().map(Vec::from).ok_or(Failure::NotYet)
    }
}
