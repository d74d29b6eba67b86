//! The panes, on the parts whose codes and periods differ from the PCA9633's.

use ledbench::View;

use crate::rig::{NOTHING, Rig};

#[test]
fn a_duty_is_entered_and_shown_as_the_real_share() {
    let mut rig = Rig::chip("pca9552@0x60", "", View::Registers);
    rig.click("PWM0").enter("PWM0 duty", "25 %");
    assert_eq!(rig.take_writes(), ["w2@0x60 0x03 0xc0"]);
    assert!(rig.shows("25.0 %"));

    let rig = Rig::chip("pca9632@0x62", "set U1.PWM0 0xFF; set U1.LEDOUT 0x03", View::Registers);
    assert!(rig.shows("98.4 %") && rig.shows("93.8 %"));
}

#[test]
fn iref_shows_its_gain_and_takes_a_plain_number() {
    let mut rig = Rig::chip("tlc59108@0x40", "", View::Registers);
    assert!(rig.click("IREF").enter("IREF code", "64").shows("from 0 to 63"));
    assert_eq!(rig.take_writes(), NOTHING);
    assert_eq!(rig.enter("IREF code", "0").take_writes(), ["w2@0x40 0x12 0xc0"]);
    assert!(rig.shows("Gain 0.500"));
    assert_eq!(rig.click("EFLAG bit 0").take_writes(), NOTHING);
}

#[test]
fn what_a_model_assumes_is_marked() {
    let shown = |spec, text| Rig::chip(spec, "", View::Registers).shows(text);
    assert!(shown("pca9632@0x62", "Assumed: MODE2 powers up as 0x01"));
    assert!(!shown("pca9633@0x62", "Assumed"));
}

#[test]
fn the_carrier_span_frames_the_period_in_use() {
    for (selectors, period) in [(0x00, "640 µs"), (0x02, "640 µs"), (0x03, "160 µs")] {
        let script = format!("set U1.MODE1.SLEEP 0; set U1.PWM0 64; set U1.LEDOUT {selectors}");
        let rig = Rig::chip("pca9632@0x62", &script, View::Waveforms);
        assert!(rig.shows(&format!("Δt {period}")), "{selectors}");
    }
}

#[test]
fn flicker_that_can_be_seen_is_called_visible() {
    assert!(Rig::rgb("pca9553", "color f #808080").shows("visible, 44 Hz"));
}
