//! Every LED of the selected chip, set directly: off, on, dimmed or blinking.

mod entries;
mod led;
mod signal;

use eframe::egui::{Button, RichText, ScrollArea, Ui};
use ledbench_chips::{Channel, ChipId, Switch};
use ledbench_core::board::BoardChip;
use ledbench_core::internal::Leds;

use crate::ui::context::PaneContext;
use crate::ui::controls::fixture_of_leds;
use crate::ui::theme::{GAP, ROW_HEIGHT, Theme};
use crate::ui::widgets::{bar, line, strong, weak};

const WIDEST: f32 = 1200.0;

/// The chip on show.
struct Driver<'a> {
    id: ChipId,
    chip: &'a BoardChip,
    leds: Leds<'a>,
    /// Whether all of its registers have been read.
    is_known: bool,
    /// Whether there is room for a rate, and for a slider, on each row.
    has_rates: bool,
    has_sliders: bool,
}

#[derive(Debug, Default)]
pub(super) struct LedsPage {
    /// The selected LED, once it has been scrolled to.
    in_view: Option<(ChipId, Channel)>,
}

impl LedsPage {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let Some((id, chip)) = cx.chip() else { return };
        ui.set_max_width(ui.available_width().min(WIDEST));
        let (values, width) = (cx.bench.values(id), ui.available_width());
        let driver = Driver {
            id,
            chip,
            leds: Leds::new(id, chip, values),
            is_known: values.is_complete(chip.part()),
            has_rates: width >= 420.0,
            has_sliders: width >= 680.0,
        };
        header(ui, cx, &driver);
        ui.spacing_mut().item_spacing.x = GAP / 2.0;
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.push_id(id, |ui| {
            for signal in driver.leds.signals() {
                ui.push_id(signal.to_string(), |ui| signal::show(ui, cx, &driver, signal));
            }
            ui.separator();
            self.rows(ui, cx, &driver);
        });
    }

    fn rows(&mut self, ui: &mut Ui, cx: &mut PaneContext, driver: &Driver) {
        let channels = driver.chip.part().channels();
        let height = (ui.available_height() / channels.len() as f32).floor();
        let height = height.clamp(ROW_HEIGHT, 1.5 * ROW_HEIGHT);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for channel in channels {
                let row = ui.push_id(channel, |ui| led::show(ui, cx, driver, channel, height));
                let own = (driver.id, channel);
                if cx.selection.channel == Some(channel) && self.in_view.replace(own) != Some(own) {
                    ui.scroll_to_rect(row.response.rect, None);
                }
            }
        });
    }
}

fn header(ui: &mut Ui, cx: &mut PaneContext, driver: &Driver) {
    let registers = cx.bench.values(driver.id).to_file(driver.chip.part());
    let title = |ui: &mut Ui| {
        line(ui, strong(format!("LEDs of {}", driver.chip.name)));
        if !driver.is_known {
            line(ui, weak("not read"));
        } else if registers.is_on(Switch::Sleep) {
            line(ui, RichText::new("asleep").color(Theme::of(ui).warning))
                .on_hover_text("Setting an LED wakes the chip.");
        }
    };
    let buttons = |ui: &mut Ui| {
        // A ticked LED may be out of view.
        let label = match cx.selection.ticked.len() {
            0 => "Make fixture".into(),
            count => format!("Make fixture of {count}"),
        };
        let make = ui
            .add_enabled(!cx.selection.ticked.is_empty(), Button::new(label))
            .on_hover_text("Mix the ticked LEDs as one light")
            .on_disabled_hover_text("Tick the LEDs that mix to one light, and pick its colour.");
        if make.clicked() {
            fixture_of_leds::add(cx, driver.id);
        }
        if let Some((id, fixture)) = cx.fixture()
            && ui
                .button("Pickers")
                .on_hover_text(format!("Pick {}'s colour", fixture.name))
                .clicked()
        {
            cx.selection.pick_fixture(cx.board(), id);
        }
    };
    bar(ui, title, buttons);
}
