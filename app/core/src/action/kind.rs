//! What each action is. Undo, staging, overlays, queueing and recording all go by this one table.

use ledbench_backends::Message;
use ledbench_chips::{Channel, ChipId, Pin};

use super::{Action, Place};
use crate::board::FixtureId;
use crate::colour::Signal;

/// Something that is on show in place of the user's work. It reaches the LEDs, but it is not saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Overlay {
    /// A scene's picture, and the lines after it.
    Scene,
    /// All off.
    AllOff,
    /// A chip that was switched off or reset. Each move of the pin is a step to undo.
    PowerCut,
    /// An earlier moment of the recording.
    Moment,
    /// An effect.
    Effect,
    /// LEDs that are lit to be found or measured.
    TestLight,
}

impl Overlay {
    /// Whether the next action takes it away. The others stay, and an edit makes them the work.
    pub fn is_passing(self) -> bool {
        matches!(self, Self::Effect | Self::TestLight)
    }
}

/// What an action does to the user's work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Impact {
    /// Nothing, and whatever is on show carries on.
    Looks,
    /// Nothing that can be undone, but the user has taken over.
    Steers,
    /// A step to undo that edits no register.
    Arranges,
    /// An edit that is sent or staged, as the mode says.
    Tunes,
    /// An edit that is sent at once.
    Writes,
    /// It lies over the work.
    Shows(Overlay),
    /// Undo or redo.
    Travels,
    /// A step to undo that changes the board.
    EditsBoard,
    /// Other work takes its place, and leaves nothing to undo.
    Replaces,
}

/// What an edit is worked out for. A newer edit of the same subject makes a waiting one pointless.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Subject {
    Place(Place),
    Fixtures(Vec<FixtureId>),
    Emitter(FixtureId, usize),
    Led(ChipId, Channel),
    Signal(ChipId, Signal),
    EveryChip,
}

/// The facts about one action.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Kind {
    /// What it does to the work.
    pub impact: Impact,
    /// Whether it changes ids or looks back, so that it waits until the bus is idle.
    pub(crate) needs_quiet: bool,
    pub(crate) subject: Option<Subject>,
}

impl Kind {
    /// What `action` is.
    pub fn of(action: &Action) -> Self {
        use Action as A;
        use Impact::*;
        let now = |impact| Self { impact, needs_quiet: false, subject: None };
        let when_quiet = |impact| Self { needs_quiet: true, ..now(impact) };
        let about = |impact, subject| Self { subject: Some(subject), ..now(impact) };
        // A lone control byte only says where a read begins.
        let stores = |m: &Message| matches!(m, Message::Write { data, .. } if data.len() > 1);
        match *action {
            A::Edit { place, .. } => about(Tunes, Subject::Place(place)),
            A::Colour { fixture, .. } => about(Tunes, Subject::Fixtures(vec![fixture])),
            A::Colours(ref wishes) => {
                about(Tunes, Subject::Fixtures(wishes.iter().map(|&(id, _)| id).collect()))
            }
            A::Code { fixture, emitter, .. } => about(Tunes, Subject::Emitter(fixture, emitter)),
            A::Led { chip, channel, .. } => about(Tunes, Subject::Led(chip, channel)),
            A::Signal { chip, signal, .. } => about(Tunes, Subject::Signal(chip, signal)),
            A::Stage(_) => when_quiet(Tunes),

            A::Transfer(ref sent) if sent.messages.iter().any(stores) => now(Writes),
            A::Write(_) | A::Restore(_) | A::Set { .. } | A::TransferFor { .. } => now(Writes),
            A::Adopt => now(Writes),

            A::Show(overlay, ref shown) => Self { impact: Shows(overlay), ..Self::of(shown) },
            A::AllOff => about(Shows(Overlay::AllOff), Subject::EveryChip),
            A::Pin { pin: Pin::Power | Pin::Reset, .. } => now(Shows(Overlay::PowerCut)),
            A::Seek(_) => when_quiet(Shows(Overlay::Moment)),

            A::Pin { pin: Pin::Gpio(_), .. } => now(Steers),
            A::Pin { .. } | A::Transfer(_) | A::Apply | A::Discard | A::Resend => now(Arranges),
            A::LeaveMoment => when_quiet(Arranges),

            A::Read(_) | A::Expect { .. } | A::Wait(_) | A::ClearLog => now(Looks),
            A::SetVerify(_) | A::SetPolling(_) | A::SetSpeed(_) => now(Looks),
            A::Examine(_) | A::Inject { .. } | A::Recover | A::SetMode(_) | A::Lift => now(Steers),
            A::ForgetTraffic(_) | A::AcceptChips => when_quiet(Steers),

            A::Undo | A::Redo => when_quiet(Travels),
            A::EditBoard(_) => when_quiet(EditsBoard),
            A::OpenBoard(_) | A::Resume(_) | A::Replay(_) | A::LeaveReplay => when_quiet(Replaces),
        }
    }
}
