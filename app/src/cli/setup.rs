//! From the shared options to a bench that is ready for a command.

use std::path::Path;

use ledbench_backends::{Backend, Emulator};
use ledbench_core::action::Action;
use ledbench_core::bench::{Bench, Report};
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::demo;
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
    failed_lines: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(options: &'a Options) -> Result<Self, Failure> {
        let is_demo = options.board.is_none() && options.chips.is_empty();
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
        let bench = Bench::new(board, open_backend(options.backend.as_deref())?);
        let mut setup = Setup { bench, file, keeps_going: options.keep_going, failed_lines: 0 };
        if let Some(speed) = options.speed {
            setup.bench.perform(Action::SetSpeed(speed)).into_result()?;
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

    /// Fails if `--keep-going` passed over a line.
    pub(super) fn finish(&self) -> Result<(), Failure> {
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

fn open_backend(spec: Option<&str>) -> Result<Box<dyn Backend>, Failure> {
    match spec {
        Some(spec) if !spec.eq_ignore_ascii_case("emulator") => {
            Err(Failure::Usage(format!("`{spec}` is not a backend: use emulator")))
        }
        _ => Ok(Box::new(Emulator::default())),
    }
}
