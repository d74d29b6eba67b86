//! The multiplexers in a capture, and the channel that each other device is behind.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_chips::{Address, Branch, Direction, Layout, MuxId, MuxPart, MuxSocket};

use crate::capture::{Capture, CapturedMessage};

/// Enough of a capture to tell what a device is, for each set of joined channels.
const MESSAGES_TRIED: usize = 2000;
const MOST_MUXES: usize = 64;

/// Some of the messages of a capture, each under its number.
pub(super) type Messages<'a> = BTreeMap<usize, &'a CapturedMessage>;
/// The channels that are joined to the master.
type Joined = Vec<Branch>;

/// A capture's traffic, sorted by who it was for.
pub(super) struct Traffic<'a> {
    /// The multiplexers. It has no other device.
    pub(super) layout: Layout,
    /// The acknowledged messages with data, by the channel and the address that they went to.
    pub(super) devices: BTreeMap<(Option<Branch>, Address), Messages<'a>>,
}

impl<'a> Traffic<'a> {
    pub(super) fn of(capture: &'a Capture) -> Self {
        let is_mux = |address| Some((address, mux_at(capture, address)?));
        let parts: BTreeMap<_, _> = Address::all().filter_map(is_mux).collect();
        let in_front = addresses_in_front(capture, &parts);
        let (mut layout, mut selections, mut joined) =
            (Layout::default(), Vec::new(), Joined::new());
        let mut heard: BTreeMap<Address, BTreeMap<Joined, Messages>> = BTreeMap::new();

        for (number, message) in messages(capture).enumerate().filter(|(_, own)| own.is_acked) {
            let (address, Some(&byte)) = (message.address, message.data.first()) else { continue };
            let Some(&part) = parts.get(&address) else {
                let joined =
                    if in_front.contains(&address) { Joined::new() } else { joined.clone() };
                let own = heard.entry(address).or_default().entry(joined).or_default();
                if own.len() < MESSAGES_TRIED {
                    own.insert(number, message);
                }
                continue;
            };
            if message.direction == Direction::Write {
                let is_reached = |mux: &MuxSocket| {
                    mux.address == address && mux.behind.is_none_or(|own| joined.contains(&own))
                };
                if let Some(index) = layout.muxes.iter().position(is_reached) {
                    selections[index] = byte;
                } else if layout.muxes.len() < MOST_MUXES {
                    let behind =
                        ends(&layout, &joined).next().filter(|_| !in_front.contains(&address));
                    layout.muxes.push(MuxSocket::new(part, address, behind));
                    selections.push(byte);
                }
                joined = joined_by(&layout, &selections);
            }
        }

        let mut devices: BTreeMap<_, Messages> = BTreeMap::new();
        for (address, by_joined) in heard {
            for branch in branches(&layout, by_joined.keys()) {
                let reaching = by_joined
                    .iter()
                    .filter(|(joined, _)| branch.is_none_or(|own| joined.contains(&own)));
                devices.insert(
                    (branch, address),
                    reaching.flat_map(|(_, own)| own.clone()).take(MESSAGES_TRIED).collect(),
                );
            }
        }
        Self { layout, devices }
    }
}

pub(super) fn messages(capture: &Capture) -> impl Iterator<Item = &CapturedMessage> {
    capture.transfers.iter().flat_map(|transfer| &transfer.messages)
}

/// The multiplexer at `address`, if each write there is one byte that reads back, and another
/// device is addressed while a channel is joined.
fn mux_at(capture: &Capture, address: Address) -> Option<&'static MuxPart> {
    let parts = || MuxPart::all().iter().filter(move |part| part.can_sit_at(address));
    let stored = parts().map(|part| part.read_back(u8::MAX)).reduce(|a, b| a & b)?;
    let (mut used, mut last) = (BTreeSet::new(), None);
    for message in messages(capture) {
        match (message.direction, &message.data[..]) {
            _ if message.address != address => {
                used.extend(last.filter(|&own| own != MuxPart::CLOSED))
            }
            _ if !message.is_acked => {}
            (_, []) => {}
            (Direction::Write, &[byte]) if message.acks == [true] => last = Some(byte),
            (Direction::Read, &[byte]) if last.is_none_or(|own| (own ^ byte) & stored == 0) => {}
            _ => return None,
        }
    }
    // Firmware mostly joins one channel at a time.
    let picks_one = |part: &&MuxPart| {
        used.iter().all(|&byte| part.channels().any(|channel| part.selecting(channel) == byte))
    };
    parts().find(picks_one).or(parts().next()).filter(|_| !used.is_empty())
}

/// The addresses that answer while no other multiplexer has a selection, and never fall silent
/// while one has.
fn addresses_in_front(capture: &Capture, muxes: &BTreeMap<Address, &MuxPart>) -> BTreeSet<Address> {
    let (mut open, mut in_front, mut cut_off) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for &CapturedMessage { address, direction, is_acked, ref data, .. } in messages(capture) {
        let is_all_closed = open.iter().all(|&mux| mux == address);
        in_front.extend((is_acked && is_all_closed).then_some(address));
        cut_off.extend((!is_acked && !is_all_closed).then_some(address));
        if muxes.contains_key(&address) && is_acked && direction == Direction::Write {
            match data[..] {
                [MuxPart::CLOSED] => drop(open.remove(&address)),
                [_] => drop(open.insert(address)),
                _ => {}
            }
        }
    }
    &in_front - &cut_off
}

/// A multiplexer comes after the one that it is behind, so one pass is enough.
fn joined_by(layout: &Layout, selections: &[u8]) -> Joined {
    let mut joined = Joined::new();
    for ((mux, socket), &selection) in (0..).map(MuxId).zip(&layout.muxes).zip(selections) {
        if socket.behind.is_none_or(|own| joined.contains(&own)) {
            let channels = socket.part.channels().filter(|&own| socket.part.joins(selection, own));
            joined.extend(channels.map(|channel| Branch { mux, channel }));
        }
    }
    joined
}

/// The joined channels that lead on to no other.
fn ends(layout: &Layout, joined: &[Branch]) -> impl Iterator<Item = Branch> {
    let leads_on = |branch| joined.iter().any(|own| layout.muxes[own.mux.0].behind == Some(branch));
    joined.iter().copied().filter(move |&branch| !leads_on(branch))
}

/// The channels that must each have a device, for one address to answer under all of `joinings`.
fn branches<'a>(
    layout: &Layout,
    joinings: impl Iterator<Item = &'a Joined>,
) -> Vec<Option<Branch>> {
    let mut joinings: Vec<_> = joinings.filter(|joined| !joined.is_empty()).collect();
    joinings.sort_by_key(|joined| joined.len());
    let mut branches = Vec::new();
    for joined in joinings {
        if !branches.iter().flatten().any(|branch| joined.contains(branch)) {
            branches.push(ends(layout, joined).next());
        }
    }
    if branches.is_empty() { vec![None] } else { branches }
}
