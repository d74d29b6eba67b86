//! The output of `i2cdump`.

use std::ops::Range;

use ledbench_core::capture::RegisterDump;

use super::*;

fn value(control: usize) -> Option<u8> {
    (control % 16 != 13).then_some(control as u8 ^ 0x5A)
}

/// What `i2cdump` prints for a range. Its column of characters is made to look like cells.
pub fn table(range: Range<usize>) -> String {
    let mut text: String = (0..16).map(|column| format!("  {column:x}")).collect();
    text = format!("   {text}    0123456789abcdef\n");
    for base in (range.start / 16 * 16..range.end).step_by(16) {
        let cell = |control| match value(control) {
            _ if !range.contains(&control) => "   ".to_owned(),
            Some(value) => format!(" {value:02x}"),
            None => " XX".to_owned(),
        };
        text +=
            &format!("{base:02x}:{}    ab -- cd\n", String::from_iter((base..base + 16).map(cell)));
    }
    text
}

#[track_caller]
fn dump(text: &str, range: Range<usize>) -> RegisterDump {
    let Recording::Dump(dump) = Recording::parse(text, "pasted").unwrap() else { panic!("{text}") };
    let expected =
        std::array::from_fn(|control| value(control).filter(|_| range.contains(&control)));
    assert_eq!(dump.cells, expected, "{text}");
    dump
}

#[test]
fn every_range_lands_in_its_cells() {
    for range in [0..256, 0..16, 0..2, 5..9, 15..16, 9..35, 0x82..0x8D] {
        let text = table(range.clone());
        assert_eq!(dump(&text, range.clone()).address, None);
        dump(&text.split_once('\n').unwrap().1.to_uppercase(), range.clone());
        dump(&text.replace(' ', "\u{a0}").replace('\n', "\r\n> "), range);
    }
}

#[test]
fn the_lines_above_give_the_address() {
    for above in [
        "pi@host:~ $ sudo i2cdump -y 1 0x62 b",
        "Before the i2cdump fix\n# i2cdump -f -r 0x00-0x0f -y 1 98",
        "I will probe file /dev/i2c-1, address 0x62, mode byte\nContinue? [Y/n]",
        "$ i2cdetect -y 1\n60: -- -- 62 --\n$ i2cdump -y 1 0x62",
    ] {
        let dump = dump(&format!("{above}\n{}$ i2cdump -y 1 0x15", table(0..16)), 0..16);
        let scans = above.matches("i2cdetect").count();
        assert_eq!((dump.address.map(|it| it.get()), dump.notes.len()), (Some(0x62), scans));
    }
    assert_noted(&dump(&format!("i2cdump 1 0x62 i\n{}", table(0..16)), 0..16).notes, "mode `b`");
}

#[test]
fn a_squeezed_range_needs_its_command() {
    let squeeze = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ") + "\n";
    let text: String = table(9..32).replace("ab -- cd", "?.?").lines().map(squeeze).collect();
    dump(&format!("i2cdump -yr 9-0x1f 1 0x62\n{text}"), 9..32);
    assert_refused(text, Some(2), "with its spaces");
}

#[test]
fn other_tables_are_named() {
    let scan = capture("00:          -- --\n60: -- UU 62");
    assert_noted(&scan.notes, "found 0x62. A kernel driver holds 0x61");
    assert_refused("     0,8  1,9\n00: 0511 0005\n08: XXXX e4e2", Some(2), "word mode");
    assert_refused(format!("\n00:{}", " XX".repeat(16)), Some(2), "never answered");
    assert_refused(table(0..32).repeat(2), Some(5), "a second dump");
    assert_refused(table(0..32).replace(" 58", " 5O"), Some(2), "`5O` is not a cell");
}

#[test]
fn the_address_is_a_commands_and_never_a_titles() {
    let address =
        |above: &str| match Recording::parse(&format!("{above}\n[12:00:01] 00: 11 05"), "d") {
            Ok(Recording::Dump(dump)) => dump.address.map(|address| address.get()),
            other => panic!("{other:?}"),
        };
    for command in [
        "i2cdump -y 1 '0x61'",
        "i2cdump -y 1 0x61|head",
        "Output of i2cdump -y 1 0×61:",
        "\x1b[32mi2cdump\x1b[0m -y 1 97",
    ] {
        assert_eq!(address(command), Some(0x61), "{command}");
    }
    assert_eq!(address("i2cdump after 2 resets"), None);
}

#[test]
fn a_last_row_that_lost_a_cell_is_refused() {
    let row = format!("00:{}    {}", " 00".repeat(15), ".".repeat(16));
    assert!(Recording::parse(&row, "d").unwrap_err().message.contains("lacks cells"));
}
