mod accuracy;
mod calibration;
mod diagram;
mod dimmer;
mod flicker;
mod meter;
mod meter_files;
mod outside;
mod properties;
mod relatives;
mod tables;

use ledbench_chips::{ChipId, Level, Part, Waveform};
use ledbench_core::action::Action;
use ledbench_core::board::FixtureId;
use ledbench_core::colour::{Achieved, Mixer};
use proptest::prelude::*;

use crate::rig::{Rig, board, fixture_board, seeded};

const RGB: &[&str] = &["red", "green", "blue"];
const WIRINGS: [&str; 4] = [
    "wiring = 'direct'",
    "wiring = 'p-driver'",
    "wiring = 'n-driver'\npull_up = true",
    "wiring = 'to-ground'\npull_up = true",
];
const F: FixtureId = FixtureId(0);

fn parts() -> Vec<&'static str> {
    Part::all().iter().map(Part::id).collect()
}

/// The parts that have the channels for an RGB fixture.
fn rgb_parts() -> Vec<&'static str> {
    parts().into_iter().filter(|part| channel_count(part) >= RGB.len()).collect()
}

fn channel_count(part: &str) -> usize {
    Part::named(part).unwrap().channels().len()
}

/// As many of `colours` as the part has channels for.
fn fitting<'a>(part: &str, colours: &'a [&'a str]) -> &'a [&'a str] {
    &colours[..colours.len().min(channel_count(part))]
}

/// By the sheets, the PCA96xx and the TLC591xx have a PWM for each channel.
fn has_own_pwms(part: &str) -> bool {
    !part.starts_with("pca95")
}

fn steps<const N: usize>(rig: &Rig) -> [f64; N] {
    rig.lit().map(|share| share * 256.0)
}

fn achieved(rig: &Rig) -> Achieved {
    Mixer::new(&rig.bench.board().fixtures[0]).achieved(&rig.bench.duties(F), rig.bench.wish(F))
}

#[test]
fn hex_codes_are_linear_light_on_every_part_and_wiring() {
    for (part, wiring) in
        rgb_parts().into_iter().flat_map(|part| WIRINGS.map(|wiring| (part, wiring)))
    {
        let mut rig = Rig::new(fixture_board(part, wiring, RGB));
        let top = if has_own_pwms(part) { 255.0 } else { 256.0 };
        // 0x80 decodes to 0.2159, which is 55 steps.
        for (colour, expected) in [
            ("#ff0000", [top, 0.0, 0.0]),
            ("#ffffff", [top; 3]),
            ("#808080", [55.0; 3]),
            ("#0080ff", [0.0, 55.0, top]),
            ("#000000", [0.0; 3]),
        ] {
            rig.run(&format!("color f {colour}"));
            assert_eq!(steps(&rig), expected, "{part}, {wiring}, {colour}");
        }
    }
}

#[test]
fn a_temperature_uses_the_nominal_emitters() {
    // Solving the three nominal primaries for x 0.4369, y 0.4041 gives 255 : 167.3 : 57.1.
    let mut rig = Rig::new(fixture_board("pca9633", "", RGB));
    rig.run("color f 3000K");
    assert_eq!(steps(&rig), [255.0, 167.0, 57.0]);
    assert!((achieved(&rig).temperature.unwrap().0 - 3000.0).abs() < 15.0);
    rig.run("color f #ffffff 50%");
    assert!(steps::<3>(&rig).iter().all(|steps| (steps - 127.5).abs() == 0.5));
}

#[test]
fn a_new_colour_is_one_short_transfer_and_the_same_one_is_none() {
    let mut rig = Rig::new(fixture_board("pca9633", "", RGB));
    rig.run("color f #ff0000");
    rig.take_sent();
    rig.run("color f #0080ff; color f #0080ff");
    assert_eq!(rig.take_sent(), ["w4@0x62 0x82 0x00 0x37 0xff"]);
}

#[test]
fn the_output_stage_is_set_to_suit_the_wiring() {
    for (keys, mode2) in [("wiring = 'n-driver'", 0x15), ("zener = true", 0x01), ("", 0x01)] {
        let mut rig = Rig::new(fixture_board("pca9633", keys, RGB));
        let before = if keys.contains("zener") { 0x15 } else { 0x01 };
        rig.run(&format!("set U1.MODE2 {before}; color f #ff0000; expect U1.MODE2 {mode2}"));
        assert_eq!(steps(&rig), [255.0, 0.0, 0.0, 0.0], "{keys}");
    }
}

#[test]
fn mixed_wiring_gets_inverted_codes() {
    let keys = "channels = [{ channel = 1, wiring = 'to-ground' }]";
    let mut rig = Rig::new(fixture_board("pca9633", keys, RGB));
    rig.run("color f #808080; expect U1.MODE2.INVRT 0; expect U1.PWM1 201");
    assert_eq!(steps(&rig), [55.0, 55.0, 55.0, 0.0]);
}

#[test]
fn an_led_that_cannot_light_is_named() {
    let mut rig = Rig::new(fixture_board("pca9622", "wiring = 'n-driver'", RGB));
    let problem = rig.try_run("color f #00ff00").remove(0).problem.unwrap();
    assert!(problem.to_string().starts_with("U1 LED1 cannot light"), "{problem}");
    rig.run("color f #000000");
}

#[test]
fn white_does_the_work_as_far_as_the_colour_stays_exact() {
    let mut rig = Rig::new(fixture_board("pca9633", "", &["red", "green", "blue", "white"]));
    rig.run("color f xy:0.380,0.377 25%");
    let [red, green, blue, white] = steps(&rig);
    assert!(red + green + blue == 0.0 && white > 100.0, "{:?}", steps::<4>(&rig));
    rig.run("color f #ff0000");
    assert_eq!(steps(&rig), [255.0, 0.0, 0.0, 0.0]);
}

#[test]
fn out_of_gamut_goes_to_the_nearest_chromaticity_and_says_so() {
    let mut rig = Rig::new(fixture_board("pca9633", "", RGB));
    rig.run("color f xy:0.73,0.27");
    assert_eq!(steps(&rig), [255.0, 0.0, 0.0]);
    // From u′v′ (0.6109, 0.5084) to the red emitter's (0.5190, 0.5222).
    assert!(!achieved(&rig).in_gamut && (achieved(&rig).delta_uv - 0.0929).abs() < 2e-4);

    let mut rig = Rig::new(fixture_board("pca9633", "", &["warm-white", "cool-white"]));
    rig.run("color f 2000K");
    assert_eq!(steps(&rig), [255.0, 0.0]);
}

#[test]
fn measured_emitters_give_true_srgb() {
    let mut rig = Rig::new(board(include_str!("../samples/format-1.toml")));
    rig.run("color status #ffffff");
    let light = achieved(&rig).light;
    assert!((light.x - 0.3127).abs() < 0.001 && (light.y - 0.3290).abs() < 0.001, "{light:?}");
}

#[test]
fn one_fixture_on_a_pca9533_reaches_any_colour_at_full_brightness() {
    let mut rig = Rig::new(fixture_board("pca9533", "", RGB));
    rig.run("color f 3000K");
    assert_eq!(steps(&rig), [256.0, 168.0, 57.0]);
}

#[test]
fn fixtures_on_a_pca9532_share_the_generators() {
    let mut board = fixture_board("pca9532", "", RGB);
    let mut second = board.fixtures[0].clone();
    second.name = "g".into();
    second
        .emitters
        .iter_mut()
        .for_each(|e| e.channel = ledbench_chips::Channel::new(e.channel.get() + 3));
    board.add_fixture(second).unwrap();

    let mut rig = Rig::new(board);
    rig.run("color f #ff8000; color g #00bcff");
    assert_eq!(steps(&rig), [256.0, 55.0, 0.0, 0.0, 129.0, 256.0]);
}

#[test]
fn a_blinking_generator_is_kept_or_its_loss_is_reported() {
    let mut rig = Rig::new(fixture_board("pca9533", "", RGB));
    rig.run("set U1.PSC0 0x97; set U1.LS0.LED3 pwm0; color f 3000K");
    assert_eq!(rig.wave(3).period_s(), Some(1.0));
    assert!((0..3).all(|n| rig.wave(n).period_s() != Some(1.0)));

    rig.run("set U1.LS0.LED3 off; color f #ff8000; expect U1.PSC0 0x97");
    assert!(rig.try_run("color f 3000K")[0].notes[0].contains("generator 0 was set to blink"));
}

#[test]
fn the_picker_follows_registers_that_were_set_by_hand() {
    let mut rig = Rig::new(fixture_board("pca9633", "", RGB));
    rig.run("color f #ff0000; set U1.PWM0 0; set U1.PWM2 64");
    let (srgb, level) = Mixer::new(&rig.bench.board().fixtures[0]).as_picked(rig.bench.wish(F));
    assert_eq!(
        (srgb.map(|part| (part * 255.0).round()), (level * 256.0).round()),
        ([0.0, 0.0, 255.0], 64.0)
    );
}

#[test]
fn all_off_spares_gpio_and_beats_outne() {
    let mut rig =
        Rig::new(fixture_board("pca9533", "channels = [{ channel = 3, role = 'gpio' }]", RGB));
    rig.run("set U1.LS0 0x55");
    rig.bench.perform(Action::AllOff);
    assert_eq!([2, 3].map(|n| rig.wave(n)), [Level::Floating, Level::Low].map(Waveform::steady));

    let mut rig = Rig::chips(&["pca9634@0x62"]);
    rig.run("set U1.MODE2.OUTNE low; pin U1.OE high");
    assert_eq!(rig.lit(), [1.0; 8]);
    rig.bench.perform(Action::AllOff);
    assert_eq!(rig.lit(), [0.0; 8]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_state_can_be_made_dark(
        part in prop::sample::select(parts()),
        wiring in prop::sample::select(&WIRINGS[..]),
        values in prop::collection::vec(any::<u8>(), 32),
        by_colour in any::<bool>(),
    ) {
        let mut rig = Rig::new(fixture_board(part, wiring, fitting(part, RGB))).connected();
        let registers = rig.bench.board().chips[0].part().registers();
        for (register, value) in registers.iter().zip(values).rev().filter(|(own, _)| own.writable != 0) {
            rig.run(&format!("set U1.{} {value}", register.name));
        }
        if by_colour {
            rig.run("color f #000000");
        } else {
            rig.bench.perform(Action::AllOff);
        }
        let darkened = if by_colour { fitting(part, RGB).len() } else { channel_count(part) };
        prop_assert_eq!(&rig.lit::<16>()[..darkened], &[0.0; 16][..darkened]);
    }

    #[test]
    fn any_hex_code_lands_within_a_step(
        part in prop::sample::select(parts().into_iter().filter(|part| has_own_pwms(part)).collect::<Vec<_>>()),
        rgb in any::<[u8; 3]>(),
        wiring in prop::sample::select(&WIRINGS[..]),
    ) {
        let mut rig = Rig::new(fixture_board(part, wiring, RGB));
        rig.run(&format!("color f #{:02x}{:02x}{:02x}", rgb[0], rgb[1], rgb[2]));
        for (code, steps) in rgb.into_iter().zip(steps::<3>(&rig)) {
            let encoded = f64::from(code) / 255.0;
            let linear = if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) };
            prop_assert!((steps - linear * 255.0).abs() < 1.0);
        }
    }

    #[test]
    fn any_wish_on_any_fixture_gives_light_and_finite_figures(
        part in prop::sample::select(parts()),
        colours in prop::collection::vec(prop::sample::select(vec!["red", "green", "blue", "amber", "white", "cool-white"]), 1..5),
        (x, y, percent) in (0.0..0.6, 0.001..0.4, 1..=100),
    ) {
        let mut rig = Rig::new(fixture_board(part, "", fitting(part, &colours)));
        rig.run(&format!("color f xy:{x},{y} {percent}%"));
        let achieved = achieved(&rig);
        prop_assert!(achieved.light.luminance > 0.0 && achieved.delta_uv.is_finite());
        prop_assert_eq!(rig.bench.duties(F)[0], rig.bench.settled_lit_share(ChipId(0), ledbench_chips::Channel::new(0)));
    }
}
