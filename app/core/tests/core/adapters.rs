//! The bench on adapters that are slow, blind or unplugged, and beside another master.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ledbench_backends::*;
use ledbench_chips::{Address, ChipId, Level, Pin, Reg};
use ledbench_core::action::Action;
use ledbench_core::bench::{Bench, Presence, Problem};
use ledbench_core::board::{Board, FixtureId};
use ledbench_core::colour::Wish;

use crate::rig::{Rig, fixture_board};

const U1: ChipId = ChipId(0);

/// Real hardware, as far as the bench can tell.
struct Cable {
    chips: Emulator,
    is_unplugged: Arc<AtomicBool>,
    is_blind: bool,
}

impl Backend for Cable {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("Cable")
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        Ok(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        if self.is_unplugged.load(Ordering::Relaxed) {
            return Err(Trouble::Disconnected("It is gone.".into()).into());
        }
        let mut outcomes = self.chips.run(batch)?;
        let blind = outcomes.iter_mut().filter(|outcome| self.is_blind && outcome.read.is_empty());
        blind.for_each(|outcome| outcome.status = Status::Unconfirmed);
        Ok(outcomes)
    }
}

fn rgb() -> Board {
    fixture_board("pca9633", "", &["red", "green", "blue"])
}

fn cable(chips: &Emulator) -> Cable {
    Cable { chips: chips.clone(), is_unplugged: Arc::default(), is_blind: false }
}

fn colour(text: &str) -> Action {
    Action::Colour { fixture: FixtureId(0), wish: Wish::parse(text, None).unwrap() }
}

fn duties(chips: &Emulator) -> [u8; 3] {
    [2, 3, 4].map(|reg| chips.chip(U1).unwrap().stored(Reg::new(reg)))
}

#[test]
fn a_new_colour_is_one_transfer_of_five_bytes_and_the_same_again_is_none() {
    for part in ["pca9633", "pca9634", "pca9622"] {
        let mut rig = Rig::new(fixture_board(part, "", &["red", "green", "blue"]));
        rig.run("color f #ff8000");
        rig.take_sent();
        rig.run("color f #00ff80; color f #00ff80");
        assert_eq!(rig.take_sent(), ["w4@0x62 0x82 0x00 0xff 0x37"], "{part}");
    }
}

#[test]
fn unplugging_loses_no_value_and_one_action_sends_them_all_again() {
    let chips = Emulator::new(rgb().sockets());
    let first = cable(&chips);
    let is_unplugged = Arc::clone(&first.is_unplugged);
    let mut bench = Bench::new(rgb(), Box::new(first));
    bench.perform(colour("#ff0000")).into_result().unwrap();

    is_unplugged.store(true, Ordering::Relaxed);
    assert!(matches!(bench.perform(colour("#ff8000")).problem, Some(Problem::Trouble(_))));
    assert!(bench.fault().is_some());
    assert_eq!(bench.values(U1).get(Reg::new(3)), Some(0x37));

    // The board lost its supply with the adapter.
    chips.drive(U1, Pin::Power, Level::Low);
    chips.drive(U1, Pin::Power, Level::High);
    bench.reconnect(Box::new(cable(&chips)), true);
    assert_eq!((bench.fault(), duties(&chips)), (None, [0; 3]));
    assert_eq!(bench.lost().keys().map(|(_, reg)| reg.get()).collect::<Vec<_>>(), [0, 2, 3, 8]);

    bench.perform(Action::Resend).into_result().unwrap();
    assert_eq!((duties(&chips), bench.lost().len()), ([0xFF, 0x37, 0], 0));
}

#[test]
fn a_blind_write_is_unconfirmed_until_it_is_read_back() {
    let chips = Emulator::new(rgb().sockets());
    let mut bench = Bench::new(rgb(), Box::new(Cable { is_blind: true, ..cable(&chips) }));
    let doubt = |bench: &Bench| bench.seen(U1).unwrap().unconfirmed.get(Reg::new(2));
    assert!(bench.perform(colour("#ff0000")).unconfirmed);
    assert_eq!(doubt(&bench), Some(0xFF));

    bench.perform(Action::SetVerify(true));
    bench.perform(colour("#800000"));
    assert_eq!(doubt(&bench), None);
}

#[test]
fn polling_notices_a_chip_that_vanishes_or_reboots_and_raises_no_error() {
    let chips = Emulator::new(rgb().sockets());
    let mut bench = Bench::new(rgb(), Box::new(cable(&chips)));
    bench.perform(colour("#0000ff"));
    chips.drive(U1, Pin::Power, Level::Low);
    bench.apply(Action::SetPolling(true));
    assert_eq!(bench.seen(U1).unwrap().presence, Presence::Absent);

    chips.drive(U1, Pin::Power, Level::High);
    std::thread::sleep(bench.waiting_for().unwrap());
    bench.poll();
    assert_eq!(bench.lost().get(&(U1, Reg::new(4))), Some(&0xFF));
    assert_eq!(bench.take_report().problem, None);
}

#[test]
fn what_follows_a_nack_is_in_doubt_on_an_adapter_that_cannot_stop() {
    let board = Board::from_chip_specs(["pca9633@0x62"]).unwrap();
    let mut rig = Rig::with_spy(board, |spy| spy.capabilities.stops_at_nack = false).connected();
    rig.try_run("w1@0x11 0x00 w2@0x62 0x03 0x40");
    assert_eq!([2, 3].map(|reg| rig.bench.values(U1).get(Reg::new(reg))), [Some(0), None]);
}

#[test]
fn a_guests_writes_reach_the_mirror_with_no_traffic_of_ours() {
    let mut rig = Rig::chips(&["pca9533@0x62"]).connected();
    let mut guest = rig.emulator.guest();
    guest.start(Address::new(0x62).unwrap().get() << 1);
    guest.write(0x05);
    guest.write(0x01);
    guest.stop();
    rig.bench.poll();
    assert_eq!(rig.bench.values(U1).get(Reg::new(5)), Some(0x01));
    assert!(rig.take_sent().is_empty() && rig.bench.lost().is_empty());
}
