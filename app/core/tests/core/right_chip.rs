//! What ledbench plans is taken by the chip that it is meant for, and by no other device.
//!
//! A [`Witness`] on the wires follows the selections by itself, from the multiplexers' sheets.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use ledbench_backends::*;
use ledbench_chips::{Address, Bits, ChipId, Reg};
use ledbench_core::action::{Action, Place};
use ledbench_core::bench::{Bench, Problem};
use ledbench_core::board::{Board, FixtureId, Scene, State};
use ledbench_core::examine::{Examination, Verdict};
use ledbench_core::export::{self, Format};
use ledbench_core::internal::Show;
use ledbench_core::registers::{Frame, Values};
use ledbench_core::script::Script;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::rig::{Rig, board, seeded};

/// A PCA9633's registers. No fixture here uses PWM3.
const MODE1: Reg = Reg::new(0x00);
const PWM0: Reg = Reg::new(0x02);
const PWM3: Reg = Reg::new(0x05);
/// Sub Call 1 at power-up. Bit 3 of MODE1 switches it on.
const SUB_CALL: u8 = 0x71;

/// A device's address, and the multiplexer and channel that it is behind.
#[derive(Debug, Clone, Copy)]
struct Site {
    address: u8,
    behind: Option<(usize, u8)>,
}

#[derive(Debug, Clone)]
struct Tree {
    /// Each with whether it is a PCA9547, which joins one channel, or a PCA9548A, which joins any.
    muxes: Vec<(Site, bool)>,
    chips: Vec<Site>,
}

impl Tree {
    fn board(&self) -> Board {
        let table = |name: String, part, Site { address, behind }| {
            let behind = behind.map(|(mux, channel)| format!("behind = 'M{mux}.{channel}'"));
            let behind = behind.unwrap_or_default();
            format!("[[chip]]\nname = '{name}'\npart = '{part}'\naddress = {address}\n{behind}\n")
        };
        let mut toml = "format = 2\n".to_owned();
        for (n, &(site, joins_one)) in self.muxes.iter().enumerate() {
            toml += &table(format!("M{n}"), if joins_one { "pca9547" } else { "pca9548a" }, site);
        }
        for (n, &site) in self.chips.iter().enumerate() {
            toml += &table(format!("C{n}"), "pca9633", site);
        }
        // Each fixture spans two chips.
        for n in 0..self.chips.len() {
            let next = (n + 1) % self.chips.len();
            toml += &format!(
                "[[fixture]]\nname = 'F{n}'\nemitters = [\
                 {{ chip = 'C{n}', channel = 0, color = 'red' }},\
                 {{ chip = 'C{next}', channel = 1, color = 'green' }}]\n"
            );
        }
        board(&toml)
    }

    /// Whether no two devices at one address, Sub Call among them, need ever be joined together.
    fn is_sound(&self) -> bool {
        let is_within = |inner: Site, outer: Site| {
            let way = std::iter::successors(Some(inner.behind), |behind| {
                Some(self.muxes[behind.as_ref()?.0].0.behind)
            });
            way.into_iter().any(|behind| behind == outer.behind)
        };
        let sites: Vec<_> = self.muxes.iter().map(|mux| mux.0).chain(self.chips.clone()).collect();
        let is_alone = |(n, &site): (usize, &Site)| {
            let mut twins = sites[..n].iter().filter(|other| other.address == site.address);
            twins.all(|&other| !is_within(site, other) && !is_within(other, site))
        };
        self.chips.iter().all(|chip| chip.address != SUB_CALL)
            && sites.iter().enumerate().all(is_alone)
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let place = || (any::<Index>(), 0..3_u8);
    let chip_address = prop_oneof![30 => 0x60..0x63_u8, 3 => Just(SUB_CALL), 1 => Just(0x72)];
    let muxes = prop::collection::vec((0x70..0x77_u8, place(), any::<bool>()), 2..5);
    let chips = prop::collection::vec((chip_address, place()), 2..6);
    (muxes, chips).prop_map(|(muxes, chips)| {
        // Half of the multiplexers and a tenth of the chips are on the master's own wires.
        let site = |address, (mux, channel): (Index, u8), count, choices| {
            let mux = mux.index(choices);
            Site { address, behind: (mux < count).then_some((mux, channel)) }
        };
        let count = muxes.len();
        let muxes = muxes.into_iter().enumerate();
        let chips = chips.into_iter().map(|(at, (mux, channel))| {
            let is_behind = mux.index(10) > 0;
            site(at, (mux, channel), if is_behind { count } else { 0 }, count)
        });
        Tree {
            muxes: muxes.map(|(n, (at, on, kind))| (site(at, on, n, 2 * n + 1), kind)).collect(),
            chips: chips.collect(),
        }
    })
}

/// What the witness has seen.
struct Notes {
    tree: Tree,
    selections: Vec<u8>,
    /// Whether the traffic is the user's own, which may reach anything.
    is_typed: bool,
    /// Which of the coming transfers are refused, the last one first.
    refusals: Vec<bool>,
    overheard: Vec<String>,
}

impl Notes {
    fn is_joined(&self, site: Site) -> bool {
        let Some((mux, channel)) = site.behind else { return true };
        let ((upstream, joins_one), selection) = (self.tree.muxes[mux], self.selections[mux]);
        let joins = match joins_one {
            true => selection & 0x0F == 0x08 | channel,
            false => selection >> channel & 1 == 1,
        };
        joins && self.is_joined(upstream)
    }

    fn follow(
        &mut self,
        transfer: &Transfer,
        outcome: &Outcome,
        emulator: &Emulator,
        batch: &[Transfer],
    ) {
        let heard = match outcome.status {
            Status::Nacked(at) => at.unwrap().message,
            _ => transfer.messages.len(),
        };
        let mut next = self.selections.clone();
        for message in &transfer.messages[..heard] {
            let Message::Write { address, data } = message else { continue };
            let Some(&last) = data.last() else { continue };
            let is_at = |site: Site| site.address == address.get() && self.is_joined(site);
            let is_called = |n, site| {
                let has_sub_call = emulator.chip(ChipId(n)).unwrap().stored(MODE1) & 0x08 != 0;
                has_sub_call && address.get() == SUB_CALL && self.is_joined(site)
            };
            let muxes = (0..next.len()).filter(|&n| is_at(self.tree.muxes[n].0));
            let muxes: Vec<_> = muxes.collect();
            let chips = self.tree.chips.iter().enumerate();
            let chips = chips.filter(|&(n, &site)| is_at(site) || is_called(n, site)).count();
            // One byte only moves a chip's pointer.
            let takers = muxes.len() + if data.len() > 1 { chips } else { 0 };
            // Chips at one address may share a message that is sent once for each of them.
            let copies =
                batch.iter().flat_map(|sent| &sent.messages).filter(|&m| m == message).count();
            let most = if muxes.is_empty() { copies } else { 1 };
            if takers > most && !self.is_typed {
                self.overheard.push(format!("{takers} devices took {transfer}"));
            }
            muxes.into_iter().for_each(|n| next[n] = last);
        }
        self.selections = next;
    }
}

/// The emulator as real hardware, behind wires that now and then garble an address.
struct Witness {
    emulator: Emulator,
    notes: Arc<Mutex<Notes>>,
}

impl Backend for Witness {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("Witness")
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        Ok(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let mut notes = self.notes.lock().unwrap();
        let run = |transfer: &Transfer| {
            if notes.refusals.pop() == Some(true) {
                let status = Status::Nacked(Some(Position { message: 0, byte: 0 }));
                return Outcome { status, read: Vec::new() };
            }
            let outcome = self.emulator.run(std::slice::from_ref(transfer)).unwrap().remove(0);
            notes.follow(transfer, &outcome, &self.emulator, batch);
            outcome
        };
        Ok(batch.iter().map(run).collect())
    }
}

#[derive(Debug, Clone)]
enum Move {
    Edit(Index, u8),
    Set(Index, u8),
    Write(Vec<(Index, u8)>),
    Scene(Vec<(Index, u8)>),
    Restore(Vec<(Index, u8)>),
    Colour(Index),
    JoinSubCall(Index),
    Undo,
    Resend,
    AllOff,
    Fix,
    SelfTest,
    TypeSelection(Index, u8),
    /// A write to a chip's address that may find its channel closed, for the doctor to send again.
    TypeDuty(Index),
}

fn moves() -> impl Strategy<Value = Move> {
    let duty = || (any::<Index>(), 1..16_u8);
    let duties = || prop::collection::vec(duty(), 2..6);
    prop_oneof![
        2 => duty().prop_map(|(chip, value)| Move::Edit(chip, value)),
        2 => duty().prop_map(|(chip, value)| Move::Set(chip, value)),
        4 => duties().prop_map(Move::Write),
        2 => duties().prop_map(Move::Scene),
        2 => duties().prop_map(Move::Restore),
        3 => any::<Index>().prop_map(Move::Colour),
        1 => any::<Index>().prop_map(Move::JoinSubCall),
        2 => Just(Move::Undo),
        1 => Just(Move::Resend),
        1 => Just(Move::AllOff),
        2 => Just(Move::Fix),
        1 => Just(Move::SelfTest),
        2 => (any::<Index>(), any::<u8>()).prop_map(|(mux, byte)| Move::TypeSelection(mux, byte)),
        2 => any::<Index>().prop_map(Move::TypeDuty),
    ]
}

struct Trial {
    tree: Tree,
    bench: Bench,
    emulator: Emulator,
    notes: Arc<Mutex<Notes>>,
}

impl Trial {
    fn new(tree: Tree) -> Self {
        let (board, emulator) = (tree.board(), Emulator::default());
        emulator.fit(board.layout());
        let notes = Arc::new(Mutex::new(Notes {
            // A PCA9547 powers up with channel 0 joined.
            selections: tree.muxes.iter().map(|&(_, is_9547)| 0x08 * u8::from(is_9547)).collect(),
            tree: tree.clone(),
            is_typed: false,
            refusals: Vec::new(),
            overheard: Vec::new(),
        }));
        let witness = Witness { emulator: emulator.clone(), notes: Arc::clone(&notes) };
        Self { tree, bench: Bench::new(board, Box::new(witness)), emulator, notes }
    }

    /// PWM3 values whose low digit is the number of the chip that each is meant for.
    fn tagged(&self, duties: &[(Index, u8)]) -> Frame {
        let tag = |(chip, value): &(Index, u8)| {
            let chip = chip.index(self.tree.chips.len());
            ((ChipId(chip), PWM3), value << 4 | chip as u8)
        };
        duties.iter().map(tag).collect()
    }

    fn held(&self, (chip, reg): (ChipId, Reg)) -> u8 {
        self.emulator.chip(chip).unwrap().stored(reg)
    }

    fn play(&mut self, lines: &str) -> Option<Problem> {
        let script = Script::parse(lines, "test", self.bench.board()).unwrap();
        script.steps.into_iter().find_map(|step| self.bench.perform(step.action).problem)
    }

    fn type_in(&mut self, address: u8, data: &[u8]) {
        self.notes.lock().unwrap().is_typed = true;
        self.bench.perform(Action::Transfer(Transfer::write(Address::new(address).unwrap(), data)));
        self.notes.lock().unwrap().is_typed = false;
    }

    /// Makes the move. Returns the values that it asks for, and what went wrong.
    fn make(&mut self, step: Move) -> (Frame, Option<Problem>) {
        let wanted = match &step {
            &Move::Edit(chip, value) | &Move::Set(chip, value) => self.tagged(&[(chip, value)]),
            Move::Write(duties) | Move::Scene(duties) | Move::Restore(duties) => {
                self.tagged(duties)
            }
            _ => Frame::new(),
        };
        let lines: String = wanted
            .iter()
            .map(|((chip, _), value)| format!("set C{}.PWM3 {value}\n", chip.0))
            .collect();
        let action = match step {
            Move::Edit(..) => {
                let (&(chip, reg), &value) = wanted.first_key_value().unwrap();
                Action::Edit { place: Place { chip, reg, bits: Bits::ALL }, value }
            }
            Move::Set(..) => return (wanted, self.play(&lines)),
            Move::Write(_) => Action::Write(wanted.clone()),
            Move::Scene(_) => return (wanted, self.play_scene(lines)),
            Move::Restore(_) => {
                let mut state = State::default();
                for (&(chip, reg), &value) in &wanted {
                    state.chips.entry(chip).or_insert(Values::default()).set(reg, Some(value));
                }
                Action::Restore(Box::new(state))
            }
            Move::Colour(fixture) => Action::Colour {
                fixture: FixtureId(fixture.index(self.tree.chips.len())),
                wish: ledbench_core::colour::Wish::parse("#ffff00", None).unwrap(),
            },
            Move::JoinSubCall(chip) => {
                let line = format!("set C{}.MODE1.SUB1 1", chip.index(self.tree.chips.len()));
                return (wanted, self.play(&line));
            }
            Move::Undo => Action::Undo,
            Move::Resend => Action::Resend,
            Move::AllOff => Action::AllOff,
            Move::SelfTest => Action::Examine(Examination::SelfTest),
            Move::Fix => {
                let actions = Action::fixing(&self.bench.case().findings());
                actions.into_iter().for_each(|action| drop(self.bench.perform(action)));
                return (wanted, None);
            }
            Move::TypeSelection(mux, byte) => {
                self.type_in(mux.get(&self.tree.muxes).0.address, &[byte]);
                return (wanted, None);
            }
            Move::TypeDuty(chip) => {
                self.type_in(chip.get(&self.tree.chips).address, &[PWM0.get(), 0x40]);
                return (wanted, None);
            }
        };
        (wanted, self.bench.perform(action).problem)
    }

    fn play_scene(&mut self, lines: String) -> Option<Problem> {
        let mut show = match Show::of_scene(&self.bench, &Scene::new("s", lines)) {
            Ok(show) => show,
            Err(error) => return Some(Problem::Failed(error.to_string())),
        };
        [100, 1000, 2000]
            .into_iter()
            .find_map(|millis| show.advance(&mut self.bench, Duration::from_millis(millis)).err())
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn no_planned_message_reaches_a_second_device(
        tree in trees(),
        moves in prop::collection::vec((moves(), prop::option::weighted(0.3, 0..8_usize)), 1..10),
        reads_first: bool,
        left_in_sub_call in prop::option::of(any::<Index>()),
    ) {
        let mut trial = Trial::new(tree);
        if let Some(chip) = left_in_sub_call {
            trial.emulator.load(ChipId(chip.index(trial.tree.chips.len())), MODE1, 0x19);
        }
        if reads_first {
            trial.bench.read_unknown();
            trial.bench.perform(Action::Wait(Duration::ZERO));
        }
        let mut has_refused = false;
        for (step, refused) in moves {
            has_refused |= refused.is_some();
            let refusals = refused.map(|n| (0..=n).map(|place| place == 0).collect());
            trial.notes.lock().unwrap().refusals = refusals.unwrap_or_default();

            let (wanted, problem) = trial.make(step);
            prop_assert_eq!(&trial.notes.lock().unwrap().overheard, &[] as &[String]);
            for chip in 0..trial.tree.chips.len() {
                let held = trial.held((ChipId(chip), PWM3));
                let is_its_own = held == 0 || usize::from(held & 0x0F) == chip;
                // A self-test that is cut off may leave one of its patterns.
                prop_assert!(is_its_own || has_refused && [1, 7].contains(&held.count_ones()));
            }
            if problem.is_none() {
                prop_assert!(wanted.iter().all(|(&key, &value)| trial.held(key) == value));
            }
            if trial.tree.is_sound() && !has_refused {
                prop_assert_eq!(problem, None);
            }
        }
    }
}

#[test]
fn an_update_closes_a_sibling_for_every_chip_on_the_channel() {
    let mut rig = Rig::chips(&[
        "pca9546a@0x72",
        "pca9546a@0x73",
        "pca9633@0x60,behind=U1.0",
        "pca9633@0x61,behind=U2.0",
        "pca9633@0x60,behind=U2.0",
    ]);
    rig.run("w1@0x72 0x01; w1@0x73 0x00");
    rig.take_sent();
    let frame = (0..3).map(|chip| ((ChipId(chip), PWM0), chip as u8 + 1));
    assert_eq!(rig.bench.perform(Action::Write(frame.collect())).problem, None);
    let sent = [
        "w2@0x60 0x02 0x01",
        "w1@0x73 0x01",
        "w1@0x72 0x00",
        "w2@0x61 0x02 0x02 w2@0x60 0x02 0x03",
    ];
    assert_eq!(rig.take_sent(), sent);
}

#[test]
fn a_write_that_another_device_would_take_is_refused_and_a_raw_one_is_not() {
    for twin in ["pca9633@0x62", "other@0x62"] {
        let mut rig = Rig::chips(&["pca9633@0x62", twin]);
        let problem = rig.try_run("set U1.PWM0 1").remove(0).problem.unwrap().to_string();
        let cause = "U2 also answers at 0x62, and would take what is meant for U1.";
        assert!(problem.starts_with(cause), "{problem}");
        rig.bench.perform(Action::Examine(Examination::SelfTest));
        let check = &rig.bench.self_test().unwrap().checks[0];
        assert_eq!((check.verdict, &*check.message), (Verdict::Failed, cause));
        assert_eq!(rig.take_sent(), [""; 0]);
        rig.run("w2@0x62 0x02 0x01");
        assert_eq!(rig.take_sent(), ["w2@0x62 0x02 0x01"]);
    }
}

#[test]
fn a_chip_at_another_ones_all_call_is_written_only_once_that_is_known_to_be_off() {
    for (mode, duties) in [(0x11, [0, 0]), (0x10, [0, 1])] {
        let mut rig = Rig::chips(&["tlc59108@0x40", "pca9633@0x48"]);
        rig.emulator.load(ChipId(0), MODE1, mode);
        assert_eq!(rig.try_run("set U2.PWM0 1")[0].problem.is_some(), mode & 1 == 1);
        assert_eq!([0, 1].map(|n| rig.emulator.chip(ChipId(n)).unwrap().stored(PWM0)), duties);
    }
}

#[test]
fn a_sub_call_that_the_same_update_switches_on_counts() {
    let mut rig = Rig::chips(&["pca9633@0x62", "pca9633@0x71"]).connected();
    // SUB1, whose address is 0x71 at power-up.
    let frame = Frame::from([((ChipId(0), MODE1), 0x19), ((ChipId(1), PWM0), 0x55)]);
    assert!(rig.bench.perform(Action::Write(frame)).problem.is_some());
    assert_eq!(rig.take_sent(), ["w2@0x62 0x00 0x19"]);
    assert_eq!(rig.bench.unsent(), &Frame::from([((ChipId(1), PWM0), 0x55)]));
}

#[test]
fn a_sub_call_that_firmware_has_left_on_a_real_chip_is_found_before_the_first_write() {
    let board = Board::from_chip_specs(["pca9633@0x62", "pca9633@0x71"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| spy.seems_real = true);
    rig.emulator.load(ChipId(0), MODE1, 0x19);
    assert!(rig.try_run("set U2.PWM0 0x55")[0].problem.is_some());
    assert_eq!(rig.emulator.chip(ChipId(0)).unwrap().stored(PWM0), 0);
}

#[test]
fn all_off_darkens_two_chips_at_one_address_since_it_means_both() {
    let mut rig = Rig::chips(&["pca9633@0x62", "pca9633@0x62"]);
    let mut state = State::default();
    let mut values = Values::at_power_up(rig.bench.board().chips[0].part());
    values.set(MODE1, Some(0x01));
    values.set(Reg::new(0x08), Some(0x01));
    state.chips.extend([(ChipId(0), values), (ChipId(1), values)]);
    rig.bench.perform(Action::Resume(Box::new(state)));
    assert_eq!(rig.lit(), [1.0]);
    assert_eq!((rig.bench.perform(Action::AllOff).problem, rig.lit()), (None, [0.0]));
}

#[test]
fn a_fix_that_resets_a_chip_closes_the_multiplexer_beside_its_own() {
    let muxes = ["pca9546a@0x72", "pca9546a@0x73"];
    let chips = ["pca9633@0x60,behind=U1.0", "pca9633@0x61,behind=U2.0"];
    let mut rig = Rig::chips(&[muxes, chips].concat()).connected();
    rig.try_run("w1@0x72 0x01; w2@0x03 0xa5 0x00");
    let fix = Action::fixing(&rig.bench.case().findings());
    rig.run("set U4.PWM3 7");
    rig.take_sent();
    fix.into_iter().for_each(|action| drop(rig.bench.perform(action)));
    assert!(rig.take_sent().contains(&"w2@0x03 0xa5 0x5a".into()));
    assert_eq!(rig.emulator.chip(ChipId(1)).unwrap().stored(PWM3), 7);
}

#[test]
fn an_export_leaves_out_a_chip_whose_address_another_kind_of_device_has() {
    let board = Board::from_chip_specs(["pca9633@0x62", "other@0x62"]).unwrap();
    let text = export::set_up(&board, |_| Values::default(), Format::C);
    assert!(text.contains("is left out: U2 has its address"), "{text}");
}
