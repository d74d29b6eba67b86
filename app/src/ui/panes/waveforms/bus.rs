//! The bus lanes: SCL and SDA as reconstructed from the transfers, under their bytes and meanings.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Color32, Painter, Rangef, Rect, Ui, pos2};
use ledbench_chips::{Direction, Time};
use ledbench_core::internal::{Symbol, Traffic, TransferId, WireTransfer};

use super::scale::{COLUMN_POINTS, Pen, Scale};
use crate::ui::theme::{SMALL, SMALL_MONO, Theme};

/// From the top.
pub(super) const ROWS: [&str; 4] = ["Meaning", "Bytes", "SCL", "SDA"];
/// A transfer with shorter bits is drawn as a block.
const FINEST_BIT_POINTS: f32 = 2.5;
const LEAST_WORDS_POINTS: f32 = 70.0;
const REACH_POINTS: f32 = 6.0;

/// The rows of `area`, in the order of [`ROWS`].
pub(super) fn rows(area: Rect) -> [Rect; 4] {
    let height = area.height() / ROWS.len() as f32;
    std::array::from_fn(|row| {
        let top = area.top() + height * row as f32;
        area.with_min_y(top).with_max_y(top + height)
    })
}

/// The transfer under `x`, or the nearest within reach.
pub(super) fn transfer_at<'a>(
    traffic: &Traffic<'a>,
    scale: &Scale,
    x: f32,
) -> Option<WireTransfer<'a>> {
    let distance = |transfer: &WireTransfer| {
        let across = extent(transfer, scale);
        (across.clamp(x) - x).abs()
    };
    let next = traffic.count_before(scale.time_at(x));
    let neighbours = (next.saturating_sub(1)..=next).filter_map(|place| traffic.get(place));
    neighbours
        .filter(|transfer| distance(transfer) <= REACH_POINTS)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

pub(super) fn extent(transfer: &WireTransfer, scale: &Scale) -> Rangef {
    let [start, end] =
        [transfer.during.start, transfer.during.end].map(|at| scale.view.seconds_at(at));
    scale.x_range(&(start..end))
}

pub(super) fn details(ui: &mut Ui, transfer: &WireTransfer) {
    let at_s = (transfer.during.start - Time::ZERO).as_secs_f64();
    match transfer.id {
        TransferId::Captured(index) => ui.strong(format!("Transfer {} at {at_s:.6} s", index + 1)),
        TransferId::Logged(_) => ui.strong(format!("Transfer at {at_s:.6} s")),
    };
    if let Some(entry) = transfer.entry {
        ui.label(&entry.words);
    }
    ui.weak("Click to go to it. Double-click for its row in the bus log.");
}

/// Visits at most two transfers for each column, however many there are.
pub(super) fn paint(ui: &Ui, traffic: &Traffic, scale: &Scale, area: Rect) {
    let mut lanes = Lanes::new(ui, scale, area);
    let window = scale.view.window();
    let x_of = |time| scale.x_of(scale.view.seconds_at(time));
    let mut place = traffic.count_before(window.start).saturating_sub(1);
    while let Some(transfer) = traffic.get(place).filter(|own| own.during.start < window.end) {
        let across = extent(&transfer, scale);
        if transfer.during.end >= window.start && transfer.bits() > 0 {
            let next_x = traffic.start_of(place + 1).map_or(area.right(), x_of);
            lanes.add(&transfer, across, next_x);
        }
        // Of those that begin in one column, only the last can reach beyond it.
        let after_column = traffic.count_before(scale.time_at(across.min + COLUMN_POINTS));
        place = after_column.saturating_sub(1).max(place + 1);
    }
    lanes.finish();
}

/// The four rows, drawn from left to right.
struct Lanes<'a> {
    painter: Painter,
    theme: &'static Theme,
    scale: &'a Scale,
    words_row: Rect,
    bytes_row: Rect,
    /// SCL and SDA, each with the heights of high and low.
    wires: [(Pen, Rangef); 2],
    drawn_to: f32,
    /// Transfers too close to tell apart, which the next may yet join.
    block: Option<Rangef>,
}

impl<'a> Lanes<'a> {
    fn new(ui: &Ui, scale: &'a Scale, area: Rect) -> Self {
        let [words_row, bytes_row, scl, sda] = rows(area);
        Self {
            painter: ui.painter_at(area),
            theme: Theme::of(ui),
            scale,
            words_row,
            bytes_row,
            wires: [scl, sda].map(|row| (Pen::new(ui), row.y_range().shrink(row.height() * 0.2))),
            drawn_to: area.left(),
            block: None,
        }
    }

    fn add(&mut self, transfer: &WireTransfer, across: Rangef, next_x: f32) {
        if let Some(entry) = transfer.entry.filter(|_| next_x - across.min >= LEAST_WORDS_POINTS) {
            let colour = if entry.status() == "nack" { self.theme.error } else { self.theme.text };
            self.write_words(&entry.words, Rangef::new(across.min, next_x), colour);
        }
        let length_s = (transfer.during.end - transfer.during.start).as_secs_f64();
        let bit_s = length_s / f64::from(transfer.bits());
        if bit_s >= self.scale.seconds_in(FINEST_BIT_POINTS) {
            self.idle_until(across.min);
            self.add_symbols(transfer, bit_s);
            self.drawn_to = across.max;
        } else if let Some(block) = &mut self.block
            && across.min - block.max <= COLUMN_POINTS
        {
            block.max = across.max;
        } else {
            self.idle_until(across.min);
            self.block = Some(across);
        }
    }

    fn add_symbols(&mut self, transfer: &WireTransfer, bit_s: f64) {
        let (start_s, all_bits) =
            (self.scale.view.seconds_at(transfer.during.start), transfer.bits());
        let mut bits = 0;
        for symbol in transfer.symbols() {
            let from_s = start_s + f64::from(bits) * bit_s;
            let to_s = from_s + f64::from(symbol.bits()) * bit_s;
            bits += symbol.bits();
            if from_s > self.scale.view.seconds.end {
                break;
            } else if to_s < self.scale.view.seconds.start {
                continue;
            }
            for (quarter, levels) in (0..).zip(quarters(symbol)) {
                let at_s = from_s + f64::from(quarter) * bit_s / 4.0;
                self.hold(self.scale.x_range(&(at_s..at_s + bit_s / 4.0)), levels);
            }
            let register = transfer.entry.and_then(|entry| entry.register_before(all_bits - bits));
            self.write_symbol(symbol, register, self.scale.x_range(&(from_s..to_s)));
        }
    }

    /// A level that is not known is drawn halfway.
    fn hold(&mut self, across: Rangef, levels: [Option<bool>; 2]) {
        for ((pen, swing), level) in self.wires.iter_mut().zip(levels) {
            let y =
                level.map_or(swing.center(), |is_high| if is_high { swing.min } else { swing.max });
            pen.hold(across, y, self.theme.text);
        }
    }

    fn idle_until(&mut self, x: f32) {
        if let Some(block) = self.block.take() {
            for (pen, swing) in &mut self.wires {
                pen.fill(block, *swing, self.theme.weak);
            }
            self.drawn_to = block.max;
        }
        if x > self.drawn_to {
            self.hold(Rangef::new(self.drawn_to, x), [Some(true); 2]);
            self.drawn_to = x;
        }
    }

    fn write_words(&self, words: &str, room: Rangef, colour: Color32) {
        let room = room.intersection(self.words_row.x_range()).shrink(2.0);
        let mut job = LayoutJob::simple_singleline(words.into(), SMALL, colour);
        job.wrap = TextWrapping::truncate_at_width(room.span());
        let galley = self.painter.layout_job(job);
        let top = self.words_row.center().y - galley.size().y / 2.0;
        self.painter.galley(pos2(room.min, top), galley, colour);
    }

    /// Writes the longest of a symbol's names that fits.
    fn write_symbol(&self, symbol: Symbol, register: Option<&str>, across: Rangef) {
        let cell = Rect::from_x_y_ranges(across, self.bytes_row.y_range()).shrink(0.5);
        self.painter.rect_filled(cell, 2, self.theme.control);
        let colour = if is_refused(symbol) { self.theme.error } else { self.theme.strong };
        let mut galleys = names(symbol, register)
            .into_iter()
            .map(|name| self.painter.layout_no_wrap(name, SMALL_MONO, colour));
        if let Some(galley) = galleys.find(|galley| galley.size().x + 4.0 <= cell.width()) {
            self.painter.galley(cell.center() - galley.size() / 2.0, galley, colour);
        }
    }

    fn finish(mut self) {
        self.idle_until(self.words_row.right());
        self.painter.extend(self.wires.map(|(pen, _)| pen.into()));
    }
}

/// A controller ends every read with a NACK, which is no refusal.
fn is_refused(symbol: Symbol) -> bool {
    matches!(
        symbol,
        Symbol::Address(_, _, Some(false)) | Symbol::Data(_, Direction::Write, Some(false))
    )
}

/// From the longest to the shortest.
fn names(symbol: Symbol, register: Option<&str>) -> Vec<String> {
    let nack = if is_refused(symbol) { " NACK" } else { "" };
    match symbol {
        Symbol::Start => vec!["START".into(), "S".into()],
        Symbol::RepeatedStart => vec!["repeated START".into(), "Sr".into()],
        Symbol::Stop => vec!["STOP".into(), "P".into()],
        Symbol::Address(address, direction, _) => {
            let (word, letter) =
                if direction == Direction::Read { ("read", 'R') } else { ("write", 'W') };
            let short = format!("{:02X}{letter}", address.get());
            vec![format!("{word} {address}{nack}"), format!("{address} {letter}"), short]
        }
        Symbol::Data(byte, direction, _) => {
            let arrow = if direction == Direction::Read { '→' } else { '←' };
            let meaning = register.map(|name| format!("{name} {arrow} 0x{byte:02X}"));
            meaning
                .into_iter()
                .chain([format!("0x{byte:02X}{nack}"), format!("{byte:02X}")])
                .collect()
        }
    }
}

/// SCL and SDA in each quarter of a clock period. SDA moves while SCL is high only for a START or
/// a STOP, and a STOP's edge is at its very end, where the models act on it.
fn quarters(symbol: Symbol) -> Vec<[Option<bool>; 2]> {
    let condition =
        |levels: [[u8; 2]; 4]| levels.map(|pair| pair.map(|level| Some(level == 1))).to_vec();
    let (byte, is_acked) = match symbol {
        Symbol::Start => return condition([[1, 0], [1, 0], [0, 0], [0, 0]]),
        Symbol::RepeatedStart => return condition([[0, 1], [1, 1], [1, 0], [0, 0]]),
        Symbol::Stop => return condition([[0, 0], [0, 0], [1, 0], [1, 0]]),
        Symbol::Address(address, direction, is_acked) => {
            (address.get() << 1 | u8::from(direction == Direction::Read), is_acked)
        }
        Symbol::Data(byte, _, is_acked) => (byte, is_acked),
    };
    let bits = (0..8).rev().map(|bit| Some(byte >> bit & 1 == 1));
    let bits = bits.chain([is_acked.map(|is_acked| !is_acked)]);
    bits.flat_map(|sda| [false, true, true, false].map(|scl| [Some(scl), sda])).collect()
}

#[cfg(test)]
mod tests {
    use ledbench_chips::Address;

    use super::*;

    #[test]
    fn an_address_goes_out_highest_bit_first_and_its_ack_is_low() {
        let symbol = Symbol::Address(Address::new(0x62).unwrap(), Direction::Read, Some(true));
        let levels = quarters(symbol);
        let rises = levels.windows(2).filter(|pair| pair[0][0] < pair[1][0]);
        let sampled: Vec<_> = rises.map(|pair| u8::from(pair[1][1].unwrap())).collect();
        assert_eq!(sampled, [1, 1, 0, 0, 0, 1, 0, 1, 0]);
    }
}
