//! `--exec`: programs that know nothing of ledbench, on the virtual board.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::rig::{Ran, Shell, column};

const LEDBENCH: &str = env!("CARGO_BIN_EXE_ledbench");
const OUTPUTS: &str = "--chip pca9633@0x62 --json outputs";
/// Wakes a PCA9633 at 0x62, and lights its LED0 for 0x60 / 256 of the time.
const LIGHTING: &str = "w2@0x62 0x00 0x01\nw2@0x62 0x08 0x02\nw2@0x62 0x02 0x60\n";
const LIT: f64 = 0.375;

fn exec(shell: &Shell, arguments: &str, line: &str) -> Ran {
    Ran::of(shell.command(arguments).args(["--exec", line]))
}

fn assert_lights(ran: &Ran) {
    assert_eq!(ran.status, 0, "{ran:?}");
    assert_eq!(column(&ran.json()["outputs"], "lit"), json!([LIT, 0.0, 0.0, 0.0]), "{ran:?}");
}

/// A command that sends `light.txt` with ledbench's own Linux backend.
fn lighting(program: &str, node: &str) -> String {
    format!("'{program}' --backend linux:{node} run light.txt")
}

fn shell() -> Shell {
    Shell::new().with("light.txt", LIGHTING)
}

/// `program`, without the deafness to signals that `nohup` or a background job hands down.
fn hearing_signals(shell: &Shell, program: &str) -> Command {
    let mut command = Command::new("env");
    command.args(["--default-signal", program]).current_dir(shell.path(""));
    command
}

/// Starts `line`, and returns once it has printed the number of a process.
fn start(shell: &Shell, line: &str) -> (Child, String) {
    let mut command = hearing_signals(shell, LEDBENCH);
    command.args(OUTPUTS.split_whitespace());
    command.args(["--exec", line]).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    command.env("TMPDIR", shell.path(""));
    let (mut child, mut number) = (command.spawn().unwrap(), String::new());
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut number).unwrap();
    (child, number)
}

fn assert_ends(process: &str) {
    let process: u32 = process.trim().parse().unwrap();
    let patience = Instant::now() + Duration::from_secs(10);
    while Path::new(&format!("/proc/{process}")).exists() {
        assert!(Instant::now() < patience, "process {process} lives on");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn every_spelling_of_the_node_is_the_virtual_board() {
    let shell = shell();
    for (target, link) in [("/dev/i2c-3", "link"), ("link", "chain"), ("/dev", "folder")] {
        std::os::unix::fs::symlink(target, shell.path(link)).unwrap();
    }
    let nodes = ["/dev/i2c-0", "/dev/i2c/22", "//dev/../dev/./i2c-1", "./chain", "folder/i2c-1"];
    for node in nodes.into_iter().chain(["/proc/self/cwd/link"]) {
        assert_lights(&exec(&shell, OUTPUTS, &lighting(LEDBENCH, node)));
    }
}

#[test]
fn the_node_is_there_for_a_program_that_looks_and_other_files_are_as_ever() {
    let checks = "set -e; [ -c /dev/i2c-1 ]; [ -w /dev/i2c-1 ]; [ ! -x /dev/i2c-1 ]; \
                  [ ! -e /dev/i2c-x ]; [ ! -e i2c-1 ]; echo text > i2c-1; cat i2c-1; \
                  cd /dev; [ -r i2c-1 ]; stat -c '%t %T %a' i2c-9; realpath i2c-9";
    let ran = exec(&shell(), OUTPUTS, checks);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, "text\n59 9 666\n/dev/i2c-9\n"));
}

#[test]
fn the_end_of_a_background_job_does_not_fail_a_file_call() {
    let line = "for n in $(seq 2000); do true & [ -e light.txt ] || exit 1; done";
    assert_eq!(exec(&shell(), OUTPUTS, line).status, 0);
}

#[test]
fn it_needs_no_root_and_sudo_runs_its_command() {
    const NOBODY: u32 = 65_534;
    let shell = shell();
    std::fs::set_permissions(shell.path(""), PermissionsExt::from_mode(0o755)).unwrap();
    assert!(Command::new("cp").arg(LEDBENCH).arg(shell.path("")).status().unwrap().success());
    let line = format!("[ $(id -u) != 0 ] && sudo -E A=b {}", lighting("./ledbench", "/dev/i2c-1"));
    let mut command = Command::new(shell.path("ledbench"));
    command.args(OUTPUTS.split(' ')).args(["--exec", &line]).current_dir(shell.path(""));
    if shell.path("").metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY).env("PATH", "/usr/bin:/bin").env_remove("TMPDIR");
    }
    assert_lights(&Ran::of(&mut command));

    let ran = exec(&shell, OUTPUTS, "sudo -u pi true");
    assert!(ran.status == 1 && ran.stderr.contains("has no option -u"), "{ran:?}");
}

#[test]
fn a_failed_program_still_gets_its_answer() {
    let line = format!("{}; exit 7", lighting(LEDBENCH, "/dev/i2c-1"));
    let ran = exec(&shell(), OUTPUTS, &line);
    assert!(ran.status == 1 && ran.stderr.contains("exit status 7"), "{ran:?}");
    assert_eq!(ran.json()["outputs"][0]["lit"], LIT);
    assert!(exec(&shell(), OUTPUTS, "kill -9 $$").stderr.contains("exit status 137"));
}

#[test]
fn a_real_adapter_is_refused_before_anything_runs() {
    let shell = shell();
    let ran = exec(&shell, "--backend i2cdriver:no-such-port dump", "echo > ran");
    assert!(ran.status == 2 && ran.stderr.contains("leave out --backend"), "{ran:?}");
    assert!(!shell.path("ran").exists());
}

#[test]
fn where_the_one_seccomp_listener_is_taken_as_under_wsl2_the_remedy_is_named() {
    let inner = format!("'{}' {OUTPUTS} --exec true", env!("CARGO_BIN_EXE_ledbench"));
    let ran = exec(&shell(), OUTPUTS, &inner);
    assert!(ran.stderr.contains("networkingMode=NAT"), "{ran:?}");
}

#[test]
fn a_daemon_is_served_and_ends_with_the_program() {
    let light = lighting(LEDBENCH, "/dev/i2c-1");
    let daemon = format!("{light} > /dev/null; echo $$ > ready; exec sleep 1000");
    let line = "mkfifo ready; (setsid sh daemon.sh &); cat ready";
    let ran = exec(&shell().with("daemon.sh", &daemon), OUTPUTS, line);
    assert_lights(&ran);
    assert_ends(&ran.stderr);
}

#[test]
fn ctrl_c_ends_even_a_program_that_ignores_it_and_the_answer_follows() {
    let light = lighting(LEDBENCH, "/dev/i2c-1");
    let line = format!("trap '' INT TERM; {light} > /dev/null; sleep 1000 & echo $!; wait");
    let shell = shell();
    let (child, sleeper) = start(&shell, &line);
    let interrupt = format!("kill -s INT -- -{}", child.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert!(ran.status == 1 && ran.stderr.contains("was stopped"), "{ran:?}");
    assert_eq!(ran.json()["outputs"][0]["lit"], LIT);
    assert_ends(&sleeper);
}

#[test]
fn the_program_does_not_outlive_a_killed_ledbench() {
    let shell = shell();
    let (mut child, sleeper) = start(&shell, "setsid sleep 1000 & echo $!; wait");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_ends(&sleeper);
}

#[test]
fn a_signal_that_ends_ledbench_leaves_no_temporary_folder() {
    for kill in ["kill -s TERM ", "kill -s TERM -- -", "kill -s HUP ", "kill -s KILL "] {
        let shell = Shell::new();
        let count = || std::fs::read_dir(shell.path("")).unwrap().count();
        let (mut child, _) = start(&shell, "sleep 1000 & echo $!; wait");
        assert_eq!(count(), 1);
        let kill = format!("{kill}{}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        child.wait().unwrap();
        let patience = Instant::now() + Duration::from_secs(10);
        while count() > 0 {
            assert!(Instant::now() < patience, "{kill} left the folder");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

/// Runs `script` with `sh`, in a session of its own so that its signals reach nothing else.
fn in_own_session(shell: &Shell, script: &str) -> Ran {
    let mut command = Command::new("setsid");
    command.args(["--wait", "sh", "-c", script, LEDBENCH]).current_dir(shell.path(""));
    Ran::of(&mut command)
}

#[test]
fn a_signal_to_the_programs_group_reaches_its_jobs_and_neither_ledbench_nor_its_caller() {
    let light = lighting(LEDBENCH, "/dev/i2c-1");
    let job = "trap 'echo told >&2; exit' TERM; echo > ready; while :; do sleep 0.01; done";
    let own_group = "$(cut -d' ' -f5 /proc/$$/stat)";
    for (ending, printed) in [
        ("trap 'kill 0' EXIT".into(), "exit status 143"),
        ("kill -s KILL 0".into(), "exit status 137"),
        ("trap '' TERM; kill 0; wait".into(), "told"),
        (format!("trap '' TERM; kill -s TERM -- -{own_group}; wait"), "told"),
        ("setsid sh -c 'kill 0'; kill -s 0 $! && echo spared".into(), "spared"),
    ] {
        let program = format!("{light}; mkfifo ready; sh job.sh & cat ready; {ending}");
        let shell = shell().with("job.sh", job).with("program.sh", &program);
        let script = format!("\"$0\" {OUTPUTS} --exec '. ./program.sh'; echo caller >&2");
        let ran = in_own_session(&shell, &script);
        assert!(ran.stderr.contains(printed) && ran.stderr.ends_with("caller\n"), "{ran:?}");
        assert_lights(&ran);
    }
}

#[test]
#[ignore = "needs util-linux's script"]
fn the_program_reads_the_terminal_and_gets_its_ctrl_c() {
    let program = "trap 'echo tidied; exit' INT; read word; echo \"got $word\"; \
                   while :; do sleep 0.1; done";
    let shell = Shell::new().with("program.sh", program);
    let line = format!("exec '{LEDBENCH}' {OUTPUTS} --exec '. ./program.sh'");
    let mut command = hearing_signals(&shell, "script");
    command.args(["-qec", &line, "/dev/null"]).env("SHELL", "/bin/sh");
    let mut terminal = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut keys = terminal.stdin.take().unwrap();
    let mut lines = BufReader::new(terminal.stdout.take().unwrap()).lines().map(Result::unwrap);
    keys.write_all(b"hello\n").unwrap();
    assert!(lines.any(|line| line.contains("got hello")));
    keys.write_all(b"\x03").unwrap();
    assert!(lines.any(|line| line.contains("tidied")));
    assert!(lines.any(|line| line.contains("\"outputs\"")));
    terminal.wait().unwrap();
}

#[test]
fn no_transfer_or_output_of_a_flood_is_lost() {
    let shell = Shell::new().with("light.txt", &"w2@0x62 0x02 0x60\n".repeat(5000));
    let line = format!("{} > /dev/null; yes | head -c 5000000", lighting(LEDBENCH, "/dev/i2c-1"));
    let ran = exec(&shell, "--chip pca9633@0x62 --log log.csv run /dev/null", &line);
    assert_eq!((ran.status, ran.stderr.matches("y\n").count()), (0, 2_500_000));
    assert_eq!(std::fs::read_to_string(shell.path("log.csv")).unwrap().lines().count(), 1 + 5000);
}

#[test]
fn its_sleeps_pass_on_the_boards_clock() {
    let shell = shell().with("last.txt", "w1@0x62 0x00\n");
    let light = lighting(LEDBENCH, "/dev/i2c-1");
    let line = format!("{light}; sleep 0.3; {light}; sleep 0.2");
    assert_eq!(exec(&shell, "--chip pca9633@0x62 --log log.csv run last.txt", &line).status, 0);
    let log = std::fs::read_to_string(shell.path("log.csv")).unwrap();
    let time = |row: &str| row.split(',').next().unwrap().parse().unwrap();
    let times: Vec<f64> = log.lines().skip(1).map(time).collect();
    assert!(times[3] - times[2] >= 0.3 && times[6] - times[5] >= 0.2, "{log}");
}

#[test]
fn the_doctor_knows_whether_it_waited_after_waking() {
    let is_hasty = |script: &str| {
        let shell = Shell::new().with("light.txt", script);
        let arguments = "--chip pca9633@0x62 --json doctor";
        exec(&shell, arguments, &lighting(LEDBENCH, "/dev/i2c-1")).stdout.contains("wake-delay")
    };
    assert!(is_hasty("w2@0x62 0x00 0x01 w2@0x62 0x02 0x60\n"));
    assert!(!is_hasty("w2@0x62 0x00 0x01\nwait 1ms\nw2@0x62 0x02 0x60\n"));
}

/// The Python that has smbus2.
fn python() -> String {
    format!("'{}/venv/bin/python'", std::env::var("LEDBENCH_OUTSIDE").unwrap())
}

#[test]
#[ignore = "needs i2c-tools and busybox-static"]
fn i2c_tools_and_busybox_work() {
    let script = "LED=0x62
        sudo $1 i2cset -y 1 $LED 0x00 0x01
        for pair in '0x08 0x02' '0x02 0x60'; do $1 i2cset -y 3 $LED $pair; done
        [ $($1 i2cget -y 1 $LED 0x02) = 0x60 ]
        [ $($1 i2cget -y 1 $LED 0x89 w) = 0xe4e2 ]
        [ \"$($1 i2ctransfer -y 1 w1@$LED 0x89 r2)\" = '0xe2 0xe4' ]
        $1 i2cdetect -y 1 | grep '^60: -- -- 62 --'
        $1 i2cdump -y -r 0-12 1 $LED b | grep '^00: 01 05 60 00'
        ! $1 i2cset -y 1 0x33 0 0";
    let shell = Shell::new().with("tools.sh", script);
    for line in ["sh -ex tools.sh", "busybox sh -ex tools.sh /usr/bin/busybox"] {
        assert_lights(&exec(&shell, OUTPUTS, line));
    }
}

#[test]
#[ignore = "needs busybox-static"]
fn busybox_and_a_script_read_bare_numbers_alike() {
    let shell = Shell::new().with("s.sh", "busybox i2cset -y 1 60 10 20\n");
    let dump = "--chip pca9635@0x60 --json dump";
    let by_busybox = exec(&shell, dump, "sh s.sh").json();
    assert_eq!(by_busybox["chips"][0]["registers"][0x10]["value"], 20);
    assert_eq!(shell.run(&format!("--script s.sh {dump}")).json()["chips"], by_busybox["chips"]);
}

#[test]
#[ignore = "needs smbus2"]
fn smbus2_works() {
    let program = "
import errno, smbus2
with smbus2.SMBus(1) as bus:
    bus.write_byte_data(0x62, 0x00, 0x01)
    bus.write_i2c_block_data(0x62, 0x82, [0x60, 0x11])
    bus.i2c_rdwr(smbus2.i2c_msg.write(0x62, [0x08, 0x02]))
    assert bus.read_word_data(0x62, 0x82) == 0x1160
    assert bus.read_i2c_block_data(0x62, 0x89, 3) == [0xE2, 0xE4, 0xE8]
    try:
        bus.write_quick(0x33)
        raise SystemExit('0x33 answered')
    except OSError as error:
        assert error.errno == errno.ENXIO
";
    let shell = Shell::new().with("light.py", program);
    assert_lights(&exec(&shell, OUTPUTS, &format!("{} light.py", python())));
}

#[test]
#[ignore = "needs a C compiler"]
fn a_c_program_works() {
    let shell = Shell::new().with("exec.c", include_str!("exec.c"));
    assert_lights(&exec(&shell, OUTPUTS, "cc -o program exec.c && ./program"));
}

#[test]
#[ignore = "needs i2c-tools and smbus2"]
fn our_exports_rebuild_the_state_that_they_came_from() {
    let python = format!("{} -c 'import smbus2, up; up.set_up(smbus2.SMBus(1))'", python());
    let chips = "--chip pca9633@0x62 --chip pca9532@0x65";
    let set_up = format!("{LIGHTING}w2@0x65 0x03 0x40\nw2@0x65 0x06 0x1B\n");
    for (format, file, line) in [("i2cset", "up.sh", "sh -e up.sh 4"), ("python", "up.py", &python)]
    {
        let shell = Shell::new().with("light.txt", &set_up);
        let source = shell.run(&format!("{chips} --script light.txt export --format {format}"));
        let shell = shell.with(file, &source.stdout);
        let ran = exec(&shell, &format!("{chips} --json outputs"), line);
        assert_eq!(ran.json(), shell.json(&format!("{chips} --script light.txt outputs")));
        let doctor = exec(&shell, &format!("{chips} --json doctor"), line);
        assert!(doctor.status == 0 && !doctor.stdout.contains("wake-delay"), "{doctor:?}");
    }
}
