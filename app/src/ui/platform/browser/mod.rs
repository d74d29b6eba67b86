//! What a browser provides, by way of the scripts in `web/`.

pub(in crate::ui) mod page;
pub(in crate::ui) mod picker;
pub(in crate::ui) mod storage;

use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::js_sys::Error;

/// The address of the page that the window is in.
pub(in crate::ui) fn page_address() -> Option<String> {
    Some(page::address())
}

/// What a script has thrown, in words.
fn message_of(thrown: JsValue) -> String {
    thrown.unchecked_into::<Error>().message().into()
}
