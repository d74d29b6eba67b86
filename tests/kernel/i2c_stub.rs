//! ledbench's SMBus ioctls on Linux's `i2c-stub`, which speaks only SMBus.
//!
//! `init` loads it before any adapter, so it is bus 0. It has 256 plain registers at 0x62.

use ledbench_backends::{Backend, Message, Spec, Status, Transfer, Trouble};
use serde_json::json;

use crate::machine::under_real_kernel;
use crate::programs::{column, ledbench, run};
use crate::suite::at;

fn open() -> Box<dyn Backend> {
    "linux:/dev/i2c-0".parse::<Spec>().unwrap().open().unwrap()
}

/// Runs a transfer that must be acknowledged, and returns what it read.
#[track_caller]
fn acked(backend: &mut dyn Backend, transfer: Transfer) -> Vec<u8> {
    let outcome = backend.run(&[transfer]).unwrap().remove(0);
    assert_eq!(outcome.status, Status::Acked);
    outcome.read
}

#[test]
#[ignore = "needs QEMU, a kernel and i2c-tools"]
fn i2c_tools_read_what_ledbench_writes() {
    under_real_kernel(|| {
        let mut stub = open();
        acked(stub.as_mut(), Transfer::write(at(0x62), [0x10, 0xA5]));
        assert_eq!(run("i2cget -y 0 0x62 0x10").success(), "0xa5");

        acked(stub.as_mut(), Transfer::write(at(0x62), [0x20, 0x01, 0x02, 0x03]));
        assert_eq!(run("i2cget -y 0 0x62 0x20 i 3").success(), "0x01 0x02 0x03");

        // A lone byte moves the stub's pointer.
        acked(stub.as_mut(), Transfer::write(at(0x62), [0x21]));
        assert_eq!(run("i2cget -y 0 0x62").success(), "0x02");
    });
}

#[test]
#[ignore = "needs QEMU, a kernel and i2c-tools"]
fn ledbench_reads_what_i2c_tools_write() {
    under_real_kernel(|| {
        let mut stub = open();
        let mut read =
            |reg, count| acked(stub.as_mut(), Transfer::write_read(at(0x62), [reg], count));
        run("i2cset -y 0 0x62 0x30 0x0A 0x0B 0x0C i").success();
        assert_eq!(read(0x31, 1), [0x0B]);
        assert_eq!(read(0x30, 3), [0x0A, 0x0B, 0x0C]);

        // SMBus sends a word's low byte first.
        run("i2cset -y 0 0x62 0x40 0x1234 w").success();
        assert_eq!(read(0x40, 2), [0x34, 0x12]);

        run("i2cset -y 0 0x62 0x32").success();
        assert_eq!(acked(stub.as_mut(), Transfer::read(at(0x62), 1)), [0x0C]);
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn what_smbus_cannot_carry_is_announced_and_refused() {
    under_real_kernel(|| {
        let mut stub = open();
        let warnings = stub.capabilities().warnings;
        assert!(warnings.iter().any(|text| text.contains("speaks only SMBus")), "{warnings:?}");

        let write = |reg| Message::Write { address: at(0x62), data: vec![reg, 0xFF] };
        let error = stub.run(&[Transfer { messages: vec![write(0x50), write(0x51)] }]).unwrap_err();
        assert!(matches!(error.trouble, Trouble::Unsupported(_)), "{error}");
        assert_eq!(acked(stub.as_mut(), Transfer::write_read(at(0x62), [0x50], 1)), [0]);
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn a_scan_finds_its_chip() {
    under_real_kernel(|| {
        let scan = ledbench("--json --backend linux:/dev/i2c-0 scan").json();
        assert_eq!(column(&scan["devices"], "address"), json!([0x62]));
    });
}
