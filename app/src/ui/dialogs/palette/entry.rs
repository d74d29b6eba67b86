//! What the palette can find, and what choosing it does.

use eframe::egui::Context;
use ledbench_chips::{ChipId, Reg};
use ledbench_core::board::FixtureId;

use crate::ui::context::PaneContext;
use crate::ui::shared::{Command, Intent, View};

pub(super) struct Entry {
    pub(super) name: String,
    /// Other words that find it.
    pub(super) synonyms: String,
    target: Target,
}

#[derive(Clone, Copy)]
enum Target {
    Command(Command),
    Chip(ChipId),
    Fixture(FixtureId),
    Register(ChipId, Reg),
}

impl Entry {
    /// In the order that settles a tie. The selected chip's registers go before the others'.
    pub(super) fn all(cx: &PaneContext) -> Vec<Self> {
        let board = cx.board();
        let commands = Command::all()
            .filter(|&command| command != Command::Palette && command.is_enabled(cx.bench))
            .map(|own| Self::new(own.label(), own.synonyms(), Target::Command(own)));
        let chips = board.each_chip().map(|(id, chip)| {
            let synonyms = format!("{} {}", chip.part().name(), chip.address());
            Self::new(&chip.name, synonyms, Target::Chip(id))
        });
        let fixtures =
            board.each_fixture().map(|(id, own)| Self::new(&own.name, "", Target::Fixture(id)));

        let others = board.each_chip().filter(|&(id, _)| Some(id) != cx.selection.chip);
        let registers = cx.chip().into_iter().chain(others).flat_map(|(id, chip)| {
            chip.part().registers().iter().map(move |register| {
                let name = format!("{} {}", chip.name, register.name);
                let fields: Vec<_> = register.fields.iter().map(|own| own.name.as_str()).collect();
                Self::new(name, fields.join(" "), Target::Register(id, register.address))
            })
        });
        commands.chain(chips).chain(fixtures).chain(registers).collect()
    }

    fn new(name: impl Into<String>, synonyms: impl Into<String>, target: Target) -> Self {
        Self { name: name.into(), synonyms: synonyms.into(), target }
    }

    /// Its keys, or what kind of thing it is.
    pub(super) fn note(&self, ctx: &Context) -> String {
        match self.target {
            Target::Command(Command::OpenExample(_)) => "example board".into(),
            Target::Command(own @ Command::Show(_)) => own.keys(ctx).unwrap_or("pane".into()),
            Target::Command(own) => own.keys(ctx).unwrap_or_default(),
            Target::Chip(_) => self.synonyms.clone(),
            Target::Fixture(_) => "fixture".into(),
            Target::Register(_, reg) => format!("register 0x{:02X}", reg.get()),
        }
    }

    pub(super) fn choose(&self, cx: &mut PaneContext) {
        let board = cx.board();
        match self.target {
            Target::Command(command) => cx.send(command),
            Target::Chip(id) => {
                cx.selection.pick_chip(board, id);
                cx.send(Intent::Reveal(View::Registers));
            }
            Target::Fixture(id) => {
                cx.selection.pick_fixture(board, id);
                cx.send(Intent::Reveal(View::Color));
            }
            Target::Register(chip, reg) => cx.send(Intent::RevealRegister(chip, reg)),
        }
    }
}
