//! Files that are picked or dropped. A page reads one whole, and only then can it be opened.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use eframe::egui::{Context, DroppedFileHandle, RawInput};
use eframe::web_sys::File;
use ledbench_core::internal::platform::{check_size, hand_over};
use wasm_bindgen::JsValue;
use wasm_bindgen::prelude::wasm_bindgen;
use wasm_bindgen_futures::js_sys::Uint8Array;

use super::message_of;
use crate::ui::platform::Picked;

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    #[wasm_bindgen(js_name = pickFile)]
    async fn pick_file() -> Option<File>;
    #[wasm_bindgen(catch, js_name = readFile)]
    async fn read_file(file: &File) -> Result<Uint8Array, JsValue>;
}

async fn read_all(files: Vec<File>) {
    let fits = check_size(files.iter().map(|file| file.size()).sum::<f64>() as usize);
    for file in files {
        let contents = match &fits {
            Ok(()) => read_file(&file).await.map(|bytes| bytes.to_vec()).map_err(message_of),
            Err(why) => Err(why.clone()),
        };
        hand_over(file.name().into(), contents);
    }
}

pub(in crate::ui) fn to_open(_title: &str, _suggestion: &Path) -> Picked {
    Box::pin(async {
        let file = pick_file().await?;
        let name = PathBuf::from(file.name());
        read_all(vec![file]).await;
        Some(name)
    })
}

/// Asks nothing, since the browser decides where a download goes.
pub(in crate::ui) fn to_save(_: &str, suggestion: &Path, _kind: &str, _extension: &str) -> Picked {
    Box::pin(std::future::ready(Some(suggestion.to_owned())))
}

/// Dropped files that have been read, and that the window has not yet seen.
#[derive(Default)]
pub(in crate::ui) struct Drops(Rc<RefCell<Vec<DroppedFileHandle>>>);

impl Drops {
    /// Takes dropped files out of `input`, and puts them into that of a frame after they are read.
    pub(in crate::ui) fn delay(&self, ctx: &Context, input: &mut RawInput) {
        let dropped = std::mem::replace(&mut input.dropped_files, self.0.take());
        if dropped.is_empty() {
            return;
        }
        let (ctx, ready) = (ctx.clone(), Rc::clone(&self.0));
        wasm_bindgen_futures::spawn_local(async move {
            read_all(dropped.iter().filter_map(|file| file.web_file().cloned()).collect()).await;
            ready.replace(dropped);
            ctx.request_repaint();
        });
    }
}
