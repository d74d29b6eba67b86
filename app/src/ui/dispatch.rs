//! From keys and intents to changes.

use eframe::egui::{Context, Key, Popup};
use ledbench_core::action::Action;

use super::command::Command;
use super::desk::Intent;
use super::dialogs::{ChipForm, Dialog, FixtureForm};
use super::document::Opening;
use super::files::Errand;
use super::layout::Layout;
use super::{View, Window};

/// The longest pause between the two presses of Esc that turn all off.
const DOUBLE_PRESS_S: f64 = 0.6;

impl Window {
    /// Handles the keys and dropped files that belong to no pane.
    pub(super) fn take_input(&mut self, ctx: &Context) {
        if ctx.input(|input| input.key_pressed(Key::Escape)) {
            let now_s = ctx.input(|input| input.time);
            let presses = ctx.input(|input| input.num_presses(Key::Escape));
            match self.last_escape_s.take() {
                last if presses > 1 || last.is_some_and(|s| now_s - s <= DOUBLE_PRESS_S) => {
                    self.carry_out(ctx, Command::AllOff.into());
                }
                _ => self.last_escape_s = Some(now_s),
            }
        }
        if self.dialog.is_none()
            && let Some(command) = Command::pressed(ctx)
        {
            Popup::close_all(ctx);
            self.carry_out(ctx, command.into());
        }
        let dropped = ctx.input(|i| i.raw.dropped_files.first().map(|f| f.path().to_owned()));
        if let Some(path) = dropped {
            self.ask_to_leave(ctx, Opening::File(path));
        }
    }

    pub(super) fn carry_out(&mut self, ctx: &Context, intent: Intent) {
        match intent {
            Intent::Act(action) => self.act(action),
            Intent::Command(command) if command.is_enabled(&self.bench) => self.obey(ctx, command),
            Intent::Command(_) => {}
            Intent::Ask(dialog) => self.dialog = Some(dialog),
            Intent::AskToLeave(opening) => self.ask_to_leave(ctx, opening),
            Intent::Leave(opening) => self.leave(ctx, opening),
            Intent::SaveThen(opening) => self.save_then(ctx, Some(opening)),
            Intent::AskToConnect(spec) => self.ask_to_connect(ctx, spec),
            Intent::Connect { spec, keeps_board } => self.connect(ctx, spec, keeps_board),
            Intent::Serve(protocol) => self.serve(ctx, protocol),
            Intent::File(errand, path) => self.run_errand(ctx, errand, path),
        }
        ctx.request_repaint();
    }

    pub(super) fn act(&mut self, action: Action) {
        self.notices.clear_error();
        self.bench.apply(action);
    }

    fn obey(&mut self, ctx: &Context, command: Command) {
        let board = self.bench.board();
        match command {
            Command::New => self.ask_to_leave(ctx, Opening::Empty),
            Command::OpenDemo => self.ask_to_leave(ctx, Opening::Demo),
            Command::Quit => self.ask_to_leave(ctx, Opening::Nothing),
            Command::Open => self.ask_for_path(Errand::OpenBoard),
            Command::Save => self.save_then(ctx, None),
            Command::SaveAs => self.ask_for_path(Errand::SaveBoard { then: None }),
            Command::SaveWaveforms => self.ask_where_to_save_waveforms(),

            Command::Undo => self.act(Action::Undo),
            Command::Redo => self.act(Action::Redo),
            Command::AllOff => self.act(Action::AllOff),
            Command::Apply => self.act(Action::Apply),
            Command::Discard => self.act(Action::Discard),
            Command::Resend => self.act(Action::Resend),
            Command::ReadAll => {
                let reads: Vec<_> = board.each_chip().map(|(id, _)| Action::Read(id)).collect();
                reads.into_iter().for_each(|read| self.act(read));
            }

            Command::AddChip => self.dialog = Some(ChipForm::adding(board).into()),
            Command::AddFixture => {
                self.dialog = Some(FixtureForm::adding(board, self.selection.chip).into());
            }
            Command::RenameBoard => self.dialog = Some(Dialog::Rename(board.name.clone())),
            Command::Palette => self.dialog = Some(Dialog::Palette(<_>::default())),
            Command::About => self.dialog = Some(Dialog::About),

            Command::Show(view) => self.layout.switch_to(view),
            Command::ResetLayout => self.layout = Layout::new(None, View::Overview),
            Command::SwitchTheme => {
                self.preferences.shade = self.preferences.shade.other();
                self.preferences.shade.apply(ctx);
            }
        }
    }
}
