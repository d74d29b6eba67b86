//! The things that the bus does, one at a time.

use std::collections::BTreeSet;
use std::time::Duration;

use ledbench_backends::{Speed, Transfer};
use ledbench_chips::{ChipId, Level, Pin};

use super::plan::Grouping;
use crate::action::Place;
use crate::examine::Examination;
use crate::master::Device;
use crate::mirror::Mirror;
use crate::registers::{Edits, Key, Patch};

#[derive(Debug)]
pub(super) enum Job {
    Write(Edits, Grouping),
    /// With the chip that it is for, unless it goes as it was typed.
    Transfer(Transfer, Option<ChipId>),
    Set(Place, u8),
    Expect(Place, u8),
    Read(Vec<Device>),
    /// A read that nobody asked for, so that a NACK is no error.
    Poll(Vec<Device>),
    /// Marks as lost again the values that the write before it has given up.
    Owe(Edits),
    /// Makes dark whatever the reads before it found lit.
    Darken,
    Recover,
    Examine(Examination),
    Pin(ChipId, Pin, Level),
    Wait(Duration),
    Speed(Speed),
}

impl Job {
    pub(super) fn read(chips: impl IntoIterator<Item = ChipId>) -> Self {
        Self::Read(chips.into_iter().map(Device::Chip).collect())
    }

    pub(super) fn poll(chips: impl IntoIterator<Item = ChipId>) -> Self {
        Self::Poll(chips.into_iter().map(Device::Chip).collect())
    }

    /// The reads that go before it: of the chips on which it changes part of a register that is not
    /// known, and of those that may answer at the address of one of its own.
    pub(super) fn reads_before(&self, mirror: &Mirror, is_real: bool) -> Vec<Self> {
        let (mut chips, mut unread) = (Vec::new(), BTreeSet::new());
        let mut change = |(key @ (chip, _), patch): (Key, Patch)| {
            unread.extend(mirror.resolve(key, patch).is_none().then_some(chip));
            chip
        };
        match *self {
            Self::Write(ref edits, _) => chips.extend(edits.patches().map(change)),
            Self::Set(Place { chip, reg, bits }, value) => {
                chips.push(change(((chip, reg), Patch::field(bits, value, None))));
            }
            Self::Expect(Place { chip, .. }, _) | Self::Transfer(_, Some(chip)) => chips.push(chip),
            Self::Examine(examination) if examination.visits_chips() => {
                chips.extend(mirror.board().each_chip().map(|(id, _)| id));
            }
            _ => return Vec::new(),
        }
        chips.dedup();
        let rivals = mirror.possible_rivals(&chips, is_real);
        let rivals = Self::poll(rivals.into_iter().filter(|rival| !unread.contains(rival)));
        [Self::read(unread), rivals].into_iter().filter(|job| !job.is_empty()).collect()
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Read(devices) | Self::Poll(devices) if devices.is_empty())
    }
}
