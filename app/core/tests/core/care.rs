//! Care for real hardware, and for what the user has made.

use ledbench_backends::Fault;
use ledbench_chips::{Channel, ChipId, Level, Pin, Reg};
use ledbench_core::action::Action;
use ledbench_core::board::{BoardFile, EmitterColour};
use ledbench_core::doctor::{Code, Finding};
use ledbench_core::examine::{Examination, Sighting, Walk};
use ledbench_core::files::FileError;
use ledbench_core::internal::calibration;
use ledbench_core::script::Script;

use crate::rig::{Rig, board, fixture_board};

const CALIBRATED: &str = "[[chip]]\npart = 'pca9633'\naddress = 0x62\ncurrent_ma = 5\n\
    [[fixture]]\nname = 'f'\ngroup_dim = true\nemitters = [\
    { chip = 'U1', channel = 1, color = 'red', xyY = [0.69, 0.31, 30] },\
    { chip = 'U1', channel = 0, color = 'green', xyY = [0.18, 0.72, 62] }]";

fn real(chip_keys: &str) -> Rig {
    Rig::with_spy(fixture_board("pca9633", chip_keys, &["red"]), |spy| {
        (spy.seems_real, spy.capabilities.spare_pins) = (true, vec!["AC0".into()]);
    })
    .connected()
}

fn finding(rig: &Rig, code: Code) -> Option<Finding> {
    rig.bench.case().findings().into_iter().find(|finding| finding.code == code)
}

#[test]
fn all_off_darkens_a_chip_that_has_rebooted_unseen() {
    let mut rig = real("wiring = 'n-driver'");
    rig.bench.perform(Action::AllOff);
    for level in [Level::Low, Level::High] {
        rig.emulator.drive(ChipId(0), Pin::Power, level);
    }
    assert_eq!(rig.lit(), [1.0; 4]);
    rig.bench.perform(Action::AllOff);
    assert_eq!(rig.lit(), [0.0; 4]);
}

#[test]
fn neither_a_colour_nor_a_fix_changes_the_output_stage_under_a_gpio_pin() {
    let mut rig = real("wiring = 'n-driver'\nchannels = [{ channel = 3, role = 'gpio' }]");
    rig.run("set U1.MODE2.OUTDRV 0");
    assert!(rig.try_run("color f #ff0000")[0].problem.is_some());
    assert_eq!(rig.wave(3).share(Level::Floating), 1.0);
    for code in [Code::Inverted, Code::FloatingGate] {
        assert!(finding(&rig, code).unwrap().fix.is_empty());
    }
}

#[test]
fn an_enable_pin_that_the_adapter_has_not_driven_is_reported() {
    let fix = |keys| finding(&real(keys), Code::OutputsDisabled).map(|finding| finding.fix);
    assert_eq!(fix("oe = 'AC0'").unwrap(), ["pin U1.OE low"]);
    assert!(fix("oe = 'D7'").unwrap().is_empty());
    assert_eq!(fix("oe = 'low'"), None);
}

#[test]
fn a_step_that_reaches_every_real_chip_is_announced() {
    let line = |rig: &Rig, text| {
        let script = Script::parse(text, "s", rig.bench.board()).unwrap();
        script.broadcast_on(&rig.bench).and_then(|warning| warning.line)
    };
    assert_eq!(line(&real(""), "w2@0x62 2 1\nw2@0x03 0xa5 0x5a"), Some(2));
    assert_eq!(line(&real(""), "w0@0x70\nw2@0x71 2 1\nw2@0x70 2 1"), Some(3));
    assert_eq!(line(&Rig::chips(&["pca9633@0x62"]), "w2@0x70 2 1"), None);
}

#[test]
fn a_walk_that_confirms_the_board_changes_nothing() {
    let rig = Rig::new(board(CALIBRATED)).connected();
    let mut walk = Walk::new(&rig.bench);
    for colour in [EmitterColour::Green, EmitterColour::Red] {
        walk.answer(Some(Sighting { name: walk.suggested_name(colour), colour }));
    }
    assert_eq!(walk.added_to(board(CALIBRATED)), board(CALIBRATED));
}

#[test]
fn a_chip_that_turns_out_to_be_another_part_keeps_its_fixtures() {
    let mut rig = Rig::chips(&["pca9634@0x62"]);
    rig.bench.perform(Action::Examine(Examination::ScanAndIdentify));
    let found = rig.bench.scan().unwrap().added_to(board(CALIBRATED));
    assert_eq!(found, board(&CALIBRATED.replace("pca9633", "pca9634")));
}

#[test]
fn saving_keeps_what_an_editor_did_meanwhile_and_never_writes_a_file_that_will_not_open() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.toml");
    let on_disk = || std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, CALIBRATED).unwrap();
    let (mut file, mut edited) = (BoardFile::open(&path).unwrap(), board(CALIBRATED));

    edited.fixtures[0].name = "a\tb".into();
    assert!(file.save(&edited, &path).is_err() && on_disk() == CALIBRATED);

    edited.fixtures[0].name = "g".into();
    std::fs::write(&path, format!("# Mine.\n{CALIBRATED}")).unwrap();
    file.save(&edited, &path).unwrap();
    assert!(on_disk().contains("# Mine.") && board(&on_disk()) == edited);

    std::fs::write(&path, CALIBRATED).unwrap();
    assert!(file.save(&edited, &path).is_err() && on_disk() == CALIBRATED);
}

#[test]
fn scenes_follow_a_rename_and_leave_a_longer_name_alone() {
    let mut before = board(&format!(
        "{CALIBRATED}\n[[fixture]]\nname = 'f left'\nemitters = [{{ chip = 'U1', channel = 2, color = 'red' }}]\n\
         [[scene]]\nname = 's'\nscript = \"color f 3000K\\ncolor f left 3000K\""
    ));
    for (index, name, expected) in [
        (0, "5\" g", "color \"5\"\" g\" 3000K\ncolor f left 3000K"),
        (1, "h", "color \"5\"\" g\" 3000K\ncolor h 3000K"),
    ] {
        let mut after = before.clone();
        after.fixtures[index].name = name.into();
        after.follow_renames(&before);
        assert_eq!(after.scenes[0].script, expected);
        assert_eq!(Script::parse(expected, "s", &after).unwrap().steps.len(), 2);
        before = after;
    }
}

#[test]
fn a_board_file_with_impossible_measurements_is_refused() {
    let collinear = CALIBRATED.replace(
        "62] }]",
        "62] }, { chip = 'U1', channel = 2, color = 'blue', xyY = [0.435, 0.515, 9] }]",
    );
    assert!(BoardFile::parse(&collinear, "b").unwrap_err().message.contains("on one line"));
}

#[test]
fn a_colour_that_the_generators_cannot_approach_says_so() {
    let mut rig = Rig::new(fixture_board("pca9532", "", &["red", "green", "blue"]));
    assert!(rig.try_run("color f #ff0000 5%")[0].notes.is_empty());
    rig.run("set U1.PSC0 9; set U1.PSC1 9; set U1.LS3 0xE0");
    assert!(rig.try_run("color f #ff0000 5%")[0].notes[0].contains("only two generators"));
}

#[test]
fn a_pasted_table_of_readings_goes_to_the_right_emitters_or_nowhere() {
    let board = fixture_board("pca9633", "", &["red", "green"]);
    let luminances = |text: &str| {
        let files = [calibration::MeterFile::parse(text, "t")?];
        let fixture = calibration::import(&files, &board.fixtures[0], &board)?.fixture;
        Ok(fixture.emitters.iter().map(|e| e.measured.unwrap().luminance).collect::<Vec<_>>())
    };
    for text in [
        "color   x     y     Y\nred     0.69  0.31  0.3\ngreen   0.18  0.72  1.062",
        "| color | x | y | Y |\n|---|---|---|---|\n| red | 0.69 | 0.31 | 0.3 cd/m2 |\n| green | 0.18 | 0.72 | 1.062 cd/m2 |",
        "color;x;y;Y\n;-;-;cd\nred;0,69;0,31;0.300\ngreen;0,18;0,72;1.062\nTotal;0,87;1,03;1.362",
    ] {
        assert_eq!(luminances(text), Ok::<_, FileError>(vec![0.3, 1.062]), "{text}");
    }
    for text in [
        "Farbe;x;y;Y\nGrün;0,18;0,72;62\nRot;0,69;0,31;30",
        "x,y,Y\n0.69,0.31,3 cd\n0.18,0.72,6 mcd",
    ] {
        assert_eq!(luminances(text).unwrap_err().line, Some(2), "{text}");
    }
}

#[test]
fn the_doctor_knows_of_a_failed_read_back_and_of_a_failed_self_test() {
    let stuck = |rig: &mut Rig| {
        let fault = Some(Fault::StuckBit { reg: Reg::new(2), bit: 3, is_set: true });
        rig.bench.perform(Action::Inject { chip: ChipId(0), fault });
    };
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    stuck(&mut rig);
    rig.run("set U1.PWM0 4");
    assert_eq!(finding(&rig, Code::Unreliable), None);
    rig.bench.perform(Action::Read(ChipId(0)));
    assert!(finding(&rig, Code::Unreliable).unwrap().message.contains("reads 0x0C, though 0x04"));

    let mut rig = Rig::chips(&["pca9633@0x62"]);
    stuck(&mut rig);
    rig.bench.perform(Action::Examine(Examination::SelfTest));
    rig.bench.perform(Action::EditBoard(Box::new(board(CALIBRATED))));
    assert!(finding(&rig, Code::Unreliable).unwrap().message.contains("bit 3 of PWM0"));
}

#[test]
fn a_walk_leaves_the_fixtures_of_a_chip_that_is_skipped() {
    let two = board(&format!("{CALIBRATED}\n[[chip]]\npart = 'pca9533'\naddress = 0x63"));
    let mut walk = Walk::new(&Rig::new(two.clone()).connected().bench);
    walk.skip_chip();
    assert_eq!(walk.current(), Some((ChipId(1), Channel::new(0))));
    walk.finish();
    assert_eq!((walk.current(), walk.added_to(two.clone())), (None, two));
}
