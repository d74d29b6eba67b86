//! The layouts in which meters save their readings.

mod cgats;
mod keys;
mod spectrum;
mod spotread;
mod table;

use super::cells::Text;
use super::collector::Collector;
use crate::files::FileError;

pub(super) struct Layout {
    /// Whether a text, or the head of one, is in this layout.
    recognises: fn(&Text) -> bool,
    read: fn(&Text, &mut Collector) -> Result<(), FileError>,
}

/// A meter's own x, y and Y count for more than the spectrum that follows them.
const LAYOUTS: [Layout; 5] =
    [cgats::LAYOUT, spotread::LAYOUT, table::LAYOUT, keys::LAYOUT, spectrum::LAYOUT];

pub(super) fn any_recognises(text: &Text) -> bool {
    LAYOUTS.iter().any(|layout| (layout.recognises)(text))
}

/// A text that no layout recognises is read as a table, which says what it lacks.
pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    let layout = LAYOUTS.into_iter().find(|layout| (layout.recognises)(text));
    (layout.unwrap_or(table::LAYOUT).read)(text, collector)
}
