//! The bus log across failures, reconnects and changes of board.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use ledbench_backends::*;
use ledbench_chips::Time;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use ledbench_core::capture::Recording;
use ledbench_core::internal::Clock;

use crate::rig::Rig;

/// A clock that moves only while someone sleeps on it.
#[derive(Default)]
struct SleeperClock(AtomicU64);

impl Clock for SleeperClock {
    fn elapsed(&self) -> Duration {
        Duration::from_nanos(self.0.load(Ordering::Relaxed))
    }

    fn sleep(&self, duration: Duration) {
        self.0.fetch_add(duration.as_nanos() as u64, Ordering::Relaxed);
    }
}

/// Real chips, behind an adapter that works or is gone.
struct Cable(Option<Emulator>);

impl Backend for Cable {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("Cable")
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        Ok(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        self.0.as_mut().ok_or(Trouble::Disconnected("It is gone.".into()))?.run(batch)
    }
}

#[test]
fn a_failed_write_and_a_lost_adapter_have_rows_and_the_clock_runs_on() {
    let board = Board::from_chip_specs(["pca9533@0x62"]).unwrap();
    let (chips, clock) = (Emulator::new(board.sockets()), Arc::<SleeperClock>::default());
    let write = Transfer::write(board.chips[0].address(), [0x05, 0x01]);
    let mut bench = Bench::with_clock(board, Box::new(Cable(None)), clock);
    bench.keep_log(100);
    bench.perform(Action::Wait(Duration::from_secs(60)));
    bench.perform(Action::Transfer(write));
    bench.perform(Action::Wait(Duration::from_secs(5)));
    bench.reconnect(Box::new(Cable(Some(chips))), true);

    let rows = bench.log().unwrap().entries().iter();
    let rows: Vec<_> =
        rows.map(|e| ((e.at - Time::ZERO).as_secs(), e.status(), e.script_line())).collect();
    assert_eq!(
        rows[0],
        (60, "failed", "# w2@0x62 0x05 0x01  # Write to U1 failed. It is gone.".into())
    );
    assert_eq!(rows[1], (60, "failed", "# The adapter is lost. It is gone.".into()));
    assert_eq!(rows[2], (65, "ok", "# Connected to the Cable".into()));
    assert_eq!((rows[3].0, rows.len()), (65, 4));
}

#[test]
fn a_new_board_has_a_new_log_and_the_adapters_own_speed() {
    let mut rig = Rig::chips(&["pca9533@0x62"]);
    rig.bench.keep_log(100);
    rig.bench.perform(Action::SetSpeed(Speed::FAST_PLUS));
    let csv = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n7.0,0,0x62,0x05,Write,ACK\n";
    rig.bench.perform(Action::Replay(Arc::new(Recording::parse(csv, "capture").unwrap())));
    assert_ne!(rig.bench.speed(), Speed::FAST_PLUS);

    let next = Board::from_chip_specs(["pca9633@0x20"]).unwrap();
    rig.bench.perform(Action::OpenBoard(Box::new(next)));
    let rows = rig.bench.log().unwrap().entries().iter().map(|e| (e.at, e.transfer.to_string()));
    assert_eq!(rows.collect::<Vec<_>>(), [(Time::ZERO, "w1@0x20 0x80 r13@0x20".into())]);
    assert_eq!(rig.bench.speed(), Speed::FAST_PLUS);
}
