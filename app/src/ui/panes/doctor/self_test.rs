//! Starting the self-test, its results, and faults to practise on.

use eframe::egui::{Align, Button, Ui};
use ledbench_backends::Fault;
use ledbench_chips::{Part, Role};
use ledbench_core::action::Action;
use ledbench_core::examine::{Check, Examination, SelfTest, Verdict, html_report};
use ledbench_core::internal::CheckKind;
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::controls::examination_progress;
use crate::ui::shared::Command;
use crate::ui::theme::Theme;
use crate::ui::widgets::{bar, form, icon, line, paragraph, strong, text_cell, weak};

const WHAT_IT_DOES: &str =
    "It writes and reads back unused registers of each chip, then restores them. No LED changes.";

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext) {
    let test = cx.bench.self_test();
    bar(ui, |ui| line(ui, strong("Self-test")), |ui| tools(ui, cx, test));
    match test {
        Some(test) => all_results(ui, test),
        None => drop(paragraph(ui, weak(WHAT_IT_DOES))),
    }
    if test.is_some_and(|test| test.is_partial) {
        line(ui, weak("It was cancelled. The chips are as they were."));
    }
    fault_picker(ui, cx);
}

fn tools(ui: &mut Ui, cx: &mut PaneContext, test: Option<&SelfTest>) {
    if examination_progress(ui, cx.bench, &[Examination::SelfTest]) {
        return;
    }
    if ui.add_enabled(test.is_some(), Button::new("Save report…")).clicked()
        && let Some(test) = test
    {
        cx.ask_to_save("report", "html", html_report(cx.bench, test).as_bytes());
    }
    let help = "Light one channel at a time, and build the fixtures from what you see";
    cx.on_click(ui.button("Find the LEDs…").on_hover_text(help), Command::Walk);
    cx.on_click(ui.button("Run").accessible_name("Run the self-test"), Command::SelfTest);
}

/// On a large board, the chips that passed share one line.
fn all_results(ui: &mut Ui, test: &SelfTest) {
    const MOST_LISTED: usize = 8;
    let has_passed = |own: &&[Check]| own.iter().all(|check| check.verdict != Verdict::Failed);
    let chips = test.checks.chunk_by(|a, b| a.chip == b.chip);
    let (passed, failed): (Vec<_>, Vec<_>) = chips.partition(has_passed);
    failed.into_iter().for_each(|own| results(ui, own));
    if passed.len() > MOST_LISTED {
        let tick = icon(Icon::CircleCheck).color(Theme::of(ui).good);
        ui.horizontal(|ui| (ui.label(tick), line(ui, format!("{} chips passed", passed.len()))));
    } else {
        passed.into_iter().for_each(|own| results(ui, own));
    }
}

/// One line for a chip that passed, and one for each check that did not.
fn results(ui: &mut Ui, checks: &[Check]) {
    let theme = Theme::of(ui);
    let all: Vec<_> =
        checks.iter().map(|check| format!("{}: {}", check.name, check.message)).collect();
    let mut row = |picture, colour, text: String| {
        ui.horizontal_top(|ui| {
            ui.label(icon(picture).color(colour));
            paragraph(ui, text).on_hover_text(all.join("\n"));
        });
    };
    let count = |verdict| checks.iter().filter(|check| check.verdict == verdict).count();
    if count(Verdict::Failed) == 0 {
        let (chip, passed) = (&checks[0].chip, count(Verdict::Passed));
        row(
            Icon::CircleCheck,
            theme.good,
            format!("{chip} passed {passed} of {} checks", checks.len()),
        );
    }
    for Check { chip, name, verdict, message, kind, .. } in checks {
        let text = format!("{chip} {name} {}. {message}", verdict.word());
        match verdict {
            Verdict::Failed => row(Icon::CircleX, theme.error, text),
            Verdict::Skipped if *kind == CheckKind::ReadBack => row(Icon::Minus, theme.weak, text),
            _ => {}
        }
    }
}

fn fault_picker(ui: &mut Ui, cx: &mut PaneContext) {
    let Some(((id, chip), emulator)) = cx.chip().zip(cx.bench.emulator()) else { return };
    let mut fault = emulator.fault(id);
    let faults = [
        None,
        Some(Fault::Absent),
        stuck_bit(chip.part()),
        Some(Fault::BrownOut),
        Some(Fault::Nacks),
    ];
    let label = |fault: &Option<Fault>| match fault {
        None => "No fault",
        Some(Fault::Absent) => "Not fitted",
        Some(Fault::BrownOut) => "Brown-outs",
        Some(Fault::Nacks) => "Random NACKs",
        Some(_) => "A stuck bit",
    };
    ui.horizontal(|ui| {
        text_cell(ui, 150.0, Align::Min, weak(format!("Simulate a fault on {}", chip.name)));
        if form::pick(ui, "Injected fault", 130.0, &mut fault, faults, |fault| label(fault).into())
        {
            cx.send(Action::Inject { chip: id, fault });
        }
    });
}

/// It is put in a rate register, which is the likeliest to be spare.
fn stuck_bit(part: &Part) -> Option<Fault> {
    let rate = part
        .registers()
        .iter()
        .rfind(|r| matches!(r.role, Role::GroupRate | Role::Prescaler(_)))?;
    Some(Fault::StuckBit { reg: rate.address, bit: 3, is_set: true })
}
