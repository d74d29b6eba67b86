//! Runs the program among copies of the files in `samples/`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::rig::{Ran, Shell};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/samples");

pub fn shell() -> Shell {
    let shell = Shell::new();
    for entry in fs::read_dir(FOLDER).unwrap().map(Result::unwrap) {
        fs::write(shell.path("").join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
    }
    shell
}

/// Like [`Shell::run`], but `line` may end in `< FILE`.
pub fn run(shell: &Shell, line: &str) -> Ran {
    let Some((arguments, input)) = line.split_once(" < ") else { return shell.run(line) };
    let input = File::open(shell.path(input)).unwrap();
    let output = shell.command(arguments).stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap();
    Ran { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// What `serve` answers before it settles down to run for ever.
pub fn answer_of_serve(protocol: &str) -> Value {
    let shell = Shell::new();
    let mut command = shell.command(&format!("--json serve --protocol {protocol}"));
    let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(process.stdout.take().unwrap()).lines().next();
    process.kill().unwrap();
    process.wait().unwrap();
    serde_json::from_str(&line.unwrap().unwrap()).unwrap()
}
