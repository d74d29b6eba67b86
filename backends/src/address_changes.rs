//! Controllers that cannot change address within a transfer.
//!
//! Linux's DesignWare driver, which a Raspberry Pi 5 has, gives `EINVAL` at the change. It may have
//! sent the messages before it. Only trying shows which kind a controller is.

use crate::Message;

#[derive(Default)]
pub(crate) struct AddressChanges {
    are_refused: bool,
    warning: Option<String>,
}

impl AddressChanges {
    /// The transfers in which to send `messages`.
    pub(crate) fn parts<'a>(&self, messages: &'a [Message]) -> Vec<&'a [Message]> {
        messages
            .chunk_by(|one, next| !self.are_refused || one.address() == next.address())
            .collect()
    }

    /// Learns from `bus` calling `messages` invalid, and returns whether to send them again.
    pub(crate) fn learn(&mut self, bus: &str, messages: &[Message]) -> bool {
        if self.are_refused || messages.windows(2).all(|two| two[0].address() == two[1].address()) {
            return false;
        }
        self.are_refused = true;
        self.warning = Some(format!(
            "{bus} cannot change address within a transfer, so each chip gets a STOP of its own \
             and the chips change one after another."
        ));
        // A read may have moved the chip's pointer, so repeating it could give other bytes.
        !matches!(messages, [Message::Read { .. }, ..])
    }

    pub(crate) fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }
}
