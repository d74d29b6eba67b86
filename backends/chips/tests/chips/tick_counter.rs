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

/// An 8-bit comparator behind a prescaler.
struct Pwm {
    prescaler: Counter,
    ramp: Counter,
    duty: u8,
}

impl Pwm {
    fn after(ticks: u64, prescale: u64, duty: u8) -> Self {
        let prescaler = Counter { value: ticks % prescale, top: prescale };
        Self { prescaler, ramp: Counter { value: ticks / prescale % 256, top: 256 }, duty }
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
    let to = prop::sample::select(vec![0x62, 0x62, 0x70, 0x03]);
    let control = prop_oneof![0x00..0x1C_u8, 0x80..0x9C_u8, any::<u8>()];
    let write = (to, control, prop::collection::vec(any::<u8>(), 0..40))
        .prop_map(|(to, control, data)| (to, [vec![control], data].concat()));
    prop_oneof![20 => write, 1 => Just((0x03, vec![0xA5, 0x5A]))]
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
fn active_share(duty: u8) -> f64 {
    let mut pwm = Pwm::after(0, 1, duty);
    (0..256).filter(|_| pwm.step()).count() as f64 / 256.0
}

fn check_own_pwms(rig: &mut Rig, part: &Part, lead: u64) {
    let awake = read(rig, part, "MODE1") & !0x10;
    rig.set(&[(0x00, awake)]);
    let [mode, group, rate] = ["MODE2", "GRPPWM", "GRPFREQ"].map(|name| read(rig, part, name));
    let is_configurable = part.stage() == Stage::Configurable;
    let invert = is_configurable && mode & 0x10 != 0;
    let released = if is_configurable && mode & 0x04 != 0 { Level::High } else { Level::Floating };
    let prescale = if mode & 0x20 != 0 { 4096 * (u64::from(rate) + 1) } else { 512 };
    let first = (256 + u64::from(group)) * prescale - lead;

    for channel in part.channels().map(Channel::get) {
        let duty = read(rig, part, &format!("PWM{channel}"));
        let selector = read_selector(rig, part, "LEDOUT", channel);
        let (mut own, mut gate) = (Pwm::after(first, 1, duty), Pwm::after(first, prescale, group));
        let is_low = |_| {
            let (own, gate) = (own.step(), gate.step());
            [false, true, own, own && gate][selector] != invert
        };
        let low: Vec<_> = (0..600).map(is_low).collect();

        // The counters start when the chip wakes, and the traffic may have woken it at any time.
        let wave = rig.wave(channel);
        let start = wave.pattern_start(rig.now).unwrap_or(rig.now);
        check(wave, first, &low, |tick| start + Duration::from_nanos(40 * tick));

        let (own, gate) = (active_share(duty), active_share(group));
        let active = [0.0, 1.0, own, own * gate][selector];
        check_shares(wave, if invert { 1.0 - active } else { active }, released);
    }
}

fn check_shared_generators(rig: &mut Rig, part: &Part, lead: u64) {
    let settings = [["PSC0", "PWM0"], ["PSC1", "PWM1"]];
    let settings = settings.map(|names| names.map(|name| read(rig, part, name)));
    let first = (1 << 20) - lead;
    for channel in part.channels().map(Channel::get) {
        let selector = read_selector(rig, part, "LS", channel);
        let mut generators =
            settings.map(|[prescale, duty]| Pwm::after(first, u64::from(prescale) + 1, duty));
        let is_low = |_| [false, true, generators[0].step(), generators[1].step()][selector];
        let low: Vec<_> = (0..600).map(is_low).collect();
        check(rig.wave(channel), first, &low, time_of_generator_tick);

        let [pwm0, pwm1] = settings.map(|[_, duty]| active_share(duty));
        check_shares(rig.wave(channel), [0.0, 1.0, pwm0, pwm1][selector], Level::Floating);
    }
}

fn time_of_generator_tick(tick: u64) -> Time {
    Time::from_nanos((tick * 1_000_000_000).div_ceil(152 * 256))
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
        check(wave, first, &low, time_of_generator_tick);
    }

    #[test]
    fn after_any_traffic_each_pin_follows_the_registers_that_are_read_back(
        part in prop::sample::select(Part::all().iter().collect::<Vec<_>>()),
        messages in prop::collection::vec(message(), 0..20),
        lead in 0..600_u64,
    ) {
        let mut rig = Rig::one(part.id());
        for (to, bytes) in messages {
            let _ = rig.write(to, &bytes);
            rig.read(to, 3);
        }
        match part.family() {
            Family::PerChannel => check_own_pwms(&mut rig, part, lead),
            Family::SharedGenerators => check_shared_generators(&mut rig, part, lead),
        }
    }
}
