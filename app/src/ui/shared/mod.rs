//! The plain types that panes, dialogs and the window share.

mod capture_source;
mod command;
mod connection;
mod destination;
mod file_request;
mod intent;
mod outgoing;
mod picked_transfer;
mod playback;
mod selection;
mod task;
mod view;

pub(super) use capture_source::{CaptureInput, CaptureSource, NamedRecording, PASTED, file_name};
pub(super) use command::{Command, EXAMPLES, MENUS};
pub(super) use connection::{Connection, LinkState, Opened};
pub(super) use destination::Destination;
pub(super) use file_request::FileRequest;
pub(super) use intent::{BoardItem, Intent, Reply};
use ledbench_core::board::Board;
pub(super) use outgoing::Outgoing;
pub(super) use picked_transfer::PickedTransfer;
pub(super) use playback::{EffectSpeed, Playback, ShowId};
pub(super) use selection::Selection;
pub(super) use task::Task;
pub use view::View;

pub(super) fn board_title(board: &Board) -> &str {
    if board.name.is_empty() { "Untitled board" } else { &board.name }
}
