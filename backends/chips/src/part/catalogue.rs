//! One row for each part. A relative with either design is one more row.

use std::sync::LazyLock;

use super::row::{Counter, Design, PerChannel, Row, Shared, Timing};
use super::{DutyScale, LinuxDriver, Part, Ratings, Selector, Stage, Thermal};
use crate::{Generator, Pin};

const PWM_97_KHZ: Counter = Counter { period_ticks: 256, scale: DutyScale::FINE };

const PCA963X: PerChannel = PerChannel {
    stage: Stage::Configurable,
    has_current_sinks: false,
    mode2_at_power_up: 0x05,
    pointer_mode_at_power_up: 0x80,
    sleep_name: "SLEEP",
    holds_on_in_sleep: true,
    group_addresses: [0xE2, 0xE4, 0xE8, 0xE0],
    fixed_address_bits: 0,
    reset_address: 0x03,
    timing: Timing {
        oscillator_hz: 25_000_000,
        pwm: PWM_97_KHZ,
        dimmed_pwm: PWM_97_KHZ,
        dimmer: Counter { period_ticks: 1 << 17, scale: DutyScale::FINE },
        blink_step_ticks: 1 << 20,
        fast_blink: None,
    },
};

const GENERATORS: [Selector; 2] =
    [Selector::Shared(Generator::Zero), Selector::Shared(Generator::One)];

const PCA953X: Shared = Shared {
    fastest_hz: 152,
    selectors: [Selector::Off, Selector::On, GENERATORS[0], GENERATORS[1]],
    scale: DutyScale::FINE,
    prescaler_at_power_up: 0x00,
};

const PCA9633: Row = Row {
    id: "pca9633",
    name: "PCA9633",
    package: Some("16-pin"),
    order_codes: &["PCA9633-16", "PCA9633D16", "PCA9633PW", "PCA9633BS"],
    versions: &[],
    channels: 4,
    addresses: 0x00..=0x7F,
    control_pin: Some(Pin::OutputEnable),
    pointer_bits: 4,
    has_bus_timeout: true,
    max_bus_hz: 1_000_000,
    ratings: Ratings {
        sink_ma: 25.0,
        source_ma: 10.0,
        bank_ma: 100.0,
        bank_size: 4,
        thermal: None,
    },
    binding: LinuxDriver::Pca963x.binds("nxp,pca9633"),
    design: Design::PerChannel(PCA963X),
    assumed: &[],
};

const PCA9633_10: Row = Row {
    id: "pca9633-10",
    package: Some("10-pin"),
    order_codes: &["PCA9633DP2"],
    addresses: 0x60..=0x63,
    control_pin: None,
    ..PCA9633
};

const PCA9633_8: Row = Row {
    id: "pca9633-8",
    package: Some("8-pin"),
    order_codes: &["PCA9633DP1", "PCA9633TK"],
    addresses: 0x62..=0x62,
    ..PCA9633_10
};

const PCA9634: Row = Row {
    id: "pca9634",
    name: "PCA9634",
    package: None,
    order_codes: &["PCA9634D", "PCA9634PW", "PCA9634BS"],
    channels: 8,
    ratings: Ratings { bank_ma: 200.0, bank_size: 8, ..PCA9633.ratings },
    pointer_bits: 5,
    binding: LinuxDriver::Pca963x.binds("nxp,pca9634"),
    ..PCA9633
};

const PCA9622: Row = Row {
    id: "pca9622",
    name: "PCA9622",
    order_codes: &["PCA9622DR", "PCA9622BS"],
    channels: 16,
    has_bus_timeout: false,
    ratings: Ratings {
        sink_ma: 100.0,
        source_ma: 0.0,
        bank_ma: 1600.0,
        bank_size: 16,
        thermal: Some(Thermal { to_air_c_per_w: 83.0, to_case_c_per_w: 23.0, hottest_c: 125.0 }),
    },
    binding: None,
    design: Design::PerChannel(PerChannel { stage: Stage::OpenDrain, ..PCA963X }),
    ..PCA9634
};

const PCA9532: Row = Row {
    id: "pca9532",
    name: "PCA9532",
    package: None,
    order_codes: &["PCA9532D", "PCA9532PW", "PCA9532BS"],
    versions: &[],
    channels: 16,
    addresses: 0x60..=0x67,
    control_pin: Some(Pin::Reset),
    pointer_bits: 4,
    has_bus_timeout: false,
    max_bus_hz: 400_000,
    ratings: Ratings { sink_ma: 25.0, source_ma: 0.0, bank_ma: 100.0, bank_size: 8, thermal: None },
    binding: LinuxDriver::Pca9532.binds("nxp,pca9532"),
    design: Design::Shared(PCA953X),
    assumed: &[],
};

const PCA9533: Row = Row {
    id: "pca9533",
    name: "PCA9533",
    order_codes: &["PCA9533D", "PCA9533DP", "PCA9533TK"],
    versions: &[("/01", 0x62), ("/02", 0x63)],
    channels: 4,
    addresses: 0x62..=0x63,
    control_pin: None,
    pointer_bits: 3,
    binding: LinuxDriver::Pca9532.binds("nxp,pca9533"),
    ..PCA9532
};

const ROWS: &[Row] = &[PCA9633, PCA9633_10, PCA9633_8, PCA9634, PCA9622, PCA9532, PCA9533];

pub(super) static PARTS: LazyLock<Vec<Part>> =
    LazyLock::new(|| ROWS.iter().map(Part::new).collect());

/// The most registers that the pointer of any part reaches.
pub const MOST_REGISTERS: usize = {
    let (mut most, mut index) = (0, 0);
    while index < ROWS.len() {
        assert!(ROWS[index].channels as u32 <= u64::BITS, "a set of channels is one u64");
        if ROWS[index].pointer_bits > most {
            most = ROWS[index].pointer_bits;
        }
        index += 1;
    }
    1 << most
};
