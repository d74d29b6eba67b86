//! The progress of work that takes a while.

use std::time::Duration;

use eframe::egui::{Button, ProgressBar, Ui};
use ledbench_core::examine::Progress;

/// How far some work has got, and a button that cancels it.
pub(in crate::ui) fn progress(ui: &mut Ui, work: &Progress) {
    ui.add(ProgressBar::new(work.share()).desired_width(120.0).desired_height(6.0));
    if ui.add_enabled(!work.is_cancelled(), Button::new("Cancel")).clicked() {
        work.cancel();
    }
    ui.ctx().request_repaint_after(Duration::from_millis(100));
}
