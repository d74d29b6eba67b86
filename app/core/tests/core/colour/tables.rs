use ledbench_chips::{Channel, Chip, Reg};
use ledbench_core::colour::{Tone, Wish};
use ledbench_core::internal::table::{TableFormat, dimming_curve, palette};

use super::meter::{self, CALIBRATIONS, WHITES};
use super::{F, RGB};
use crate::rig::{Rig, address_for, fixture_board};

const LEDS: meter::Leds = CALIBRATIONS[0];

pub fn calibrated(part: &str, name: &str) -> Rig {
    let mut board = meter::board(&[&format!("{part}@{}", address_for(part))]);
    meter::add(&mut board, "f", LEDS, &[(0, 0), (0, 1), (0, 2)], true);
    board.fixtures[0].name = name.into();
    Rig::new(board)
}

/// The light of each row of a C table, on a new chip that is given only what the text says.
fn lights(rig: &Rig, text: &str) -> Vec<[f64; 3]> {
    let bytes = |line: &str| -> Vec<u8> {
        line.split("0x").skip(1).map(|rest| u8::from_str_radix(&rest[..2], 16).unwrap()).collect()
    };
    let described = text.lines().filter(|line| line.contains("register 0x")).map(bytes);
    let (setup, columns): (Vec<_>, Vec<_>) = described.partition(|numbers| numbers.len() == 3);
    let chip = &rig.bench.board().chips[0];
    let light = |row: Vec<u8>| {
        let mut values: Vec<_> = chip.part().registers().iter().map(|r| r.power_up).collect();
        let row = columns.iter().zip(row).map(|(column, value)| (column[0], value));
        for (reg, value) in setup.iter().map(|numbers| (numbers[0], numbers[2])).chain(row) {
            values[Reg::new(reg).index()] = value;
        }
        let model = Chip::holding(chip.socket, values);
        let duty = |channel| model.waveform(channel).lit_share(chip.load_on(channel));
        meter::xyz(&LEDS, &[0, 1, 2].map(Channel::new).map(duty))
    };
    text.lines().filter(|line| line.starts_with("    {")).map(bytes).map(light).collect()
}

#[test]
fn each_row_of_a_palette_gives_its_colour_and_nothing_is_sent() {
    let wish = |kelvin| Wish { tone: Tone::Temperature(kelvin), brightness: 1.0 };
    let colours = WHITES.map(|(kelvin, _)| (format!("{kelvin} K"), wish(kelvin)));
    for part in super::rgb_parts() {
        let rig = calibrated(part, "f");
        let lights = lights(&rig, &palette(&rig.bench, F, &colours, TableFormat::C).unwrap());
        assert_eq!((lights.len(), rig.take_sent().len()), (WHITES.len(), 0));
        for (light, (kelvin, xy)) in lights.into_iter().zip(WHITES) {
            assert!(meter::delta_uv(light, xy) <= 0.002, "{part}, {kelvin} K");
        }
    }
}

#[test]
fn a_dimming_curve_is_even_in_lightness_and_holds_its_colour() {
    let (rig, (kelvin, xy)) = (calibrated("pca9633", "f"), WHITES[1]);
    let text = dimming_curve(&rig.bench, F, Tone::Temperature(kelvin), 11, TableFormat::C).unwrap();
    let lights = lights(&rig, &text);
    assert_eq!((lights.len(), lights[0]), (11, [0.0; 3]));
    let most = meter::xyz(&LEDS, &meter::exact(LEDS, 3, xy, 255.0 / 256.0))[1];
    for (step, &light) in lights.iter().enumerate().skip(1) {
        let lightness = 116.0 * (light[1] / most).cbrt() - 16.0;
        assert!((lightness - 10.0 * step as f64).abs() < 1.0, "step {step}: L* {lightness}");
        assert!(meter::delta_uv(light, xy) <= 0.001, "step {step}");
    }
    for steps in [1, 1025] {
        assert!(
            dimming_curve(&rig.bench, F, Tone::Temperature(kelvin), steps, TableFormat::C).is_err()
        );
    }
}

#[test]
fn a_name_in_a_csv_table_is_no_formula() {
    let rig = Rig::new(fixture_board("pca9633", "", RGB));
    let colours = [("=1,2".to_owned(), Wish::parse("#ff0000", None).unwrap())];
    let text = palette(&rig.bench, F, &colours, "CSV".parse().unwrap()).unwrap();
    let rows: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(rows[0].starts_with("row,name,U1.PWM0,U1.PWM1,U1.PWM2,delta_uv"), "{text}");
    assert_eq!(rows[1], "0,\"'=1,2\",255,0,0,0.000000,1.000000,1.000000,true");
}

/// A dimming curve and a palette, as C, after the script `lines`.
fn tables_after(mut rig: Rig, lines: &str) -> [String; 2] {
    rig.run(lines);
    let colours = [("3000K", "100%"), ("#ff0000", "5%")]
        .map(|(tone, level)| (tone.to_owned(), Wish::parse(tone, Some(level)).unwrap()));
    [
        dimming_curve(&rig.bench, F, Tone::Temperature(3000.0), 8, TableFormat::C).unwrap(),
        palette(&rig.bench, F, &colours, TableFormat::C).unwrap(),
    ]
}

#[test]
fn a_dimming_curve_names_its_colour() {
    let rig = calibrated("pca9633", "f");
    for (tone, format, expected) in [
        (Tone::Temperature(2700.0), TableFormat::C, "of 2700K for"),
        (Tone::Srgb([1.0, 0.0, 0.0]), TableFormat::Rust, "of #ff0000 for"),
        (Tone::Xy([0.31, 0.33]), TableFormat::Csv, "of xy:0.3100 0.3300 for"),
    ] {
        let text = dimming_curve(&rig.bench, F, tone, 2, format).unwrap();
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn a_table_does_not_depend_on_what_its_fixture_showed_last() {
    for (part, lines) in [
        ("pca9633", "set U1.GRPPWM 7"),
        ("pca9633", "color f #20ff80 2%"),
        ("pca9634", "set U1.MODE2.DMBLNK 1; set U1.GRPPWM 128; set U1.LEDOUT0 0x3f"),
        ("pca9622", "color f 6500K 10%"),
        ("pca9532", "color f #20ff80 30%"),
        ("pca9552", "color f #20ff80 30%"),
        ("pca9632", "color f #20ff80 2%"),
        ("tlc59116", "color f 6500K 10%"),
        ("pca9533", "set U1.PSC0 151; set U1.PWM0 9; set U1.PWM1 200; set U1.LS0 0x02"),
    ] {
        let [fresh, used] = ["", lines].map(|lines| tables_after(calibrated(part, "f"), lines));
        assert_eq!(fresh, used, "{part}: {lines}");
    }

    // On an inverted channel, a dark emitter's duty is one that no row sets.
    let inverted =
        || Rig::new(fixture_board("pca9622", "wiring = 'to-ground'\npull_up = true", RGB));
    assert_eq!(tables_after(inverted(), ""), tables_after(inverted(), "color f #20ff80"));
}

#[test]
fn a_table_puts_other_lights_behind_the_gate_on_plain_pwm_and_says_so() {
    let after = |gate| {
        let lines = format!("set U1.PWM7 200; set U1.LEDOUT1 0xc0; set U1.GRPPWM {gate}");
        tables_after(calibrated("pca9634", "f"), &lines)
    };
    assert_eq!(after(10), after(200));
    for text in after(10) {
        assert!(text.contains("(U1.LEDOUT1) = 0x80") && !text.contains("U1.PWM7"), "{text}");
        assert!(text.contains("takes U1 LED7 off the group dimmer"), "{text}");
    }
}

#[test]
fn a_table_leaves_alone_what_blinks_another_light() {
    let lines = "set U1.MODE2.DMBLNK 1; set U1.LEDOUT 0xc0; set U1.GRPPWM 128";
    for text in tables_after(calibrated("pca9633", "f"), lines) {
        assert!(text.contains("(U1.MODE2) = 0x25") && !text.contains("GRPPWM"), "{text}");
    }
    let lines = "set U1.PSC0 151; set U1.PWM0 0x33; set U1.LS0 0x80";
    for text in tables_after(calibrated("pca9533", "f"), lines) {
        let mut rows = text.lines().filter(|line| line.starts_with("    {"));
        assert!(rows.all(|row| row.starts_with("    {0x33,")) && !text.contains("PSC0"), "{text}");
    }
}
