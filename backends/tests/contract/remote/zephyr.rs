//! `console:` at Zephyr's shell. The stand-in follows `drivers/i2c/i2c_shell.c`.

use ledbench_backends::{Backend, Emulator, Status, Transfer};

use super::line_editor::{self, dumped, hex};
use super::{assert_round_trip, assert_says, bus_names, why};
use crate::cable::Cable;
use crate::suite::{Connection, at, board};

const PROMPT: &str = "\x1B[1;32muart:~$ \x1B[m";
const BUS: &str = "i2c@40003000";
/// `CONFIG_SHELL_ARGC_MAX`.
const MOST_WORDS: usize = 20;
const DEVICES: &str = "devices:\n- uart@40002000 (READY)\n  DT node labels: uart0\n\
                       - i2c@40003000 (READY)\n  DT node labels: i2c0 arduino_i2c\n\
                       - i2c@40004000 (DISABLED)\n  DT node labels: i2c1\n\
                       - sercom@42001000 (READY)\n  DT node labels: sercom2\n\
                       - flexcomm@8a000 (READY)\n- serial_engine@1000 (READY)\n";
const HELP: &str = "i2c - I2C commands\nSubcommands:\n  scan         : Scan I2C devices\n  \
                    direct_read  : Read byte stream directly from an I2C device\n";

fn error(text: &str) -> String {
    format!("\x1B[1;31m{text}\n\x1B[m")
}

fn run(chips: &mut Emulator, line: &str) -> String {
    let words: Vec<_> = line.split_whitespace().collect();
    let (verb, chip, numbers) = match words[..] {
        _ if words.len() > MOST_WORDS => return error("Too many arguments in the command."),
        [] => return String::new(),
        ["device", "list"] => return DEVICES.into(),
        ["i2c", "-h"] => return HELP.into(),
        ["i2c", verb, device, chip, ref numbers @ ..]
            if DEVICES.contains(&format!("- {device} ")) =>
        {
            (verb, chip, numbers)
        }
        [name, ..] => return error(&format!("{name}: command not found")),
    };
    let address = at(hex(chip) as u8);
    let numbers: Vec<_> = numbers.iter().map(|word| hex(word) as u8).collect();
    let transfer = match (verb, &numbers[..]) {
        ("read", &[register, count]) => {
            Transfer::write_read(address, [register], count.min(16).into())
        }
        ("direct_read", &[count]) => Transfer::read(address, count.min(16).into()),
        ("write", [_, ..]) => Transfer::write(address, &numbers[..numbers.len().min(16)]),
        _ => return error(&format!("{verb}: wrong parameter count")),
    };
    let outcome = chips.run(&[transfer]).unwrap().remove(0);
    match (outcome.status, verb) {
        (Status::Acked, "write") => String::new(),
        (Status::Acked, _) => hex_dump(&outcome.read),
        (_, "write") => error(&format!("Failed to write to device: {chip}")),
        _ => error(&format!("Failed to read from device: {chip}")),
    }
}

/// `shell_hexdump` has a gap after eight bytes.
fn hex_dump(bytes: &[u8]) -> String {
    let (first, second) = bytes.split_at(bytes.len().min(8));
    let (first, second) = (dumped(first), dumped(second));
    format!("00000000:{:<24} {:<24} |{:<8} {:<8}|\n", first.0, second.0, first.1, second.1)
}

fn plug_in(chips: &Emulator) -> Cable {
    let mut chips = chips.clone();
    line_editor::wrapping_after(80 - "uart:~$ ".len(), PROMPT, move |line| run(&mut chips, line))
}

fn connect(chips: &Emulator) -> Connection {
    plug_in(chips).connect("console:PORT,bus=0", ())
}

transfer_contract!(connect);
fault_contract!(connect);

#[test]
fn only_a_ready_i2c_device_is_a_bus() {
    let cable = plug_in(&board());
    let buses = [
        "bus=i2c@40003000 i2c0",
        "bus=sercom@42001000 sercom2",
        "bus=flexcomm@8a000 flexcomm@8a000",
    ];
    assert_eq!(bus_names(cable.spec("console:PORT").buses()), buses);
    assert_says(&why(cable.open("console:PORT,bus=uart0")), &["no I²C bus uart0"]);
    assert_round_trip(cable.open("console:PORT,bus=i2c@40003000").unwrap().as_mut(), 0x40);
}

#[test]
fn a_bus_need_not_have_i2c_in_its_name() {
    let cable = plug_in(&board());
    for bus in ["sercom2", "flexcomm@8a000", "serial_engine@1000,force=on"] {
        assert_round_trip(cable.open(&format!("console:PORT,bus={bus}")).unwrap().as_mut(), 0x40);
    }
}

#[test]
fn a_command_may_end_at_column_80() {
    let cable = plug_in(&board());
    let mut backend = cable.open("console:PORT,bus=flexcomm@8a000").unwrap();
    cable.take_sent();
    let outcomes = backend.run(&[Transfer::write(at(0x15), [0xA2; 15])]).unwrap();
    assert_eq!(outcomes[0].status, Status::Acked);
    assert_eq!(cable.take_sent().len(), 80 - "uart:~$ ".len() + "\r".len());
}

#[test]
fn a_log_message_before_an_answer_does_no_harm() {
    let cable = plug_in(&board());
    let mut backend = cable.open("console:PORT,bus=0").unwrap();
    let command = format!("i2c write {BUS} 62 02 40");
    // The shell erases its line, prints the message, and draws the line again.
    let log = "\x1B[8D\x1B[J[00:00:12.345,678] \x1B[0m<inf> app: tick\x1B[0m\r\n";
    cable.interrupt(command.len(), &format!("{log}{PROMPT}{command}"));
    assert_round_trip(backend.as_mut(), 0x40);
}
