//! The register editor: every register of the selected chip as hex, bits and named fields.

mod fields;
mod mark;
mod quantity;
mod row;

use std::collections::{BTreeSet, HashMap};

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Align, Button, Label, ScrollArea, Ui};
use ledbench_chips::{Address, Channel, ChipId, Part, Reg, Time};
use ledbench_core::action::Action;
use ledbench_core::board::BoardChip;
use ledbench_core::internal::Leds;
use ledbench_core::registers::Values;
use lucide_icons::Icon;
use row::Row;

use crate::ui::context::PaneContext;
use crate::ui::controls::empty_pane;
use crate::ui::shared::Command;
use crate::ui::widgets::{bar, icon, line, mono, strong, weak};

/// What the registers are held against.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Baseline {
    #[default]
    Nothing,
    Defaults,
    Snapshot,
}

#[derive(Debug, Default)]
pub(in crate::ui) struct RegistersPane {
    /// The registers whose fields are on show, by part.
    unfolded: BTreeSet<(&'static str, Reg)>,
    /// The register to scroll to.
    sought: Option<Reg>,
    baseline: Baseline,
    first_shown: Option<Time>,
    /// The selected LED, once its register has been scrolled to.
    in_view: Option<(ChipId, Channel)>,
    /// Keyed by what a chip is and where, which outlasts edits of the board.
    snapshots: HashMap<(&'static str, Address), Values>,
}

impl RegistersPane {
    /// Unfolds a register, and scrolls to it.
    pub(in crate::ui) fn reveal(&mut self, part: &Part, reg: Reg) {
        self.unfolded.insert((part.id(), reg));
        self.sought = Some(reg);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let Some((id, chip)) = cx.chip() else {
            return empty_pane(ui, cx, "Add a chip to edit its registers.", Command::AddChip);
        };
        bar(ui, |ui| title(ui, chip), |ui| self.tools(ui, cx, id, chip));
        assumptions(ui, chip.part());

        let (values, baseline) = (cx.bench.values(id), self.baseline_of(chip));
        let file = &values.to_file(chip.part());
        let leds = &Leds::new(id, chip, values);
        let watched_since = *self.first_shown.get_or_insert(cx.bench.now());
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for register in chip.part().registers() {
                let key = (chip.part().id(), register.address);
                let baseline = baseline.and_then(|values| values.get(register.address));
                let row = Row { id, chip, register, values, file, leds, baseline, watched_since };
                let is_unfolded = self.unfolded.contains(&key);
                if self.sought.take_if(|reg| *reg == register.address).is_some() {
                    ui.scroll_to_cursor(Some(Align::Min));
                }
                ui.push_id(register.address, |ui| {
                    let name = row.show(ui, cx, is_unfolded);
                    if name.clicked() {
                        if !self.unfolded.remove(&key) {
                            self.unfolded.insert(key);
                        }
                        row.select_its_led(cx);
                        self.in_view = cx.selection.channel.map(|channel| (id, channel));
                    }
                    // An LED's first register is its duty, or its generator, or else its selector.
                    if let Some(channel) = cx.selection.channel
                        && row.is_highlighted(cx)
                        && self.in_view.replace((id, channel)) != Some((id, channel))
                    {
                        ui.scroll_to_rect(name.rect, None);
                    }
                    if is_unfolded {
                        fields::show(ui, cx, &row);
                    }
                });
            }
        });
    }

    fn baseline_of(&self, chip: &BoardChip) -> Option<Values> {
        match self.baseline {
            Baseline::Nothing => None,
            Baseline::Defaults => Some(Values::at_power_up(chip.part())),
            Baseline::Snapshot => self.snapshots.get(&(chip.part().id(), chip.address())).copied(),
        }
    }

    fn tools(&mut self, ui: &mut Ui, cx: &mut PaneContext, id: ChipId, chip: &BoardChip) {
        let key = (chip.part().id(), chip.address());
        let has_snapshot = self.snapshots.contains_key(&key);
        let label = match self.baseline {
            Baseline::Defaults => "Against defaults",
            Baseline::Snapshot if has_snapshot => "Against snapshot",
            _ => "Compare",
        };
        let button = Button::new((label, icon(Icon::ChevronDown)));
        let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
            ui.selectable_value(&mut self.baseline, Baseline::Nothing, "With nothing");
            ui.selectable_value(&mut self.baseline, Baseline::Defaults, "With the defaults");
            ui.add_enabled_ui(has_snapshot, |ui| {
                ui.selectable_value(&mut self.baseline, Baseline::Snapshot, "With the snapshot");
            });
        });
        button.accessible_name("Compare");

        let help = "Keep these values, and mark what differs from them";
        if ui.button("Snapshot").on_hover_text(help).clicked() {
            self.snapshots.insert(key, cx.bench.values(id));
            self.baseline = Baseline::Snapshot;
        }
        let button = ui.button("Read").on_hover_text("Read every register from the chip");
        cx.on_click(button, Action::Read(id));
    }
}

/// One line on what the model takes for granted. The pointer brings up the whole list.
fn assumptions(ui: &mut Ui, part: &Part) {
    let phrases = part.assumed();
    if phrases.is_empty() {
        return;
    }
    let text = weak(format!("Assumed: {}.", phrases.join("; "))).small();
    ui.add(Label::new(text).truncate().show_tooltip_when_elided(false)).on_hover_ui(|ui| {
        ui.strong("Assumed, with no data sheet to confirm it");
        for phrase in phrases {
            ui.label(format!("· {phrase}"));
        }
    });
}

fn title(ui: &mut Ui, chip: &BoardChip) {
    line(ui, strong(format!("{}  {}", chip.name, chip.part().name_at(chip.address()))));
    line(ui, mono(chip.address().to_string()).weak());
    let wiring = format!("{} wiring", chip.load.wiring.word());
    let facts: Vec<_> = chip.part().package().into_iter().chain([wiring.as_str()]).collect();
    if ui.available_width() > 130.0 {
        line(ui, weak(facts.join(" · ")));
    }
}
