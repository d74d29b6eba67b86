//! Moves a test into the virtual machine.
//!
//! The machine sees the host's files, and so this very test program. On the host, a test asks the
//! machine to run the test of the same name. There, it runs its body.

mod qemu;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use qemu::Qemu;

/// A variable that is set only inside the machine.
const INSIDE: &str = "LEDBENCH_INSIDE_QEMU";
/// How long the kernel may take over a device or an LED, by the machine's own clock.
const KERNEL_PATIENCE: Duration = Duration::from_secs(30);

/// The tests take turns on one machine, which the first of them boots.
static MACHINE: Mutex<Option<Qemu>> = Mutex::new(None);

/// Runs `body` as root under the real kernel. Call it once, as the whole of a test.
pub fn under_real_kernel(body: impl FnOnce()) {
    if env::var_os(INSIDE).is_some() {
        return body();
    }
    let mut shared = MACHINE.lock().unwrap_or_else(PoisonError::into_inner);
    // A machine that hangs is dropped by the panic, so the next test boots another.
    let mut machine = shared.take().unwrap_or_else(|| Qemu::boot(&installed("kernel")));
    let reply = machine.run(&command_for_this_test());
    *shared = Some(machine);
    let has_passed = reply.status == 0 && reply.console.contains("ok. 1 passed");
    assert!(has_passed, "it failed in the virtual machine, which printed:\n{}", reply.console);
    println!("{}", reply.console);
}

fn command_for_this_test() -> String {
    let outside = quoted(installed(""));
    let program = quoted(env::current_exe().unwrap());
    let test = quoted(thread::current().name().expect("a test's thread bears its name"));
    format!(
        "{INSIDE}=1 LEDBENCH_OUTSIDE={outside} {program} --exact {test} --ignored --nocapture \
         --color never"
    )
}

fn quoted(word: impl AsRef<OsStr>) -> String {
    format!("'{}'", word.as_ref().to_str().unwrap().replace('\'', r"'\''"))
}

/// The path of something that `.ci/run` has installed.
pub fn installed(name: &str) -> PathBuf {
    let outside = env::var_os("LEDBENCH_OUTSIDE").expect("run this through .ci/run");
    Path::new(&outside).canonicalize().unwrap().join(name)
}

/// Waits for something that the kernel does in the background.
#[track_caller]
pub fn wait_for(what: &str, mut has_happened: impl FnMut() -> bool) {
    let deadline = Instant::now() + KERNEL_PATIENCE;
    while !has_happened() {
        assert!(Instant::now() < deadline, "waited {KERNEL_PATIENCE:?} in vain for {what}");
        thread::sleep(Duration::from_millis(20));
    }
}
