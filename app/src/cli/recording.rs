//! Reading the file of `--from` or `decode`, with progress on a terminal.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use ledbench_core::capture::{ReadOptions, Recording};
use ledbench_core::files::display_name;
use ledbench_core::internal::Role;

use super::{Failure, misplaced, output};

const QUIET_TIME: Duration = Duration::from_millis(300);

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Recording, Failure> {
    let (name, mut due, mut has_shown) = (display_name(path), Instant::now() + QUIET_TIME, false);
    let recording = Recording::open_with(path, options, &mut |share| {
        if Instant::now() >= due && io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\rReading {name}: {:.0} %", share * 100.0);
            (due, has_shown) = (Instant::now() + QUIET_TIME, true);
        }
        ControlFlow::Continue(())
    });
    if has_shown {
        let _ = writeln!(io::stderr());
    }
    let recording = recording.map_err(|error| misplaced::explain(path, Role::Recording, error))?;
    recording.notes().iter().for_each(|note| output::note(format_args!("{name}: {note}")));
    Ok(recording)
}
