//! The window loses nothing of the user's, and sends nothing by accident.

use ledbench::View;
use ledbench_core::board::{Board, BoardFile};

use crate::rig::{NOTHING, Rig};

#[test]
fn text_typed_for_one_chip_never_reaches_the_next() {
    let board = Board::from_chip_specs(["pca9633@0x62", "pca9633@0x63"]).unwrap();
    let mut rig = Rig::new(BoardFile::unsaved(board), "", View::Overview);
    rig.fill("PWM0 hex", "FF").click_row("U2").click_row("U1");
    assert!(rig.take_writes().iter().all(|write| !write.contains("@0x63")));
}

#[test]
fn closing_asks_about_a_script_and_saves_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.txt");
    let mut rig = Rig::chip("pca9633@0x62", "", View::Script);
    rig.fill("Script text", "wait 1ms");
    assert!(rig.press_close_button().shows("Save the script?") && !rig.is_closing());
    rig.click("Save…").enter("File path", path.to_str().unwrap());
    assert!(rig.is_closing());
    assert_eq!(std::fs::read_to_string(path).unwrap(), "wait 1ms");
}

#[test]
fn closing_in_a_walk_restores_the_chip() {
    let mut rig = Rig::chip("pca9533@0x62", "set U1.LS0 0x40", View::Doctor);
    assert_eq!(rig.click("Find the LEDs…").click("Light the first").stored(5), 0x02);
    assert_eq!(rig.press_close_button().stored(5), 0x40);
    assert!(rig.is_closing());
}

#[test]
fn a_calibration_light_ends_with_its_pane_and_all_off_stays_off() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    let blue = rig.lit::<3>();
    assert_eq!(rig.click("Calibrate").click("Light green").click("Colour").lit(), blue);
    rig.click("Calibrate").click("Light green").click("All off").click("Colour");
    assert_eq!(rig.lit(), [0.0; 3]);
}

#[test]
fn a_console_line_leaves_a_stepped_script_in_its_place() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Script);
    rig.fill("Script text", "set U1.PWM0 1\nset U1.PWM1 2").click("Step the script");
    assert!(rig.enter("Console", "set U1.PWM2 3").shows("before line 2"));
    assert_eq!(rig.take_writes(), ["w2@0x62 0x02 0x01", "w2@0x62 0x04 0x03"]);
}

#[test]
fn a_file_dropped_on_a_form_waits_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.toml");
    std::fs::write(&path, "name = 'Next'").unwrap();
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    assert!(!rig.menu("Edit", "Add chip…").drop_file(&path).shows("Next"));
    assert!(rig.click("Cancel").drop_file(&path).shows("Next"));
    assert!(
        rig.menu("File", "New board").click("File").click("Recent").click("b.toml").shows("Next")
    );
    assert_eq!(rig.take_writes(), NOTHING);
}

#[test]
fn the_light_of_a_walk_does_not_excuse_a_dark_board() {
    let mut rig = Rig::chip("pca9633@0x62", "set U1.PWM0 9; set U1.LEDOUT 0x02", View::Doctor);
    assert!(
        rig.click("Find the LEDs…")
            .click("Light the first")
            .click("Cancel")
            .shows("warning · asleep")
    );
}
