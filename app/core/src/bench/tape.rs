//! A capture as one board hears it, with checkpoints so that any moment is quick to reach.

use std::ops::ControlFlow;
use std::sync::Arc;

use ledbench_backends::{Capabilities, Message, Outcome, Position, Status, Transfer};
use ledbench_chips::{Chip, Direction, Time};

use super::entry::{Entry, Origin};
use super::transcript_facts;
use super::wording::Wording;
use crate::board::Board;
use crate::capture::{Capture, CapturedMessage};
use crate::mirror::Mirror;

/// The fewest transfers between two checkpoints.
const LEAST_STRIDE: usize = 1024;
/// The size of a chip without its timeline, counted in changes of a timeline.
const CHIP_WEIGHT: usize = 16;

/// The states that one board goes through in one capture.
#[derive(Debug, Clone)]
pub(super) struct Tape {
    board: Arc<Board>,
    /// In order. The first is from before any transfer.
    checkpoints: Vec<Checkpoint>,
}

/// The mirror after the first `count` transfers.
#[derive(Debug, Clone)]
struct Checkpoint {
    count: usize,
    mirror: Arc<Mirror>,
}

/// A whole capture that has been heard, and the log's rows for the end of it.
pub(super) struct Playthrough {
    pub(super) tape: Tape,
    pub(super) rows: Vec<Entry>,
}

impl Playthrough {
    /// Only the last `row_count` transfers are put into words. `progress` is given a share from
    /// 0 to 1 now and then, and can stop the work short.
    pub(super) fn of(
        capture: &Capture,
        board: &Arc<Board>,
        adapter: &Capabilities,
        row_count: usize,
        progress: &mut dyn FnMut(f32) -> ControlFlow<()>,
    ) -> Self {
        let (mut tape, mut rows) = (Tape::new(capture, board), Vec::new());
        let total = capture.transfers.len();
        tape.play_to(capture, total, |index, messages, mirror| {
            if total - index <= row_count {
                let captured = &capture.transfers[index];
                let (transfer, outcome) = as_sent(messages);
                let words =
                    Wording { board, mirror, adapter }.of(&transfer, &outcome, &mirror.accesses);
                let origin = Origin::Capture(index);
                let row = Entry::new(captured.at, origin, &transfer, &outcome, words);
                let mut row = row.with_registers(mirror, &mirror.accesses);
                row.speed = mirror.wire.speed();
                rows.push(row);
            }
            match index % LEAST_STRIDE {
                0 => progress(index as f32 / total as f32),
                _ => ControlFlow::Continue(()),
            }
        });
        Self { tape, rows }
    }
}

impl Tape {
    pub(super) fn new(capture: &Capture, board: &Arc<Board>) -> Self {
        let mut mirror = Mirror::new(board, capture.speed(), Time::ZERO);
        mirror.has_times = capture.has_times;
        let mirror = Arc::new(mirror);
        Self { board: Arc::clone(board), checkpoints: vec![Checkpoint { count: 0, mirror }] }
    }

    pub(super) fn is_for(&self, board: &Arc<Board>) -> bool {
        Arc::ptr_eq(&self.board, board) || self.board.has_devices_of(board)
    }

    /// The mirror after the first `count` transfers.
    pub(super) fn mirror_after(&mut self, capture: &Capture, count: usize) -> Mirror {
        self.play_to(capture, count, |_, _, _| ControlFlow::Continue(()))
    }

    /// Plays on from the nearest checkpoint, and calls `after_each` for each transfer.
    fn play_to(
        &mut self,
        capture: &Capture,
        count: usize,
        mut after_each: impl FnMut(usize, &[CapturedMessage], &Mirror) -> ControlFlow<()>,
    ) -> Mirror {
        let nearest = self.checkpoints.partition_point(|point| point.count <= count) - 1;
        let Checkpoint { count: first, mirror } = &self.checkpoints[nearest];
        let (first, mut mirror) = (*first, Mirror::clone(mirror));
        for (index, captured) in capture.transfers.iter().enumerate().take(count).skip(first) {
            let messages = transcript_facts::as_answered(&mirror, capture, index);
            hear(&mut mirror, captured.at, &messages);
            transcript_facts::learn_dump(&mut mirror, capture, index);
            if index + 1 == capture.transfers.len() || self.is_due(index + 1, &mirror) {
                let mirror = Arc::new(mirror.clone());
                self.checkpoints.push(Checkpoint { count: index + 1, mirror });
            }
            if after_each(index, &messages, &mirror).is_break() {
                break;
            }
        }
        mirror
    }

    /// A larger mirror is kept less often, so that the checkpoints take about as much memory as
    /// the capture does.
    fn is_due(&self, count: usize, mirror: &Mirror) -> bool {
        let since = count.saturating_sub(self.checkpoints.last().map_or(0, |point| point.count));
        let weight = |chip: &Chip| CHIP_WEIGHT + chip.timeline().changes().count();
        since > 0
            && since.is_multiple_of(LEAST_STRIDE)
            && since >= mirror.bus.chips().iter().map(weight).sum()
    }
}

fn hear(mirror: &mut Mirror, at: Time, messages: &[CapturedMessage]) {
    mirror.accesses.clear();
    mirror.wire.idle_until(at);
    // Firmware may carry on after a NACK, so each message is heard apart.
    for message in messages.chunks(1) {
        let (part, outcome) = as_sent(message);
        if message[0].is_acked {
            mirror.infer_way_to(message[0].address);
        }
        mirror.hear(&part, &outcome);
    }
    mirror.stop();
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
