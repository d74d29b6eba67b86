//! A bench that is ready for a command, and what every command ends with.

use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::bench::{Bench, Log, Report};
use ledbench_core::board::BoardFile;
use ledbench_core::internal::{Overlay, Role, Staging, as_scene, counted};
use ledbench_core::registers::Values;
use ledbench_core::script::{Player, Script};

use super::{Failure, Options, exec, output};

pub(super) const NO_CHIP: &str = "the board has no chip: name one with --chip or --board";

/// A bench on which the first scripts have run.
pub(super) struct Setup {
    pub(super) bench: Bench,
    pub(super) file: BoardFile,
    /// The scene that the board is in, unless a script has followed it.
    pub(super) scene: Option<usize>,
    pub(super) options: Options,
    failed_lines: usize,
    has_program_failed: bool,
}

impl Setup {
    pub(super) fn on(bench: Bench, file: BoardFile, options: Options) -> Self {
        Self { bench, file, scene: None, options, failed_lines: 0, has_program_failed: false }
    }

    /// For a command whose silence would pass for a good result.
    pub(super) fn require_chips(&self) -> Result<(), Failure> {
        if self.bench.board().chips.is_empty() { Err(Failure::usage(NO_CHIP)) } else { Ok(()) }
    }

    /// Runs `script`, and hands each line's number and result to `observe`.
    pub(super) fn play(
        &mut self,
        script: Script,
        mut observe: impl FnMut(usize, &Report),
    ) -> Result<(), Failure> {
        self.leave_recording();
        script.broadcast_on(&self.bench).iter().for_each(output::note);
        let name = script.name.clone();
        Player::play_through(script, &mut self.bench, |line, report| {
            observe(line, &report);
            for note in &report.notes {
                output::note(format_args!("{name}:{line}: {note}"));
            }
            if let Some(warning) = &report.warning {
                output::warn(format_args!("{name}:{line}: {warning}"));
            }
            match report.problem.map(|problem| Failure::at(&name, line, &problem)) {
                Some(failure @ Failure::Refused(_)) if self.options.keep_going => {
                    output::complain("error", &failure);
                    self.failed_lines += 1;
                    Ok(())
                }
                Some(failure) => Err(failure),
                None => Ok(()),
            }
        })
    }

    /// Runs the command of `--exec`, if there is one. Its failure does not stop ours.
    pub(super) fn run_program(&mut self) -> Result<(), Failure> {
        let Some(line) = &self.options.exec else { return Ok(()) };
        let ending = exec::run(line, &mut self.bench)?;
        if !ending.is_success() {
            output::warn(ending);
            self.has_program_failed = true;
        }
        Ok(())
    }

    /// Sends a scene's picture with no fade, and runs the lines after it once.
    pub(super) fn go_to_scene(&mut self, index: usize) -> Result<(), Failure> {
        self.leave_recording();
        self.read_unknown()?;
        let scene = &self.bench.board().scenes[index];
        let Staging { picture, rest, .. } = Staging::new(&self.bench, scene)?;
        self.bench.forget_history();
        self.bench.perform(Action::Write(picture).shown_as(Overlay::Scene)).into_result()?;
        rest.broadcast_on(&self.bench).iter().for_each(output::note);
        self.play(as_scene(rest), |_, _| {})
    }

    /// Real chips need not be as a recording left them, so they are read before they are written.
    pub(super) fn leave_recording(&mut self) {
        if self.bench.replay().is_some() && !self.bench.is_emulated() {
            self.bench.perform(Action::LeaveReplay);
        }
    }

    /// Reads the registers that the scripts have not shown, so that the models are complete.
    pub(super) fn read_unknown(&mut self) -> Result<(), Failure> {
        self.bench.read_unknown();
        self.bench.settle();
        self.bench.take_report().into_result()?;
        Ok(())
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

    pub(super) fn save_log(&self) -> Result<(), Failure> {
        let Some((path, log)) = self.options.log.as_ref().zip(self.bench.log()) else {
            return Ok(());
        };
        let guard = &self.options.guard;
        Ok(guard.write(Role::Product, path, |out| Log::write_csv(log.entries(), out))?)
    }

    /// Fails if `--verify` finds a difference, `--keep-going` passed over a line, or `--exec` failed.
    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        let is_unconfirmed =
            |(id, _)| self.bench.seen(id).is_some_and(|seen| seen.unconfirmed != Values::default());
        let has_unconfirmed_writes = self.bench.board().each_chip().any(is_unconfirmed);
        if self.options.verify {
            self.verify()?;
        } else if has_unconfirmed_writes {
            output::note("this adapter cannot confirm writes: --verify reads them back");
        }
        match self.failed_lines {
            0 if self.has_program_failed => Err(Failure::refused("the program of --exec failed")),
            0 => Ok(()),
            count => Err(Failure::Refused(format!("{} failed", counted(count, "script line")))),
        }
    }
}
