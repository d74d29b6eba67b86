//! `--exec`: the user's own program, run to its end on the virtual board.

use std::io;
use std::process::Stdio;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use ledbench_backends::internal::{Ending, Program, Streams};
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;

use super::Failure;
use super::interrupt::Interrupts;

pub(super) const NEEDS_THE_EMULATOR: &str =
    "--exec runs a program on the virtual board: leave out --backend";

/// How long a program has to tidy up after Ctrl+C, which the terminal sends to it too.
const GRACE: Duration = Duration::from_secs(1);
const PAUSE: Duration = Duration::from_millis(2);

pub(super) fn run(line: &str, bench: &mut Bench) -> Result<Ending, Failure> {
    let emulator = bench.emulator().cloned().ok_or_else(|| Failure::usage(NEEDS_THE_EMULATOR))?;
    let interrupted_at = Arc::new(OnceLock::new());
    let _interrupts = Interrupts::catch({
        let interrupted_at = Arc::clone(&interrupted_at);
        move || _ = interrupted_at.set(Instant::now())
    });

    emulator.idle_until(bench.now());
    let streams =
        Streams { input: Stdio::inherit(), output: io::stderr().into(), errors: Stdio::inherit() };
    let mut program = Program::start(line, streams, &emulator, || {}).map_err(Failure::usage)?;
    let ending = loop {
        let ending = program.ending();
        bench.settle();
        if let Some(ending) = ending {
            break ending;
        }
        if interrupted_at.get().is_some_and(|moment| moment.elapsed() > GRACE) {
            program.stop();
        }
        std::thread::sleep(PAUSE);
    };
    // The time since its last transfer.
    bench.perform(Action::Wait(emulator.now() - bench.now()));
    Ok(if interrupted_at.get().is_some() && !ending.is_success() {
        Ending::Stopped
    } else {
        ending
    })
}
