//! Where a file can be read in two ways, a note says which was taken, and the user can overrule it.

use ledbench_core::board::Board;
use ledbench_core::capture::{AddressBits, Radix};

use super::exports::Export;
use super::*;

const BYTE_ROWS: &str = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n";

fn on_board(text: &str, chip: &str) -> Capture {
    let board = Board::from_chip_specs([chip]).unwrap();
    capture_as(text, |options| *options = ReadOptions::default().for_board(&board))
}

fn addresses(capture: &Capture) -> Vec<u8> {
    messages(&capture.transfers).iter().map(|message| message.address.get()).collect()
}

/// Logic 2's rows for writes to 0x62 at these microseconds. The bytes count up from 0.
fn written_at(micros: &[u32]) -> String {
    let row = |(byte, at)| format!("{at}e-6,0,0x62,{byte:#04X},Write,ACK\n");
    BYTE_ROWS.to_owned() + &micros.iter().enumerate().map(row).collect::<String>()
}

fn lengths(capture: &Capture) -> Vec<usize> {
    messages(&capture.transfers).iter().map(|message| message.data.len()).collect()
}

#[test]
fn the_board_decides_the_width_of_an_address_that_fits_both() {
    let text = format!("{BYTE_ROWS}0.1,0,0x2A,0x08,Write,ACK\n");
    assert_eq!(addresses(&capture(&text)), [0x2A]);
    assert_noted(&capture(&text).notes, "--address-bits 8 overrules");
    assert_eq!(addresses(&on_board(&text, "pca9634@0x2a")), [0x2A]);
    let got = on_board(&text, "pca9634@0x15");
    assert_eq!(addresses(&got), [0x15]);
    assert_noted(&got.notes, "8-bit (0x2A means 0x15), since that fits the board");
    let given = capture_as(&text, |options| options.address_bits = Some(AddressBits::Eight));
    assert_eq!(addresses(&given), [0x15]);
}

#[test]
fn the_board_does_not_hide_firmware_that_shifts_its_address() {
    let text = format!("{BYTE_ROWS}0.1,,0x2A,,Write,NAK\n");
    assert_eq!(addresses(&on_board(&text, "pca9634@0x15")), [0x2A]);
}

#[test]
fn the_direction_bit_shows_the_width() {
    let rows = |read| format!("{BYTE_ROWS}0.1,0,0x2A,1,Write,ACK\n0.2,1,{read},1,Read,NAK\n");
    assert_eq!(addresses(&on_board(&rows("0x2B"), "pca9634@0x2a")), [0x15, 0x15]);
    assert_eq!(addresses(&capture(rows("0x2A"))), [0x2A, 0x2A]);
    let mixed = format!("{BYTE_ROWS}0.1,0,0x63,1,Write,ACK\n0.2,1,0xC4,1,Write,ACK\n");
    assert_refused(mixed, None, "0xC4 has 8 bits, but a write to 0x63 has 7");
}

#[test]
fn the_whole_file_tells_the_radix() {
    let first = format!("{BYTE_ROWS}0.1,0,4,7,Write,ACK\n");
    let got = capture(format!("{first}0.1001,0,4, ,Write,ACK\n0.1002,0,4,\",Write,ACK\n"));
    assert_eq!(messages(&got.transfers), [synth::write(0x34, b"7 \"")]);
    assert_noted(&got.notes, "read as ASCII");

    assert_eq!(messages(&capture(&first).transfers), [synth::write(4, &[7])]);
    assert_noted(&capture(&first).notes, "also fit ASCII. --radix overrules");
    let given = capture_as(&first, |options| options.radix = Some(Radix::Ascii));
    assert_eq!(messages(&given.transfers), [synth::write(0x34, b"7")]);

    let mixed =
        format!("{BYTE_ROWS}0.1,0,98,7,Write,ACK\n0.2,1,98,b,Write,ACK\n0.3,2,98,7,Write,ACK");
    assert_refused(mixed, Some(3), "`b` is not a byte in decimal");
}

#[test]
fn a_gap_with_room_for_an_address_ends_a_transfer() {
    let text = written_at(&[0, 95, 195, 398, 493, 2000]);
    assert_eq!(lengths(&capture(&text)), [3, 2, 1]);
    assert_noted(&capture(&text).notes, "the nearest are 95 µs apart");
    let given = capture_as(&text, |options| options.gap = Some(Duration::from_micros(500)));
    assert_eq!(lengths(&given), [5, 1]);
}

#[test]
fn a_pause_does_not_end_a_read_that_the_controller_goes_on_with() {
    let rows = [(0, "ACK"), (90, "ACK"), (900, "NAK"), (2000, "NAK")]
        .map(|(at, ack)| format!("{at}e-6,0,0x62,0xFF,Read,{ack}\n"));
    assert_eq!(lengths(&capture(BYTE_ROWS.to_owned() + &rows.concat())), [3, 1]);
}

#[test]
fn writes_of_one_byte_are_not_joined_where_the_file_shows_it() {
    assert_eq!(lengths(&capture(written_at(&[0, 5000, 10_000]))), [1, 1, 1]);
    let to_another = written_at(&[0, 230, 460]) + "690e-6,0,0x27,0x00,Write,ACK\n";
    assert_eq!(lengths(&capture(to_another)), [1, 1, 1, 1]);
}

#[test]
fn bytes_after_a_refused_address_do_not_make_it_answered() {
    let rows = "0.00010,,0x62,,Write,NAK\n0.00019,0,0x62,8,Write,NAK\n0.00028,0,0x62,2,Write,NAK\n";
    let sent = CapturedMessage { data: vec![8, 2], acks: vec![false; 2], ..synth::refused(0x62) };
    assert_eq!(messages(&capture(BYTE_ROWS.to_owned() + rows).transfers), [sent]);
}

#[test]
fn sigroks_rate_gives_the_time_and_its_rounded_column_does_not() {
    let sent = traffic();
    let samples = Export::of(&sent).samples(2500);
    let table = |heading: &str, time: &dyn Fn(usize) -> String| {
        let row = |(index, levels): (usize, &[bool; 2])| {
            format!("{}{},{}\n", time(index), u8::from(levels[0]), u8::from(levels[1]))
        };
        let rows: String = samples.iter().enumerate().map(row).collect();
        format!("; Channels (2/8): SCL, SDA\n; Samplerate: 400 kHz\n{heading}{rows}")
    };
    for text in [
        table("logic,logic\n", &|_| String::new()),
        table("", &|_| String::new()),
        table("Time,SCL,SDA\n", &|index| format!("{},", 2 * index + 2)),
        table("microseconds,logic,logic\n", &|index| format!("{},", index * 5 / 2)),
    ] {
        let got = capture(&text);
        assert_eq!((&got.transfers, got.clock_hz), (&sent, Some(100_000.0)), "{text:.90}");
    }
    let rateless = table("logic,logic\n", &|_| String::new()).replace("Samplerate", "Date");
    assert!(!capture(&rateless).has_times);
    let given = capture_as(&rateless, |options| options.time_unit = "400kHz".parse().ok());
    assert_eq!((given.transfers, given.has_times), (sent, true));
}

#[test]
fn a_given_unit_overrules_the_heading() {
    let sent = traffic();
    let text = Export::of(&sent).changes("Time [s],SCL,SDA\n", |nanos| nanos.to_string());
    assert_eq!(capture_as(&text, |options| options.time_unit = "ns".parse().ok()).transfers, sent);
}

#[test]
fn a_column_of_remarks_beside_the_samples_is_left_out() {
    let sent = traffic();
    for remark in ["checked", ""] {
        let text = Export::of(&sent)
            .changes("Time (ns),Remark,CH1,CH2\n", |nanos| format!("{nanos},{remark}"));
        let got = capture(text);
        assert_eq!(got.transfers, sent);
        assert_noted(&got.notes, "`Remark` holds no levels");
    }
}

#[test]
fn a_threshold_is_said_and_can_be_given() {
    let sent = traffic();
    let scope = |low: &'static str| {
        let row = |(index, levels): (usize, &[bool; 2])| {
            let [scl, sda] = levels.map(|is_high| if is_high { "3.3" } else { low });
            format!("{},{scl},{sda}\n", index * 2500)
        };
        let samples = Export::of(&sent).samples(2500);
        "Time (ns),CH1,CH2\n".to_owned() + &samples.iter().enumerate().map(row).collect::<String>()
    };
    assert_noted(&capture(scope("0.1")).notes, "1.70 V on `CH1` (0.10 to 3.30 V)");
    // A low this high passes for ripple.
    assert_refused(scope("2.6"), None, "--threshold");
    let given = capture_as(&scope("2.6"), |options| options.threshold = "2950 mV".parse().ok());
    assert_eq!(given.transfers, sent);
}

#[test]
fn a_scope_that_idles_past_the_window_and_has_a_spike_still_finds_its_levels() {
    let mut sent = traffic();
    sent.truncate(1);
    // The first edge falls on the last row of the first window.
    sent[0].at = ledbench_chips::Time::from_nanos(65_535 * 500);
    let text = Export::of(&sent).rigol(3.3).replacen("\n70,", "\n70,25,25\n70,", 1);
    assert_eq!(messages(&capture(text).transfers), messages(&sent));
}

#[test]
fn glitches_at_power_up_are_no_evidence_against_the_wires() {
    let mut wave = wave();
    wave.names = ["D0", "D1"];
    wave.steps.extend((1..=40).map(|n| (n * 1000, [true, n % 2 == 0])));
    wave.steps.sort_unstable();
    assert_eq!(capture(wave.vcd()).transfers, traffic());
    wave.steps.truncate(41);
    assert_refused(wave.vcd(), None, "name the wires with --scl and --sda");
}

#[test]
fn sigroks_words_are_read_with_only_some_kinds_printed() {
    let text = "i2c-1: Address write: 63\ni2c-1: Data write: 08\neeprom24xx-1: Word address\n\
                i2c-1: Address write: 15\ni2c-1: NACK\n";
    let got = capture(text);
    assert_eq!(messages(&got.transfers), [synth::write(0x63, &[8]), synth::refused(0x15)]);
    for words in ["no STARTs", "no ACKs", "no times", "Line 3 is left out"] {
        assert_noted(&got.notes, words);
    }
}

#[test]
fn a_binary_format_that_is_not_read_is_named_with_its_export() {
    let zipped = |member: &str| synth::archive([(member.to_owned(), &b"{}"[..])]);
    for (file, words) in [
        (b"<SALEAE>\0\0\0\0\0\0\0\0".to_vec(), "Export Raw Data"),
        (b"\x7f\x01\x13\x01\x0aData save2\x01\0".to_vec(), ".logicdata"),
        (zipped("meta.json"), ".sal"),
        (zipped("header"), "in DSView, use File > Export"),
    ] {
        assert!(Recording::is_in(saved(&file).path()));
        assert_refused(file, None, words);
    }
}
