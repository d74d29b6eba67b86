//! The Bus Pirate v3 and v4, in their binary I²C mode.
//!
//! Ref: `Firmware/i2c.c` of BusPirate/Bus_Pirate. Its write-then-read command lacks the repeated
//! START in older builds, so only the single steps are used.

use ledbench_chips::{Address, Level};

use super::port::{self, LULL, Port};
use super::stepwise::{Stepwise, Written};
use crate::{
    Adapter, Backend, BatchError, Capabilities, Outcome, Setting, Spec, Speed, Status, Target,
    Transfer, Trouble,
};

const POWER: Setting =
    Setting::optional("power", &["off", "on"], "Its 3.3 V and 5 V supplies; off by default.");
const PULL_UPS: Setting =
    Setting::optional("pullups", &["off", "on"], "Its pull-ups, fed from Vpu; off by default.");
const MODEL: Setting =
    Setting::optional("model", &["v3", "v4"], "Which it is, if the port's USB id does not tell.");

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "buspirate",
    name: "Bus Pirate v3 or v4",
    target: Target::Required("PORT"),
    settings: &[POWER, PULL_UPS, MODEL, port::TIMEOUT],
    wiring: "Connect MOSI to SDA, CLK to SCL, and GND. Both lines need a pull-up. AUX can drive \
             RESET, and CS (open drain) can drive OE. Connecting pulls CS low for a moment.",
    open: |spec| Ok(Box::new(BusPirate::open(spec)?)),
    find: || super::find::ports_for("buspirate"),
};

/// In the order of their commands, from 0x60.
pub(crate) const SPEEDS: [Speed; 4] = [Speed::khz(5), Speed::khz(50), Speed::STANDARD, Speed::FAST];

const DONE: &[u8] = &[0x01];
const NAME_MODE: u8 = 0x01;
const START: u8 = 0x02;
const STOP: u8 = 0x03;
const READ: u8 = 0x04;
const ACK: u8 = 0x06;
const NACK: u8 = 0x07;
const AUX_COMMAND: u8 = 0x09;
const FLOAT_AUX: u8 = 0x02;
/// A v3 clocks each byte out before it takes the next from its UART, which holds this many.
const UART_BUFFER: usize = 4;

/// One command sets all four of these bits.
const PERIPHERALS: u8 = 0x40;
const POWER_ON: u8 = 8;
const PULL_UPS_ON: u8 = 4;
const SPARE_PINS: [(&str, u8); 2] = [("AUX", 2), ("CS", 1)];

struct BusPirate {
    port: Port,
    peripherals: u8,
}

impl BusPirate {
    fn open(spec: &Spec) -> Result<Self, Trouble> {
        let mut port = Port::open(spec, "Bus Pirate", 115_200)?;
        if is_in_i2c_mode(&mut port)? {
            // The earlier command may have been killed in mid-transfer.
            port.demand(&[STOP], DONE)?;
        } else {
            enter_i2c_mode(&mut port)?;
        }

        let bit = |setting, bit| if spec.is_on(setting) { bit } else { 0 };
        let supplies = bit(POWER, POWER_ON) | bit(PULL_UPS, PULL_UPS_ON);
        // Both spare pins start high, which resets nothing.
        let mut pirate = Self { port, peripherals: PERIPHERALS | supplies | 0b11 };
        // I²C mode begins with CS held low. The command that frees it also drives AUX.
        pirate.port.demand(&[pirate.peripherals], DONE)?;
        if is_a_v3(spec) {
            pirate.float_aux()?;
        }
        pirate.set_speed(Speed::STANDARD)?;
        pirate.check_pull_ups()?;
        Ok(pirate)
    }

    /// Old firmware lacks this command, and some answers it with a line of text. A v4 would hang:
    /// it waits for the second byte on a UART, and talks over USB.
    fn float_aux(&mut self) -> Result<(), Trouble> {
        if self.port.ask(&[AUX_COMMAND], 1)? == DONE {
            self.port.ask(&[FLOAT_AUX], 1)?;
            self.port.drain()?;
        }
        Ok(())
    }

    /// With SDA low every address seems to answer, even those that I²C reserves.
    fn check_pull_ups(&mut self) -> Result<(), Trouble> {
        for address in Address::all().skip(0x7D) {
            if self.transfer(&Transfer::write(address, []))?.status != Status::Acked {
                return Ok(());
            }
        }
        let text = "Every address seems to answer the Bus Pirate, so SDA is low. Check the \
                    board's power and pull-ups; the option pullups=on needs a supply on Vpu.";
        Err(Trouble::Bus(text.into()))
    }
}

/// A v3 is behind an FT232R.
fn is_a_v3(spec: &Spec) -> bool {
    match spec.setting(MODEL.key) {
        Some(model) => model == "v3",
        None => spec.target().and_then(super::find::usb_id) == Some((0x0403, 0x6001)),
    }
}

/// Whether an earlier command left it in I²C mode. Leaving that mode switches the supplies off.
fn is_in_i2c_mode(port: &mut Port) -> Result<bool, Trouble> {
    port.drain()?;
    port.send(&[NAME_MODE])?;
    Ok(port.look_for(b"I2C1", port.patience / 4)?.is_some())
}

fn enter_i2c_mode(port: &mut Port) -> Result<(), Trouble> {
    enter_binary_mode(port)?;
    match port.ask(&[0x02], 1)?[..] {
        [b'I'] => port.demand(&[], b"2C1"),
        [0x01] => {
            let text = "This Bus Pirate has no binary I²C mode. Only v3 and v4 have one.";
            Err(Trouble::Disconnected(text.into()))
        }
        ref other => Err(port.unexpected(other)),
    }
}

/// From the terminal it takes twenty zeros, and from one of its menus a reset first.
fn enter_binary_mode(port: &mut Port) -> Result<(), Trouble> {
    for escape in [&b""[..], b"\r\r\r\r\r\r\r\r\r\r#\r"] {
        for &key in escape {
            // The prompt that each key earns takes longer to send than the UART can wait.
            port.send(&[key])?;
            std::thread::sleep(LULL / 5);
        }
        for attempt in 0..25 {
            port.send(&[0x00])?;
            let patience = if attempt == 24 { port.patience } else { LULL / 5 };
            if port.look_for(b"BBIO1", patience)?.is_some() {
                // Each zero too many earns another greeting.
                return port.drain().map(drop);
            }
        }
    }
    Err(port.unanswered())
}

impl Stepwise for BusPirate {
    fn write(&mut self, address_byte: u8, data: &[u8]) -> Result<Written, Trouble> {
        self.port.demand(&[START], DONE)?;
        let bytes = [&[address_byte], data].concat();
        for (number, chunk) in bytes.chunks(UART_BUFFER).enumerate() {
            let command = [&[0x10 + (chunk.len() - 1) as u8], chunk].concat();
            let reply = self.port.ask(&command, command.len())?;
            // The command is accepted with 1, but each byte is acknowledged with 0.
            if !reply.starts_with(DONE) || reply.iter().any(|&byte| byte > 1) {
                return Err(self.port.unexpected(&reply));
            }
            if let Some(index) = reply[1..].iter().position(|&ack| ack != 0) {
                return Ok(Written::Refused(Some(number * UART_BUFFER + index)));
            }
        }
        Ok(Written::Acked)
    }

    fn read(&mut self, count: usize) -> Result<Vec<u8>, Trouble> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut bytes = self.port.ask(&[READ], 1)?;
        while bytes.len() < count {
            self.port.demand(&[ACK, READ], DONE)?;
            bytes.extend(self.port.ask(&[], 1)?);
        }
        self.port.demand(&[NACK], DONE)?;
        Ok(bytes)
    }

    fn stop(&mut self) -> Result<(), Trouble> {
        self.port.demand(&[STOP], DONE)
    }
}

impl Backend for BusPirate {
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            speeds: SPEEDS.into(),
            spare_pins: SPARE_PINS.map(|(name, _)| name.to_owned()).into(),
            stops_at_nack: false,
            holds_clock: true,
            warnings: vec!["It makes the clock in software, so the speeds are rough.".into()],
            ..Capabilities::new("Bus Pirate")
        }
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        let speed = wanted.nearest_of(&SPEEDS);
        let slower = SPEEDS.iter().filter(|&&other| other < speed).count();
        self.port.demand(&[0x60 + slower as u8], DONE)?;
        Ok(speed)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        BatchError::collect(batch.iter().map(|transfer| self.transfer(transfer)))
    }

    fn set_pin(&mut self, name: &str, level: Level) -> Result<(), Trouble> {
        let refuse = |text| Err(Trouble::Unsupported(text));
        match (SPARE_PINS.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)), level) {
            (None, _) => return refuse(format!("The Bus Pirate has AUX and CS, but no {name}.")),
            (Some(("AUX", _)), Level::Floating) => {
                return refuse("AUX cannot float once it is driven. CS can.".into());
            }
            (Some((_, bit)), Level::Low) => self.peripherals &= !bit,
            (Some((_, bit)), _) => self.peripherals |= bit,
        }
        self.port.demand(&[self.peripherals], DONE)
    }
}

impl Drop for BusPirate {
    /// Goes back to the terminal, unless that would switch off what the board depends on.
    fn drop(&mut self) {
        if self.peripherals == PERIPHERALS | 0b11 && self.port.demand(&[0x00], b"BBIO1").is_ok() {
            let _ = self.port.demand(&[0x0F], DONE);
        }
    }
}
