//! Putting what a scan has identified on a board.

use ledbench_chips::{Branch, MuxPart, Part, Socket};

use super::{Device, Kind, Scan};
use crate::board::{Board, BoardChip, BoardMux, Stranger};

impl Scan {
    /// `board`, with every identified device that it lacks. A chip that turned out to be another
    /// of our parts becomes that part, and keeps all that the board says of the channels it has.
    pub fn added_to(&self, mut board: Board) -> Board {
        for device in self.devices.iter().filter(|device| device.kind == Kind::Device) {
            let (Some(parts), Some(branch)) = (&device.candidates, branch_of(device, &board))
            else {
                continue;
            };
            let known = self.name_on(&board, device).map(str::to_owned);
            if let Some(name) = known.as_ref().filter(|_| self.has_looked_behind) {
                board.put_behind(name, branch);
            }
            let name = known.clone().unwrap_or_else(|| board.spare_chip_name());
            match &device.mux {
                Some(found) => add_mux(&mut board, &name, device, &found.candidates),
                None => add_other(&mut board, &name, device, parts),
            }
            if known.is_none() {
                board.put_behind(&name, branch);
            }
        }
        board
    }
}

/// The place of `device` on `board`, if that has the multiplexers that lead to it.
pub(super) fn branch_of(device: &Device, board: &Board) -> Option<Option<Branch>> {
    device.behind.iter().try_fold(None, |behind, hop| {
        let mut muxes = board.each_mux();
        let (mux, own) =
            muxes.find(|(_, own)| (own.socket.address, own.socket.behind) == (hop.mux, behind))?;
        own.socket
            .part
            .channels()
            .contains(&hop.channel)
            .then_some(Some(Branch { mux, channel: hop.channel }))
    })
}

fn add_mux(board: &mut Board, name: &str, device: &Device, parts: &[&'static MuxPart]) {
    let Some(&part) = parts.first() else { return };
    let mut changed = board.clone();
    if let Some(mux) = changed.muxes.iter_mut().find(|mux| mux.name == name) {
        if !parts.contains(&mux.socket.part) {
            mux.socket.part = part;
        }
    } else {
        let mut mux = BoardMux::new(name, part, device.address);
        changed.strangers.retain(|stranger| stranger.name != name);
        mux.socket.behind = changed.strangers_behind.remove(name);
        changed.muxes.push(mux);
    }
    // A chip may have the name, or be on a channel that the part lacks.
    if changed.check().is_ok() {
        *board = changed;
    }
}

fn add_other(board: &mut Board, name: &str, device: &Device, parts: &[&'static Part]) {
    let address = device.address;
    let part = parts.iter().find(|part| part.can_sit_at(address));
    if let Some((id, chip)) = board.chip_named(name) {
        if let Some(part) =
            part.filter(|_| parts.iter().all(|own| own.name() != chip.part().name()))
        {
            board.change_part(id, part);
        }
    } else if board.devices().all(|(own, ..)| own != name) {
        match part {
            Some(part) => board.chips.push(BoardChip::new(name, Socket::new(part, address))),
            None => board.strangers.push(Stranger { name: name.into(), address }),
        }
    }
}
