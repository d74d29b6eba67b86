//! The script editor, a console that takes the same lines, and the user's own program.

mod console;
mod editor;
mod printout;
mod program;

use std::error::Error;
use std::time::Duration;

use console::Console;
use eframe::egui::{Button, Context, RichText, Ui};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::files::FileError;
use ledbench_core::internal::Overlay;
use ledbench_core::internal::platform::Instant;
use ledbench_core::script::{Player, Recorder, Script};
use lucide_icons::Icon;
use program::ProgramTab;

use crate::ui::context::PaneContext;
use crate::ui::shared::{FileRequest, Intent};
use crate::ui::theme::Theme;
use crate::ui::widgets::{bar, choose, icon, icon_button, line, weak};

/// The part of a frame that a running script may have.
const TIME_SLICE: Duration = Duration::from_millis(6);

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Lines,
    Program,
}

#[derive(Default)]
pub(in crate::ui) struct ScriptPane {
    tab: Tab,
    pub(in crate::ui) program: ProgramTab,
    text: String,
    /// The text as it was last opened or saved.
    saved_text: String,
    error: Option<FileError>,
    player: Option<Player>,
    /// The player of the console's line, for which the editor's waits.
    typed: Option<Player>,
    recorder: Option<Recorder>,
    console: Console,
}

impl ScriptPane {
    pub(in crate::ui) fn unsaved_text(&self) -> Option<&str> {
        (self.text != self.saved_text && !self.text.trim().is_empty()).then_some(&self.text)
    }

    pub(in crate::ui) fn mark_saved(&mut self, text: &str) {
        self.saved_text = text.into();
    }

    /// Shows the text of a file, in place of a script that is safe in its own.
    pub(in crate::ui) fn open(&mut self, text: String) {
        if self.unsaved_text().is_none() {
            self.text.clear();
        }
        self.paste(&text);
        self.saved_text = text;
    }

    /// Adds `text` below whatever is in the editor.
    pub(in crate::ui) fn paste(&mut self, text: &str) {
        (self.error, self.player) = (None, None);
        self.append(text);
        self.tab = Tab::Lines;
    }

    fn append(&mut self, lines: &str) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        self.text += lines;
    }

    pub(in crate::ui) fn is_playing(&self) -> bool {
        self.typed.iter().chain(&self.player).any(|player| !player.is_paused())
    }

    pub(in crate::ui) fn stop(&mut self) {
        (self.player, self.typed) = (None, None);
        self.program.stop();
    }

    pub(in crate::ui) fn run_program(
        &mut self,
        ctx: &Context,
        bench: &Bench,
        command: String,
    ) -> Result<(), Box<dyn Error>> {
        self.tab = Tab::Program;
        self.program.start(ctx, bench, command)
    }

    pub(in crate::ui) fn note(&mut self, bench: &Bench, action: &Action) {
        if let Some(recorder) = &mut self.recorder {
            recorder.note(bench, action);
        }
    }

    /// Writes down what has been recorded. Called when no drag, scene or effect is under way.
    pub(in crate::ui) fn write_down(&mut self, bench: &Bench) {
        let is_at_rest = bench.is_idle() && !bench.overlay().is_some_and(Overlay::is_passing);
        if let Some(recorder) = self.recorder.as_mut().filter(|_| is_at_rest) {
            recorder.take_lines(bench).into_iter().for_each(|line| self.append(&(line + "\n")));
        }
    }

    /// Moves a running script on.
    pub(in crate::ui) fn advance(&mut self, ctx: &Context, bench: &mut Bench) {
        let is_from_editor = self.typed.is_none();
        let player = self.typed.as_mut().or(self.player.as_mut());
        if let Some(player) = player.filter(|player| !player.is_paused()) {
            for (line, report) in player.advance(bench, Instant::now() + TIME_SLICE) {
                self.console.report(is_from_editor.then_some(line), &report);
                if let Some(problem) = report.problem.filter(|_| is_from_editor) {
                    self.error = Some(FileError::at("script", line, problem.to_string()));
                }
            }
            ctx.request_repaint_after(player.waiting_for().unwrap_or_default());
        }
        for player in [&mut self.player, &mut self.typed] {
            player.take_if(|player| player.line().is_none());
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        match self.tab {
            Tab::Lines => self.show_lines(ui, cx),
            Tab::Program => self.show_program(ui, cx),
        }
    }

    fn choose_tab(&mut self, ui: &mut Ui) {
        // Only Linux lets ledbench answer a program's calls.
        if !cfg!(target_os = "linux") {
            return;
        }
        let tabs = [(Tab::Lines, "Lines"), (Tab::Program, "Program")];
        choose(ui, "What to run:", &mut self.tab, tabs);
    }

    fn show_program(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let tools = |ui: &mut Ui| {
            self.choose_tab(ui);
            self.program.tools(ui, cx);
        };
        bar(ui, tools, |_| ());
        self.program.show(ui, cx);
    }

    fn show_lines(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let files = [(Icon::Save, "Save the script…"), (Icon::FolderOpen, "Open a script…")];
        let file_tools =
            |ui: &mut Ui| files.map(|(picture, name)| icon_button(ui, picture, name).clicked());
        let was_started = self.player.is_some();
        let ((), [saves, opens]) = bar(ui, |ui| self.tools(ui, cx.bench), file_tools);
        if self.player.is_some() && !was_started {
            cx.send(Intent::ScriptStarted);
        }
        if saves {
            let text = self.text.as_str().into();
            cx.send(Intent::AskForPath(FileRequest::SaveScript { text, then_closes: false }));
        } else if opens {
            cx.send(Intent::AskForPath(FileRequest::Open));
        }

        let running = self.player.as_ref().and_then(Player::line);
        let marks = editor::Marks { running, error: self.error.as_ref() };
        let height = ui.available_height() - self.console.height(ui);
        if editor::show(ui, &mut self.text, &marks, height) {
            self.error = Script::parse(&self.text, "script", cx.board()).err();
            self.player = None;
        }
        if let Some(script) = self.console.show(ui, cx.bench) {
            self.typed.insert(Player::new(script)).run();
            ui.ctx().request_repaint();
        }
    }

    fn tools(&mut self, ui: &mut Ui, bench: &Bench) {
        self.choose_tab(ui);
        let can_start = !self.text.trim().is_empty() && !self.is_playing();
        let mut click = |is_enabled, picture, verb| tool(ui, is_enabled, picture, verb, "script");
        let [runs, steps] =
            [click(can_start, Icon::Play, "Run"), click(can_start, Icon::StepForward, "Step")];
        if click(self.player.is_some() || self.typed.is_some(), Icon::Square, "Stop") {
            (self.player, self.typed) = (None, None);
        }
        if let Some(player) = (runs || steps).then(|| self.player(bench)).flatten() {
            if runs {
                player.run()
            } else {
                player.step()
            }
            ui.ctx().request_repaint();
        }

        let is_recording = self.recorder.is_some();
        let theme = Theme::of(ui);
        let (colour, label) =
            if is_recording { (theme.error, "Recording") } else { (theme.weak, "Record") };
        let record = ui
            .add(Button::new((RichText::new("●").color(colour), label)))
            .accessible_name("Record");
        if record.on_hover_text("Write each of your clicks into the script").clicked() {
            self.write_down(bench);
            self.recorder = (!is_recording).then(|| Recorder::new(bench));
        }
        if let Some(next) =
            self.player.as_ref().filter(|player| player.is_paused()).and_then(Player::line)
        {
            line(ui, weak(format!("Paused before line {next}")));
        }
    }

    /// The paused player, or else a new one if the script is sound. One that reaches every chip
    /// of a real bus says so, and waits for a second click.
    fn player(&mut self, bench: &Bench) -> Option<&mut Player> {
        self.error = None;
        if self.player.is_none() {
            let script = Script::parse(&self.text, "script", bench.board());
            let script = script.map_err(|error| self.error = Some(error)).ok()?;
            let (broadcast, warning) = (script.broadcast_on(bench), script.warning.clone());
            self.console.tell(&script.left_out);
            self.player = Some(Player::new(script));
            if let Some(mut broadcast) = broadcast {
                broadcast.message += ". Run it again to send it";
                self.error = Some(broadcast);
                return None;
            }
            self.error = warning;
        }
        self.player.as_mut()
    }
}

/// A button such as Run, which acts on the `object`. Returns whether it was clicked.
fn tool(ui: &mut Ui, is_enabled: bool, picture: Icon, verb: &str, object: &str) -> bool {
    let button = ui.add_enabled(is_enabled, Button::new((icon(picture), verb)));
    button.accessible_name(format!("{verb} the {object}")).clicked()
}
