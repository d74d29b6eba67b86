//! The meter's files that have been dropped for one fixture.

use ledbench_core::board::{Board, Fixture};
use ledbench_core::files::FileError;
use ledbench_core::internal::calibration;
use ledbench_core::internal::calibration::{Imported, MeterFile};

/// They are kept, so that files dropped one after another give what they would give at once.
#[derive(Debug)]
pub(super) struct Files {
    files: Vec<MeterFile>,
    /// The fixture before the first of them.
    before: Fixture,
    pub(super) imported: Imported,
}

impl Files {
    fn new(files: Vec<MeterFile>, before: &Fixture, board: &Board) -> Result<Self, FileError> {
        let imported = calibration::import(&files, before, board)?;
        Ok(Self { files, before: before.clone(), imported })
    }

    /// `new` with the `earlier` files, or alone where it measures an emitter afresh.
    pub(super) fn after(
        earlier: Option<&Self>,
        new: Vec<MeterFile>,
        fixture: &Fixture,
        board: &Board,
    ) -> Result<Self, FileError> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.gave(fixture))
            && let Ok(all) = Self::new([&earlier.files[..], &new].concat(), &earlier.before, board)
        {
            return Ok(all);
        }
        Self::new(new, fixture, board)
    }

    /// Whether `fixture` is still as these files left it.
    pub(super) fn gave(&self, fixture: &Fixture) -> bool {
        self.imported.fixture == *fixture
    }
}
