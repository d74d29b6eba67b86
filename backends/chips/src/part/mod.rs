//! What each part is: its registers, addresses and pins.

mod catalogue;
mod meaning;
mod naming;
pub(crate) mod per_channel;
mod ratings;
mod register;
mod shared;

use std::fmt;

use catalogue::{PARTS, Row};
pub use naming::PartError;
pub use per_channel::{mode1, mode2};
pub use ratings::{Ratings, Thermal};
pub use register::{Access, Bits, Choice, Field, FieldKind, Register, Role, Selector};

use crate::model::Pointer;
use crate::{Address, Channel, Generator, Pin, Reg};

/// The two behaviours that all parts share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// One PWM for each channel, and a group signal: PCA9633, PCA9634, PCA9622.
    PerChannel,
    /// Two generators for all channels: PCA9532, PCA9533.
    SharedGenerators,
}

/// What a part's pins can do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Totem pole or open drain, and inverted or not, as MODE2 says.
    Configurable,
    /// They pull low or float.
    OpenDrain,
}

/// A kind of chip. Get one from [`Part::named`] or [`Part::all`].
pub struct Part {
    row: Row,
    registers: Vec<Register>,
    first_selector: u8,
}

impl Part {
    fn new(row: Row) -> Self {
        let registers = match row.family {
            Family::PerChannel => per_channel::registers(row.channels, row.stage),
            Family::SharedGenerators => shared::registers(row.channels),
        };
        let before = registers.iter().take_while(|r| !matches!(r.role, Role::Selectors(_)));
        Self { first_selector: before.count() as u8, row, registers }
    }

    /// Every part.
    pub fn all() -> &'static [Self] {
        &PARTS
    }

    /// Its name in files and on the command line, such as `pca9633-8`.
    pub fn id(&self) -> &'static str {
        self.row.id
    }

    /// Its name on the data sheet, such as `PCA9633`.
    pub fn name(&self) -> &'static str {
        self.row.name
    }

    /// Its pin count, where that changes how it behaves.
    pub fn package(&self) -> Option<&'static str> {
        self.row.package
    }

    /// Its behaviour.
    pub fn family(&self) -> Family {
        self.row.family
    }

    /// What its pins can do.
    pub fn stage(&self) -> Stage {
        self.row.stage
    }

    /// Its OE or RESET pin, if it has one.
    pub fn control_pin(&self) -> Option<Pin> {
        self.row.control_pin
    }

    /// Whether it has `pin`.
    pub fn has_pin(&self, pin: Pin) -> bool {
        match pin {
            Pin::Power => true,
            Pin::Gpio(channel) => {
                self.family() == Family::SharedGenerators && self.has_channel(channel)
            }
            Pin::OutputEnable | Pin::Reset => self.control_pin() == Some(pin),
        }
    }

    /// The fastest bus clock that its sheet allows.
    pub fn max_bus_hz(&self) -> u32 {
        self.row.max_bus_hz
    }

    /// The currents and the heat that its sheet allows.
    pub fn ratings(&self) -> &Ratings {
        &self.row.ratings
    }

    /// Its outputs, in order.
    pub fn channels(&self) -> impl ExactSizeIterator<Item = Channel> + Clone + use<> {
        (0..self.row.channels).map(Channel::new)
    }

    /// Whether `channel` is one of its outputs.
    pub fn has_channel(&self, channel: Channel) -> bool {
        channel.get() < self.row.channels
    }

    /// Whether it can be bought or strapped to sit at `address`.
    pub fn can_sit_at(&self, address: Address) -> bool {
        self.row.addresses.contains(&address.get())
            && ![Address::SOFTWARE_RESET, Address::ALL_CALL].contains(&address)
    }

    /// Its registers, in address order from 0 with no gaps.
    pub fn registers(&self) -> &[Register] {
        &self.registers
    }

    /// The register at `address`.
    pub fn register(&self, address: Reg) -> Option<&Register> {
        self.registers.get(address.index())
    }

    /// The address of the register that plays `role`.
    pub fn find(&self, role: Role) -> Option<Reg> {
        self.registers.iter().find(|register| register.role == role).map(|found| found.address)
    }

    /// Where the selector of `channel` sits.
    pub fn selector_bits(&self, channel: Channel) -> (Reg, Bits) {
        (Reg::new(self.first_selector + channel.get() / 4), Bits::new(channel.get() % 4 * 2, 2))
    }

    /// What two selector bits mean on this part.
    pub fn selector(&self, code: u8) -> Selector {
        match (code & 3, self.family()) {
            (0, _) => Selector::Off,
            (1, _) => Selector::On,
            (2, Family::PerChannel) => Selector::Pwm,
            (_, Family::PerChannel) => Selector::Group,
            (2, Family::SharedGenerators) => Selector::Shared(Generator::Zero),
            (_, Family::SharedGenerators) => Selector::Shared(Generator::One),
        }
    }

    /// The control byte that starts at `first` and steps through every register.
    pub fn auto_increment_from(&self, first: Reg) -> u8 {
        first.get()
            | match self.family() {
                Family::PerChannel => 0x80,
                Family::SharedGenerators => 0x10,
            }
    }

    /// Whether it acknowledges `control` as a control byte.
    pub(crate) fn accepts_control(&self, control: u8) -> bool {
        Pointer::from_control(self, control).is_some()
    }

    /// Whether its sheet allows `control`: some bytes that it acknowledges are reserved.
    pub fn allows_control(&self, control: u8) -> bool {
        let mode_bits = if self.family() == Family::PerChannel { mode1::AI.mask() } else { 0x10 };
        self.accepts_control(control) && self.register(Reg::new(control & !mode_bits)).is_some()
    }

    /// The nominal rate of the ticks that its waveforms count.
    pub(crate) fn oscillator_hz(&self) -> u32 {
        match self.family() {
            Family::PerChannel => per_channel::OSCILLATOR_HZ,
            Family::SharedGenerators => shared::OSCILLATOR_HZ,
        }
    }

    pub(crate) fn pointer_mask(&self) -> u8 {
        Bits::new(0, self.row.pointer_bits).mask()
    }

    pub(crate) fn has_bus_timeout(&self) -> bool {
        self.row.has_bus_timeout
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Part {}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.id())
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.package() {
            Some(package) => write!(f, "{} ({package})", self.name()),
            None => f.write_str(self.name()),
        }
    }
}
