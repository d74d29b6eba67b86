//! The window: it draws the panes, and carries out what they ask.

mod autosave;
mod camera;
mod clicks;
mod connection;
mod diagnosis;
mod dispatch;
mod divider;
mod document;
mod files;
pub(super) mod launch;
mod layout;
mod leaving;
mod links;
mod meters;
mod notice;
mod offers;
mod playback;
mod preferences;
mod program;
mod recording_bar;
mod recordings;
mod replaying;

use autosave::Autosave;
use camera::Camera;
use clicks::Clicks;
use diagnosis::Diagnosis;
use document::Document;
use eframe::egui::{self, CentralPanel, Frame, Margin, Panel, Rangef, Ui, ViewportCommand};
pub use launch::Launch;
use layout::Layout;
use ledbench_core::bench::Bench;
use ledbench_core::board::BoardFile;
use ledbench_core::files::Guard;
use notice::Notices;
use offers::Offers;
use preferences::Preferences;
use replaying::{PendingEdit, Replaying};

use super::context::PaneContext;
use super::dialogs::Dialog;
use super::panes::{Panes, board_list, live_board, status_bar, top_bar};
use super::shared::{
    CaptureSource, Connection, Intent, NamedRecording, Playback, Selection, Task, View,
};
use super::store::LastBoard;
use super::theme::{self, GAP, Theme};
use super::widgets::Entry;

/// A few minutes of dragging, or a long capture.
const LOG_CAPACITY: usize = 100_000;

/// The whole window.
pub struct Window {
    bench: Bench,
    connection: Connection,
    document: Document,
    /// What every file is saved through. It knows all the files that have been opened.
    guard: Guard,
    selection: Selection,
    panes: Panes,
    layout: Layout,
    playback: Playback,
    dialog: Option<Dialog>,
    reading: Option<(CaptureSource, Task<NamedRecording>)>,
    replaying: Option<Replaying>,
    pending_edit: Option<PendingEdit>,
    diagnosis: Diagnosis,
    notices: Notices,
    offers: Offers,
    recording_bar: Option<recording_bar::RecordingBar>,
    preferences: Preferences,
    /// `None` if nothing is to be kept between runs.
    autosave: Option<Autosave>,
    clicks: Clicks,
    /// What was asked by a key or a drop, and waits for a box to give its typed value.
    after_drawing: Vec<Intent>,
    last_escape_s: Option<f64>,
    /// For `--screenshot`.
    screenshot: Option<Camera>,
    /// For a picture of the waveforms.
    camera: Option<Camera>,
    /// Whether the user has agreed to close the window.
    is_closing: bool,
    /// Whether to try the system's file picker before asking for a typed path.
    has_picker: bool,
}

impl Window {
    /// A window on `bench`, whose board came from `file`.
    pub fn new(
        context: &eframe::CreationContext,
        mut bench: Bench,
        file: BoardFile,
        launch: &Launch,
    ) -> Self {
        // A screenshot looks the same on every machine.
        let storage = context.storage.filter(|_| launch.screenshot.is_none());
        let mut preferences = Preferences::load(storage);
        preferences.shade = launch.shade.unwrap_or(preferences.shade);
        Clicks::install(&context.egui_ctx);
        theme::install(&context.egui_ctx);
        preferences.shade.apply(&context.egui_ctx);

        bench.keep_log(LOG_CAPACITY);
        bench.read_unknown();
        bench.poll();
        let mut window = Self {
            bench,
            connection: Connection::new(launch.spec.clone()),
            document: Document::new(file),
            guard: launch.guard.clone(),
            selection: Selection::default(),
            panes: Panes::default(),
            layout: Layout::new(Layout::load(storage), launch.view.unwrap_or_default()),
            playback: Playback::default(),
            dialog: None,
            reading: None,
            replaying: None,
            pending_edit: None,
            diagnosis: Diagnosis::default(),
            notices: Notices::default(),
            offers: Offers::default(),
            recording_bar: None,
            preferences,
            autosave: launch.folder.as_deref().map(Autosave::new),
            clicks: Clicks::default(),
            after_drawing: Vec::new(),
            last_escape_s: None,
            screenshot: None,
            camera: None,
            is_closing: false,
            has_picker: false,
        };
        window.start(&context.egui_ctx, launch);
        window
    }

    fn start(&mut self, ctx: &egui::Context, launch: &Launch) {
        self.document.is_stock = launch.is_stock;
        self.introduce_recording(launch);
        self.playback.leftovers = launch.leftovers.clone();
        self.begin_in(launch.scene);
        if let Some(view) = launch.view {
            self.layout.switch_to(view);
        }
        if self.bench.last_write().is_none() && self.bench.replay().is_none() {
            self.point_to_scenes();
            // Virtual chips are in the saved state already.
            if !self.bench.is_emulated() {
                self.resume(self.document.file.state().clone());
            }
        }
        if launch.has_no_arguments {
            self.return_to_last(ctx);
        } else if let Some(example) = launch.example {
            self.remember(|last| last.board = Some(LastBoard::Example(example.id.into())));
        }
        self.remember_file();
        if !launch.spec.is_emulator() {
            self.remember_adapter(&launch.spec);
        }
        self.offer_unsaved_work();
        self.serve(ctx, launch.serve);
        if let Some(command) = &launch.program {
            self.layout.reveal(launch.view.unwrap_or(View::Script));
            self.run_program(ctx, command.clone());
        }
    }

    fn draw(&mut self, ui: &mut Ui) -> Vec<Intent> {
        self.selection.settle_on(self.bench.board());
        self.diagnosis.follow(&self.bench);
        let mut cx = PaneContext {
            bench: &self.bench,
            connection: &self.connection,
            findings: &self.diagnosis.findings,
            lights: &self.diagnosis.lights,
            playback: &self.playback,
            is_stock_board: self.document.is_stock && self.document.file.path().is_none(),
            selection: &mut self.selection,
            intents: Vec::new(),
        };
        let theme = Theme::of(ui);
        let strip = |panel: Panel, height| {
            let frame = Frame::new().fill(theme.backdrop).inner_margin(Margin::symmetric(14, 0));
            panel.exact_size(height).resizable(false).show_separator_line(false).frame(frame)
        };

        strip(Panel::top("top bar"), 42.0)
            .show(ui, |ui| top_bar::show(ui, &mut cx, &self.preferences.recent_files));
        if let Some(bar) = &self.recording_bar {
            bar.show(ui, &mut cx);
        }
        strip(Panel::bottom("status bar"), 26.0).show(ui, |ui| status_bar::show(ui, &mut cx));
        let is_unsaved = self.document.is_unsaved(cx.bench);
        let name = self.document.name_for(cx.board());
        let list = Panel::left("board list")
            .default_size(
                self.preferences.list_width.unwrap_or(ui.available_width() * 0.08 + 108.0),
            )
            .size_range(170.0..=360.0)
            .show_separator_line(false)
            .frame(Frame::new().fill(theme.pane).inner_margin(8))
            .show(ui, |ui| board_list::show(ui, &mut cx, &name, is_unsaved));
        if ui.ctx().dragged_id().is_some() {
            self.preferences.list_width = Some(list.response.rect.width());
        }

        let margin = Margin { left: 8, right: 8, ..Margin::ZERO };
        let frame = Frame::new().fill(theme.backdrop).inner_margin(margin);
        CentralPanel::no_frame().frame(frame).show(ui, |ui| {
            let (whole, height) = (ui.max_rect(), &mut self.preferences.leds_height);
            live_board::show(ui, &mut cx, height.map(|height| divider::fit(height, whole)));
            let gap = Rangef::new(ui.cursor().top() - GAP, ui.cursor().top());
            self.layout.show(ui, &mut self.panes, &mut cx);
            divider::show(ui, whole, gap, height);
        });

        if self.camera.is_none() {
            self.notices.show(ui);
            if let Some(reply) = self.offers.show(ui, cx.bench, list.response.rect.right()) {
                cx.send(Intent::Answer(reply));
            }
        }
        self.dialog = self.dialog.take().and_then(|dialog| dialog.show(ui, &mut cx));
        cx.intents
    }
}

impl eframe::App for Window {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.finish_connecting();
        self.finish_reading(ctx);
        self.finish_replaying(ctx);
        self.finish_pending_edit();
        self.follow_program(ctx);
        if self.panes.script.is_playing() {
            self.playback.show = None;
            self.bench.begin_gesture();
        } else if self.playback.show.is_some() {
            self.advance_show(ctx);
        } else {
            self.bench.poll();
            self.notices.take_in(self.bench.take_report());
        }
        self.panes.script.advance(ctx, &mut self.bench);
        let warnings = self.bench.take_warnings();
        if !warnings.is_empty() {
            self.notices.tell(warnings.join("\n"));
        }
        if let Some(wait) = self.bench.waiting_for() {
            ctx.request_repaint_after(wait);
        }
        self.guard_closing(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        self.take_input(&ctx);
        if self.pending_edit.is_some() {
            ui.disable();
            ctx.set_cursor_icon(egui::CursorIcon::Wait);
        }
        let mut intents = self.draw(ui);
        intents.append(&mut self.after_drawing);
        if let Some(refusal) = Entry::take_refusal(&ctx) {
            self.notices.tell(refusal);
        }
        if !std::mem::take(&mut self.panes.calibrate.was_drawn) {
            self.end_calibration_light();
        }

        // Everything between a press and its release is one undo step.
        if ctx.input(|input| input.pointer.any_down()) {
            self.bench.begin_gesture();
        }
        for intent in intents {
            self.carry_out(&ctx, intent);
        }
        if !ctx.input(|input| input.pointer.any_down())
            && !self.panes.script.is_playing()
            && self.playback.show.is_none()
        {
            self.bench.end_gesture();
        }

        self.document.keep_title(&ctx, &self.bench);
        self.keep_work(&ctx);
        self.finish_picture(&ctx);
        let is_ready = self.bench.is_idle() && !self.is_program_starting();
        if let Some(screenshot) = &mut self.screenshot {
            screenshot.advance(&ctx, is_ready);
            if screenshot.has_picture() {
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn raw_input_hook(&mut self, ctx: &egui::Context, input: &mut egui::RawInput) {
        self.clicks.spread(&mut input.events, ctx.text_edit_focused());
        if self.clicks.are_waiting() {
            ctx.request_repaint();
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        if self.screenshot.is_none() {
            self.preferences.save(storage);
            self.layout.save(storage);
        }
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
