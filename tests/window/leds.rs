//! LEDs with no fixture, and the selection that LEDs and registers share.

use eframe::egui::{Key, Modifiers, Shape};
use egui_kittest::kittest::Queryable;
use ledbench::View;
use ledbench_chips::{Channel, ChipId};
use ledbench_core::internal::demo::Example;

use crate::rig::{NOTHING, Rig};

fn period_s(rig: &Rig, channel: u8) -> f64 {
    rig.emulator.chip(ChipId(0)).unwrap().waveform(Channel::new(channel)).period_s().unwrap()
}

#[test]
fn a_bare_led_on_a_sleeping_chip_is_lit_dimmed_and_blinked() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    assert!(rig.settle().shows("asleep"));
    assert_eq!(rig.click("LED1 On").lit(), [0.0, 1.0]);
    assert_eq!(rig.enter("LED1 duty", "25 %").lit(), [0.0, 0.25]);
    rig.click("LED1 Blink").enter("LED1 rate", "2 Hz");
    // GRPFREQ 11 is 12/24 s.
    assert!(rig.stored(7) == 11 && (period_s(&rig, 1) - 0.5).abs() < 0.01);
    assert!(rig.shows("Used by LED1"));
    rig.press(Modifiers::COMMAND, Key::Z).press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.lit(), [0.0, 0.25]);
    assert_eq!(rig.click("LED1 Off").lit(), [0.0, 0.0]);
}

#[test]
fn a_rate_out_of_reach_is_not_sent() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    assert_eq!(rig.settle().enter("LED0 rate", "100 Hz").take_writes(), NOTHING);
}

#[test]
fn the_group_dims_the_leds_that_are_put_in_it() {
    let mut rig = Rig::chip("pca9622@0x20", "", View::Overview);
    rig.settle().click("LED0 Dim").click("LED0 in the group");
    assert_eq!(rig.enter("Group duty", "25").lit(), [0.125]);
    assert!((period_s(rig.click("Group Blink"), 0) - 1.0).abs() < 0.02);
}

#[test]
fn a_generator_names_the_leds_that_share_it_and_moves_them_all() {
    let mut rig = Rig::chip("pca9532@0x60", "", View::Overview);
    assert!(rig.settle().click("LED0 Dim").click("LED2 Dim").shows("Shared by LED0, 2"));
    assert_eq!(rig.enter("Generator 0 duty", "75").lit(), [0.75, 0.0, 0.75]);
}

#[test]
fn an_led_and_its_registers_lead_to_each_other() {
    let mut rig = Rig::rgb("pca9633", "");
    assert!(rig.click("U1 LED3").shows("PWM3 drives LED3") && rig.shows("LEDOUT drives LED3"));
    assert!(rig.click("PWM1").shows("PWM1 drives LED1") && !rig.shows("drives LED3"));
    assert!(rig.shows("LED1 in the group"));
    assert!(rig.click("Pickers").shows("Colour wheel"));
    assert_eq!(rig.click("Set each LED").click("LED2 On").lit(), [0.0, 0.0, 1.0]);
}

#[test]
fn ticked_leds_become_a_fixture_in_one_step() {
    let mut rig = Rig::chip("pca9634@0x15", "", View::Overview);
    rig.settle().click("Tick LED1").click("U1 LED2");
    rig.click("Tick LED2").harness.get_by_label("U1 LED3").click_modifiers(Modifiers::COMMAND);
    assert_eq!(rig.settle().click("Make fixture of 3").take_writes(), NOTHING);
    assert_eq!(rig.enter("Colour code", "#0000ff").lit(), [0.0, 0.0, 0.0, 255.0 / 256.0]);
    rig.press(Modifiers::COMMAND, Key::Z).press(Modifiers::COMMAND, Key::Z);
    assert!(rig.shows("Tick LED1"));
}

#[test]
fn every_led_has_its_name_or_number_under_it() {
    let mut rig = Rig::new(Example::DEMO.open().unwrap(), "", View::Overview);
    for size in [[1440.0, 900.0], [1100.0, 700.0]] {
        rig.harness.set_size(size.into());
        rig.settle().click_row("U4").harness.run_steps(30);
        for number in 0..15 {
            let led = rig.rect(&format!("U4 LED{number}")).center();
            let is_its_name = |shape: &Shape| {
                let Shape::Text(text) = shape else { return false };
                let offset = text.visual_bounding_rect().center() - led;
                text.galley.text().trim_start_matches("LED") == number.to_string()
                    && offset.x.abs() < 3.0
                    && (0.0..20.0).contains(&offset.y)
            };
            assert!(rig.harness.output().shapes.iter().any(|own| is_its_name(&own.shape)));
        }
    }
}

#[test]
fn an_input_register_says_that_it_may_be_stale() {
    assert!(Rig::chip("pca9533@0x62", "", View::Registers).settle().shows("may be stale"));
    assert!(!Rig::chip("pca9633@0x62", "", View::Registers).settle().shows("may be stale"));
}

#[test]
fn the_selected_led_and_its_register_scroll_into_view() {
    let mut rig = Rig::chip("pca9622@0x20", "", View::Overview);
    rig.harness.set_size([1100.0, 700.0].into());
    rig.settle().click("U1 LED14").harness.run_steps(10);
    let bottom = rig.rect("Waveforms").top();
    assert!(rig.rect("LED14 On").bottom() < bottom && rig.rect("PWM14").bottom() < bottom);
}
