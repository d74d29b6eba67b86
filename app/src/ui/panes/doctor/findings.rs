//! Each cause, with its fix.

use eframe::egui::{Align, Button, CollapsingHeader, Layout, RichText, Ui};
use ledbench_core::action::Action;
use ledbench_core::doctor::{Finding, Severity};
use ledbench_core::examine::Examination;
use ledbench_core::internal::{counted, reservation};
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::controls::examination_progress;
use crate::ui::shared::{Command, Intent, LinkState};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{bar, icon, line, mono, paragraph, primary, strong, weak};

/// A wall of chips may share one fault.
const MOST_SHOWN: usize = 60;
const MOST_NOTES_UNFOLDED: usize = 2;

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let findings = cx.findings;
    bar(ui, |ui| line(ui, strong("Findings")), |ui| tools(ui, cx));
    super::lights::show(ui, cx.lights);
    verdict(ui, cx);
    // The gravest come first.
    let (faults, notes) = findings.split_at(cx.fault_count());
    rows(ui, cx, faults);
    if notes.len() > MOST_NOTES_UNFOLDED {
        let header = CollapsingHeader::new(counted(notes.len(), "note")).id_salt("notes");
        header.show_unindented(ui, |ui| rows(ui, cx, notes));
    } else {
        rows(ui, cx, notes);
    }
}

/// The green tick is for a board with no fault, and with light on every chip.
fn verdict(ui: &mut Ui, cx: &PaneContext) {
    let theme = Theme::of(ui);
    let (picture, colour, text) = match (cx.link_state(), reservation(cx.lights)) {
        (LinkState::Down, _) => (
            Icon::Unplug,
            theme.error,
            "The adapter is disconnected. This is the last known state.".into(),
        ),
        _ if cx.fault_count() > 0 => return,
        (_, Some(reservation)) => {
            (Icon::Info, theme.warning, format!("No fault was found, but {reservation}."))
        }
        (_, None) => (
            Icon::CircleCheck,
            theme.good,
            "Nothing is wrong that the registers or the traffic show.".into(),
        ),
    };
    ui.horizontal(|ui| (ui.label(icon(picture).color(colour)), line(ui, text)));
}

fn rows(ui: &mut Ui, cx: &mut PaneContext, findings: &[Finding]) {
    findings.iter().take(MOST_SHOWN).for_each(|finding| row(ui, cx, finding));
    if findings.len() > MOST_SHOWN {
        line(ui, weak(format!("and {} more", findings.len() - MOST_SHOWN)));
    }
}

fn tools(ui: &mut Ui, cx: &mut PaneContext) {
    if examination_progress(ui, cx.bench, &[Examination::Identify]) {
        return;
    }
    let help = "Forget the traffic so far, read every chip, and check its part";
    if cx.bench.replay().is_none() && ui.button("Examine afresh").on_hover_text(help).clicked() {
        cx.send(Action::ForgetTraffic(None));
        cx.send(Command::ReadAll);
        cx.send(Action::Examine(Examination::Identify));
    }
    // It comes and goes, so it is last, where it moves no other button.
    let is_mendable = |finding: &&Finding| finding.is_fault() && !finding.fix.is_empty();
    let mendable: Vec<_> = cx.findings.iter().filter(is_mendable).cloned().collect();
    if mendable.len() > 1 && ui.add(primary(ui, "Fix all")).clicked() {
        cx.send(Intent::Fix(mendable));
    }
}

fn row(ui: &mut Ui, cx: &mut PaneContext, finding: &Finding) {
    let theme = Theme::of(ui);
    let (picture, colour) = match finding.severity {
        Severity::Error => (Icon::CircleAlert, theme.error),
        Severity::Warning => (Icon::TriangleAlert, theme.warning),
        Severity::Note => (Icon::Info, theme.weak),
    };
    let (code, is_note) = (finding.code.word(), !finding.is_fault());
    ui.add_space(GAP / 2.0);
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        if !finding.fix.is_empty() {
            let button = if is_note { Button::new("Change") } else { primary(ui, "Fix") };
            let button = ui.add(button).accessible_name(format!("Fix {code}"));
            if button.on_hover_text(mono(finding.fix.join("\n"))).clicked() {
                cx.selection.pick_chip(cx.bench.board(), finding.chip);
                cx.send(Intent::Fix(vec![finding.clone()]));
            }
        }
        ui.with_layout(Layout::left_to_right(Align::Min), |ui| {
            ui.label(icon(picture).color(colour));
            ui.vertical(|ui| explanation(ui, finding));
        });
    });
}

/// The message, and under it the finding's code and the start of its fix.
fn explanation(ui: &mut Ui, finding: &Finding) {
    let ink = if finding.is_fault() { Theme::of(ui).strong } else { Theme::of(ui).text };
    ui.spacing_mut().item_spacing.y = 2.0;
    paragraph(ui, RichText::new(&finding.message).color(ink));
    let fix = match &finding.fix[..] {
        [] => String::new(),
        [only] => format!(" · {only}"),
        [first, rest @ ..] => format!(" · {first} and {} more", rest.len()),
    };
    line(ui, weak(format!("{} · {}{fix}", finding.severity.word(), finding.code.word())).small());
}
