//! The user's own program, for which every `/dev/i2c-N` is the emulator's bus.

mod bus;
mod i2c_dev;
mod smbus;
mod tests;

use std::process::{Command, Stdio};
use std::sync::Arc;

use bus::Bus;
use i2c_dev::I2cDev;
use ledbench_intercept::Process;

use crate::{Emulator, Trouble};

/// A shell command that is running, or has run. It is killed when this is dropped.
///
/// It is held up unless its transfers are taken with [`Emulator::take_overheard`].
pub struct Program {
    process: Process,
    bus: Arc<Bus>,
    is_stopped: bool,
    ending: Option<Ending>,
}

/// What a program reads and where it prints.
#[derive(Debug)]
pub struct Streams {
    /// Its standard input.
    pub input: Stdio,
    /// Its standard output.
    pub output: Stdio,
    /// Its standard error.
    pub errors: Stdio,
}

/// How a program ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
pub enum Ending {
    /// By itself, with this status.
    #[display("the program ended with exit status {_0}")]
    Exited(u8),
    /// By [`Program::stop`].
    #[display("the program was stopped")]
    Stopped,
}

impl Program {
    /// Has `sh` run `line`. Another thread calls `on_transfer` after each of its transfers.
    pub fn start(
        line: &str,
        streams: Streams,
        emulator: &Emulator,
        on_transfer: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self, Trouble> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "--", line]);
        command.stdin(streams.input).stdout(streams.output).stderr(streams.errors);
        // Python would keep back what it prints to a pipe.
        command.env("PYTHONUNBUFFERED", "1");

        let bus = Arc::new(Bus::new(emulator.guest(), on_transfer));
        let process = Process::spawn(command, I2cDev::new(Arc::clone(&bus))).map_err(|error| {
            Trouble::Unsupported(format!("cannot run a program on the virtual board: {error}"))
        })?;
        Ok(Self { process, bus, is_stopped: false, ending: None })
    }

    /// How it ended, once it and all that it started are gone. The emulator's clock has then run
    /// through its last sleep.
    pub fn ending(&mut self) -> Option<Ending> {
        if self.ending.is_none() {
            let status = self.process.exit_status()?;
            self.bus.close();
            self.ending =
                Some(if self.is_stopped { Ending::Stopped } else { Ending::Exited(status) });
        }
        self.ending
    }

    /// Has it killed, with all that it started. It makes no further transfer.
    pub fn stop(&mut self) {
        if self.ending().is_none() {
            self.is_stopped = true;
            self.process.stop();
            self.bus.close();
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Ending {
    /// Whether its exit status was 0.
    pub fn is_success(self) -> bool {
        self == Self::Exited(0)
    }
}
