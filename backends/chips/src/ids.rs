//! Small numbers that must not be mistaken for one another.

/// An output of a chip: LED0, LED1 and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, derive_more::Display)]
#[display("LED{_0}")]
pub struct Channel(u8);

impl Channel {
    /// The output that the data sheet calls LED`number`.
    pub const fn new(number: u8) -> Self {
        Self(number)
    }

    /// The number after "LED".
    pub const fn get(self) -> u8 {
        self.0
    }

    /// The same number, for indexing.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A register's address inside its chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(u8);

impl Reg {
    /// The register at `address`.
    pub const fn new(address: u8) -> Self {
        Self(address)
    }

    /// The address, as the pointer bits of a control byte.
    pub const fn get(self) -> u8 {
        self.0
    }

    /// The same number, for indexing.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A device's position in the list that its bus was built from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChipId(pub usize);

/// One of the two PWM generators that all channels of a PCA9532 or PCA9533 share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, derive_more::Display)]
#[display("generator {}", self.index())]
pub enum Generator {
    /// Set by PSC0 and PWM0.
    Zero,
    /// Set by PSC1 and PWM1.
    One,
}

impl Generator {
    /// Both generators, in order.
    pub const BOTH: [Self; 2] = [Self::Zero, Self::One];

    /// 0 or 1.
    pub const fn index(self) -> usize {
        self as usize
    }
}
