//! The emulator as the I²C bus and the delay that a firmware driver expects.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{self, ErrorKind, NoAcknowledgeSource, Operation};
use ledbench_chips::{Address, AddressError};

use crate::{Emulator, Message, Position, Status, Transfer};

/// Why a driver's transaction with the [`Emulator`] failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HalError {
    /// The address has more than seven bits.
    #[error(transparent)]
    Address(#[from] AddressError),
    /// Nothing acknowledged the address.
    #[error("nothing answered at {0}")]
    AddressRefused(Address),
    /// A data byte was not acknowledged.
    #[error("the device at {0} refused a data byte")]
    DataRefused(Address),
}

impl i2c::Error for HalError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Address(_) => ErrorKind::Other,
            Self::AddressRefused(_) => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address),
            Self::DataRefused(_) => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data),
        }
    }
}

impl i2c::ErrorType for Emulator {
    type Error = HalError;
}

/// Neighbouring operations of one kind are one message, as the trait's contract says.
fn transfer_from(address: Address, operations: &[Operation<'_>]) -> Transfer {
    let mut messages = Vec::new();
    for operation in operations {
        match (messages.last_mut(), operation) {
            (Some(Message::Write { data, .. }), Operation::Write(more)) => data.extend(*more),
            (Some(Message::Read { count, .. }), Operation::Read(more)) => *count += more.len(),
            (_, Operation::Write(data)) => {
                messages.push(Message::Write { address, data: data.to_vec() });
            }
            (_, Operation::Read(buffer)) => {
                messages.push(Message::Read { address, count: buffer.len() });
            }
        }
    }
    Transfer { messages }
}

impl i2c::I2c for Emulator {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), HalError> {
        let address = Address::new(address)?;
        let outcome = self.board().transfer(&transfer_from(address, operations));
        let buffers = operations.iter_mut().filter_map(|operation| match operation {
            Operation::Read(buffer) => Some(buffer.iter_mut()),
            Operation::Write(_) => None,
        });
        buffers.flatten().zip(outcome.read).for_each(|(slot, byte)| *slot = byte);
        match outcome.status {
            Status::Nacked(Some(Position { byte: 0, .. })) => {
                Err(HalError::AddressRefused(address))
            }
            Status::Nacked(_) => Err(HalError::DataRefused(address)),
            Status::Acked | Status::Unconfirmed => Ok(()),
        }
    }
}

impl DelayNs for Emulator {
    fn delay_ns(&mut self, nanos: u32) {
        self.idle_until(self.now() + Duration::from_nanos(nanos.into()));
    }
}
