//! Faults that people have reported, with the outcomes that the data sheets predict.

use std::time::Duration;

use ledbench_backends::Position;
use ledbench_chips::{Channel, ChipId, Level, Reg, Time, Waveform};
use ledbench_core::bench::{Problem, Report};

use crate::rig::{Rig, board};

const ADDRESS_BYTE: Option<Position> = Some(Position { message: 0, byte: 0 });

fn stored(rig: &Rig, register: u8) -> u8 {
    rig.emulator.chip(ChipId(0)).unwrap().stored(Reg::new(register))
}

fn address_nack(report: &Report) -> &str {
    match &report.problem {
        Some(Problem::Nack { at: ADDRESS_BYTE, text }) => text,
        other => panic!("{other:?} is not a refused address"),
    }
}

#[test]
fn a_chip_that_was_never_woken_is_dark() {
    let mut rig = Rig::chips(&["pca9633@0x60"]);
    rig.run("w2@0x60 0x02 0x80; w2@0x60 0x08 0x02");
    assert_eq!(rig.lit(), [0.0]);
    rig.run("set U1.MODE1.SLEEP 0");
    assert_eq!(rig.lit(), [0.5]);
}

#[test]
fn duties_alone_light_nothing() {
    let mut rig = Rig::chips(&["pca9622@0x15"]);
    rig.run("w17@0x15 0xa2 0x80=");
    assert!((0x02..=0x11).all(|register| stored(&rig, register) == 0x80));
    assert_eq!(rig.lit(), [0.0; 16]);
}

#[test]
fn the_group_duty_multiplies_the_channels_own() {
    let mut rig = Rig::chips(&["pca9634@0x15"]);
    rig.run("w2@0x15 0x00 0x00; w2@0x15 0x01 0x00; w2@0x15 0x0a 0x7f; w3@0x15 0x8c 0xff 0xff");
    assert_eq!(rig.lit(), [0.0; 8]);
    rig.run("w9@0x15 0xa2 0x7f=");
    assert_eq!(rig.lit(), [127.0 * 127.0 / 65536.0; 8]);
}

#[test]
fn the_group_duty_counts_only_for_channels_that_select_it() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.run("w2@0x62 0x00 0x00; w2@0x62 0x08 0xaa; w2@0x62 0x04 0xff; w2@0x62 0x06 0x00");
    assert_eq!(rig.lit(), [0.0, 0.0, 255.0 / 256.0, 0.0]);
    rig.run("w2@0x62 0x08 0xff");
    assert_eq!(rig.lit(), [0.0; 4]);
}

#[test]
fn n_type_drivers_light_at_power_up_until_invrt_is_set() {
    let mut rig =
        Rig::new(board("[[chip]]\npart = 'pca9633'\naddress = 0x62\nwiring = 'n-driver'"));
    assert_eq!(rig.lit(), [1.0; 4]);
    rig.run("w2@0x62 0x00 0x01; w2@0x62 0x02 0x40; w2@0x62 0x08 0x02");
    assert_eq!(rig.lit(), [0.75, 1.0, 1.0, 1.0]);
    rig.run("w2@0x62 0x01 0x15");
    assert_eq!(rig.lit(), [0.25, 0.0, 0.0, 0.0]);
}

#[test]
fn a_totem_pole_drives_the_off_pins_of_zener_leds_high() {
    let mut rig = Rig::new(board("[[chip]]\npart = 'pca9633'\naddress = 0x62\nzener = true"));
    rig.run("w2@0x62 0x01 0x05");
    assert_eq!(rig.wave(0), Waveform::steady(Level::High));
}

#[test]
fn clearing_mode1_through_all_call_turns_all_call_off() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.run("w0@0x03; w0@0x70; w2@0x70 0x00 0x00");
    assert!(address_nack(&rig.try_run("w2@0x70 0x01 0x14")[0]).contains("All Call"));
}

#[test]
fn bytes_for_a_stranger_at_0x70_put_the_chip_to_sleep() {
    let mut rig = Rig::chips(&["pca9633@0x62", "other@0x70"]);
    rig.run("w2@0x62 0x00 0x01; w10@0x70 0x00 0x10=");
    assert_eq!(stored(&rig, 0x00), 0x10);
}

#[test]
fn a_shifted_address_is_refused() {
    let reports = Rig::chips(&["pca9633@0x62"]).try_run("w2@0x31 0x00 0x00");
    assert!(address_nack(&reports[0]).contains("0x62, shifted by one bit"));
}

#[test]
fn the_general_call_reset_does_nothing() {
    let mut rig = Rig::chips(&["pca9634@0x15"]);
    rig.run("w2@0x15 0x00 0x01; w2@0x15 0x0c 0x01");
    address_nack(&rig.try_run("w1@0x00 0x06")[0]);
    assert_eq!(rig.lit(), [1.0]);
}

#[test]
fn without_auto_increment_every_byte_lands_in_one_register() {
    let mut rig = Rig::chips(&["pca9622@0x15"]);
    rig.run("w2@0x15 0x00 0x81; w2@0x15 0x14 0x2a; w4@0x15 0x02 0x10 0x20 0x30");
    assert_eq!([2, 3, 4].map(|register| stored(&rig, register)), [0x30, 0, 0]);
}

#[test]
fn change_on_ack_staggers_the_channels_by_one_byte_time() {
    for (mode2, stagger_us) in [(0x0D, 90), (0x05, 0)] {
        let mut rig = Rig::chips(&["pca9634@0x15"]);
        rig.run(&format!("w2@0x15 0x00 0x01; w2@0x15 0x01 {mode2}; w2@0x15 0x0c 0x2a; wait 1ms; w4@0x15 0xa2 0xff="));
        // The waveform pane draws from the mirror.
        let timeline = rig.bench.model(ChipId(0)).unwrap().timeline();
        let [a, b, c] = [0, 1, 2]
            .map(|n| timeline.spans(Channel::new(n), Time::ZERO..Time::MAX)[1].during.start);
        assert_eq!([b - a, c - b], [Duration::from_micros(stagger_us); 2]);
    }
}

#[test]
fn dimming_through_a_shared_generator_ends_the_blink() {
    let mut rig = Rig::chips(&["pca9532@0x60"]);
    rig.run("w2@0x60 0x02 0x97; w2@0x60 0x06 0x02");
    assert_eq!(rig.wave(0).period_s(), Some(1.0));
    rig.run("w2@0x60 0x03 0x40; w2@0x60 0x02 0x00; w2@0x60 0x06 0x0a");
    assert_eq!(rig.lit(), [0.25, 0.25, 0.0]);
    assert_eq!([0, 1].map(|n| rig.wave(n).period_s()), [Some(1.0 / 152.0); 2]);
}

#[test]
fn a_lit_led_reads_low() {
    let reports = Rig::chips(&["pca9532@0x60"]).try_run("w2@0x60 0x06 0x01; w1@0x60 0x00 r1");
    assert_eq!(reports[1].read, [0xFE]);
}
