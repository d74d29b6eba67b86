//! Starting and stopping a program under the filter.

mod call;
mod caller;
mod filter;
mod group;
mod keeper;
mod listener;
mod node;
mod sudo;
mod supervisor;

use std::io;
use std::net::Shutdown;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::thread;

use filter::Filter;
use listener::Listener;
use sudo::StandIn;
use supervisor::Supervisor;

use crate::Device;

/// A running program. Its descendants end when it does, and all of them end when this is dropped.
#[derive(Debug)]
pub struct Process {
    keeper: Child,
    /// The keeper kills the program when this closes, even if this process has crashed.
    lifeline: UnixStream,
    _sudo: StandIn,
}

impl Process {
    /// Starts `command`, and a thread on which `device` serves it.
    ///
    /// No program can gain privileges under the filter, so its `PATH` gets a `sudo` that runs
    /// commands as they are.
    pub fn spawn(mut command: Command, device: impl Device) -> io::Result<Self> {
        let sudo = StandIn::new()?;
        command.env("PATH", sudo.search_path());

        let (lifeline, far_end) = UnixStream::pair()?;
        let inbox = lifeline.try_clone()?;
        // It must run first: a failed `exec` is reported by a `write`, which waits for it.
        thread::Builder::new().name("intercept".into()).spawn(move || {
            let listener = Listener::receive(inbox.as_fd());
            drop(inbox);
            if let Ok(listener) = listener {
                Supervisor::new(listener, device).run();
            }
        })?;

        let (filter, litter) = (Filter::new(), sudo.litter()?);
        let prepare = move || {
            // SAFETY: this runs in the child of a fork, which owns nothing that it must free.
            unsafe { keeper::fork_program(far_end.as_fd(), &litter) }?;
            filter.install()?.send(far_end.as_fd())
        };
        // SAFETY: `prepare` only makes system calls. It neither allocates nor takes a lock.
        unsafe { command.pre_exec(prepare) };
        let keeper = command.spawn().map_err(explain)?;
        Ok(Self { keeper, lifeline, _sudo: sudo })
    }

    /// Its exit status, once it and its descendants are gone. As in a shell, a signal gives 128
    /// plus its number.
    pub fn exit_status(&mut self) -> Option<u8> {
        match self.keeper.try_wait() {
            Ok(status) => status.map(shell_status),
            Err(_) => Some(u8::MAX),
        }
    }

    /// Has it and its descendants killed, and returns at once.
    pub fn stop(&self) {
        // It fails only if the keeper is gone already.
        let _ = self.lifeline.shutdown(Shutdown::Both);
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
        let _ = self.keeper.wait();
    }
}

fn shell_status(status: ExitStatus) -> u8 {
    let code = status.code().or(status.signal().map(|signal| 128 + signal));
    code.and_then(|code| u8::try_from(code).ok()).unwrap_or(u8::MAX)
}

fn explain(error: io::Error) -> io::Error {
    let cause = match error.raw_os_error() {
        Some(libc::EINVAL | libc::ENOSYS) => "that needs Linux 5.9 or later, with seccomp",
        Some(libc::EBUSY) => {
            "another program already intercepts the system calls of this one. WSL2 does with \
             mirrored networking: set networkingMode=NAT in .wslconfig, and run `wsl --shutdown`"
        }
        _ => return error,
    };
    io::Error::new(io::ErrorKind::Unsupported, cause)
}

/// The result of a system call that gives -1 and sets `errno` when it fails.
fn checked<T: PartialEq + From<i8>>(result: T) -> io::Result<T> {
    if result == T::from(-1) { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// Waits until one of `descriptors` can be read or is closed, and returns the events of each.
fn poll<const N: usize>(descriptors: [i32; N], timeout_ms: i32) -> io::Result<[i16; N]> {
    let mut entries = descriptors.map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 });
    loop {
        // SAFETY: `entries` has `N` members.
        match checked(unsafe { libc::poll(entries.as_mut_ptr(), N as libc::nfds_t, timeout_ms) }) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map(|_| entries.map(|entry| entry.revents)),
        }
    }
}
