//! The self-test: whether each chip is there, is its part, and works.

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::{Address, Socket};

use super::identify::{self, Behaviour};
use super::mux::{self, MuxSearch};
use super::{Probe, exercises};
use crate::board::{Board, BoardChip};
use crate::guess::evidence;
use crate::master::{Device, Map, Payload, Router};
use crate::text::worded;

worded! {
    /// What came of a check.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    #[allow(missing_docs)]
    pub enum Verdict {
        Passed = "passed",
        Failed = "failed",
        Skipped = "skipped",
    }
}

worded! {
    /// What a check looks at.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    #[allow(missing_docs)]
    pub enum CheckKind {
        Presence = "presence",
        Part = "part",
        Acknowledge = "acknowledge",
        Retention = "retention",
        ReadBack = "read-back",
        AutoIncrement = "auto-increment",
        Restored = "restored",
    }
    const ALL;
}

/// One check of one chip.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// The chip's name.
    pub chip: String,
    /// Its address.
    pub address: Address,
    /// What was checked, such as `read-back`.
    pub name: &'static str,
    /// What came of it.
    pub verdict: Verdict,
    /// The details, in a sentence.
    pub message: String,
    #[doc(hidden)]
    pub kind: CheckKind,
}

/// The result of a self-test.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SelfTest {
    /// In the order in which they ran.
    pub checks: Vec<Check>,
    /// Whether it was cancelled before its end.
    pub is_partial: bool,
}

impl SelfTest {
    /// Whether it ran to its end, and no check failed.
    pub fn has_passed(&self) -> bool {
        !self.is_partial && self.checks.iter().all(|check| check.verdict != Verdict::Failed)
    }

    /// Whether `chip` answered, and not as another part, to which a read might be a command.
    pub(crate) fn found(&self, chip: &str) -> bool {
        let mut checks = self.checks.iter().filter(|check| check.chip == chip);
        checks.any(|check| check.kind == CheckKind::Part && check.verdict != Verdict::Failed)
    }
}

pub(super) type Judged = Result<(Verdict, String), Trouble>;

pub(super) fn judged(failure: Option<String>, success: impl Into<String>) -> Judged {
    Ok(failure.map_or((Verdict::Passed, success.into()), |failure| (Verdict::Failed, failure)))
}

pub(super) fn skipped(why: &str) -> Judged {
    Ok((Verdict::Skipped, why.into()))
}

pub(super) fn run(probe: &mut Probe, board: &Board, map: Map) -> Result<SelfTest, Trouble> {
    let (mut checks, progress) = (Vec::new(), probe.progress);
    Router::visit(probe, map, mux::selection, |router, probe| {
        for (id, chip) in board.each_chip().take_while(|_| !progress.is_cancelled()) {
            let mut done = 0.0;
            let mut record = |kind: CheckKind, (verdict, message)| {
                let (chip, address) = (chip.name.clone(), chip.address());
                checks.push(Check { chip, address, name: kind.word(), verdict, message, kind });
                done += 1.0 / CheckKind::ALL.len() as f32;
                progress.set_share((id.0 as f32 + done) / board.chips.len() as f32);
            };
            let Some(target) = router.map().target(Device::Chip(id)) else { continue };
            match router.reach(probe, target, Payload::Data)? {
                None => test_chip(probe, chip, &mut record)?,
                Some(blocked) => {
                    record(CheckKind::Presence, (Verdict::Failed, blocked.explain(board)))
                }
            }
        }
        Ok(())
    })?;
    Ok(SelfTest { checks, is_partial: progress.is_cancelled() })
}

fn test_chip(
    probe: &mut Probe,
    chip: &BoardChip,
    record: &mut dyn FnMut(CheckKind, (Verdict, String)),
) -> Result<(), Trouble> {
    let (socket, address) = (&chip.socket, chip.address());
    let is_present = probe.insist(&Transfer::read(address, 1))?.is_some();
    let silence = (!is_present).then(|| format!("Nothing answers at {address}."));
    record(CheckKind::Presence, judged(silence, format!("It answers at {address}."))?);
    if !is_present {
        return Ok(());
    }
    if let MuxSearch::Found(_) = mux::look_at(probe, address, &[])? {
        let message = format!("It behaves like a multiplexer, not a {}.", socket.part.name());
        record(CheckKind::Part, (Verdict::Failed, message));
        return Ok(());
    }
    // The state is taken first, while a brown-out is least likely to have wiped it.
    let before = probe.read_all(socket)?;
    let part @ (verdict, _) = part(probe, socket)?;
    record(CheckKind::Part, part);
    // On another part, a spare register might not be spare.
    let Some(before) = before.filter(|_| verdict != Verdict::Failed) else { return Ok(()) };
    exercises::run(probe, socket, before, record)
}

fn part(probe: &mut Probe, socket: &Socket) -> Judged {
    let own = socket.part.name();
    let mut parts = match identify::behaviour_at(probe, socket.address)? {
        Behaviour::Like(parts) => parts,
        Behaviour::Mixture => Vec::new(),
        Behaviour::Untold => return skipped("This adapter cannot read enough at once to tell."),
        Behaviour::Unmodelled(relative) => {
            let message = format!("It is a {}, which ledbench does not model.", relative.name);
            return Ok((Verdict::Failed, message));
        }
    };
    let is_own = parts.iter().any(|part| part.name() == own);
    parts.retain(|part| part.name() != own);
    let others = evidence::names(&parts);
    Ok(match (is_own, parts.is_empty()) {
        (true, true) => (Verdict::Passed, format!("It behaves like a {own}.")),
        (true, false) => {
            (Verdict::Passed, format!("It behaves like a {own}. So would a {others}."))
        }
        (false, true) => (Verdict::Failed, format!("It does not behave like a {own}.")),
        (false, false) => (Verdict::Failed, format!("It behaves like a {others}, not a {own}.")),
    })
}
