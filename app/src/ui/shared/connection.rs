//! Which adapter is in use or being opened, and how its link is.

use eframe::egui::{Context, RichText, Ui};
use ledbench_backends::{Backend, Protocol, Server, Spec, Trouble};
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use lucide_icons::Icon;

use super::Task;
use crate::ui::theme::Theme;
use crate::ui::widgets::icon;

pub(in crate::ui) struct Connection {
    spec: Spec,
    attempt: Option<Attempt>,
    server: Option<Server>,
}

/// An adapter that another thread is opening.
struct Attempt {
    spec: Spec,
    keeps_board: bool,
    /// The board about which the user was asked.
    board: Board,
    backend: Task<Box<dyn Backend>>,
}

/// How an attempt has ended.
pub(in crate::ui) enum Opened {
    Backend {
        backend: Box<dyn Backend>,
        keeps_board: bool,
        is_same_bus: bool,
    },
    /// The board is no longer the one that the user was asked about.
    ForAnotherBoard(Spec),
    Not(String),
}

impl Connection {
    pub(in crate::ui) fn new(spec: Spec) -> Self {
        Self { spec, attempt: None, server: None }
    }

    /// What the bench's backend was opened from.
    pub(in crate::ui) fn spec(&self) -> &Spec {
        &self.spec
    }

    pub(in crate::ui) fn server(&self) -> Option<&Server> {
        self.server.as_ref()
    }

    /// Whether `spec` is a real bus on which no board has been agreed to.
    pub(in crate::ui) fn is_new_bus(&self, spec: &Spec) -> bool {
        !spec.is_emulator() && *spec != self.spec
    }

    pub(in crate::ui) fn open(
        &mut self,
        ctx: &Context,
        spec: Spec,
        keeps_board: bool,
        bench: &mut Bench,
    ) {
        // A real adapter may hold the very port that is wanted.
        let (closing, wanted) = ((!bench.is_emulated()).then(|| bench.disconnect()), spec.clone());
        let backend = Task::spawn(ctx, move || {
            closing.into_iter().for_each(|closing| closing.wait());
            wanted.open().map_err(|trouble| trouble.to_string())
        });
        let board = bench.board_to_be().clone();
        self.attempt = Some(Attempt { spec, keeps_board, board, backend });
    }

    /// The end of the attempt, if it has come. From a backend on, that is the adapter in use.
    pub(in crate::ui) fn take_opened(&mut self, present: &Board) -> Option<Opened> {
        let opened = self.attempt.as_ref()?.backend.result()?;
        let Attempt { spec, keeps_board, board, .. } = self.attempt.take()?;
        Some(match opened {
            Err(why) => Opened::Not(why),
            Ok(_) if self.is_new_bus(&spec) && board != *present => Opened::ForAnotherBoard(spec),
            Ok(backend) => {
                let is_same_bus = spec == self.spec;
                *self = Self::new(spec);
                Opened::Backend { backend, keeps_board, is_same_bus }
            }
        })
    }

    /// Offers the virtual board as an adapter, or stops.
    pub(in crate::ui) fn serve(
        &mut self,
        ctx: &Context,
        protocol: Option<Protocol>,
        bench: &Bench,
    ) -> Result<(), Trouble> {
        self.server = None;
        if let Some((protocol, emulator)) = protocol.zip(bench.emulator()) {
            let ctx = ctx.clone();
            self.server = Some(Server::start(protocol, emulator, move || ctx.request_repaint())?);
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
pub(in crate::ui) enum LinkState {
    #[display("connected")]
    Good,
    #[display("connecting…")]
    Connecting,
    #[display("bus fault")]
    BusFault,
    #[display("disconnected")]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_another_real_adapter_is_a_new_bus() {
        let [used, other] =
            ["i2cdriver:A", "i2cdriver:B"].map(|spec| spec.parse::<Spec>().unwrap());
        let connection = Connection::new(used.clone());
        let is_new = [used, other, Spec::default()].map(|spec| connection.is_new_bus(&spec));
        assert_eq!(is_new, [false, true, false]);
    }
}
