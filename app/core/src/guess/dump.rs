//! Which parts could have given an `i2cdump`.

use std::cmp::Reverse;

use ledbench_chips::{Ack, Address, Direction, Family, Part, Socket, Time};

use crate::capture::RegisterDump;
use crate::registers::Values;

/// The registers of `part`, as far as `dump` shows them.
pub(crate) fn values_in(dump: &RegisterDump, part: &Part) -> Values {
    let mut values = Values::default();
    for reg in part.registers().iter().map(|register| register.address) {
        let stepping = usize::from(part.auto_increment_from(reg));
        values.set(reg, dump.cells[reg.index()].or(dump.cells[stepping]));
    }
    values
}

/// The number of cells of `dump` that the chip in `socket` would have given otherwise.
pub(crate) fn misfits(dump: &RegisterDump, socket: Socket) -> usize {
    let shown = || (0..=u8::MAX).filter(|&control| dump.cells[usize::from(control)].is_some());
    let (first, last) = (shown().next().unwrap_or(0), shown().next_back().unwrap_or(0));
    let mut model = values_in(dump, socket.part).to_chip(socket);
    let is_misfit = |&control: &u8| {
        // The sheets do not say what a PCA953x makes of a reserved control byte.
        let part = socket.part;
        if part.family() == Family::SharedGenerators && !part.allows_control(control) {
            return false;
        }
        model.start(socket.address, Direction::Write, Time::ZERO);
        let is_acked = model.write(control, Time::ZERO) == Ack::Yes;
        let register = model.next_register().and_then(|reg| part.register(reg));
        model.start(socket.address, Direction::Read, Time::ZERO);
        let expected = is_acked.then(|| model.read(Time::ZERO));
        match (dump.cells[usize::from(control)], register) {
            (Some(cell), Some(register)) if register.writable == 0 => {
                cell & register.unused_bits() != 0
            }
            // Cells past the last one shown may have been refused, or left out.
            (None, _) if control > last => false,
            (cell, _) => cell != expected,
        }
    };
    (first..=last | 0x0F).filter(is_misfit).count()
}

/// The parts that could have given `dump`, likeliest first.
pub(crate) fn parts_in_dump(dump: &RegisterDump, address: Address) -> Vec<&'static Part> {
    let shown = dump.cells.iter().flatten().count();
    let has_refusals = dump.cells.iter().rposition(Option::is_some).is_some_and(|last| {
        dump.cells[..last].iter().skip_while(|cell| cell.is_none()).any(Option::is_none)
    });
    let fits = |part: &&'static Part| {
        let refuses_nothing = part.family() == Family::SharedGenerators;
        let is_possible = part.can_sit_at(address) || address == Address::ALL_CALL;
        is_possible
            && !(has_refusals && refuses_nothing)
            && misfits(dump, Socket::new(part, address)) * 40 <= shown
    };
    let mut parts: Vec<_> = Part::all().iter().filter(fits).collect();
    // Most registers still hold their defaults, and a dump is made to show them all.
    parts.sort_by_key(|part| {
        let values = values_in(dump, part);
        let evidence = part.registers().iter().map(|register| match values.get(register.address) {
            None => -1,
            Some(value) => {
                i32::from(register.power_up != 0 && value & register.writable == register.power_up)
            }
        });
        Reverse(evidence.sum::<i32>())
    });
    parts
}
