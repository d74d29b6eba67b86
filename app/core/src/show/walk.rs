//! Lighting one channel at a time, while the user says what they see.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_chips::{Channel, Chip, ChipId, Selector, Switch};

use crate::action::Action;
use crate::bench::{Bench, Presence};
use crate::board::{Board, BoardChip, Emitter, EmitterColour, Fixture, same_name};
use crate::colour::{darken, light_alone};
use crate::registers::{Frame, Values};
use crate::text::either;

/// What the user saw light up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sighting {
    /// Their name for the LED. Channels of one name become one fixture.
    pub name: String,
    /// Its colour.
    pub colour: EmitterColour,
}

/// A walk through every channel that is neither marked as GPIO nor left out.
#[derive(Debug, Clone)]
pub struct Walk {
    channels: Vec<(ChipId, Channel)>,
    sightings: Vec<Option<Sighting>>,
    /// The fixture that each channel was in.
    names: BTreeMap<(ChipId, Channel), String>,
    /// The registers of each chip that the walk may write.
    before: BTreeMap<ChipId, Values>,
    /// The chips that were skipped on the way, and so go back to how they were.
    skipped: BTreeSet<ChipId>,
    /// The chips that are left out because waking them would move a pin that must stay.
    left_asleep: Vec<ChipId>,
}

impl Walk {
    /// A walk over the chips that have been read. Nothing is lit yet.
    pub fn new(bench: &Bench) -> Self {
        Self::leaving_out(bench, &BTreeSet::new())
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
        let mut frame = Frame::new();
        for (&id, &before) in &self.before {
            let Some(chip) = bench.board().chip(id) else { continue };
            let (chip, lit) = (self.as_walked(id, chip), (id == lit_chip).then_some(channel));
            if self.skipped.contains(&id) {
                frame.extend(before.frame(id));
                // Going back can return to a channel that was answered before the skip.
                if let Some(channel) = lit {
                    frame.extend(light_alone(id, &chip, before, &[channel], false).frame());
                }
            } else {
                frame.extend(solo(bench, id, &chip, lit.as_slice(), false));
            }
        }
        Action::Write(frame)
    }

    /// `chip`, with every channel that is not in the walk marked as GPIO, which nothing drives.
    fn as_walked(&self, id: ChipId, chip: &BoardChip) -> BoardChip {
        let mut chip = chip.clone();
        for channel in chip.part().channels().filter(|&c| !self.channels.contains(&(id, c))) {
            chip.channels.entry(channel).or_default().is_gpio = true;
        }
        chip
    }

    /// The action that puts every register back as it was.
    pub fn restoring(&self) -> Action {
        Action::Write(self.before.iter().flat_map(|(&id, values)| values.frame(id)).collect())
    }

    /// Takes the user's answer, `None` if nothing lit, and moves on.
    pub fn answer(&mut self, sighting: Option<Sighting>) {
        self.sightings.extend(self.current().map(|_| sighting));
    }

    /// Leaves out the rest of the current chip's channels. [`Walk::lighting`] then puts the chip
    /// back as it was.
    pub fn skip_chip(&mut self) {
        let (done, current) = (self.sightings.len(), self.current().map(|(chip, _)| chip));
        let count = self.channels[done..].iter().take_while(|own| Some(own.0) == current).count();
        self.channels.drain(done..done + count);
        self.skipped.extend(current);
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

#[doc(hidden)]
impl Walk {
    /// A walk that never moves the pins in `left_out`, and leaves their fixtures as they are.
    pub fn leaving_out(bench: &Bench, left_out: &BTreeSet<(ChipId, Channel)>) -> Self {
        let (mut channels, mut before, mut left_asleep) = (Vec::new(), BTreeMap::new(), Vec::new());
        for (id, chip) in bench.board().each_chip() {
            let values = bench.live_values(id);
            let answers = bench.seen(id).is_some_and(|seen| seen.presence != Presence::Absent);
            let (spared, walked): (Vec<_>, Vec<_>) = (chip.part().channels())
                .partition(|&channel| chip.is_gpio(channel) || left_out.contains(&(id, channel)));
            let Some(model) = bench.model(id) else { continue };
            if !answers || !values.is_complete(chip.part()) || walked.is_empty() {
                continue;
            }
            if spared.into_iter().any(|channel| waking_may_move(model, values, channel)) {
                left_asleep.push(id);
            } else {
                channels.extend(walked.into_iter().map(|channel| (id, channel)));
                before.insert(id, values);
            }
        }
        let names = bench.board().fixtures.iter().flat_map(|Fixture { name, emitters, .. }| {
            emitters.iter().map(|emitter| ((emitter.chip, emitter.channel), name.clone()))
        });
        let (sightings, skipped) = (Vec::new(), BTreeSet::new());
        Self { channels, sightings, names: names.collect(), before, skipped, left_asleep }
    }

    /// What the user must know before a walk on `board`, if it has parts whose pins often carry
    /// something other than an LED.
    pub fn caution(board: &Board) -> Option<String> {
        let parts = board.chips.iter().map(BoardChip::part);
        let parts = parts.filter(|part| part.has_inputs());
        let names: BTreeSet<_> = parts.map(|part| part.name()).collect();
        (!names.is_empty()).then(|| {
            format!(
                "Any pin of a {} may be a reset or a power switch, and looking for LEDs turns \
                 pins on and off.",
                either(&Vec::from_iter(names))
            )
        })
    }

    /// A sentence for each chip that is left out although the user did not ask for it.
    pub fn notes(&self, board: &Board) -> Vec<String> {
        let chips = self.left_asleep.iter().filter_map(|&id| board.chip(id));
        let why = "it is asleep, and waking it could move a pin that is left out or marked as GPIO";
        chips.map(|chip| format!("{} is skipped: {why}.", chip.name)).collect()
    }

    /// Every channel of the walk, in order.
    pub fn channels(&self) -> &[(ChipId, Channel)] {
        &self.channels
    }

    /// Whether the user has seen an LED yet.
    pub fn has_sightings(&self) -> bool {
        self.sightings.iter().any(Option::is_some)
    }
}

/// The action that turns one LED fully on, and every other off.
pub fn light_fully(bench: &Bench, chip: ChipId, channel: Channel) -> Action {
    light_together(bench, &[(chip, channel)])
}

/// The action that turns some LEDs fully on, and every other off.
pub fn light_together(bench: &Bench, leds: &[(ChipId, Channel)]) -> Action {
    let frames = bench.board().each_chip().map(|(id, chip)| {
        let lit: Vec<_> = leds.iter().filter(|led| led.0 == id).map(|led| led.1).collect();
        solo(bench, id, chip, &lit, true)
    });
    Action::Write(frames.flatten().collect())
}

/// The registers that make every LED of a chip dark, but for `lit`.
fn solo(bench: &Bench, id: ChipId, chip: &BoardChip, lit: &[Channel], is_full: bool) -> Frame {
    let values = bench.live_values(id);
    let mut frame = match (bench.model(id).filter(|_| values.is_complete(chip.part())), lit) {
        (Some(model), []) => darken(id, chip, values, model).into(),
        (Some(_), _) => light_alone(id, chip, values, lit, is_full).into(),
        (None, _) => Frame::new(),
    };
    // The output stage acts on every pin at once.
    if let Some((stage, _)) = chip.part().switch(Switch::Invert).filter(|_| chip.has_gpio()) {
        frame.remove(&(id, stage.address));
    }
    frame
}

/// A sleeping chip's pins are frozen. Waking it is safe only for one that is off and looks it.
fn waking_may_move(model: &Chip, values: Values, channel: Channel) -> bool {
    let socket = *model.socket();
    let is_at_rest = || {
        model.selector(channel) == Selector::Off
            && model.waveform(channel) == values.to_chip(socket).waveform(channel)
    };
    values.to_file(socket.part).is_on(Switch::Sleep) && !is_at_rest()
}
