//! Guessing the board from a recording, for a user who has no board file.

mod dump;
mod trial;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) use dump::{misfits, parts_in_dump, values_in};
use ledbench_chips::{Address, Chip, Part, Socket, Stage, Wiring, mode2};
use trial::Trial;

use crate::board::{Board, BoardChip, Stranger};
use crate::capture::{Capture, CapturedMessage, Recording};

/// Where most of these chips are sold or strapped.
const USUAL_ADDRESSES: std::ops::RangeInclusive<u8> = 0x60..=0x67;
const COMMONEST_ADDRESS: Address = Address::from_shifted(0xC4);
/// Enough of a capture to tell what a device is.
const MESSAGES_TRIED: usize = 2000;
/// More unanswered addresses than this are a scan.
pub(crate) const MOST_MISSES_BY_MISTAKE: usize = 8;

/// The board that best explains `recording`, and a sentence that says it is a guess.
pub fn board_for(recording: &Recording) -> (Board, String) {
    let mut board = Board::default();
    match recording {
        Recording::Capture(capture) => add_devices(&mut board, capture),
        Recording::Dump(dump) => {
            let address = dump.address.unwrap_or(COMMONEST_ADDRESS);
            let address =
                Some(address).filter(|&a| a != Address::ALL_CALL).unwrap_or(COMMONEST_ADDRESS);
            if let Some(&part) = parts_in_dump(dump, address).first() {
                add_chip(&mut board, &values_in(dump, part).to_chip(Socket::new(part, address)));
            }
        }
    }
    let chips: Vec<_> = board.chips.iter().map(BoardChip::to_string).collect();
    let sentence = match chips.join(", ") {
        list if list.is_empty() => "Nothing in it behaves like one of these LED drivers.".into(),
        list => format!("The board is a guess from the file: {list}."),
    };
    (board, sentence)
}

/// The wiring is taken to suit the output stage that the firmware chose.
fn add_chip(board: &mut Board, model: &Chip) {
    let mut chip = BoardChip::new(board.spare_chip_name(), *model.socket());
    let mode = model.stored(mode2::REG);
    if chip.part().stage() == Stage::Configurable && mode2::INVRT.is_set(mode) {
        (chip.load.wiring, chip.load.pull_up) = (Wiring::NDriver, !mode2::OUTDRV.is_set(mode));
    }
    board.chips.push(chip);
}

fn add_devices(board: &mut Board, capture: &Capture) {
    let mut by_address: BTreeMap<Address, Vec<&CapturedMessage>> = BTreeMap::new();
    let mut unanswered = BTreeSet::new();
    for message in capture.transfers.iter().flat_map(|transfer| &transfer.messages) {
        if !message.is_acked {
            unanswered.insert(message.address);
        } else if !message.data.is_empty() {
            let own = by_address.entry(message.address).or_default();
            own.extend(Some(message).filter(|_| own.len() < MESSAGES_TRIED));
        }
    }
    let was_reset = by_address.remove(&Address::SOFTWARE_RESET).is_some();
    let all_call = by_address.remove(&Address::ALL_CALL).unwrap_or_default();

    let mut groups = BTreeSet::new();
    for (&address, own) in &by_address {
        let likeliest = likeliest(address, own.iter().chain(&all_call).copied(), was_reset);
        groups.extend(likeliest.iter().flat_map(Chip::group_addresses));
        match likeliest {
            Some(model) => add_chip(board, &model),
            None => board.strangers.push(Stranger { name: format!("Device {address}"), address }),
        }
    }
    board.chips.retain(|chip| !groups.contains(&chip.address()));
    board.strangers.retain(|stranger| !groups.contains(&stranger.address));

    if board.chips.is_empty() && !all_call.is_empty() {
        // Firmware that uses All Call alone never shows the chip's own address.
        let model = likeliest(COMMONEST_ADDRESS, all_call.into_iter(), was_reset);
        model.iter().for_each(|model| add_chip(board, model));
    } else if board.chips.is_empty() && unanswered.len() <= MOST_MISSES_BY_MISTAKE {
        // The firmware may have meant a chip that is missing, or one at a shifted address.
        let is_meant = |own: &Address| {
            unanswered.contains(own) || own.shifted_forms().iter().any(|a| unanswered.contains(a))
        };
        let mut usual = Address::all().filter(|address| USUAL_ADDRESSES.contains(&address.get()));
        let socket =
            usual.find(is_meant).zip(Part::all().first()).map(|(at, part)| Socket::new(part, at));
        socket.into_iter().for_each(|socket| add_chip(board, &Chip::new(socket)));
    }
}

/// The model of the part that makes most sense of `messages`, after it has heard them.
fn likeliest<'a>(
    address: Address,
    messages: impl Iterator<Item = &'a CapturedMessage> + Clone,
    was_reset: bool,
) -> Option<Chip> {
    let parts = Part::all().iter().filter(|part| part.can_sit_at(address));
    let trials = parts.map(|part| Trial::run(Socket::new(part, address), messages.clone()));
    let best = trials.min_by_key(|trial| Reverse(trial.score()))?;
    let is_expected = was_reset || USUAL_ADDRESSES.contains(&address.get());
    let is_believable = best.contradictions * 4 <= best.bytes && (is_expected || best.has_telltale);
    is_believable.then_some(best.model)
}
