//! Boards with values for their registers, made by hand or at random.

use ledbench_backends::Message;
use ledbench_chips::{Address, Branch, Channel, MuxId, MuxPart, Part, Role, Socket};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardChip, BoardMux, Emitter, EmitterColour, Fixture};
use ledbench_core::export::{Format, set_up};
use ledbench_core::registers::Values;
use ledbench_core::script::Script;
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Few, so that group addresses often meet chips. 0x71, 0x72 and 0x74 are NXP's default Sub Calls.
/// TI's All Calls are 0x48 and 0x68, and 0x49 and 0x6B are a Sub Call and a reset address of theirs.
const ADDRESSES: [u8; 17] = [
    0x00, 0x07, 0x08, 0x40, 0x48, 0x49, 0x60, 0x61, 0x62, 0x63, 0x68, 0x6B, 0x71, 0x72, 0x74, 0x77,
    0x78,
];

pub const HOSTILE_NAMES: [&str; 20] = [
    "*/ oops /*",
    "/*/ oops",
    "*\u{202e}/ oops",
    "\"double\" 'single' \"\"\" \"",
    "$(echo oops) `echo oops` ${oops}",
    "ends in \\",
    "ends in \\ ",
    "what???/",
    "two\noops\r\noops\roops\u{2028}oops\u{85}oops\x0coops",
    "nul\0 escape\x1b[2J",
    "灯",
    "Küche “links”",
    "\u{202e}desrever\u{2066}\u{200f}",
    "coding: oops",
    "shellcheck oops=(",
    "7 segments",
    "int",
    "_a-b",
    "a b",
    "a name that goes on and on, well past what an identifier has room for in C99",
];

#[derive(Debug, Clone, Default)]
pub struct State {
    pub board: Board,
    pub values: Vec<Values>,
}

/// What happens on the bus.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Event {
    Write(Address, Vec<u8>),
    WaitUs(u128),
}

impl State {
    /// Chips that are as at power-up but for the registers named, and multiplexers.
    pub fn of(chips: &[(&str, &[(&str, u8)])]) -> Self {
        let board = Board::from_chip_specs(chips.iter().map(|(spec, _)| spec)).unwrap();
        let chips = chips.iter().filter(|(spec, _)| !spec.starts_with("pca954"));
        let values = board.chips.iter().zip(chips).map(|(chip, (_, registers))| {
            let mut values = Values::at_power_up(chip.part());
            for &(name, value) in *registers {
                values.set(chip.part().register_named(name).unwrap().address, Some(value));
            }
            values
        });
        Self { values: values.collect(), board }
    }

    pub fn export(&self, format: Format) -> String {
        set_up(&self.board, |id| self.values[id.0], format)
    }

    /// What ledbench's script reader makes of the export.
    pub fn events(&self, format: Format) -> Vec<Event> {
        let script = Script::parse(&self.export(format), "export", &self.board).unwrap();
        let event = |action| match action {
            Action::Wait(time) => Event::WaitUs(time.as_micros()),
            Action::Transfer(transfer) => match &transfer.messages[..] {
                [Message::Write { address, data }] => Event::Write(*address, data.clone()),
                other => panic!("{other:?} is not one write"),
            },
            other => panic!("{other:?} is neither a write nor a wait"),
        };
        script.steps.into_iter().map(|step| event(step.action)).collect()
    }

    /// Puts `name` wherever a board has a name.
    pub fn named(mut self, name: &str) -> Self {
        self.board.name = name.into();
        for mux in &mut self.board.muxes {
            mux.name = name.into();
        }
        for chip in &mut self.board.chips {
            chip.name = name.into();
            chip.channels.entry(Channel::new(0)).or_default().label = Some(name.into());
            let last = Channel::new(3.min(chip.part().channels().len() as u8 - 1));
            chip.channels.entry(last).or_default().is_gpio = true;
        }
        let emitter = |(id, _)| Emitter::new(id, Channel::new(1), EmitterColour::Amber);
        self.board.fixtures =
            vec![Fixture::new(name, self.board.each_chip().map(emitter).collect())];
        self
    }
}

/// A chip of `part` whose registers are unknown, as at power-up or random.
pub fn chip(part: &'static Part) -> impl Strategy<Value = (Socket, Values)> {
    let addresses = ADDRESSES.map(|number| Address::new(number).unwrap());
    let seats: Vec<_> = addresses.into_iter().filter(|&seat| part.can_sit_at(seat)).collect();
    let draws = prop::collection::vec(any::<(u8, u8, Index)>(), part.registers().len());
    (select(seats), select(&[60u8, 160, 255][..]), draws).prop_map(move |(seat, density, draws)| {
        let mut values = Values::default();
        for (register, (chance, byte, group)) in part.registers().iter().zip(draws) {
            let value = match register.role {
                Role::Mode1 if chance > 20 => byte,
                _ if chance > density => register.power_up,
                Role::SubCall(_) | Role::AllCall => group.get(&ADDRESSES) << 1 | byte & 1,
                _ => byte,
            };
            values.set(register.address, (chance > 5).then_some(value));
        }
        (Socket::new(part, seat), values)
    })
}

/// The chips on one board, less those whose address is taken.
pub fn assemble(chips: impl IntoIterator<Item = (Socket, Values)>) -> State {
    let mut state = State::default();
    for (socket, values) in chips {
        state.add(socket, values, None);
    }
    state
}

impl State {
    fn is_free(&self, address: Address, branch: Option<Branch>) -> bool {
        let layout = self.board.layout();
        !layout.devices().any(|(own, behind)| own == address && layout.are_in_line(behind, branch))
    }

    fn add(&mut self, socket: Socket, values: Values, behind: Option<Branch>) {
        if self.is_free(socket.address, behind) {
            let mut chip = BoardChip::new(self.board.spare_chip_name(), socket);
            chip.behind = behind;
            self.board.add_chip(chip).unwrap();
            self.values.push(values);
        }
    }

    /// The master's own wires, or one of the first two channels of a multiplexer.
    fn branch(&self, pick: Index) -> Option<Branch> {
        let number = pick.index(2 * self.board.muxes.len() + 1).checked_sub(1)?;
        Some(Branch { mux: MuxId(number / 2), channel: number as u8 % 2 })
    }
}

/// A board with a number of multiplexers in `muxes`, less those whose address is taken.
pub fn state_with(muxes: std::ops::Range<usize>) -> impl Strategy<Value = State> {
    let any_chip = (0..Part::all().len()).prop_flat_map(|index| chip(&Part::all()[index]));
    let chips = prop::collection::vec((any_chip, any::<Index>()), 1..12);
    let muxes = prop::collection::vec(any::<(Index, Index, Index)>(), muxes);
    (muxes, chips).prop_map(|(muxes, chips)| {
        let mut state = State::default();
        for (part, seat, place) in muxes {
            let part = part.get(MuxPart::all());
            let seats: Vec<_> =
                Address::all().filter(|&own| part.can_sit_at(own)).take(3).collect();
            let mut mux = BoardMux::new(state.board.spare_chip_name(), part, *seat.get(&seats));
            mux.socket.behind = state.branch(place);
            if state.is_free(mux.socket.address, mux.socket.behind) {
                state.board.add_mux(mux).unwrap();
            }
        }
        for ((socket, values), place) in chips {
            state.add(socket, values, state.branch(place));
        }
        state
    })
}

pub fn any_state() -> impl Strategy<Value = State> {
    prop_oneof![state_with(0..1), state_with(1..6)]
}

/// Three chips at 0x60: two behind one switch, and one behind a multiplexer behind that.
pub fn nested_slots() -> State {
    State::of(&[
        ("pca9548a@0x71", &[]),
        ("pca9544a@0x72,behind=U1.5", &[]),
        ("pca9552@0x60,behind=U2.3", &[("LS0", 0x54)]),
        ("pca9632@0x60,behind=U1.2", &[("MODE1", 0x01), ("LEDOUT", 0x01)]),
        ("pca9552@0x60,behind=U1.0", &[("LS3", 0x15)]),
        ("pca9552@0x61,behind=U1.0", &[("LS1", 0x51)]),
    ])
}

/// Two chips that each end up answering at the other's address.
pub fn crossed_pair() -> State {
    State::of(&[
        ("pca9633@0x10", &[("ALLCALLADR", 0x11 << 1)]),
        ("pca9633@0x11", &[("MODE1", 0x19), ("SUBADR1", 0x10 << 1)]),
    ])
}
