//! ledbench's USB calls, through usbfs, to a virtual FT232H.

use std::fs;
use std::path::Path;

use ledbench_backends::{Backend, Emulator, Spec};
use ledbench_chips::{Level, Part, Socket};
use serde_json::json;

use crate::machine::{installed, under_real_kernel, wait_for};
use crate::programs::*;
use crate::suite::{Connection, at, board, stored};
use crate::usb::ft232h::Ft232h;

fn open() -> Box<dyn Backend> {
    "ft232h".parse::<Spec>().unwrap().open().unwrap()
}

fn connect(board: &Emulator) -> Connection {
    let adapter = Ft232h::plug_in(board);
    Connection { backend: open(), spoil: Box::new(move |fault| adapter.spoil(fault)) }
}

transfer_contract!(connect);
fault_contract!(connect);

#[test]
#[ignore = "needs QEMU, a kernel and pyftdi"]
fn pyftdi_and_ledbench_read_each_others_writes() {
    under_real_kernel(|| {
        let board = board();
        let _adapter = Ft232h::plug_in(&board);
        let client = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/kernel/pyftdi_client.py");
        let pyftdi = || run_program(&[&installed("venv/bin/python"), &client]).success();

        // The chips and their All Call address; then MODE1, MODE2, PWM0 and PWM1.
        assert_eq!(pyftdi(), "15 62 70 / 91 05 40 00");
        let script = "expect U1.PWM0 0x40\nset U1.PWM1 0xC3";
        ledbench_with_input(&format!("--backend ft232h {CHIPS} run -"), script).success();
        assert_eq!([stored(&board, 0, 0x02), stored(&board, 0, 0x03)], [0x40, 0xC3]);
        assert_eq!(pyftdi(), "15 62 70 / 91 05 40 c3");
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn it_is_listed_and_scans_and_passes_the_self_test() {
    under_real_kernel(|| {
        let _adapter = Ft232h::plug_in(&board());
        let specs = column(&ledbench("--json adapters").json()["adapters"], "spec");
        assert!(specs.as_array().unwrap().contains(&json!("ft232h:VIRTUAL")), "{specs}");

        let scan = ledbench("--json --backend ft232h:VIRTUAL scan").json();
        // The software reset address, the two chips, and their All Call address.
        assert_eq!(column(&scan["devices"], "address"), json!([0x03, 0x15, 0x62, 0x70]));
        let report = ledbench(&format!("--json --backend ft232h {CHIPS} selftest")).json();
        assert_eq!(report["passed"], true, "{report}");
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn the_serial_port_is_taken_and_given_back() {
    under_real_kernel(|| {
        let adapter = Ft232h::plug_in(&board());
        let backend = open();
        assert_eq!(adapter.serial_port(), None);
        drop(backend);
        adapter.await_serial_port();

        ledbench("--backend ft232h scan").success();
        adapter.await_serial_port();
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn the_serial_port_works_afterwards() {
    under_real_kernel(|| {
        let adapter = Ft232h::plug_in(&board());
        ledbench("--backend ft232h scan").success();
        assert!(!adapter.is_in_mpsse_mode(), "the chip would take text for MPSSE commands");
        fs::write(adapter.await_serial_port(), "hello").unwrap();
        wait_for("the text to go out", || adapter.serial_output() == b"hello");
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn a_spare_pin_stays_low_while_the_serial_driver_comes_and_goes() {
    under_real_kernel(|| {
        let adapter = Ft232h::plug_in(&board());
        open().set_pin("AC0", Level::Low).unwrap();
        adapter.await_serial_port();
        open().set_pin("AC1", Level::High).unwrap();
        adapter.await_serial_port();
        assert_eq!(adapter.spare_changes(), [(8, Level::Low), (9, Level::High)]);
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn an_unplug_in_mid_frame_is_a_clear_error_and_a_replug_mends_it() {
    under_real_kernel(|| {
        let socket = |address| Socket::new(Part::named("pca9622").unwrap(), at(address));
        let wall = Emulator::new([0x10, 0x11, 0x12].map(socket));
        // One transfer sets PWM0 to PWM15, which are 0x02 to 0x11, on all three chips.
        let frame = "w17@0x10 0xA2 0x7F= w17@0x11 0xA2 0x7F= w17@0x12 0xA2 0x7F=";
        let send_frame = || ledbench_with_input("--backend ft232h run -", frame);
        let first_and_last = |chip| [0x02, 0x11].map(|reg| stored(&wall, chip, reg));

        let adapter = Ft232h::plug_in(&wall);
        let watched = wall.clone();
        adapter.unplug_when(move || stored(&watched, 1, 0x02) == 0x7F);
        let ran = send_frame();
        ran.assert_fails(3, "The FT232H can no longer be reached");
        ran.assert_fails(3, "Check its USB cable and connect again.");
        assert_eq!([0, 1, 2].map(first_and_last), [[0x7F, 0x7F], [0x7F, 0], [0, 0]]);

        drop(adapter);
        let _adapter = Ft232h::plug_in(&wall);
        send_frame().success();
        assert_eq!([0, 1, 2].map(first_and_last), [[0x7F; 2]; 3]);
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn a_user_without_permission_is_given_the_udev_rule() {
    under_real_kernel(|| {
        let adapter = Ft232h::plug_in(&board());
        ledbench_as_nobody("--backend ft232h scan").assert_fails(3, "70-ledbench.rules");
        assert!(adapter.serial_port().is_some());
    });
}
