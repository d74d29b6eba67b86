//! Finds faults in the wiring, and frees a stuck bus. No line is ever driven high here.

use std::iter;

use super::command::{Command, SCL, SDA_IN, SDA_OUT};
use super::engine::Engine;
use super::model::Port;
use crate::Trouble;

/// In pin commands, about 10 µs: enough for the chip's own weak pull-ups to raise a bare line.
const SETTLING: usize = 64;
/// In pin commands, about 1 µs: the longest rise that I²C allows.
const RISING: usize = 7;
/// A chip in mid-byte lets SDA go within eight bits and an ACK.
const MOST_PULSES: usize = 9;

/// The levels of the bus pins at one moment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lines(u8);

impl Lines {
    /// Takes the reply to a [`Command::Sample`].
    pub(super) fn next_of(replies: &mut impl Iterator<Item = u8>) -> Self {
        Self(replies.next().unwrap_or_default())
    }

    pub(super) fn require_idle(self) -> Result<(), Trouble> {
        let fault = if !self.is_high(SCL) {
            "SCL is held low. Check that the board has power and pull-up resistors, and that SCL \
             is not shorted to ground."
        } else if !self.is_high(SDA_IN) {
            "SDA is held low. If recovering the bus does not free it, reset the chips or switch \
             their power off and on, and check that SDA is not shorted to ground."
        } else {
            return Ok(());
        };
        Err(Trouble::Bus(fault.into()))
    }

    fn is_high(self, pin: u8) -> bool {
        self.0 & pin != 0
    }

    fn require_joined(self, port: Port) -> Result<(), Trouble> {
        if self.is_high(SDA_OUT) == self.is_high(SDA_IN) {
            return Ok(());
        }
        Err(Trouble::Bus(format!(
            "{port}D1 and {port}D2 are not joined. One sends SDA and the other listens to it, so \
             wire both to SDA, or turn on the board's I2C switch if it has one."
        )))
    }
}

/// Pulls each set of lines low in turn, for so many commands, and then samples them.
fn sample_after(engine: &mut Engine, steps: &[(u8, usize)]) -> Result<Lines, Trouble> {
    let held = |&(lines, length)| iter::repeat_n(Command::pull_low(lines), length);
    let commands: Vec<_> = steps.iter().flat_map(held).chain([Command::Sample]).collect();
    Ok(Lines::next_of(&mut engine.run(&commands)?.into_iter()))
}

/// Leaves both lines high, or says why it cannot.
///
/// Each pulse ends in an attempt at a STOP. Nine blind ones could write 0xFF to a register.
pub(super) fn free_bus(engine: &mut Engine, port: Port) -> Result<(), Trouble> {
    let pulse = [SCL, SCL | SDA_OUT, SDA_OUT, 0].map(|lines| (lines, SETTLING));
    let mut lines = sample_after(engine, &[(0, SETTLING)])?;
    lines.require_joined(port)?;
    for _ in 0..MOST_PULSES {
        if lines.is_high(SDA_IN) || !lines.is_high(SCL) {
            break;
        }
        lines = sample_after(engine, &pulse)?;
    }
    lines.require_idle()
}

/// Tests an idle bus, and returns any warning. SDA moves only while SCL is low, so the chips see
/// neither a START nor a STOP.
pub(super) fn inspect(engine: &mut Engine, port: Port) -> Result<Option<String>, Trouble> {
    let both_low = (SCL | SDA_OUT, SETTLING);
    let sda_pulled = sample_after(engine, &[(SCL, SETTLING), both_low])?;
    let sda_rising = sample_after(engine, &[both_low, (SCL, RISING)])?;
    let scl_rising = sample_after(engine, &[(SCL, SETTLING), (0, RISING)])?;
    let settled = sample_after(engine, &[(0, SETTLING)])?;
    sda_pulled.require_joined(port)?;
    settled.require_idle()?;

    let slow = match (scl_rising.is_high(SCL), sda_rising.is_high(SDA_IN)) {
        (true, true) => return Ok(None),
        (false, true) => "SCL rises",
        (true, false) => "SDA rises",
        (false, false) => "SCL and SDA rise",
    };
    Ok(Some(format!(
        "{slow} slowly, so check that each line has a pull-up resistor of 1 kΩ to 4.7 kΩ."
    )))
}
