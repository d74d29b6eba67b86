//! Rules that hold for every state.

use ledbench_chips::{Ack, Bus, Chip, Direction, Family, Level, Role, Time, mode1, mode2};
use ledbench_core::export::Format;
use ledbench_core::registers::Values;
use proptest::prelude::*;
use proptest::sample::select;

use super::states::{Event, HOSTILE_NAMES, State, any_state};
use crate::rig::{Rig, seeded};

/// Plays the export on fresh chips, and shows `watch` the bus after each byte and each STOP.
fn play(state: &State, mut watch: impl FnMut(&Bus, bool)) {
    let (mut bus, mut has_waited) = (Bus::new(state.board.sockets()), false);
    for event in state.events(Format::Script) {
        let Event::Write(address, bytes) = event else {
            has_waited = true;
            continue;
        };
        bus.start(address, Direction::Write, Time::ZERO);
        assert!(bus.sole_responder().is_some(), "{:?} answer at {address}", bus.selected());
        for byte in bytes {
            assert_eq!(bus.write(byte, Time::ZERO), Ack::Yes);
            watch(&bus, has_waited);
        }
        bus.stop(Time::ZERO);
        watch(&bus, has_waited);
    }
}

fn ends_awake(state: &State) -> bool {
    state.board.chips.iter().zip(&state.values).any(|(chip, values)| {
        chip.part().family() == Family::PerChannel
            && values.get(mode1::REG).is_some_and(|mode| mode & 0x10 == 0)
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn both_scripts_reproduce_the_state(state in any_state()) {
        for format in [Format::Script, Format::I2cset] {
            let mut rig = Rig::new(state.board.clone());
            rig.run(&state.export(format));
            for (id, chip) in state.board.each_chip() {
                let real = rig.emulator.chip(id).unwrap();
                for register in chip.part().registers() {
                    let known = state.values[id.0].get(register.address);
                    let wanted = known.unwrap_or(register.power_up);
                    let held = real.stored(register.address);
                    prop_assert_eq!(held, wanted & register.writable, "{} {}", chip, register.name);
                }
            }
        }
    }

    #[test]
    fn one_wait_parts_waking_from_light(state in any_state()) {
        let mut waits = state.events(Format::Script);
        waits.retain(|event| matches!(event, Event::WaitUs(_)));
        let must_wait = ends_awake(&state);
        prop_assert_eq!(waits, Vec::from_iter(must_wait.then_some(Event::WaitUs(500))));

        play(&state, |bus, has_waited| {
            for (chip, values) in bus.chips().iter().zip(&state.values) {
                for register in chip.socket().part.registers() {
                    let held = chip.stored(register.address);
                    let wanted = values.get(register.address).unwrap_or(register.power_up);
                    match register.role {
                        Role::Mode1 if has_waited => assert_eq!(held & 0x10, wanted & 0x10),
                        Role::Mode2 if has_waited => assert_eq!(held, wanted & 0x3F),
                        Role::Mode1 | Role::Mode2 => {}
                        _ if must_wait && !has_waited => assert_eq!(held, register.power_up),
                        _ => {}
                    }
                }
            }
        });
    }

    #[test]
    fn a_pin_shows_only_power_up_then_off_then_its_final_waveform(state in any_state()) {
        let sockets = state.board.sockets().into_iter().zip(&state.values);
        let stages: Vec<_> = sockets.map(|(socket, &values)| {
            let mut off = Values::default();
            if socket.part.family() == Family::PerChannel {
                off.set(mode2::REG, values.get(mode2::REG));
            }
            [Values::default(), off, values].map(|stage| stage.to_chip(socket))
        }).collect();
        let look = |chip: &Chip, channel| {
            let wave = chip.waveform(channel);
            (wave.share(Level::Low), wave.share(Level::High), wave.period_s())
        };
        play(&state, |bus, _| {
            for (chip, stages) in bus.chips().iter().zip(&stages) {
                for channel in chip.socket().part.channels() {
                    let now = look(chip, channel);
                    assert!(stages.iter().any(|stage| look(stage, channel) == now), "{channel}");
                }
            }
        });
    }

    #[test]
    fn every_write_fits_smbus(state in any_state()) {
        for event in state.events(Format::Script) {
            if let Event::Write(_, bytes) = event {
                prop_assert!((2..=32).contains(&bytes.len()));
            }
        }
    }

    #[test]
    fn names_change_no_byte(state in any_state(), name in select(&HOSTILE_NAMES[..])) {
        let plain = state.events(Format::Script);
        let named = state.named(name);
        prop_assert_eq!(&named.events(Format::Script), &plain);
        prop_assert_eq!(&named.events(Format::I2cset), &plain);
    }
}
