use std::time::Duration;

use ledbench_chips::*;

use crate::rig::Rig;

/// What `i2cdump` showed for a real chip: the same 13 cells in the rows whose control bytes it
/// accepts, with the row's top bits echoed in MODE1, and a NACK in every other cell.
fn assert_dumps_as(rig: &mut Rig, row: [u8; 13]) {
    for control in 0..=0xFF_u8 {
        let expected = match (control >> 4, row.get(usize::from(control & 0x0F))) {
            (0x2..=0x7, _) | (_, None) => None,
            (_, Some(&mode1)) if control & 0x0F == 0 => Some(vec![mode1 | control & 0xE0]),
            (_, Some(&cell)) => Some(vec![cell]),
        };
        assert_eq!(rig.read_at(0x62, control, 1), expected, "control byte {control:#04x}");
    }
}

#[test]
fn all_control_bytes_read_as_on_a_real_chip() {
    // The dumped chip has 01 in MODE2, like a PCA9632; the PCA9633 sheet says 05.
    for (part, mode) in [("pca9632", 0x01), ("pca9632-8", 0x01), ("pca9633", 0x05)] {
        let mut rig = Rig::one(part);
        assert_dumps_as(&mut rig, [0x11, mode, 0, 0, 0, 0, 0xFF, 0, 0, 0xE2, 0xE4, 0xE8, 0xE0]);
        rig.set(&[(0, 0x00), (8, 0xFF), (1, 0x20), (4, 0xFF), (3, 0xFF), (2, 0xFF)]);
        assert_dumps_as(
            &mut rig,
            [0, 0x20, 0xFF, 0xFF, 0xFF, 0, 0xFF, 0, 0xFF, 0xE2, 0xE4, 0xE8, 0xE0],
        );
    }
}

fn registers_visited(part: &str, control: u8, count: usize) -> Vec<u8> {
    let mut rig = Rig::one(part);
    rig.message(0x62, &[control]).unwrap();
    let step = |_| {
        let register = rig.chip().next_register().unwrap();
        rig.bus.write(0, rig.now);
        register.get()
    };
    (0..count).map(step).collect()
}

#[test]
fn each_auto_increment_mode_loops_over_its_own_registers() {
    assert_eq!(registers_visited("pca9633", 0x03, 3), [3, 3, 3]);
    assert_eq!(registers_visited("pca9633", 0x8B, 4), [0x0B, 0x0C, 0, 1]);
    assert_eq!(registers_visited("pca9633", 0xA4, 4), [4, 5, 2, 3]);
    assert_eq!(registers_visited("pca9633", 0xC6, 4), [6, 7, 6, 7]);
    assert_eq!(registers_visited("pca9634", 0xA8, 3), [8, 9, 2]);
    assert_eq!(registers_visited("pca9634", 0xEA, 3), [0x0A, 0x0B, 2]);
    assert_eq!(registers_visited("pca9622", 0xD2, 3), [0x12, 0x13, 0x12]);
    assert_eq!(registers_visited("pca9622", 0x9B, 2), [0x1B, 0]);
    assert_eq!(registers_visited("pca9532", 0x18, 3), [8, 9, 0]);
    assert_eq!(registers_visited("pca9533", 0x14, 3), [4, 5, 0]);
    assert_eq!(registers_visited("pca9533", 0xE4, 2), [4, 4]);
}

#[test]
fn a_relative_wraps_after_its_last_selector_or_its_all_call_address() {
    for (part, control, last) in [
        ("pca9632", 0x80, 0x0C),
        ("pca9635", 0x80, 0x1B),
        ("pca9624", 0x80, 0x11),
        ("tlc59108", 0x80, 0x11),
        ("tlc59116", 0x80, 0x1B),
        ("pca9530", 0x10, 5),
        ("pca9531", 0x10, 6),
        ("pca9550", 0x10, 5),
        ("pca9551", 0x10, 6),
        ("pca9552", 0x10, 9),
        ("pca9553", 0x10, 5),
    ] {
        assert_eq!(registers_visited(part, control | last, 2), [last, 0], "{part}");
    }
}

#[test]
fn entry_outside_a_loop_wraps_and_then_falls_into_it() {
    let expected = [8, 9, 10, 11, 12, 0, 1, 2, 3, 4, 5, 6, 7, 2, 3, 4, 5, 6, 7, 2];
    assert_eq!(registers_visited("pca9633", 0xE8, 20), expected);
}

#[test]
fn the_pointer_survives_stop_and_a_refused_control_byte() {
    let mut rig = Rig::one("pca9634");
    rig.write(0x62, &[0x8E]).unwrap();
    assert_eq!(rig.read(0x62, 1).unwrap(), [0xE2]);
    assert_eq!(rig.write(0x62, &[0x12, 0x00]), Err(1));
    assert_eq!(rig.write(0x62, &[0x22, 0x00]), Err(1));
    assert_eq!(rig.read(0x62, 1).unwrap(), [0xE4]);
}

#[test]
fn unwritable_bits_read_zero() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(0x00, 0xE1), (0x01, 0xFF), (0x09, 0xFF)]);
    let read = [0x00, 0x01, 0x09].map(|register| rig.read_at(0x62, register, 1).unwrap()[0]);
    assert_eq!(read, [0x01, 0x3F, 0xFE]);
}

#[test]
fn a_pca9532_acknowledges_a_pointer_past_its_end() {
    let mut rig = Rig::one("pca9532");
    assert_eq!(rig.write(0x62, &[0x0C, 0x00]), Ok(()));
    assert_eq!(rig.read(0x62, 1).unwrap(), [0xFF]);
}

#[test]
fn a_stall_of_25_ms_ends_the_transfer_on_parts_with_a_time_out() {
    for (part, stall_ms, expected) in [
        ("pca9633", 24, Ack::Yes),
        ("pca9634", 25, Ack::No),
        ("pca9622", 25, Ack::Yes),
        ("pca9635", 25, Ack::No),
        ("tlc59116", 25, Ack::No),
    ] {
        let mut rig = Rig::one(part);
        rig.message(0x62, &[0x02]).unwrap();
        assert_eq!(rig.bus.write(1, rig.now + Duration::from_millis(stall_ms)), expected, "{part}");
    }
}
