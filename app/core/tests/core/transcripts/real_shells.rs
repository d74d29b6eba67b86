//! Real shells on a pseudo-terminal. In each, `i2cset` is a function that notes what it was given.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use ledbench_core::board::Board;
use ledbench_core::capture::Recording;
use ledbench_core::script::Script;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::{recorded_writes, scripted_writes};
use crate::rig::seeded;

const FUNCTIONS: &str = "i2cset() { echo \"$*\" >> ran; }\nsudo() { \"$@\"; }\n";
const WIDTHS: [usize; 5] = [41, 48, 57, 80, 132];
const LEFT: &str = "\x1b[D";
const UP: &str = "\x1b[A";

struct Shell {
    command: &'static str,
    prompts: [&'static str; 2],
    /// What it prints when it waits for a line.
    ready: &'static str,
    has_bracketed_paste: bool,
    shows_ctrl_c: bool,
}

struct Typist {
    keys: ChildStdin,
    output: Receiver<Vec<u8>>,
    ready: &'static str,
}

impl Typist {
    fn paste(&mut self, text: &str) {
        self.keys.write_all(text.as_bytes()).unwrap();
        while self.output.recv_timeout(Duration::from_millis(2)).is_ok() {}
    }

    fn press(&mut self, key: &str, count: usize) {
        (0..count).for_each(|_| self.paste(key));
    }

    fn type_in(&mut self, text: &str) {
        text.chars().for_each(|key| self.paste(&key.to_string()));
    }

    /// Presses `key`, and waits for the next prompt.
    fn end_line(&mut self, key: &str) {
        while self.output.recv_timeout(Duration::from_millis(50)).is_ok() {}
        self.keys.write_all(key.as_bytes()).unwrap();
        let mut shown = Vec::new();
        while !String::from_utf8_lossy(&shown).contains(self.ready) {
            let more = self.output.recv_timeout(Duration::from_secs(20));
            shown.extend(more.unwrap_or_else(|_| {
                panic!("no prompt after {key:?}: {:?}", String::from_utf8_lossy(&shown))
            }));
        }
        while self.output.recv_timeout(Duration::from_millis(20)).is_ok() {}
    }

    /// Enters a command that writes `bytes`, in one of the `WAYS` that people do.
    fn enter(&mut self, shell: &Shell, way: usize, bytes: &[u8]) {
        let values: String = bytes.iter().map(|byte| format!(" {byte:#04x}")).collect();
        let (command, other) =
            (format!("i2cset -y 1 0x62{values} i"), "i2cset -y 1 0x62 0x07 0xee i");
        // Where a digit of one of the bytes is, counted from the end.
        let back = 2 + 5 * (usize::from(bytes[0]) % bytes.len());
        match way {
            0 => {
                self.type_in(&command[..command.len() - back]);
                self.type_in(&"7".repeat(back));
                self.press("\x7f", back);
                self.type_in(&command[command.len() - back..]);
            }
            1 => self.type_in(&format!("{command}\x15{other}")),
            2 => self.type_in(&format!("{command}\x17\x170x33 0x44 i")),
            3 => {
                self.type_in(&command);
                self.press(LEFT, back);
                self.type_in("\x7fc");
            }
            4 => self.type_in(&format!("{command}\x01sudo ")),
            5 => {
                self.type_in(&command);
                self.end_line("\r");
                self.press(UP, 2);
                self.press("\x1b[B", 1);
                self.press(LEFT, 2);
                self.type_in("\x7f5");
            }
            6 => self.type_in(&format!("{command}\x0c")),
            7 => {
                self.type_in("i2cset -y 1 0x62 \\");
                self.end_line("\r");
                self.type_in(&format!("{values} i"));
            }
            8 => {
                self.type_in("cat off.sh");
                self.end_line("\r");
                self.paste(&command);
            }
            9 if shell.shows_ctrl_c => {
                self.type_in(&command);
                self.press(LEFT, back - 2);
                self.end_line("\x03");
                self.type_in(other);
            }
            10 if shell.has_bracketed_paste => {
                self.paste(&format!("\x1b[200~{command}\r{other}\r{command}\x1b[201~"));
                self.press(LEFT, 2);
                self.type_in("\x7f9");
            }
            11 if shell.has_bracketed_paste => self.paste(&format!("\x1b[200~{command}\x1b[201~")),
            12 if shell.has_bracketed_paste => {
                self.type_in(&command);
                self.end_line("\r");
                self.type_in("\x120x62");
            }
            13 => {
                self.type_in(&format!("sleep 9; {command}"));
                self.paste("\r");
                thread::sleep(Duration::from_millis(500));
                self.end_line("\x03");
                self.type_in(other);
            }
            14 | 15 => {
                let missing = format!("/no/{command}; /no/{other}");
                self.type_in(&if way == 14 { format!("{command};;") } else { missing });
                self.end_line("\r");
                self.type_in(other);
            }
            _ => self.paste(&format!("{command}\r{other}\r{command}")),
        }
        self.end_line("\r");
    }
}
const WAYS: usize = 17;

/// Leaves what script(1) recorded in `log`, and what the shell ran in `ran`.
fn record(shell: &Shell, folder: &Path, number: usize, commands: &[(usize, Vec<u8>)]) {
    fs::write(folder.join(".zshrc"), format!("{FUNCTIONS}{}\n", shell.prompts[number % 2]))
        .unwrap();
    fs::write(folder.join("off.sh"), "#!/bin/sh\n# Off.\ni2cset -y 1 0x62 0x08 0x00 i\n").unwrap();
    // The outer terminal gives the inner one its size.
    let width = WIDTHS[number % WIDTHS.len()];
    let inner = format!("stty cols {width} rows 50; exec script -qc 'exec {}' log", shell.command);
    let mut child = Command::new("script")
        .args(["-qc", &inner, "/dev/null"])
        .env_clear()
        .envs([
            ("TERM", "xterm"),
            ("LANG", "C.UTF-8"),
            ("PATH", "/usr/bin:/bin"),
            ("ENV", ".zshrc"),
        ])
        .env("HOME", folder)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdout, (sender, output)) = (child.stdout.take().unwrap(), mpsc::channel());
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = stdout.read(&mut buffer) {
            _ = sender.send(buffer[..count].to_vec());
        }
    });
    let mut typist = Typist { keys: child.stdin.take().unwrap(), output, ready: shell.ready };
    while typist.output.recv_timeout(Duration::from_millis(500)).is_ok() {}
    typist.end_line("\r");
    for (way, bytes) in commands {
        typist.enter(shell, *way, bytes);
    }
    typist.paste("exit\r");
    assert!(child.wait().unwrap().success());
}

/// The writes in the file at `path` as a record and as a script, and whether lines are left out.
fn read_both_ways(path: &Path) -> ([Vec<Vec<u8>>; 2], bool) {
    let log = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    let script = Script::open(path, &Board::default()).unwrap_or_else(|it| panic!("{it}\n{log:?}"));
    let recording = Recording::parse(&log, "log").unwrap_or_else(|it| panic!("{it}\n{log:?}"));
    let notes = [&script.left_out[..], recording.notes()];
    let is_noted = notes.iter().all(|notes| notes.concat().contains("does not show for sure"));
    ([scripted_writes(&script), recorded_writes(&recording)], is_noted)
}

/// `LEDBENCH_RECORDINGS` asks for more than one recording for each way to type.
fn check(shell: &Shell) {
    let count = std::env::var("LEDBENCH_RECORDINGS").map_or(WAYS, |count| count.parse().unwrap());
    let mut runner = TestRunner::new(seeded(1));
    let (mut run_count, mut read_count) = (0, 0);
    for number in 0..count {
        let bytes = prop::collection::vec(prop::collection::vec(any::<u8>(), 2..14), 5);
        let ways = (0..).map(|place| (number + 3 * place) % WAYS);
        let commands = Vec::from_iter(ways.zip(bytes.new_tree(&mut runner).unwrap().current()));
        let folder = tempfile::tempdir().unwrap();
        record(shell, folder.path(), number, &commands);

        let byte = |word: &str| u8::from_str_radix(word.strip_prefix("0x")?, 16).ok();
        let write = |line: &str| Vec::from_iter(line.split(' ').skip(3).filter_map(byte));
        let ran = fs::read_to_string(folder.path().join("ran")).unwrap();
        let ran = Vec::from_iter(ran.lines().map(write));
        assert!(ran.len() >= commands.len());
        let path = folder.path().join("log");
        let log = fs::read_to_string(&path).unwrap();
        for read in read_both_ways(&path).0 {
            assert_eq!(read, ran, "recording {number}: {log:?}");
        }

        // Other recorders do not state the width. Then a command may be left out, with a note.
        fs::write(&path, log.split_once('\n').unwrap().1).unwrap();
        let (both, is_noted) = read_both_ways(&path);
        for read in &both {
            let mut rest = ran.iter();
            let were_all_run = read.iter().all(|write| rest.any(|run| run == write));
            assert!(were_all_run && (*read == ran || is_noted), "{read:x?}\n{ran:x?}\n{log:?}");
        }
        (run_count, read_count) = (run_count + ran.len(), read_count + both[0].len());
    }
    println!("{}: with no width, {read_count} of {run_count} commands are read", shell.command);
    assert!(read_count * 2 > run_count);
}

#[test]
#[ignore = "needs bash and script"]
fn what_bash_ran_is_what_is_read() {
    check(&Shell {
        command: "bash --rcfile .zshrc -i",
        prompts: ["PS1='# '", r"PS1='\[\e]0;title\e\\\e[1;32m\]pi@board\[\e[m\]:~ $ '"],
        ready: "\x1b[?2004h",
        has_bracketed_paste: true,
        shows_ctrl_c: true,
    });
}

#[test]
#[ignore = "needs busybox-static and script"]
fn what_busybox_ran_is_what_is_read() {
    check(&Shell {
        command: "busybox sh -i",
        prompts: ["PS1='# '", "PS1='root@board:~# '"],
        ready: "\x1b[6n",
        has_bracketed_paste: false,
        shows_ctrl_c: true,
    });
}

#[test]
#[ignore = "needs zsh and script"]
fn what_zsh_ran_is_what_is_read() {
    check(&Shell {
        command: "zsh -d -i",
        prompts: ["PS1='board%% '", "PS1='%F{green}pi@board%f ~ %% ' RPS1='%T'"],
        ready: "\x1b[?2004h",
        has_bracketed_paste: true,
        shows_ctrl_c: false,
    });
}
