use std::time::Duration;

use ledbench_chips::Level::{Floating, High, Low};
use ledbench_chips::*;

use crate::rig::{BYTE, Rig, socket};

pub fn assert_near(actual: Option<f64>, expected: f64) {
    assert!((actual.unwrap() / expected - 1.0).abs() < 1e-9, "{actual:?} is not {expected}");
}

/// When `channel` first leaves the level it had at power-up.
fn first_change(chip: &Chip, channel: u8) -> Time {
    chip.timeline().spans(Channel::new(channel), Time::ZERO..Time::MAX)[1].during.start
}

#[test]
fn periods_are_the_sheets() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(0, 0), (2, 0xFF), (3, 0x80), (6, 0x40), (8, 0b1110)]);
    assert_near(rig.wave(0).period_s(), 10.24e-6);
    assert_eq!(rig.wave(0).share(Low), 255.0 / 256.0);
    assert_near(rig.wave(1).period_s(), 5.242_88e-3);
    assert_eq!(rig.wave(1).share(Low), 0.125);
    rig.set(&[(1, 0x25)]);
    assert_near(rig.wave(1).period_s(), 41.943_04e-3);
    rig.set(&[(7, 0xFF)]);
    assert_near(rig.wave(1).period_s(), 10.737_418_24);
}

#[test]
fn clock_scale_multiplies_the_frequency() {
    let socket = Socket { clock_scale: ClockScale::new(1.25).unwrap(), ..socket("pca9533", 0x62) };
    let chip = Chip::holding(socket, [0, 0x97, 0x80, 0, 0, 0x02]);
    assert_near(chip.waveform(Channel::new(0)).period_s(), 0.8);
}

#[test]
fn the_output_stage_follows_invrt_and_outdrv() {
    for (part, mode, on, off) in [
        ("pca9633", 0x05, Low, High),
        ("pca9633", 0x01, Low, Floating),
        ("pca9633", 0x15, High, Low),
        ("pca9633", 0x11, Floating, Low),
        ("pca9622", 0x05, Low, Floating),
        ("pca9622", 0x15, Low, Floating),
    ] {
        let mut rig = Rig::one(part);
        let (selectors, _) = rig.chip().socket().part.selector_bits(Channel::new(0));
        rig.set(&[(0, 0), (1, mode), (selectors.get(), 0x01)]);
        assert_eq!([rig.wave(0), rig.wave(1)], [on, off].map(Waveform::steady), "{part} {mode:#x}");
    }
}

#[test]
fn oe_high_overrides_everything_as_outne_says() {
    for (part, mode, level) in [
        ("pca9634", 0x04, Low),
        ("pca9634", 0x05, High),
        ("pca9634", 0x15, High),
        ("pca9634", 0x01, Floating),
        ("pca9634", 0x06, Floating),
        ("pca9634", 0x07, Floating),
        ("pca9622", 0x04, Floating),
        ("pca9633-8", 0x04, High),
    ] {
        let mut rig = Rig::one(part);
        rig.set(&[(1, mode)]);
        rig.drive(Pin::OutputEnable, High);
        assert_eq!(rig.wave(0), Waveform::steady(level), "{part} {mode:#x}");
    }
}

#[test]
fn nothing_lights_until_500_us_after_waking() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(8, 0x01)]);
    assert_eq!(rig.wave(0), Waveform::steady(High));
    rig.message(0x62, &[0x00, 0x00]).unwrap();
    assert_eq!(first_change(rig.chip(), 0), rig.now + Duration::from_micros(500));
}

#[test]
fn sleep_holds_a_full_on_channel_and_stops_a_modulated_one() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(0, 0x00), (3, 0x80), (8, 0b1001)]);
    rig.set(&[(0, 0x10), (8, 0b01_0000)]);
    assert_eq!([0, 1, 2].map(|n| rig.wave(n)), [Low, High, High].map(Waveform::steady));
    assert_eq!(rig.chip().assumptions(), [Assumption::HeldThroughSleep]);
}

#[test]
fn chips_written_with_repeated_starts_change_at_one_stop() {
    let mut rig = Rig::new(&[("pca9633", 0x62), ("pca9633", 0x63)]);
    rig.write(0x70, &[0x00, 0x01]).unwrap();
    rig.now += Duration::from_micros(500);
    rig.message(0x62, &[0x08, 0x01]).unwrap();
    rig.message(0x63, &[0x08, 0x01]).unwrap();
    assert_eq!(rig.chip().peek(Reg::new(8), rig.now), 0x01, "read-back is immediate");
    rig.stop();
    assert!(rig.bus.chips().iter().all(|chip| first_change(chip, 0) == rig.now));
}

#[test]
fn with_och_set_channels_change_one_byte_apart() {
    let mut rig = Rig::one("pca9633");
    rig.set(&[(0, 0), (1, 0x0D), (8, 0x0A)]);
    rig.write(0x62, &[0xA2, 0xFF, 0xFF]).unwrap();
    assert_eq!(first_change(rig.chip(), 1) - first_change(rig.chip(), 0), BYTE);
}

#[test]
fn the_pca9532_sheets_programming_example() {
    let mut rig = Rig::new(&[("pca9532", 0x60)]);
    rig.write(0x60, &[0x12, 0x97, 0x80, 0x00, 0x40, 0x55, 0xFA, 0x00, 0x00]).unwrap();
    for channel in 0..16 {
        let wave = rig.wave(channel);
        let (share, period_s) = match channel {
            0..=3 => (1.0, None),
            4..=5 => (0.5, Some(1.0)),
            6..=7 => (0.25, Some(1.0 / 152.0)),
            _ => (0.0, None),
        };
        assert_eq!((wave.share(Low), wave.period_s()), (share, period_s), "LED{channel}");
    }
}

#[test]
fn the_pca9533_sheets_programming_example() {
    let mut rig = Rig::one("pca9533");
    rig.write(0x62, &[0x11, 0x97, 0x80, 0x00, 0x40, 0xE1]).unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|n| (rig.wave(n).share(Low), rig.wave(n).period_s())),
        [(1.0, None), (0.0, None), (0.5, Some(1.0)), (0.25, Some(1.0 / 152.0))]
    );
}

#[test]
fn input_shows_lit_leds_buttons_and_the_blink_phase() {
    let mut rig = Rig::one("pca9532");
    rig.set(&[(0x00, 0x00), (0x02, 0x97), (0x06, 0b1001)]);
    rig.drive(Pin::Gpio(Channel::new(15)), Low);
    assert_eq!(rig.read_at(0x62, 0x00, 1).unwrap(), [0xFC]);
    assert_eq!(rig.read_at(0x62, 0x01, 1).unwrap(), [0x7F]);
    rig.now += Duration::from_millis(600);
    assert_eq!(rig.read_at(0x62, 0x00, 1).unwrap(), [0xFE]);
}

#[test]
fn wiring_decides_which_level_is_light() {
    let lit = |wiring, pull_up| [Low, High, Floating].map(|l| Load { wiring, pull_up }.is_lit(l));
    assert_eq!(lit(Wiring::Direct, false), [true, false, false]);
    assert_eq!(lit(Wiring::PDriver, true), [true, false, false]);
    assert_eq!(lit(Wiring::NDriver, false), [false, true, false]);
    assert_eq!(lit(Wiring::NDriver, true), [false, true, true]);
    assert_eq!(lit(Wiring::ToGround, false), [false, true, false]);
}

#[test]
fn the_timeline_forgets_its_oldest_changes() {
    let mut rig = Rig::one("pca9533");
    for step in 0..2 * Timeline::CAPACITY {
        rig.write(0x62, &[0x02, step as u8]).unwrap();
    }
    assert_eq!(rig.chip().timeline().changes().count(), Timeline::CAPACITY - 1);
    assert!(rig.chip().timeline().start() > Time::ZERO);
}

#[test]
fn strokes_stay_few_and_keep_the_duty_at_every_zoom() {
    let blinking = [0x00, 0x25, 0x40, 0, 0, 0, 0x80, 0x00, 0x03];
    let wave = Chip::holding(socket("pca9633", 0x62), blinking).waveform(Channel::new(0));
    for exponent in 2..=11 {
        let span = Duration::from_nanos(10_u64.pow(exponent));
        let window = Time::ZERO..Time::ZERO + span;
        let strokes = wave.strokes(window.clone(), span / 300);
        assert!(strokes.len() <= 602, "{} strokes for {span:?}", strokes.len());
        assert!(strokes.windows(2).all(|pair| pair[0].during.end == pair[1].during.start));

        let load = Load::default();
        let lit_s = |s: &Stroke| s.lit_share(load) * (s.during.end - s.during.start).as_secs_f64();
        let drawn = strokes.iter().map(lit_s).sum::<f64>() / span.as_secs_f64();
        assert!((drawn - wave.lit_share_in(window, load)).abs() < 0.002, "{span:?}");
    }
}
