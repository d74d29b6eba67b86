//! The bus log, and the rows of a capture.

use std::sync::Arc;

use eframe::egui::{
    Align, Button, Layout, RichText, Role, ScrollArea, Sense, TextEdit, Ui, UiBuilder, WidgetInfo,
    vec2,
};
use ledbench_backends::Status;
use ledbench_chips::Time;
use ledbench_core::action::Action;
use ledbench_core::bench::{Entry, Log, Origin};
use ledbench_core::units::counted;
use lucide_icons::Icon;

use super::desk::{Desk, Intent};
use super::files::Errand;
use super::theme::{CONTROL_HEIGHT, RADIUS, Theme};
use super::widgets::{bar, cell, form, icon, icon_button, line, mono, segmented, text_cell, weak};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    All,
    Writes,
    Nacks,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Filter {
    kind: Kind,
    text: String,
}

#[derive(Debug, Default)]
pub(super) struct LogPane {
    filter: Filter,
    /// The indices that pass, with the filter and the bench's revision that they were found for.
    shown: Option<(Filter, u64, Vec<usize>)>,
}

impl Filter {
    fn indices(&self, log: &Log) -> Vec<usize> {
        let text = self.text.trim().to_lowercase();
        let passes = |entry: &Entry| {
            let is_of_kind = match self.kind {
                Kind::All => true,
                Kind::Writes => {
                    entry.transfer.read_len() == 0 && entry.origin != Origin::Examination
                }
                Kind::Nacks => matches!(entry.outcome.status, Status::Nacked(_)),
            };
            let has_text =
                || entry.words.to_lowercase().contains(&text) || entry.bytes_text().contains(&text);
            is_of_kind && (text.is_empty() || has_text())
        };
        (0..log.entries().len()).filter(|&index| passes(&log.entries()[index])).collect()
    }
}

impl LogPane {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let Some(log) = desk.bench.log() else { return };
        let revision = desk.bench.revision();
        let kept = self
            .shown
            .take()
            .filter(|(filter, seen, _)| *filter == self.filter && *seen == revision);
        let (filter, _, indices) =
            kept.unwrap_or_else(|| (self.filter.clone(), revision, self.filter.indices(log)));
        let entries = || indices.iter().filter_map(|&index| log.entries().get(index));

        let filters =
            |ui: &mut Ui| self.filters(ui, log, indices.len(), desk.bench.replay().is_some());
        let ((), intent) = bar(ui, filters, |ui| tools(ui, entries));
        intent.into_iter().for_each(|intent| desk.send(intent));
        if indices.is_empty() {
            ui.label(weak(
                "Each transfer appears here. Edit a register, or drop a capture on the window.",
            ));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true);
        area.show_rows(ui, CONTROL_HEIGHT, indices.len(), |ui, rows| {
            let shown = indices[rows].iter().filter_map(|&index| log.entries().get(index));
            shown.for_each(|entry| row(ui, desk, entry));
        });
        self.shown = Some((filter, revision, indices));
    }

    fn filters(&mut self, ui: &mut Ui, log: &Log, count: usize, is_replay: bool) {
        let Filter { kind, text } = &mut self.filter;
        let kinds = [(Kind::All, "All"), (Kind::Writes, "Writes"), (Kind::Nacks, "NACKs")];
        *kind = segmented(ui, "Transfers", Some(*kind), kinds).unwrap_or(*kind);
        let edit = TextEdit::singleline(text).hint_text("Filter").margin(form::TEXT_MARGIN);
        ui.add(edit.desired_width(140.0)).accessible_name("Filter the log");
        let dropped = (log.dropped() > 0).then(|| format!("{} older dropped", log.dropped()));
        let hint = is_replay.then(|| "click one to see that moment".to_owned());
        let facts: Vec<_> =
            [counted(count, "transfer")].into_iter().chain(dropped).chain(hint).collect();
        line(ui, weak(facts.join(" · ")));
    }
}

fn tools<'a, I: Iterator<Item = &'a Entry>>(
    ui: &mut Ui,
    entries: impl Fn() -> I,
) -> Option<Intent> {
    let clears = icon_button(ui, Icon::Trash, "Clear the log").clicked();
    let has_rows = entries().next().is_some();
    let saves = ui.add_enabled(has_rows, Button::new("Save CSV…")).clicked();
    if ui.add_enabled(has_rows, Button::new("Copy as script")).clicked() {
        ui.ctx().copy_text(entries().map(|entry| entry.script_line() + "\n").collect());
    }
    let mut csv = Vec::new();
    let is_written = saves && Log::write_csv(entries(), &mut csv).is_ok();
    let save = || {
        Intent::AskForPath(Errand::SaveText { kind: "log", extension: "csv", text: Arc::from(csv) })
    };
    is_written.then(save).or(clears.then_some(Action::ClearLog.into()))
}

fn row(ui: &mut Ui, desk: &mut Desk, entry: &Entry) {
    let theme = Theme::of(ui);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), CONTROL_HEIGHT), Sense::CLICK);
    if let Origin::Capture(index) = entry.origin {
        let is_current = desk.bench.replay().is_some_and(|replay| replay.position == Some(index));
        response.widget_info(|| {
            WidgetInfo::selected(Role::Row, true, is_current, format!("Transfer {}", index + 1))
        });
        if is_current || response.contains_pointer() {
            ui.painter().rect_filled(
                rect,
                RADIUS,
                if is_current { theme.selected } else { theme.control },
            );
        }
        if response.clicked() {
            desk.send(Action::Seek(index));
        }
    }

    let ui = &mut ui
        .new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)));
    let time = format!("{:.6} s", (entry.at - Time::ZERO).as_secs_f64());
    text_cell(ui, 100.0, Align::Max, mono(time).weak());
    let (mark, colour) = match (entry.outcome.status, entry.origin) {
        (Status::Nacked(_), _) => (Some((Icon::X, "NACK")), theme.error),
        (Status::Unconfirmed, _) => (Some((Icon::CircleDashed, "Unconfirmed")), theme.text),
        (_, Origin::Guest) => {
            (Some((Icon::Cable, "From a client of the served board")), theme.text)
        }
        (_, Origin::Poll | Origin::Examination) => (None, theme.weak),
        _ => (None, theme.text),
    };
    cell(ui, 14.0, Align::Min, |ui| {
        mark.map(|(picture, name)| {
            ui.label(icon(picture).color(colour)).accessible_name(name).on_hover_text(name)
        })
    });
    text_cell(
        ui,
        (rect.width() * 0.32).min(360.0),
        Align::Min,
        mono(entry.bytes_text()).color(colour),
    );
    line(ui, RichText::new(&entry.words).color(colour));
}
