use ledbench_core::action::Action;

use super::meter::{self, CALIBRATIONS, WHITES};
use super::{RGB, WIRINGS, rgb_parts, steps};
use crate::rig::{Rig, fixture_board};

pub fn dimmable(part: &str, keys: &str) -> Rig {
    let mut board = fixture_board(part, keys, RGB);
    board.fixtures[0].group_dim = true;
    Rig::new(board)
}

fn pair() -> Rig {
    let mut board = meter::board(&["pca9634@0x20"]);
    meter::add(&mut board, "f", CALIBRATIONS[0], &[(0, 0), (0, 1), (0, 2)], true);
    meter::add(&mut board, "g", CALIBRATIONS[0], &[(0, 3), (0, 4), (0, 5)], true);
    Rig::new(board)
}

fn error_at_3000_k(rig: &Rig, fixture: usize) -> f64 {
    meter::delta_uv(meter::xyz(&CALIBRATIONS[0], &meter::duties(rig, fixture)), WHITES[1].1)
}

#[test]
fn every_part_and_wiring_gives_the_wished_light() {
    let mixed = "channels = [{ channel = 1, wiring = 'to-ground', pull_up = true }]";
    for part in rgb_parts() {
        for wiring in WIRINGS.into_iter().chain([mixed]) {
            let mut rig = dimmable(part, wiring);
            rig.run("color f #ffffff 10%");
            let [red, green, blue] = steps(&rig);
            let is_near = [red, green, blue].iter().all(|steps| (steps - 25.5).abs() < 1.0);
            assert!(is_near, "{part}, {wiring}: {red} {green} {blue}");
            rig.run("color f #000000");
            assert_eq!(steps(&rig), [0.0; 3], "{part}, {wiring}");
        }
    }
}

#[test]
fn an_inverted_fixture_is_told_why_it_has_plain_pwm() {
    let mut rig = dimmable("pca9622", WIRINGS[2]);
    assert!(rig.try_run("color f 3000K 1%")[0].notes[0].contains("wired this way"));
}

#[test]
fn a_blinking_group_is_left_alone() {
    let mut rig = dimmable("pca9633", "");
    rig.run("set U1.MODE2.DMBLNK 1; set U1.GRPPWM 128; set U1.PWM3 99; set U1.LEDOUT 0xC0");
    assert!(rig.try_run("color f #ffffff 20%")[0].notes[0].contains("blinks LED3"));
    rig.run("expect U1.MODE2.DMBLNK 1; expect U1.GRPPWM 128; expect U1.LEDOUT 0xEA");

    rig.run("set U1.LEDOUT 0x2A");
    assert!(rig.try_run("color f #ffffff 1%")[0].notes[0].contains("now dims"));
    rig.run("expect U1.MODE2.DMBLNK 0; expect U1.GRPPWM 3; expect U1.LEDOUT 0x3F");
}

#[test]
fn a_lone_channel_behind_the_gate_keeps_its_light() {
    let mut rig = dimmable("pca9633", "");
    rig.run("set U1.GRPPWM 128; set U1.PWM3 40; set U1.LEDOUT 0xC0");
    for percent in [10, 1, 100, 0] {
        rig.run(&format!("color f 3000K {percent}%"));
        assert!((steps::<4>(&rig)[3] - 20.0).abs() < 0.5, "{percent} %");
    }
}

#[test]
fn dim_fixtures_share_the_gate_and_a_bright_one_stays_outside() {
    let mut rig = pair();
    rig.run("color f 3000K 2%; color g 3000K 4%; expect U1.LEDOUT0 0xFF; expect U1.LEDOUT1 0x0F");
    assert!(error_at_3000_k(&rig, 0) < 0.002 && error_at_3000_k(&rig, 1) < 0.001);
    rig.run("color g 3000K 80%; expect U1.LEDOUT0 0xBF; expect U1.LEDOUT1 0x0A");
    assert!(error_at_3000_k(&rig, 0) < 0.002 && error_at_3000_k(&rig, 1) < 0.001);
}

#[test]
fn a_neighbour_does_not_drift_through_many_fades() {
    let mut rig = pair();
    rig.run("color f 3000K 1%");
    let before = meter::duties(&rig, 0);
    for percent in (0..10).flat_map(|_| (1..12).chain((1..12).rev())) {
        rig.run(&format!("color g 5000K {percent}%"));
    }
    for (before, after) in before.iter().zip(meter::duties(&rig, 0)) {
        assert!((after / before - 1.0).abs() < 0.05, "{before} became {after}");
    }
}

#[test]
fn opting_out_returns_to_plain_pwm() {
    let mut rig = dimmable("pca9633", "");
    rig.run("color f #ffffff 20%; expect U1.LEDOUT 0x3F");
    let mut board = rig.bench.board().clone();
    board.fixtures[0].group_dim = false;
    rig.bench.perform(Action::EditBoard(Box::new(board)));
    rig.run("color f #ffffff 20%; expect U1.LEDOUT 0x2A");
    assert_eq!(steps(&rig), [51.0; 3]);
}
