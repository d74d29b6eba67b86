//! Numbers, lists and names, to and from the text that people read and type.

mod prose;
pub(crate) mod source_code;
mod suggest;
mod units;

pub use prose::*;
pub(crate) use suggest::*;
pub use units::*;
