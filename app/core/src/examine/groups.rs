//! Telling a chip's group addresses from its own, and whether the chip itself was found.

use std::collections::BTreeMap;

use ledbench_backends::Trouble;
use ledbench_chips::{Address, Family, Part, Role, Socket};

use super::{Device, Kind, Probe};
use crate::board::Board;

/// Whether the chip that answers at a group address was also met at its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    /// No device that was found can be that chip.
    Missing,
    /// It may be a device that was not identified.
    Unsure,
    Found,
}

/// The group addresses that identified chips have enabled.
#[derive(Debug, Default)]
pub(super) struct Groups(BTreeMap<Address, Group>);

#[derive(Debug, Clone, Copy)]
struct Group {
    kind: Kind,
    owner: Owner,
    is_guess: bool,
}

impl Groups {
    pub(super) fn contains(&self, address: Address) -> bool {
        self.0.contains_key(&address)
    }

    /// Notes that chips of several sizes answer at `address`, so that no register can be read.
    pub(super) fn add_mixture(&mut self, board: &Board, address: Address) {
        // Anywhere but at All Call, they may instead be strapped to one address by mistake.
        let is_guess = address != Address::ALL_CALL;
        let kind = if is_guess { Kind::SubCall } else { Kind::AllCall };
        if board.chips.iter().all(|chip| chip.address() != address) {
            self.0.insert(address, Group { kind, owner: Owner::Missing, is_guess });
        }
    }

    /// Asks the chip that was met at `socket` which group addresses it has enabled.
    pub(super) fn learn(
        &mut self,
        probe: &mut Probe,
        board: &Board,
        socket: Socket,
    ) -> Result<(), Trouble> {
        let mut enabled = enabled_groups(probe, socket)?;
        if socket.address == Address::ALL_CALL {
            // No chip may have it as its own.
            enabled.entry(socket.address).or_insert(Kind::AllCall);
        } else if board.chips.iter().any(|chip| chip.address() == socket.address) {
            // A chip can be strapped to one of its group addresses, and the board says that it is.
            enabled.remove(&socket.address);
        }
        let is_at_group = enabled.contains_key(&socket.address);
        for (address, kind) in enabled {
            if is_at_group {
                self.0.entry(address).or_insert(Group {
                    kind,
                    owner: Owner::Missing,
                    is_guess: false,
                });
            } else {
                self.0.insert(address, Group { kind, owner: Owner::Found, is_guess: false });
            }
        }
        Ok(())
    }

    /// Gives each device its kind and its owner. `may_have_groups` is false if the scan showed
    /// that no chip with group addresses is on the bus.
    pub(super) fn explain(&self, devices: &mut [Device], board: &Board, may_have_groups: bool) {
        let strangers = board.stranger_addresses();
        for device in devices.iter_mut().filter(|device| device.refusal.is_none()) {
            let Some(&Group { kind, owner, is_guess }) = self.0.get(&device.address) else {
                continue;
            };
            device.candidates = None;
            if !strangers.contains(&device.address) {
                (device.kind, device.owner, device.is_guess) = (kind, owner, is_guess);
            }
        }

        // An identified chip has named its groups. Any other group belongs to an unidentified one.
        let unidentified = devices.iter().filter(|device| device.candidates.is_none());
        let best_owner = unidentified.map(|device| as_owner(device, board)).max();
        let best_owner = best_owner.unwrap_or(Owner::Missing);
        for device in devices.iter_mut() {
            let is_unknown = device.kind == Kind::Device
                && device.candidates.is_none()
                && device.refusal.is_none()
                && !strangers.contains(&device.address)
                && board.chips.iter().all(|chip| chip.address() != device.address);
            if device.owner == Owner::Missing {
                device.owner = best_owner;
            } else if is_unknown && may_have_groups && is_usual(device.address) {
                device.owner = best_owner;
                if device.address == Address::ALL_CALL {
                    (device.kind, device.is_guess) = (Kind::AllCall, true);
                }
            }
        }

        // With every group address disabled, the software reset is the only sign of a lost chip.
        let is_explained = devices.iter().any(|device| {
            device.owner != Owner::Found || as_owner(device, board) != Owner::Missing
        });
        if let Some(reset) = devices.iter_mut().find(|device| device.kind == Kind::Reset)
            && !is_explained
        {
            reset.owner = Owner::Missing;
        }
    }
}

/// Whether some part has `address` as a group address at power-up.
pub(super) fn is_usual(address: Address) -> bool {
    let mut registers = Part::all().iter().flat_map(Part::registers);
    registers.any(|register| {
        matches!(register.role, Role::SubCall(_) | Role::AllCall)
            && Address::from_shifted(register.power_up) == address
    })
}

pub(super) fn has_groups(part: &Part) -> bool {
    part.family() == Family::PerChannel
}

/// Whether `device` is a chip with group addresses, met at its own.
fn as_owner(device: &Device, board: &Board) -> Owner {
    let address = device.address;
    if device.kind != Kind::Device || address == Address::ALL_CALL {
        return Owner::Missing;
    }
    let on_board = board.chips.iter().find(|chip| chip.address() == address);
    let is_owner = match (&device.candidates, on_board) {
        (Some(parts), _) => parts.iter().copied().any(has_groups),
        (None, Some(chip)) => has_groups(chip.part()),
        (None, None) if board.stranger_addresses().contains(&address) => false,
        (None, None) => return Owner::Unsure,
    };
    if is_owner { Owner::Found } else { Owner::Missing }
}

fn enabled_groups(probe: &mut Probe, socket: Socket) -> Result<BTreeMap<Address, Kind>, Trouble> {
    let Some(values) = probe.read_all(&socket)? else { return Ok(BTreeMap::new()) };
    let all_call = socket.part.find(Role::AllCall).and_then(|reg| values.get(reg));
    let all_call = all_call.map(Address::from_shifted);
    let kind = |address| if Some(address) == all_call { Kind::AllCall } else { Kind::SubCall };
    Ok(values.to_chip(socket).group_addresses().map(|address| (address, kind(address))).collect())
}
