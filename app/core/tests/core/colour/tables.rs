use ledbench_chips::{Channel, Chip, Reg};
use ledbench_core::colour::table::{TableFormat, dimming_curve, palette};
use ledbench_core::colour::{Tone, Wish};

use super::meter::{self, CALIBRATIONS, WHITES};
use super::{F, RGB};
use crate::rig::{Rig, fixture_board};

const LEDS: meter::Leds = CALIBRATIONS[0];

pub fn calibrated(part: &str, name: &str) -> Rig {
    let mut board = meter::board(&[&format!("{part}@0x62")]);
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
    for part in super::PARTS {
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
