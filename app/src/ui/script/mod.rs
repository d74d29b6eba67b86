//! The script editor, and a console that takes the same lines.

mod console;
mod editor;

use std::time::{Duration, Instant};

use console::Console;
use eframe::egui::{Button, Context, RichText, Ui};
use ledbench_core::action::Action;
use ledbench_core::bench::{Bench, Report};
use ledbench_core::files::FileError;
use ledbench_core::script::{Player, Recorder, Script};
use lucide_icons::Icon;

use super::desk::{Desk, Intent};
use super::files::Errand;
use super::theme::Theme;
use super::widgets::{bar, icon, icon_button, line, weak};

/// The part of a frame that a running script may have.
const TIME_SLICE: Duration = Duration::from_millis(6);

#[derive(Default)]
pub(super) struct ScriptPane {
    text: String,
    /// The text as it was last opened.
    saved_text: String,
    error: Option<FileError>,
    playing: Option<Playing>,
    recorder: Option<Recorder>,
    console: Console,
}

struct Playing {
    player: Player,
    /// Whether its line numbers are the editor's.
    is_from_editor: bool,
}

impl ScriptPane {
    fn load(&mut self, text: String) {
        (self.saved_text, self.text) = (text.clone(), text);
        (self.error, self.playing) = (None, None);
    }

    /// Adds text to what the user has typed, or replaces a script that is safe in its file.
    pub(super) fn take_in(&mut self, text: String) {
        if self.text == self.saved_text {
            self.load(text);
        } else {
            self.append(&text);
        }
    }

    fn append(&mut self, lines: &str) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        self.text += lines;
    }

    pub(super) fn is_playing(&self) -> bool {
        self.playing.as_ref().is_some_and(|playing| !playing.player.is_paused())
    }

    pub(super) fn stop(&mut self) {
        self.playing = None;
    }

    pub(super) fn note(&mut self, bench: &Bench, action: &Action) {
        self.recorder.iter_mut().for_each(|recorder| recorder.note(bench, action));
    }

    /// Moves a running script on, and writes down what has been recorded.
    pub(super) fn advance(&mut self, ctx: &Context, bench: &mut Bench) {
        if let Some(Playing { player, is_from_editor }) =
            self.playing.as_mut().filter(|p| !p.player.is_paused())
        {
            for (line, report) in player.advance(bench, Instant::now() + TIME_SLICE) {
                self.console.report(is_from_editor.then_some(line), &report);
                if let (Report { problem: Some(problem), .. }, true) = (report, *is_from_editor) {
                    self.error = Some(FileError::at("script", line, problem.to_string()));
                }
            }
            ctx.request_repaint_after(player.waiting_for().unwrap_or_default());
        }
        self.playing.take_if(|playing| playing.player.line().is_none());

        let is_between_gestures = bench.is_idle() && !ctx.input(|input| input.pointer.any_down());
        if let Some(recorder) = self.recorder.as_mut().filter(|_| is_between_gestures) {
            for line in recorder.take_lines(bench) {
                self.append(&(line + "\n"));
            }
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let files = [(Icon::Save, "Save the script…"), (Icon::FolderOpen, "Open a script…")];
        let file_tools =
            |ui: &mut Ui| files.map(|(picture, name)| icon_button(ui, picture, name).clicked());
        let ((), [saves, opens]) = bar(ui, |ui| self.tools(ui, desk.bench), file_tools);
        if saves {
            let text = self.text.as_bytes().into();
            desk.send(Intent::AskForPath(Errand::SaveText {
                kind: "script",
                extension: "txt",
                text,
            }));
        } else if opens {
            desk.send(Intent::AskForPath(Errand::Open));
        }

        let running = self.playing.as_ref().filter(|playing| playing.is_from_editor);
        let marks = editor::Marks {
            running: running.and_then(|p| p.player.line()),
            error: self.error.as_ref(),
        };
        let height = ui.available_height() - self.console.height(ui);
        if editor::show(ui, &mut self.text, &marks, height) {
            self.error = editor::check(&self.text, desk.board());
            self.playing = None;
        }
        if let Some(script) = self.console.show(ui, desk.board()) {
            let mut player = Player::new(script);
            player.run();
            self.playing = Some(Playing { player, is_from_editor: false });
            ui.ctx().request_repaint();
        }
    }

    fn tools(&mut self, ui: &mut Ui, bench: &Bench) {
        let button = |picture, text| Button::new((icon(picture), text));
        let can_start = !self.text.trim().is_empty() && !self.is_playing();
        let mut click = |is_enabled, picture, text: &'static str| {
            ui.add_enabled(is_enabled, button(picture, text))
                .accessible_name(format!("{text} the script"))
                .clicked()
        };
        let [runs, steps] =
            [click(can_start, Icon::Play, "Run"), click(can_start, Icon::StepForward, "Step")];
        if click(self.playing.is_some(), Icon::Square, "Stop") {
            self.stop();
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
        let light = RichText::new("●").color(if is_recording {
            Theme::of(ui).error
        } else {
            Theme::of(ui).weak
        });
        let record =
            ui.add(Button::new((light, if is_recording { "Recording" } else { "Record" })));
        if record
            .accessible_name("Record")
            .on_hover_text("Write each of your clicks into the script")
            .clicked()
        {
            self.recorder = (!is_recording).then(|| Recorder::new(bench));
        }
        if let Some(next) =
            self.playing.as_ref().filter(|p| p.player.is_paused()).and_then(|p| p.player.line())
        {
            line(ui, weak(format!("Paused before line {next}")));
        }
    }

    /// The paused player, or else a new one if the script is sound.
    fn player(&mut self, bench: &Bench) -> Option<&mut Player> {
        if self.playing.is_none() {
            let script = Script::parse(&self.text, "script", bench.board());
            self.error = script
                .as_ref()
                .map_or_else(|error| Some(error.clone()), |script| script.warning.clone());
            self.playing =
                Some(Playing { player: Player::new(script.ok()?), is_from_editor: true });
        }
        self.playing.as_mut().map(|playing| &mut playing.player)
    }
}
