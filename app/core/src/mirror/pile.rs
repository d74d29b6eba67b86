//! Writes that piled several different bytes onto one register, and what was meant by them.
//!
//! Either auto-increment was missing, or one value went out with a byte too many.

use ledbench_chips::{Part, Reg};

/// A way in which one value becomes two bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// As text: 0xC2 or 0xC3, then the low six bits.
    Utf8,
    /// As an SMBus word: the value, then 0.
    Word,
    /// As an SMBus block: a count of 1, then the value.
    Block,
}

impl Encoding {
    pub(crate) const ALL: [Self; 3] = [Self::Utf8, Self::Word, Self::Block];

    /// The value that this encoding turns into `bytes`, if there is one.
    fn decode(self, bytes: &[u8]) -> Option<u8> {
        match (self, bytes) {
            (Self::Utf8, &[lead @ (0xC2 | 0xC3), low @ 0x80..=0xBF]) => {
                Some((lead & 0x03) << 6 | low & 0x3F)
            }
            (Self::Word, &[value, 0]) | (Self::Block, &[1, value]) => Some(value),
            _ => None,
        }
    }
}

/// One write whose bytes all went to one register.
#[derive(Debug, Clone)]
pub(crate) struct Pile {
    part: &'static Part,
    pub(crate) reg: Reg,
    pub(crate) control: u8,
    /// The bytes after the control byte.
    pub(crate) bytes: Vec<u8>,
    /// What a sound write has put in the register since.
    pub(crate) overwritten_with: Option<u8>,
    /// Whether what was meant has arrived since. The pile is still evidence about the others.
    is_mended: bool,
}

impl Pile {
    /// Where auto-increment would have put the bytes, short of running on into the address
    /// registers or past the last register.
    pub(crate) fn spread(&self) -> impl Iterator<Item = (Reg, u8)> {
        let part = self.part;
        let is_address = |reg| part.register(reg).is_some_and(|own| own.role.holds_address());
        let starts_at_address = is_address(self.reg);
        let regs = part.registers().iter().skip(self.reg.index()).map(|own| own.address);
        let regs = regs.take_while(move |&reg| starts_at_address || !is_address(reg));
        regs.zip(self.bytes.iter().copied())
    }
}

/// What the sender of a pile meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// This value, for this register alone.
    OneValue(Encoding, u8),
    /// One byte for each register from this one on.
    Run,
}

/// The last pile on each register of one chip, oldest first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Piles(Vec<Pile>);

impl Piles {
    /// Those that are still to be mended.
    pub(crate) fn open(&self) -> impl Iterator<Item = (&Pile, Meaning)> {
        self.0.iter().filter(|pile| !pile.is_mended).map(|pile| (pile, self.meaning(pile)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes in a write of `bytes`, which all went to `reg`.
    pub(super) fn add(&mut self, part: &'static Part, control: u8, reg: Reg, bytes: Vec<u8>) {
        self.0.retain(|pile| pile.reg != reg);
        self.0.push(Pile { part, reg, control, bytes, overwritten_with: None, is_mended: false });
    }

    /// Drops the piles whose meaning is unwanted.
    pub(super) fn forget(&mut self, is_unwanted: impl Fn(Meaning) -> bool) {
        let kept = self.0.iter().filter(|pile| !is_unwanted(self.meaning(pile)));
        self.0 = kept.cloned().collect();
    }

    /// Takes in the registers and bytes of a sound write.
    pub(super) fn mend(&mut self, writes: &[(Reg, u8)]) {
        for index in 0..self.0.len() {
            let meaning = self.meaning(&self.0[index]);
            let pile = &mut self.0[index];
            let Some(&(_, byte)) = writes.iter().rfind(|&&(reg, _)| reg == pile.reg) else {
                continue;
            };
            pile.is_mended |= match meaning {
                Meaning::OneValue(_, value) => byte == value || pile.overwritten_with == Some(byte),
                Meaning::Run => pile.spread().all(|write| writes.contains(&write)),
            };
            pile.overwritten_with = Some(byte);
        }
    }

    /// A word or a block looks like a run of two, so it takes more evidence than text does: the
    /// same shape on another register, or no register that a run could go on to.
    fn meaning(&self, pile: &Pile) -> Meaning {
        if pile.part.register(pile.reg).is_none_or(|register| register.writable == 0) {
            return Meaning::Run;
        }
        let has_no_room = pile.spread().count() == 1;
        let readings = Encoding::ALL.into_iter().filter_map(|encoding| {
            let value = encoding.decode(&pile.bytes)?;
            let alike = self.0.iter().filter(|own| encoding.decode(&own.bytes).is_some()).count();
            let is_evident = encoding == Encoding::Utf8 || alike > 1 || has_no_room;
            is_evident.then_some((alike, Meaning::OneValue(encoding, value)))
        });
        // 0x01 0x00 is both a word and a block. The commoner shape wins, and a word on a tie.
        readings.rev().max_by_key(|&(alike, _)| alike).map_or(Meaning::Run, |(_, meaning)| meaning)
    }
}
