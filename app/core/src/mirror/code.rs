//! The kinds of finding.

/// How much a finding matters, gravest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The board cannot work like this, or is being harmed.
    Error,
    /// It is probably why the board does not do what was meant.
    Warning,
    /// It may well be meant.
    Note,
}

impl Severity {
    /// `error`, `warning` or `note`.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// A kind of finding. The manual's bring-up guide describes each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Code {
    Asleep,
    OutputOff,
    PwmZero,
    GroupZero,
    OutputsDisabled,
    GroupIgnored,
    Inverted,
    LitAtPowerUp,
    FloatingGate,
    ZenerTotemPole,
    AddressClash,
    Absent,
    WrongPart,
    Unreliable,
    EightBitAddress,
    NoAutoIncrement,
    WrongReset,
    WakeDelay,
    ReservedBits,
    OverCurrent,
    OverTemperature,
    BusTooFast,
    NotSetUp,
    ExtraByte,
    MuxClosed,
}

impl Code {
    /// Its name in JSON and in the manual.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Asleep => "asleep",
            Self::OutputOff => "output-off",
            Self::PwmZero => "pwm-zero",
            Self::GroupZero => "group-zero",
            Self::OutputsDisabled => "outputs-disabled",
            Self::GroupIgnored => "group-ignored",
            Self::Inverted => "inverted",
            Self::LitAtPowerUp => "lit-at-power-up",
            Self::FloatingGate => "floating-gate",
            Self::ZenerTotemPole => "zener-totem-pole",
            Self::AddressClash => "address-clash",
            Self::Absent => "absent",
            Self::WrongPart => "wrong-part",
            Self::Unreliable => "unreliable",
            Self::EightBitAddress => "eight-bit-address",
            Self::NoAutoIncrement => "no-auto-increment",
            Self::WrongReset => "wrong-reset",
            Self::WakeDelay => "wake-delay",
            Self::ReservedBits => "reserved-bits",
            Self::OverCurrent => "over-current",
            Self::OverTemperature => "over-temperature",
            Self::BusTooFast => "bus-too-fast",
            Self::NotSetUp => "not-set-up",
            Self::ExtraByte => "extra-byte",
            Self::MuxClosed => "mux-closed",
        }
    }

    pub(crate) const fn is_darkness(self) -> bool {
        use Code::*;
        matches!(self, Asleep | OutputOff | PwmZero | GroupZero | OutputsDisabled | NotSetUp)
    }

    /// Whether the finding stays after its fix until the traffic that showed it is forgotten.
    /// Every other fix clears its finding by itself.
    pub(crate) const fn outlasts_its_fix(self) -> bool {
        matches!(self, Self::AddressClash | Self::MuxClosed)
    }

    /// Firmware that has shown that it can light an LED is taken to mean its darkness.
    pub(crate) const fn severity(self, is_meant: bool) -> Severity {
        use Code::*;
        match self {
            Absent | WrongPart | AddressClash | OverCurrent | OverTemperature => Severity::Error,
            GroupIgnored | LitAtPowerUp | WakeDelay => Severity::Note,
            _ if is_meant => Severity::Note,
            _ => Severity::Warning,
        }
    }
}
