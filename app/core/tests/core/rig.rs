//! A bench whose emulator can be watched.

use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};

use ledbench_backends::*;
use ledbench_chips::{Address, Bits, Channel, ChipId, Part, Waveform};
use ledbench_core::action::{Action, Place};
use ledbench_core::bench::{Bench, Report};
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::script::Script;

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(0x9633);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..<_>::default() }
}

pub fn board(toml: &str) -> Board {
    BoardFile::parse(toml, "test.toml").unwrap().board().clone()
}

/// 0x62, or the first address of a part that cannot sit there.
pub fn address_for(part: &str) -> Address {
    let part = Part::named(part).unwrap();
    let mut addresses = [0x62].into_iter().chain(0x08..0x78).map(|at| Address::new(at).unwrap());
    addresses.find(|&at| part.can_sit_at(at)).unwrap()
}

/// One chip, at 0x62 if it can be, with `colours` on its first channels as the fixture `f`.
pub fn fixture_board(part: &str, chip_keys: &str, colours: &[&str]) -> Board {
    let emitter = |(n, colour)| format!("{{ chip = 'U1', channel = {n}, color = '{colour}' }},");
    let emitters: String = colours.iter().enumerate().map(emitter).collect();
    let address = address_for(part);
    board(&format!(
        "[[chip]]\npart = '{part}'\naddress = {address}\n{chip_keys}\n\
         [[fixture]]\nname = 'f'\nemitters = [{emitters}]"
    ))
}

/// The emulator, with a record of what reaches it.
pub struct Spy {
    pub emulator: Emulator,
    pub sent: Arc<Mutex<Vec<String>>>,
    pub capabilities: Capabilities,
    /// Whether the bench is to take it for real hardware.
    pub seems_real: bool,
    /// If there is one, each batch waits for it to give a turn or to close.
    pub turnstile: Option<Receiver<()>>,
}

impl Backend for Spy {
    fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.emulator.set_speed(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let _ = self.turnstile.as_ref().map(Receiver::recv);
        self.sent.lock().unwrap().extend(batch.iter().map(Transfer::to_string));
        self.emulator.run(batch)
    }

    fn emulator(&self) -> Option<Emulator> {
        (!self.seems_real).then(|| self.emulator.clone())
    }
}

pub struct Rig {
    pub bench: Bench,
    pub emulator: Emulator,
    sent: Arc<Mutex<Vec<String>>>,
}

impl Rig {
    pub fn new(board: Board) -> Self {
        Self::with_spy(board, |_| {})
    }

    pub fn with_spy(board: Board, adjust: impl FnOnce(&mut Spy)) -> Self {
        let (emulator, sent) = (Emulator::new(board.sockets()), Arc::default());
        emulator.fit(board.layout());
        let capabilities = emulator.capabilities();
        let mut spy = Spy {
            emulator: emulator.clone(),
            sent: Arc::clone(&sent),
            capabilities,
            seems_real: false,
            turnstile: None,
        };
        adjust(&mut spy);
        Self { bench: Bench::new(board, Box::new(spy)), emulator, sent }
    }

    pub fn chips(specs: &[&str]) -> Self {
        Self::new(Board::from_chip_specs(specs).unwrap())
    }

    /// Reads every chip, as the window does when it opens.
    pub fn connected(mut self) -> Self {
        self.bench.read_unknown();
        self.bench.settle();
        self.take_sent();
        self
    }

    /// Runs script lines that are separated by `;`.
    pub fn try_run(&mut self, lines: &str) -> Vec<Report> {
        let script = Script::parse(&lines.replace(';', "\n"), "test", self.bench.board()).unwrap();
        script.steps.into_iter().map(|step| self.bench.perform(step.action)).collect()
    }

    pub fn run(&mut self, lines: &str) {
        for report in self.try_run(lines) {
            assert_eq!(report.problem, None, "{lines}");
        }
    }

    pub fn edit(&self, chip: usize, register: &str, value: u8) -> Action {
        let reg = self.bench.board().chips[chip].part().register_named(register).unwrap().address;
        Action::Edit { place: Place { chip: ChipId(chip), reg, bits: Bits::ALL }, value }
    }

    pub fn take_sent(&self) -> Vec<String> {
        std::mem::take(&mut self.sent.lock().unwrap())
    }

    /// What the emulator's first chip does, whatever the mirror thinks.
    pub fn wave(&self, channel: u8) -> Waveform {
        self.emulator.chip(ChipId(0)).unwrap().waveform(Channel::new(channel))
    }

    pub fn lit<const N: usize>(&self) -> [f64; N] {
        let load = |n| self.bench.board().chips[0].load_on(Channel::new(n));
        std::array::from_fn(|n| self.wave(n as u8).lit_share(load(n as u8)))
    }
}
