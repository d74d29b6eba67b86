//! Selecting the way through the multiplexers to the device that a job is for.
//!
//! Each selection is a round trip of its own, so that nothing is sent on after one has failed:
//! it would reach whichever chip of that address is joined instead. Reading leaves no trace, so
//! the selections that it moves are put back before a raw transfer, and when the bus falls idle.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ledbench_backends::Transfer;
use ledbench_chips::{Address, Branch, MuxId};

use super::Bench;
use super::schedule::{Job, Reading, Step};
use crate::edits::Edits;

#[derive(Debug, Default)]
pub(super) struct Routing {
    /// Whether the way has been selected for the next job, or that has been tried.
    is_tried: bool,
    /// Whether that job is a read.
    pub(super) is_for_read: bool,
    /// Whether nobody asked for it, so that a NACK on the way is no error.
    pub(super) is_quiet: bool,
    /// What each multiplexer had selected before a read moved it.
    displaced: BTreeMap<MuxId, u8>,
}

impl Bench {
    /// Where the device that `job` is for sits.
    fn target(&self, job: &Job) -> Option<(Option<Branch>, Address)> {
        let of_chip = |id| self.board.chip(id).map(|chip| (chip.behind, chip.address()));
        match *job {
            Job::Read(chip) | Job::Poll(chip) => of_chip(chip),
            Job::Set(place, ..) | Job::Expect(place, _) => of_chip(place.chip),
            Job::Write(ref edits, _, Reading::Tried) => {
                let mut patches = edits.patches();
                let ((chip, _), _) =
                    patches.find(|&(key, own)| !self.mirror.has_taken(key, own))?;
                of_chip(chip)
            }
            Job::ReadMux(id) => {
                self.board.mux(id).map(|mux| (mux.socket.behind, mux.socket.address))
            }
            _ => None,
        }
    }

    /// Gives `job` back if it can start. If not, it is queued behind the selections that it
    /// needs, or given up once those have failed.
    pub(super) fn clear_way_for(&mut self, job: Job) -> Option<Job> {
        if self.board.muxes.is_empty() || matches!(job, Job::Step(_)) {
            return Some(job);
        }
        let is_tried = std::mem::take(&mut self.routing.is_tried);
        let Some((branch, address)) = self.target(&job) else {
            if matches!(job, Job::Transfer(_) | Job::Examine(_) | Job::Later(..))
                && self.has_displaced()
            {
                self.schedule.push_first([job].into_iter());
                self.put_selections_back();
                return None;
            }
            return Some(job);
        };
        let is_read = matches!(job, Job::Read(_) | Job::Poll(_) | Job::ReadMux(_));
        let route = self.mirror.route(branch, address);
        if !is_read {
            let on_way = self.mirror.bus.layout().path(branch).into_iter().map(|step| step.mux);
            for id in on_way.chain(route.iter().map(|&(id, _)| id)) {
                self.routing.displaced.remove(&id);
            }
        }
        let Some(&(blocker, _)) = route.first() else { return Some(job) };
        if is_tried {
            self.give_up(job, blocker);
            return None;
        }
        let mut steps = Vec::new();
        for (id, selection) in route {
            steps
                .extend((is_read && self.mirror.selection(id).is_none()).then_some(Step::Look(id)));
            steps.push(Step::Select(id, selection));
        }
        self.routing.is_tried = true;
        (self.routing.is_for_read, self.routing.is_quiet) = (is_read, matches!(job, Job::Poll(_)));
        self.schedule.push_first(steps.into_iter().map(Job::Step).chain([job]));
        None
    }

    pub(super) fn read_unknown_selections(&mut self) {
        for (id, _) in self.board.each_mux().filter(|&(id, _)| self.mirror.selection(id).is_none())
        {
            self.schedule.push(Job::ReadMux(id));
        }
    }

    fn give_up(&mut self, job: Job, blocker: MuxId) {
        if let Job::Write(edits, ..) = &job {
            self.wants.unsent.append(edits);
        }
        if let Some(mux) = self.board.mux(blocker).filter(|_| !matches!(job, Job::Poll(_))) {
            self.results.fail(format!("{mux} did not keep its selection, so nothing was sent on."));
        }
    }

    /// The transfer that takes `step`, unless it is known to be taken.
    pub(super) fn start_step(&mut self, step: Step) -> Option<Transfer> {
        let (Step::Look(id) | Step::Select(id, _)) = step;
        let (address, known) = (self.board.mux(id)?.socket.address, self.mirror.selection(id));
        let Step::Select(_, selection) = step else { return Some(Transfer::read(address, 1)) };
        if let Some(known) = known.filter(|_| self.routing.is_for_read) {
            self.routing.displaced.entry(id).or_insert(known);
        }
        (known != Some(selection)).then(|| Transfer::write(address, [selection]))
    }

    pub(super) fn has_displaced(&self) -> bool {
        !self.routing.displaced.is_empty()
    }

    /// Queues the selections that undo what reading has moved, innermost first.
    pub(super) fn put_selections_back(&mut self) {
        let displaced = std::mem::take(&mut self.routing).displaced;
        let layout = self.mirror.bus.layout();
        let mut muxes: Vec<_> = self.board.each_mux().collect();
        muxes.sort_by_key(|(_, mux)| Reverse(layout.ascent(mux.socket.behind).count()));
        let (mut steps, mut moved) = (Vec::new(), BTreeMap::new());
        for (id, mux) in muxes {
            let known = |id| moved.get(&id).copied().or(self.mirror.selection(id));
            let wanted = displaced.get(&id).copied().or(self.mirror.selection(id));
            if let Some(wanted) = wanted.filter(|&wanted| known(id) != Some(wanted)) {
                let mut route = layout.route(mux.socket.behind, mux.socket.address, known);
                route.push((id, wanted));
                moved.extend(route.iter().copied());
                steps.extend(route.into_iter().map(|(id, own)| Job::Step(Step::Select(id, own))));
            }
        }
        self.routing.is_quiet = true;
        self.schedule.push_first(steps.into_iter());
    }

    /// Splits `edits` so that one set of selections serves each part. What can be reached already
    /// comes first, and neighbouring channels follow one another, so none is selected twice.
    pub(super) fn split_by_way(&self, edits: Edits) -> Vec<Edits> {
        if self.board.muxes.is_empty() {
            return vec![edits];
        }
        let layout = self.mirror.bus.layout();
        let is_shut = |step: &Branch| {
            let selection = self.mirror.selection(step.mux);
            selection.is_none_or(|own| !layout.muxes[step.mux.0].part.joins(own, step.channel))
        };
        let mut parts = BTreeMap::<_, Edits>::new();
        let patches: Vec<_> = edits.patches().collect();
        for own in patches.chunk_by(|((one, _), _), ((other, _), _)| one == other) {
            let ((id, _), _) = own[0];
            let Some(chip) = self.board.chip(id) else { continue };
            let needs = self.mirror.route(chip.behind, chip.address());
            let path = layout.path(chip.behind).into_iter().map(|step| (is_shut(&step), step));
            let way = (!needs.is_empty()).then(|| (path.collect::<Vec<_>>(), needs));
            let part = parts.entry(way).or_default();
            own.iter().for_each(|&(key, patch)| part.add(key, patch));
        }
        parts.into_values().collect()
    }
}
