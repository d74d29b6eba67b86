use ledbench_chips::*;

use crate::rig::{Rig, address, socket};

fn scan(rig: &mut Rig) -> Vec<u8> {
    (0..=0x7F).filter(|&to| rig.write(to, &[]).is_ok()).collect()
}

#[test]
fn a_scan_shows_the_reset_and_all_call_ghosts() {
    assert_eq!(scan(&mut Rig::one("pca9633")), [0x03, 0x62, 0x70]);
    assert_eq!(scan(&mut Rig::one("pca9533")), [0x62]);
}

#[test]
fn each_sub_call_follows_its_own_enable_bit() {
    for (mode, group) in [(0x08, 0x71), (0x04, 0x72), (0x02, 0x74)] {
        let mut rig = Rig::one("pca9622");
        rig.set(&[(0x00, mode)]);
        assert_eq!(scan(&mut rig), [0x03, 0x62, group]);
    }
}

#[test]
fn a_group_read_is_the_and_of_every_chip() {
    let mut rig = Rig::new(&[("pca9633", 0x60), ("pca9634", 0x61)]);
    rig.write(0x60, &[0x02, 0b1100]).unwrap();
    rig.write(0x61, &[0x02, 0b0110]).unwrap();
    assert_eq!(rig.read_at(0x70, 0x02, 1).unwrap(), [0b0100]);
}

#[test]
fn one_ack_is_enough_and_the_refusing_chip_stores_nothing() {
    let mut rig = Rig::new(&[("pca9633", 0x60), ("pca9634", 0x61)]);
    assert_eq!(rig.write(0x70, &[0x0D, 0x02, 0x55]), Ok(()));
    assert_eq!(rig.read_at(0x60, 0x02, 1).unwrap(), [0x00]);
    assert_eq!(rig.read_at(0x61, 0x0D, 1).unwrap(), [0x55]);
}

#[test]
fn only_the_exact_software_reset_works() {
    let mut rig = Rig::new(&[("pca9633", 0x62), ("pca9622", 0x20), ("pca9533", 0x63)]);
    for to in [0x62, 0x20, 0x63] {
        rig.write(to, &[0x02, 0x33]).unwrap();
    }
    assert_eq!(rig.write(0x03, &[0x5A]), Err(1));
    assert_eq!(rig.write(0x03, &[0xA5, 0xA5]), Err(2));
    assert_eq!(rig.write(0x03, &[0xA5, 0x5A, 0x00]), Err(3));
    assert_eq!(rig.write(0x03, &[0xA5]), Ok(()));
    assert_eq!(rig.write(0x00, &[0x06]), Err(0));
    assert_eq!(rig.read(0x03, 1), None);

    rig.message(0x03, &[0xA5, 0x5A]).unwrap();
    assert_eq!(rig.chip().stored(Reg::new(0x02)), 0x33, "it acts at STOP");
    rig.stop();
    let duties = [0x62, 0x20, 0x63].map(|from| rig.read_at(from, 0x02, 1).unwrap()[0]);
    assert_eq!(duties, [0x00, 0x00, 0x33]);
}

#[test]
fn reset_low_holds_a_pca9532_at_its_defaults_and_off_the_bus() {
    let mut rig = Rig::one("pca9532");
    rig.set(&[(0x06, 0x01)]);
    rig.drive(Pin::Reset, Level::Low);
    assert_eq!(rig.write(0x62, &[]), Err(0));
    assert_eq!(rig.wave(0), Waveform::steady(Level::Floating));
    rig.drive(Pin::Reset, Level::High);
    assert_eq!(rig.read_at(0x62, 0x06, 1).unwrap(), [0x00]);
}

#[test]
fn cycling_power_floats_the_pins_and_then_restores_the_defaults() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(0x00, 0x00)]);
    rig.drive(Pin::Power, Level::Low);
    assert_eq!((scan(&mut rig), rig.wave(0)), (vec![], Waveform::steady(Level::Floating)));
    rig.drive(Pin::Power, Level::High);
    assert_eq!(rig.read(0x62, 1).unwrap(), [0x91]);
}

#[test]
fn refitting_keeps_the_chips_that_stay() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(0x02, 0x33)]);
    let sockets = [socket("pca9634", 0x15), socket("pca9633", 0x62)];
    assert_eq!(rig.bus.refit(&sockets, &[address(0x3E)]), [None, Some(ChipId(0))]);
    assert_eq!(rig.read_at(0x62, 0x02, 1).unwrap(), [0x33]);
    assert_eq!(rig.read_at(0x3E, 0x99, 1).unwrap(), [0xFF]);
}
