//! From the shared options to a bench that is ready for a command.

use std::path::Path;

use ledbench_chips::ChipId;
use ledbench_core::action::Action;
use ledbench_core::bench::{Bench, Report};
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::demo;
use ledbench_core::registers::Values;
use ledbench_core::script::Script;
use ledbench_core::units::counted;

use super::{Failure, Options, output};

/// Everything that the options name, read and checked. Nothing has been opened or sent.
pub(super) struct Plan<'a> {
    options: &'a Options,
    file: BoardFile,
    pub(super) board: Board,
    scripts: Vec<Script>,
}

/// A bench on which the first scripts have run.
pub(super) struct Setup {
    pub(super) bench: Bench,
    pub(super) file: BoardFile,
    keeps_going: bool,
    verifies: bool,
    failed_lines: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(options: &'a Options) -> Result<Self, Failure> {
        // The demo never reaches a real bus.
        let is_demo =
            options.board.is_none() && options.chips.is_empty() && options.spec().is_emulator();
        let mut file = match &options.board {
            Some(path) => BoardFile::open(path)?,
            None if is_demo => demo::board()?,
            None => BoardFile::default(),
        };
        let mut board = file.board().clone();
        for spec in &options.chips {
            board.add_chip_spec(spec).map_err(|e| Failure::Usage(format!("--chip {spec}: {e}")))?;
        }
        if options.board.is_none() && !is_demo {
            file = BoardFile::unsaved(board.clone());
        }

        let mut scripts = if is_demo { vec![demo::script(&board)?] } else { Vec::new() };
        for path in &options.scripts {
            scripts.push(open_script(path, &board)?);
        }
        Ok(Self { options, file, board, scripts })
    }

    /// Opens the backend and runs the first scripts.
    pub(super) fn carry_out(self) -> Result<Setup, Failure> {
        let Self { options, file, board, scripts } = self;
        let bench = Bench::new(board, options.spec().open()?);
        let mut setup = Setup {
            bench,
            file,
            keeps_going: options.keep_going,
            verifies: options.verify,
            failed_lines: 0,
        };
        if let Some(speed) = options.speed {
            setup.bench.perform(Action::SetSpeed(speed)).into_result()?;
            if setup.bench.speed() != speed {
                let (adapter, real) = (&setup.bench.capabilities().name, setup.bench.speed());
                output::complain("note", &format_args!("the {adapter} runs the bus at {real}"));
            }
        }
        scripts.into_iter().try_for_each(|script| setup.play(script, |_, _| {}))?;
        Ok(setup)
    }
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
        // One gesture saves an undo snapshot for each line.
        self.bench.begin_gesture();
        for step in script.steps {
            let report = self.bench.perform(step.action);
            observe(step.line, &report);
            for note in &report.notes {
                output::complain("note", &format_args!("{}:{}: {note}", script.name, step.line));
            }
            match report.problem.map(|problem| Failure::at(&script.name, step.line, &problem)) {
                Some(failure @ Failure::Refused(_)) if self.keeps_going => {
                    output::complain("error", &failure);
                    self.failed_lines += 1;
                }
                Some(failure) => return Err(failure),
                None => {}
            }
        }
        self.bench.end_gesture();
        Ok(())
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

    /// Fails if `--verify` finds a difference, or if `--keep-going` passed over a line.
    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        let is_unconfirmed =
            |(id, _)| self.bench.seen(id).is_some_and(|seen| seen.unconfirmed != Values::default());
        let has_doubts = self.bench.board().each_chip().any(is_unconfirmed);
        if self.verifies {
            self.verify()?;
        } else if has_doubts {
            output::complain(
                "note",
                &"this adapter cannot confirm writes: --verify reads them back",
            );
        }
        match self.failed_lines {
            0 => Ok(()),
            count => Err(Failure::Refused(format!("{} failed", counted(count, "script line")))),
        }
    }
}

pub(super) fn open_script(path: &Path, board: &Board) -> Result<Script, Failure> {
    let script = Script::open(path, board)?;
    if let Some(warning) = &script.warning {
        output::complain("warning", warning);
    }
    Ok(script)
}
