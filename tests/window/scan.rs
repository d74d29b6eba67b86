//! The Addresses pane, and the choice of pins before a walk.

use ledbench::View;
use ledbench_core::board::{Board, BoardFile};

use crate::rig::{NOTHING, Rig};

#[test]
fn a_lone_all_call_leads_to_scan_all_which_stays_in_its_place() {
    let mut rig = Rig::new(BoardFile::default(), "", View::Scan);
    rig.emulator.fit(Board::from_chip_specs(["pca9634@0x7e"]).unwrap().layout());
    let place = rig.settle().rect("Scan all");
    assert!(rig.click("Identify…").shows("the All Call address of a chip not yet found"));
    // 0x00 to 0x07 but for the software reset, and 0x78 to 0x7F.
    assert!(rig.shows("not tried: 15 of 128") && !rig.shows("0x7E"));

    assert!(rig.click("Scan all").shows("0x7E") && rig.shows("not tried: 1 of 128"));
    assert_eq!(rig.rect("Scan all"), place);
}

#[test]
fn the_walk_warns_first_and_leaves_an_unticked_pin_alone() {
    let mut rig = Rig::chip("pca9533@0x62", "set U1.LS0 0x01", View::Doctor);
    assert!(rig.click("Find the LEDs…").shows("may be a reset or a power switch"));
    assert!(rig.click("Light the pins of U1").shows("This lights 0 channels"));
    assert_eq!(rig.click("Light U1 LED1").click("Light U1 LED3").take_writes(), NOTHING);

    rig.click("Light the first").click("I see red").click("Nothing lit");
    // LED0's two bits of LS0 stay 01 throughout.
    assert_eq!(
        rig.take_writes(),
        [
            "w5@0x62 0x12 0x40 0x00 0x80 0x09",
            "w2@0x62 0x05 0x81",
            "w5@0x62 0x12 0x80 0x00 0x80 0x01"
        ]
    );
}

#[test]
fn looking_behind_a_multiplexer_builds_the_board_with_its_channels() {
    let mut rig = Rig::new(BoardFile::default(), "", View::Scan);
    let real = Board::from_chip_specs(["pca9548a@0x77", "pca9552@0x60,behind=U1.2"]).unwrap();
    rig.emulator.fit(real.layout());
    assert!(rig.click("Identify…").shows("Look behind the multiplexers?") && !rig.shows("PCA9552"));
    assert!(rig.click("Look behind").shows("Behind channel 2 of 0x77. Behaves like a PCA9552."));
    assert!(rig.click("Build the board").shows("U2. Behind channel 2 of 0x77."));
}
