//! Which adapter is in use or being opened, and how its link is.

use eframe::egui::{RichText, Ui};
use ledbench_backends::{Backend, Server, Spec, Trouble};
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use lucide_icons::Icon;

use super::Task;
use crate::ui::theme::Theme;
use crate::ui::widgets::icon;

pub(in crate::ui) struct Connection {
    /// What the bench's backend was opened from.
    pub(in crate::ui) spec: Spec,
    pub(in crate::ui) attempt: Option<Attempt>,
    pub(in crate::ui) server: Option<Server>,
}

/// An adapter that another thread is opening.
pub(in crate::ui) struct Attempt {
    pub(in crate::ui) spec: Spec,
    pub(in crate::ui) keeps_board: bool,
    /// The board about which the user was asked.
    pub(in crate::ui) board: Board,
    pub(in crate::ui) backend: Task<Box<dyn Backend>>,
}

impl Connection {
    pub(in crate::ui) fn new(spec: Spec) -> Self {
        Self { spec, attempt: None, server: None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum LinkState {
    Good,
    Connecting,
    BusFault,
    Down,
}

impl LinkState {
    pub(in crate::ui) fn of(bench: &Bench, connection: &Connection) -> Self {
        match bench.fault() {
            _ if connection.attempt.is_some() => Self::Connecting,
            None => Self::Good,
            Some(Trouble::Disconnected(_)) => Self::Down,
            Some(_) => Self::BusFault,
        }
    }

    pub(in crate::ui) fn word(self) -> &'static str {
        match self {
            Self::Good => "connected",
            Self::Connecting => "connecting…",
            Self::BusFault => "bus fault",
            Self::Down => "disconnected",
        }
    }

    pub(in crate::ui) fn light(self, ui: &Ui) -> RichText {
        let theme = Theme::of(ui);
        match self {
            Self::Good => RichText::new("●").small().color(theme.good),
            Self::Connecting => icon(Icon::Hourglass).color(theme.accent),
            Self::BusFault => icon(Icon::TriangleAlert).color(theme.warning),
            Self::Down => icon(Icon::Unplug).color(theme.error),
        }
    }
}
