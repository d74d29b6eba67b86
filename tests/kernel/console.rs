//! `console:` at BusyBox's shell, which has only BusyBox's own I²C tools.

use std::process::Command;

use ledbench_backends::Emulator;
use serde_json::json;

use crate::cable::{self, Cable, Running};
use crate::machine::under_real_kernel;
use crate::programs::*;
use crate::suite::{Connection, board};
use crate::usb::tiny_usb::TinyUsb;

/// Debian's static BusyBox prefers its own programs to those on the path.
const SHELL: &str = "busybox sh -i";

fn plug_in(shell: &str) -> (Cable, Running) {
    cable::to_shell(Command::new("sh"), shell)
}

fn connect(board: &Emulator) -> Connection {
    let adapter = TinyUsb::plug_in(board);
    let (cable, shell) = plug_in(SHELL);
    cable.connect(&format!("console:PORT,bus={}", adapter.bus), (shell, adapter))
}

transfer_contract!(connect);

#[test]
#[ignore = "needs QEMU, a kernel and BusyBox"]
fn a_scan_is_two_lines_more_than_connecting_and_shows_what_a_driver_holds() {
    under_real_kernel(|| {
        // The TLC59116's reset address could be a device's, which takes the second line to tell.
        let chips = ledbench_core::board::Board::from_chip_specs(["pca9552@0x60", "tlc59116@0x61"]);
        let adapter = TinyUsb::plug_in(&Emulator::new(chips.unwrap().sockets()));
        adapter.bind_driver("pca9552", 0x60);
        let (cable, _shell) = plug_in(SHELL);
        let spec = cable.spec(&format!("console:PORT,bus={}", adapter.bus));
        let lines_sent = || cable.take_sent().iter().filter(|&&byte| byte == b'\r').count();

        ledbench_with_input(&format!("--backend {spec} run -"), "").success();
        let connecting = lines_sent();
        let scan = ledbench(&format!("--json --backend {spec} scan")).json();
        assert_eq!(lines_sent() - connecting, 2);
        assert_eq!(column(&scan["devices"], "address"), json!([0x60, 0x61, 0x68, 0x6B]));
        assert!(scan["devices"][0].to_string().contains("driver holds"), "{scan}");
    });
}

#[test]
#[ignore = "needs QEMU, a kernel and BusyBox"]
fn bash_with_i2c_tools_lists_buses_and_passes_the_self_test() {
    under_real_kernel(|| {
        let adapter = TinyUsb::plug_in(&board());
        let (cable, _shell) = plug_in("env TERM=xterm bash --norc -i");
        let listing = ledbench(&format!("--backend {} adapters", cable.spec("console:PORT")));
        let spec = cable.spec(&format!("console:PORT,bus={}", adapter.bus));
        assert!(listing.success().contains(&format!("{spec}  i2c-tiny-usb")));
        let report = ledbench(&format!("--json --backend {spec} {CHIPS} selftest")).json();
        assert_eq!(report["passed"], true, "{report}");
    });
}

#[test]
#[ignore = "needs QEMU, a kernel and BusyBox"]
fn a_missing_permission_is_no_nack() {
    under_real_kernel(|| {
        let adapter = TinyUsb::plug_in(&board());
        let (cable, _shell) = plug_in(&format!("setpriv --reuid 65534 {SHELL}"));
        let spec = cable.spec(&format!("console:PORT,bus={}", adapter.bus));
        ledbench(&format!("--backend {spec} scan")).assert_fails(3, "You may not open the bus");
    });
}
