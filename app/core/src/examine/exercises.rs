//! Exercising a chip through registers that no channel has selected, so that nothing lights.

use ledbench_backends::{Status, Transfer, Trouble};
use ledbench_chips::{Reg, Role, Selector, Socket};

use super::Probe;
use super::self_test::{CheckKind, Judged, Verdict, judged, skipped};
use crate::registers::Values;
use crate::text::counted;

const KNOCKS: usize = 64;
/// A fault must show this often in a row to be told from a reset in between.
const TRIES: usize = 3;
/// As many as fit one USB round trip. More would keep a slow bridge from being cancelled.
const REGISTERS_PER_BATCH: usize = 3;

type Exercise = fn(&mut Subject) -> Judged;

/// Gives `record` each check's result, and leaves the chip with the registers from `before`.
pub(super) fn run(
    probe: &mut Probe,
    socket: &Socket,
    before: Values,
    record: &mut dyn FnMut(CheckKind, (Verdict, String)),
) -> Result<(), Trouble> {
    let mut subject = Subject { probe, socket, spare: spare_registers(socket, before), before };
    let checks: [(_, Exercise); 4] = [
        (CheckKind::Acknowledge, acknowledge),
        (CheckKind::Retention, retention),
        (CheckKind::ReadBack, read_back),
        (CheckKind::AutoIncrement, auto_increment),
    ];
    let exercised = checks.into_iter().try_for_each(|(kind, check)| {
        match subject.probe.progress.is_cancelled() {
            true => Ok(()),
            false => check(&mut subject).map(|result| record(kind, result)),
        }
    });
    let restored = restore(&mut subject);
    exercised.and(restored).map(|result| record(CheckKind::Restored, result))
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
