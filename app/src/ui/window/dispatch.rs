//! From keys and intents to changes.

use eframe::egui::{Context, Event, Key, Popup};
use ledbench_core::action::Action;
use ledbench_core::board::FixtureId;
use ledbench_core::demo::Example;
use ledbench_core::doctor::{Code, Finding};
use ledbench_core::examine::Examination;

use super::Window;
use super::camera::Camera;
use super::layout::Layout;
use crate::ui::dialogs::{
    ChipForm, Dialog, ExportForm, FixtureForm, Manual, Palette, SceneForm, TableForm, identifying,
};
use crate::ui::shared::{Command, Destination, FileRequest, Intent, View};
use crate::ui::widgets::Entry;

/// The longest pause between the two presses of Esc that turn all off.
const DOUBLE_PRESS_S: f64 = 0.6;
const SCRIPT_ON_THE_DEMO: &str = "The script runs on the demo board, which is already set up and \
    lit. To judge it from power-up, choose File > New board and add your chip.";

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
            Entry::finish_typing(ctx);
            self.after_drawing.push(command.into());
        }
        let dropped: Vec<_> =
            ctx.input(|i| i.raw.dropped_files.iter().map(|f| f.path().to_owned()).collect());
        match (dropped.first(), &self.dialog) {
            (Some(_), None | Some(Dialog::Path(_) | Dialog::Palette(_))) => {
                self.dialog = None;
                Entry::finish_typing(ctx);
                self.after_drawing.push(Intent::Dropped(dropped));
            }
            (Some(_), _) => self.notices.tell("Finish this dialog, then drop the file.".into()),
            (None, _) => {}
        }
        let pasted =
            |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
        let is_free = self.dialog.is_none() && !ctx.text_edit_focused();
        if let Some(text) =
            ctx.input(|input| input.events.iter().find_map(pasted)).filter(|_| is_free)
        {
            self.open_pasted(ctx, text);
        }
    }

    pub(super) fn carry_out(&mut self, ctx: &Context, intent: Intent) {
        self.make_pending_edit();
        match intent {
            Intent::Act(Action::EditBoard(board)) => self.edit_board(ctx, board),
            Intent::Act(action) => self.act(action),
            Intent::Command(command) if command.is_enabled(&self.bench) => {
                self.run_command(ctx, command)
            }
            Intent::Command(_) => {}
            Intent::Edit(item) => {
                if let Some(form) = Dialog::editing(item, self.bench.board_to_be()) {
                    self.dialog = Some(form);
                }
            }
            Intent::AskToLeave(destination) => self.ask_to_leave(ctx, destination),
            Intent::Abandon(destination) => self.abandon(ctx, destination),
            Intent::SaveThen(destination) => self.save_then(ctx, Some(destination)),
            Intent::Close => self.close(),
            Intent::AskToConnect(spec) => self.ask_to_connect(ctx, spec),
            Intent::Connect { spec, keeps_board } => self.connect(ctx, spec, keeps_board),
            Intent::Serve(protocol) => self.serve(ctx, protocol),
            Intent::AskForPath(request) => self.ask_for_path(request),
            Intent::Fix(findings) => self.fix(&findings),
            Intent::Reveal(view) => self.layout.reveal(view),
            Intent::RevealRegister(id, reg) => {
                if let Some(chip) = self.bench.board().chip(id) {
                    self.selection.pick_chip(self.bench.board(), id);
                    self.panes.registers.reveal(chip.part(), reg);
                    self.layout.reveal(View::Registers);
                }
            }
            Intent::Play(show_id) => self.play(show_id),
            Intent::SetEffectSpeed(speed) => self.playback.speed = speed,
            Intent::Tell(note) => self.notices.tell(note),
            Intent::Answer(reply) => self.answer_offer(ctx, reply),
            Intent::ScriptStarted if self.document.is_demo() => {
                self.notices.tell(SCRIPT_ON_THE_DEMO.into())
            }
            Intent::ScriptStarted => {}
            Intent::RunProgram(command) => self.run_program(ctx, command),
            Intent::Dropped(paths) => {
                self.open_dropped(ctx, &paths).unwrap_or_else(|error| self.notices.fail(error))
            }
            Intent::AskHowToRead(source) => self.ask_how_to_read(*source, None),
            Intent::Read(source) => self.start_reading(ctx, *source),
            Intent::File(request, path) => self.use_path(ctx, request, path),
        }
        ctx.request_repaint();
    }

    pub(super) fn act(&mut self, action: Action) {
        self.notices.clear_error();
        match action {
            // These leave nothing that a calibration's light should go back to.
            Action::AllOff | Action::Undo | Action::Redo => {
                self.panes.calibrate.take_restoring();
                self.halt();
            }
            Action::EditBoard(ref board) => {
                self.panes.calibrate.follow(board, self.bench.board_to_be());
                self.halt();
            }
            Action::OpenBoard(_) => self.halt(),
            Action::Write(_) | Action::Restore(_) => {}
            _ => self.end_calibration_light(),
        }
        self.yield_to(&action);
        self.panes.script.note(&self.bench, &action);
        self.bench.apply(action);
    }

    pub(super) fn act_all(&mut self, actions: impl IntoIterator<Item = Action>) {
        for action in actions {
            self.act(action);
        }
    }

    /// Stops whatever would go on sending by itself.
    pub(super) fn halt(&mut self) {
        self.panes.script.stop();
        self.stop_show();
        self.bench.progress().cancel();
        self.end_calibration_light();
    }

    pub(super) fn end_calibration_light(&mut self) {
        if let Some(back) = self.panes.calibrate.take_restoring() {
            self.bench.apply(back);
        }
    }

    fn fix(&mut self, findings: &[Finding]) {
        self.act_all(Action::fixing(findings));
        // A reset comes first, as it does in the fix.
        let mut findings: Vec<_> = findings.iter().collect();
        findings.sort_by_key(|finding| finding.code != Code::WrongReset);
        let lines: Vec<_> = findings.iter().flat_map(|finding| finding.fix.clone()).collect();
        if self.bench.replay().is_some() {
            self.notices.tell(format!(
                "Fixed in the simulation. Have your firmware do the same:\n{}",
                lines.join("\n")
            ));
        }
    }

    fn examine(&mut self, examination: Examination, view: View) {
        self.layout.reveal(view);
        self.act(Action::Examine(examination));
    }

    fn run_command(&mut self, ctx: &Context, command: Command) {
        let board = self.bench.board_to_be();
        match command {
            Command::New => self.ask_to_leave(ctx, Destination::Empty),
            Command::OpenExample(index) => {
                self.ask_to_leave(ctx, Destination::Example(Example::ALL[index]))
            }
            Command::SaveScene => self.dialog = Some(Dialog::Scene(SceneForm::adding(&self.bench))),
            Command::Quit => self.ask_to_leave(ctx, Destination::Quit),
            Command::Open => self.ask_for_path(FileRequest::Open),
            Command::Save => self.save_then(ctx, None),
            Command::SaveAs => self.ask_for_path(FileRequest::SaveBoard { then: None }),
            Command::CopyLink => self.copy_link(ctx),
            Command::SaveWaveforms => self.ask_where_to_save_waveforms(),
            Command::SavePicture => {
                self.layout.reveal(View::Waveforms);
                self.camera = Some(Camera::default());
            }

            Command::Undo => self.act(Action::Undo),
            Command::Redo => self.act(Action::Redo),
            Command::AllOff => self.act(Action::AllOff),
            Command::Apply => self.act(Action::Apply),
            Command::Discard => self.act(Action::Discard),
            Command::Resend => self.act(Action::Resend),
            Command::SoftwareReset => self.dialog = Some(Dialog::SoftwareReset),
            Command::ReadAll => {
                let reads: Vec<_> = board.each_chip().map(|(id, _)| Action::Read(id)).collect();
                self.act_all(reads);
            }

            Command::Scan => self.examine(Examination::Scan, View::Scan),
            Command::Identify if self.bench.is_emulated() => {
                self.examine(identifying(&self.bench), View::Scan)
            }
            Command::Identify => self.dialog = Some(Dialog::Identify),
            Command::SelfTest => self.examine(Examination::SelfTest, View::Doctor),
            Command::Walk => self.dialog = Some(Dialog::Walk(Box::default())),
            Command::Export => self.dialog = Some(Dialog::Export(ExportForm::default())),
            Command::ExportTable => {
                let form =
                    TableForm::new(&self.bench, self.selection.fixture.unwrap_or(FixtureId(0)));
                self.dialog = form.map(Dialog::Table);
            }

            Command::AddChip => self.dialog = Some(ChipForm::adding(board).into()),
            Command::AddFixture => {
                let form = FixtureForm::adding(board, self.selection.chip);
                self.dialog = Some(Dialog::Fixture(form));
            }
            Command::RenameBoard => self.dialog = Some(Dialog::Rename(board.name.clone())),
            Command::Palette => self.dialog = Some(Dialog::Palette(Palette::default())),
            Command::Keys => self.dialog = Some(Dialog::Keys),
            Command::Manual => self.dialog = Some(Dialog::Manual(Manual::default())),
            Command::About => self.dialog = Some(Dialog::About),

            Command::Show(view) => self.layout.switch_to(view),
            Command::ResetLayout => {
                self.layout = Layout::new(None, View::Overview);
                self.preferences.leds_height = None;
            }
            Command::SwitchTheme => {
                self.preferences.shade = self.preferences.shade.other();
                self.preferences.shade.apply(ctx);
            }
        }
    }
}
