//! Excamera's I2CDriver and I2CMini.
//!
//! Ref: `firmware/main.fs` of jamesbowman/i2cdriver. It has no input buffer, so nothing is sent
//! while a reply is owed.

use super::port::{self, Port};
use super::stepwise::{Stepwise, Written};
use crate::{
    Acks, Adapter, Backend, BatchError, Capabilities, Outcome, Setting, Spec, Speed, Target,
    Transfer, Trouble,
};

const PULL_UPS: Setting = Setting::optional(
    "pullups",
    &["4k7", "2k2", "off"],
    "Its pull-ups on SCL and SDA. The default keeps its present setting: 4.7 kΩ at power-up.",
);

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "i2cdriver",
    name: "I2CDriver or I2CMini",
    target: Target::Required("PORT"),
    settings: &[PULL_UPS, port::TIMEOUT],
    wiring: "Connect SDA, SCL and GND. It has its own pull-ups to 3.3 V, and no spare pins.",
    open: |spec| Ok(Box::new(I2cDriver::open(spec)?)),
    find: || super::find::ports_for("i2cdriver"),
};

const SPEEDS: [Speed; 2] = [Speed::STANDARD, Speed::FAST];
const CHUNK: usize = 64;
const STATUS_LENGTH: usize = 80;

struct I2cDriver {
    port: Port,
    name: &'static str,
}

impl I2cDriver {
    fn open(spec: &Spec) -> Result<Self, Trouble> {
        let mut port = Port::open(spec, "I2CDriver", 1_000_000)?;
        // The first leaves any special mode, and the rest complete a half-received write.
        port.send(b"@")?;
        let mut chatter = port.drain()?;
        port.send(&[b'@'; CHUNK])?;
        chatter.extend(port.drain()?);
        // Only another device echoes them.
        if chatter.ends_with(&[b'@'; 8]) {
            return Err(port.unexpected(&chatter));
        }
        for byte in [0x55, 0x00, 0xFF, 0xAA] {
            port.demand(&[b'e', byte], &[byte])?;
        }
        let name = match port.ask(b"?", STATUS_LENGTH)? {
            status if status.starts_with(b"[i2cdriverm") => "I2CMini",
            status if status.starts_with(b"[i2cdriver") => "I2CDriver",
            status => return Err(port.unexpected(&status)),
        };

        // One mask of resistors for each line.
        match spec.setting(PULL_UPS.key) {
            Some("off") => port.send(&[b'u', 0o00])?,
            Some("2k2") => port.send(&[b'u', 0o11])?,
            Some(_) => port.send(&[b'u', 0o44])?,
            None => {}
        }
        let mut driver = Self { port, name };
        driver.recover()?;
        driver.set_speed(Speed::STANDARD)?;
        Ok(driver)
    }

    /// Sends a command that is answered by a result byte, and returns whether that was an ACK.
    fn is_acked(&mut self, command: &[u8]) -> Result<bool, Trouble> {
        let fault = match self.port.ask(command, 1)?[..] {
            [b'0'] => return Ok(false),
            [b'1'] => return Ok(true),
            [b'2' | b'3'] => {
                "timed out: a line is held low. Check the pull-ups, or recover the bus"
            }
            [b'4'..=b'7'] => "lost the bus to another master, or to noise on SDA",
            ref other => return Err(self.port.unexpected(other)),
        };
        self.stop()?;
        Err(Trouble::Bus(format!("The {} {fault}.", self.name)))
    }
}

impl Stepwise for I2cDriver {
    fn write(&mut self, address_byte: u8, data: &[u8]) -> Result<Written, Trouble> {
        if !self.is_acked(&[b's', address_byte])? {
            return Ok(Written::Refused(Some(0)));
        }
        for chunk in data.chunks(CHUNK) {
            if !self.is_acked(&[&[0xC0 + (chunk.len() - 1) as u8], chunk].concat())? {
                // The result is that of the last byte, whichever was refused first.
                return Ok(Written::Refused((data.len() == 1).then_some(1)));
            }
        }
        Ok(Written::Acked)
    }

    fn read(&mut self, count: usize) -> Result<Vec<u8>, Trouble> {
        let mut bytes = Vec::new();
        while count - bytes.len() > CHUNK {
            bytes.extend(self.port.ask(&[b'a', CHUNK as u8], CHUNK)?);
        }
        if let rest @ 1.. = count - bytes.len() {
            bytes.extend(self.port.ask(&[0x80 + (rest - 1) as u8], rest)?);
        }
        Ok(bytes)
    }

    fn stop(&mut self) -> Result<(), Trouble> {
        self.port.send(b"p")
    }
}

impl Backend for I2cDriver {
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            speeds: SPEEDS.into(),
            acks: Acks::EachTransfer,
            holds_clock: true,
            can_recover: true,
            ..Capabilities::new(self.name)
        }
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        let speed = wanted.nearest_of(&SPEEDS);
        self.port.send(if speed == Speed::FAST { b"4" } else { b"1" })?;
        Ok(speed)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        BatchError::collect(batch.iter().map(|transfer| self.transfer(transfer)))
    }

    fn recover(&mut self) -> Result<(), Trouble> {
        let lines = match self.port.ask(b"x", 1)?[..] {
            [b'3'] => return Ok(()),
            [b'2'] => "SCL stays",
            [b'1'] => "SDA stays",
            [b'0'] => "SDA and SCL stay",
            ref other => return Err(self.port.unexpected(other)),
        };
        Err(Trouble::Bus(format!(
            "{lines} low on the {}. Check the board's power and the pull-ups, and look for a short.",
            self.name
        )))
    }
}
