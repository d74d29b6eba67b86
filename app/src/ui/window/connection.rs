//! Opening an adapter without holding up the window, and serving the virtual board.

use eframe::egui::Context;
use ledbench_backends::{Protocol, Server, Spec, Speed};
use ledbench_core::action::Action;
use ledbench_core::board::BoardFile;

use super::Window;
use super::offers::Offer;
use crate::ui::dialogs::Dialog;
use crate::ui::shared::{Attempt, Connection, Task, View};

impl Window {
    pub(super) fn ask_to_connect(&mut self, ctx: &Context, spec: Spec) {
        let is_harmless = spec.is_emulator() || self.bench.board_to_be().chips.is_empty();
        if is_harmless || spec == self.connection.spec {
            self.connect(ctx, spec, true);
        } else {
            self.dialog = Some(Dialog::KeepBoard(spec));
        }
    }

    pub(super) fn connect(&mut self, ctx: &Context, spec: Spec, keeps_board: bool) {
        self.notices.clear_error();
        self.halt();
        // A real adapter may hold the very port that is wanted.
        let closing = (!self.bench.is_emulated()).then(|| self.bench.disconnect());
        let wanted = spec.clone();
        let backend = Task::spawn(ctx, move || {
            if let Some(closing) = closing {
                closing.wait();
            }
            wanted.open().map_err(|trouble| trouble.to_string())
        });
        let board = self.bench.board_to_be().clone();
        self.connection.attempt = Some(Attempt { spec, keeps_board, board, backend });
    }

    pub(super) fn finish_connecting(&mut self) {
        // An open dialog is about the present adapter, and may go on to send it a board.
        if self.dialog.is_some() {
            return;
        }
        let attempt = &mut self.connection.attempt;
        let Some(opened) = attempt.as_ref().and_then(|attempt| attempt.backend.result()) else {
            return;
        };
        match (attempt.take(), opened) {
            (Some(Attempt { spec, board, .. }), Ok(_))
                if spec != self.connection.spec
                    && !spec.is_emulator()
                    && board != *self.bench.board_to_be() =>
            {
                self.dialog = Some(Dialog::KeepBoard(spec));
            }
            (Some(Attempt { spec, keeps_board, .. }), Ok(backend)) => {
                self.halt();
                let speed = self.bench.speed();
                let is_same_bus = spec == self.connection.spec && self.bench.replay().is_none();
                let keeps_speed = is_same_bus && speed != Speed::STANDARD;
                if !keeps_board {
                    self.set_readings_aside();
                }
                self.bench.reconnect(backend, keeps_board);
                self.remember_adapter(&spec);
                self.connection = Connection::new(spec);
                if keeps_speed {
                    self.act(Action::SetSpeed(speed));
                }
                if !keeps_board {
                    self.adopt(BoardFile::default());
                } else if self.bench.is_emulated() {
                    self.act(Action::Resend);
                    self.bench.forget_history();
                } else {
                    self.offers.push(Offer::Differences);
                }
                self.panes.forget_chips();
                if self.bench.board_to_be().chips.is_empty() && !self.bench.is_emulated() {
                    self.layout.reveal(View::Scan);
                }
            }
            (_, Err(why)) => self.notices.fail(why),
            (None, Ok(_)) => {}
        }
    }

    /// Keeps a real adapter to be offered at the next start. Choosing the emulator forgets it.
    pub(super) fn remember_adapter(&mut self, spec: &Spec) {
        self.offers.withdraw_adapter();
        self.remember(|last| last.adapter = (!spec.is_emulator()).then(|| spec.to_string()));
    }

    pub(super) fn serve(&mut self, ctx: &Context, protocol: Option<Protocol>) {
        self.connection.server = None;
        let ctx = ctx.clone();
        let Some((protocol, emulator)) = protocol.zip(self.bench.emulator()) else { return };
        match Server::start(protocol, emulator, move || ctx.request_repaint()) {
            Ok(server) => self.connection.server = Some(server),
            Err(trouble) => self.notices.fail(trouble),
        }
    }
}
