//! What the menus, the shortcuts and the palette can do. Each command is described once.

use eframe::egui::{self, Button, Key, KeyboardShortcut, Modifiers};
use ledbench_core::bench::Bench;
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::platform::IS_BROWSER;

use super::View;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Command {
    New,
    Open,
    /// Opens this one of [`Example::ALL`].
    OpenExample(usize),
    Save,
    SaveAs,
    CopyLink,
    Export,
    ExportTable,
    SaveWaveforms,
    SavePicture,
    Quit,
    Undo,
    Redo,
    AddChip,
    AddFixture,
    SaveScene,
    RenameBoard,
    AllOff,
    Scan,
    Identify,
    SelfTest,
    Walk,
    ReadAll,
    Apply,
    Discard,
    Resend,
    SoftwareReset,
    Show(View),
    ResetLayout,
    SwitchTheme,
    Palette,
    Keys,
    Manual,
    About,
}

/// A menu's title, and its commands in groups.
pub(in crate::ui) type Menu = (&'static str, &'static [&'static [Command]]);

/// This group is a menu of its own.
pub(in crate::ui) const EXAMPLES: &[Command] = &[
    Command::OpenExample(0),
    Command::OpenExample(1),
    Command::OpenExample(2),
    Command::OpenExample(3),
    Command::OpenExample(4),
];

pub(in crate::ui) const MENUS: [Menu; 5] = {
    use Command::*;
    use View::{
        Calibrate, Color, Connect, Doctor, Log, Overview, Power, Registers, Script, Waveforms,
    };
    [
        (
            "File",
            &[
                &[New, Open],
                EXAMPLES,
                &[Save, SaveAs, CopyLink],
                &[Export, ExportTable, SaveWaveforms, SavePicture],
                &[Quit],
            ],
        ),
        (
            "Edit",
            &[&[Undo, Redo], &[AddChip, AddFixture, SaveScene, RenameBoard], &[Apply, Discard]],
        ),
        (
            "Bus",
            &[&[Scan, Identify], &[SelfTest, Walk], &[ReadAll, Resend], &[AllOff, SoftwareReset]],
        ),
        (
            "View",
            &[
                &[Show(Overview), Show(Registers), Show(Color), Show(Waveforms)],
                &[Show(Log), Show(Doctor), Show(Script), Show(View::Scan)],
                &[Show(Calibrate), Show(Power), Show(Connect)],
                &[ResetLayout, SwitchTheme],
            ],
        ),
        ("Help", &[&[Palette], &[Manual, Keys], &[About]]),
    ]
};

impl Command {
    pub(in crate::ui) fn all() -> impl Iterator<Item = Self> {
        let groups = MENUS.into_iter().flat_map(|(_, groups)| groups);
        groups.flat_map(|group| Self::offered_of(group))
    }

    /// Those of a menu's `group` that this platform has.
    pub(in crate::ui) fn offered_of(group: &[Self]) -> Vec<Self> {
        let is_offered = |command: &Self| match command {
            Self::CopyLink => IS_BROWSER,
            Self::SaveAs | Self::Quit => !IS_BROWSER,
            _ => true,
        };
        group.iter().copied().filter(is_offered).collect()
    }

    pub(in crate::ui) fn label(self) -> &'static str {
        match self {
            Self::New => "New board",
            Self::Open => "Open a board, script or capture…",
            Self::Export => "Export the set-up as code…",
            Self::ExportTable => "Export a palette or dimming table…",
            Self::Scan => "Scan the bus",
            Self::Identify => "Scan and identify…",
            Self::SelfTest => "Self-test the chips",
            Self::Walk => "Find the LEDs by lighting them…",
            Self::OpenExample(index) => Example::ALL[index].title,
            Self::SaveScene => "Save as a scene…",
            Self::Save => "Save board",
            Self::SaveAs => "Save board as…",
            Self::CopyLink => "Copy a link to this board",
            Self::SaveWaveforms => "Save waveforms as VCD…",
            Self::SavePicture => "Save waveforms as PNG…",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::AddChip => "Add chip…",
            Self::AddFixture => "Add fixture…",
            Self::RenameBoard => "Rename board…",
            Self::AllOff => "Turn all off",
            Self::ReadAll => "Read every chip",
            Self::Apply => "Apply staged edits",
            Self::Discard => "Discard staged edits",
            Self::Resend => "Resend values that the chips lost",
            Self::Show(view) => view.label(),
            Self::ResetLayout => "Reset layout",
            Self::SwitchTheme => "Switch to the dark or light theme",
            Self::Palette => "Find a command, chip or register…",
            Self::Keys => "Keyboard shortcuts",
            Self::Manual => "Manual",
            Self::SoftwareReset => "Software reset…",
            Self::About => "About ledbench",
        }
    }

    /// Other words that the palette knows it by.
    pub(in crate::ui) fn synonyms(self) -> &'static str {
        match self {
            Self::OpenExample(_) => "open example",
            Self::SoftwareReset => "swrst",
            Self::Scan => "i2cdetect",
            Self::CopyLink => "share url",
            Self::Keys => "help keys",
            Self::Manual => "help documentation",
            Self::Quit => "exit close",
            Self::About => "version licence",
            Self::Show(View::Color) => "color",
            Self::Show(View::Waveforms) => "scope plot pwm",
            Self::Show(View::Power) => "current heat",
            Self::Show(View::Connect) => "adapter port",
            _ => "",
        }
    }

    pub(in crate::ui) fn shortcut(self) -> Option<KeyboardShortcut> {
        let key = match self {
            Self::Manual => return Some(KeyboardShortcut::new(Modifiers::NONE, Key::F1)),
            // A browser keeps these keys for its windows, its tabs and reloading.
            Self::New | Self::Show(_) | Self::ReadAll if IS_BROWSER => return None,
            Self::New => Key::N,
            Self::Open => Key::O,
            Self::Save | Self::SaveAs => Key::S,
            Self::Export => Key::E,
            Self::Quit => Key::Q,
            Self::Undo | Self::Redo => Key::Z,
            Self::ReadAll => Key::R,
            Self::Apply => Key::Enter,
            Self::Palette => Key::K,
            Self::Show(View::Overview) => Key::Num1,
            Self::Show(View::Registers) => Key::Num2,
            Self::Show(View::Color) => Key::Num3,
            Self::Show(View::Waveforms) => Key::Num4,
            _ => return None,
        };
        let shift = matches!(self, Self::SaveAs | Self::Redo);
        Some(KeyboardShortcut::new(Modifiers { shift, ..Modifiers::COMMAND }, key))
    }

    pub(in crate::ui) fn is_enabled(self, bench: &Bench) -> bool {
        match self {
            Self::Undo => bench.can_undo(),
            Self::Redo => bench.can_redo(),
            Self::Apply | Self::Discard => !bench.staged().is_empty(),
            Self::Resend => !bench.lost().is_empty(),
            Self::ExportTable => !bench.board().fixtures.is_empty(),
            Self::SoftwareReset => {
                bench.board().chips.iter().any(|chip| chip.part().reset_call().is_some())
            }
            Self::OpenExample(_) => bench.is_emulated(),
            Self::Export
            | Self::SaveScene
            | Self::SelfTest
            | Self::Walk
            | Self::AddFixture
            | Self::AllOff
            | Self::ReadAll
            | Self::SavePicture
            | Self::SaveWaveforms => !bench.board().chips.is_empty(),
            _ => true,
        }
    }

    /// Takes the command whose shortcut was pressed.
    pub(in crate::ui) fn pressed(ctx: &egui::Context) -> Option<Self> {
        let is_typing = ctx.text_edit_focused();
        let mut candidates: Vec<_> = Self::all()
            .filter(|command| !(is_typing && matches!(command, Self::Undo | Self::Redo)))
            .filter_map(|command| Some((command, command.shortcut()?)))
            .collect();
        // egui lets Ctrl+Z match while Shift is down too, so the longer shortcuts go first.
        candidates.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
        let is_pressed = |(_, keys): &(Self, _)| ctx.input_mut(|i| i.consume_shortcut(keys));
        candidates.into_iter().find(is_pressed).map(|(command, _)| command)
    }

    /// What to press for it, in words.
    pub(in crate::ui) fn keys(self, ctx: &egui::Context) -> Option<String> {
        match self.shortcut() {
            Some(shortcut) => Some(ctx.format_shortcut(&shortcut)),
            None => (self == Self::AllOff).then(|| "Esc Esc".into()),
        }
    }

    pub(in crate::ui) fn button(self, ctx: &egui::Context) -> Button<'static> {
        Button::new(self.label()).shortcut_text(self.keys(ctx).unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_is_in_the_menu() {
        let titles = Example::ALL.iter().map(|example| example.title);
        assert!(EXAMPLES.iter().map(|command| command.label()).eq(titles));
    }

    #[test]
    fn no_two_commands_share_a_label_or_a_shortcut() {
        let all: Vec<_> = Command::all().collect();
        for (index, a) in all.iter().enumerate() {
            for b in &all[..index] {
                assert_ne!(a.label(), b.label());
                assert!(a.shortcut().is_none() || a.shortcut() != b.shortcut(), "{a:?}, {b:?}");
            }
        }
    }
}
