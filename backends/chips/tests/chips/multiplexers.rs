//! The multiplexers against their sheets.

use ledbench_chips::*;

use crate::rig::{Rig, address, socket};

fn rig_with(layout: Layout) -> Rig {
    Rig { bus: Bus::with_layout(layout), now: Time::ZERO }
}

/// A multiplexer at 0x70, with a chip at 0x60 + n behind each channel n.
fn fanned_out(name: &str) -> Rig {
    let (part, mut layout) = (MuxPart::named(name).unwrap(), Layout::default());
    layout.muxes.push(MuxSocket::new(part, address(0x70), None));
    for channel in part.channels() {
        let behind = Some(Branch { mux: MuxId(0), channel });
        layout.chips.push((socket("pca9552", 0x60 + channel), behind));
    }
    rig_with(layout)
}

fn joined(rig: &mut Rig) -> Vec<u8> {
    (0..8).filter(|channel| rig.write(0x60 + channel, &[]).is_ok()).collect()
}

/// The channels that `byte` joins, by the part's sheet.
fn joined_by_sheet(name: &str, byte: u8) -> Vec<u8> {
    let each_bit = |count| (0..count).filter(|n| byte >> n & 1 == 1).collect();
    match name {
        "PCA9548A" | "TCA9548A" => each_bit(8),
        "PCA9546A" | "PCA9545A" => each_bit(4),
        "PCA9543A" => each_bit(2),
        "PCA9547" => Vec::from_iter((byte & 0x08 != 0).then_some(byte & 0x07)),
        "PCA9544A" => Vec::from_iter((byte & 0x04 != 0).then_some(byte & 0x03)),
        "PCA9542A" | "PCA9540B" => match byte & 0x07 {
            0b100 => vec![0],
            0b101 => vec![1],
            _ => vec![],
        },
        other => panic!("write down what the sheet of the {other} says"),
    }
}

#[test]
fn every_selection_joins_the_channels_that_the_sheet_gives() {
    for part in MuxPart::all() {
        let mut rig = fanned_out(part.id());
        for byte in 0..=0xFF {
            rig.write(0x70, &[byte]).unwrap();
            assert_eq!(joined(&mut rig), joined_by_sheet(part.name(), byte), "{part} {byte:#04x}");
        }
        for channel in part.channels() {
            assert_eq!(joined_by_sheet(part.name(), part.selecting(channel)), [channel], "{part}");
        }
    }
}

#[test]
fn addresses_power_up_values_and_interrupt_bits_are_the_sheets() {
    for (name, last_address, power_up, reading_zero) in [
        ("pca9548a", 0x77, 0x00, 0x00),
        ("tca9548a", 0x77, 0x00, 0x00),
        ("pca9546a", 0x77, 0x00, 0x00),
        ("pca9545a", 0x73, 0x00, 0xF0),
        ("pca9543a", 0x73, 0x00, 0xF0),
        ("pca9547", 0x77, 0x08, 0x00),
        ("pca9544a", 0x77, 0x00, 0xF0),
        ("pca9542a", 0x77, 0x00, 0x30),
        ("pca9540b", 0x70, 0x00, 0x00),
    ] {
        let (part, mut rig) = (MuxPart::named(name).unwrap(), fanned_out(name));
        let places = (0..=0x7F).filter(|&at| part.can_sit_at(address(at)));
        assert!(places.eq(0x70..=last_address), "{name}");
        assert_eq!(rig.read(0x70, 1).unwrap(), [power_up], "{name}");
        assert_eq!(joined(&mut rig), joined_by_sheet(part.name(), power_up), "{name}");
        rig.write(0x70, &[0xFF]).unwrap();
        assert_eq!(rig.read(0x70, 1).unwrap()[0] & (reading_zero | 0x03), 0x03, "{name}");
    }
}

#[test]
fn the_last_byte_is_kept_and_acts_at_stop() {
    let mut rig = fanned_out("pca9548a");
    rig.message(0x70, &[0x01, 0x4C]).unwrap();
    assert_eq!(rig.message(0x62, &[]), Err(0), "a repeated START does not select");
    rig.stop();
    assert_eq!(joined(&mut rig), [2, 3, 6]);
    assert_eq!(rig.read(0x70, 2).unwrap(), [0x4C; 2]);
}

#[test]
fn all_call_reaches_only_the_chips_that_are_joined() {
    let mut layout = Layout::default();
    layout.muxes.push(MuxSocket::new(MuxPart::named("pca9546a").unwrap(), address(0x71), None));
    let behind = |channel| (socket("pca9633", 0x62), Some(Branch { mux: MuxId(0), channel }));
    layout.chips.extend([0, 1, 2].map(behind));
    let mut rig = rig_with(layout);
    rig.write(0x71, &[0b101]).unwrap();
    rig.write(0x70, &[0x02, 0x40]).unwrap();
    assert!(rig.bus.chips().iter().map(|chip| chip.stored(Reg::new(2))).eq([0x40, 0, 0x40]));
}
