//! The I2CDriver, Bus Pirate and Firmata backends, over a real terminal to a virtual adapter.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ledbench_backends::*;
use ledbench_chips::Level;
use serialport::SerialPort;

use crate::cable::{Cable, open_port, to_device};
use crate::suite::{Connection, at, board, stored};

pub fn served(protocol: Protocol, board: &Emulator) -> (Cable, Server) {
    let server = Server::start(protocol, board, || {}).unwrap();
    (Cable::to(open_port(server.path())), server)
}

fn connect(protocol: Protocol, board: &Emulator) -> Connection {
    let (cable, server) = served(protocol, board);
    cable.connect(&format!("{protocol}:PORT"), server)
}

macro_rules! served_contract {
    ($module:ident, $protocol:ident) => {
        mod $module {
            transfer_contract!(|board| super::connect(super::Protocol::$protocol, board));
            fault_contract!(|board| super::connect(super::Protocol::$protocol, board));
        }
    };
}

served_contract!(i2cdriver, I2cDriver);
served_contract!(buspirate, BusPirate);
served_contract!(firmata, Firmata);

/// What `act` puts on the link, once the backend is open.
fn bytes_sent(protocol: Protocol, act: impl FnOnce(&mut dyn Backend)) -> Vec<u8> {
    let (cable, server) = served(protocol, &board());
    let mut backend = cable.open(&format!("{protocol}:PORT")).unwrap();
    backend.run(&[Transfer::read(at(0x62), 1)]).unwrap();
    cable.take_sent();
    act(backend.as_mut());
    assert_eq!(server.warning(), None);
    cable.take_sent()
}

#[test]
fn a_write_is_the_bytes_that_each_firmware_documents() {
    let write =
        |backend: &mut dyn Backend| drop(backend.run(&[Transfer::write(at(0x62), [0x02, 0x80])]));
    assert!(bytes_sent(Protocol::I2cDriver, write).windows(5).any(|w| w == b"s\xC4\xC1\x02\x80"));
    assert_eq!(bytes_sent(Protocol::BusPirate, write), [0x02, 0x12, 0xC4, 0x02, 0x80, 0x03]);
    let sysex = [0xF0, 0x76, 0x62, 0x00, 0x02, 0x00, 0x00, 0x01, 0xF7, 0xF9];
    assert_eq!(bytes_sent(Protocol::Firmata, write), sysex);
}

#[test]
fn a_spare_pin_moves_alone() {
    let pulse = |pin| {
        move |backend: &mut dyn Backend| {
            [Level::Low, Level::High].into_iter().for_each(|l| backend.set_pin(pin, l).unwrap());
            assert!(matches!(backend.set_pin("AC0", Level::Low), Err(Trouble::Unsupported(_))));
        }
    };
    assert_eq!(bytes_sent(Protocol::BusPirate, pulse("aux")), [0x41, 0x43]);
    let commands = [0xF4, 7, 1, 0xF5, 7, 0, 0xF9, 0xF5, 7, 1, 0xF9];
    assert_eq!(bytes_sent(Protocol::Firmata, pulse("D7")), commands);
}

const SPECS: [&str; 4] =
    ["i2cdriver:PORT", "buspirate:PORT", "firmata:PORT", "micropython:PORT,scl=5,sda=4"];

fn refusal(cable: &Cable, spec: &str) -> String {
    cable.open(&format!("{spec},timeout=200")).err().unwrap().to_string()
}

#[test]
fn the_wrong_device_on_a_port_is_quoted() {
    for spec in SPECS {
        let text = refusal(&to_device(|_| b"ERROR\r\n".into()), spec);
        assert!(text.contains(r"ERROR\r\n"), "{text}");
    }
}

#[test]
fn a_dead_or_missing_port_is_named() {
    for spec in SPECS {
        assert!(refusal(&to_device(|_| Vec::new()), spec).starts_with("Nothing answers on /dev/"));
        let missing = spec.replace("PORT", "/dev/no-such-port");
        assert!(refusal(&to_device(|_| Vec::new()), &missing).contains("open /dev/no-such-port"));
    }
}

#[test]
fn a_bus_pirate_5_and_a_bus_without_pull_ups_are_explained() {
    let legacy_spi_only = to_device(|byte| if byte == 0 { b"BBIO1".into() } else { vec![1] });
    assert!(refusal(&legacy_spi_only, "buspirate:PORT").contains("Only v3 and v4"));

    let mut is_in_i2c_mode = false;
    let acks_everything = to_device(move |byte| match byte {
        0x00 => b"BBIO1".into(),
        0x02 if !std::mem::replace(&mut is_in_i2c_mode, true) => b"I2C1".into(),
        0xFA.. => vec![0],
        _ => vec![1],
    });
    assert!(refusal(&acks_everything, "buspirate:PORT").contains("SDA is low"));
}

/// The modes and pins of a Bus Pirate with nothing on its bus, as in `i2c.c` and `binary_io.c`.
#[derive(Debug, Default)]
struct Pirate {
    /// A v4 waits for the argument of 0x09 on a UART that nothing is joined to.
    is_a_v4: bool,
    is_in_i2c_mode: bool,
    awaits_byte: bool,
    awaits_aux: bool,
    has_power: bool,
    power_cuts: usize,
    holds_cs_low: bool,
    drives_aux: bool,
}

impl Pirate {
    fn answer(&mut self, byte: u8) -> Vec<u8> {
        match (self.is_in_i2c_mode, byte) {
            _ if self.awaits_byte => self.awaits_byte = false,
            _ if self.awaits_aux && self.is_a_v4 => return Vec::new(),
            _ if self.awaits_aux => (self.awaits_aux, self.drives_aux) = (false, byte < 0x02),
            (_, 0x00) => {
                *self = Self {
                    power_cuts: self.power_cuts + usize::from(self.has_power),
                    is_a_v4: self.is_a_v4,
                    ..Self::default()
                };
                return b"BBIO1".into();
            }
            (false, 0x01) => return b"SPI1".into(),
            (false, 0x02) => {
                (self.is_in_i2c_mode, self.holds_cs_low) = (true, true);
                return b"I2C1".into();
            }
            (true, 0x01) => return b"I2C1".into(),
            (true, 0x09) => self.awaits_aux = true,
            (true, 0x10) => self.awaits_byte = true,
            (true, 0x40..=0x4F) => {
                (self.has_power, self.holds_cs_low) = (byte & 8 != 0, byte & 1 == 0);
                self.drives_aux = true;
            }
            _ => {}
        }
        vec![0x01]
    }
}

fn pirate() -> (Cable, Arc<Mutex<Pirate>>) {
    let pirate = Arc::<Mutex<Pirate>>::default();
    let device = Arc::clone(&pirate);
    (to_device(move |byte| device.lock().unwrap().answer(byte)), pirate)
}

#[test]
fn a_bus_pirate_v4_is_not_sent_the_command_that_hangs_it() {
    let (cable, pirate) = pirate();
    pirate.lock().unwrap().is_a_v4 = true;
    let _backend = cable.open("buspirate:PORT").unwrap();
    let Pirate { holds_cs_low, awaits_aux, .. } = *pirate.lock().unwrap();
    assert_eq!([holds_cs_low, awaits_aux], [false; 2]);
}

#[test]
fn a_bus_pirate_v3_opens_with_both_spare_pins_let_go() {
    let (cable, pirate) = pirate();
    let _backend = cable.open("buspirate:PORT,model=v3").unwrap();
    let Pirate { holds_cs_low, drives_aux, has_power, .. } = *pirate.lock().unwrap();
    assert_eq!([holds_cs_low, drives_aux, has_power], [false; 3]);
}

#[test]
fn a_bus_pirate_keeps_the_power_on_from_one_connection_to_the_next() {
    let (cable, pirate) = pirate();
    for _ in 0..2 {
        cable.open("buspirate:PORT,power=on,timeout=3000").unwrap();
    }
    let Pirate { has_power, power_cuts, .. } = *pirate.lock().unwrap();
    assert_eq!((has_power, power_cuts), (true, 0));
}

#[test]
fn a_long_write_never_overruns_a_bus_pirates_uart() {
    let board = board();
    let (cable, server) = served(Protocol::BusPirate, &board);
    let mut backend = cable.open("buspirate:PORT").unwrap();
    backend.set_speed(Speed::from_hz(50_000).unwrap()).unwrap();
    backend.run(&[Transfer::write(at(0x15), [&[0xA2][..], &[0x40; 16]].concat())]).unwrap();
    assert_eq!((stored(&board, 1, 0x11), server.warning()), (0x40, None));
}

#[test]
fn the_virtual_bus_pirate_flags_a_burst_that_the_real_one_could_lose() {
    let server = Server::start(Protocol::BusPirate, &board(), || {}).unwrap();
    let at_50_khz = [&[0; 20][..], &[0x02, 0x61, 0x02, 0x1F, 0x2A, 0xA2], &[0x40; 14]].concat();
    exchange(&server, &at_50_khz, 9 + 3 + 16);
    assert!(server.warning().is_some_and(|text| text.contains("Bus Pirate")));
}

#[test]
fn firmata_keeps_the_pins_of_the_bus_to_itself() {
    // A Leonardo's I²C is on D2 and D3. Each pin has input and output, and those have mode 6 too.
    let modes = |pin| {
        if matches!(pin, 2 | 3) { &[0, 1, 1, 1, 6, 1, 0x7F][..] } else { &[0, 1, 1, 1, 0x7F] }
    };
    let leonardo = to_device(move |byte| match byte {
        0xF9 => vec![0xF9, 2, 5],
        0x6B => {
            [0xF0, 0x6C].iter().chain((0..30).flat_map(modes)).chain(&[0xF7]).copied().collect()
        }
        _ => Vec::new(),
    });
    let (uno, _server) = served(Protocol::Firmata, &board());
    for (cable, first_spare, sda) in [(leonardo, "D4", "D2"), (uno, "D2", "D18")] {
        let mut backend = cable.open("firmata:PORT").unwrap();
        assert_eq!(backend.capabilities().spare_pins[0], first_spare);
        assert_eq!(backend.set_pin(first_spare, Level::Low), Ok(()));
        assert!(matches!(backend.set_pin(sda, Level::Low), Err(Trouble::Unsupported(_))));
    }
}

#[test]
fn a_server_outlives_clients_that_die_in_mid_command() {
    let half_commands: [&[u8]; 3] = [b"s\xC4\xC5\x03", &[0, 0, 2, 2, 0x15, 0xC4, 3], &[0xF0, 0x76]];
    for (&protocol, half_command) in Protocol::ALL.iter().zip(half_commands) {
        let board = board();
        let server = Server::start(protocol, &board, || {}).unwrap();
        let spec: Spec = format!("{protocol}:{}", server.path()).parse().unwrap();
        for duty in 1..=2 {
            let mut dying = open_port(server.path());
            dying.set_timeout(Duration::from_secs(1)).unwrap();
            dying.write_all(&[&[0; 20], half_command].concat()).unwrap();
            drop(dying);
            std::thread::sleep(Duration::from_millis(900));

            let batch = [Transfer::write(at(0x62), [0x02, duty]), Transfer::read(at(0x62), 1)];
            assert_eq!(spec.open().unwrap().run(&batch).unwrap()[1].read, [duty], "{protocol}");
            assert_eq!(stored(&board, 0, 3), 0, "{protocol}");
        }
    }
}

fn exchange(server: &Server, sent: &[u8], count: usize) -> Vec<u8> {
    let (mut port, mut reply) = (open_port(server.path()), vec![0; count]);
    port.set_timeout(Duration::from_secs(5)).unwrap();
    port.write_all(sent).unwrap();
    port.read_exact(&mut reply).unwrap();
    reply
}

#[test]
fn the_virtual_i2cdriver_flags_input_that_the_real_one_would_lose() {
    let server = Server::start(Protocol::I2cDriver, &board(), || {}).unwrap();
    assert_eq!(exchange(&server, b"eAeB", 2), b"AB");
    assert!(server.warning().is_some());
}

#[test]
fn the_virtual_bus_pirate_writes_then_reads_in_one_command() {
    let server = Server::start(Protocol::BusPirate, &board(), || {}).unwrap();
    let commands = [&[0; 20][..], &[0x02, 0x08, 0, 2, 0, 2, 0xC4, 0x80]].concat();
    assert_eq!(exchange(&server, &commands, 12), b"BBIO1I2C1\x01\x91\x05");
}

#[test]
fn a_clients_transfers_are_overheard_whole() {
    let board = board();
    let mut link = connect(Protocol::BusPirate, &board);
    board.take_overheard();
    let batch = [Transfer::write_read(at(0x62), [0x86], 2), Transfer::write(at(0x62), [0x0D])];
    let outcomes = link.backend.run(&batch).unwrap();
    let overheard = board.take_overheard().into_iter().map(|heard| (heard.transfer, heard.outcome));
    assert!(overheard.eq(batch.into_iter().zip(outcomes)));
}
