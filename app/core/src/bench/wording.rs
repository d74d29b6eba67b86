//! A transfer in the chips' words.

use std::fmt::Write as _;

use ledbench_backends::{Capabilities, Message, Outcome, Status, Transfer};
use ledbench_chips::{Address, Bits, ChipId, Direction};

use crate::action::Place;
use crate::board::Board;
use crate::mirror::{Access, Mirror};

const MOST_NAMED: usize = 32;

pub(super) struct Wording<'a> {
    pub(super) board: &'a Board,
    pub(super) mirror: &'a Mirror,
    pub(super) adapter: &'a Capabilities,
}

impl Wording<'_> {
    /// What `transfer` meant. It made `accesses`.
    pub(super) fn of(&self, transfer: &Transfer, outcome: &Outcome, accesses: &[Access]) -> String {
        let words = self.in_words(accesses);
        match outcome.status {
            Status::Nacked(at) => {
                let why = self.nack(transfer, at);
                if words.is_empty() { why.to_string() } else { format!("{words}. {why}") }
            }
            _ if words.is_empty() => self.without_registers(transfer),
            _ => words,
        }
    }

    fn in_words(&self, accesses: &[Access]) -> String {
        // All Call interleaves the chips, byte by byte.
        let mut sorted = accesses.to_vec();
        sorted.sort_by_key(|access| access.chip);
        let mut words = String::new();
        for own in sorted.chunk_by(|a, b| a.chip == b.chip) {
            let Some(chip) = self.board.chip(own[0].chip) else { continue };
            let _ = write!(words, "{}{}", if words.is_empty() { "" } else { "; " }, chip.name);
            for (index, Access { reg, value, direction, .. }) in
                own.iter().take(MOST_NAMED).enumerate()
            {
                let register = chip.part().register(*reg);
                let name = register.map_or("(no register)", |register| &register.name);
                let arrow = if *direction == Direction::Write { '←' } else { '→' };
                let comma = if index == 0 { "" } else { "," };
                let _ = write!(words, "{comma} {name} {arrow} 0x{value:02X}");
                if let Some(register) = register.filter(|_| own.len() == 1)
                    && let Some(model) = self.mirror.model(own[0].chip)
                {
                    let meaning = register.meaning_among(model.registers(), *value, &chip.socket);
                    let _ = write!(words, ": {meaning}");
                }
            }
            if own.len() > MOST_NAMED {
                let _ = write!(words, " and {} more", own.len() - MOST_NAMED);
            }
        }
        words
    }

    /// The device at `address` that the multiplexers join, as far as the models say.
    pub(super) fn name_at(&self, address: Address) -> Option<&str> {
        let is_it = |&(_, own, behind): &_| own == address && self.mirror.bus.is_joined(behind);
        self.board.devices().find(is_it).map(|(name, ..)| name)
    }

    /// What a chip of the board takes as a software reset at `address`.
    pub(super) fn reset_bytes_at(&self, address: Address) -> Option<&'static [u8]> {
        let mut calls = self.board.chips.iter().filter_map(|chip| chip.part().reset_call());
        calls.find(|&(own, _)| own == address).map(|(_, bytes)| bytes)
    }

    pub(super) fn without_registers(&self, transfer: &Transfer) -> String {
        let Some(message) = transfer.messages.first() else { return String::new() };
        let address = message.address();
        let is_ours = self.mirror.bus.joined_chips().any(|(_, chip)| chip.answers(address));
        let who = self.name_at(address).map_or_else(|| address.to_string(), str::to_owned);
        if let Some(mux) = self.board.muxes.iter().find(|mux| mux.name == who)
            && let [Message::Write { data, .. }] = &transfer.messages[..]
            && let Some(&selection) = data.last()
        {
            return format!("{who} ← 0x{selection:02X}: {}", mux.socket.part.meaning(selection));
        }
        match (transfer.wire_bytes() - transfer.messages.len(), transfer.read_len()) {
            (2, 0) if self.reset_bytes_at(address).is_some() => "Software reset".into(),
            (0, _) => format!("{who} answers"),
            (1, 0) if is_ours => format!("{who} is given a control byte alone"),
            (_, 0) => format!("Write to {who}"),
            _ => format!("Read from {who}"),
        }
    }
}

/// Explains a read that taught nothing. One that was refused has been reported already.
pub(super) fn unreadable(board: &Board, id: ChipId) -> String {
    let Some(chip) = board.chip(id) else { return "The board has no such chip.".into() };
    format!("{} could not be read: another device answers at {}.", chip.name, chip.address())
}

/// Says how the `byte` that was read differs from what was `wanted` of `place`, if it does.
pub(super) fn mismatch(board: &Board, place: Place, wanted: u8, byte: u8) -> Option<String> {
    let (chip, bits) = (board.chip(place.chip)?, place.bits);
    let register = chip.part().register(place.reg)?;
    // Some bits only echo the way in which they were read.
    let compared = if bits == Bits::ALL { !register.echo_bits() } else { u8::MAX };
    let found = Some(bits.get(byte)).filter(|found| (found ^ wanted) & compared != 0)?;
    let field = register.fields.iter().find(|field| field.bits == bits && bits != Bits::ALL);
    let field = field.map(|field| format!(".{}", field.name)).unwrap_or_default();
    Some(format!(
        "{}.{}{field} reads {found} (0x{found:02X}), not {wanted} (0x{wanted:02X}).",
        chip.name, register.name
    ))
}
