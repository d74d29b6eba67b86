//! The emulator as a backend and as an embedded-hal bus.

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{Error, ErrorKind, I2c, NoAcknowledgeSource, Operation};
use ledbench_backends::*;
use ledbench_chips::{Address, Part, Socket, Time};

const CHIP: Address = Address::from_shifted(0xC4);

fn emulator() -> Emulator {
    Emulator::new([Socket::new(Part::named("pca9633").unwrap(), CHIP)])
}

#[test]
fn a_nack_names_its_byte_and_ends_only_its_own_transfer() {
    let mut refused = Transfer::write_read(CHIP, [0x06], 1);
    refused.messages.extend(Transfer::write(CHIP, [0x0D, 0x00]).messages);
    let batch = [refused, Transfer::read(Address::from_shifted(0x20), 1), Transfer::read(CHIP, 1)];
    let nack = |message, byte| Status::Nacked(Some(Position { message, byte }));
    assert_eq!(
        emulator().run(&batch).unwrap(),
        [
            Outcome { status: nack(2, 1), read: vec![0xFF] },
            Outcome { status: nack(0, 0), read: vec![] },
            Outcome { status: Status::Acked, read: vec![0xFF] },
        ]
    );
}

#[test]
fn each_byte_takes_its_time_on_the_wire() {
    let mut emulator = emulator();
    // START, three bytes of nine bits, and STOP: 29 bits.
    emulator.run(&[Transfer::write(CHIP, [0x02, 0x01])]).unwrap();
    assert_eq!(emulator.now(), Time::from_nanos(290_000));
    emulator.set_speed(Speed::FAST).unwrap();
    emulator.run(&[Transfer::write(CHIP, [0x02, 0x01])]).unwrap();
    emulator.delay_us(5);
    assert_eq!(emulator.now(), Time::from_nanos(290_000 + 72_500 + 5_000));
}

#[test]
fn neighbouring_hal_operations_are_one_message() {
    let mut i2c = emulator();
    i2c.transaction(0x62, &mut [Operation::Write(&[0x82]), Operation::Write(&[7, 8])]).unwrap();
    let (mut first, mut second) = ([0], [0]);
    let mut operations =
        [Operation::Write(&[0x82]), Operation::Read(&mut first), Operation::Read(&mut second)];
    i2c.transaction(0x62, &mut operations).unwrap();
    assert_eq!((first, second), ([7], [8]));
}

#[test]
fn hal_errors_say_what_was_refused() {
    let kind = |address, byte| emulator().write(address, &[byte]).unwrap_err().kind();
    assert_eq!(kind(0x61, 0x00), ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
    assert_eq!(kind(0x62, 0x0D), ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data));
    assert_eq!(kind(0xC4, 0x00), ErrorKind::Other);
}

#[test]
fn speeds_are_read_as_people_write_them() {
    for text in ["400k", "400 kHz", "400000", "0.4M"] {
        assert_eq!(text.parse(), Ok(Speed::FAST), "{text}");
    }
    for text in ["", "400", "-1M", "nank", "1e99", "fast"] {
        assert!(text.parse::<Speed>().is_err(), "{text}");
    }
}

#[test]
fn a_transfer_displays_as_an_i2ctransfer_line() {
    assert_eq!(Transfer::write_read(CHIP, [0x80], 13).to_string(), "w1@0x62 0x80 r13@0x62");
}

fn connect(board: &Emulator) -> crate::suite::Connection {
    crate::suite::Connection { backend: Box::new(board.clone()), spoil: Box::new(|_| {}) }
}

transfer_contract!(connect);

#[test]
fn the_grove_lcd_rgb_driver_lights_its_backlight() {
    use ledbench_chips::{Channel, ChipId, Level};

    use crate::suite::at;
    let board = Emulator::default();
    let backlight =
        ledbench_chips::Socket::new(ledbench_chips::Part::named("pca9633-8").unwrap(), at(0x62));
    board.fit(ledbench_chips::Layout::flat(&[backlight], &[at(grove_lcd_rgb::LCD_ADDRESS)]));
    let mut lcd = grove_lcd_rgb::GroveLcd::new(board.clone(), board.clone());
    lcd.begin(16, 2).unwrap();
    lcd.set_rgb(128, 64, 0).unwrap();

    // Blue is LED0 and red is LED2. The driver leaves the group gate open for 255/256.
    let chip = board.chip(ChipId(0)).unwrap();
    let low = [0, 1, 2].map(|channel| chip.waveform(Channel::new(channel)).share(Level::Low));
    assert_eq!(low, [0.0, 0.25, 0.5].map(|duty| duty * 255.0 / 256.0));
}

#[test]
fn a_guest_that_never_stops_is_answered_all_the_same() {
    use ledbench_chips::Ack;
    let mut guest = crate::suite::board().guest();
    for _ in 0..300 {
        assert_eq!([guest.start(0xC4), guest.write(0x06), guest.start(0xC5)], [Ack::Yes; 3]);
        assert_eq!(guest.read(), 0xFF);
    }
}
