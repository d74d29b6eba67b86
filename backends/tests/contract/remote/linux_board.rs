//! A Linux board: this computer's own `sh`, with stand-ins for the I²C tools on its path.
//!
//! The messages are those that i2c-tools 4.3 and BusyBox 1.35 print under a real kernel.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

use ledbench_backends::{Backend, Emulator, Message, Status, Transfer};
use tempfile::TempDir;

use crate::suite::at;

/// How a board differs from one that has i2c-tools, a plain controller and no drivers.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Quirk {
    #[default]
    None,
    NoTools,
    /// BusyBox has the tools, but they have no links of their own.
    OnlyBusyBox,
    NoPermission,
    /// Drivers hold these addresses.
    Held(&'static [u8]),
    /// It sends an empty write as 0x00, and stalls at a change of address. The bus is a channel of
    /// a kernel multiplexer, which hides the controller's name.
    RaspberryPi5,
    /// It joins only a write and a read.
    Nuvoton,
    /// So does this one, which also times out at a NACK.
    Cp2112,
    /// i2c-tools 4.4 has another usage text.
    NewTools,
    OnlySmbus,
}

pub struct LinuxBoard {
    folder: TempDir,
    transfers: Arc<AtomicUsize>,
}

pub fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/contract/remote").join(name)
}

impl LinuxBoard {
    pub fn new(chips: &Emulator, quirk: Quirk) -> Self {
        let board = Self { folder: tempfile::tempdir().unwrap(), transfers: Arc::default() };
        for tool in ["busybox", "i2cdetect", "i2cget", "i2cset", "i2ctransfer"] {
            std::os::unix::fs::symlink(script("tool.sh"), board.file(tool)).unwrap();
        }
        let (asked, answered) = (board.file("asked"), board.file("answered"));
        assert!(Command::new("mkfifo").args([&asked, &answered]).status().unwrap().success());
        let mut tools = Tools {
            chips: chips.clone(),
            quirk,
            is_stalled: false,
            transfers: Arc::clone(&board.transfers),
        };
        thread::spawn(move || {
            while let Some(line) = fs::read_to_string(&asked).ok().filter(|line| line != "end") {
                let answer = match tools.run(&line.split_whitespace().collect::<Vec<_>>()) {
                    Ok(printed) => format!("0\n{printed}\n"),
                    Err(printed) => format!("1\n{printed}\n"),
                };
                let _ = fs::write(&answered, answer);
            }
        });
        board
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// How many transfers have gone over its bus.
    pub fn transfers(&self) -> usize {
        self.transfers.load(Ordering::Relaxed)
    }

    /// The board's `sh`.
    pub fn sh(&self) -> Command {
        let path = format!("{}:{}", self.folder.path().display(), env::var("PATH").unwrap());
        let mut sh = Command::new("sh");
        sh.env("BOARD", self.folder.path()).env("PATH", path);
        sh
    }
}

impl Drop for LinuxBoard {
    fn drop(&mut self) {
        // Opening a pipe both ways does not wait for its other end.
        let pipe = fs::File::options().read(true).write(true).open(self.file("asked"));
        let _ = pipe.and_then(|mut pipe| std::io::Write::write_all(&mut pipe, b"end"));
    }
}

struct Tools {
    chips: Emulator,
    quirk: Quirk,
    is_stalled: bool,
    transfers: Arc<AtomicUsize>,
}

fn byte(word: &str) -> u8 {
    u8::from_str_radix(word.strip_prefix("0x").unwrap(), 16).unwrap()
}

impl Tools {
    fn run(&mut self, words: &[&str]) -> Result<String, String> {
        let words = match (words, self.quirk) {
            (["busybox", applet @ ..], Quirk::OnlyBusyBox) => applet,
            (_, Quirk::NoTools | Quirk::OnlyBusyBox) => {
                return Err(format!("sh: 1: {}: not found", words[0]));
            }
            _ => words,
        };
        let has_all = words.contains(&"-a");
        let is_forced = words.contains(&"-f");
        let words: Vec<_> =
            words.iter().copied().filter(|w| !["-y", "-a", "-f"].contains(w)).collect();
        let transfer = match words[..] {
            ["i2cdetect", "-l"] => {
                let [bus_1, bus_20] = match self.quirk {
                    Quirk::RaspberryPi5 => {
                        ["i2c-20-mux (chan_id 0)", "Synopsys DesignWare I2C adapter"]
                    }
                    Quirk::Nuvoton => ["npcm_i2c_1", "npcm_i2c_20"],
                    Quirk::Cp2112 => ["CP2112 SMBus Bridge on hidraw0", "fef04500.i2c"],
                    _ => ["bcm2835 (i2c@7e804000)", "fef04500.i2c"],
                };
                let row = |bus, name| format!("i2c-{bus}\ti2c       \t{name:32}\tI2C adapter");
                return Ok([row(20, bus_20), row(1, bus_1)].join("\n"));
            }
            ["i2ctransfer"] if self.quirk == Quirk::NewTools => {
                return Err("Usage: i2ctransfer [OPTIONS] I2CBUS DESC [DATA] [DESC [DATA]]...\n  \
                            OPTIONS: -a allow even reserved addresses"
                    .into());
            }
            [tool] => return Err(format!("Usage: {tool} [-f] [-y] [-v] [-V] [-a] I2CBUS")),
            ["i2cdetect", "-F", bus] => return self.open(bus).map(|()| self.functions()),
            ["i2ctransfer", "1", ref messages @ ..] => transfer(messages),
            ["i2cset", "1", address, ref data @ ..] => Transfer::write(
                at(byte(address)),
                data.iter().map(|word| byte(word)).collect::<Vec<_>>(),
            ),
            ["i2cget", "1", address] => Transfer::read(at(byte(address)), 1),
            ["i2cget", "1", address, register, ref mode @ ..] => {
                Transfer::write_read(at(byte(address)), [byte(register)], 1 + mode.len())
            }
            _ => return Err(format!("Error: no stand-in for {words:?}")),
        };
        if !has_all && transfer.messages.iter().any(|message| message.address().get() < 0x08) {
            return Err("Error: Chip address out of range (0x08-0x77)!".into());
        }
        let read = self.send(transfer, is_forced)?;
        Ok(match (words[0], &read[..]) {
            ("i2cget", [low, high]) => format!("0x{high:02x}{low:02x}"),
            _ => read.iter().map(|byte| format!("{byte:#04x} ")).collect(),
        })
    }

    fn open(&self, bus: &str) -> Result<(), String> {
        let file = format!("Error: Could not open file `/dev/i2c-{bus}'");
        match (bus, self.quirk) {
            (_, Quirk::NoPermission) => Err(format!("{file}: Permission denied\nRun as root?")),
            ("1", _) => Ok(()),
            _ => Err(format!("{file} or `/dev/i2c/{bus}': No such file or directory")),
        }
    }

    fn functions(&self) -> String {
        let i2c = if self.quirk == Quirk::OnlySmbus { "no" } else { "yes" };
        format!(
            "Functionalities implemented by /dev/i2c/1:\nI2C                              {i2c}\n\
             SMBus Quick Command              yes\nI2C Block Read                   yes"
        )
    }

    fn send(&mut self, mut transfer: Transfer, is_forced: bool) -> Result<Vec<u8>, String> {
        let addresses: Vec<_> = transfer.messages.iter().map(|m| m.address().get()).collect();
        if let (Quirk::Held(held), false) = (self.quirk, is_forced)
            && let Some(address) = addresses.iter().find(|address| held.contains(address))
        {
            return Err(format!(
                "Error: Could not set address to {address:#04x}: Device or resource busy\n\
                 Error: faulty argument is 'w2@{address:#04x}'"
            ));
        }
        let has_one_address = addresses.iter().all(|&address| address == addresses[0]);
        match (self.quirk, &mut transfer.messages[..]) {
            (Quirk::RaspberryPi5, [Message::Write { data, .. }]) if data.is_empty() => data.push(0),
            (Quirk::RaspberryPi5, _) if !has_one_address => {
                self.is_stalled = true;
                return Err("Error: Sending messages failed: Invalid argument".into());
            }
            (_, [_] | [Message::Write { .. }, Message::Read { .. }]) if has_one_address => {}
            (Quirk::Nuvoton | Quirk::Cp2112, _) => {
                return Err("Error: Sending messages failed: Operation not supported".into());
            }
            _ => {}
        }
        let timed_out = Err("Error: Sending messages failed: Connection timed out".into());
        if self.is_stalled {
            return timed_out;
        }
        self.transfers.fetch_add(1, Ordering::Relaxed);
        let outcome = self.chips.run(&[transfer]).unwrap().remove(0);
        match outcome.status {
            Status::Acked => Ok(outcome.read),
            _ if self.quirk == Quirk::Cp2112 => timed_out,
            _ => Err("Error: Sending messages failed: Remote I/O error".into()),
        }
    }
}

/// The transfer that `i2ctransfer` makes of its arguments.
fn transfer(words: &[&str]) -> Transfer {
    let (mut words, mut messages) = (words.iter(), Vec::new());
    while let Some(head) = words.next() {
        let (count, address) = head[1..].split_once('@').unwrap();
        let (count, address) = (count.parse().unwrap(), at(byte(address)));
        messages.push(if head.starts_with('r') {
            Message::Read { address, count }
        } else {
            Message::Write { address, data: words.by_ref().take(count).map(|w| byte(w)).collect() }
        });
    }
    Transfer { messages }
}
