//! No form loses a typed value, a click, or an earlier edit.

use std::sync::Arc;

use eframe::egui::{Key, Modifiers};
use ledbench::{Launch, View};
use ledbench_core::board::{Board, BoardFile};

use crate::rig::Rig;

#[test]
fn use_these_takes_the_first_click_while_the_caret_is_in_the_last_box() {
    let mut rig = Rig::rgb("pca9633", "");
    rig.click("Calibrate").fill("Reading of red", "0.69 0.31 30");
    rig.fill("Reading of green", "0.18 0.72 62").fill("Reading of blue", "0.13 0.07 11");
    assert!(rig.drag(&[rig.point("Use these", [0.5, 0.5])]).shows("calibrated"));
}

#[test]
fn readings_wait_while_another_fixture_or_method_is_shown() {
    let mut rig = Rig::bare(tempfile::tempdir().unwrap().path());
    rig.click("Calibrate").fill("Reading of red", "0.69 0.31 30");
    assert_eq!(rig.click_row("Left").text_of("Reading of red"), "");
    rig.click_row("Lamp").click("Method By eye").click("Method Meter");
    assert_eq!(rig.text_of("Reading of red"), "0.69 0.31 30");
}

#[test]
fn a_typed_value_is_taken_when_a_click_hides_its_box() {
    let board = Board::from_chip_specs(["pca9633@0x62", "pca9633@0x63"]).unwrap();
    let mut rig = Rig::new(BoardFile::unsaved(board), "", View::Overview);
    rig.fill("PWM0 hex", "11").click_row("U2").click_row("U1");
    rig.fill("PWM1 hex", "22").click("Script").click("Registers");
    rig.fill("PWM2 hex", "33")
        .press(Modifiers::COMMAND, Key::Num4)
        .press(Modifiers::COMMAND, Key::Num1);
    assert_eq!([2, 3, 4].map(|reg| rig.stored(reg)), [0x11, 0x22, 0x33]);
    assert!(rig.fill("PWM3 hex", "zz").click("Script").shows("PWM3 hex was not set to `zz`"));
}

#[test]
fn a_typed_value_is_saved_and_asked_about() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.toml");
    std::fs::write(&path, Rig::rgb_text("pca9633")).unwrap();
    let mut rig = Rig::new(BoardFile::open(&path).unwrap(), "", View::Overview);
    rig.fill("PWM3 hex", "44").press(Modifiers::COMMAND, Key::S);
    assert!(std::fs::read_to_string(&path).unwrap().contains("PWM3 = 0x44"));
    assert!(rig.fill("PWM3 hex", "55").press_close_button().shows("Save the changes"));
}

#[test]
fn edits_of_the_board_add_up_while_the_bus_is_busy() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.toml");
    std::fs::write(&path, Rig::rgb_text("pca9633")).unwrap();
    let file = BoardFile::open(&path).unwrap();
    let mut rig =
        Rig::launched(file, "color f #ff0000", Launch::default(), |bench| bench.go_live(|| {}));

    let bus = Arc::clone(&rig.bus);
    let busy = bus.lock().unwrap();
    rig.click("PWM3 bit 0").click("Keep this colour as a swatch");
    rig.menu("Edit", "Rename board…").enter("Board name", "Panel");
    rig.menu("Edit", "Add chip…").click("Add").menu("Edit", "Add chip…").click("Add");
    rig.click("Save as a scene…").enter("Scene name", "Alarm");
    rig.click("Calibrate").fill("Reading of red", "0.69 0.31 30");
    rig.fill("Reading of green", "0.18 0.72 62")
        .fill("Reading of blue", "0.13 0.07 11")
        .click("Use these");
    rig.click("Colour").click("Fixture options").click("Dim with the group dimmer");
    drop(busy);

    rig.press(Modifiers::COMMAND, Key::S);
    let saved = BoardFile::open(&path).unwrap().board().clone();
    assert_eq!((saved.name.as_str(), saved.swatches.len()), ("Panel", 1));
    assert_eq!((saved.chips.len(), saved.scenes.len()), (3, 1));
    assert!(saved.fixtures[0].group_dim && saved.fixtures[0].emitters[2].measured.is_some());
}
