//! The doctor where parts differ from one another, and behind multiplexers.

use ledbench_backends::Speed;
use ledbench_chips::{Address, Channel, ChipId, Part, Reg};
use ledbench_core::action::Action;
use ledbench_core::doctor::{Code, Finding};

use crate::rig::{Rig, board};

fn after(specs: &[&str], lines: &str) -> Rig {
    let mut rig = Rig::chips(specs);
    rig.try_run(lines);
    rig
}

fn findings(rig: &Rig, code: Code) -> Vec<Finding> {
    rig.bench.case().findings().into_iter().filter(|own| own.code == code).collect()
}

fn only(rig: &Rig, code: Code) -> Finding {
    let [finding] = findings(rig, code).try_into().unwrap();
    finding
}

#[test]
fn the_fix_for_power_up_lights_an_eighth_on_every_part() {
    for part in Part::all() {
        let address = Address::all().find(|&own| own.get() >= 0x40 && part.can_sit_at(own));
        let mut rig = Rig::chips(&[&format!("{}@{}", part.id(), address.unwrap())]).connected();
        rig.run(&only(&rig, Code::NotSetUp).fix.join(";"));
        assert_eq!(rig.lit(), [0.125, 0.0], "{part}");
        assert!(rig.wave(0).period_s().unwrap() < 0.03, "{part} blinks");
    }
}

#[test]
fn messages_use_the_names_and_addresses_of_the_part() {
    let rig = after(&["tlc59116@0x60"], "w2@0x60 0x14 1; w1@0x00 6");
    let asleep = only(&rig, Code::Asleep);
    assert!(asleep.message.contains("OSC in MODE1 is 1"), "{asleep:?}");
    assert_eq!(asleep.fix, ["set U1.MODE1.OSC 0"]);
    assert!(only(&rig, Code::WrongReset).message.contains("0xA5 0x5A at address 0x6B"));

    let reserved = only(&after(&["pca9624@0x15"], "w2@0x15 1 0x30"), Code::ReservedBits);
    assert!(reserved.message.contains("PCA9624, bits 4, 2, 1 and 0 must stay 0, 1, 0 and 1"));
    assert_eq!(reserved.fix, ["set U1.MODE2 0x25"]);
}

#[test]
fn a_code_of_zero_is_full_brightness_on_a_reversed_scale() {
    let lines = "w2@0x62 2 0; w2@0x62 5 0x56";
    let rig = after(&["pca9553@0x62"], lines);
    assert_eq!((rig.lit(), findings(&rig, Code::PwmZero)), ([1.0, 0.0], vec![]));
    assert_eq!(
        only(&after(&["pca9553@0x62"], "w2@0x62 2 0"), Code::OutputOff).fix,
        ["set U1.LS0.LED0 pwm0"]
    );

    let keys = "part = 'pca9553'\naddress = 0x62\nwiring = 'n-driver'\npull_up = true";
    let mut rig = Rig::new(board(&format!("[[chip]]\n{keys}")));
    rig.run(lines);
    assert_eq!(
        rig.bench.case().why_dark(ChipId(0), Channel::new(0)),
        ["A duty of 100 % leaves it dark with this wiring."]
    );
}

#[test]
fn a_code_below_one_step_is_a_duty_of_zero() {
    // While the group dims, a PCA9632 counts six bits of PWMn and four of GRPPWM.
    let rig = after(&["pca9632@0x62"], "w2@0x62 0 1; w2@0x62 2 3; w2@0x62 6 0x0f; w2@0x62 8 3");
    assert_eq!(
        rig.bench.case().why_dark(ChipId(0), Channel::new(0)),
        [
            "PWM0 is 0x03, which is less than one step.",
            "GRPPWM is 0x0F, which is less than one step."
        ]
    );
    assert_eq!(only(&rig, Code::PwmZero).fix, ["set U1.PWM0 0x80"]);
    assert_eq!(only(&rig, Code::GroupZero).fix, ["set U1.GRPPWM 0xF0"]);
}

#[test]
fn addresses_clash_only_where_no_selection_parts_them() {
    const MUX: &str = "pca9548a@0x75";
    const SLOT: &str = "pca9552@0x60,behind=U1.0";
    for (specs, expected) in [
        (&[MUX, SLOT, "pca9552@0x60,behind=U1.1", "other@0x60,behind=U1.2"][..], None),
        (&[MUX, SLOT, "pca9548a@0x76", "pca9552@0x60,behind=U3.0"], None),
        (&[MUX, "pca9633@0x62,behind=U1.0", "other@0x70,behind=U1.1"], None),
        (&["pca9548a@0x70", SLOT], None),
        (&[MUX, SLOT, SLOT], Some("U2 and U3 are both at 0x60")),
        (&[MUX, SLOT, "pca9552@0x60"], Some("U2 and U3 are both at 0x60")),
        (&[MUX, SLOT, "pca9548a@0x76,behind=U1.0", "other@0x60,behind=U3.4"], Some("U2 and U4")),
        (&[MUX, "pca9633@0x75,behind=U1.0"], Some("U2 and U1 are both at 0x75")),
        (&[MUX, SLOT, "pca9552@0x61,behind=U1.1", MUX], Some("U1 and U4 are both at 0x75")),
        (&["tlc59116@0x60", "other@0x68"], Some("U1's All Call address is 0x68")),
        (&["tlc59108@0x40", "pca9634@0x48"], Some("U1's All Call address is 0x48")),
        (&["tlc59116@0x60", "other@0x6B"], Some("U1's reset address is 0x6B")),
        (&["tlc59116@0x60", "other@0x70", "other@0x69"], None),
    ] {
        let clashes = findings(&Rig::chips(specs), Code::AddressClash);
        match (&clashes[..], expected) {
            ([], None) => {}
            ([clash], Some(start)) if clash.message.starts_with(start) => {}
            _ => panic!("{specs:?}: {clashes:?}"),
        }
    }
}

#[test]
fn all_call_against_a_multiplexer_is_mended_by_turning_it_off() {
    for chip in ["pca9633@0x62", "pca9633@0x62,behind=U1.2"] {
        let clash = only(&Rig::chips(&["pca9548a@0x70", chip]), Code::AddressClash);
        assert!(clash.message.starts_with("U2's All Call address is 0x70, which is U1's"));
        assert_eq!(clash.fix, ["set U2.MODE1.ALLCALL 0"], "{clash:?}");
    }
}

#[test]
fn a_fix_of_raw_bytes_selects_its_channel_first() {
    let specs = ["pca9548a@0x75", "pca9552@0x60,behind=U1.0", "pca9552@0x60,behind=U1.3"];
    let mut rig = after(&specs, "w1@0x75 8; w3@0x60 6 0x54 0x51; w1@0x75 1");
    let pile = only(&rig, Code::NoAutoIncrement);
    assert_eq!(pile.fix, ["w1@0x75 0x08", "w3@0x60 0x16 0x54 0x51"]);
    rig.run(&pile.fix.join(";"));
    let first_selectors = [0, 1].map(|n| rig.emulator.chip(ChipId(n)).unwrap().stored(Reg::new(6)));
    assert_eq!((first_selectors, findings(&rig, Code::NoAutoIncrement)), ([0x55, 0x54], vec![]));
}

#[test]
fn bytes_that_may_be_meant_for_either_of_two_chips_are_not_sent_again() {
    let slots = ["pca9548a@0x75", "pca9552@0x60,behind=U1.0", "pca9552@0x60,behind=U1.3"];
    // Shifted right, 0x60 and 0x61 are both 0x30.
    for (specs, count) in [(&slots[..], 1), (&["pca9552@0x60", "pca9552@0x61"], 2)] {
        let found = findings(&after(specs, "w2@0x30 6 0x54"), Code::EightBitAddress);
        assert!(found.len() == count && found.iter().all(|own| own.fix.is_empty()), "{found:?}");
    }
}

#[test]
fn a_multiplexer_on_the_way_limits_the_speed_and_is_named_once() {
    let mut rig =
        Rig::chips(&["pca9548a@0x75", "pca9633@0x62,behind=U1.0", "pca9633@0x62,behind=U1.1"]);
    assert_eq!(findings(&rig, Code::BusTooFast), []);
    rig.bench.perform(Action::SetSpeed(Speed::FAST_PLUS));
    assert!(only(&rig, Code::BusTooFast).message.contains("U1, a PCA9548A, allows 400 kHz"));
}
