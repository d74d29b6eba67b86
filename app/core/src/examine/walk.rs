//! Lighting one channel at a time, while the user says what they see.

use std::collections::BTreeMap;

use ledbench_chips::{Channel, ChipId};

use crate::action::Action;
use crate::bench::{Bench, Presence};
use crate::board::{Board, Emitter, EmitterColour, Fixture, same_name};
use crate::colour::{darken, light_alone};
use crate::registers::Frame;

/// What the user saw light up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sighting {
    /// Their name for the LED. Channels of one name become one fixture.
    pub name: String,
    /// Its colour.
    pub colour: EmitterColour,
}

/// A walk through every channel that is not marked as GPIO.
#[derive(Debug, Clone)]
pub struct Walk {
    channels: Vec<(ChipId, Channel)>,
    sightings: Vec<Option<Sighting>>,
    /// The fixture that each channel was in.
    names: BTreeMap<(ChipId, Channel), String>,
    before: Frame,
}

impl Walk {
    /// A walk over the chips that have been read. Nothing is lit yet.
    pub fn new(bench: &Bench) -> Self {
        let (mut channels, mut before) = (Vec::new(), Frame::new());
        for (id, chip) in bench.board().each_chip() {
            let values = bench.live_values(id);
            let answers = bench.seen(id).is_some_and(|seen| seen.presence != Presence::Absent);
            if answers && values.is_complete(chip.part()) {
                channels
                    .extend(chip.part().channels().filter(|&c| !chip.is_gpio(c)).map(|c| (id, c)));
                before.extend(values.frame(id));
            }
        }
        let names = bench.board().fixtures.iter().flat_map(|Fixture { name, emitters, .. }| {
            emitters.iter().map(|emitter| ((emitter.chip, emitter.channel), name.clone()))
        });
        Self { channels, sightings: Vec::new(), names: names.collect(), before }
    }

    /// The channel to ask about, or `None` at the end.
    pub fn current(&self) -> Option<(ChipId, Channel)> {
        self.channels.get(self.sightings.len()).copied()
    }

    /// How many channels are done, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.sightings.len(), self.channels.len())
    }

    /// The action that lights the current channel alone, at a quarter of its brightness. At the
    /// end it is [`Walk::restoring`].
    pub fn lighting(&self, bench: &Bench) -> Action {
        let Some((lit_chip, channel)) = self.current() else { return self.restoring() };
        Action::Write(solo(bench, lit_chip, channel, false))
    }

    /// The action that puts every register back as it was.
    pub fn restoring(&self) -> Action {
        Action::Write(self.before.clone())
    }

    /// Takes the user's answer, `None` if nothing lit, and moves on.
    pub fn answer(&mut self, sighting: Option<Sighting>) {
        self.sightings.extend(self.current().map(|_| sighting));
    }

    /// Leaves out the rest of the current chip's channels.
    pub fn skip_chip(&mut self) {
        let (done, current) = (self.sightings.len(), self.current().map(|(chip, _)| chip));
        let count = self.channels[done..].iter().take_while(|own| Some(own.0) == current).count();
        self.channels.drain(done..done + count);
    }

    /// Leaves out every channel that is still to come.
    pub fn finish(&mut self) {
        self.channels.truncate(self.sightings.len());
    }

    /// Goes back one channel.
    pub fn back(&mut self) {
        self.sightings.pop();
    }

    /// A name for an LED of `colour`: that of the fixture that it is in, or else the last one's,
    /// unless that has such a colour already.
    pub fn suggested_name(&self, colour: EmitterColour) -> String {
        if let Some(name) = self.current().and_then(|here| self.names.get(&here)) {
            return name.clone();
        }
        let seen = || self.sightings.iter().flatten();
        let has_colour = |name: &str| seen().any(|own| own.name == name && own.colour == colour);
        let last =
            seen().next_back().map(|last| last.name.clone()).filter(|name| !has_colour(name));
        let mut fresh = (1..).map(|number| format!("Light{number}"));
        let taken = || seen().map(|own| &own.name).chain(self.names.values());
        last.or_else(|| fresh.find(|name| taken().all(|own| own != name))).unwrap_or_default()
    }

    /// `board`, with fixtures for what was seen in place of those that were on these channels.
    /// An LED that was seen as the board has it keeps its calibration, and its fixture its settings.
    pub fn added_to(&self, mut board: Board) -> Board {
        let old = board.clone();
        for (&(chip, channel), sighting) in self.channels.iter().zip(&self.sightings) {
            let is_here = |emitter: &Emitter| (emitter.chip, emitter.channel) == (chip, channel);
            let known = old.emitter_on(chip, channel).map(|(_, &emitter)| emitter);
            let wanted = sighting.as_ref().map(|Sighting { name, colour }| {
                let known = known.filter(|emitter| emitter.colour == *colour);
                (name, known.unwrap_or(Emitter::new(chip, channel, *colour)))
            });
            for Fixture { name, emitters, .. } in &mut board.fixtures {
                let stays =
                    |own: &Emitter| wanted.is_some_and(|(n, e)| same_name(n, name) && e == *own);
                emitters.retain(|own| !is_here(own) || stays(own));
            }
            let Some((name, emitter)) = wanted else { continue };
            match board.fixtures.iter_mut().find(|fixture| same_name(&fixture.name, name)) {
                Some(fixture) if fixture.emitters.contains(&emitter) => {}
                Some(fixture) => fixture.emitters.push(emitter),
                None => board.fixtures.push(Fixture::new(name, vec![emitter])),
            }
        }
        board.fixtures.retain(|fixture| !fixture.emitters.is_empty());
        board
    }
}

/// The action that turns one LED fully on, and every other off.
pub fn light_fully(bench: &Bench, chip: ChipId, channel: Channel) -> Action {
    Action::Write(solo(bench, chip, channel, true))
}

/// The registers that make every LED dark but one.
fn solo(bench: &Bench, lit_chip: ChipId, channel: Channel, is_full: bool) -> Frame {
    let mut frame = Frame::new();
    for (id, chip) in bench.board().each_chip() {
        let values = bench.live_values(id);
        match bench.model(id).filter(|_| values.is_complete(chip.part())) {
            Some(_) if id == lit_chip => {
                frame.extend(light_alone(id, chip, values, channel, is_full).frame())
            }
            Some(model) => frame.extend(darken(id, chip, values, model).frame()),
            None => {}
        }
    }
    frame
}
