//! Every fix that the doctor offers, run for real on the emulator.

use std::collections::BTreeSet;
use std::time::Duration;

use ledbench_chips::{Address, Channel, Chip, ChipId, Level, Part, Pin, Role};
use ledbench_core::action::Action;
use ledbench_core::board::BoardChip;
use ledbench_core::doctor::{Code, Finding};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::rig::{Rig, board, seeded};

/// U1 is any part, at the first of 0x62, 0x61 and 0x42 that it can have. U2 is at 0x60.
fn boards() -> impl Strategy<Value = String> {
    let keys = || {
        select(vec![
            "",
            "",
            "wiring = 'n-driver'",
            "wiring = 'p-driver'",
            "wiring = 'to-ground'\npull_up = true",
            "zener = true",
            "current_ma = 22",
            "channels = [{ channel = 0, role = 'gpio' }]",
            "wiring = 'n-driver'\nchannels = [{ channel = 1, role = 'gpio' }]",
            "channels = [{ channel = 1, wiring = 'n-driver', color = 'red' }]",
        ])
    };
    let first = select(Part::all().iter().collect::<Vec<_>>());
    let second = select(vec!["pca9633", "pca9532", "pca9552", "tlc59116"]);
    let stranger = select(vec![None, None, None, None, Some(0x70), Some(0x68)]);
    (first, keys(), second, keys(), stranger).prop_map(|(a, a_keys, b, b_keys, stranger)| {
        let seats = [0x62, 0x61, 0x42].map(|number| Address::new(number).unwrap());
        let (address, a) = (seats.into_iter().find(|&seat| a.can_sit_at(seat)).unwrap(), a.id());
        let stranger = stranger.map(|own| format!("[[chip]]\npart = 'other'\naddress = {own}"));
        let stranger = stranger.unwrap_or_default();
        format!(
            "[[chip]]\npart = '{a}'\naddress = {address}\n{a_keys}\n\
             [[chip]]\npart = '{b}'\naddress = 0x60\n{b_keys}\n{stranger}"
        )
    })
}

fn lines() -> impl Strategy<Value = String> {
    let byte = || prop_oneof![select(vec![0u8, 1, 2, 0x10, 0x55, 0xAA, 0xFF]), any::<u8>()];
    let bytes = prop_oneof![
        6 => byte().prop_map(|value| vec![value]),
        1 => byte().prop_map(|value| char::from(value).to_string().into_bytes()),
        1 => byte().prop_map(|value| vec![value, 0]),
        1 => byte().prop_map(|value| vec![1, value]),
        2 => prop::collection::vec(byte(), 2..9),
    ];
    let address = select(vec!["OWN", "OWN", "OWN", "OWN", "0x60", "GROUP", "SHIFTED"]);
    let reg = prop_oneof![Just(0u8), 0..10u8, 0..10u8, 0..31u8];
    let stepping = select(vec![0u8, 0, 0, 0, 0x80, 0x10]);
    let write = (address, reg, stepping, bytes).prop_map(|(address, reg, stepping, bytes)| {
        let data: String = bytes.iter().map(|byte| format!(" {byte}")).collect();
        format!("w{}@{address} {}{data}", bytes.len() + 1, reg | stepping)
    });
    let other = select(vec![
        "w1@0x00 6",
        "w2@0x03 0xa5 0x5a",
        "w2@0x6b 0xa5 0x5a",
        "w2@OWN 0 1",
        "CONTROL",
    ]);
    let line = prop_oneof![7 => write, 1 => other.prop_map(String::from)];
    prop::collection::vec(line, 0..8).prop_map(|lines| lines.join(";"))
}

fn rig_after(toml: &str, lines: &str, seems_real: bool) -> Rig {
    let described = board(toml);
    let (part, own) = (described.chips[0].part(), described.chips[0].address());
    let control = match part.control_pin().filter(|_| !seems_real) {
        Some(Pin::Reset) => "pin U1.RESET low",
        Some(_) => "pin U1.OE high",
        None => "",
    };
    let lines = lines
        .replace("CONTROL", control)
        .replace("OWN", &own.to_string())
        .replace("GROUP", &part.all_call_address().map_or(0x70, Address::get).to_string())
        .replace("SHIFTED", &(own.get() >> 1).to_string());
    let mut rig = Rig::with_spy(described, |spy| spy.seems_real = seems_real).connected();
    for line in lines.split(';') {
        rig.try_run(&format!("{line}; wait 500us"));
        // On a bus that seems real, a wait passes on the wall clock alone.
        rig.emulator.idle_until(rig.emulator.now() + Duration::from_micros(500));
    }
    rig
}

fn virtual_chips(rig: &Rig) -> [Chip; 2] {
    [0, 1].map(|index| rig.emulator.chip(ChipId(index)).unwrap())
}

/// The numbers in each `LED0 to 3, 7` that follows `owner` in `text`.
fn leds_named(text: &str, owner: &str) -> BTreeSet<u8> {
    let mut named = BTreeSet::new();
    for list in text.split(&format!("{owner} LED")).skip(1) {
        let list = list.replace(" to ", "-");
        let end = list.find(|c: char| c.is_alphabetic() || c == '.').unwrap_or(list.len());
        for run in list[..end].split(',').map(str::trim).filter(|run| !run.is_empty()) {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            named.extend(first.parse::<u8>().unwrap()..=last.parse().unwrap());
        }
    }
    named
}

/// What can be seen of an LED, or measured on a GPIO pin.
fn looks(chip: &BoardChip, model: &Chip, channel: Channel) -> (f64, f64, Option<f64>) {
    let wave = model.waveform(channel);
    if chip.is_gpio(channel) {
        return (wave.share(Level::Low), wave.share(Level::High), wave.period_s());
    }
    let lit = wave.lit_share(chip.load_on(channel));
    (lit, 0.0, wave.period_s().filter(|_| lit > 0.0 && lit < 1.0))
}

fn check_fix(mut rig: Rig, finding: &Finding, all: &[Finding]) {
    let before = virtual_chips(&rig);
    rig.run(&finding.fix.join(";"));
    if finding.code == Code::AddressClash {
        rig.bench.perform(Action::ForgetTraffic(Some(Code::AddressClash)));
    }

    let kind = |own: &Finding| (own.chip, own.code);
    let left = rig.bench.case().findings();
    let count = |list: &[Finding]| list.iter().filter(|own| kind(own) == kind(finding)).count();
    assert!(count(&left) < count(all), "{finding:?} stays: {left:?}");
    for fault in left.iter().filter(|own| own.is_fault()) {
        let is_old = all.iter().any(|old| old.is_fault() && kind(old) == kind(fault));
        assert!(is_old, "{finding:?} raises {fault:?}");
    }

    let said = finding.message.split_once(" The fix ").map_or("", |(_, said)| said);
    let said = said.split(". ").next().unwrap();
    for ((id, chip), (old, new)) in
        rig.bench.board().each_chip().zip(before.iter().zip(virtual_chips(&rig)))
    {
        let is_own = id == finding.chip;
        let owner = if is_own { String::new() } else { format!("{}'s", chip.name) };
        for register in chip.part().registers() {
            let is_address = matches!(register.role, Role::SubCall(_) | Role::AllCall);
            if is_address && old.stored(register.address) != new.stored(register.address) {
                let name = format!("{owner} {}", register.name);
                assert!(said.contains(&name), "{finding:?} overwrites {name}");
            }
        }
        for channel in chip.part().channels() {
            if looks(chip, old, channel) != looks(chip, &new, channel) {
                let is_said = is_own && finding.channels.contains(&channel)
                    || leds_named(said, &owner).contains(&channel.get());
                assert!(is_said, "{finding:?} changes {channel} of {chip}");
                let is_set_up = finding.code == Code::NotSetUp && is_own;
                assert!(!(is_set_up && chip.is_gpio(channel)), "{finding:?} drives a GPIO pin");
            }
        }
    }
}

fn check_lights(rig: &Rig) {
    for (lights, model) in rig.bench.case().lights().iter().zip(virtual_chips(rig)) {
        let chip = rig.bench.board().chip(lights.chip).unwrap();
        let is_lit = |channel: &Channel| looks(chip, &model, *channel).0 > 0.0;
        assert!(lights.lit.iter().all(is_lit) && !lights.dark.iter().any(is_lit), "{lights}");
        assert!(!(lights.shows_no_light() && lights.why.is_empty()), "{lights}");
    }
}

#[test]
fn a_fix_removes_its_finding_raises_no_fault_and_tells_what_else_it_changes() {
    let fixed = std::cell::RefCell::new(BTreeSet::new());
    let cases = (boards(), lines(), any::<bool>());
    let outcome = TestRunner::new(seeded(600)).run(&cases, |(toml, lines, seems_real)| {
        let rig = rig_after(&toml, &lines, seems_real);
        check_lights(&rig);
        let all = rig.bench.case().findings();
        for finding in all.iter().filter(|finding| !finding.fix.is_empty()) {
            check_fix(rig_after(&toml, &lines, seems_real), finding, &all);
            fixed.borrow_mut().insert(finding.code.word());
        }
        Ok(())
    });
    outcome.unwrap();

    // A doctor that offers no fixes would pass the checks above.
    let expected = "address-clash asleep eight-bit-address extra-byte floating-gate group-ignored \
        group-zero inverted no-auto-increment not-set-up output-off outputs-disabled pwm-zero \
        reserved-bits wrong-reset zener-totem-pole";
    assert_eq!(fixed.into_inner(), expected.split(' ').collect());
}

#[test]
fn each_of_two_causes_with_one_code_gets_a_fix_of_its_own() {
    let mut rig = Rig::chips(&["pca9633@0x62", "other@0x70", "other@0x71"]);
    rig.run("set U1.MODE1.SUB1 1");
    let findings = rig.bench.case().findings().into_iter();
    let clashes = findings.filter(|finding| finding.code == Code::AddressClash);
    let fixes: BTreeSet<_> = clashes.map(|finding| finding.fix.join("; ")).collect();
    assert_eq!(Vec::from_iter(fixes), ["set U1.MODE1.ALLCALL 0", "set U1.MODE1.SUB1 0"]);
}
