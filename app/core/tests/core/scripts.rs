use std::time::Duration;

use ledbench_backends::{Message, Transfer};
use ledbench_chips::Address;
use ledbench_core::action::Action;
use ledbench_core::board::{Board, FixtureId};
use ledbench_core::colour::{Tone, Wish};
use ledbench_core::files::FileError;
use ledbench_core::script::Script;
use proptest::prelude::*;

use crate::rig::{fixture_board, seeded};

fn board() -> Board {
    let mut board = fixture_board("pca9633", "", &["red"]);
    board.fixtures[0].name = "Left lamp".into();
    board.add_chip_spec("pca9532@0x60").unwrap();
    board
}

fn parse(text: &str) -> Result<Script, FileError> {
    Script::parse(text, "s.txt", &board())
}

fn actions(text: &str) -> Vec<Action> {
    parse(text).unwrap().steps.into_iter().map(|step| step.action).collect()
}

fn transfers(text: &str) -> Vec<String> {
    let show = |action| match action {
        Action::Transfer(transfer) => transfer.to_string(),
        other => panic!("{other:?}"),
    };
    actions(text).into_iter().map(show).collect()
}

#[test]
fn each_notation_gives_the_bytes_that_its_tool_would_send() {
    for (line, expected) in [
        ("W2@0X62 0 0b11 # comment", "w2@0x62 0x00 0x03"),
        ("w1@98 0x80 r13#comment", "w1@0x62 0x80 r13@0x62"),
        ("w4@0x62 1 0xfe+", "w4@0x62 0x01 0xfe 0xff 0x00"),
        ("w3@0x62 1-", "w3@0x62 0x01 0x00 0xff"),
        ("w2@0x62 010=", "w2@0x62 0x08 0x08"),
        ("w0@0x70", "w0@0x70"),
        ("i2ctransfer -y -f 1 w1@0x62 2 r1", "w1@0x62 0x02 r1@0x62"),
        ("sudo /usr/sbin/i2cset -y 1 0x62 0x08 0xff", "w2@0x62 0x08 0xff"),
        ("i2cset\u{a0}–y 1 0x62 0x08", "w1@0x62 0x08"),
        ("i2cset -ya 0 0x03 0xa5 0x5a b", "w2@0x03 0xa5 0x5a"),
        ("i2cset -y 1 0x62 0x82 0x1234 w", "w3@0x62 0x82 0x34 0x12"),
        ("i2cset -y 1 0x62 0x82 1 2 3 i", "w4@0x62 0x82 0x01 0x02 0x03"),
        ("i2cset -y 70 0x62 8 1;", "w2@0x62 0x08 0x01"),
        ("i2cset -y 1 0x62 8 1 > /dev/null 2>&1", "w2@0x62 0x08 0x01"),
        ("i2cget -y 1 0x62", "r1@0x62"),
        ("i2cget -y 1 0x62 4 w", "w1@0x62 0x04 r2@0x62"),
        ("i2cget -y 1 0x62 0x80 i 13", "w1@0x62 0x80 r13@0x62"),
    ] {
        assert_eq!(transfers(line), [expected], "{line}");
    }
}

#[test]
fn a_tool_that_is_asked_for_its_version_or_its_usage_sends_nothing() {
    for (tool, operands) in [("i2cset", "0x62 8 1"), ("i2cget", "0x62"), ("i2ctransfer", "r1@0x62")]
    {
        for option in ["-V", "-y -V", "-yV", "-h", "--help", "--version"] {
            assert_eq!(actions(&format!("{tool} {option}\n{tool} {option} 1 {operands}")), []);
        }
        let pasted = format!(
            "$ {tool} -V\n{tool} version 4.3\n$ {tool} -h\nUsage: {tool} [-f] I2CBUS\n  I2CBUS is 1\n\
             Example (one):\n  # {tool} 1 {operands}\nExample (two):\n$ i2cget -y 1 0x60"
        );
        assert_eq!(transfers(&pasted), ["r1@0x60"], "{tool}");
    }
    assert_eq!(transfers("i2ctransfer -v -y 1 r1@0x62"), ["r1@0x62"]);
    assert_eq!(parse("i2cset -h\nsett U1.PWM0 1").unwrap_err().line, Some(2));
}

#[test]
fn any_prompt_is_stripped() {
    for prompt in [
        "pi@raspberrypi:~ $ ",
        "root@imx8:/home/root# ",
        "$ ",
        "[me@arch work]$ ",
        "(venv) me@box:~/a b$ ",
        "me@mac ~ % ",
        "/ # ",
        "10:42:01 pi@h:~ $ ",
        "➜  ~ ",
        "root@10.0.0.7 src # ",
        "bash-5.1# ",
        "\x1b[01;32mme@box\x1b[00m:~$ ",
    ] {
        let pasted = format!("{prompt}i2cset -y 1 0x62 0 0 # wake\n{prompt}");
        assert_eq!(transfers(&pasted), ["w2@0x62 0x00 0x00"], "{prompt}");
    }
}

#[test]
fn a_mistyped_step_is_not_taken_for_a_prompt() {
    for line in
        ["U1.PWM0=50%", "colr a/b 3000K 10%", "ww2@98 0 1 # w2@0x62 8 0x55", "w0@0x62; w0@0x62"]
    {
        assert_eq!(parse(line).unwrap_err().line, Some(1), "{line}");
    }
}

#[test]
fn what_surrounds_a_pasted_step_is_passed_over() {
    const STEP: &str = "i2cset -y 1 0x62 4 0x80";
    for text in [
        format!("Front panel bring-up, 2026-01-05\n=====\n{STEP}"),
        format!("Set up the LEDs\n```sh\n{STEP}\n```"),
        format!("=~=~= PuTTY log 2026.01.05 10:00:00 =~=~=\n{STEP}"),
        format!("pi@h:~ $ ls\nnotes.txt  src\npi@h:~ $ cat notes.txt\nDark.\npi@h:~ $ {STEP}\npi@h:~ $"),
        format!("┌──(me㉿box)-[~]\n└─$ sudo -E busybox {STEP}\n[sudo] password for me:"),
        format!("#!/bin/sh\nset -e\n# C:\\\n{STEP} || exit 1"),
        "i2cset 1 0x62 4 128\nI will write to device file /dev/i2c-1, chip address 0x62, data address\n\
         0x04, data 0x80, mode byte.\nContinue? [Y/n] y".into(),
        "i2cset -y 1 '0x62' \\\n  4 0×80".into(),
    ] {
        assert_eq!(transfers(&text), ["w2@0x62 0x04 0x80"], "{text}");
    }
}

#[test]
fn a_slip_is_no_title_and_a_title_is_no_script() {
    for text in ["Sett U1.PWM0 1\nw0@0x62", "bogus\nw0@0x62", "Wiat 5ms\nw0@0x62", "Only a title"] {
        assert_eq!(parse(text).unwrap_err().line, Some(1), "{text}");
    }
    assert_eq!(parse("w0@0x62\nPart two\nw0@0x62").unwrap_err().line, Some(2));
    assert!(parse(&"wait 720h\n".repeat(200)).unwrap_err().message.contains("ten years"));
}

#[test]
fn a_script_long_enough_to_be_read_in_halves_keeps_its_order_and_its_first_error() {
    let padding = " ".repeat(500);
    let lines = |count: usize| {
        (0..count).map(|n| format!("w1@0x62 {}{padding}\n", n % 256)).collect::<String>()
    };
    let steps = parse(&lines(3000)).unwrap().steps;
    assert!(steps.iter().map(|step| step.line).eq(1..=3000));
    assert_eq!(steps[2999].action, actions("w1@0x62 183")[0]);
    assert_eq!(parse(&(lines(3000) + "w1@0x62")).unwrap_err().line, Some(3001));
    let waits = "wait 720h\n".repeat(100);
    assert_eq!(parse(&(waits.clone() + &lines(3000) + &waits)).unwrap_err().line, Some(3123));
}

#[test]
fn the_tools_own_output_is_skipped_and_lines_keep_their_numbers() {
    let transcript = "me@box:~# i2cdetect -y 1\n     0  1  2  3  4\n60: -- -- 62 -- --\n\
        me@box:~# i2cdump -y 1 0x62\nNo size specified (using byte-data access)\n00: 23 24 25  #$%\n\
        me@box:~# i2cget -y 1 0x62 4   \n0xff   \n\
        me@box:~# i2cset -y 1 0x61 0 0\nError: Write failed\nme@box:~# ";
    let lines: Vec<_> = parse(transcript).unwrap().steps.iter().map(|step| step.line).collect();
    assert_eq!(lines, [7, 9]);
}

#[test]
fn a_bare_root_prompt_is_a_comment_with_a_warning() {
    let warning = parse("\n# i2cset -y 1 0x62 0 0").unwrap().warning.unwrap();
    assert!(warning.line == Some(2) && warning.message.contains("root prompt"), "{warning}");
    assert_eq!(parse("# i2cset -y 1 0x62 0 0\nw0@0x62").unwrap().warning, None);
}

#[test]
fn names_and_values_have_many_spellings() {
    let same =
        |lines: &str| assert!(actions(lines).windows(2).all(|pair| pair[0] == pair[1]), "{lines}");
    same("set U1.PWM2 128\nSET u1.pwm2 0x80\nset U1.PWM2 = 0b1000_0000");
    same("set U1.LEDOUT.LDR1 2\nset U1.LEDOUT0.LED1 PWM");
    same("color Left lamp 3000K 12.5%\ncolor \"Left lamp\" 3000K 12,5 %");
    same("pin U2.LED3 low\npin u2.gpio3 0");
    assert_eq!(
        actions("wait 500 µs\nsleep 0.0005"),
        vec![Action::Wait(Duration::from_micros(500)); 2]
    );
}

#[test]
fn a_hash_is_a_colour_only_where_a_colour_belongs() {
    let colour = |tone, brightness| Action::Colour {
        fixture: FixtureId(0),
        wish: Wish { tone, brightness },
    };
    assert_eq!(
        actions(
            "color \"left lamp\" #FF0000 #c0ffee\ncolour Left lamp 3000 K 10 % #bad\n\
             color left lamp xy:0.31, 0.33 0.5"
        ),
        [
            colour(Tone::Srgb([1.0, 0.0, 0.0]), 1.0),
            colour(Tone::Temperature(3000.0), 0.1),
            colour(Tone::Xy([0.31, 0.33]), 0.5),
        ]
    );
}

#[test]
fn a_colour_keeps_its_hash_after_another_command() {
    assert_eq!(
        actions("i2cset -y 1 0x62 0 1; color left lamp #ff0000 #f00; i2cset -y 1 0x62 0 0"),
        actions("w2@0x62 0 1\ncolor left lamp #ff0000")
    );
}

#[test]
fn a_bad_line_gives_its_place_and_what_would_be_right() {
    for (line, hint) in [
        ("w2@0xC4 0 0", "that is the 8-bit form of 0x62"),
        ("i2cset -y 1 0xC4 0 0", "that is the 8-bit form of 0x62"),
        ("i2cset -y 0x62 0 0", "bus or the address is missing"),
        ("i2cset -y -m 1 1 0x62 0 0", "`-m` is not supported"),
        ("w2@0x62 0", "write w1"),
        ("w1@0x62 0 0", "write w2"),
        ("w1@0x62 256", "0 to 255"),
        ("r1", "r1@0x62"),
        ("r4000000000@0x62", "0 to 8192"),
        ("w0@0x70; w0@0x03", "line of its own"),
        ("0x62 0x00 0x01", "w2@0x62"),
        ("st U1.PWM0 1 # typo", "did you mean `set`?"),
        ("set U9.PWM0 1", "U1, U2"),
        ("set PWM0 1", "U1.PWM0"),
        ("set U1.GRPWM 1", "did you mean `GRPPWM`?"),
        ("set U1.MODE2.INVERT 1", "did you mean `INVRT`?"),
        ("set U1.MODE2.INVRT 2", "0 to 1, normal, inverted"),
        ("set U1.MODE1.AI2 1", "read-only"),
        ("pin U1.RESET low", "OE"),
        ("wait 5", "500us"),
        ("color right #ff0000", "Left lamp"),
        ("color left lamp #ff00", "#ff8800"),
        ("color left lamp 500K", "1000K to 20000K"),
        ("color left lamp xy:0.3,0", "y above 0"),
        ("color left lamp 3000K 150%", "0% to 100%"),
    ] {
        let error = parse(&format!("wait 1ms\n{line}")).unwrap_err().to_string();
        assert!(error.starts_with("s.txt:2: ") && error.contains(hint), "{line}: {error}");
    }
}

fn any_message() -> impl Strategy<Value = Message> {
    let address = any::<u8>().prop_map(Address::from_shifted);
    prop_oneof![
        (address.clone(), prop::collection::vec(any::<u8>(), 0..9))
            .prop_map(|(address, data)| Message::Write { address, data }),
        (address, 0..99_usize).prop_map(|(address, count)| Message::Read { address, count }),
    ]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_displayed_transfer_reads_back(messages in prop::collection::vec(any_message(), 1..4)) {
        let transfer = Transfer { messages };
        prop_assert_eq!(actions(&transfer.to_string()), [Action::Transfer(transfer)]);
    }

    #[test]
    fn any_line_is_read_or_refused_with_its_number(
        line in "(set |color |pin |wait |i2cset |i2cget |w[0-9]|r[0-9]|U1\\.|left lamp |0x62|xy:|[ #\"@.$=+-]|\\PC){0,9}",
    ) {
        match parse(&line) {
            Ok(script) => prop_assert_eq!(script.steps.is_empty(), script.warning.is_some()),
            Err(error) => prop_assert_eq!(error.line, Some(1)),
        }
    }
}
