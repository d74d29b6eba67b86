//! The transfers as they were on the wires, in order of time.

use std::borrow::Cow;
use std::iter::once;
use std::ops::Range;
use std::time::Duration;

use ledbench_backends::{Message, Speed, Status};
use ledbench_chips::{Address, Direction, Time};

use super::{Entry, Log, Origin, Replay};
use crate::capture::{CapturedMessage, CapturedTransfer, Recording};

/// Eight bits and an ACK.
const BYTE_BITS: u32 = 9;

/// Names a transfer while others are added to the log and dropped from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TransferId {
    /// Its place in the capture on show.
    Captured(usize),
    /// Its serial number in the log.
    Logged(usize),
}

/// A part of a transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// The first START.
    Start,
    /// A START between two messages.
    RepeatedStart,
    /// An address byte, and whether it was acknowledged, if that is known.
    Address(Address, Direction, Option<bool>),
    /// A data byte, and whether it was acknowledged, if that is known.
    Data(u8, Direction, Option<bool>),
    /// The STOP.
    Stop,
}

impl Symbol {
    /// How many clock periods it takes.
    pub fn bits(self) -> u32 {
        match self {
            Self::Address(..) | Self::Data(..) => BYTE_BITS,
            Self::Start | Self::RepeatedStart | Self::Stop => 1,
        }
    }
}

/// One transfer with an even clock, timed as the chips' models heard it.
#[derive(Debug, Clone)]
pub struct WireTransfer<'a> {
    /// Which one it is.
    pub id: TransferId,
    /// From its START to the end of its STOP.
    pub during: Range<Time>,
    /// Its row, if the log still has it.
    pub entry: Option<&'a Entry>,
    messages: Cow<'a, [CapturedMessage]>,
    knows_acks: bool,
}

impl WireTransfer<'_> {
    /// How many clock periods it takes.
    pub fn bits(&self) -> u32 {
        bits_of(&self.messages)
    }

    /// Its parts, in order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let known = |is_acked: bool| self.knows_acks.then_some(is_acked);
        let messages = self.messages.iter().enumerate().flat_map(move |(index, message)| {
            let start = if index == 0 { Symbol::Start } else { Symbol::RepeatedStart };
            let CapturedMessage { address, direction, is_acked, data, acks } = message;
            let bytes = data.iter().zip(acks);
            [start, Symbol::Address(*address, *direction, known(*is_acked))]
                .into_iter()
                .chain(bytes.map(move |(&byte, &ack)| Symbol::Data(byte, *direction, known(ack))))
        });
        messages.chain(once(Symbol::Stop).filter(|_| !self.messages.is_empty()))
    }
}

fn bits_of(messages: &[CapturedMessage]) -> u32 {
    let bytes: usize = messages.iter().map(|message| 1 + message.data.len()).sum();
    let conditions = messages.len() + usize::from(!messages.is_empty());
    u32::try_from(bytes * BYTE_BITS as usize + conditions).unwrap_or(u32::MAX)
}

pub(super) fn bit_time(speed: Speed) -> Duration {
    Duration::from_secs(1) / speed.hz()
}

impl Entry {
    /// The messages as far as the first NACK. Nothing is known of one that failed.
    fn on_the_wire(&self) -> Vec<CapturedMessage> {
        let refused = match self.outcome.status {
            _ if self.trouble.is_some() => return Vec::new(),
            Status::Nacked(at) => at,
            Status::Acked | Status::Unconfirmed => None,
        };
        let mut read = self.outcome.read.iter().copied();
        let count = refused.map_or(usize::MAX, |at| at.message + 1);
        let messages = self.transfer.messages.iter().take(count).enumerate();
        let heard = messages.map(|(index, message)| {
            let refused_byte = refused.filter(|at| at.message == index).map(|at| at.byte);
            let most = refused_byte.unwrap_or(usize::MAX);
            let (data, last_is_acked): (Vec<_>, _) = match message {
                Message::Write { data, .. } => {
                    (data.iter().copied().take(most).collect(), refused_byte.is_none())
                }
                Message::Read { count, .. } => {
                    (read.by_ref().take(most.min(*count)).collect(), false)
                }
            };
            CapturedMessage {
                address: message.address(),
                direction: message.direction(),
                is_acked: refused_byte != Some(0),
                acks: (1..=data.len()).map(|place| place < data.len() || last_is_acked).collect(),
                data,
            }
        });
        heard.collect()
    }

    /// When its STOP ends.
    pub(super) fn end(&self) -> Time {
        self.at + bit_time(self.speed) * bits_of(&self.on_the_wire())
    }
}

/// All of the capture on show, and then what the log has of the live bus. A transfer is found by
/// its place in that order, and a place by binary search.
#[derive(Debug, Clone)]
pub struct Traffic<'a> {
    captured: &'a [CapturedTransfer],
    capture_speed: Speed,
    log: &'a Log,
    /// The serial numbers of the live transfers.
    live: Range<usize>,
}

impl<'a> Traffic<'a> {
    /// `speed` is that of the live bus.
    pub(super) fn new(log: &'a Log, replay: Option<&'a Replay>, speed: Speed) -> Self {
        let mut traffic = Self { captured: &[], capture_speed: speed, log, live: log.live() };
        if let Some(replay) = replay
            && let Recording::Capture(capture) = &*replay.recording
        {
            (traffic.captured, traffic.capture_speed) = (&capture.transfers, capture.speed());
            // What was sent from the middle of a capture has no place among its transfers.
            if replay.position.is_some() {
                traffic.live.start = traffic.live.end;
            }
        }
        traffic
    }

    /// How many transfers there are.
    pub fn count(&self) -> usize {
        self.captured.len() + self.live.len()
    }

    /// How many of them are from a capture.
    pub fn captured_count(&self) -> usize {
        self.captured.len()
    }

    /// How many begin before `time`.
    pub fn count_before(&self, time: Time) -> usize {
        let captured = self.captured.partition_point(|transfer| transfer.at < time);
        if captured < self.captured.len() {
            return captured;
        }
        let (mut low, mut high) = (captured, self.count());
        while low < high {
            let middle = low.midpoint(high);
            match self.start_of(middle) {
                Some(start) if start < time => low = middle + 1,
                _ => high = middle,
            }
        }
        low
    }

    /// When the transfer at `place` begins.
    pub fn start_of(&self, place: usize) -> Option<Time> {
        match self.id_at(place) {
            TransferId::Captured(index) => Some(self.captured.get(index)?.at),
            id @ TransferId::Logged(_) => Some(self.log.entry(id)?.at),
        }
    }

    /// The place of a transfer that is still here.
    pub fn place_of(&self, id: TransferId) -> Option<usize> {
        match id {
            TransferId::Captured(index) => (index < self.captured.len()).then_some(index),
            TransferId::Logged(number) => {
                self.live.contains(&number).then(|| self.captured.len() + number - self.live.start)
            }
        }
    }

    /// The transfer at `place`. One that would run into the next is squeezed to end there.
    pub fn get(&self, place: usize) -> Option<WireTransfer<'a>> {
        let (id, start) = (self.id_at(place), self.start_of(place)?);
        let entry = self.log.entry(id);
        let (messages, speed, knows_acks) = match self.captured.get(place) {
            Some(captured) => (Cow::from(&captured.messages), self.capture_speed, true),
            None => {
                let entry = entry?;
                let knows_acks =
                    matches!(entry.outcome.status, Status::Acked | Status::Nacked(Some(_)));
                (Cow::from(entry.on_the_wire()), entry.speed, knows_acks)
            }
        };
        let next = self.start_of(place + 1).unwrap_or(Time::MAX).max(start);
        let end = (start + bit_time(speed) * bits_of(&messages)).min(next);
        Some(WireTransfer { id, during: start..end, entry, messages, knows_acks })
    }

    /// The place of the latest write of the user's, or else of the last transfer.
    /// A write to `wanted` comes before a later one to another address.
    pub fn latest(&self, wanted: Option<Address>) -> Option<usize> {
        const MOST_SKIPPED: usize = 256;
        let is_write = |&place: &usize| {
            self.log.entry(self.id_at(place)).is_some_and(|entry| {
                entry.transfer.read_len() == 0
                    && matches!(entry.origin, Origin::Bench | Origin::Guest | Origin::Capture(_))
            })
        };
        let is_wanted = |&place: &usize| {
            let entry = self.log.entry(self.id_at(place));
            entry.is_some_and(|own| {
                own.transfer.messages.iter().any(|m| Some(m.address()) == wanted)
            })
        };
        let writes = || (0..self.count()).rev().take(MOST_SKIPPED).filter(is_write);
        writes().find(is_wanted).or_else(|| writes().next()).or(self.count().checked_sub(1))
    }

    fn id_at(&self, place: usize) -> TransferId {
        match place.checked_sub(self.captured.len()) {
            Some(later) => TransferId::Logged(self.live.start + later),
            None => TransferId::Captured(place),
        }
    }
}
