//! Numbers, lists and names, to and from the text that people read and type.

mod prose;
pub(crate) mod source_code;
mod units;
mod worded;

pub use prose::*;
pub use units::*;
pub(crate) use worded::worded;
