//! What is special about a register's value, told by an icon and words as well as a colour.

use eframe::egui::{Color32, RichText, Ui};
use ledbench_chips::Role;
use ledbench_core::bench::Bench;
use lucide_icons::Icon;

use super::row::Row;
use crate::ui::theme::Theme;
use crate::ui::widgets::icon;

#[derive(Debug, Clone, Copy)]
pub(super) enum Mark {
    Staged,
    Unsent,
    Mismatch {
        expected: u8,
    },
    Unknown,
    Unconfirmed,
    Differs {
        baseline: u8,
    },
    /// The chip changes it by itself, and is not being polled.
    MayBeStale,
}

impl Mark {
    /// The most pressing mark of `row`.
    pub(super) fn of(bench: &Bench, row: &Row) -> Option<Self> {
        let key @ (chip, reg) = (row.id, row.register.address);
        let expected = bench.seen(chip).and_then(|seen| seen.expected.get(reg));
        let unconfirmed = bench.seen(chip).and_then(|seen| seen.unconfirmed.get(reg));
        let baseline = row.baseline.filter(|_| row.differences() != 0);
        let moves = matches!(row.register.role, Role::Input(_) | Role::Errors(_));
        (bench.staged().contains_key(&key).then_some(Self::Staged))
            .or(bench.unsent().contains_key(&key).then_some(Self::Unsent))
            .or(row.value().is_none().then_some(Self::Unknown))
            .or(expected.map(|expected| Self::Mismatch { expected }))
            .or(unconfirmed.map(|_| Self::Unconfirmed))
            .or(baseline.map(|baseline| Self::Differs { baseline }))
            .or((moves && !bench.is_polling()).then_some(Self::MayBeStale))
    }

    pub(super) fn colour(self, ui: &Ui) -> Color32 {
        let theme = Theme::of(ui);
        match self {
            Self::Staged => theme.accent,
            Self::Unsent | Self::Mismatch { .. } => theme.error,
            Self::Unknown | Self::Unconfirmed | Self::MayBeStale => theme.weak,
            Self::Differs { .. } => theme.warning,
        }
    }

    pub(super) fn show(self, ui: &mut Ui, has_room: bool) {
        let (picture, words, help) = match self {
            Self::Staged => (Icon::Clock, "staged".into(), "It is sent when you apply."),
            Self::Unsent => {
                (Icon::CircleAlert, "not sent".into(), "The chip did not acknowledge the write.")
            }
            Self::Mismatch { expected } => (
                Icon::TriangleAlert,
                format!("not 0x{expected:02X}"),
                "The chip reads back something other than it last held or was sent.",
            ),
            Self::Unknown => (Icon::CircleDashed, "unknown".into(), "It has not been read."),
            Self::Unconfirmed => (
                Icon::CircleDashed,
                "unconfirmed".into(),
                "The adapter cannot tell whether it arrived. Read and Verify can.",
            ),
            Self::MayBeStale => (
                Icon::Hourglass,
                "may be stale".into(),
                "This is what the last read gave. The pins may have changed since: press Read.",
            ),
            Self::Differs { baseline } => (
                Icon::Diff,
                format!("was 0x{baseline:02X}"),
                "It differs from the snapshot or the power-up value.",
            ),
        };
        let face = if has_room { RichText::new(&words).small() } else { icon(picture) };
        let label = ui.label(face.color(self.colour(ui)));
        label.accessible_name(&words).on_hover_text(format!("{words}\n{help}"));
    }
}
