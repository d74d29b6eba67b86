//! The bus log, and the rows of a capture.

use std::collections::VecDeque;
use std::ops::Range;

use eframe::egui::{
    Align, Button, RichText, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, vec2,
};
use ledbench_backends::Status;
use ledbench_chips::Time;
use ledbench_core::action::Action;
use ledbench_core::bench::{Entry, Log, Origin};
use ledbench_core::internal::{TransferId, counted};
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, PickedTransfer, View};
use crate::ui::theme::{CONTROL_HEIGHT, Theme};
use crate::ui::widgets::{
    bar, cell, choose, form, icon, icon_button, line, mono, row_background, row_in, text_cell, weak,
};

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
    shown: Shown,
    followed: PickedTransfer,
}

/// The entries that pass a filter, by serial number. Each entry is judged once.
#[derive(Debug, Default)]
struct Shown {
    filter: Filter,
    numbers: VecDeque<usize>,
    judged_up_to: usize,
}

impl Shown {
    fn follow(&mut self, log: &Log, filter: &Filter) {
        if *filter != self.filter {
            *self = Self { filter: filter.clone(), ..Self::default() };
        }
        let (all, text) = (log.numbers(), filter.text.trim().to_lowercase());
        let passes = |number: &usize| {
            let entry = &log.entries()[number - all.start];
            let has_text =
                || entry.words.to_lowercase().contains(&text) || entry.bytes_text().contains(&text);
            filter.kind.takes(entry) && (text.is_empty() || has_text())
        };
        self.numbers.drain(..self.numbers.partition_point(|&number| number < all.start));
        self.numbers.extend((self.judged_up_to.max(all.start)..all.end).filter(passes));
        self.judged_up_to = all.end;
    }

    fn entries<'a>(&'a self, log: &'a Log, rows: Range<usize>) -> impl Iterator<Item = &'a Entry> {
        self.numbers
            .range(rows)
            .filter_map(|number| log.entries().get(number - log.numbers().start))
    }
}

impl Kind {
    fn takes(self, entry: &Entry) -> bool {
        match self {
            Self::All => true,
            Self::Writes => entry.transfer.read_len() == 0 && entry.origin != Origin::Examination,
            Self::Nacks => {
                matches!(entry.outcome.status, Status::Nacked(_)) || entry.trouble.is_some()
            }
        }
    }
}

impl LogPane {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let Some(log) = cx.bench.log() else { return };
        self.shown.follow(log, &self.filter);
        let news = cx.picked.id().filter(|_| self.followed.follow(cx.picked));
        let wanted = news.and_then(|id| log.number_of(id));
        let wanted_row = wanted.and_then(|number| self.uncover(log, number));
        let count = self.shown.numbers.len();
        let entries = || self.shown.entries(log, 0..count);

        let is_replay = cx.bench.replay().is_some();
        bar(ui, |ui| self.filter.show(ui, log, count, is_replay), |ui| tools(ui, cx, entries));
        if count == 0 {
            ui.label(weak(
                "Each transfer appears here. Edit a register, or drop a capture on the window.",
            ));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::vertical().auto_shrink(false).stick_to_bottom(wanted.is_none());
        if let Some(row) = wanted_row {
            let middle = (row as f32 + 0.5) * CONTROL_HEIGHT;
            area = area.vertical_scroll_offset((middle - ui.available_height() / 2.0).max(0.0));
        }
        area.show_rows(ui, CONTROL_HEIGHT, count, |ui, rows| {
            let numbers = self.shown.numbers.range(rows.clone());
            for (&number, entry) in numbers.zip(self.shown.entries(log, rows)) {
                row(ui, cx, number, entry);
            }
        });
        self.followed = cx.picked;
    }

    /// The row of an entry, after clearing a filter that hides it.
    fn uncover(&mut self, log: &Log, number: usize) -> Option<usize> {
        if self.shown.numbers.binary_search(&number).is_err() {
            self.filter = Filter::default();
            self.shown.follow(log, &self.filter);
        }
        self.shown.numbers.binary_search(&number).ok()
    }
}

impl Filter {
    fn show(&mut self, ui: &mut Ui, log: &Log, count: usize, is_replay: bool) {
        let Self { kind, text } = self;
        let kinds = [(Kind::All, "All"), (Kind::Writes, "Writes"), (Kind::Nacks, "NACKs")];
        choose(ui, "Transfers", kind, kinds);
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
    cx: &mut PaneContext,
    entries: impl Fn() -> I,
) {
    cx.on_click(icon_button(ui, Icon::Trash, "Clear the log"), Action::ClearLog);
    let has_rows = entries().next().is_some();
    let saves = ui.add_enabled(has_rows, Button::new("Save CSV…")).clicked();
    if ui.add_enabled(has_rows, Button::new("Copy as script")).clicked() {
        ui.ctx().copy_text(entries().map(|entry| entry.script_line() + "\n").collect());
    }
    let mut csv = Vec::new();
    if saves && Log::write_csv(entries(), &mut csv).is_ok() {
        cx.ask_to_save("log", "csv", &csv);
    }
}

fn row(ui: &mut Ui, cx: &mut PaneContext, number: usize, entry: &Entry) {
    let theme = Theme::of(ui);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), CONTROL_HEIGHT), Sense::CLICK);
    let (id, place) = match entry.origin {
        Origin::Capture(index) => (TransferId::Captured(index), index),
        _ => (TransferId::Logged(number), number),
    };
    let is_picked = cx.picked.id() == Some(id);
    response.widget_info(|| {
        WidgetInfo::selected(Role::Row, true, is_picked, format!("Transfer {}", place + 1))
    });
    row_background(ui, &response, is_picked);
    if response.clicked() {
        cx.picked.pick(id);
        if let TransferId::Captured(index) = id {
            cx.send(Action::Seek(index));
        }
    }

    let ui = &mut row_in(ui, rect);
    let is_drawn = || cx.bench.traffic().is_some_and(|traffic| traffic.place_of(id).is_some());
    let has_button = is_picked && is_drawn();
    let asks_for_plot = cell(ui, CONTROL_HEIGHT, Align::Min, |ui| {
        has_button && icon_button(ui, Icon::Activity, "Show in the waveforms").clicked()
    });
    if asks_for_plot || response.double_clicked() {
        cx.picked.pick(id);
        cx.send(Intent::Reveal(View::Waveforms));
    }
    let time = format!("{:.6} s", (entry.at - Time::ZERO).as_secs_f64());
    text_cell(ui, 100.0, Align::Max, mono(time).weak());
    let (mark, colour) = match (entry.outcome.status, entry.origin) {
        _ if entry.trouble.is_some() => (Some((Icon::Unplug, "Failed")), theme.error),
        (Status::Nacked(_), _) => (Some((Icon::X, "NACK")), theme.error),
        (Status::Unconfirmed, _) => (Some((Icon::CircleDashed, "Unconfirmed")), theme.text),
        (_, Origin::Guest) => {
            (Some((Icon::Cable, "From your program, or a client of the served board")), theme.text)
        }
        (_, Origin::Poll | Origin::Examination | Origin::Adapter) => (None, theme.weak),
        _ => (None, theme.text),
    };
    cell(ui, 14.0, Align::Min, |ui| {
        mark.map(|(picture, name)| {
            ui.label(icon(picture).color(colour)).accessible_name(name).on_hover_text(name)
        })
    });
    let bytes_width = (rect.width() * 0.32).min(360.0);
    text_cell(ui, bytes_width, Align::Min, mono(entry.bytes_text()).color(colour));
    line(ui, RichText::new(&entry.words).color(colour));
}
