//! The window. It holds its parts, draws the panes, and passes on what they ask: `dispatch` to the
//! bench, and `opening` where files and recordings come and go.

mod autosave;
mod camera;
mod clicks;
mod diagnosis;
mod dispatch;
mod divider;
mod document;
mod given;
mod input;
pub(super) mod launch;
mod layout;
mod notice;
mod offers;
mod opening;
mod preferences;
mod recordings;

use std::sync::Arc;
use std::time::Duration;

use autosave::{Autosave, Holders};
use camera::Camera;
use clicks::Clicks;
use diagnosis::Diagnosis;
use document::{Document, Origin};
use eframe::egui::{self, CentralPanel, Frame, Margin, Panel, Rangef, Ui, ViewportCommand};
use input::Input;
pub use launch::Launch;
use layout::Layout;
use ledbench_backends::internal::Ending;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::BoardFile;
use ledbench_core::internal::{Guard, Guess, Overlay, Ticket};
use notice::Notices;
use offers::{Offer, Offers};
use preferences::Preferences;
use recordings::Recordings;

use super::context::PaneContext;
use super::dialogs::Dialog;
use super::panes::{Panes, board_list, live_board, status_bar, top_bar};
use super::shared::{Connection, FileRequest, Intent, Playback, Selection, View};
use super::store::LastBoard;
use super::theme::{self, GAP, Theme};
use super::widgets::Entry;
use super::widgets::form::capitalised;

/// How long a screenshot waits for a program that does not end.
const PROGRAM_START: Duration = Duration::from_secs(3);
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
    recordings: Recordings,
    /// The examinations that wait or run.
    examinations: Vec<Ticket>,
    diagnosis: Diagnosis,
    notices: Notices,
    offers: Offers,
    preferences: Preferences,
    autosave: Autosave,
    clicks: Clicks,
    /// What waits for a box to give its typed value.
    after_drawing: Vec<Intent>,
    input: Input,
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
        let origin = if launch.is_stock { Origin::Stock } else { Origin::User };
        let mut window = Self {
            bench,
            connection: Connection::new(launch.spec.clone()),
            document: Document::new(file, origin),
            guard: launch.guard.clone(),
            selection: Selection::default(),
            panes: Panes::default(),
            layout: Layout::load(storage, launch.view.unwrap_or_default()),
            playback: Playback::default(),
            dialog: None,
            recordings: Recordings::default(),
            examinations: Vec::new(),
            diagnosis: Diagnosis::default(),
            notices: Notices::default(),
            offers: Offers::default(),
            preferences,
            autosave: Autosave::new(launch.folder.clone()),
            clicks: Clicks::default(),
            after_drawing: Vec::new(),
            input: Input::default(),
            screenshot: None,
            camera: None,
            is_closing: false,
            has_picker: false,
        };
        window.start(&context.egui_ctx, launch);
        window
    }

    fn start(&mut self, ctx: &egui::Context, launch: &Launch) {
        if let Some(replay) = self.bench.replay() {
            let guess = launch.is_stock.then(|| Guess::of(&replay.recording));
            self.recordings.open(launch.name(Arc::clone(&replay.recording)), guess);
            if launch.view.is_none() {
                self.turn_to(View::Doctor);
            }
        }
        self.begin_in(launch.scene);
        if let Some(view) = launch.view {
            self.layout.switch_to(view);
        }
        if self.bench.last_write().is_none() && self.bench.replay().is_none() {
            self.point_to_scenes();
            // Virtual chips are in the saved state already.
            if !self.bench.is_emulated() {
                self.resume(self.document.file().state().clone());
            }
        }
        if launch.has_no_arguments {
            // No port is opened unasked.
            let (board, adapter) = self.autosave.last_used();
            board.into_iter().for_each(|board| self.leave(ctx, board));
            adapter.into_iter().for_each(|spec| self.offers.push(Offer::Adapter(spec)));
        } else if let Some(example) = launch.example {
            self.autosave.remember_board(LastBoard::Example(example.id.into()));
        }
        self.remember_file();
        if !launch.spec.is_emulator() {
            self.autosave.remember_adapter(&launch.spec);
        }
        for recovered in self.autosave.recover_all() {
            let taken = recovered.and_then(|recovered| {
                if recovered.slot.is_from_before_reload() {
                    return self.take_up(recovered);
                }
                self.offers.push(Offer::Recovered(Box::new(recovered)));
                Ok(())
            });
            if let Err(error) = taken {
                self.notices.fail(format!("Unsaved work cannot be recovered. {error}"));
            }
        }
        self.carry_out(ctx, Intent::Serve(launch.serve));
        if let Some(command) = &launch.program {
            self.layout.reveal(launch.view.unwrap_or(View::Script));
            self.carry_out(ctx, Intent::RunProgram(command.clone()));
        }
    }

    /// Returns what the panes ask for, and whether one of them still wants its test light.
    fn draw(&mut self, ui: &mut Ui) -> (Vec<Intent>, bool) {
        self.selection.settle_on(self.bench.board());
        let (findings, lights) = self.diagnosis.of(&self.bench);
        let mut cx = PaneContext {
            bench: &self.bench,
            connection: &self.connection,
            findings,
            lights,
            playback: &self.playback,
            is_stock_board: self.document.is_stock(),
            selection: &mut self.selection,
            picked: *self.recordings.picked(&self.bench),
            holds_light: false,
            intents: Vec::new(),
        };
        let theme = Theme::of(ui);
        let strip = |panel: Panel, height| {
            let frame = Frame::new().fill(theme.backdrop).inner_margin(Margin::symmetric(14, 0));
            panel.exact_size(height).resizable(false).show_separator_line(false).frame(frame)
        };

        strip(Panel::top("top bar"), 42.0)
            .show(ui, |ui| top_bar::show(ui, &mut cx, &self.preferences.recent_files));
        let name = self.document.name_for(cx.board());
        self.recordings.show_bar(ui, &mut cx, &name);
        strip(Panel::bottom("status bar"), 26.0).show(ui, |ui| status_bar::show(ui, &mut cx));
        let is_unsaved = self.document.is_unsaved(cx.bench);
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
        *self.recordings.picked(&self.bench) = cx.picked;
        (cx.intents, cx.holds_light)
    }

    /// Moves the pictures on. That of the waveforms is saved once it has been taken.
    fn take_pictures(&mut self, ctx: &egui::Context) {
        if let Some(camera) = &mut self.camera {
            camera.advance(ctx, true);
            let Some(png) = camera.png_of(self.panes.waveforms.area, ctx.pixels_per_point()) else {
                return;
            };
            self.camera = None;
            let (kind, extension) = ("waveforms", "png");
            match png.map(Arc::from) {
                Ok(bytes) => self.ask_for_path(FileRequest::SaveBytes { kind, extension, bytes }),
                Err(error) => self.notices.fail(error),
            }
        }
        if let Some(screenshot) = &mut self.screenshot {
            let running_for = self.panes.script.program.running_for();
            let has_started = running_for.is_none_or(|time| time >= PROGRAM_START);
            screenshot.advance(ctx, self.bench.is_idle() && has_started);
            if screenshot.has_picture() {
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }
}

impl eframe::App for Window {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        // An open dialog is about the present adapter and board, so neither is replaced under it.
        if self.dialog.is_none() {
            let opened = self.connection.take_opened(self.bench.board_to_be());
            opened.into_iter().for_each(|opened| self.finish_connecting(opened));
        }
        if self.dialog.is_none() {
            let next = self.recordings.poll(&mut self.bench, &mut self.notices);
            self.go_on_with_recording(ctx, next);
        }
        self.make_delayed_edit(false);
        // A failure is told here too, since the program's own pane may be hidden.
        if let Some(ending @ Ending::Exited(1..)) = self.panes.script.program.advance(ctx) {
            self.notices.tell(format!("{}.", capitalised(&ending.to_string())));
        }

        self.bench.poll();
        if self.panes.script.is_playing() {
            self.playback.stop();
            self.recordings.drop_pick();
            self.bench.begin_gesture();
        }
        self.panes.script.advance(ctx, &mut self.bench);
        self.playback.advance(ctx, &mut self.bench).unwrap_or_else(|why| self.notices.fail(why));

        self.notices.take_in(self.bench.take_report());
        for ticket in self.examinations.extract_if(.., |ticket| ticket.is_done()) {
            self.notices.take_in(ticket.take_report());
        }
        self.notices.tell_all(&self.bench.take_warnings());
        self.autosave.take_warning().into_iter().for_each(|warning| self.notices.fail(warning));
        if let Some(wait) = self.bench.waiting_for() {
            ctx.request_repaint_after(wait);
        }
        self.guard_closing(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        let typed = self.input.take(&ctx, &mut self.dialog);
        if self.recordings.is_delaying_edit() {
            ui.disable();
            ctx.set_cursor_icon(egui::CursorIcon::Wait);
        }
        let (drawn, holds_light) = self.draw(ui);
        Entry::take_refusal(&ctx).into_iter().for_each(|refusal| self.notices.tell(refusal));

        // What one frame asks is one undo step, and so is a whole drag or a whole script.
        self.bench.begin_gesture();
        let earlier = std::mem::take(&mut self.after_drawing);
        for intent in drawn.into_iter().chain(earlier).chain(typed) {
            self.carry_out(&ctx, intent);
        }
        let is_playing = self.playback.playing().is_some();
        match self.bench.overlay() {
            Some(Overlay::TestLight) if !holds_light => self.bench.apply(Action::Lift),
            Some(Overlay::Effect) if !is_playing => self.bench.apply(Action::Lift),
            _ => {}
        }
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        if !is_dragging && !self.panes.script.is_playing() {
            self.bench.end_gesture();
        }
        if !is_dragging && !is_playing {
            self.panes.script.write_down(&self.bench);
        }

        self.document.keep_title(&ctx, &self.bench);
        let holders = Holders {
            bench: &self.bench,
            document: &self.document,
            dialog: self.dialog.as_ref(),
            readings: self.panes.calibrate.readings(),
            unsaved_script: self.panes.script.unsaved_text(),
        };
        self.autosave.keep(&ctx, &holders);
        self.take_pictures(&ctx);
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
