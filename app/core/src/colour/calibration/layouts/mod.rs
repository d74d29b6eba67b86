//! The layouts in which meters save their readings.

mod cgats;
mod keys;
mod spectrum;
mod spotread;
mod table;

use super::cells::Text;
use super::collector::Collector;
use crate::files::FileError;

type Read = fn(&Text, &mut Collector) -> Result<(), FileError>;

/// How to read `text`, if it is in a layout, or is the head of a text that is.
///
/// A meter's own x, y and Y count for more than the spectrum that follows them.
pub(super) fn reader_for(text: &Text) -> Option<Read> {
    Some(match text {
        _ if cgats::recognises(text) => cgats::read,
        _ if spotread::recognises(text) => spotread::read,
        _ if table::recognises(text) => table::read,
        _ if keys::find(text).is_some() => keys::read,
        _ => spectrum::find(text).map(|_| spectrum::read)?,
    })
}

/// A text that no layout recognises is read as a table, which says what it lacks.
pub(super) fn read(text: &Text, collector: &mut Collector) -> Result<(), FileError> {
    reader_for(text).unwrap_or(table::read)(text, collector)
}
