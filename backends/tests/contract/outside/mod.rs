//! Other people's programs on the far end of the link, so that our client and our server cannot
//! share one misreading. `.ci/run` installs them in the folder that `LEDBENCH_OUTSIDE` names.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use ledbench_backends::{Emulator, Protocol, Server, Status, Transfer, Trouble};
use serialport::{SerialPort, TTYPort};

use crate::cable::{Cable, Running};
use crate::suite::{Connection, at, board, stored};

pub fn installed(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("LEDBENCH_OUTSIDE").expect("run this through .ci/run")).join(name)
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/contract/outside").join(name)
}

/// Runs one of `clients.py`, twice. It writes 0x40 to PWM0, and prints what it found and read.
fn client_prints(protocol: Protocol, expected: &str) {
    let board = board();
    let server = Server::start(protocol, &board, || {}).unwrap();
    for _ in 0..2 {
        let mut python = Command::new("timeout");
        python.arg("60").arg(installed("venv/bin/python")).arg(source("clients.py"));
        let output = python.args([protocol.id(), server.path()]).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert_eq!(printed.lines().last(), Some(expected), "{output:?}");
    }
    assert_eq!((stored(&board, 0, 2), server.warning()), (0x40, None));
}

#[test]
#[ignore = "needs the vendor's i2cdriver package"]
fn the_vendors_i2cdriver_client_works_with_the_server() {
    client_prints(Protocol::I2cDriver, "[21, 98, 112] [145, 5, 64]");
}

#[test]
#[ignore = "needs the rf-bench-drivers-buspirate package"]
fn a_third_party_bus_pirate_client_works_with_the_server() {
    client_prints(Protocol::BusPirate, "[21, 98, 112] [145, 5, 64]");
}

#[test]
#[ignore = "needs the pymata4 package"]
fn pymata4_works_with_the_server() {
    client_prints(Protocol::Firmata, "[145, 5, 64]");
}

/// Runs `firmware` with a terminal as its serial port. It reaches the chips of `board` through a
/// virtual I2CDriver, whose port is in its environment.
fn connect_through(mut firmware: Command, spec: &str, board: &Emulator) -> Connection {
    let bus = Server::start(Protocol::I2cDriver, board, || {}).unwrap();
    let (far, terminal) = TTYPort::pair().unwrap();
    let path = terminal.name().unwrap();
    let stream = || std::fs::File::options().read(true).write(true).open(&path).unwrap();
    firmware.env("BUS_PORT", bus.path()).stdin(stream()).stdout(stream());
    let running = Running(firmware.spawn().unwrap());
    Cable::to(far).connect(spec, (running, bus, terminal))
}

mod real_micropython {
    use super::*;

    const SPEC: &str = "micropython:PORT,scl=5,sda=4,timeout=3000";

    fn micropython() -> Command {
        let mut micropython = Command::new(installed("venv/bin/micropython"));
        micropython.arg("-i").arg(source("machine_stand_in.py"));
        micropython
    }

    fn connect(board: &Emulator) -> Connection {
        connect_through(micropython(), SPEC, board)
    }

    transfer_contract!(connect, #[ignore = "needs MicroPython"]);

    #[test]
    #[ignore = "needs MicroPython"]
    fn a_low_sda_is_clocked_free_or_reported_and_never_an_ack() {
        let probe_nobody = |pulses: &str| {
            let mut micropython = micropython();
            micropython.env("SDA_HELD_FOR", pulses);
            connect_through(micropython, SPEC, &board())
                .backend
                .run(&[Transfer::write(at(0x33), [])])
        };
        assert!(matches!(probe_nobody("9").unwrap()[0].status, Status::Nacked(_)));
        let trouble = probe_nobody("1000").unwrap_err().trouble;
        assert!(matches!(&trouble, Trouble::Bus(text) if text.contains("SDA")), "{trouble}");
    }

    #[test]
    #[ignore = "needs MicroPython"]
    fn a_unit_with_fixed_pins_works() {
        let mut link = connect_through(micropython(), &format!("{SPEC},bus=1"), &board());
        let outcomes = link.backend.run(&[Transfer::write_read(at(0x62), [0x01], 1)]).unwrap();
        assert_eq!(outcomes[0].read, [0x05]);
    }
}

mod real_firmata {
    use super::*;

    fn simulator() -> &'static Path {
        static BUILT: OnceLock<PathBuf> = OnceLock::new();
        BUILT.get_or_init(|| {
            let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("uno");
            let mut cc = Command::new("cc");
            cc.args(["-O2", "-Wall", "-Werror", "-o"]).arg(&program).arg(source("uno.c"));
            assert!(cc.args(["-lsimavr", "-lelf"]).status().unwrap().success());
            program
        })
    }

    fn connect(board: &Emulator) -> Connection {
        let mut uno = Command::new(simulator());
        uno.arg(installed("StandardFirmata.cpp.hex"));
        connect_through(uno, "firmata:PORT,timeout=5000", board)
    }

    transfer_contract!(connect, #[ignore = "needs simavr and the StandardFirmata image"]);
}
