//! Each call against a PCA9633 at 0x62. The numbers and limits are those of Linux's headers.
#![cfg(test)]

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use ledbench_chips::{Address, Part, Socket};
use ledbench_intercept::{Device, Errno, Memory};

use super::bus::Bus;
use super::i2c_dev::{Client, I2cDev};
use crate::Emulator;

const SLAVE: u32 = 0x0703;
const TENBIT: u32 = 0x0704;
const RDWR: u32 = 0x0707;
const PEC: u32 = 0x0708;
const SMBUS: u32 = 0x0720;
const WRITE: u8 = 0;
const READ: u8 = 1;
const NOWHERE: u64 = 1 << 40;

/// A caller's memory, which grows as things are put in it.
struct Heap(RefCell<Vec<u8>>);

impl Heap {
    fn put(&self, bytes: &[u8]) -> u64 {
        let mut heap = self.0.borrow_mut();
        heap.extend(bytes);
        (heap.len() - bytes.len()) as u64
    }

    fn get(&self, address: u64, count: usize) -> Vec<u8> {
        self.0.borrow()[span(address, count)].to_vec()
    }
}

fn span(address: u64, count: usize) -> Range<usize> {
    address as usize..address as usize + count
}

impl Memory for Heap {
    fn read(&self, address: u64, buffer: &mut [u8]) -> Result<(), Errno> {
        let heap = self.0.borrow();
        buffer.copy_from_slice(heap.get(span(address, buffer.len())).ok_or(Errno::EFAULT)?);
        Ok(())
    }

    fn write(&self, address: u64, bytes: &[u8]) -> Result<(), Errno> {
        let mut heap = self.0.borrow_mut();
        heap.get_mut(span(address, bytes.len())).ok_or(Errno::EFAULT)?.copy_from_slice(bytes);
        Ok(())
    }
}

struct Rig {
    emulator: Emulator,
    device: I2cDev,
    client: Client,
    heap: Heap,
}

impl Rig {
    fn new() -> Self {
        let socket = Socket::new(Part::named("pca9633").unwrap(), Address::new(0x62).unwrap());
        let emulator = Emulator::new([socket]);
        let device = I2cDev::new(Arc::new(Bus::new(emulator.guest(), || {})));
        let heap = Heap(RefCell::new(vec![0]));
        let mut rig = Self { emulator, device, client: Client::default(), heap };
        assert_eq!(rig.ioctl(SLAVE, 0x62), Ok(0));
        rig
    }

    fn ioctl(&mut self, request: u32, argument: u64) -> Result<usize, Errno> {
        self.device.ioctl(&mut self.client, &self.heap, request, argument)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<usize, Errno> {
        self.device.write(&self.client, &self.heap, self.heap.put(bytes), bytes.len())
    }

    fn smbus_at(&mut self, way: u8, command: u8, size: u8, data: u64) -> Result<usize, Errno> {
        let request = [[way, command, 0, 0, size, 0, 0, 0], data.to_le_bytes()].concat();
        self.ioctl(SMBUS, self.heap.put(&request))
    }

    /// Returns the first four bytes of the data afterwards.
    fn smbus(&mut self, way: u8, command: u8, size: u8, data: &[u8]) -> Result<Vec<u8>, Errno> {
        let address = self.heap.put(&[data, &[0; 34]].concat());
        self.smbus_at(way, command, size, address).map(|_| self.heap.get(address, 4))
    }

    /// Each message is its address, flags and buffer. Returns the last buffer afterwards.
    fn combined(&mut self, messages: &[(u16, u16, &[u8])]) -> Result<Vec<u8>, Errno> {
        let (mut list, mut last) = (Vec::new(), (0, 0));
        for &(address, flags, data) in messages {
            last = (self.heap.put(data), data.len());
            list.extend([address, flags, data.len() as u16, 0].map(u16::to_le_bytes).concat());
            list.extend(last.0.to_le_bytes());
        }
        let request = [self.heap.put(&list), messages.len() as u64].map(u64::to_le_bytes).concat();
        assert_eq!(self.ioctl(RDWR, self.heap.put(&request))?, messages.len());
        Ok(self.heap.get(last.0, last.1))
    }

    /// The transfers since the last look.
    fn sent(&self) -> Vec<String> {
        let heard = self.emulator.take_overheard();
        heard.iter().map(|own| own.transfer.to_string().to_lowercase()).collect()
    }
}

#[test]
fn settings_have_the_limits_of_linux() {
    let mut rig = Rig::new();
    for request in [SLAVE, 0x0706] {
        assert_eq!(rig.ioctl(request, 0x7F), Ok(0));
        assert_eq!(rig.ioctl(request, 0xC4), Err(Errno::EINVAL));
    }
    for request in [0x0701, 0x0702] {
        assert_eq!(rig.ioctl(request, 0x7FFF_FFFF), Ok(0));
        assert_eq!(rig.ioctl(request, 0x8000_0000), Err(Errno::EINVAL));
    }
    assert_eq!(rig.ioctl(0x0709, 0), Err(Errno::ENOTTY));
    assert_eq!([rig.ioctl(TENBIT, 1), rig.ioctl(SLAVE, 0x3FF)], [Ok(0); 2]);
    assert_eq!(rig.ioctl(SLAVE, 0x400), Err(Errno::EINVAL));
    assert_eq!(rig.write(&[0]), Err(Errno::EOPNOTSUPP));
}

#[test]
fn it_offers_i2c_and_all_of_smbus() {
    let mut rig = Rig::new();
    let functions = rig.heap.put(&[0xFF; 8]);
    assert_eq!(rig.ioctl(0x0705, functions), Ok(0));
    assert_eq!(rig.heap.get(functions, 8), [0x09, 0x80, 0xFF, 0x0F, 0, 0, 0, 0]);
}

#[test]
fn a_bad_pointer_is_a_fault_and_sends_nothing() {
    let mut rig = Rig::new();
    for request in [0x0705, RDWR, SMBUS] {
        assert_eq!(rig.ioctl(request, NOWHERE), Err(Errno::EFAULT));
    }
    assert_eq!(rig.smbus_at(WRITE, 2, 2, NOWHERE), Err(Errno::EFAULT));
    assert_eq!(rig.device.write(&rig.client, &rig.heap, NOWHERE, 2), Err(Errno::EFAULT));
    assert_eq!(rig.sent(), [""; 0]);
}

#[test]
fn read_and_write_are_cut_to_8192_bytes() {
    let mut rig = Rig::new();
    assert_eq!(rig.write(&[0x02; 9000]), Ok(8192));
    let buffer = rig.heap.put(&[0; 9000]);
    assert_eq!(rig.device.read(&rig.client, &rig.heap, buffer, 9000), Ok(8192));
    assert_eq!(rig.heap.get(buffer + 8191, 2), [0x02, 0]);
}

#[test]
fn a_nack_ends_the_transfer_and_its_error_says_where() {
    let mut rig = Rig::new();
    // The PCA9633's last register is 0x0C.
    assert_eq!(rig.write(&[0x0D, 0]), Err(Errno::EIO));
    assert_eq!(rig.combined(&[(0x33, 0, &[1]), (0x62, 0, &[2, 3])]), Err(Errno::ENXIO));
    assert_eq!(rig.sent(), ["w1@0x62 0x0d", "w0@0x33"]);
}

#[test]
fn a_combined_transfer_has_1_to_42_messages_of_up_to_8192_bytes() {
    let mut rig = Rig::new();
    assert_eq!(rig.combined(&[(0x62, 0, &[0x89]), (0x62, 1, &[0; 2])]), Ok(vec![0xE2, 0xE4]));
    assert_eq!(rig.sent().len(), 1);
    let message = (0x62, 0, &[0x02][..]);
    assert!(rig.combined(&[message; 42]).is_ok());
    assert!(rig.combined(&[(0x62, 1, &[0; 8192])]).is_ok());
    assert_eq!(rig.sent().len(), 2);
    assert_eq!(rig.combined(&[]), Err(Errno::EINVAL));
    assert_eq!(rig.combined(&[message; 43]), Err(Errno::EINVAL));
    assert_eq!(rig.combined(&[message, (0x62, 1, &[0; 8193])]), Err(Errno::EINVAL));
    assert_eq!(rig.combined(&[message, (0x62, 0x4000, &[0])]), Err(Errno::EOPNOTSUPP));
    assert_eq!(rig.sent(), [""; 0]);
}

#[test]
fn a_counted_read_needs_room_for_a_whole_block() {
    let mut rig = Rig::new();
    rig.write(&[0x82, 2, 0xAA, 0xBB]).unwrap();
    let read = rig.combined(&[(0x62, 0, &[0x82]), (0x62, 0x0401, &[1; 33])]).unwrap();
    assert_eq!(read[..4], [2, 0xAA, 0xBB, 1]);
    for (flags, buffer) in [(0x0401, &[1; 32][..]), (0x0401, &[0; 33]), (0x0400, &[1; 33])] {
        assert_eq!(rig.combined(&[(0x62, flags, buffer)]), Err(Errno::EINVAL));
    }
}

#[test]
fn each_smbus_write_has_its_own_bytes() {
    let mut rig = Rig::new();
    let expected = [
        (0, "w0@0x62"),
        (1, "w1@0x62 0x82"),
        (2, "w2@0x62 0x82 0x02"),
        (3, "w3@0x62 0x82 0x02 0x10"),
        (5, "w4@0x62 0x82 0x02 0x10 0x20"),
        (6, "w3@0x62 0x82 0x10 0x20"),
        (8, "w3@0x62 0x82 0x10 0x20"),
    ];
    for (size, transfer) in expected {
        rig.smbus(WRITE, 0x82, size, &[2, 0x10, 0x20]).unwrap();
        assert_eq!(rig.sent(), [transfer], "size {size}");
    }
}

#[test]
fn each_smbus_read_fills_its_own_part_of_the_data() {
    let mut rig = Rig::new();
    rig.write(&[0x82, 2, 0x10, 0x20, 0x30]).unwrap();
    assert_eq!(rig.smbus(READ, 0x02, 2, &[]), Ok(vec![2, 0, 0, 0]));
    assert_eq!(rig.smbus(READ, 0, 1, &[]), Ok(vec![2, 0, 0, 0]));
    assert_eq!(rig.smbus(READ, 0x82, 3, &[]), Ok(vec![2, 0x10, 0, 0]));
    assert_eq!(rig.smbus(READ, 0x82, 5, &[]), Ok(vec![2, 0x10, 0x20, 0]));
    assert_eq!(rig.smbus(READ, 0x83, 6, &[]), Ok(vec![32, 0x10, 0x20, 0x30]));
    assert_eq!(rig.smbus(READ, 0x83, 8, &[1]), Ok(vec![1, 0x10, 0, 0]));
    // A call writes PWM0 and PWM1, and reads on from PWM2.
    assert_eq!(rig.smbus(WRITE, 0x82, 4, &[7, 8]), Ok(vec![0x20, 0x30, 0, 0]));
    rig.write(&[0x04, 1]).unwrap();
    assert_eq!(rig.smbus(WRITE, 0x82, 7, &[1, 9]), Ok(vec![1, 0x30, 0, 0]));
}

#[test]
fn smbus_refuses_what_linux_refuses() {
    let mut rig = Rig::new();
    assert_eq!(rig.smbus(WRITE, 2, 9, &[]), Err(Errno::EINVAL));
    assert_eq!(rig.smbus(2, 2, 2, &[]), Err(Errno::EINVAL));
    assert_eq!(rig.smbus_at(WRITE, 2, 2, 0), Err(Errno::EINVAL));
    assert_eq!(rig.smbus_at(WRITE, 2, 1, 0), Ok(0));
    for (way, size) in [(WRITE, 5), (WRITE, 7), (WRITE, 8), (READ, 8)] {
        assert!(rig.smbus(way, 2, size, &[32, 1]) != Err(Errno::EINVAL));
        assert_eq!(rig.smbus(way, 2, size, &[33]), Err(Errno::EINVAL));
    }
    // LEDOUT is 0 and GRPPWM is 255, and neither is the length of a block.
    for register in [0x08, 0x06] {
        assert_eq!(rig.smbus(READ, register, 5, &[]), Err(Errno::EPROTO));
    }
}

#[test]
fn a_packet_error_code_is_added_and_checked() {
    let mut rig = Rig::new();
    rig.ioctl(PEC, 1).unwrap();
    rig.smbus(WRITE, 0x82, 2, &[0x55]).unwrap();
    // The CRC-8 of C4 82 55 is 16, and that of C4 82 C5 55 is 2F.
    assert_eq!(rig.sent(), ["w3@0x62 0x82 0x55 0x16"]);
    assert_eq!(rig.smbus(READ, 0x82, 2, &[]), Err(Errno::EBADMSG));
    rig.write(&[0x03, 0x2F]).unwrap();
    assert_eq!(rig.smbus(READ, 0x82, 2, &[]), Ok(vec![0x55, 0, 0, 0]));
}
