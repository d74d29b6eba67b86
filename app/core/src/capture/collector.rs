//! Gathers STARTs, bytes and STOPs into transfers, whichever format they come from.

use ledbench_chips::{Address, Direction, Time};

use super::{Capture, CapturedMessage, CapturedTransfer, limits};

#[derive(Default)]
pub(super) struct Collector {
    transfers: Vec<CapturedTransfer>,
    open: Option<CapturedTransfer>,
    /// Whether there has been an address since the latest START.
    is_addressed: bool,
    begins_inside: bool,
    has_strays: bool,
    message_count: u64,
    byte_count: u64,
}

impl Collector {
    /// A START, or a repeated START.
    pub fn start(&mut self, at: Time) {
        let transfer = self.open.get_or_insert(CapturedTransfer { at, messages: Vec::new() });
        if transfer.messages.is_empty() {
            transfer.at = at;
        }
        self.is_addressed = false;
    }

    /// Whether a START has had no STOP yet.
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn is_addressed(&self) -> bool {
        self.is_addressed
    }

    pub fn address(
        &mut self,
        address: Address,
        direction: Direction,
        is_acked: bool,
    ) -> Result<(), String> {
        let Some(transfer) = &mut self.open else {
            self.stray();
            return Ok(());
        };
        let (data, acks) = Default::default();
        // Most transfers have one message, and a vector would make room for four.
        if transfer.messages.is_empty() {
            transfer.messages.reserve_exact(1);
        }
        transfer.messages.push(CapturedMessage { address, direction, is_acked, data, acks });
        self.is_addressed = true;
        self.message_count += 1;
        limits::MESSAGES.check(self.message_count)
    }

    pub fn data(&mut self, value: u8, is_acked: bool) -> Result<(), String> {
        match self.open.as_mut().and_then(|transfer| transfer.messages.last_mut()) {
            Some(message) if self.is_addressed => {
                message.data.push(value);
                message.acks.push(is_acked);
                self.byte_count += 1;
            }
            _ => self.stray(),
        }
        limits::DATA_BYTES.check(self.byte_count)
    }

    /// Traffic that no START led to.
    pub fn stray(&mut self) {
        if self.message_count == 0 {
            self.begins_inside = true;
        } else {
            self.has_strays = true;
        }
    }

    pub fn stop(&mut self) {
        self.transfers.extend(self.open.take().filter(|transfer| !transfer.messages.is_empty()));
        self.is_addressed = false;
    }

    /// The capture, unless it has no message at all.
    pub fn finish(mut self) -> Option<Capture> {
        let notes = [
            (self.begins_inside, "The capture begins inside a transfer, which is left out."),
            (self.has_strays, "Some traffic follows no START, and is left out."),
            (self.open.is_some(), "The capture ends inside a transfer, before its STOP."),
        ];
        let notes = notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_string());
        self.stop();
        let (transfers, notes) = (self.transfers, notes.collect());
        let capture =
            Capture { transfers, notes, clock_hz: None, has_times: true, transcript_facts: None };
        (!capture.transfers.is_empty()).then_some(capture)
    }
}
