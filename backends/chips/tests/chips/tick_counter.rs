//! The closed forms against counters that step one tick at a time, as the silicon does.

use std::time::Duration;

use ledbench_chips::*;
use proptest::prelude::*;

use crate::rig::{Rig, seeded, socket};

/// Counts up and wraps.
struct Counter {
    value: u64,
    top: u64,
}

impl Counter {
    /// Returns whether it wrapped, which clocks the next counter in the chain.
    fn step(&mut self) -> bool {
        self.value += 1;
        if self.value == self.top {
            self.value = 0;
        }
        self.value == 0
    }
}

/// How a part makes its pulses, by its sheet.
#[derive(Clone, Copy)]
enum Sheet {
    /// A PWM for each channel, at 97 kHz.
    Fast { is_configurable: bool },
    /// A PWM for each channel, at 1.56 kHz, and coarser while the group dims.
    Slow,
    /// Two generators. On a blinker, 00 selects on, and a code counts the time off.
    Generators { fastest_hz: u64, is_blinker: bool },
}

fn sheet_of(part: &Part) -> Sheet {
    match part.name() {
        "PCA9633" | "PCA9634" | "PCA9635" => Sheet::Fast { is_configurable: true },
        "PCA9622" | "PCA9624" | "TLC59108" | "TLC59116" => Sheet::Fast { is_configurable: false },
        "PCA9632" => Sheet::Slow,
        "PCA9530" | "PCA9531" | "PCA9532" | "PCA9533" => {
            Sheet::Generators { fastest_hz: 152, is_blinker: false }
        }
        "PCA9550" | "PCA9552" | "PCA9553" => Sheet::Generators { fastest_hz: 44, is_blinker: true },
        "PCA9551" => Sheet::Generators { fastest_hz: 38, is_blinker: true },
        other => panic!("write down what the sheet of the {other} says"),
    }
}

/// A comparator behind a prescaler.
struct Pwm {
    prescaler: Counter,
    ramp: Counter,
    duty: u8,
}

impl Pwm {
    fn after(ticks: u64, prescale: u64, duty: u8) -> Self {
        Self::with_bits(8, ticks, prescale, duty)
    }

    /// One that compares only the top `bits` of `duty`.
    fn with_bits(bits: u8, ticks: u64, prescale: u64, duty: u8) -> Self {
        let prescaler = Counter { value: ticks % prescale, top: prescale };
        let ramp = Counter { value: ticks / prescale % (1 << bits), top: 1 << bits };
        Self { prescaler, ramp, duty: duty >> (8 - bits) }
    }

    /// Returns whether this tick is active.
    fn step(&mut self) -> bool {
        let active = self.ramp.value < u64::from(self.duty);
        if self.prescaler.step() {
            self.ramp.step();
        }
        active
    }
}

/// Holds `wave` against `low`, which says for each tick from `first` whether the pin is low.
fn check(wave: Waveform, first: u64, low: &[bool], time_of: impl Fn(u64) -> Time) {
    let window = time_of(first)..time_of(first + low.len() as u64);
    let mut edges = Vec::new();
    for (index, &is_low) in low.iter().enumerate() {
        let at = time_of(first + index as u64);
        assert_eq!(wave.level_at(at) == Level::Low, is_low, "tick {index}");
        if index > 0 && low[index - 1] != is_low {
            edges.push(at);
        }
    }
    assert_eq!(wave.edges(window.clone()).map(|(at, _)| at).collect::<Vec<_>>(), edges);
    assert!(wave.edge_estimate(window.clone()).abs_diff(edges.len() as u64) <= 3);
    let share = low.iter().filter(|&&is_low| is_low).count() as f64 / low.len() as f64;
    assert!((wave.lit_share_in(window, Load::default()) - share).abs() < 1e-6);
}

fn code() -> impl Strategy<Value = u8> {
    prop_oneof![Just(0), Just(1), Just(255), any::<u8>(), any::<u8>()]
}

/// An address and bytes. Most control bytes point at a register, so that most writes land.
fn message() -> impl Strategy<Value = (u8, Vec<u8>)> {
    let to = prop::sample::select(vec![0x62, 0x62, 0x62, 0x70, 0x68, 0x03]);
    let control = prop_oneof![0x00..0x1F_u8, 0x80..0x9C_u8, any::<u8>()];
    let write = (to, control, prop::collection::vec(any::<u8>(), 0..40))
        .prop_map(|(to, control, data)| (to, [vec![control], data].concat()));
    let reset = (prop::sample::select(vec![0x03, 0x4B, 0x6B]), Just(vec![0xA5, 0x5A]));
    prop_oneof![20 => write, 1 => reset]
}

fn read(rig: &mut Rig, part: &Part, name: &str) -> u8 {
    rig.read_at(0x62, part.register_named(name).unwrap().address.get(), 1).unwrap()[0]
}

/// The two bits of `channel` in the registers `LEDOUTn` or `LSn`.
fn read_selector(rig: &mut Rig, part: &Part, stem: &str, channel: u8) -> usize {
    usize::from(read(rig, part, &format!("{stem}{}", channel / 4)) >> (channel % 4 * 2) & 0b11)
}

/// Holds the long-run shares of `wave` against the time it is `low`, and its level otherwise.
fn check_shares(wave: Waveform, low: f64, released: Level) {
    assert_eq!([wave.share(Level::Low), wave.share(released)], [low, 1.0 - low]);
}

/// The share of a whole period for which a comparator is active.
fn active_share(bits: u8, duty: u8) -> f64 {
    let mut pwm = Pwm::with_bits(bits, 0, 1, duty);
    (0..256).filter(|_| pwm.step()).count() as f64 / 256.0
}

fn check_own_pwms(rig: &mut Rig, part: &Part, sheet: Sheet, lead: u64) {
    let awake = read(rig, part, "MODE1") & !0x10;
    rig.set(&[(0x00, awake)]);
    let [mode, group, rate] = ["MODE2", "GRPPWM", "GRPFREQ"].map(|name| read(rig, part, name));
    let is_slow = matches!(sheet, Sheet::Slow);
    let is_configurable = !matches!(sheet, Sheet::Fast { is_configurable: false });
    let (invert, blinks) = (is_configurable && mode & 0x10 != 0, mode & 0x20 != 0);
    let released = if is_configurable && mode & 0x04 != 0 { Level::High } else { Level::Floating };

    // A step of the slow PWM is 2.5 µs, whether it has 256 of them or 64.
    let (tick_ns, own_prescale, ticks) = if is_slow { (20, 125, 12_000) } else { (40, 1, 600) };
    let gate_bits = match (is_slow, blinks) {
        (true, false) => 4,
        (true, true) if rate <= 3 => 6,
        _ => 8,
    };
    let gate_ns = if blinks { 41_943_040 * (u64::from(rate) + 1) } else { 5_242_880 };
    let prescale = (gate_ns / tick_ns) >> gate_bits;
    let closing_step = (1 << gate_bits) + u64::from(group >> (8 - gate_bits));
    let first = closing_step * prescale - lead * ticks / 600;

    for channel in part.channels().map(Channel::get) {
        let duty = read(rig, part, &format!("PWM{channel}"));
        let selector = read_selector(rig, part, "LEDOUT", channel);
        let own_bits = if is_slow && selector == 0b11 && !blinks { 6 } else { 8 };
        let mut own = Pwm::with_bits(own_bits, first, own_prescale, duty);
        let mut gate = Pwm::with_bits(gate_bits, first, prescale, group);
        let is_low = |_| {
            let (own, gate) = (own.step(), gate.step());
            [false, true, own, own && gate][selector] != invert
        };
        let low: Vec<_> = (0..ticks).map(is_low).collect();

        // The counters start when the chip wakes, and the traffic may have woken it at any time.
        let wave = rig.wave(channel);
        let start = wave.pattern_start(Time::ZERO).unwrap_or(rig.now);
        check(wave, first, &low, |tick| start + Duration::from_nanos(tick_ns * tick));

        let (own, gate) = (active_share(own_bits, duty), active_share(gate_bits, group));
        let active = [0.0, 1.0, own, own * gate][selector];
        check_shares(wave, if invert { 1.0 - active } else { active }, released);
    }
}

fn check_generators(rig: &mut Rig, part: &Part, fastest_hz: u64, is_blinker: bool, lead: u64) {
    let settings = [["PSC0", "PWM0"], ["PSC1", "PWM1"]];
    let settings = settings.map(|names| names.map(|name| read(rig, part, name)));
    let first = (1 << 20) - lead;
    for channel in part.channels().map(Channel::get) {
        let selector = read_selector(rig, part, "LS", channel);
        let mut generators =
            settings.map(|[prescale, duty]| Pwm::after(first, u64::from(prescale) + 1, duty));
        let is_low =
            |_| [false, true, generators[0].step(), generators[1].step()][selector] != is_blinker;
        let low: Vec<_> = (0..600).map(is_low).collect();
        check(rig.wave(channel), first, &low, |tick| time_of_generator_tick(fastest_hz, tick));

        let [pwm0, pwm1] = settings.map(|[_, duty]| active_share(8, duty));
        let counted = [0.0, 1.0, pwm0, pwm1][selector];
        let low = if is_blinker { 1.0 - counted } else { counted };
        check_shares(rig.wave(channel), low, Level::Floating);
    }
}

fn time_of_generator_tick(fastest_hz: u64, tick: u64) -> Time {
    Time::from_nanos((tick * 1_000_000_000).div_ceil(fastest_hz * 256))
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn per_channel_waveforms_match(
        (duty, group, rate) in (code(), code(), code()),
        (selector, blink, invert) in (0..4_u8, any::<bool>(), any::<bool>()),
        (periods, at_gate_close, lead) in (1..50_u64, any::<bool>(), 0..3000_u64),
    ) {
        let mode = 0x05 | u8::from(blink) << 5 | u8::from(invert) << 4;
        let registers = [0x00, mode, duty, 0, 0, 0, group, rate, selector];
        let wave = Chip::holding(socket("pca9633", 0x62), registers).waveform(Channel::new(0));

        // Start just before the group signal opens or closes, where mistakes would be.
        let prescale = if blink { 4096 * (u64::from(rate) + 1) } else { 512 };
        let step = periods * 256 + if at_gate_close { u64::from(group) } else { 0 };
        let first = step * prescale - lead;
        let (mut own, mut gate) = (Pwm::after(first, 1, duty), Pwm::after(first, prescale, group));
        let low: Vec<_> = (0..4000)
            .map(|_| {
                let (own, gate) = (own.step(), gate.step());
                [false, true, own, own && gate][usize::from(selector)] != invert
            })
            .collect();
        check(wave, first, &low, |tick| Time::from_nanos(40 * tick));
    }

    #[test]
    fn shared_generator_waveforms_match(duty in code(), prescale in code(), first in 0..1_u64 << 30) {
        let registers = [0, 0, 0, prescale, duty, 0x03];
        let wave = Chip::holding(socket("pca9533", 0x62), registers).waveform(Channel::new(0));
        let mut generator = Pwm::after(first, u64::from(prescale) + 1, duty);
        let low: Vec<_> = (0..4000).map(|_| generator.step()).collect();
        check(wave, first, &low, |tick| time_of_generator_tick(152, tick));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn after_any_traffic_each_pin_follows_the_registers_that_are_read_back(
        messages in prop::collection::vec(message(), 0..20),
        lead in 0..600_u64,
    ) {
        for part in Part::all() {
            let mut rig = Rig::one(part.id());
            for (to, bytes) in &messages {
                let _ = rig.write(*to, bytes);
                rig.read(*to, 3);
            }
            match sheet_of(part) {
                Sheet::Generators { fastest_hz, is_blinker } => {
                    check_generators(&mut rig, part, fastest_hz, is_blinker, lead);
                }
                sheet => check_own_pwms(&mut rig, part, sheet, lead),
            }
        }
    }
}
