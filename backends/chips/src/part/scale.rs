//! The duties that a register can give.

/// How the code in a duty register becomes a share of time for which an output is active.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DutyScale {
    /// The bits of the code that count.
    mask: u8,
    /// Whether a larger code is a smaller share.
    is_reversed: bool,
}

impl DutyScale {
    /// Active for code/256 of the time.
    pub(crate) const FINE: Self = Self { mask: u8::MAX, is_reversed: false };
    const fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    /// Whether a larger code is a smaller share.
    pub const fn is_reversed(self) -> bool {
        self.is_reversed
    }

    /// The code without the bits that do not count.
    pub(crate) const fn counted(self, code: u8) -> u8 {
        code & self.mask
    }

    /// The share of time that `code` gives.
    pub fn share(self, code: u8) -> f64 {
        let share = f64::from(self.counted(code)) / 256.0;
        if self.is_reversed { 1.0 - share } else { share }
    }

    /// The code that comes nearest to `share`.
    pub fn code(self, share: f64) -> u8 {
        let forward = if self.is_reversed { 1.0 - share } else { share };
        let nearest = (forward / self.step()).round() * self.step() * 256.0;
        self.counted(nearest as u8)
    }

    /// The difference between two neighbouring shares.
    pub fn step(self) -> f64 {
        (f64::from(!self.mask) + 1.0) / 256.0
    }

    /// The smallest share that a code gives.
    pub fn least(self) -> f64 {
        self.share(self.code(0.0))
    }

    /// The largest share that a code gives.
    pub fn most(self) -> f64 {
        self.share(self.code(1.0))
    }
}

#[doc(hidden)]
impl DutyScale {
    /// Active for (256 − code)/256 of the time.
    pub const REVERSED: Self = Self::FINE.reversed();

    /// Like the usual scale, but only the top `bits` of the code count.
    pub const fn top_bits(bits: u8) -> Self {
        Self { mask: !(0xFF_u16 >> bits) as u8, is_reversed: false }
    }
}
