//! The page around the window: its address, its title, the clipboard and downloads.

use std::cell::RefCell;

use eframe::egui::accesskit::TreeUpdate;
use eframe::egui::{Context, FullOutput, OutputCommand, Plugin, ViewportCommand};
use ledbench_core::internal::platform::take_downloads;
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    pub(super) fn address() -> String;
    /// The whole address if it has a fragment, which is then taken out of the address bar.
    #[wasm_bindgen(js_name = takeLink)]
    pub(in crate::ui) fn take_link() -> Option<String>;
    #[wasm_bindgen(js_name = setTitle)]
    fn set_title(title: &str);
    fn copy(text: &str);
    fn download(name: &str, bytes: &[u8]);
}

thread_local! {
    static CONTEXT: RefCell<Option<Context>> = RefCell::default();
    /// What the last frame showed, once [`controls`] has been called.
    static SHOWN: RefCell<Option<TreeUpdate>> = RefCell::default();
}

/// Passes on to the page what each frame asks of it.
pub(in crate::ui) struct Output;

impl Plugin for Output {
    fn debug_name(&self) -> &'static str {
        "page"
    }

    fn setup(&mut self, ctx: &Context) {
        CONTEXT.set(Some(ctx.clone()));
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        for (path, bytes) in take_downloads() {
            download(&path.to_string_lossy(), &bytes);
        }
        for command in output.viewport_output.values().flat_map(|own| &own.commands) {
            if let ViewportCommand::Title(title) = command {
                set_title(title);
            }
        }
        // eframe's own copying needs HTTPS, which a server in a lab may not have.
        output.platform_output.commands.retain(|command| {
            let OutputCommand::CopyText(text) = command else { return true };
            copy(text);
            false
        });
        if let Some(tree) = output.platform_output.accesskit_update.take() {
            SHOWN.set(Some(tree));
        }
    }
}

/// The name, value and place of all that the last frame showed, as JSON. A canvas has no elements,
/// so this is how a test finds a control. The first call starts the bookkeeping, and finds none.
#[wasm_bindgen]
pub fn controls() -> String {
    CONTEXT.with_borrow(|ctx| {
        if let Some(ctx) = ctx {
            ctx.enable_accesskit();
            ctx.request_repaint();
        }
    });
    let nodes = SHOWN.with_borrow(|tree| tree.as_ref().map(|tree| tree.nodes.clone()));
    let described = nodes.into_iter().flatten().filter_map(|(_, node)| {
        let place = node.bounds()?;
        Some(json!({
            "name": node.label(),
            "value": node.value(),
            "box": [place.x0, place.y0, place.x1, place.y1],
        }))
    });
    described.collect::<serde_json::Value>().to_string()
}
