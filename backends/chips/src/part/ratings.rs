//! A part's electrical limits.

/// The most current that a part's sheet allows.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Ratings {
    /// Into one pin.
    pub sink_ma: f64,
    /// Out of one pin.
    pub source_ma: f64,
    /// Into one bank of pins.
    pub bank_ma: f64,
    /// The number of neighbouring pins in a bank.
    pub bank_size: usize,
    /// Its heat, where the rated current can overheat it.
    pub thermal: Option<Thermal>,
}

/// How a package sheds heat.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Thermal {
    /// From the junction to the air.
    pub to_air_c_per_w: f64,
    /// From the junction to the case.
    pub to_case_c_per_w: f64,
    /// The hottest that the junction may be.
    pub hottest_c: f64,
}
