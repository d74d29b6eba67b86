//! Turning what the user does into script lines.

use ledbench_backends::Emulator;
use ledbench_chips::{Bits, Chip, ChipId, Level, Pin, Socket, Switch};

use super::Script;
use crate::action::{Action, Impact, Kind};
use crate::bench::Bench;
use crate::board::State;
use crate::board::script_lines::{colour_line, pin_line, set_line};
use crate::registers::Values;

/// It goes by what the chips come to hold, so a drag is one line, and undo is recorded too. Each
/// line is tried on a copy of the board, and `set` lines make up whatever is still missing there.
#[derive(Debug, Clone)]
pub struct Recorder {
    /// The bench as the lines so far leave it, and its revision then.
    before: Sight,
    revision: u64,
    noted: Noted,
}

/// What the user has done since lines were last taken. Each outweighs the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Noted {
    Nothing,
    /// Undo or redo, which puts registers back and picks no colour.
    Travel,
    Change,
    /// Other registers have come from a file or a recording, which is no click.
    Replacement,
}

/// What a script can bring about.
#[derive(Debug, Clone, PartialEq)]
struct Sight {
    /// The chips and the moment of a recording, neither of which a script can change.
    setting: (Vec<Socket>, Option<usize>),
    pins: Vec<(ChipId, Pin, Level)>,
    state: State,
}

impl Sight {
    fn of(bench: &Bench) -> Self {
        let (mut pins, mut state) = (Vec::new(), bench.live_state());
        for (id, chip) in bench.board().each_chip() {
            let Some(model) = bench.model(id) else { continue };
            let inputs = chip.part().channels().filter(|_| chip.part().has_inputs()).map(Pin::Gpio);
            let all = [Pin::Power].into_iter().chain(chip.part().control_pin()).chain(inputs);
            pins.extend(all.map(|pin| (id, pin, model.pin(pin))));
            state.chips.insert(id, held(bench, id));
        }
        let moment = bench.replay().and_then(|replay| replay.position);
        Self { setting: (bench.board().sockets(), moment), pins, state }
    }
}

fn held(bench: &Bench, id: ChipId) -> Values {
    let both = bench.seen(id).zip(bench.board().chip(id));
    both.map(|(seen, chip)| seen.values.writable_bits(chip.part())).unwrap_or_default()
}

impl Recorder {
    /// Starts from the bench's present state.
    pub fn new(bench: &Bench) -> Self {
        Self { before: Sight::of(bench), revision: bench.revision(), noted: Noted::Nothing }
    }

    /// Called with each of the user's actions.
    pub fn note(&mut self, _: &Bench, action: &Action) {
        self.noted = self.noted.max(match Kind::of(action).impact {
            Impact::Looks => Noted::Nothing,
            Impact::Travels => Noted::Travel,
            Impact::Replaces => Noted::Replacement,
            _ => Noted::Change,
        });
    }

    /// The lines for what has been noted. Call it between gestures, while the bench is idle.
    pub fn take_lines(&mut self, bench: &Bench) -> Vec<String> {
        if self.noted == Noted::Nothing && self.revision == bench.revision() {
            return Vec::new();
        }
        let Self { mut before, noted, .. } = std::mem::replace(self, Self::new(bench));
        if noted == Noted::Travel {
            before.state.colours.clone_from(&self.before.state.colours);
        }
        let is_change = matches!(noted, Noted::Travel | Noted::Change) && before != self.before;
        if is_change && before.setting == self.before.setting {
            lines_between(&before, &self.before, bench)
        } else {
            Vec::new()
        }
    }
}

fn lines_between(before: &Sight, after: &Sight, bench: &Bench) -> Vec<String> {
    let (board, mut lines) = (bench.board(), Vec::new());
    let is_running = |id| bench.model(id).is_some_and(Chip::is_running);
    let mut copy = Bench::new(board.clone(), Box::new(Emulator::default()));
    copy.begin_gesture();
    copy.perform(Action::Resume(Box::new(before.state.clone())));
    for (&(chip, pin, old), &(.., level)) in before.pins.iter().zip(&after.pins) {
        copy.perform(Action::Pin { chip, pin, level: old });
        copy.perform(Action::Pin { chip, pin, level });
        lines.extend((level != old).then(|| pin_line(&board.chips[chip.0], pin, level)));
    }
    for (id, fixture) in board.each_fixture() {
        if let Some(&wish) = after.state.colours.get(&id)
            && before.state.colours.get(&id) != Some(&wish)
            && fixture.emitters.iter().all(|emitter| is_running(emitter.chip))
            && let line = colour_line(fixture, wish)
            && let Ok(script) = Script::parse(&line, "", board)
            && script.steps.into_iter().all(|step| copy.perform(step.action).problem.is_none())
        {
            lines.push(line);
        }
    }
    for (id, chip) in board.each_chip().filter(|&(id, _)| is_running(id)) {
        let (reached, wanted) = (held(&copy, id), held(bench, id));
        let mut registers: Vec<_> = chip.part().registers().iter().collect();
        // A chip then wakes with its final values.
        let sleep = chip.part().switch(Switch::Sleep).map(|(register, _)| register.address);
        registers.sort_by_key(|register| Some(register.address) == sleep);
        for register in registers {
            let Some(new) = wanted.get(register.address) else { continue };
            let changed = new ^ reached.get(register.address).unwrap_or(register.power_up);
            let field = register.fields.iter().find(|field| changed & !field.bits.mask() == 0);
            let bits = field.map_or(Bits::ALL, |field| field.bits);
            lines.extend((changed != 0).then(|| set_line(chip, register.address, bits, new)));
        }
    }
    lines
}
