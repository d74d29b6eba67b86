//! Trying a fix on a copy of the mirror before it is offered.

use std::collections::BTreeSet;

use ledbench_chips::{Ack, Address, Branch, ChipId, FieldWrite};

use super::patient::Patient;
use super::step::{self, Step};
use super::{Case, Finding, side_effects};
use crate::master::{Map, Payload};
use crate::mirror::Mirror;

/// How often a fix may grow by the fixes of the faults that it uncovers.
const MOST_ROUNDS: usize = 4;

/// `untried`, with its fix only if that passes the trial. `all` is every finding of the case.
pub(super) fn prescribe(case: &Case, untried: &Finding, all: &[Finding]) -> Finding {
    let mut finding = untried.clone();
    let mut steps = std::mem::take(&mut finding.steps);
    if steps.is_empty() {
        return finding;
    }
    for _ in 0..=MOST_ROUNDS {
        let Some(trial) = Trial::run(case, &finding, &steps) else { break };
        let after = case.on_copy(&trial.mirror, &trial.chips);
        // One fix for each chip in a round, since each is worked out from the present state.
        let next_on = |&id: &ChipId| {
            let left = Patient::new(&after, id)?.diagnose();
            left.into_iter().find(|left| is_unresolved(left, &finding, all))
        };
        let unresolved: Vec<_> = trial.chips.iter().filter_map(next_on).collect();

        if unresolved.is_empty() {
            if let Some(script) = step::script(case, &steps) {
                finding.message += &side_effects::describe(case, &after, &trial.chips, &finding);
                (finding.fix, finding.steps) = (script, steps);
            } else {
                finding.message += " No fix is offered: another device would take it too.";
            }
            break;
        }
        if let Some(obstacle) = unresolved.iter().find(|left| left.steps.is_empty()) {
            let code = obstacle.code;
            if code != finding.code {
                finding.message += &format!(" No fix is offered: it would cause {}.", code.word());
            }
            break;
        }
        steps.extend(unresolved.into_iter().flat_map(|left| left.steps));
    }
    finding
}

/// Whether `left`, which the fix for `treated` leaves behind, is that finding again or a new fault.
fn is_unresolved(left: &Finding, treated: &Finding, before: &[Finding]) -> bool {
    let is_alike = |other: &&Finding| (other.chip, other.code) == (left.chip, left.code);
    let mut alike = before.iter().filter(is_alike);
    let covers = |old: &Finding| left.channels.iter().all(|own| old.channels.contains(own));
    if is_alike(&treated) {
        left.subject == treated.subject || alike.all(|old| old.subject != left.subject)
    } else {
        left.is_fault() && !alike.any(|old| old.is_fault() && covers(old))
    }
}

/// The chips that may take a write to `address` on `branch`.
fn hearers(case: &Case, branch: Option<Branch>, address: Address) -> impl Iterator<Item = ChipId> {
    case.board.each_chip().filter_map(move |(id, chip)| {
        let hears = chip.address() == address && case.layout().is_on_way_to(chip.behind, branch)
            || chip.part().resets_at(address)
            || case.mirror.model(id)?.group_addresses().any(|own| own == address);
        hears.then_some(id)
    })
}

/// The chips that a fix reaches, as they are after it.
struct Trial {
    chips: Vec<ChipId>,
    mirror: Mirror,
}

impl Trial {
    /// Returns `None` if a chip would refuse a step.
    fn run(case: &Case, finding: &Finding, steps: &[Step]) -> Option<Self> {
        let targets = steps.iter().filter_map(|step| step.target(case));
        let places: BTreeSet<_> = targets.map(|target| (target.behind, target.address)).collect();
        let reached =
            places.into_iter().flat_map(|(branch, address)| hearers(case, branch, address));
        let mut chips: Vec<_> = reached.chain([finding.chip]).collect();
        chips.sort();
        chips.dedup();

        let mut trial = Self { mirror: case.mirror.copy_of(&chips)?, chips };
        for step in steps {
            trial.take(case, step)?;
        }
        if finding.code.outlasts_its_fix() {
            trial.mirror.record.forget(Some(finding.code));
        }
        Some(trial)
    }

    fn take(&mut self, case: &Case, step: &Step) -> Option<()> {
        let id_in_copy = |id| self.chips.binary_search(&id).ok().map(ChipId);
        let data = match *step {
            Step::Set(chip, FieldWrite { reg, bits, value }) => {
                let model = self.mirror.model(id_in_copy(chip)?)?;
                vec![reg.get(), bits.with(model.stored(reg), value)]
            }
            Step::Write(.., ref data) => data.clone(),
            Step::Pin(chip, pin, level) => {
                self.mirror.drive_by_adapter(id_in_copy(chip)?, pin, level);
                return Some(());
            }
        };
        let target = step.target(case)?;
        let way = Map::new(case.layout().clone()).way_to(target, Payload::Data);
        for (mux, selection) in way.selections {
            self.write(case.board.mux(mux)?.socket.address, &[selection])?;
        }
        self.write(target.address, &data)
    }

    fn write(&mut self, address: Address, data: &[u8]) -> Option<()> {
        (self.mirror.pretend_write(address, data) == Ack::Yes).then_some(())
    }
}
