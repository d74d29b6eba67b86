//! Undo of pins, and edits of the board that must cost no state.

use std::time::Duration;

use ledbench_chips::{Address, ChipId, ClockScale, Reg};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::{Board, Effect, FixtureId, Scene};
use ledbench_core::capture::Recording;
use ledbench_core::internal::Show;

use crate::rig::{Rig, fixture_board};

const U1: ChipId = ChipId(0);

#[test]
fn undo_switches_a_chip_back_on_with_its_light_and_redo_off_again() {
    for line in ["pin U1.VDD low", "pin U1.RESET low"] {
        let mut rig = Rig::chips(&["pca9532@0x60"]).connected();
        rig.run(&format!("set U1.LS0 0x01; {line}"));
        assert_eq!(rig.lit(), [0.0]);
        assert_eq!((rig.bench.perform(Action::Undo).problem, rig.lit()), (None, [1.0]));
        assert_eq!((rig.bench.perform(Action::Redo).problem, rig.lit()), (None, [0.0]));
    }
}

#[test]
fn a_chip_keeps_its_state_and_its_staged_edits_at_a_new_clock_address_or_name() {
    let edits: [fn(&mut Board); 3] = [
        |board| board.chips[0].socket.clock_scale = ClockScale::new(0.5).unwrap(),
        |board| board.chips[0].socket.address = Address::new(0x20).unwrap(),
        |board| (board.chips[0].name, board.fixtures[0].name) = ("Left".into(), "g".into()),
    ];
    for edit in edits {
        let mut rig = Rig::new(fixture_board("pca9633", "", &["red", "green", "blue"]));
        rig.run("color f 2700K 10%");
        let lit = rig.lit::<3>();
        rig.bench.perform(Action::SetMode(WriteMode::Staged));
        rig.bench.perform(rig.edit(0, "PWM3", 7));

        let mut board = rig.bench.board().clone();
        edit(&mut board);
        rig.bench.perform(Action::EditBoard(Box::new(board))).into_result().unwrap();
        assert_eq!(rig.lit(), lit);
        assert_eq!(rig.bench.staged(), &[((U1, Reg::new(5)), 7)].into());
        assert_eq!(rig.bench.wish(FixtureId(0)).to_string(), "2700K 10%");
    }
}

#[test]
fn on_a_real_bus_another_address_is_another_device() {
    let two = Board::from_chip_specs(["pca9633@0x62", "pca9633@0x20"]).unwrap();
    let mut rig = Rig::with_spy(two, |spy| spy.seems_real = true);
    rig.run("set U1.PWM0 1; set U2.PWM0 2");
    let mut one = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    rig.bench.perform(Action::EditBoard(Box::new(one.clone())));
    one.chips[0].socket.address = Address::new(0x20).unwrap();
    rig.bench.perform(Action::EditBoard(Box::new(one)));
    assert_eq!(rig.bench.values(U1).get(Reg::new(2)), Some(2));
    assert!(rig.bench.lost().is_empty());
}

#[test]
fn each_move_of_the_supply_is_a_step() {
    let mut rig = Rig::chips(&["pca9532@0x60"]).connected();
    rig.run("pin U1.VDD low; pin U1.VDD high");
    rig.bench.perform(Action::Undo);
    assert!(!rig.emulator.chip(U1).unwrap().is_running());
}

#[test]
fn values_that_real_chips_lack_outlast_an_effect_and_an_undone_scene() {
    let board = fixture_board("pca9633", "", &["red", "green", "blue"]);
    let mut tuned = Rig::new(board.clone());
    tuned.run("color f 2700K 10%");
    let shows = [
        Show::of_effect(Effect::Wheel),
        Show::of_scene(&tuned.bench, &Scene::new("s", "color f #ffffff")).unwrap(),
    ];
    for mut show in shows {
        let mut rig = Rig::with_spy(board.clone(), |spy| spy.seems_real = true);
        rig.bench.perform(Action::Resume(Box::new(tuned.bench.state())));
        let lost = rig.bench.lost();
        show.advance(&mut rig.bench, Duration::from_secs(1)).unwrap();
        assert_ne!(rig.lit(), [0.0; 3]);
        rig.bench.perform(Action::Undo);
        assert_eq!((rig.lit(), rig.bench.lost()), ([0.0; 3], lost));
        assert_eq!(rig.bench.work(), tuned.bench.state());
    }
}

#[test]
fn leaving_a_moment_does_not_mend_a_write_that_the_recording_lost() {
    let lines = "$ i2cset -y 1 0x62 2 0x40\n$ i2cget -y 1 0x62 2\n0x00";
    for leave in [Action::LeaveMoment, Action::Undo] {
        let mut rig = Rig::chips(&["pca9633@0x62"]);
        rig.bench.perform(Action::Replay(Recording::parse(lines, "test").unwrap().into()));
        rig.bench.perform(Action::Seek(0));
        rig.bench.perform(leave);
        assert_eq!(rig.bench.values(U1).get(Reg::new(2)), Some(0x00));
        assert!(rig.take_sent().is_empty() && rig.bench.lost().len() == 1);
    }
}
