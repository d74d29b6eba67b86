//! Turning what the user does into script lines.

use ledbench_chips::{Bits, ChipId, Switch};

use crate::action::{Action, WriteMode};
use crate::bench::Bench;
use crate::lines::{colour_line, pin_line, set_line};
use crate::registers::Values;

/// It goes by what the registers come to hold, so a drag is one line, and undo is recorded too.
#[derive(Debug, Clone)]
pub struct Recorder {
    before: Vec<Values>,
    /// A line that accounts for every change since the last lines were taken.
    summary: Option<String>,
    has_noted: bool,
}

fn all_values(bench: &Bench) -> Vec<Values> {
    bench.board().each_chip().map(|(id, _)| bench.live_values(id)).collect()
}

impl Recorder {
    /// Starts from the bench's present state.
    pub fn new(bench: &Bench) -> Self {
        Self { before: all_values(bench), summary: None, has_noted: false }
    }

    /// Called with each of the user's actions.
    pub fn note(&mut self, bench: &Bench, action: &Action) {
        let board = bench.board();
        self.has_noted = true;
        self.summary = match *action {
            Action::Colour { fixture, wish } if bench.mode() == WriteMode::Live => {
                board.fixture(fixture).map(|fixture| colour_line(fixture, wish))
            }
            Action::Pin { chip, pin, level } => {
                board.chip(chip).map(|chip| pin_line(chip, pin, level))
            }
            Action::EditBoard(_) | Action::OpenBoard(_) => Some(String::new()),
            Action::Read(_) => self.summary.take().or(Some(String::new())),
            _ => None,
        };
    }

    /// The lines for what has been noted. Call it between gestures, while the bench is idle.
    pub fn take_lines(&mut self, bench: &Bench) -> Vec<String> {
        let Self { before, summary, has_noted } = std::mem::replace(self, Self::new(bench));
        if let Some(line) = summary.or((!has_noted).then(String::new)) {
            return Vec::from_iter(Some(line).filter(|line| !line.is_empty()));
        }
        let mut lines = Vec::new();
        for ((ChipId(index), chip), old) in bench.board().each_chip().zip(before) {
            let mut registers: Vec<_> = chip.part().registers().iter().collect();
            // A chip then wakes with its final values.
            let sleep = chip.part().switch(Switch::Sleep).map(|(register, _)| register.address);
            registers.sort_by_key(|register| Some(register.address) == sleep);
            for register in registers {
                let reg = register.address;
                let Some(new) = self.before[index].get(reg) else { continue };
                let changed = old.get(reg).map_or(0, |old| old ^ new) & register.writable;
                let field = register.fields.iter().find(|field| changed & !field.bits.mask() == 0);
                let bits = field.map_or(Bits::ALL, |field| field.bits);
                lines.extend(
                    (changed != 0).then(|| set_line(chip, reg, bits, new & register.writable)),
                );
            }
        }
        lines
    }
}
