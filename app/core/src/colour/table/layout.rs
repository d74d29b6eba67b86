//! Solving a table's rows, and sorting their registers into columns and set-up.

use std::collections::BTreeSet;

use ledbench_chips::{Channel, Register, Role};

use super::start::Start;
use crate::board::{Board, BoardChip, Fixture, FixtureId};
use crate::colour::sandbox::Sandbox;
use crate::colour::tune::{Lighting, tops, tune};
use crate::colour::{Achieved, Mixer, Tone, Wish};
use crate::registers::Key;

/// A register of one chip.
pub(super) type Place<'a> = (&'a BoardChip, &'a Register);

/// What a table is of.
#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    Palette,
    Dimming(Tone),
}

impl Kind {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Palette => "palette",
            Self::Dimming(_) => "dimming",
        }
    }
}

pub(super) struct Table<'a> {
    pub(super) fixture: &'a Fixture,
    pub(super) kind: Kind,
    pub(super) columns: Vec<Place<'a>>,
    /// What every row relies on and none changes.
    pub(super) setup: Vec<(Place<'a>, u8)>,
    pub(super) rows: Vec<Row>,
    /// What the solver had to say.
    pub(super) notes: BTreeSet<String>,
}

pub(super) struct Row {
    pub(super) name: String,
    pub(super) values: Vec<u8>,
    pub(super) achieved: Achieved,
    /// Shares of the most light at the row's colour.
    pub(super) wished_level: f64,
    pub(super) level: f64,
}

impl<'a> Table<'a> {
    pub(super) fn solve(
        lighting: &'a dyn Lighting,
        id: FixtureId,
        kind: Kind,
        wishes: &[(String, Wish)],
    ) -> Result<Self, String> {
        let board = lighting.board();
        let fixture = board.fixture(id).ok_or("that fixture is no longer on the board")?;
        let Start { sandbox: start, moved_selectors, notes } =
            Start::new(&Sandbox::new(lighting, board), fixture);
        let (mut keys, mut notes) =
            (BTreeSet::from_iter(moved_selectors), BTreeSet::from_iter(notes));
        let mut states = Vec::new();
        for (_, wish) in wishes {
            let tuning = tune(&start, id, *wish)?;
            keys.extend(tuning.edits.frame().keys());
            notes.extend(tuning.notes);
            states.push(start.with(tuning.edits.into()));
        }

        // These are columns even if they never vary.
        let duty_keys = registers_where(board, fixture, |role, channel| {
            role == Role::Duty(channel) || matches!(role, Role::GeneratorDuty(_))
        });
        keys.extend(&duty_keys);
        keys.extend(registers_where(board, fixture, |role, _| {
            role.holds_modes() || role == Role::CurrentGain
        }));
        let place = |(id, reg): Key| {
            let chip = board.chip(id)?;
            Some((chip, chip.part().register(reg)?))
        };
        // Read-only bits are no setting. Some only echo the bench's last control byte.
        let value = |state: &Sandbox<'_>, key @ (chip, reg): Key| {
            let writable = place(key).map_or(0, |(_, register)| register.writable);
            state.values(chip).get(reg).unwrap_or(0) & writable
        };
        let first = states.first().unwrap_or(&start);
        let varies = |key| states.iter().any(|state| value(state, key) != value(first, key));
        let (columns, setup): (Vec<Key>, Vec<Key>) =
            keys.into_iter().partition(|&key| duty_keys.contains(&key) || varies(key));

        let (mixer, tops) = (Mixer::new(fixture), tops(board, fixture));
        let row = |((name, wish), state): (&(String, Wish), &Sandbox<'_>)| {
            let (achieved, ideal) =
                (mixer.achieved(&state.duties(id), *wish), mixer.ideal(*wish, &tops));
            Row {
                name: name.clone(),
                values: columns.iter().map(|&key| value(state, key)).collect(),
                achieved,
                wished_level: ideal.level,
                level: achieved.light.luminance / ideal.target.full_luminance,
            }
        };
        Ok(Self {
            fixture,
            kind,
            rows: wishes.iter().zip(&states).map(row).collect(),
            columns: columns.into_iter().filter_map(place).collect(),
            setup: setup.into_iter().filter_map(|k| Some((place(k)?, value(first, k)))).collect(),
            notes,
        })
    }
}

/// The registers of the fixture's chips whose role `counts` for the channel of some emitter.
fn registers_where(
    board: &Board,
    fixture: &Fixture,
    counts: impl Fn(Role, Channel) -> bool,
) -> BTreeSet<Key> {
    let mut keys = BTreeSet::new();
    for emitter in &fixture.emitters {
        let Some(chip) = board.chip(emitter.chip) else { continue };
        let own = chip.part().registers().iter().filter(|own| counts(own.role, emitter.channel));
        keys.extend(own.map(|register| (emitter.chip, register.address)));
    }
    keys
}
