//! Scenes, fades, effects and the example boards.

use std::time::Duration;

use ledbench_chips::{Channel, ChipId, Part};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardFile, Effect, Scene, ScenePane, SceneSpan};
use ledbench_core::colour::Tone;
use ledbench_core::doctor::Severity;
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::{Show, Staging, scene_from};

use crate::rig::{Rig, board, fixture_board};

const FULL: f64 = 255.0 / 256.0;

fn rgb(keys: &str) -> Rig {
    Rig::new(fixture_board("pca9633", keys, &["red", "green", "blue"])).connected()
}

/// Returns whether the show goes on.
fn at(rig: &mut Rig, show: &mut Show, millis: u64) -> bool {
    show.advance(&mut rig.bench, Duration::from_millis(millis)).unwrap().is_some()
}

fn all_lit(rig: &Rig) -> Vec<f64> {
    let channels = rig
        .bench
        .board()
        .each_chip()
        .flat_map(|(id, chip)| chip.part().channels().map(move |c| (id, c)));
    channels.map(|(id, channel)| rig.bench.settled_lit_share(id, channel)).collect()
}

fn go_to(rig: &mut Rig, scene: &Scene) {
    let Staging { picture, rest, .. } = Staging::new(&rig.bench, scene).unwrap();
    for action in
        [Action::Write(picture)].into_iter().chain(rest.steps.into_iter().map(|s| s.action))
    {
        assert_eq!(rig.bench.perform(action).problem, None, "{}", scene.name);
    }
}

#[test]
fn a_fade_is_even_to_the_eye_on_either_wiring_and_ends_on_the_scene() {
    for keys in ["", "wiring = 'n-driver'"] {
        let mut rig = rgb(keys);
        rig.run("color f #ff0000");
        let mut show = Show::of_scene(&rig.bench, &Scene::new("blue", "color f #0000ff")).unwrap();
        // Half way is L* 50, which is 47/256 of the light.
        assert!(at(&mut rig, &mut show, 250));
        assert_eq!(rig.lit(), [47.0 / 256.0, 0.0, 47.0 / 256.0, 0.0], "{keys}");
        assert!(at(&mut rig, &mut show, 500) && !at(&mut rig, &mut show, 600));
        assert_eq!(rig.lit(), [0.0, 0.0, FULL, 0.0], "{keys}");
    }
}

#[test]
fn a_scene_plays_and_is_saved_on_every_part() {
    for part in Part::all().iter().map(Part::id) {
        let mut rig = Rig::new(fixture_board(part, "", &["red", "green"])).connected();
        let has_own_pwms = !part.starts_with("pca95");
        let full = if has_own_pwms { FULL } else { 1.0 };
        rig.run("color f #ff8000");
        let saved = scene_from(&rig.bench, "orange");
        rig.run("color f #ff0000");

        let mut show = Show::of_scene(&rig.bench, &Scene::new("s", "color f #00ff00")).unwrap();
        at(&mut rig, &mut show, 250);
        // A chip with shared generators waits for the end of the fade.
        assert_eq!(rig.lit(), if has_own_pwms { [47.0 / 256.0; 2] } else { [1.0, 0.0] }, "{part}");
        at(&mut rig, &mut show, 500);
        assert_eq!(rig.lit(), [0.0, full], "{part}");

        go_to(&mut rig, &saved);
        assert_eq!(rig.lit(), [full, 55.0 / 256.0], "{part}");
        assert!(all_lit(&rig)[2..].iter().all(|&share| share == 0.0), "{part}");
    }
}

#[test]
fn a_scene_keeps_the_current_gain_and_a_fade_makes_up_for_a_new_one() {
    let mut rig = Rig::new(fixture_board("tlc59116", "", &["red"])).connected();
    rig.run("set U1.IREF 0xC0");
    go_to(&mut rig, &Scene::new("red", "color f #ff0000"));
    rig.run("expect U1.IREF 0xC0");

    let brighter = Scene::new("brighter", "set U1.IREF 0xFF\ncolor f #ff0000");
    let mut show = Show::of_scene(&rig.bench, &brighter).unwrap();
    at(&mut rig, &mut show, 0);
    // 255 × 64/127 is 128.504.
    rig.run("expect U1.IREF 0xFF; expect U1.PWM0 129");
}

#[test]
fn a_scene_leaves_a_gpio_pin_and_its_generator_alone() {
    let mut rig = Rig::new(board(
        "[[chip]]\npart = 'pca9533'\naddress = 0x62\nchannels = [{ channel = 3, role = 'gpio' }]",
    ));
    rig.run("set U1.PWM1 64; set U1.LS0 0b11_00_00_01");
    go_to(&mut rig, &Scene::new("second", "set U1.LS0.LED1 on"));
    assert_eq!(rig.lit(), [0.0, 1.0, 0.0, 0.25]);
}

#[test]
fn every_example_scene_plays_from_any_other_and_only_the_riddle_has_a_fault() {
    for example in Example::ALL {
        let described = example.open().unwrap().board().clone();
        let mut rig = Rig::new(described.clone()).connected();
        for scene in described.scenes.iter().chain(described.scenes.iter().rev()) {
            go_to(&mut rig, scene);
            let faults =
                rig.bench.case().findings().into_iter().filter(|f| f.severity != Severity::Note);
            let codes: Vec<_> = faults.map(|finding| finding.code.word()).collect();
            let expected =
                if scene.name == "Find the fault" { &["asleep", "group-zero"][..] } else { &[] };
            assert_eq!(codes, expected, "{}", scene.name);
            assert!(
                scene.effect.is_some() || all_lit(&rig).iter().any(|&share| share > 0.0),
                "{}",
                scene.name
            );
        }
    }
}

#[test]
fn a_saved_scene_survives_its_file_and_gives_the_same_light() {
    let mut file = Example::DEMO.open().unwrap();
    let mut described = file.board().clone();
    let mut rig = Rig::new(described.clone()).connected();
    go_to(&mut rig, &described.scenes[0]);
    rig.run("color Left 3000K+0.004 20%; set U1.PWM2 99; set U4.LS2 0x44");
    let light = all_lit(&rig);
    described.add_scene(scene_from(&rig.bench, "mine \"quoted\"")).unwrap();
    described.swatches.push(Tone::Temperature(1900.0));

    file = BoardFile::parse(&file.text_for(&described), "saved").unwrap();
    assert_eq!(*file.board(), described);
    go_to(&mut rig, &described.scenes[3]);
    go_to(&mut rig, described.scenes.last().unwrap());
    assert_eq!(all_lit(&rig), light);
}

#[test]
fn scenes_follow_a_renamed_chip_and_fixture() {
    let mut before = fixture_board("pca9633", "", &["red"]);
    before.scenes.push(Scene::new("s", "color f #ff0000\nset u1.PWM1 1\nset U10.PWM1 1"));
    let mut after: Board = before.clone();
    (after.chips[0].name, after.fixtures[0].name) = ("Main".into(), "desk lamp".into());
    after.follow_renames(&before);
    assert_eq!(
        after.scenes[0].script,
        "color \"desk lamp\" #ff0000\nset Main.PWM1 1\nset U10.PWM1 1"
    );
}

#[test]
fn an_effect_updates_a_whole_wall_in_one_transfer() {
    let mut rig = Rig::new(Example::ALL[3].open().unwrap().board().clone()).connected();
    let mut show = Show::of_effect(Effect::Wheel);
    at(&mut rig, &mut show, 0);
    let red = |rig: &Rig| rig.bench.settled_lit_share(ChipId(0), Channel::new(0));
    assert_eq!(red(&rig), FULL);
    rig.take_sent();

    // Half a turn on, red has become cyan.
    at(&mut rig, &mut show, 4000);
    assert_eq!((red(&rig), rig.take_sent().len()), (0.0, 1));
}

#[test]
fn an_effect_waits_for_a_slow_adapter() {
    let (turns, turnstile) = std::sync::mpsc::channel();
    let described = fixture_board("pca9633", "", &["red", "green", "blue"]);
    let mut rig = Rig::with_spy(described, |spy| spy.turnstile = Some(turnstile));
    (0..2).for_each(|_| turns.send(()).unwrap());
    rig.run("color f #ffffff");
    rig.take_sent();
    rig.bench.go_live(|| {});

    let mut show = Show::of_effect(Effect::Breathe);
    assert!((1..100).all(|frame| at(&mut rig, &mut show, 1000 + 20 * frame)));
    drop(turns);
    rig.bench.settle();
    assert_eq!(rig.take_sent().len(), 1);
}

#[test]
fn an_effect_changes_speed_without_a_jump() {
    let mut rig = rgb("");
    rig.run("color f #ff0000");
    let mut show = Show::of_effect(Effect::Wheel);
    // A turn takes 8 s. Two at the usual speed and a half at four times that make half a turn.
    at(&mut rig, &mut show, 2000);
    show.set_effect_speed(4.0);
    at(&mut rig, &mut show, 2500);
    assert_eq!(rig.lit(), [0.0, FULL, FULL]);
}

#[test]
fn a_scenes_pane_and_span_are_saved_and_make_its_file_format_2() {
    let text = "format = 1\n[[scene]]\nname = 's'\n";
    let file = BoardFile::parse(text, "test").unwrap();
    let mut described = file.board().clone();
    assert!(file.text_for(&described).starts_with("format = 1"));

    described.scenes[0].pane = Some(ScenePane::Waveforms);
    described.scenes[0].span = Some(SceneSpan::Blink);
    let saved = file.text_for(&described);
    assert!(saved.starts_with("format = 2") && saved.contains("span = \"blink\""), "{saved}");
    assert_eq!(*BoardFile::parse(&saved, "test").unwrap().board(), described);
    let error = BoardFile::parse(&format!("{text}span = 'blonk'"), "test").unwrap_err();
    assert!(error.to_string().contains("blink"), "{error}");
}
