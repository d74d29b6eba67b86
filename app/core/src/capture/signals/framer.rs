//! The rules of the wire: what the edges of SCL and SDA mean.

use super::Pair;

pub(super) enum Symbol {
    /// A START or repeated START, and whether it broke into a byte.
    Start { breaks_byte: bool },
    /// A STOP, and whether it broke into a byte.
    Stop { breaks_byte: bool },
    /// One of the eight bits of a byte, counted from 0.
    Bit(u8),
    /// The ninth clock, which completes a byte.
    Byte { value: u8, is_acked: bool },
    /// A clock outside any transfer.
    StrayClock,
}

#[derive(Default)]
pub(super) struct Framer {
    pub pair: Pair,
    scl_and_sda: Option<(bool, bool)>,
    is_in_transfer: bool,
    bit_count: u8,
    value: u8,
}

impl Framer {
    pub fn new(pair: Pair) -> Self {
        Self { pair, ..Self::default() }
    }

    pub fn take(&mut self, levels: u64) -> Option<Symbol> {
        let [scl, sda] = [self.pair.scl, self.pair.sda].map(|bit| levels >> bit & 1 == 1);
        let (scl_before, sda_before) = self.scl_and_sda.replace((scl, sda))?;
        match (scl_before, scl) {
            // Coarse sampling puts a change of SDA in the sample where SCL rises: that is data.
            (false, true) => Some(self.clock(sda)),
            (true, true) if sda != sda_before => Some(self.condition(sda)),
            _ => None,
        }
    }

    fn clock(&mut self, sda: bool) -> Symbol {
        if !self.is_in_transfer {
            return Symbol::StrayClock;
        }
        if self.bit_count == 8 {
            self.bit_count = 0;
            return Symbol::Byte { value: self.value, is_acked: !sda };
        }
        self.value = self.value << 1 | u8::from(sda);
        self.bit_count += 1;
        Symbol::Bit(self.bit_count - 1)
    }

    fn condition(&mut self, sda: bool) -> Symbol {
        // SCL rises once to prepare a STOP or repeated START, which looks like a first bit.
        let breaks_byte = self.bit_count > 1;
        (self.is_in_transfer, self.bit_count) = (!sda, 0);
        if sda { Symbol::Stop { breaks_byte } } else { Symbol::Start { breaks_byte } }
    }
}
