//! What a scene shows and leaves, and the speed of effects.

use std::time::{Duration, Instant};

use eframe::egui::Role;
use eframe::egui::accesskit::Toggled;
use egui_kittest::Node;
use egui_kittest::kittest::{NodeT, Queryable};
use ledbench::{Launch, View};
use ledbench_core::board::BoardFile;
use ledbench_core::internal::as_scene;
use ledbench_core::internal::demo::Example;
use ledbench_core::script::Script;

use crate::rig::Rig;

pub fn is_chosen(rig: &Rig, name: &str) -> bool {
    is_marked(&rig.harness.get_by_label(name))
}

pub fn is_chosen_row(rig: &Rig, name: &str) -> bool {
    is_marked(&rig.harness.get_by_role_and_label(Role::ListItem, name))
}

fn is_marked(node: &Node) -> bool {
    let node = node.accesskit_node();
    node.toggled() == Some(Toggled::True) || node.is_selected() == Some(true)
}

pub fn run_until(rig: &mut Rig, is_done: impl Fn(&Rig) -> bool) {
    let patience = Instant::now() + Duration::from_secs(20);
    while !is_done(rig.settle()) {
        assert!(Instant::now() < patience, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_scene_turns_to_its_pane_and_span_and_the_next_turns_back() {
    let mut rig = Rig::new(Example::DEMO.open().unwrap(), "", View::Overview);
    rig.click("Bus log").click_row("Dim or blink");
    assert!(is_chosen(&rig, "Span Dim"));
    assert!(is_chosen(rig.click_row("Warm white"), "Span Carrier"));
    // The user's own span stays.
    assert!(is_chosen(rig.click("Span Blink").click_row("Welcome"), "Span Blink"));
}

#[test]
fn the_next_scene_takes_back_a_scenes_sub_call_but_not_the_users() {
    let scenes = "
        [[scene]]
        name = 'Marquee'
        fade = '0ms'
        script = \"set U1.MODE1.SUB1 on\\nw2@0x62 0x09 0xd0\"
        [[scene]]
        name = 'Plain'
        fade = '0ms'
        script = 'set U1.PWM3 7'";
    let file = BoardFile::parse(&(Rig::rgb_text("pca9633") + scenes), "test").unwrap();
    let mut rig = Rig::new(file.clone(), "set U1.MODE1.SUB2 on", View::Overview);
    // In MODE1, SUB1 is bit 3 and SUB2 is bit 2. SUBADR1 is 0xE2 at power-up.
    run_until(rig.click_row("Marquee"), |rig| rig.stored(9) == 0xD0);
    assert_eq!(rig.stored(0) & 0x0C, 0x0C);
    run_until(rig.click_row("Plain"), |rig| rig.stored(5) == 7);
    assert_eq!((rig.stored(0) & 0x0C, rig.stored(9)), (0x04, 0xE2));

    // The same holds for a window that is opened in the scene.
    let launch = Launch { scene: Some(0), ..Launch::default() };
    let mut rig = Rig::launched(file, "", launch, |bench| {
        let script = Script::parse(&bench.board().scenes[0].script, "", bench.board()).unwrap();
        bench.read_unknown();
        bench.settle();
        as_scene(script).steps.into_iter().for_each(|step| drop(bench.perform(step.action)));
    });
    assert_eq!((rig.stored(0) & 0x0C, rig.stored(9)), (0x08, 0xD0));
    run_until(rig.settle().click_row("Plain"), |rig| rig.stored(5) == 7);
    assert_eq!((rig.stored(0) & 0x0C, rig.stored(9)), (0x00, 0xE2));
}

#[test]
fn an_effect_runs_at_the_chosen_speed() {
    let mut rig = Rig::rgb("pca9633", "color f #ff0000");
    assert!(is_chosen(rig.click("Effect speed 4×"), "Effect speed 4×"));
    let started = Instant::now();
    // Blue first shows a third of the way round: after 2.67 s at the usual speed.
    run_until(rig.click("Effect Wheel"), |rig| rig.stored(4) > 0);
    assert!(started.elapsed() < Duration::from_millis(2600));
}

#[test]
fn the_scene_form_says_what_loops() {
    let mut rig = Rig::rgb("pca9633", "color f #ff0000");
    rig.click("Save as a scene…");
    assert!(rig.shows("Loop the remaining lines") && rig.shows("from the first wait"));
    rig.click("Scene span").click("Waveform span: history").click("Save").click_row("Scene 1");
    assert!(is_chosen(&rig, "Span History"));
}
