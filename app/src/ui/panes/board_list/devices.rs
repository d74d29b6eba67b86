//! The devices on the bus, each under the multiplexer that it is behind.

use eframe::egui::Ui;
use ledbench_chips::{Address, Branch, ChipId, MuxId};
use ledbench_core::bench::Presence;
use ledbench_core::board::Board;
use lucide_icons::Icon;

use super::row::{self, Click};
use crate::ui::context::PaneContext;
use crate::ui::shared::{BoardItem, Intent, LinkState};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{dot, icon, line, mono, strong, weak};

#[derive(Debug, Clone, Copy)]
enum Device {
    Chip(ChipId),
    Mux(MuxId),
    Stranger,
}

struct Entry<'a> {
    device: Device,
    name: &'a str,
    address: Address,
    /// The channels that lead to it, outermost first.
    path: Vec<Branch>,
}

/// Every device, in the order of the tree.
fn entries(board: &Board) -> Vec<Entry<'_>> {
    let layout = board.layout();
    let chips = board.each_chip().map(|(id, _)| Device::Chip(id));
    let muxes = board.each_mux().map(|(id, _)| Device::Mux(id));
    let kinds = chips.chain(muxes).chain(std::iter::repeat(Device::Stranger));
    let entry = |(device, (name, address, behind))| Entry {
        device,
        name,
        address,
        path: layout.path(behind),
    };
    let mut entries: Vec<_> = kinds.zip(board.devices()).map(entry).collect();
    entries.sort_by_cached_key(|entry| {
        let steps = entry.path.iter().map(|step| (step.mux, Some(step.channel)));
        let own = if let Device::Mux(id) = entry.device { Some((id, None)) } else { None };
        steps.chain(own).collect::<Vec<_>>()
    });
    entries
}

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    row::in_view(ui, &entries(cx.board()), |ui, _, entry| {
        let is_selected = matches!(entry.device, Device::Chip(id) if cx.selection.chip == Some(id));
        let address = entry.address.to_string();
        let click = row::show(ui, entry.name, is_selected, &address, |ui| label(ui, cx, entry));
        match (click, entry.device) {
            (None, _) => {}
            (Some(Click::Select), Device::Chip(id)) => cx.selection.pick_chip(cx.bench.board(), id),
            (Some(Click::Edit), Device::Chip(id)) => cx.ask_to_edit_chip(id),
            (Some(_), Device::Mux(id)) => cx.send(Intent::Edit(BoardItem::Mux(id))),
            (Some(_), Device::Stranger) => {
                cx.send(Intent::Edit(BoardItem::Stranger(entry.name.into())));
            }
        }
    });
}

fn label(ui: &mut Ui, cx: &PaneContext, entry: &Entry) {
    if let Some((&last, outer)) = entry.path.split_last() {
        ui.add_space(outer.len().min(3) as f32 * GAP);
        channel_number(ui, cx, last);
    }
    let (presence, part) = match entry.device {
        Device::Chip(id) => (
            cx.bench.seen(id).map(|seen| seen.presence).unwrap_or_default(),
            cx.board().chip(id).map(|chip| chip.part().name_at(entry.address)),
        ),
        Device::Mux(id) => {
            (cx.bench.mux_presence(id), cx.board().mux(id).map(|mux| mux.socket.part.to_string()))
        }
        Device::Stranger => (Presence::Unknown, None),
    };
    let theme = Theme::of(ui);
    match if cx.link_state() == LinkState::Down { Presence::Unknown } else { presence } {
        Presence::Present => dot(ui, 3.5, theme.good, true).on_hover_text("It answers"),
        Presence::Unknown => dot(ui, 3.5, theme.weak, false).on_hover_text("Not heard from"),
        Presence::Absent => {
            ui.label(icon(Icon::X).color(theme.error)).on_hover_text("It does not answer")
        }
    };
    let Some(part) = part else {
        line(ui, weak(format!("{}  other", entry.name)));
        return;
    };
    line(ui, strong(entry.name));
    if ui.available_width() > 3.0 * GAP {
        line(ui, part);
    }
}

/// It stands out while that channel is selected.
fn channel_number(ui: &mut Ui, cx: &PaneContext, Branch { mux: id, channel }: Branch) {
    let Some(mux) = cx.board().mux(id) else { return };
    let is_joined = cx.bench.selection(id).is_some_and(|own| mux.socket.part.joins(own, channel));
    let theme = Theme::of(ui);
    let (colour, state) =
        if is_joined { (theme.accent, ", which is selected") } else { (theme.weak, "") };
    ui.label(mono(format!("└{channel}")).size(11.0).color(colour))
        .on_hover_text(format!("Behind channel {channel} of {}{state}", mux.name));
}
