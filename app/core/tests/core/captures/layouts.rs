//! Random traffic comes back from each tool's export, as far as the layout holds it.

use ledbench_chips::Direction;
use ledbench_core::capture::{AddressBits, Radix};
use ledbench_core::internal::FileKind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::exports::{Base, Export, date};
use super::properties::{any_traffic, is_sound};
use super::*;
use crate::rig::seeded;

fn any_clock() -> impl Strategy<Value = u64> {
    select(&[100_000, 125_000, 250_000, 400_000, 500_000, 1_000_000][..])
}

fn any_base() -> impl Strategy<Value = Base> {
    use Base::*;
    select(&[Hex, Decimal, Binary, Logic1Ascii, Logic1AsciiAndHex, Logic2Ascii][..])
}

/// As a controller that keeps the rules has it: only the last byte of a read is refused.
fn orderly(mut traffic: Vec<CapturedTransfer>) -> Vec<CapturedTransfer> {
    for message in traffic.iter_mut().flat_map(|transfer| &mut transfer.messages) {
        let make = if message.direction == Direction::Read { synth::read } else { synth::write };
        message.acks = make(0, &message.data).acks;
    }
    traffic
}

/// Mostly to one address and back to back, so that only the times part the messages.
fn any_crowded_traffic() -> impl Strategy<Value = Vec<CapturedTransfer>> {
    let message = (0..6, vec(any::<u8>(), 1..5)).prop_map(|(kind, data)| match kind {
        0 => synth::refused(0x62),
        1 => synth::read(0x62, &data),
        _ => synth::write(0x62, &data),
    });
    vec(vec(message, 1..3), 1..8).prop_map(|mut transfers| {
        transfers.push(vec![synth::write(0x62, &[8, 0xAA])]);
        synth::spaced(Duration::from_micros(1), transfers)
    })
}

fn grouped(transfers: &[CapturedTransfer]) -> Vec<Vec<CapturedMessage>> {
    transfers.iter().map(|transfer| transfer.messages.clone()).collect()
}

/// The times from the first transfer on, to the nearest 10 µs.
fn rhythm(transfers: &[CapturedTransfer]) -> Vec<u128> {
    transfers.iter().map(|own| ((own.at - transfers[0].at).as_micros() + 5) / 10).collect()
}

/// Reads a decoder's export. A few random addresses may fit both widths, so it is given.
fn decoded(export: Export, text: &str) -> Capture {
    capture_as(text, |options| {
        let bits = if export.has_8_bits { AddressBits::Eight } else { AddressBits::Seven };
        options.address_bits = Some(bits);
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn exports_with_every_event_give_the_same_transfers(
        sent in any_traffic(),
        clock_hz in any_clock(),
        has_8_bits: bool,
    ) {
        let export = Export { clock_hz, has_8_bits, ..Export::of(&sent) };
        prop_assert_eq!(&capture(export.beagle()).transfers, &sent);
        prop_assert_eq!(&decoded(export, &export.dsview()).transfers, &sent);
        let timed = capture_as(&export.pulseview(), |options| {
            options.time_unit = "1 GHz".parse().ok();
            options.address_bits = if has_8_bits { "8" } else { "7" }.parse().ok();
        });
        prop_assert_eq!((&timed.transfers, timed.has_times), (&sent, true));

        let drivers = [true, false].map(|is_csv| capture(export.i2cdriver(is_csv)));
        let words = [export.sigrok_cli(), export.pulseview()].map(|text| decoded(export, &text));
        for got in drivers.into_iter().chain(words) {
            prop_assert_eq!((grouped(&got.transfers), got.has_times), (grouped(&sent), false));
        }
    }

    #[test]
    fn logics_exports_come_back_in_every_radix(
        sent in any_traffic(),
        clock_hz in any_clock(),
        base in any_base(),
        (has_8_bits, has_dates) in any::<(bool, bool)>(),
    ) {
        let export = Export { transfers: &sent, clock_hz, base, has_8_bits };
        let got = capture(export.logic2_table(has_dates)).transfers;
        prop_assert_eq!((grouped(&got), rhythm(&got)), (grouped(&sent), rhythm(&sent)));
        for text in [
            export.byte_rows("ACK/NAK", true),
            export.byte_rows("ACK/NAK", false),
            export.byte_rows("ACK", true),
            export.logic1_search(),
        ] {
            prop_assert_eq!(messages(&decoded(export, &text).transfers), messages(&sent), "{}", text);
        }
    }

    #[test]
    fn times_alone_part_messages(sent in any_crowded_traffic(), clock_hz in any_clock()) {
        let text = Export { clock_hz, ..Export::of(&sent) }.byte_rows("ACK/NAK", false);
        prop_assert_eq!(messages(&capture(text).transfers), messages(&sent));
    }

    #[test]
    fn exports_without_acks_of_data_come_back(
        sent in any_traffic().prop_map(orderly),
        clock_hz in any_clock(),
    ) {
        let export = Export { clock_hz, ..Export::of(&sent) };
        let kingst = Export { has_8_bits: true, ..export }.kingst_messages();
        for text in [export.logic2_terminal(), kingst] {
            prop_assert_eq!(messages(&capture(text).transfers), messages(&sent));
        }
    }

    #[test]
    fn levels_come_back_in_every_unit_of_time(sent in any_traffic(), clock_hz in any_clock()) {
        let export = Export { clock_hz, ..Export::of(&sent) };
        let scaled = |per_unit: f64| move |at: u64| (at as f64 / per_unit).to_string();
        for (text, notes) in [
            (export.changes("time_ns,scl,sda\n", scaled(1.0)), 0),
            (export.changes("Time (ms),SCL,SDA\n", scaled(1e6)), 0),
            (export.changes("Time,SCL,SDA\n(us),,\n\n", scaled(1e3)), 0),
            (export.changes("Time [s],SCL,SDA\n", date), 0),
            (export.changes("Time,SCL,SDA\n", scaled(1.0)), 1),
            (export.changes("Time,SCL,SDA\n", scaled(1e3)), 1),
            (export.changes("Time,SCL,SDA\n", scaled(1e9)), 1),
        ] {
            let got = capture(&text);
            prop_assert_eq!((&got.transfers, got.notes.len()), (&sent, notes), "{:.40}", text);
            prop_assert!((got.clock_hz.unwrap() / clock_hz as f64 - 1.0).abs() < 1e-6);
        }
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn voltages_come_back(
        sent in any_traffic(),
        clock_hz in any_clock(),
        supply in select(&[1.2, 1.8, 3.3, 5.0][..]),
    ) {
        let sent = synth::spaced(Duration::from_nanos(160_000_000_000 / clock_hz), grouped(&sent));
        let export = Export { clock_hz, ..Export::of(&sent) };
        for text in [export.picoscope(supply), export.rigol(supply), export.rigol_dho(supply), export.keysight(supply)] {
            let got = capture(text);
            prop_assert_eq!(grouped(&got.transfers), grouped(&sent));
            prop_assert_eq!(rhythm(&got.transfers), rhythm(&sent));
            prop_assert!((got.clock_hz.unwrap() / clock_hz as f64 - 1.0).abs() < 0.02);
            assert_noted(&got.notes, "threshold");
        }
    }
}

/// Short, since a scope's file has twenty rows for each bit.
fn samples() -> (Vec<CapturedMessage>, Vec<String>) {
    let transfers = [
        vec![synth::write(0x62, &[0x80, 0x22]), synth::read(0x62, &[0x81, 0x05])],
        vec![synth::refused(0x15)],
    ];
    let sent = synth::spaced(Duration::from_micros(50), transfers);
    (messages(&sent), Export::of(&sent).in_every_layout())
}

#[test]
fn every_layout_is_known_for_a_capture_however_it_was_saved() {
    let (sent, texts) = samples();
    for text in texts {
        let clean = capture(&text);
        assert_eq!(messages(&clean.transfers), sent, "{text:.80}");
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for variant in [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            format!("My capture\nme@pi:~ $ cat it2\n```\n{text}```\n").into_bytes(),
            text.replace(',', ";").into_bytes(),
            text.trim_end().into(),
            utf16,
        ] {
            let got = capture(&variant);
            assert_eq!((&got.transfers, got.notes.len()), (&clean.transfers, clean.notes.len()));
            assert_eq!(FileKind::of(saved(variant).path()), FileKind::Recording, "{text:.80}");
        }
    }
}

#[test]
fn no_layout_drops_a_line_unsaid() {
    for text in samples().1 {
        let (lines, clean): (Vec<_>, _) = (text.lines().collect(), capture(&text));
        for place in [0, lines.len() - 1, lines.len()] {
            let mut spoiled = lines.clone();
            spoiled.insert(place, "ite 0x62 8 170");
            let number = place + 1;
            match open(spoiled.join("\n") + "\n") {
                Ok(got) => {
                    assert_eq!(got.notes().len(), clean.notes.len() + 1, "{text:.80}");
                    let notes: Vec<_> = got.notes().iter().map(|own| own.to_lowercase()).collect();
                    assert_noted(&notes, &format!("line {number}"));
                }
                Err(error) => assert_eq!(error.line, Some(number), "{error}"),
            }
        }
    }
}

#[test]
fn other_peoples_files_are_not_claimed() {
    for text in [
        "x,y,Y\n0.69,0.305,24\n",
        "Time,x,y,Y\n10:00,0.69,0.305,24\n",
        "name,x,y,cd/m2\nred,0.69,0.305,24\n",
        "nm,value\n380,0.01\n",
        "# write to 0x62 ack data: 0x00\nset U1.PWM0 1\n",
        "START\nSTOP\n",
        "VCC, GND, SDA, SCL\n",
        "[  1.5] i2c i2c-1: Start\n",
        "i2cget: 0\n",
        "Wire.begin(SDA, SCL);\nint time, scl, sda;\n",
        "; a comment about <SALEAE>\n",
    ] {
        assert!(!Recording::is_in(saved(text).path()), "{text}");
    }
}

#[test]
fn a_given_radix_is_the_only_one_tried() {
    let text = "Id,Time[ns],I2C: Address/Data\n1,0,Address write: 62\n2,9,Data write: 10\n";
    let read = |radix| messages(&capture_as(text, |options| options.radix = radix).transfers);
    assert_eq!(read(None), [synth::write(0x62, &[0x10])]);
    assert_eq!(read(Some(Radix::Decimal)), [synth::write(62, &[10])]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn damage_to_any_layout_gives_an_error_or_a_sound_result(
        which: Index,
        edits in vec((any::<Index>(), 0..6_usize, "[-0-9a-fxX ,;:*+\\\\'\"\né]{0,4}|9{20}|e99"), 1..5),
    ) {
        static TEXTS: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| samples().1);
        let mut file = which.get(&TEXTS).clone().into_bytes();
        for (place, length, text) in edits {
            let start = place.index(file.len().min(600));
            file.splice(start..file.len().min(start + length), text.bytes());
        }
        prop_assert!(is_sound(open(file)));
    }
}
