//! From a dropped capture or an unknown board to the cause, the fix and the code.

use std::time::Duration;

use eframe::egui::{Event, Key, Modifiers};
use ledbench::View;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::internal::demo::Example;

use crate::rig::{NOTHING, Rig};
use crate::synth::{Wave, spaced, write};

fn with_dropped_capture() -> Rig {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("capture.vcd");
    let transfers = [[2, 0x80], [8, 2], [2, 0x40]].map(|bytes| vec![write(0x61, &bytes)]);
    std::fs::write(&path, Wave::new(&spaced(Duration::from_millis(2), transfers), 100_000).vcd())
        .unwrap();
    let mut rig = Rig::new(Example::DEMO.open().unwrap(), "", View::Overview);
    rig.drop_file(&path).wait_for("U1 is asleep");
    rig
}

#[test]
fn dropping_a_capture_leads_to_the_cause_and_one_click_to_the_light() {
    let mut rig = with_dropped_capture();
    assert!(rig.shows("U1 PCA9633 at 0x61") && rig.shows("set U1.MODE1.SLEEP 0"));
    assert_eq!((rig.take_writes(), rig.lit()), (Vec::new(), [0.0]));
    assert_eq!(rig.click("Fix asleep").lit(), [0.25]);
    assert!(rig.shows("Nothing is wrong"));
}

#[test]
fn a_row_of_a_capture_shows_that_moment() {
    let mut rig = with_dropped_capture();
    rig.click("Bus log");
    let first = rig.rect("Transfer 1").left_center() + eframe::egui::vec2(4.0, 0.0);
    assert_eq!([rig.drag(&[first]).stored(2), rig.stored(8)], [0x80, 0]);
}

#[test]
fn a_pasted_dump_opens_too() {
    let mut rig = Rig::new(BoardFile::default(), "", View::Overview);
    rig.harness.event(Event::Paste("00: 01 05 40 00 00 00 ff 00 00 e2 e4 e8 e0 XX XX XX".into()));
    assert_eq!(rig.settle().click("Fix output-off").lit(), [0.25]);
}

#[test]
fn a_dark_chip_gets_no_green_tick_and_says_why_it_is_dark() {
    let rig = Rig::chip("pca9633@0x62", "set U1.MODE2 0x01", View::Doctor);
    assert!(rig.shows("U1: LED0 to 3 dark. The chip is asleep.") && rig.shows("but U1 is dark"));
    assert!(!rig.shows("Nothing is wrong"));
}

#[test]
fn one_click_lights_a_chip_that_nothing_has_set_up() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Doctor);
    assert_eq!(rig.click("Fix not-set-up").lit(), [0.125, 0.0]);
    assert!(rig.shows("U1: LED0 lit; LED1 to 3 dark.") && rig.shows("Nothing is wrong"));
}

#[test]
fn a_scan_builds_the_board_and_a_walk_its_fixture() {
    let mut rig = Rig::new(BoardFile::default(), "", View::Scan);
    rig.emulator.fit(Board::from_chip_specs(["pca9533@0x63"]).unwrap().layout());
    assert!(rig.click("Identify…").shows("Behaves like a PCA9533."));
    assert_eq!(rig.click("Build the board").take_writes(), NOTHING);

    assert_eq!(rig.click("Doctor").click("Find the LEDs…").take_writes(), NOTHING);
    assert_eq!(rig.click("Light the first").lit(), [0.25, 0.0]);
    assert_eq!(rig.click("I see red").lit(), [0.0, 0.25]);
    rig.click("I see green").click("I see blue").click("Nothing lit").click("Use these fixtures");
    assert!(rig.shows("Light1") && rig.stored(2) == 0x80 && rig.stored(5) == 0);
}

#[test]
fn a_walk_that_is_dismissed_restores_the_chip() {
    let mut rig = Rig::chip("pca9533@0x62", "set U1.LS0 0x40", View::Doctor);
    assert_eq!(rig.click("Find the LEDs…").click("Light the first").stored(5), 0x02);
    assert_eq!(rig.press(Modifiers::NONE, Key::Escape).stored(5), 0x40);
}

#[test]
fn the_self_test_finds_a_fault_that_was_picked() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Doctor);
    assert!(rig.click("Run the self-test").shows("U1 passed 7 of 7 checks"));
    rig.click("Injected fault").click("A stuck bit").click("Run the self-test");
    assert!(rig.shows("bit 3 of GRPFREQ is stuck at 1"));
}

#[test]
fn a_script_shows_its_error_then_steps_and_runs() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Script);
    rig.fill("Script text", "set U1.PWM0 1\nset U1.PWM9 2").click("Run the script");
    assert!(rig.shows("Line 2: a PCA9633 has no register `PWM9`") && rig.take_writes().is_empty());

    rig.fill("Script text", "set U1.PWM0 1\nset U1.PWM1 2\nwait 1h\nset U1.PWM2 3");
    assert_eq!(
        rig.click("Step the script").wait_for("before line 2").take_writes(),
        ["w2@0x62 0x02 0x01"]
    );
    rig.click("Run the script").settle().click("Stop the script");
    assert_eq!(rig.take_writes(), ["w2@0x62 0x03 0x02"]);
}

#[test]
fn the_console_completes_sends_and_recalls() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Script);
    rig.fill("Console", "expect u1.grpp").press(Modifiers::NONE, Key::Tab);
    rig.harness.event(Event::Text(" 1".into()));
    rig.press(Modifiers::NONE, Key::Enter).wait_for("U1.GRPPWM reads 255");
    rig.enter("Console", "set U1.PWM0 7")
        .press(Modifiers::NONE, Key::ArrowUp)
        .press(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.settle().take_writes(), ["w2@0x62 0x02 0x07"; 2]);
}

#[test]
fn clicks_are_recorded_logged_and_exported() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Script);
    rig.click("Record").click("Registers").click("MODE1 bit 4").click("Script");
    assert_eq!(rig.text_of("Script text"), "set U1.MODE1.SLEEP 0\n");
    assert!(rig.click("Bus log").click("Transfers Writes").shows("U1 MODE1 ← 0x01: Awake"));
    assert!(!rig.fill("Filter the log", "pwm").shows("U1 MODE1 ← 0x01: Awake"));
    assert!(rig.click("Export…").shows("leds_write"));
}

#[test]
fn one_click_corrects_a_guess_and_replays_the_recording() {
    // Every pin is on the first generator, so the inputs rule out neither polarity.
    let mut rig = Rig::new(BoardFile::default(), "", View::Overview);
    rig.harness.event(Event::Paste("00: 00 00 00 40 00 80 aa aa aa aa".into()));
    assert_eq!(rig.settle().lit(), [0.25]);
    assert_eq!(rig.click("U1 is a PCA9552").lit(), [0.75]);
}

const EITHER_WIDTH: &str = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n\
                            0.1,0,0x2A,0x02,Write,ACK\n0.1001,0,0x2A,0x40,Write,ACK\n";

#[test]
fn the_board_decides_how_a_captures_addresses_are_read_and_the_user_overrules_it() {
    let mut rig = Rig::chip("pca9634@0x15", "", View::Overview);
    rig.harness.event(Event::Paste(EITHER_WIDTH.into()));
    assert_eq!(rig.settle().stored(2), 0x40);
    assert!(rig.click("Read as…").shows("since that fits the board"));
    rig.click("Addresses 7-bit").click("Read again").wait_for("so timing does");
    assert_eq!(rig.stored(2), 0);
}

#[test]
fn a_capture_in_which_no_bus_is_found_asks_for_its_wires() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("swapped.vcd");
    let mut wave =
        Wave::new(&spaced(Duration::from_millis(2), [vec![write(0x61, &[2, 9])]]), 100_000);
    wave.names = ["SDA", "SCL"];
    std::fs::write(&path, wave.vcd()).unwrap();
    let mut rig = Rig::chip("pca9633@0x61", "", View::Overview);
    rig.drop_file(&path).wait_for("no I²C found");
    rig.fill("Recording's SCL", "SDA").fill("Recording's SDA", "SCL");
    assert_eq!(rig.click("Read again").wait_for("1 transfer").stored(2), 9);
}

#[test]
fn a_pasted_transcript_is_a_record_and_asks_which_of_its_buses_is_meant() {
    let text = "$ i2cset -y 13 0x62 2 0x11\n$ i2cset -y 13 0x62 8 2\n$ i2cset -y 14 0x62 2 0x22\n";
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    rig.harness.event(Event::Paste(text.into()));
    rig.wait_for("more than one bus").fill("Recording's Bus", "13").click("Read again");
    assert_eq!(rig.wait_for("U1 is asleep").stored(2), 0x11);
}
