//! Which parts could have given an `i2cdump`.

use ledbench_chips::{Ack, Address, Direction, Part, Socket, Time, Unmodelled};

use super::candidate::{self, Candidate};
use super::evidence;
use crate::capture::RegisterDump;
use crate::registers::Values;

/// One cell in this many may be a slip of the bus or of the copying.
const CELLS_FOR_A_MISFIT: usize = 40;
/// Another kind of device rarely holds this many of a part's power-up values by chance.
const TELLING_DEFAULTS: usize = 3;
/// A dump that stops far short of a part says nothing of how large the part is.
const MOST_MISSING_COUNTED: usize = 3;

/// The registers of `part`, as far as `dump` shows them.
pub(crate) fn values_in(dump: &RegisterDump, part: &Part) -> Values {
    Values::from_fn(part, |register| {
        let stepping = usize::from(part.auto_increment_from(register.address));
        dump.cells[register.address.index()].or(dump.cells[stepping])
    })
}

/// The number of cells of `dump` that the chip in `socket` would have given otherwise.
pub(crate) fn misfits(dump: &RegisterDump, socket: Socket) -> usize {
    let shown = || (0..=u8::MAX).filter(|&control| dump.cells[usize::from(control)].is_some());
    let (first, last) = (shown().next().unwrap_or(0), shown().next_back().unwrap_or(0));
    let mut model = values_in(dump, socket.part).to_chip(socket);
    let is_misfit = |&control: &u8| {
        // The sheets do not say what a part with shared generators makes of a reserved control byte.
        let part = socket.part;
        if !part.has_own_pwms() && !part.allows_control(control) {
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

/// The relative without a model that `dump` is of, if it shows the sign of one.
pub(crate) fn unmodelled_in(dump: &RegisterDump) -> Option<&'static Unmodelled> {
    Unmodelled::ALL.iter().find(|relative| {
        let sign = evidence::sign_of(relative);
        !sign.is_empty() && sign.iter().all(|&(reg, value)| dump.cells[reg.index()] == Some(value))
    })
}

/// The parts that could have given `dump` at `address`, likeliest first.
pub(crate) fn parts_in_dump(dump: &RegisterDump, address: Address) -> Vec<&'static Part> {
    fitting(dump, Some(address)).iter().map(Candidate::part).collect()
}

/// The chips that could have given `dump`, likeliest first. There are none if it could as well be
/// of another kind of device.
pub(super) fn candidates(dump: &RegisterDump) -> Vec<Candidate> {
    let mut shown = dump.cells.iter().flatten();
    let is_blank = shown.next().is_some_and(|first| shown.all(|cell| cell == first));
    let is_expected = dump.address.is_none_or(candidate::is_usual) && !is_blank;
    let mut candidates = fitting(dump, dump.address);
    candidates.retain(|candidate| {
        let part = candidate.part();
        is_expected
            || has_refusals(dump)
            || evidence::defaults_held(part, &values_in(dump, part)) >= TELLING_DEFAULTS
    });
    candidates
}

/// Whether a cell between two others could not be read.
fn has_refusals(dump: &RegisterDump) -> bool {
    dump.cells.iter().rposition(Option::is_some).is_some_and(|last| {
        dump.cells[..last].iter().skip_while(|cell| cell.is_none()).any(Option::is_none)
    })
}

fn fitting(dump: &RegisterDump, address: Option<Address>) -> Vec<Candidate> {
    if unmodelled_in(dump).is_some() {
        return Vec::new();
    }
    let socket_for = |part: &'static Part| {
        let own = address.filter(|&address| part.all_call_address() != Some(address));
        let own = own.unwrap_or_else(|| candidate::usual_address(part));
        part.can_sit_at(own).then(|| Socket::new(part, own))
    };
    let mut sockets: Vec<_> = Part::all().iter().filter_map(socket_for).collect();

    // Four group addresses in their place outweigh any other cell.
    let is_signed = |socket: &Socket| {
        evidence::holds_group_addresses(socket.part, &values_in(dump, socket.part))
    };
    if sockets.iter().any(is_signed) {
        sockets.retain(is_signed);
    } else {
        let shown = dump.cells.iter().flatten().count();
        sockets.retain(|&socket| {
            (socket.part.has_own_pwms() || !has_refusals(dump))
                && misfits(dump, socket) * CELLS_FOR_A_MISFIT <= shown
        });
    }

    let weigh = |socket: Socket| {
        let (part, values) = (socket.part, values_in(dump, socket.part));
        // A dump is made to show every register.
        let missing = part.registers().iter().filter(|own| values.get(own.address).is_none());
        let score =
            evidence::weight(part, &values)? - missing.take(MOST_MISSING_COUNTED).count() as i64;
        Some(Candidate { model: values.to_chip(socket), score })
    };
    candidate::ranked(sockets.into_iter().filter_map(weigh).collect())
}
