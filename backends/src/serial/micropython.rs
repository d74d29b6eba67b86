//! Any MicroPython board with its stock firmware. No file on the board is touched.
//!
//! A batch is one call of `micropython.py`, such as `_lb("62w0001 62w80,62r13")`. It prints a
//! line for each transfer: `=` and the hex that was read, after `message.byte` if that byte was
//! refused; `T` for a bus that timed out; or `L` for an SDA that stays low.

use std::time::Duration;

use ledbench_chips::Level;

use super::port::{self, Port};
use super::raw_repl::RawRepl;
use crate::{
    Acks, Adapter, Backend, BatchError, Capabilities, Message, Outcome, Position, Setting, Spec,
    Speed, Status, Target, Transfer, Trouble,
};

const SCL: Setting = Setting::required("scl", "The board's pin for SCL, such as 5.");
const SDA: Setting = Setting::required("sda", "The board's pin for SDA, such as 4.");
const BUS: Setting =
    Setting::optional("bus", &[], "A hardware I²C unit to use in place of SoftI2C, such as 0.");

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "micropython",
    name: "MicroPython board",
    target: Target::Required("PORT"),
    settings: &[SCL, SDA, BUS, port::DTR, port::RTS, port::TIMEOUT],
    wiring: "Connect any two pins to SCL and SDA, and GND. Both lines need a pull-up. Any other \
             pin can drive OE or RESET. Connecting stops the board's own program.",
    open: |spec| Ok(Box::new(MicroPython::open(spec)?)),
    find: || super::find::ports_for("micropython"),
};

const HELPERS: &str = include_str!("micropython.py");
const SPEEDS: [Speed; 2] = [Speed::STANDARD, Speed::FAST];
/// These keep one call within the memory of a small board.
const LONGEST_MESSAGE: usize = 1024;
const BYTES_PER_CALL: usize = 1024;
/// Allows for a slow interpreter and a slow link.
const TIME_PER_BYTE: Duration = Duration::from_millis(2);

struct MicroPython {
    repl: RawRepl,
    master: Master,
    speed: Speed,
    new_warnings: Vec<String>,
}

/// What works the bus. Units and pins are Python expressions.
enum Master {
    Soft {
        scl: String,
        sda: String,
    },
    Unit {
        unit: String,
        scl: String,
        sda: String,
    },
    /// A unit whose pins cannot be chosen, as on an STM32.
    FixedUnit {
        unit: String,
    },
}

impl Master {
    fn is_soft(&self) -> bool {
        matches!(self, Self::Soft { .. })
    }

    /// The call that hands it to the helpers.
    fn set_up_call(&self, speed: Speed) -> String {
        let hz = speed.hz();
        match self {
            Self::Soft { scl, sda } => {
                format!("_lb_use([{scl},{sda}],SoftI2C(scl={scl},sda={sda},freq={hz}))")
            }
            Self::Unit { unit, scl, sda } => {
                format!("_lb_use([],I2C({unit},scl={scl},sda={sda},freq={hz}))")
            }
            Self::FixedUnit { unit } => format!("_lb_use([],I2C({unit},freq={hz}))"),
        }
    }
}

/// A pin's name as Python: `GP5` and `5` are the number, and `B6` is a string.
fn pin_literal(name: &str) -> Option<String> {
    let is_word = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let digits = name.to_ascii_uppercase().replacen("GPIO", "", 1).replacen("GP", "", 1);
    is_word.then(|| digits.parse::<u16>().map_or(format!("'{name}'"), |number| number.to_string()))
}

fn encode(transfer: &Transfer) -> String {
    let message = |message: &Message| match message {
        Message::Read { address, count } => format!("{:02x}r{count}", address.get()),
        Message::Write { address, data } => {
            let bytes: String = data.iter().map(|byte| format!("{byte:02x}")).collect();
            format!("{:02x}w{bytes}", address.get())
        }
    };
    transfer.messages.iter().map(message).collect::<Vec<_>>().join(",")
}

/// `None` if `line` is no answer to `transfer`.
fn decode(line: &str, transfer: &Transfer, is_soft: bool) -> Option<Outcome> {
    let (refusal, hex) = line.split_once('=')?;
    let byte_at = |start| u8::from_str_radix(hex.get(start..start + 2)?, 16).ok();
    let read: Vec<u8> = (0..hex.len()).step_by(2).map(byte_at).collect::<Option<_>>()?;
    if refusal.is_empty() {
        return (read.len() == transfer.read_len()).then_some(Outcome::acked(read));
    }
    let (message, byte) = refusal.split_once('.')?;
    let at = Position { message: message.parse().ok()?, byte: byte.parse().ok()? };
    // Some hardware drivers raise the same error for a data byte as for the address.
    let is_certain = is_soft || at.byte > 0 || transfer.messages.get(at.message)?.data_len() == 0;
    Some(Outcome { status: Status::Nacked(is_certain.then_some(at)), read })
}

impl MicroPython {
    fn open(spec: &Spec) -> Result<Self, Trouble> {
        let literal = |setting: Setting| spec.setting(setting.key).and_then(pin_literal);
        let [scl, sda] = [SCL, SDA].map(|pin| format!("Pin({})", literal(pin).unwrap_or_default()));
        let mut board = Self {
            repl: RawRepl::enter(Port::open(spec, "MicroPython board", 115_200)?)?,
            master: match literal(BUS) {
                Some(unit) => Master::Unit { unit, scl, sda },
                None => Master::Soft { scl, sda },
            },
            speed: Speed::STANDARD,
            new_warnings: Vec::new(),
        };
        board.set_up()?;
        Ok(board)
    }

    fn set_up(&mut self) -> Result<(), Trouble> {
        let source = format!("{HELPERS}{}", self.master.set_up_call(self.speed));
        let mut printed = self.repl.run(&source, Duration::ZERO)?;
        if let (Err(error), Master::Unit { unit, .. }) = (&printed, &self.master)
            && error.contains("explicit choice of scl/sda")
        {
            self.new_warnings.push(format!(
                "This board fixes the pins of I²C unit {unit}, so scl and sda are not used."
            ));
            self.master = Master::FixedUnit { unit: unit.clone() };
            printed = self.repl.run(&self.master.set_up_call(self.speed), Duration::ZERO)?;
        }
        printed.map(drop).map_err(|error| {
            let advice = match error.contains("ImportError") {
                true => "It needs MicroPython 1.14 or newer; CircuitPython does not work.",
                false => "Check the options scl, sda and bus.",
            };
            Trouble::Unsupported(format!("The board cannot set up I²C ({error}). {advice}"))
        })
    }

    fn call(&mut self, source: &str, running_time: Duration) -> Result<String, Trouble> {
        let mut printed = self.repl.run(source, running_time)?;
        // A soft reset forgets the helpers.
        if printed.as_ref().is_err_and(|error| error.starts_with("NameError")) {
            self.set_up()?;
            printed = self.repl.run(source, running_time)?;
        }
        printed.map_err(|error| Trouble::Unsupported(format!("The board refused: {error}")))
    }

    /// Runs `transfers` in one round trip.
    fn run_call(&mut self, transfers: &[Transfer]) -> Vec<Result<Outcome, Trouble>> {
        let batch: Vec<_> = transfers.iter().map(encode).collect();
        let bytes: usize = transfers.iter().map(Transfer::wire_bytes).sum();
        let source = format!("_lb(\"{}\")", batch.join(" "));
        let printed = match self.call(&source, TIME_PER_BYTE.saturating_mul(bytes as u32)) {
            Ok(printed) => printed,
            Err(trouble) => return vec![Err(trouble)],
        };
        let (mut lines, mut outcomes) = (printed.split_whitespace(), Vec::new());
        for transfer in transfers {
            let line = lines.next().unwrap_or_default();
            outcomes.push(decode(line, transfer, self.master.is_soft()).ok_or_else(|| {
                match line {
                    "T" => Trouble::Bus("SCL stays low. Check the pull-ups and the power.".into()),
                    "L" => Trouble::Bus(
                        "SDA is held low. Check the pull-ups and the power, and that SDA is not \
                     shorted to ground."
                            .into(),
                    ),
                    _ => self.repl.port.unexpected(printed.as_bytes()),
                }
            }));
            if outcomes.last().is_some_and(Result::is_err) {
                break;
            }
        }
        outcomes
    }
}

impl Backend for MicroPython {
    fn capabilities(&self) -> Capabilities {
        let is_soft = self.master.is_soft();
        let warning = match is_soft {
            true => "It makes the clock in software, so the bus runs slower than it says.",
            false => "Hardware I²C drivers differ, and some send a STOP for a repeated START.",
        };
        Capabilities {
            speeds: SPEEDS.into(),
            longest_message: LONGEST_MESSAGE,
            acks: if is_soft { Acks::EachByte } else { Acks::EachTransfer },
            warnings: vec![warning.into()],
            ..Capabilities::new("MicroPython board")
        }
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.speed = wanted.min(Speed::FAST);
        self.set_up().map(|()| self.speed)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let messages = || batch.iter().flat_map(|transfer| &transfer.messages);
        if messages().any(|message| message.data_len() > LONGEST_MESSAGE) {
            let text = format!("MicroPython takes at most {LONGEST_MESSAGE} bytes in a message.");
            return Err(Trouble::Unsupported(text).into());
        }
        let mut bytes = 0;
        let calls = batch.split_inclusive(|transfer| {
            bytes += transfer.wire_bytes();
            bytes >= BYTES_PER_CALL && std::mem::take(&mut bytes) > 0
        });
        BatchError::collect(calls.flat_map(|transfers| self.run_call(transfers)))
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new_warnings)
    }

    fn set_pin(&mut self, name: &str, level: Level) -> Result<(), Trouble> {
        let pin = pin_literal(name).ok_or_else(|| {
            Trouble::Unsupported(format!("`{name}` is not a pin: write its number, such as 15."))
        })?;
        let mode = match level {
            Level::Low => "Pin.OUT,value=0",
            Level::High => "Pin.OUT,value=1",
            Level::Floating => "Pin.IN",
        };
        self.call(&format!("Pin({pin},{mode})"), Duration::ZERO).map(drop)
    }
}
