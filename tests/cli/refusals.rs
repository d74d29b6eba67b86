//! Bad usage and bad files: exit status 2, the cause on standard error, and no answer.

use crate::rig::Shell;

#[track_caller]
fn assert_refused(shell: &Shell, arguments: &str, words: &str) {
    let ran = shell.run(arguments);
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{ran:?}");
    assert!(ran.stderr.contains(words), "{ran:?}");
}

#[test]
fn bad_arguments_are_told_what_would_be_right() {
    for (arguments, words) in [
        ("--chip pca9633@0xC4 dump", "8-bit form of 0x62"),
        ("--chip pca9999@0x62 dump", "pca9633"),
        ("--chip pca9532@0x20 dump", "0x60 to 0x67"),
        ("--chip pca9633 dump", "pca9633@0x62"),
        ("--speed fast dump", "400k"),
        ("--backend nonesuch dump", "emulator"),
        ("dumb", "neither a file nor a command"),
        ("color Lamb red", "#ff8800"),
        ("color Lamb 3000K", "Lamp"),
        ("wave --duration 20 --out w.vcd", "20ms"),
        ("wave --duration 100h --out w.vcd", "ask for less than"),
        ("--json wave --out -", "name a file"),
        ("--view color dump", "--view is for the window"),
        ("--example lamp dump --board b.toml", "give one"),
        ("--script - run -", "only once"),
        ("--json man", "no JSON"),
        ("--chip other@0x20 doctor", "no chip"),
        ("serve --log l.csv", "a command that ends"),
        ("--size big", "1440x900"),
        ("--board missing.toml dump", "missing.toml"),
    ] {
        assert_refused(&Shell::new(), arguments, words);
    }
}

#[test]
fn a_bad_line_stops_the_script_before_its_first() {
    // Were the first line sent, its NACK would give status 1.
    let shell = Shell::new().with("nack", "w0@0x11\n").with("bad", "w0@0x11\nw1@0xC4 0x00\n");
    assert_refused(&shell, "--chip pca9633@0x62 run bad", "bad:2: ");
    assert_refused(&shell, "--chip pca9633@0x62 --script nack run bad", "8-bit form of 0x62");
}

#[test]
fn a_bad_board_file_is_refused_with_its_line() {
    let shell = Shell::new().with("b.toml", "[[chip]]\npart = \"pca9633\"\nadress = 0x62\n");
    assert_refused(&shell, "--board b.toml dump", "b.toml:3: ");
    assert_refused(&shell, "b.toml outputs", "address");
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_it_points_to_the_commands() {
    assert_refused(&Shell::new(), "", "no display to open the window on. These commands need none");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_no_panic() {
    let shell = Shell::new();
    assert_refused(&shell, "wave --out /dev/full", "cannot write it");
    let full = std::fs::File::create("/dev/full").unwrap();
    assert_eq!(shell.command("dump").stdout(full).output().unwrap().status.code(), Some(2));
}

#[test]
fn a_scan_saves_over_no_file_but_its_own_board() {
    let text = "# Mine.\n[[chip]]\npart = 'pca9633'\naddress = 0x62\n";
    let shell = Shell::new().with("b.toml", text);
    assert_refused(&shell, "--chip pca9634@0x15 scan --identify --save b.toml", "--board b.toml");
    assert_eq!(shell.run("b.toml scan --identify --save ./b.toml").status, 0);
    assert!(std::fs::read_to_string(shell.path("b.toml")).unwrap().contains(text));
}

#[test]
fn requests_past_the_limits_are_refused() {
    let many_reads = format!("w0@0x62{}", " r8192".repeat(9));
    let shell = Shell::new().with("huge", "r4000000000@0x62").with("many", &many_reads);
    assert_refused(&shell, "run huge", "0 to 8192");
    assert_refused(&shell, "run many", "at most 65536 bytes");
    assert_refused(&shell, "wave --duration 168h --out w.vcd", "the limit is 100 million");
}
