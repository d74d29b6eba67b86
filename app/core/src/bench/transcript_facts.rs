//! What a transcript leaves for the board to say, and what it tells beside its transfers.

use std::borrow::Cow;
use std::collections::BTreeSet;

use ledbench_chips::{Address, ChipId, Direction, Part};

use crate::capture::{Capture, CapturedMessage, RegisterDump};
use crate::examine::Scan;
use crate::guess;
use crate::mirror::{Mirror, Presence};

/// The messages of a transfer, with the NACK where the board in `mirror` would have given it.
///
/// A tool says that a transfer failed but not at which byte, and a bare command says nothing.
pub(super) fn as_answered<'a>(
    mirror: &Mirror,
    capture: &'a Capture,
    index: usize,
) -> Cow<'a, [CapturedMessage]> {
    let messages = &capture.transfers[index].messages[..];
    let (Some(transcript_facts), Some(first)) = (&capture.transcript_facts, messages.first())
    else {
        return messages.into();
    };
    let refused = |is_acked| {
        vec![CapturedMessage { is_acked, acks: vec![false; first.data.len()], ..first.clone() }]
    };
    let refuses_control = |(id, part): (ChipId, &Part)| {
        mirror.seen(id).is_some_and(|seen| seen.presence == Presence::Present)
            && first.direction == Direction::Write
            && first.data.first().is_some_and(|&control| !part.allows_control(control))
    };
    if transcript_facts.assumes_acks && !mirror.could_answer(first.address) {
        refused(false).into()
    } else if !first.is_acked && chip_at(mirror, first.address).is_some_and(refuses_control) {
        refused(true).into()
    } else {
        messages.into()
    }
}

/// The one chip at `address` that can hear the master.
fn chip_at(mirror: &Mirror, address: Address) -> Option<(ChipId, &'static Part)> {
    let sockets = mirror.reachable_chips().filter_map(|id| Some((id, mirror.model(id)?.socket())));
    let mut own = sockets.filter(|(_, socket)| socket.address == address);
    own.next().filter(|_| own.next().is_none()).map(|(id, socket)| (id, socket.part))
}

/// Has `mirror` learn the dump that the transfer at `index` stands for, if it does for one.
pub(super) fn learn_dump(mirror: &mut Mirror, capture: &Capture, index: usize) {
    if let Some(dump) = capture.transcript_facts.as_ref().and_then(|own| own.dumps.get(&index))
        && let Some(address) = dump.address
        && let Some((id, part)) = chip_at(mirror, address)
    {
        mirror.learn_dump(id, guess::values_in(dump, part));
        mirror.record.chip_mut(id).identity = other_parts(dump, address, part);
    }
}

/// The parts that could have given `dump`, if `part` is not among them.
pub(super) fn other_parts(
    dump: &RegisterDump,
    address: Address,
    part: &Part,
) -> Option<Vec<&'static Part>> {
    let likeliest = guess::parts_in_dump(dump, address);
    likeliest.iter().all(|own| own.name() != part.name()).then_some(likeliest)
}

/// A transcript's scan, and notes on the addresses that the board of `mirror` does not explain.
pub(super) fn scan_and_notes(
    capture: &Capture,
    mirror: &Mirror,
) -> Option<(Option<Scan>, Vec<String>)> {
    let (facts, board) = (capture.transcript_facts.as_ref()?, mirror.board());
    let scan = (!facts.scan.is_empty()).then(|| Scan::recorded(&facts.scan, board));
    let devices = scan.iter().flat_map(|scan| &scan.devices);
    let orphans = devices.filter(|device| device.is_of_a_missing_chip());
    let mut notes: Vec<_> =
        orphans.map(|device| format!("{}: {}", device.address, device.description())).collect();

    let messages = capture.transfers.iter().flat_map(|transfer| &transfer.messages);
    let answered = messages.filter(|message| message.is_acked && !message.data.is_empty());
    let mut unknown: BTreeSet<_> = answered.map(|message| message.address).collect();
    unknown.retain(|&address| !board.has_device_at(address) && !mirror.could_answer(address));
    notes.extend(unknown.iter().map(|address| {
        format!(
            "The board has nothing at {address}. If another kind of device is there, add it as other@{:#04x}.",
            address.get()
        )
    }));
    Some((scan, notes))
}
