//! Runs ledbench and other programs inside the machine.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

const LEDBENCH: &str = env!("CARGO_BIN_EXE_ledbench");
/// How long a program may take, by the machine's own clock. Then its status is 124.
const PATIENCE: &str = "60s";
/// The chips of [`crate::suite::board`], which ledbench will call U1 and U2.
pub const CHIPS: &str = "--chip pca9633@0x62 --chip pca9622@0x15";

#[derive(Debug)]
pub struct Ran {
    /// `None` if a signal ended it.
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

/// Runs a command whose words have no spaces in them.
pub fn run(line: &str) -> Ran {
    finish(command(line.split_whitespace()), "")
}

/// Runs a program, given as its path and its arguments.
pub fn run_program(words: &[&Path]) -> Ran {
    finish(command(words), "")
}

pub fn ledbench(arguments: &str) -> Ran {
    ledbench_with_input(arguments, "")
}

pub fn ledbench_with_input(arguments: &str, input: &str) -> Ran {
    finish(command([LEDBENCH].into_iter().chain(arguments.split_whitespace())), input)
}

/// Runs ledbench as a user who has no rights.
pub fn ledbench_as_nobody(arguments: &str) -> Ran {
    let line = format!("setpriv --reuid 65534 --regid 65534 --clear-groups ./ledbench {arguments}");
    let mut command = command(line.split_whitespace());
    // That user may not be allowed through the folders above this one.
    command.current_dir(Path::new(LEDBENCH).parent().unwrap());
    finish(command, "")
}

fn command(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new("timeout");
    command.args(["--kill-after=5s", PATIENCE]).args(words);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(mut command: Command, input: &str) -> Ran {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    Ran { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

impl Ran {
    /// What it printed. It must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.success()).unwrap()
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, words: &str) {
        let is_as_expected = self.status == Some(status) && self.stderr.contains(words);
        assert!(is_as_expected, "expected status {status} and {words:?}, but got {self:#?}");
    }
}

/// The value of `key` in each member of `list`.
pub fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|member| member[key].clone()).collect()
}
