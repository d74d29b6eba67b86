//! Adding, changing and removing a device.

mod device;
mod numbers;

use device::{Existing, Kind};
use eframe::egui::{Align, CollapsingHeader, ScrollArea, Ui};
use ledbench_chips::{Address, Branch, Channel, ChipId, MuxId, Part, Socket, Wiring};
use ledbench_core::action::Action;
use ledbench_core::board::{
    Board, BoardChip, BoardMux, ChannelSetup, EmitterColour, Stranger, Tie,
};
use ledbench_core::internal::parse_address;
use numbers::Numbers;

use crate::ui::context::PaneContext;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{choose, text_cell, weak};

pub(in crate::ui) struct ChipForm {
    existing: Option<Existing>,
    /// Everything that is not typed. It also carries what this form does not show.
    chip: BoardChip,
    kind: Kind,
    address: String,
    numbers: Numbers,
    control: String,
}

impl ChipForm {
    pub(in crate::ui) fn adding(board: &Board) -> Self {
        let part = &Part::all()[0];
        let address = Kind::Driver(part).free_address(board, None);
        Self::of(None, BoardChip::new(board.spare_chip_name(), Socket::new(part, address)))
    }

    pub(super) fn editing(board: &Board, id: ChipId) -> Option<Self> {
        Some(Self::of(Some(Existing::Chip(id)), board.chip(id)?.clone()))
    }

    pub(super) fn editing_mux(board: &Board, id: MuxId) -> Option<Self> {
        let mux = board.mux(id)?;
        let place = (mux.socket.address, mux.socket.behind);
        Some(Self::of_other(Existing::Mux(id), Kind::Mux(mux.socket.part), &mux.name, place))
    }

    pub(super) fn editing_stranger(board: &Board, name: &str) -> Option<Self> {
        let (index, stranger) = board.strangers.iter().enumerate().find(|(_, s)| s.name == name)?;
        let place = (stranger.address, board.branch_of(stranger));
        Some(Self::of_other(Existing::Stranger(index), Kind::Stranger, name, place))
    }

    /// The form of a device that is no LED driver.
    fn of_other(
        existing: Existing,
        kind: Kind,
        name: &str,
        (address, behind): (Address, Option<Branch>),
    ) -> Self {
        let mut chip = BoardChip::new(name, Socket::new(&Part::all()[0], address));
        chip.behind = behind;
        Self { kind, ..Self::of(Some(existing), chip) }
    }

    fn of(existing: Option<Existing>, chip: BoardChip) -> Self {
        Self {
            existing,
            kind: Kind::Driver(chip.part()),
            address: chip.address().to_string(),
            numbers: Numbers::of(&chip),
            control: chip.control.as_ref().map(|tie| tie.word().to_owned()).unwrap_or_default(),
            chip,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        ui.set_width(form::WIDTH + 60.0);
        let is_new = self.existing.is_none();
        form::title(ui, if is_new { "Add a chip" } else { "Edit the chip" });
        form::row(ui, "Name", |ui| {
            form::first_field(form::text(ui, "Chip name", &mut self.chip.name, 200.0))
        });
        form::row(ui, "Part", |ui| self.part(ui, cx.board_to_edit()));
        form::row(ui, "Address", |ui| {
            form::text(ui, "Chip address", &mut self.address, 64.0);
            ui.label(weak("7-bit"));
        });
        self.behind(ui, cx.board_to_edit());
        if self.kind.is_driver() {
            self.wiring(ui);
            CollapsingHeader::new("Supply, heat and clock").show_unindented(ui, |ui| {
                self.numbers.conditions(ui);
                form::row(ui, "", |ui| {
                    ui.checkbox(&mut self.chip.zener, "The LEDs have Zener diodes")
                });
            });
            CollapsingHeader::new("Channels")
                .show_unindented(ui, |ui| self.channels(ui, cx.board_to_edit()));
        }

        let edited = self.applied_to(cx.board_to_edit().clone());
        let answer = form::edit_buttons(ui, is_new, edited.as_ref().err());
        match (answer, edited, self.existing) {
            (Some(Answer::Confirm), Ok(mut board), _) => {
                board.follow_renames(cx.board_to_edit());
                if is_new && self.kind.is_driver() {
                    cx.selection.chip = Some(ChipId(cx.board_to_edit().chips.len()));
                }
                cx.send(Action::EditBoard(Box::new(board)));
            }
            (Some(Answer::Other), _, Some(existing)) => {
                cx.edit_board(|board| existing.remove_from(board))
            }
            _ => {}
        }
        answer.into()
    }

    fn part(&mut self, ui: &mut Ui, board: &Board) {
        if !form::pick(ui, "Chip part", 200.0, &mut self.kind, Kind::all(), Kind::label) {
            return;
        }
        if let Kind::Driver(part) = self.kind {
            self.chip.socket.part = part;
        }
        if !parse_address(&self.address).is_ok_and(|address| self.kind.can_sit_at(address)) {
            self.address = self.kind.free_address(board, self.chip.behind).to_string();
        }
    }

    fn behind(&mut self, ui: &mut Ui, board: &Board) {
        let others = board.each_mux().filter(|&(id, _)| self.existing != Some(Existing::Mux(id)));
        let mut choices = vec![None];
        for (mux, other) in others {
            choices
                .extend(other.socket.part.channels().map(|channel| Some(Branch { mux, channel })));
        }
        if choices.len() == 1 {
            return;
        }
        let name =
            |Branch { mux, channel }| Some(format!("{}, channel {channel}", board.mux(mux)?.name));
        let label =
            |branch: &Option<Branch>| branch.and_then(name).unwrap_or("No multiplexer".into());
        form::row(ui, "Behind", |ui| {
            form::pick(ui, "Chip channel", 200.0, &mut self.chip.behind, choices, label);
        });
    }

    fn wiring(&mut self, ui: &mut Ui) {
        let load = &mut self.chip.load;
        let wirings = Wiring::ALL.map(|wiring| (wiring, wiring.word()));
        form::row(ui, "LED wiring", |ui| choose(ui, "Wiring", &mut load.wiring, wirings));
        form::row(ui, "", |ui| {
            let level = if load.wiring.lights_on_high() { "high" } else { "low" };
            ui.label(weak(format!("An LED lights while its pin is {level}.")));
            if load.wiring.lights_on_high() {
                ui.checkbox(&mut load.pull_up, "Pull-up");
            }
        });
        self.numbers.current(ui);
        if let Some(pin) = self.chip.part().control_pin() {
            form::row(ui, &format!("{pin} pin"), |ui| {
                form::text(ui, "Control pin", &mut self.control, 64.0);
                ui.label(weak("tied low or high, or an adapter pin; optional"));
            });
        }
    }

    fn channels(&mut self, ui: &mut Ui, board: &Board) {
        let part = self.chip.part();
        let owner = |channel: Channel| match self.existing {
            Some(Existing::Chip(id)) => board.fixture(board.emitter_on(id, channel)?.0),
            _ => None,
        };
        ScrollArea::vertical().max_height(200.0).auto_shrink([false, true]).show(ui, |ui| {
            for channel in part.channels() {
                let setup = self.chip.channels.entry(channel).or_default();
                form::row(ui, &channel.to_string(), |ui| {
                    let fixture = owner(channel).map(|fixture| fixture.name.as_str());
                    channel_row(ui, channel, setup, &mut self.numbers, fixture, part);
                });
            }
        });
    }

    pub(super) fn applied_to(&self, mut board: Board) -> Result<Board, String> {
        let (name, address) = (self.chip.name.trim().to_owned(), parse_address(&self.address)?);
        let behind = self.chip.behind;
        let index = self.existing.and_then(|existing| existing.index_among(self.kind));
        let has_replaced = match self.kind {
            Kind::Driver(_) => {
                form::put(&mut board.chips, index, self.typed_chip(name, address)?).is_some()
            }
            Kind::Mux(part) => {
                let mut mux = BoardMux::new(name, part, address);
                mux.socket.behind = behind;
                form::put(&mut board.muxes, index, mux).is_some()
            }
            Kind::Stranger => {
                let place = behind.map(|branch| (name.clone(), branch));
                let old = form::put(&mut board.strangers, index, Stranger { name, address });
                if let Some(old) = &old {
                    board.strangers_behind.remove(&old.name);
                }
                board.strangers_behind.extend(place);
                old.is_some()
            }
        };
        // A device of another kind goes only once the new one is there: removing a multiplexer
        // moves the ids of the others.
        if let Some(existing) = self.existing.filter(|_| !has_replaced) {
            existing.remove_from(&mut board);
        }
        board.check().map_err(|error| error.to_string())?;
        Ok(board)
    }

    fn typed_chip(&self, name: String, address: Address) -> Result<BoardChip, String> {
        let (mut chip, part) = (self.chip.clone(), self.chip.part());
        (chip.name, chip.socket.address) = (name, address);
        let typed = |text: &'_ str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        self.numbers.apply_to(&mut chip)?;
        chip.control =
            part.control_pin().and(typed(&self.control)).map(|word| Tie::from_word(&word));
        chip.channels.retain(|&channel, setup| {
            part.has_channel(channel) && *setup != ChannelSetup::default()
        });
        Ok(chip)
    }
}

fn channel_row(
    ui: &mut Ui,
    channel: Channel,
    setup: &mut ChannelSetup,
    numbers: &mut Numbers,
    fixture: Option<&str>,
    part: &Part,
) {
    let mut label = setup.label.take().unwrap_or_default();
    form::text(ui, &format!("{channel} label"), &mut label, 88.0).on_hover_text("A label");
    setup.label = Some(label).filter(|label| !label.is_empty());

    let wirings = [None].into_iter().chain(Wiring::ALL.map(Some));
    let word = |wiring: &Option<Wiring>| wiring.map_or("as chip", Wiring::word).to_owned();
    form::pick(ui, &format!("{channel} wiring"), 90.0, &mut setup.wiring, wirings, word);
    numbers.current_of(ui, channel);
    if let Some(fixture) = fixture {
        text_cell(ui, 160.0, Align::Min, weak(format!("in {fixture}")));
        return;
    }
    let colours = [None].into_iter().chain(EmitterColour::ALL.map(Some));
    let word =
        |colour: &Option<EmitterColour>| colour.map_or("no colour", EmitterColour::word).to_owned();
    form::pick(ui, &format!("{channel} colour"), 104.0, &mut setup.colour, colours, word);
    let help = match part.has_inputs() {
        true => "An input, or an output that colours, scenes and All off leave alone",
        false => "An output that colours, scenes and All off leave alone",
    };
    ui.checkbox(&mut setup.is_gpio, "GPIO")
        .accessible_name(format!("{channel} GPIO"))
        .on_hover_text(help);
}
