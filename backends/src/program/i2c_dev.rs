//! The calls of Linux's `i2c-dev` driver, with its errors and limits.

use std::sync::Arc;

use ledbench_chips::Direction;
use ledbench_intercept::{Device, Errno, Memory};

use super::bus::{BLOCK_MAX, Bus, Segment};
use super::smbus::{Data, Kind, Transaction};

const I2C_RETRIES: u32 = 0x0701;
const I2C_TIMEOUT: u32 = 0x0702;
const I2C_SLAVE: u32 = 0x0703;
const I2C_TENBIT: u32 = 0x0704;
const I2C_FUNCS: u32 = 0x0705;
const I2C_SLAVE_FORCE: u32 = 0x0706;
const I2C_RDWR: u32 = 0x0707;
const I2C_PEC: u32 = 0x0708;
const I2C_SMBUS: u32 = 0x0720;

const I2C_M_RD: u16 = 0x0001;
const I2C_M_RECV_LEN: u16 = 0x0400;
/// The flags of ten-bit addresses and of a bent protocol, which this adapter does not offer.
const UNSUPPORTED_FLAGS: u16 = 0xF810;

/// `I2C_FUNC_I2C` and `I2C_FUNC_SMBUS_EMUL_ALL`.
const FUNCTIONS: u64 = 0x0FFF_8009;
const MOST_BYTES: usize = 8192;
const MOST_MESSAGES: usize = 42;
/// That of `struct i2c_msg`.
const MESSAGE_SIZE: usize = 16;

pub(super) struct I2cDev {
    bus: Arc<Bus>,
}

/// What the ioctls have set on one open file.
#[derive(Default)]
pub(super) struct Client {
    address: u16,
    is_ten_bit: bool,
    has_pec: bool,
}

impl Client {
    fn address(&self) -> Result<u16, Errno> {
        if self.is_ten_bit { Err(Errno::EOPNOTSUPP) } else { Ok(self.address) }
    }
}

impl Device for I2cDev {
    const PATHS: &[&str] = &["/dev/i2c-", "/dev/i2c/"];
    const MAJOR: u32 = 89;

    type File = Client;

    fn read(
        &mut self,
        client: &Client,
        memory: &dyn Memory,
        buffer: u64,
        count: usize,
    ) -> Result<usize, Errno> {
        let mut segments = [Segment::read(client.address()?, count.min(MOST_BYTES))];
        self.bus.transfer(&mut segments)?;
        memory.write(buffer, &segments[0].data)?;
        Ok(segments[0].data.len())
    }

    fn write(
        &mut self,
        client: &Client,
        memory: &dyn Memory,
        buffer: u64,
        count: usize,
    ) -> Result<usize, Errno> {
        let count = count.min(MOST_BYTES);
        let data = bytes_at(memory, buffer, count)?;
        self.bus.transfer(&mut [Segment::write(client.address()?, data)])?;
        Ok(count)
    }

    fn ioctl(
        &mut self,
        client: &mut Client,
        memory: &dyn Memory,
        request: u32,
        argument: u64,
    ) -> Result<usize, Errno> {
        let highest_address = if client.is_ten_bit { 0x3FF } else { 0x7F };
        match request {
            I2C_SLAVE | I2C_SLAVE_FORCE if argument > highest_address => return Err(Errno::EINVAL),
            I2C_SLAVE | I2C_SLAVE_FORCE => client.address = argument as u16,
            I2C_TENBIT => client.is_ten_bit = argument != 0,
            I2C_PEC => client.has_pec = argument != 0,
            I2C_FUNCS => memory.write(argument, &FUNCTIONS.to_ne_bytes())?,
            I2C_RDWR => return self.combined(memory, argument),
            I2C_SMBUS => self.smbus(client, memory, argument)?,
            I2C_RETRIES | I2C_TIMEOUT if i32::try_from(argument).is_ok() => {}
            I2C_RETRIES | I2C_TIMEOUT => return Err(Errno::EINVAL),
            _ => return Err(Errno::ENOTTY),
        }
        Ok(0)
    }
}

impl I2cDev {
    pub(super) fn new(bus: Arc<Bus>) -> Self {
        Self { bus }
    }

    /// `argument` points to a `struct i2c_rdwr_ioctl_data`.
    fn combined(&self, memory: &dyn Memory, argument: u64) -> Result<usize, Errno> {
        let request = bytes_at(memory, argument, 16)?;
        let list = u64::from_ne_bytes(member(&request, 0));
        let count = u32::from_ne_bytes(member(&request, 8)) as usize;
        if list == 0 || !(1..=MOST_MESSAGES).contains(&count) {
            return Err(Errno::EINVAL);
        }
        let messages = bytes_at(memory, list, count * MESSAGE_SIZE)?;
        let messages = messages.chunks(MESSAGE_SIZE).map(|message| segment_of(message, memory));
        let (mut segments, buffers): (Vec<_>, Vec<_>) = messages.collect::<Result<_, _>>()?;
        self.bus.transfer(&mut segments)?;
        for (segment, buffer) in segments.iter().zip(buffers) {
            if segment.direction == Direction::Read {
                memory.write(buffer, &segment.data)?;
            }
        }
        Ok(count)
    }

    /// `argument` points to a `struct i2c_smbus_ioctl_data`.
    fn smbus(&self, client: &Client, memory: &dyn Memory, argument: u64) -> Result<(), Errno> {
        let request = bytes_at(memory, argument, 16)?;
        let kind = Kind::numbered(u32::from_ne_bytes(member(&request, 4))).ok_or(Errno::EINVAL)?;
        let direction = match request[0] {
            0 => Direction::Write,
            1 => Direction::Read,
            _ => return Err(Errno::EINVAL),
        };
        let transaction = Transaction {
            address: client.address()?,
            has_pec: client.has_pec,
            kind,
            direction,
            command: request[1],
        };

        let (pointer, size) = (u64::from_ne_bytes(member(&request, 8)), transaction.data_size());
        if size > 0 && pointer == 0 {
            return Err(Errno::EINVAL);
        }
        let mut data: Data = [0; _];
        if transaction.takes_data() {
            memory.read(pointer, &mut data[..size])?;
        }
        transaction.run(&self.bus, &mut data)?;
        if transaction.gives_data() {
            memory.write(pointer, &data[..size])?;
        }
        Ok(())
    }
}

/// What a `struct i2c_msg` asks for, and where its buffer is.
fn segment_of(message: &[u8], memory: &dyn Memory) -> Result<(Segment, u64), Errno> {
    let [address, flags, length] = [0, 2, 4].map(|at| u16::from_ne_bytes(member(message, at)));
    let (length, buffer) = (usize::from(length), u64::from_ne_bytes(member(message, 8)));
    if length > MOST_BYTES {
        return Err(Errno::EINVAL);
    }
    let mut data = bytes_at(memory, buffer, length)?;
    let direction = if flags & I2C_M_RD == 0 { Direction::Write } else { Direction::Read };
    let is_counted = flags & I2C_M_RECV_LEN != 0;
    if is_counted {
        // The first byte says how many are read besides the block.
        let extra = data.first().map_or(0, |&extra| usize::from(extra));
        if direction == Direction::Write || extra == 0 || length < extra + BLOCK_MAX {
            return Err(Errno::EINVAL);
        }
        data.truncate(extra);
    }
    if flags & UNSUPPORTED_FLAGS != 0 {
        return Err(Errno::EOPNOTSUPP);
    }
    Ok((Segment { address, direction, data, is_counted }, buffer))
}

fn bytes_at(memory: &dyn Memory, address: u64, count: usize) -> Result<Vec<u8>, Errno> {
    let mut bytes = vec![0; count];
    memory.read(address, &mut bytes)?;
    Ok(bytes)
}

fn member<const N: usize>(structure: &[u8], offset: usize) -> [u8; N] {
    std::array::from_fn(|index| structure[offset + index])
}
