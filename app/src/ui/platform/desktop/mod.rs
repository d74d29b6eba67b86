//! What a desktop provides.

pub(in crate::ui) mod picker;
pub(in crate::ui) mod storage;

/// The address of the page that the window is in. A desktop has none.
pub(in crate::ui) fn page_address() -> Option<String> {
    None
}
