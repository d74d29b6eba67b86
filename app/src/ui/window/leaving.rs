//! Leaving the board for another, and closing the window, with nothing lost or left lit.

use eframe::egui::{Context, ViewportCommand};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::{Board, BoardFile, State};
use ledbench_core::demo::{self, Example};
use ledbench_core::files::FileError;
use ledbench_core::script::Player;

use super::Window;
use super::document::Document;
use super::offers::Offer;
use crate::ui::dialogs::Dialog;
use crate::ui::shared::{Command, Destination, Selection, ShowId};
use crate::ui::store::LastBoard;
use crate::ui::widgets::Entry;

impl Window {
    pub(super) fn has_unsaved_board(&self) -> bool {
        self.document.is_unsaved(&self.bench)
    }

    /// Lets the window close only once its questions are answered and the bus is quiet. Asking a
    /// second time does not wait for the bus.
    pub(super) fn guard_closing(&mut self, ctx: &Context) {
        let is_asked = ctx.input(|input| input.viewport().close_requested());
        if is_asked && !self.is_closing && self.screenshot.is_none() {
            self.make_pending_edit();
            if self.dialog.as_ref().is_some_and(Dialog::holds_work) {
                self.notices.tell("Finish or cancel this form, then close the window.".into());
            } else if Entry::finish_typing(ctx) {
                self.after_drawing.push(Command::Quit.into());
            } else {
                if let Some(dialog) = self.dialog.take() {
                    self.act_all(dialog.restoring());
                }
                self.ask_to_leave(ctx, Destination::Quit);
            }
            if !self.is_closing || !self.bench.is_idle() {
                ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
        if self.is_closing && self.bench.is_idle() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    pub(super) fn close(&mut self) {
        self.halt();
        self.set_readings_aside();
        self.forget_work();
        self.is_closing = true;
    }

    pub(super) fn ask_to_leave(&mut self, ctx: &Context, destination: Destination) {
        let would_lose_work = match destination {
            // These keep a board that has been edited, and replace only its registers.
            Destination::Recording(_) | Destination::Moment(_) => {
                self.document.has_unsaved_values(&self.bench)
            }
            _ => self.has_unsaved_board(),
        };
        if would_lose_work {
            self.dialog = Some(Dialog::Unsaved(destination));
        } else {
            self.leave(ctx, destination);
        }
    }

    /// Leaves, and gives up what is not saved.
    pub(super) fn abandon(&mut self, ctx: &Context, destination: Destination) {
        if !matches!(destination, Destination::Recording(_) | Destination::Moment(_)) {
            self.panes.calibrate.forget_readings();
        }
        self.leave(ctx, destination);
    }

    pub(super) fn leave(&mut self, ctx: &Context, destination: Destination) {
        let opened = match destination {
            Destination::Empty => return self.adopt(BoardFile::default()),
            Destination::File(path) => BoardFile::open(&path).map(|file| {
                self.adopt(file);
                self.point_to_scenes();
            }),
            Destination::Text(file) => {
                self.adopt(*file);
                self.point_to_scenes();
                return self.remember_text();
            }
            Destination::Example(example) => self.open_example(example),
            Destination::Recovered => self.recover(),
            Destination::Recording(recording) => return self.start_replaying(ctx, recording),
            Destination::Moment(index) => return self.replace_registers(Action::Seek(index)),
            Destination::Adapter(spec) => return self.connect(ctx, spec, false),
            Destination::Quit if self.panes.script.is_unsaved() => {
                return self.dialog = Some(Dialog::UnsavedScript(self.panes.script.text().into()));
            }
            Destination::Quit => return self.close(),
        };
        opened.unwrap_or_else(|error| self.notices.fail(error));
    }

    pub(super) fn adopt(&mut self, file: BoardFile) {
        self.open_board(file.board().clone(), file.state().clone(), file);
    }

    /// Opens `board` in `state`, as work on `file`.
    pub(super) fn open_board(&mut self, board: Board, state: State, file: BoardFile) {
        self.set_readings_aside();
        self.stop_replaying();
        self.act(Action::OpenBoard(Box::new(board)));
        self.resume(state);
        self.document = Document::new(file);
        self.remember_file();
        (self.selection, self.dialog) = (Selection::default(), None);
        self.panes.forget_board();
    }

    /// Starts virtual chips in `state`, or offers it to real ones.
    pub(super) fn resume(&mut self, state: State) {
        if !state.is_empty() {
            self.act(Action::Resume(Box::new(state)));
            self.offers.push(Offer::Differences);
        }
    }

    pub(super) fn point_to_scenes(&mut self) {
        if !self.bench.board_to_be().scenes.is_empty() && self.document.file.state().is_empty() {
            self.notices.tell("Opening a board sends nothing. Click a scene to light it.".into());
        }
    }

    fn open_example(&mut self, example: Example) -> Result<(), FileError> {
        let file = example.open()?;
        let script = demo::opening_script(file.board())?;
        self.adopt(file);
        self.act(Action::SetMode(WriteMode::Live));
        // Only the emulator opens an example, so this does not wait on an adapter.
        Player::play_through(script, &mut self.bench, |_, report| {
            self.notices.take_in(report);
            Ok::<_, FileError>(())
        })?;
        self.document.is_stock = true;
        self.begin_in(Some(0));
        self.remember(|last| last.board = Some(LastBoard::Example(example.id.into())));
        Ok(())
    }

    /// Takes the present state, which is that of `scene`, as the one that the board opened in.
    pub(super) fn begin_in(&mut self, scene: Option<usize>) {
        self.bench.forget_history();
        self.document.saved_edit = Some(self.bench.last_edit());
        self.playback.show_id = scene.map(ShowId::Scene);
        let scene = scene.and_then(|index| self.bench.board().scenes.get(index)).cloned();
        if let Some(scene) = &scene {
            self.show_point_of(scene);
        }
        if scene.is_some_and(|scene| scene.repeats || scene.effect.is_some()) {
            self.play(self.playback.show_id);
        }
    }
}
