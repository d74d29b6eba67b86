//! The conversation with the MPSSE: every exchange is checked, and has a deadline.

use std::io;
use std::time::{Duration, Instant};

use ftdi_embedded_hal::ftdi_mpsse::MpsseCmdBuilder;
use ledbench_chips::Level;

use super::clock::Clock;
use super::command::{Bank, Command, READ_C_BANK, READ_D_BANK, SCL, SDA_IN, SDA_OUT, SEND_REPLIES};
use super::model::{Model, Port, SparePin};
use crate::{Speed, Trouble};

/// The most replies asked for at once. They fit one USB packet and half of the smallest chip's
/// buffer, which would stall the engine if it filled while commands were still being sent.
pub(super) const MOST_REPLIES: usize = 500;

/// How long the chip may take, beyond the time that its work takes on the bus.
const PATIENCE: Duration = Duration::from_secs(1);

/// How long a driver lets the chip keep replies that nobody has asked it to send.
pub(super) const LATENCY_MS: u8 = 2;
/// How long a driver waits for the chip to enter MPSSE mode.
pub(super) const MODE_CHANGE: Duration = Duration::from_millis(50);

const DRIVE_ONLY_ZEROS: u8 = 0x9E;
/// The engine echoes a command that it does not know. Ending each exchange with one shows that
/// the replies before it are whole and in step.
const UNKNOWN_COMMAND: u8 = 0xAA;
const ECHO: [u8; 2] = [0xFA, UNKNOWN_COMMAND];

/// A driver's pipes to a chip in MPSSE mode.
pub trait Link: Send {
    /// What the driver is called.
    fn driver(&self) -> &'static str;

    /// Sends all of `bytes`, or gives up after `timeout`.
    fn send(&mut self, bytes: &[u8], timeout: Duration) -> io::Result<()>;

    /// Waits no longer than `timeout` for replies, and says how many came. That may be none.
    fn receive(&mut self, replies: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// Whether the chip was found as [`Link::hold_pins`] leaves it, and so was not reset.
    fn was_holding_pins(&self) -> bool {
        false
    }

    /// A last call, which leaves the chip in MPSSE mode with its pins as they are.
    fn hold_pins(&mut self) {}

    /// A last call, which makes the chip a serial port again and lets go of its pins.
    fn leave_mpsse(&mut self) {}
}

pub(super) struct Engine {
    link: Box<dyn Link>,
    model: Model,
    clock: Clock,
    spare_d: Bank,
    spare_c: Bank,
    /// Whether the C bank is still as an earlier connection left it.
    is_c_bank_inherited: bool,
    /// Why the link is no longer trusted. A late reply would pass for the next batch's ACKs.
    failure: Option<Trouble>,
}

impl Engine {
    /// Sets the engine up for a 100 kHz bus, with every pin an input unless it was being held.
    pub(super) fn start(link: Box<dyn Link>, model: Model) -> Result<Self, Trouble> {
        let (clock, inputs) = (Clock::at_most(Speed::STANDARD), Bank::default());
        let mut engine = Self {
            link,
            model,
            clock,
            spare_d: inputs,
            spare_c: inputs,
            is_c_bank_inherited: false,
            failure: None,
        };
        let MpsseCmdBuilder(mut setup) = MpsseCmdBuilder::new()
            .disable_loopback()
            .disable_adaptive_data_clocking()
            .enable_3phase_data_clocking();
        if model.has_open_drain() {
            setup.extend([DRIVE_ONLY_ZEROS, SCL | SDA_OUT | SDA_IN, 0]);
        }
        engine.configure(setup)?;
        engine.set_clock(clock)?;
        if engine.link.was_holding_pins() {
            engine.inherit_pins()?;
        }
        Ok(engine)
    }

    /// A bank is written whole, and the chip does not tell which pins are outputs. An input has a
    /// pull-up, so a spare pin that reads low is taken to be driven, and stays low.
    fn inherit_pins(&mut self) -> Result<(), Trouble> {
        // Both ports have the same spare pins.
        for (_, pin) in self.model.spare_pins(Port::A) {
            let (SparePin::D(bit) | SparePin::C(bit)) = pin;
            let read = if matches!(pin, SparePin::D(_)) { READ_D_BANK } else { READ_C_BANK };
            let is_low = self.exchange(vec![read], 1)?.iter().all(|levels| levels & bit == 0);
            let level = if is_low { Level::Low } else { Level::Floating };
            match pin {
                SparePin::D(_) => self.spare_d.set(bit, level),
                SparePin::C(_) => {
                    self.spare_c.set(bit, level);
                    self.is_c_bank_inherited = true;
                }
            }
        }
        Ok(())
    }

    pub(super) fn clock(&self) -> Clock {
        self.clock
    }

    pub(super) fn set_clock(&mut self, clock: Clock) -> Result<(), Trouble> {
        let prescale_by_five = Some(false);
        self.configure(MpsseCmdBuilder::new().set_clock(clock.divisor(), prescale_by_five).0)?;
        self.clock = clock;
        Ok(())
    }

    /// One command sets both the level and the direction, so the pin does not glitch.
    pub(super) fn set_pin(&mut self, pin: SparePin, level: Level) -> Result<(), Trouble> {
        match pin {
            SparePin::D(bit) => {
                self.spare_d.set(bit, level);
                self.run(&[Command::RELEASE]).map(drop)
            }
            SparePin::C(bit) => {
                self.spare_c.set(bit, level);
                self.is_c_bank_inherited = false;
                let Bank { levels, outputs } = self.spare_c;
                self.configure(MpsseCmdBuilder::new().set_gpio_upper(levels, outputs).0)
            }
        }
    }

    /// Runs the commands and returns their replies, in one round trip for each [`MOST_REPLIES`].
    pub(super) fn run(&mut self, commands: &[Command]) -> Result<Vec<u8>, Trouble> {
        let (mut replies, mut bytes, mut due) = (Vec::new(), Vec::new(), 0);
        for command in commands {
            if command.has_reply() && due == MOST_REPLIES {
                replies.extend(self.exchange(std::mem::take(&mut bytes), due)?);
                due = 0;
            }
            command.write_to(&mut bytes, self.spare_d);
            due += usize::from(command.has_reply());
        }
        replies.extend(self.exchange(bytes, due)?);
        Ok(replies)
    }

    fn configure(&mut self, bytes: Vec<u8>) -> Result<(), Trouble> {
        self.exchange(bytes, 0).map(drop)
    }

    fn exchange(&mut self, bytes: Vec<u8>, due: usize) -> Result<Vec<u8>, Trouble> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        self.round_trip(bytes, due).map_err(|error| {
            let what = match error.kind() {
                io::ErrorKind::TimedOut => "did not answer in time".into(),
                io::ErrorKind::InvalidData => "gave an answer that makes no sense".into(),
                _ => format!("can no longer be reached ({error})"),
            };
            let text = format!("The {} {what}. Check its USB cable and connect again.", self.model);
            self.failure.insert(Trouble::Disconnected(text)).clone()
        })
    }

    fn round_trip(&mut self, mut bytes: Vec<u8>, due: usize) -> io::Result<Vec<u8>> {
        let allowed = PATIENCE + self.clock.time_for(due);
        let deadline = Instant::now() + allowed;
        bytes.extend([UNKNOWN_COMMAND, SEND_REPLIES]);
        self.link.send(&bytes, allowed)?;

        let (mut replies, mut received) = (vec![0; due + ECHO.len()], 0);
        while received < replies.len() {
            let left = deadline.checked_duration_since(Instant::now());
            let left = left.ok_or(io::ErrorKind::TimedOut)?;
            received += self.link.receive(&mut replies[received..], left)?;
        }
        if replies.split_off(due) == ECHO {
            Ok(replies)
        } else {
            Err(io::ErrorKind::InvalidData.into())
        }
    }
}

impl Drop for Engine {
    /// Gives the serial port back, unless that would let go of a pin that the board depends on.
    fn drop(&mut self) {
        let drives_a_pin =
            self.is_c_bank_inherited || self.spare_c.outputs != 0 || self.spare_d.outputs != 0;
        if drives_a_pin && self.failure.is_none() {
            self.link.hold_pins();
        } else {
            self.link.leave_mpsse();
        }
    }
}
