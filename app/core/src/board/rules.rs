//! What makes a board valid. Files, the command line and the window all go through here.

use ledbench_chips::{Branch, MuxPart, Part, Socket};

use super::{Board, BoardChip, BoardMux, Emitter, Fixture, Scene, Stranger, same_name};
use crate::light::measured;
use crate::text::{excerpt, parse_address};

const MOST_DEVICES: usize = 512;
const MOST_NESTED: usize = 8;
const MOST_FIXTURES: usize = 4096;
const MOST_SCENES: usize = 1024;
const MOST_EMITTERS: usize = 64;
const LONGEST_NAME: usize = 200;

/// Something that a board cannot have. It says what would be right.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BoardError(String);

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), BoardError> {
    if holds { Ok(()) } else { Err(BoardError(otherwise())) }
}

fn check_name<'a>(name: &str, mut taken: impl Iterator<Item = &'a str>) -> Result<(), BoardError> {
    require(!name.trim().is_empty(), || "the name is empty: scripts need one".into())?;
    require(name.chars().count() <= LONGEST_NAME && !name.contains(char::is_control), || {
        format!("a name is one line of at most {LONGEST_NAME} characters")
    })?;
    require(!taken.any(|other| same_name(other, name)), || {
        format!("the name `{name}` is taken: names must differ by more than letter case")
    })
}

impl Board {
    /// A board of chips given as `pca9633@0x62`, named U1, U2 and so on.
    pub fn from_chip_specs<S: AsRef<str>>(
        specs: impl IntoIterator<Item = S>,
    ) -> Result<Self, BoardError> {
        let mut board = Self::default();
        specs.into_iter().try_for_each(|spec| board.add_chip_spec(spec.as_ref()))?;
        Ok(board)
    }

    /// Adds a device given as `pca9633@0x62`, `pca9548a@0x70`, `other@0x3e` or
    /// `pca9633@0x62,behind=U1.2`, under the first free name.
    pub fn add_chip_spec(&mut self, spec: &str) -> Result<(), BoardError> {
        let (part, place) = spec.split_once('@').ok_or_else(|| {
            BoardError(format!("`{}` has no address: write it like pca9633@0x62", excerpt(spec)))
        })?;
        let (address, behind) = match place.split_once(",behind=") {
            Some((address, branch)) => {
                (address, Some(self.branch_named(branch).map_err(BoardError)?))
            }
            None => (place, None),
        };
        let address = parse_address(address).map_err(|error| BoardError(error.into()))?;
        let name = self.spare_chip_name();
        if part.trim().eq_ignore_ascii_case(Stranger::PART) {
            return self.add_stranger(Stranger { name, address }, behind);
        } else if let Some(part) = MuxPart::named(part) {
            let mut mux = BoardMux::new(name, part, address);
            mux.socket.behind = behind;
            return self.add_mux(mux);
        }
        let part = Part::named_at(part, address).map_err(|error| BoardError(error.to_string()))?;
        self.add_chip(BoardChip { behind, ..BoardChip::new(name, Socket::new(part, address)) })
    }

    /// Adds a multiplexer. [`Board::check`] sees to the channel that it is behind.
    pub fn add_mux(&mut self, mux: BoardMux) -> Result<(), BoardError> {
        self.check_new_device(&mux.name)?;
        mux.socket.part.check_address(mux.socket.address).map_err(|e| BoardError(e.to_string()))?;
        self.muxes.push(mux);
        Ok(())
    }

    /// Checks that a device called `name` can be reached on `branch`.
    pub(super) fn check_branch(
        &self,
        name: &str,
        branch: Option<Branch>,
    ) -> Result<(), BoardError> {
        let mut next = branch;
        for _ in 0..=MOST_NESTED {
            let Some(Branch { mux, channel }) = next else { return Ok(()) };
            let mux = self
                .mux(mux)
                .ok_or_else(|| BoardError(format!("{name} is behind no multiplexer")))?;
            require(mux.socket.part.channels().contains(&channel), || {
                mux.no_such_channel(channel.into())
            })?;
            require(mux.name != name, || format!("{name} cannot be behind itself"))?;
            next = mux.socket.behind;
        }
        Err(BoardError(format!(
            "{name} is behind more than {MOST_NESTED} multiplexers, or a loop of them"
        )))
    }

    /// Adds a chip. Two may share an address, since real boards have that fault too.
    pub fn add_chip(&mut self, chip: BoardChip) -> Result<(), BoardError> {
        self.check_new_device(&chip.name)?;
        Part::named_at(chip.part().id(), chip.address()).map_err(|e| BoardError(e.to_string()))?;
        if let Some(channel) = chip.channels.keys().find(|&&c| !chip.part().has_channel(c)) {
            return Err(BoardError(chip.no_such_channel(channel.get().into())));
        }
        self.chips.push(chip);
        Ok(())
    }

    /// Adds a device that is not one of our parts.
    pub(crate) fn add_stranger(
        &mut self,
        stranger: Stranger,
        behind: Option<Branch>,
    ) -> Result<(), BoardError> {
        self.check_new_device(&stranger.name)?;
        self.strangers_behind.extend(behind.map(|branch| (stranger.name.clone(), branch)));
        self.strangers.push(stranger);
        Ok(())
    }

    /// Adds a fixture whose emitters are on free channels of chips that are already there.
    pub fn add_fixture(&mut self, fixture: Fixture) -> Result<(), BoardError> {
        require(self.fixtures.len() < MOST_FIXTURES, || {
            format!("a board holds at most {MOST_FIXTURES} fixtures")
        })?;
        check_name(&fixture.name, self.fixtures.iter().map(|other| other.name.as_str()))?;
        require((1..=MOST_EMITTERS).contains(&fixture.emitters.len()), || {
            format!("the fixture `{}` needs from 1 to {MOST_EMITTERS} emitters", fixture.name)
        })?;
        for (index, emitter) in fixture.emitters.iter().enumerate() {
            self.check_new_emitter(emitter, &fixture.emitters[..index])?;
        }
        measured::check(&fixture).map_err(BoardError)?;
        self.fixtures.push(fixture);
        Ok(())
    }

    /// Adds a scene. Its script is checked when it is played, so that no later change to the
    /// board keeps a file from opening.
    pub fn add_scene(&mut self, scene: Scene) -> Result<(), BoardError> {
        require(self.scenes.len() < MOST_SCENES, || {
            format!("a board holds at most {MOST_SCENES} scenes")
        })?;
        check_name(&scene.name, self.scenes.iter().map(|other| other.name.as_str()))?;
        self.scenes.push(scene);
        Ok(())
    }

    /// Checks a board that was changed through its fields.
    pub fn check(&self) -> Result<(), BoardError> {
        let mut rebuilt = Self::default();
        self.scenes.iter().try_for_each(|scene| rebuilt.add_scene(scene.clone()))?;
        self.chips.iter().try_for_each(|chip| rebuilt.add_chip(chip.clone()))?;
        self.muxes.iter().try_for_each(|mux| rebuilt.add_mux(mux.clone()))?;
        self.strangers.iter().try_for_each(|own| rebuilt.add_stranger(own.clone(), None))?;
        self.devices().try_for_each(|(name, _, behind)| self.check_branch(name, behind))?;
        self.fixtures.iter().try_for_each(|fixture| rebuilt.add_fixture(fixture.clone()))
    }

    pub(super) fn check_new_emitter(
        &self,
        emitter: &Emitter,
        siblings: &[Emitter],
    ) -> Result<(), BoardError> {
        let Emitter { chip: id, channel, .. } = *emitter;
        let chip = self.chip(id).ok_or_else(|| BoardError("an emitter has no chip".into()))?;
        let name = &chip.name;
        require(chip.part().has_channel(channel), || chip.no_such_channel(channel.get().into()))?;
        require(!chip.is_gpio(channel), || {
            format!("{name} {channel} is marked as GPIO, so it cannot be in a fixture")
        })?;
        let is_repeated = siblings.iter().any(|other| (other.chip, other.channel) == (id, channel));
        require(!is_repeated, || {
            format!("{name} {channel} is in this fixture twice: give each emitter its own channel")
        })?;
        let Some((owner, _)) = self.emitter_on(id, channel) else { return Ok(()) };
        let owner = &self.fixtures[owner.0].name;
        Err(BoardError(format!("{name} {channel} already belongs to the fixture `{owner}`")))
    }

    fn check_new_device(&self, name: &str) -> Result<(), BoardError> {
        require(self.chips.len() + self.muxes.len() + self.strangers.len() < MOST_DEVICES, || {
            format!("a board holds at most {MOST_DEVICES} devices")
        })?;
        check_name(name, self.devices().map(|(name, ..)| name))
    }
}

impl Stranger {
    /// What stands in place of a part name.
    pub const PART: &str = "other";
}
