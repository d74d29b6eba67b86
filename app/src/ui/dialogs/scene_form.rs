//! Saving, changing and removing a scene.

use eframe::egui::{Key, Modifiers, ScrollArea, TextEdit, Ui};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, Effect, Scene, ScenePane, SceneSpan};
use ledbench_core::internal::{parse_duration, scene_from, seconds};
use ledbench_core::script::Script;

use crate::ui::context::PaneContext;
use crate::ui::shared::View;
use crate::ui::theme::MONO;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{choose, paragraph, weak};

const HOW_IT_PLAYS: &str = "The LEDs fade to the state that the opening set and color lines give. \
    The remaining lines, from the first wait or raw transfer, then run in order.";

pub(in crate::ui) struct SceneForm {
    existing: Option<usize>,
    scene: Scene,
    fade: String,
}

impl SceneForm {
    /// A scene of the bench's present state.
    pub(in crate::ui) fn adding(bench: &Bench) -> Self {
        let mut names = (1..).map(|number| format!("Scene {number}"));
        let name =
            names.find(|name| bench.board_to_be().scene_named(name).is_none()).unwrap_or_default();
        Self::of(None, scene_from(bench, &name))
    }

    pub(super) fn editing(board: &Board, name: &str) -> Option<Self> {
        let (index, scene) = board.scene_named(name)?;
        Some(Self::of(Some(index), scene.clone()))
    }

    fn of(existing: Option<usize>, scene: Scene) -> Self {
        Self { existing, fade: seconds(scene.fade.as_secs_f64()), scene }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        let (scene, is_new) = (&mut self.scene, self.existing.is_none());
        form::title(ui, if is_new { "Save as a scene" } else { "Edit the scene" });
        form::row(ui, "Name", |ui| {
            form::first_field(form::text(ui, "Scene name", &mut scene.name, 200.0))
        });
        form::row(ui, "About", |ui| {
            form::text(ui, "About the scene", &mut scene.about, f32::INFINITY)
        });
        form::row(ui, "Fade", |ui| form::text(ui, "Fade time", &mut self.fade, 76.0));
        form::row(ui, "Effect", |ui| {
            let effects = Effect::ALL.iter().map(|&effect| (Some(effect), effect.word()));
            choose(ui, "Effect", &mut scene.effect, [(None, "none")].into_iter().chain(effects));
        });
        form::row(ui, "Show", |ui| what_to_show(ui, scene));
        let lines = ScrollArea::vertical().max_height(180.0).show(ui, |ui| {
            let edit =
                TextEdit::multiline(&mut scene.script).font(MONO).desired_width(f32::INFINITY);
            ui.add(edit).accessible_name("Scene script")
        });
        paragraph(ui, weak(HOW_IT_PLAYS).small());
        ui.checkbox(&mut scene.repeats, "Loop the remaining lines until stopped");

        let edited = self.applied_to(cx.board_to_edit().clone());
        if let Err(why) = &edited {
            form::error(ui, why);
        }
        // In the script, Enter makes a new line.
        if lines.inner.has_focus() {
            ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
        }
        let answer = form::buttons(ui, "Save", edited.is_ok(), (!is_new).then_some("Remove"));
        match (answer, edited, self.existing) {
            (Some(Answer::Confirm), Ok(board), _) => cx.send(Action::EditBoard(Box::new(board))),
            (Some(Answer::Other), _, Some(index)) if index < cx.board_to_edit().scenes.len() => {
                cx.edit_board(|board| drop(board.scenes.remove(index)));
            }
            _ => {}
        }
        answer.into()
    }

    pub(super) fn applied_to(&self, mut board: Board) -> Result<Board, String> {
        let mut scene = self.scene.clone();
        for text in [&mut scene.name, &mut scene.about, &mut scene.script] {
            *text = text.trim().into();
        }
        scene.fade = parse_duration(&self.fade)?;
        Script::parse(&scene.script, "line", &board)
            .map_err(|error| error.to_string().replacen(':', " ", 1))?;
        form::put(&mut board.scenes, self.existing, scene);
        board.check().map_err(|error| error.to_string())?;
        Ok(board)
    }
}

fn what_to_show(ui: &mut Ui, scene: &mut Scene) {
    let panes = [None].into_iter().chain(ScenePane::ALL.iter().copied().map(Some));
    form::pick(ui, "Scene pane", 130.0, &mut scene.pane, panes, |pane| {
        pane.map_or("Any pane", |pane| View::of_scene(pane).label()).into()
    });
    let spans = [None].into_iter().chain(SceneSpan::ALL.iter().copied().map(Some));
    form::pick(ui, "Scene span", 170.0, &mut scene.span, spans, |span| {
        span.map_or("Any waveform span".into(), |span| format!("Waveform span: {}", span.word()))
    });
}
