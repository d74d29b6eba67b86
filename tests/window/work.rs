//! Registers and colours are the user's work: saved, asked about, recovered and undone.

use std::path::{Path, PathBuf};

use eframe::egui::{Key, Modifiers};
use ledbench_chips::{ChipId, Reg};
use tempfile::TempDir;

use crate::rig::Rig;

const QUESTION: &str = "Save the changes";
const OFFER: &str = "Unsaved work was kept";

/// A folder with a board file, which a window has open.
pub fn at_work() -> (TempDir, PathBuf, Rig) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("panel.toml");
    std::fs::write(&path, format!("# Mine.\n{}", Rig::rgb_text("pca9633"))).unwrap();
    let mut rig = Rig::bare(folder.path());
    rig.drop_file(&path);
    (folder, path, rig)
}

fn wait_until_kept(rig: &mut Rig) {
    for _ in 0..4 {
        std::thread::sleep(std::time::Duration::from_millis(50));
        rig.settle();
    }
}

/// Ends the window with no question, as a kill does, and starts it again.
pub fn after_a_kill(mut rig: Rig, folder: &Path) -> Rig {
    wait_until_kept(&mut rig);
    drop(rig);
    Rig::bare(folder)
}

fn registers(rig: &Rig) -> Vec<u8> {
    (0..13).map(|reg| rig.stored(reg)).collect()
}

fn tune(rig: &mut Rig) -> Vec<u8> {
    rig.enter("Colour code", "2700K").enter("Brightness value", "10").enter("PWM3 hex", "33");
    registers(rig)
}

fn assert_tuned(rig: &mut Rig, tuned: &[u8]) {
    assert_eq!(registers(rig), tuned);
    rig.click("Picker White");
    assert_eq!(
        [rig.text_of("Temperature value"), rig.text_of("Brightness value")],
        ["2700 K", "10.0 %"]
    );
}

#[test]
fn a_first_start_opens_the_demo_and_the_next_returns_to_the_saved_board_lit() {
    let (folder, _, mut rig) = at_work();
    let tuned = tune(&mut rig);
    assert!(rig.press_close_button().shows(QUESTION) && rig.click("Save").is_closing());
    drop(rig);

    let mut rig = Rig::bare(folder.path());
    assert_tuned(&mut rig, &tuned);
    assert!(!rig.shows("edited") && !rig.shows(OFFER));
    assert!(Rig::bare(tempfile::tempdir().unwrap().path()).shows("Demo board"));
}

#[test]
fn every_way_of_leaving_asks_about_an_edited_register_a_colour_or_a_staged_edit() {
    let (folder, path, _) = at_work();
    let dump = folder.path().join("dump.txt");
    let rows = "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n00: 11 05 00 00 00 00 ff 00 00 e2 e4 e8 e0 XX XX XX\n";
    std::fs::write(&dump, rows).unwrap();
    let edits: [fn(&mut Rig) -> &mut Rig; 3] = [
        |rig| rig.click("PWM3 bit 0"),
        |rig| rig.enter("Colour code", "#ff0000"),
        |rig| rig.click("Writes Staged").click("PWM3 bit 0"),
    ];
    for edit in edits {
        let mut rig = Rig::rgb("pca9633", "");
        assert!(edit(&mut rig).shows("edited"));
        let before = registers(&rig);
        rig.press_close_button().wait_for(QUESTION).click("Cancel");
        rig.press(Modifiers::COMMAND, Key::O).enter("File path", path.to_str().unwrap());
        rig.wait_for(QUESTION).click("Cancel");
        rig.press(Modifiers::COMMAND, Key::K)
            .enter("Command", "grove")
            .wait_for(QUESTION)
            .click("Cancel");
        rig.drop_file(&path).wait_for(QUESTION).click("Cancel");
        rig.drop_file(&dump).wait_for(QUESTION).click("Cancel");
        assert!(registers(&rig) == before && rig.shows("edited"));
    }
}

#[test]
fn scenes_effects_all_off_and_an_undone_edit_do_not_nag() {
    let mut rig = Rig::bare(tempfile::tempdir().unwrap().path());
    rig.click("PWM3 bit 0").press(Modifiers::COMMAND, Key::Z);
    rig.click_row("Dim or blink").click("Effect Wheel").click("All off").click("Effect Chase");
    assert!(!rig.shows("edited") && rig.press_close_button().is_closing());
}

#[test]
fn unsaved_work_survives_a_kill_until_it_is_saved_to_its_own_file() {
    let (folder, path, mut rig) = at_work();
    let tuned = tune(&mut rig);
    rig.click("Script").fill("Script text", "wait 7ms");
    assert!(!Rig::bare(folder.path()).shows(OFFER), "a window that is alive keeps its own");

    // An offer that is passed over comes again, and so does work that was restored.
    let mut rig = after_a_kill(after_a_kill(rig, folder.path()), folder.path());
    rig.click("Restore it");
    let mut rig = after_a_kill(rig, folder.path());
    assert_tuned(rig.click("Restore it"), &tuned);
    assert!(!rig.shows(OFFER) && rig.shows("edited"));
    assert_eq!(rig.click("Script").text_of("Script text"), "wait 7ms");

    rig.press(Modifiers::COMMAND, Key::S).press_close_button().click("Don't save");
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.contains("# Mine.") && text.contains("PWM3 = 0x33"), "{text}");
    assert!(!after_a_kill(rig, folder.path()).shows(OFFER));
}

#[test]
fn work_that_was_given_up_is_not_offered_again() {
    let (folder, _, mut rig) = at_work();
    rig.click("PWM3 bit 0").settle().press_close_button().click("Don't save");
    let mut rig = after_a_kill(rig, folder.path());
    assert!(!rig.shows(OFFER));

    rig.click("PWM3 bit 0");
    let mut rig = after_a_kill(rig, folder.path());
    rig.click("Discard it");
    assert!(!after_a_kill(rig, folder.path()).shows(OFFER));
}

#[test]
fn recovered_work_never_overwrites_a_file_that_has_changed_since() {
    let (folder, path, mut rig) = at_work();
    rig.click("PWM3 bit 0").settle();
    std::fs::write(&path, "name = 'Theirs'").unwrap();
    let mut rig = after_a_kill(rig, folder.path());
    assert!(rig.click("Restore it").press(Modifiers::COMMAND, Key::S).shows("File path"));
    assert_eq!(std::fs::read_to_string(path).unwrap(), "name = 'Theirs'");
}

#[test]
fn a_passing_light_is_not_what_is_kept_but_readings_and_sightings_are() {
    let (folder, _, mut rig) = at_work();
    let tuned = tune(&mut rig);
    rig.click("Effect Wheel");
    let mut rig = after_a_kill(rig, folder.path());
    assert_tuned(rig.click("Restore it"), &tuned);

    rig.click("Calibrate").click("Light green").fill("Reading of red", "0.69 0.31 30");
    let mut rig = after_a_kill(rig, folder.path());
    assert_tuned(rig.click("Restore it"), &tuned);
    assert_eq!(rig.click("Calibrate").text_of("Reading of red"), "0.69 0.31 30");

    rig.click("Doctor").click("Find the LEDs…").click("Light the first");
    rig.fill("Name of the LED", "Power").click("I see amber");
    assert!(rig.press_close_button().shows("Finish or cancel this form") && !rig.is_closing());
    let mut rig = after_a_kill(rig, folder.path());
    assert!(registers(rig.click("Restore it")) == tuned && rig.shows("Power light"));
}

#[test]
fn readings_outlast_a_quit() {
    let (folder, _, mut rig) = at_work();
    rig.click("Calibrate").fill("Reading of red", "0.69 0.31 30");
    assert!(rig.press_close_button().is_closing());
    let mut rig = after_a_kill(rig, folder.path());
    assert_eq!(
        rig.click("Restore it").click("Calibrate").text_of("Reading of red"),
        "0.69 0.31 30"
    );
}

#[test]
fn the_sample_of_unsaved_work_opens_whole_and_a_damaged_one_is_named_and_left() {
    let folder = tempfile::tempdir().unwrap();
    let unsaved = folder.path().join("unsaved");
    std::fs::create_dir(&unsaved).unwrap();
    std::fs::write(unsaved.join("1.json"), include_str!("samples/unsaved-1.json")).unwrap();
    std::fs::write(unsaved.join("2.json"), "{").unwrap();
    let mut rig = Rig::bare(folder.path());
    assert!(rig.shows("2.json: ") && unsaved.join("2.json").exists());
    assert_eq!(rig.click("Restore it").lit(), [0.5]);
    assert_eq!(rig.click("Calibrate").text_of("Reading of red"), "0.69 0.31 30");
    assert_eq!(rig.click("Script").text_of("Script text"), "wait 1ms");
}

#[test]
fn unsaved_work_that_fb94d0e_wrote_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (unsaved, saved) = (folder.path().join("unsaved"), folder.path().join("saved.toml"));
    let sample = include_str!("samples/unsaved-fb94d0e.json");
    std::fs::create_dir(&unsaved).unwrap();
    std::fs::write(unsaved.join("1.json"), sample).unwrap();
    let mut rig = Rig::bare(folder.path());
    assert_eq!(rig.click("Restore it").stored(5), 0x33);
    assert_eq!(rig.click("Calibrate").text_of("Reading of red"), "0.69 0.31 30");
    assert_eq!(rig.click("Script").text_of("Script text"), "wait 7ms");

    rig.press(Modifiers::COMMAND, Key::S).enter("File path", saved.to_str().unwrap());
    let sample: serde_json::Value = serde_json::from_str(sample).unwrap();
    assert_eq!(std::fs::read_to_string(saved).unwrap(), sample["board"]);
}

#[test]
fn undo_stops_at_the_state_that_a_board_opened_in() {
    let folder = tempfile::tempdir().unwrap();
    let (mut launched, mut opened) = (Rig::bare(folder.path()), Rig::rgb("pca9633", ""));
    opened.press(Modifiers::COMMAND, Key::K).enter("Command", "five-chip");
    let lit = registers(&launched);
    assert_eq!(lit[0] & 0x10, 0, "the demo is awake");
    for rig in [&mut launched, &mut opened] {
        rig.click("Effect Breathe").click("Effect Wheel").click("Effect Wheel");
        for _ in 0..3 {
            assert_eq!(registers(rig.press(Modifiers::COMMAND, Key::Z)), lit);
        }
    }
}

#[test]
fn undo_takes_back_the_power_button() {
    let mut rig = Rig::rgb("pca9633", "color f #ff0000");
    assert_eq!(rig.click("U1 VDD").lit(), [0.0]);
    assert_eq!(rig.press(Modifiers::COMMAND, Key::Z).lit(), [255.0 / 256.0]);
    assert_eq!(rig.emulator.chip(ChipId(0)).unwrap().stored(Reg::new(2)), 0xFF);
}

#[test]
fn a_script_on_the_demo_board_is_told_so() {
    let mut rig = Rig::bare(tempfile::tempdir().unwrap().path());
    rig.click("Script").fill("Script text", "i2cset -y 2 0x62 0x04 0xc0");
    assert!(rig.click("Run the script").shows("runs on the demo board"));
}

#[test]
fn all_off_before_saving_does_not_save_a_dark_board() {
    let (folder, _, mut rig) = at_work();
    let tuned = tune(&mut rig);
    assert_eq!(rig.click("All off").lit(), [0.0; 3]);
    assert!(rig.press_close_button().click("Save").is_closing());
    drop(rig);
    assert_tuned(&mut Rig::bare(folder.path()), &tuned);
}

#[test]
fn an_edit_during_an_effect_keeps_the_tuned_colour() {
    let (_folder, path, mut rig) = at_work();
    tune(&mut rig);
    rig.click("Effect Breathe").enter("PWM3 hex", "10").press(Modifiers::COMMAND, Key::S);
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.contains("color = \"2700K 10%\"") && text.contains("PWM3 = 0x10"), "{text}");
}

#[test]
fn a_form_with_one_bad_box_is_recovered_as_it_last_was_sound() {
    let (folder, _, mut rig) = at_work();
    rig.click("Add to the board").click("Add chip…").fill("Chip name", "Main");
    wait_until_kept(&mut rig);
    rig.fill("Chip address", "zz");
    let mut rig = after_a_kill(rig, folder.path());
    assert!(rig.shows("less than a minute ago") && rig.click("Restore it").shows("Main"));
}
