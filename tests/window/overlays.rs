//! A test light, a scene, an effect and All off reach the LEDs, and never the work.

use eframe::egui::{Key, Modifiers};
use ledbench::View;
use ledbench_core::board::BoardFile;

use crate::rig::Rig;
use crate::scenes::run_until;
use crate::work::{after_a_kill, at_work};

const SCENES: &str = "
    [[scene]]
    name = 'Green'
    fade = '0ms'
    script = 'color f #00ff00'
    [[scene]]
    name = 'Red'
    fade = '0ms'
    script = 'color f #ff0000'";

/// Blue is the work, and the scenes are green and red.
fn with_scenes() -> Rig {
    let file = BoardFile::parse(&(Rig::rgb_text("pca9633") + SCENES), "test").unwrap();
    Rig::new(file, "color f #0000ff", View::Overview)
}

fn duties(rig: &Rig) -> [u8; 3] {
    [2, 3, 4].map(|reg| rig.stored(reg))
}

fn exported(rig: &mut Rig) -> String {
    rig.press(Modifiers::COMMAND, Key::E).copy()
}

#[test]
fn an_export_and_a_table_are_of_the_work_while_a_test_light_is_on() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    let both = |rig: &mut Rig| [exported(rig), rig.command("dimming table").copy()];
    let before = both(&mut rig);
    assert_eq!(rig.click("Calibrate").click("Light all").lit(), [1.0; 3]);
    assert_eq!(both(&mut rig), before);
    assert!(rig.press(Modifiers::COMMAND, Key::E).shows("before the test light"));
}

#[test]
fn undoing_a_calibration_does_not_bring_its_test_light_back() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    let blue = rig.lit::<3>();
    rig.click("Calibrate").click("Light green").enter("Reading of red", "0.7 0.3 30");
    rig.enter("Reading of green", "0.2 0.7 70").enter("Reading of blue", "0.15 0.05 5");
    assert_eq!(rig.click("Use these").undo().lit(), blue);
    assert!(rig.shows("typical LEDs"));
}

#[test]
fn one_undo_takes_back_a_meters_file_with_its_registers() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("meter.csv");
    std::fs::write(&path, "led,x,y,Y\nred,0.7,0.3,30\ngreen,0.2,0.7,70\nblue,0.15,0.05,5\n")
        .unwrap();
    let mut rig = Rig::rgb("pca9633", "color f 3000K");
    let before = duties(&rig);
    assert_ne!(duties(rig.drop_file(&path)), before);
    assert_eq!(duties(rig.undo()), before);
    assert!(rig.shows("typical LEDs"));
}

#[test]
fn a_colour_for_linked_fixtures_ends_an_effect_on_the_others_too() {
    let fixture = |(n, name)| {
        format!(
            "[[fixture]]\nname = '{name}'\nemitters = [{{ chip = 'U1', channel = {n}, color = 'red' }}]\n"
        )
    };
    let fixtures: String = ["a", "b", "c"].into_iter().enumerate().map(fixture).collect();
    let text = format!("[[chip]]\npart = 'pca9633'\naddress = 0x62\n{fixtures}");
    let script = "color a #ff0000; color b #ff0000; color c #ff0000";
    let mut rig = Rig::new(BoardFile::parse(&text, "test").unwrap(), script, View::Overview);
    rig.click("Fixture options").click("Link b").press(Modifiers::NONE, Key::Escape);
    run_until(rig.click("Effect Breathe"), |rig| rig.stored(4) < 0xF0);
    rig.enter("Brightness value", "25");
    assert_eq!(duties(&rig), [0x40, 0x40, 0xFF]);
}

#[test]
fn an_export_says_that_it_has_staged_edits() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    rig.click("Writes Staged").enter("PWM3 hex", "33");
    assert!(rig.press(Modifiers::COMMAND, Key::E).shows("It includes 1 staged value."));
    assert!(rig.copy().contains("0x33"));
}

#[test]
fn recovered_staged_edits_are_still_staged_and_can_be_discarded() {
    let (folder, _, mut rig) = at_work();
    rig.enter("PWM2 hex", "22").click("Writes Staged").enter("PWM3 hex", "33");
    let mut rig = after_a_kill(rig, folder.path());
    assert!(rig.click("Restore it").shows("Apply 1"));
    assert_eq!([rig.stored(4), rig.stored(5)], [0x22, 0x00]);
    assert_eq!(rig.click("Discard").text_of("PWM3 hex"), "0x00");
}

#[test]
fn one_undo_takes_off_any_number_of_scenes_and_redo_is_kept() {
    let mut rig = with_scenes();
    rig.enter("PWM3 hex", "33").undo();
    run_until(rig.click_row("Green"), |rig| rig.stored(3) == 0xFF);
    assert_eq!(rig.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z).stored(5), 0x33);

    run_until(rig.click_row("Green"), |rig| rig.stored(3) == 0xFF);
    run_until(rig.click_row("Red"), |rig| rig.stored(2) == 0xFF);
    assert_eq!((duties(rig.click("All off").undo()), rig.stored(5)), ([0, 0, 0xFF], 0x33));
}

#[test]
fn exporting_a_still_scene_adopts_it_and_all_off_is_not_exported() {
    let mut rig = with_scenes();
    let blue = exported(&mut rig);
    assert_eq!(exported(rig.click("All off")), blue);
    run_until(rig.click_row("Green"), |rig| rig.stored(3) == 0xFF);
    std::thread::sleep(std::time::Duration::from_millis(50));
    assert!(!rig.press(Modifiers::COMMAND, Key::E).click("Close").shows("edited"));
    let green = exported(rig.click("Calibrate").click("Light red"));
    assert!(green != blue && rig.shows("edited"));
    assert_eq!(exported(rig.click("All off")), green);
}

#[test]
fn a_staged_edit_that_is_discarded_does_not_make_all_off_the_work() {
    let mut rig = with_scenes();
    let blue = exported(&mut rig);
    rig.click("All off").click("Writes Staged").enter("PWM3 hex", "33").click("Discard");
    assert_eq!(exported(&mut rig), blue);
}
