//! The window. Panes read the bench and send intents; only [`Window`] changes anything.

mod board_list;
mod calibrate;
mod camera;
mod colour;
mod command;
mod connect;
mod connection;
mod desk;
mod dialogs;
mod dispatch;
mod doctor;
mod document;
mod files;
mod intent;
mod launch;
mod layout;
mod leaving;
mod live_board;
mod log;
mod notice;
mod panes;
mod power;
mod preferences;
mod recordings;
mod registers;
mod scan;
mod script;
mod selection;
mod stage;
mod status_bar;
mod task;
mod theme;
mod tint;
mod top_bar;
mod waveforms;
mod widgets;

use camera::Camera;
use connection::Connection;
use desk::Desk;
use dialogs::Dialog;
use document::Document;
use eframe::egui::{self, CentralPanel, Frame, Margin, Panel, Ui, ViewportCommand};
use intent::Intent;
pub use launch::Launch;
pub(crate) use launch::open;
use layout::Layout;
use ledbench_core::bench::Bench;
use ledbench_core::board::BoardFile;
use ledbench_core::capture::Recording;
use ledbench_core::doctor::Finding;
use notice::Notices;
use panes::Panes;
pub use panes::View;
use preferences::Preferences;
use selection::Selection;
use stage::{Cue, Stage};
use task::Task;
pub(crate) use theme::Shade;
use theme::Theme;

/// A few minutes of dragging, or a long capture.
const LOG_CAPACITY: usize = 100_000;

/// The whole window.
pub struct Window {
    bench: Bench,
    connection: Connection,
    document: Document,
    selection: Selection,
    panes: Panes,
    layout: Layout,
    stage: Stage,
    dialog: Option<Dialog>,
    reading: Option<Task<Recording>>,
    /// The doctor's findings, and the revision of the bench that they are for.
    findings: (u64, Vec<Finding>),
    notices: Notices,
    preferences: Preferences,
    last_escape_s: Option<f64>,
    /// For `--screenshot`.
    screenshot: Option<Camera>,
    /// For a picture of the waveforms.
    camera: Option<Camera>,
    /// Whether the user has agreed to close the window.
    is_closing: bool,
    /// Whether to try the system's file picker before asking for a typed path.
    has_desktop: bool,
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
        preferences.remember_file(file.path());
        theme::install(&context.egui_ctx);
        preferences.shade.apply(&context.egui_ctx);

        bench.keep_log(LOG_CAPACITY);
        bench.forget_history();
        bench.read_unknown();
        bench.poll();
        let mut window = Self {
            bench,
            connection: Connection::new(launch.spec.clone()),
            document: Document { is_stock: launch.is_stock, ..Document::new(file) },
            selection: Selection::default(),
            panes: Panes::default(),
            layout: Layout::new(Layout::load(storage), launch.view.unwrap_or_default()),
            stage: Stage { cue: launch.scene.map(Cue::Scene), ..Stage::default() },
            dialog: None,
            reading: None,
            findings: (u64::MAX, Vec::new()),
            notices: Notices::default(),
            preferences,
            last_escape_s: None,
            screenshot: None,
            camera: None,
            is_closing: false,
            has_desktop: false,
        };
        if window.bench.replay().is_some() && launch.view.is_none() {
            window.layout.reveal(View::Doctor);
        }
        let scene = launch.scene.and_then(|index| window.bench.board().scenes.get(index));
        if scene.is_some_and(|scene| scene.repeats || scene.effect.is_some()) {
            window.play(window.stage.cue);
        }
        if window.bench.last_write().is_none() && window.bench.replay().is_none() {
            window.point_to_scenes();
        }
        window.serve(&context.egui_ctx, launch.serve);
        window
    }

    fn draw(&mut self, ui: &mut Ui) -> Vec<Intent> {
        self.selection.settle_on(self.bench.board());
        if self.findings.0 != self.bench.revision() {
            self.findings = (self.bench.revision(), ledbench_core::doctor::findings(&self.bench));
        }
        let mut desk = Desk {
            bench: &self.bench,
            connection: &self.connection,
            findings: &self.findings.1,
            stage: &self.stage,
            selection: &mut self.selection,
            intents: Vec::new(),
        };
        let theme = Theme::of(ui);
        let strip = |panel: Panel, height| {
            let frame = Frame::new().fill(theme.backdrop).inner_margin(Margin::symmetric(14, 0));
            panel.exact_size(height).resizable(false).show_separator_line(false).frame(frame)
        };

        strip(Panel::top("top bar"), 42.0)
            .show(ui, |ui| top_bar::show(ui, &mut desk, &self.preferences.recent_files));
        strip(Panel::bottom("status bar"), 26.0).show(ui, |ui| status_bar::show(ui, &mut desk));
        let is_unsaved = self.document.is_unsaved(desk.bench.board_to_be());
        let name = self.document.name_for(desk.board());
        let list = Panel::left("board list")
            .default_size(
                self.preferences.list_width.unwrap_or(ui.available_width() * 0.08 + 108.0),
            )
            .size_range(170.0..=360.0)
            .show_separator_line(false)
            .frame(Frame::new().fill(theme.pane).inner_margin(8))
            .show(ui, |ui| board_list::show(ui, &mut desk, &name, is_unsaved));
        if ui.ctx().dragged_id().is_some() {
            self.preferences.list_width = Some(list.response.rect.width());
        }

        let margin = Margin { left: 8, right: 8, ..Margin::ZERO };
        let frame = Frame::new().fill(theme.backdrop).inner_margin(margin);
        CentralPanel::no_frame().frame(frame).show(ui, |ui| {
            live_board::show(ui, &mut desk);
            self.layout.show(ui, &mut self.panes, &mut desk);
        });

        if self.camera.is_none() {
            self.notices.show(ui);
        }
        self.dialog = self.dialog.take().and_then(|dialog| dialog.show(ui, &mut desk));
        desk.intents
    }
}

impl eframe::App for Window {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.finish_connecting();
        self.finish_reading();
        if self.panes.script.is_playing() {
            self.stage.show = None;
            self.bench.begin_gesture();
        } else if self.stage.show.is_some() {
            self.advance_show(ctx);
        } else {
            self.bench.poll();
            self.notices.take_in(self.bench.take_report());
        }
        self.panes.script.advance(ctx, &mut self.bench);
        if let Some(wait) = self.bench.waiting_for() {
            ctx.request_repaint_after(wait);
        }
        self.guard_closing(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        self.take_input(&ctx);
        let intents = self.draw(ui);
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
            && self.stage.show.is_none()
        {
            self.bench.end_gesture();
        }

        self.document.keep_title(&ctx, self.bench.board_to_be());
        self.finish_picture(&ctx);
        if let Some(screenshot) = &mut self.screenshot {
            screenshot.advance(&ctx, self.bench.is_idle());
            if screenshot.has_picture() {
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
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
