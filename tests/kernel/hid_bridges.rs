//! ledbench through Linux's own drivers for the MCP2221A and the CP2112, which join no two writes.

use ledbench_backends::{Emulator, Message, Spec};
use ledbench_chips::{Channel, ChipId, Level};
use serde_json::json;

use crate::machine::under_real_kernel;
use crate::programs::*;
use crate::suite::{Connection, board};
use crate::usb::{Plug, cp2112, mcp2221};

fn connect(board: &Emulator) -> Connection {
    let adapter = cp2112::plug_in(board);
    let backend = adapter.hid_bus().parse::<Spec>().unwrap().open().unwrap();
    Connection { backend, spoil: Box::new(move |_| adapter.pull_out()) }
}

// Linux 6.1 takes 16 s to set up each MCP2221A, so only the CP2112 runs all of these.
transfer_contract!(connect);

#[test]
#[ignore = "needs QEMU and a kernel"]
fn through_a_cp2112_a_scan_only_reads_and_a_colour_arrives() {
    under_real_kernel(|| scan_and_set_a_colour(cp2112::plug_in));
}

#[test]
#[ignore = "needs QEMU and a kernel"]
fn through_an_mcp2221_a_scan_only_reads_and_a_colour_arrives() {
    under_real_kernel(|| scan_and_set_a_colour(mcp2221::plug_in));
}

fn scan_and_set_a_colour(plug_in: fn(&Emulator) -> Plug) {
    let board = board();
    let adapter = plug_in(&board);
    let spec = adapter.hid_bus();

    let scan = ledbench(&format!("--json --backend {spec} scan")).json();
    assert_eq!(column(&scan["devices"], "address"), json!([0x15, 0x62, 0x70]));
    let mut messages = board.take_overheard().into_iter().flat_map(|heard| heard.transfer.messages);
    assert!(messages.all(|message| matches!(message, Message::Read { .. })));

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("board.toml");
    std::fs::write(&file, BOARD).unwrap();
    let run =
        |words: &str| ledbench(&format!("--board {} --backend {spec} {words}", file.display()));
    run("color lamp #ff0000").success();
    assert_eq!(lit(&board), [true, false, false]);
    run("color lamp #00ffff").success();
    assert_eq!(lit(&board), [false, true, true]);
    assert_eq!(run("--json selftest").json()["passed"], true);
}

/// Whether the lamp's red, green and blue pins are low for a good part of the time.
fn lit(board: &Emulator) -> [bool; 3] {
    [(0, 0), (0, 1), (1, 0)].map(|(chip, channel)| {
        board.chip(ChipId(chip)).unwrap().waveform(Channel::new(channel)).share(Level::Low) > 0.1
    })
}

const BOARD: &str = r#"
format = 1
chip = [
  { name = "U1", part = "pca9633", address = 0x62 },
  { name = "U2", part = "pca9622", address = 0x15 },
]

[[fixture]]
name = "lamp"
emitters = [
  { chip = "U1", channel = 0, color = "red" },
  { chip = "U1", channel = 1, color = "green" },
  { chip = "U2", channel = 0, color = "blue" },
]
"#;
