//! What a scope would show: wiring faults, recovery, timing and the spare pins.

use ledbench_backends::internal::ft232h::{self, Model, Port};
use ledbench_backends::*;
use ledbench_chips::Level;

use super::mpsse::Mpsse;
use super::wires::{Faults, Timing};
use super::{open, try_open};
use crate::suite::{at, board};

fn read_mode2() -> Transfer {
    Transfer::write_read(at(0x62), [0x01], 1)
}

#[track_caller]
fn assert_bus_fault(trouble: Option<Trouble>, words: &str) {
    assert!(matches!(&trouble, Some(Trouble::Bus(text)) if text.contains(words)), "{trouble:?}");
}

#[test]
fn a_sound_bus_opens_with_no_warning_and_no_start() {
    let (mpsse, backend) = open(&board(), Model::Ft232h);
    let capabilities = backend.capabilities();
    assert_eq!(capabilities.name, "FT232H (through software)");
    assert_eq!(capabilities.warnings, [""; 0]);
    assert!(capabilities.can_recover && !capabilities.stops_at_nack);
    assert_eq!(mpsse.chip().wires.starts, 0);
}

#[test]
fn chips_without_open_drain_say_so() {
    for model in [Model::Ft2232h, Model::Ft4232h] {
        assert!(open(&board(), model).1.capabilities().warnings[0].contains("no open-drain"));
    }
}

#[test]
fn opening_names_the_wiring_fault() {
    let sound = Faults::default();
    for (faults, words) in [
        (Faults { no_tie: true, ..sound }, "AD1 and AD2 are not joined"),
        (Faults { no_tie: true, sda_shorted: true, ..sound }, "AD1 and AD2 are not joined"),
        (Faults { scl_shorted: true, ..sound }, "SCL is held low"),
        (Faults { sda_shorted: true, ..sound }, "SDA is held low"),
        (Faults { sda_held_for: 10, ..sound }, "SDA is held low"),
    ] {
        for model in [Model::Ft232h, Model::Ft2232h] {
            let (mpsse, opened) = try_open(&board(), model, faults);
            assert_bus_fault(opened.err(), words);
            assert_eq!(mpsse.chip().wires.pins()[0], !faults.scl_shorted, "SCL is let go");
        }
    }
}

#[test]
fn port_b_has_its_own_pin_names() {
    let connect = |no_tie| {
        let mpsse = Mpsse::new(&board(), Model::Ft2232h, Faults { no_tie, ..Faults::default() });
        ft232h::connect(mpsse, Model::Ft2232h, Port::B)
    };
    assert_bus_fault(connect(true).err(), "BD1 and BD2");
    assert_eq!(connect(false).unwrap().capabilities().spare_pins[0], "BC0");
}

#[test]
fn missing_pull_ups_earn_a_warning() {
    let faults = Faults { no_pull_ups: true, ..Faults::default() };
    let warnings = try_open(&board(), Model::Ft232h, faults).1.unwrap().capabilities().warnings;
    assert!(warnings[0].starts_with("SCL and SDA rise slowly"), "{warnings:?}");
}

#[test]
fn opening_frees_a_chip_that_holds_sda() {
    for sda_held_for in 1..=9 {
        let faults = Faults { sda_held_for, ..Faults::default() };
        let mut backend = try_open(&board(), Model::Ft232h, faults).1.unwrap();
        assert_eq!(backend.run(&[read_mode2()]).unwrap()[0].read, [0x05]);
    }
}

#[test]
fn a_line_that_sticks_later_is_bus_trouble_until_it_is_recovered() {
    let (mpsse, mut backend) = open(&board(), Model::Ft232h);
    let sound = Faults::default();
    for (faults, words) in [
        (Faults { sda_shorted: true, ..sound }, "SDA is held low"),
        (Faults { scl_shorted: true, ..sound }, "SCL is held low"),
    ] {
        mpsse.chip().wires.faults = faults;
        let error = backend.run(&[read_mode2()]).unwrap_err();
        assert_eq!(error.completed, []);
        assert_bus_fault(Some(error.trouble), words);
        assert_bus_fault(backend.recover().err(), words);
    }
    mpsse.chip().wires.faults = sound;
    assert_eq!(backend.run(&[read_mode2()]).unwrap()[0].read, [0x05]);

    mpsse.chip().wires.faults = Faults { sda_held_for: 5, ..sound };
    assert_eq!(backend.recover(), Ok(()));
    assert_eq!(backend.run(&[read_mode2()]).unwrap()[0].read, [0x05]);
}

#[test]
fn a_line_that_sticks_in_mid_batch_keeps_what_was_finished() {
    // The first transfer has two STARTs, so the third begins the second.
    let (mpsse, mut backend) = open(&board(), Model::Ft232h);
    mpsse.chip().wires.faults.sda_shorts_at_start = Some(3);
    let error = backend.run(&[read_mode2(), read_mode2(), read_mode2()]).unwrap_err();
    assert_eq!(error.completed, [Outcome { status: Status::Acked, read: vec![0x05] }]);
    assert_bus_fault(Some(error.trouble), "SDA is held low");
}

/// The speed that the backend reports, and what its wires then do.
fn measure(hz: u32) -> (u32, Timing) {
    let (mpsse, mut backend) = open(&board(), Model::Ft232h);
    let speed = backend.set_speed(Speed::from_hz(hz).unwrap()).unwrap();
    mpsse.chip().wires.timing = Timing::default();
    backend.run(&[read_mode2(), read_mode2()]).unwrap();
    (speed.hz(), mpsse.chip().wires.timing)
}

#[test]
fn the_reported_speed_is_the_one_on_the_wire() {
    // 20 MHz over 20 000, 200, 67, 50, 20 and 6.
    for (wanted, real, period) in [
        (1_000, 1_000, 1e6),
        (100_000, 100_000, 10_000.0),
        (300_000, 298_507, 3_350.0),
        (400_000, 400_000, 2_500.0),
        (1_000_000, 1_000_000, 1_000.0),
        (3_400_000, 3_333_333, 300.0),
    ] {
        let (reported, timing) = measure(wanted);
        assert_eq!((reported, timing.clock_period.unwrap().round()), (real, period));
    }
}

#[test]
fn starts_and_stops_last_as_long_as_the_data_sheet_asks() {
    // The PCA9622's tSU;STA, tHD;STA, tSU;STO and tBUF, in nanoseconds.
    for (hz, least) in [
        (100_000, [4700.0, 4000.0, 4000.0, 4700.0]),
        (400_000, [600.0, 600.0, 600.0, 1300.0]),
        (1_000_000, [260.0, 260.0, 260.0, 500.0]),
    ] {
        let (_, timing) = measure(hz);
        let seen = [timing.start_setup, timing.start_hold, timing.stop_setup, timing.bus_free];
        assert!(seen.iter().zip(least).all(|(seen, least)| seen.unwrap() >= least), "{timing:?}");
    }
}

#[test]
fn spare_pins_move_only_when_told_and_straight_to_their_level() {
    for (model, [(reset, reset_pin), (oe, oe_pin)]) in
        [(Model::Ft232h, [("AC0", 8), ("AC7", 15)]), (Model::Ft4232h, [("AD5", 5), ("AD7", 7)])]
    {
        let (mpsse, mut backend) = open(&board(), model);
        let names = backend.capabilities().spare_pins;
        assert_eq!([names.first().unwrap(), names.last().unwrap()], [reset, oe]);
        for (name, level) in [(reset, Level::High), (oe, Level::Low), (reset, Level::Floating)] {
            backend.set_pin(name, level).unwrap();
            backend.set_speed(Speed::FAST).unwrap();
            backend.run(&[read_mode2()]).unwrap();
            backend.recover().unwrap();
        }
        assert!(matches!(backend.set_pin("AD0", Level::Low), Err(Trouble::Unsupported(_))));
        assert_eq!(
            mpsse.chip().spare_changes,
            [(reset_pin, Level::High), (oe_pin, Level::Low), (reset_pin, Level::Floating)]
        );
    }
}

#[test]
fn sda_is_given_time_to_rise_after_a_stop() {
    // 10 kΩ and 100 pF reach 70% of the supply in 1.2 µs.
    for speed in [Speed::STANDARD, Speed::FAST, Speed::FAST_PLUS] {
        let (mpsse, mut backend) = open(&board(), Model::Ft232h);
        backend.set_speed(speed).unwrap();
        mpsse.chip().wires.faults.stop_rise = 1200.0;
        assert_eq!(backend.run(&[read_mode2(), read_mode2()]).unwrap()[1].read, [0x05]);
    }
}

#[test]
fn closing_gives_the_serial_port_back_even_after_a_wiring_fault() {
    for no_tie in [false, true] {
        let (mpsse, opened) =
            try_open(&board(), Model::Ft232h, Faults { no_tie, ..Faults::default() });
        drop(opened);
        assert!(mpsse.chip().has_left_mpsse);
    }
}

#[test]
fn a_pin_stays_low_over_later_connections_until_it_is_let_go() {
    for (model, [(oe, oe_pin), (reset, reset_pin)]) in
        [(Model::Ft232h, [("AC0", 8), ("AC1", 9)]), (Model::Ft4232h, [("AD5", 5), ("AD6", 6)])]
    {
        let mpsse = Mpsse::new(&board(), model, Faults::default());
        let connect = || ft232h::connect(mpsse.clone(), model, Port::A).unwrap();
        connect().set_pin(oe, Level::Low).unwrap();
        connect().run(&[read_mode2()]).unwrap();
        connect().set_pin(reset, Level::High).unwrap();
        assert_eq!(mpsse.chip().spare_changes, [(oe_pin, Level::Low), (reset_pin, Level::High)]);
        assert!(!mpsse.chip().has_left_mpsse);

        connect().set_pin(oe, Level::Floating).unwrap();
        assert!(mpsse.chip().has_left_mpsse);
    }
}
