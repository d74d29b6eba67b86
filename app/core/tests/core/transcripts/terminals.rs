//! Logs with a terminal's edits in them, read as a record and as a script.

use ledbench_core::board::Board;
use ledbench_core::capture::Recording;
use ledbench_core::internal::FileKind;
use ledbench_core::script::Script;
use proptest::prelude::*;

use super::{recorded_writes, scripted_writes};
use crate::rig::seeded;

/// `text` with `P` for a prompt, and `SET` for the start of a command.
fn spelt_out(text: &str) -> String {
    text.replace("P ", "me@box:~$ ").replace("SET", "i2cset -y 1 0x62")
}

/// The writes and the notes of `text` as a script, and as a record.
#[track_caller]
fn read(text: &str) -> [(Vec<Vec<u8>>, String); 2] {
    let text = spelt_out(text);
    let script = Script::parse(&text, "log", &Board::default());
    let (script, recording) = (script.expect(&text), Recording::parse(&text, "log").expect(&text));
    [
        (scripted_writes(&script), script.left_out.concat()),
        (recorded_writes(&recording), recording.notes().concat()),
    ]
}

#[test]
fn a_line_counts_as_it_stood_when_it_was_entered() {
    for text in [
        "P SET 2 0x47\x08\x1b[K0\r\n",
        "P SET 2 0x47\x080\n",
        "P SET 2 0x477\x08 \x08\x08 \x080\r\n",
        "P SET 4 0xff\rP \x1b[JSET 2 0x40\r\n",
        "P SET 4 0xff\rP SET 2 0x40\n",
        "P SET 2 0x0\x08\x1b[1@4\r\n",
        "P SET 2 0x340\x1b[3D\x1b[P\r\n",
        "\x1b]0;title\x1b\\P SET 2 0x40\n",
        "\x1b]0;title that is cut\nP \x1b(B\x1b[mSET 2 0x40\n",
        "P SET 2 0x4 \r0\r\n",
        "P \x1b[6nSET 2 0x4\r\r\n0\r\n",
        "P \x1b[6nSET 2 0x40\r\r\nP \x1b[6nls\r\n",
        "P SET 2 0x4\x1b[H\x1b[2JP SET 2 0x40\r\n",
        "\x1b[?2004hP SET 2 \r\na.txt b.txt\r\nP SET 2 0x40\r\n\x1b[?2004l\r",
        "P SET \\\n> 2 0x4\\\n> 0\n",
        " me \u{e0b0} ~ \u{e0b0} SET 2 0x40\n",
        "2031-02-03T04:05:06.789Z SET 2 0x40\n",
        "2031-02-03 04:05:06 P SET 2 0x40\n",
        "login: me\nme@box's password:\nLinux box 6.6.1\nP SET 2 0x40\n",
        "~/src on main\n❯ SET 2 0x40\n\n~/src on main\n❯ \n",
        "I tried:\n```\n$ SET 2 0x40\n```\nbut it stays dark.\n",
    ] {
        for (writes, _) in read(text) {
            assert_eq!(writes, [[2, 0x40]], "{text:?}");
        }
    }
}

#[test]
fn what_the_shell_may_not_have_run_is_left_out_with_a_note() {
    for (lines, words) in [
        ("P SET 4 0xff^C\n", "not entered"),
        ("\x1b[?2004hP SET 4 0xff", "not entered"),
        ("P SET 4 0xf7\x08 \x08f", "not entered"),
        ("P cat off.sh\nSET 4 0xff\n", "only printed"),
        ("P cat notes\n# SET 4 0xff\n$ SET 4 0xff\n", "only printed"),
        ("P head off.txt\nw2@0x62 4 0xff\n", "only printed"),
        ("P cat > off.sh << END\n> SET 4 0xff\n> END\n", "only printed"),
        ("P SET 4 0xf\nf\n", "the rest of this one"),
        ("P SET 4 0xf\nf >/dev/null\n", "the rest of this one"),
        ("P cd x && SET 4 0xff\nbash: cd: x: No such file or directory\n", "left out"),
        ("P SET 4\n0xff\n", "the rest of this one"),
        ("P SET 4 \\\n", "cut short"),
        // An erasure, or a step to the left?
        ("P SET 4 0xff\x08\n", "for sure"),
        // The row above, in a terminal of what width?
        ("P SET 0x84 1 2 3 4 5 6 7 8 i\x1b[A\x089\r\n", "for sure"),
        ("P SET 4\r<2cset -y 1 0x62 4 0xff     \x08\x08\x08\x08\x08\r\n", "for sure"),
        ("P less x\r\n\x1b[?1049hP SET 4 0xff\r\n\x1b[?1049l", "for sure"),
        ("P i2cset 1 0x62 4 0xff\nContinue? [Y/n] n\nAborting on user request.\n", "left out"),
        ("P i2cste -y 1 0x62 4 0xff\nbash: i2cste: command not found\n", "left out"),
    ] {
        for (writes, notes) in read(&format!("P SET 2 0x40\n{lines}")) {
            assert_eq!(writes, [[2, 0x40]], "{lines:?}");
            assert!(notes.contains(words), "{lines:?}: {notes}");
        }
    }
}

#[test]
fn output_that_shows_a_line_did_not_all_run_withdraws_it() {
    for (lines, words) in [
        ("i2cset 1 0x62 4 9\nContinue? [Y/n] ^C\n", "Ctrl+C"),
        ("SET 4 9; sleep 5; SET 5 9\n^C\n", "Ctrl+C"),
        ("SET 4 9; sleep 5; SET 5 9\n^C", "Ctrl+C"),
        ("sudo SET 4 9\n[sudo] password for me: ^C\n", "Ctrl+C"),
        ("sudo SET 4 9\nme is not in the sudoers file.\n", "not run"),
        ("sudo SET 4 9\nsudo: 3 incorrect password attempts\n", "not run"),
        ("sudo SET 4 9\nsudo: a password is required\n", "not run"),
        ("SET 4 9; SET 5 9\nsh: i2cset: not found\nsh: i2cset: not found\n", "not found"),
        ("SET 4 9\nCommand 'i2cset' not found, but can be installed with:\n", "not found"),
        ("SET 4 9;;\n-bash: syntax error near unexpected token `;;'\n", "not run"),
        ("SET 4 9;;\nzsh: parse error near `;;'\n", "not run"),
        ("SET 4 9 > /x\n/bin/dash: 1: cannot create /x: Permission denied\n", "not run"),
        ("SET 4 9\nSET 5 9\n^C\n", "Lines 2 to 3"),
    ] {
        for (writes, notes) in read(&format!("P SET 2 1\nP {lines}P SET 3 1\n")) {
            assert_eq!(writes, [[2, 1], [3, 1]], "{lines:?}");
            assert!(notes.contains(words) && !notes.contains("fits no"), "{lines:?}: {notes}");
        }
    }
}

/// `line` as bash logs it, with its prompt.
fn at_bash(line: &str) -> String {
    format!("\x1b[?2004h{line}\r\n\x1b[?2004l\r")
}

#[test]
fn a_trace_stands_for_the_program_that_printed_it() {
    for start in [
        "P sh -x on.sh\n",
        "P ./on.sh\nWaking\n",
        &at_bash("P ./on.sh"),
        "P set -x\nP SET 2 1; SET 3 1\n",
    ] {
        for (writes, notes) in read(&format!("{start}+ SET 2 1\r\n+ SET 3 1\r\n")) {
            assert!(writes == [[2, 1], [3, 1]] && notes.contains("`+` lines"), "{start}: {notes}");
        }
    }
    for text in ["+ ./wake\n+ SET 2 1\n", "P ./wake\nP sh -x on.sh\n+ SET 2 1\n"] {
        assert_eq!(
            Script::parse(&spelt_out(text), "s", &Board::default()).unwrap_err().line,
            Some(1)
        );
    }
}

#[test]
fn a_line_of_the_history_counts_as_the_shell_printed_it() {
    for (typed, printed, values) in [
        ("!!", "SET 2 1", &[1, 1, 1][..]),
        ("sudo !i2c", "sudo SET 2 1", &[1, 1, 1]),
        ("^1^4", "SET 2 4", &[1, 4, 1]),
        ("SET 2 !:4", "SET 2 2", &[1, 2, 1]),
        ("!!:p", "SET 2 1", &[1, 1]),
        ("echo 'SET 2 4 !x'", "SET 2 4 !x", &[1, 1]),
    ] {
        for enter in [at_bash, |line: &str| format!("{line}\n")] {
            let (set, recall) = (enter("P SET 2 1"), enter(&format!("P {typed}")));
            for (writes, _) in read(&format!("{set}{recall}{printed}\r\n{set}")) {
                assert_eq!(Vec::from_iter(writes.iter().map(|it| it[1])), values, "{recall:?}");
            }
        }
    }
}

#[test]
fn a_command_after_a_test_is_left_out() {
    for test in ["false", "[ -e x ]", "which x", "lsmod | grep x", "false && true"] {
        let text = spelt_out(&format!("P SET 2 1 && {test} && SET 4 9; cd x && SET 3 1\n"));
        assert_eq!(super::traffic(&text), ["62<0201", "62<0301"], "{test}");
        super::assert_noted(&text, "before `&&`");
    }
    for (writes, _) in read("P which x && SET 4 9\nP true && SET 2 1\n") {
        assert_eq!(writes, [[2, 1]]);
    }
}

#[test]
fn what_is_typed_inside_a_quote_or_printed_between_marked_prompts_does_not_count() {
    for lines in [
        ["P echo 'a", "> SET 4 9", "> '"].map(at_bash).concat(),
        ["P cat << END", "> # Off.", "> P SET 4 9", "> END"].map(at_bash).concat(),
        at_bash("P echo 'a\r\nSET 4 9\r\n'"),
        "P echo 'a\nquote> SET 4 9\nquote> '\n".into(),
        "P cat << END\nheredoc> SET 4 9\nheredoc> END\n".into(),
        at_bash("P cat old.log") + "pi@other:~ $ SET 4 9\r\nP SET 4 9\r\n",
    ] {
        let [first, chain, last] = ["P SET 2 1", "P cd x &&", "> SET 3 1"].map(at_bash);
        for (writes, notes) in read(&format!("{first}{lines}{chain}{last}")) {
            assert!(
                writes == [[2, 1], [3, 1]] && notes.contains("left out"),
                "{lines:?} {writes:?}"
            );
        }
    }
    let text = spelt_out("P SET 2 1\nP f() {\nfunction then> SET 4 9\n");
    assert_eq!(super::traffic(&text), ["62<0201"]);
    // BusyBox does not mark the prompt of a line that was typed ahead.
    for (writes, _) in read("P \x1b[6ncat x\r\nP SET 2 1\r\n") {
        assert_eq!(writes, [[2, 1]]);
    }
}

#[test]
fn a_warning_or_another_commands_end_withdraws_nothing() {
    for lines in ["P ^C", "P dmesg -w\n^C", "Sorry, try again.", "sudo: unable to resolve host box"]
    {
        for (writes, _) in read(&format!("P sudo SET 2 1\n{lines}\n")) {
            assert_eq!(writes, [[2, 1]], "{lines:?}");
        }
    }
    assert!(Script::parse(&spelt_out("P ./wake\n^C\n"), "s", &Board::default()).is_err());
}

#[test]
fn changed_line_ends_never_change_a_command_silently() {
    for (text, words) in [
        ("P SET 2 1\nP SET 4 0x8 \n0\nP SET 3 1\n", "the rest of this one"),
        ("P SET 2 1\rP SET 4 0x8 \r0\rP SET 3 1\r", "the rest of this one"),
        ("P SET 2 1\nP SET 4 0x8 \r0\rP SET 3 1\r", "line ends"),
        ("P SET 2 1\nP SET 4 8\rP SET 3 1\r", "line ends"),
        ("P SET 2 1\nP SET 3 1\nP SET 4 20\rP SET 5 1\r", "line ends"),
    ] {
        for (writes, notes) in read(text) {
            assert_eq!(writes, [[2, 1], [3, 1]], "{text:?}");
            assert!(notes.contains(words), "{text:?}: {notes}");
        }
    }
}

#[test]
fn a_line_with_more_blank_cells_than_an_editor_leaves_is_given_up() {
    let far_down = format!("\x1b[B{}y\x1b[4A", "\x1b[999C \x1b[B\r".repeat(3));
    let far_right = format!("{}\x1b[By", "x".repeat(5000));
    for lines in [far_down, far_right] {
        let text = format!("P SET 2 1\n{lines}\n");
        for (writes, notes) in read(&text) {
            assert!(writes == [[2, 1]] && notes.contains("for sure"), "{notes}");
        }
    }
}

#[test]
fn each_line_of_a_paste_counts_once() {
    for text in ["P SET 2 1\nSET 3 1\nP \n", "P SET 2 1\nSET 3 1\nP SET 3 1\n"] {
        for (writes, _) in read(text) {
            assert_eq!(writes, [[2, 1], [3, 1]], "{text}");
        }
    }
}

#[test]
fn a_window_that_was_resized_changes_no_command() {
    let log = |columns: usize, line: &str| {
        format!("Script started on 1 May [COLUMNS=\"{columns}\"]\nP SET 2 0x40\r\n{line}\r\n")
    };
    for (writes, _) in read(&log(80, "P SET 3 0x4 \r0")) {
        assert_eq!(writes, [[2, 0x40], [3, 0x40]]);
    }
    // At 29 columns the `1` would land on the `4`.
    for (writes, notes) in read(&log(29, "P SET 3 4 5  \r1 i")) {
        assert!(writes == [[2, 0x40]] && notes.contains("for sure"), "{writes:?}");
    }
}

#[test]
fn a_log_whose_returns_were_made_line_ends_is_refused() {
    let text = spelt_out("P \x1b[6nSET 4 0xff\nP \x1b[JSET 2 0x40\n");
    let script = Script::parse(&text, "log", &Board::default());
    for error in [script.unwrap_err(), Recording::parse(&text, "log").unwrap_err()] {
        assert!(error.message.contains("carriage returns"), "{error}");
    }
}

#[test]
fn a_log_of_zsh_says_what_it_cannot_show() {
    for (_, notes) in read("box% \x1b[K\x1b[?2004hSET 2 0x40\x1b[?2004l\r\r\n") {
        assert!(notes.contains("Ctrl+C"), "{notes}");
    }
}

#[test]
fn a_slip_or_an_unknown_program_in_a_session_is_still_refused() {
    for line in ["sett U1.PWM0 1", "P ./wake", "w2@0x62 0"] {
        let text = spelt_out(&format!("P SET 2 0x40\n{line}\nP SET 3 0x40"));
        assert_eq!(
            Script::parse(&text, "s", &Board::default()).unwrap_err().line,
            Some(2),
            "{line}"
        );
    }
}

#[test]
fn busybox_reads_an_address_and_a_register_as_hex() {
    for (text, expected) in [
        ("busybox i2cset -y 1 60 14 20", "60<1414"),
        ("sudo /bin/busybox i2cget -y 1 62 0a\n0x01", "62<0a 62>01"),
        ("busybox i2ctransfer -y 1 w1@60 14", "3c<0e"),
        ("i2cset -y 1 60 14 20", "3c<0e14"),
        ("BusyBox v1.36.1 built-in shell (ash)\n/ # i2cset -y 1 0x62 0c 9", "62<0c09"),
    ] {
        assert_eq!(super::traffic(text), [expected], "{text}");
    }
    let either = "BusyBox v1.36.1 built-in shell (ash)\n/ # i2cset -y 1 0x62 14 9";
    let script = Script::parse(either, "s", &Board::default());
    for error in [script.unwrap_err(), Recording::parse(either, "s").unwrap_err()] {
        assert!(error.line == Some(2) && error.message.contains("with 0x"), "{error}");
    }
}

#[test]
fn a_script_with_too_many_bytes_is_still_a_script_and_is_told_its_limit() {
    for (line, kind) in [
        ("w8192@0x62 0=\n", FileKind::Script),
        ("i2ctransfer -y 1 r8192@0x62\n", FileKind::Commands),
    ] {
        assert_eq!(FileKind::of_text(&line.repeat(3000), "s"), kind);
    }
    let error = Script::parse(&"r8192@0x62\n".repeat(33_000), "s", &Board::default()).unwrap_err();
    assert!(error.message.contains("at most 256 MiB"), "{error}");
}

#[rustfmt::skip]
const STROKES: [&str; 34] = [
    "!!", "^", "&&", "quote> ",
    "P ", "SET 2 0x40", "\r", "\n", "\r\r\n", " \r", "\x08", "\x07", "^C", "\\", "漢", "é", "\t", "\x1b",
    "\x1b[A", "\x1b[9B", "\x1b[999C", "\x1b[9D", "\x1b[K", "\x1b[J", "\x1b[3P", "\x1b[99@", "\x1b[6n",
    "\x1b[?2004h", "\x1b[?2004l", "\x1b7", "\x1b8", "\x1b[5;5H", "%                    \r \r",
    "\nScript started on COLUMNS=\"17\"\n",
];

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_strokes_are_read_or_refused_with_a_line(
        strokes in prop::collection::vec(prop::sample::select(&STROKES[..]), 0..40),
    ) {
        let text = spelt_out(&strokes.concat());
        let lines = 1..=text.split(['\r', '\n']).count();
        match Script::parse(&text, "log", &Board::default()) {
            Ok(script) => prop_assert!(script.steps.iter().all(|step| lines.contains(&step.line))),
            Err(error) => prop_assert!(error.line.is_some_and(|line| lines.contains(&line))),
        }
        if let Err(error) = Recording::parse(&text, "log") {
            prop_assert!(!error.message.is_empty());
        }
    }
}
