use ledbench_chips::{Address, Channel, ChipId, Part};
use ledbench_core::board::{Board, Emitter, EmitterColour, Fixture, Xyy};
use ledbench_core::colour::Flicker;
use proptest::prelude::*;
use proptest::sample::select;

use super::meter::{self, CALIBRATIONS};
use super::{F, achieved, channel_count, has_own_pwms, parts};
use crate::rig::{Rig, seeded};

const KINDS: [&[EmitterColour]; 5] = {
    use EmitterColour::*;
    [
        &[Green],
        &[WarmWhite, CoolWhite],
        &[Red, Green, Blue],
        &[Red, Green, Blue, Amber],
        &[Red, Green, Blue, White],
    ]
};

fn tone() -> impl Strategy<Value = String> {
    prop_oneof![
        (0..1 << 24).prop_map(|rgb| format!("#{rgb:06x}")),
        (1000..=20000).prop_map(|kelvin| format!("{kelvin}K")),
        (1000..=20000, -0.05..0.05).prop_map(|(kelvin, duv)| format!("{kelvin}K{duv:+.3}")),
        (0.0..0.6, 0.001..0.4).prop_map(|(x, y)| format!("xy:{x},{y}")),
    ]
}

/// One fixture, scattered over the first channels of two chips whose parts are `allowed`.
fn scattered(allowed: fn(&str) -> bool) -> impl Strategy<Value = Board> {
    let part = || select(parts().into_iter().filter(|part| allowed(part)).collect::<Vec<_>>());
    let specs = [part(), part()].prop_filter_map("both are fixed at one address", apart);
    let places = Just((0..8).collect::<Vec<u8>>()).prop_shuffle();
    let choices = (specs, select(&KINDS[..]), places, any::<bool>());
    choices.prop_map(|(specs, colours, places, group_dim)| {
        let places = places.into_iter().map(|place| (usize::from(place / 4), place % 4));
        let places = places.filter(|&(chip, n)| usize::from(n) < channel_count(specs[chip].0));
        let emitter = |(&colour, (chip, n))| Emitter::new(ChipId(chip), Channel::new(n), colour);
        let mut fixture = Fixture::new("f", colours.iter().zip(places).map(emitter).collect());
        fixture.group_dim = group_dim;
        let [first, second] = specs.map(|(part, address)| format!("{part}@{address}"));
        let mut board = meter::board(&[&first, &second]);
        board.add_fixture(fixture).unwrap();
        board
    })
}

/// The two parts, each at an address of its own.
fn apart([first, second]: [&str; 2]) -> Option<[(&str, Address); 2]> {
    let places = |name| {
        let part = Part::named(name).unwrap();
        (0x40..0x64).map(|at| Address::new(at).unwrap()).filter(|&at| part.can_sit_at(at))
    };
    places(first)
        .find_map(|own| Some([(first, own), (second, places(second).find(|&other| other != own)?)]))
}

/// Anything that a board file accepts, with its extremes.
fn any_light() -> impl Strategy<Value = Xyy> {
    let share = || prop_oneof![Just(0.0), Just(1.0), 0.0..1.0];
    (share(), share(), share()).prop_map(|(across, up, level): (f64, f64, f64)| {
        let y = 0.001 + up;
        Xyy { x: across * (1.001 - y).max(0.0), y, luminance: 1e-9 * 1e21_f64.powf(level) }
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_wish_on_any_calibration_gives_valid_codes_and_finite_figures(
        mut board in scattered(|_| true),
        lights in prop::collection::vec(prop::option::of(any_light()), 4),
        (tone, percent) in (tone(), 0.0..=100.0),
    ) {
        board.fixtures[0].emitters.iter_mut().zip(lights).for_each(|(e, light)| e.measured = light);
        let mut rig = Rig::new(board);
        rig.run(&format!("color f {tone} {percent}%"));
        let (achieved, depth) = (achieved(&rig), Flicker::now(&rig.bench, F).map_or(0.0, |f| f.depth));
        let figures = [achieved.light.x, achieved.light.y, achieved.light.luminance, achieved.delta_uv, depth];
        prop_assert!(figures.into_iter().all(f64::is_finite), "{figures:?}");
        prop_assert_eq!(meter::duties(&rig, 0), rig.bench.duties(F));
    }

    #[test]
    fn more_brightness_never_gives_less_light_from_own_pwms(
        board in scattered(has_own_pwms),
        (tone, start, stride) in (tone(), 0.0..0.99_f64, 1.0005..1.05_f64),
    ) {
        let mut rig = Rig::new(board);
        let mut before = 0.0;
        for brightness in (0..12).map(|n| (start.powi(3) * stride.powi(n)).min(1.0)) {
            rig.run(&format!("color f {tone} {brightness}"));
            let luminance = achieved(&rig).light.luminance;
            prop_assert!(luminance >= before - 1e-12, "{before} fell to {luminance} at {brightness}");
            before = luminance;
        }
    }

    #[test]
    fn doubling_the_brightness_never_gives_less_light_on_any_chip(
        board in scattered(|_| true),
        (tone, brightness) in (tone(), 0.0..0.5),
    ) {
        let mut rig = Rig::new(board);
        let [dim, bright] = [brightness, brightness * 2.0].map(|brightness| {
            rig.run(&format!("color f {tone} {brightness}"));
            achieved(&rig).light.luminance
        });
        prop_assert!(bright >= dim, "{dim} fell to {bright}");
    }

    #[test]
    fn tuning_one_fixture_leaves_the_others_within_a_code(
        (large, small) in (select(&["pca9622@0x20", "pca9635@0x20", "tlc59116@0x60"][..]), select(&["pca9633@0x62", "pca9632@0x62"][..])),
        group_dims in any::<[bool; 3]>(),
        wishes in prop::collection::vec((0..3_usize, tone(), 0.0..1.0_f64), 8),
    ) {
        let mut board = meter::board(&[large, small]);
        let places: [&[_]; 3] = [
            &[(0, 0), (0, 5), (0, 9)],
            &[(0, 1), (0, 2), (0, 3), (1, 0)],
            &[(1, 1), (1, 2), (0, 15)],
        ];
        for n in 0..3 {
            meter::add(&mut board, &format!("f{n}"), CALIBRATIONS[n], places[n], group_dims[n]);
        }
        let mut rig = Rig::new(board).connected();
        for (tuned, tone, root) in wishes {
            let others = |rig: &Rig| -> Vec<_> {
                (0..3).filter(|&n| n != tuned).flat_map(|n| meter::duties(rig, n)).collect()
            };
            let before = others(&rig);
            rig.run(&format!("color f{tuned} {tone} {}", root.powi(3)));
            for (before, after) in before.into_iter().zip(others(&rig)) {
                prop_assert!((before - after).abs() <= 1.0 / 256.0, "{before} became {after}");
            }
        }
    }
}
