//! Feeding the models from a capture or a dump, with nothing sent.

use std::sync::Arc;

use ledbench_backends::{Fault, Message, Outcome, Position, Speed, Status, Transfer};
use ledbench_chips::{ChipId, Direction, Time};

use super::log::Entry;
use super::wording::Wording;
use super::{Bench, Origin, Presence};
use crate::capture::{CapturedMessage, CapturedTransfer, Recording, RegisterDump};
use crate::guess;
use crate::mirror::Mirror;
use crate::registers::Values;

/// A recording, and where in it the models stand.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replay {
    /// What was recorded.
    pub recording: Arc<Recording>,
    /// The last transfer that the models have heard, if the user went back to it.
    pub position: Option<usize>,
}

/// The messages of `captured`, with the first NACK among them.
fn as_sent(captured: &[CapturedMessage]) -> (Transfer, Outcome) {
    let mut outcome = Outcome { status: Status::Acked, read: Vec::new() };
    let mut transfer = Transfer::default();
    for (index, CapturedMessage { address, direction, is_acked, data, acks }) in
        captured.iter().enumerate()
    {
        let refused_byte = match direction {
            _ if !is_acked => Some(0),
            Direction::Write => acks.iter().position(|&ack| !ack).map(|byte| byte + 1),
            Direction::Read => None,
        };
        if let (Status::Acked, Some(byte)) = (outcome.status, refused_byte) {
            outcome.status = Status::Nacked(Some(Position { message: index, byte }));
        }
        transfer.messages.push(match direction {
            Direction::Write => Message::Write { address: *address, data: data.clone() },
            Direction::Read => {
                // After a refused address, the bytes are only the idle line.
                outcome.read.extend(data.iter().filter(|_| *is_acked));
                Message::Read { address: *address, count: data.len() }
            }
        });
    }
    (transfer, outcome)
}

impl Bench {
    /// The recording that the models were last fed from.
    pub fn replay(&self) -> Option<&Replay> {
        self.replay.as_ref()
    }

    pub(super) fn start_replay(&mut self, recording: Arc<Recording>) {
        self.replay = Some(Replay { recording, position: None });
        self.replay_again();
        self.forget_history();
    }

    /// Replays onto a board that has changed, and words the log anew.
    pub(super) fn replay_again(&mut self) {
        if let Some(replay) = &mut self.replay {
            replay.position = None;
            self.clear_log();
            self.feed_models();
        }
    }

    pub(super) fn seek(&mut self, index: usize) {
        if let Some(replay) = &mut self.replay {
            replay.position = Some(index);
            let log = self.log.take();
            self.feed_models();
            self.log = log;
            self.forget_history();
        }
    }

    pub(super) fn leave_replay(&mut self) {
        if self.replay.take().is_some() {
            self.start_from(Mirror::new(&self.board, self.adapter.speed, self.now()));
            self.forget_history();
            self.read_unknown();
        }
    }

    fn feed_models(&mut self) {
        let Some(Replay { recording, position }) = self.replay.clone() else { return };
        let mut mirror = Mirror::new(&self.board, self.adapter.speed, Time::ZERO);
        match &*recording {
            Recording::Capture(capture) => {
                let speed = capture.clock_hz.and_then(|hz| {
                    Speed::from_hz((hz / 1e3).round().clamp(1.0, 3400.0) as u32 * 1000)
                });
                mirror.wire.set_speed(speed.unwrap_or(Speed::FAST));
                let count = position.map_or(usize::MAX, |index| index.saturating_add(1));
                for (index, captured) in capture.transfers.iter().take(count).enumerate() {
                    self.hear(&mut mirror, index, captured);
                }
            }
            Recording::Dump(dump) => self.load_dump(&mut mirror, dump),
        }
        self.board.each_chip().for_each(|(id, _)| mirror.expect(id, Values::default()));
        self.wants.drop_values();
        self.start_from(mirror);

        for (id, _) in self.board.each_chip() {
            let is_absent = self.seen(id).is_some_and(|seen| seen.presence == Presence::Absent);
            if let Some(emulator) = self.emulator().filter(|_| is_absent) {
                emulator.inject(id, Some(Fault::Absent));
            }
        }
    }

    fn hear(&mut self, mirror: &mut Mirror, index: usize, captured: &CapturedTransfer) {
        mirror.accesses.clear();
        mirror.wire.idle_until(captured.at);
        // Firmware may carry on after a NACK, so each message is heard apart.
        for message in captured.messages.chunks(1) {
            let (part, outcome) = as_sent(message);
            if message[0].is_acked {
                mirror.infer_way_to(message[0].address);
            }
            mirror.hear(&part, &outcome);
        }
        mirror.stop();
        if self.log.is_some() {
            let (transfer, outcome) = as_sent(&captured.messages);
            let words =
                Wording { mirror, ..self.wording() }.of(&transfer, &outcome, &mirror.accesses);
            self.write_down(Entry::new(
                captured.at,
                Origin::Capture(index),
                &transfer,
                &outcome,
                words,
            ));
        }
    }

    fn load_dump(&mut self, mirror: &mut Mirror, dump: &RegisterDump) {
        let is_meant = |&(_, chip): &(ChipId, &crate::board::BoardChip)| {
            dump.address.is_none_or(|address| address == chip.address())
        };
        let candidates = self.board.each_chip().filter(is_meant);
        let Some((id, chip)) = candidates.min_by_key(|(_, chip)| guess::misfits(dump, chip.socket))
        else {
            if let Some(relative) = guess::unmodelled_in(dump) {
                let name = relative.name;
                return self
                    .results
                    .fail(format!("The dump is of a {name}, which ledbench does not model."));
            }
            let wanted = dump.address.map(|address| format!(" at {address}")).unwrap_or_default();
            let text = format!("The dump is of a chip{wanted}, and this board has none.");
            return self.results.fail(text);
        };
        if dump.address.is_some() && self.board.each_chip().filter(is_meant).count() > 1 {
            let note = format!("Several chips have the dump's address. It is taken as {chip}.");
            self.results.report.notes.push(note);
        }
        if dump.address.is_none() && self.board.chips.len() > 1 {
            let note = format!(
                "The dump names no address, and is taken as {chip}. An i2cdump command above it would say."
            );
            self.results.report.notes.push(note);
        }
        let likeliest = guess::parts_in_dump(dump, chip.address());
        let is_unlike = !likeliest.iter().any(|part| part.name() == chip.part().name());
        let values = guess::values_in(dump, chip.part());
        mirror.load(id, values);
        if is_unlike {
            mirror.record.set_identities([(id, likeliest)].into());
        }
    }
}
