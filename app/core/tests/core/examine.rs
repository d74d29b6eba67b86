//! Scanning, identifying, the self-test and the walk.

use ledbench_backends::{Emulator, Fault};
use ledbench_chips::{Address, Bus, Chip, ChipId, Part, Reg, Role, Socket, Time};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, EmitterColour};
use ledbench_core::doctor;
use ledbench_core::examine::{Examination, Scan, Sighting, Verdict, Walk, html_report};
use proptest::prelude::*;

use crate::rig::{Rig, board, seeded};

const U1: ChipId = ChipId(0);

fn scan(rig: &mut Rig, kind: Examination) -> Scan {
    rig.bench.perform(Action::Examine(kind)).into_result().unwrap();
    rig.bench.scan().unwrap().clone()
}

fn map(scan: &Scan) -> Vec<String> {
    let devices = scan.devices.iter().map(|device| {
        let parts: String =
            device.candidates.iter().flatten().map(|part| format!(" {}", part.id())).collect();
        format!("{} {}{parts}", device.address, device.kind.word())
    });
    devices.collect()
}

fn stored(emulator: &Emulator) -> Vec<u8> {
    (0..32).map(|reg| emulator.chip(U1).unwrap().stored(Reg::new(reg))).collect()
}

/// A bench with `described` as its board, on a bus that really holds `chip`.
fn on_hidden(chip: Chip, described: Board) -> Rig {
    let (rig, mut bus) = (Rig::new(described), Bus::new([*chip.socket()]));
    *bus.chip_mut(U1).unwrap() = chip;
    rig.emulator.restore(bus, Time::ZERO);
    rig
}

#[test]
fn a_plain_scan_sends_addresses_alone_and_names_the_ghosts() {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    assert_eq!(
        map(&scan(&mut rig, Examination::Scan)),
        ["0x03 reset", "0x62 device", "0x70 all-call"]
    );
    let sent = rig.take_sent();
    let reads = sent.iter().filter(|line| line.starts_with("r1@0x3") || line.starts_with("r1@0x5"));
    assert_eq!(
        (reads.count(), sent.iter().filter(|line| line.starts_with("w0@")).count()),
        (24, 89)
    );
    assert_eq!(doctor::findings(&rig.bench), []);
}

#[test]
fn identifying_tells_sub_calls_and_strangers_and_builds_the_board() {
    let mut rig = Rig::chips(&["pca9622@0x20", "other@0x48", "pca9533@0x63", "other@0x64"]);
    rig.run("set U1.SUBADR1 0x20; set U1.MODE1.SUB1 1");
    let scan = scan(&mut rig, Examination::ScanAndIdentify);
    let expected = [
        "0x03 reset",
        "0x10 sub-call",
        "0x20 device pca9622",
        "0x48 device",
        "0x63 device pca9533",
        "0x64 device",
        "0x70 all-call",
    ];
    assert_eq!(map(&scan), expected);
    assert!(!rig.take_sent().iter().any(|line| line.starts_with("w1@0x70")));
    assert_eq!(scan.added_to(Board::default()), *rig.bench.board());
}

fn any_chip() -> impl Strategy<Value = Chip> {
    let byte = prop_oneof![any::<u8>(), Just(0x00), Just(0xFF), Just(0x81)];
    (0..Part::all().len(), prop::collection::vec(byte, 28)).prop_map(|(part, mut values)| {
        let part = &Part::all()[part];
        if part.find(Role::Mode1).is_some() {
            // With no group address, the scan has one answer.
            values[0] &= 0xF0;
        }
        Chip::holding(Socket::new(part, Address::new(0x62).unwrap()), values)
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_part_is_identified_whatever_it_holds_and_nothing_changes(chip in any_chip()) {
        let (name, mut rig) = (chip.socket().part.name(), on_hidden(chip, Board::default()));
        let before = stored(&rig.emulator);
        let found = scan(&mut rig, Examination::ScanAndIdentify).devices.pop().unwrap().candidates.unwrap();
        prop_assert_eq!(found.iter().map(|part| part.name()).collect::<Vec<_>>(), [name]);
        prop_assert_eq!(stored(&rig.emulator), before);
    }

    #[test]
    fn the_self_test_passes_a_sound_chip_and_never_moves_a_pin(chip in any_chip()) {
        let part = chip.socket().part;
        let mut rig = on_hidden(chip, Board::from_chip_specs([format!("{}@0x62", part.id())]).unwrap());
        let before = stored(&rig.emulator);
        rig.bench.perform(Action::Examine(Examination::SelfTest));
        prop_assert!(rig.bench.self_test().unwrap().has_passed());
        prop_assert_eq!(stored(&rig.emulator), before);
        let chip = rig.emulator.chip(U1).unwrap();
        prop_assert!(part.channels().all(|c| chip.timeline().spans(c, Time::ZERO..Time::MAX).len() == 1));
    }
}

#[test]
fn the_self_test_finds_each_injected_fault_and_no_other() {
    for part in ["pca9633", "pca9622", "pca9532", "pca9533"] {
        let stuck = Fault::StuckBit { reg: Reg::new(3), bit: 5, is_set: true };
        for (fault, check) in [
            (Fault::Absent, "presence"),
            (stuck, "read-back"),
            (Fault::BrownOut, "retention"),
            (Fault::Nacks, "acknowledge"),
        ] {
            let mut rig = Rig::chips(&[&format!("{part}@0x62")]);
            rig.bench.perform(Action::Inject { chip: U1, fault: Some(fault) });
            rig.bench.perform(Action::Examine(Examination::SelfTest));
            let failed = rig
                .bench
                .self_test()
                .unwrap()
                .checks
                .iter()
                .filter(|c| c.verdict == Verdict::Failed);
            assert_eq!(failed.map(|check| check.name).collect::<Vec<_>>(), [check], "{part}");
        }
    }
}

#[test]
fn another_part_is_named_and_never_written() {
    let real = Chip::new(Socket::new(Part::named("pca9634").unwrap(), Address::new(0x62).unwrap()));
    let mut rig = on_hidden(real, Board::from_chip_specs(["pca9633@0x62"]).unwrap());
    rig.bench.perform(Action::Examine(Examination::SelfTest));
    rig.bench.perform(Action::Examine(Examination::Identify));
    assert!(doctor::findings(&rig.bench)[0].message.ends_with("behaves like a PCA9634."));
    assert!(!rig.take_sent().iter().any(|line| line.starts_with("w2")));
}

#[test]
fn a_cancelled_self_test_restores_the_chip() {
    let (turns, turnstile) = std::sync::mpsc::sync_channel(0);
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| spy.turnstile = Some(turnstile));
    let before = stored(&rig.emulator);
    rig.bench.go_live(|| {});
    rig.bench.apply(Action::Examine(Examination::SelfTest));
    (0..30).for_each(|_| turns.send(()).unwrap());
    assert_ne!(stored(&rig.emulator), before);

    rig.bench.progress().cancel();
    drop(turns);
    rig.bench.settle();
    assert_eq!((rig.bench.self_test().unwrap().is_partial, stored(&rig.emulator)), (true, before));
}

#[test]
fn the_walk_lights_one_led_at_a_time_and_builds_fixtures() {
    use EmitterColour::{Green, Red};
    let keys = "wiring = 'n-driver'\npull_up = true\nchannels = [{ channel = 3, role = 'gpio' }]";
    for part in ["pca9633", "pca9533"] {
        let mut rig =
            Rig::new(board(&format!("[[chip]]\npart = '{part}'\naddress = 0x62\n{keys}")))
                .connected();
        let (before, mut walk) = (stored(&rig.emulator), Walk::new(&rig.bench));
        for (channel, colour) in [Red, Green, Red].into_iter().enumerate() {
            rig.bench.perform(walk.lighting(&rig.bench));
            assert_eq!(
                rig.lit::<3>(),
                std::array::from_fn(|n| if n == channel { 0.25 } else { 0.0 })
            );
            walk.answer(Some(Sighting { name: walk.suggested_name(colour), colour }));
        }
        rig.bench.perform(walk.lighting(&rig.bench));
        assert_eq!(stored(&rig.emulator), before);
        let built = walk.added_to(rig.bench.board().clone()).fixtures;
        assert_eq!(built.iter().map(|fixture| fixture.kind()).collect::<Vec<_>>(), ["RG", "red"]);
    }
}

#[test]
fn names_stay_text_in_the_report() {
    let mut rig = Rig::new(board(
        "name = '<script>'\n[[chip]]\nname = '<b>&'\npart = 'pca9533'\naddress = 0x62",
    ));
    rig.bench.perform(Action::Examine(Examination::SelfTest));
    let page = html_report(&rig.bench, rig.bench.self_test().unwrap());
    assert!(page.contains("&#60;script&#62;") && page.contains("&#60;b&#62;&#38; at 0x62"));
    assert!(!page.contains("<script") && !page.contains("<b>") && !page.contains("http"));
}
