//! The mirror among NACKs, pulled plugs and a second master: the bus gets only what was meant.

use std::sync::{Arc, Mutex};

use ledbench_backends::*;
use ledbench_chips::{Address, Bits, ChipId, Level, Pin, Reg, Role};
use ledbench_core::action::{Action, Place};
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, FixtureId};
use ledbench_core::registers::Frame;
use ledbench_core::script::Script;
use proptest::prelude::*;

use crate::rig::{board, seeded};

const U1: ChipId = ChipId(0);
const LEDOUT: Reg = Reg::new(8);

/// What befalls the next batches.
#[derive(Debug, Default)]
struct Mishaps {
    /// This many transfers are refused at their first address.
    refusals: usize,
    /// The plug is pulled after this many more transfers. The last one's answer is lost.
    transfers_to_unplug: Option<usize>,
    /// Another master gets in just before the next batch.
    rival: Option<(Address, [u8; 2])>,
}

struct Hostile {
    chips: Emulator,
    mishaps: Arc<Mutex<Mishaps>>,
}

fn write_as_guest(chips: &Emulator, to: Address, bytes: [u8; 2]) {
    let mut guest = chips.guest();
    guest.start(to.get() << 1);
    bytes.into_iter().for_each(|byte| _ = guest.write(byte));
    guest.stop();
}

impl Backend for Hostile {
    fn capabilities(&self) -> Capabilities {
        self.chips.capabilities()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.chips.set_speed(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        let mut mishaps = self.mishaps.lock().unwrap();
        if let Some((to, bytes)) = mishaps.rival.take() {
            write_as_guest(&self.chips, to, bytes);
        }
        self.chips.run(&[])?;
        let mut completed = Vec::new();
        for transfer in batch {
            let outcome = if mishaps.refusals > 0 {
                mishaps.refusals -= 1;
                let status = Status::Nacked(Some(Position { message: 0, byte: 0 }));
                Outcome { status, read: Vec::new() }
            } else {
                self.chips.run(std::slice::from_ref(transfer))?.remove(0)
            };
            match mishaps.transfers_to_unplug.take() {
                Some(0) => {
                    return Err(BatchError {
                        completed,
                        trouble: Trouble::Disconnected("Gone.".into()),
                    });
                }
                left => mishaps.transfers_to_unplug = left.map(|left| left - 1),
            }
            completed.push(outcome);
        }
        Ok(completed)
    }

    fn emulator(&self) -> Option<Emulator> {
        Some(self.chips.clone())
    }
}

struct Rig {
    bench: Bench,
    chips: Emulator,
    mishaps: Arc<Mutex<Mishaps>>,
}

fn three_chips() -> Board {
    board(
        "[[chip]]\npart = 'pca9633'\naddress = 0x62\n[[chip]]\npart = 'pca9622'\naddress = 0x15\n\
         [[chip]]\npart = 'pca9532'\naddress = 0x60\n[[fixture]]\nname = 'f'\nemitters = [\
         { chip = 'U1', channel = 0, color = 'red' }, { chip = 'U1', channel = 1, color = 'green' }]",
    )
}

impl Rig {
    fn new() -> Self {
        let (chips, mishaps) = (Emulator::default(), Arc::default());
        let backend = Hostile { chips: chips.clone(), mishaps: Arc::clone(&mishaps) };
        Self { bench: Bench::new(three_chips(), Box::new(backend)), chips, mishaps }
    }

    fn reconnect(&mut self) {
        let backend = Hostile { chips: self.chips.clone(), mishaps: Arc::clone(&self.mishaps) };
        self.bench.reconnect(Box::new(backend), true);
        self.bench.take_report();
    }

    /// Returns whether every line was carried out.
    fn run(&mut self, lines: &str) -> bool {
        let script = Script::parse(&lines.replace(';', "\n"), "test", self.bench.board()).unwrap();
        script.steps.into_iter().all(|step| self.bench.perform(step.action).problem.is_none())
    }

    fn refuse(&self, transfers: usize) {
        self.mishaps.lock().unwrap().refusals = transfers;
    }

    fn held(&self) -> Frame {
        let chips = self.bench.board().each_chip().flat_map(|(id, chip)| {
            let real = self.chips.chip(id).unwrap();
            chip.part().registers().iter().map(move |r| ((id, r.address), real.stored(r.address)))
        });
        chips.collect()
    }
}

#[test]
fn a_field_write_after_a_refused_write_keeps_the_other_fields() {
    for (register, before, field, after) in
        [("LEDOUT", 0x0A, "LEDOUT.LDR3 on", 0x4A), ("MODE2", 0x15, "MODE2.DMBLNK blink", 0x35)]
    {
        let mut rig = Rig::new();
        let reg = rig.bench.board().chips[0].part().register_named(register).unwrap().address;
        rig.chips.load(U1, reg, before);
        rig.refuse(2);
        let place = Place { chip: U1, reg, bits: Bits::ALL };
        assert!(rig.bench.perform(Action::Edit { place, value: 0xFF }).problem.is_some());
        assert!(rig.run(&format!("set U1.{field}")));
        assert_eq!(rig.held()[&(U1, reg)], after);
    }
}

#[test]
fn a_field_write_is_refused_while_its_register_cannot_be_read() {
    let mut rig = Rig::new();
    rig.chips.load(U1, LEDOUT, 0x0A);
    rig.refuse(1);
    assert!(!rig.run("set U1.LEDOUT.LDR3 on"));
    assert_eq!(rig.held()[&(U1, LEDOUT)], 0x0A);
}

#[test]
fn a_chip_that_was_silent_is_read_before_a_field_of_it_is_written() {
    let mut rig = Rig::new();
    assert!(rig.run("set U1.LEDOUT 0x15"));
    rig.chips.drive(U1, Pin::Power, Level::Low);
    assert!(!rig.run("set U1.PWM0 1"));
    rig.chips.drive(U1, Pin::Power, Level::High);
    assert!(rig.run("set U1.LEDOUT.LDR3 on"));
    assert_eq!(rig.held()[&(U1, LEDOUT)], 0x40);
    assert_eq!(rig.bench.lost(), [((U1, LEDOUT), 0x55)].into(), "the lost fields are still owed");
}

#[test]
fn a_later_write_replaces_a_value_that_was_not_sent() {
    let mut rig = Rig::new();
    rig.refuse(2);
    let place = Place { chip: U1, reg: Reg::new(2), bits: Bits::ALL };
    rig.bench.perform(Action::Edit { place, value: 9 });
    assert!(rig.run("set U1.PWM0 5"));
    assert!(rig.bench.lost().is_empty());
}

#[test]
fn a_clients_write_that_gets_in_first_is_recorded_first() {
    let mut rig = Rig::new();
    rig.mishaps.lock().unwrap().rival = Some((Address::new(0x62).unwrap(), [0x02, 0x11]));
    assert!(rig.run("set U1.PWM0 0x22"));
    assert_eq!(rig.bench.values(U1).get(Reg::new(2)), Some(0x22));
}

#[derive(Debug, Clone)]
enum Step {
    /// A chip, a register and a field, each counted round, and a value.
    Field {
        at: [usize; 3],
        value: u8,
        is_set: bool,
    },
    Colour([u8; 2]),
    Guest {
        at: [usize; 2],
        value: u8,
        is_racing: bool,
    },
    /// A write to All Call, which sets PWM2 of the chips that listen.
    AllCall(u8),
    Refuse(usize),
    Unplug(usize),
    /// The chip loses power, misses a read, and comes back.
    Reboot(usize),
    Resend,
}

fn any_step() -> impl Strategy<Value = Step> {
    prop_oneof![
        8 => (any::<[usize; 3]>(), any::<u8>(), any::<bool>())
            .prop_map(|(at, value, is_set)| Step::Field { at, value, is_set }),
        2 => any::<[u8; 2]>().prop_map(Step::Colour),
        3 => (any::<[usize; 2]>(), any::<u8>(), any::<bool>())
            .prop_map(|(at, value, is_racing)| Step::Guest { at, value, is_racing }),
        1 => any::<u8>().prop_map(Step::AllCall),
        3 => (1..4_usize).prop_map(Step::Refuse),
        1 => (0..3_usize).prop_map(Step::Unplug),
        1 => (0..3_usize).prop_map(Step::Reboot),
        1 => Just(Step::Resend),
    ]
}

impl Rig {
    /// One of the few registers that hold fields, or a duty beside them.
    fn pick(&self, [chip, register]: [usize; 2]) -> (ChipId, &'static ledbench_chips::Register) {
        let id = ChipId(chip % 3);
        let registers = self.bench.board().chips[id.0].part().registers().iter();
        let is_picked = |role| match role {
            Role::Duty(channel) => channel.get() < 3,
            role => matches!(role, Role::Mode1 | Role::Mode2 | Role::Selectors(_)),
        };
        let picked: Vec<_> = registers.filter(|own| is_picked(own.role)).collect();
        (id, picked[register % picked.len()])
    }

    /// Returns the bits that the step may change.
    fn take(&mut self, step: &Step) -> Frame {
        match *step {
            Step::Field { at: [chip, register, field], value, is_set } => {
                let (chip, register) = self.pick([chip, register]);
                let bits = register.fields[field % register.fields.len()].bits;
                let place = Place { chip, reg: register.address, bits };
                let action = if is_set {
                    Action::Set { place, value }
                } else {
                    Action::Edit { place, value }
                };
                let is_done = self.bench.perform(action).problem.is_none();
                let (key, mask) = ((chip, place.reg), bits.mask() & register.writable);
                let is_raced = self.mishaps.lock().unwrap().rival.is_some();
                assert!(
                    !is_done || is_raced || (self.held()[&key] ^ bits.with(0, value)) & mask == 0
                );
                [(key, mask)].into()
            }
            Step::Colour([red, green]) => {
                let wish = format!("#{red:02x}{green:02x}00").parse().unwrap();
                self.bench.perform(Action::Colour { fixture: FixtureId(0), wish });
                // SLEEP, INVRT, two duties and two selectors.
                let masks = [(0, 0x10), (1, 0x10), (2, 0xFF), (3, 0xFF), (8, 0x0F)];
                masks.map(|(reg, mask)| ((U1, Reg::new(reg)), mask)).into()
            }
            Step::Guest { at, value, is_racing } => {
                let (id, register) = self.pick(at);
                let write =
                    (self.bench.board().chips[id.0].address(), [register.address.get(), value]);
                if is_racing {
                    self.mishaps.lock().unwrap().rival = Some(write);
                    return Frame::new();
                }
                write_as_guest(&self.chips, write.0, write.1);
                self.bench.settle();
                [((id, register.address), 0xFF)].into()
            }
            Step::AllCall(value) => {
                self.run(&format!("w2@0x70 0x04 {value}"));
                [0, 1].map(|chip| ((ChipId(chip), Reg::new(4)), 0xFF)).into()
            }
            Step::Refuse(count) => {
                self.refuse(count);
                Frame::new()
            }
            Step::Unplug(count) => {
                self.mishaps.lock().unwrap().transfers_to_unplug = Some(count);
                Frame::new()
            }
            Step::Reboot(chip) => {
                self.chips.drive(ChipId(chip), Pin::Power, Level::Low);
                self.bench.perform(Action::Read(ChipId(chip)));
                self.chips.drive(ChipId(chip), Pin::Power, Level::High);
                self.held()
                    .into_keys()
                    .filter(|key| key.0.0 == chip)
                    .map(|key| (key, 0xFF))
                    .collect()
            }
            Step::Resend => {
                let owed = self.bench.lost();
                self.bench.perform(Action::Resend);
                owed.into_keys().map(|key| (key, 0xFF)).collect()
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_bit_changes_unasked_and_what_is_known_is_true(steps in prop::collection::vec(any_step(), 0..40)) {
        let mut rig = Rig::new();
        for step in steps {
            let (before, rival) = (rig.held(), rig.mishaps.lock().unwrap().rival);
            let asked = rig.take(&step);
            // A reconnect can be cut short too.
            while rig.bench.fault().is_some() {
                rig.reconnect();
            }
            for (key @ (id, reg), now) in rig.held() {
                let chip = &rig.bench.board().chips[id.0];
                let is_rivals = rival.is_some_and(|(to, [own, _])| (to, own) == (chip.address(), reg.get()));
                let free = if is_rivals { 0xFF } else { asked.get(&key).copied().unwrap_or(0) };
                prop_assert_eq!((before[&key] ^ now) & !free, 0, "{:?} after {:?}", key, step);

                let writable = chip.part().register(reg).unwrap().writable;
                let known = rig.bench.seen(id).unwrap().values.get(reg);
                prop_assert!(known.is_none_or(|known| known & writable == now), "{:?} after {:?}", key, step);
            }
        }
    }
}
