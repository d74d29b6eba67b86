//! Each action gets its own answer, and can be cancelled while it waits.

use eframe::egui::{Key, Modifiers};
use ledbench::{Launch, View};
use ledbench_backends::Fault;
use ledbench_chips::{ChipId, Reg};
use ledbench_core::board::{Board, BoardFile};

use crate::rig::Rig;
use crate::scenes::run_until;

#[test]
fn an_edit_that_fails_during_a_scripts_wait_is_not_blamed_on_the_script() {
    let board = Board::from_chip_specs(["pca9633@0x62", "pca9633@0x63"]).unwrap();
    let mut rig = Rig::new(BoardFile::unsaved(board), "", View::Overview);
    rig.emulator.inject(ChipId(0), Some(Fault::Absent));
    rig.click("Script").fill("Script text", "wait 3s\nset U2.PWM0 7").click("Run the script");
    assert!(rig.click("Registers").click("PWM0 bit 0").shows("U1 did not answer"));
    run_until(&mut rig, |rig| rig.emulator.chip(ChipId(1)).unwrap().stored(Reg::new(2)) == 7);
}

#[test]
fn all_off_cancels_an_examination_that_still_waits() {
    let file = BoardFile::parse(&Rig::rgb_text("pca9633"), "test").unwrap();
    let launch = Launch { view: Some(View::Overview), ..Launch::default() };
    let mut rig = Rig::launched(file, "color f #ffffff", launch, |bench| bench.go_live(|| {}));
    let bus = std::sync::Arc::clone(&rig.bus);
    let held = bus.lock().unwrap();
    rig.press(Modifiers::COMMAND, Key::R).command("self-test");
    rig.click("All off");
    drop(held);
    run_until(&mut rig, |rig| rig.lit() == [0.0; 3]);
    // A self-test would have walked its patterns through PWM3.
    assert_eq!(rig.take_writes().len(), 1);
    assert!(!rig.settle().shows("read-back"));
}
