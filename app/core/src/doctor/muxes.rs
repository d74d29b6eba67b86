//! Traffic that a multiplexer kept from its chip.

use ledbench_chips::Branch;

use super::{Code, Patient};
use crate::mirror::{Incident, Miss};

pub(super) fn check(p: &mut Patient) {
    let Some(&Incident::MuxClosed(miss)) = p.incident(Code::MuxClosed) else { return };
    let (board, name, address) = (p.case.board, &p.chip.name, p.chip.address());
    let select = |step: Branch| {
        let mux = board.mux(step.mux)?;
        let byte = mux.socket.part.selecting(step.channel);
        Some(format!("0x{byte:02X} to {} at {}", mux.name, mux.socket.address))
    };
    let way: Vec<_> = p.case.layout().path(p.chip.behind).into_iter().filter_map(select).collect();
    let way = way.join(", then ");
    let Some(branch) = p.chip.behind.map(|branch| board.branch_name(branch)) else { return };
    let has_twins = board.chips.iter().filter(|chip| chip.address() == address).count() > 1;
    let message = match miss {
        Miss::BeforeStop => format!(
            "A message for {name} followed the selection of {branch} with no STOP between them. A \
             selection acts only at STOP: write {way} as a transfer of its own."
        ),
        _ if has_twins => format!(
            "A message to {address} went out while no channel with a chip at that address was \
             selected. To reach {name}, behind {branch}, first write {way}."
        ),
        _ => format!(
            "A message for {name} went out while its channel, {branch}, was not selected. First \
             write {way}."
        ),
    };
    let cut_off = p.record.into_iter().flat_map(|record| &record.cut_off);
    let again: Vec<_> = cut_off.map(|data| p.send(address, data.clone())).collect();
    p.report(Code::MuxClosed, Vec::new(), message, again);
}
