//! What a pane can ask of the window.

use std::path::PathBuf;

use ledbench_backends::{Protocol, Spec};
use ledbench_chips::{ChipId, MuxId, Reg};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, FixtureId};
use ledbench_core::doctor::Finding;

use super::{CaptureSource, Command, Destination, EffectSpeed, FileRequest, ShowId, View};

/// Something that a pane asks of the window. It is done after the frame is drawn.
#[derive(derive_more::From)]
pub(in crate::ui) enum Intent {
    #[from]
    Act(Action),
    #[from]
    Command(Command),
    /// Edits the board, whatever that takes with it.
    EditBoardAnyway(Box<Board>),
    /// Opens the form of this item.
    Edit(BoardItem),
    /// Leaves the present board, after offering to save it.
    AskToLeave(Destination),
    /// Leaves the present board, and gives up what is not saved.
    Abandon(Destination),
    /// Saves the board and, if that works, leaves it.
    SaveThen(Destination),
    /// Ends the program, with no further question.
    Close,
    AskForPath(FileRequest),
    File(FileRequest, PathBuf),
    /// Sends the fixes of these findings.
    Fix(Vec<Finding>),
    /// Brings a pane to the front.
    Reveal(View),
    /// Brings a register into view, with its fields.
    RevealRegister(ChipId, Reg),
    Tell(String),
    /// Code or a link has been taken away, so a still scene that it was of becomes the work.
    Exported,
    /// Answers the offer on show.
    Answer(Reply),
    /// A script has been started.
    ScriptStarted,
    /// Runs a shell command on the virtual board.
    RunProgram(String),
    /// Opens the files that were dropped on the window.
    Dropped(Vec<PathBuf>),
    /// Opens text that was pasted outside any box.
    Pasted(String),
    /// Opens the form that overrules how a recording is read.
    AskHowToRead(Box<CaptureSource>),
    Read(Box<CaptureSource>),
    /// Starts a scene or an effect, or stops it.
    Play(Option<ShowId>),
    SetEffectSpeed(EffectSpeed),
    /// Opens an adapter, after asking what becomes of the board.
    AskToConnect(Spec),
    Connect {
        spec: Spec,
        keeps_board: bool,
    },
    /// Starts or stops the virtual adapter.
    Serve(Option<Protocol>),
}

/// Something on the board that has a form. An id is one of the board after every edit so far.
pub(in crate::ui) enum BoardItem {
    Chip(ChipId),
    Fixture(FixtureId),
    Mux(MuxId),
    Stranger(String),
    Scene(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Reply {
    Yes,
    No,
}
