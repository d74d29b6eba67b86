//! What an examination costs on the software FT232H of the backends' contract tests.
#![cfg(test)]
#![allow(dead_code, unused_macros, reason = "only part of the stand-in is used here")]

#[path = "../../../backends/tests/contract/ft232h/mpsse.rs"]
mod mpsse;
#[path = "../../../backends/tests/contract/suite.rs"]
mod suite;
#[path = "../../../backends/tests/contract/ft232h/targets.rs"]
mod targets;
#[path = "../../../backends/tests/contract/ft232h/wires.rs"]
mod wires;

use ledbench_backends::Emulator;
use ledbench_backends::internal::ft232h::{self, Model, Port};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use ledbench_core::examine::{Examination, Verdict};

#[test]
fn the_self_test_of_a_pca9622_takes_at_most_60_usb_writes() {
    // At 0x71 it first has to be told from a multiplexer.
    for spec in ["pca9622@0x15", "pca9622@0x71"] {
        let board = Board::from_chip_specs([spec]).unwrap();
        let chips = Emulator::new(board.sockets());
        let mpsse = mpsse::Mpsse::new(&chips, Model::Ft232h, wires::Faults::default());
        let backend = ft232h::connect(mpsse.clone(), Model::Ft232h, Port::A).unwrap();
        let mut bench = Bench::new(board, backend);
        bench.perform(Action::Examine(Examination::SelfTest)).into_result().unwrap();

        let checks = &bench.self_test().unwrap().checks;
        assert_eq!(checks.iter().filter(|check| check.verdict == Verdict::Passed).count(), 7);
        // PWM0 to PWM15, GRPPWM and GRPFREQ.
        assert!(checks.iter().any(|check| check.message.contains("18 spare registers")));
        let usb_writes = mpsse.chip().round_trips;
        assert!(usb_writes <= 60, "{spec}: {usb_writes}");
    }
}
