//! What each part is: its registers, addresses and pins.

mod binding;
mod catalogue;
mod contrast;
mod light;
mod meaning;
mod naming;
mod per_channel;
mod ratings;
mod register;
pub(crate) mod row;
mod scale;
mod shared;
mod unmodelled;

use std::fmt;

pub use binding::{Binding, LinuxDriver};
pub use catalogue::MOST_REGISTERS;
use catalogue::PARTS;
pub use light::{FieldWrite, Switch};
pub use meaning::current_gain;
pub use naming::PartError;
pub(crate) use naming::address_range;
pub(crate) use per_channel::{mode1, mode2};
pub use ratings::{Ratings, Thermal};
pub use register::{Access, Bits, Choice, Field, FieldKind, Register, Role, Selector};
use row::{Design, Row};
pub use scale::DutyScale;
pub use unmodelled::Unmodelled;

use crate::model::Pointer;
use crate::{Address, Channel, Pin, Reg};

/// What a part's pins can do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Totem pole or open drain, and inverted or not, as MODE2 says.
    Configurable,
    /// They pull low or float.
    OpenDrain,
}

/// A kind of chip. Get one from [`Part::named`] or [`Part::all`].
#[derive(derive_more::Debug)]
#[debug("{}", self.id())]
pub struct Part {
    pub(crate) row: &'static Row,
    registers: Vec<Register>,
    first_selector: u8,
    /// The register after which auto-increment wraps round.
    pub(crate) last_in_lap: Reg,
    /// Each group address: its switch, that switch's bit in MODE1, and its register.
    pub(crate) group_calls: Vec<(Switch, Bits, Reg)>,
}

impl Part {
    fn new(row: &'static Row) -> Self {
        let registers = match &row.design {
            Design::PerChannel(design) => per_channel::registers(row.channels, design),
            Design::Shared(design) => shared::registers(row.channels, design),
        };
        let before = registers.iter().take_while(|r| !matches!(r.role, Role::Selectors(_)));
        let in_lap =
            registers.iter().filter(|r| !matches!(r.role, Role::CurrentGain | Role::Errors(_)));
        let mut part = Self {
            row,
            first_selector: before.count() as u8,
            last_in_lap: Reg::new(in_lap.count() as u8 - 1),
            registers,
            group_calls: Vec::new(),
        };
        let group_call = |register: &Register| {
            let switch = match register.role {
                Role::SubCall(number) => Switch::SubCall(number),
                Role::AllCall => Switch::AllCall,
                _ => return None,
            };
            Some((switch, part.switch(switch)?.1.bits, register.address))
        };
        part.group_calls = part.registers.iter().filter_map(group_call).collect();
        part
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

    /// What its pins can do.
    pub fn stage(&self) -> Stage {
        self.per_channel().map_or(Stage::OpenDrain, |own| own.stage)
    }

    /// How Linux's devicetree names it, if Linux has a driver for it.
    pub fn binding(&self) -> Option<Binding> {
        self.row.binding
    }

    /// What its model takes for granted without a data sheet's word for it, a phrase each.
    pub fn assumed(&self) -> &'static [&'static str] {
        self.row.assumed
    }

    /// Its OE or RESET pin, if it has one.
    pub fn control_pin(&self) -> Option<Pin> {
        self.row.control_pin
    }

    /// Whether it has `pin`.
    pub fn has_pin(&self, pin: Pin) -> bool {
        match pin {
            Pin::Power => true,
            Pin::Gpio(channel) => self.has_inputs() && self.has_channel(channel),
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
            && self.all_call_address() != Some(address)
            && !self.resets_at(address)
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
        let selectors = match &self.row.design {
            Design::PerChannel(_) => [Selector::Off, Selector::On, Selector::Pwm, Selector::Group],
            Design::Shared(own) => own.selectors,
        };
        selectors[usize::from(code & 3)]
    }

    /// The control byte that starts at `first` and steps on to the next register.
    pub fn auto_increment_from(&self, first: Reg) -> u8 {
        first.get() | if self.has_own_pwms() { 0x80 } else { 0x10 }
    }

    /// Where auto-increment leads from `reg`, unless the sheet does not say.
    pub fn next_register(&self, reg: Reg) -> Option<Reg> {
        (reg <= self.last_in_lap)
            .then(|| Reg::new(if reg == self.last_in_lap { 0 } else { reg.get() + 1 }))
    }

    /// Whether its sheet allows `control`: some bytes that it acknowledges are reserved.
    pub fn allows_control(&self, control: u8) -> bool {
        let mode_bits = if self.has_own_pwms() { mode1::AI.mask() } else { 0x10 };
        Pointer::from_control(self, control).is_some()
            && self.register(Reg::new(control & !mode_bits)).is_some()
    }

    /// The nominal rate of the ticks that its waveforms count.
    pub(crate) fn oscillator_hz(&self) -> u32 {
        match &self.row.design {
            Design::PerChannel(own) => own.timing.oscillator_hz,
            Design::Shared(own) => own.fastest_hz * 256,
        }
    }

    pub(crate) fn pointer_mask(&self) -> u8 {
        Bits::new(0, self.row.pointer_bits).mask()
    }
}

#[doc(hidden)]
impl Part {
    /// All of its registers, in runs that one read each can fetch.
    pub fn reading_runs(&self) -> Vec<Vec<&Register>> {
        let (lap, beyond) = self.registers.split_at(self.last_in_lap.index() + 1);
        // An auto-increment read must not start at an input register, but it may wrap round to one.
        let mut lap: Vec<_> = lap.iter().collect();
        let inputs = lap.iter().filter(|register| matches!(register.role, Role::Input(_))).count();
        lap.rotate_left(inputs);
        [lap].into_iter().chain(beyond.iter().map(|register| vec![register])).collect()
    }

    /// What it does that `other` does not, a phrase each, such as "has 8 outputs".
    pub fn differences_from(&self, other: &Self) -> Vec<String> {
        let theirs = other.qualities();
        self.qualities().into_iter().filter(|phrase| !theirs.contains(phrase)).collect()
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Part {}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.package() {
            Some(package) => write!(f, "{} ({package})", self.name()),
            None => f.write_str(self.name()),
        }
    }
}
