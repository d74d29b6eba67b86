//! Exercising each chip through registers that no channel has selected, so that nothing lights.

use ledbench_backends::{Status, Transfer, Trouble};
use ledbench_chips::{Address, Reg, Role, Selector, Socket};

use super::Probe;
use super::identify::{self, Behaviour};
use super::mux::{self, Presence};
use super::visit::visit;
use crate::board::{Board, BoardChip};
use crate::guess::evidence;
use crate::registers::Values;
use crate::units::counted;

const KNOCKS: usize = 64;
/// A fault must show this often in a row to be told from a reset in between.
const TRIES: usize = 3;
/// As many as fit one USB round trip. More would keep a slow bridge from being cancelled.
const REGISTERS_PER_BATCH: usize = 3;

/// What came of a check.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Verdict {
    Passed,
    Failed,
    Skipped,
}

impl Verdict {
    /// `passed`, `failed` or `skipped`.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Skipped => "skipped",
        }
    }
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
        checks.any(|check| check.name == "part" && check.verdict != Verdict::Failed)
    }
}

type Judged = Result<(Verdict, String), Trouble>;
type Exercise = fn(&mut Subject) -> Judged;

fn judged(failure: Option<String>, success: impl Into<String>) -> Judged {
    Ok(failure.map_or((Verdict::Passed, success.into()), |failure| (Verdict::Failed, failure)))
}

fn skipped(why: &str) -> Judged {
    Ok((Verdict::Skipped, why.into()))
}

pub(super) fn run(probe: &mut Probe, board: &Board) -> Result<SelfTest, Trouble> {
    let mut test = SelfTest::default();
    for (id, chip) in board.each_chip().take_while(|_| !probe.progress.is_cancelled()) {
        let (progress, mut done) = (probe.progress, 0.0);
        let mut record = |name, (verdict, message)| {
            let (chip, address) = (chip.name.clone(), chip.address());
            test.checks.push(Check { chip, address, name, verdict, message });
            done += 1.0 / 7.0;
            progress.set_share((id.0 as f32 + done) / board.chips.len() as f32);
        };
        if let Some(mux) = visit(probe, board, chip, |probe| test_chip(probe, chip, &mut record))? {
            record("presence", (Verdict::Failed, format!("{mux}, on the way, does not answer.")));
        }
    }
    test.is_partial = probe.progress.is_cancelled();
    Ok(test)
}

fn test_chip(
    probe: &mut Probe,
    chip: &BoardChip,
    record: &mut dyn FnMut(&'static str, (Verdict, String)),
) -> Result<(), Trouble> {
    let (socket, address) = (&chip.socket, chip.address());
    let is_present = probe.insist(&Transfer::read(address, 1))?.is_some();
    let silence = (!is_present).then(|| format!("Nothing answers at {address}."));
    record("presence", judged(silence, format!("It answers at {address}."))?);
    if !is_present {
        return Ok(());
    }
    if let Presence::Found(_) = mux::look_at(probe, address, &[])? {
        let message = format!("It behaves like a multiplexer, not a {}.", socket.part.name());
        record("part", (Verdict::Failed, message));
        return Ok(());
    }
    // The state is taken first, while a brown-out is least likely to have wiped it.
    let before = probe.read_all(socket)?;
    let part @ (verdict, _) = part(probe, socket)?;
    record("part", part);
    // On another part, a spare register might not be spare.
    let Some(before) = before.filter(|_| verdict != Verdict::Failed) else { return Ok(()) };

    let mut subject = Subject { probe, socket, spare: spare_registers(socket, before), before };
    let checks: [(_, Exercise); 4] = [
        ("acknowledge", acknowledge),
        ("retention", retention),
        ("read-back", read_back),
        ("auto-increment", auto_increment),
    ];
    let exercised = checks.into_iter().try_for_each(|(name, check)| {
        match subject.probe.progress.is_cancelled() {
            true => Ok(()),
            false => check(&mut subject).map(|result| record(name, result)),
        }
    });
    let restored = restore(&mut subject);
    exercised.and(restored).map(|result| record("restored", result))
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

/// The duty and rate registers that no channel has selected.
fn spare_registers(socket: &Socket, values: Values) -> Vec<Reg> {
    let model = values.to_chip(*socket);
    let nobody_selects = |selector| socket.part.channels().all(|c| model.selector(c) != selector);
    let spare = socket.part.registers().iter().filter(|register| match register.role {
        Role::Duty(channel) => matches!(model.selector(channel), Selector::Off | Selector::On),
        Role::GroupDuty | Role::GroupRate => nobody_selects(Selector::Group),
        Role::Prescaler(g) | Role::GeneratorDuty(g) => nobody_selects(Selector::Shared(g)),
        _ => false,
    });
    spare.map(|register| register.address).collect()
}

struct Subject<'a, 'b> {
    probe: &'a mut Probe<'b>,
    socket: &'a Socket,
    before: Values,
    spare: Vec<Reg>,
}

impl Subject<'_, '_> {
    fn name_of(&self, reg: Reg) -> &'static str {
        self.socket.part.register(reg).map_or("", |register| &register.name)
    }

    fn writing(&self, reg: Reg, value: u8) -> Transfer {
        Transfer::write(self.socket.address, [reg.get(), value])
    }

    fn reading(&self, reg: Reg) -> Transfer {
        Transfer::write_read(self.socket.address, [reg.get()], 1)
    }

    /// Runs `batch` in one round trip, and returns the byte of each read. If the chip refuses any
    /// of it, the whole batch is run again, insisting on each transfer in turn.
    fn exchange(&mut self, batch: &[Transfer]) -> Result<Vec<Option<u8>>, Trouble> {
        let (outcomes, trouble) = self.probe.run(batch);
        trouble.map_or(Ok(()), Err)?;
        let is_refused = outcomes.iter().any(|outcome| matches!(outcome.status, Status::Nacked(_)));
        let answers: Vec<_> = if is_refused {
            batch.iter().map(|transfer| self.probe.insist(transfer)).collect::<Result<_, _>>()?
        } else {
            outcomes.into_iter().map(|outcome| Some(outcome.read)).collect()
        };
        let reads = batch.iter().zip(answers).filter(|(transfer, _)| transfer.read_len() > 0);
        Ok(reads.map(|(_, bytes)| bytes?.first().copied()).collect())
    }

    /// Writes each value in turn, and returns the bits of each that read back wrong every time.
    fn wrong_bits(&mut self, writes: &[(Reg, u8)]) -> Result<Vec<u8>, Trouble> {
        let mut wrong = vec![u8::MAX; writes.len()];
        for _ in 0..TRIES {
            let doubted: Vec<_> =
                writes.iter().zip(&mut wrong).filter(|(_, bits)| **bits != 0).collect();
            if doubted.is_empty() {
                break;
            }
            let batch: Vec<_> = doubted
                .iter()
                .flat_map(|&(&(reg, value), _)| [self.writing(reg, value), self.reading(reg)])
                .collect();
            for ((&(_, value), bits), read) in doubted.into_iter().zip(self.exchange(&batch)?) {
                *bits &= read.map_or(u8::MAX, |read| read ^ value);
            }
        }
        Ok(wrong)
    }

    /// Returns how many reads of one byte went unanswered.
    fn knock(&mut self) -> Result<usize, Trouble> {
        let (outcomes, trouble) =
            self.probe.run(&vec![Transfer::read(self.socket.address, 1); KNOCKS]);
        trouble.map_or(Ok(outcomes.iter().filter(|outcome| outcome.read.is_empty()).count()), Err)
    }
}

const NO_SPARE: &str = "Every duty and rate register is in use. Turn a channel off to test it.";

fn acknowledge(subject: &mut Subject) -> Judged {
    let misses = subject.knock()?;
    let failure = (misses > 0).then(|| {
        format!("It missed its address {misses} times in {KNOCKS}. Check the pull-ups and the ground, or slow the bus.")
    });
    judged(failure, format!("It answered {KNOCKS} times in {KNOCKS}."))
}

fn retention(subject: &mut Subject) -> Judged {
    let marker = subject.spare.first().copied();
    if let Some(reg) = marker {
        subject.exchange(&[subject.writing(reg, 0x5A)])?;
    }
    let marked = subject.probe.read_all(subject.socket)?;
    subject.knock()?;
    let after = subject.probe.read_all(subject.socket)?;
    let is_intact = |values: Option<Values>| {
        let mut regs = subject.socket.part.registers().iter().map(|register| register.address);
        values.is_some_and(|values| {
            regs.all(|reg| Some(reg) == marker || values.get(reg) == subject.before.get(reg))
        })
    };
    let defaults = Values::at_power_up(subject.socket.part);
    let is_wiped = marker.is_some() && after == Some(defaults);
    let failure = (is_wiped || after != marked || !is_intact(after)).then(|| match after == Some(defaults) {
        true => "It went back to its defaults by itself: a brown-out. Check its supply and decoupling.".into(),
        false => "Its registers changed by themselves. Is another master writing to it?".into(),
    });
    judged(failure, "Its registers held their values.")
}

fn read_back(subject: &mut Subject) -> Judged {
    if subject.spare.is_empty() {
        return skipped(NO_SPARE);
    }
    let patterns: Vec<u8> = (0..8).flat_map(|bit| [1 << bit, !(1 << bit)]).collect();
    let mut faults = Vec::new();
    for regs in subject.spare.clone().chunks(REGISTERS_PER_BATCH) {
        if subject.probe.progress.is_cancelled() {
            break;
        }
        let writes: Vec<_> =
            regs.iter().flat_map(|&reg| patterns.iter().map(move |&value| (reg, value))).collect();
        for (&reg, wrong) in regs.iter().zip(subject.wrong_bits(&writes)?.chunks(patterns.len())) {
            let (mut stuck_high, mut stuck_low) = (0, 0);
            for (pattern, wrong) in patterns.iter().zip(wrong) {
                stuck_high |= wrong & !pattern;
                stuck_low |= wrong & pattern;
            }
            for bit in (0..8).filter(|bit| (stuck_high | stuck_low) >> bit & 1 == 1) {
                let (name, level) = (subject.name_of(reg), stuck_high >> bit & 1);
                faults.push(format!("bit {bit} of {name} is stuck at {level}"));
            }
        }
    }
    let failure =
        (!faults.is_empty()).then(|| format!("In walking a 1 and a 0, {}.", faults.join(", ")));
    judged(
        failure,
        format!("A 1 and a 0 walked through {}.", counted(subject.spare.len(), "spare register")),
    )
}

fn auto_increment(subject: &mut Subject) -> Judged {
    let (part, address) = (subject.socket.part, subject.socket.address);
    let neighbours = subject.spare.windows(2).find(|pair| pair[0].get() + 1 == pair[1].get());
    let Some(&[first, second]) = neighbours.filter(|_| subject.probe.limits.longest_message >= 3)
    else {
        return skipped("It takes two neighbouring registers that no channel uses.");
    };
    let batch = [
        subject.writing(first, 0x0F),
        subject.writing(second, 0xF0),
        subject.reading(first),
        subject.reading(second),
        subject.writing(second, 0x0F),
        Transfer::write(address, [part.auto_increment_from(first), 0x0F, 0xF0]),
        subject.reading(first),
        subject.reading(second),
    ];
    let (first, second) = (subject.name_of(first), subject.name_of(second));
    for _ in 0..TRIES {
        // Comparing with plain writes keeps a stuck bit from counting twice.
        let read = subject.exchange(&batch)?;
        if read.get(..2) == read.get(2..) {
            return judged(None, format!("One write filled {first} and {second}."));
        }
    }
    judged(Some(format!("A write did not step from {first} to {second}.")), "")
}

/// Mode and address registers are written only if a reset has changed them, and MODE1 last.
fn restore(subject: &mut Subject) -> Judged {
    let (socket, before) = (subject.socket, subject.before);
    let registers = socket.part.registers();
    for _ in 0..TRIES {
        let now = subject.probe.read_all(socket)?.unwrap_or_default();
        if now == before {
            return judged(None, "Every register is as it was.");
        }
        let regs = registers[1..].iter().chain(&registers[..1]).map(|register| register.address);
        let writes: Vec<_> = regs
            .filter(|&reg| now.get(reg) != before.get(reg))
            .filter_map(|reg| Some(subject.writing(reg, before.get(reg)?)))
            .collect();
        subject.exchange(&writes)?;
    }
    judged(Some("Its registers could not be put back.".into()), "")
}
