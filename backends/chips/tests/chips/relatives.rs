//! The relatives of the first five parts, against their sheets' tables and examples.

use ledbench_chips::Level::{Floating, High, Low};
use ledbench_chips::internal::current_gain;
use ledbench_chips::*;

use crate::outputs::assert_near;
use crate::rig::{Rig, address, socket};

fn after(part: &str, writes: &[(u8, u8)]) -> Rig {
    let mut rig = Rig::one(part);
    rig.set(writes);
    rig
}

fn assert_pulses(wave: Waveform, period_s: f64, low: f64) {
    assert_near(wave.period_s(), period_s);
    assert_eq!(wave.share(Low), low);
}

#[test]
fn the_last_channel_pulses_at_97_khz() {
    for (part, duty, selectors, channel) in [
        ("pca9635", 0x11, 0x17, 15),
        ("tlc59116", 0x11, 0x17, 15),
        ("pca9624", 0x09, 0x0D, 7),
        ("tlc59108", 0x09, 0x0D, 7),
    ] {
        let rig = after(part, &[(0x00, 0x01), (duty, 0x40), (selectors, 0x80)]);
        assert_pulses(rig.wave(channel), 10.24e-6, 0.25);
    }
}

#[test]
fn a_pca9632_is_slower_and_has_fewer_steps_in_a_group() {
    for part in ["pca9632", "pca9632-8"] {
        let mut rig = after(part, &[(0x00, 0x01), (0x02, 0x80), (0x08, 0x02)]);
        assert_pulses(rig.wave(0), 640e-6, 0.5);

        rig.set(&[(0x02, 0xFF), (0x08, 0x03)]);
        assert_near(rig.wave(0).carrier_period_s(), 160e-6);
        assert_eq!(rig.wave(0).period_s().unwrap().recip().floor(), 190.0);
        assert_eq!(rig.wave(0).share(Low), 0.984_375 * 0.9375);

        for (rate, group) in [(0x00, 252.0), (0x03, 252.0), (0x04, 255.0), (0xFF, 255.0)] {
            rig.set(&[(0x01, 0x21), (0x07, rate)]);
            assert_near(rig.wave(0).carrier_period_s(), 640e-6);
            let period_s = (f64::from(rate) + 1.0) * 41.943_04e-3;
            assert_pulses(rig.wave(0), period_s, 255.0 / 256.0 * group / 256.0);
        }
    }
}

#[test]
fn a_duty_reads_as_the_share_that_it_gives_just_now() {
    let words = |part, writes: &[(u8, u8)], name, value| {
        let (rig, socket) = (after(part, writes), socket(part, 0x62));
        let register = socket.part.register_named(name).unwrap();
        register.meaning_among(rig.chip().registers(), value, &socket)
    };
    assert_eq!(words("pca9632", &[(0x08, 0x02)], "PWM0", 0xFF), "99.6 %");
    assert_eq!(words("pca9632", &[(0x08, 0x03)], "PWM0", 0xFF), "98.4 %");
    assert_eq!(words("pca9632", &[], "GRPPWM", 0x8F), "50.0 %");
    assert_eq!(words("pca9552", &[], "PWM0", 0xC0), "25.0 %");
    assert_eq!(words("tlc59116", &[], "IREF", 0xC0), "Gain 0.500");
}

#[test]
fn the_generator_examples_give_their_light() {
    const ON: (Option<f64>, f64) = (None, 1.0);
    const OFF: (Option<f64>, f64) = (None, 0.0);
    const SLOW: (Option<f64>, f64) = (Some(1.0), 0.5);
    let check = |part, bytes: &[u8], runs: &[(usize, (Option<f64>, f64))]| {
        let mut rig = Rig::one(part);
        rig.write(0x62, bytes).unwrap();
        let pins: Vec<_> = runs.iter().flat_map(|&(count, pin)| vec![pin; count]).collect();
        assert_eq!(pins.len(), rig.chip().socket().part.channels().len(), "{part}");
        for (channel, (period_s, low)) in (0..).zip(pins) {
            let wave = rig.wave(channel);
            assert_eq!([wave.share(Low), wave.share(Floating)], [low, 1.0 - low], "{part}");
            match period_s {
                Some(period_s) => assert_near(wave.period_s(), period_s),
                None => assert_eq!(wave.period_s(), None, "{part}"),
            }
        }
    };
    let [at_152_hz, at_4_hz, at_263_ms] = [1.0 / 152.0, 0.25, 10.0 / 38.0].map(|s| (Some(s), 0.25));
    check("pca9530", &[0x11, 0x97, 0x80, 0x00, 0x40, 0x0E], &[(1, SLOW), (1, at_152_hz)]);
    check(
        "pca9531",
        &[0x11, 0x97, 0x80, 0x00, 0x40, 0x55, 0xFA],
        &[(4, ON), (2, SLOW), (2, at_152_hz)],
    );
    check("pca9550", &[0x11, 0x2B, 0x80, 0x0A, 0xC0, 0x0E], &[(1, SLOW), (1, at_4_hz)]);
    check(
        "pca9551",
        &[0x11, 0x25, 0x80, 0x09, 0xC0, 0x00, 0xFA],
        &[(4, ON), (2, SLOW), (2, at_263_ms)],
    );
    check(
        "pca9552",
        &[0x12, 0x2B, 0x80, 0x0A, 0xC0, 0x00, 0xFA, 0x55, 0x55],
        &[(4, ON), (2, SLOW), (2, at_4_hz), (8, OFF)],
    );
    check(
        "pca9553",
        &[0x11, 0x2B, 0x80, 0x0A, 0xC0, 0xE4],
        &[(1, ON), (1, OFF), (1, SLOW), (1, at_4_hz)],
    );
}

#[test]
fn a_reversed_generator_can_be_always_on_but_never_off() {
    let rig = after("pca9553", &[(0x02, 0x00), (0x04, 0xFF), (0x05, 0x0E)]);
    assert_eq!(rig.wave(0), Waveform::steady(Low));
    assert_eq!(rig.wave(1).share(Low), 1.0 / 256.0);
}

#[test]
fn power_up_values_are_the_sheets() {
    let own_pwms = |mode, channels: usize, addresses: [u8; 4], tail: &[u8]| {
        let (duties, selectors) = (vec![0; channels], vec![0; channels / 4]);
        [&[0x11, mode][..], &duties, &[0xFF, 0], &selectors, &addresses, tail].concat()
    };
    let generators = |rate, selectors: &[u8]| [&[rate, 0x80, rate, 0x80], selectors].concat();
    let nxp = [0xE2, 0xE4, 0xE8, 0xE0];
    for (part, first, expected) in [
        ("pca9635", 0, own_pwms(0x05, 16, nxp, &[])),
        ("pca9624", 0, own_pwms(0x05, 8, nxp, &[])),
        ("tlc59108", 0, own_pwms(0x00, 8, [0x92, 0x94, 0x98, 0x90], &[0xFF, 0])),
        ("tlc59116", 0, own_pwms(0x00, 16, [0xD2, 0xD4, 0xD8, 0xD0], &[0xFF, 0, 0])),
        ("pca9530", 1, generators(0x00, &[0x00])),
        ("pca9531", 1, generators(0x00, &[0x00; 2])),
        ("pca9550", 1, generators(0xFF, &[0x05])),
        ("pca9551", 1, generators(0xFF, &[0x55; 2])),
        ("pca9552", 2, generators(0xFF, &[0x55; 4])),
        ("pca9553", 1, generators(0xFF, &[0x55])),
    ] {
        let mut rig = Rig::one(part);
        let end = rig.chip().socket().part.registers().len() as u8;
        let read: Vec<_> = (first..end).map(|reg| rig.read_at(0x62, reg, 1).unwrap()[0]).collect();
        assert_eq!(read, expected, "{part}");
    }
}

#[test]
fn addresses_pins_and_limits_are_the_sheets() {
    let (enable, reset) = (Some(Pin::OutputEnable), Some(Pin::Reset));
    for (name, range, but, pin, limits_ma, bus_khz) in [
        ("pca9632-8", 0x62..=0x62, &[][..], None, [25.0, 100.0], 1000),
        ("pca9632", 0x60..=0x63, &[], None, [25.0, 100.0], 1000),
        ("pca9635", 0x00..=0x7F, &[0x03, 0x70], enable, [25.0, 400.0], 1000),
        ("pca9624", 0x00..=0x7F, &[0x03, 0x70], enable, [100.0, 800.0], 1000),
        ("tlc59108", 0x40..=0x4F, &[0x48, 0x4B], reset, [120.0, 8.0 * 120.0], 1000),
        ("tlc59116", 0x60..=0x6F, &[0x68, 0x6B], reset, [120.0, 16.0 * 120.0], 1000),
        ("pca9530", 0x60..=0x61, &[], reset, [25.0, 50.0], 400),
        ("pca9531", 0x60..=0x67, &[], reset, [25.0, 100.0], 400),
        ("pca9550", 0x60..=0x61, &[], reset, [25.0, 50.0], 400),
        ("pca9551", 0x60..=0x67, &[], reset, [25.0, 100.0], 400),
        ("pca9552", 0x60..=0x67, &[], reset, [25.0, 100.0], 400),
        ("pca9553", 0x62..=0x63, &[], None, [25.0, 100.0], 400),
    ] {
        let part = Part::named(name).unwrap();
        for at in 0..=0x7F {
            let is_allowed = range.contains(&at) && !but.contains(&at);
            assert_eq!(part.can_sit_at(address(at)), is_allowed, "{name} at {at:#04x}");
        }
        assert_eq!((part.control_pin(), part.max_bus_hz()), (pin, bus_khz * 1000), "{name}");
        assert_eq!([part.ratings().sink_ma, part.ratings().bank_ma], limits_ma, "{name}");
    }
}

#[test]
fn each_relative_has_its_own_reset_and_all_call_addresses() {
    for (part, reset, all_call) in [
        ("pca9632", 0x03, 0x70),
        ("pca9635", 0x03, 0x70),
        ("pca9624", 0x03, 0x70),
        ("tlc59108", 0x4B, 0x48),
        ("tlc59116", 0x6B, 0x68),
    ] {
        let mut rig = Rig::one(part);
        for to in [0x70, 0x48, 0x68] {
            assert_eq!(rig.write(to, &[0x02, 0x55]).is_ok(), to == all_call, "{part}");
        }
        assert_eq!(rig.read_at(0x62, 0x02, 1).unwrap(), [0x55], "{part}");
        for to in [0x03, 0x4B, 0x6B] {
            assert_eq!(rig.write(to, &[0xA5, 0x5A]).is_ok(), to == reset, "{part}");
        }
        assert_eq!(rig.read_at(0x62, 0x02, 1).unwrap(), [0x00], "{part}");
    }
}

#[test]
fn oe_high_gives_outne_on_a_pca9635_and_floats_a_pca9624() {
    for (part, selectors, level) in [("pca9635", 0x14, High), ("pca9624", 0x0C, Floating)] {
        let mut rig = after(part, &[(0x00, 0x01), (selectors, 0x01)]);
        assert_eq!(rig.wave(0), Waveform::steady(Low));
        rig.drive(Pin::OutputEnable, High);
        assert_eq!(rig.wave(0), Waveform::steady(level), "{part}");
    }
}

#[test]
fn a_tlc59116_is_dark_while_osc_is_set_and_reset_restores_its_defaults() {
    let mut rig = after("tlc59116", &[(0x00, 0x01), (0x14, 0x01), (0x1C, 0x00)]);
    assert_eq!(rig.wave(0), Waveform::steady(Low));
    rig.set(&[(0x00, 0x11)]);
    assert_eq!(rig.wave(0), Waveform::steady(Floating));
    rig.drive(Pin::Reset, Low);
    rig.drive(Pin::Reset, High);
    assert_eq!([0x14, 0x1C].map(|reg| rig.read_at(0x62, reg, 1).unwrap()[0]), [0x00, 0xFF]);
}

#[test]
fn error_flags_and_fixed_bits_ignore_writes() {
    for (part, reg, written, read) in [
        ("tlc59116", 0x01, 0xFF, 0xA8),
        ("tlc59116", 0x1D, 0xFF, 0x00),
        ("tlc59116", 0x1E, 0xFF, 0x00),
        ("tlc59108", 0x13, 0xFF, 0x00),
        ("tlc59108", 0x0E, 0x00, 0x80),
        ("tlc59108", 0x11, 0xFF, 0x9E),
    ] {
        let mut rig = after(part, &[(reg, written)]);
        assert_eq!(rig.read_at(0x62, reg, 1).unwrap(), [read], "{part} {reg:#04x}");
    }
}

#[test]
fn iref_has_the_sheets_gains() {
    assert_eq!([0xFF, 0xC0, 0x00].map(current_gain), [127.0 / 128.0, 0.5, 1.0 / 12.0]);
    let current_ma = 1.26 / 931.0 * 15.0 * current_gain(0xFF) * 1e3;
    assert!((current_ma - 20.1).abs() < 0.05, "{current_ma}");
    let halved = after("tlc59116", &[(0x1C, 0xC0)]);
    assert_near(Some(halved.chip().registers().current_factor()), 64.0 / 127.0);
}
