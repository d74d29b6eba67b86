//! Registers and colours in board files, and taking them up again.

use std::time::Duration;

use ledbench_chips::{ChipId, Reg};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::bench::Report;
use ledbench_core::board::{Board, BoardFile, FixtureId, Scene};
use ledbench_core::internal::Show;
use proptest::prelude::*;

use crate::rig::{Rig, fixture_board, seeded};

const SAMPLE: &str = include_str!("samples/format-2.toml");
const STATUS: FixtureId = FixtureId(0);

fn open(text: &str) -> BoardFile {
    BoardFile::parse(text, "b.toml").unwrap()
}

fn resume(rig: &mut Rig, file: &BoardFile) -> Report {
    rig.bench.perform(Action::Resume(Box::new(file.state().clone()))).into_result().unwrap()
}

fn emulating(file: &BoardFile) -> Rig {
    let mut rig = Rig::new(file.board().clone());
    resume(&mut rig, file);
    rig
}

fn saved(rig: &Rig, file: &BoardFile) -> String {
    file.text_with_state(rig.bench.board(), &rig.bench.state())
}

#[test]
fn the_sample_of_format_2_opens_whole_and_the_emulator_starts_in_it() {
    let file = open(SAMPLE);
    let rig = emulating(&file);
    assert_eq!(rig.lit(), [26.0 / 256.0, 11.0 / 256.0, 2.0 / 256.0, 1.0]);
    assert_eq!(rig.bench.wish(STATUS).to_string(), "2700K 10%");
    assert!(!rig.bench.can_undo() && rig.bench.last_write().is_none());
    assert_eq!(file.text_for(file.board()), SAMPLE);
}

#[test]
fn a_real_board_is_only_read_until_the_differences_are_sent() {
    let file = open(SAMPLE);
    let mut rig = Rig::with_spy(file.board().clone(), |spy| spy.seems_real = true);
    // U2 is saved at power-up, and U3 has no saved state.
    rig.emulator.load(ChipId(1), Reg::new(5), 0x01);
    rig.emulator.load(ChipId(2), Reg::new(6), 0x01);
    resume(&mut rig, &file);
    assert!(rig.take_sent().iter().all(|transfer| transfer.contains(" r")));
    let differences = rig.bench.lost().into_keys().map(|(chip, reg)| (chip.0, reg.get()));
    assert_eq!(differences.collect::<Vec<_>>(), [(0, 0), (0, 2), (0, 3), (0, 4), (0, 8), (1, 5)]);

    // Neither an edit of one field nor saving meanwhile loses the rest of the saved state.
    rig.run("set U1.LEDOUT.LDR3 off");
    assert!(saved(&rig, &file).contains("PWM2 = 0x02, LEDOUT = 0x2A }\n"));
    assert!(saved(&rig, &file).contains("2700K 10%"));

    rig.bench.perform(Action::Resend).into_result().unwrap();
    assert_eq!(rig.lit(), [26.0 / 256.0, 11.0 / 256.0, 2.0 / 256.0, 0.0]);
    assert_eq!(rig.bench.wish(STATUS).to_string(), "2700K 10%");
    assert_eq!(rig.emulator.chip(ChipId(2)).unwrap().stored(Reg::new(6)), 0x01);
}

#[test]
fn a_board_at_power_up_stays_format_1_and_staged_edits_are_saved() {
    let file = BoardFile::unsaved(Board::from_chip_specs(["pca9533@0x62"]).unwrap());
    let mut rig = Rig::new(file.board().clone()).connected();
    assert!(
        saved(&rig, &file).starts_with("format = 1\n") && !saved(&rig, &file).contains("registers")
    );
    rig.bench.perform(Action::SetMode(WriteMode::Staged));
    rig.bench.perform(rig.edit(0, "LS0", 0x54));
    assert!(saved(&rig, &file).starts_with("format = 2\n"));
    assert!(saved(&rig, &file).ends_with("registers = { LS0 = 0x54 }\n"));
}

#[test]
fn saving_only_the_board_keeps_the_state_with_its_chip() {
    let file = open(SAMPLE);
    let mut board = file.board().clone();
    board.chips[0].name = "Left".into();
    board.remove_chip(ChipId(1));
    let text = file.text_for(&board);
    assert_eq!(emulating(&open(&text)).lit::<4>()[3], 1.0);
    assert_eq!(text.matches("registers").count(), 1);
}

#[test]
fn a_colour_with_no_registers_is_worked_out_and_one_that_disagrees_is_told() {
    let red = SAMPLE.replace("2700K 10%", "#FF0000 50 %");
    let without_registers: Vec<_> = red.lines().filter(|line| !line.contains("MODE1")).collect();
    assert_eq!(emulating(&open(&without_registers.join("\n"))).lit(), [0.5, 0.0, 0.0]);

    let notes = |text| resume(&mut Rig::new(open(text).board().clone()), &open(text)).notes;
    assert!(notes(&red)[0].contains("The saved registers do not give status its color"));
    assert_eq!(notes(SAMPLE), [""; 0]);
}

#[test]
fn a_wrong_register_or_colour_is_refused_with_its_line() {
    for (old, new, line, cause) in [
        ("PWM0 =", "PWM9 =", 9, "a PCA9633 has no register `PWM9`"),
        ("0x1A", "0x11A", 9, "`PWM0` must be a byte"),
        ("PWM0 =", "ledout0 =", 9, "LEDOUT is listed twice"),
        ("{}", "{ INPUT = 1 }", 15, "INPUT is read-only"),
        ("{}", "[1]", 15, "must be a table"),
        ("10%", "110%", 24, "not a brightness"),
    ] {
        let error = BoardFile::parse(&SAMPLE.replace(old, new), "b.toml").unwrap_err();
        assert!(error.line == Some(line) && error.message.contains(cause), "{error}");
    }
}

#[test]
fn edits_are_counted_and_undo_takes_the_count_back() {
    let mut rig = Rig::new(fixture_board("pca9633", "", &["red"])).connected();
    let opened = rig.bench.last_edit();
    rig.run("w1@0x62 0x02 r1; pin U1.OE high");
    rig.bench.perform(Action::AllOff);
    assert_eq!(rig.bench.last_edit(), opened);
    for line in ["color f #ff0000", "set U1.PWM1 3", "w2@0x62 0x03 0x04"] {
        rig.run(line);
        assert_ne!(rig.bench.last_edit(), opened, "{line}");
        rig.bench.perform(Action::Undo);
        assert_eq!(rig.bench.last_edit(), opened, "{line}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_state_comes_back_and_saving_it_again_changes_nothing(
        part in prop::sample::select(vec!["pca9633", "pca9622", "pca9532", "pca9533"]),
        writes in prop::collection::vec(any::<(usize, u8)>(), 0..12),
        (rgb, percent) in (any::<[u8; 3]>(), 0..=100),
    ) {
        let file = BoardFile::unsaved(fixture_board(part, "", &["red", "green", "blue"]));
        let (mut rig, registers) = (Rig::new(file.board().clone()), file.board().chips[0].part().registers());
        for (index, value) in writes {
            rig.bench.perform(rig.edit(0, &registers[index % registers.len()].name, value));
        }
        let colour = format!("#{:02x}{:02x}{:02x} {percent}%", rgb[0], rgb[1], rgb[2]);
        rig.run(&format!("color f {colour}"));

        let text = saved(&rig, &file);
        let again = emulating(&open(&text));
        let held = |rig: &Rig| {
            let chip = rig.emulator.chip(ChipId(0)).unwrap();
            registers.iter().map(|register| chip.stored(register.address)).collect::<Vec<_>>()
        };
        prop_assert_eq!(held(&again), held(&rig));
        prop_assert_eq!(again.bench.wish(STATUS).to_string(), colour);
        prop_assert_eq!(saved(&again, &open(&text)), text);
    }
}

#[test]
fn all_off_a_scene_and_a_power_cut_leave_the_edited_state_as_it_was() {
    let board = fixture_board("pca9633", "", &["red", "green", "blue"]);
    let mut rig = Rig::new(board).connected();
    rig.run("color f #ff8020");
    let tuned = rig.bench.state();

    rig.bench.perform(Action::AllOff);
    let scene = Scene::new("Sky", "color f #40a0ff");
    let mut show = Show::of_scene(&rig.bench, &scene).unwrap();
    for seconds in 0..10 {
        show.advance(&mut rig.bench, Duration::from_secs(seconds)).unwrap();
    }
    assert_ne!(rig.bench.state(), tuned);
    rig.run("pin U1.VDD low; pin U1.VDD high");
    assert_eq!(rig.bench.work(), tuned);

    rig.run("set U1.PWM3 9");
    assert_eq!(rig.bench.work(), rig.bench.state());
}

#[test]
fn a_colour_over_two_chips_leaves_the_one_with_saved_registers_as_saved() {
    let file = open(
        "format = 2
        chip = [
          { name = 'A', part = 'pca9633', address = 0x60, registers = { MODE1 = 1, PWM0 = 0x10, LEDOUT = 2 } },
          { name = 'B', part = 'pca9633', address = 0x61 },
        ]
        [[fixture]]
        name = 'f'
        color = '#ffff00'
        emitters = [{ chip = 'A', channel = 0, color = 'red' }, { chip = 'B', channel = 0, color = 'green' }]",
    );
    let mut rig = Rig::new(file.board().clone());
    assert!(resume(&mut rig, &file).notes[0].contains("The registers are used"));
    let duty = |chip| rig.bench.values(ChipId(chip)).get(Reg::new(2));
    assert_eq!(duty(0), Some(0x10));
    assert!(rig.bench.model(ChipId(1)).unwrap().is_running() && duty(1) > Some(0xF0));
}
