//! Running code on a MicroPython board, through its raw REPL.
//!
//! Ref: `shared/runtime/pyexec.c` of micropython/micropython.

use std::time::Duration;

use super::port::Port;
use crate::Trouble;

const ENTER: &[u8] = b"\r\x01";
const LEAVE: &[u8] = b"\r\x02";
const INTERRUPT: &[u8] = b"\r\x03";
const END: u8 = 0x04;
const BANNER: &[u8] = b"raw REPL; CTRL-B to exit";

/// Less than the smallest input buffer, an ESP32's.
const SAFE_LENGTH: usize = 255;
/// A board that has just been reset is deaf while it boots.
const ENTRY_ATTEMPTS: u32 = 5;

pub(super) struct RawRepl {
    pub(super) port: Port,
}

/// What a program printed, or the last line of its traceback.
pub(super) type Printed = Result<String, String>;

impl RawRepl {
    /// Stops whatever the board is running.
    pub(super) fn enter(mut port: Port) -> Result<Self, Trouble> {
        let mut chatter = Vec::new();
        for _ in 0..ENTRY_ATTEMPTS {
            port.send(INTERRUPT)?;
            chatter.extend(port.drain()?);
            port.send(ENTER)?;
            if port.look_for(BANNER, port.patience)?.is_some() {
                port.drain()?;
                return Ok(Self { port });
            }
        }
        Err(if chatter.is_empty() { port.unanswered() } else { port.unexpected(&chatter) })
    }

    /// Runs `source`, which may take `running_time` beyond the usual patience.
    pub(super) fn run(&mut self, source: &str, running_time: Duration) -> Result<Printed, Trouble> {
        let source = source.as_bytes();
        if source.len() <= SAFE_LENGTH || !self.paste(source)? {
            for (index, chunk) in source.chunks(SAFE_LENGTH).enumerate() {
                if index > 0 {
                    std::thread::sleep(Duration::from_millis(10));
                }
                self.port.send(chunk)?;
            }
            self.port.demand(&[END], b"OK")?;
        }
        let patience = self.port.patience;
        let output = self.port.until(&[END], patience + running_time)?;
        let traceback = self.port.until(&[END, b'>'], patience)?;
        let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
        Ok(text(&traceback).lines().last().map_or(Ok(text(&output)), |line| Err(line.into())))
    }

    /// Sends `source` with flow control. Returns false if the firmware has none.
    fn paste(&mut self, source: &[u8]) -> Result<bool, Trouble> {
        let patience = self.port.patience;
        match self.port.ask(b"\x05A\x01", 2)?[..] {
            [b'R', 1] => {}
            [b'R', 0] => return Ok(false),
            // Old firmware takes the last byte as a wish for the banner.
            [b'r', b'a'] => return self.port.until(b">", patience).map(|_| false),
            ref other => return Err(self.port.unexpected(other)),
        }
        let size = self.port.ask(&[], 2)?;
        let window = usize::from(size[0]) | usize::from(size[1]) << 8;
        for (index, chunk) in source.chunks(window.max(1)).enumerate() {
            // Each window after the first has to be granted. END instead says that it gave up.
            if index > 0 && self.port.ask(&[], 1)? == [END] {
                return self.port.send(&[END]).map(|()| true);
            }
            self.port.send(chunk)?;
        }
        self.port.send(&[END])?;
        self.port.until(&[END], patience).map(|_| true)
    }
}

impl Drop for RawRepl {
    fn drop(&mut self) {
        let _ = self.port.send(LEAVE);
    }
}
