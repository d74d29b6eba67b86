//! Changes to registers that name their bits, so that no other bit is written by guesswork.

use ledbench_chips::{Bits, ChipId, Reg};

use crate::registers::{Frame, Values};

/// One register of one chip.
pub(crate) type Key = (ChipId, Reg);

/// New values for some bits of one register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Patch {
    /// The bits that are meant.
    pub(crate) mask: u8,
    /// The whole register as the user saw it after the change. Only the bits in `mask` are sent.
    pub(crate) byte: u8,
}

impl Patch {
    /// `value` in `bits` of a register that the user sees as `shown`.
    pub(crate) fn field(bits: Bits, value: u8, shown: Option<u8>) -> Self {
        Self { mask: bits.mask(), byte: bits.with(shown.unwrap_or_default(), value) }
    }

    /// `old`, with the meant bits changed.
    pub(crate) const fn over(self, old: u8) -> u8 {
        old & !self.mask | self.byte & self.mask
    }

    /// The byte to write, or `None` if that would take bits of a register that is not known.
    pub(crate) fn resolve(self, known: Option<u8>, writable: u8) -> Option<u8> {
        let is_whole = writable & !self.mask == 0;
        known.or(is_whole.then_some(0)).map(|old| self.over(old) & writable)
    }
}

/// Patches for some of a board's registers, in bus order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Edits {
    bytes: Frame,
    /// It has the same keys as `bytes`.
    masks: Frame,
}

impl Edits {
    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The edited registers, as the user saw them.
    pub(crate) fn frame(&self) -> &Frame {
        &self.bytes
    }

    pub(crate) fn get(&self, key: Key) -> Option<Patch> {
        Some(Patch { mask: *self.masks.get(&key)?, byte: *self.bytes.get(&key)? })
    }

    pub(crate) fn patches(&self) -> impl Iterator<Item = (Key, Patch)> {
        let both = self.bytes.iter().zip(self.masks.values());
        both.map(|((&key, &byte), &mask)| (key, Patch { mask, byte }))
    }

    /// Adds `patch`, which wins over an earlier one where they share bits.
    pub(crate) fn add(&mut self, key: Key, patch: Patch) {
        let earlier = self.get(key).unwrap_or(Patch { mask: 0, ..patch });
        self.bytes.insert(key, patch.over(earlier.over(patch.byte)));
        self.masks.insert(key, earlier.mask | patch.mask);
    }

    pub(crate) fn append(&mut self, later: &Self) {
        later.patches().for_each(|(key, patch)| self.add(key, patch));
    }

    /// Takes back the change to the bits in `mask`.
    pub(crate) fn withdraw(&mut self, key: Key, mask: u8) {
        let Some(own) = self.masks.get_mut(&key) else { return };
        *own &= !mask;
        if *own == 0 {
            self.masks.remove(&key);
            self.bytes.remove(&key);
        }
    }

    pub(crate) fn retain(&mut self, keeps: impl Fn(Key, Patch) -> bool) {
        if !self.is_empty() {
            *self = self.patches().filter(|&(key, patch)| keeps(key, patch)).collect();
        }
    }

    /// Follows a change of board, whose chips were at `origins` before.
    pub(crate) fn follow(&mut self, origins: &[Option<ChipId>]) {
        let moved = |((old, reg), patch): (Key, _)| {
            let index = origins.iter().position(|&origin| origin == Some(old))?;
            Some(((ChipId(index), reg), patch))
        };
        *self = self.patches().filter_map(moved).collect();
    }

    /// Shows the patches for `chip` in its `values`.
    pub(crate) fn show_in(&self, chip: ChipId, values: &mut Values) {
        let own = (chip, Reg::new(u8::MIN))..=(chip, Reg::new(u8::MAX));
        for ((&(_, reg), &byte), (_, &mask)) in
            self.bytes.range(own.clone()).zip(self.masks.range(own))
        {
            values.set(reg, Some(Patch { mask, byte }.over(values.get(reg).unwrap_or(byte))));
        }
    }
}

impl FromIterator<(Key, Patch)> for Edits {
    fn from_iter<I: IntoIterator<Item = (Key, Patch)>>(patches: I) -> Self {
        let mut edits = Self::default();
        patches.into_iter().for_each(|(key, patch)| edits.add(key, patch));
        edits
    }
}

impl From<Frame> for Edits {
    fn from(bytes: Frame) -> Self {
        Self { masks: bytes.keys().map(|&key| (key, u8::MAX)).collect(), bytes }
    }
}

impl From<Edits> for Frame {
    fn from(edits: Edits) -> Self {
        edits.bytes
    }
}
