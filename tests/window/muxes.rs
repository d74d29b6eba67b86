//! Multiplexers in the board list and the chip form.

use ledbench::View;
use ledbench_chips::{ChipId, MuxId, Reg};
use ledbench_core::board::{Board, BoardFile};

use crate::rig::Rig;

#[test]
fn a_second_chip_of_one_address_goes_behind_another_channel_and_is_edited_alone() {
    let board = Board::from_chip_specs(["pca9548a@0x74", "pca9633@0x60,behind=U1.0"]).unwrap();
    let mut rig = Rig::new(BoardFile::unsaved(board), "", View::Overview);
    rig.click("Add to the board").click("Add chip…").click("Chip channel").click("U1, channel 3");
    rig.fill("Chip address", "0x60").click("Add").enter("PWM0 hex", "44");

    let duty = |chip| rig.emulator.chip(ChipId(chip)).unwrap().stored(Reg::new(2));
    assert_eq!([0, 1].map(duty), [0x00, 0x44]);
    assert_eq!(rig.emulator.selection(MuxId(0)), Some(0x08));
}

#[test]
fn removing_a_multiplexer_leaves_its_chip_on_the_bus() {
    let board = Board::from_chip_specs(["pca9548a@0x74", "pca9633@0x60,behind=U1.0"]).unwrap();
    let mut rig = Rig::new(BoardFile::unsaved(board), "", View::Overview);
    assert!(!rig.click_row("U1").click("Remove").shows("PCA9548A"));
    assert_eq!(rig.enter("PWM0 hex", "44").stored(2), 0x44);
}
