//! SMBus transactions as I²C messages, in the way that Linux emulates them.

use ledbench_chips::Direction::{self, Read, Write};
use ledbench_intercept::Errno;

use super::bus::{BLOCK_MAX, Bus, Segment};

/// Linux's `union i2c_smbus_data`: a byte, a word with its low byte first, or a count and a block.
pub(super) type Data = [u8; BLOCK_MAX + 2];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Quick,
    Byte,
    ByteData,
    WordData,
    ProcessCall,
    Block,
    /// Like `I2cBlock`, but a read is always of 32 bytes.
    OldI2cBlock,
    BlockProcessCall,
    I2cBlock,
}

impl Kind {
    /// The kind that Linux's `size` stands for.
    pub(super) fn numbered(size: u32) -> Option<Self> {
        Some(match size {
            0 => Self::Quick,
            1 => Self::Byte,
            2 => Self::ByteData,
            3 => Self::WordData,
            4 => Self::ProcessCall,
            5 => Self::Block,
            6 => Self::OldI2cBlock,
            7 => Self::BlockProcessCall,
            8 => Self::I2cBlock,
            _ => return None,
        })
    }

    fn is_call(self) -> bool {
        matches!(self, Self::ProcessCall | Self::BlockProcessCall)
    }

    fn is_i2c_block(self) -> bool {
        matches!(self, Self::OldI2cBlock | Self::I2cBlock)
    }
}

pub(super) struct Transaction {
    pub(super) address: u16,
    pub(super) has_pec: bool,
    pub(super) kind: Kind,
    pub(super) direction: Direction,
    pub(super) command: u8,
}

impl Transaction {
    /// How much of the caller's [`Data`] it uses.
    pub(super) fn data_size(&self) -> usize {
        match (self.kind, self.direction) {
            (Kind::Quick, _) | (Kind::Byte, Write) => 0,
            (Kind::Byte | Kind::ByteData, _) => 1,
            (Kind::WordData | Kind::ProcessCall, _) => 2,
            _ => size_of::<Data>(),
        }
    }

    pub(super) fn takes_data(&self) -> bool {
        self.direction == Write || self.kind.is_call() || self.kind == Kind::I2cBlock
    }

    pub(super) fn gives_data(&self) -> bool {
        self.direction == Read || self.kind.is_call()
    }

    pub(super) fn run(&self, bus: &Bus, data: &mut Data) -> Result<(), Errno> {
        if (self.kind, self.direction) == (Kind::OldI2cBlock, Read) {
            data[0] = BLOCK_MAX as u8;
        }
        let mut segments = self.segments(data)?;
        let last = segments.len() - 1;
        let has_pec = self.has_pec && self.kind != Kind::Quick && !self.kind.is_i2c_block();
        if has_pec {
            // In a read, this only makes room for the device's.
            let pec = packet_error_code(&segments);
            segments[last].data.push(pec);
        }
        bus.transfer(&mut segments)?;
        if !self.gives_data() {
            return Ok(());
        }
        if has_pec && segments[last].data.pop() != Some(packet_error_code(&segments)) {
            return Err(Errno::EBADMSG);
        }
        let (read, start) = (&segments[last].data, usize::from(self.kind.is_i2c_block()));
        data[start..][..read.len()].copy_from_slice(read);
        Ok(())
    }

    fn segments(&self, data: &Data) -> Result<Vec<Segment>, Errno> {
        let write = |bytes: &[u8]| Segment::write(self.address, [&[self.command], bytes].concat());
        let read = |count| Segment::read(self.address, count);
        let counted_read = || Segment { is_counted: true, ..read(1) };
        let count = match usize::from(data[0]) {
            count @ ..=BLOCK_MAX => Ok(count),
            _ => Err(Errno::EINVAL),
        };
        Ok(match (self.kind, self.direction) {
            (Kind::Quick, Write) => vec![Segment::write(self.address, Vec::new())],
            (Kind::Quick, Read) => vec![read(0)],
            (Kind::Byte, Read) => vec![read(1)],
            (Kind::Byte | Kind::ByteData | Kind::WordData, Write) => {
                vec![write(&data[..self.data_size()])]
            }
            (Kind::ByteData | Kind::WordData, Read) => vec![write(&[]), read(self.data_size())],
            (Kind::ProcessCall, _) => vec![write(&data[..2]), read(2)],
            (Kind::Block, Write) => vec![write(&data[..=count?])],
            (Kind::Block, Read) => vec![write(&[]), counted_read()],
            (Kind::BlockProcessCall, _) => vec![write(&data[..=count?]), counted_read()],
            (Kind::OldI2cBlock | Kind::I2cBlock, Write) => vec![write(&data[1..][..count?])],
            (Kind::OldI2cBlock | Kind::I2cBlock, Read) => vec![write(&[]), read(count?)],
        })
    }
}

/// The CRC-8 of every byte on the wire, with the polynomial x⁸ + x² + x + 1.
fn packet_error_code(segments: &[Segment]) -> u8 {
    let shift = |crc: u8, _| if crc & 0x80 == 0 { crc << 1 } else { crc << 1 ^ 0x07 };
    let mut crc = 0;
    for segment in segments {
        for byte in [segment.address_byte()].iter().chain(&segment.data) {
            crc = (0..8).fold(crc ^ byte, shift);
        }
    }
    crc
}
