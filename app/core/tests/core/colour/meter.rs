//! A colorimeter that shares no arithmetic with the solver, and LEDs to point it at.

use ledbench_chips::{Channel, ChipId};
use ledbench_core::board::{Board, Emitter, EmitterColour, Fixture, Xyy};

use crate::rig::Rig;

/// The x, y and Y of a red, a green, a blue and a white LED.
pub type Leds = [[f64; 3]; 4];

pub const CALIBRATIONS: [Leds; 4] = [
    [[0.700, 0.299, 24.0], [0.170, 0.700, 81.5], [0.140, 0.050, 9.25], [0.380, 0.377, 90.0]],
    [[0.689, 0.310, 620.0], [0.210, 0.720, 1400.0], [0.128, 0.072, 330.0], [0.31, 0.33, 2200.0]],
    [[0.705, 0.295, 45.0], [0.155, 0.735, 87.0], [0.150, 0.032, 11.0], [0.440, 0.403, 114.0]],
    [[0.680, 0.319, 0.30], [0.190, 0.690, 0.59], [0.135, 0.065, 0.11], [0.345, 0.355, 0.70]],
];

/// Kelvin, x and y of a black body, from colour-science 0.4.7.
pub const WHITES: [(f64, [f64; 2]); 9] = [
    (2700.0, [0.45986, 0.41060]),
    (3000.0, [0.43693, 0.40408]),
    (3500.0, [0.40531, 0.39072]),
    (4000.0, [0.38044, 0.37675]),
    (4500.0, [0.36079, 0.36355]),
    (5000.0, [0.34510, 0.35161]),
    (5500.0, [0.33244, 0.34104]),
    (6000.0, [0.32209, 0.33176]),
    (6500.0, [0.31353, 0.32363]),
];

pub fn board(specs: &[&str]) -> Board {
    Board::from_chip_specs(specs).unwrap()
}

/// Adds a fixture with the first of `leds` on each chip and channel in `places`.
pub fn add(board: &mut Board, name: &str, leds: Leds, places: &[(usize, u8)], group_dim: bool) {
    use EmitterColour::*;
    let lights = [Red, Green, Blue, White].into_iter().zip(leds);
    let emitters =
        places.iter().zip(lights).map(|(&(chip, channel), (colour, [x, y, luminance]))| {
            let mut emitter = Emitter::new(ChipId(chip), Channel::new(channel), colour);
            emitter.measured = Some(Xyy { x, y, luminance });
            emitter
        });
    let mut fixture = Fixture::new(name, emitters.collect());
    fixture.group_dim = group_dim;
    board.add_fixture(fixture).unwrap();
}

/// The share of time for which the emulator's pins light each emitter.
pub fn duties(rig: &Rig, fixture: usize) -> Vec<f64> {
    let board = rig.bench.board();
    let duty = |emitter: &Emitter| {
        let load = board.chips[emitter.chip.0].load_on(emitter.channel);
        rig.emulator.chip(emitter.chip).unwrap().waveform(emitter.channel).lit_share(load)
    };
    board.fixtures[fixture].emitters.iter().map(duty).collect()
}

pub fn xyz(leds: &[[f64; 3]], duties: &[f64]) -> [f64; 3] {
    leds.iter().zip(duties).fold([0.0; 3], |sum, (&[x, y, luminance], duty)| {
        let scale = duty * luminance / y;
        [sum[0] + scale * x, sum[1] + scale * y, sum[2] + scale * (1.0 - x - y)]
    })
}

pub fn delta_uv(light: [f64; 3], [x, y]: [f64; 2]) -> f64 {
    let uv = |[x, y, z]: [f64; 3]| [4.0 * x, 9.0 * y].map(|part| part / (x + 15.0 * y + 3.0 * z));
    let (reached, wished) = (uv(light), uv([x, y, 1.0 - x - y]));
    (reached[0] - wished[0]).hypot(reached[1] - wished[1])
}

/// The duties of red, green and blue that add up to `light`, by Cramer's rule.
fn rgb_for(leds: Leds, light: [f64; 3]) -> [f64; 3] {
    let det = |[a, b, c]: [[f64; 3]; 3]| -> f64 {
        let term = |i: usize, j: usize, k: usize| a[i] * (b[j] * c[k] - b[k] * c[j]);
        term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1)
    };
    let columns = [0, 1, 2].map(|n| xyz(&leds[n..], &[1.0]));
    [0, 1, 2].map(|n| {
        let mut replaced = columns;
        replaced[n] = light;
        det(replaced) / det(columns)
    })
}

/// The exact duties, up to 1, for `share` of the most light at `xy` from three or four LEDs.
pub fn exact(leds: Leds, count: usize, [x, y]: [f64; 2], share: f64) -> Vec<f64> {
    let unit = rgb_for(leds, xyz(&[[x, y, 1.0]], &[1.0]));
    let replaced = if count == 4 { rgb_for(leds, xyz(&leds[3..], &[1.0])) } else { [0.0; 3] };
    let least = |of: &dyn Fn(usize) -> f64| (0..3).map(of).fold(f64::MAX, f64::min);
    // White stops where it is fully on, or where it has replaced all of one colour.
    let white_per_unit = if count == 4 { least(&|n| unit[n] / replaced[n]) } else { 0.0 };
    let with_full_white = least(&|n| (1.0 + replaced[n]) / unit[n]);
    let with_less = least(&|n| (unit[n] - white_per_unit * replaced[n]).abs().recip());
    let luminance = share * with_full_white.min(with_less);
    let white = (luminance * white_per_unit).min(1.0);
    let rgb = (0..3).map(|n| luminance * unit[n] - white * replaced[n]);
    rgb.chain([white]).take(count).collect()
}
