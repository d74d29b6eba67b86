//! Scanning, identifying, the self-test and the walk.

use std::collections::BTreeSet;

use ledbench_backends::{Acks, Emulator, Fault};
use ledbench_chips::{
    Address, Bus, Channel, Chip, ChipId, Level, Part, Pin, Reg, Role, Socket, Time,
};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, EmitterColour};
use ledbench_core::examine::{Examination, Scan, Sighting, Verdict, Walk, html_report};
use proptest::prelude::*;

use crate::rig::{Rig, board, fixture_board, seeded};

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
    assert_eq!(rig.bench.case().findings(), []);
}

#[test]
fn identifying_tells_sub_calls_and_strangers_and_builds_the_board() {
    let mut rig = Rig::chips(&["pca9622@0x20", "other@0x48", "pca9533@0x63", "other@0x64"]);
    rig.run("set U1.SUBADR1 0x20; set U1.MODE1.SUB1 1");
    let scan = scan(&mut rig, Examination::ScanAndIdentify);
    let expected = [
        "0x03 reset",
        "0x10 sub-call",
        "0x20 device pca9622 pca9635",
        "0x48 device",
        "0x63 device pca9533",
        "0x64 device",
        "0x70 all-call",
    ];
    assert_eq!(map(&scan), expected);
    assert!(!rig.take_sent().iter().any(|line| line.starts_with("w1@0x70")));
    assert_eq!(scan.added_to(Board::default()), *rig.bench.board());
}

/// A bench with an empty board, on a bus that holds `specs` after the `script` lines.
fn on_unknown_bus(specs: &[&str], script: &str) -> Rig {
    let mut known = Rig::chips(specs);
    known.run(script);
    let sockets = known.bench.board().sockets();
    let mut bus = Bus::new(sockets.clone());
    for id in (0..sockets.len()).map(ChipId) {
        *bus.chip_mut(id).unwrap() = known.emulator.chip(id).unwrap();
    }
    let rig = Rig::new(Board::default());
    rig.emulator.restore(bus, known.emulator.now());
    rig
}

fn description_at(scan: &Scan, address: u8) -> String {
    scan.devices.iter().find(|device| device.address.get() == address).unwrap().description()
}

#[test]
fn the_all_call_of_a_chip_that_was_not_found_is_explained_and_never_added() {
    for specs in [
        &["pca9634@0x7e"][..],
        &["pca9633@0x05"],
        &["pca9634@0x7e", "pca9533@0x63"],
        &["pca9633@0x7c", "pca9634@0x7d", "pca9622@0x7e"],
    ] {
        for kind in [Examination::Scan, Examination::ScanAndIdentify] {
            let scan = scan(&mut on_unknown_bus(specs, ""), kind);
            assert_eq!(map(&scan).last().unwrap(), "0x70 all-call", "{specs:?}");
            let text = description_at(&scan, 0x70);
            assert!(text.contains("a chip not yet found") && text.contains("scan --all"), "{text}");
            let built = scan.added_to(Board::default());
            assert!(built.strangers.is_empty());
            assert!(built.chips.iter().all(|chip| chip.address().get() == 0x63));
        }
    }
}

#[test]
fn a_chip_with_all_call_disabled_is_not_taken_for_its_owner() {
    let mut rig = on_unknown_bus(&["pca9633@0x62", "pca9634@0x7e"], "set U1.MODE1.ALLCALL 0");
    let text = description_at(&scan(&mut rig, Examination::ScanAndIdentify), 0x70);
    assert!(text.starts_with("Not a device: the All Call address of a chip not yet found."));
}

#[test]
fn the_sub_call_of_a_chip_that_was_not_found_is_explained_and_never_added() {
    let moved = "set U1.SUBADR2 0x20; set U1.MODE1.SUB2 1";
    for (script, address) in [("set U1.MODE1.SUB1 1", 0x71), (moved, 0x10)] {
        let mut rig = on_unknown_bus(&["pca9634@0x7e", "pca9633@0x7d"], script);
        let scan = scan(&mut rig, Examination::ScanAndIdentify);
        let text = description_at(&scan, address);
        assert!(text.starts_with("Not a device: a Sub Call address of a chip not yet found."));
        assert_eq!(scan.added_to(Board::default()), Board::default());
    }
    let mut rig = on_unknown_bus(&["pca9634@0x7e"], "set U1.MODE1.SUB1 1");
    let text = description_at(&scan(&mut rig, Examination::Scan), 0x71);
    assert!(text.contains("or a Sub Call address of a chip not yet found"), "{text}");
}

#[test]
fn a_sub_call_that_chips_of_two_sizes_share_is_never_added() {
    let script = "set U1.MODE1.SUB1 1; set U2.MODE1.SUB1 1";
    let mut rig = on_unknown_bus(&["pca9634@0x7e", "pca9633@0x7d"], script);
    let scan = scan(&mut rig, Examination::ScanAndIdentify);
    assert!(description_at(&scan, 0x71).contains("a Sub Call address of a chip not yet found"));
    assert_eq!(scan.added_to(Board::default()), Board::default());
}

#[test]
fn a_lone_software_reset_is_the_sign_of_a_chip_that_was_not_found() {
    let mut rig = on_unknown_bus(&["pca9634@0x7e"], "set U1.MODE1.ALLCALL 0");
    assert!(description_at(&scan(&mut rig, Examination::Scan), 0x03).contains("scan --all"));
}

#[test]
fn an_adapter_that_cannot_try_the_reset_still_suspects_all_call() {
    let board = Board::from_chip_specs(["pca9634@0x7e"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| spy.capabilities.acks = Acks::ReadsOnly);
    let scan = scan(&mut rig, Examination::Scan);
    assert!(description_at(&scan, 0x70).starts_with("Probably the All Call address of a chip not"));
    assert!(!scan.has_tried(Address::new(0x03).unwrap()));
}

#[test]
fn a_scan_reads_where_an_address_cannot_go_alone_and_says_what_that_misses() {
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| spy.capabilities.sends_address_alone = false);
    let found = scan(&mut rig, Examination::ScanAll);
    // The software reset at 0x03 is not among them.
    assert_eq!(map(&found), ["0x62 device", "0x70 all-call"]);
    assert!(found.caveat().is_some_and(|text| text.contains("software resets")));
    assert_eq!(scan(&mut Rig::chips(&["pca9633@0x62"]), Examination::Scan).caveat(), None);
}

#[test]
fn a_device_whose_own_address_is_a_usual_group_address_stays_a_device() {
    let mut rig = Rig::chips(&["other@0x70"]);
    assert_eq!(map(&scan(&mut rig, Examination::Scan)), ["0x70 device"]);

    let mut rig = Rig::chips(&["pca9633@0x71"]);
    rig.run("set U1.MODE1.SUB1 1");
    let found = map(&scan(&mut rig, Examination::ScanAndIdentify));
    assert!(found[1] == "0x70 all-call" && found[2].starts_with("0x71 device pca9633"));
}

#[test]
fn scanning_all_finds_the_chip_and_spares_its_group_addresses() {
    let mut rig = on_unknown_bus(&["pca9634@0x7e"], "set U1.MODE1.SUB3 1");
    let plain = scan(&mut rig, Examination::ScanAll);
    let knocked: Vec<_> = rig.take_sent().iter().map(|line| line[3..].to_lowercase()).collect();
    assert_eq!(knocked, Vec::from_iter((0x01..=0x7F).map(|address| format!("0x{address:02x}"))));

    let scan = scan(&mut rig, plain.identifying());
    assert_eq!(
        map(&scan),
        ["0x03 reset", "0x70 all-call", "0x74 sub-call", "0x7E device pca9634 pca9624"]
    );
    assert!(scan.devices.iter().all(|device| !device.description().contains("not yet found")));
    let sent = rig.take_sent();
    assert!(!sent.iter().any(|line| line.starts_with("w1@0x70") || line.starts_with("w1@0x74")));
    assert_eq!(scan.added_to(Board::default()), Board::from_chip_specs(["pca9634@0x7e"]).unwrap());
}

#[test]
fn after_scanning_all_the_address_pins_are_left_to_check() {
    for kind in [Examination::ScanAll, Examination::ScanAllAndIdentify] {
        let text = description_at(&scan(&mut on_unknown_bus(&["pca9634@0x00"], ""), kind), 0x70);
        assert!(text.contains("address pins") && !text.contains("--all"), "{text}");
    }
}

fn any_chip() -> impl Strategy<Value = Chip> {
    let byte = prop_oneof![any::<u8>(), Just(0x00), Just(0xFF), Just(0x81)];
    (0..Part::all().len(), prop::collection::vec(byte, 31)).prop_map(|(part, mut values)| {
        let part = &Part::all()[part];
        if part.find(Role::Mode1).is_some() {
            // With no group address, the scan has one answer.
            values[0] &= 0xF0;
        }
        let mut addresses = [0x62, 0x60, 0x40].into_iter().map(|own| Address::new(own).unwrap());
        let address = addresses.find(|&address| part.can_sit_at(address)).unwrap();
        Chip::holding(Socket::new(part, address), values)
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_part_is_identified_whatever_it_holds_and_nothing_changes(chip in any_chip()) {
        let (part, mut rig) = (chip.socket().part, on_hidden(chip, Board::default()));
        let before = stored(&rig.emulator);
        let devices = scan(&mut rig, Examination::ScanAndIdentify).devices;
        let found: Vec<_> = devices.into_iter().filter_map(|device| device.candidates).flatten().collect();
        prop_assert!(found.iter().any(|own| own.name() == part.name()), "{:?}", found);
        prop_assert!(found.iter().all(|own| own.registers().len() == part.registers().len()), "{:?}", found);
        prop_assert_eq!(stored(&rig.emulator), before);
    }

    #[test]
    fn the_self_test_passes_a_sound_chip_and_never_moves_a_pin(chip in any_chip()) {
        let Socket { part, address, .. } = *chip.socket();
        let mut rig = on_hidden(chip, Board::from_chip_specs([format!("{}@{address}", part.id())]).unwrap());
        let before = stored(&rig.emulator);
        rig.bench.perform(Action::Examine(Examination::SelfTest));
        prop_assert!(rig.bench.self_test().unwrap().has_passed());
        prop_assert_eq!(stored(&rig.emulator), before);
        let chip = rig.emulator.chip(U1).unwrap();
        prop_assert!(part.channels().all(|c| chip.timeline().spans(c, Time::ZERO..Time::MAX).len() == 1));
    }

    #[test]
    fn a_walk_never_moves_a_pin_that_is_left_out(
        chip in any_chip(),
        mask in any::<u16>(),
        wiring in prop::sample::select(&["direct", "n-driver"][..]),
        outputs_enabled in any::<bool>(),
    ) {
        let Socket { part, address, .. } = *chip.socket();
        let described = board(&format!(
            "[[chip]]\npart = '{}'\naddress = {address}\nwiring = '{wiring}'\n\
             [[chip]]\npart = 'pca9533'\naddress = 0x63",
            part.id()
        ));
        let (mut rig, mut bus) = (Rig::new(described.clone()), Bus::new(described.sockets()));
        *bus.chip_mut(U1).unwrap() = chip;
        rig.emulator.restore(bus, Time::ZERO);
        if !outputs_enabled {
            // A part that has no OE refuses this.
            rig.bench.perform(Action::Pin { chip: U1, pin: Pin::OutputEnable, level: Level::High });
        }
        let mut rig = rig.connected();
        let (before, start) = (stored(&rig.emulator), rig.emulator.now());
        let left_out = part.channels().filter(|channel| mask >> channel.get() & 1 == 1);
        let left_out: BTreeSet<_> = left_out.map(|channel| (U1, channel)).collect();

        let mut walk = Walk::leaving_out(&rig.bench, &left_out);
        walk_to_the_end(&mut rig, &mut walk);
        prop_assert_eq!(stored(&rig.emulator), before);
        let chip = rig.emulator.chip(U1).unwrap();
        for (_, channel) in left_out {
            prop_assert_eq!(chip.timeline().spans(channel, start..Time::MAX).len(), 1, "{}", channel);
        }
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
    assert!(rig.bench.case().findings()[0].message.ends_with("behaves like a PCA9634."));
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
    let has_changed = (0..30).any(|_| {
        turns.send(()).unwrap();
        stored(&rig.emulator) != before
    });
    assert!(has_changed);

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

/// Answers that nothing lit, each time.
fn walk_to_the_end(rig: &mut Rig, walk: &mut Walk) {
    while walk.current().is_some() {
        rig.bench.perform(walk.lighting(&rig.bench)).into_result().unwrap();
        walk.answer(None);
    }
    rig.bench.perform(walk.restoring()).into_result().unwrap();
}

fn pins_of_u1(channels: impl IntoIterator<Item = u8>) -> BTreeSet<(ChipId, Channel)> {
    channels.into_iter().map(|channel| (U1, Channel::new(channel))).collect()
}

#[test]
fn a_pin_that_is_left_out_keeps_its_selector_its_generator_and_its_fixture() {
    let mut rig = Rig::new(fixture_board("pca9533", "", &["red", "green"])).connected();
    // LED0 blinks on the first generator, and LED3 is held low.
    rig.run("set U1.PSC0 151; set U1.LS0 0x42");
    rig.take_sent();
    let mut walk = Walk::leaving_out(&rig.bench, &pins_of_u1([0, 3]));
    walk_to_the_end(&mut rig, &mut walk);
    assert_eq!(
        rig.take_sent(),
        ["w3@0x62 0x14 0x40 0x4e", "w2@0x62 0x05 0x72", "w3@0x62 0x14 0x80 0x42"]
    );
    assert_eq!(walk.added_to(rig.bench.board().clone()), fixture_board("pca9533", "", &["red"]));
}

#[test]
fn a_chip_that_is_left_out_gets_no_byte() {
    let mut rig = Rig::chips(&["pca9533@0x62", "pca9533@0x63"]).connected();
    rig.run("set U1.LS0 0x55");
    rig.take_sent();
    let mut walk = Walk::leaving_out(&rig.bench, &pins_of_u1(0..4));
    walk_to_the_end(&mut rig, &mut walk);
    let sent = rig.take_sent();
    assert!(sent.len() == 5 && sent.iter().all(|line| !line.contains("@0x62")), "{sent:?}");
}

#[test]
fn a_chip_that_is_skipped_on_the_way_is_put_back_at_once_and_then_left_alone() {
    let mut rig = Rig::chips(&["pca9533@0x62", "pca9533@0x63"]).connected();
    rig.run("set U1.LS0 0x40");
    let (before, mut walk) = (stored(&rig.emulator), Walk::new(&rig.bench));
    rig.bench.perform(walk.lighting(&rig.bench));
    walk.skip_chip();
    rig.bench.perform(walk.lighting(&rig.bench));
    assert_eq!(stored(&rig.emulator), before);

    rig.take_sent();
    walk_to_the_end(&mut rig, &mut walk);
    assert!(rig.take_sent().iter().all(|line| !line.contains("@0x62")));
}

#[test]
fn a_chip_stays_asleep_if_waking_would_move_a_pin_that_is_left_out() {
    let mut rig = Rig::chips(&["pca9633@0x62"]).connected();
    rig.run("set U1.PWM3 128; set U1.LEDOUT 0x80");
    let walk = Walk::leaving_out(&rig.bench, &pins_of_u1([3]));
    assert_eq!(walk.current(), None);
    assert!(walk.notes(rig.bench.board())[0].starts_with("U1 is skipped: it is asleep"));
    assert_eq!(Walk::leaving_out(&rig.bench, &pins_of_u1([2])).progress(), (0, 3));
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
