//! Who may hear an address, and the selections that leave one device alone with it.

use std::collections::BTreeMap;

use ledbench_chips::{Address, Branch, ChipId, Layout, MuxId, MuxPart};

use crate::board::Board;

/// Anything on a board that has an address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Device {
    Mux(MuxId),
    Chip(ChipId),
    /// Its place among the board's other devices.
    Stranger(usize),
}

impl Device {
    pub(crate) fn name(self, board: &Board) -> &str {
        let name = match self {
            Self::Mux(id) => board.mux(id).map(|mux| &mux.name),
            Self::Chip(id) => board.chip(id).map(|chip| &chip.name),
            Self::Stranger(index) => board.strangers.get(index).map(|stranger| &stranger.name),
        };
        name.map_or("?", String::as_str)
    }
}

/// An address at a place on the bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Target {
    pub(crate) device: Device,
    pub(crate) address: Address,
    pub(crate) behind: Option<Branch>,
}

/// What is to be sent, which decides who must not hear it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Payload {
    /// A selection, or the control byte before a read. It changes no register of an LED driver.
    OneByte,
    Data,
}

/// A message for `target` that `other` would take too, whatever is selected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clash {
    pub(crate) target: Target,
    pub(crate) other: Device,
}

/// The selections that lead to a target, in order. Each needs its own STOP.
#[derive(Debug, Default)]
pub(crate) struct Way {
    pub(crate) selections: Vec<(MuxId, u8)>,
    /// Why the way must not be taken.
    pub(crate) clash: Option<Clash>,
}

impl Way {
    /// Whether the target alone would hear a message now.
    pub(crate) fn is_open(&self) -> bool {
        self.selections.is_empty() && self.clash.is_none()
    }
}

/// Where each device sits, and what is known of who answers. A channel counts as joined unless it
/// is known not to be.
#[derive(Debug, Clone)]
pub(crate) struct Map {
    layout: Layout,
    selections: BTreeMap<MuxId, u8>,
    /// The All Call and Sub Call addresses that chips may answer.
    groups: Vec<(Address, ChipId)>,
    /// For each chip that is being sent the very messages of an earlier one, that chip.
    twins: BTreeMap<ChipId, ChipId>,
}

impl Map {
    /// A map with no known selection and no group address.
    pub(crate) fn new(layout: Layout) -> Self {
        Self { layout, selections: BTreeMap::new(), groups: Vec::new(), twins: BTreeMap::new() }
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn target(&self, device: Device) -> Option<Target> {
        let (address, behind) = match device {
            Device::Mux(id) => self.layout.muxes.get(id.0).map(|mux| (mux.address, mux.behind))?,
            Device::Chip(id) => self.layout.chips.get(id.0).map(|(at, on)| (at.address, *on))?,
            Device::Stranger(index) => *self.layout.strangers.get(index)?,
        };
        Some(Target { device, address, behind })
    }

    pub(crate) fn selection(&self, mux: MuxId) -> Option<u8> {
        self.selections.get(&mux).copied()
    }

    pub(crate) fn set_selection(&mut self, mux: MuxId, selection: Option<u8>) {
        match selection {
            Some(selection) => self.selections.insert(mux, selection),
            None => self.selections.remove(&mux),
        };
    }

    pub(crate) fn forget_selections(&mut self) {
        self.selections.clear();
    }

    /// Forgets the selections that lead to `branch`, one of which may have been reset.
    pub(crate) fn forget_way_to(&mut self, branch: Option<Branch>) {
        for step in self.layout.ascent(branch) {
            self.selections.remove(&step.mux);
        }
    }

    pub(crate) fn add_group(&mut self, chip: ChipId, address: Address) {
        self.groups.push((address, chip));
    }

    /// Notes that the same messages are meant for both, so that neither is harmed by the other's.
    pub(crate) fn add_twin(&mut self, chip: ChipId, first: ChipId) {
        self.twins.insert(chip, first);
    }

    /// Whether an LED driver may answer together with `target` just now, and so spoil a read.
    pub(crate) fn is_drowned_out(&self, target: Target) -> bool {
        let mut others = self.sharing_address(target).chain(self.sharing_group(target));
        others.any(|other| self.may_hear(other))
    }

    /// How to reach `target`, so that no other device takes `payload`.
    pub(crate) fn way_to(&self, target: Target, payload: Payload) -> Way {
        let mut search = Search { map: self, way: Way::default(), waiting: Vec::new() };
        search.isolate(target, payload);
        search.way
    }

    /// Like [`Map::way_to`], and takes each selection as made.
    pub(crate) fn go_to(&mut self, target: Target, payload: Payload) -> Way {
        let way = self.way_to(target, payload);
        self.selections.extend(way.selections.iter().copied());
        way
    }

    /// Sorts by channel, with those first that are selected already, so none is selected twice.
    pub(crate) fn visiting_order(&self, branch: Option<Branch>) -> impl Ord + use<> {
        let is_shut = |step| self.joins(step, self.selection(step.mux)) != Some(true);
        self.layout.path(branch).into_iter().map(|step| (is_shut(step), step)).collect::<Vec<_>>()
    }

    fn joins(&self, step: Branch, selection: Option<u8>) -> Option<bool> {
        Some(self.layout.muxes.get(step.mux.0)?.part.joins(selection?, step.channel))
    }

    fn may_hear(&self, device: Target) -> bool {
        let mut steps = self.layout.ascent(device.behind);
        steps.all(|step| self.joins(step, self.selection(step.mux)) != Some(false))
    }

    /// The other devices that have the address of `target` as their own.
    fn sharing_address(&self, target: Target) -> impl Iterator<Item = Target> {
        let Layout { chips, muxes, strangers, .. } = &self.layout;
        let devices = (0..chips.len())
            .map(|index| Device::Chip(ChipId(index)))
            .chain((0..muxes.len()).map(|index| Device::Mux(MuxId(index))))
            .chain((0..strangers.len()).map(Device::Stranger));
        let places = devices.zip(self.layout.devices());
        places
            .filter(move |&(device, (address, _))| {
                address == target.address && device != target.device
            })
            .map(|(device, (address, behind))| Target { device, address, behind })
    }

    /// The chips that take the address of `target` as their software reset.
    fn sharing_reset(&self, target: Target) -> impl Iterator<Item = Target> {
        let chips = (0..).map(ChipId).zip(&self.layout.chips);
        let listeners = chips.filter(move |(_, (socket, _))| socket.part.resets_at(target.address));
        listeners.filter_map(|(id, _)| self.target(Device::Chip(id)))
    }

    /// Whether `other` may take `payload` that is meant for `target`.
    fn may_share(&self, target: Target, other: Device, payload: Payload) -> bool {
        let first = |chip| self.twins.get(&chip).copied().unwrap_or(chip);
        match (target.device, other) {
            (_, Device::Chip(_)) if payload == Payload::OneByte => true,
            (Device::Chip(one), Device::Chip(other)) => first(one) == first(other),
            _ => false,
        }
    }

    /// The other chips that may have the address of `target` as a group address.
    fn sharing_group(&self, target: Target) -> impl Iterator<Item = Target> {
        let members = self.groups.iter().filter(move |&&(address, _)| address == target.address);
        let chips = members.filter_map(|&(_, chip)| self.target(Device::Chip(chip)));
        chips.filter(move |chip| chip.device != target.device)
    }
}

/// Works out one way.
struct Search<'a> {
    map: &'a Map,
    way: Way,
    /// The multiplexers that cannot be selected until the present one is.
    waiting: Vec<MuxId>,
}

impl Search<'_> {
    /// From the master inwards, closes each channel that leads to a rival and opens the next one
    /// towards `target`.
    fn isolate(&mut self, target: Target, payload: Payload) {
        let map = self.map;
        // A multiplexer at 0x70 shares All Call with the chips behind it, and must stay usable.
        let has_groups = !matches!(target.device, Device::Mux(_));
        let groups = map.sharing_group(target).filter(|_| has_groups);
        let rivals: Vec<_> = map.sharing_address(target).chain(groups).collect();
        // A reset is kept from other channels, and is meant for every chip on its own.
        let is_reset =
            map.target(target.device).is_some_and(|device| device.address != target.address);
        let resets: Vec<_> =
            is_reset.then(|| map.sharing_reset(target)).into_iter().flatten().collect();
        let path = map.layout.path(target.behind);

        for depth in 0..=path.len() {
            let onward = path.get(depth).copied();
            let mut is_too_wide = false;
            for &rival in rivals.iter().chain(&resets) {
                let Some(fork) = self.fork(rival, &path[..depth], onward) else { continue };
                match onward {
                    Some(onward) if onward.mux == fork.mux => is_too_wide = true,
                    _ => self.select(fork.mux, MuxPart::CLOSED),
                }
            }
            if let Some(onward) = onward
                && let Some(mux) = map.layout.muxes.get(onward.mux.0)
                && (is_too_wide || self.joins(onward) != Some(true))
            {
                self.select(onward.mux, mux.part.selecting(onward.channel));
            }
        }

        let is_harmed =
            |rival: &Target| !map.may_share(target, rival.device, payload) && self.may_hear(*rival);
        if let Some(rival) = rivals.into_iter().find(is_harmed) {
            self.way.clash.get_or_insert(Clash { target, other: rival.device });
        }
    }

    /// The channel by which `rival` may hear the wires at the end of `path`, unless it is `onward`.
    fn fork(&self, rival: Target, path: &[Branch], onward: Option<Branch>) -> Option<Branch> {
        let rivals_path = self.map.layout.path(rival.behind);
        let &fork = rivals_path.strip_prefix(path)?.first()?;
        (Some(fork) != onward && self.may_hear(rival)).then_some(fork)
    }

    fn select(&mut self, mux: MuxId, selection: u8) {
        // Two multiplexers that each hide the other's twin are left for `isolate` to call a clash.
        if !self.waiting.contains(&mux)
            && let Some(target) = self.map.target(Device::Mux(mux))
        {
            self.waiting.push(mux);
            if self.way.clash.is_none() {
                self.isolate(target, Payload::OneByte);
            }
            self.waiting.pop();
            self.way.selections.push((mux, selection));
        }
    }

    fn joins(&self, step: Branch) -> Option<bool> {
        let planned = self.way.selections.iter().rfind(|&&(mux, _)| mux == step.mux);
        let selection = planned.map(|&(_, selection)| selection).or(self.map.selection(step.mux));
        self.map.joins(step, selection)
    }

    fn may_hear(&self, device: Target) -> bool {
        self.map.layout.ascent(device.behind).all(|step| self.joins(step) != Some(false))
    }
}

#[cfg(test)]
mod tests {
    use ledbench_chips::{Ack, Bus, Direction, MuxSocket, Part, Socket, Time};
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn address(number: u8) -> Address {
        Address::new(number).unwrap()
    }

    /// Whether a device on `inner` can only be reached through `outer`.
    fn is_within(layout: &Layout, inner: Option<Branch>, outer: Option<Branch>) -> bool {
        inner == outer
            || inner.is_some_and(|inner| is_within(layout, layout.muxes[inner.mux.0].behind, outer))
    }

    /// A channel of the layout, unless a device at `at` on it would always clash with another.
    fn free_place(layout: &Layout, at: u8, (mux, channel): (Index, u8)) -> Option<Option<Branch>> {
        let index = mux.index(layout.muxes.len() + 1);
        let behind = layout.muxes.get(index).map(|socket| Branch {
            mux: MuxId(index),
            channel: channel % socket.part.channels().end,
        });
        let clashes = layout.devices().any(|(own, other)| {
            own == address(at)
                && (is_within(layout, behind, other) || is_within(layout, other, behind))
        });
        (!clashes).then_some(behind)
    }

    /// Nested multiplexers and chips, with few addresses between them.
    fn tree() -> impl Strategy<Value = Layout> {
        let place = || (any::<Index>(), 0..3_u8);
        let muxes = prop::collection::vec((any::<Index>(), 0x70..0x73_u8, place()), 1..9);
        let chips = prop::collection::vec((0x60..0x62_u8, place()), 1..12);
        (muxes, chips).prop_map(|(muxes, chips)| {
            let mut layout = Layout::default();
            for (part, at, place) in muxes {
                if let Some(behind) = free_place(&layout, at, place) {
                    layout.muxes.push(MuxSocket::new(
                        part.get(MuxPart::all()),
                        address(at),
                        behind,
                    ));
                }
            }
            for (at, place) in chips {
                if let Some(behind) = free_place(&layout, at, place) {
                    layout
                        .chips
                        .push((Socket::new(Part::named("pca9552").unwrap(), address(at)), behind));
                }
            }
            layout
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000,
            rng_seed: RngSeed::Fixed(0x9548),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn at_the_end_of_a_way_exactly_the_wanted_chip_answers(
            layout in tree(),
            selections in any::<[(u8, bool); 8]>(),
            visits in any::<[Index; 4]>(),
        ) {
            let (mut bus, mut map) = (Bus::with_layout(layout.clone()), Map::new(layout.clone()));
            for (id, (selection, is_known)) in (0..layout.muxes.len()).map(MuxId).zip(selections) {
                bus.mux_mut(id).unwrap().load(selection);
                map.set_selection(id, is_known.then_some(selection));
            }
            for visit in visits {
                let wanted = ChipId(visit.index(layout.chips.len()));
                let target = map.target(Device::Chip(wanted)).unwrap();
                let way = map.go_to(target, Payload::Data);
                prop_assert_eq!(way.clash, None);
                for (mux, selection) in way.selections {
                    bus.start(layout.muxes[mux.0].address, Direction::Write, Time::ZERO);
                    prop_assert_eq!(bus.write(selection, Time::ZERO), Ack::Yes);
                    prop_assert_eq!(bus.selected_muxes(), [mux]);
                    bus.stop(Time::ZERO);
                }
                bus.start(target.address, Direction::Write, Time::ZERO);
                prop_assert_eq!(bus.sole_responder(), Some(wanted));
                bus.stop(Time::ZERO);
                prop_assert!(map.way_to(target, Payload::Data).is_open());
            }
        }
    }
}
