//! The bus log, recordings in the model, and recording and playing scripts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ledbench_chips::{ChipId, Reg};
use ledbench_core::action::Action;
use ledbench_core::bench::Log;
use ledbench_core::capture::{CapturedMessage, Recording};
use ledbench_core::doctor;
use ledbench_core::internal::Guess;
use ledbench_core::script::{Player, Recorder, Script, completions};

use crate::rig::{Rig, board, fixture_board};
use crate::synth::{Wave, read, refused, spaced, write};

fn capture(messages: Vec<CapturedMessage>) -> Recording {
    let transfers =
        spaced(Duration::from_millis(5), messages.into_iter().map(|message| vec![message]));
    Recording::parse(&Wave::new(&transfers, 100_000).vcd(), "test").unwrap()
}

fn guessed(recording: &Recording) -> Vec<String> {
    Guess::of(recording).board.chips.iter().map(ToString::to_string).collect()
}

fn words(rig: &Rig) -> Vec<&str> {
    rig.bench.log().unwrap().entries().iter().map(|entry| entry.words.as_str()).collect()
}

#[test]
fn the_log_speaks_in_the_chips_words_and_says_why_all_call_failed() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.bench.keep_log(4);
    rig.try_run("w0@0x62; w2@0x62 8 0xaa; w1@0x62 0x82 r2; w2@0x70 0 0; w2@0x70 1 0x14");
    let expected = [
        "U1 LEDOUT ← 0xAA: PWM for all four",
        "U1 PWM0 → 0x00, PWM1 → 0x00",
        "U1 MODE1 ← 0x00: Awake · All Call off",
        "Nothing answered at 0x70. No chip has All Call enabled in MODE1.",
    ];
    assert_eq!((words(&rig), rig.bench.log().unwrap().dropped()), (expected.into(), 1));
}

#[test]
fn the_log_replays_as_a_script_and_a_name_is_no_formula_in_csv() {
    let described = board("[[chip]]\nname = '=1+1'\npart = 'pca9533'\naddress = 0x62");
    let (mut rig, mut fresh) = (Rig::new(described.clone()), Rig::new(described));
    rig.bench.keep_log(10);
    rig.try_run("w2@0x62 5 2; w0@0x11");
    let entries = rig.bench.log().unwrap().entries();
    fresh.run(&entries.iter().map(|entry| entry.script_line() + "\n").collect::<String>());
    assert_eq!(fresh.lit(), [0.5]);

    let mut csv = Vec::new();
    Log::write_csv(entries, &mut csv).unwrap();
    assert!(String::from_utf8(csv).unwrap().contains("\n0.000000,w2@0x62 0x05 0x02,,ok,'=1+1 LS0"));
}

#[test]
fn the_board_is_guessed_from_what_firmware_sends() {
    let duties = [&[0xA2][..], &[0x80; 16]].concat();
    for (messages, expected) in [
        (vec![write(0x60, &[2, 0x80]), write(0x60, &[8, 2])], &["U1 PCA9633 at 0x60"][..]),
        (vec![write(0x15, &duties)], &["U1 PCA9622 at 0x15"]),
        (
            vec![write(0x15, &[0x82, 1, 2]), write(0x15, &[0x8C, 0xAA, 0xAA])],
            &["U1 PCA9634 at 0x15"],
        ),
        (
            vec![write(0x60, &[0x12, 0x97, 0x80, 0, 0x40, 0x55, 0xFA, 0, 0])],
            &["U1 PCA9532 at 0x60"],
        ),
        (vec![write(0x62, &[0x11, 0x97, 0x80, 0, 0x40, 0xE1])], &["U1 PCA9533/01 at 0x62"]),
        (vec![write(0x70, &[0x82, 9]), write(0x70, &[8, 2])], &["U1 PCA9633 at 0x62"]),
        (vec![refused(0x44), refused(0x44)], &["U1 PCA9633 at 0x62"]),
        // An EEPROM and a clock.
        (vec![write(0x50, &[1, 1]), write(0x68, &[0]), read(0x68, &[0x30, 0x35, 0x23, 1])], &[]),
    ] {
        assert_eq!(guessed(&capture(messages)), expected);
    }
}

#[test]
fn a_capture_reaches_the_doctor_with_nothing_sent_and_any_moment_can_be_seen() {
    let recording =
        capture(vec![write(0x62, &[2, 0x80]), write(0x62, &[8, 2]), write(0x62, &[2, 0x40])]);
    let mut rig = Rig::new(Guess::of(&recording).board);
    rig.bench.perform(Action::Replay(Arc::new(recording)));
    let findings = rig.bench.case().findings();
    assert_eq!(
        (findings.len(), &findings[0].fix[..]),
        (1, &["set U1.MODE1.SLEEP 0".to_owned()][..])
    );

    rig.bench.perform(Action::Seek(0));
    assert_eq!(
        [2, 8].map(|reg| rig.bench.values(ChipId(0)).get(Reg::new(reg))),
        [Some(0x80), None]
    );
    rig.bench.perform(Action::Seek(1));
    assert!(rig.take_sent().is_empty());
    rig.run(&findings[0].fix[0]);
    assert_eq!(rig.lit(), [0.5]);
}

#[test]
fn a_dump_tells_its_part_by_the_cells_that_it_lacks() {
    let row = "00: 11 05 40 00 00 00 ff 00 02 e2 e4 e8 e0 XX XX XX";
    let recording = Recording::parse(row, "test").unwrap();
    assert_eq!(guessed(&recording), ["U1 PCA9633 at 0x62"]);
    let longer = "00: 11 05 00 00 00 00 00 00 00 00 ff 00 00 00 e2 e4\n10: e8 e0 XX XX XX XX XX XX XX XX XX XX XX XX XX XX";
    assert_eq!(guessed(&Recording::parse(longer, "test").unwrap()), ["U1 PCA9634 at 0x62"]);

    let mut rig = Rig::chips(&["pca9633@0x61"]);
    rig.bench.perform(Action::Replay(Arc::new(recording)));
    let codes: Vec<_> = rig.bench.case().findings().iter().map(|f| f.code.word()).collect();
    assert_eq!(codes, ["asleep"]);
}

#[test]
fn recorded_clicks_replay_to_the_same_light() {
    let described = fixture_board("pca9633", "", &["red", "green", "blue"]);
    let mut rig = Rig::new(described.clone()).connected();
    let colour =
        Script::parse("color f #ff8000 50%", "", &described).unwrap().steps.remove(0).action;
    let (mut recorder, mut lines) = (Recorder::new(&rig.bench), Vec::new());
    for action in [colour, rig.edit(0, "MODE2", 0x0D), rig.edit(0, "PWM2", 9), Action::Undo] {
        recorder.note(&rig.bench, &action);
        rig.bench.perform(action);
        lines.extend(recorder.take_lines(&rig.bench));
    }
    assert_eq!(
        lines,
        ["color f #ff8000 50%", "set U1.MODE2.OCH 1", "set U1.PWM2 0x09", "set U1.PWM2 0x00"]
    );
    let mut fresh = Rig::new(described);
    fresh.run(&lines.join(";"));
    assert_eq!(fresh.lit::<3>(), rig.lit());
}

#[test]
fn a_player_steps_waits_without_holding_the_bench_and_stops_at_a_problem() {
    let mut rig = Rig::chips(&["pca9533@0x62"]);
    let soon = || Instant::now() + Duration::from_secs(10);
    let load = |rig: &Rig, text| Player::new(Script::parse(text, "", rig.bench.board()).unwrap());
    let mut player = load(&rig, "w0@0x62\n\nw0@0x11\nw0@0x62");
    player.step();
    assert_eq!((player.advance(&mut rig.bench, soon()).len(), player.line()), (1, Some(3)));
    player.run();
    assert!(player.advance(&mut rig.bench, soon())[0].1.problem.is_some());
    assert_eq!((player.line(), rig.take_sent().len()), (None, 2));

    let mut player = load(&rig, "wait 1h");
    player.run();
    player.advance(&mut rig.bench, soon());
    assert!(player.waiting_for().is_some() && rig.bench.is_idle());
}

#[test]
fn completion_goes_from_step_to_chip_to_register_to_field_to_word() {
    let described = fixture_board("pca9633", "", &["red"]);
    for (line, only) in [
        ("ex", "expect "),
        ("set u", "set U1."),
        ("set u1.ledo", "set U1.LEDOUT"),
        ("set U1.mode2.in", "set U1.MODE2.INVRT "),
        ("set U1.MODE2.INVRT i", "set U1.MODE2.INVRT inverted"),
        ("pin U1.o", "pin U1.OE "),
        ("colour ", "colour f "),
    ] {
        assert_eq!(completions(line, &described), [only]);
    }
}

fn replayed(recording: Recording) -> Rig {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.bench.perform(Action::Replay(Arc::new(recording))).into_result().unwrap();
    rig
}

#[test]
fn a_recording_warns_of_a_chip_at_power_up_only_if_it_shows_every_register() {
    let verdict = |recording| {
        let rig = replayed(recording);
        let findings = rig.bench.case().findings();
        let kinds: Vec<_> = findings.iter().map(|f| (f.code.word(), f.severity.word())).collect();
        (kinds, rig.bench.case().lights()[0].to_string())
    };
    let dump = Recording::parse("00: 11 05 00 00 00 00 ff 00 00 e2 e4 e8 e0", "test").unwrap();
    assert_eq!(verdict(dump).0, [("not-set-up", "warning")]);

    let (kinds, lights) = verdict(capture(vec![write(0x62, &[2, 0])]));
    assert_eq!(kinds, [("not-set-up", "note")]);
    assert_eq!(lights, "U1: LED0 to 3 unknown. The recording never shows what drives LED0 to 3.");

    let (_, lights) = verdict(capture(vec![write(0x62, &[0, 1]), write(0x62, &[8, 1])]));
    assert_eq!(
        lights,
        "U1: LED0 lit; LED1 to 3 dark, if the registers never shown are as at power-up."
    );
}

#[test]
fn bytes_clocked_after_a_refused_read_are_no_registers() {
    let unheard = CapturedMessage { is_acked: false, ..read(0x62, &[0xFF]) };
    let rig = replayed(capture(vec![write(0x62, &[0x02, 0x40]), unheard]));
    assert_eq!(rig.bench.values(ChipId(0)).get(Reg::new(2)), Some(0x40));
}

#[test]
fn a_clock_beyond_any_mode_is_too_fast() {
    let vcd = Wave::new(&spaced(Duration::ZERO, [vec![write(0x62, &[0, 1])]]), 1_000_000).vcd();
    let timescale = vcd.lines().find(|line| line.contains("$timescale")).unwrap();
    let rig =
        replayed(Recording::parse(&vcd.replace(timescale, "$timescale 1 ps $end"), "v").unwrap());
    assert!(rig.bench.case().findings().iter().any(|f| f.code == doctor::Code::BusTooFast));
}

#[test]
fn a_fix_after_a_replay_outlasts_a_rename() {
    let mut rig = replayed(capture(vec![write(0x62, &[0x08, 0x01])]));
    rig.run("set U1.MODE1.SLEEP 0");
    let mut renamed = rig.bench.board().clone();
    renamed.chips[0].name = "Front".into();
    rig.bench.perform(Action::EditBoard(Box::new(renamed)));
    assert_eq!(rig.lit(), [1.0]);
}

#[test]
fn undoing_a_change_of_part_brings_back_what_the_traffic_showed() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    let codes =
        |rig: &Rig| Vec::from_iter(rig.bench.case().findings().iter().map(|own| own.code.word()));
    rig.bench.perform(Action::Replay(Arc::new(capture(vec![write(0x62, &[2, 10, 20, 30])]))));
    let first = codes(&rig);
    assert!(first.contains(&"no-auto-increment"), "{first:?}");
    rig.bench
        .perform(Action::EditBoard(board("[[chip]]\npart = 'pca9532'\naddress = 0x62").into()));
    rig.bench.perform(Action::Undo);
    assert_eq!(codes(&rig), first);
}
