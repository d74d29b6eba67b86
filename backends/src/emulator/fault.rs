//! Faults that a virtual chip can be given, to practise on.

use std::collections::BTreeMap;

use ledbench_chips::{Ack, Address, Bits, Bus, ChipId, Direction, Level, Pin, Reg, Time};

use super::{Board, Emulator};

const MESSAGES_PER_BROWN_OUT: u32 = 40;

/// Something wrong with one chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It is not fitted.
    Absent,
    /// One bit of a register always holds the same value.
    StuckBit {
        /// The register.
        reg: Reg,
        /// The bit, from 0.
        bit: u8,
        /// What it holds.
        is_set: bool,
    },
    /// Its supply dips now and then, which resets it.
    BrownOut,
    /// It misses its address about one time in eight.
    Nacks,
}

#[derive(Debug, Default)]
pub(super) struct Faults {
    /// Each fault, and the number of messages that its chip has been sent.
    by_chip: BTreeMap<ChipId, (Fault, u32)>,
}

/// A fixed scramble of `count`, so that a run can be repeated.
fn is_unlucky(count: u32) -> bool {
    let mixed = count.wrapping_mul(0x9E37_79B9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 29 == 0
}

impl Faults {
    pub(super) fn follow(&mut self, origins: &[Option<ChipId>]) {
        let moved = origins.iter().enumerate().filter_map(|(index, origin)| {
            Some((ChipId(index), *self.by_chip.get(origin.as_ref()?)?))
        });
        self.by_chip = moved.collect();
    }

    pub(super) fn start(
        &mut self,
        bus: &mut Bus,
        address: Address,
        direction: Direction,
        at: Time,
    ) -> Ack {
        let mut is_missed = false;
        for (&id, (fault, count)) in &mut self.by_chip {
            let is_addressed = bus.chip(id).is_some_and(|chip| chip.socket().address == address);
            if is_addressed && bus.is_joined(bus.layout().branch_of(id)) {
                *count = count.wrapping_add(1);
                is_missed |= *fault == Fault::Nacks && is_unlucky(*count);
            }
        }
        if is_missed {
            bus.deselect();
            return Ack::No;
        }
        bus.start(address, direction, at)
    }

    pub(super) fn stop(&mut self, bus: &mut Bus, at: Time) {
        bus.stop(at);
        for (&id, (fault, count)) in &mut self.by_chip {
            let Some(chip) = bus.chip_mut(id) else { continue };
            match *fault {
                Fault::Absent => chip.drive(Pin::Power, Level::Low, at),
                Fault::StuckBit { reg, bit, is_set } => {
                    chip.load(reg, Bits::single(bit).with(chip.stored(reg), is_set.into()), at);
                }
                Fault::BrownOut if *count >= MESSAGES_PER_BROWN_OUT && chip.is_running() => {
                    *count = 0;
                    chip.drive(Pin::Power, Level::Low, at);
                    chip.drive(Pin::Power, Level::High, at);
                }
                Fault::BrownOut | Fault::Nacks => {}
            }
        }
    }
}

impl Emulator {
    /// Gives a chip a fault in place of any that it had.
    pub fn inject(&self, id: ChipId, fault: Option<Fault>) {
        let Board { bus, wire, faults, .. } = &mut *self.board();
        let old = faults.by_chip.remove(&id);
        if let (Some((Fault::Absent, _)), Some(chip)) = (old, bus.chip_mut(id)) {
            chip.drive(Pin::Power, Level::High, wire.now());
        }
        faults.by_chip.extend(fault.map(|fault| (id, (fault, 0))));
        faults.stop(bus, wire.now());
    }

    /// The fault that a chip was given.
    pub fn fault(&self, id: ChipId) -> Option<Fault> {
        self.board().faults.by_chip.get(&id).map(|&(fault, _)| fault)
    }
}
