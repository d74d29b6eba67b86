//! Adding, changing and removing a device.

mod numbers;

use eframe::egui::{Align, CollapsingHeader, ScrollArea, Ui};
use ledbench_chips::{Address, Channel, ChipId, Family, Part, Socket, Wiring};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardChip, ChannelSetup, EmitterColour, Stranger, Tie};
use ledbench_core::units::parse_address;
use numbers::Numbers;

use crate::ui::context::PaneContext;
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::{segmented, text_cell, weak};

#[derive(Debug, Clone, Copy)]
enum Existing {
    Chip(ChipId),
    Stranger(usize),
}

pub(in crate::ui) struct ChipForm {
    existing: Option<Existing>,
    /// Everything that is not typed. It also carries what this form does not show.
    chip: BoardChip,
    is_stranger: bool,
    address: String,
    numbers: Numbers,
    control: String,
}

fn free_address(board: &Board, part: &Part) -> Option<Address> {
    let is_free = |&address: &Address| board.chips.iter().all(|chip| chip.address() != address);
    // Most modules are sold at 0x60 and up.
    let usual_first = Address::all().skip(0x60).take(0x10).chain(Address::all().skip(0x08));
    let possible: Vec<_> = usual_first.filter(|&address| part.can_sit_at(address)).collect();
    possible.iter().copied().find(is_free).or(possible.first().copied())
}

impl ChipForm {
    pub(in crate::ui) fn adding(board: &Board) -> Self {
        let part = &Part::all()[0];
        let address = free_address(board, part).unwrap_or(Address::ALL_CALL);
        Self::of(None, BoardChip::new(board.spare_chip_name(), Socket::new(part, address)))
    }

    pub(super) fn editing(board: &Board, id: ChipId) -> Option<Self> {
        Some(Self::of(Some(Existing::Chip(id)), board.chip(id)?.clone()))
    }

    pub(super) fn editing_stranger(board: &Board, name: &str) -> Option<Self> {
        let index = board.strangers.iter().position(|stranger| stranger.name == name)?;
        let socket = Socket::new(&Part::all()[0], board.strangers[index].address);
        let form = Self::of(Some(Existing::Stranger(index)), BoardChip::new(name, socket));
        Some(Self { is_stranger: true, ..form })
    }

    fn of(existing: Option<Existing>, chip: BoardChip) -> Self {
        Self {
            existing,
            is_stranger: false,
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
        if !self.is_stranger {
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
        if let Err(why) = &edited {
            form::error(ui, why);
        }
        let confirm = if is_new { "Add" } else { "Apply" };
        let answer = form::buttons(ui, confirm, edited.is_ok(), (!is_new).then_some("Remove"));
        match (answer, edited) {
            (Some(Answer::Confirm), Ok(mut board)) => {
                board.follow_renames(cx.board_to_edit());
                if is_new && !self.is_stranger {
                    cx.selection.chip = Some(ChipId(cx.board_to_edit().chips.len()));
                }
                cx.send(Action::EditBoard(Box::new(board)));
            }
            (Some(Answer::Other), _) => {
                cx.send(Action::EditBoard(Box::new(self.removed_from(cx.board_to_edit().clone()))));
            }
            _ => {}
        }
        answer.into()
    }

    fn part(&mut self, ui: &mut Ui, board: &Board) {
        let mut part = (!self.is_stranger).then_some(self.chip.part());
        let choices = Part::all().iter().map(Some).chain([None]);
        let label = |part: &Option<&Part>| part.map_or("Another device".into(), Part::to_string);
        if !form::pick(ui, "Chip part", 200.0, &mut part, choices, label) {
            return;
        }
        self.is_stranger = part.is_none();
        self.chip.socket.part = part.unwrap_or(self.chip.part());
        let fits = |part: &&Part| parse_address(&self.address).is_ok_and(|a| part.can_sit_at(a));
        if let Some(address) = part.filter(|part| !fits(part)).and_then(|p| free_address(board, p))
        {
            self.address = address.to_string();
        }
    }

    fn wiring(&mut self, ui: &mut Ui) {
        let load = &mut self.chip.load;
        form::row(ui, "LED wiring", |ui| {
            let choices = Wiring::ALL.map(|wiring| (wiring, wiring.word()));
            load.wiring =
                segmented(ui, "Wiring", Some(load.wiring), choices).unwrap_or(load.wiring);
        });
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
                ui.label(weak("low, high or a pin of the adapter, optional"));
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
                    channel_row(ui, channel, setup, &mut self.numbers, fixture, part.family());
                });
            }
        });
    }

    fn removed_from(&self, mut board: Board) -> Board {
        match self.existing {
            Some(Existing::Chip(id)) => board.remove_chip(id),
            Some(Existing::Stranger(index)) if index < board.strangers.len() => {
                board.strangers.remove(index);
            }
            _ => {}
        }
        board
    }

    pub(super) fn applied_to(&self, mut board: Board) -> Result<Board, String> {
        let (name, address) = (self.chip.name.trim().to_owned(), parse_address(&self.address)?);
        match (self.existing, self.is_stranger) {
            (Some(Existing::Chip(id)), false) if id.0 < board.chips.len() => {
                board.chips[id.0] = self.typed_chip(name, address)?;
            }
            (Some(Existing::Stranger(index)), true) if index < board.strangers.len() => {
                board.strangers[index] = Stranger { name, address };
            }
            (_, is_stranger) => {
                board = self.removed_from(board);
                match is_stranger {
                    true => board.strangers.push(Stranger { name, address }),
                    false => board.chips.push(self.typed_chip(name, address)?),
                }
            }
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
    family: Family,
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
    let help = match family {
        Family::SharedGenerators => "An input, or an output that only your own writes drive",
        Family::PerChannel => "An output that only your own writes drive",
    };
    ui.checkbox(&mut setup.is_gpio, "GPIO")
        .accessible_name(format!("{channel} GPIO"))
        .on_hover_text(help);
}
