//! What one row of the catalogue says. Everything else about a part is worked out from its row.

use std::ops::RangeInclusive;

use super::{Binding, DutyScale, Ratings, Selector, Stage};
use crate::Pin;

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) id: &'static str,
    pub(crate) name: &'static str,
    pub(crate) package: Option<&'static str>,
    pub(crate) order_codes: &'static [&'static str],
    /// Suffixes of the order code that fix the address.
    pub(crate) versions: &'static [(&'static str, u8)],
    pub(crate) channels: u8,
    /// Its own reset and All Call addresses are left out of these.
    pub(crate) addresses: RangeInclusive<u8>,
    pub(crate) control_pin: Option<Pin>,
    pub(crate) pointer_bits: u8,
    pub(crate) has_bus_timeout: bool,
    pub(crate) max_bus_hz: u32,
    pub(crate) ratings: Ratings,
    pub(crate) binding: Option<Binding>,
    pub(crate) design: Design,
    /// What the row takes for granted without a data sheet's word for it, a phrase each.
    pub(crate) assumed: &'static [&'static str],
}

/// How a part makes its pulses.
#[derive(Debug)]
pub(crate) enum Design {
    PerChannel(PerChannel),
    Shared(Shared),
}

/// One PWM for each channel, and a group signal that dims or blinks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PerChannel {
    pub(crate) stage: Stage,
    /// Whether the outputs regulate their current, with IREF and EFLAG registers.
    pub(crate) has_current_sinks: bool,
    pub(crate) mode2_at_power_up: u8,
    /// The auto-increment bits at power-up.
    pub(crate) pointer_mode_at_power_up: u8,
    /// The sheet's name for the bit that stops the oscillator.
    pub(crate) sleep_name: &'static str,
    /// Whether a channel that is fully on stays on while the oscillator stands still.
    pub(crate) holds_on_in_sleep: bool,
    /// SUBADR1 to 3 and ALLCALLADR at power-up.
    pub(crate) group_addresses: [u8; 4],
    /// How many top bits of those cannot be written.
    pub(crate) fixed_address_bits: u8,
    pub(crate) reset_address: u8,
    pub(crate) timing: Timing,
}

/// Periods in oscillator ticks, and the steps that each is cut into.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timing {
    pub(crate) oscillator_hz: u32,
    pub(crate) pwm: Counter,
    /// A channel's PWM while the group dims it.
    pub(crate) dimmed_pwm: Counter,
    pub(crate) dimmer: Counter,
    /// The blinker at a GRPFREQ of 0.
    pub(crate) blink_step_ticks: u64,
    /// Up to this GRPFREQ, the blinker has this coarser scale.
    pub(crate) fast_blink: Option<(u8, DutyScale)>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Counter {
    pub(crate) period_ticks: u64,
    pub(crate) scale: DutyScale,
}

/// Two generators that all channels share.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shared {
    /// The generators' rate at a prescaler of 0.
    pub(crate) fastest_hz: u32,
    /// What the four selector codes mean.
    pub(crate) selectors: [Selector; 4],
    pub(crate) scale: DutyScale,
    pub(crate) prescaler_at_power_up: u8,
}
