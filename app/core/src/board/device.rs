//! The devices on a board's bus.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use ledbench_chips::{
    Address, Branch, Channel, Chip, Level, Load, Part, Pin, RegisterFile, Selector, Socket, Switch,
    Wiring,
};

use super::EmitterColour;

/// An LED driver, and what is wired to it.
#[derive(Debug, Clone, PartialEq, derive_more::Display)]
#[non_exhaustive]
#[display("{name} {} at {}", self.part().name_at(self.address()), self.address())]
pub struct BoardChip {
    /// Its name in scripts, such as U1.
    pub name: String,
    /// Its part, address and clock.
    pub socket: Socket,
    /// The multiplexer's channel that it is behind.
    pub behind: Option<Branch>,
    /// How its LEDs are connected, unless a channel says otherwise.
    pub load: Load,
    /// The current through each pin when lit, unless a channel says otherwise.
    pub current_ma: Option<f64>,
    /// Its supply voltage.
    pub supply_v: Option<f64>,
    /// The temperature of the air around it.
    pub ambient_c: Option<f64>,
    /// Whether its LEDs have built-in Zener diodes, which need open-drain outputs.
    pub zener: bool,
    /// What its OE or RESET pin is connected to, if the board says.
    pub control: Option<Tie>,
    /// The channels about which there is more to say.
    pub channels: BTreeMap<Channel, ChannelSetup>,
}

/// What an OE or RESET pin is connected to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Tie {
    /// Ground.
    Low,
    /// The supply.
    High,
    /// A spare pin of the adapter, such as AC0.
    Adapter(String),
}

/// What sets one channel apart from the rest of its chip.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelSetup {
    /// What the user calls it.
    pub label: Option<String>,
    /// The colour of an LED that is in no fixture.
    pub colour: Option<EmitterColour>,
    /// Its own wiring.
    pub wiring: Option<Wiring>,
    /// Its own pull-up.
    pub pull_up: Option<bool>,
    /// Its own current.
    pub current_ma: Option<f64>,
    /// Whether it carries no LED, so that only the user's own writes may drive it.
    pub is_gpio: bool,
}

/// A device that is not one of our parts. Only the user's raw transfers reach it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Stranger {
    /// What the user calls it.
    pub name: String,
    /// Where it answers.
    pub address: Address,
}

impl BoardChip {
    /// The currents that a board file holds.
    pub const CURRENT_RANGE_MA: RangeInclusive<f64> = 0.0..=10_000.0;
    /// The supplies that a board file holds.
    pub const SUPPLY_RANGE_V: RangeInclusive<f64> = 0.0..=100.0;
    /// The temperatures that a board file holds.
    pub const AMBIENT_RANGE_C: RangeInclusive<f64> = -273.0..=500.0;

    /// A chip whose LEDs are wired direct.
    pub fn new(name: impl Into<String>, socket: Socket) -> Self {
        Self {
            name: name.into(),
            socket,
            behind: None,
            load: Load::default(),
            current_ma: None,
            supply_v: None,
            ambient_c: None,
            zener: false,
            control: None,
            channels: BTreeMap::new(),
        }
    }

    /// What it is.
    pub fn part(&self) -> &'static Part {
        self.socket.part
    }

    /// Where it answers.
    pub fn address(&self) -> Address {
        self.socket.address
    }

    /// What hangs on `channel`.
    pub fn load_on(&self, channel: Channel) -> Load {
        let own = self.channels.get(&channel);
        Load {
            wiring: own.and_then(|setup| setup.wiring).unwrap_or(self.load.wiring),
            pull_up: own.and_then(|setup| setup.pull_up).unwrap_or(self.load.pull_up),
        }
    }

    /// Whether `channel` is marked as GPIO.
    pub fn is_gpio(&self, channel: Channel) -> bool {
        self.channels.get(&channel).is_some_and(|setup| setup.is_gpio)
    }

    /// The channels that are not GPIO.
    pub(crate) fn leds(&self) -> impl Iterator<Item = Channel> + Clone {
        self.part().channels().filter(|&channel| !self.is_gpio(channel))
    }

    /// The share of time for which `model` lights what hangs on `channel`.
    pub(crate) fn lit_share(&self, model: &Chip, channel: Channel) -> f64 {
        model.waveform(channel).lit_share(self.load_on(channel))
    }

    /// Whether `model` lights an LED whose channel is not set to Off.
    pub(crate) fn shines(&self, model: &Chip) -> bool {
        self.leds()
            .any(|led| model.selector(led) != Selector::Off && self.lit_share(model, led) > 0.0)
    }

    /// Whether some channel is GPIO, which a change of INVRT or OUTDRV would drive too.
    pub(crate) fn has_gpio(&self) -> bool {
        self.channels.values().any(|setup| setup.is_gpio)
    }

    /// Whether `registers` light the LED while its channel is inactive, so that codes run backwards.
    pub(crate) fn is_inverted(&self, channel: Channel, registers: &RegisterFile) -> bool {
        self.load_on(channel).wiring.lights_on_high() != registers.is_on(Switch::Invert)
    }

    /// The user's name for `channel`.
    pub fn label_of(&self, channel: Channel) -> Option<&str> {
        self.channels.get(&channel)?.label.as_deref()
    }

    /// Its OE or RESET pin and that pin's level, if the board ties it to ground or the supply.
    pub(crate) fn tied_level(&self) -> Option<(Pin, Level)> {
        let level = match self.control.as_ref()? {
            Tie::Low => Level::Low,
            Tie::High => Level::High,
            Tie::Adapter(_) => return None,
        };
        Some((self.part().control_pin()?, level))
    }

    pub(super) fn no_such_channel(&self, number: u32) -> String {
        let (name, part, last) = (&self.name, self.part().name(), self.part().channels().len() - 1);
        format!("{name} has no channel {number}: a {part} has channels 0 to {last}")
    }

    /// What `pin` is connected to, if the board says.
    pub fn tie_of(&self, pin: Pin) -> Option<&Tie> {
        self.control.as_ref().filter(|_| self.part().control_pin() == Some(pin))
    }
}

impl Tie {
    /// Reads `low`, `high` or the name of an adapter's pin.
    pub fn from_word(word: &str) -> Self {
        match word.to_lowercase().as_str() {
            "low" => Self::Low,
            "high" => Self::High,
            _ => Self::Adapter(word.to_owned()),
        }
    }

    /// The word for it in a board file.
    pub fn word(&self) -> &str {
        match self {
            Self::Low => "low",
            Self::High => "high",
            Self::Adapter(pin) => pin,
        }
    }
}
