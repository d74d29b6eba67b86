//! Questions that cover the window until they are answered.

mod chip_form;
mod export;
mod fixture_form;
mod palette;
mod path_form;
mod scene_form;
mod source;
mod table;
mod walk;

pub(super) use chip_form::ChipForm;
use eframe::egui::{Color32, Frame, Id, Modal, TextEdit, Ui};
use export::ExportForm;
pub(super) use fixture_form::FixtureForm;
use ledbench_backends::Spec;
use ledbench_core::action::Action;
use ledbench_core::examine::Examination;
use palette::Palette;
pub(super) use path_form::PathForm;
pub(super) use scene_form::SceneForm;
pub(super) use table::TableForm;
use walk::WalkForm;

use super::desk::{Desk, Intent};
use super::document::{self, Opening};
use super::widgets::form::{self, Answer, Flow};
use super::widgets::weak;

pub(super) enum Dialog {
    Chip(Box<ChipForm>),
    Fixture(FixtureForm),
    Path(PathForm),
    Rename(String),
    Unsaved(Opening),
    /// Whether the board's chips are to be addressed through this adapter.
    KeepBoard(Spec),
    /// Whether control bytes may go to devices that are not known.
    Identify,
    Walk(WalkForm),
    Export(ExportForm),
    Table(TableForm),
    Scene(SceneForm),
    Palette(Palette),
    About,
}

impl From<ChipForm> for Dialog {
    fn from(form: ChipForm) -> Self {
        Self::Chip(Box::new(form))
    }
}

impl From<FixtureForm> for Dialog {
    fn from(form: FixtureForm) -> Self {
        Self::Fixture(form)
    }
}

impl Dialog {
    /// Returns itself for as long as it stays open.
    pub(super) fn show(mut self, ui: &Ui, desk: &mut Desk) -> Option<Self> {
        let id = Id::unique(("dialog", std::mem::discriminant(&self)));
        let frame = Frame::popup(ui.style()).inner_margin(18);
        // The LEDs behind a walk have to be seen.
        let shade = if matches!(self, Self::Walk(_)) { 0 } else { 100 };
        let modal = Modal::new(id)
            .frame(frame)
            .backdrop_color(Color32::from_black_alpha(shade))
            .show(ui.ctx(), |ui| {
                ui.set_width(form::WIDTH);
                ui.spacing_mut().item_spacing.y = 6.0;
                match &mut self {
                    Self::Chip(form) => form.show(ui, desk),
                    Self::Fixture(form) => form.show(ui, desk),
                    Self::Path(form) => form.show(ui, desk),
                    Self::Rename(name) => rename(ui, desk, name),
                    Self::Unsaved(opening) => unsaved(ui, desk, opening),
                    Self::KeepBoard(spec) => keep_board(ui, desk, spec),
                    Self::Identify => identify(ui, desk),
                    Self::Walk(form) => form.show(ui, desk),
                    Self::Table(form) => form.show(ui, desk),
                    Self::Scene(form) => form.show(ui, desk),
                    Self::Export(form) => form.show(ui, desk),
                    Self::Palette(palette) => palette.show(ui, desk),
                    Self::About => about(ui),
                }
            });
        // A stray click beside a form must not throw away what was typed in it.
        let holds_work =
            matches!(self, Self::Chip(_) | Self::Fixture(_) | Self::Scene(_) | Self::Walk(_));
        let is_spared = holds_work && modal.backdrop_response.clicked();
        let is_dismissed = !is_spared && modal.should_close();
        let stays = modal.inner == Flow::Stay && !is_dismissed;
        if let (Self::Walk(form), false) = (&self, stays) {
            form.close(desk);
        }
        stays.then_some(self)
    }
}

fn rename(ui: &mut Ui, desk: &mut Desk, name: &mut String) -> Flow {
    form::title(ui, "Rename the board");
    let edit = TextEdit::singleline(name).char_limit(200).desired_width(f32::INFINITY);
    form::first_field(ui.add(edit.margin(form::TEXT_MARGIN)).accessible_name("Board name"));
    let answer = form::buttons(ui, "Rename", true, None);
    if answer == Some(Answer::Confirm) {
        let mut board = desk.board().clone();
        board.name = name.trim().into();
        desk.send(Action::EditBoard(Box::new(board)));
    }
    answer.into()
}

fn unsaved(ui: &mut Ui, desk: &mut Desk, opening: &Opening) -> Flow {
    form::title(ui, "Save the changes to the board?");
    ui.label(format!(
        "The chips and fixtures of {} have changed.",
        document::name_of(desk.board())
    ));
    let answer = form::buttons(ui, "Save", true, Some("Don't save"));
    match answer {
        Some(Answer::Confirm) => desk.send(Intent::SaveThen(opening.clone())),
        Some(Answer::Other) => desk.send(Intent::Leave(opening.clone())),
        _ => {}
    }
    answer.into()
}

fn keep_board(ui: &mut Ui, desk: &mut Desk, spec: &Spec) -> Flow {
    const MOST_NAMED: usize = 8;
    form::title(ui, "Is this board on the real bus?");
    let chips = &desk.board().chips;
    let addresses: Vec<_> =
        chips.iter().take(MOST_NAMED).map(|c| c.address().to_string()).collect();
    let more = if chips.len() > MOST_NAMED { " and more" } else { "" };
    ui.label(format!(
        "Keeping {} reads its chips, at {}{more}. No register is written, but another kind of \
         device at one of these addresses would take a control byte as data.",
        document::name_of(desk.board()),
        addresses.join(", ")
    ));
    let answer = form::buttons(ui, "Start empty", true, Some("Keep the board"));
    match answer {
        Some(Answer::Confirm) => desk.send(Intent::AskToLeave(Opening::Adapter(spec.clone()))),
        Some(Answer::Other) => desk.send(Intent::Connect { spec: spec.clone(), keeps_board: true }),
        _ => {}
    }
    answer.into()
}

fn identify(ui: &mut Ui, desk: &mut Desk) -> Flow {
    form::title(ui, "Identify every device on the bus?");
    ui.label(
        "This sends a few control bytes to each address that answers. No register of an LED driver \
         changes. But a multiplexer or a port expander takes such a byte as data, and may switch \
         something.",
    );
    let answer = form::buttons(ui, "Identify", true, None);
    if answer == Some(Answer::Confirm) {
        desk.send(Intent::Reveal(super::View::Scan));
        desk.send(Action::Examine(Examination::ScanAndIdentify));
    }
    answer.into()
}

fn about(ui: &mut Ui) -> Flow {
    form::title(ui, concat!("ledbench ", env!("CARGO_PKG_VERSION")));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    ui.label("Every waveform and every glow is simulated from the registers and the data sheets.");
    ui.label(weak(concat!(
        "Licensed under ",
        env!("CARGO_PKG_LICENSE"),
        ". Type: Inter (SIL Open Font License) and Hack (MIT). Icons: Lucide (ISC)."
    )));
    if ui.button("Close").clicked() { Flow::Close } else { Flow::Stay }
}
