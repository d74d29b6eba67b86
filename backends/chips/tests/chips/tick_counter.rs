//! The closed forms against counters that step one tick at a time, as the silicon does.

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
        check(wave, first, &low, |tick| Time::from_nanos((tick * 1_000_000_000).div_ceil(152 * 256)));
    }

    #[test]
    fn any_traffic_leaves_shares_that_add_to_one(
        part in 0..Part::all().len(),
        messages in prop::collection::vec(
            (prop::sample::select(vec![0x62, 0x62, 0x70, 0x03]), prop::collection::vec(any::<u8>(), 0..40)),
            0..20,
        ),
    ) {
        let part = &Part::all()[part];
        let mut rig = Rig::one(part.id());
        for (to, bytes) in messages {
            let _ = rig.write(to, &bytes);
            rig.read(to, 3);
        }
        for channel in part.channels() {
            let wave = rig.chip().waveform(channel);
            let total: f64 = [Level::Low, Level::High, Level::Floating].map(|l| wave.share(l)).iter().sum();
            prop_assert_eq!(total, 1.0);
            prop_assert!(part.stage() == Stage::Configurable || wave.share(Level::High) == 0.0);
        }
    }
}
