//! Adding, changing and removing a fixture.

use eframe::egui::{ScrollArea, Ui};
use ledbench_chips::{Channel, ChipId};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, Emitter, EmitterColour, Fixture, FixtureId};
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::controls::fixture_of_leds::spare_name;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{icon_button, segmented};

const KINDS: [(&[EmitterColour], &str); 5] = {
    use EmitterColour::*;
    [
        (&[Red, Green, Blue], "RGB"),
        (&[Red, Green, Blue, White], "RGBW"),
        (&[Red, Green, Blue, Amber], "RGBA"),
        (&[WarmWhite, CoolWhite], "Two whites"),
        (&[White], "Single"),
    ]
};

pub(in crate::ui) struct FixtureForm {
    existing: Option<FixtureId>,
    fixture: Fixture,
}

impl FixtureForm {
    /// An RGB fixture on the first free channels, from `chip` onwards.
    pub(in crate::ui) fn adding(board: &Board, chip: Option<ChipId>) -> Self {
        let fixture = Fixture::new(spare_name(board), Vec::new());
        let mut form = Self { existing: None, fixture };
        KINDS[0].0.iter().for_each(|&colour| form.add_emitter(board, chip, colour));
        form
    }

    pub(super) fn editing(board: &Board, id: FixtureId) -> Option<Self> {
        Some(Self { existing: Some(id), fixture: board.fixture(id)?.clone() })
    }

    fn add_emitter(&mut self, board: &Board, near: Option<ChipId>, colour: EmitterColour) {
        let emitters = &mut self.fixture.emitters;
        let first = emitters.last().map(|emitter| emitter.chip).or(near).unwrap_or(ChipId(0));
        let chips = board.each_chip().skip(first.0).chain(board.each_chip());
        let mut channels =
            chips.flat_map(|(id, chip)| chip.part().channels().map(move |c| (id, chip, c)));
        let free = channels.find(|&(id, chip, channel)| {
            board.emitter_on(id, channel).is_none_or(|(owner, _)| Some(owner) == self.existing)
                && !chip.is_gpio(channel)
                && !emitters.iter().any(|e| (e.chip, e.channel) == (id, channel))
        });
        let (chip, channel) =
            free.map_or((first, Channel::new(0)), |(id, _, channel)| (id, channel));
        emitters.push(Emitter::new(chip, channel, colour));
    }

    fn become_kind(&mut self, board: &Board, colours: &[EmitterColour]) {
        self.fixture.emitters.truncate(colours.len());
        for (index, &colour) in colours.iter().enumerate() {
            match self.fixture.emitters.get_mut(index) {
                Some(kept) if kept.colour == colour => {}
                Some(kept) => *kept = Emitter::new(kept.chip, kept.channel, colour),
                None => self.add_emitter(board, None, colour),
            }
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        let (board, is_new) = (&cx.board_to_edit().clone(), self.existing.is_none());
        form::title(ui, if is_new { "Add a fixture" } else { "Edit the fixture" });
        form::row(ui, "Name", |ui| {
            form::first_field(form::text(ui, "Fixture name", &mut self.fixture.name, 200.0));
        });
        let colours: Vec<_> = self.fixture.emitters.iter().map(|emitter| emitter.colour).collect();
        if let Some(kind) =
            form::row(ui, "Kind", |ui| segmented(ui, "Kind", Some(&colours[..]), KINDS))
        {
            self.become_kind(board, kind);
        }
        ScrollArea::vertical().max_height(260.0).auto_shrink([false, true]).show(ui, |ui| {
            let mut number = 0;
            self.fixture.emitters.retain_mut(|emitter| {
                number += 1;
                !form::row(ui, &format!("Emitter {number}"), |ui| {
                    emitter_row(ui, board, emitter, number)
                })
            });
        });
        if form::row(ui, "", |ui| ui.button("Add an emitter").clicked()) {
            self.add_emitter(board, cx.selection.chip, EmitterColour::White);
        }

        let edited = self.applied_to(board.clone());
        let answer = form::edit_buttons(ui, is_new, edited.as_ref().err());
        match (answer, edited, self.existing) {
            (Some(Answer::Confirm), Ok(mut board), _) => {
                board.follow_renames(cx.board_to_edit());
                let id = self.existing.unwrap_or(FixtureId(board.fixtures.len() - 1));
                cx.selection.pick_fixture(&board, id);
                cx.send(Action::EditBoard(Box::new(board)));
            }
            (Some(Answer::Other), _, Some(id)) if board.fixture(id).is_some() => {
                cx.edit_board(|board| drop(board.fixtures.remove(id.0)));
            }
            _ => {}
        }
        answer.into()
    }

    pub(super) fn applied_to(&self, mut board: Board) -> Result<Board, String> {
        let mut fixture = self.fixture.clone();
        fixture.name = fixture.name.trim().into();
        form::put(&mut board.fixtures, self.existing.map(|id| id.0), fixture);
        board.check().map_err(|error| error.to_string())?;
        Ok(board)
    }
}

/// Returns whether the emitter is to be removed.
fn emitter_row(ui: &mut Ui, board: &Board, emitter: &mut Emitter, number: usize) -> bool {
    let name = |what| format!("Emitter {number} {what}");
    let word = |colour: &EmitterColour| colour.word().to_owned();
    form::pick(ui, &name("colour"), 104.0, &mut emitter.colour, EmitterColour::ALL, word);

    let chip_name = |&id: &ChipId| board.chip(id).map(|chip| chip.name.clone()).unwrap_or_default();
    let chips = board.each_chip().map(|(id, _)| id);
    form::pick(ui, &name("chip"), 104.0, &mut emitter.chip, chips, chip_name);

    let channels = board.chip(emitter.chip).into_iter().flat_map(|chip| chip.part().channels());
    form::pick(ui, &name("channel"), 84.0, &mut emitter.channel, channels, Channel::to_string);
    icon_button(ui, Icon::X, &format!("Remove emitter {number}")).clicked()
}
