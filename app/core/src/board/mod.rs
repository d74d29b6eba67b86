//! What is on the board: chips, how their LEDs are wired, and the fixtures that those LEDs form.

mod counterpart;
mod device;
mod file;
mod mux;
mod renaming;
mod rules;
mod scene;
pub(crate) mod script_lines;
mod state;

use std::collections::BTreeMap;

pub use device::{BoardChip, ChannelSetup, Stranger, Tie};
pub use file::BoardFile;
use ledbench_chips::{Address, Branch, Channel, ChipId, Part, Socket};
pub use mux::BoardMux;
pub(crate) use renaming::script_word;
pub use rules::BoardError;
pub use scene::{Effect, Scene, ScenePane, SceneSpan};
pub use state::State;

use crate::files::plain_char;
use crate::light::Tone;
pub use crate::light::fixture::{Emitter, EmitterColour, Fixture, FixtureId, Xyy};
use crate::text::{excerpt, instead_of};

/// A description of a board. Its register values are a [`State`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Board {
    /// What the user calls it; may be empty.
    pub name: String,
    /// The LED drivers. A [`ChipId`] is an index into this list.
    pub chips: Vec<BoardChip>,
    /// Other devices on the bus.
    pub strangers: Vec<Stranger>,
    /// The multiplexers. A [`MuxId`](ledbench_chips::MuxId) is an index into this list.
    pub muxes: Vec<BoardMux>,
    /// The channel of each stranger that is behind a multiplexer, by its name.
    #[doc(hidden)]
    pub strangers_behind: BTreeMap<String, Branch>,
    /// Groups of LEDs that mix to one colour. A [`FixtureId`] is an index into this list.
    pub fixtures: Vec<Fixture>,
    /// Looks to go back to.
    pub scenes: Vec<Scene>,
    /// Colours to go back to.
    pub swatches: Vec<Tone>,
}

impl Board {
    /// One chip.
    pub fn chip(&self, id: ChipId) -> Option<&BoardChip> {
        self.chips.get(id.0)
    }

    /// Every chip, with its id.
    pub fn each_chip(&self) -> impl Iterator<Item = (ChipId, &BoardChip)> {
        self.chips.iter().enumerate().map(|(index, chip)| (ChipId(index), chip))
    }

    /// The chip with this name, in any letter case.
    pub fn chip_named(&self, name: &str) -> Option<(ChipId, &BoardChip)> {
        self.each_chip().find(|(_, chip)| same_name(&chip.name, name))
    }

    /// One fixture.
    pub fn fixture(&self, id: FixtureId) -> Option<&Fixture> {
        self.fixtures.get(id.0)
    }

    /// Every fixture, with its id.
    pub fn each_fixture(&self) -> impl Iterator<Item = (FixtureId, &Fixture)> {
        self.fixtures.iter().enumerate().map(|(index, fixture)| (FixtureId(index), fixture))
    }

    /// The fixture with this name, in any letter case.
    pub fn fixture_named(&self, name: &str) -> Option<(FixtureId, &Fixture)> {
        self.each_fixture().find(|(_, fixture)| same_name(&fixture.name, name))
    }

    /// The scene with this name, in any letter case, and its place in the list.
    pub fn scene_named(&self, name: &str) -> Option<(usize, &Scene)> {
        self.scenes.iter().enumerate().find(|(_, scene)| same_name(&scene.name, name))
    }

    /// What to tell someone who asks for a fixture that is not there.
    pub fn no_such_fixture(&self, name: &str) -> String {
        let hint = if self.fixtures.is_empty() {
            "this board has none, and a board file is where they are described".to_owned()
        } else {
            instead_of(name, self.fixtures.iter().map(|fixture| &fixture.name))
        };
        format!("no fixture is called `{}`: {hint}", excerpt(name))
    }

    /// The emitter on a channel, and the fixture that it belongs to.
    pub fn emitter_on(&self, chip: ChipId, channel: Channel) -> Option<(FixtureId, &Emitter)> {
        self.each_fixture().find_map(|(id, fixture)| {
            let emitter =
                fixture.emitters.iter().find(|e| e.chip == chip && e.channel == channel)?;
            Some((id, emitter))
        })
    }

    /// The colour of the LED on a channel, if the board says.
    pub fn colour_of(&self, chip: ChipId, channel: Channel) -> Option<EmitterColour> {
        let in_fixture = self.emitter_on(chip, channel).map(|(_, emitter)| emitter.colour);
        in_fixture.or_else(|| self.chip(chip)?.channels.get(&channel)?.colour)
    }

    /// The chips' sockets, in order.
    pub fn sockets(&self) -> Vec<Socket> {
        self.chips.iter().map(|chip| chip.socket).collect()
    }

    /// The strangers' addresses.
    pub fn stranger_addresses(&self) -> Vec<Address> {
        self.strangers.iter().map(|stranger| stranger.address).collect()
    }

    /// Whether some device has `address` as its own.
    pub(crate) fn has_device_at(&self, address: Address) -> bool {
        self.devices().any(|(_, taken, _)| taken == address)
    }

    /// The first of U1, U2, … that no device has.
    pub fn spare_chip_name(&self) -> String {
        let is_free = |name: &String| !self.devices().any(|(taken, ..)| same_name(taken, name));
        (1..).map(|n| format!("U{n}")).find(is_free).unwrap_or_default()
    }

    /// Takes a chip off the board, with its emitters and any fixture that has no others.
    pub fn remove_chip(&mut self, id: ChipId) {
        if id.0 >= self.chips.len() {
            return;
        }
        self.chips.remove(id.0);
        self.retain_emitters(|emitter| emitter.chip != id);
        for emitter in self.fixtures.iter_mut().flat_map(|fixture| &mut fixture.emitters) {
            emitter.chip.0 -= usize::from(emitter.chip > id);
        }
    }

    /// Makes a chip another part, without the channels and the pin that the new one lacks.
    pub(crate) fn change_part(&mut self, id: ChipId, part: &'static Part) {
        let Some(chip) = self.chips.get_mut(id.0) else { return };
        chip.control.take_if(|_| chip.socket.part.control_pin() != part.control_pin());
        chip.socket.part = part;
        chip.channels.retain(|&channel, _| part.has_channel(channel));
        self.retain_emitters(|emitter| emitter.chip != id || part.has_channel(emitter.channel));
    }

    /// Drops the other emitters, and any fixture that is left with none.
    fn retain_emitters(&mut self, stays: impl Fn(&Emitter) -> bool) {
        self.fixtures.iter_mut().for_each(|fixture| fixture.emitters.retain(&stays));
        self.fixtures.retain(|fixture| !fixture.emitters.is_empty());
    }
}

/// Scripts ignore letter case and the kind of space, quote or dash, so names cannot differ by those.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    fn folded(name: &str) -> impl Iterator<Item = char> {
        let undashed = |c| if matches!(c, '–' | '—' | '‑') { '-' } else { c };
        name.chars().filter_map(plain_char).map(undashed).flat_map(char::to_lowercase)
    }
    if a.is_ascii() && b.is_ascii() { a.eq_ignore_ascii_case(b) } else { folded(a).eq(folded(b)) }
}
