//! The user's files: what a run may replace, and what a save keeps.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use ledbench_backends::{Emulator, Protocol, Server};
use ledbench_chips::{ChipId, Reg};
use ledbench_core::board::Board;

use crate::rig::{Ran, Shell};
use crate::samples;

const BOARD: &str = "# Mine.\n[[chip]]\npart = 'pca9633'\naddress = 0x62\n";
/// Each way to name an output, which is `OUT`.
const OUTPUTS: [&str; 8] = [
    "--log OUT dump",
    "wave --out OUT",
    "selftest --report OUT",
    "--screenshot OUT",
    "save OUT",
    "scan --identify --save OUT",
    "selftest --light --save OUT",
    "calibrate status meter.csv --log OUT",
];

/// Every file in the shell's folder.
fn contents(shell: &Shell) -> BTreeMap<String, Option<Vec<u8>>> {
    let entries = fs::read_dir(shell.path("")).unwrap().map(Result::unwrap);
    entries
        .map(|file| (file.file_name().display().to_string(), fs::read(file.path()).ok()))
        .collect()
}

fn text(shell: &Shell, name: &str) -> String {
    fs::read_to_string(shell.path(name)).unwrap()
}

fn assert_refused(shell: &Shell, line: &str, why: &str) {
    let before = contents(shell);
    let ran = samples::run(shell, line);
    assert!(ran.status == 2 && ran.stderr.contains(why), "{line}: {ran:?}");
    assert!(contents(shell) == before, "{line} changed a file");
}

/// Makes links to `file`, and returns each of its names.
fn names_of(shell: &Shell, file: &str) -> Vec<String> {
    symlink(file, shell.path("soft")).unwrap();
    symlink(".", shell.path("here")).unwrap();
    let mut names = vec![file.into(), "soft".into(), format!("./here/{file}")];
    names.push(shell.path(file).display().to_string());
    names.extend(fs::hard_link(shell.path(file), shell.path("hard")).map(|()| "hard".into()));
    names
}

#[test]
fn no_output_replaces_an_input_by_any_name() {
    for (file, line, why) in [
        ("board.toml", "board.toml COMMAND", "it is the board file"),
        ("lit.txt", "board.toml --script on.txt --script lit.txt COMMAND", "it is the script"),
        ("capture.vcd", "board.toml --from capture.vcd COMMAND", "it is the recording"),
        ("lit.txt", "board.toml --script - COMMAND < lit.txt", "standard input comes from"),
    ] {
        let shell = samples::shell();
        let is_saved_back = |output: &str| file == "board.toml" && output.contains("save");
        for name in names_of(&shell, file) {
            for output in OUTPUTS.into_iter().filter(|output| !is_saved_back(output)) {
                let command = output.replace("OUT", &name);
                assert_refused(&shell, &line.replace("COMMAND", &command), why);
            }
        }
    }
}

#[test]
fn a_commands_own_input_is_kept_too() {
    for line in [
        "board.toml run lit.txt --log lit.txt",
        "decode capture.vcd --log capture.vcd",
        "capture.vcd wave --out capture.vcd",
        "board.toml calibrate status meter.csv --log meter.csv",
        "board.toml selftest --light --report seen.txt < seen.txt",
    ] {
        assert_refused(&samples::shell(), line, "write to another file");
    }
}

#[test]
fn no_output_replaces_a_file_that_the_program_names() {
    let shell = samples::shell().with("p.sh", "true\n").with("my p.sh", "true\n");
    let before = contents(&shell);
    for (program, file) in [
        ("./p.sh", "p.sh"),
        ("sh p.sh", "p.sh"),
        ("true;sh<p.sh&&true", "p.sh"),
        ("sh -c 'sh p.sh -v'", "p.sh"),
        ("lights --table=p.sh", "p.sh"),
        ("sh 'my p.sh'; true", "my p.sh"),
        (r"sh my\ p.sh", "my p.sh"),
    ] {
        for output in ["dump --log", "wave --out", "--screenshot"] {
            let ran = Ran::of(shell.command(output).args([file, "--exec", program]));
            let is_refused = ran.status == 2 && ran.stderr.contains("the program's file");
            assert!(is_refused && contents(&shell) == before, "{program}, {output}: {ran:?}");
        }
    }
}

#[test]
fn two_outputs_are_never_one_file_whether_it_is_there_or_not() {
    for file in ["new", "on.txt"] {
        let shell = samples::shell();
        for name in names_of(&shell, file) {
            for line in [
                format!("--log {file} wave --out {name}"),
                format!("--log {file} save {name}"),
                format!("selftest --light --save {file} --report {name}"),
            ] {
                assert_refused(&shell, &line, "two outputs");
            }
        }
    }
}

#[test]
fn redirected_text_is_an_output_like_any_other() {
    let shell = samples::shell().with("out.txt", "");
    let append_to = |name, line| {
        let file = File::options().append(true).open(shell.path(name)).unwrap();
        let script = File::open(shell.path("lit.txt")).unwrap();
        Ran::of(shell.command(line).stdin(script).stdout(file))
    };
    let before = contents(&shell);
    for (name, line) in [
        ("board.toml", "board.toml dump"),
        ("lit.txt", "board.toml run -"),
        ("out.txt", "--log out.txt dump"),
    ] {
        let ran = append_to(name, line);
        assert!(ran.status == 2 && ran.stderr.contains("printed text"), "{line}: {ran:?}");
    }
    assert!(contents(&shell) == before);

    assert_eq!(append_to("out.txt", "board.toml --log /dev/stdout run -").status, 0);
    assert!(["3 steps run", "time_s,"].iter().all(|part| text(&shell, "out.txt").contains(part)));
    shell.json("--log /dev/null wave --out /dev/null");
}

#[test]
fn a_refused_command_sends_nothing() {
    let chips = Emulator::new(Board::from_chip_specs(["pca9633@0x62"]).unwrap().sockets());
    let server = Server::start(Protocol::I2cDriver, &chips, || {}).unwrap();
    let (shell, duty) = (samples::shell(), || chips.chip(ChipId(0)).unwrap().stored(Reg::new(2)));
    let run = format!("--backend i2cdriver:{} run lit.txt", server.path());
    assert_refused(&shell, &format!("{run} --log lit.txt"), "it is the script");
    assert_eq!(duty(), 0x00);
    shell.json(&format!("{run} --log log.csv"));
    assert_eq!(duty(), 0x40);
}

/// Starts a command whose script is a pipe. Once this returns, it has read its board, and waits
/// for the script.
fn start_waiting(shell: &Shell, pipe: &str, line: &str) -> (Child, File) {
    assert!(Command::new("mkfifo").arg(shell.path(pipe)).status().unwrap().success());
    let mut command = shell.command(&format!("--script {pipe} {line}"));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    (child, File::options().write(true).open(shell.path(pipe)).unwrap())
}

#[test]
fn of_several_saves_at_once_one_says_saved_and_its_edit_is_in_the_file() {
    for lines in [
        ["b.toml save b.toml"; 4],
        ["b.toml save ./b.toml", "b.toml save link", "link save b.toml", "link save link"],
    ] {
        for _ in 0..10 {
            let shell = Shell::new().with("b.toml", BOARD);
            symlink("b.toml", shell.path("link")).unwrap();
            let start = |(pin, line)| {
                let (child, mut script) = start_waiting(&shell, &format!("pipe{pin}"), line);
                writeln!(script, "set U1.PWM{pin} 0x55").unwrap();
                (child, script)
            };
            let (children, scripts): (Vec<_>, Vec<_>) = (0..).zip(lines).map(start).unzip();
            drop(scripts);
            let ran: Vec<Ran> = children
                .into_iter()
                .map(|child| child.wait_with_output().unwrap().into())
                .collect();

            assert_eq!(ran.iter().filter(|ran| ran.status == 0).count(), 1, "{ran:?}");
            for (pin, ran) in ran.iter().enumerate() {
                let is_in_file = text(&shell, "b.toml").contains(&format!("PWM{pin} = 0x55"));
                assert_eq!(ran.stdout.contains("Saved"), is_in_file);
                assert_eq!(ran.stderr.contains("another program has changed it"), !is_in_file);
            }
            assert_eq!(fs::read_dir(shell.path("")).unwrap().count(), 2 + 4, "no litter");
        }
    }
}

#[test]
fn a_new_file_that_appears_meanwhile_is_not_overwritten() {
    for command in ["save new.toml", "scan --identify --save new.toml"] {
        let shell = Shell::new();
        let (child, script) =
            start_waiting(&shell, "pipe", &format!("--chip pca9633@0x62 {command}"));
        let shell = shell.with("new.toml", "name = 'Theirs'");
        drop(script);
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert!(ran.status == 2 && ran.stderr.contains("has just created it"), "{ran:?}");
        assert_eq!(text(&shell, "new.toml"), "name = 'Theirs'");
    }
}

#[test]
fn saving_keeps_the_line_ends() {
    let board = format!("{BOARD}[[scene]]\nname = 's'\nscript = '''\nwait 1ms\nwait 2ms\n'''\n");
    let saved = |end| {
        let shell = Shell::new().with("b.toml", &board.replace('\n', end));
        let shell = shell.with("s", "set U1.PWM0 1");
        shell.json("b.toml --script s save b.toml");
        text(&shell, "b.toml")
    };
    let plain = saved("\n");
    assert!(plain.contains("PWM0 = 0x01") && !plain.contains('\r'), "{plain}");
    for end in ["\r\n", "\r"] {
        assert_eq!(saved(end), plain.replace('\n', end));
    }
}

#[test]
#[ignore = "needs root, or sudo"]
fn saving_keeps_the_owner_whoever_saves() {
    const OWNER: u32 = 60_001;
    const COLLEAGUE: u32 = 60_002;
    const GROUP: u32 = 60_003;
    let shell = Shell::new().with("b.toml", BOARD);
    if shell.path("").metadata().unwrap().uid() != 0 {
        let mut as_root = Command::new("sudo");
        as_root.arg("-n").arg(std::env::current_exe().unwrap());
        let status = as_root.args(["--ignored", "saving_keeps_the_owner"]).status();
        return assert!(status.unwrap().success());
    }
    let mut copy = Command::new("cp");
    assert!(
        copy.arg(env!("CARGO_BIN_EXE_ledbench")).arg(shell.path("")).status().unwrap().success()
    );
    for (name, mode) in [("", 0o770), ("b.toml", 0o660)] {
        chown(shell.path(name), Some(OWNER), Some(GROUP)).unwrap();
        fs::set_permissions(shell.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    // The second save makes the file shorter.
    for (user, duty, registers) in [(0, 7, "registers = { PWM0 = 0x07 }\n"), (COLLEAGUE, 0, "")] {
        fs::write(shell.path("s"), format!("set U1.PWM0 {duty}")).unwrap();
        let mut command = Command::new(shell.path("ledbench"));
        command.args(["b.toml", "--script", "s", "save", "b.toml"]).current_dir(shell.path(""));
        let ran = Ran::of(command.uid(user).gid(if user == 0 { 0 } else { GROUP }));
        assert_eq!(ran.status, 0, "{ran:?}");
        let file = shell.path("b.toml").metadata().unwrap();
        assert_eq!((file.uid(), file.gid(), file.mode() & 0o777), (OWNER, GROUP, 0o660));
        let saved = text(&shell, "b.toml");
        assert!(saved.ends_with(&format!("name = \"U1\"\n{registers}")), "{saved}");
    }
}
