//! The MicroPython backend, against a stand-in for the raw REPL that knows only its calls.
//! The board's side of the code runs under real MicroPython in `outside`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ledbench_backends::*;
use ledbench_chips::Level;

use crate::cable::{Cable, to_device};
use crate::suite::{Connection, at, board};

const SPEC: &str = "micropython:PORT,scl=GP5,sda=4";
const BANNER: &[u8] = b"raw REPL; CTRL-B to exit\r\n>";

/// Firmware from before raw-paste. Like an STM32's, its unit 1 refuses a choice of pins.
pub fn old_board(mut board: Emulator, has_helpers: Arc<AtomicBool>) -> Cable {
    let mut source = String::new();
    to_device(move |byte| match byte {
        0x01 | 0x03 => {
            source.clear();
            if byte == 0x01 { BANNER.into() } else { Vec::new() }
        }
        0x04 => {
            let source = std::mem::take(&mut source);
            has_helpers.fetch_or(source.contains("def _lb("), Ordering::Relaxed);
            let printed = match source.strip_prefix("_lb(\"") {
                _ if !has_helpers.load(Ordering::Relaxed) => {
                    "\x04Traceback\r\nNameError: _lb".into()
                }
                None if source.contains("I2C(1,scl=") => {
                    "\x04Traceback\r\nValueError: explicit choice of scl/sda is not implemented"
                        .into()
                }
                Some(batch) => call(&mut board, batch.trim_end_matches("\")")) + "\x04",
                None => "\x04".into(),
            };
            format!("OK{printed}\x04>").into()
        }
        _ => {
            source.push(byte.into());
            Vec::new()
        }
    })
}

fn call(board: &mut Emulator, batch: &str) -> String {
    let hex = |digits: &str| u8::from_str_radix(digits, 16).unwrap();
    let message = |text: &str| match (at(hex(&text[..2])), &text[2..3], &text[3..]) {
        (address, "r", count) => Message::Read { address, count: count.parse().unwrap() },
        (address, _, data) => {
            let data = (0..data.len()).step_by(2).map(|n| hex(&data[n..n + 2])).collect();
            Message::Write { address, data }
        }
    };
    let transfer = |text: &str| Transfer { messages: text.split(',').map(message).collect() };
    let line = |Outcome { status, read }| {
        let read: String = read.iter().map(|byte| format!("{byte:02x}")).collect();
        match status {
            Status::Nacked(Some(at)) => format!("{}.{}={read}\r\n", at.message, at.byte),
            _ => format!("={read}\r\n"),
        }
    };
    let batch: Vec<_> = batch.split(' ').map(transfer).collect();
    board.run(&batch).unwrap().into_iter().map(line).collect()
}

fn connect(board: &Emulator) -> Connection {
    old_board(board.clone(), Arc::default()).connect(SPEC, ())
}

transfer_contract!(connect);
fault_contract!(connect);

#[test]
fn a_batch_is_one_call_and_a_reset_board_is_set_up_again() {
    let has_helpers = Arc::<AtomicBool>::default();
    let cable = old_board(board(), Arc::clone(&has_helpers));
    let mut backend = cable.open(SPEC).unwrap();
    assert!(cable.take_sent().ends_with(b"SoftI2C(scl=Pin(5),sda=Pin(4),freq=100000))\x04"));

    let batch = [Transfer::write(at(0x62), [0x02, 0x80]), Transfer::write_read(at(0x15), [1], 1)];
    backend.run(&batch).unwrap();
    assert_eq!(cable.take_sent(), b"_lb(\"62w0280 15w01,15r1\")\x04");

    has_helpers.store(false, Ordering::Relaxed);
    assert_eq!(backend.run(&batch).unwrap()[1].read, [0x05]);
}

#[test]
fn a_pins_name_never_becomes_code() {
    let cable = old_board(board(), Arc::default());
    let mut backend = cable.open(SPEC).unwrap();
    cable.take_sent();
    assert!(backend.set_pin("1);import os#", Level::Low).is_err());
    backend.set_pin("B6", Level::High).unwrap();
    assert_eq!(cable.take_sent(), b"Pin('B6',Pin.OUT,value=1)\x04");
}

#[test]
fn a_unit_with_fixed_pins_is_used_with_a_warning() {
    let cable = old_board(board(), Arc::default());
    for (unit, warnings) in [(0, 0), (1, 1)] {
        let mut backend = cable.open(&format!("{SPEC},bus={unit}")).unwrap();
        assert_eq!(backend.set_speed(Speed::FAST), Ok(Speed::FAST));
        assert_eq!(backend.run(&[Transfer::write_read(at(0x15), [1], 1)]).unwrap()[0].read, [0x05]);
        assert_eq!(backend.take_warnings().len(), warnings);
    }
}
