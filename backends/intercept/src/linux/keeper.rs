//! The process between this one and the program. It adopts the program's orphans, so that none
//! outlives the program, and so that this process stays their ancestor and may read their memory.
//!
//! It is a fork of a process with threads, so nothing here may allocate or take a lock.

use std::fs::File;
use std::io::{self, Read};
use std::mem::{offset_of, zeroed};
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::ptr::null_mut;
use std::time::Duration;

use libc::pid_t;

use super::sudo::Litter;
use super::{checked, poll, shell_status};

/// A process in an uninterruptible sleep may outlast these, and then dies by itself.
const KILLING_ROUNDS: usize = 1000;
const ROUND_PAUSE: Duration = Duration::from_millis(1);

/// Forks. The child returns, to become the program. The parent keeps it, removes `litter` after
/// it, and never returns.
///
/// # Safety
///
/// The caller must be the only thread of a freshly forked process: all of its descriptors but
/// `lifeline` are closed.
pub(super) unsafe fn fork_program(lifeline: BorrowedFd, litter: &Litter) -> io::Result<()> {
    // SAFETY: a signal set is plain data, and each call gets valid pointers. The process has one
    // thread, so it may fork. `signalfd` returns a descriptor that nothing else owns.
    unsafe {
        checked(libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1_u64, 0_u64, 0_u64, 0_u64))?;
        // Old kernels lack this call. The range is one that holds no descriptor.
        checked(libc::syscall(libc::SYS_close_range, u32::MAX, u32::MAX, 0))?;

        // Ctrl+C is for the program, and must not end its keeper.
        let (mut all, mut usual, mut child_ended) = (zeroed(), zeroed(), zeroed());
        libc::sigfillset(&raw mut all);
        libc::sigprocmask(libc::SIG_SETMASK, &raw const all, &raw mut usual);
        libc::sigaddset(&raw mut child_ended, libc::SIGCHLD);
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);

        let program = checked(libc::fork())?;
        if program == 0 {
            libc::sigprocmask(libc::SIG_SETMASK, &raw const usual, null_mut());
            return Ok(());
        }
        libc::dup2(lifeline.as_raw_fd(), 0);
        libc::syscall(libc::SYS_close_range, 1, u32::MAX, 0);
        let status = checked(libc::signalfd(-1, &raw const child_ended, 0))
            .and_then(|signals| watch(program, 0, File::from_raw_fd(signals)));
        kill_descendants();
        litter.remove();
        libc::_exit(shell_status(status.unwrap_or(ExitStatus::from_raw(libc::SIGKILL))).into())
    }
}

/// Waits for the program's end. It fails if the lifeline closes first.
fn watch(program: pid_t, lifeline: i32, mut signals: File) -> io::Result<ExitStatus> {
    loop {
        while let Ok(Some((child, status))) = reap() {
            if child == program {
                return Ok(status);
            }
        }
        let [_, lifeline_events] = poll([signals.as_raw_fd(), lifeline], -1)?;
        if lifeline_events != 0 {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        signals.read_exact(&mut [0; size_of::<libc::signalfd_siginfo>()])?;
    }
}

/// A child that has ended. It fails if there is no child at all.
fn reap() -> io::Result<Option<(pid_t, ExitStatus)>> {
    let mut status = 0;
    // SAFETY: the pointer is to a live integer.
    let child = checked(unsafe { libc::waitpid(-1, &raw mut status, libc::WNOHANG) })?;
    Ok((child != 0).then(|| (child, ExitStatus::from_raw(status))))
}

/// Each round kills the children, whose own children are then adopted for the next.
fn kill_descendants() {
    for _ in 0..KILLING_ROUNDS {
        while let Ok(Some(_)) = reap() {}
        if reap().is_err() || each_process(kill_if_child).is_err() {
            return;
        }
        std::thread::sleep(ROUND_PAUSE);
    }
}

fn kill_if_child(process: pid_t) {
    let only_look = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
    // SAFETY: `siginfo_t` is plain data. `waitid` succeeds only for a child, and leaves it
    // unreaped, so its number cannot have passed to another process.
    unsafe {
        let mut info = zeroed();
        if libc::waitid(libc::P_PID, process.cast_unsigned(), &raw mut info, only_look) == 0 {
            libc::kill(process, libc::SIGKILL);
        }
    }
}

/// Lists `/proc` without allocating.
fn each_process(visit: fn(pid_t)) -> io::Result<()> {
    const LENGTH: usize = offset_of!(libc::dirent64, d_reclen);
    const NAME: usize = offset_of!(libc::dirent64, d_name);
    // SAFETY: the path ends in NUL, and nothing else owns the new descriptor.
    let folder = unsafe { OwnedFd::from_raw_fd(checked(libc::open(c"/proc".as_ptr(), 0))?) };
    let mut buffer = [0_u8; 4096];
    loop {
        // SAFETY: Linux writes at most the buffer's length.
        let filled = checked(unsafe {
            let start = buffer.as_mut_ptr();
            libc::syscall(libc::SYS_getdents64, folder.as_raw_fd(), start, buffer.len())
        })?;
        if filled == 0 {
            return Ok(());
        }
        let mut entries = &buffer[..filled as usize];
        while !entries.is_empty() {
            let length = u16::from_ne_bytes([entries[LENGTH], entries[LENGTH + 1]]);
            let (entry, rest) = entries.split_at(length.into());
            let name = entry[NAME..].split(|&byte| byte == 0).next().unwrap_or_default();
            if let Ok(Ok(process)) = str::from_utf8(name).map(str::parse) {
                visit(process);
            }
            entries = rest;
        }
    }
}
