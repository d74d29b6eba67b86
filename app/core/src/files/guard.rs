//! Keeping what a run writes off the files that it reads.

use std::env::home_dir;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{FileError, is_standard_input, write_atomically};
use crate::platform::{self, FileId};
use crate::text::worded;

worded! {
    /// What a file is to a run.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Role {
        /// A board file.
        Board = "board file",
        /// A script.
        Script = "script",
        /// A capture, a transcript or a dump.
        Recording = "recording",
        /// A colour meter's readings.
        Meter = "meter's file",
        /// A file that the command of `--exec` names.
        Program = "program's file",
        /// What ledbench makes and does not read: a log, a report, a picture, code or waveforms.
        Product = "file",
    }
}

impl Role {
    /// Whether it is work that the user opens, edits and saves back.
    fn is_edited(self) -> bool {
        matches!(self, Self::Board | Self::Script)
    }
}

/// The files that a command or a window has read. Every output is held against them, and against
/// the files that the standard streams are redirected to.
///
/// Files are compared, and not their names, so neither another path nor a link gets past it.
#[derive(Debug, Clone, Default)]
pub struct Guard {
    inputs: Vec<(Role, PathBuf)>,
}

impl Guard {
    /// Protects the file at `path` from now on.
    pub fn protect(&mut self, role: Role, path: &Path) {
        let input = (role, path.to_owned());
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
    }

    /// Protects each file that a word of the shell's `command` names, if it is there now.
    pub fn protect_program(&mut self, command: &str) {
        let is_operator = |c: char| ";&|<>()`=".contains(c);
        // A word in quotes may be a command itself, as after `sh -c`.
        let is_break = |c: char| is_operator(c) || c.is_whitespace() || "'\"".contains(c);
        for word in shlex::split(command).unwrap_or_else(|| vec![command.into()]) {
            for name in word.split(is_operator).chain(word.split(is_break)).chain([&*word]) {
                let in_home = name.strip_prefix("~/").and_then(|it| Some(home_dir()?.join(it)));
                let path = in_home.unwrap_or_else(|| name.into());
                if platform::is_file(&path) && !platform::is_open_stream(&path) {
                    self.protect(Role::Program, &path);
                }
            }
        }
    }

    /// Refuses an output that would land on an input, unless a board or a script is saved back.
    pub fn check(&self, role: Role, path: &Path) -> Result<(), FileError> {
        let Some(output) = id_of(path) else { return Ok(()) };
        let is_output = |file: Option<FileId>| file.as_ref() == Some(&output);
        let refuse = |what: &str| {
            Err(FileError::about(path, format!("it is {what}: write to another file")))
        };
        // The program may be given the board too.
        let is_opened =
            self.inputs.iter().any(|(it, input)| *it == role && is_output(id_of(input)));
        for (input_role, input) in &self.inputs {
            let is_saved_back =
                is_opened && role.is_edited() && [role, Role::Program].contains(input_role);
            if !is_saved_back && is_output(id_of(input)) {
                let (noun, name) = (input_role.word(), input.display());
                return refuse(&format!("the {noun} {name}, which ledbench reads"));
            }
        }
        if is_output(FileId::of_standard_input()) {
            return refuse("the file that standard input comes from");
        }
        // `/dev/stdout` and its like are added to, and replace nothing.
        if !platform::is_open_stream(path) && FileId::of_printed().contains(&output) {
            return refuse("the file that ledbench's printed text goes to");
        }
        Ok(())
    }

    /// Checks all that a command is going to write, and what it prints. No two outputs may be one
    /// file.
    pub fn check_all(&self, outputs: &[(Role, &Path)]) -> Result<(), FileError> {
        let printed = FileId::of_printed();
        for (role, input) in &self.inputs {
            let is_piped = is_standard_input(input);
            let file = if is_piped { FileId::of_standard_input() } else { FileId::of(input) };
            if file.is_some_and(|file| printed.contains(&file)) {
                let (noun, advice) = (role.word(), "redirect it to another file");
                let message =
                    format!("ledbench's printed text would go into this {noun}: {advice}");
                return Err(FileError::about(input, message));
            }
        }
        for (index, &(role, path)) in outputs.iter().enumerate() {
            self.check(role, path)?;
            let Some(output) = id_of(path) else { continue };
            for &(_, earlier) in &outputs[..index] {
                let are_added_to = [earlier, path].into_iter().all(platform::is_open_stream);
                if !are_added_to && id_of(earlier).as_ref() == Some(&output) {
                    let message = "two outputs would go to this file: give each its own";
                    return Err(FileError::about(path, message));
                }
            }
        }
        Ok(())
    }

    /// Like [`write_atomically`], if [`Guard::check`] allows it.
    pub fn write(
        &self,
        role: Role,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        self.check(role, path)?;
        write_atomically(path, write)
    }
}

/// `-` is a stream, and not the name of a file.
fn id_of(path: &Path) -> Option<FileId> {
    if is_standard_input(path) { None } else { FileId::of(path) }
}
