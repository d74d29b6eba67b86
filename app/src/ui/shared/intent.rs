//! What a pane can ask of the window.

use std::path::PathBuf;

use ledbench_backends::{Protocol, Spec};
use ledbench_core::action::Action;
use ledbench_core::doctor::Finding;

use super::View;
use super::command::Command;
use super::dialogs::Dialog;
use super::files::Errand;
use super::leaving::Opening;
use super::offers::Reply;
use super::stage::Cue;

/// Something that a pane asks of the window. It is done after the frame is drawn.
pub(super) enum Intent {
    Act(Action),
    Command(Command),
    Ask(Dialog),
    /// Leaves the present board, after offering to save it.
    AskToLeave(Opening),
    /// Leaves the present board, and gives up what is not saved.
    Abandon(Opening),
    /// Saves the board and, if that works, leaves it.
    SaveThen(Opening),
    /// Ends the program, with no further question.
    Close,
    AskForPath(Errand),
    File(Errand, PathBuf),
    /// Sends the fixes of these findings.
    Fix(Vec<Finding>),
    /// Brings a pane to the front.
    Reveal(View),
    Tell(String),
    /// Answers the offer on show.
    Answer(Reply),
    /// A script has been started.
    ScriptStarted,
    /// Opens a file that was dropped on the window.
    Dropped(PathBuf),
    /// Starts a scene or an effect, or stops it.
    Play(Option<Cue>),
    /// Opens an adapter, after asking what becomes of the board.
    AskToConnect(Spec),
    Connect {
        spec: Spec,
        keeps_board: bool,
    },
    /// Starts or stops the virtual adapter.
    Serve(Option<Protocol>),
}

impl From<Action> for Intent {
    fn from(action: Action) -> Self {
        Self::Act(action)
    }
}

impl From<Command> for Intent {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl From<Dialog> for Intent {
    fn from(dialog: Dialog) -> Self {
        Self::Ask(dialog)
    }
}
