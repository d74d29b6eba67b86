//! A serial port on which every wait has a deadline.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use crate::{Setting, Spec, Trouble};

pub(super) const TIMEOUT: Setting =
    Setting::optional("timeout", &[], "The longest wait for a reply, in ms; 1000 by default.");
pub(crate) const DTR: Setting = Setting::switch("dtr", "The DTR line; on by default.");
pub(crate) const RTS: Setting = Setting::switch("rts", "The RTS line; on by default.");

const USUAL_PATIENCE: Duration = Duration::from_secs(1);
const LONGEST_PATIENCE_MS: u64 = 60_000;
/// Longer than an FTDI chip holds back a short reply.
pub(super) const LULL: Duration = Duration::from_millis(50);
/// A write of no more than this does not block once the port has room at all.
const WRITE_CHUNK: usize = 256;
const MOST_UNREAD: usize = 1 << 20;

pub(crate) struct Port {
    line: Box<dyn SerialPort>,
    path: String,
    /// What should be on it, such as "Bus Pirate".
    device: &'static str,
    pub(crate) patience: Duration,
    unread: VecDeque<u8>,
    /// After one lost reply, no later one can be trusted.
    broken: Option<Trouble>,
}

impl Port {
    pub(crate) fn open(spec: &Spec, device: &'static str, baud: u32) -> Result<Self, Trouble> {
        let path = spec.target().unwrap_or_default().to_owned();
        let patience = spec.setting(TIMEOUT.key).map_or(Ok(USUAL_PATIENCE), parse_patience)?;
        let is_on = |setting: Setting| spec.setting(setting.key) != Some("off");

        // A killed client would leave a pseudo-terminal locked, and macOS gives one no baud rate.
        let is_virtual = is_pseudo_terminal(&path);
        let baud = if is_virtual && cfg!(target_os = "macos") { 0 } else { baud };
        let builder = serialport::new(&path, baud).dtr_on_open(is_on(DTR));
        #[cfg(unix)]
        let builder = builder.exclusive(!is_virtual);
        let mut line = builder.open().map_err(|error| cannot_open(&path, &error))?;
        // Not every port has the line.
        let _ = line.write_request_to_send(is_on(RTS));
        Ok(Self { line, path, device, patience, unread: VecDeque::new(), broken: None })
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) -> Result<(), Trouble> {
        self.broken.clone().map_or(Ok(()), Err)?;
        let _ = self.line.set_timeout(self.patience);
        let sent = bytes.chunks(WRITE_CHUNK).try_for_each(|chunk| self.line.write_all(chunk));
        sent.map_err(|error| self.lost(&error))
    }

    /// Sends a command and takes its reply of `count` bytes.
    pub(super) fn ask(&mut self, command: &[u8], count: usize) -> Result<Vec<u8>, Trouble> {
        self.send(command)?;
        let deadline = Instant::now() + self.patience;
        while self.unread.len() < count {
            if !self.fill(deadline)? {
                return Err(self.unanswered());
            }
        }
        Ok(self.unread.drain(..count).collect())
    }

    /// Sends a command that has only one right reply.
    pub(super) fn demand(&mut self, command: &[u8], reply: &[u8]) -> Result<(), Trouble> {
        let arrived = self.ask(command, reply.len())?;
        if arrived == reply { Ok(()) } else { Err(self.unexpected(&arrived)) }
    }

    /// Takes all up to and including `end`, or `None` if that has not come within `patience`.
    pub(super) fn look_for(
        &mut self,
        end: &[u8],
        patience: Duration,
    ) -> Result<Option<Vec<u8>>, Trouble> {
        let deadline = Instant::now() + patience;
        loop {
            let mut windows = self.unread.make_contiguous().windows(end.len());
            if let Some(start) = windows.position(|window| window == end) {
                return Ok(Some(self.unread.drain(..start + end.len()).collect()));
            }
            if !self.fill(deadline)? {
                return Ok(None);
            }
        }
    }

    /// Takes all before `end`, which must come within `patience`.
    pub(super) fn until(&mut self, end: &[u8], patience: Duration) -> Result<Vec<u8>, Trouble> {
        let mut text = self.look_for(end, patience)?.ok_or_else(|| self.unanswered())?;
        text.truncate(text.len() - end.len());
        Ok(text)
    }

    /// Takes whatever arrives until there is a lull.
    pub(crate) fn drain(&mut self) -> Result<Vec<u8>, Trouble> {
        let deadline = Instant::now() + self.patience;
        while self.fill((Instant::now() + LULL).min(deadline))? {}
        Ok(self.unread.drain(..).collect())
    }

    /// Takes what has arrived, or else the first that arrives before `deadline`.
    pub(crate) fn take(&mut self, deadline: Instant) -> Result<Vec<u8>, Trouble> {
        self.broken.clone().map_or(Ok(()), Err)?;
        if self.unread.is_empty() {
            self.fill(deadline)?;
        }
        Ok(self.unread.drain(..).collect())
    }

    /// Returns whether anything arrived before `deadline`.
    fn fill(&mut self, deadline: Instant) -> Result<bool, Trouble> {
        let mut buffer = [0; 1024];
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            if self.unread.len() > MOST_UNREAD {
                return Err(self.unanswered());
            }
            let _ = self.line.set_timeout(left.max(Duration::from_millis(1)));
            let room = self.worth_reading().min(buffer.len());
            match self.line.read(&mut buffer[..room]) {
                Ok(0) => return Err(self.lost(&ErrorKind::UnexpectedEof.into())),
                Ok(count) => {
                    self.unread.extend(&buffer[..count]);
                    return Ok(true);
                }
                Err(e) if matches!(e.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Err(error) => return Err(self.lost(&error)),
            }
        }
        Ok(false)
    }

    /// How many bytes a read may ask for. Under Wine, it waits for all of them or for its timeout.
    fn worth_reading(&self) -> usize {
        if cfg!(windows) {
            self.line.bytes_to_read().unwrap_or(0).max(1) as usize
        } else {
            usize::MAX
        }
    }

    /// Gives up on a reply that is missing or incomplete.
    pub(super) fn unanswered(&mut self) -> Trouble {
        if !self.unread.is_empty() {
            return self.unexpected(&[]);
        }
        let (path, device) = (&self.path, self.device);
        self.give_up(format!(
            "Nothing answers on {path}. Check that it is the port of the {device}, and plug that \
             in again."
        ))
    }

    /// Gives up on a device that answered `arrived`, and perhaps more.
    pub(super) fn unexpected(&mut self, arrived: &[u8]) -> Trouble {
        let all: Vec<u8> = arrived.iter().copied().chain(self.unread.drain(..)).collect();
        let (path, device) = (&self.path, self.device);
        self.give_up(format!(
            "{path} sent {}, which no {device} would. Check the port and the kind of adapter.",
            quoted(&all)
        ))
    }

    fn lost(&mut self, error: &std::io::Error) -> Trouble {
        let (path, device) = (&self.path, self.device);
        self.give_up(format!("The {device} on {path} is gone ({error}). Plug it in again."))
    }

    pub(crate) fn give_up(&mut self, text: String) -> Trouble {
        self.broken.get_or_insert(Trouble::Disconnected(text)).clone()
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        // RTS without DTR resets an ESP32, so it goes first.
        let _ = self.line.write_request_to_send(false);
        if self.broken.is_some() {
            // Closing would wait for output that nobody takes.
            let _ = self.line.clear(serialport::ClearBuffer::Output);
        }
    }
}

fn is_pseudo_terminal(path: &str) -> bool {
    // Windows has none, and would open the port to find its real path.
    cfg!(unix)
        && std::fs::canonicalize(path).is_ok_and(|real| {
            let real = real.to_string_lossy();
            real.starts_with("/dev/pts/") || real.starts_with("/dev/ttys")
        })
}

pub(crate) fn parse_patience(text: &str) -> Result<Duration, Trouble> {
    let millis = text.trim_end_matches("ms").parse().ok();
    millis
        .filter(|ms| (1..=LONGEST_PATIENCE_MS).contains(ms))
        .map(Duration::from_millis)
        .ok_or_else(|| {
            Trouble::Unsupported(format!("The timeout is from 1 to {LONGEST_PATIENCE_MS} ms."))
        })
}

fn cannot_open(path: &str, error: &serialport::Error) -> Trouble {
    use serialport::ErrorKind::{Io, NoDevice};
    let advice = match error.kind() {
        NoDevice if super::find::is_plugged_in(path) => "Another program has it open.",
        Io(ErrorKind::PermissionDenied) if cfg!(target_os = "linux") => {
            "Join the port's group, as with `sudo usermod -aG dialout $USER`, and log in again."
        }
        _ => "`ledbench adapters` lists what is plugged in.",
    };
    // Windows ends its own messages with a full stop.
    let cause = error.description.trim_end_matches('.');
    Trouble::Disconnected(format!("Cannot open {path}: {cause}. {advice}"))
}

/// The start of `bytes`, as text if it mostly is text, and otherwise in hex.
fn quoted(bytes: &[u8]) -> String {
    let shown = &bytes[..bytes.len().min(64)];
    let more = if shown.len() < bytes.len() { "…" } else { "" };
    let printable = shown.iter().filter(|b| b.is_ascii_graphic() || b.is_ascii_whitespace());
    if printable.count() * 4 >= shown.len() * 3 {
        format!("\"{}{more}\"", shown.escape_ascii())
    } else {
        let hex: Vec<_> = shown.iter().take(16).map(|byte| format!("{byte:02X}")).collect();
        format!("the bytes {}{}", hex.join(" "), if bytes.len() > 16 { " …" } else { "" })
    }
}
