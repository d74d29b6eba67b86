//! Which chip or fixture of one board is which of another, across an edit.

use ledbench_chips::ChipId;

use super::{Board, BoardChip, Fixture, FixtureId, same_name};

type Likeness<'a, T> = &'a dyn Fn((usize, &T), (usize, &T)) -> bool;

/// For each of `new`, its index in `old`. Each likeness pairs what those before it left over.
fn pair<T>(new: &[T], old: &[T], likenesses: &[Likeness<'_, T>]) -> Vec<Option<usize>> {
    let (mut origins, mut is_taken) = (vec![None; new.len()], vec![false; old.len()]);
    for is_like in likenesses {
        for (index, origin) in origins.iter_mut().enumerate().filter(|(_, own)| own.is_none()) {
            // Starting at its own place finds an unmoved item at once.
            let mut places = (index..old.len()).chain(0..index.min(old.len()));
            *origin = places.find(|&n| !is_taken[n] && is_like((index, &new[index]), (n, &old[n])));
            if let Some(taken) = *origin {
                is_taken[taken] = true;
            }
        }
    }
    origins
}

#[doc(hidden)]
impl Board {
    /// Whether it differs from `other` in no device, whatever its fixtures and scenes are.
    pub fn has_devices_of(&self, other: &Self) -> bool {
        (&self.chips, &self.muxes) == (&other.chips, &other.muxes)
            && (&self.strangers, &self.strangers_behind)
                == (&other.strangers, &other.strangers_behind)
    }

    /// For each chip, the chip of `before` that it is. A chip may change its name, address and
    /// clock, but one of another part is another chip.
    pub fn chip_origins(&self, before: &Self) -> Vec<Option<ChipId>> {
        let is_named_alike =
            |a: &BoardChip, b: &BoardChip| a.part() == b.part() && same_name(&a.name, &b.name);
        let is_same_length = self.chips.len() == before.chips.len();
        let origins = pair(
            &self.chips,
            &before.chips,
            &[
                &|(_, a), (_, b)| a.address() == b.address() && is_named_alike(a, b),
                &|(_, a), (_, b)| is_named_alike(a, b),
                &|(_, a), (_, b)| {
                    a.part() == b.part() && (a.address(), a.behind) == (b.address(), b.behind)
                },
                &|(m, a), (n, b)| a.part() == b.part() && is_same_length && m == n,
            ],
        );
        origins.into_iter().map(|origin| origin.map(ChipId)).collect()
    }

    /// For each fixture, the fixture of `before` that it is.
    pub fn fixture_origins(&self, before: &Self) -> Vec<Option<FixtureId>> {
        let is_same_length = self.fixtures.len() == before.fixtures.len();
        let origins = pair::<Fixture>(
            &self.fixtures,
            &before.fixtures,
            &[&|(_, a), (_, b)| same_name(&a.name, &b.name), &|(m, _), (n, _)| {
                is_same_length && m == n
            }],
        );
        origins.into_iter().map(|origin| origin.map(FixtureId)).collect()
    }
}
