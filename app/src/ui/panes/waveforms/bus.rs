//! The bus lanes: SCL and SDA as reconstructed from the transfers, under their bytes and meanings.

use eframe::egui::{Rangef, Rect};
use ledbench_chips::{Direction, Time};
use ledbench_core::internal::{Symbol, Traffic, TransferId, WireTransfer};

use super::COLUMN_POINTS;
use super::rows::slice;
use crate::ui::theme::{SMALL_MONO, Theme};
use crate::ui::widgets::time_plot::{Pen, Scale};

/// From the top.
pub(super) const ROWS: [&str; 4] = ["Meaning", "Bytes", "SCL", "SDA"];
/// A transfer with shorter bits is drawn as a block.
const FINEST_BIT_POINTS: f32 = 2.5;
const LEAST_WORDS_POINTS: f32 = 70.0;
const REACH_POINTS: f32 = 6.0;

/// SCL and SDA: whether each is high, if that is known.
type Levels = [Option<bool>; 2];
const IDLE: Levels = [Some(true); 2];

/// The heights of the [`ROWS`] in `area`.
pub(super) fn rows(area: Rect) -> [Rangef; 4] {
    std::array::from_fn(|index| slice(area.y_range(), index, ROWS.len()))
}

/// The transfer under `x`, or the nearest within reach.
pub(super) fn transfer_at<'a>(
    bus: &Traffic<'a>,
    scale: &Scale,
    x: f32,
) -> Option<WireTransfer<'a>> {
    let distance = |to: &WireTransfer| (scale.x_range(&to.during).clamp(x) - x).abs();
    let next = bus.count_before(scale.time_at(x));
    let neighbours = (next.saturating_sub(1)..=next).filter_map(|place| bus.get(place));
    let nearest = neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.filter(|transfer| distance(transfer) <= REACH_POINTS)
}

pub(super) fn describe(transfer: &WireTransfer) -> String {
    let at_s = (transfer.during.start - Time::ZERO).as_secs_f64();
    let title = match transfer.id {
        TransferId::Captured(index) => format!("Transfer {} at {at_s:.6} s", index + 1),
        TransferId::Logged(_) => format!("Transfer at {at_s:.6} s"),
    };
    let words = transfer.entry.map(|entry| format!("{}\n", entry.words)).unwrap_or_default();
    format!("{title}\n{words}Click to go to it. Double-click for its row in the bus log.")
}

/// Visits at most two transfers for each column, however many there are.
pub(super) fn draw(pen: &mut Pen, traffic: &Traffic, area: Rect, on_show: Option<TransferId>) {
    let (theme, scale, window) = (Theme::of(pen.ui), pen.scale, pen.scale.view().window());
    let ([words, bytes, scl, sda], frame) = (rows(area), area.x_range());
    if let Some(transfer) = on_show.and_then(|id| traffic.get(traffic.place_of(id)?)) {
        let across = scale.x_range(&transfer.during);
        pen.fill(across.expand(1.0), area.y_range(), theme.selected.gamma_multiply(0.6));
        // The STOP is carried down to the pins, which it may change.
        pen.fill(Rangef::point(across.max), pen.area.y_range(), theme.accent.gamma_multiply(0.6));
    }
    // The levels from each x on, and the stretches of transfers that are too short to spell out.
    let (mut steps, mut blocks) = (vec![(frame.min, IDLE)], Vec::<Rangef>::new());
    let mut place = traffic.count_before(window.start).saturating_sub(1);
    while let Some(transfer) = traffic.get(place).filter(|next| next.during.start < window.end) {
        let across = scale.x_range(&transfer.during);
        let next_x = traffic.start_of(place + 1).map_or(frame.max, |start| scale.x_of(start));
        // Of those that begin in one column, only the last can reach beyond it.
        let after_column = traffic.count_before(scale.time_at(across.min + COLUMN_POINTS));
        place = after_column.saturating_sub(1).max(place + 1);
        if transfer.during.end < window.start || transfer.bits() == 0 {
            continue;
        }
        if let Some(entry) = transfer.entry.filter(|_| next_x - across.min >= LEAST_WORDS_POINTS) {
            let colour = if entry.status() == "nack" { theme.error } else { theme.text };
            let room = Rangef::new(across.min, next_x).intersection(frame).shrink(2.0);
            pen.write(room, words.center(), &entry.words, colour);
        }
        let bit = (transfer.during.end - transfer.during.start) / transfer.bits();
        let is_legible = bit > scale.duration_of(FINEST_BIT_POINTS);
        match blocks.last_mut() {
            _ if is_legible => spell_out(pen, &transfer, bytes, &mut steps),
            Some(block) if across.min - block.max <= COLUMN_POINTS => block.max = across.max,
            _ => blocks.push(across),
        }
    }
    steps.push((frame.max, IDLE));
    for (wire, swing) in [scl, sda].map(|row| row.shrink(0.2 * row.span())).iter().enumerate() {
        let y_of = |is_high| if is_high { swing.min } else { swing.max };
        for (&(from, levels), &(to, _)) in steps.iter().zip(&steps[1..]) {
            let y = levels[wire].map_or(swing.center(), y_of);
            pen.level(Rangef::new(from, to), y, theme.text, false);
        }
        blocks.iter().for_each(|&block| pen.fill(block, *swing, theme.weak));
    }
}

/// Names the symbols that are in view in `row`, and adds their levels to `steps`.
fn spell_out(pen: &mut Pen, transfer: &WireTransfer, row: Rangef, steps: &mut Vec<(f32, Levels)>) {
    let (theme, scale, during) = (Theme::of(pen.ui), pen.scale, &transfer.during);
    let (window, all_bits, mut bits) = (scale.view().window(), transfer.bits(), 0);
    let length = during.end - during.start;
    let after = |bits: f64| during.start + length.mul_f64(bits / f64::from(all_bits));
    for symbol in transfer.symbols() {
        let first = f64::from(bits);
        bits += symbol.bits();
        let lasts = after(first)..after(bits.into());
        if lasts.start > window.end {
            break;
        } else if lasts.end < window.start {
            continue;
        }
        let starts = (0..).map(|quarter| scale.x_of(after(first + f64::from(quarter) / 4.0)));
        steps.extend(starts.zip(quarters(symbol)));

        let cell = scale.x_range(&lasts);
        pen.fill(Rangef::new(cell.min, cell.max - 1.0), row.shrink(0.5), theme.control);
        let register = transfer.entry.and_then(|entry| entry.register_before(all_bits - bits));
        let colour = if is_refused(symbol) { theme.error } else { theme.strong };
        pen.label(cell, row.center(), &names(symbol, register), SMALL_MONO, colour);
    }
    steps.push((scale.x_of(during.end), IDLE));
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
            let plain = [format!("0x{byte:02X}{nack}"), format!("{byte:02X}")];
            meaning.into_iter().chain(plain).collect()
        }
    }
}

/// SCL and SDA in each quarter of a clock period. SDA moves while SCL is high only for a START or
/// a STOP, and a STOP's edge is at its very end, where the models act on it.
fn quarters(symbol: Symbol) -> Vec<Levels> {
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
