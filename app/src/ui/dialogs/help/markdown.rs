//! Drawing the little Markdown that the manual uses.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Frame, Label, TextFormat, Ui};

use crate::ui::theme::{BODY, GAP, MONO, RADIUS, TITLE, Theme};
use crate::ui::widgets::{mono, paragraph, strong};

pub(super) fn show(ui: &mut Ui, page: &str) {
    let page = page.replace('\r', "");
    for (index, part) in page.split("```").enumerate() {
        if index.is_multiple_of(2) {
            part.split("\n\n").for_each(|text| block(ui, text.trim()));
        } else {
            // The first line names the language.
            code(ui, part.split_once('\n').map_or(part, |(_, lines)| lines));
        }
    }
}

fn block(ui: &mut Ui, text: &str) {
    if text.is_empty() || text.starts_with("![") {
        // Pictures are left out.
    } else if text.starts_with('#') {
        ui.add_space(GAP);
        ui.label(strong(text.trim_start_matches(['#', ' ']).replace('`', "")).font(TITLE));
    } else if text.starts_with('|') {
        text.lines().filter(|row| !row.starts_with("|-")).for_each(|row| table_row(ui, row));
    } else {
        let mut joined = String::new();
        for line in text.lines() {
            let is_numbered = line.split_once(". ").is_some_and(|(n, _)| n.parse::<u8>().is_ok());
            joined.push(if is_numbered || line.starts_with("- ") { '\n' } else { ' ' });
            joined += line.trim();
        }
        prose(ui, joined.trim());
    }
}

fn code(ui: &mut Ui, lines: &str) {
    Frame::new().fill(Theme::of(ui).well).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        paragraph(ui, mono(lines.trim_end()));
    });
}

fn table_row(ui: &mut Ui, row: &str) {
    // An escaped bar is text. It is drawn as a broken one, which does not end the cell.
    let row = row.replace("\\|", "¦");
    let cells: Vec<_> = row.trim().trim_matches('|').split('|').collect();
    ui.columns(cells.len(), |columns| {
        for (ui, cell) in columns.iter_mut().zip(&cells) {
            ui.vertical(|ui| prose(ui, cell.trim()));
        }
    });
    ui.separator();
}

/// Text with `code`, **bold** words and links, of which only the words are kept.
fn prose(ui: &mut Ui, text: &str) {
    let (theme, mut job, mut is_bold) = (Theme::of(ui), LayoutJob::default(), false);
    for (index, part) in without_links(text).split('`').enumerate() {
        if !index.is_multiple_of(2) {
            job.append(part, 0.0, TextFormat::simple(MONO, theme.strong));
            continue;
        }
        for (index, run) in part.split("**").enumerate() {
            is_bold ^= index > 0;
            let colour = if is_bold { theme.strong } else { theme.text };
            job.append(run, 0.0, TextFormat::simple(BODY, colour));
        }
    }
    ui.add(Label::new(job).wrap());
}

fn without_links(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once("](")
        && let Some((lead, words)) = before.rsplit_once('[')
        && let Some((_, rest)) = after.split_once(')')
    {
        plain.extend([lead, words]);
        text = rest;
    }
    plain + text
}
