//! Picking an adapter from what is plugged in, or describing one.

use std::collections::BTreeMap;

use eframe::egui::{Align, Button, Key, Ui};
use ledbench_backends::{Adapter, Found, Setting, Spec, SpecError, Target};
use lucide_icons::Icon;

use super::buses::Buses;
use crate::ui::context::PaneContext;
use crate::ui::shared::{Intent, LinkState, Task};
use crate::ui::widgets::{
    bar, cell, form, heading, icon_button, line, mono, paragraph, primary_if, strong, weak,
};

const NAME_WIDTH: f32 = 220.0;

#[derive(Default)]
pub(super) struct Chooser {
    found: Vec<Found>,
    search: Option<Task<Vec<Found>>>,
    /// `None` until the pane is first shown.
    adapter: Option<&'static Adapter>,
    target: String,
    settings: BTreeMap<&'static str, String>,
    buses: Buses,
}

impl Chooser {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let is_new = self.adapter.is_none();
        let refresh = |ui: &mut Ui| icon_button(ui, Icon::RefreshCw, "Look again").clicked();
        let (_, refreshes) = bar(ui, |ui| ui.label(strong("Plugged in")), refresh);
        if is_new {
            self.fill_from(&cx.connection.spec().to_string());
        }
        if is_new || refreshes {
            self.search = Some(Task::spawn(ui.ctx(), || Ok(Adapter::find_all())));
        }
        if let Some(found) = self.search.as_ref().and_then(Task::result) {
            (self.found, self.search) = (found.unwrap_or_default(), None);
        }
        self.list(ui, cx.bench.is_emulated());
        ui.separator();
        self.form(ui, cx);
    }

    fn list(&mut self, ui: &mut Ui, is_emulated: bool) {
        let head = self.head();
        let is_clicked = |found: &&Found| {
            let is_current = found.spec.split(',').next() == Some(&head);
            let button =
                Button::selectable(is_current, (mono(&found.spec), weak(&found.description)));
            ui.add(button.truncate()).accessible_name(&found.spec).clicked()
        };
        if let Some(found) = self.found.iter().filter(is_clicked).last().cloned() {
            self.fill_from(&found.spec);
        }
        if self.found.len() == 1 && is_emulated {
            paragraph(
                ui,
                weak("No adapter was found. Plug one in and look again, or name it below."),
            );
        }
    }

    /// Every kind of adapter, with its wiring. A click fills in the form.
    pub(super) fn catalogue(&mut self, ui: &mut Ui) {
        heading(ui, "Supported adapters, and how to wire them");
        for adapter in Adapter::all() {
            ui.separator();
            ui.horizontal_top(|ui| {
                let is_current = self.adapter.is_some_and(|own| own.id == adapter.id);
                let button = Button::selectable(is_current, adapter.name).truncate();
                let button = cell(ui, NAME_WIDTH, Align::Min, |ui| ui.add(button));
                if button.accessible_name(format!("Choose {}", adapter.name)).clicked() {
                    self.fill_from(adapter.id);
                }
                ui.vertical(|ui| {
                    ui.add_space(3.0);
                    paragraph(ui, weak(adapter.wiring));
                });
            });
        }
    }

    /// Takes a spec that may lack required settings.
    fn fill_from(&mut self, text: &str) {
        let mut parts = text.split(',');
        let head = parts.next().unwrap_or_default();
        let (id, target) = head.split_once(':').unwrap_or((head, ""));
        (self.adapter, self.target) = (Adapter::named(id), target.into());
        let known = self.adapter.map_or(&[][..], |adapter| adapter.settings);
        let settings = parts.filter_map(|part| {
            let (key, value) = part.split_once('=')?;
            Some((known.iter().find(|setting| setting.key == key)?.key, value.to_owned()))
        });
        self.settings = settings.collect();
    }

    fn head(&self) -> String {
        let id = self.adapter.map_or("", |adapter| adapter.id);
        match self.target.trim() {
            "" => id.into(),
            target => format!("{id}:{target}"),
        }
    }

    fn spec(&self) -> Result<Spec, SpecError> {
        let given = self.settings.iter().filter(|(_, value)| !value.trim().is_empty());
        given.fold(self.head(), |text, (key, value)| format!("{text},{key}={value}")).parse()
    }

    fn form(&mut self, ui: &mut Ui, cx: &mut PaneContext) {
        let Some(mut adapter) = self.adapter else { return };
        let is_changed = form::row(ui, "Adapter", |ui| {
            form::pick(ui, "Kind of adapter", 220.0, &mut adapter, Adapter::all(), |a| {
                a.name.into()
            })
        });
        if is_changed {
            self.fill_from(adapter.id);
        }
        let mut is_entered = false;
        if let Target::Required(kind) | Target::Optional(kind) = adapter.target {
            // An optional part, as in `[USER@]HOST`, is left to the hint.
            let noun = kind.rsplit(']').next().unwrap_or(kind);
            form::row(ui, &form::capitalised(&noun.to_lowercase()), |ui| {
                let field = form::text(ui, "Device", &mut self.target, 220.0);
                if noun != kind {
                    line(ui, weak(kind.to_lowercase()).small());
                }
                is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            });
        }
        let spec = self.spec().ok();
        for setting in adapter.settings {
            let value = self.settings.entry(setting.key).or_default();
            if adapter.has_buses() && setting.key == Buses::KEY {
                self.buses.show(ui, cx, spec.as_ref(), value);
            } else {
                setting_row(ui, setting, value);
            }
        }
        paragraph(ui, weak(adapter.wiring));

        let spec = self.spec();
        let state = cx.link_state();
        let is_in_use = state != LinkState::Down && spec.as_ref() == Ok(cx.connection.spec());
        let is_busy = state == LinkState::Connecting || adapter.has_buses() && self.buses.is_busy();
        let can_connect = spec.is_ok() && !is_in_use && !is_busy;
        ui.horizontal(|ui| {
            let button = primary_if(ui, can_connect, "Connect").accessible_name("Open the adapter");
            match spec {
                Ok(spec) if button.clicked() || is_entered && can_connect => {
                    cx.send(Intent::AskToConnect(spec))
                }
                Ok(spec) => drop(line(ui, mono(format!("--backend {spec}")).weak())),
                Err(error) => drop(line(ui, weak(form::capitalised(&error.to_string())))),
            }
        });
    }
}

fn setting_row(ui: &mut Ui, setting: &Setting, value: &mut String) {
    form::row(ui, &form::capitalised(setting.key), |ui| {
        let name = format!("Option {}", setting.key);
        if setting.choices.is_empty() {
            form::text(ui, &name, value, 76.0);
        } else {
            let choices = [""].iter().chain(setting.choices).map(|&choice| choice.to_owned());
            let label =
                |word: &String| if word.is_empty() { "default".into() } else { word.clone() };
            form::pick(ui, &name, 76.0, value, choices, label);
        }
        paragraph(ui, weak(setting.help).small());
    });
}
