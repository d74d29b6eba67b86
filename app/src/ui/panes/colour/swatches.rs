//! Colours to come back to: the board's swatches, and two to compare.

use eframe::egui::{Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo};
use ledbench_core::colour::{Tone, Wish};
use ledbench_core::internal::percent;
use lucide_icons::Icon;

use super::Subject;
use crate::ui::context::PaneContext;
use crate::ui::theme::{CONTROL_HEIGHT, GAP, RADIUS, Theme};
use crate::ui::tint;
use crate::ui::widgets::{choose, dot, focus_ring, icon_button};

/// Two wishes, of which the fixture has one.
#[derive(Debug, Default)]
pub(super) struct Comparison {
    is_on_second: bool,
    other: Option<Wish>,
}

impl Comparison {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
        let was_on_second = self.is_on_second;
        choose(ui, "Compare", &mut self.is_on_second, [(false, "1st"), (true, "2nd")]);
        if self.is_on_second != was_on_second
            && let Some(Wish { tone, brightness }) = self.other.replace(subject.wish)
        {
            cx.send(subject.wishing(tone, brightness));
        }
        if let Some(other) = self.other {
            let name = if self.is_on_second { "1st" } else { "2nd" };
            let fill = tint::from_srgb(subject.mixer.on_screen(other.tone));
            let apart = subject.mixer.achieved(&subject.duties, other).delta_uv;
            let (tone, level) = (other.tone, percent(other.brightness));
            dot(ui, 7.0, fill, true).on_hover_text(format!(
                "The {name} colour is {tone} at {level}, Δu′v′ {apart:.4} from this."
            ));
        }
    }
}

pub(super) fn show(ui: &mut Ui, cx: &mut PaneContext, subject: &Subject) {
    ui.spacing_mut().item_spacing.x = GAP / 2.0;
    let board = cx.board();
    for &tone in &board.swatches {
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(CONTROL_HEIGHT), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Swatch {tone}")));
        let srgb = subject.mixer.on_screen(tone);
        let rim = Stroke::new(
            1.0,
            if response.hovered() { Theme::of(ui).strong } else { Theme::of(ui).line },
        );
        ui.painter().rect(rect, RADIUS, tint::from_srgb(srgb), rim, StrokeKind::Inside);
        focus_ring(ui, &response);
        let response = response.on_hover_text(format!("{tone}\nRight-click to remove it."));
        if response.clicked() {
            cx.send(subject.toned(tone));
        } else if response.secondary_clicked() {
            cx.edit_board(|board| board.swatches.retain(|&own| own != tone));
        }
    }
    // As it will read back from the file.
    let tone = subject.full_tone().to_string().parse::<Tone>().ok();
    if let Some(tone) = tone.filter(|tone| !board.swatches.contains(tone))
        && icon_button(ui, Icon::Plus, "Keep this colour as a swatch").clicked()
    {
        cx.edit_board(|board| {
            board.swatches.retain(|&own| own != tone);
            board.swatches.push(tone);
        });
    }
}
