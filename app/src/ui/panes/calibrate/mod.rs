//! Telling ledbench what the selected fixture's LEDs really give: with a meter, or by eye.

mod check;
mod eye;
mod files;
mod gamut;
mod meter;
mod outcome;
mod reading;

use eframe::egui::{ScrollArea, Ui};
use eye::Trim;
use ledbench_core::board::{Board, Fixture, FixtureId};
use ledbench_core::files::FileError;
use ledbench_core::internal::calibration::MeterFile;
use meter::Meter;
use outcome::Outcome;

use crate::ui::context::PaneContext;
use crate::ui::controls::{no_fixture, two_columns};
use crate::ui::store::Readings;
use crate::ui::widgets::{bar, choose, line, strong, weak};

const NAME_WIDTH: f32 = 76.0;
/// The height below the guide from which the gamut is drawn there.
const GAMUT_FROM: f32 = 240.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Method {
    #[default]
    Meter,
    Eye,
}

#[derive(Debug, Default)]
pub(in crate::ui) struct CalibratePane {
    method: Method,
    meter: Meter,
    trim: Option<Trim>,
    outcome: Option<Outcome>,
}

impl CalibratePane {
    pub(in crate::ui) fn readings(&self) -> &Readings {
        &self.meter.typed
    }

    /// Returns those that it had.
    pub(in crate::ui) fn set_readings(&mut self, readings: Readings) -> Readings {
        std::mem::replace(&mut self.meter.typed, readings)
    }

    /// Shows what a meter's `files` say of `fixture`, and returns it with their readings.
    pub(in crate::ui) fn take_files(
        &mut self,
        files: Vec<MeterFile>,
        fixture: &Fixture,
        board: &Board,
    ) -> Result<Fixture, FileError> {
        (self.method, self.trim) = (Method::Meter, None);
        self.meter.take_files(files, fixture, board)
    }

    /// Keeps each fixture's readings with it, when the board `before` is edited into `board`.
    pub(in crate::ui) fn follow(&mut self, board: &Board, before: &Board) {
        let mut typed = std::mem::take(&mut self.meter.typed);
        for (fixture, origin) in board.fixtures.iter().zip(board.fixture_origins(before)) {
            let own = origin.and_then(|id| typed.remove(&before.fixture(id)?.name));
            self.meter.typed.extend(own.map(|own| (fixture.name.clone(), own)));
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let selected = cx.fixture();
        let metered = selected.map(|(id, _)| id).filter(|_| self.method == Method::Meter);
        self.meter.put_out_unless_on(cx.bench, metered);
        let Some((id, fixture)) = selected else { return no_fixture(ui, cx) };

        let is_measured = fixture.emitters.iter().any(|emitter| emitter.measured.is_some());
        let title = |ui: &mut Ui| {
            line(ui, strong(&fixture.name));
            line(ui, weak(if is_measured { "calibrated" } else { "typical LEDs" }));
        };
        let methods = [(Method::Meter, "Meter"), (Method::Eye, "By eye")];
        if bar(ui, title, |ui| choose(ui, "Method", &mut self.method, methods)).1 {
            self.trim = None;
            ui.ctx().request_repaint();
        }
        let typed = self.meter.sound_readings(fixture).filter(|_| self.method == Method::Meter);
        let measured = typed.unwrap_or_else(|| fixture.clone());
        let outcome = self.outcome.take().filter(|outcome| outcome.is_of(&measured));
        let outcome = outcome.unwrap_or_else(|| Outcome::new(cx, id, measured));
        let height = ui.available_height();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let top = ui.cursor().top();
            let guide = |ui: &mut Ui, cx: &mut PaneContext| self.guide(ui, cx, id, fixture);
            two_columns(ui, cx, guide, |ui, _| {
                outcome.show(ui, height - (ui.cursor().top() - top))
            });
        });
        self.outcome = Some(outcome);
    }

    fn guide(&mut self, ui: &mut Ui, cx: &mut PaneContext, id: FixtureId, fixture: &Fixture) {
        match self.method {
            Method::Meter => self.meter.show(ui, cx),
            Method::Eye => {
                self.trim.take_if(|trim| cx.bench.is_idle() && !trim.is_of(id, fixture));
                self.trim.get_or_insert_with(|| Trim::new(id, fixture)).show(ui, cx);
            }
        }
        let room = ui.clip_rect().bottom() - ui.cursor().top();
        if room >= GAMUT_FROM {
            gamut::show(ui, fixture, room);
        }
    }
}

/// Gives `to` the measured lights of `from`, and leaves the rest of it as it is.
fn copy_readings(from: &Fixture, to: &mut Fixture) {
    for (from, to) in from.emitters.iter().zip(&mut to.emitters) {
        to.measured = from.measured;
    }
}
