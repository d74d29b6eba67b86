//! A stand-in for `/dev/i2c-N`, with the chip models on its bus.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use ledbench_backends::internal::linux::{Device, SmbusCall};
use ledbench_backends::{Backend, Emulator, Message, Position, Status, Transfer};
use ledbench_chips::Address;

// From linux/i2c.h.
pub const I2C: u32 = 0x0000_0001;
pub const QUICK: u32 = 0x0001_0000;
pub const BYTES_AND_WORDS: u32 = 0x007E_0000;
pub const I2C_BLOCKS: u32 = 0x0C00_0000;

/// What an adapter's driver offers, and its errors for a refused address and a refused byte.
#[derive(Debug, Clone, Copy)]
pub struct Driver {
    pub name: &'static str,
    pub functions: u32,
    pub nacks: [i32; 2],
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Plain,
    /// As `i2c_dw_xfer_msg` of raspberrypi/linux: an empty write is the byte 0x00, and a change of
    /// address ends the transfer with no STOP.
    DesignWare,
    /// As `I2C_AQ_COMB_WRITE_THEN_READ`: one message, or a write and a read of one address.
    WriteThenRead {
        longest_write: usize,
    },
}

pub struct Kernel {
    /// An address that a kernel driver is bound to.
    pub held: Option<Address>,
    /// The error that every transfer ends in.
    pub failure: Arc<Mutex<Option<i32>>>,
    pub driver: Driver,
    /// How many transfers were left without a STOP.
    pub unfinished: Arc<AtomicUsize>,
    board: Emulator,
    selected: Address,
}

fn fail<T>(errno: i32) -> io::Result<T> {
    Err(io::Error::from_raw_os_error(errno))
}

impl Kernel {
    pub fn new(board: &Emulator, driver: Driver) -> Self {
        let (board, selected) = (board.clone(), Address::from_shifted(0));
        Self {
            held: None,
            failure: Arc::default(),
            driver,
            unfinished: Arc::default(),
            board,
            selected,
        }
    }

    fn run(&mut self, needs: u32, mut transfer: Transfer) -> io::Result<Vec<u8>> {
        let has_empty_message = transfer.messages.iter().any(|message| message.data_len() == 0);
        let needs = if has_empty_message { needs | QUICK } else { needs };
        if self.driver.functions & needs != needs {
            return fail(libc::EOPNOTSUPP);
        }
        if let Some(errno) = *self.failure.lock().unwrap() {
            return fail(errno);
        }
        for message in &mut transfer.messages {
            match (message, self.driver.kind) {
                (Message::Write { data, .. }, Kind::DesignWare) if data.is_empty() => data.push(0),
                (Message::Write { data, .. }, Kind::WriteThenRead { longest_write })
                    if data.len() > longest_write =>
                {
                    return fail(libc::EINVAL);
                }
                _ => {}
            }
        }
        let outcome = self.board.run(&[transfer]).unwrap().remove(0);
        match outcome.status {
            Status::Acked => Ok(outcome.read),
            Status::Nacked(Some(Position { byte: 0, .. })) => fail(self.driver.nacks[0]),
            _ => fail(self.driver.nacks[1]),
        }
    }
}

impl Device for Kernel {
    fn controller_name(&self) -> String {
        self.driver.name.into()
    }

    fn is_present(&self) -> bool {
        *self.failure.lock().unwrap() != Some(libc::ENODEV)
    }

    fn select(&mut self, address: Address) -> io::Result<()> {
        if self.held == Some(address) {
            return fail(libc::EBUSY);
        }
        self.selected = address;
        Ok(())
    }

    fn force(&mut self, address: Address) -> io::Result<()> {
        self.selected = address;
        Ok(())
    }

    fn transfer(&mut self, messages: &[Message]) -> io::Result<Vec<u8>> {
        assert!((1..=42).contains(&messages.len()));
        assert!(messages.iter().all(|message| message.data_len() <= 8192));
        let change = messages.iter().position(|one| one.address() != messages[0].address());
        match (self.driver.kind, change, messages) {
            (Kind::DesignWare, Some(change), _) => {
                self.run(I2C, Transfer { messages: messages[..change].to_vec() })?;
                self.unfinished.fetch_add(1, Ordering::Relaxed);
                return fail(libc::EINVAL);
            }
            (_, None, [_] | [Message::Write { .. }, Message::Read { .. }]) => {}
            (Kind::WriteThenRead { .. }, ..) => return fail(libc::EOPNOTSUPP),
            _ => {}
        }
        self.run(I2C, Transfer { messages: messages.to_vec() })
    }

    fn call(&mut self, call: SmbusCall<'_>) -> io::Result<Vec<u8>> {
        let to = self.selected;
        let (needs, transfer) = match call {
            SmbusCall::Quick => (QUICK, Transfer::write(to, [])),
            SmbusCall::SendByte(byte) => (BYTES_AND_WORDS, Transfer::write(to, [byte])),
            SmbusCall::ReceiveByte => (BYTES_AND_WORDS, Transfer::read(to, 1)),
            SmbusCall::WriteByte(first, byte) => {
                (BYTES_AND_WORDS, Transfer::write(to, [first, byte]))
            }
            SmbusCall::ReadByte(first) => (BYTES_AND_WORDS, Transfer::write_read(to, [first], 1)),
            SmbusCall::ReadWord(first) => (BYTES_AND_WORDS, Transfer::write_read(to, [first], 2)),
            SmbusCall::WriteI2cBlock(first, block) => {
                assert!(block.len() <= 32);
                (I2C_BLOCKS, Transfer::write(to, [&[first], block].concat()))
            }
            SmbusCall::ReadI2cBlock(first, count) => {
                assert!(count <= 32);
                (I2C_BLOCKS, Transfer::write_read(to, [first], count.into()))
            }
        };
        self.run(needs, transfer)
    }
}
