//! The colour pane, and All off.

use std::time::{Duration, Instant};

use eframe::egui::{Color32, Event, Key, Modifiers, Shape};
use ledbench::View;
use ledbench_core::board::BoardFile;

use crate::rig::Rig;

#[test]
fn a_hex_code_reaches_the_chip_in_linear_light() {
    // sRGB 0x80 is 21.6 % of the light, and 21.6 % of 255 is 0x37.
    let mut rig = Rig::rgb("pca9633", "color f #ffffff");
    assert_eq!(rig.enter("Colour code", "#ff8000").take_writes(), ["w3@0x62 0x83 0x37 0x00"]);
    assert_eq!(rig.enter("Blue", "255").take_writes(), ["w2@0x62 0x04 0xff"]);
}

#[test]
fn the_wheel_lights_a_chip_that_was_asleep() {
    let mut rig = Rig::rgb("pca9634", "");
    let red = rig.point("Colour wheel", [0.999, 0.5]);
    assert_eq!(rig.drag(&[red]).lit(), [255.0 / 256.0, 0.0, 0.0]);
}

#[test]
fn brightness_is_a_share_of_the_light() {
    let mut rig = Rig::rgb("pca9622", "color f #00ff00");
    assert_eq!(rig.enter("Brightness value", "20 %").take_writes(), ["w2@0x62 0x03 0x33"]);

    // Half way along is L* 50, which is 18.4 % of 255.
    let middle = rig.point("Brightness slider", [0.5, 0.5]);
    assert_eq!(rig.drag(&[middle]).stored(3), 47);
}

#[test]
fn a_raw_channel_sets_its_own_code() {
    let mut rig = Rig::rgb("pca9633", "color f #ffffff");
    rig.click("Picker Channels").enter("U1 LED1 green code", "7");
    assert_eq!(rig.take_writes(), ["w2@0x62 0x03 0x07"]);
}

#[test]
fn a_third_raw_channel_on_a_pca9533_shares_a_generator() {
    let mut rig = Rig::rgb("pca9533", "");
    rig.click("Picker Channels").enter("U1 LED0 red code", "64").enter("U1 LED1 green code", "192");
    assert_eq!(rig.enter("U1 LED2 blue code", "180").lit(), [0.25, 0.75, 0.75]);
    assert!(rig.shows("LED2 shares generator 1"));
}

#[test]
fn all_off_is_one_click_or_escape_twice() {
    let mut rig = Rig::rgb("pca9532", "color f #ffffff");
    assert_eq!(rig.click("All off").lit(), [0.0; 3]);
    assert_eq!(rig.press(Modifiers::COMMAND, Key::Z).lit(), [1.0; 3]);
    assert_eq!(rig.press(Modifiers::NONE, Key::Escape).lit(), [1.0; 3]);

    for pressed in [true, false, true, false] {
        let (key, modifiers) = (Key::Escape, Modifiers::NONE);
        rig.harness.event(Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        });
    }
    assert_eq!(rig.settle().lit(), [0.0; 3]);
}

#[test]
fn a_wish_has_one_colour_whatever_its_brightness_or_calibration() {
    // 2700 K is x 0.4599, y 0.4106, which the sRGB matrix takes to FF, AD, 59.
    let has_swatch = |rig: &Rig| {
        rig.harness.output().shapes.iter().any(|own| {
            matches!(&own.shape, Shape::Rect(swatch)
                if swatch.fill == Color32::from_rgb(0xFF, 0xAD, 0x59) && swatch.rect.height() > 40.0)
        })
    };
    let mut rig = Rig::rgb("pca9633", "color f 2700K 10%");
    assert!(rig.settle().shows("Hex, sRGB"));
    assert_eq!(rig.text_of("Colour code"), "#FFAD59");
    assert!(has_swatch(&rig));
    assert_eq!(rig.enter("Brightness value", "60").text_of("Colour code"), "#FFAD59");
    rig.click("Calibrate").enter("Reading of red", "0.69 0.31 20");
    rig.enter("Reading of green", "0.18 0.72 90").enter("Reading of blue", "0.13 0.07 11");
    assert_eq!(rig.click("Use these").click("Colour").text_of("Colour code"), "#FFAD59");
    assert!(has_swatch(&rig));
    assert!(rig.enter("Colour code", "#ff8000").shows("Hex, sRGB"));
}

#[test]
fn a_code_at_full_value_leaves_the_brightness_and_a_darker_one_sets_it() {
    let mut rig = Rig::rgb("pca9633", "color f 2700K 10%");
    assert!(rig.enter("Colour code", "#ff8000").shows("Hex, these LEDs"));
    let shown = |rig: &Rig| ["Colour code", "Brightness value"].map(|name| rig.text_of(name));
    assert_eq!(shown(&rig), ["#FF8000", "10.0 %"]);
    assert_eq!(shown(rig.enter("Colour code", "#808080")), ["#FFFFFF", "21.6 %"]);
}

#[test]
fn a_scene_reads_as_it_was_written() {
    let text = Rig::rgb_text("pca9633");
    let text = format!("{text}\n[[scene]]\nname = 'Warm'\nscript = 'color f #ffb46b 65%'");
    let mut rig = Rig::new(BoardFile::parse(&text, "test").unwrap(), "", View::Overview);
    rig.settle().click_row("Warm").wait_for("Hex, these LEDs");
    let patience = Instant::now() + Duration::from_secs(10);
    while rig.settle().text_of("Brightness value") != "65.0 %" || rig.text_of("Green") != "180" {
        assert!(Instant::now() < patience, "{}", rig.text_of("Brightness value"));
    }
}

#[test]
fn the_wheel_is_usable_in_the_smallest_window() {
    let mut rig = Rig::rgb("pca9633", "");
    rig.harness.set_size([1100.0, 700.0].into());
    assert!(rig.settle().rect("Colour wheel").width() >= 160.0, "{}", rig.rect("Colour wheel"));
}
