//! What goes over the bus, and what came of it.

use std::fmt;

use ledbench_chips::{Address, Direction};

use crate::Trouble;

/// An address byte and the data after it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Message {
    /// Bytes to a device. None at all is a probe of its address.
    Write {
        /// Who is addressed.
        address: Address,
        /// What it is sent.
        data: Vec<u8>,
    },
    /// Bytes from a device.
    Read {
        /// Who is addressed.
        address: Address,
        /// How many bytes it is asked for.
        count: usize,
    },
}

impl Message {
    /// Who is addressed.
    pub fn address(&self) -> Address {
        let (Self::Write { address, .. } | Self::Read { address, .. }) = self;
        *address
    }

    /// Which way the data goes.
    pub fn direction(&self) -> Direction {
        match self {
            Self::Write { .. } => Direction::Write,
            Self::Read { .. } => Direction::Read,
        }
    }

    /// The address and the direction bit, as they go on the wire.
    pub fn address_byte(&self) -> u8 {
        self.address().get() << 1 | u8::from(self.direction() == Direction::Read)
    }

    pub(crate) fn refuse_empty_read(&self) -> Result<(), Trouble> {
        let why = "A read of no bytes could leave the chip holding SDA low. Read at least one.";
        match self {
            Self::Read { count: 0, .. } => Err(Trouble::Unsupported(why.into())),
            _ => Ok(()),
        }
    }

    /// The number of bytes after the address.
    pub fn data_len(&self) -> usize {
        match self {
            Self::Write { data, .. } => data.len(),
            Self::Read { count, .. } => *count,
        }
    }
}

/// Messages between one START and one STOP, joined by repeated STARTs.
///
/// It displays in the notation of `i2ctransfer`: `w1@0x62 0x80 r13@0x62`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Transfer {
    /// The messages, in order.
    pub messages: Vec<Message>,
}

impl Transfer {
    /// One write.
    pub fn write(address: Address, data: impl Into<Vec<u8>>) -> Self {
        Self { messages: vec![Message::Write { address, data: data.into() }] }
    }

    /// One read.
    pub fn read(address: Address, count: usize) -> Self {
        Self { messages: vec![Message::Read { address, count }] }
    }

    /// A write, a repeated START and a read.
    pub fn write_read(address: Address, data: impl Into<Vec<u8>>, count: usize) -> Self {
        let write = Message::Write { address, data: data.into() };
        Self { messages: vec![write, Message::Read { address, count }] }
    }

    /// The number of bytes that it reads.
    pub fn read_len(&self) -> usize {
        let reads = self.messages.iter().filter(|message| message.direction() == Direction::Read);
        reads.map(Message::data_len).sum()
    }

    /// The number of bytes on the wire, addresses included.
    pub fn wire_bytes(&self) -> usize {
        self.messages.iter().map(|message| 1 + message.data_len()).sum()
    }
}

impl fmt::Display for Transfer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, message) in self.messages.iter().enumerate() {
            let gap = if index == 0 { "" } else { " " };
            let kind = if message.direction() == Direction::Write { 'w' } else { 'r' };
            write!(f, "{gap}{kind}{}@{:#04x}", message.data_len(), message.address().get())?;
            if let Message::Write { data, .. } = message {
                data.iter().try_for_each(|byte| write!(f, " {byte:#04x}"))?;
            }
        }
        Ok(())
    }
}

/// A byte of a transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Which message, from 0.
    pub message: usize,
    /// Which byte of it; 0 is the address.
    pub byte: usize,
}

/// Whether a transfer arrived.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Every byte was acknowledged.
    Acked,
    /// A byte was refused: this one, where the adapter can tell.
    Nacked(Option<Position>),
    /// It was sent, but the adapter cannot tell what came of it.
    Unconfirmed,
}

/// What came of one transfer.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcome {
    /// Whether it arrived.
    pub status: Status,
    /// The bytes of its read messages, joined. After a NACK, only those that came before it.
    pub read: Vec<u8>,
}

impl Outcome {
    pub(crate) fn acked(read: Vec<u8>) -> Self {
        Self { status: Status::Acked, read }
    }

    /// A NACK that names no byte. The byte is still known when there was just one to refuse.
    pub(crate) fn refused_somewhere(messages: &[Message]) -> Self {
        let is_only_an_address = match messages {
            [Message::Read { .. }] => true,
            [Message::Write { data, .. }] => data.is_empty(),
            _ => false,
        };
        let position = is_only_an_address.then_some(Position { message: 0, byte: 0 });
        Self { status: Status::Nacked(position), read: Vec::new() }
    }
}
