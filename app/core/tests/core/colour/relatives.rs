//! Colour and current on the parts whose codes differ from the PCA9633's.

use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::colour::{Tone, codes_of};
use ledbench_core::internal::table::{TableFormat, dimming_curve};
use ledbench_core::power::Budget;

use super::dimmer::dimmable;
use super::{F, RGB, steps};
use crate::rig::{Rig, fixture_board};

fn codes(rig: &Rig) -> Vec<u8> {
    let board = rig.bench.board();
    codes_of(board, &board.fixtures[0], |chip| rig.bench.values(chip))
}

#[test]
fn a_pca9552_gets_reversed_codes_and_its_own_selectors() {
    let mut rig = Rig::new(fixture_board("pca9552", "", RGB));
    // 0x80 is 55 steps of light, so 256 − 55. From LED3 down: off, on, generator 0, off.
    rig.run("color f #0080ff; expect U1.PSC0 0; expect U1.PWM0 201; expect U1.LS0 0b01_00_10_01");
    assert_eq!(codes(&rig), [255, 201, 0]);
    rig.run("color f #000000; expect U1.LS0 0x55");
}

#[test]
fn a_code_set_by_hand_reads_back_and_its_ends_are_steady() {
    let mut rig = Rig::new(fixture_board("pca9553", "", RGB));
    for (code, lit) in [(0, 256.0), (1, 255.0), (192, 64.0), (254, 2.0), (255, 0.0)] {
        rig.bench.perform(Action::Code { fixture: F, emitter: 0, code });
        assert_eq!((codes(&rig)[0], steps(&rig)), (code, [lit]));
    }
}

#[test]
fn a_pca955x_generator_counts_as_blinking_only_once_somebody_has_set_it() {
    let mut rig = Rig::new(fixture_board("pca9553", "", RGB));
    rig.run("set U1.PSC0 0x2B; color f #ff8000; expect U1.PSC0 0x2B; expect U1.PSC1 0");
    let notes = rig.try_run("color f 3000K").remove(0).notes;
    assert_eq!(notes[0], "U1's generator 0 was set to blink. It now dims, at 44 Hz.");
}

#[test]
fn a_pca9632_uses_its_dimmer_only_where_that_gives_finer_steps() {
    let mut rig = dimmable("pca9632", "");
    // 1 % behind a gate of 1/16 is 10 of 64 steps.
    rig.run("color f #ff0000 1%; expect U1.GRPPWM 0x10; expect U1.PWM0 40; expect U1.LEDOUT 0x3F");
    assert_eq!(rig.lit(), [10.0 / 1024.0]);
    // A gate of 4/16 has steps of 1/256, as plain PWM does.
    rig.run("color f #ff0000 20%; expect U1.PWM0 51; expect U1.LEDOUT 0x2A");
}

#[test]
fn the_current_follows_iref_and_the_heat_is_a_lower_bound() {
    let mut rig = Rig::new(fixture_board("tlc59116", "current_ma = 127", RGB)).connected();
    let budget = |rig: &Rig| {
        Budget::of(&rig.bench.board().chips[0], rig.bench.model(ChipId(0)).unwrap()).unwrap()
    };
    rig.run("color f #ff0000");
    assert!(budget(&rig).pins[0].is_over() && budget(&rig).heat.unwrap().is_lower_bound);
    // The gain goes from 127/128 to 1/2.
    rig.run("set U1.IREF 0xC0");
    assert!((budget(&rig).pins[0].peak_ma - 64.0).abs() < 1e-9);
    assert!((budget(&rig).banks[0].mean_ma - 63.75).abs() < 1e-9);

    let table = dimming_curve(&rig.bench, F, Tone::Temperature(3000.0), 2, TableFormat::C).unwrap();
    assert!(table.contains("(U1.IREF) = 0xC0"), "{table}");
}
