//! Identifying parts that answer alike, and scanning behind multiplexers.

use ledbench_backends::{
    Backend, BatchError, Capabilities, Emulator, Message, Outcome, Speed, Status, Transfer, Trouble,
};
use ledbench_chips::{Address, MuxId, MuxPart};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use ledbench_core::examine::{Device, Examination, Scan};

use crate::rig::Rig;

fn board_of(specs: &[&str]) -> Board {
    Board::from_chip_specs(specs).unwrap()
}

/// A bench with an empty board, on a bus that holds `specs` after `writes`.
fn on_bus(specs: &[&str], writes: &[(u8, &[u8])]) -> Rig {
    let mut rig = Rig::new(Board::default());
    rig.emulator.fit(board_of(specs).layout());
    for &(address, bytes) in writes {
        rig.emulator.run(&[Transfer::write(Address::new(address).unwrap(), bytes)]).unwrap();
    }
    rig
}

fn scan(bench: &mut Bench, kind: Examination) -> Scan {
    bench.perform(Action::Examine(kind)).into_result().unwrap();
    bench.scan().unwrap().clone()
}

fn at(scan: &Scan, address: u8) -> &Device {
    scan.devices.iter().find(|device| device.address.get() == address).unwrap()
}

fn selections(emulator: &Emulator) -> Vec<u8> {
    (0..).map_while(|index| emulator.selection(MuxId(index))).collect()
}

/// Each device as its part, its address, and the channels that lead to it.
fn outline(board: &Board) -> Vec<String> {
    let layout = board.layout();
    let chips = layout.chips.iter().map(|&(own, behind)| (own.part.id(), own.address, behind));
    let muxes = layout.muxes.iter().map(|own| (own.part.id(), own.address, own.behind));
    let others = layout.strangers.iter().map(|&(address, behind)| ("other", address, behind));
    let line = |(part, address, behind)| {
        let hops = layout.path(behind).into_iter();
        let hops = hops.map(|own| format!("{}.{}/", layout.muxes[own.mux.0].address, own.channel));
        format!("{}{part}@{address}", hops.collect::<String>())
    };
    let mut lines: Vec<_> = chips.chain(muxes).chain(others).map(line).collect();
    lines.sort();
    lines
}

#[test]
fn each_part_at_power_up_is_listed_with_those_that_answer_alike() {
    for (part, address, expected) in [
        ("pca9633", 0x62, &["PCA9633", "PCA9632"][..]),
        ("pca9633", 0x15, &["PCA9633"]),
        ("pca9632", 0x62, &["PCA9632", "PCA9633"]),
        ("pca9624", 0x15, &["PCA9634", "PCA9624"]),
        ("pca9635", 0x60, &["PCA9622", "PCA9635"]),
        ("tlc59108", 0x40, &["TLC59108"]),
        ("tlc59116", 0x60, &["TLC59116"]),
        ("pca9530", 0x60, &["PCA9530"]),
        ("pca9531", 0x62, &["PCA9531"]),
        ("pca9532", 0x62, &["PCA9532"]),
        ("pca9550", 0x61, &["PCA9550"]),
        ("pca9551", 0x62, &["PCA9551"]),
        ("pca9552", 0x62, &["PCA9552"]),
        ("pca9553", 0x63, &["PCA9553"]),
    ] {
        let mut rig = on_bus(&[&format!("{part}@{address:#x}")], &[]);
        let scan = scan(&mut rig.bench, Examination::ScanAndIdentify);
        let names = at(&scan, address).candidates.iter().flatten().map(|part| part.name());
        assert_eq!(names.collect::<Vec<_>>(), expected, "{part}");
        assert_eq!(scan.added_to(Board::default()).devices().count(), 1, "{part}");
    }
}

#[test]
fn the_description_says_how_the_candidates_differ() {
    let scan = scan(&mut on_bus(&["pca9634@0x15"], &[]).bench, Examination::ScanAndIdentify);
    let text = at(&scan, 0x15).description();
    assert!(text.ends_with("A PCA9624 only pulls low and sinks 100 mA a pin."), "{text}");
}

#[test]
fn the_reset_and_the_groups_of_a_tlc_are_no_chips_and_get_no_byte() {
    let mut rig = on_bus(&["tlc59116@0x6f"], &[(0x6F, &[0x00, 0x19])]);
    let scan = scan(&mut rig.bench, Examination::ScanAndIdentify);
    let kinds: Vec<_> =
        scan.devices.iter().map(|own| (own.address.get(), own.kind.word())).collect();
    assert_eq!(kinds, [(0x68, "all-call"), (0x69, "sub-call"), (0x6B, "reset"), (0x6F, "device")]);
    let sent = rig.take_sent();
    assert!(sent.iter().all(|line| !line.starts_with("w1") || line.contains("@0x6f")), "{sent:?}");
}

#[test]
fn a_clock_at_the_all_call_of_a_tlc_stays_a_device() {
    let scan = scan(&mut on_bus(&["pca9633@0x62", "other@0x68"], &[]).bench, Examination::Scan);
    assert_eq!(at(&scan, 0x68).kind.word(), "device");
}

#[test]
fn identifying_reads_a_multiplexer_first_and_puts_its_selection_back() {
    for part in MuxPart::all() {
        let selection = part.selecting(1);
        let mut rig = on_bus(&[&format!("{}@0x70", part.id())], &[(0x70, &[selection])]);
        let scan = scan(&mut rig.bench, Examination::ScanAndIdentify);
        assert!(at(&scan, 0x70).mux.as_ref().unwrap().candidates.contains(&part), "{part}");
        assert_eq!(selections(&rig.emulator), [selection], "{part}");
        let sent = rig.take_sent();
        let first = sent.iter().find(|line| line.contains("@0x70") && !line.starts_with("w0"));
        assert!(first.unwrap().starts_with('r'), "{part}");
    }
}

#[test]
fn a_multiplexer_under_all_call_keeps_every_bit_of_its_selection() {
    for selection in [0x00, 0x04, 0x6A, 0xFE] {
        let mut rig = on_bus(&["pca9548a@0x70", "pca9633@0x62"], &[(0x70, &[selection])]);
        let scan = scan(&mut rig.bench, Examination::ScanAndIdentify);
        assert_eq!(at(&scan, 0x70).mux.as_ref().unwrap().selection, selection);
        assert_eq!(selections(&rig.emulator), [selection]);
    }
}

#[test]
fn a_visit_puts_back_the_selection_of_a_multiplexer_under_all_call() {
    for selection in [0x00, 0x04, 0x6A, 0xFE] {
        let mut rig = Rig::chips(&["pca9548a@0x70", "pca9633@0x62", "pca9633@0x61,behind=U1.2"]);
        rig.emulator.run(&[Transfer::write(Address::new(0x70).unwrap(), [selection])]).unwrap();
        rig.bench.perform(Action::Examine(Examination::Identify)).into_result().unwrap();
        assert_eq!(selections(&rig.emulator), [selection]);

        // The reading that follows a self-test selects its own way, so the traffic is checked.
        rig.take_sent();
        rig.bench.perform(Action::Examine(Examination::SelfTest)).into_result().unwrap();
        assert!(rig.bench.self_test().unwrap().has_passed());
        let sent = rig.take_sent();
        let written: Vec<_> =
            sent.iter().filter_map(|line| line.strip_prefix("w1@0x70 ")).collect();
        match selection {
            0x04 => assert_eq!(written, ["0x04"], "only that reading has to select"),
            _ => assert_eq!(written[..2], ["0x04".into(), format!("{selection:#04x}")]),
        }
    }
}

#[test]
fn a_selection_that_all_call_hides_in_part_is_never_written() {
    // With SLEEP and GRPPWM cleared, no register of the chip has bit 4 set.
    let writes = [(0x62, &[0x00, 0x01][..]), (0x62, &[0x06, 0x00]), (0x70, &[0x10])];
    let mut rig = on_bus(&["pca9548a@0x70", "pca9633@0x62"], &writes);
    let scan = scan(&mut rig.bench, Examination::ScanBehind);
    assert!(at(&scan, 0x70).description().contains("perhaps a multiplexer"));
    assert_eq!(selections(&rig.emulator), [0x10]);
}

#[test]
fn a_multiplexer_where_the_board_has_a_chip_fails_the_self_test_and_keeps_its_selection() {
    let mut rig = Rig::chips(&["pca9633@0x71"]);
    rig.emulator.fit(board_of(&["pca9548a@0x71"]).layout());
    rig.emulator.run(&[Transfer::write(Address::new(0x71).unwrap(), [0x4C])]).unwrap();
    rig.bench.perform(Action::Examine(Examination::Identify));
    rig.bench.perform(Action::Examine(Examination::SelfTest));
    assert!(rig.bench.self_test().unwrap().checks[1].message.contains("like a multiplexer"));
    assert_eq!(selections(&rig.emulator), [0x4C]);
}

const NESTED: &[&str] = &[
    "pca9548a@0x77",
    "pca9547@0x72,behind=U1.5",
    "pca9552@0x60,behind=U1.0",
    "pca9552@0x60,behind=U1.1",
    "pca9633@0x61,behind=U2.3",
    "other@0x50,behind=U2.0",
    "pca9533@0x63",
];

#[test]
fn a_scan_behind_lists_each_device_once_builds_the_board_and_restores_the_selections() {
    let under_all_call = ["pca9548a@0x70", "pca9633@0x62,behind=U1.0", "pca9634@0x62,behind=U1.7"];
    let siblings =
        ["pca9544a@0x71", "pca9548a@0x74", "pca9551@0x60,behind=U1.3", "pca9532@0x60,behind=U2.2"];
    let inner_first = ["pca9548a@0x77", "pca9548a@0x71,behind=U1.0", "tlc59116@0x60,behind=U2.4"];
    for (specs, writes) in [
        (NESTED, &[][..]),
        (NESTED, &[(0x77, &[0x21][..]), (0x72, &[0x0B])]),
        (&under_all_call, &[]),
        (&under_all_call, &[(0x70, &[0x80])]),
        (&siblings, &[(0x71, &[0x07])]),
        (&inner_first, &[(0x77, &[0x01]), (0x71, &[0x10])]),
    ] {
        let mut rig = on_bus(specs, writes);
        let before = selections(&rig.emulator);
        let scan = scan(&mut rig.bench, Examination::ScanBehind);
        let built = scan.added_to(Board::default());
        assert_eq!(outline(&built), outline(&board_of(specs)), "{writes:?}");
        assert_eq!(scan.added_to(built.clone()), built);
        assert_eq!(selections(&rig.emulator), before, "{specs:?}");
    }
}

#[test]
fn a_chip_on_every_channel_is_told_from_one_chip_that_many_selections_reach() {
    for (mux, channels) in [
        ("pca9544a", 0..4),
        ("pca9545a", 2..3),
        ("pca9547", 0..8),
        ("pca9548a", 3..4),
        ("pca9540b", 0..2),
    ] {
        let chips = channels.map(|channel| format!("pca9552@0x60,behind=U1.{channel}"));
        let specs: Vec<_> = [format!("{mux}@0x70")].into_iter().chain(chips).collect();
        let specs: Vec<_> = specs.iter().map(String::as_str).collect();
        let scan = scan(&mut on_bus(&specs, &[]).bench, Examination::ScanBehind);
        assert_eq!(outline(&scan.added_to(Board::default())), outline(&board_of(&specs)));
    }
}

#[test]
fn a_chip_that_was_added_through_a_joined_channel_moves_behind_it() {
    let specs = ["pca9548a@0x77", "pca9552@0x60,behind=U1.6"];
    let mut rig = on_bus(&specs, &[(0x77, &[0x40])]);
    let first = scan(&mut rig.bench, Examination::ScanAndIdentify).added_to(Board::default());
    let second = scan(&mut rig.bench, Examination::ScanBehind).added_to(first);
    assert_eq!(outline(&second), outline(&board_of(&specs)));
}

/// A bus whose batches go through a function.
struct Scripted<F>(F);

impl<F: FnMut(&[Transfer]) -> Result<Vec<Outcome>, BatchError> + Send> Backend for Scripted<F> {
    fn capabilities(&self) -> Capabilities {
        Emulator::default().capabilities()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        Ok(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        (self.0)(batch)
    }
}

#[test]
fn the_selections_are_restored_wherever_the_scan_fails() {
    for failing in 1..400 {
        let emulator = on_bus(NESTED, &[(0x77, &[0x21]), (0x72, &[0x0B])]).emulator;
        let (mut bus, mut count) = (emulator.clone(), 0);
        let backend = Scripted(move |batch: &[Transfer]| {
            count += 1;
            if count == failing {
                return Err(BatchError {
                    completed: Vec::new(),
                    trouble: Trouble::Bus("noise".into()),
                });
            }
            bus.run(batch)
        });
        Bench::new(Board::default(), Box::new(backend))
            .perform(Action::Examine(Examination::ScanBehind));
        assert_eq!(selections(&emulator), [0x21, 0x0B], "batch {failing}");
    }
}

#[test]
fn a_relative_without_a_model_is_named_and_its_all_call_is_no_device() {
    for (name, first) in [("PCA9685", 0x02), ("PCA9626", 0x23)] {
        let (mut registers, mut pointer, mut empty) = ([0; 256], 0, Emulator::default());
        registers[0] = 0x11;
        registers[first..first + 4].copy_from_slice(&[0xE2, 0xE4, 0xE8, 0xE0]);
        let mut answer = move |transfer: &Transfer| {
            let mut read = Vec::new();
            for message in &transfer.messages {
                match message {
                    _ if !matches!(message.address().get(), 0x40 | 0x70) => {
                        return empty.run(std::slice::from_ref(transfer)).unwrap().remove(0);
                    }
                    Message::Write { data, .. } => {
                        pointer = data.first().copied().unwrap_or(pointer)
                    }
                    Message::Read { count, .. } => {
                        read.resize(*count, registers[usize::from(pointer)])
                    }
                }
            }
            Outcome { status: Status::Acked, read }
        };
        let backend =
            Scripted(move |batch: &[Transfer]| Ok(batch.iter().map(&mut answer).collect()));
        let scan = scan(
            &mut Bench::new(Board::default(), Box::new(backend)),
            Examination::ScanAndIdentify,
        );
        assert_eq!(
            at(&scan, 0x40).description(),
            format!("A {name}, which ledbench does not model.")
        );
        assert_eq!(at(&scan, 0x70).kind.word(), "all-call");
    }
}
