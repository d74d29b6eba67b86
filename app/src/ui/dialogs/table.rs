//! A fixture's palette or dimming curve, as a table for firmware.

use eframe::egui::Ui;
use ledbench_core::board::{Board, FixtureId};
use ledbench_core::colour::{Mixer, Tone, Wish};
use ledbench_core::internal::table::TableFormat;
use ledbench_core::internal::{Lighting, Saved, table};

use crate::ui::context::PaneContext;
use crate::ui::controls::code;
use crate::ui::shared::Outgoing;
use crate::ui::widgets::form::{self, Flow};
use crate::ui::widgets::{choose, weak};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Curve(usize),
    Palette,
}

pub(in crate::ui) struct TableForm {
    work: Outgoing,
    fixture: FixtureId,
    tone: Tone,
    content: Content,
    format: TableFormat,
    text: Option<Result<String, String>>,
}

impl TableForm {
    /// For the colour that `work` gives the fixture `id`.
    pub(in crate::ui) fn new(board: &Board, work: Outgoing, id: FixtureId) -> Option<Self> {
        let wish = Saved { board, state: &work.state }.wish(id);
        let mixer = Mixer::new(board.fixture(id)?);
        let tone = match wish.tone {
            Tone::Srgb(_) => Tone::Srgb(mixer.as_picked(wish).0),
            tone => tone,
        };
        Some(Self {
            work,
            fixture: id,
            tone,
            content: Content::Curve(32),
            format: TableFormat::default(),
            text: None,
        })
    }

    fn generate(&self, board: &Board) -> Result<String, String> {
        let work = &Saved { board, state: &self.work.state };
        if let Content::Curve(steps) = self.content {
            return table::dimming_curve(work, self.fixture, self.tone, steps, self.format);
        }
        let swatches = &board.swatches;
        let tones = if swatches.is_empty() { &[self.tone][..] } else { swatches };
        let colours: Vec<_> =
            tones.iter().map(|&tone| (tone.to_string(), Wish { tone, brightness: 1.0 })).collect();
        table::palette(work, self.fixture, &colours, self.format)
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        ui.set_width(code::WIDTH);
        form::title(ui, "Export a table of register values");
        ui.horizontal(|ui| {
            let contents = [
                (Content::Curve(16), "16 steps"),
                (Content::Curve(32), "32"),
                (Content::Curve(64), "64"),
                (Content::Curve(256), "256"),
                (Content::Palette, "Palette"),
            ];
            let formats = TableFormat::ALL.iter().map(|&format| (format, format.label()));
            let has_new_content = choose(ui, "Table", &mut self.content, contents);
            if choose(ui, "Format", &mut self.format, formats) || has_new_content {
                self.text = None;
            }
            ui.label(weak(match self.content {
                Content::Palette => "The board's swatches".into(),
                Content::Curve(_) => format!("{}, dimmed evenly to the eye", self.tone),
            }));
        });
        form::caution(ui, &self.work.caveat);
        let text = self.text.take().unwrap_or_else(|| self.generate(cx.board()));
        match self.text.insert(text) {
            Ok(text) => code::show(ui, cx, text, "colours", self.format.extension()),
            Err(why) => {
                form::error(ui, why);
                if ui.button("Close").clicked() { Flow::Close } else { Flow::Stay }
            }
        }
    }
}
