//! What came of the actions, in words that say what to do next.

use ledbench_backends::{Capabilities, Message, Position, Transfer, Trouble};
use ledbench_chips::Address;

use crate::board::Board;

/// The results since the last report was taken.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes that raw transfers and `expect` read.
    pub read: Vec<u8>,
    /// Whether the adapter could not confirm some write.
    pub unconfirmed: bool,
    /// The first thing that went wrong.
    pub problem: Option<Problem>,
    /// Side effects that the user should hear of.
    pub notes: Vec<String>,
}

/// Why an action did not do what it was asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the variants' own sentences name their fields")]
pub enum Problem {
    /// A byte was not acknowledged: the one `at`, where the adapter can tell.
    #[error("{text}")]
    Nack { at: Option<Position>, text: String },
    /// A register did not hold what was expected, or the board cannot do what was asked.
    #[error("{0}")]
    Failed(String),
    /// The adapter is at fault.
    #[error(transparent)]
    Trouble(Trouble),
}

impl Report {
    /// The report, unless it has a problem.
    pub fn into_result(self) -> Result<Self, Problem> {
        self.problem.clone().map_or(Ok(self), Err)
    }

    pub(super) fn add_problem(&mut self, problem: Problem) {
        // Trouble with the adapter outweighs whatever the chips said before it.
        if self.problem.is_none() || matches!(problem, Problem::Trouble(_)) {
            self.problem = Some(problem);
        }
    }
}

pub(super) fn nack(
    board: &Board,
    adapter: &Capabilities,
    transfer: &Transfer,
    at: Option<Position>,
) -> Problem {
    let message = transfer.messages.get(at.map_or(0, |at| at.message));
    let mut text = match (message, at.map(|at| at.byte)) {
        (Some(message), Some(0)) => silence(board, message.address()),
        (Some(Message::Write { address, data }), Some(byte)) if byte <= data.len() => {
            refusal(board, *address, byte, data[byte - 1])
        }
        _ => format!("`{transfer}` was refused, and the adapter cannot tell at which byte."),
    };
    if adapter.holds_clock && at.is_none_or(|at| at.byte > 0) {
        text += " Or the adapter held SCL low for 25 ms while it waited for the computer, which \
                 makes a PCA9633 or PCA9634 drop the transfer: lower the port's latency timer.";
    }
    Problem::Nack { at, text }
}

fn name_at(board: &Board, address: Address) -> Option<&str> {
    board.chips.iter().find(|chip| chip.address() == address).map(|chip| chip.name.as_str())
}

fn silence(board: &Board, address: Address) -> String {
    if let Some(name) = name_at(board, address) {
        return format!(
            "{name} did not answer at {address}. Check its power, reset and address pins."
        );
    }
    let hint =
        match board.chips.iter().find(|chip| chip.address().shifted_forms().contains(&address)) {
            _ if address == Address::ALL_CALL => {
                "No chip has All Call enabled in MODE1.".to_owned()
            }
            Some(chip) => {
                format!("That is {}'s address, {}, shifted by one bit.", chip.name, chip.address())
            }
            None => "No chip on the board has that address.".to_owned(),
        };
    format!("Nothing answered at {address}. {hint}")
}

fn refusal(board: &Board, address: Address, position: usize, byte: u8) -> String {
    let who =
        name_at(board, address).map_or_else(|| format!("The device at {address}"), str::to_owned);
    match position {
        _ if address == Address::SOFTWARE_RESET => {
            format!("The software reset refused 0x{byte:02X}: it takes exactly 0xA5 0x5A.")
        }
        1 => format!(
            "{who} refused the control byte 0x{byte:02X}: it points past the last register, or \
             asks for a reserved auto-increment mode."
        ),
        _ => format!("{who} refused byte {position} of the message, 0x{byte:02X}."),
    }
}
