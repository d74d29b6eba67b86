//! An edit of the board says first what it takes with it.

use ledbench::View;
use ledbench_chips::ChipId;
use ledbench_core::board::BoardFile;

use crate::rig::Rig;
use crate::scenes::{is_chosen_row, run_until};

const BOARD: &str = r#"
    chip = [{ part = 'pca9633', address = 0x62 }, { part = 'pca9633', address = 0x63 }]
    [[fixture]]
    name = 'Lamp'
    emitters = [{ chip = 'U2', channel = 0, color = 'red', xyY = [0.7, 0.3, 30] }]
    [[scene]]
    name = 'First'
    fade = '0ms'
    script = "set U1.PWM3 7\ncolor Lamp #ff0000"
    [[scene]]
    name = 'Second'
    script = 'set U1.PWM3 8'
"#;

fn opened(script: &str) -> Rig {
    Rig::new(BoardFile::parse(BOARD, "test").unwrap(), script, View::Overview)
}

#[test]
fn removing_a_chip_names_its_fixtures_and_leaves_the_scenes_playable() {
    let mut rig = opened("");
    rig.edit_row("U2").click("Remove");
    assert!(
        rig.shows("go with it: Lamp") && rig.shows("lost: Lamp") && rig.shows("comments: First")
    );
    assert!(rig.click("Cancel").emulator.chip(ChipId(1)).is_some());
    rig.edit_row("U2").click("Remove").click("Remove U2");
    run_until(rig.click_row("First"), |rig| rig.stored(5) == 7);
    assert!(rig.emulator.chip(ChipId(1)).is_none());
}

#[test]
fn changing_a_part_says_that_its_registers_go() {
    let mut rig = opened("set U1.PWM0 9");
    rig.edit_row("U1").click("Chip part").click("PCA9634").click("Apply");
    assert!(rig.shows("from power-up: U1") && rig.stored(2) == 9);
}

#[test]
fn removing_the_chosen_scene_chooses_no_other() {
    let mut rig = opened("");
    assert!(is_chosen_row(rig.click_row("First"), "First"));
    rig.edit_row("First").click("Remove");
    assert!(!is_chosen_row(&rig, "Second"));
}

#[test]
fn pasted_lines_go_below_a_script_that_is_open() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("script.txt");
    std::fs::write(&path, "set U1.PWM0 1\n").unwrap();
    let mut rig = opened("");
    rig.drop_file(&path).paste("set U1.PWM1 2");
    assert_eq!(rig.text_of("Script text"), "set U1.PWM0 1\nset U1.PWM1 2");
}
