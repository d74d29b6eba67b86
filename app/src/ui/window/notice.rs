//! The card in the corner that says what went wrong, what else changed, or what is under way.

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use eframe::egui::{Align2, Area, Context, Frame, Id, Label, Order, Ui, vec2};
use ledbench_core::bench::Report;
use ledbench_core::examine::Progress;
use ledbench_core::internal::platform::Instant;
use lucide_icons::Icon;

use crate::ui::shared::Task;
use crate::ui::theme::Theme;
use crate::ui::widgets::{icon, icon_button, progress};

const READING_TIME: Duration = Duration::from_secs(6);
const TEXT_WIDTH: f32 = 380.0;

#[derive(Default)]
pub(super) struct Notices {
    /// It stays until it is dismissed or the user acts again.
    error: Option<String>,
    note: Option<(String, Instant)>,
    watched: Option<(&'static str, Arc<Progress>)>,
    task: Option<Task<String>>,
}

impl Notices {
    pub(super) fn fail(&mut self, error: impl Display) {
        self.error = Some(error.to_string());
    }

    pub(super) fn tell(&mut self, note: String) {
        let until = Instant::now() + READING_TIME * (1 + note.len() as u32 / 80);
        self.note = Some((note, until));
    }

    pub(super) fn tell_all(&mut self, notes: &[String]) {
        if !notes.is_empty() {
            self.tell(notes.join("\n"));
        }
    }

    pub(super) fn clear_error(&mut self) {
        self.error = None;
    }

    pub(super) fn take_in(&mut self, report: Report) {
        if let Some(problem) = report.problem {
            self.fail(problem);
        }
        self.tell_all(&report.notes);
    }

    /// Runs `task` off the window's thread, and shows `doing` until it has a result.
    pub(super) fn work<E: Display>(
        &mut self,
        ctx: &Context,
        doing: &'static str,
        task: impl FnOnce(&Progress) -> Result<String, E> + Send + 'static,
    ) {
        let progress = self.watch(doing);
        self.task = Some(Task::spawn(ctx, move || task(&progress).map_err(|e| e.to_string())));
    }

    /// Shows `doing`, with how far it has got and a way to cancel it.
    pub(super) fn watch(&mut self, doing: &'static str) -> Arc<Progress> {
        Arc::clone(&self.watched.insert((doing, Arc::default())).1)
    }

    pub(super) fn stop_watching(&mut self) {
        self.watched = None;
    }

    pub(super) fn show(&mut self, ui: &Ui) {
        if let Some(result) = self.task.as_ref().and_then(Task::result) {
            (self.task, self.watched) = (None, None);
            match result {
                Ok(note) => self.tell(note),
                Err(error) => self.fail(error),
            }
        }
        self.note.take_if(|(_, until)| *until <= Instant::now());
        let theme = Theme::of(ui);
        let (picture, colour, text) = match (&self.error, &self.watched, &self.note) {
            (Some(error), ..) => (Icon::CircleAlert, theme.error, error.as_str()),
            (_, Some((doing, _)), _) => (Icon::Hourglass, theme.accent, *doing),
            (.., Some((note, until))) => {
                ui.ctx().request_repaint_after(until.saturating_duration_since(Instant::now()));
                (Icon::Info, theme.accent, note.as_str())
            }
            _ => return,
        };
        let can_dismiss = self.error.is_some() || self.watched.is_none();
        let card = |ui: &mut Ui| {
            ui.set_max_width(TEXT_WIDTH);
            ui.label(icon(picture).color(colour));
            ui.add(Label::new(text).wrap().selectable(true));
            if let Some((_, work)) = &self.watched {
                progress(ui, work);
            }
            can_dismiss && icon_button(ui, Icon::X, "Dismiss").clicked()
        };
        let frame = Frame::popup(ui.style()).inner_margin(10).stroke((1.0, colour));
        let dismissed = Area::new(Id::unique("notice"))
            .anchor(Align2::RIGHT_BOTTOM, vec2(-20.0, -38.0))
            .order(Order::Foreground)
            .show(ui.ctx(), |ui| frame.show(ui, |ui| ui.horizontal(card).inner).inner);
        if dismissed.inner && self.error.take().is_none() {
            self.note = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_of_nothing_leaves_the_error() {
        let mut notices = Notices::default();
        notices.fail("No answer.");
        notices.take_in(Report::default());
        assert_eq!((notices.error.as_deref(), notices.note), (Some("No answer."), None));
    }
}
