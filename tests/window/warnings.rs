//! Warnings that an adapter gives after it has been opened.

use egui_kittest::kittest::Queryable;
use ledbench::{Launch, View};
use ledbench_backends::*;
use ledbench_core::board::{Board, BoardFile};

use crate::rig::Rig;

const WARNING: &str = "The chips change one after another.";

struct Warner {
    chips: Emulator,
    warnings: Vec<String>,
}

impl Backend for Warner {
    fn capabilities(&self) -> Capabilities {
        self.chips.capabilities()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        self.chips.set_speed(wanted)
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        self.chips.run(batch)
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}

#[test]
fn a_late_warning_is_announced_and_listed_in_the_connect_pane() {
    let file = BoardFile::unsaved(Board::from_chip_specs(["pca9633@0x62"]).unwrap());
    let launch = Launch { view: Some(View::Connect), ..Launch::default() };
    let mut rig = Rig::launched(file, "", launch, |bench| {
        let chips = Emulator::new(bench.board().sockets());
        bench.reconnect(Box::new(Warner { chips, warnings: vec![WARNING.into()] }), true);
    });
    assert_eq!(rig.settle().harness.query_all_by_label(WARNING).count(), 2);
}
