//! LEDs set one by one, judged by the emulator's pins.

use ledbench_chips::{Channel, ChipId, Generator, Part, RegisterFile, Role, Switch, Wiring};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::colour::{LedSetting, Pulses, Signal};
use ledbench_core::internal::Leds;
use proptest::prelude::*;

use crate::rig::{Rig, address_for, board, seeded};

const U1: ChipId = ChipId(0);

fn rig(part: &str, keys: &str) -> Rig {
    Rig::new(board(&format!("[[chip]]\npart = '{part}'\naddress = {}\n{keys}", address_for(part))))
}

fn led(channel: u8, setting: LedSetting) -> Action {
    Action::Led { chip: U1, channel: Channel::new(channel), setting }
}

fn settings() -> impl Strategy<Value = LedSetting> {
    prop_oneof![
        Just(LedSetting::Off),
        Just(LedSetting::On),
        (0.0..=1.0).prop_map(LedSetting::Dim),
        (0.1..0.9, 0.3..1.6).prop_map(|(duty, period_s)| LedSetting::Blink { duty, period_s }),
    ]
}

/// Half a step of a 6-bit duty, which is a PCA9632's at its fastest blinks, and the 1/256 that a
/// channel's PWM lacks of fully on.
const DUTY_TOLERANCE: f64 = 1.0 / 128.0 + 1.0 / 256.0;
/// Half of the largest step of a blink period, which is 1/24 s.
const PERIOD_TOLERANCE_S: f64 = 0.021;

fn check(rig: &Rig, channel: u8, setting: LedSetting, case: &str) {
    let (duty, period_s) = match setting {
        LedSetting::On => (1.0, None),
        LedSetting::Dim(duty) => (duty, None),
        LedSetting::Blink { duty, period_s } => (duty, Some(period_s)),
        _ => (0.0, None),
    };
    let (lit, given_s) = (rig.lit::<2>()[usize::from(channel)], rig.wave(channel).period_s());
    let is_steady = matches!(setting, LedSetting::Off | LedSetting::On);
    assert!((lit - duty).abs() <= if is_steady { 0.0 } else { DUTY_TOLERANCE }, "{case}: {lit}");
    match (period_s, given_s.unwrap_or(0.0)) {
        (Some(wanted), given) => assert!((given - wanted).abs() <= PERIOD_TOLERANCE_S, "{case}"),
        // The slowest dimmer is a PCA9551's, at 38 Hz.
        (None, given) => assert!(given < 1.0 / 37.0, "{case}: {given} s"),
    }
}

/// Setting LED1 on a chip that is set up leaves all but its own bits and the shared signals.
fn check_only_its_bits(mut old: RegisterFile, new: RegisterFile, case: &str) {
    let (part, own) = (old.part(), Channel::new(1));
    let generators = Generator::BOTH.map(|g| [Role::Prescaler(g), Role::GeneratorDuty(g)]);
    let roles = [Role::Duty(own), Role::GroupDuty, Role::GroupRate].into_iter();
    let registers =
        roles.chain(generators.concat()).map(|role| part.setting(role, new.value(role)?));
    let fields = [
        part.selecting(own, new.selector(own)),
        part.turning(Switch::Blink, new.is_on(Switch::Blink)),
    ];
    for write in registers.chain(fields).flatten() {
        old.apply(write);
    }
    assert_eq!(old, new, "{case}");
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn an_led_does_as_asked_on_every_part_and_wiring(
        neighbour in 0.1..0.9,
        steps in prop::collection::vec(settings(), 3),
    ) {
        for (part, wiring) in Part::all().iter().flat_map(|p| Wiring::ALL.map(|w| (p, w.word()))) {
            let mut rig = rig(part.id(), &format!("wiring = '{wiring}'\npull_up = true"));
            let neighbour = LedSetting::Dim(neighbour);
            rig.bench.perform(led(0, neighbour)).into_result().unwrap();
            let before = rig.lit::<1>();
            for &setting in &steps {
                let case = format!("{part:?} {wiring} {setting:?}");
                let old = rig.bench.values(U1).to_file(part);
                rig.bench.perform(led(1, setting)).into_result().unwrap();
                check_only_its_bits(old, rig.bench.values(U1).to_file(part), &case);
                check(&rig, 1, setting, &case);
                check(&rig, 0, neighbour, &case);
                prop_assert_eq!(rig.lit::<1>(), before, "{}", case);

                let leds = Leds::new(U1, &rig.bench.board().chips[0], rig.bench.values(U1));
                check(&rig, 1, leds.setting(Channel::new(1)), &case);
            }
        }
    }
}

#[test]
fn it_is_one_edit_that_can_be_staged_and_undone() {
    let mut rig = rig("pca9633", "").connected();
    let unedited = rig.bench.last_edit();
    rig.bench.perform(Action::SetMode(WriteMode::Staged));
    rig.bench.perform(led(1, LedSetting::Dim(0.25)));
    assert!(rig.take_sent().is_empty() && rig.bench.last_edit() != unedited);
    rig.bench.perform(Action::SetMode(WriteMode::Live));
    rig.bench.perform(led(1, LedSetting::Blink { duty: 0.5, period_s: 1.0 }));
    rig.bench.perform(Action::Undo);
    assert_eq!(rig.lit(), [0.0, 0.25]);
}

#[test]
fn the_group_multiplies_the_duty_of_its_members_only() {
    let mut rig = rig("pca9634", "");
    rig.bench.perform(led(0, LedSetting::Grouped(0.5)));
    rig.bench.perform(led(1, LedSetting::Dim(0.5)));
    let pulses = Pulses { duty: 0.25, blink_period_s: None };
    rig.bench.perform(Action::Signal { chip: U1, signal: Signal::Group, pulses });
    assert_eq!(rig.lit(), [0.125, 0.5]);
    let report = rig.bench.perform(led(1, LedSetting::Blink { duty: 0.5, period_s: 1.0 }));
    assert_eq!(report.notes, ["U1 has one group signal, so this also sets LED0."]);
}

#[test]
fn a_generator_in_use_is_shared_and_never_changed() {
    let mut rig = rig("pca9532", "");
    for (channel, duty) in (0..).zip([0.25, 0.25, 0.75]) {
        assert!(rig.bench.perform(led(channel, LedSetting::Dim(duty))).notes.is_empty());
    }
    let report = rig.bench.perform(led(3, LedSetting::Dim(0.6)));
    assert!(report.notes[0].contains("LED3 shares generator 1: 75.0 %"), "{report:?}");
    let refusal = rig.bench.perform(led(4, LedSetting::Blink { duty: 0.5, period_s: 1.0 }));
    assert!(refusal.problem.unwrap().to_string().contains("neither blinks"));
    assert_eq!(rig.lit(), [0.25, 0.25, 0.75, 0.75, 0.0]);
}

#[test]
fn what_cannot_light_is_refused_and_nothing_is_sent() {
    for (keys, channel, why) in [
        ("wiring = 'n-driver'", 0, "Fit a pull-up"),
        ("channels = [{ channel = 0, role = 'gpio' }]", 0, "no LED on LED0"),
        ("", 16, "no LED on LED16"),
    ] {
        let mut rig = rig("pca9532", keys).connected();
        let problem = rig.bench.perform(led(channel, LedSetting::On)).problem.unwrap();
        assert!(problem.to_string().contains(why) && rig.take_sent().is_empty(), "{problem}");
    }
}
