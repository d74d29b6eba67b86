//! Building, saving and opening a board, and the pins on the live board.

use eframe::egui::{Key, Modifiers};
use ledbench::View;
use ledbench_chips::ChipId;
use ledbench_core::board::BoardFile;
use ledbench_core::internal::demo::Example;

use crate::rig::{NOTHING, Rig};

fn with_one_chip_added() -> Rig {
    let mut rig = Rig::new(BoardFile::default(), "", View::Overview);
    rig.press(Modifiers::COMMAND, Key::K).enter("Command", "add chip");
    rig.fill("Chip address", "0x61").click("Add");
    rig
}

#[test]
fn a_board_is_built_lit_and_saved_with_no_file_editing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("panel.toml");
    let mut rig = with_one_chip_added();
    rig.press(Modifiers::COMMAND, Key::K).enter("Command", "fixture");
    rig.click("Kind RGBW").enter("Fixture name", "Desk");
    assert_eq!(rig.take_writes(), NOTHING);
    assert_eq!(rig.enter("Colour code", "#0000ff").lit(), [0.0, 0.0, 255.0 / 256.0, 0.0]);

    rig.press(Modifiers::COMMAND, Key::S).enter("File path", path.to_str().unwrap());
    let saved = BoardFile::open(&path).unwrap().board().clone();
    assert_eq!(saved.chips[0].to_string(), "U1 PCA9633 at 0x61");
    assert_eq!(
        (saved.fixtures[0].name.as_str(), saved.fixtures[0].kind()),
        ("Desk", "RGBW".into())
    );
    assert!(!rig.shows("edited"));
}

#[test]
fn the_chip_form_explains_an_eight_bit_address() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    rig.menu("Edit", "Add chip…").enter("Chip address", "0xC2");
    assert!(rig.shows("8-bit form of 0x61") && rig.emulator.chip(ChipId(1)).is_none());
}

#[test]
fn unsaved_changes_are_not_lost_without_a_question() {
    let mut rig = with_one_chip_added();
    assert!(rig.press(Modifiers::COMMAND, Key::N).shows("Save the changes"));
    assert!(rig.click("Cancel").emulator.chip(ChipId(0)).is_some());
    rig.press(Modifiers::COMMAND, Key::N).click("Don't save");
    assert!(rig.emulator.chip(ChipId(0)).is_none());
}

#[test]
fn a_bad_file_leaves_the_board_and_a_good_one_replaces_it_unwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.toml");
    let mut rig = Rig::chip("pca9633@0x62", "set U1.PWM0 9", View::Overview);

    std::fs::write(&path, "[[chip]]\npart = 'pca9633'\naddress = 0xC4\n").unwrap();
    rig.press(Modifiers::COMMAND, Key::O).enter("File path", path.to_str().unwrap());
    assert!(rig.shows("b.toml:3: ") && rig.stored(2) == 9);

    std::fs::write(&path, "name = 'Next'\n[[chip]]\npart = 'pca9633'\naddress = 0x62\n").unwrap();
    assert!(rig.click("Open").shows("Next") && rig.stored(2) == 0);
    assert_eq!(rig.take_writes(), NOTHING);
}

#[test]
fn oe_and_power_are_switched_on_the_live_board() {
    let script = "set U1.MODE1.SLEEP 0; set U1.LEDOUT 0x01";
    let mut rig = Rig::chip("pca9633@0x62", script, View::Overview);
    assert_eq!([rig.click("U1 OE").lit(), rig.click("U1 OE").lit()], [[0.0], [1.0]]);
    assert!(rig.click("U1 VDD").click("PWM0 bit 0").shows("U1 did not answer at 0x62"));
    assert_eq!(rig.click("U1 VDD").stored(8), 0x00);
    assert_eq!(rig.click("Resend 1 value").stored(2), 0x01);
}

#[test]
fn the_demos_button_shows_in_its_input_register() {
    let mut rig = Rig::new(Example::DEMO.open().unwrap(), "", View::Overview);
    assert!(rig.click("U4 LED15").shows("Low: LED15"));
}

#[test]
fn the_chip_form_takes_the_numbers_that_power_needs() {
    let mut rig = Rig::new(BoardFile::default(), "", View::Power);
    rig.press(Modifiers::COMMAND, Key::K)
        .enter("Command", "add chip")
        .fill("LED current value", "20")
        .click("Supply, heat and clock");
    assert!(rig.fill("Ambient value", "-400").shows("-273 to 500 °C"));
    assert!(rig.fill("Ambient value", "-40").click("Add").shows("25 mA"));
}

#[test]
fn the_chip_form_does_not_take_a_thousand_for_one() {
    let mut rig = Rig::new(BoardFile::default(), "", View::Power);
    rig.press(Modifiers::COMMAND, Key::K).enter("Command", "add chip");
    assert!(rig.enter("LED current value", "1,000").shows("may separate thousands"));
    assert!(rig.emulator.chip(ChipId(0)).is_none());
    assert!(rig.fill("LED current value", "1,5").click("Add").emulator.chip(ChipId(0)).is_some());
}
