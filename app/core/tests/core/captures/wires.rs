//! Finding the bus among a capture's signals, and reading it where it is incomplete.

use super::*;

fn named(scl: &str, sda: &str) -> Wires {
    Wires { scl: Some(scl.into()), sda: Some(sda.into()) }
}

/// A VCD of square waves with these half periods.
fn carriers(half_periods: &[u64]) -> String {
    let declare = |n| format!("$var wire 1 c{n} LED{n} $end\n");
    let mut text: String = (0..half_periods.len()).map(declare).collect();
    text += "$enddefinitions $end\n";
    for tick in 0..5000 {
        text += &format!("#{tick}\n");
        for (n, half) in half_periods.iter().enumerate() {
            text += &format!("{}c{n}\n", tick / half % 2);
        }
    }
    text
}

#[test]
fn given_names_overrule_usual_ones() {
    let mut wave = wave();
    wave.names = ["SDA", "SCL"];
    assert_eq!(capture_with(wave.vcd(), &named("sda", "scl")).transfers, traffic());
    let only_clock = Wires { scl: Some("SDA".into()), sda: None };
    assert_eq!(capture_with(wave.vcd(), &only_clock).transfers, traffic());
}

#[test]
fn wrong_names_are_explained() {
    let message = |wires| open_with(wave().vcd(), &wires).unwrap_err().message;
    assert!(message(named("SCK", "SDA")).ends_with("did you mean `SCL`?"));
    assert!(message(named("SDA", "sda")).contains("the same signal"));
}

#[test]
fn carriers_are_not_a_bus() {
    assert_refused(carriers(&[3, 7, 31, 57, 256]), None, "no I²C found in its signals (LED0, LED1");
    assert_refused(carriers(&[3]), Some(2), "no I²C found: its only signal is LED0");
}

#[test]
fn a_bus_is_found_after_a_long_carrier() {
    let mut text = "Time [s],D0,D1,D2\n".to_owned();
    text.extend((0..300_000).map(|n| format!("{n}e-9,{},1,1\n", n % 2)));
    for &(nanos, [scl, sda]) in &wave().steps[1..] {
        text += &format!("{nanos}e-9,{},{},{}\n", nanos / 7000 % 2, u8::from(sda), u8::from(scl));
    }
    let got = capture(text);
    assert_eq!(got.transfers, traffic());
    assert_noted(&got.notes, "SCL on `D2` and SDA on `D1`");
}

#[test]
fn a_capture_that_begins_and_ends_inside_transfers_says_so() {
    let mut wave = wave();
    wave.steps.drain(..10);
    wave.steps.truncate(wave.steps.len() - 10);
    let got = capture(wave.vcd());

    let mut expected = messages(&traffic()[1..3]);
    expected.push(synth::write(0x70, &[0x08]));
    assert_eq!(messages(&got.transfers), expected);
    assert_noted(&got.notes, "begins inside a transfer");
    assert_noted(&got.notes, "ends inside a transfer");
}

#[test]
fn clocks_between_transfers_are_noted_from_a_byte_up() {
    for (pulses, notes) in [(1, 0), (9, 1)] {
        let mut wave = wave();
        wave.steps.extend((0..2 * pulses).map(|n| (1_500_000 + n, [n % 2 == 1, true])));
        wave.steps.sort_unstable();
        let got = capture(wave.vcd());
        assert_eq!((got.transfers, got.notes.len()), (traffic(), notes));
    }
}

#[test]
fn data_that_changes_as_the_clock_rises_is_no_start_or_stop() {
    let mut wave = wave();
    let is_setup = |[before, after]: &[(u64, [bool; 2]); 2]| !before.1[0] && !after.1[0];
    let kept = wave.steps.array_windows().filter(|pair| !is_setup(pair)).map(|pair| pair[1]);
    wave.steps = [wave.steps[0]].into_iter().chain(kept).collect();
    assert_eq!(capture(wave.vcd()).transfers, traffic());
}
