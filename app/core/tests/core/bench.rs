use std::sync::mpsc;

use ledbench_backends::{Backend, Transfer};
use ledbench_chips::{Address, ChipId, Level, Pin, Reg, Time};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::bench::{Presence, Problem};
use ledbench_core::board::Board;
use proptest::prelude::*;

use crate::rig::{Rig, seeded};

const U1: ChipId = ChipId(0);
const PWM0: Reg = Reg::new(2);

fn apply_together(rig: &mut Rig, edits: &[(usize, &str, u8)]) -> Vec<String> {
    rig.bench.perform(Action::SetMode(WriteMode::Staged));
    for &(chip, register, value) in edits {
        rig.bench.perform(rig.edit(chip, register, value));
    }
    assert_eq!(rig.take_sent(), [""; 0], "staging sends nothing");
    rig.bench.perform(Action::Apply);
    rig.take_sent()
}

#[test]
fn registers_are_unknown_until_they_are_read_or_written() {
    let mut rig = Rig::chips(&["pca9633@0x62", "pca9532@0x60"]);
    rig.run("set U1.PWM0 7");
    assert_eq!([PWM0, Reg::new(3)].map(|reg| rig.bench.values(U1).get(reg)), [Some(7), None]);
    rig.bench.read_unknown();
    rig.bench.settle();
    // The PCA9532's read must not start at INPUT0.
    assert_eq!(rig.take_sent()[1..], ["w1@0x62 0x80 r13@0x62", "w1@0x60 0x12 r10@0x60"]);
    assert_eq!(rig.bench.values(U1).get(Reg::new(0)), Some(0x91));
    assert_eq!(rig.bench.values(ChipId(1)).get(Reg::new(1)), Some(0xFF));
}

#[test]
fn an_edit_that_changes_nothing_sends_nothing_but_set_always_does() {
    let mut rig = Rig::chips(&["pca9633@0x62"]).connected();
    rig.bench.perform(rig.edit(0, "GRPPWM", 0xFF));
    rig.run("set U1.GRPPWM 0xFF; set U1.MODE1.SLEEP asleep");
    assert_eq!(rig.take_sent(), ["w2@0x62 0x06 0xff", "w2@0x62 0x00 0x11"]);
}

#[test]
fn setting_a_field_of_an_unknown_register_reads_first() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.run("set U1.MODE2.INVRT 1");
    assert_eq!(rig.take_sent(), ["w1@0x62 0x80 r13@0x62", "w2@0x62 0x01 0x15"]);
}

#[test]
fn a_frame_is_runs_of_registers_under_one_stop() {
    let mut rig = Rig::chips(&["pca9634@0x15", "pca9533@0x62"]).connected();
    let edits = [(0, "PWM0", 1), (0, "PWM2", 3), (0, "PWM7", 8), (1, "PSC0", 9), (1, "PWM0", 10)];
    assert_eq!(
        apply_together(&mut rig, &edits),
        ["w4@0x15 0x82 0x01 0x00 0x03 w2@0x15 0x09 0x08 w3@0x62 0x11 0x09 0x0a"]
    );
}

#[test]
fn sleep_moves_after_the_rest_has_latched() {
    let mut rig = Rig::chips(&["pca9633@0x62"]).connected();
    rig.run("set U1.MODE1 1; set U1.LEDOUT 1; wait 1ms");
    rig.take_sent();
    let sent = apply_together(&mut rig, &[(0, "MODE1", 0x11), (0, "LEDOUT", 0)]);
    assert_eq!(sent, ["w2@0x62 0x08 0x00", "w2@0x62 0x00 0x11"]);
    assert_eq!(rig.lit(), [0.0]);
}

#[test]
fn frames_keep_within_the_adapters_limits() {
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| {
        (spy.capabilities.longest_message, spy.capabilities.most_messages) = (3, 1);
    })
    .connected();
    let sent = apply_together(&mut rig, &[(0, "PWM0", 1), (0, "PWM1", 2), (0, "PWM2", 3)]);
    assert_eq!(sent, ["w3@0x62 0x82 0x01 0x02", "w2@0x62 0x04 0x03"]);
}

#[test]
fn a_vanished_chip_costs_the_others_nothing_and_its_values_are_kept() {
    let mut rig = Rig::chips(&["pca9633@0x60", "pca9633@0x61"]).connected();
    rig.emulator.drive(U1, Pin::Power, Level::Low);
    apply_together(&mut rig, &[(0, "PWM0", 1), (1, "PWM0", 2)]);
    assert_eq!(rig.emulator.chip(ChipId(1)).unwrap().stored(PWM0), 2);
    assert_eq!(rig.bench.seen(U1).unwrap().presence, Presence::Absent);
    assert_eq!(rig.bench.values(U1).get(PWM0), Some(1));

    rig.emulator.drive(U1, Pin::Power, Level::High);
    rig.bench.perform(Action::Resend);
    assert_eq!(rig.take_sent(), ["w2@0x60 0x02 0x01"]);
    assert!(rig.bench.lost().is_empty());
}

#[test]
fn a_read_shows_what_changed_behind_the_benchs_back() {
    let mut rig = Rig::chips(&["pca9633@0x62"]).connected();
    rig.run("set U1.PWM0 7");
    rig.emulator.run(&[Transfer::write(Address::new(0x03).unwrap(), [0xA5, 0x5A])]).unwrap();
    assert_eq!(rig.bench.values(U1).get(PWM0), Some(7), "it learns only through the backend");

    rig.bench.perform(Action::Read(U1));
    assert_eq!(rig.bench.values(U1).get(PWM0), Some(0));
    assert_eq!(rig.bench.lost(), [((U1, PWM0), 7)].into());
}

#[test]
fn verifying_reads_each_edit_back() {
    let mut rig = Rig::chips(&["pca9533@0x62"]).connected();
    rig.bench.perform(Action::SetVerify(true));
    rig.bench.perform(rig.edit(0, "LS0", 1));
    assert_eq!(rig.take_sent(), ["w2@0x62 0x05 0x01", "w1@0x62 0x11 r6@0x62"]);
}

#[test]
fn a_failed_expect_says_what_it_found() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.run("expect U1.MODE1 0x11; expect U1.MODE1 0x91; expect U1.MODE2.OUTDRV totem-pole");
    let problem = rig.try_run("expect U1.MODE1.SLEEP 0").remove(0).problem;
    assert_eq!(
        problem,
        Some(Problem::Failed("U1.MODE1.SLEEP reads 1 (0x01), not 0 (0x00).".into()))
    );
}

#[test]
fn a_slow_bus_gets_the_newest_edit_and_every_raw_transfer() {
    let (turns, turnstile) = mpsc::channel();
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| spy.turnstile = Some(turnstile));
    rig.bench.go_live(|| {});
    for value in 1..=100 {
        rig.bench.apply(rig.edit(0, "PWM0", value));
    }
    assert_eq!(rig.bench.values(U1).get(PWM0), Some(100), "the newest shows at once");
    for _ in 0..2 {
        rig.bench.apply(Action::Transfer(Transfer::write(Address::new(0x70).unwrap(), [])));
    }
    drop(turns);
    rig.bench.settle();
    assert_eq!(rig.take_sent(), ["w2@0x62 0x02 0x01", "w2@0x62 0x02 0x64", "w0@0x70", "w0@0x70"]);
}

#[test]
fn a_gesture_is_one_undo_step() {
    let mut rig = Rig::chips(&["pca9633@0x62"]).connected();
    rig.bench.perform(rig.edit(0, "PWM0", 1));
    rig.bench.begin_gesture();
    for value in 2..9 {
        rig.bench.perform(rig.edit(0, "PWM0", value));
    }
    rig.bench.end_gesture();
    rig.take_sent();
    for action in [Action::Undo, Action::Undo, Action::Undo, Action::Redo] {
        rig.bench.perform(action);
    }
    assert_eq!(rig.take_sent(), ["w2@0x62 0x02 0x01", "w2@0x62 0x02 0x00", "w2@0x62 0x02 0x01"]);
}

#[test]
fn undo_brings_a_removed_chip_back_with_its_light() {
    let mut rig = Rig::chips(&["pca9533@0x62", "pca9633@0x20"]).connected();
    rig.run("set U1.LS0 1; set U2.PWM0 9");
    let mut board = rig.bench.board().clone();
    board.remove_chip(U1);
    rig.bench.perform(Action::EditBoard(Box::new(board)));
    assert_eq!(rig.bench.values(U1).get(PWM0), Some(9), "the other chip keeps its state");
    rig.bench.perform(Action::Undo);
    assert_eq!(rig.lit(), [1.0, 0.0]);
}

fn any_line() -> impl Strategy<Value = String> {
    let to = prop::sample::select(vec![0x62, 0x62, 0x15, 0x60, 0x70, 0x71, 0x11]);
    let control = prop_oneof![0..0x1C_u8, 0x80..0x9C_u8, any::<u8>()];
    let write = (to.clone(), control, prop::collection::vec(any::<u8>(), 0..6));
    prop_oneof![
        8 => write.prop_map(|(to, control, data)| {
            Transfer::write(Address::new(to).unwrap(), [vec![control], data].concat()).to_string()
        }),
        2 => (to, 1..9).prop_map(|(from, count)| format!("r{count}@{from}")),
        1 => prop::sample::select(vec![
            "w2@3 0xA5 0x5A", "w3@3 0xA5 0x5A 0", "wait 1ms", "pin U1.OE high", "pin U1.OE low",
            "pin U3.RESET low", "pin U3.RESET high", "pin U2.VDD low", "pin U2.VDD high",
        ]).prop_map(str::to_owned),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_mirror_follows_the_emulator(lines in prop::collection::vec(any_line(), 0..40)) {
        let mut rig = Rig::chips(&["pca9633@0x62", "pca9622@0x15", "pca9532@0x60"]).connected();
        rig.try_run(&lines.join(";"));
        for (id, chip) in rig.bench.board().each_chip() {
            let (real, model) = (rig.emulator.chip(id).unwrap(), rig.bench.model(id).unwrap());
            for register in chip.part().registers().iter().filter(|register| register.writable != 0) {
                let seen = rig.bench.values(id).get(register.address).map(|v| v & register.writable);
                prop_assert_eq!(seen, Some(real.stored(register.address)));
            }
            for channel in chip.part().channels() {
                let spans = |chip: &ledbench_chips::Chip| chip.timeline().spans(channel, Time::ZERO..Time::MAX);
                prop_assert_eq!(spans(model), spans(&real));
            }
        }
        prop_assert!(rig.bench.lost().is_empty());
    }
}
