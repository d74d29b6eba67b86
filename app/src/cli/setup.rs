//! A bench that is ready for a command, and what every command ends with.

use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::bench::{Bench, Log, Report};
use ledbench_core::board::BoardFile;
use ledbench_core::files::write_atomically;
use ledbench_core::registers::Values;
use ledbench_core::script::Script;
use ledbench_core::show::Staging;
use ledbench_core::units::counted;

use super::plan::Plan;
use super::{Failure, Options, output};

/// A bench on which the first scripts have run.
pub(super) struct Setup {
    pub(super) bench: Bench,
    pub(super) file: BoardFile,
    /// Whether ledbench chose the board, as the demo or by a guess.
    pub(super) is_stock: bool,
    /// The scene that the board is in, unless a script has followed it.
    pub(super) scene: Option<usize>,
    pub(super) options: Options,
    pub(super) failed_lines: usize,
}

impl Setup {
    pub(super) fn new(options: &Options) -> Result<Self, Failure> {
        Plan::new(options)?.carry_out()
    }

    /// Runs `script`, and hands each line's number and result to `observe`.
    pub(super) fn play(
        &mut self,
        script: Script,
        mut observe: impl FnMut(usize, &Report),
    ) -> Result<(), Failure> {
        self.leave_recording();
        // One gesture saves an undo snapshot for each line.
        self.bench.begin_gesture();
        for step in script.steps {
            let report = self.bench.perform(step.action);
            observe(step.line, &report);
            for note in &report.notes {
                output::complain("note", &format_args!("{}:{}: {note}", script.name, step.line));
            }
            match report.problem.map(|problem| Failure::at(&script.name, step.line, &problem)) {
                Some(failure @ Failure::Refused(_)) if self.options.keep_going => {
                    output::complain("error", &failure);
                    self.failed_lines += 1;
                }
                Some(failure) => return self.save_log().and(Err(failure)),
                None => {}
            }
        }
        self.bench.end_gesture();
        Ok(())
    }

    /// Sends a scene's picture with no fade, and runs the lines after it once.
    pub(super) fn go_to_scene(&mut self, index: usize) -> Result<(), Failure> {
        self.leave_recording();
        self.read_unknown()?;
        let Staging { picture, rest } =
            Staging::new(&self.bench, &self.bench.board().scenes[index])?;
        self.bench.perform(Action::Write(picture)).into_result()?;
        self.play(rest, |_, _| {})
    }

    /// Real chips need not be as a recording left them, so they are read before they are written.
    pub(super) fn leave_recording(&mut self) {
        if self.bench.replay().is_some() && !self.bench.is_emulated() {
            self.bench.perform(Action::OpenBoard(Box::new(self.bench.board().clone())));
        }
    }

    /// Reads the registers that the scripts have not shown, so that the models are complete.
    pub(super) fn read_unknown(&mut self) -> Result<(), Failure> {
        self.bench.read_unknown();
        self.bench.settle();
        let problem = self.bench.take_report().problem;
        problem.map_or(Ok(()), |problem| self.save_log().and(Err(problem.into())))
    }

    /// Fails if a chip does not hold what it was sent.
    fn verify(&mut self) -> Result<(), Failure> {
        for id in (0..self.bench.board().chips.len()).map(ChipId) {
            self.bench.perform(Action::Read(id)).into_result()?;
        }
        let lost = self.bench.lost().into_iter().filter_map(|((id, reg), value)| {
            let chip = self.bench.board().chip(id)?;
            Some(format!("{}.{} is not 0x{value:02X}", chip.name, chip.part().register(reg)?.name))
        });
        match lost.collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => Ok(()),
            list => Err(Failure::Refused(format!("read back, {list}"))),
        }
    }

    /// Called also when a line or a read fails, since the log is wanted most then.
    fn save_log(&mut self) -> Result<(), Failure> {
        let Some((path, log)) = self.options.log.take().zip(self.bench.log()) else {
            return Ok(());
        };
        Ok(write_atomically(&path, |out| Log::write_csv(log.entries(), out))?)
    }

    /// Ends a command whose answer is that the board said no.
    pub(super) fn refuse(&mut self, why: impl ToString) -> Result<(), Failure> {
        self.save_log().and(Err(Failure::Refused(why.to_string())))
    }

    /// Fails if `--verify` finds a difference, or if `--keep-going` passed over a line.
    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        let is_unconfirmed =
            |(id, _)| self.bench.seen(id).is_some_and(|seen| seen.unconfirmed != Values::default());
        let has_doubts = self.bench.board().each_chip().any(is_unconfirmed);
        if self.options.verify {
            self.verify().or_else(|failure| self.save_log().and(Err(failure)))?;
        } else if has_doubts {
            output::complain(
                "note",
                &"this adapter cannot confirm writes: --verify reads them back",
            );
        }
        self.save_log()?;
        match self.failed_lines {
            0 => Ok(()),
            count => Err(Failure::Refused(format!("{} failed", counted(count, "script line")))),
        }
    }
}
