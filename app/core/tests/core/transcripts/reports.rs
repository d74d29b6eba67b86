//! Sessions as people paste them into bug reports.

use ledbench_chips::{ChipId, Reg};
use ledbench_core::action::Action;
use ledbench_core::board::Board;
use ledbench_core::capture::{Radix, ReadOptions, Recording};
use ledbench_core::internal::{FileKind, Guess};
use ledbench_core::script::{Player, Script};

use super::{assert_noted, capture, traffic};
use crate::rig::Rig;

const HEADING: &str = "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef";
const POWER_UP: &str = "00: 11 05 00 00 00 00 ff 00 00 e2 e4 e8 e0 XX XX XX    ??.......????XXX";

/// A bench that has replayed `text`, on the board of `specs` or else on a guessed one.
fn replayed(text: &str, specs: &[&str]) -> Rig {
    let recording = Recording::parse(text, "pasted").unwrap();
    let mut rig =
        if specs.is_empty() { Rig::new(Guess::of(&recording).board) } else { Rig::chips(specs) };
    rig.bench.perform(Action::Replay(recording.into())).into_result().unwrap();
    rig
}

fn faults(text: &str, specs: &[&str]) -> Vec<&'static str> {
    let findings = replayed(text, specs).bench.case().findings();
    let mut codes: Vec<_> =
        findings.iter().filter(|own| own.is_fault()).map(|own| own.code.word()).collect();
    codes.sort_unstable();
    codes
}

fn chips(rig: &Rig) -> Vec<String> {
    rig.bench.board().chips.iter().map(ToString::to_string).collect()
}

#[test]
fn any_prompt_and_any_quoting_gives_the_same_transfer() {
    for (before, after) in [
        ("", ""),
        ("# ", ""),
        ("root@OpenWrt:/# ", " # MODE1"),
        ("rockchip # ", ""),
        ("Marvell>> ", ""),
        ("rk3399:/ $ ", ""),
        ("C:\\Users\\me> adb shell ", ""),
        ("> $ sudo ", "   <-- here"),
        ("[2026-01-05 10:00:01] ~ # ", ""),
        ("2. `", "`"),
        ("```console\n➜  ~ ", ""),
        ("++ /usr/sbin/", " 2>&1 | tee log"),
    ] {
        let text = format!("{before}i2cget -y 1 0x62 0x00{after}\n\n0x11\n```\n");
        assert_eq!(traffic(&text), ["62<00 62>11"], "{text}");
    }
}

#[test]
fn each_shells_forms_give_the_bytes_that_it_sent() {
    for (text, expected) in [
        ("=> i2c mw 62 2 10 2; i2c mw 70 0.0 4; i2c mw 70 0 8", "62<0210, 62<0310, 70<04, 70<08"),
        ("u-boot=> i2c md 0x50 100.2 2\n0100: 41 42 AB", "50<0100 50>4142"),
        ("=> i2c md 62 0 30\nError reading the chip: -121", "62!<00"),
        (
            "uart:~$ i2c write I2C_0 62 0008 aa\nuart:~$ i2c direct_read I2C_0 62 1\n00000000: 07  |. |",
            "62<0008aa, 62>07",
        ),
        (
            "$ i2cset -y -r 1 0x62 0 1\nWarning - data mismatch - wrote 0x01, read back 0x11",
            "62<0001, 62<00 62>11",
        ),
        (
            "$ i2ctransfer -v -y 1 w1@0x62 \\\n 0 r1\nmsg 1: addr 0x62, read, len 1, buf 0x11",
            "62<00 62>11",
        ),
        (
            "$ i2cset -y 1 0x62 0 1 && sleep 1 && i2cget -y 1 0x62 0 c\n0x01",
            "62<0001, 62<00, 62>01",
        ),
        (
            "$ i2cget -y 1 0x62 0; i2cget -y 1 0x63 0\n0x11\nError: Read failed",
            "62<00 62>11, 63!<00",
        ),
        ("I ran\n\n    i2cget -y 1 0x62 1\n\nand got\n\n    => 0x05", "62<01 62>05"),
    ] {
        assert_eq!(traffic(text).join(", "), expected, "{text}");
    }
}

#[test]
fn what_cannot_be_used_is_reported_with_its_line_and_teaches_nothing() {
    for (lines, words) in [
        (
            "$ i2cset -y 1 0x62 2 9\nError: Could not set address to 0x62: Device or resource busy",
            "kernel driver",
        ),
        ("$ i2cset -y 1 0x62 2 9\n-sh: i2cset: not found", "was not found"),
        ("$ i2cset 1 0x62 2 9\nContinue? [Y/n] n\nAborting on user request.", "before it reached"),
        ("$ i2cset -y 1 0xc4 2 9", "8-bit form of 0x62"),
        ("$ i2cset -y 1 0x62 2 9; i2cset -y 1 0x62 3 9\nError: Write failed", "which of these"),
        ("$ i2cset -y 1 $LED 2 9", "--exec"),
        ("$ python3 leds.py", "does not show"),
        ("Then the LED went dark.", "neither"),
        ("I also tried `i2cset -y 1 0x62 2 9` once", "mid-sentence"),
        ("0x11", "fits no command"),
        ("[   12.345678] leds-pca963x 1-0062: probed", "dmesg"),
        ("=> i2c write 80000000 62 0 4", "does not show its bytes"),
        ("sh-1 [000] 7.1: i2c_result: i2c-1 n=1 ret=1", "how this transfer began"),
    ] {
        let text = format!("$ i2cset -y 1 0x62 0 1\n{lines}\n");
        assert_eq!(traffic(&text), ["62<0001"], "{text}");
        let notes = capture(&text).notes;
        let is_it = |note: &String| note.starts_with("Line 2 is left out") && note.contains(words);
        assert!(notes.iter().any(is_it), "{notes:?}");
    }
}

#[test]
fn output_that_was_typed_ahead_of_goes_to_no_register() {
    let text = "i2cget -y 1 0x62 0\ni2cget -y 1 0x62 1\n0x11\n0x05";
    assert_eq!(traffic(text), ["62<00 62>", "62<01 62>"]);
    assert_noted(text, "Lines 3 to 4 are left out");
}

#[test]
fn a_hash_is_a_prompt_unless_other_commands_have_none() {
    assert_eq!(traffic("# i2cset -y 1 0x62 0 1\n# i2cset -y 1 0x62 8 2").len(), 2);
    let text = "# i2cset -y 1 0x62 0 1\ni2cset -y 1 0x62 8 2";
    assert_eq!(traffic(text), ["62<0802"]);
    assert_noted(text, "comment");
}

#[test]
fn the_doctor_believes_the_output() {
    const CHIP: &[&str] = &["pca9633@0x62"];
    let wake = "$ i2cset -y 1 0x62 0 1\n";
    let light = "$ i2cset -y 1 0x62 8 1\n";
    assert_eq!(faults(&format!("{wake}{light}"), CHIP), [""; 0]);
    assert_eq!(faults(&format!("{wake}i2cset: write failed: Remote I/O error"), CHIP), ["absent"]);
    assert_eq!(faults(&format!("{wake}Error: Write failed"), &[]), ["absent"]);
    let read_back = format!("{wake}$ i2cset -y 1 0x62 2 9\n$ i2cget -y 1 0x62 0\n0x11");
    assert_eq!(faults(&read_back, CHIP), ["asleep", "output-off", "unreliable"]);
    // The chip is there, and has no register 0x0D.
    let past_the_end = format!("{wake}{light}$ i2cget -y 1 0x62 0x0d\nError: Read failed");
    assert_eq!(faults(&past_the_end, CHIP), ["reserved-bits"]);
}

#[test]
fn bare_commands_reach_only_what_the_board_would_let_them() {
    let text = "i2cset -y 1 0x77 2\ni2cset -y 1 0x62 0 1";
    assert_eq!(faults(text, &["pca9548a@0x77", "pca9633@0x62,behind=U1.0"]), ["mux-closed"]);
    assert_eq!(faults("i2cset -y 1 0x31 0 1", &["pca9633@0x62"]), ["eight-bit-address"]);
}

#[test]
fn dumps_and_writes_count_in_their_order_for_any_number_of_chips() {
    let dimmer = "00: fe ff ff 80 ff 80 54 55 55 55";
    let text = format!(
        "$ i2cset -y 1 0x62 3 7\n$ i2cdump -y 1 0x62\n{HEADING}\n{POWER_UP}\n...\n\
         $ i2cdump -y -r 0-9 1 0x61\n{dimmer}\n$ i2cset -y 1 0x62 2 0x90\n"
    );
    let rig = replayed(&text, &[]);
    assert_eq!(chips(&rig), ["U1 PCA9552 at 0x61", "U2 PCA9633 at 0x62"]);
    let value = |chip, reg| rig.bench.values(ChipId(chip)).get(Reg::new(reg));
    assert_eq!([value(0, 6), value(1, 2), value(1, 3)], [0x54, 0x90, 0].map(Some));
    assert_eq!(faults(&text, &[]), ["asleep", "output-off", "unreliable"]);
}

#[test]
fn a_dump_goes_to_the_channel_that_was_selected() {
    let slot = |mask, ls0| {
        format!(
            "$ i2cset -y 1 0x74 {mask}\n$ i2cdump -y 1 0x60\n00: fe ff ff 80 ff 80 {ls0} 55 55 55\n"
        )
    };
    let rig = replayed(&(slot(1, "54") + &slot(4, "56")), &[]);
    let ls0 = |chip| rig.bench.values(ChipId(chip)).get(Reg::new(6));
    assert_eq!([ls0(0), ls0(1)], [Some(0x54), Some(0x56)]);
}

#[test]
fn a_dump_that_its_writer_cut_short_gives_what_it_holds() {
    let Ok(Recording::Dump(dump)) = Recording::parse("00: 11 05 40 ...\n10: 07 […]\n", "pasted")
    else {
        panic!()
    };
    assert_eq!([dump.cells[2], dump.cells[3], dump.cells[16]], [Some(0x40), None, Some(7)]);
}

#[test]
fn a_scan_gives_its_map_and_explains_a_lone_all_call() {
    let silent = |count| " --".repeat(count);
    for text in [
        format!(
            "$ i2cdetect -y 1\n{HEADING}\n00:{}{}\n70: 70{}",
            "   ".repeat(8),
            silent(8),
            silent(7)
        ),
        "00: – – – – –\n70: 70 – – – – – – –".into(),
        "=> i2c probe\nValid chip addresses: 70".into(),
    ] {
        let rig = replayed(&text, &[]);
        let [device] = &rig.bench.scan().unwrap().devices[..] else { panic!("{text}") };
        assert!(
            device.description().contains("All Call address of a chip not yet found"),
            "{text}"
        );
    }
    assert_eq!(faults("60: -- 61 -- --", &["pca9633@0x62"]), ["absent"]);
    assert_noted("60: -- -- UU --\n70: 70", "A kernel driver holds 0x62");
}

#[test]
fn several_buses_are_a_question_unless_all_but_one_were_only_scanned() {
    let text = "=> i2c dev 13\n=> i2c mw 60 6 1\n=> i2c dev 2\n=> i2c dev 9\n\
                Failure changing bus number (-19)\n=> i2c mw 60 6 2";
    let question = Recording::parse(text, "pasted").unwrap_err().message;
    assert_eq!(question, "it shows more than one bus (2, 13): choose one with --bus");
    let mut options = ReadOptions::default();
    options.bus = Some("2".into());
    let Ok(Recording::Capture(capture)) = Recording::parse_with(text, "p", &options) else {
        panic!()
    };
    assert_eq!(
        (capture.transfers.len(), &capture.transfers[0].messages[0].data[..]),
        (1, &[6, 2][..])
    );
    assert!(Script::parse(text, "s", &Board::default()).unwrap_err().message.contains("--bus"));

    assert_eq!(traffic("$ i2cdetect -y 0\n50: 50 --\n$ i2cset -y 1 0x62 0 1"), ["62<0001"]);
}

#[test]
fn a_list_is_read_in_the_radix_that_fits_and_else_asks() {
    let cells = |text: &str| match Recording::parse(text, "pasted") {
        Ok(Recording::Dump(dump)) => dump.cells.into_iter().flatten().collect::<Vec<_>>(),
        other => panic!("{other:?}"),
    };
    assert_eq!(cells("0:11\n1:5\n2:40"), [0x11, 5, 0x40]);
    assert_eq!(cells("0:17\n1:5\n2:40"), [17, 5, 40]);
    assert_eq!(cells("2:40\n3:c0"), [0x40, 0xC0]);
    assert_eq!(cells("2:40\n3:192"), [40, 192]);
    assert!(Recording::parse("2:40\n3:20", "p").unwrap_err().message.ends_with("--radix"));
    let mut options = ReadOptions::default();
    options.radix = Some(Radix::Decimal);
    let answered = Recording::parse_with("2:40\n3:20", "p", &options);
    assert!(matches!(answered, Ok(Recording::Dump(dump)) if dump.cells[3] == Some(20)));
}

#[test]
fn a_trace_keeps_its_times_and_stands_for_the_commands_beside_it() {
    let text = "# i2cset -y 1 0x62 0 1\n# cat trace\n\
                i2c-test-9 [000] 100.000100: i2c:i2c_write:    i2c-1 #0 a=062 f=0000 l=2 [00-01]\n\
                i2c-test-9 [000] 100.000350: i2c:i2c_write:    i2c-1 #0 a=062 f=0000 l=2 [02-40]\n";
    assert_eq!(
        Vec::from_iter(capture(text).transfers.iter().map(|own| own.at.as_nanos())),
        [0, 250_000]
    );
    assert_noted(text, "Line 1 is left out: the kernel's trace");
}

#[test]
fn other_things_that_people_bring_are_named_with_what_to_bring_instead() {
    for (text, words) in [
        ("#include <Wire.h>\nvoid setup() {\n  Wire.begin();\n}", "source code"),
        ("import smbus\nbus = smbus.SMBus(1)\nbus.write_byte_data(0x62, 0, 1)", "logic capture"),
        ("root@ap:~# echo 1 > /sys/class/leds/red/brightness", "i2cdump -f"),
        (
            "&i2c1 {\n  leds@62 {\n    compatible = \"nxp,pca9633\";\n    reg = <0x62>;",
            "devicetree",
        ),
        ("[    2.501234] leds-pca963x: probe of 1-0062 failed with error -121", "dmesg"),
        ("#!/bin/sh\nLED=0x62\ni2cset -y 1 $LED 0 1", "--exec"),
        ("for r in 2 3; do i2cset -y 1 0x62 $r 9; done", "--exec"),
    ] {
        let FileKind::Foreign(by_drop) = FileKind::of_text(text, "f") else { panic!("{text}") };
        let by_from = Recording::parse(text, "f").unwrap_err();
        for error in [by_drop, by_from, Script::parse(text, "f", &Board::default()).unwrap_err()] {
            assert!(error.line.is_some() && error.message.contains(words), "{text}: {error}");
        }
    }
}

#[test]
fn no_other_file_is_taken_for_a_transcript() {
    for text in [
        "nm,power\n380,0.1\n385,0.2",
        "10:42 we met\n10:45\nand left",
        "set U1.PWM0 1\ni2cset -y 1 0x62 0 1",
        "w2@0x62 0x00 0x01",
    ] {
        assert_eq!(FileKind::of_text(text, "f"), FileKind::Script, "{text}");
    }
    assert_eq!(FileKind::of_text("x = 0.690\ny = 0.305\nY=24", "f"), FileKind::Meter);
    let board = "[[chip]]\npart = 'pca9633'\n[[scene]]\nscript = '''\ni2cset -y 1 0x62 0 1\n'''";
    assert_eq!(FileKind::of_text(board, "f"), FileKind::Board);
}

#[test]
fn a_script_warns_where_its_pasted_output_is_not_what_happens_now() {
    let text = format!(
        "$ i2cget -y 1 0x62 0\n0x11\n$ i2cset -y 1 0x62 0 1\nError: Write failed\n\
         $ i2cget -y 1 0x62 0\n0x11\n$ i2cdump -y 1 0x62\n{POWER_UP}"
    );
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    let script = Script::parse(&text, "s", rig.bench.board()).unwrap();
    assert!(script.left_out[0].starts_with("Line 8 is left out"), "{:?}", script.left_out);
    let mut warnings = Vec::new();
    let played = Player::play_through(script, &mut rig.bench, |line, report| {
        warnings.extend(report.warning.map(|warning| format!("{line}: {warning}")));
        Ok::<_, ()>(())
    });
    assert_eq!((played, warnings.len()), (Ok(()), 2));
    assert!(warnings[0].starts_with("3: ") && warnings[0].contains("it failed, but now it works"));
    assert!(
        warnings[1].starts_with("5: ") && warnings[1].contains("read 0x11, but now it reads 0x01")
    );
}

#[test]
fn a_shells_line_sends_what_the_shell_would_as_a_record_and_as_a_script() {
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    for line in [
        "echo \"waking (1)\"; i2cset -y 1 0x62 8 0x55",
        "echo 'step #1' && i2cset -y 1 0x62 8 0x55",
        "echo \"then; i2cset -y 1 0x62 2 0x80\"; i2cset -y 1 0x62 8 0x55",
        "echo y | sudo i2cset 1 0x62 8 0x55",
        "i2cset -y 1 0x62 8 0x55>/dev/null",
        "i2cset -y 1 0x62 8 0x55&>/dev/null",
        "i2cset -y 1 0x62 8 0x55 2>/dev/null",
        "set -e; i2cset -y 1 0x62 8 0x55",
    ] {
        assert_eq!(traffic(&format!("$ {line}")), ["62<0855"], "{line}");
        let (script, mut rig) =
            (Script::parse(line, "s", &board).unwrap(), Rig::new(board.clone()));
        Player::play_through(script, &mut rig.bench, |_, report| report.into_result().map(drop))
            .unwrap();
        assert_eq!(rig.take_sent(), ["w2@0x62 0x08 0x55"], "{line}");
    }
}

#[test]
fn a_harmless_first_word_does_not_hide_the_rest_of_its_line() {
    let write = "$ i2cset -y 1 0x62 8 0x55";
    for line in ["cd src && ./wake", "cat steps | sh"] {
        assert_noted(&format!("{write}\n$ {line}"), "Line 2 is left out");
    }
    assert_eq!(capture(&format!("$ cd src && ls | grep led\n{write}")).notes, [""; 0]);
    let only_shown = Recording::parse("$ cat init.sh\ni2cset -y 1 0x62 8 0x55", "f").unwrap_err();
    assert!(only_shown.line == Some(2) && only_shown.message.contains("only printed"));
}

#[test]
fn exit_ends_a_script() {
    let text = "i2cset -y 1 0x62 8 0x55\nexit 0\ni2cset -y 1 0x62 8 0xaa";
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    let script = Script::parse(text, "s", rig.bench.board()).unwrap();
    assert!(script.left_out[0].starts_with("Line 3 is left out"), "{:?}", script.left_out);
    Player::play_through(script, &mut rig.bench, |_, report| report.into_result().map(drop))
        .unwrap();
    assert_eq!(rig.take_sent(), ["w2@0x62 0x08 0x55"]);
}

#[test]
fn only_a_drivers_numbers_for_a_nack_count_against_the_chip() {
    let faults_after = |errno: i32| {
        let text = format!("=> i2c mw 62 8 0\n=> i2c md 62 0 1\nError reading the chip: -{errno}");
        capture(&text).transfers.iter().filter(|own| !own.messages[0].is_acked).count()
    };
    // EREMOTEIO, and ESHUTDOWN from an adapter that is suspended.
    assert_eq!([faults_after(121), faults_after(108)], [1, 0]);
}

#[test]
fn a_shells_history_is_no_spectrum() {
    let lines = (401..420).map(|number| format!("  {number}  i2cset -y 1 0x62 0x08 0x55\n"));
    assert_ne!(FileKind::of_text(&String::from_iter(lines), "f"), FileKind::Meter);
}
