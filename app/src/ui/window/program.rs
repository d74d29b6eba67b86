//! Starting the user's own program, and telling of its failure.

use std::time::Duration;

use eframe::egui::Context;
use ledbench_backends::Ending;

use super::Window;
use crate::ui::widgets::form::capitalised;

/// How long a screenshot waits for a program that does not end.
const START_TIME: Duration = Duration::from_secs(3);
const ON_THE_DEMO: &str = "The program runs on the demo board, which is already set up and lit. \
                           To judge it from power-up, choose File > New board and add your chip.";

impl Window {
    pub(super) fn run_program(&mut self, ctx: &Context, command: String) {
        self.notices.clear_error();
        self.halt();
        match self.panes.script.run_program(ctx, &self.bench, command) {
            Ok(()) if self.document.is_demo() => self.notices.tell(ON_THE_DEMO.into()),
            Ok(()) => {}
            Err(error) => self.notices.fail(capitalised(&error.to_string())),
        }
    }

    /// A failure is told here too, since the program's own pane may be hidden.
    pub(super) fn follow_program(&mut self, ctx: &Context) {
        if let Some(ending @ Ending::Exited(1..)) = self.panes.script.program.advance(ctx) {
            self.notices.tell(format!("{}.", capitalised(&ending.to_string())));
        }
    }

    pub(super) fn is_program_starting(&self) -> bool {
        self.panes.script.program.running_for().is_some_and(|time| time < START_TIME)
    }
}
