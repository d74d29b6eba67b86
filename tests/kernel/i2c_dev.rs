//! ledbench's ioctls on a real `/dev/i2c-N`, whose adapter speaks plain I²C.

use ledbench_backends::{Emulator, Spec};
use ledbench_chips::{Part, Socket};
use serde_json::json;

use crate::machine::under_real_kernel;
use crate::programs::*;
use crate::suite::{self, Connection, Fault, at, board, stored};
use crate::usb::tiny_usb::TinyUsb;

fn connect(board: &Emulator) -> Connection {
    let adapter = TinyUsb::plug_in(board);
    let backend = adapter.spec().parse::<Spec>().unwrap().open().unwrap();
    let spoil = move |fault| {
        assert_eq!(fault, Fault::Unplugged, "only the kernel talks to this adapter");
        adapter.unplug();
    };
    Connection { backend, spoil: Box::new(spoil) }
}

transfer_contract!(connect);

#[test]
#[ignore = "needs QEMU and a kernel"]
fn unplugging_is_trouble() {
    under_real_kernel(|| suite::unplugging_is_trouble(connect));
}

#[test]
#[ignore = "needs QEMU, a kernel and i2c-tools"]
fn i2c_tools_and_ledbench_read_each_others_writes() {
    under_real_kernel(|| {
        let board = board();
        let adapter = TinyUsb::plug_in(&board);
        let (bus, spec) = (adapter.bus, adapter.spec());

        run(&format!("i2cset -y {bus} 0x62 0x02 0x40")).success();
        let script = "expect U1.PWM0 0x40\nset U1.PWM1 0xC3";
        ledbench_with_input(&format!("--backend {spec} {CHIPS} run -"), script).success();
        assert_eq!([stored(&board, 0, 0x02), stored(&board, 0, 0x03)], [0x40, 0xC3]);
        // MODE1, MODE2, PWM0 and PWM1.
        let read = run(&format!("i2ctransfer -y {bus} w1@0x62 0x80 r4")).success();
        assert_eq!(read, "0x91 0x05 0x40 0xc3");
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn it_is_listed_and_scans_and_passes_the_self_test() {
    under_real_kernel(|| {
        let adapter = TinyUsb::plug_in(&board());
        let spec = adapter.spec();
        let listing = ledbench("--json adapters").json();
        let listed = listing["adapters"].as_array().unwrap().iter().find(|one| one["spec"] == spec);
        let description = listed.and_then(|one| one["description"].as_str());
        assert!(description.is_some_and(|text| text.starts_with("i2c-tiny-usb")), "{listing}");

        let scan = ledbench(&format!("--json --backend {spec} scan")).json();
        // The software reset address, the two chips, and their All Call address.
        assert_eq!(column(&scan["devices"], "address"), json!([0x03, 0x15, 0x62, 0x70]));
        let report = ledbench(&format!("--json --backend {spec} {CHIPS} selftest")).json();
        assert_eq!(report["passed"], true, "{report}");
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn an_address_that_a_driver_holds_is_left_alone_unless_forced() {
    under_real_kernel(|| {
        let board = Emulator::new([Socket::new(Part::named("pca9552").unwrap(), at(0x60))]);
        let adapter = TinyUsb::plug_in(&board);
        adapter.bind_driver("pca9552", 0x60);
        board.take_overheard();

        let write_ls0 = |options| {
            let arguments = format!("--backend {}{options} run -", adapter.spec());
            ledbench_with_input(&arguments, "w2@0x60 0x06 0x1B")
        };
        write_ls0("").assert_fails(3, "A kernel driver holds address 0x60");
        assert_eq!(board.take_overheard(), []);
        write_ls0(",force=on").success();
        assert_eq!(stored(&board, 0, 0x06), 0x1B);
    });
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn a_bus_that_is_missing_or_forbidden_is_explained() {
    under_real_kernel(|| {
        ledbench("--backend linux:/dev/i2c-9 scan").assert_fails(3, "There is no /dev/i2c-9");
        let adapter = TinyUsb::plug_in(&board());
        ledbench_as_nobody(&format!("--backend {} scan", adapter.spec()))
            .assert_fails(3, "You have no permission");
    });
}
