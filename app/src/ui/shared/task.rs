//! Work that must not hold up a frame.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use eframe::egui::Context;
use ledbench_core::internal::platform;

/// A result that another thread is working on. Dropping it lets the work run out unheeded.
///
/// In a browser the work is done at once, and does hold up the frame.
pub(in crate::ui) struct Task<T>(Receiver<Result<T, String>>);

impl<T: Send + 'static> Task<T> {
    pub(in crate::ui) fn spawn(
        ctx: &Context,
        work: impl FnOnce() -> Result<T, String> + Send + 'static,
    ) -> Self {
        let (ctx, (sender, receiver)) = (ctx.clone(), mpsc::channel());
        // If no thread can be had, the channel closes and `result` says so.
        let _ = platform::spawn(move || {
            let _ = sender.send(work());
            ctx.request_repaint();
        });
        Self(receiver)
    }

    pub(in crate::ui) fn result(&self) -> Option<Result<T, String>> {
        match self.0.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err("The work stopped before its end.".into())),
        }
    }
}
