//! Packs transfers into round trips, and reads their outcomes from the replies.

use std::iter;

use super::command::Command;
use super::encoder::Encoder;
use super::engine::{Engine, MOST_REPLIES};
use super::wiring::Lines;
use crate::{BatchError, Message, Outcome, Position, Status, Transfer, Trouble};

/// The chip sets no limit. This one bounds the memory that a request can ask for.
pub(super) const LONGEST_MESSAGE: usize = 8192;
/// In pin commands, about 5 µs: what 10 kΩ takes to raise SDA on a bus of 400 pF.
const RISE_AFTER_STOP: usize = 32;

pub(super) fn run(
    engine: &mut Engine,
    encoder: &mut Encoder,
    mut batch: &[Transfer],
) -> Result<Vec<Outcome>, BatchError> {
    batch.iter().flat_map(|transfer| &transfer.messages).try_for_each(check)?;
    let mut completed = Vec::new();
    while !batch.is_empty() {
        let (group, rest) = batch.split_at(group_length(batch));
        if let Err(trouble) = run_group(engine, encoder, group, &mut completed) {
            return Err(BatchError { completed, trouble });
        }
        batch = rest;
    }
    Ok(completed)
}

fn check(message: &Message) -> Result<(), Trouble> {
    message.refuse_empty_read()?;
    if message.data_len() > LONGEST_MESSAGE {
        return Err(Trouble::Unsupported(format!(
            "This adapter carries at most {LONGEST_MESSAGE} bytes in a message. Split it up."
        )));
    }
    Ok(())
}

/// How many transfers fit the next round trip. One that is too long for any goes alone, and the
/// engine pauses in the middle of it.
fn group_length(batch: &[Transfer]) -> usize {
    let totals = batch.iter().scan(1, |replies, transfer| {
        *replies += transfer.wire_bytes() + 1;
        Some(*replies)
    });
    totals.take_while(|&replies| replies <= MOST_REPLIES).count().max(1)
}

/// A stuck SDA reads as a run of ACKs, so the lines are sampled on both sides of each transfer.
fn run_group(
    engine: &mut Engine,
    encoder: &mut Encoder,
    group: &[Transfer],
    completed: &mut Vec<Outcome>,
) -> Result<(), Trouble> {
    let mut commands = vec![Command::Sample];
    for transfer in group {
        commands.extend(encoder.encode(transfer, engine.clock())?);
        commands.extend(iter::repeat_n(Command::RELEASE, RISE_AFTER_STOP));
        commands.push(Command::Sample);
    }

    let mut replies = engine.run(&commands)?.into_iter();
    Lines::next_of(&mut replies).require_idle()?;
    for transfer in group {
        let outcome = outcome(transfer, &mut replies);
        Lines::next_of(&mut replies).require_idle()?;
        completed.push(outcome);
    }
    Ok(())
}

/// Takes one reply for each byte of the transfer: data if it was read, or else its ACK in bit 0.
fn outcome(transfer: &Transfer, replies: &mut impl Iterator<Item = u8>) -> Outcome {
    let mut outcome = Outcome::acked(Vec::new());
    for (index, message) in transfer.messages.iter().enumerate() {
        for (byte, reply) in replies.take(1 + message.data_len()).enumerate() {
            if outcome.status != Status::Acked {
                continue;
            }
            if byte > 0 && matches!(message, Message::Read { .. }) {
                outcome.read.push(reply);
            } else if reply & 1 == 1 {
                outcome.status = Status::Nacked(Some(Position { message: index, byte }));
            }
        }
    }
    outcome
}
