//! From wanted register values to the fewest bytes on the wire.

use std::time::Duration;

use ledbench_backends::{Capabilities, Message, Transfer};
use ledbench_chips::{ChipId, Reg, Socket, Switch};

use crate::mirror::{Mirror, Presence};
use crate::registers::Frame;

/// A new message costs an address and a control byte, so rewriting this many is no dearer.
const WIDEST_GAP: u8 = 2;

/// How chips share transfers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    /// One STOP for all, so that they change together.
    Together,
    /// One transfer each, so that one chip's NACK does not cut off the next.
    Apart,
}

/// The messages for one chip.
#[derive(Debug)]
pub(super) struct Parcel {
    pub(super) chip: ChipId,
    messages: Vec<Message>,
    /// SLEEP moves after the rest has latched: a waking chip then starts with its final values,
    /// and one going to sleep freezes its final outputs.
    sleep: Vec<Message>,
    grouping: Grouping,
}

impl Parcel {
    pub(super) fn has_messages_of(&self, other: &Self) -> bool {
        (&self.messages, &self.sleep) == (&other.messages, &other.sleep)
    }
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    pub(super) parcels: Vec<Parcel>,
    /// How long the chips that it wakes take to start.
    pub(super) wake_time: Option<Duration>,
}

/// The messages that write `frame`.
pub(super) fn writes(
    frame: &Frame,
    mirror: &Mirror,
    limits: &Capabilities,
    grouping: Grouping,
) -> Plan {
    let dirty: Vec<_> = frame.iter().map(|(&(chip, reg), &value)| (chip, reg, value)).collect();
    let mut plan = Plan::default();
    for changes in dirty.chunk_by(|a, b| a.0 == b.0) {
        let chip = changes[0].0;
        let (Some(model), Some(seen)) = (mirror.model(chip), mirror.seen(chip)) else { continue };
        let socket = model.socket();
        let moves_sleep = |&&(_, reg, value): &&(ChipId, Reg, u8)| {
            socket.part.switch(Switch::Sleep).is_some_and(|(register, field)| {
                register.address == reg && field.bits.is_set(value ^ model.stored(reg))
            })
        };
        let (sleep, rest): (Vec<_>, Vec<_>) = changes.iter().partition(moves_sleep);
        if !sleep.is_empty() && model.registers().is_on(Switch::Sleep) {
            plan.wake_time = plan.wake_time.max(socket.part.wake_time());
        }
        let [messages, sleep] = [rest, sleep].map(|list| messages(socket, &list, mirror, limits));
        let grouping = if seen.presence == Presence::Absent { Grouping::Apart } else { grouping };
        plan.parcels.push(Parcel { chip, messages, sleep, grouping });
    }
    plan
}

/// The transfers that carry `parcels`, whose chips can all be reached at once.
pub(super) fn transfers(parcels: Vec<Parcel>, limits: &Capabilities) -> Vec<Transfer> {
    let (mut together, mut sleeps_together, mut apart) = (Vec::new(), Vec::new(), Vec::new());
    for Parcel { messages, sleep, grouping, .. } in parcels {
        if grouping == Grouping::Apart {
            apart.extend([messages, sleep]);
        } else {
            together.extend(messages);
            sleeps_together.extend(sleep);
        }
    }
    let groups = [together, sleeps_together].into_iter().chain(apart);
    let split = |group: Vec<Message>| -> Vec<_> {
        let chunks = group.chunks(limits.most_messages.max(1));
        chunks.map(|messages| Transfer { messages: messages.to_vec() }).collect()
    };
    groups.flat_map(split).collect()
}

/// One message for each run of neighbouring registers.
fn messages(
    socket: &Socket,
    changes: &[(ChipId, Reg, u8)],
    mirror: &Mirror,
    limits: &Capabilities,
) -> Vec<Message> {
    let mut runs: Vec<(Reg, Vec<u8>)> = Vec::new();
    for &(chip, reg, value) in changes {
        let known = mirror.values(chip);
        let bridge = runs.last().and_then(|(first, run)| {
            let next = first.get() + run.len() as u8;
            // With the control byte, the run would be this long.
            let fits = usize::from(reg.get() - first.get()) + 2 <= limits.longest_message
                && socket.part.next_register(reg).is_some();
            let gap = (next..reg.get()).map(|between| known.get(Reg::new(between)));
            (fits && reg.get() - next <= WIDEST_GAP).then(|| gap.collect::<Option<Vec<u8>>>())?
        });
        match (bridge, runs.last_mut()) {
            (Some(gap), Some((_, run))) => run.extend(gap.into_iter().chain([value])),
            _ => runs.push((reg, vec![value])),
        }
    }
    let message = |(first, run): (Reg, Vec<u8>)| {
        let control =
            if run.len() == 1 { first.get() } else { socket.part.auto_increment_from(first) };
        Message::Write { address: socket.address, data: [control].into_iter().chain(run).collect() }
    };
    runs.into_iter().map(message).collect()
}
