//! Why a transfer was refused, in words that say what to do next.

use ledbench_backends::{Message, Position, Transfer};
use ledbench_chips::Address;

use super::Problem;
use super::wording::Wording;
use crate::board::BoardMux;
use crate::text::bytes_in_prose;

impl Wording<'_> {
    pub(super) fn nack(&self, transfer: &Transfer, at: Option<Position>) -> Problem {
        let message = transfer.messages.get(at.map_or(0, |at| at.message));
        let mut text = match (message, at.map(|at| at.byte)) {
            (Some(message), Some(0)) => self.silence(transfer, message.address()),
            (Some(Message::Write { address, data }), Some(byte)) if byte <= data.len() => {
                self.refusal(*address, byte, data[byte - 1])
            }
            _ => format!("`{transfer}` was refused, and the adapter cannot tell at which byte."),
        };
        if self.adapter.holds_clock && at.is_none_or(|at| at.byte > 0) {
            text += " Or the adapter held SCL low for 25 ms while it waited for the computer, which \
                     makes a PCA9633 or PCA9634 drop the transfer: lower the port's latency timer.";
        }
        Problem::Nack { at, text }
    }

    fn silence(&self, transfer: &Transfer, address: Address) -> String {
        let board = self.board;
        let mut chips = board.chips.iter();
        let selects = |mux: &BoardMux| {
            let before = transfer.messages.iter().take_while(|own| own.address() != address);
            before.map(Message::address).any(|own| own == mux.socket.address)
        };
        let behind = chips.clone().find(|chip| chip.address() == address && chip.behind.is_some());
        let name = self.name_at(address);
        let hint = if behind.is_some() && board.muxes.iter().any(selects) {
            "A multiplexer's selection acts only at STOP: send it as a transfer of its own.".into()
        } else if let Some(name) = name.filter(|_| self.is_ours(address)) {
            return format!(
                "{name} did not answer at {address}. Check its power, reset and address pins."
            );
        } else if let Some((chip, branch)) = behind.and_then(|chip| Some((chip, chip.behind?))) {
            format!("{} is behind {}, which is not selected.", chip.name, board.branch_name(branch))
        } else if chips.clone().any(|chip| chip.part().all_call_address() == Some(address)) {
            "No chip has All Call enabled in MODE1.".into()
        } else if let Some(chip) =
            chips.find(|own| own.address().shifted_forms().contains(&address))
        {
            format!("That is {}'s address, {}, shifted by one bit.", chip.name, chip.address())
        } else if transfer.wire_bytes() == 1 {
            // An address alone is a scan's question, and most get no answer.
            return format!("Nothing answered at {address}.");
        } else {
            format!(
                "No chip on the board has that address. If another kind of device does, add it as other@{:#04x}.",
                address.get()
            )
        };
        format!("Nothing answered at {address}. {hint}")
    }

    /// Whether a chip or a multiplexer has `address`, and not only a stranger.
    fn is_ours(&self, address: Address) -> bool {
        self.board.chips.iter().any(|chip| chip.address() == address)
            || self.board.muxes.iter().any(|mux| mux.socket.address == address)
    }

    fn refusal(&self, address: Address, position: usize, byte: u8) -> String {
        let name = self.name_at(address).filter(|_| self.is_ours(address));
        let who = name.map_or_else(|| format!("The device at {address}"), str::to_owned);
        match (self.reset_bytes_at(address), position) {
            (Some(bytes), _) => {
                let bytes = bytes_in_prose(bytes);
                format!("The software reset refused 0x{byte:02X}: it takes exactly {bytes}.")
            }
            (None, 1) => format!(
                "{who} refused the control byte 0x{byte:02X}: it points past the last register, or \
                 asks for a reserved auto-increment mode."
            ),
            (None, _) => format!("{who} refused byte {position} of the message, 0x{byte:02X}."),
        }
    }
}
