//! The Linux backend, over stand-ins for several kinds of kernel driver.

mod kernel;

use std::sync::atomic::Ordering;

use kernel::{BYTES_AND_WORDS, Driver, I2C, I2C_BLOCKS, Kernel, Kind, QUICK};
use ledbench_backends::internal::linux;
use ledbench_backends::*;

use crate::suite::{Connection, Fault, at, board, stored};

const SMBUS: u32 = QUICK | BYTES_AND_WORDS | I2C_BLOCKS;
const PLAIN: Driver = Driver {
    name: "i2c-tiny-usb at bus 001 device 002",
    functions: I2C | SMBUS,
    nacks: [libc::ENXIO, libc::EIO],
    kind: Kind::Plain,
};
const RASPBERRY_PI: Driver =
    Driver { name: "bcm2835 (i2c@7e804000)", nacks: [libc::EREMOTEIO; 2], ..PLAIN };
const NO_EMPTY_MESSAGES: Driver = Driver { functions: PLAIN.functions & !QUICK, ..PLAIN };
const RASPBERRY_PI_5: Driver =
    Driver { name: "Synopsys DesignWare I2C adapter", kind: Kind::DesignWare, ..RASPBERRY_PI };
/// A maker's copy of that driver, under a name of its own.
const RENAMED_DESIGNWARE: Driver = Driver { name: "12100000.i2c", ..RASPBERRY_PI_5 };
const NUVOTON: Driver =
    Driver { name: "npcm_i2c_1", kind: Kind::WriteThenRead { longest_write: 32768 }, ..PLAIN };
const CP2112: Driver = Driver {
    name: "CP2112 SMBus Bridge on hidraw0",
    nacks: [libc::ETIMEDOUT, libc::EIO],
    kind: Kind::WriteThenRead { longest_write: 61 },
    ..NO_EMPTY_MESSAGES
};
const SMBUS_ONLY: Driver = Driver {
    name: "SMBus I801 adapter at efa0",
    functions: SMBUS,
    nacks: [libc::ENXIO; 2],
    ..PLAIN
};
const NO_BLOCKS: Driver = Driver { functions: SMBUS & !I2C_BLOCKS, ..SMBUS_ONLY };

fn try_open(kernel: Kernel) -> Result<Box<dyn Backend>, Trouble> {
    let functions = kernel.driver.functions;
    linux::connect(kernel, "/dev/i2c-1", functions, false)
}

fn open(board: &Emulator, driver: Driver) -> Box<dyn Backend> {
    try_open(Kernel::new(board, driver)).unwrap()
}

fn connect(board: &Emulator, driver: Driver) -> Connection {
    let kernel = Kernel::new(board, driver);
    let failure = kernel.failure.clone();
    let spoil = move |fault| {
        *failure.lock().unwrap() = Some(match fault {
            Fault::Unplugged => libc::ENODEV,
            Fault::Silent => libc::ETIMEDOUT,
            Fault::Garbled => libc::EPROTO,
        });
    };
    Connection { backend: try_open(kernel).unwrap(), spoil: Box::new(spoil) }
}

macro_rules! contracts {
    ($($module:ident: $driver:expr,)+) => {$(
        mod $module {
            use super::*;

            transfer_contract!(|board| connect(board, $driver));
            fault_contract!(|board| connect(board, $driver));
        }
    )+};
}

contracts! {
    plain: PLAIN,
    raspberry_pi: RASPBERRY_PI,
    no_empty_messages: NO_EMPTY_MESSAGES,
    smbus_only: SMBUS_ONLY,
    raspberry_pi_5: RASPBERRY_PI_5,
    renamed_designware: RENAMED_DESIGNWARE,
    nuvoton: NUVOTON,
}

/// Its driver has one error for silence and for a NACK.
mod cp2112 {
    use super::*;

    transfer_contract!(|board| connect(board, CP2112));
}

#[test]
fn only_a_driver_that_is_known_to_do_so_sends_an_address_alone() {
    let drivers = [RASPBERRY_PI, SMBUS_ONLY, NO_EMPTY_MESSAGES, RASPBERRY_PI_5, RENAMED_DESIGNWARE];
    let alone = drivers.map(|driver| open(&board(), driver).capabilities().sends_address_alone);
    assert_eq!(alone, [true, true, false, false, false]);
}

#[test]
fn limits_are_known_without_touching_the_bus() {
    for (driver, limits) in [(PLAIN, (8192, 42)), (SMBUS_ONLY, (32, 1)), (NO_BLOCKS, (2, 1))] {
        let board = board();
        let before = board.now();
        let capabilities = open(&board, driver).capabilities();
        assert_eq!((capabilities.longest_message, capabilities.most_messages), limits);
        assert_eq!(board.now(), before);
    }
    let useless = Kernel::new(&board(), Driver { functions: QUICK, ..SMBUS_ONLY });
    assert!(matches!(try_open(useless), Err(Trouble::Disconnected(_))));
}

#[test]
fn an_adapter_without_blocks_works_two_bytes_at_a_time() {
    let batch =
        [Transfer::write(at(0x62), [0x02, 0x40]), Transfer::write_read(at(0x62), [0x81], 2)];
    assert_eq!(open(&board(), NO_BLOCKS).run(&batch).unwrap()[1].read, [0x05, 0x40]);
}

#[test]
fn a_transfer_beyond_the_adapter_is_refused() {
    let many = Transfer { messages: vec![Message::Read { address: at(0x62), count: 1 }; 43] };
    for (driver, transfer) in [
        (PLAIN, many),
        (PLAIN, Transfer::read(at(0x62), usize::MAX)),
        (SMBUS_ONLY, Transfer::write(at(0x62), [0x82; 34])),
        (SMBUS_ONLY, Transfer::read(at(0x62), 2)),
        (NO_BLOCKS, Transfer::write(at(0x62), [0x82; 3])),
    ] {
        let error = open(&board(), driver).run(&[transfer]).unwrap_err();
        assert!(matches!(error.trouble, Trouble::Unsupported(_)), "{error}");
    }
}

#[test]
fn an_address_that_a_kernel_driver_holds_is_reported_and_left_alone() {
    let board = board();
    let mut kernel = Kernel::new(&board, PLAIN);
    kernel.held = Some(at(0x62));
    let mut backend = try_open(kernel).unwrap();

    let free = Transfer::write(at(0x15), [0x02, 0x40]);
    let held = Transfer::write(at(0x62), [0x02, 0x40]);
    let both = Transfer { messages: [free.messages.clone(), held.messages].concat() };
    let BatchError { completed, trouble } = backend.run(&[free.clone(), both]).unwrap_err();
    assert!(matches!(&trouble, Trouble::Unsupported(text) if text.contains("0x62")), "{trouble}");
    assert!(trouble.to_string().contains("force=on"), "{trouble}");
    assert_eq!((completed.len(), stored(&board, 0, 0x02)), (1, 0x00));
    assert_eq!(backend.run(&[free]).unwrap()[0].status, Status::Acked);
}

#[test]
fn force_reaches_a_held_address_and_warns_once() {
    for driver in [PLAIN, SMBUS_ONLY] {
        let board = board();
        let mut kernel = Kernel::new(&board, driver);
        kernel.held = Some(at(0x62));
        let mut backend = linux::connect(kernel, "/dev/i2c-1", driver.functions, true).unwrap();
        let write = |address, duty| Transfer::write(at(address), [0x02, duty]);
        backend.run(&[write(0x62, 0x01), write(0x15, 0x20), write(0x62, 0x40)]).unwrap();
        assert_eq!([stored(&board, 0, 0x02), stored(&board, 1, 0x02)], [0x40, 0x20]);
        let warnings = backend.take_warnings();
        assert!(matches!(&warnings[..], [only] if only.contains("0x62")), "{warnings:?}");
    }
    assert!("linux:/dev/i2c-1,force=on".parse::<Spec>().is_ok());
}

fn joined(transfers: impl IntoIterator<Item = Transfer>) -> Transfer {
    Transfer { messages: transfers.into_iter().flat_map(|one| one.messages).collect() }
}

#[test]
fn a_raspberry_pi_5_gets_a_transfer_for_each_chip_and_says_so_once() {
    let board = board();
    let kernel = Kernel::new(&board, RASPBERRY_PI_5);
    let unfinished = kernel.unfinished.clone();
    let mut backend = try_open(kernel).unwrap();
    for (duty, warnings) in [(0x40, 1), (0x80, 0)] {
        let frame = joined([0x62, 0x15].map(|chip| Transfer::write(at(chip), [0x02, duty])));
        assert_eq!(backend.run(&[frame]).unwrap()[0].status, Status::Acked);
        assert_eq!([stored(&board, 0, 0x02), stored(&board, 1, 0x02)], [duty; 2]);
        assert_eq!(backend.take_warnings().len(), warnings);
    }
    let reads = joined(
        [(0x62, 0x06), (0x15, 0x01)].map(|(chip, reg)| Transfer::write_read(at(chip), [reg], 1)),
    );
    assert_eq!(backend.run(&[reads]).unwrap()[0].read, [0xFF, 0x05]);

    let cut_off = joined([0x33, 0x15].map(|chip| Transfer::write(at(chip), [0x02, 0x01])));
    assert_eq!(backend.run(&[cut_off]).unwrap()[0].status, Status::Nacked(None));
    assert_eq!((stored(&board, 1, 0x02), unfinished.load(Ordering::Relaxed)), (0x80, 0));
}

#[test]
fn a_controller_that_joins_no_writes_gets_them_one_by_one_but_a_read_is_never_split_off() {
    for driver in [NUVOTON, CP2112] {
        let board = board();
        let mut backend = open(&board, driver);
        let frame = joined([0x02, 0x08].map(|reg| Transfer::write(at(0x62), [reg, 0x02])));
        assert_eq!(backend.run(&[frame]).unwrap()[0].status, Status::Acked);
        assert_eq!([stored(&board, 0, 0x02), stored(&board, 0, 0x08)], [0x02; 2]);
        assert_eq!(backend.take_warnings().len(), 1);

        let reads = joined([0x02, 0x08].map(|reg| Transfer::write_read(at(0x62), [reg], 1)));
        assert!(matches!(backend.run(&[reads]).unwrap_err().trouble, Trouble::Unsupported(_)));
    }
}

#[test]
fn an_empty_write_among_other_messages_is_refused_where_it_could_gain_a_byte() {
    let batch = [Transfer::read(at(0x62), 1), Transfer::write_read(at(0x62), [], 1)];
    let error = open(&board(), RASPBERRY_PI_5).run(&batch).unwrap_err();
    assert!(matches!((&error.completed[..], error.trouble), ([_], Trouble::Unsupported(_))));
}

#[test]
fn a_read_that_an_unknown_controller_may_have_begun_is_not_repeated() {
    let mut backend = open(&board(), RENAMED_DESIGNWARE);
    let reads = [joined([0x62, 0x15].map(|chip| Transfer::read(at(chip), 1)))];
    assert!(matches!(backend.run(&reads).unwrap_err().trouble, Trouble::Unsupported(_)));
    assert_eq!(backend.run(&reads).unwrap()[0].read.len(), 2);
}

#[test]
fn lost_arbitration_and_a_stall_are_faults_of_the_bus() {
    for errno in [libc::EAGAIN, libc::ETIMEDOUT, libc::EBUSY] {
        let kernel = Kernel::new(&board(), PLAIN);
        *kernel.failure.lock().unwrap() = Some(errno);
        let error = try_open(kernel).unwrap().run(&[Transfer::read(at(0x62), 1)]).unwrap_err();
        assert!(matches!(error.trouble, Trouble::Bus(_)), "{error}");
    }
}

#[test]
fn the_system_fixes_the_clock() {
    let mut backend = open(&board(), PLAIN);
    assert_eq!(backend.capabilities().speeds, []);
    let trouble = backend.set_speed(Speed::FAST).unwrap_err();
    assert!(matches!(&trouble, Trouble::Unsupported(text) if text.contains("fixes the clock")));
}

#[test]
fn a_path_that_is_no_bus_gets_a_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("i2c-1");
    let spec: Spec = format!("linux:{}", path.display()).parse().unwrap();
    let refusal = || spec.open().err().unwrap().to_string();
    assert!(refusal().contains("modprobe i2c-dev"), "{}", refusal());
    std::fs::write(&path, "").unwrap();
    assert!(refusal().contains("not an I²C bus"), "{}", refusal());
}
