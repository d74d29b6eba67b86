//! Playing scenes and effects in the window.

use eframe::egui::Context;
use ledbench_core::action::{Action, WriteMode};
use ledbench_core::board::Scene;
use ledbench_core::platform::Instant;
use ledbench_core::script::Script;
use ledbench_core::show::{Leftovers, Show};

use super::Window;
use crate::ui::shared::{RestorePoint, ShowId, View};

impl Window {
    pub(super) fn play(&mut self, show_id: Option<ShowId>) {
        self.playback.show_id = None;
        let before = self.playback.show.take().and(self.playback.before_effect.take());
        let Some(show_id) = show_id else {
            // This is still the effect's own undo step, which then changes nothing.
            if let Some(before) = before {
                self.act(before.into_action());
            }
            return;
        };
        if self.bench.mode() == WriteMode::Staged {
            return self.notices.tell("Scenes and effects play in Live mode.".into());
        }
        self.halt();
        let (is_effect, follows_effect) = (matches!(show_id, ShowId::Effect(_)), before.is_some());
        let before_effect =
            is_effect.then(|| before.unwrap_or_else(|| RestorePoint::of(&self.bench)));
        self.notices.clear_error();
        let show = match show_id {
            ShowId::Effect(effect) => Ok(Show::of_effect(effect)),
            ShowId::Scene(index) => {
                let Some(scene) = self.bench.board().scenes.get(index).cloned() else { return };
                self.show_point_of(&scene);
                Show::of_next_scene(&self.bench, &scene, &mut self.playback.leftovers)
            }
        };
        match show {
            Ok(show) => {
                self.playback.show_id = Some(show_id);
                self.playback.show = Some((show, Instant::now()));
                self.playback.before_effect = before_effect;
            }
            Err(error) => self.notices.fail(error),
        }
        // The whole show is one step to undo, and so is one effect after another.
        if !follows_effect {
            self.bench.end_gesture();
        }
        self.bench.begin_gesture();
    }

    /// Selects what the first line of `scene` names, and turns to its pane and its span.
    pub(super) fn show_point_of(&mut self, scene: &Scene) {
        let board = self.bench.board();
        let script = Script::parse(&scene.script, "", board).ok();
        match script.and_then(|script| script.steps.into_iter().next()).map(|step| step.action) {
            Some(Action::Colour { fixture, .. }) => self.selection.pick_fixture(board, fixture),
            Some(Action::Set { place, .. }) => self.selection.pick_chip(board, place.chip),
            _ => {}
        }
        if let Some(pane) = scene.pane {
            self.layout.reveal(View::of_scene(pane));
        }
        // One scene's span does not stay for the next.
        if scene.span.is_some() || self.playback.has_chosen_span {
            self.panes.waveforms.show_span(scene.span);
        }
        self.playback.has_chosen_span = scene.span.is_some();
    }

    pub(super) fn advance_show(&mut self, ctx: &Context) {
        let Some((show, started)) = &mut self.playback.show else { return };
        show.set_effect_speed(self.playback.speed.factor());
        match show.advance(&mut self.bench, started.elapsed()) {
            Ok(Some(pause)) => return ctx.request_repaint_after(pause),
            Ok(None) => {}
            Err(problem) => self.notices.fail(problem),
        }
        self.playback.show = None;
    }

    pub(super) fn stop_show(&mut self) {
        if self.playback.show.take().is_some() {
            self.bench.end_gesture();
        }
    }

    /// Anything that changes the chips or the board is the user taking over.
    pub(super) fn yield_to(&mut self, action: &Action) {
        let only_looks = matches!(
            action,
            Action::Read(_)
                | Action::SetSpeed(_)
                | Action::SetVerify(_)
                | Action::SetPolling(_)
                | Action::ClearLog
        );
        // An edit builds on the user's own colours, and not on the frame that it interrupts.
        if matches!(
            action,
            Action::Edit { .. }
                | Action::Colour { .. }
                | Action::Code { .. }
                | Action::Led { .. }
                | Action::Signal { .. }
        ) && self.playback.show.is_some()
            && let Some(before) = self.playback.before_effect.take()
        {
            self.bench.apply(before.into_action());
        }
        if !only_looks {
            self.stop_show();
        }
        if matches!(action, Action::AllOff | Action::OpenBoard(_) | Action::Undo) {
            self.playback.show_id = None;
        }
        if matches!(action, Action::OpenBoard(_) | Action::Replay(_)) {
            self.playback.leftovers = Leftovers::default();
        }
    }
}
