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

const PCA9632: Row = Row {
    id: "pca9632",
    name: "PCA9632",
    order_codes: &["PCA9632-10", "PCA9632DP2", "PCA9632TK2"],
    binding: LinuxDriver::Pca963x.binds("nxp,pca9632"),
    design: Design::PerChannel(PerChannel {
        mode2_at_power_up: 0x01,
        // Ticks of 20 ns make a whole number of every step.
        timing: Timing {
            oscillator_hz: 50_000_000,
            pwm: Counter { period_ticks: 32_000, scale: DutyScale::FINE },
            dimmed_pwm: Counter { period_ticks: 8_000, scale: DutyScale::top_bits(6) },
            dimmer: Counter { period_ticks: 1 << 18, scale: DutyScale::top_bits(4) },
            blink_step_ticks: 1 << 21,
            fast_blink: Some((0x03, DutyScale::top_bits(6))),
        },
        ..PCA963X
    }),
    assumed: &[
        "MODE2 powers up as 0x01",
        "the 64 steps of a dimmed channel are the top six bits of its PWM register",
        "each channel's own selector decides its PWM period",
        "the group dims at 190.7 Hz",
        "the blinker has 64 steps for a GRPFREQ up to 0x03",
        "its current limits are the PCA9633's",
    ],
    ..PCA9633_10
};

const PCA9632_8: Row = Row {
    id: "pca9632-8",
    package: Some("8-pin"),
    order_codes: &["PCA9632DP1", "PCA9632TK"],
    addresses: 0x62..=0x62,
    ..PCA9632
};

const PCA9635: Row = Row {
    id: "pca9635",
    name: "PCA9635",
    order_codes: &["PCA9635PW"],
    channels: 16,
    ratings: Ratings { bank_ma: 400.0, bank_size: 16, ..PCA9633.ratings },
    binding: LinuxDriver::Pca963x.binds("nxp,pca9635"),
    ..PCA9634
};

const PCA9624: Row = Row {
    id: "pca9624",
    name: "PCA9624",
    order_codes: &["PCA9624PW", "PCA9624BS"],
    channels: 8,
    ratings: Ratings { bank_ma: 800.0, bank_size: 8, thermal: None, ..PCA9622.ratings },
    assumed: &["all its outputs together may sink 800 mA"],
    ..PCA9622
};

const TLC591XX: PerChannel = PerChannel {
    stage: Stage::OpenDrain,
    has_current_sinks: true,
    mode2_at_power_up: 0x00,
    pointer_mode_at_power_up: 0x00,
    sleep_name: "OSC",
    holds_on_in_sleep: false,
    group_addresses: [0xD2, 0xD4, 0xD8, 0xD0],
    reset_address: 0x6B,
    ..PCA963X
};

const TLC59116: Row = Row {
    id: "tlc59116",
    name: "TLC59116",
    order_codes: &["TLC59116IPW", "TLC59116IPWR", "TLC59116IRHB", "TLC59116IRHBR"],
    channels: 16,
    addresses: 0x60..=0x6F,
    control_pin: Some(Pin::Reset),
    ratings: Ratings {
        sink_ma: 120.0,
        source_ma: 0.0,
        bank_ma: 1920.0,
        bank_size: 16,
        thermal: Some(Thermal { to_air_c_per_w: 78.0, to_case_c_per_w: 18.8, hottest_c: 150.0 }),
    },
    binding: LinuxDriver::Tlc591xx.binds("ti,tlc59116"),
    design: Design::PerChannel(TLC591XX),
    assumed: &[
        "the six bits of CC count in reverse order",
        "it refuses a control byte that names no register",
        "EFLAG reads 0x00 while no output has a fault",
    ],
    ..PCA9634
};

const TLC59108: Row = Row {
    id: "tlc59108",
    name: "TLC59108",
    order_codes: &["TLC59108IPW", "TLC59108IPWR", "TLC59108IRGY", "TLC59108IRGYR"],
    channels: 8,
    addresses: 0x40..=0x4F,
    ratings: Ratings { bank_ma: 960.0, bank_size: 8, thermal: None, ..TLC59116.ratings },
    binding: LinuxDriver::Tlc591xx.binds("ti,tlc59108"),
    design: Design::PerChannel(PerChannel {
        group_addresses: [0x92, 0x94, 0x98, 0x90],
        fixed_address_bits: 3,
        reset_address: 0x4B,
        ..TLC591XX
    }),
    assumed: &[
        "MODE1 and MODE2 power up as 0x11 and 0x00",
        "auto-increment wraps after ALLCALLADR",
        "sleep, reset, IREF and EFLAG work as on the TLC59116",
    ],
    ..TLC59116
};

const PCA9531: Row = Row {
    id: "pca9531",
    name: "PCA9531",
    order_codes: &["PCA9531D", "PCA9531PW", "PCA9531BS"],
    channels: 8,
    pointer_bits: 3,
    binding: LinuxDriver::Pca9532.binds("nxp,pca9531"),
    assumed: &["PSC0 powers up as 0x00", "auto-increment wraps after LS1"],
    ..PCA9532
};

const PCA9530: Row = Row {
    id: "pca9530",
    name: "PCA9530",
    order_codes: &["PCA9530D", "PCA9530DP"],
    channels: 2,
    addresses: 0x60..=0x61,
    ratings: Ratings { bank_ma: 50.0, bank_size: 2, ..PCA9532.ratings },
    binding: LinuxDriver::Pca9532.binds("nxp,pca9530"),
    assumed: &["it powers up as the PCA9533 does", UNUSED_BITS, TAKES_400_KHZ],
    ..PCA9531
};

const PCA955X: Shared = Shared {
    fastest_hz: 44,
    selectors: [Selector::On, Selector::Off, GENERATORS[0], GENERATORS[1]],
    scale: DutyScale::REVERSED,
    prescaler_at_power_up: 0xFF,
};

const UNUSED_BITS: &str = "the bits of pins that it lacks read 0";
const TAKES_400_KHZ: &str = "it takes a 400 kHz bus";
const LOW_COMES_LAST: &str = "the low part of a generator's period comes last";

const PCA9550: Row = Row {
    id: "pca9550",
    name: "PCA9550",
    order_codes: &["PCA9550D", "PCA9550DP", "PCA9550TK"],
    binding: LinuxDriver::Pca955x.binds("nxp,pca9550"),
    design: Design::Shared(PCA955X),
    assumed: &["it powers up as the PCA9553 does", UNUSED_BITS, TAKES_400_KHZ, LOW_COMES_LAST],
    ..PCA9530
};

const PCA9551: Row = Row {
    id: "pca9551",
    name: "PCA9551",
    order_codes: &["PCA9551D", "PCA9551PW", "PCA9551BS"],
    binding: LinuxDriver::Pca955x.binds("nxp,pca9551"),
    design: Design::Shared(Shared { fastest_hz: 38, ..PCA955X }),
    assumed: &[TAKES_400_KHZ, LOW_COMES_LAST],
    ..PCA9531
};

const PCA9552: Row = Row {
    id: "pca9552",
    name: "PCA9552",
    order_codes: &["PCA9552D", "PCA9552PW", "PCA9552BS"],
    binding: LinuxDriver::Pca955x.binds("nxp,pca9552"),
    design: Design::Shared(PCA955X),
    assumed: &["its current limits are the PCA9532's", TAKES_400_KHZ, LOW_COMES_LAST],
    ..PCA9532
};

const PCA9553: Row = Row {
    id: "pca9553",
    name: "PCA9553",
    order_codes: &["PCA9553D", "PCA9553DP", "PCA9553TK"],
    binding: LinuxDriver::Pca955x.binds("nxp,pca9553"),
    design: Design::Shared(PCA955X),
    assumed: &[LOW_COMES_LAST],
    ..PCA9533
};

/// Where the bus cannot tell two parts apart, the earlier one is offered first.
const ROWS: &[Row] = &[
    PCA9633, PCA9633_10, PCA9633_8, PCA9634, PCA9622, PCA9532, PCA9533, PCA9632, PCA9632_8,
    PCA9635, PCA9624, PCA9530, PCA9531, PCA9550, PCA9551, PCA9552, PCA9553, TLC59108, TLC59116,
];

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
