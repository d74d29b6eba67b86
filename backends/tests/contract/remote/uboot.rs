//! `console:` at U-Boot. The stand-in follows `cmd/i2c.c` and `designware_i2c.c`; the real
//! one has the older drivers.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use ledbench_backends::{Backend, Emulator, Status, Transfer};
use serialport::{SerialPort, TTYPort};

use super::line_editor::{self, dumped, hex};
use super::{assert_round_trip, assert_says, bus_names, why};
use crate::cable::{Cable, Running, Way};
use crate::suite::{Connection, at, board, stored};

const SPEC: &str = "console:PORT,bus=1";
/// A driver holds this address. It is a reserved one, which the contract does not probe.
const PMIC: u8 = 0x78;

struct UBoot {
    chips: Emulator,
    bus: u32,
    /// `SYS_I2C_NOPROBES`, which only a build without the driver model can have.
    no_probes: Option<u8>,
    /// The length of a register number, for each chip that has been spoken to.
    offset_lengths: BTreeMap<u8, usize>,
    last_line: String,
    is_stuck: bool,
}

impl UBoot {
    fn enter(&mut self, line: &str) -> String {
        if !line.is_empty() {
            self.last_line = line.into();
        }
        self.last_line.clone().split(';').map(|command| self.run(command)).collect()
    }

    fn run(&mut self, command: &str) -> String {
        match command.split_whitespace().collect::<Vec<_>>()[..] {
            [] => String::new(),
            ["i2c", "bus"] => "Bus 0:\ti2c@30a20000\nBus 1:\ti2c@30a30000\n".into(),
            ["i2c", "bus", bus] if self.no_probes.is_some() => format!("Bus {bus}:\tdw{bus}\n"),
            ["i2c", "bus", bus] => format!(
                "Bus {bus}:\ti2c@30a30000  (active {bus})\n   {PMIC:x}: pmic@78, offset len 1, flags 0\n"
            ),
            ["i2c", "dev"] => format!("Current bus is {}\n", self.bus),
            ["i2c", "dev", bus @ ("0" | "1")] => {
                self.bus = hex(bus);
                format!("Setting bus to {bus}\n")
            }
            ["i2c", "dev", bus] => {
                format!("Setting bus to {bus}\nFailure changing bus number (-19)\n")
            }
            ["i2c", "probe", chip] => self.probe(hex(chip) as u8),
            ["i2c", "olen", chip, length] => {
                self.offset_lengths.insert(hex(chip) as u8, hex(length) as usize);
                String::new()
            }
            ["i2c", verb, chip, offset, last] => {
                self.access(verb, hex(chip) as u8, offset, hex(last))
            }
            [name, ..] => format!("Unknown command '{name}' - try 'help'\n"),
        }
    }

    /// The DesignWare driver probes by reading register 0.
    fn probe(&mut self, chip: u8) -> String {
        let is_there = chip < 0x80
            && self.no_probes != Some(chip)
            && self.send(Transfer::write_read(at(chip), [0x00], 1)).is_some();
        let found = if is_there { format!(" {chip:02X}") } else { String::new() };
        let excluded = self.no_probes.map(|chip| format!("Excluded chip addresses: {chip:02X}\n"));
        format!("Valid chip addresses:{found}\n{}", excluded.unwrap_or_default())
    }

    fn access(&mut self, verb: &str, chip: u8, offset: &str, last: u32) -> String {
        if self.is_stuck {
            return "Error reading the chip: -110\n".into();
        }
        let length = self.offset_lengths.entry(chip).or_insert(1);
        let (offset, given) = offset.split_once('.').unwrap_or((offset, ""));
        *length = given.parse().unwrap_or(*length);
        let register = &hex(offset).to_be_bytes()[4 - *length..];
        let transfer = match verb {
            "mw" => Transfer::write(at(chip), [register, &[last as u8]].concat()),
            _ if register.is_empty() => Transfer::read(at(chip), last as usize),
            _ => Transfer::write_read(at(chip), register, last as usize),
        };
        match (verb, self.send(transfer).as_deref().map(dumped)) {
            ("mw", Some(_)) => String::new(),
            ("mw", None) => "Error writing the chip: -121\n".into(),
            (_, Some((cells, text))) => format!("{:04x}:{cells}    {text}\n", hex(offset)),
            (_, None) => "Error reading the chip: -121\n".into(),
        }
    }

    fn send(&mut self, transfer: Transfer) -> Option<Vec<u8>> {
        let outcome = (self.bus == 1).then(|| self.chips.run(&[transfer]).unwrap().remove(0))?;
        (outcome.status == Status::Acked).then_some(outcome.read)
    }
}

fn plug_in(chips: &Emulator) -> (Cable, Arc<Mutex<UBoot>>) {
    let uboot = Arc::new(Mutex::new(UBoot {
        chips: chips.clone(),
        bus: 0,
        no_probes: None,
        offset_lengths: BTreeMap::new(),
        // What an empty line would repeat.
        last_line: "i2c dev 1;i2c mw 62 2 ff".into(),
        is_stuck: false,
    }));
    let shared = Arc::clone(&uboot);
    (line_editor::shell("u-boot=> ", move |line| shared.lock().unwrap().enter(line)), uboot)
}

fn connect(chips: &Emulator) -> Connection {
    plug_in(chips).0.connect(SPEC, ())
}

transfer_contract!(connect);
fault_contract!(connect);

#[test]
fn it_is_left_as_it_was_found_and_an_empty_line_repeats_no_write() {
    let chips = board();
    let (cable, uboot) = plug_in(&chips);
    let mut backend = cable.open(SPEC).unwrap();
    assert_eq!(stored(&chips, 0, 0x02), 0x00);
    backend.run(&[Transfer::write(at(0x62), [0x82, 1, 2, 3])]).unwrap();
    drop(backend);
    let uboot = uboot.lock().unwrap();
    assert_eq!((uboot.bus, uboot.offset_lengths[&0x62], &*uboot.last_line), (0, 1, "i2c dev 0"));
}

#[test]
fn a_stuck_bus_passes_for_a_nack_only_in_a_bare_read_of_one_byte() {
    let (cable, uboot) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    uboot.lock().unwrap().is_stuck = true;
    assert_ne!(backend.run(&[Transfer::read(at(0x62), 1)]).unwrap()[0].status, Status::Acked);
    for read in [Transfer::read(at(0x62), 2), Transfer::write_read(at(0x62), [0x00], 1)] {
        assert!(backend.run(&[read]).is_err());
    }
}

#[test]
fn its_buses_are_listed() {
    let (cable, _) = plug_in(&board());
    assert_says(&why(cable.open("console:PORT,bus=5")), &["no I²C bus 5", "bus=1 (i2c@30a30000)"]);
}

#[test]
fn an_address_that_a_driver_holds_is_refused_unless_forced() {
    let (cable, _) = plug_in(&board());
    let write = [Transfer::write(at(PMIC), [0x00, 0x00])];
    assert_says(&why(cable.open(SPEC).unwrap().run(&write)), &["holds address 0x78", "force=on"]);
    let outcomes = cable.open("console:PORT,bus=1,force=on").unwrap().run(&write).unwrap();
    assert_eq!(outcomes[0].status, Status::Nacked(None));
}

#[test]
fn a_list_of_addresses_not_to_probe_is_obeyed_and_hides_no_other() {
    let (cable, uboot) = plug_in(&board());
    uboot.lock().unwrap().no_probes = Some(0x15);
    let probes = [0x62, 0x15].map(|address| Transfer::write(at(address), []));
    let error = cable.open(SPEC).unwrap().run(&probes).unwrap_err();
    assert_eq!(error.completed[0].status, Status::Acked);
    assert_says(&error.to_string(), &["never to probe 0x15", "force=on"]);
}

#[test]
fn a_command_with_a_changed_or_added_character_is_never_entered() {
    let chips = board();
    let (cable, _) = plug_in(&chips);
    let mut backend = cable.open(SPEC).unwrap();
    for (duty, damaged) in [(0x40, " 3."), (0x41, " 32."), (0x42, " 2.1 1")] {
        cable.damage_once(Way::Out, " 2.", damaged);
        assert_round_trip(backend.as_mut(), duty);
        assert_eq!(stored(&chips, 0, 0x03), 0x00);
    }
}

#[test]
fn a_damaged_prompt_is_blamed_on_the_wires() {
    let (cable, _) = plug_in(&board());
    let mut backend = cable.open("console:PORT,bus=1,timeout=2000").unwrap();
    cable.damage_once(Way::Back, "=", "");
    assert_says(
        &why(backend.run(&[Transfer::write(at(0x62), [0x02, 0x40])])),
        &["check the wires"],
    );
}

#[test]
fn a_command_that_lost_characters_is_never_entered() {
    let (cable, _) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    cable.limit_bursts(3);
    assert_round_trip(backend.as_mut(), 0x40);
}

/// Boots Debian's U-Boot for an i.MX6 board that has QEMU's own PCA9552, and stops the countdown.
fn real_uboot() -> (Cable, Running) {
    let (mut far, terminal) = TTYPort::pair().unwrap();
    let mut qemu = Command::new("qemu-system-arm");
    qemu.args([
        "-M",
        "sabrelite",
        "-m",
        "1G",
        "-display",
        "none",
        "-nic",
        "none",
        "-serial",
        "null",
    ])
    .args(["-chardev", &format!("serial,id=console,path={}", terminal.name().unwrap())])
    .args(["-serial", "chardev:console", "-device", "pca9552,bus=i2c-bus.0,address=0x60"])
    // The image's own header gives these two addresses.
    .args(["-device", "loader,file=u-boot-dtb.imx,addr=0x177FF400,force-raw=on"])
    .args(["-device", "loader,addr=0x17800000,cpu-num=0"])
    .current_dir(crate::outside::installed(""));
    let qemu = Running(qemu.spawn().unwrap());
    let (deadline, mut shown) = (Instant::now() + Duration::from_secs(120), Vec::new());
    while !shown.windows(4).any(|text| text == b"\n=> ") {
        assert!(Instant::now() < deadline, "{}", shown.escape_ascii());
        far.write_all(b" ").unwrap();
        // This ends when the line has been quiet for a moment.
        let _ = far.read_to_end(&mut shown);
    }
    (Cable::to(far).holding(terminal), qemu)
}

#[test]
#[ignore = "needs QEMU and U-Boot"]
fn real_u_boot_lists_its_buses_and_reaches_a_pca9552() {
    let (cable, _qemu) = real_uboot();
    let buses = bus_names(cable.spec("console:PORT,timeout=30000").buses());
    assert_eq!(buses, ["bus=0 mxc0", "bus=1 mxc1", "bus=2 mxc2"]);

    let mut backend = cable.open("console:PORT,bus=0,timeout=30000").unwrap();
    let outcomes = backend.run(&[
        Transfer::write(at(0x60), []),
        Transfer::write(at(0x60), [0x03, 0x40]),
        // PSC0, PWM0, PSC1, PWM1 and LS0.
        Transfer::write_read(at(0x60), [0x12], 5),
        Transfer::write(at(0x61), []),
    ]);
    let outcomes = outcomes.unwrap();
    assert!(outcomes[..3].iter().all(|outcome| outcome.status == Status::Acked));
    assert_eq!(outcomes[2].read, [0xFF, 0x40, 0xFF, 0x80, 0x55]);
    assert!(matches!(outcomes[3].status, Status::Nacked(_)));
}
