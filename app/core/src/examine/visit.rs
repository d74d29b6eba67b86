//! Examining a chip of the board that is behind multiplexers.

use ledbench_backends::Trouble;
use ledbench_chips::Address;

use super::{Probe, mux};
use crate::board::{Board, BoardChip, BoardMux};

/// Selects the way to `chip`, does `work`, and puts each selection back whatever happens. If a
/// multiplexer on the way does not answer, the work is not done and that multiplexer is returned.
pub(super) fn visit<'a>(
    probe: &mut Probe,
    board: &'a Board,
    chip: &BoardChip,
    work: impl FnOnce(&mut Probe) -> Result<(), Trouble>,
) -> Result<Option<&'a BoardMux>, Trouble> {
    let mut moved = Vec::new();
    let mut result = open_way(probe, board, chip, &mut moved)
        .and_then(|silent| if silent.is_none() { work(probe).map(|()| None) } else { Ok(silent) });
    for &(address, selection) in moved.iter().rev() {
        let restored = mux::put_back(probe, address, selection);
        result = result.and_then(|silent| restored.map(|()| silent));
    }
    result
}

/// Adds each selection that it replaces to `moved`.
fn open_way<'a>(
    probe: &mut Probe,
    board: &'a Board,
    chip: &BoardChip,
    moved: &mut Vec<(Address, u8)>,
) -> Result<Option<&'a BoardMux>, Trouble> {
    for (id, selection) in board.layout().route(chip.behind, chip.address(), |_| None) {
        let Some(own) = board.mux(id) else { continue };
        let address = own.socket.address;
        let Some(before) = mux::selection(probe, board, address)? else {
            return Ok(Some(own));
        };
        moved.push((address, before));
        if !mux::select(probe, address, selection)? {
            return Ok(Some(own));
        }
    }
    Ok(None)
}
