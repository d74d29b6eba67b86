//! Copying a link to the board, and opening one.

use eframe::egui::Context;
use ledbench_core::share;

use super::Window;
use crate::ui::platform::page_address;
use crate::ui::shared::{Destination, board_title};

impl Window {
    pub(super) fn copy_link(&mut self, ctx: &Context) {
        let Some(address) = page_address() else { return };
        match share::link(&address, self.bench.board(), &self.bench.live_state()) {
            Ok(link) => {
                self.notices.tell(format!(
                    "Copied a link of {} characters. It holds the board, with the registers and \
                     colours that you see now.",
                    link.len()
                ));
                ctx.copy_text(link);
            }
            Err(error) => self.notices.fail(format!("Cannot make {error}.")),
        }
    }

    pub(super) fn open_link(&mut self, ctx: &Context, link: &str) {
        match share::open(link) {
            Ok(file) => {
                self.notices
                    .tell(format!("The link holds a board: {}.", board_title(file.board())));
                self.ask_to_leave(ctx, Destination::Text(file.into()));
            }
            Err(error) => self.notices.fail(format!("Cannot open {error}.")),
        }
    }
}
