//! Whites, the CIE diagram, comparing, calibrating, scenes and effects.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use ledbench::View;
use ledbench_chips::{Channel, ChipId};
use ledbench_core::internal::demo::Example;

use crate::rig::{NOTHING, Rig};

fn demo() -> Rig {
    Rig::new(Example::DEMO.open().unwrap(), "", View::Overview)
}

#[test]
fn a_temperature_and_a_tint_give_that_white() {
    // The Planckian locus has 3000 K at x 0.4369, y 0.4041.
    let mut rig = Rig::rgb("pca9633", "");
    assert!(rig.click("Picker White").click("3000 K").shows("0.43"));
    let [red, green, _] = rig.lit();
    let [tinted_red, tinted_green, _] = rig.enter("Tint value", "+0.01").lit();
    assert!(tinted_green / tinted_red > green / red + 0.02 && rig.shows(" K +0.0"));
}

#[test]
fn a_point_outside_the_gamut_is_marked() {
    let mut rig = Rig::rgb("pca9633", "");
    rig.click("Picker CIE");
    assert!(!rig.drag(&[rig.point("CIE diagram", [0.42, 0.6])]).shows("out of gamut"));
    assert!(rig.drag(&[rig.point("CIE diagram", [0.1, 0.4])]).shows("out of gamut"));
    assert_eq!(rig.lit(), [0.0]);
}

#[test]
fn two_compared_colours_and_a_swatch_bring_colours_back() {
    let mut rig = Rig::rgb("pca9633", "color f #ff0000");
    rig.click("Keep this colour as a swatch").click("Compare 2nd").enter("Colour code", "#0000ff");
    assert_eq!([rig.click("Compare 1st").stored(2), rig.click("Compare 2nd").stored(2)], [255, 0]);
    assert_eq!(rig.click("Swatch #ff0000").stored(2), 255);
}

#[test]
fn linked_fixtures_are_tuned_together_and_can_be_matched() {
    let mut rig = demo();
    let strip = |rig: &Rig| {
        let chip = rig.emulator.chip(ChipId(2)).unwrap();
        [0, 1, 2]
            .map(|channel| chip.waveform(Channel::new(channel)).lit_share(<_>::default()) > 0.0)
    };
    rig.enter("Colour code", "#00ff00").click("Fixture options").click("Link Strip1");
    assert_eq!(strip(rig.click("Match them to this one")), [false, true, false]);
    assert_eq!(strip(rig.enter("Colour code", "#0000ff")), [false, false, true]);
}

#[test]
fn the_group_dimmers_flicker_is_shown_before_it_is_chosen() {
    let mut rig = Rig::rgb("pca9633", "color f 3000K 2%");
    assert!(rig.click("Fixture options").shows("190.7 Hz, 100 %"));
    assert_eq!(rig.take_writes(), NOTHING);
    rig.click("Dim with the group dimmer");
    assert!(rig.stored(8) == 0x3F && rig.stored(6) < 16 && rig.stored(2) > 128);
}

#[test]
fn the_meter_guide_lights_each_led_refuses_nonsense_and_restores_the_light() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    assert_eq!(rig.click("Calibrate").click("Light green").lit(), [0.0, 1.0, 0.0]);
    assert!(!rig.enter("Reading of red", "0.7 0 10").shows("calibrated"));
    rig.enter("Reading of red", "0.69 0.31 30").enter("Reading of green", "0,18; 0,72; 62");
    assert!(rig.enter("Reading of blue", "465nm 11mcd").click("Use these").shows("calibrated"));
    // 465 nm at 97 % purity is x 0.1411, y 0.0482. Solving the three readings' XYZ for sRGB's blue,
    // x 0.15 and y 0.06, by Cramer's rule gives these duties.
    let codes = rig.lit::<3>().map(|share| share * 256.0);
    assert!((codes[0] - 9.51).abs() < 1.0 && (codes[1] - 8.03).abs() < 1.0, "{codes:?}");
    assert_eq!(codes[2], 255.0);
}

#[test]
fn a_meters_files_calibrate_whether_dropped_at_once_or_in_turn() {
    let folder = tempfile::tempdir().unwrap();
    // The first three add up to x 0.35, y 0.35 and Y 105.
    let lights = [(0.15, 0.05, 5.0), (0.7, 0.3, 30.0), (0.2, 0.7, 70.0), (0.35, 0.35, 94.5)];
    let paths = lights.map(|(x, y, lux)| {
        let path = folder.path().join(format!("{lux}.csv"));
        std::fs::write(&path, format!("E(lx),{lux}\nCIE x,{x}\nCIE y,{y}\n")).unwrap();
        path
    });
    let paths = paths.each_ref().map(|path| path.as_path());
    for at_a_time in [4, 1] {
        let mut rig = Rig::rgb("pca9633", "");
        for some in paths.chunks(at_a_time) {
            rig.drop_files(some);
        }
        assert_eq!(rig.text_of("Reading of red"), "0.7000 0.3000 30.0000");
        assert_eq!(rig.text_of("Reading of blue"), "0.1500 0.0500 5.0000");
        assert!(rig.shows("0.0000 in u′v′ and -10.0 % in Y. That is too much"));
        assert!(rig.shows("70.csv:2: taken as the green emitter"));
    }
}

#[test]
fn a_typed_reading_of_all_leds_checks_the_others() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    assert_eq!(rig.click("Calibrate").click("Light all").lit(), [1.0; 3]);
    assert!(rig.enter("Reading of all", "0.35 0.35 106.05").shows("needs a reading of each"));
    rig.enter("Reading of red", "0.7 0.3 30").enter("Reading of green", "0.2 0.7 70");
    assert!(
        rig.enter("Reading of blue", "0.15 0.05 5").shows("+1.0 % in Y. The calibration holds")
    );
}

#[test]
fn trimming_by_eye_turns_one_colour_down() {
    let mut rig = Rig::rgb("pca9633", "");
    rig.click("Calibrate").click("Method By eye");
    // The slider runs from 20 % to 100 %, so its middle is 60 % of 255.
    rig.drag(&[rig.point("Gain of green", [0.5, 0.5])]);
    assert_eq!([2, 3, 4].map(|reg| rig.stored(reg)), [255, 153, 255]);
}

#[test]
fn a_scene_is_saved_and_comes_back_with_one_click() {
    let mut rig = Rig::rgb("pca9633", "color f #ff0000");
    rig.click("Save as a scene…").fill("Fade time", "0ms").enter("Scene name", "Alarm");
    assert_eq!(rig.enter("Colour code", "#00ff00").stored(2), 0);
    assert_eq!(rig.click_row("Alarm").lit(), [255.0 / 256.0, 0.0, 0.0]);
}

#[test]
fn an_effect_stops_when_the_user_takes_over_and_is_one_undo_step() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    assert_eq!(rig.click("Effect Wheel").stored(2), 255);
    rig.click("PWM3 bit 0").take_writes();
    std::thread::sleep(std::time::Duration::from_millis(100));
    assert_eq!(rig.settle().take_writes(), NOTHING);
    rig.press(Modifiers::COMMAND, Key::Z).press(Modifiers::COMMAND, Key::Z);
    assert_eq!([2, 4].map(|reg| rig.stored(reg)), [0, 255]);
}

#[test]
fn an_example_opens_from_the_menu_with_its_sentence() {
    let mut rig = demo();
    rig.press(Modifiers::COMMAND, Key::K).enter("Command", "grove").wait_for("PCA9632");
    assert!(rig.shows("Backlight"));
}

#[test]
fn a_panes_name_in_the_palette_shows_that_pane() {
    let mut rig = demo();
    assert!(rig.press(Modifiers::COMMAND, Key::K).enter("Command", "script").shows("Record"));
    assert!(rig.press(Modifiers::COMMAND, Key::K).enter("Command", "Bus log").shows("NACKs"));
}

#[test]
fn stopping_an_effect_brings_the_colours_back() {
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    assert_eq!(rig.click("Effect Wheel").stored(4), 0);
    // The next effect starts from the user's blue, and not from the wheel's red.
    assert_eq!(rig.click("Effect Breathe").stored(2), 0);
    assert_eq!(rig.click("Effect Breathe").lit(), [0.0, 0.0, 255.0 / 256.0]);
}

#[test]
fn a_new_calibration_keeps_the_wished_white() {
    let mut rig = Rig::rgb("pca9633", "color f 3000K");
    rig.click("Calibrate").click("Light red").enter("Reading of red", "0.69 0.31 20");
    rig.enter("Reading of green", "0.18 0.72 90").enter("Reading of blue", "0.13 0.07 11");
    let [red, green, _] = rig.click("Use these").click("Colour").click("Picker White").lit();
    // 3000 K takes about 0.7 as much red light as green.
    assert!(
        rig.text_of("Temperature value") == "3000 K"
            && (0.6..0.8).contains(&(20.0 * red / (90.0 * green)))
    );
}

#[test]
fn calibration_ends_with_before_and_after_across_the_enlarged_pane() {
    let mut rig = Rig::rgb("pca9633", "");
    rig.click("Calibrate").click("Enlarge Calibrate").enter("Reading of red", "0.69 0.31 20");
    rig.enter("Reading of green", "0.18 0.72 90").enter("Reading of blue", "0.13 0.07 11");
    rig.click("Use these");
    let figures = rig.harness.query_all_by_label_contains("0.0");
    let errors: Vec<f64> = figures.filter_map(|node| node.value()?.parse().ok()).collect();
    // These LEDs have less red for their green than typical ones, so every white was green.
    assert_eq!(errors.len(), 6);
    assert!(errors.chunks(2).all(|pair| pair[0] > 0.02 && pair[1] < 0.001), "{errors:?}");
    assert!(rig.rect("After").left() > 1100.0 && rig.rect("6500 K").top() > 700.0);
}
