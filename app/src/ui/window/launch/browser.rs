//! Opening the window in a page.

use std::time::Duration;

use eframe::egui::{Context, RawInput, Ui};
use eframe::web_sys::HtmlCanvasElement;
use eframe::{App, CreationContext, Frame, Storage, WebOptions, WebRunner};
use ledbench_backends::Emulator;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::share;
use wasm_bindgen::JsValue;
use wasm_bindgen::prelude::wasm_bindgen;

use super::Launch;
use crate::ui::platform::browser::page;
use crate::ui::platform::browser::picker::Drops;
use crate::ui::shared::{Destination, Intent};
use crate::ui::window::Window;

/// Shows the window in `canvas`, for as long as the page is open. `web/start.js` calls it.
#[wasm_bindgen]
pub async fn start(canvas: HtmlCanvasElement) -> Result<(), JsValue> {
    let create = |context: &CreationContext| Ok(Box::new(InPage::new(context)) as Box<dyn App>);
    WebRunner::new().start(canvas, WebOptions::default(), Box::new(create)).await
}

/// The window, and what reaches it from the page.
struct InPage {
    window: Window,
    drops: Drops,
}

impl InPage {
    fn new(context: &CreationContext) -> Self {
        let ctx = &context.egui_ctx;
        ctx.add_plugin(page::Output);
        let mut bench = Bench::new(Board::default(), Box::new(Emulator::default()));
        // Every reply is there at once.
        bench.go_live(|| {});
        let launch =
            Launch { has_no_arguments: true, folder: Some("ledbench".into()), ..Launch::default() };
        let mut window = Window::new(context, bench, BoardFile::default(), &launch);
        window.has_picker = true;
        if window.bench.board().chips.is_empty() && !window.document.is_unsaved(&window.bench) {
            window.leave(ctx, Destination::Example(Example::DEMO));
        }
        Self { window, drops: Drops::default() }
    }
}

impl App for InPage {
    fn logic(&mut self, ctx: &Context, frame: &mut Frame) {
        // A link waits until an open form is finished.
        if self.window.dialog.is_none()
            && let Some(link) = page::take_link().filter(|link| share::is_link(link))
        {
            self.window.carry_out(ctx, Intent::Pasted(link));
        }
        self.window.logic(ctx, frame);
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.window.ui(ui, frame);
    }

    fn raw_input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        self.drops.delay(ctx, input);
        self.window.raw_input_hook(ctx, input);
    }

    fn save(&mut self, storage: &mut dyn Storage) {
        self.window.save(storage);
    }

    /// The layout is saved often, since a page is not told in time that it closes.
    fn auto_save_interval(&self) -> Duration {
        Duration::from_secs(1)
    }

    fn persist_egui_memory(&self) -> bool {
        self.window.persist_egui_memory()
    }
}
