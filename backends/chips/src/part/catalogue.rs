//! One row for each part. A relative with either behaviour is one more row.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::{Family, Part, Ratings, Stage, Thermal};
use crate::Pin;

#[derive(Debug)]
pub(super) struct Row {
    pub(super) id: &'static str,
    pub(super) name: &'static str,
    pub(super) package: Option<&'static str>,
    pub(super) order_codes: &'static [&'static str],
    /// Suffixes of the order code that fix the address.
    pub(super) versions: &'static [(&'static str, u8)],
    pub(super) family: Family,
    pub(super) channels: u8,
    pub(super) addresses: RangeInclusive<u8>,
    pub(super) stage: Stage,
    pub(super) control_pin: Option<Pin>,
    pub(super) pointer_bits: u8,
    pub(super) has_bus_timeout: bool,
    pub(super) max_bus_hz: u32,
    pub(super) ratings: Ratings,
}

const PCA9633: Row = Row {
    id: "pca9633",
    name: "PCA9633",
    package: Some("16-pin"),
    order_codes: &["PCA9633-16", "PCA9633D16", "PCA9633PW", "PCA9633BS"],
    versions: &[],
    family: Family::PerChannel,
    channels: 4,
    addresses: 0x00..=0x7F,
    stage: Stage::Configurable,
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
    ..PCA9633
};

const PCA9622: Row = Row {
    id: "pca9622",
    name: "PCA9622",
    order_codes: &["PCA9622DR", "PCA9622BS"],
    channels: 16,
    stage: Stage::OpenDrain,
    has_bus_timeout: false,
    ratings: Ratings {
        sink_ma: 100.0,
        source_ma: 0.0,
        bank_ma: 1600.0,
        bank_size: 16,
        thermal: Some(Thermal { to_air_c_per_w: 83.0, to_case_c_per_w: 23.0, hottest_c: 125.0 }),
    },
    ..PCA9634
};

const PCA9532: Row = Row {
    id: "pca9532",
    name: "PCA9532",
    package: None,
    order_codes: &["PCA9532D", "PCA9532PW", "PCA9532BS"],
    versions: &[],
    family: Family::SharedGenerators,
    channels: 16,
    addresses: 0x60..=0x67,
    stage: Stage::OpenDrain,
    control_pin: Some(Pin::Reset),
    pointer_bits: 4,
    has_bus_timeout: false,
    max_bus_hz: 400_000,
    ratings: Ratings { sink_ma: 25.0, source_ma: 0.0, bank_ma: 100.0, bank_size: 8, thermal: None },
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
    ..PCA9532
};

pub(super) static PARTS: LazyLock<Vec<Part>> = LazyLock::new(|| {
    [PCA9633, PCA9633_10, PCA9633_8, PCA9634, PCA9622, PCA9532, PCA9533].map(Part::new).into()
});
