//! Choosing a bus of a board that is reached over SSH or its console.

use eframe::egui::{Button, Ui};
use ledbench_backends::{Found, Spec};

use crate::ui::context::PaneContext;
use crate::ui::shared::{LinkState, Task};
use crate::ui::widgets::{form, line, mono, weak};

#[derive(Default)]
pub(super) struct Buses {
    /// The board that was last asked.
    asked: Option<Spec>,
    search: Option<Task<Vec<Found>>>,
    answer: Option<Result<Vec<Found>, String>>,
}

fn is_same_board(one: &Spec, other: &Spec) -> bool {
    one.adapter() == other.adapter() && one.target() == other.target()
}

impl Buses {
    /// The setting that names the bus.
    pub(super) const KEY: &str = "bus";

    /// `spec` is what the form holds, if that is a spec, and `bus` is its field for the bus.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &PaneContext,
        spec: Option<&Spec>,
        bus: &mut String,
    ) {
        if !self.asked.as_ref().zip(spec).is_some_and(|(asked, spec)| is_same_board(asked, spec)) {
            *self = Self::default();
        }
        if let Some(answer) = self.search.as_ref().and_then(Task::result) {
            (self.answer, self.search) = (Some(answer), None);
        }
        form::row(ui, "Bus", |ui| {
            form::text(ui, "Option bus", bus, 120.0);
            self.list_button(ui, cx, spec);
        });
        match &self.answer {
            Some(Ok(buses)) => buses.iter().for_each(|found| choice(ui, found, bus)),
            Some(Err(why)) => form::error(ui, why),
            None => {}
        }
    }

    /// Whether a board is being asked. Its console cannot be opened meanwhile.
    pub(super) fn is_busy(&self) -> bool {
        self.search.is_some()
    }

    fn list_button(&mut self, ui: &mut Ui, cx: &PaneContext, spec: Option<&Spec>) {
        let is_in_use = |spec: &&Spec| {
            cx.link_state() == LinkState::Connecting || is_same_board(spec, cx.connection.spec())
        };
        let free = spec.filter(|spec| !is_in_use(spec) && !self.is_busy());
        let why_not = if spec.is_some() { "The board is in use" } else { "Name the board first" };
        let button = ui.add_enabled(free.is_some(), Button::new("List buses"));
        if let (Some(spec), true) = (free, button.on_disabled_hover_text(why_not).clicked()) {
            let asked = Some(spec.clone());
            let spec = spec.clone();
            let search = Task::spawn(ui.ctx(), move || spec.buses().map_err(|why| why.to_string()));
            *self = Self { asked, search: Some(search), answer: None };
        }
        if self.is_busy() {
            line(ui, weak("Asking the board…"));
        }
    }
}

fn choice(ui: &mut Ui, found: &Found, bus: &mut String) {
    let Ok(spec) = found.spec.parse::<Spec>() else { return };
    let id = spec.setting(Buses::KEY).unwrap_or_default();
    form::row(ui, "", |ui| {
        let button = Button::selectable(bus.trim() == id, (mono(id), weak(&found.description)));
        if ui.add(button.truncate()).accessible_name(format!("Bus {id}")).clicked() {
            *bus = id.into();
        }
    });
}
