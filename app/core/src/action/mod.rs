//! Everything that a click, a script line, a command or a test can ask of the bench.

pub(crate) mod kind;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use kind::{Impact, Kind, Overlay, Subject};
use ledbench_backends::{Fault, Speed, Transfer};
use ledbench_chips::{Channel, ChipId, FieldWrite, Level, Pin};

use crate::board::{Board, FixtureId, State};
use crate::capture::Recording;
use crate::colour::{LedSetting, Pulses, Signal, Wish};
use crate::doctor::{Code, Finding, Step};
use crate::examine::Examination;
use crate::registers::Frame;
pub use crate::registers::Place;

/// When edits reach the chips.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum WriteMode {
    /// At once.
    #[default]
    Live,
    /// Together, at [`Action::Apply`].
    Staged,
}

/// One thing for the bench to do.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants' own sentences name their fields")]
pub enum Action {
    /// Makes `place` hold `value` with the fewest bytes: none if it already does. It can be
    /// staged, and a newer edit replaces one that is still waiting.
    Edit { place: Place, value: u8 },
    /// Makes `fixture` give the light of `wish`. It is sent like an edit.
    Colour { fixture: FixtureId, wish: Wish },
    /// Several colours in one update, so that they change together.
    Colours(Vec<(FixtureId, Wish)>),
    /// Gives the `emitter`th LED of `fixture` the duty `code`, and wakes and selects what that
    /// takes. It is sent like an edit.
    Code { fixture: FixtureId, emitter: usize, code: u8 },
    /// Makes the LED on `channel` do `setting`, wakes its chip and suits its wiring. It is sent
    /// like an edit.
    Led { chip: ChipId, channel: Channel, setting: LedSetting },
    /// Makes the group or a generator give `pulses`, in the same way.
    Signal { chip: ChipId, signal: Signal, pulses: Pulses },
    /// Makes the registers hold these values, at once even when edits are staged.
    Write(Frame),
    /// Makes every LED dark for its wiring, at once even when edits are staged.
    AllOff,

    /// Sends this transfer as it is.
    Transfer(Transfer),
    /// Writes `value` to `place` in a transfer of its own, whatever it holds.
    Set { place: Place, value: u8 },
    /// Reads `place`, and fails unless it holds `value`.
    Expect { place: Place, value: u8 },
    /// Puts `level` on `pin` of `chip`.
    Pin { chip: ChipId, pin: Pin, level: Level },
    /// Lets time pass.
    Wait(Duration),

    /// Reads every register of a chip.
    Read(ChipId),
    /// Scans the bus or tests the chips. No register is left changed.
    Examine(Examination),
    /// Forgets what the traffic so far has shown of one kind of fault, or of all.
    ForgetTraffic(Option<Code>),
    /// Puts the models in the state that a recording ends in. Nothing is sent.
    Replay(Arc<Recording>),
    /// Shows the moment just after this transfer of the recording, counted from 0. Undo goes back.
    Seek(usize),
    /// Empties the bus log.
    ClearLog,
    /// Gives a virtual chip a fault, or takes its fault away.
    Inject { chip: ChipId, fault: Option<Fault> },
    /// Sends the staged edits.
    Apply,
    /// Drops the staged edits.
    Discard,
    /// Sends again the values that a chip refused or has lost.
    Resend,
    /// Goes back one step.
    Undo,
    /// Goes forward again.
    Redo,

    /// Replaces the description of the board. A chip that stays the same part keeps its state.
    EditBoard(Box<Board>),
    /// Starts afresh on another board: nothing is known, staged, logged or left to undo.
    OpenBoard(Box<Board>),
    /// Chooses when edits reach the chips. Going live applies what is staged.
    SetMode(WriteMode),
    /// Chooses whether every edit is read back.
    SetVerify(bool),
    /// Chooses whether the chips are read again and again, so that a reboot or another master's
    /// writes show.
    SetPolling(bool),
    /// Tries to free a bus that is held low.
    Recover,
    /// Changes the bus clock.
    SetSpeed(Speed),

    /// Takes up saved work, and writes nothing. Virtual chips start in that state. Real ones are
    /// read, and the values that they lack are [lost](crate::bench::Bench::lost).
    Resume(Box<State>),
    /// Goes back to a state of this board, at once even when edits are staged.
    Restore(Box<State>),
    /// Gives up the values that a chip refused or has lost, and keeps what it holds.
    AcceptChips,
    /// Forgets what a recording showed, so that the chips are read before they are written.
    LeaveReplay,

    /// Sends this transfer on the wires of `chip`, once no other device would take it as its own.
    #[doc(hidden)]
    TransferFor { chip: ChipId, transfer: Transfer },
    /// Carries out the action at once as part of an overlay, and not as an edit.
    #[doc(hidden)]
    Show(Overlay, Box<Self>),
    /// Takes away an effect or a test light, as any action does that is more than a look.
    #[doc(hidden)]
    Lift,
    /// Makes what is on show the work, as an edit would.
    #[doc(hidden)]
    Adopt,
    /// Goes from a moment of the recording back to the work.
    #[doc(hidden)]
    LeaveMoment,
    /// Like [`Action::Restore`], but it is sent like an edit.
    #[doc(hidden)]
    Stage(Box<State>),
}

#[doc(hidden)]
impl Action {
    /// This action, as part of `overlay`.
    pub fn shown_as(self, overlay: Overlay) -> Self {
        Self::Show(overlay, Box::new(self))
    }

    /// What the fixes of `findings` do.
    pub fn fixing(findings: &[Finding]) -> Vec<Self> {
        let mut findings: Vec<_> = findings.iter().filter(|found| !found.fix.is_empty()).collect();
        // A reset would undo the fixes before it.
        findings.sort_by_key(|finding| finding.code != Code::WrongReset);
        let steps = findings.iter().flat_map(|finding| &finding.steps).map(|step| match *step {
            Step::Set(chip, FieldWrite { reg, bits, value }) => {
                Self::Set { place: Place { chip, reg, bits }, value }
            }
            Step::Write(chip, address, ref data) => {
                Self::TransferFor { chip, transfer: Transfer::write(address, data.clone()) }
            }
            Step::Pin(chip, pin, level) => Self::Pin { chip, pin, level },
        });
        let codes = findings.iter().map(|finding| finding.code);
        let forgotten = codes.filter(|code| code.outlasts_its_fix()).map(Some);
        steps.chain(forgotten.map(Self::ForgetTraffic)).collect()
    }
}
