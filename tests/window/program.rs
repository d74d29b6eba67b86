//! The user's own program, run from the window.

use std::path::Path;

use ledbench::{Launch, View};
use ledbench_core::board::{Board, BoardFile};

use crate::rig::Rig;

#[test]
fn a_program_shows_its_output_its_status_and_its_transfers() {
    let ledbench = env!("CARGO_BIN_EXE_ledbench");
    let program = format!(
        "echo w2@0x62 0x02 0x80 | '{ledbench}' --backend linux:/dev/i2c-1 run -; \
         printf 'o\\154d\\r\\033[31mn\\145w\\033[0m\\r\\n' >&2; exit 3"
    );
    let file = BoardFile::unsaved(Board::from_chip_specs(["pca9633@0x62"]).unwrap());
    let launch = Launch { program: Some(program), ..Launch::default() };
    let mut rig = Rig::launched(file, "", launch, |_| {});
    rig.wait_for("Failed with exit status 3").wait_for("1 step run").wait_for("PWM0 ← 0x80");
    assert!(rig.wait_for("new").shows("new") && !rig.shows("oldnew") && !rig.shows("[31mnew"));
}

#[test]
fn stop_ends_a_flood_and_what_it_started() {
    let folder = tempfile::tempdir().unwrap();
    let note = folder.path().join("sleeper");
    let command = format!("setsid sleep 1000 & echo $! > {}; yes $((6 * 7))x", note.display());
    let mut rig = Rig::chip("pca9633@0x62", "", View::Script);
    rig.click("What to run: Program").fill("Command", &command).click("Run the program");
    rig.wait_for("42x").click("Stop the program").wait_for("Stopped");
    let sleeper = std::fs::read_to_string(note).unwrap();
    assert!(!Path::new("/proc").join(sleeper.trim()).exists());

    rig.enter("Command", "true").wait_for("Ended with exit status 0");
    assert!(!rig.shows("42x"));
}
