//! The few MPSSE commands that work the bus.

use ledbench_chips::Level;

pub(super) const SCL: u8 = 1 << 0;
pub(super) const SDA_OUT: u8 = 1 << 1;
pub(super) const SDA_IN: u8 = 1 << 2;

const CLOCK_OUT: u8 = 0x13;
const CLOCK_IN: u8 = 0x22;
const SET_D_BANK: u8 = 0x80;
pub(super) const READ_D_BANK: u8 = 0x81;
pub(super) const READ_C_BANK: u8 = 0x83;
pub(super) const SEND_REPLIES: u8 = 0x87;

/// What eight pins are told to do.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bank {
    pub(super) levels: u8,
    pub(super) outputs: u8,
}

impl Bank {
    pub(super) fn set(&mut self, pin: u8, level: Level) {
        match level {
            Level::Low => (self.levels, self.outputs) = (self.levels & !pin, self.outputs | pin),
            Level::High => (self.levels, self.outputs) = (self.levels | pin, self.outputs | pin),
            // The level stays, so the pin cannot flip in the moment before it lets go.
            Level::Floating => self.outputs &= !pin,
        }
    }
}

/// One step on the bus. As in the engine, a `last_bit` of 0 means one bit.
#[derive(Debug, Clone, Copy)]
pub(super) enum Command {
    Drive(Bank),
    Sample,
    ClockOut { last_bit: u8, data: u8 },
    ClockIn { last_bit: u8 },
}

impl Command {
    /// Lets both lines go.
    pub(super) const RELEASE: Self = Self::pull_low(0);

    /// Pulls these lines low and lets the others go.
    ///
    /// A free line's level is kept high, as a low one could show as it turns into an input.
    pub(super) const fn pull_low(lines: u8) -> Self {
        Self::Drive(Bank { levels: (SCL | SDA_OUT) & !lines, outputs: lines })
    }

    /// The commands in `bytes`, less any requests for replies, or `None` if one is unknown.
    pub(super) fn parse_all(mut bytes: &[u8]) -> Option<Vec<Self>> {
        let mut commands = Vec::new();
        loop {
            let (command, length) = match *bytes {
                [] => return Some(commands),
                [SEND_REPLIES, ..] => (None, 1),
                // Idle lines come with low levels, which could show as a START.
                [SET_D_BANK, _, 0, ..] => (Some(Self::RELEASE), 3),
                [SET_D_BANK, levels, outputs, ..] => {
                    (Some(Self::Drive(Bank { levels, outputs })), 3)
                }
                [CLOCK_OUT, last_bit, data, ..] => (Some(Self::ClockOut { last_bit, data }), 3),
                [CLOCK_IN, last_bit, ..] => (Some(Self::ClockIn { last_bit }), 2),
                _ => return None,
            };
            commands.extend(command);
            bytes = &bytes[length..];
        }
    }

    /// Appends its bytes. The `spare` pins share a bank with the bus, and must stay as they are.
    pub(super) fn write_to(self, bytes: &mut Vec<u8>, spare: Bank) {
        match self {
            Self::Drive(bus) => {
                bytes.extend([SET_D_BANK, bus.levels | spare.levels, bus.outputs | spare.outputs]);
            }
            Self::Sample => bytes.push(READ_D_BANK),
            Self::ClockOut { last_bit, data } => bytes.extend([CLOCK_OUT, last_bit, data]),
            Self::ClockIn { last_bit } => bytes.extend([CLOCK_IN, last_bit]),
        }
    }

    /// Whether the engine answers it with a byte.
    pub(super) fn has_reply(self) -> bool {
        matches!(self, Self::Sample | Self::ClockIn { .. })
    }
}
