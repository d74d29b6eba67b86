//! Telling a chip's group addresses from its own, and whether the chip itself was found.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_backends::Trouble;
use ledbench_chips::{Address, Part, Reg, Role, Socket, Unmodelled};

use super::mux::Listener;
use super::{Device, Kind, Probe};
use crate::board::Board;
use crate::guess::evidence;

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
pub(super) struct Groups {
    by_address: BTreeMap<Address, Group>,
    /// The software resets of those chips.
    pub(super) resets: BTreeSet<Address>,
    /// The chips that were met at their own addresses.
    pub(super) listeners: Vec<Listener>,
}

#[derive(Debug, Clone, Copy)]
struct Group {
    kind: Kind,
    owner: Owner,
    is_guess: bool,
}

impl Groups {
    pub(super) fn contains(&self, address: Address) -> bool {
        self.by_address.contains_key(&address)
    }

    /// Notes that chips of several sizes answer at `address`, so that no register can be read.
    pub(super) fn add_mixture(&mut self, board: &Board, address: Address) {
        // Anywhere but at All Call, they may instead be strapped to one address by mistake.
        let is_guess = !evidence::is_all_call(address);
        let kind = if is_guess { Kind::SubCall } else { Kind::AllCall };
        if board.chips.iter().all(|chip| chip.address() != address) {
            self.by_address.insert(address, Group { kind, owner: Owner::Missing, is_guess });
        }
    }

    /// Asks the chip that was met at `socket` which group addresses it has enabled.
    pub(super) fn learn(
        &mut self,
        probe: &mut Probe,
        board: &Board,
        socket: Socket,
    ) -> Result<(), Trouble> {
        let Some(values) = probe.read_all(&socket)? else { return Ok(()) };
        let (part, registers) = (socket.part, values.to_file(socket.part));
        self.resets.extend(part.reset_call().map(|(address, _)| address));
        let all_call = part.find(Role::AllCall).map(|reg| registers.address_in(reg));
        let kind = |address| if Some(address) == all_call { Kind::AllCall } else { Kind::SubCall };
        let mut enabled: BTreeMap<_, _> =
            registers.group_addresses().map(|own| (own, kind(own))).collect();
        if part.all_call_address() == Some(socket.address) {
            // No chip may have it as its own.
            enabled.entry(socket.address).or_insert(Kind::AllCall);
        } else if board.chips.iter().any(|chip| chip.address() == socket.address) {
            // A chip can be strapped to one of its group addresses, and the board says that it is.
            enabled.remove(&socket.address);
        }
        let values = part.registers().iter().map(|own| (own.address, registers.get(own.address)));
        self.add(socket.address, enabled, values.collect());
        Ok(())
    }

    /// Like [`Groups::learn`]. Of a relative's groups, only All Call is on at power-up.
    pub(super) fn learn_unmodelled(
        &mut self,
        probe: &mut Probe,
        address: Address,
        relative: &Unmodelled,
    ) -> Result<(), Trouble> {
        let mut values = evidence::sign_of(relative);
        let all_call = values.last().map(|&(_, byte)| (Address::from_shifted(byte), Kind::AllCall));
        let first = Reg::new(0);
        values.extend(probe.read_one(address, first)?.map(|value| (first, value)));
        self.add(address, all_call.into_iter().collect(), values);
        Ok(())
    }

    /// Notes a chip that was met at `met_at`, and answers at `enabled`.
    fn add(&mut self, met_at: Address, enabled: BTreeMap<Address, Kind>, values: Vec<(Reg, u8)>) {
        let is_at_group = enabled.contains_key(&met_at);
        if !is_at_group {
            let groups = enabled.keys().copied().collect();
            self.listeners.push(Listener { address: met_at, groups, values });
        }
        let owner = if is_at_group { Owner::Missing } else { Owner::Found };
        for (address, kind) in enabled {
            if !is_at_group || !self.contains(address) {
                self.by_address.insert(address, Group { kind, owner, is_guess: false });
            }
        }
    }

    /// Gives each device its kind and its owner. `suspects` are the addresses that a chip which
    /// was not identified may have as a group address.
    pub(super) fn explain(
        &self,
        devices: &mut [Device],
        board: &Board,
        suspects: &BTreeSet<Address>,
    ) {
        let strangers = board.stranger_addresses();
        for device in devices.iter_mut().filter(|own| own.refusal.is_none() && own.mux.is_none()) {
            let Some(&Group { kind, owner, is_guess }) = self.by_address.get(&device.address)
            else {
                continue;
            };
            (device.candidates, device.unmodelled) = (None, None);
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
                && !board.has_device_at(device.address);
            if device.owner == Owner::Missing {
                device.owner = best_owner;
            } else if is_unknown && suspects.contains(&device.address) {
                device.owner = best_owner;
                if evidence::is_all_call(device.address) {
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

pub(super) fn has_groups(part: &Part) -> bool {
    part.all_call_address().is_some()
}

/// Whether `device` is a chip with group addresses, met at its own.
fn as_owner(device: &Device, board: &Board) -> Owner {
    let address = device.address;
    let on_board = board.chips.iter().find(|chip| chip.address() == address);
    let may_be_all_call =
        evidence::is_all_call(address) && on_board.is_none() && device.candidates.is_none();
    if device.kind != Kind::Device || may_be_all_call {
        return Owner::Missing;
    }
    let is_owner = match (&device.candidates, on_board) {
        (Some(parts), _) => parts.iter().copied().any(has_groups),
        (None, Some(chip)) => has_groups(chip.part()),
        (None, None) if board.has_device_at(address) => false,
        (None, None) => return Owner::Unsure,
    };
    if is_owner { Owner::Found } else { Owner::Missing }
}
