//! Splits the transfers that a controller cannot join with repeated STARTs.

use ledbench_chips::Direction;

use crate::Message;

/// What a controller takes in one transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    /// At a change of address it gives `EINVAL`, and may have sent the messages before it.
    OneAddress,
    /// For several writes it gives `EOPNOTSUPP`, before any byte.
    OneWrite,
}

impl Limit {
    fn split(self, messages: &[Message]) -> Vec<&[Message]> {
        let has_read = messages.iter().any(|message| message.direction() == Direction::Read);
        let stay_joined = |one: &Message, next: &Message| match self {
            Self::OneAddress => one.address() == next.address(),
            // A read may depend on its repeated START, so it goes whole or is refused.
            Self::OneWrite => has_read,
        };
        messages.chunk_by(stay_joined).collect()
    }
}

pub(crate) struct Splitter {
    limit: Option<Limit>,
    has_split: bool,
    has_warned: bool,
}

impl Splitter {
    pub(crate) fn new(limit: Option<Limit>) -> Self {
        Self { limit, has_split: false, has_warned: false }
    }

    /// The transfers in which to send `messages`.
    pub(crate) fn parts<'a>(&mut self, messages: &'a [Message]) -> Vec<&'a [Message]> {
        let parts = self.limit.map_or_else(|| vec![messages], |limit| limit.split(messages));
        self.has_split |= parts.len() > 1;
        parts
    }

    /// Learns from a refusal of `messages` that `limit` may explain, and returns whether to send
    /// them again.
    pub(crate) fn learn(&mut self, limit: Limit, messages: &[Message]) -> bool {
        let is_known = self.limit == Some(limit) || self.limit == Some(Limit::OneWrite);
        if is_known || limit.split(messages).len() < 2 {
            return false;
        }
        self.limit = Some(limit);
        // A read may have moved the chip's pointer, so repeating it could give other bytes.
        !matches!(messages, [Message::Read { .. }, ..])
    }

    /// Says once that `bus` has had a transfer split.
    pub(crate) fn take_warning(&mut self, bus: &str) -> Option<String> {
        let fact = match self.limit.filter(|_| self.has_split && !self.has_warned)? {
            Limit::OneAddress => "cannot change address within a transfer, so each chip",
            Limit::OneWrite => "cannot join writes in one transfer, so each",
        };
        self.has_warned = true;
        Some(format!("{bus} {fact} gets a STOP of its own and the chips change one after another."))
    }
}
