//! An Arduino that runs StandardFirmata 2.5.
//!
//! Ref: `StandardFirmata.ino` of firmata/arduino, 2.5.0 to 2.5.9.

use std::collections::BTreeSet;
use std::time::Instant;

use ledbench_chips::{Address, Level};

use super::port::{self, Port};
use super::sysex::{self, END, I2C_REQUEST, MODE_READ, MODE_RESTART, START, VERSION};
use crate::{
    Acks, Adapter, Backend, BatchError, Capabilities, Message, Outcome, Position, Spec, Speed,
    Status, Target, Transfer, Trouble,
};

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "firmata",
    name: "Arduino with StandardFirmata",
    target: Target::Required("PORT"),
    settings: &[port::DTR, port::TIMEOUT],
    wiring: "Connect SDA (A4 on an Uno), SCL (A5) and GND. A Leonardo has them on D2 and D3. \
             Both lines need a pull-up. The rest of D2 to D13 can drive OE or RESET; the sketch \
             holds them low until they are set.",
    open: |spec| Ok(Box::new(Firmata::open(spec)?)),
    find: || super::find::ports_for("firmata"),
};

/// What fits the sketch's buffers, each way.
const LONGEST_MESSAGE: usize = 30;
/// Opening the port resets an Uno, which then blinks its version before it listens.
const START_UP_PATIENCES: u32 = 6;
const SPARE_PINS: std::ops::RangeInclusive<u8> = 2..=13;

struct Firmata {
    port: Port,
    /// The pins that have been made outputs. Doing so again would pull them low.
    outputs: BTreeSet<u8>,
    /// SDA and SCL. Giving either another mode would switch the bus off.
    bus_pins: BTreeSet<u8>,
}

/// The pins that have an I²C mode, by the capability reply among the bytes that `arrived`. It lists
/// pairs of mode and resolution for each pin in turn.
fn bus_pins(arrived: &[u8]) -> BTreeSet<u8> {
    const END_OF_PIN: u8 = 0x7F;
    const I2C_MODE: u8 = 6;
    let mut messages = arrived.split(|&byte| byte == START).skip(1);
    let reply = messages.find_map(|body| body.strip_prefix(&[sysex::CAPABILITY_REPLY]));
    let reply = reply.and_then(|body| body.split(|&byte| byte == END).next());
    let pins = (0..=u8::MAX).zip(reply.unwrap_or_default().split(|&byte| byte == END_OF_PIN));
    pins.filter(|(_, pairs)| pairs.iter().step_by(2).any(|&mode| mode == I2C_MODE))
        .map(|(pin, _)| pin)
        .collect()
}

fn wait_for_start_up(port: &mut Port) -> Result<(), Trouble> {
    // Listening first leaves the bootloader alone, and END closes a cut-off message.
    for turn in 0..2 * START_UP_PATIENCES {
        if turn % 2 == 1 {
            port.send(&[END, VERSION])?;
        }
        if port.look_for(&[VERSION, 2], port.patience / 2)?.is_some() {
            return Ok(());
        }
    }
    Err(port.unanswered())
}

impl Firmata {
    fn open(spec: &Spec) -> Result<Self, Trouble> {
        let mut port = Port::open(spec, "Firmata board", 57_600)?;
        wait_for_start_up(&mut port)?;
        port.drain()?;
        let mut firmata = Self { port, outputs: BTreeSet::new(), bus_pins: BTreeSet::new() };
        let modes = firmata.send_and_wait(&sysex::message(&[sysex::CAPABILITY_QUERY], &[]))?;
        firmata.bus_pins = bus_pins(&modes);
        firmata.send_and_wait(&sysex::message(&[sysex::I2C_CONFIG], &[0]))?;
        Ok(firmata)
    }

    /// The answer to a version query shows that the sketch is alive and its buffer is empty.
    /// Returns what came before that answer.
    fn send_and_wait(&mut self, message: &[u8]) -> Result<Vec<u8>, Trouble> {
        self.port.send(&[message, &[VERSION]].concat())?;
        let arrived = self.port.until(&[VERSION, 2], self.port.patience)?;
        self.port.ask(&[], 1)?;
        Ok(arrived)
    }

    fn transfer(&mut self, transfer: &Transfer) -> Result<Outcome, Trouble> {
        use Message::{Read, Write};
        let fits = transfer.messages.iter().all(|message| message.data_len() <= LONGEST_MESSAGE);
        match transfer.messages[..] {
            [Write { address, ref data }] if fits => {
                self.send_and_wait(&sysex::message(&[I2C_REQUEST, address.get(), 0], data))?;
                Ok(Outcome { status: Status::Unconfirmed, read: Vec::new() })
            }
            [Read { address, count: count @ 1.. }] if fits => self.read(address, None, count),
            [Write { address, ref data }, Read { address: same, count: count @ 1.. }]
                if fits && same == address && data.len() == 1 =>
            {
                self.read(address, Some(data[0]), count)
            }
            _ => Err(Trouble::Unsupported(format!(
                "Firmata cannot send `{transfer}`. It can write or read up to {LONGEST_MESSAGE} \
                 bytes, and write one byte before a read."
            ))),
        }
    }

    fn read(
        &mut self,
        address: Address,
        register: Option<u8>,
        count: usize,
    ) -> Result<Outcome, Trouble> {
        let mode = MODE_READ | register.map_or(0, |_| MODE_RESTART);
        let arguments: Vec<u8> = register.into_iter().chain([count as u8]).collect();
        self.port.send(&sysex::message(&[I2C_REQUEST, address.get(), mode], &arguments))?;

        let (deadline, mut is_short) = (Instant::now() + self.port.patience, false);
        loop {
            let arrived =
                self.port.until(&[END], deadline.saturating_duration_since(Instant::now()))?;
            // Reports of pins may come before it.
            let body = arrived.rsplit(|&byte| byte == START).next().unwrap_or_default();
            let Some((&kind, pairs)) = body.split_first() else { continue };
            match (kind, &sysex::unpaired(pairs)[..]) {
                (sysex::TEXT, text) => is_short |= text == sysex::SHORT_READ.as_bytes(),
                // Up to 2.5.8, the reply to a failed read is full of an earlier one's bytes.
                (sysex::I2C_REPLY, [from, ..]) if *from == address.get() && is_short => {
                    let at = Position { message: 0, byte: 0 };
                    return Ok(Outcome { status: Status::Nacked(Some(at)), read: Vec::new() });
                }
                (sysex::I2C_REPLY, [from, _, read @ ..]) if *from == address.get() => {
                    return match read.len() == count {
                        true => Ok(Outcome::acked(read.into())),
                        false => Err(self.port.unexpected(&arrived)),
                    };
                }
                _ => {}
            }
        }
    }
}

impl Backend for Firmata {
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            speeds: vec![Speed::STANDARD],
            longest_message: LONGEST_MESSAGE,
            most_messages: 1,
            acks: Acks::ReadsOnly,
            spare_pins: SPARE_PINS
                .filter(|pin| !self.bus_pins.contains(pin))
                .map(|pin| format!("D{pin}"))
                .collect(),
            warnings: vec!["Firmata cannot confirm a write. Only reading it back does.".into()],
            ..Capabilities::new("Firmata board")
        }
    }

    fn set_speed(&mut self, _: Speed) -> Result<Speed, Trouble> {
        Ok(Speed::STANDARD)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        BatchError::collect(batch.iter().map(|transfer| self.transfer(transfer)))
    }

    fn set_pin(&mut self, name: &str, level: Level) -> Result<(), Trouble> {
        let pin =
            name.trim_start_matches(['D', 'd']).parse().ok().filter(|pin| (2..128).contains(pin));
        let pin = pin.ok_or_else(|| {
            Trouble::Unsupported(format!(
                "The Firmata board has no spare pin {name}: use D2 or up."
            ))
        })?;
        if self.bus_pins.contains(&pin) {
            return Err(Trouble::Unsupported(format!(
                "On this Firmata board, D{pin} is part of the I²C bus. Use another pin."
            )));
        }
        let mut message = Vec::new();
        if level == Level::Floating {
            self.outputs.remove(&pin);
            message.extend([sysex::PIN_MODE, pin, 0]);
        } else {
            if self.outputs.insert(pin) {
                message.extend([sysex::PIN_MODE, pin, 1]);
            }
            message.extend([sysex::PIN_LEVEL, pin, u8::from(level == Level::High)]);
        }
        self.send_and_wait(&message).map(drop)
    }
}
