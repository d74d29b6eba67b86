//! A window on an emulator that records its writes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use eframe::egui::{
    DroppedFile, Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, Rect, Role, Vec2,
    ViewportCommand, ViewportEvent, ViewportId,
};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use ledbench::{Launch, View, Window};
use ledbench_backends::*;
use ledbench_chips::{Channel, ChipId, Direction, Reg};
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::internal::demo::Example;
use ledbench_core::script::Script;

struct Spy {
    emulator: Emulator,
    writes: Arc<Mutex<Vec<String>>>,
    /// Each batch waits while someone holds this.
    bus: Arc<Mutex<()>>,
}

impl Backend for Spy {
    fn capabilities(&self) -> Capabilities {
        self.emulator.capabilities()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.emulator.set_speed(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let _bus = self.bus.lock().unwrap();
        // A lone control byte only says where a read begins.
        let stores = |m: &Message| m.direction() == Direction::Write && m.data_len() > 1;
        let writes = batch.iter().filter(|transfer| transfer.messages.iter().any(stores));
        self.writes.lock().unwrap().extend(writes.map(Transfer::to_string));
        self.emulator.run(batch)
    }

    fn emulator(&self) -> Option<Emulator> {
        Some(self.emulator.clone())
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

pub struct Rig {
    pub harness: Harness<'static, Window>,
    pub emulator: Emulator,
    writes: Arc<Mutex<Vec<String>>>,
    pub bus: Arc<Mutex<()>>,
}

impl Rig {
    /// Opens after the `script` lines, which are separated by `;` and are not recorded.
    pub fn new(file: BoardFile, script: &str, view: View) -> Self {
        Self::launched(file, script, Launch { view: Some(view), ..Launch::default() }, |_| {})
    }

    /// Like [`Rig::new`]. `prepare` has the bench last.
    pub fn launched(
        file: BoardFile,
        script: &str,
        launch: Launch,
        prepare: fn(&mut Bench),
    ) -> Self {
        let (emulator, writes) = (Emulator::default(), Arc::<Mutex<Vec<_>>>::default());
        let bus = Arc::default();
        let spy =
            Spy { emulator: emulator.clone(), writes: Arc::clone(&writes), bus: Arc::clone(&bus) };
        let mut bench = Bench::new(file.board().clone(), Box::new(spy));
        for step in Script::parse(&script.replace(';', "\n"), "test", file.board()).unwrap().steps {
            bench.perform(step.action).into_result().unwrap();
        }
        writes.lock().unwrap().clear();
        prepare(&mut bench);

        let launch = Launch { is_stock: file.board().name == "Demo board", ..launch };
        let harness = Harness::builder()
            .with_size([1440.0, 900.0])
            .build_eframe(|context| Window::new(context, bench, file, &launch));
        Self { harness, emulator, writes, bus }
    }

    /// The program, started with no arguments and with `folder` as its own.
    pub fn bare(folder: &Path) -> Self {
        let launch =
            Launch { has_no_arguments: true, folder: Some(folder.into()), ..Launch::default() };
        let demo = Example::DEMO.open().unwrap();
        let opening = demo.board().scenes[0].script.clone();
        let mut rig = Self::launched(demo, &opening, launch, |_| {});
        rig.settle();
        rig
    }

    pub fn chip(spec: &str, script: &str, view: View) -> Self {
        Self::new(BoardFile::unsaved(Board::from_chip_specs([spec]).unwrap()), script, view)
    }

    /// A chip at 0x62 with red, green and blue on its first channels.
    pub fn rgb(part: &str, script: &str) -> Self {
        Self::new(BoardFile::parse(&Self::rgb_text(part), "test").unwrap(), script, View::Overview)
    }

    pub fn rgb_text(part: &str) -> String {
        let emitters = ["red", "green", "blue"].iter().enumerate().map(|(channel, colour)| {
            format!("{{ chip = 'U1', channel = {channel}, color = '{colour}' }},")
        });
        format!(
            "[[chip]]\npart = '{part}'\naddress = 0x62\n[[fixture]]\nname = 'f'\nemitters = [{}]",
            emitters.collect::<String>()
        )
    }

    pub fn settle(&mut self) -> &mut Self {
        self.harness.run_steps(3);
        self
    }

    pub fn click(&mut self, name: &str) -> &mut Self {
        self.harness.get_by_label(name).click();
        self.settle()
    }

    /// Clicks a row of the board list, whose text has the same name.
    pub fn click_row(&mut self, name: &str) -> &mut Self {
        self.harness.get_by_role_and_label(Role::ListItem, name).click();
        self.settle()
    }

    /// Opens the form of a row of the board list.
    pub fn edit_row(&mut self, name: &str) -> &mut Self {
        self.harness.get_by_role_and_label(Role::ListItem, name).hover();
        self.settle().click(&format!("Edit {name}"))
    }

    pub fn command(&mut self, words: &str) -> &mut Self {
        self.press(Modifiers::COMMAND, Key::K).enter("Command", words)
    }

    pub fn undo(&mut self) -> &mut Self {
        self.press(Modifiers::COMMAND, Key::Z)
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.harness.event(Event::Paste(text.into()));
        self.settle()
    }

    /// Clicks a dialog's Copy button, and returns what that copies.
    pub fn copy(&mut self) -> String {
        self.harness.get_by_label("Copy").click();
        self.harness.step();
        let commands = &self.harness.output().platform_output.commands;
        let copied = commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        self.settle();
        copied.unwrap()
    }

    pub fn menu(&mut self, title: &str, item: &str) -> &mut Self {
        self.click(title).click(item)
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle()
    }

    /// Replaces the text of a box, and stays in it.
    pub fn fill(&mut self, name: &str, text: &str) -> &mut Self {
        self.click(name).press(Modifiers::COMMAND, Key::A);
        self.harness.get_by_label(name).type_text(text);
        self.settle()
    }

    pub fn enter(&mut self, name: &str, text: &str) -> &mut Self {
        self.fill(name, text).press(Modifiers::NONE, Key::Enter)
    }

    pub fn text_of(&self, name: &str) -> String {
        self.harness.get_by_label(name).value().unwrap()
    }

    pub fn drop_file(&mut self, path: &Path) -> &mut Self {
        self.drop_files(&[path])
    }

    pub fn drop_files(&mut self, paths: &[&Path]) -> &mut Self {
        for &path in paths {
            self.harness.input_mut().dropped_files.push(Arc::new(Dropped(path.into())));
        }
        self.settle()
    }

    pub fn rect(&self, name: &str) -> Rect {
        self.harness.get_by_label(name).rect()
    }

    /// The point at these shares of a widget's width and height.
    pub fn point(&self, name: &str, shares: [f32; 2]) -> Pos2 {
        self.rect(name).lerp_inside(Vec2::from(shares))
    }

    pub fn drag(&mut self, path: &[Pos2]) -> &mut Self {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.harness.hover_at(path[0]);
        self.harness.event(button(path[0], true));
        path[1..].iter().for_each(|&point| self.harness.hover_at(point));
        self.harness.event(button(path[path.len() - 1], false));
        self.settle()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// Runs frames until another thread has made `text` appear.
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        let patience = Instant::now() + Duration::from_secs(30);
        while !self.settle().shows(text) {
            assert!(Instant::now() < patience, "{text} never showed");
            std::thread::sleep(Duration::from_millis(20));
        }
        self
    }

    pub fn is_closing(&self) -> bool {
        let commands = &self.harness.output().viewport_output[&ViewportId::ROOT].commands;
        commands.contains(&ViewportCommand::Close)
    }

    pub fn press_close_button(&mut self) -> &mut Self {
        let viewport = self.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        viewport.events.push(ViewportEvent::Close);
        self.settle()
    }

    pub fn take_writes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.writes.lock().unwrap())
    }

    /// A register of the emulator's first chip.
    pub fn stored(&self, reg: u8) -> u8 {
        self.emulator.chip(ChipId(0)).unwrap().stored(Reg::new(reg))
    }

    /// How lit the emulator's first chip has LEDs that are wired direct.
    pub fn lit<const N: usize>(&self) -> [f64; N] {
        let chip = self.emulator.chip(ChipId(0)).unwrap();
        std::array::from_fn(|n| chip.waveform(Channel::new(n as u8)).lit_share(<_>::default()))
    }
}

pub const NOTHING: [&str; 0] = [];
