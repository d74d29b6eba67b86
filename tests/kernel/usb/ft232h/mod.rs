//! A virtual FT232H: the chip's USB side, in front of the contract suite's software MPSSE.

mod commands;
#[allow(dead_code, reason = "some of it serves only the contract suite")]
#[path = "../../../../backends/tests/contract/ft232h/mpsse.rs"]
mod mpsse;
#[path = "../../../../backends/tests/contract/ft232h/targets.rs"]
mod targets;
#[path = "../../../../backends/tests/contract/ft232h/wires.rs"]
mod wires;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use commands::{Command, READ_D_BANK, RELEASE_PINS, SEND_REPLIES};
use ledbench_backends::Emulator;
use ledbench_backends::internal::ft232h::{Link, Model};
use ledbench_chips::Level;
use mpsse::Mpsse;
use wires::Faults;

use super::descriptors::PACKET;
use super::{Device, Failure, Identity, Interface, Plug, Setup};
use crate::machine::wait_for;
use crate::suite::Fault;

// The requests of Linux's `drivers/usb/serial/ftdi_sio.h`.
const RESET: u8 = 0x00;
const GET_MODEM_STATUS: u8 = 0x05;
const SET_LATENCY_TIMER: u8 = 0x09;
const GET_LATENCY_TIMER: u8 = 0x0A;
const SET_BITMODE: u8 = 0x0B;
const READ_EEPROM: u8 = 0x90;
/// Modem lines, flow control, baud rate, framing, and the event and error characters.
const SERIAL_SETTINGS: [u8; 6] = [0x01, 0x02, 0x03, 0x04, 0x06, 0x07];

const SERIAL_MODE: u8 = 0x00;
const MPSSE_MODE: u8 = 0x02;
/// The two bytes that begin every packet to the host: high speed, and nothing left to send.
const STATUS: [u8; 2] = [0x32, 0x60];

/// The adapter, plugged in.
pub struct Ft232h {
    chip: Arc<Mutex<Chip>>,
    plug: Plug,
}

impl Ft232h {
    /// Returns once `ftdi_sio` has made a serial port of it.
    pub fn plug_in(board: &Emulator) -> Self {
        let chip = Arc::new(Mutex::new(Chip {
            mpsse: Mpsse::new(board, Model::Ft232h, Faults::default()),
            is_in_mpsse_mode: false,
            latency_ms: 16,
            replies_due: 0,
            serial_output: Vec::new(),
            unplug_when: None,
        }));
        let adapter = Self { plug: Plug::new(Arc::clone(&chip)), chip };
        adapter.await_serial_port();
        adapter
    }

    pub fn serial_port(&self) -> Option<PathBuf> {
        self.plug.node("ttyUSB")
    }

    #[track_caller]
    pub fn await_serial_port(&self) -> PathBuf {
        wait_for("ftdi_sio to make a serial port", || self.serial_port().is_some());
        self.serial_port().unwrap()
    }

    pub fn is_in_mpsse_mode(&self) -> bool {
        self.chip().is_in_mpsse_mode
    }

    /// All that it has sent as a serial port.
    pub fn serial_output(&self) -> Vec<u8> {
        self.chip().serial_output.clone()
    }

    /// Every change of a spare pin. AC0 is pin 8.
    pub fn spare_changes(&self) -> Vec<(usize, Level)> {
        self.chip().mpsse.chip().spare_changes.clone()
    }

    pub fn spoil(&self, fault: Fault) {
        self.chip().mpsse.chip().fault = Some(fault);
    }

    /// Pulls the cable out after the first MPSSE command that makes `condition` true.
    pub fn unplug_when(&self, condition: impl Fn() -> bool + Send + 'static) {
        self.chip().unplug_when = Some(Box::new(condition));
    }

    fn chip(&self) -> MutexGuard<'_, Chip> {
        self.chip.lock().unwrap()
    }
}

struct Chip {
    mpsse: Mpsse,
    is_in_mpsse_mode: bool,
    latency_ms: u8,
    /// How many bytes the MPSSE has for the host.
    replies_due: usize,
    serial_output: Vec<u8>,
    unplug_when: Option<Box<dyn Fn() -> bool + Send>>,
}

impl Chip {
    fn set_mode(&mut self, mode: u8) -> Result<(), Failure> {
        assert!(matches!(mode, SERIAL_MODE | MPSSE_MODE), "there is no bit mode {mode:#04X} here");
        self.is_in_mpsse_mode = mode == MPSSE_MODE;
        self.send(&RELEASE_PINS)
    }

    fn execute(&mut self, mut bytes: &[u8]) -> Result<(), Failure> {
        if self.replies_due == 0 {
            self.let_lines_settle()?;
        }
        while let Some(command) = Command::take_from(&mut bytes) {
            self.send(&command.bytes)?;
            self.replies_due += command.replies;
            if self.unplug_when.as_ref().is_some_and(|condition| condition()) {
                return Err(Failure::Unplugged);
            }
        }
        // The latency timer would send them soon in any case.
        self.send(&[SEND_REPLIES])
    }

    /// Time passes between USB transfers, but the software MPSSE's time moves only with a command.
    fn let_lines_settle(&mut self) -> Result<(), Failure> {
        self.send(&[READ_D_BANK, SEND_REPLIES])?;
        self.replies_due += 1;
        self.take_replies(1);
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.mpsse.send(bytes, Duration::ZERO).map_err(|_| Failure::Unplugged)
    }

    fn take_replies(&mut self, most: usize) -> Vec<u8> {
        let (mut replies, mut count) = (vec![0; self.replies_due.min(most)], 0);
        while let more @ 1.. = self.mpsse.receive(&mut replies[count..], Duration::ZERO).unwrap() {
            count += more;
        }
        replies.truncate(count);
        self.replies_due -= count;
        replies
    }
}

impl Device for Arc<Mutex<Chip>> {
    const IDENTITY: Identity = Identity {
        vendor: 0x0403,
        product: 0x6014,
        release: 0x0900,
        strings: ["FTDI", "Single RS232-HS", "VIRTUAL"],
        interface: Interface::Vendor { bulk_endpoints: &[0x81, 0x02] },
    };

    fn vendor_request(&mut self, setup: Setup, _: &[u8]) -> Result<Vec<u8>, Failure> {
        let mut chip = self.lock().unwrap();
        let [value_high, value_low] = setup.value.to_be_bytes();
        match setup.request {
            GET_MODEM_STATUS => return Ok(STATUS.into()),
            GET_LATENCY_TIMER => return Ok(vec![chip.latency_ms]),
            READ_EEPROM => return Ok(vec![0, 0]),
            RESET => drop(chip.take_replies(usize::MAX)),
            SET_LATENCY_TIMER => chip.latency_ms = value_low,
            SET_BITMODE => chip.set_mode(value_high)?,
            request if SERIAL_SETTINGS.contains(&request) => {}
            _ => return Err(Failure::Stall),
        }
        Ok(Vec::new())
    }

    fn data_out(&mut self, data: &[u8]) -> Result<(), Failure> {
        let mut chip = self.lock().unwrap();
        if chip.is_in_mpsse_mode {
            return chip.execute(data);
        }
        chip.serial_output.extend(data);
        Ok(())
    }

    /// One packet. With nothing to send, the status comes alone when the latency timer runs out.
    fn data_in(&mut self, most_bytes: usize) -> Result<Vec<u8>, Failure> {
        let mut chip = self.lock().unwrap();
        let replies = chip.take_replies(most_bytes.min(usize::from(PACKET)) - STATUS.len());
        let latency = Duration::from_millis(chip.latency_ms.into());
        drop(chip);
        if replies.is_empty() {
            thread::sleep(latency);
        }
        Ok([STATUS.as_slice(), &replies].concat())
    }
}
