//! The bus and the selected chip's pins on one time axis, worked out from transfers and registers.

mod bus;
mod cursors;
mod lane;
mod plot;
mod rows;
mod source;
mod subject;
mod timebase;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Weak};

use cursors::Cursors;
use eframe::egui::{Popup, Rect, RichText, Ui};
use lane::Quantity;
use ledbench_chips::{Channel, Chip, ChipId, Generator, Time};
use ledbench_core::bench::Bench;
use ledbench_core::board::SceneSpan;
use ledbench_core::capture::Recording;
use ledbench_core::internal::{hertz, seconds};
use lucide_icons::Icon;
use rows::RowList;
use subject::Subject;
use timebase::{Preset, Timebase};

use crate::ui::context::PaneContext;
use crate::ui::controls::{empty_pane, menu_item};
use crate::ui::shared::{Command, Intent, PickedTransfer, View};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{bar, icon, icon_button, line, mono, segmented, weak};

/// What is narrower than this is summed up with its neighbours.
const COLUMN_POINTS: f32 = 2.0;

#[derive(Debug, Default)]
pub(in crate::ui) struct WaveformsPane {
    timebase: Timebase,
    cursors: Cursors,
    /// What the user chose in place of the span's own.
    quantity: Option<Quantity>,
    /// Whether the last scene chose the span.
    has_scenes_span: bool,
    rows: RowList,
    /// A lane that has been lit is not folded away again, so that rows keep their places.
    seen_lit: BTreeSet<(ChipId, Channel)>,
    /// The transfer and the capture that it has already turned to.
    shown_transfer: PickedTransfer,
    shown_capture: Weak<Recording>,
    /// Where it was last drawn.
    pub(in crate::ui) area: Option<Rect>,
}

impl WaveformsPane {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let subject = Subject::of(cx.bench, cx.selection.chip);
        if subject.model().is_none() && !subject.is_capture() {
            return empty_pane(ui, cx, "Add a chip to see what its pins do.", Command::AddChip);
        }
        self.follow(cx.bench, &subject, cx.picked);
        self.area = Some(ui.max_rect().expand(GAP / 2.0));

        let between = self.cursors.reading(&self.timebase.view(&subject));
        let (bench, chip) = (cx.bench, cx.selection.chip.zip(subject.model()));
        let on_show = self.timebase.transfer_on_show(&subject, cx.picked.id());
        let in_log =
            on_show.filter(|&id| bench.log().is_some_and(|log| log.number_of(id).is_some()));
        let mut wants_row = false;
        let tools = |ui: &mut Ui| {
            self.tools(ui, &subject);
            basis(ui, bench, chip, self.timebase.is_history(&subject));
        };
        bar(ui, tools, |ui| {
            Popup::menu(&icon_button(ui, Icon::Download, "Save the waveforms")).show(|ui| {
                menu_item(ui, cx, Command::SaveWaveforms);
                menu_item(ui, cx, Command::SavePicture);
            });
            let to_log = ui.add_enabled_ui(in_log.is_some(), |ui| {
                icon_button(ui, Icon::List, "Show in the bus log")
            });
            wants_row = to_log.inner.clicked();
            ui.label(mono(between)).on_hover_text(cursors::HELP);
        });
        if let Some(id) = in_log.filter(|_| wants_row) {
            cx.picked.pick(id);
            cx.send(Intent::Reveal(View::Log));
        }
        self.plot(ui, cx, &subject);
    }

    /// Turns to the span that a scene asks for, or back to the usual one.
    pub(in crate::ui) fn show_span(&mut self, span: Option<SceneSpan>) {
        // One scene's span does not stay for the next, but the user's own does.
        if !std::mem::replace(&mut self.has_scenes_span, span.is_some()) && span.is_none() {
            return;
        }
        let preset = match span {
            Some(SceneSpan::Dim) => Preset::Dim,
            Some(SceneSpan::Blink) => Preset::Blink,
            Some(SceneSpan::Pwm0) => Preset::Generator(Generator::Zero),
            Some(SceneSpan::Pwm1) => Preset::Generator(Generator::One),
            Some(SceneSpan::History) => Preset::History,
            _ => Preset::Carrier,
        };
        self.turn_to(Timebase::showing(preset));
    }

    /// The stretch of the bench's time that shows what is in view.
    pub(in crate::ui) fn window(&self, bench: &Bench, chip: Option<ChipId>) -> Range<Time> {
        let subject = Subject::of(bench, chip);
        let view = self.timebase.view(&subject);
        match subject.model() {
            None => bench.now()..bench.now(),
            Some(_) if self.timebase.is_history(&subject) => view.window(),
            Some(_) => view.starting_at(subject.next_pattern_start()).window(),
        }
    }

    /// Turns to a capture that has been opened, and to a transfer that has been picked.
    fn follow(&mut self, bench: &Bench, subject: &Subject, picked: PickedTransfer) {
        if let Some(replay) = bench.replay().filter(|_| subject.is_capture())
            && self.shown_capture.as_ptr() != Arc::as_ptr(&replay.recording)
        {
            self.shown_capture = Arc::downgrade(&replay.recording);
            self.shown_transfer = PickedTransfer::default();
            self.turn_to(Timebase::showing(Preset::History));
        }
        match picked.id() {
            _ if !self.shown_transfer.follow(picked) => {}
            Some(id) => self.turn_to(Timebase::on_transfer(id)),
            None if !self.timebase.is_on_transfer() => {}
            // A write in the middle of a capture has no place on its bus.
            None if bench.replay().is_some() => self.turn_to(Timebase::default()),
            None => self.turn_to(Timebase::showing(Preset::Transfer)),
        }
        self.timebase.suit(subject.part());
    }

    fn turn_to(&mut self, timebase: Timebase) {
        (self.timebase, self.cursors, self.quantity) = (timebase, Cursors::default(), None);
    }

    fn quantity(&self) -> Quantity {
        let is_history = self.timebase.preset() == Preset::History;
        self.quantity.unwrap_or(if is_history { Quantity::Light } else { Quantity::Pin })
    }

    fn tools(&mut self, ui: &mut Ui, subject: &Subject) {
        let presets = Preset::all_for(subject.part()).map(|preset| (preset, preset.label()));
        if let Some(preset) = segmented(ui, "Span", self.timebase.highlighted(), presets) {
            self.turn_to(Timebase::showing(preset));
        }
        let Some(model) = subject.model() else { return };
        let quantities = [(Quantity::Pin, "Pin"), (Quantity::Light, "Light")];
        self.quantity = segmented(ui, "Show", Some(self.quantity()), quantities).or(self.quantity);
        self.rows.offer_to_fold(ui);

        if self.timebase.highlighted() == Some(Preset::History) {
            let view = self.timebase.view(subject);
            let middle = view.time_of(view.part_way(0.5));
            let changes = || model.timeline().changes();
            for (change, picture, name) in [
                (changes().rfind(|&at| at < middle), Icon::SkipBack, "Go to the change before"),
                (changes().find(|&at| at > middle), Icon::SkipForward, "Go to the change after"),
            ] {
                let button =
                    ui.add_enabled_ui(change.is_some(), |ui| icon_button(ui, picture, name));
                if let Some(change) = change.filter(|_| button.inner.clicked()) {
                    self.timebase.move_to(view.centred_on(change));
                }
            }
        }
    }
}

/// A period and its frequency.
fn timing(period_s: f64) -> String {
    format!("{} · {}", seconds(period_s), hertz(period_s.abs().recip()))
}

/// Says that the waveforms are not measured, and what the simulation had to guess.
fn basis(ui: &mut Ui, bench: &Bench, chip: Option<(ChipId, &Chip)>, has_bus: bool) {
    let word = if bench.is_emulated() { "Simulated" } else { "Predicted, not measured" };
    let words = match chip {
        Some(_) if has_bus => format!("{word} · bus reconstructed"),
        Some(_) => word.into(),
        None => "Reconstructed from the transfers. The capture holds no LED driver.".into(),
    };
    line(ui, weak(words)).on_hover_text(
        "The pins are worked out from the registers and the data sheet's clock. SCL and SDA are \
         drawn from each transfer's bytes with an even clock, so they show no glitch or stretching.\n\
         Scroll to zoom, and drag to move.",
    );
    let Some((id, model)) = chip else { return };
    let mut guesses: Vec<_> = model.assumptions().iter().map(ToString::to_string).collect();
    if !bench.values(id).is_complete(model.socket().part) {
        guesses.push("the registers that were not read hold their defaults".into());
    }
    if !guesses.is_empty() {
        let warning = Theme::of(ui).warning;
        ui.label(icon(Icon::TriangleAlert).color(warning));
        line(ui, RichText::new(format!("assumes that {}", guesses.join("; "))).color(warning));
    }
}
