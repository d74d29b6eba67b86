use ledbench_core::colour::{Flicker, Risk};

use super::dimmer::dimmable;
use super::{F, RGB};
use crate::rig::{Rig, fixture_board};

fn assert_flicker(flicker: Option<Flicker>, frequency_hz: f64, depth: f64, risk: Risk) {
    let flicker = flicker.unwrap();
    let is_near = (flicker.frequency_hz - frequency_hz).abs() <= frequency_hz * 0.01
        && (flicker.depth - depth).abs() < 0.001;
    assert!(is_near && flicker.risk == risk, "{flicker:?}");
}

#[test]
fn the_group_dimmer_turns_97_khz_into_190_hz() {
    let mut rig = Rig::new(fixture_board("pca9633", "", RGB));
    assert_eq!(Flicker::now(&rig.bench, F), None);
    assert_flicker(Flicker::if_group_dimmed(&rig.bench, F), 190.0, 1.0, Risk::AboveLow);
    rig.run("color f 3000K 10%");
    assert_flicker(Flicker::now(&rig.bench, F), 97_000.0, 1.0, Risk::NoEffect);

    let mut rig = dimmable("pca9633", "");
    rig.run("color f 3000K 10%");
    assert_flicker(Flicker::now(&rig.bench, F), 190.0, 1.0, Risk::AboveLow);
    rig.run("set U1.MODE2.DMBLNK 1; set U1.GRPFREQ 23");
    assert_flicker(Flicker::now(&rig.bench, F), 1.0, 1.0, Risk::Blinking);
}

#[test]
fn each_relative_flickers_at_its_own_rate() {
    for (part, frequency_hz, risk, is_visible) in [
        ("pca9632", 1562.5, Risk::Low, false),
        ("tlc59116", 97_000.0, Risk::NoEffect, false),
        ("pca9531", 152.0, Risk::AboveLow, false),
        ("pca9552", 44.0, Risk::AboveLow, true),
        ("pca9551", 38.0, Risk::AboveLow, true),
    ] {
        let mut rig = Rig::new(fixture_board(part, "", RGB));
        assert_eq!(rig.try_run("color f #ff0000")[0].notes, [""; 0], "{part}");
        let notes = rig.try_run("color f #808080").remove(0).notes;
        let note = format!("U1 dims at only {frequency_hz} Hz, which is visible as flicker.");
        assert_eq!(notes, Vec::from_iter(is_visible.then_some(note)), "{part}");
        let flicker = Flicker::now(&rig.bench, F);
        assert_flicker(flicker, frequency_hz, 1.0, risk);
        assert_eq!(flicker.unwrap().is_visible(), is_visible, "{part}");
    }
    let rig = Rig::new(fixture_board("pca9632", "", &["red", "green", "blue", "white"]));
    assert_flicker(Flicker::if_group_dimmed(&rig.bench, F), 190.0, 1.0, Risk::AboveLow);
}

#[test]
fn steady_emitters_make_the_modulation_shallower() {
    let mut rig = Rig::new(fixture_board("pca9533", "", RGB));
    rig.run("color f #ffff00");
    assert_flicker(Flicker::now(&rig.bench, F), 0.0, 0.0, Risk::Steady);
    // Blue is 0.0994 of white's luminance: (1 − 0.9006) / (1 + 0.9006), against 152 × 0.0333 %.
    rig.run("color f #ffff80");
    assert_flicker(Flicker::now(&rig.bench, F), 152.0, 0.0523, Risk::Low);
    assert_eq!(Flicker::if_group_dimmed(&rig.bench, F), None);
}
