//! Rules that hold for every state.

use std::collections::BTreeSet;

use ledbench_chips::{Ack, Bus, Chip, ChipId, Direction, Level, MuxId, Reg, Role, Time};
use ledbench_core::export::Format;
use ledbench_core::registers::Values;
use proptest::prelude::*;
use proptest::sample::select;

use super::states::{Event, HOSTILE_NAMES, State, any_state, state_with};
use crate::rig::{Rig, seeded};

const MODE1: Reg = Reg::new(0x00);
const MODE2: Reg = Reg::new(0x01);
const SLEEP: u8 = 0x10;

/// Plays the export on fresh chips, whose multiplexers all hold `selection`. After each byte and
/// each STOP, `watch` is shown the bus and the chips that have had time to wake.
fn play(state: &State, selection: u8, mut watch: impl FnMut(&Bus, &[ChipId])) -> Bus {
    let (mut bus, mut woken) = (Bus::with_layout(state.board.layout()), Vec::new());
    for (id, _) in state.board.each_mux() {
        bus.mux_mut(id).unwrap().load(selection);
    }
    for event in state.events(Format::Script) {
        let Event::Write(address, bytes) = event else {
            woken = awake_chips(&bus);
            continue;
        };
        bus.start(address, Direction::Write, Time::ZERO);
        let takes_bytes = |id: &&ChipId| {
            let part = bus.chip(**id).unwrap().socket().part;
            part.reset_call().is_none_or(|(reset, _)| reset != address)
        };
        // A chip in a group takes a selection for a control byte, which changes no register.
        let takers = match bytes[..] {
            [_] => (bus.selected_muxes().len(), 0),
            _ => (bus.selected().iter().filter(takes_bytes).count(), bus.selected_muxes().len()),
        };
        assert_eq!(takers, (1, 0), "at {address}");
        for byte in bytes {
            assert_eq!(bus.write(byte, Time::ZERO), Ack::Yes);
            watch(&bus, &woken);
        }
        bus.stop(Time::ZERO);
        watch(&bus, &woken);
    }
    bus
}

fn awake_chips(bus: &Bus) -> Vec<ChipId> {
    let is_awake =
        |chip: &Chip| chip.socket().part.has_own_pwms() && chip.stored(MODE1) & SLEEP == 0;
    (0..)
        .map(ChipId)
        .zip(bus.chips())
        .filter(|(_, chip)| is_awake(chip))
        .map(|(id, _)| id)
        .collect()
}

fn ends_awake(state: &State, id: ChipId) -> bool {
    state.board.chips[id.0].part().has_own_pwms()
        && state.values[id.0].get(MODE1).is_some_and(|mode| mode & SLEEP == 0)
}

fn assert_holds(state: &State, id: ChipId, real: &Chip) {
    for register in real.socket().part.registers() {
        let wanted = state.values[id.0].get(register.address).unwrap_or(register.power_up);
        let held = real.stored(register.address);
        assert_eq!(held, wanted & register.writable, "{id:?} {}", register.name);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn both_scripts_reproduce_the_state(state in any_state()) {
        for format in [Format::Script, Format::I2cset] {
            let mut rig = Rig::new(state.board.clone());
            rig.run(&state.export(format));
            for (id, _) in state.board.each_chip() {
                assert_holds(&state, id, &rig.emulator.chip(id).unwrap());
            }
        }
    }

    #[test]
    fn it_does_not_matter_what_was_selected_before(state in any_state(), selection: u8) {
        let bus = play(&state, selection, |_, _| {});
        for (id, _) in state.board.each_chip() {
            assert_holds(&state, id, bus.chip(id).unwrap());
        }
    }

    #[test]
    fn each_channel_is_selected_once_unless_a_group_is_in_the_way(mut state in state_with(1..6)) {
        for (chip, values) in state.board.chips.iter().zip(&mut state.values) {
            if chip.part().has_own_pwms() {
                values.set(MODE1, Some(values.get(MODE1).unwrap_or(0) & SLEEP));
            }
        }
        let mut addresses = state.board.chips.iter().map(|chip| chip.address().get());
        prop_assume!(!addresses.any(|address| matches!(address, 0x48 | 0x68)));

        let (mut bus, mut opened) = (Bus::with_layout(state.board.layout()), BTreeSet::new());
        for event in state.events(Format::Script) {
            if let Event::Write(address, bytes) = event && let [selection] = bytes[..] {
                bus.start(address, Direction::Write, Time::ZERO);
                let mux: MuxId = bus.selected_muxes()[0];
                prop_assert!(selection == 0 || opened.insert((mux, selection)));
                bus.write(selection, Time::ZERO);
                bus.stop(Time::ZERO);
            }
        }
    }

    #[test]
    fn one_wait_on_each_channel_parts_waking_from_light(state in any_state()) {
        let mut waits = state.events(Format::Script);
        waits.retain(|event| matches!(event, Event::WaitUs(_)));
        let waking = state.board.each_chip().filter(|&(id, _)| ends_awake(&state, id));
        let branches: BTreeSet<_> = waking.map(|(_, chip)| chip.behind).collect();
        prop_assert_eq!(waits, vec![Event::WaitUs(500); branches.len()]);

        play(&state, 0, |bus, woken| {
            for (id, _) in state.board.each_chip().filter(|&(id, _)| ends_awake(&state, id)) {
                let (chip, has_waited) = (bus.chip(id).unwrap(), woken.contains(&id));
                for register in chip.socket().part.registers() {
                    let held = chip.stored(register.address);
                    let wanted = state.values[id.0].get(register.address).unwrap_or(register.power_up);
                    match register.role {
                        Role::Mode1 if has_waited => assert_eq!(held & SLEEP, 0),
                        Role::Mode2 | Role::CurrentGain if has_waited => {
                            assert_eq!(held, wanted & register.writable);
                        }
                        Role::Mode1 | Role::Mode2 | Role::CurrentGain => {}
                        _ if !has_waited => assert_eq!(held, register.power_up),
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
            if socket.part.has_own_pwms() {
                off.set(MODE2, values.get(MODE2));
            }
            [Values::default(), off, values].map(|stage| stage.to_chip(socket))
        }).collect();
        let look = |chip: &Chip, channel| {
            let wave = chip.waveform(channel);
            (wave.share(Level::Low), wave.share(Level::High), wave.period_s())
        };
        play(&state, 0, |bus, _| {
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
                prop_assert!((1..=32).contains(&bytes.len()));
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
