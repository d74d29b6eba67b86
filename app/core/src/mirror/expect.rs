//! What the registers should hold, where they are not known to.

use ledbench_chips::ChipId;

use super::Mirror;
use crate::registers::{Frame, Key, Patch, Values};

impl Mirror {
    /// Sets what a chip's registers should hold. Those that are known to hold it need nothing.
    pub(crate) fn expect(&mut self, chip: ChipId, values: Values) {
        if let Some(seen) = self.seen.get_mut(chip.0) {
            seen.expected = Values::default();
            self.expect_again(values.frame(chip).collect());
        }
    }

    pub(crate) fn expect_nothing(&mut self) {
        self.seen.iter_mut().for_each(|seen| seen.expected = Values::default());
    }

    /// Expects no more of a chip than the writes that it has since read back as something else.
    pub(crate) fn expect_only_lost_writes(&mut self, chip: ChipId) {
        let Some(seen) = self.seen.get_mut(chip.0) else { return };
        for ((_, reg), _) in std::mem::take(&mut seen.expected).frame(chip).collect::<Frame>() {
            seen.expected.set(reg, seen.values.get(reg).and(seen.written.get(reg)));
        }
    }

    pub(crate) fn expectations(&self) -> Frame {
        let chips = (0..).map(ChipId).zip(&self.seen);
        let owed = chips.filter(|(_, seen)| seen.expected != Values::default());
        owed.flat_map(|(id, seen)| seen.expected.frame(id)).collect()
    }

    /// Expects each of `values` that its register is not known to hold.
    pub(crate) fn expect_again(&mut self, values: Frame) {
        for (key, value) in values {
            self.expect_one(key, value);
        }
    }

    /// Changes some bits of what a register should hold, if it is owed anything.
    pub(crate) fn amend_expectation(&mut self, key @ (chip, reg): Key, patch: Patch) {
        if let Some(expected) = self.seen(chip).and_then(|seen| seen.expected.get(reg)) {
            self.expect_one(key, patch.over(expected));
        }
    }

    fn expect_one(&mut self, (chip, reg): Key, value: u8) {
        let is_owed = !self.holds(chip, reg, value);
        if let Some(seen) = self.seen.get_mut(chip.0) {
            seen.expected.set(reg, is_owed.then_some(value));
        }
    }
}
