//! `console:` at something that is not a shell it knows.

use std::io::Write;
use std::thread;
use std::time::Duration;

use ledbench_backends::internal::shell::{i2c_tools, screen, uboot, zephyr};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serialport::TTYPort;

use super::{assert_says, line_editor, why};
use crate::cable::{self, Cable};

/// The error at a board that prints `text` again and again, and what was typed at it.
fn meeting(text: &'static [u8]) -> (String, Vec<u8>) {
    let (mut board, far) = TTYPort::pair().unwrap();
    let cable = Cable::to(far);
    thread::spawn(move || {
        while board.write_all(text).is_ok() {
            thread::sleep(Duration::from_millis(100));
        }
    });
    (why(cable.open("console:PORT,bus=1")), cable.take_sent())
}

#[test]
fn nothing_is_typed_at_a_board_that_is_busy() {
    let cases = [
        (&b"\r\nHit any key to stop autoboot:  3 "[..], "is counting down"),
        (b"\r\nraspberrypi login: ", "asks for a login: \"raspberrypi login:\""),
        (b"[    0.000000] Booting Linux on physical CPU 0x0\r\n", "has rebooted"),
        (b"\r\nDo you want to continue? [Y/n] ", "asks a question"),
        (b"$GPGGA,123519,4807.038,N\r\n", "$GPGGA"),
        (b"\xFE\x80\x00\xF8", "Check baud="),
    ];
    let meetings = cases.map(|(text, words)| (thread::spawn(move || meeting(text)), words));
    for (meeting, words) in meetings {
        let (error, typed) = meeting.join().unwrap();
        assert_says(&error, &[words]);
        assert_eq!(typed, b"", "{words}");
    }
}

#[test]
fn a_quiet_board_gets_a_blank_line_and_no_command_unless_it_shows_a_prompt() {
    for (prompt, words) in [("board login: ", "asks for a login"), (">>> ", ">>>")] {
        let cable = line_editor::shell(prompt, |_| String::new());
        assert_says(&why(cable.open("console:PORT,bus=1,timeout=2000")), &[words]);
        assert_eq!(cable.take_sent(), b"n\x15\x15\x15\x0C\x15\x15\x15 \r");
    }
    let cable = cable::to_device(|_| Vec::new());
    assert_says(&why(cable.open("console:PORT,bus=1,timeout=100")), &["Nothing answers"]);
}

#[test]
fn a_question_that_a_line_editor_draws_again_gets_no_enter() {
    let cable =
        cable::to_device(|key| if key == 0x0C { b"Erase? [Y/n] ".into() } else { Vec::new() });
    assert_says(&why(cable.open("console:PORT,bus=1")), &["asks a question", "Erase?"]);
    assert!(!cable.take_sent().contains(&b'\r'));
}

#[test]
fn another_shell_is_quoted() {
    let cable = line_editor::shell("nsh> ", |line| match line.trim() {
        "uname" => "NuttX\n".into(),
        _ => String::new(),
    });
    assert_says(&why(cable.open("console:PORT,bus=1")), &["NuttX", "not what a Linux shell"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(12), ..ProptestConfig::default() })]

    #[test]
    fn each_shells_bytes_read_back(bytes in prop::collection::vec(any::<u8>(), 1..=16)) {
        let (cells, text) = line_editor::dumped(&bytes);
        prop_assert_eq!(uboot::bytes(&format!("0080:{cells}    {text}")), Some(bytes.clone()));
        prop_assert_eq!(zephyr::bytes(&format!("00000000:{cells} |{text}|")), Some(bytes.clone()));
        prop_assert_eq!(i2c_tools::bytes(&cells.replace(' ', " 0x")), Some(bytes));
    }

    #[test]
    fn a_screen_keeps_no_control_character(raw in "[\\[\\]\x1B\x07\r\n0-9 .;m(é]{0,60}") {
        let text = screen::without_logs(&screen::without_escapes(&raw));
        prop_assert!(text.chars().all(|c| c == '\n' || !c.is_control()));
    }
}
