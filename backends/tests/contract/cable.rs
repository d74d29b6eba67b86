//! A serial cable that can be watched and spoilt, between a backend and whatever answers it.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::process::{Child, Command};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use ledbench_backends::{Backend, Spec, Trouble};
use serialport::{SerialPort, TTYPort};

use crate::suite::{Connection, Fault};

const GARBAGE: &[u8] = b"\xFE\xCA$GPGGA,,\r\n";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Out,
    Back,
}

/// Harm that strikes one byte in so many, both ways.
struct Wear {
    one_in: u64,
    harm: fn(byte: u8, random: u64) -> Option<u8>,
    random: [u64; 2],
}

#[derive(Default)]
struct State {
    /// Bytes to replace when they next pass in one piece.
    damage: Option<(Way, &'static str, &'static str)>,
    wear: Option<Wear>,
    fault: Option<Fault>,
    sent: Vec<u8>,
    /// What the next bytes to the backend are XORed with, last first.
    noise: Vec<u8>,
    /// Texts to put among the next bytes to the backend, each after so many more bytes.
    interruptions: VecDeque<(usize, Vec<u8>)>,
    /// How many bytes of a burst the far end keeps, if not all.
    far_buffer: Option<usize>,
}

impl State {
    fn damaged(&mut self, way: Way, bytes: &[u8]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        if let Some((_, old, new)) = self.damage.filter(|damage| damage.0 == way)
            && let Some(at) = bytes.windows(old.len()).position(|text| text == old.as_bytes())
        {
            bytes.splice(at..at + old.len(), new.bytes());
            self.damage = None;
        }
        let Some(Wear { one_in, harm, random }) = &mut self.wear else { return bytes };
        let random = &mut random[way as usize];
        let wear = |byte| {
            *random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            if (*random >> 40).is_multiple_of(*one_in) {
                harm(byte, *random >> 32)
            } else {
                Some(byte)
            }
        };
        bytes.into_iter().filter_map(wear).collect()
    }

    fn with_noise(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut carried = Vec::new();
        for byte in bytes {
            match self.interruptions.front_mut() {
                Some((0, _)) => carried.extend(self.interruptions.pop_front().unwrap().1),
                Some((wait, _)) => *wait -= 1,
                None => {}
            }
            carried.push(byte ^ self.noise.pop().unwrap_or(0));
        }
        carried
    }
}

pub struct Cable {
    path: String,
    state: Arc<Mutex<State>>,
    threads: Vec<JoinHandle<()>>,
    far_terminal: Option<TTYPort>,
}

pub fn open_port(path: &str) -> TTYPort {
    serialport::new(path, 0).exclusive(false).open_native().unwrap()
}

impl Cable {
    pub fn to(far: TTYPort) -> Self {
        let (near, socket) = TTYPort::pair().unwrap();
        let (path, state) = (socket.name().unwrap(), Arc::<Mutex<State>>::default());
        let clone = |port: &TTYPort| port.try_clone_native().unwrap();
        let outward = pump(clone(&near), clone(&far), &state, |state, bytes| {
            state.sent.extend(bytes);
            state
                .damaged(Way::Out, bytes)
                .into_iter()
                .take(state.far_buffer.unwrap_or(usize::MAX))
                .collect()
        });
        let inward = pump(far, near, &state, move |state, bytes| {
            // Holding the socket open keeps the near end from hanging up.
            let _ = &socket;
            match state.fault {
                None => {
                    let bytes = state.damaged(Way::Back, bytes);
                    state.with_noise(&bytes)
                }
                Some(Fault::Garbled) => GARBAGE.into(),
                Some(_) => Vec::new(),
            }
        });
        Self { path, state, threads: vec![outward, inward], far_terminal: None }
    }

    /// Keeps the other side of the far end open, which would hang up until a program opens it.
    pub fn holding(mut self, terminal: TTYPort) -> Self {
        self.far_terminal = Some(terminal);
        self
    }

    /// Opens the backend of `spec`, in which PORT stands for this cable.
    pub fn open(&self, spec: &str) -> Result<Box<dyn Backend>, Trouble> {
        self.spec(spec).open()
    }

    pub fn spec(&self, text: &str) -> Spec {
        text.replace("PORT", &self.path).parse().unwrap()
    }

    /// `device` is whatever has to live as long as the cable.
    pub fn connect(mut self, spec: &str, device: impl Sized + 'static) -> Connection {
        let backend = self.open(spec).unwrap();
        let spoil = move |fault| {
            let _ = &device;
            self.spoil(fault);
        };
        Connection { backend, spoil: Box::new(spoil) }
    }

    pub fn add_noise(&self, noise: Vec<u8>) {
        self.state.lock().unwrap().noise = noise;
    }

    pub fn interrupt(&self, after_bytes: usize, text: &str) {
        self.state.lock().unwrap().interruptions.push_back((after_bytes, text.into()));
    }

    pub fn damage_once(&self, way: Way, old: &'static str, new: &'static str) {
        let earlier = self.state.lock().unwrap().damage.replace((way, old, new));
        assert_eq!(earlier, None, "this never passed");
    }

    /// From now on, one byte in `one_in` becomes what `harm` makes of it and a random number.
    pub fn wear(&self, one_in: u64, harm: fn(u8, u64) -> Option<u8>) {
        self.state.lock().unwrap().wear = Some(Wear { one_in, harm, random: [1, 2] });
    }

    pub fn limit_bursts(&self, bytes: usize) {
        self.state.lock().unwrap().far_buffer = Some(bytes);
    }

    pub fn take_sent(&self) -> Vec<u8> {
        std::mem::take(&mut self.state.lock().unwrap().sent)
    }

    fn spoil(&mut self, fault: Fault) {
        self.state.lock().unwrap().fault = Some(fault);
        if fault == Fault::Unplugged {
            self.threads.drain(..).for_each(|thread| thread.join().unwrap());
        }
    }
}

impl Drop for Cable {
    fn drop(&mut self) {
        self.spoil(Fault::Unplugged);
    }
}

fn pump(
    mut from: TTYPort,
    mut to: TTYPort,
    state: &Arc<Mutex<State>>,
    carry: impl Fn(&mut State, &[u8]) -> Vec<u8> + Send + 'static,
) -> JoinHandle<()> {
    let state = Arc::clone(state);
    from.set_timeout(Duration::from_millis(20)).unwrap();
    to.set_timeout(Duration::from_secs(1)).unwrap();
    thread::spawn(move || {
        let mut buffer = [0; 256];
        while state.lock().unwrap().fault != Some(Fault::Unplugged) {
            match from.read(&mut buffer) {
                Ok(count) => {
                    let bytes = carry(&mut state.lock().unwrap(), &buffer[..count]);
                    let _ = to.write_all(&bytes);
                }
                Err(error) if error.kind() == ErrorKind::TimedOut => {}
                Err(_) => return,
            }
        }
    })
}

/// A cable to a device that gives `answer`'s reply to each byte.
pub fn to_device(mut answer: impl FnMut(u8) -> Vec<u8> + Send + 'static) -> Cable {
    let (mut device, far) = TTYPort::pair().unwrap();
    thread::spawn(move || {
        let mut byte = [0];
        loop {
            match device.read(&mut byte) {
                Ok(_) => drop(device.write_all(&answer(byte[0]))),
                Err(error) if error.kind() == ErrorKind::TimedOut => {}
                Err(_) => return,
            }
        }
    });
    Cable::to(far)
}

/// A program that is killed when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// A cable to an interactive `shell` on a terminal of its own. `sh` is a command to run that.
pub fn to_shell(mut sh: Command, shell: &str) -> (Cable, Running) {
    let (far, terminal) = TTYPort::pair().unwrap();
    // As the leader of a session, it gets the terminal as its controlling one.
    let line =
        format!("exec setsid sh -c 'exec <>$0 >&0 2>&0; stty sane cols 80; exec {shell}' $0");
    let child = sh.args(["-c", &line, &terminal.name().unwrap()]).env("HISTFILE", "").spawn();
    (Cable::to(far).holding(terminal), Running(child.unwrap()))
}
