//! The address map.

use eframe::egui::{Align2, Color32, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};
use ledbench_chips::Address;
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardChip};
use ledbench_core::examine::{Examination, Kind, Scan};

use crate::ui::context::PaneContext;
use crate::ui::controls::examination_progress;
use crate::ui::shared::Command;
use crate::ui::theme::{ENLARGED_HEIGHT, GAP, SMALL_MONO, Theme};
use crate::ui::widgets::{bar, heading, line, mono, paragraph, primary_if, strong, weak};

const CELL_HEIGHT: f32 = 20.0;
/// A cell this large has room for the name of the board's device.
const NAMED_CELL: Vec2 = vec2(30.0, 40.0);
const WHAT_A_SCAN_DOES: &str = "Scan tries each address, and writes nothing. Identify then tells \
    each part from how it behaves, and changes no register.";
const SILENCE: &str = "Nothing answers. Check the board's supply, the ground and the pull-ups, \
    and that SCL and SDA are not swapped.";
const LOOK_BEHIND: &str = "Look behind the multiplexers? This selects each channel in turn, sends \
    control bytes to what answers there, and puts every selection back.";
const SCANS: [Examination; 6] = [
    Examination::Scan,
    Examination::ScanAndIdentify,
    Examination::ScanAll,
    Examination::ScanAllAndIdentify,
    Examination::ScanBehind,
    Examination::ScanAllBehind,
];

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let scan = cx.bench.scan();
    bar(ui, |ui| line(ui, strong("Who answers")), |ui| tools(ui, cx, scan));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let room = ui.available_size();
        let share = if room.y > ENLARGED_HEIGHT { 0.62 } else { 0.5 };
        let width = (room.x * share / 16.0).max(17.0);
        // A line of text follows the map.
        let height = ((room.y - 4.0 * GAP) / 8.0).min(1.6 * width).max(CELL_HEIGHT);
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| map(ui, cx.board(), scan, vec2(width, height)));
            ui.add_space(GAP);
            ui.vertical(|ui| {
                match scan {
                    None => expected(ui, cx.board()),
                    Some(scan) if scan.devices.is_empty() => drop(paragraph(ui, SILENCE)),
                    Some(scan) => list(ui, cx, scan),
                }
                if let Some(caveat) = scan.and_then(Scan::caveat) {
                    paragraph(ui, weak(caveat));
                }
            });
        });
    });
}

/// What a scan does, and what it should find.
fn expected(ui: &mut Ui, board: &Board) {
    paragraph(ui, weak(WHAT_A_SCAN_DOES));
    if board.devices().next().is_some() {
        heading(ui, "Expected on this board");
    }
    for (name, address, behind) in board.devices() {
        let part = part_name(board, name).unwrap_or_default();
        let place = behind.map(|branch| format!(", behind {}", board.branch_name(branch)));
        ui.horizontal(|ui| {
            line(ui, mono(address.to_string()).strong());
            line(ui, format!("{name} {part}{}", place.unwrap_or_default()));
        });
    }
}

/// Every button is always there, so that none moves from under the pointer.
fn tools(ui: &mut Ui, cx: &mut PaneContext, scan: Option<&Scan>) {
    if examination_progress(ui, cx.bench, &SCANS) {
        return;
    }
    let built = scan.map(|scan| scan.added_to(cx.board_to_edit().clone()));
    let built = built.filter(|board| board != cx.board_to_edit());
    if primary_if(ui, built.is_some(), "Add to the board")
        .accessible_name("Build the board")
        .clicked()
        && let Some(board) = built
    {
        cx.send(Action::EditBoard(Box::new(board)));
    }
    cx.on_click(ui.button("Identify…"), Command::Identify);
    let help = "Also try the reserved addresses, where a chip's address pins can put it";
    cx.on_click(ui.button("Scan all").on_hover_text(help), Action::Examine(Examination::ScanAll));
    cx.on_click(ui.button(if scan.is_some() { "Scan again" } else { "Scan now" }), Command::Scan);
}

fn map(ui: &mut Ui, board: &Board, scan: Option<&Scan>, size: Vec2) {
    let devices = scan.map_or(&[][..], |scan| &scan.devices);
    let mut dashes = 0;
    let theme = Theme::of(ui);
    let (whole, _) = ui.allocate_exact_size(vec2(16.0, 8.0) * size, Sense::hover());
    for address in Address::all() {
        let place = vec2(f32::from(address.get() % 16), f32::from(address.get() / 16));
        let rect = Rect::from_min_size(whole.min + place * size, size).shrink(1.0);
        let device = devices.iter().find(|device| device.address == address);
        let is_dash = device.is_none() && scan.is_some_and(|scan| !scan.has_tried(address));
        dashes += usize::from(is_dash);
        // A second name of a chip is an outline, and a device is filled.
        let (fill, rim, ink) = match device.map(|device| device.kind) {
            None if is_dash => (Color32::TRANSPARENT, Color32::TRANSPARENT, theme.weak),
            None => (theme.well, theme.well, theme.weak.gamma_multiply(0.55)),
            Some(Kind::Device) => (theme.accent, theme.accent, theme.on_accent),
            Some(_) => (theme.well, theme.accent, theme.text),
        };
        ui.painter().rect(rect, 3, fill, Stroke::new(1.0, rim), StrokeKind::Inside);

        let text = if is_dash { "–".into() } else { format!("{:02X}", address.get()) };
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, SMALL_MONO, ink);
        if size.x >= NAMED_CELL.x
            && size.y >= NAMED_CELL.y
            && let Some((name, ..)) = board.devices().find(|&(_, own, _)| own == address)
        {
            let ink = if device.is_some() { ink } else { theme.text };
            let foot = rect.center_bottom() - vec2(0.0, 2.0);
            ui.painter_at(rect).text(foot, Align2::CENTER_BOTTOM, name, SMALL_MONO, ink);
        }
        let help = device.map(|device| device.place() + &device.description());
        if let Some(help) = help.or(is_dash.then(|| format!("{address} was not tried."))) {
            ui.interact(rect, ui.auto_id_with(address), Sense::hover()).on_hover_text(help);
        }
    }
    if scan.is_some() {
        ui.label(weak(format!("A dash marks an address not tried: {dashes} of 128.")));
    }
}

fn list(ui: &mut Ui, cx: &mut PaneContext, scan: &Scan) {
    if let Some(examination) = scan.looking_behind() {
        paragraph(ui, LOOK_BEHIND);
        cx.on_click(ui.button("Look behind"), Action::Examine(examination));
        ui.add_space(GAP);
    }
    let board = cx.board();
    for device in &scan.devices {
        let name = scan.name_on(board, device);
        let known = name.map(|name| format!("{name}. ")).unwrap_or_default() + &device.place();
        ui.horizontal_top(|ui| {
            ui.label(mono(device.address.to_string()).strong());
            match (device.kind, name.and_then(|name| part_name(board, name)), &device.candidates) {
                (Kind::Device, Some(part), None) => {
                    paragraph(ui, format!("{known}The board has a {part} here."))
                }
                (Kind::Device, ..) => paragraph(ui, known + &device.description()),
                _ if device.is_of_a_missing_chip() => paragraph(ui, device.description()),
                _ => paragraph(ui, weak(device.description())),
            }
        });
    }
    let found: Vec<_> = scan.devices.iter().filter_map(|own| scan.name_on(board, own)).collect();
    let is_missing = |chip: &&BoardChip| {
        if chip.behind.is_some() {
            scan.has_looked_behind() && !found.contains(&chip.name.as_str())
        } else {
            scan.devices.iter().all(|device| device.address != chip.address())
        }
    };
    for chip in board.chips.iter().filter(is_missing).filter(|_| !scan.is_partial) {
        let text = match scan.has_tried(chip.address()) {
            true => weak(format!("{chip} does not answer.")).color(Theme::of(ui).error),
            false => weak(format!("{chip} is at a reserved address, which this scan left out.")),
        };
        paragraph(ui, text);
    }
}

/// The part of the chip or the multiplexer that is called `name`.
fn part_name(board: &Board, name: &str) -> Option<&'static str> {
    let mux = board.muxes.iter().find(|mux| mux.name == name).map(|mux| mux.socket.part.name());
    board.chip_named(name).map(|(_, chip)| chip.part().name()).or(mux)
}
