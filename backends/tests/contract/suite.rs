//! What every backend promises. Expected values are from the PCA9633 and PCA9622 data sheets.

use ledbench_backends::*;
use ledbench_chips::{Address, ChipId, Part, Reg, Socket};

/// A backend whose bus has the chips of an emulator on it.
pub struct Connection {
    pub backend: Box<dyn Backend>,
    /// Makes the link fail from now on.
    pub spoil: Box<dyn FnMut(Fault)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Unplugged,
    /// The adapter never answers.
    Silent,
    /// Its answers are replaced by nonsense.
    Garbled,
}

pub type Connect = fn(&Emulator) -> Connection;

/// One test for each promise about transfers. Attributes after the function go on every test.
macro_rules! transfer_contract {
    ($connect:expr $(, #[$attribute:meta])*) => {
        contract_tests!($connect, [$(#[$attribute])*],
            opening_writes_no_register
            a_write_arrives_and_reads_back
            the_longest_message_arrives_whole
            an_absent_chip_is_a_nack_and_the_batch_goes_on
            a_refused_byte_is_a_nack_and_leaves_the_bus_idle
            an_address_alone_finds_a_chip
            no_probe_sends_a_data_byte
            messages_are_joined_by_repeated_starts_or_refused
            every_offered_speed_works
        );
    };
}

/// One test for each way in which a link fails.
#[allow(unused_macros)]
macro_rules! fault_contract {
    ($connect:expr $(, #[$attribute:meta])*) => {
        contract_tests!($connect, [$(#[$attribute])*],
            unplugging_is_trouble silence_is_trouble garbage_is_trouble
        );
    };
}

macro_rules! contract_tests {
    ($connect:expr, $attributes:tt, $($name:ident)+) => {
        $(contract_tests!(@one $connect, $attributes, $name);)+
    };
    (@one $connect:expr, [$(#[$attribute:meta])*], $name:ident) => {
        #[test]
        $(#[$attribute])*
        fn $name() {
            crate::suite::$name($connect);
        }
    };
}

pub fn at(address: u8) -> Address {
    Address::new(address).unwrap()
}

/// A PCA9633 at 0x62 and a PCA9622 at 0x15.
pub fn board() -> Emulator {
    let socket = |part, address| Socket::new(Part::named(part).unwrap(), at(address));
    Emulator::new([socket("pca9633", 0x62), socket("pca9622", 0x15)])
}

pub fn stored(board: &Emulator, chip: usize, reg: u8) -> u8 {
    board.chip(ChipId(chip)).unwrap().stored(Reg::new(reg))
}

fn open(connect: Connect) -> (Emulator, Connection, Acks) {
    let board = board();
    let connection = connect(&board);
    let acks = connection.backend.capabilities().acks;
    (board, connection, acks)
}

fn written(acks: Acks) -> Status {
    if acks == Acks::ReadsOnly { Status::Unconfirmed } else { Status::Acked }
}

#[track_caller]
fn assert_nack(status: Status, acks: Acks, message: usize, byte: usize) {
    let is_vague = acks != Acks::EachByte && status == Status::Nacked(None);
    assert!(is_vague || status == Status::Nacked(Some(Position { message, byte })), "{status:?}");
}

/// A read, which every adapter has to finish before it answers.
fn read_back(backend: &mut dyn Backend, address: u8, control: u8, count: usize) -> Vec<u8> {
    let outcomes = backend.run(&[Transfer::write_read(at(address), [control], count)]).unwrap();
    assert_eq!(outcomes[0].status, Status::Acked);
    outcomes[0].read.clone()
}

pub fn opening_writes_no_register(connect: Connect) {
    let (_, mut link, _) = open(connect);
    let defaults = [0x91, 0x05, 0, 0, 0, 0, 0xFF, 0, 0, 0xE2, 0xE4, 0xE8, 0xE0];
    assert_eq!(read_back(link.backend.as_mut(), 0x62, 0x80, 13), defaults);
    assert_eq!(link.backend.run(&[]), Ok(Vec::new()));
}

pub fn a_write_arrives_and_reads_back(connect: Connect) {
    // These bytes mean something to one link or another.
    let (board, mut link, acks) = open(connect);
    let outcomes = link.backend.run(&[Transfer::write(at(0x62), [0x82, 0x04, 0x87, 0xF7, 0xFA])]);
    assert_eq!(outcomes, Ok(vec![Outcome { status: written(acks), read: Vec::new() }]));
    assert_eq!(read_back(link.backend.as_mut(), 0x62, 0x82, 4), [0x04, 0x87, 0xF7, 0xFA]);
    assert_eq!([stored(&board, 0, 2), stored(&board, 0, 5)], [0x04, 0xFA]);

    // The pointer has moved on to GRPPWM.
    assert_eq!(link.backend.run(&[Transfer::read(at(0x62), 1)]).unwrap()[0].read, [0xFF]);
}

pub fn the_longest_message_arrives_whole(connect: Connect) {
    // The control byte 0xA2 loops over the sixteen PWM registers.
    let (_, mut link, acks) = open(connect);
    let length = link.backend.capabilities().longest_message.min(150);
    let data: Vec<u8> = [0xA2].into_iter().chain(1..).take(length).collect();
    let mut duties = [0; 16];
    data[1..].iter().enumerate().for_each(|(index, &byte)| duties[index % 16] = byte);

    let outcomes = link.backend.run(&[Transfer::write(at(0x15), data)]).unwrap();
    assert_eq!(outcomes[0].status, written(acks));
    let looped: Vec<_> = duties.into_iter().cycle().take(length).collect();
    assert_eq!(read_back(link.backend.as_mut(), 0x15, 0xA2, length), looped);
}

pub fn an_absent_chip_is_a_nack_and_the_batch_goes_on(connect: Connect) {
    let (_, mut link, acks) = open(connect);
    let outcomes = link.backend.run(&[
        Transfer::write_read(at(0x62), [0x06], 1),
        Transfer::write_read(at(0x33), [0x06], 1),
        Transfer::write(at(0x33), [0x02, 0x01]),
        Transfer::write_read(at(0x15), [0x01], 1),
    ]);
    let outcomes = outcomes.unwrap();
    assert_nack(outcomes[1].status, acks, 0, 0);
    match acks {
        Acks::ReadsOnly => assert_eq!(outcomes[2].status, Status::Unconfirmed),
        _ => assert_nack(outcomes[2].status, acks, 0, 0),
    }
    let read: Vec<_> = outcomes.iter().map(|outcome| &outcome.read[..]).collect();
    assert_eq!(read, [&[0xFF][..], &[], &[], &[0x05]]);
}

pub fn a_refused_byte_is_a_nack_and_leaves_the_bus_idle(connect: Connect) {
    // The PCA9633's last register is 0x0C.
    let (_, mut link, acks) = open(connect);
    let status = link.backend.run(&[Transfer::write(at(0x62), [0x0D, 0x55])]).unwrap()[0].status;
    match acks {
        Acks::ReadsOnly => assert_eq!(status, Status::Unconfirmed),
        _ => assert_nack(status, acks, 0, 1),
    }
    assert_eq!(read_back(link.backend.as_mut(), 0x62, 0x0C, 1), [0xE0]);
}

pub fn an_address_alone_finds_a_chip(connect: Connect) {
    let (_, mut link, acks) = open(connect);
    let probe = |address| match acks {
        Acks::ReadsOnly => Transfer::read(at(address), 1),
        _ => Transfer::write(at(address), []),
    };
    let outcomes = link.backend.run(&(0x08..=0x77).map(probe).collect::<Vec<_>>()).unwrap();
    let answered = (0x08..).zip(outcomes).filter(|(_, outcome)| outcome.status == Status::Acked);
    assert_eq!(answered.map(|(address, _)| address).collect::<Vec<u8>>(), [0x15, 0x62, 0x70]);
}

pub fn no_probe_sends_a_data_byte(connect: Connect) {
    // A chip takes a first data byte as its pointer. The control byte 0x0A points to the PCA9633's
    // SUBADR2, which alone holds 0xE4, and does not let a read move on.
    let (mut board, mut link, _) = open(connect);
    let capabilities = link.backend.capabilities();
    board.run(&[Transfer::write(at(0x62), [0x0A])]).unwrap();
    for probe in [capabilities.probe(at(0x62)), Transfer::write(at(0x62), [])] {
        let outcomes = link.backend.run(&[probe.clone(), Transfer::read(at(0x62), 1)]).unwrap();
        assert_eq!(
            (outcomes[0].read.len(), &outcomes[1].read[..]),
            (probe.read_len(), &[0xE4][..])
        );
    }
    let probes = [0x62, 0x63].map(|address| capabilities.probe(at(address)));
    let outcomes = link.backend.run(&probes).unwrap();
    assert!(matches!([outcomes[0].status, outcomes[1].status], [Status::Acked, Status::Nacked(_)]));
    // A backend that had to read in place of the empty write says so.
    let warnings = link.backend.take_warnings();
    let has_warned = warnings.iter().any(|text| text.contains("one byte is read in its place"));
    assert_eq!(has_warned, !capabilities.sends_address_alone);
}

pub fn messages_are_joined_by_repeated_starts_or_refused(connect: Connect) {
    let (board, mut link, _) = open(connect);
    let write = |address, data: [u8; 2]| Message::Write { address: at(address), data: data.into() };
    let messages = vec![write(0x62, [0x08, 0x01]), write(0x15, [0x14, 0x01])];
    let result = link.backend.run(&[Transfer { messages }]);
    if link.backend.capabilities().most_messages < 2 {
        assert!(matches!(result.unwrap_err().trouble, Trouble::Unsupported(_)));
        assert_eq!(read_back(link.backend.as_mut(), 0x62, 0x08, 1), [0x00]);
        return;
    }
    assert_eq!(result.unwrap()[0].status, Status::Acked);
    assert_eq!(read_back(link.backend.as_mut(), 0x15, 0x14, 1), [0x01]);

    // Outputs change at STOP, so one STOP is one moment for both chips. Else the user is told.
    let changes = |chip| board.chip(ChipId(chip)).unwrap().timeline().changes().collect::<Vec<_>>();
    let is_split = link.backend.take_warnings().concat().contains("one after another");
    assert_eq!((changes(0).len(), changes(1).len()), (1, 1));
    assert_eq!(changes(0) != changes(1), is_split);
}

pub fn every_offered_speed_works(connect: Connect) {
    let (_, mut link, _) = open(connect);
    for speed in link.backend.capabilities().speeds {
        assert_eq!(link.backend.set_speed(speed), Ok(speed));
    }
    assert_eq!(read_back(link.backend.as_mut(), 0x62, 0x01, 1), [0x05]);
}

/// A fault is trouble, never a NACK or data, and it stays trouble.
fn fails_on(connect: Connect, fault: Fault) -> Trouble {
    let (_, mut link, _) = open(connect);
    read_back(link.backend.as_mut(), 0x62, 0x80, 1);
    (link.spoil)(fault);
    let error = link.backend.run(&[Transfer::write(at(0x62), [0x02, 0x01])]).unwrap_err();
    assert_eq!(error.completed, []);
    assert!(link.backend.run(&[Transfer::write_read(at(0x62), [0x02], 1)]).is_err());
    assert!(!matches!(error.trouble, Trouble::Unsupported(_)), "{error}");
    error.trouble
}

pub fn unplugging_is_trouble(connect: Connect) {
    assert!(matches!(fails_on(connect, Fault::Unplugged), Trouble::Disconnected(_)));
}

pub fn silence_is_trouble(connect: Connect) {
    fails_on(connect, Fault::Silent);
}

pub fn garbage_is_trouble(connect: Connect) {
    fails_on(connect, Fault::Garbled);
}
