//! VCD and CSV, as people save them and cut them.

use super::*;

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    for text in texts() {
        let clean = capture(&text);
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let variants = [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            text.trim_end().into(),
            format!("```\n{text}```\n").into_bytes(),
            format!("me@pi:~ $ cat it\n\n{text}\x1a").into_bytes(),
            [b"Pr\xFCfung\n", text.as_bytes()].concat(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.to_uppercase().into_bytes(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(capture(variant), clean, "variant {index} of {text:.40}");
            assert!(Recording::is_in(saved(variant).path()));
        }
        assert_eq!(Recording::parse(&text, "pasted"), Ok(Recording::Capture(clean)));
    }
}

#[test]
fn a_spreadsheet_changes_nothing() {
    for text in &texts()[1..] {
        let quote = |line: &str| format!("\"{}\"\n", line.replace('"', "").replace(',', "\",\""));
        for variant in [
            text.replace(',', ";").replace('.', ","),
            text.replace(',', "\t"),
            text.replace('\n', ",,\n,,,\n"),
            text.lines().map(quote).collect(),
        ] {
            assert_eq!(capture(&variant), capture(text), "{variant:.80}");
        }
    }
}

#[test]
fn a_file_that_is_cut_anywhere_gives_a_start_of_its_traffic() {
    let sent = messages(&traffic());
    for text in texts() {
        for length in (text.len() / 2..text.len()).step_by(1 + text.len() / 400) {
            let got = messages(&capture(&text[..length]).transfers);
            let (last, whole) = got.split_last().unwrap();
            assert!(sent.starts_with(whole), "{}", &text[..length]);
            assert!(sent[whole.len()].data.starts_with(&last.data), "{}", &text[..length]);
        }
    }
}

#[test]
fn a_bad_line_is_an_error_unless_it_is_the_last() {
    for text in texts() {
        let cut = capture(format!("{text}me@pi:~ $\n\n"));
        assert_eq!(cut.transfers, capture(&text).transfers);
        assert_noted(&cut.notes, "cut short");
        let line = text.lines().count() + 1;
        assert_refused(format!("{text}oops\n{text}"), Some(line), "");
    }
}

#[test]
fn a_cell_that_a_spreadsheet_spoiled_is_named() {
    let raw = wave().raw_csv(Logic::Two).replace("0.000000000", "#VALUE!");
    assert_refused(raw, Some(2), "`#VALUE!` is not a time");
    assert_refused(synth::logic1_csv(&traffic()).replace("0x01", ""), Some(3), "no data");
}

#[test]
fn scripts_and_boards_are_not_recordings() {
    let session = format!("$ i2cset -y 1 0x62 0 1\n$ i2cdump -y 1 0x62\n{}", dumps::table(0..16));
    for text in ["", "set U1.PWM0 1\n# time [s], SCL\n", "[[chip]]\npart = 'pca9633'", &session] {
        assert!(!Recording::is_in(saved(text).path()), "{text}");
    }
    assert_refused("set U1.PWM0 1", Some(1), "run it with --script");
    assert_refused("Dear diary", None, "not a capture or a dump");
}

#[test]
fn a_simulators_levels_are_understood() {
    let vcd = wave().vcd().replace("\n1!", "\nz!").replace("\n1%", "\nbH %");
    let vcd = vcd.replace("#0\n", "#0\n$dumpvars x! U% r1.5 & $end $comment #9 0% $end\n");
    assert_eq!(capture(vcd).transfers, traffic());
}

#[test]
fn logic_1_is_read_in_every_radix_and_address_width() {
    for rows in [
        "0.1,0,0x62,0x37,Write,ACK",
        "0.1,0,0xC4,0x37,Write,ACK",
        "0.1,0,98,55,Write,ACK",
        "0.1,0,0b 0110 0010,0b 0011 0111,Write,ACK",
        "0.1,0,b,7,Write,ACK",
        "0.1,0,'196' (0xC4),7 (0x37),Write,ACK",
    ] {
        let got = capture(synth::logic1_csv(&[]) + rows);
        assert_eq!(messages(&got.transfers), [synth::write(0x62, b"7")], "{rows}");
    }
}

#[test]
fn logic_1_rows_without_packets_are_grouped_by_time() {
    let rows = [10, 11, 13, 14].map(|time| format!("0.{time},,0x62,{time},Write,ACK\n"));
    let got = capture(synth::logic1_csv(&[]) + &rows.concat());
    let writes = [[10, 11], [13, 14]].map(|data| synth::write(0x62, &data));
    assert_eq!(messages(&got.transfers), writes);
    assert_noted(&got.notes, "timing");
}

#[test]
fn logic_2_rows_of_other_analysers_are_left_out() {
    let text = synth::logic2_csv(&traffic());
    let got = capture(text.replace("\"I2C\",\"stop\"", "Serial,data,0,0,,,,A\n\"I2C\",\"stop\""));
    assert_eq!(got.transfers, traffic());
    assert_noted(&got.notes, "Lines 6, 16, 20, 26 are left out: only the first I²C analyser");
}
