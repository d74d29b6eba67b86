//! The kinds of finding.

use crate::text::worded;

worded! {
    /// How much a finding matters, gravest first.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Severity {
        /// The board cannot work like this, or is being harmed.
        Error = "error",
        /// It is probably why the board does not do what was meant.
        Warning = "warning",
        /// It may well be meant.
        Note = "note",
    }
}

worded! {
    /// A kind of finding. The manual's bring-up guide describes each.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[non_exhaustive]
    #[allow(missing_docs)]
    pub enum Code {
        Asleep = "asleep",
        OutputOff = "output-off",
        PwmZero = "pwm-zero",
        GroupZero = "group-zero",
        OutputsDisabled = "outputs-disabled",
        GroupIgnored = "group-ignored",
        Inverted = "inverted",
        LitAtPowerUp = "lit-at-power-up",
        FloatingGate = "floating-gate",
        ZenerTotemPole = "zener-totem-pole",
        AddressClash = "address-clash",
        Absent = "absent",
        WrongPart = "wrong-part",
        Unreliable = "unreliable",
        EightBitAddress = "eight-bit-address",
        NoAutoIncrement = "no-auto-increment",
        WrongReset = "wrong-reset",
        WakeDelay = "wake-delay",
        ReservedBits = "reserved-bits",
        OverCurrent = "over-current",
        OverTemperature = "over-temperature",
        BusTooFast = "bus-too-fast",
        NotSetUp = "not-set-up",
        ExtraByte = "extra-byte",
        MuxClosed = "mux-closed",
    }
}

impl Code {
    pub(crate) const fn is_darkness(self) -> bool {
        use Code::*;
        matches!(self, Asleep | OutputOff | PwmZero | GroupZero | OutputsDisabled | NotSetUp)
    }

    /// Whether the finding stays after its fix until the traffic that showed it is forgotten.
    /// Every other fix clears its finding by itself.
    pub(crate) const fn outlasts_its_fix(self) -> bool {
        matches!(self, Self::AddressClash | Self::MuxClosed)
    }

    /// Once firmware has lit an LED, a dark one is probably on purpose, so this is only a note.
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
