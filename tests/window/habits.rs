//! The palette, the menus, the layout, and long captures.

use std::time::Duration;

use eframe::egui::{Key, Modifiers, Theme, vec2};
use ledbench::View;
use ledbench_core::internal::demo::Example;

use crate::rig::{NOTHING, Rig};
use crate::synth::{logic2_csv, spaced, write};

fn demo(view: View) -> Rig {
    Rig::new(Example::DEMO.open().unwrap(), "", view)
}

fn find<'a>(rig: &'a mut Rig, text: &str) -> &'a mut Rig {
    rig.press(Modifiers::COMMAND, Key::K).enter("Command", text)
}

#[test]
fn the_palette_puts_a_whole_word_before_a_part_of_one() {
    let mut rig = demo(View::Overview);
    assert_eq!(find(&mut rig, "light").harness.ctx.theme(), Theme::Light);
    assert_eq!(find(&mut rig, "theme").harness.ctx.theme(), Theme::Dark);
    assert!(!rig.shows("Backlight"));
}

#[test]
fn the_palette_finds_chips_fixtures_and_registers() {
    let mut rig = demo(View::Log);
    assert!(find(&mut rig, "u4").shows("PSC0 bit 0"));
    assert!(!find(&mut rig, "strip2").shows("PSC0 bit 0"));

    // The fixture is on U3, whose GRPPWM is below the fold of the overview.
    find(find(&mut rig, "overview"), "grppwm").harness.run_steps(10);
    assert!(rig.shows("PWM15 bit 0"));
    let pane = rig.rect("Snapshot").bottom()..rig.rect("Bus log").top();
    assert!(pane.contains(&rig.rect("GRPPWM bit 0").center().y));
    assert_eq!(rig.take_writes(), NOTHING);
}

#[test]
fn dragging_the_gap_under_the_leds_resizes_them() {
    let mut rig = demo(View::Overview);
    let (tabs_top, gap) = (rig.rect("Colour").top(), rig.point("Resize the LEDs", [0.4, 0.5]));
    rig.drag(&[gap, gap + vec2(0.0, 40.0), gap + vec2(0.0, 100.0)]);
    assert!((rig.rect("Colour").top() - tabs_top - 100.0).abs() <= 1.0);
    assert_eq!(rig.menu("View", "Reset layout").rect("Colour").top(), tabs_top);
}

#[test]
fn the_bare_part_of_a_tab_bar_moves_no_pane() {
    let mut rig = demo(View::Overview);
    let (before, start) = (rig.rect("Colour"), rig.point("Connect", [2.0, 0.5]));
    rig.drag(&[start, start + vec2(0.0, 40.0), before.center() + vec2(200.0, 200.0)]);
    assert_eq!(rig.rect("Colour"), before);
}

#[test]
fn a_software_reset_says_what_it_reaches_before_it_is_sent() {
    let mut rig = Rig::rgb("pca9633", "color f #ff0000");
    assert!(rig.menu("Bus", "Software reset…").shows("reaches every chip on the bus"));
    assert_eq!(rig.click("Cancel").take_writes(), NOTHING);
    rig.menu("Bus", "Software reset…").click("Reset");
    assert_eq!((rig.take_writes(), rig.stored(2)), (vec!["w2@0x03 0xa5 0x5a".into()], 0));

    let mut rig = Rig::chip("tlc59116@0x60", "", View::Overview);
    let sent = rig.menu("Bus", "Software reset…").click("Reset").take_writes();
    assert_eq!(sent, ["w2@0x6b 0xa5 0x5a"]);
    let mut rig = Rig::chip("pca9532@0x60", "", View::Overview);
    assert!(!rig.menu("Bus", "Software reset…").shows("reaches every chip"));
}

#[test]
fn help_has_the_keys_and_the_manual() {
    let mut rig = demo(View::Overview);
    assert!(rig.menu("Help", "Keyboard shortcuts").shows("Esc Esc"));
    assert!(rig.click("Close").press(Modifiers::NONE, Key::F1).shows("Drag a tab"));
    assert!(rig.click("Page Board files").shows("[[fixture]]") && !rig.shows("]("));
}

#[test]
fn buttons_keep_their_places() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Doctor);
    let places = |rig: &Rig| ["Find the LEDs…", "Run the self-test"].map(|name| rig.rect(name));
    let (before, all_off) = (places(&rig), rig.rect("All off"));
    assert_eq!(places(rig.click("Run the self-test").wait_for("U1 passed")), before);
    assert_eq!(rig.menu("File", "New board").rect("All off"), all_off);
}

#[test]
fn enlarged_panes_use_their_room() {
    assert!(demo(View::Power).rect("Set the current of U2").left() > 720.0);
    assert!(demo(View::Scan).shows("Expected on this board"));
    assert!(!demo(View::Overview).click("Power").shows("Set the current of U2"));

    let mut rig = demo(View::Connect);
    assert!(rig.click("Choose I2CDriver or I2CMini").shows("4.7 kΩ at power-up"));
}

#[test]
fn a_long_capture_is_replayed_away_from_the_window() {
    let duties = (0..6000).map(|index| write(0x62, &[2, (index % 251) as u8]));
    let messages = [write(0x62, &[0, 1]), write(0x62, &[8, 2])].into_iter().chain(duties);
    let transfers = spaced(Duration::from_millis(1), messages.map(|message| vec![message]));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.csv");
    std::fs::write(&path, logic2_csv(&transfers)).unwrap();

    // The first has its board guessed.
    for mut rig in [demo(View::Overview), Rig::chip("pca9633@0x62", "", View::Overview)] {
        rig.drop_file(&path).wait_for("from a recording");
        // 5999 is 23 × 251 + 226.
        assert_eq!((rig.stored(2), rig.shows("1 chip")), (226, true));

        rig.click("Add to the board").click("Add chip…").click("Add").wait_for("2 chips");
        assert_eq!((rig.stored(2), rig.shows("from a recording")), (226, true));
    }
}
