//! The SMBus calls that put the same bytes on the wire as an I²C transfer.

use crate::Message;

/// An SMBus call. Its first value, where it has one, is the first byte after the address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SmbusCall<'a> {
    /// The address alone.
    Quick,
    /// A write of one byte.
    SendByte(u8),
    /// A read of one byte.
    ReceiveByte,
    /// A write of two bytes.
    WriteByte(u8, u8),
    /// A write of one byte, and a read of one.
    ReadByte(u8),
    /// A write of one byte, and a read of two.
    ReadWord(u8),
    /// A longer write. Unlike SMBus's own block write, it adds no count.
    WriteI2cBlock(u8, &'a [u8]),
    /// A write of one byte, and a read of so many.
    ReadI2cBlock(u8, u8),
}

impl<'a> SmbusCall<'a> {
    pub(crate) fn matching(messages: &'a [Message]) -> Option<Self> {
        match messages {
            [Message::Write { data, .. }] => Some(match **data {
                [] => Self::Quick,
                [byte] => Self::SendByte(byte),
                [command, byte] => Self::WriteByte(command, byte),
                [command, ref block @ ..] => Self::WriteI2cBlock(command, block),
            }),
            [Message::Read { count: 1, .. }] => Some(Self::ReceiveByte),
            [Message::Write { address, data }, Message::Read { address: read_from, count }]
                if address == read_from =>
            {
                match (data.as_slice(), u8::try_from(*count).ok()?) {
                    (&[command], 1) => Some(Self::ReadByte(command)),
                    (&[command], 2) => Some(Self::ReadWord(command)),
                    (&[command], count @ 3..) => Some(Self::ReadI2cBlock(command, count)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
