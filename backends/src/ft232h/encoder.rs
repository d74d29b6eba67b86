//! Turns a transfer into commands, by recording what `ftdi-embedded-hal` would send for it.
//!
//! Run live, that crate waits for each ACK, omits the STOP after a NACK, and cannot change
//! address at a repeated START. Recordings can be joined and sent in one go.

use std::{fmt, io, iter, mem};

use embedded_hal::i2c::I2c as _;
use ftdi_embedded_hal::ftdi_mpsse::{MpsseCmdExecutor, MpsseSettings};
use ftdi_embedded_hal::{FtHal, I2c};

use super::clock::Clock;
use super::command::{Command, SCL};
use crate::{Message, Transfer, Trouble};

/// Keeps what it is sent, and acknowledges everything.
#[derive(Default)]
struct Recorder {
    sent: Vec<Vec<u8>>,
}

impl MpsseCmdExecutor for Recorder {
    type Error = io::Error;

    fn init(&mut self, _: &MpsseSettings) -> io::Result<()> {
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sent.push(bytes.to_vec());
        Ok(())
    }

    fn recv(&mut self, replies: &mut [u8]) -> io::Result<()> {
        replies.fill(0);
        Ok(())
    }
}

pub(super) struct Encoder {
    hal: FtHal<Recorder>,
    i2c: I2c<Recorder>,
}

struct Recording {
    /// From the START to the last ACK.
    message: Vec<Command>,
    stop: Vec<Command>,
}

impl Encoder {
    pub(super) fn new() -> Result<Self, Trouble> {
        let hal = FtHal::init_default(Recorder::default()).map_err(unencodable)?;
        let i2c = hal.i2c().map_err(unencodable)?;
        Ok(Self { hal, i2c })
    }

    /// The commands of a transfer. They earn one reply for each byte on the wire.
    pub(super) fn encode(
        &mut self,
        transfer: &Transfer,
        clock: Clock,
    ) -> Result<Vec<Command>, Trouble> {
        self.i2c.set_stop_start_len(clock.step_length());
        let (mut commands, mut stop) = (Vec::new(), Vec::new());
        for message in &transfer.messages {
            if !commands.is_empty() {
                // If SCL rose before the chip had let go of its ACK, the bus would see a STOP.
                commands.extend(iter::repeat_n(Command::pull_low(SCL), clock.step_length().into()));
            }
            let recording = self.record(message)?;
            commands.extend(recording.message);
            stop = recording.stop;
        }
        commands.extend(stop);
        Ok(commands)
    }

    fn record(&mut self, message: &Message) -> Result<Recording, Trouble> {
        self.hal.with_device(|recorder| recorder.sent.clear());
        match message {
            Message::Write { address, data } => self.i2c.write(address.get(), data),
            Message::Read { address, count } => self.i2c.read(address.get(), &mut vec![0; *count]),
        }
        .map_err(unencodable)?;

        // The STOP is always sent by itself, last.
        let mut sent = self.hal.with_device(|recorder| mem::take(&mut recorder.sent));
        let stop = sent.pop().unwrap_or_default();
        let parse = |bytes| Command::parse_all(bytes).ok_or_else(|| unencodable("unknown command"));
        Ok(Recording { message: parse(&sent.concat())?, stop: parse(&stop)? })
    }
}

fn unencodable(cause: impl fmt::Display) -> Trouble {
    Trouble::Unsupported(format!(
        "The adapter's commands could not be prepared ({cause}). Please report this as a bug."
    ))
}
