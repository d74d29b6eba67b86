//! The user's own program: its command, its output and how it ended.

use std::error::Error;
use std::process::Stdio;
use std::time::Duration;

use eframe::egui::{Context, Frame, Key, RichText, ScrollArea, TextEdit, Ui};
use ledbench_backends::internal::{Ending, Program, Streams};
use ledbench_core::bench::Bench;
use ledbench_core::internal::platform::Instant;
use lucide_icons::Icon;

use super::printout::Printout;
use super::tool;
use crate::ui::context::PaneContext;
use crate::ui::shared::Intent;
use crate::ui::theme::{MONO, RADIUS, Theme};
use crate::ui::widgets::{form, line, mono, paragraph, weak};

const HELP: &str = "Run your own shell script, Python or compiled program, unchanged. Every \
                    /dev/i2c-N that it opens is this virtual board. What it prints shows here.";
const NEEDS_THE_EMULATOR: &str = "A program runs on the virtual board: connect to the emulator.";
/// How often a running program is asked whether it has ended.
const CHECK_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(in crate::ui) struct ProgramTab {
    command: String,
    state: State,
    printout: Printout,
}

#[derive(Default)]
enum State {
    #[default]
    Unused,
    Running {
        program: Program,
        since: Instant,
    },
    Ended(Ending),
}

impl ProgramTab {
    /// Starts `command`, in place of any that is running.
    pub(super) fn start(
        &mut self,
        ctx: &Context,
        bench: &Bench,
        command: String,
    ) -> Result<(), Box<dyn Error>> {
        *self = Self { command, ..Self::default() };
        let emulator = bench.emulator().ok_or(NEEDS_THE_EMULATOR)?;
        let repaint = || {
            let ctx = ctx.clone();
            move || ctx.request_repaint()
        };
        let pipe = self.printout.pipe(repaint())?;
        let streams =
            Streams { input: Stdio::null(), output: pipe.try_clone()?.into(), errors: pipe.into() };
        emulator.idle_until(bench.now());
        let program = Program::start(&self.command, streams, emulator, repaint())?;
        self.state = State::Running { program, since: Instant::now() };
        Ok(())
    }

    /// How long the program has been running, if it is.
    pub(in crate::ui) fn running_for(&self) -> Option<Duration> {
        match &self.state {
            State::Running { since, .. } => Some(since.elapsed()),
            State::Unused | State::Ended(_) => None,
        }
    }

    pub(super) fn stop(&mut self) {
        if let State::Running { program, .. } = &mut self.state {
            program.stop();
        }
    }

    /// Returns how the program ended, if it has just done so.
    pub(in crate::ui) fn advance(&mut self, ctx: &Context) -> Option<Ending> {
        let State::Running { program, .. } = &mut self.state else { return None };
        ctx.request_repaint_after(CHECK_INTERVAL);
        let ending = program.ending()?;
        self.state = State::Ended(ending);
        Some(ending)
    }

    pub(super) fn tools(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let mut click = |is_enabled, picture, verb| tool(ui, is_enabled, picture, verb, "program");
        if click(self.can_start(cx.bench), Icon::Play, "Run") {
            cx.send(Intent::RunProgram(self.command.clone()));
        }
        if click(self.running_for().is_some(), Icon::Square, "Stop") {
            self.stop();
        }
        let theme = Theme::of(ui);
        let (text, colour) = match self.state {
            State::Unused => return,
            State::Running { .. } => ("Running…".into(), theme.accent),
            State::Ended(Ending::Stopped) => ("Stopped".into(), theme.weak),
            State::Ended(Ending::Exited(0)) => ("Ended with exit status 0".into(), theme.good),
            State::Ended(Ending::Exited(status)) => {
                (format!("Failed with exit status {status}"), theme.error)
            }
        };
        line(ui, RichText::new(text).color(colour));
    }

    fn can_start(&self, bench: &Bench) -> bool {
        bench.is_emulated() && self.running_for().is_none() && !self.command.trim().is_empty()
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let edit = TextEdit::singleline(&mut self.command)
            .font(MONO)
            .hint_text("A shell command, such as: python3 blink.py")
            .margin(form::TEXT_MARGIN)
            .desired_width(f32::INFINITY);
        let response = ui.add(edit).accessible_name("Command");
        let is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if is_entered && self.can_start(cx.bench) {
            cx.send(Intent::RunProgram(self.command.clone()));
        }

        if !cx.bench.is_emulated() {
            paragraph(ui, weak(NEEDS_THE_EMULATOR));
        } else if let State::Unused = self.state {
            paragraph(ui, weak(HELP));
        } else {
            let well = Frame::new().fill(Theme::of(ui).well).corner_radius(RADIUS).inner_margin(6);
            well.show(ui, |ui| self.show_printout(ui));
        }
    }

    fn show_printout(&self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 2.0;
        let height = ui.fonts_mut(|fonts| fonts.row_height(&MONO));
        let lines = &self.printout.lines().all;
        let area = ScrollArea::vertical().id_salt("printout").auto_shrink(false);
        let area = area.min_scrolled_height(0.0).stick_to_bottom(true);
        area.show_rows(ui, height, lines.len(), |ui, rows| {
            if lines.is_empty() {
                line(ui, weak("It has printed nothing."));
            }
            for text in lines.iter().take(rows.end).skip(rows.start) {
                line(ui, mono(text));
            }
        });
    }
}
