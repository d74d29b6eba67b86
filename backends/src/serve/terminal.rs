//! The pseudo-terminal, and the thread that answers on it.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::{Firmware, Protocol};
use crate::{Emulator, Trouble};

const TICK: Duration = Duration::from_millis(19);
/// After this, half a command was left by a client that is gone.
const ABANDONED_AFTER: Duration = Duration::from_millis(500);
/// Few enough bytes that a write cannot block once there is room at all.
const WRITE_CHUNK: usize = 64;

/// A virtual adapter. It serves one client after another until it is dropped.
#[derive(Debug)]
pub struct Server {
    path: String,
    protocol: Protocol,
    flags: Arc<Flags>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Debug, Default)]
struct Flags {
    must_stop: AtomicBool,
    overrun: OnceLock<&'static str>,
}

/// The two ends of a new pseudo-terminal: ours, and the one that clients open.
#[cfg(unix)]
fn pair() -> io::Result<[Box<dyn SerialPort>; 2]> {
    let (ours, theirs) = serialport::TTYPort::pair()?;
    Ok([Box::new(ours), Box::new(theirs)])
}

#[cfg(not(unix))]
fn pair() -> io::Result<[Box<dyn SerialPort>; 2]> {
    Err(io::Error::other("only Linux and macOS have pseudo-terminals"))
}

impl Server {
    /// Puts a virtual adapter on the bus of `emulator`. `on_input` is called after each of a
    /// client's commands.
    pub fn start(
        protocol: Protocol,
        emulator: &Emulator,
        on_input: impl Fn() + Send + 'static,
    ) -> Result<Self, Trouble> {
        let failed = |error| Trouble::Unsupported(format!("Cannot make a virtual port: {error}."));
        let [mut line, theirs] = pair().map_err(failed)?;
        line.set_timeout(TICK).map_err(|error| failed(error.into()))?;
        let (path, flags) = (theirs.name().unwrap_or_default(), Arc::<Flags>::default());
        let firmware = protocol.firmware(emulator.guest());
        let mut session = Session { line, firmware, flags: Arc::clone(&flags), input: Vec::new() };
        let thread = thread::Builder::new().name("serve".into()).spawn(move || {
            // While this end is open, ours does not hang up between clients.
            let _held = theirs;
            session.run(on_input);
        });
        Ok(Self { path, protocol, flags, thread: Some(thread.map_err(failed)?) })
    }

    /// The port that clients open.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What it stands in for.
    pub fn protocol(&self) -> Protocol {
        self.protocol
    }

    /// What a client has done that works here, but would fail on the real adapter.
    pub fn warning(&self) -> Option<&'static str> {
        self.flags.overrun.get().copied()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.flags.must_stop.store(true, Ordering::Relaxed);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

struct Session {
    line: Box<dyn SerialPort>,
    firmware: Box<dyn Firmware>,
    flags: Arc<Flags>,
    input: Vec<u8>,
}

impl Session {
    fn run(&mut self, on_input: impl Fn()) {
        let (mut buffer, mut last_input) = ([0; 1024], Instant::now());
        while !self.flags.must_stop.load(Ordering::Relaxed) {
            let mut reply = Vec::new();
            match self.line.read(&mut buffer) {
                Ok(count @ 1..) => {
                    self.input.extend(&buffer[..count]);
                    self.obey(&mut reply);
                    last_input = Instant::now();
                    on_input();
                }
                Err(error) if error.kind() == ErrorKind::TimedOut => {
                    if last_input.elapsed() > ABANDONED_AFTER {
                        self.input.clear();
                        self.firmware.abandon_command();
                    }
                    self.firmware.idle(&mut reply);
                }
                _ => thread::sleep(TICK),
            }
            // As on a real port, what nobody reads is lost.
            let _ = reply.chunks(WRITE_CHUNK).try_for_each(|chunk| self.line.write_all(chunk));
        }
    }

    fn obey(&mut self, reply: &mut Vec<u8>) {
        let mut done = 0;
        while let Some(length) = self.firmware.obey(&self.input[done..], reply) {
            done += length;
            if let Some(warning) = self.firmware.overrun(reply, &self.input[done..]) {
                self.flags.overrun.get_or_init(|| warning);
            }
        }
        self.input.drain(..done);
    }
}
