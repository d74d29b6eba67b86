//! From an intent to the parts that it concerns.

use std::sync::Arc;

use eframe::egui::Context;
use ledbench_backends::{Spec, Speed};
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::{Board, BoardFile, FixtureId, Scene};
use ledbench_core::doctor::{Code, Finding};
use ledbench_core::examine::Examination;
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::{Dump, Impact, Kind, Losses, Overlay, Show, share};

use super::Window;
use super::camera::Camera;
use super::document::Origin;
use super::layout::Layout;
use super::offers::Offer;
use crate::ui::dialogs::{
    ChipForm, Dialog, ExportForm, FixtureForm, Manual, Palette, ReadForm, SceneForm, TableForm,
    identifying,
};
use crate::ui::platform::page_address;
use crate::ui::shared::{
    Command, Destination, FileRequest, Intent, Opened, Outgoing, Reply, ShowId, View,
};
use crate::ui::widgets::form::capitalised;

const ON_THE_DEMO: &str = "runs on the demo board, which is already set up and lit. To judge it \
    from power-up, choose File > New board and add your chip.";

impl Window {
    pub(super) fn carry_out(&mut self, ctx: &Context, intent: Intent) {
        self.make_delayed_edit(true);
        match intent {
            Intent::Act(Action::EditBoard(mut board)) => {
                match Losses::review(&self.bench, &mut board) {
                    None => self.edit_board(ctx, board),
                    Some(losses) => self.dialog = Some(Dialog::Losses(board, losses.into())),
                }
            }
            Intent::EditBoardAnyway(board) => self.edit_board(ctx, board),
            Intent::Act(action) => self.act(action),
            Intent::Command(command) if command.is_enabled(&self.bench) => {
                self.run_command(ctx, command)
            }
            Intent::Command(_) => {}
            Intent::Edit(item) => self.dialog = Dialog::editing(item, self.bench.board_to_be()),
            Intent::Fix(findings) => self.fix(findings),
            Intent::Play(show_id) => self.play(show_id),
            Intent::SetEffectSpeed(speed) => self.playback.set_speed(speed),

            Intent::AskToLeave(destination) => self.ask_to_leave(ctx, destination),
            Intent::Abandon(destination) => {
                if !matches!(destination, Destination::Recording(_)) {
                    self.panes.calibrate.set_readings(Default::default());
                }
                self.leave(ctx, destination);
            }
            Intent::SaveThen(destination) => self.save_then(ctx, Some(destination)),
            Intent::Close => self.close(),
            Intent::AskForPath(request) => self.ask_for_path(request),
            Intent::File(request, path) => self.use_path(ctx, request, &path),
            Intent::Dropped(paths) => {
                self.open_dropped(ctx, &paths).unwrap_or_else(|error| self.notices.fail(error));
            }
            Intent::Pasted(text) => {
                self.open_pasted(ctx, text).unwrap_or_else(|error| self.notices.fail(error));
            }
            Intent::Read(source) => self.read_recording(ctx, *source),
            Intent::AskHowToRead(source) => {
                let on_show = self.bench.replay().map(|replay| Ok(Arc::clone(&replay.recording)));
                self.dialog = on_show.map(|read| Dialog::Read(ReadForm::new(*source, read).into()));
            }

            Intent::AskToConnect(spec)
                if self.connection.is_new_bus(&spec)
                    && !self.bench.board_to_be().chips.is_empty() =>
            {
                self.dialog = Some(Dialog::KeepBoard(spec));
            }
            Intent::AskToConnect(spec) => self.connect(ctx, spec, true),
            Intent::Connect { spec, keeps_board } => self.connect(ctx, spec, keeps_board),
            Intent::Serve(protocol) => {
                let served = self.connection.serve(ctx, protocol, &self.bench);
                served.unwrap_or_else(|trouble| self.notices.fail(trouble));
            }

            Intent::Reveal(view) => self.layout.reveal(view),
            Intent::RevealRegister(id, reg) => {
                if let Some(chip) = self.bench.board().chip(id) {
                    self.selection.pick_chip(self.bench.board(), id);
                    self.panes.registers.reveal(chip.part(), reg);
                    self.layout.reveal(View::Registers);
                }
            }
            Intent::Exported if self.has_still_scene() => self.act(Action::Adopt),
            Intent::Exported => {}
            Intent::Tell(note) => self.notices.tell(note),
            Intent::Answer(reply) => self.answer_offer(ctx, reply),
            Intent::ScriptStarted => self.warn_of_demo("The script"),
            Intent::RunProgram(command) => {
                self.halt();
                self.guard.protect_program(&command);
                match self.panes.script.run_program(ctx, &self.bench, command) {
                    Ok(()) => self.warn_of_demo("The program"),
                    Err(error) => self.notices.fail(capitalised(&error.to_string())),
                }
            }
        }
        ctx.request_repaint();
    }

    /// Hands `action` to the bench, after telling each part that it concerns.
    pub(super) fn act(&mut self, action: Action) {
        let impact = Kind::of(&action).impact;
        let starts_over =
            action == Action::AllOff || matches!(impact, Impact::Travels | Impact::Replaces);
        if starts_over {
            self.playback.choose(None);
        }
        if starts_over || impact == Impact::EditsBoard {
            self.stop_sending();
        }
        if impact != Impact::Looks {
            self.playback.stop();
        }
        if !matches!(impact, Impact::Looks | Impact::EditsBoard | Impact::Shows(Overlay::Moment)) {
            self.recordings.drop_pick();
        }
        self.notices.clear_error();
        self.panes.script.note(&self.bench, &action);
        match action {
            Action::Examine(_) => return self.examinations.push(self.bench.start(action)),
            Action::EditBoard(ref board) => {
                self.panes.calibrate.follow(board, self.bench.board_to_be());
            }
            _ => {}
        }
        self.bench.apply(action);
    }

    /// Stops the script, the user's program and every examination.
    fn stop_sending(&mut self) {
        self.panes.script.stop();
        self.examinations.iter().for_each(|ticket| ticket.progress().cancel());
    }

    /// Stops whatever would go on sending by itself, and takes away an effect or a test light.
    pub(super) fn halt(&mut self) {
        self.stop_sending();
        self.act(Action::Lift);
    }

    fn warn_of_demo(&mut self, subject: &str) {
        if self.document.is_demo() {
            self.notices.tell(format!("{subject} {ON_THE_DEMO}"));
        }
    }

    fn edit_board(&mut self, ctx: &Context, board: Box<Board>) {
        if let Some(board) = self.recordings.delay_edit(ctx, board, &self.bench) {
            self.act(Action::EditBoard(board));
        }
    }

    /// Makes the edit that waits for a replay, once it can or if it `is_urgent`.
    pub(super) fn make_delayed_edit(&mut self, is_urgent: bool) {
        if let Some(board) = self.recordings.take_edit(&mut self.bench, is_urgent) {
            self.act(Action::EditBoard(board));
        }
    }

    fn fix(&mut self, mut findings: Vec<Finding>) {
        Action::fixing(&findings).into_iter().for_each(|action| self.act(action));
        if self.bench.replay().is_some() {
            findings.sort_by_key(|finding| finding.code != Code::WrongReset);
            let lines = findings.into_iter().flat_map(|finding| finding.fix).collect::<Vec<_>>();
            let advice = "Fixed in the simulation. Have your firmware do the same:";
            self.notices.tell(format!("{advice}\n{}", lines.join("\n")));
        }
    }

    fn play(&mut self, show_id: Option<ShowId>) {
        if show_id.is_some() && self.bench.mode() == WriteMode::Staged {
            return self.notices.tell("Scenes and effects play in Live mode.".into());
        }
        self.halt();
        self.playback.choose(None);
        let Some(show_id) = show_id else { return };
        let show = match &show_id {
            ShowId::Effect(effect) => Ok(Show::of_effect(*effect)),
            ShowId::Scene(name) => {
                let Some((_, scene)) = self.bench.board().scene_named(name) else { return };
                let show = Show::of_scene(&self.bench, scene);
                self.show_point_of(&scene.clone());
                show
            }
        };
        match show {
            Ok(show) => self.playback.play(show_id, show),
            Err(error) => self.notices.fail(error),
        }
    }

    /// Takes the present state as the one that the board opened in, and `scene` as the chosen one.
    pub(super) fn begin_in(&mut self, scene: Option<usize>) {
        if self.bench.overlay() != Some(Overlay::Scene) {
            self.bench.forget_history();
        }
        self.document.accept_values(&self.bench);
        let Some(scene) = scene.and_then(|index| self.bench.board().scenes.get(index)).cloned()
        else {
            return;
        };
        self.show_point_of(&scene);
        let show_id = Some(ShowId::Scene(scene.name));
        match scene.repeats || scene.effect.is_some() {
            true => self.play(show_id),
            false => self.playback.choose(show_id),
        }
    }

    /// Selects what the first line of `scene` names, and turns to its pane and its span.
    fn show_point_of(&mut self, scene: &Scene) {
        self.selection.pick_first_of(self.bench.board(), scene);
        scene.pane.inspect(|&pane| self.layout.reveal(View::of_scene(pane)));
        self.panes.waveforms.show_span(scene.span);
    }

    fn has_still_scene(&self) -> bool {
        self.bench.overlays().any(|it| it == Overlay::Scene) && self.playback.playing().is_none()
    }

    /// What an export, a table or a link is of: the work, or a still scene that is on show.
    fn outgoing(&mut self) -> Outgoing {
        if self.has_still_scene() {
            self.act(Action::Lift);
        }
        Outgoing::of(&self.bench, self.has_still_scene())
    }

    fn copy_link(&mut self, ctx: &Context) {
        let Some(address) = page_address() else { return };
        let Outgoing { state, caveat } = self.outgoing();
        match share::link(&address, self.bench.board(), &state) {
            Ok(link) => {
                let holds = "It holds the board, with its registers and colours.";
                let length = link.len();
                self.notices
                    .tell(format!("Copied a link of {length} characters. {holds} {caveat}"));
                ctx.copy_text(link);
                self.carry_out(ctx, Intent::Exported);
            }
            Err(error) => self.notices.fail(format!("Cannot make {error}.")),
        }
    }

    pub(super) fn connect(&mut self, ctx: &Context, spec: Spec, keeps_board: bool) {
        self.halt();
        self.connection.open(ctx, spec, keeps_board, &mut self.bench);
    }

    pub(super) fn finish_connecting(&mut self, opened: Opened) {
        let (backend, keeps_board, is_same_bus) = match opened {
            Opened::Not(why) => return self.notices.fail(why),
            Opened::ForAnotherBoard(spec) => return self.dialog = Some(Dialog::KeepBoard(spec)),
            Opened::Backend { backend, keeps_board, is_same_bus } => {
                (backend, keeps_board, is_same_bus)
            }
        };
        self.halt();
        let speed =
            Some(self.bench.speed()).filter(|_| is_same_bus && self.bench.replay().is_none());
        if !keeps_board {
            self.set_readings_aside();
        }
        self.bench.reconnect(backend, keeps_board);
        self.offers.withdraw_adapter();
        self.autosave.remember_adapter(self.connection.spec());
        if let Some(speed) = speed.filter(|&speed| speed != Speed::STANDARD) {
            self.act(Action::SetSpeed(speed));
        }
        if !keeps_board {
            self.adopt(BoardFile::default(), Origin::User);
        } else if self.bench.is_emulated() {
            self.act(Action::Resend);
            self.bench.forget_history();
        } else {
            self.offers.push(Offer::Differences);
        }
        self.panes.forget_chips();
        if self.bench.board_to_be().chips.is_empty() && !self.bench.is_emulated() {
            self.layout.reveal(View::Scan);
        }
    }

    fn answer_offer(&mut self, ctx: &Context, reply: Reply) {
        if let (Some(Offer::Recovered(recovered)), Reply::Yes) = (self.offers.first(), reply) {
            // It stays on offer while the user decides about the present board.
            return match recovered.work.board {
                Some(_) => self.ask_to_leave(ctx, Destination::Recovered),
                None => self.leave(ctx, Destination::Recovered),
            };
        }
        match (self.offers.take_first(), reply) {
            (Some(Offer::Differences), Reply::Yes) => self.act(Action::Resend),
            (Some(Offer::Differences), Reply::No) => self.act(Action::AcceptChips),
            (Some(Offer::Recovered(mut recovered)), _) => recovered.slot.clear(),
            (Some(Offer::Adapter(spec)), Reply::Yes) => {
                self.carry_out(ctx, Intent::AskToConnect(spec))
            }
            (Some(Offer::Adapter(_)), Reply::No) => {
                self.autosave.remember_adapter(&Spec::default())
            }
            (None, _) => {}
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
            Command::SaveScene => {
                self.act(Action::Lift);
                self.dialog = Some(Dialog::Scene(SceneForm::adding(&self.bench)));
            }
            Command::Quit => self.ask_to_leave(ctx, Destination::Quit),
            Command::Open => self.ask_for_path(FileRequest::Open),
            Command::Save => self.save_then(ctx, None),
            Command::SaveAs => self.ask_for_path(FileRequest::SaveBoard { then: None }),
            Command::CopyLink => self.copy_link(ctx),
            Command::SaveWaveforms => {
                let window = self.panes.waveforms.window(&self.bench, self.selection.chip);
                match Dump::new(&self.bench, window) {
                    Ok(dump) => self.ask_for_path(FileRequest::SaveWaveforms(Arc::new(dump))),
                    Err(why) => self.notices.fail(why),
                }
            }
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
                reads.into_iter().for_each(|read| self.act(read));
            }

            Command::Scan => self.examine(Examination::Scan, View::Scan),
            Command::Identify if self.bench.is_emulated() => {
                self.examine(identifying(&self.bench), View::Scan)
            }
            Command::Identify => self.dialog = Some(Dialog::Identify),
            Command::SelfTest => self.examine(Examination::SelfTest, View::Doctor),
            Command::Walk => {
                self.act(Action::Lift);
                self.dialog = Some(Dialog::Walk(Box::default()));
            }
            Command::Export => self.dialog = Some(Dialog::Export(ExportForm::new(self.outgoing()))),
            Command::ExportTable => {
                let (work, id) = (self.outgoing(), self.selection.fixture.unwrap_or(FixtureId(0)));
                self.dialog = TableForm::new(self.bench.board(), work, id).map(Dialog::Table);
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
                self.layout = Layout::load(None, View::Overview);
                self.preferences.leds_height = None;
            }
            Command::SwitchTheme => {
                self.preferences.shade = self.preferences.shade.other();
                self.preferences.shade.apply(ctx);
            }
        }
    }
}
