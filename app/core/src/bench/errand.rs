//! What the bus thread does for the board's devices: select the way, send, and put back.

use std::collections::BTreeMap;

use ledbench_backends::{Transfer, Trouble};
use ledbench_chips::ChipId;

use super::plan::{self, Parcel};
use crate::master::{Blocked, Device, Look, Map, Payload, Probe, Router, Target};

/// Something to do for devices of the board, each of which must be alone in hearing it.
pub(super) enum Errand {
    /// Reads each, and leaves the selections as they were.
    Read(Vec<Device>),
    /// Writes to chips, with one STOP for all that can be reached at once.
    Write(Vec<Parcel>),
    /// Sends one transfer to a chip, or to its reset address.
    Send(ChipId, Transfer),
}

/// What came of an errand, beside its transfers.
#[derive(Debug, Default)]
pub(super) struct Shortfall {
    /// Why the first device that was left out could not be reached.
    pub(super) blocked: Option<Blocked>,
    /// Whether a chip refused a message, which may have cut off those for other chips.
    pub(super) was_refused: bool,
}

impl Errand {
    pub(super) fn run(
        self,
        probe: &mut Probe,
        mut map: Map,
        shortfall: &mut Shortfall,
    ) -> Result<(), Trouble> {
        match self {
            Self::Read(devices) => Router::visit(probe, map, Look::plain, |router, probe| {
                Courier { router, probe, shortfall }.read(&devices)
            }),
            Self::Write(parcels) => {
                for (index, parcel) in parcels.iter().enumerate() {
                    let twin = parcels[..index].iter().find(|other| other.has_messages_of(parcel));
                    twin.inspect(|twin| map.add_twin(parcel.chip, twin.chip));
                }
                Courier { router: &mut Router::new(map), probe, shortfall }.write(parcels)
            }
            Self::Send(chip, transfer) => {
                Courier { router: &mut Router::new(map), probe, shortfall }.send_to(chip, transfer)
            }
        }
    }
}

struct Courier<'a, 'b> {
    router: &'a mut Router,
    probe: &'a mut Probe<'b>,
    shortfall: &'a mut Shortfall,
}

impl Courier<'_, '_> {
    fn read(&mut self, devices: &[Device]) -> Result<(), Trouble> {
        let map = self.router.map();
        let mut targets: Vec<_> = devices.iter().filter_map(|&device| map.target(device)).collect();
        targets.sort_by_cached_key(|target| map.visiting_order(target.behind));
        for target in targets {
            if !self.reach(target, Payload::OneByte)? {
                continue;
            }
            match target.device {
                Device::Mux(id) => drop(self.router.look(self.probe, id)?),
                Device::Chip(id) => {
                    let (socket, _) = self.router.map().layout().chips[id.0];
                    if !self.probe.send_reads(&socket)? {
                        self.router.note_silence(target);
                    }
                }
                Device::Stranger(_) => {}
            }
        }
        Ok(())
    }

    fn write(&mut self, parcels: Vec<Parcel>) -> Result<(), Trouble> {
        for round in rounds(self.router.map(), parcels) {
            let mut reached = Vec::new();
            for (target, parcel) in round {
                reached.extend(self.reach(target, Payload::Data)?.then_some((target, parcel)));
            }
            // The way to one chip may have been lost in trying for a later one.
            let map = self.router.map();
            reached.retain(|&(target, _)| map.way_to(target, Payload::Data).is_open());
            let (targets, parcels): (Vec<_>, Vec<_>) = reached.into_iter().unzip();
            self.send(&targets, plan::transfers(parcels, self.probe.limits))?;
        }
        Ok(())
    }

    fn send_to(&mut self, chip: ChipId, transfer: Transfer) -> Result<(), Trouble> {
        let both = self.router.map().target(Device::Chip(chip)).zip(transfer.messages.first());
        match both.map(|(chip, first)| Target { address: first.address(), ..chip }) {
            Some(target) if self.reach(target, Payload::Data)? => {
                self.send(&[target], vec![transfer])
            }
            _ => Ok(()),
        }
    }

    fn reach(&mut self, target: Target, payload: Payload) -> Result<bool, Trouble> {
        let blocked = self.router.reach(self.probe, target, payload)?;
        self.shortfall.blocked = self.shortfall.blocked.or(blocked);
        Ok(blocked.is_none())
    }

    fn send(&mut self, targets: &[Target], batch: Vec<Transfer>) -> Result<(), Trouble> {
        if !batch.is_empty() && !self.probe.send(batch)? {
            self.shortfall.was_refused = true;
            targets.iter().for_each(|&target| self.router.note_silence(target));
        }
        Ok(())
    }
}

/// Sorts `parcels` into lists that can each share a STOP: first all channels that need no
/// selection, and then each other channel.
fn rounds(map: &Map, parcels: Vec<Parcel>) -> Vec<Vec<(Target, Parcel)>> {
    let mut channels = BTreeMap::<_, Vec<_>>::new();
    for parcel in parcels {
        if let Some(target) = map.target(Device::Chip(parcel.chip)) {
            channels.entry(map.visiting_order(target.behind)).or_default().push((target, parcel));
        }
    }
    let is_selected =
        |(target, _): &(Target, _)| map.way_to(*target, Payload::Data).selections.is_empty();
    let (selected, others): (Vec<_>, Vec<_>) =
        channels.into_values().partition(|channel| channel.iter().all(is_selected));
    let mut first: Vec<_> = selected.into_iter().flatten().collect();
    first.sort_by_key(|(target, _)| target.device);
    [first].into_iter().chain(others).collect()
}
