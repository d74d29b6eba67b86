//! The files that a run reads and writes, which are checked before anything is opened or sent.

use std::path::{Path, PathBuf};

use ledbench_core::internal::{Guard, Role};

use super::{Command, Failure, Options, window};

/// The files that the command line names.
#[derive(Default)]
pub(super) struct Files<'a> {
    inputs: Vec<(Role, &'a Path)>,
    outputs: Vec<(Role, &'a Path)>,
    /// The command of `--exec`.
    program: Option<&'a str>,
}

impl<'a> Files<'a> {
    pub(super) fn of(
        options: &'a Options,
        window: &'a window::Arguments,
        command: Option<&'a Command>,
    ) -> Self {
        let files = Self { program: options.exec.as_deref(), ..Self::default() }
            .reading(Role::Board, &options.board)
            .reading(Role::Recording, &options.from)
            .reading(Role::Script, &options.scripts)
            .writing(Role::Product, &options.log);
        let Some(command) = command else {
            return files.writing(Role::Product, &window.screenshot);
        };
        match command {
            Command::Run(run) => files.reading(Role::Script, [&run.file]),
            Command::Decode(decode) => files.reading(Role::Recording, [&decode.file]),
            Command::Calibrate(calibrate) => {
                files.reading(Role::Meter, &calibrate.files).writing(Role::Board, &options.board)
            }
            Command::Wave(wave) => files.writing(Role::Product, [&wave.out]),
            Command::Save(save) => files.writing(Role::Board, [&save.file]),
            Command::Scan(scan) => files.writing(Role::Board, &scan.save),
            Command::Selftest(test) => {
                files.writing(Role::Board, &test.save).writing(Role::Product, &test.report)
            }
            Command::Dump
            | Command::Outputs
            | Command::Color(_)
            | Command::Table(_)
            | Command::Doctor
            | Command::Power
            | Command::Export(_)
            | Command::Serve(_)
            | Command::Adapters
            | Command::Completions(_)
            | Command::Man => files,
        }
    }

    fn reading(mut self, role: Role, paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        self.inputs.extend(paths.into_iter().map(|path| (role, path.as_path())));
        self
    }

    fn writing(mut self, role: Role, paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        self.outputs.extend(paths.into_iter().map(|path| (role, path.as_path())));
        self
    }

    /// Refuses files that cannot go together, and returns the guard for the writes themselves.
    pub(super) fn check(&self) -> Result<Guard, Failure> {
        if self.inputs.iter().filter(|(_, path)| path.as_os_str() == "-").count() > 1 {
            return Err(Failure::usage("standard input can be read only once: name a file"));
        }
        let mut guard = Guard::default();
        self.inputs.iter().for_each(|&(role, path)| guard.protect(role, path));
        guard.protect_program(self.program.unwrap_or_default());
        guard.check_all(&self.outputs)?;
        self.check_saves().map(|()| guard)
    }

    /// Refuses to save the board over any file but the one that it came from.
    fn check_saves(&self) -> Result<(), Failure> {
        let board = self.inputs.iter().find(|(role, _)| *role == Role::Board);
        let board = board.and_then(|(_, path)| path.canonicalize().ok());
        for &(role, path) in &self.outputs {
            if role == Role::Board && path.is_file() && board != path.canonicalize().ok() {
                return Err(Failure::Usage(format!(
                    "{0} exists: add to it with `--board {0}`, or name a new file",
                    path.display()
                )));
            }
        }
        Ok(())
    }
}
