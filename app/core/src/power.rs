//! Current and heat, against the data sheets' limits.
//!
//! Ref: PCA9622 data sheet, rev. 5, on thermal considerations.

use std::ops::RangeInclusive;

use ledbench_chips::{Channel, Chip, Role};

use crate::board::BoardChip;

/// The sheet's worst cases: the voltage on a low pin, and the chip's own use.
const PIN_DROP_V: f64 = 0.5;
const SUPPLY_MA: f64 = 12.0;
const HIGHEST_SUPPLY_V: f64 = 5.5;
const BUS_PINS_MW: f64 = 2.0 * 10.0;
const ROOM_C: f64 = 25.0;

/// A current and its limit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Draw {
    /// The pins that it flows through.
    pub channels: RangeInclusive<Channel>,
    /// While the LEDs that are in use conduct. They all begin their pulses together.
    pub peak_ma: f64,
    /// Averaged over time.
    pub mean_ma: f64,
    /// With every LED on.
    pub full_ma: f64,
    /// The most that the sheet allows.
    pub limit_ma: f64,
}

/// How hot a chip runs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Heat {
    /// What it dissipates.
    pub total_mw: f64,
    /// The temperature of the air that was assumed.
    pub ambient_c: f64,
    /// The temperature of its junction in that air.
    pub junction_c: f64,
    /// How much hotter the junction is than the case, for use with a measured case.
    pub above_case_c: f64,
    /// The hottest that the junction may be.
    pub limit_c: f64,
    /// Whether the chip can only be hotter than this. An output that regulates its current also
    /// drops whatever voltage the LED supply has to spare, and the board does not give that.
    pub is_lower_bound: bool,
}

/// One chip's currents and heat.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// Each pin whose current the board gives.
    pub pins: Vec<Draw>,
    /// The package, or each half of it where the sheet has a limit for each.
    pub banks: Vec<Draw>,
    /// For a part that its rated current can overheat.
    pub heat: Option<Heat>,
}

impl Draw {
    /// Whether the limit is passed.
    pub fn is_over(&self) -> bool {
        self.peak_ma > self.limit_ma + 1e-9
    }

    /// `LED3`, or `LED0 to LED7`.
    pub fn label(&self) -> String {
        match (self.channels.start(), self.channels.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first} to {last}"),
        }
    }
}

impl Heat {
    /// Whether the limit is passed.
    pub fn is_over(&self) -> bool {
        self.junction_c > self.limit_c
    }
}

impl Budget {
    /// The budget of `chip` in the state of `model`, or `None` if the board gives no current.
    ///
    /// On a part with a current gain, the board gives the current at the power-up gain.
    pub fn of(chip: &BoardChip, model: &Chip) -> Option<Self> {
        let ratings = chip.part().ratings();
        let pins: Vec<_> =
            chip.part().channels().filter_map(|channel| pin(chip, model, channel)).collect();
        let channels: Vec<_> = chip.part().channels().collect();
        let banks = channels.chunks(ratings.bank_size).map(|bank| {
            let own = pins.iter().filter(|pin| bank.contains(pin.channels.start()));
            let sum = |part: fn(&Draw) -> f64| own.clone().map(part).fold(0.0, |a, b| a + b);
            Draw {
                channels: bank[0]..=bank[bank.len() - 1],
                peak_ma: sum(|pin| pin.peak_ma),
                mean_ma: sum(|pin| pin.mean_ma),
                full_ma: sum(|pin| pin.full_ma),
                limit_ma: ratings.bank_ma,
            }
        });
        let heat = ratings.thermal.map(|thermal| {
            let pins_mw: f64 = pins.iter().map(|pin| pin.mean_ma * PIN_DROP_V).sum();
            let own_mw = SUPPLY_MA * chip.supply_v.unwrap_or(HIGHEST_SUPPLY_V);
            let (total_mw, ambient_c) =
                (pins_mw + own_mw + BUS_PINS_MW, chip.ambient_c.unwrap_or(ROOM_C));
            Heat {
                total_mw,
                ambient_c,
                junction_c: ambient_c + thermal.to_air_c_per_w * total_mw / 1e3,
                above_case_c: thermal.to_case_c_per_w * total_mw / 1e3,
                limit_c: thermal.hottest_c,
                is_lower_bound: chip.part().find(Role::CurrentGain).is_some(),
            }
        });
        let banks = banks.collect();
        (!pins.is_empty()).then_some(Self { pins, banks, heat })
    }
}

fn pin(chip: &BoardChip, model: &Chip, channel: Channel) -> Option<Draw> {
    let own_ma = chip.channels.get(&channel).and_then(|setup| setup.current_ma);
    let at_power_up_ma = own_ma.or(chip.current_ma.filter(|_| !chip.is_gpio(channel)))?;
    let full_ma = at_power_up_ma * model.registers().current_factor();
    let (load, ratings) = (chip.load_on(channel), chip.part().ratings());
    let share = model.waveform(channel).lit_share(load);
    // An open-drain pin never sources: it sinks its pull-up's current.
    let sources = load.wiring.lights_on_high() && ratings.source_ma > 0.0;
    Some(Draw {
        channels: channel..=channel,
        peak_ma: if share > 0.0 { full_ma } else { 0.0 },
        mean_ma: full_ma * share,
        full_ma,
        limit_ma: if sources { ratings.source_ma } else { ratings.sink_ma },
    })
}
