//! What the bus master has to know of who answers where.

use ledbench_chips::{Address, ChipId, MuxId};

use super::doubt::knows_groups;
use super::{Mirror, Presence};
use crate::master::Map;
use crate::registers::Frame;

impl Mirror {
    /// The known selections, and every group address that a chip may answer before, while or after
    /// `changes` are written.
    pub(crate) fn map(&self, changes: &Frame) -> Map {
        let mut map = Map::new(self.bus.layout().clone());
        (0..self.muxes.len()).map(MuxId).for_each(|id| map.set_selection(id, self.selection(id)));
        for (id, chip) in (0..).map(ChipId).zip(self.bus.chips()) {
            let (part, before) = (chip.socket().part, *chip.registers());
            let mut after = before;
            for register in part.registers().iter().filter(|_| !changes.is_empty()) {
                if let Some(&value) = changes.get(&(id, register.address)) {
                    after.set(register.address, value);
                }
            }
            // A switch and its address are separate registers, so either may change first.
            for (switch, register) in part.group_calls().filter(|_| chip.is_running()) {
                if before.is_on(switch) || after.is_on(switch) {
                    let [old, new] = [before, after].map(|file| file.address_in(register.address));
                    map.add_group(id, old);
                    if new != old {
                        map.add_group(id, new);
                    }
                }
            }
            if let Some(address) = self.assumed_all_call(id) {
                map.add_group(id, address);
            }
        }
        map
    }

    /// The chips that may answer the address of another among `targets`, and have not shown whether
    /// they do. A real chip may have been given any group address; a virtual one is as at power-up.
    pub(crate) fn possible_rivals(&self, targets: &[ChipId], is_real: bool) -> Vec<ChipId> {
        let is_rival = |&id: &ChipId| {
            let Some(all_call) = self.assumed_all_call(id) else { return false };
            let mut others = targets.iter().filter(|&&target| target != id);
            others.any(|&target| {
                is_real || self.model(target).is_some_and(|chip| chip.socket().address == all_call)
            })
        };
        (0..self.seen.len()).map(ChipId).filter(is_rival).collect()
    }

    /// The All Call address that a chip has at power-up, unless it is known what it has now.
    fn assumed_all_call(&self, id: ChipId) -> Option<Address> {
        let (chip, seen) = (self.model(id)?, self.seen(id)?);
        let address = chip.socket().part.all_call_address()?;
        (seen.presence != Presence::Absent && !knows_groups(chip, seen)).then_some(address)
    }
}
