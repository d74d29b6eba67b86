//! One line at a time, with history and completion, under what earlier lines gave.

use std::collections::VecDeque;

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Key, Modifiers, ScrollArea, TextEdit, Ui};
use ledbench_core::bench::{Bench, Report};
use ledbench_core::board::Board;
use ledbench_core::internal::bytes_as_read;
use ledbench_core::script::{Script, completions};

use crate::ui::theme::{CONTROL_HEIGHT, GAP, MONO, Theme};
use crate::ui::widgets::{form, line, mono};

const MOST_KEPT: usize = 500;
const LINE_HEIGHT: f32 = 16.0;

#[derive(Debug, Default)]
pub(super) struct Console {
    line: String,
    history: Vec<String>,
    /// How many lines back in the history the user has gone.
    recalled: usize,
    /// Each line of output, and whether it is an error.
    output: VecDeque<(String, bool)>,
}

impl Console {
    fn print(&mut self, text: String, is_error: bool) {
        if self.output.len() == MOST_KEPT {
            self.output.pop_front();
        }
        self.output.push_back((text, is_error));
    }

    pub(super) fn report(&mut self, line: Option<usize>, report: &Report) {
        let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let read = Some(bytes_as_read(&report.read)).filter(|read| !read.is_empty());
        for text in read.iter().chain(&report.notes) {
            self.print(format!("{place}{text}"), false);
        }
        if let Some(warning) = &report.warning {
            self.print(format!("{place}{warning}"), true);
        }
        if let Some(problem) = &report.problem {
            self.print(format!("{place}{problem}"), true);
        }
    }

    pub(super) fn tell(&mut self, notes: &[String]) {
        notes.iter().for_each(|note| self.print(note.clone(), false));
    }

    fn output_height(&self, ui: &Ui) -> f32 {
        (self.output.len() as f32 * LINE_HEIGHT).min(ui.max_rect().height() * 0.25)
    }

    pub(super) fn height(&self, ui: &Ui) -> f32 {
        self.output_height(ui) + CONTROL_HEIGHT + GAP
    }

    /// Returns the line that the user entered, if it is sound.
    pub(super) fn show(&mut self, ui: &mut Ui, bench: &Bench) -> Option<Script> {
        let (theme, height) = (Theme::of(ui), self.output_height(ui));
        let area = ScrollArea::vertical()
            .id_salt("output")
            .auto_shrink([false, true])
            .stick_to_bottom(true);
        area.min_scrolled_height(0.0).max_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (text, is_error) in &self.output {
                line(ui, mono(text).color(if *is_error { theme.error } else { theme.text }));
            }
        });

        let id = ui.make_persistent_id("console");
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let pressed =
            |key| has_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let keys = [Key::Tab, Key::ArrowUp, Key::ArrowDown].map(pressed);
        let edit = TextEdit::singleline(&mut self.line).id(id).font(MONO).lock_focus(true);
        let edit = edit
            .hint_text("One line: Tab completes, Up recalls, Enter sends")
            .margin(form::TEXT_MARGIN);
        let mut output = edit.desired_width(f32::INFINITY).show(ui);
        if self.run_command(keys, bench.board()) {
            let end = CCursor::new(self.line.chars().count());
            output.state.cursor.set_char_range(Some(CCursorRange::one(end)));
            output.state.store(ui.ctx(), id);
        }
        let response = output.response.response.accessible_name("Console");
        let is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        is_entered.then(|| response.request_focus()).and_then(|()| self.enter(bench))
    }

    /// Returns whether a key replaced the line.
    fn run_command(&mut self, [tab, up, down]: [bool; 3], board: &Board) -> bool {
        if tab {
            self.complete(board);
        } else if up || down {
            self.recalled = (self.recalled + usize::from(up))
                .saturating_sub(usize::from(down))
                .min(self.history.len());
            self.line =
                self.history.get(self.history.len() - self.recalled).cloned().unwrap_or_default();
        }
        tab || up || down
    }

    fn complete(&mut self, board: &Board) {
        let candidates = completions(&self.line, board);
        let Some(first) = candidates.first() else { return };
        let is_shared = |&(index, c): &(usize, char)| {
            candidates
                .iter()
                .all(|other| other.get(index..).is_some_and(|rest| rest.starts_with(c)))
        };
        let shared: String = first.char_indices().take_while(is_shared).map(|(_, c)| c).collect();
        if candidates.len() > 1 {
            let start = shared.rfind([' ', '.']).map_or(0, |index| index + 1);
            let endings: Vec<_> =
                candidates.iter().take(40).map(|line| line[start..].trim()).collect();
            self.print(endings.join("  "), false);
        }
        self.line = shared;
    }

    fn enter(&mut self, bench: &Bench) -> Option<Script> {
        let text = Some(std::mem::take(&mut self.line)).filter(|text| !text.trim().is_empty())?;
        self.print(format!("> {text}"), false);
        let script = Script::parse(&text, "console", bench.board());
        let warning = script.as_ref().ok().and_then(|script| script.broadcast_on(bench));
        let warning = warning.filter(|_| self.history.last() != Some(&text));
        self.history.retain(|old| *old != text);
        self.history.push(text);
        self.recalled = 0;
        if let Some(warning) = warning {
            self.print(
                format!("{}. Enter it again to send it.", form::capitalised(&warning.message)),
                true,
            );
            self.line = self.history.last()?.clone();
            return None;
        }
        script.map_err(|error| self.print(error.message, true)).ok()
    }
}
