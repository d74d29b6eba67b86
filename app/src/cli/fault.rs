//! The value of `--fault`, such as `stuck-bit:U1.PWM0.3=1`.

use ledbench_backends::Fault;
use ledbench_core::action::Action;
use ledbench_core::board::Board;

use super::Failure;

pub(super) fn parse(text: &str, board: &Board) -> Result<Action, Failure> {
    let parsed = || {
        let (kind, place) = text.split_once(':')?;
        let (name, fault) = match kind.to_lowercase().as_str() {
            "absent" => (place, Fault::Absent),
            "brown-out" => (place, Fault::BrownOut),
            "nacks" => (place, Fault::Nacks),
            "stuck-bit" => stuck_bit(place, board)?,
            _ => return None,
        };
        Some(Action::Inject { chip: board.chip_named(name)?.0, fault: Some(fault) })
    };
    parsed().ok_or_else(|| {
        Failure::Usage(format!(
            "`{text}` is not a fault of this board: write absent:U1, brown-out:U1, nacks:U1 or \
             stuck-bit:U1.PWM0.3=1"
        ))
    })
}

fn stuck_bit<'a>(text: &'a str, board: &Board) -> Option<(&'a str, Fault)> {
    let (place, level) = text.split_once('=')?;
    let mut parts = place.rsplitn(3, '.');
    let bit = parts.next()?.parse().ok().filter(|&bit| bit < 8)?;
    let (register, name) = (parts.next()?, parts.next()?);
    let reg = board.chip_named(name)?.1.part().register_named(register)?.address;
    let is_set = ["0", "1"].iter().position(|&digit| digit == level)? == 1;
    Some((name, Fault::StuckBit { reg, bit, is_set }))
}
