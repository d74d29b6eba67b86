//! Which devices a capture's traffic was for.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_chips::{Address, Branch, Chip, Direction, Part, Socket, Switch};

use super::candidate::{self, Candidate};
use super::muxes::{self, Messages, Traffic};
use super::trial::Trial;
use super::{Guess, MOST_MISSES_BY_MISTAKE, dump, evidence};
use crate::board::{BoardMux, Stranger};
use crate::capture::{Capture, CapturedMessage, RegisterDump};

/// What it adds to a part's score that its software reset was acknowledged.
const RESET_SCORE: i64 = 6;

/// What was made of the traffic to one address.
struct Device {
    behind: Option<Branch>,
    address: Address,
    /// None for a device that is no LED driver.
    candidates: Vec<Candidate>,
    /// The other addresses that the likeliest candidate answers.
    groups: BTreeSet<Address>,
}

pub(super) fn add_devices(guess: &mut Guess, capture: &Capture) {
    guess.is_scan_alone = capture.transcript_facts.as_ref().is_some_and(|own| !own.scan.is_empty())
        && muxes::messages(capture).all(|own| own.data.is_empty());
    let mut traffic = Traffic::of(capture);
    let resets = traffic.devices.extract_if(.., |&(_, address), own| is_reset(address, own));
    let resets: BTreeSet<_> = resets.map(|((_, address), _)| address).collect();
    let judge = |behind, address, socket_for: &dyn Fn(&'static Part) -> Option<Socket>| {
        let sockets = Part::all().iter().filter_map(socket_for);
        Device::judge(behind, address, sockets, &heard_at(&traffic, behind, address), &resets)
    };

    let at_own_address = |&(behind, address): &(_, Address)| {
        judge(behind, address, &|part| part.can_sit_at(address).then(|| Socket::new(part, address)))
    };
    let mut devices: Vec<_> = traffic.devices.keys().map(at_own_address).collect();
    let dumps = dumps_by_message(capture);
    for (device, messages) in devices.iter_mut().zip(traffic.devices.values()) {
        if let Some(dump) = messages.keys().find_map(|number| dumps.get(number)) {
            guess.unmodelled = guess.unmodelled.or(dump::unmodelled_in(dump));
            device.weigh_dump(dump);
        }
    }
    if devices.iter().all(|device| device.candidates.is_empty()) && guess.unmodelled.is_none() {
        // Firmware that uses All Call alone never shows the chip's own address.
        for device in devices.iter_mut().filter(|device| evidence::is_all_call(device.address)) {
            let address = device.address;
            *device = judge(device.behind, address, &|part| {
                let socket = Socket::new(part, candidate::usual_address(part));
                (part.all_call_address() == Some(address)).then_some(socket)
            });
        }
    }

    for &socket in &traffic.layout.muxes {
        let mut mux = BoardMux::new(guess.board.spare_chip_name(), socket.part, socket.address);
        mux.socket = socket;
        guess.board.muxes.push(mux);
    }
    let groups: BTreeSet<_> = devices.iter().flat_map(|device| device.groups.clone()).collect();
    for device in devices.into_iter().filter(|device| !groups.contains(&device.address)) {
        let Device { behind, address, candidates, .. } = device;
        if candidates.is_empty() {
            let place = behind.map(|branch| format!(" on {}", guess.board.branch_name(branch)));
            let name = format!("Device {address}{}", place.unwrap_or_default());
            // A board that is full does without it.
            guess.board.add_stranger(Stranger { name, address }, behind).ok();
        } else {
            guess.add_chip(&candidates, behind);
        }
    }
    if guess.board.chips.is_empty() {
        guess.add_chip(&missing_chip(capture), None);
    }
}

/// A transcript's dumps, each under the number of the first message that it sent.
fn dumps_by_message(capture: &Capture) -> BTreeMap<usize, &RegisterDump> {
    let Some(transcript_facts) = &capture.transcript_facts else { return BTreeMap::new() };
    let (mut dumps, mut number) = (BTreeMap::new(), 0);
    for (index, transfer) in capture.transfers.iter().enumerate() {
        dumps.extend(transcript_facts.dumps.get(&index).map(|dump| (number, dump)));
        number += transfer.messages.len();
    }
    dumps
}

/// Whether `messages` to `address` are software resets, and not traffic to a device there.
fn is_reset(address: Address, messages: &Messages) -> bool {
    let Some((_, bytes)) = evidence::parts_reset_at(address).find_map(Part::reset_call) else {
        return false;
    };
    let is_reserved = address.get() < 0x08;
    is_reserved
        || messages
            .values()
            .all(|own| own.direction == Direction::Write && own.data.first() == bytes.first())
}

/// The messages that a chip at `address` may have answered: its own, and those to groups.
fn heard_at<'a>(
    traffic: &Traffic<'a>,
    behind: Option<Branch>,
    address: Address,
) -> Vec<&'a CapturedMessage> {
    let mut heard = Messages::new();
    for (&(branch, other), messages) in &traffic.devices {
        let is_group = evidence::parts_grouped_at(other).next().is_some()
            && (behind.is_none() || traffic.layout.is_on_way_to(branch, behind));
        if is_group || (branch, other) == (behind, address) {
            heard.extend(messages);
        }
    }
    heard.into_values().collect()
}

impl Device {
    fn judge(
        behind: Option<Branch>,
        address: Address,
        sockets: impl Iterator<Item = Socket>,
        messages: &[&CapturedMessage],
        resets: &BTreeSet<Address>,
    ) -> Self {
        let was_reset = |trial: &Trial| {
            trial.model.socket().part.reset_call().is_some_and(|(own, _)| resets.contains(&own))
        };
        let score = |trial: &Trial| trial.score() + RESET_SCORE * i64::from(was_reset(trial));
        let mut trials: Vec<_> =
            sockets.map(|socket| Trial::run(socket, messages)).filter(Trial::is_possible).collect();
        let mut groups = BTreeSet::new();
        match trials.iter().min_by_key(|trial| -score(trial)) {
            Some(best) if best.is_believable(address, was_reset(best)) => {
                groups.extend(best.model.group_addresses().chain(best.answered.iter().copied()));
                groups.remove(&address);
            }
            _ => trials.clear(),
        }
        let candidates =
            trials.into_iter().map(|trial| Candidate { score: score(&trial), model: trial.model });
        Self { behind, address, candidates: candidate::ranked(candidates.collect()), groups }
    }

    /// A dump says which parts are possible, and the traffic helps to rank them.
    fn weigh_dump(&mut self, dump: &RegisterDump) {
        let mut candidates = dump::candidates(dump);
        for candidate in &mut candidates {
            let name = candidate.part().name();
            let by_traffic = self.candidates.iter().find(|own| own.part().name() == name);
            let worst = self.candidates.last().map_or(0, |own| own.score - 1);
            candidate.score += by_traffic.map_or(worst, |own| own.score);
            if let Some(own) = by_traffic.filter(|own| own.model.registers().is_on(Switch::Invert))
            {
                candidate.model = own.model.clone();
            }
        }
        self.candidates = candidate::ranked(candidates);
    }
}

/// The firmware may have meant a chip that is missing, or one at a shifted address.
fn missing_chip(capture: &Capture) -> Vec<Candidate> {
    let unanswered = muxes::messages(capture).filter(|message| !message.is_acked);
    // A transcript shows the bytes that were meant, which sets such a message apart from a scan.
    let has_bytes = muxes::messages(capture).any(|own| !own.is_acked && !own.data.is_empty());
    let unanswered = unanswered.filter(|message| !has_bytes || !message.data.is_empty());
    let unanswered: BTreeSet<_> = unanswered.map(|message| message.address).collect();
    let is_meant = |own: &Address| {
        unanswered.contains(own) || own.shifted_forms().iter().any(|a| unanswered.contains(a))
    };
    let meant = Address::all().filter(|&address| candidate::is_usual(address)).find(is_meant);
    let Some(address) = meant.filter(|_| unanswered.len() <= MOST_MISSES_BY_MISTAKE) else {
        return Vec::new();
    };
    // Nothing speaks for any part, so they keep their order, and none is named as an equal.
    let parts = Part::all().iter().filter(|part| part.can_sit_at(address));
    let candidates = parts.zip(0..).map(|(part, place)| Candidate {
        model: Chip::new(Socket::new(part, address)),
        score: -place,
    });
    candidate::ranked(candidates.collect())
}
