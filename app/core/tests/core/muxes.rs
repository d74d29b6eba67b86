//! The bench, the mirror and the doctor on a bus with multiplexers.

use ledbench_backends::{Backend, Fault, Transfer};
use ledbench_chips::{Address, ChipId, MuxId, Reg};
use ledbench_core::action::Action;
use ledbench_core::bench::{Presence, Problem};
use ledbench_core::board::Board;
use ledbench_core::doctor::Code;
use ledbench_core::examine::{Examination, Verdict};
use ledbench_core::registers::Frame;
use proptest::prelude::*;

use crate::rig::{Rig, seeded};

/// PWM0 of a PCA9532.
const PWM0: Reg = Reg::new(0x03);

/// Four chips at 0x60, on channels 0 to 3 of U1.
fn slots() -> Rig {
    let slots = (0..4).map(|n| format!("pca9532@0x60,behind=U1.{n}"));
    let specs: Vec<_> = ["pca9548a@0x74".into()].into_iter().chain(slots).collect();
    Rig::new(Board::from_chip_specs(specs).unwrap())
}

/// Two multiplexers side by side and one behind the first, with a chip at 0x60 on five channels.
const TREE: [&str; 9] = [
    "pca9548a@0x74",
    "pca9547@0x75",
    "pca9544a@0x76,behind=U1.1",
    "pca9532@0x60,behind=U1.0",
    "pca9532@0x60,behind=U2.0",
    "pca9532@0x60,behind=U2.5",
    "pca9532@0x60,behind=U3.0",
    "pca9532@0x60,behind=U3.3",
    "pca9532@0x61",
];

fn duties(rig: &Rig) -> Vec<u8> {
    let chips = rig.bench.board().each_chip();
    chips.map(|(id, _)| rig.emulator.chip(id).unwrap().stored(PWM0)).collect()
}

fn write_duties(rig: &mut Rig, duties: &[(usize, u8)]) -> Option<Problem> {
    let frame: Frame = duties.iter().map(|&(chip, duty)| ((ChipId(chip), PWM0), duty)).collect();
    rig.bench.perform(Action::Write(frame)).problem
}

fn codes(rig: &Rig) -> Vec<Code> {
    rig.bench.case().findings().iter().filter(|own| own.is_fault()).map(|own| own.code).collect()
}

fn select_unseen(rig: &Rig, selection: u8) {
    let write = Transfer::write(Address::new(0x74).unwrap(), [selection]);
    rig.emulator.clone().run(&[write]).unwrap();
}

#[test]
fn a_frame_selects_each_channel_once_and_the_selected_one_not_at_all() {
    let mut rig = slots().connected();
    rig.run("set U4.PWM0 1");
    assert_eq!(rig.take_sent(), ["w1@0x74 0x04", "w2@0x60 0x03 0x01"]);
    write_duties(&mut rig, &[(0, 0x10), (1, 0x80), (2, 0x12), (3, 0x13)]);
    let sent = [
        "w2@0x60 0x03 0x12",
        "w1@0x74 0x01",
        "w2@0x60 0x03 0x10",
        // The second chip holds 0x80 already.
        "w1@0x74 0x08",
        "w2@0x60 0x03 0x13",
    ];
    assert_eq!(rig.take_sent(), sent);
    assert_eq!(duties(&rig), [0x10, 0x80, 0x12, 0x13]);
}

#[test]
fn reading_puts_the_selection_back_so_a_raw_write_goes_where_the_user_sent_it() {
    let mut rig = slots();
    select_unseen(&rig, 0x06);
    rig = rig.connected();
    assert_eq!(rig.emulator.selection(MuxId(0)), Some(0x06));
    assert!((0..4).all(|n| rig.bench.values(ChipId(n)).get(PWM0) == Some(0x80)));

    rig.run("i2cset -y 1 0x74 0x02");
    rig.bench.apply(Action::Read(ChipId(3)));
    rig.run("i2cset -y 1 0x60 0x03 0x11");
    assert_eq!(duties(&rig), [0x80, 0x11, 0x80, 0x80]);
    assert_eq!(rig.bench.values(ChipId(1)).get(PWM0), Some(0x11));
    assert_eq!(rig.bench.values(ChipId(3)).get(PWM0), Some(0x80));
}

#[test]
fn nothing_is_sent_on_after_a_selection_that_failed() {
    let board = slots().bench.board().clone();
    let mut rig = Rig::with_spy(board, |spy| spy.seems_real = true).connected();
    // The multiplexer is strapped elsewhere, and another chip is joined.
    rig.emulator.fit(Board::from_chip_specs(["pca9532@0x60"]).unwrap().layout());
    let problem = write_duties(&mut rig, &[(2, 0x12)]).unwrap().to_string();
    assert!(problem.starts_with("U1 did not answer at 0x74."), "{problem}");
    assert_eq!(rig.take_sent(), ["w1@0x74 0x04"]);
    assert_eq!(rig.bench.unsent(), &Frame::from([((ChipId(2), PWM0), 0x12)]));
    assert_eq!(rig.bench.mux_presence(MuxId(0)), Presence::Absent);
}

#[test]
fn a_multiplexer_that_was_reset_is_selected_again() {
    let board = slots().bench.board().clone();
    let mut rig = Rig::with_spy(board, |spy| spy.seems_real = true).connected();
    write_duties(&mut rig, &[(2, 0x12)]);
    select_unseen(&rig, 0x00);
    assert_eq!(write_duties(&mut rig, &[(2, 0x22)]), None);
    assert_eq!(duties(&rig), [0x80, 0x80, 0x22, 0x80]);
}

#[test]
fn one_absent_slot_leaves_its_twins_present() {
    let mut rig = slots();
    rig.emulator.inject(ChipId(1), Some(Fault::Absent));
    rig = rig.connected();
    let is_present = |n| rig.bench.seen(ChipId(n)).unwrap().presence == Presence::Present;
    assert_eq!([0, 1, 2, 3].map(is_present), [true, false, true, true]);
    assert_eq!(codes(&rig), [Code::Absent]);
}

#[test]
fn a_write_through_an_unknown_selection_teaches_nothing() {
    let mut rig = slots();
    select_unseen(&rig, 0x01);
    rig.run("i2cset -y 1 0x60 0x03 0x11; i2cget -y 1 0x60 0x03");
    assert!((0..4).all(|n| rig.bench.values(ChipId(n)).get(PWM0).is_none()));
}

#[test]
fn the_wrong_channel_is_mux_closed_and_the_fix_sends_the_writes_again() {
    let mut rig = Rig::chips(&["pca9548a@0x77", "pca9633@0x62,behind=U1.0"]).connected();
    let reports =
        rig.try_run("i2cset -y 1 0x77 0x02; i2cset -y 1 0x62 0 1; i2cset -y 1 0x62 8 2; i2cset -y 1 0x62 2 0x60");
    let nack = reports[1].problem.as_ref().unwrap().to_string();
    assert_eq!(nack, "Nothing answered at 0x62. U2 is behind U1.0, which is not selected.");
    assert_eq!((codes(&rig), rig.lit()), (vec![Code::MuxClosed], [0.0]));

    let finding = rig.bench.case().findings().remove(0);
    assert!(finding.message.contains("write 0x01 to U1 at 0x77"), "{}", finding.message);
    rig.run(&finding.fix.join(";"));
    assert_eq!(rig.lit(), [0.375]);
}

#[test]
fn a_selection_acts_only_at_stop() {
    let mut rig = slots().connected();
    rig.run("i2cset -y 1 0x74 0x01; i2ctransfer -y 1 w1@0x74 0x04 w2@0x60 0x03 0x11");
    assert_eq!(duties(&rig), [0x11, 0x80, 0x80, 0x80]);
    let findings = rig.bench.case().findings();
    let early = findings.iter().find(|finding| finding.code == Code::MuxClosed).unwrap();
    assert!(early.chip == ChipId(2) && early.message.contains("no STOP"), "{early:?}");
}

#[test]
fn a_scan_before_the_selection_is_no_fault() {
    let mut rig = slots().connected();
    rig.try_run("i2ctransfer -y 1 w0@0x60; i2cset -y 1 0x74 0x02; i2cset -y 1 0x60 0x06 0x01");
    assert_eq!(codes(&rig), []);
}

#[test]
fn a_register_past_the_increment_lap_gets_a_message_of_its_own() {
    let mut rig = Rig::chips(&["tlc59116@0x60"]).connected();
    let frame = [(0x1B, 0xD6), (0x1C, 0xC0)].map(|(reg, byte)| ((ChipId(0), Reg::new(reg)), byte));
    rig.bench.perform(Action::Write(frame.into()));
    assert_eq!(rig.take_sent(), ["w2@0x60 0x1b 0xd6 w2@0x60 0x1c 0xc0"]);
}

#[test]
fn the_self_test_and_identify_visit_each_slot_and_put_the_selection_back() {
    let mut rig = slots().connected();
    rig.run("i2cset -y 1 0x74 0x02");
    rig.emulator.inject(ChipId(3), Some(Fault::Absent));
    for examination in [Examination::Identify, Examination::SelfTest] {
        assert_eq!(rig.bench.perform(Action::Examine(examination)).problem, None);
        assert_eq!(rig.emulator.selection(MuxId(0)), Some(0x02));
    }
    let checks = &rig.bench.self_test().unwrap().checks;
    let failed = checks.iter().filter(|check| check.verdict == Verdict::Failed);
    assert_eq!(failed.map(|check| &*check.chip).collect::<Vec<_>>(), ["U5"]);
}

#[derive(Debug, Clone)]
enum Move {
    Frame(Vec<(usize, u8)>),
    Select(usize, u8),
    Raw(u8),
    Read(usize),
}

fn moves() -> impl Strategy<Value = Vec<Move>> {
    let one = prop_oneof![
        proptest::collection::vec((0..6_usize, any::<u8>()), 1..6).prop_map(Move::Frame),
        (0..3_usize, any::<u8>()).prop_map(|(mux, byte)| Move::Select(mux, byte)),
        any::<u8>().prop_map(Move::Raw),
        (0..6_usize).prop_map(Move::Read),
    ];
    proptest::collection::vec(one, 1..16)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn edits_reach_their_chip_alone_and_the_mirror_is_never_wrong(moves in moves(), reads_first: bool) {
        let mut rig = Rig::chips(&TREE);
        if reads_first {
            rig = rig.connected();
        }
        let selections = |rig: &Rig| [0, 1, 2].map(|n| rig.emulator.selection(MuxId(n)));
        for one in moves {
            let (mut wanted, selected) = (duties(&rig), selections(&rig));
            rig.take_sent();
            match one {
                Move::Frame(frame) => {
                    prop_assert_eq!(write_duties(&mut rig, &frame), None);
                    frame.into_iter().for_each(|(chip, duty)| wanted[chip] = duty);
                    prop_assert_eq!(duties(&rig), wanted);
                    let mut opened = rig.take_sent();
                    opened.retain(|sent| sent.starts_with("w1@0x7") && !sent.ends_with("0x00"));
                    let count = opened.len();
                    opened.sort();
                    opened.dedup();
                    prop_assert_eq!(opened.len(), count);
                }
                Move::Select(mux, byte) => drop(rig.try_run(&format!("i2cset -y 1 {} {byte}", 0x74 + mux))),
                Move::Raw(duty) => drop(rig.try_run(&format!("i2cset -y 1 0x60 3 {duty}"))),
                Move::Read(chip) => {
                    prop_assert_eq!(rig.bench.perform(Action::Read(ChipId(chip))).problem, None);
                    prop_assert_eq!(rig.bench.values(ChipId(chip)).get(PWM0), Some(wanted[chip]));
                    prop_assert_eq!(selections(&rig), selected);
                }
            }
            for (chip, duty) in duties(&rig).into_iter().enumerate() {
                let known = rig.bench.seen(ChipId(chip)).unwrap().values.get(PWM0);
                prop_assert!(known.is_none_or(|known| known == duty), "chip {chip}");
            }
            for (mux, real) in selections(&rig).into_iter().enumerate() {
                prop_assert!(rig.bench.selection(MuxId(mux)).is_none_or(|known| Some(known) == real));
            }
        }
    }
}
