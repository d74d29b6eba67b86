//! The accuracy table of the colour guide. `--nocapture` prints it.

use super::meter::{self, CALIBRATIONS, WHITES};
use crate::rig::Rig;

#[derive(Debug, Default)]
struct Worst {
    rounded_uv: f64,
    uv: f64,
    brightness: f64,
}

fn worst(part: &str, places: &[(usize, u8)], percent: f64, group_dim: bool) -> Worst {
    let top = if part == "pca9533" { 256.0 } else { 255.0 };
    let mut worst = Worst::default();
    for leds in CALIBRATIONS {
        let mut board = meter::board(&[&format!("{part}@0x62"), "pca9634@0x20"]);
        meter::add(&mut board, "f", leds, places, group_dim);
        let mut rig = Rig::new(board);
        for (kelvin, xy) in WHITES {
            rig.run(&format!("color f {kelvin}K {percent}%"));
            let light = meter::xyz(&leds, &meter::duties(&rig, 0));
            let exact = meter::exact(leds, places.len(), xy, percent / 100.0);
            let rounded: Vec<_> = exact.iter().map(|duty| (duty * top).round()).collect();
            let wished = meter::xyz(&leds, &exact)[1] * top / 256.0;
            worst.rounded_uv =
                worst.rounded_uv.max(meter::delta_uv(meter::xyz(&leds, &rounded), xy));
            worst.uv = worst.uv.max(meter::delta_uv(light, xy));
            worst.brightness = worst.brightness.max((light[1] / wished - 1.0).abs());
        }
    }
    println!("{part}, {} LEDs, {percent} %, group_dim {group_dim}: {worst:.4?}", places.len());
    worst
}

const ONE_CHIP: [(usize, u8); 4] = [(0, 2), (0, 0), (0, 3), (0, 1)];

#[test]
fn whites_are_within_a_noticeable_step_at_full_brightness_or_with_the_group_dimmer() {
    for count in [3, 4] {
        for (percent, group_dim) in [(100.0, false), (100.0, true), (10.0, true), (1.0, true)] {
            let worst = worst("pca9633", &ONE_CHIP[..count], percent, group_dim);
            assert!(worst.uv <= 0.001 && worst.brightness <= 0.05, "{percent} %: {worst:?}");
        }
    }
}

#[test]
fn dim_whites_on_plain_pwm_beat_rounding() {
    for (count, percent) in [(3, 10.0), (3, 1.0), (4, 10.0), (4, 1.0)] {
        let worst = worst("pca9633", &ONE_CHIP[..count], percent, false);
        assert!(worst.uv < worst.rounded_uv, "{percent} %: {worst:?}");
    }
}

#[test]
fn a_fixture_across_chips_is_as_accurate() {
    for percent in [100.0, 10.0, 1.0] {
        let worst = worst("pca9622", &[(0, 15), (1, 7), (0, 4), (1, 0)], percent, true);
        assert!(worst.uv <= 0.001 && worst.brightness <= 0.05, "{percent} %: {worst:?}");
    }
}

#[test]
fn whites_on_a_pca9533_are_within_two_steps() {
    let worst = worst("pca9533", &ONE_CHIP[..3], 100.0, false);
    assert!(worst.uv <= 0.002 && worst.brightness <= 0.05, "{worst:?}");
}
