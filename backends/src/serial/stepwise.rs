//! Transfers on a bridge that is told each START, run of bytes and STOP in turn.

use crate::{Message, Outcome, Position, Status, Transfer, Trouble};

/// What came of a run of written bytes.
pub(super) enum Written {
    Acked,
    /// The one at this index was refused, where the bridge can tell.
    Refused(Option<usize>),
}

pub(super) trait Stepwise {
    /// Sends a START, the address byte and `data`. Index 0 is the address.
    fn write(&mut self, address_byte: u8, data: &[u8]) -> Result<Written, Trouble>;
    /// Reads `count` bytes, and gives the last a NACK.
    fn read(&mut self, count: usize) -> Result<Vec<u8>, Trouble>;
    fn stop(&mut self) -> Result<(), Trouble>;

    fn transfer(&mut self, transfer: &Transfer) -> Result<Outcome, Trouble> {
        transfer.messages.iter().try_for_each(Message::refuse_empty_read)?;
        let mut outcome = Outcome::acked(Vec::new());
        for (index, message) in transfer.messages.iter().enumerate() {
            let (data, count) = match message {
                Message::Write { data, .. } => (&data[..], 0),
                Message::Read { count, .. } => (&[][..], *count),
            };
            if let Written::Refused(byte) = self.write(message.address_byte(), data)? {
                outcome.status = Status::Nacked(byte.map(|byte| Position { message: index, byte }));
                break;
            }
            outcome.read.extend(self.read(count)?);
        }
        self.stop()?;
        Ok(outcome)
    }
}
