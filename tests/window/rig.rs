//! A window on an emulator that records its writes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use eframe::egui::{DroppedFile, Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use ledbench::{Launch, View, Window};
use ledbench_backends::*;
use ledbench_chips::{Channel, ChipId, Direction, Reg};
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::script::Script;

struct Spy {
    emulator: Emulator,
    writes: Arc<Mutex<Vec<String>>>,
}

impl Backend for Spy {
    fn capabilities(&self) -> Capabilities {
        self.emulator.capabilities()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.emulator.set_speed(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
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
}

impl Rig {
    /// Opens after the `script` lines, which are separated by `;` and are not recorded.
    pub fn new(file: BoardFile, script: &str, view: View) -> Self {
        let (emulator, writes) = (Emulator::default(), Arc::<Mutex<Vec<_>>>::default());
        let spy = Spy { emulator: emulator.clone(), writes: Arc::clone(&writes) };
        let mut bench = Bench::new(file.board().clone(), Box::new(spy));
        for step in Script::parse(&script.replace(';', "\n"), "test", file.board()).unwrap().steps {
            bench.perform(step.action).into_result().unwrap();
        }
        writes.lock().unwrap().clear();

        let launch = Launch {
            view: Some(view),
            is_stock: file.board().name == "Demo board",
            ..Launch::default()
        };
        let harness = Harness::builder()
            .with_size([1440.0, 900.0])
            .build_eframe(|context| Window::new(context, bench, file, &launch));
        Self { harness, emulator, writes }
    }

    pub fn chip(spec: &str, script: &str, view: View) -> Self {
        Self::new(BoardFile::unsaved(Board::from_chip_specs([spec]).unwrap()), script, view)
    }

    /// A chip at 0x62 with red, green and blue on its first channels.
    pub fn rgb(part: &str, script: &str) -> Self {
        let emitters = ["red", "green", "blue"].iter().enumerate().map(|(channel, colour)| {
            format!("{{ chip = 'U1', channel = {channel}, color = '{colour}' }},")
        });
        let text = format!(
            "[[chip]]\npart = '{part}'\naddress = 0x62\n[[fixture]]\nname = 'f'\nemitters = [{}]",
            emitters.collect::<String>()
        );
        Self::new(BoardFile::parse(&text, "test").unwrap(), script, View::Overview)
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
        self.harness.input_mut().dropped_files.push(Arc::new(Dropped(path.into())));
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
