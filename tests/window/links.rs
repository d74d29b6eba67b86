//! A board that is pasted on the window, as a link or as its file's text.

use eframe::egui::Event;
use ledbench_backends::Emulator;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::internal::share;
use ledbench_core::script::Script;

use crate::rig::Rig;

/// A link to a PCA9633 whose LED0 is lit for 64 steps of 256.
fn link() -> String {
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    let script = Script::parse("w4@0x62 0x80 0x01 0x05 0x40\nw2@0x62 0x08 0x02", "test", &board);
    let mut bench = Bench::new(board, Box::new(Emulator::default()));
    for step in script.unwrap().steps {
        bench.perform(step.action).into_result().unwrap();
    }
    share::link("https://example.com/", bench.board(), &bench.state()).unwrap()
}

fn paste(rig: &mut Rig, text: &str) {
    rig.harness.event(Event::Paste(text.into()));
    rig.settle();
}

#[test]
fn a_pasted_link_lights_the_same_leds() {
    let mut rig = Rig::rgb("pca9634", "");
    paste(&mut rig, &link());
    assert_eq!(rig.lit(), [0.25, 0.0]);
}

#[test]
fn a_link_that_fb94d0e_made_opens_whole() {
    let link = include_str!("samples/link-fb94d0e.txt");
    let file = BoardFile::parse(include_str!("../cli/samples/rack.toml"), "rack").unwrap();
    let opened = share::open(link).unwrap();
    assert_eq!((opened.board(), opened.state()), (file.board(), file.state()));

    let mut rig = Rig::rgb("pca9634", "");
    paste(&mut rig, link);
    assert_eq!([2, 3, 4].map(|reg| rig.stored(reg)), [0x19, 0x0F, 0x04]);
}

#[test]
fn a_link_asks_before_it_replaces_unsaved_work() {
    let mut rig = Rig::rgb("pca9633", "");
    rig.enter("PWM0 hex", "33");
    paste(&mut rig, &link());
    assert_eq!(rig.click("Cancel").stored(2), 0x33);
    paste(&mut rig, &link());
    assert_eq!(rig.click("Don't save").stored(2), 0x40);
}

#[test]
fn a_link_that_is_cut_short_says_so_and_leaves_the_board() {
    let mut rig = Rig::rgb("pca9633", "set U1.PWM0 0x33");
    paste(&mut rig, &link()[..80]);
    assert!(rig.shows("Cannot open the link: it is cut short"));
    assert_eq!(rig.stored(2), 0x33);
}

#[test]
fn the_pasted_text_of_a_board_file_opens_or_names_its_wrong_line() {
    let mut rig = Rig::rgb("pca9633", "");
    paste(&mut rig, "[[chip]]\npart = 'pca9634'\naddress = 0x115\n");
    assert!(rig.shows("Pasted text:3: "));
    paste(&mut rig, "[[chip]]\npart = 'pca9634'\naddress = 0x15\n");
    assert!(rig.shows("U1 PCA9634 at 0x15"));
}
