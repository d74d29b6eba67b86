//! Questions that cover the window until they are answered. None of them imports another.

mod chip_form;
mod export;
mod fixture_form;
mod help;
mod palette;
mod path_form;
mod questions;
mod read_form;
mod reset;
mod scene_form;
mod table;
mod walk;

use std::sync::Arc;

pub(super) use chip_form::ChipForm;
use eframe::egui::{Color32, Frame, Id, Modal, Ui};
pub(super) use export::ExportForm;
pub(super) use fixture_form::FixtureForm;
pub(super) use help::Manual;
use ledbench_backends::Spec;
use ledbench_core::action::Action;
use ledbench_core::board::Board;
use ledbench_core::doctor::Code;
use ledbench_core::internal::Losses;
pub(super) use palette::Palette;
pub(super) use path_form::PathForm;
pub(super) use questions::identifying;
pub(super) use read_form::ReadForm;
pub(super) use scene_form::SceneForm;
pub(super) use table::TableForm;
use walk::WalkForm;

use super::context::PaneContext;
use super::shared::{BoardItem, Destination};
use super::widgets::form::{self, Flow};

#[derive(derive_more::From)]
pub(super) enum Dialog {
    #[from(ChipForm)]
    Chip(Box<ChipForm>),
    Fixture(FixtureForm),
    Path(PathForm),
    Read(Box<ReadForm>),
    Rename(String),
    Unsaved(Destination),
    UnsavedScript(Arc<str>),
    /// Whether to make an edit of the board that takes these with it.
    Losses(Box<Board>, Box<Losses>),
    /// Whether the board's chips are to be addressed through this adapter.
    KeepBoard(Spec),
    /// Whether control bytes may go to devices that are not known.
    Identify,
    Walk(Box<WalkForm>),
    Export(ExportForm),
    Table(TableForm),
    Scene(SceneForm),
    Palette(Palette),
    SoftwareReset,
    Keys,
    Manual(Manual),
    About,
}

impl Dialog {
    /// The form of `item`, if `board` has it.
    pub(super) fn editing(item: BoardItem, board: &Board) -> Option<Self> {
        Some(match item {
            BoardItem::Chip(id) => ChipForm::editing(board, id)?.into(),
            BoardItem::Mux(id) => ChipForm::editing_mux(board, id)?.into(),
            BoardItem::Stranger(name) => ChipForm::editing_stranger(board, &name)?.into(),
            BoardItem::Fixture(id) => Self::Fixture(FixtureForm::editing(board, id)?),
            BoardItem::Scene(name) => Self::Scene(SceneForm::editing(board, &name)?),
        })
    }

    /// Returns itself for as long as it stays open.
    pub(super) fn show(mut self, ui: &Ui, cx: &mut PaneContext) -> Option<Self> {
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
                    Self::Chip(form) => form.show(ui, cx),
                    Self::Fixture(form) => form.show(ui, cx),
                    Self::Path(form) => form.show(ui, cx),
                    Self::Read(form) => form.show(ui, cx),
                    Self::Rename(name) => questions::rename(ui, cx, name),
                    Self::Unsaved(destination) => questions::unsaved(ui, cx, destination),
                    Self::UnsavedScript(text) => questions::unsaved_script(ui, cx, text),
                    Self::Losses(board, losses) => questions::losses(ui, cx, board, losses),
                    Self::KeepBoard(spec) => questions::keep_board(ui, cx, spec),
                    Self::Identify => questions::identify(ui, cx),
                    Self::Walk(form) => form.show(ui, cx),
                    Self::Table(form) => form.show(ui, cx),
                    Self::Scene(form) => form.show(ui, cx),
                    Self::Export(form) => form.show(ui, cx),
                    Self::Palette(palette) => palette.show(ui, cx),
                    Self::SoftwareReset => reset::show(ui, cx),
                    Self::Keys => help::keys(ui),
                    Self::Manual(manual) => manual.show(ui),
                    Self::About => questions::about(ui),
                }
            });
        // A stray click beside a form must not throw away what was typed in it.
        let is_form =
            self.holds_work() || matches!(self, Self::Walk(_) | Self::Path(_) | Self::Read(_));
        let is_spared = is_form && modal.backdrop_response.clicked();
        let is_dismissed = !is_spared && modal.should_close();
        let stays = modal.inner == Flow::Stay && !is_dismissed;
        let last_action = self.last_action();
        cx.holds_light |= stays && last_action.is_some();
        cx.intents.extend(last_action.filter(|_| !stays).map(Into::into));
        stays.then_some(self)
    }

    /// What ends the light of a walk. The doctor must not take that for the firmware's.
    pub(super) fn last_action(&self) -> Option<Action> {
        let has_lit = matches!(self, Self::Walk(form) if form.has_begun());
        has_lit.then_some(Action::ForgetTraffic(Some(Code::Asleep)))
    }

    /// Whether closing it would throw away something that the user has entered.
    pub(super) fn holds_work(&self) -> bool {
        match self {
            Self::Chip(_) | Self::Fixture(_) | Self::Scene(_) | Self::Rename(_) => true,
            Self::Losses(..) => true,
            Self::Walk(form) => form.has_sightings(),
            _ => false,
        }
    }

    /// `board` with what has been entered so far, if that is sound.
    pub(super) fn board_so_far(&self, board: &Board) -> Option<Board> {
        match self {
            Self::Chip(form) => form.applied_to(board.clone()).ok(),
            Self::Fixture(form) => form.applied_to(board.clone()).ok(),
            Self::Scene(form) => form.applied_to(board.clone()).ok(),
            Self::Walk(form) => form.board_so_far(board),
            _ => None,
        }
    }
}
