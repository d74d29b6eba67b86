//! The open recording, its guess and its moment.

use std::time::Duration;

use ledbench::View;
use ledbench_core::board::BoardFile;

use crate::rig::Rig;
use crate::scenes::is_chosen;
use crate::synth::{logic2_csv, spaced, write};
use crate::waveforms::paints;

/// It selects PWM and gives PWM0 1, 2 and 3, but never wakes the chip.
fn capture(address: u8) -> String {
    let writes = [[0x08, 0x02], [0x02, 1], [0x02, 2], [0x02, 3]];
    logic2_csv(&spaced(Duration::from_millis(2), writes.map(|bytes| vec![write(address, &bytes)])))
}

fn guessed() -> Rig {
    let mut rig = Rig::new(BoardFile::default(), "", View::Overview);
    rig.paste(&capture(0x62)).wait_for("Guessed from the recording");
    rig
}

fn is_asleep(rig: &Rig) -> bool {
    rig.stored(0) & 0x10 != 0
}

#[test]
fn correcting_the_part_stays_at_the_moment() {
    let mut rig = guessed();
    rig.click("Bus log").click("Transfer 2").click("U1 is a PCA9632");
    assert!(rig.stored(2) == 1 && is_chosen(&rig, "Transfer 2"));
}

#[test]
fn correcting_the_part_asks_before_it_drops_a_fix_and_undo_brings_that_back() {
    let mut rig = guessed();
    assert!(rig.click("Fix asleep").click("U1 is a PCA9632").shows("without the fixes"));
    assert!(!is_asleep(rig.click("Cancel")));
    assert!(is_asleep(rig.click("U1 is a PCA9632").click("Change the board")));
    assert!(!is_asleep(rig.undo()));
}

#[test]
fn a_moment_hides_a_fix_and_does_not_drop_it() {
    let mut rig = guessed();
    rig.click("Fix asleep").click("Bus log").click("Transfer 2");
    assert!(is_asleep(&rig) && rig.stored(2) == 1);
    rig.click("Leave the moment");
    assert!(!is_asleep(&rig) && rig.stored(2) == 3 && !is_chosen(&rig, "Transfer 2"));
}

#[test]
fn work_that_was_begun_at_one_moment_comes_back_whole_from_another() {
    let mut rig = guessed();
    let place = rig.rect("Leave the moment");
    rig.click("Bus log").click("Transfer 1").enter("PWM1 hex", "11").click("Transfer 3");
    assert_eq!(rig.rect("Leave the moment"), place);
    rig.click("Leave the moment");
    assert_eq!([rig.stored(2), rig.stored(3)], [0, 0x11]);
}

#[test]
fn the_next_recording_is_guessed_afresh_after_a_correction() {
    let mut rig = guessed();
    rig.click("U1 is a PCA9632").paste(&capture(0x61)).wait_for("0x61");
    assert_eq!(rig.emulator.chip(ledbench_chips::ChipId(0)).unwrap().socket().address.get(), 0x61);
}

#[test]
fn a_recording_says_when_it_is_judged_against_the_users_board() {
    Rig::chip("pca9633@0x62", "", View::Overview)
        .paste(&capture(0x62))
        .wait_for("against your board");
}

#[test]
fn the_waveforms_leave_a_picked_transfer_at_the_next_edit() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    rig.enter("PWM0 hex", "11").click("Bus log").click("Transfer 2").click("Show in the waveforms");
    assert!(paints(&rig, "PWM0 ← 0x11"));
    assert!(paints(rig.enter("PWM0 hex", "22"), "PWM0 ← 0x22"));
}
