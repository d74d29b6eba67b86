//! The seccomp program that picks the calls to intercept.

use std::io;
use std::mem::offset_of;
use std::os::fd::{FromRawFd, OwnedFd};

use libc::{seccomp_data, sock_filter};

use super::listener::Listener;
use super::{call, checked, group};

/// Linux's `AUDIT_ARCH_X86_64` or `AUDIT_ARCH_AARCH64`.
const ARCHITECTURE: u32 = if cfg!(target_arch = "x86_64") { 0xC000_003E } else { 0xC000_00B7 };
/// The first call of the 32-bit interface that shares x86-64's architecture number.
const FIRST_X32_CALL: u32 = 0x4000_0000;

pub(super) struct Filter(Vec<sock_filter>);

fn statement(code: u32, k: u32) -> sock_filter {
    sock_filter { code: code as u16, jt: 0, jf: 0, k }
}

fn load(offset: usize) -> sock_filter {
    statement(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, offset as u32)
}

fn verdict(action: u32) -> sock_filter {
    statement(libc::BPF_RET, action)
}

fn verdict_if(comparison: u32, value: u32, action: u32) -> [sock_filter; 2] {
    [sock_filter { jf: 1, ..statement(libc::BPF_JMP | comparison, value) }, verdict(action)]
}

fn verdict_unless(value: u32, action: u32) -> [sock_filter; 2] {
    [sock_filter { jt: 1, ..statement(libc::BPF_JMP | libc::BPF_JEQ, value) }, verdict(action)]
}

/// Whether a signal leaves a call alone once it is being served, as from Linux 5.19.
pub(super) fn calls_outlast_signals() -> bool {
    let flags = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER | libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
    // SAFETY: with no program it installs nothing. Linux checks the flags before the pointer.
    let tried = unsafe { libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, 0_u64) };
    checked(tried).is_err_and(|error| error.raw_os_error() == Some(libc::EFAULT))
}

/// Asks about a call of this number if its first argument is among `values`, and else allows it.
fn notify_of(number: libc::c_long, values: &[i32]) -> Vec<sock_filter> {
    let mut body = vec![load(offset_of!(seccomp_data, args))];
    for &value in values {
        body.extend(verdict_if(libc::BPF_JEQ, value as u32, libc::SECCOMP_RET_USER_NOTIF));
    }
    body.push(verdict(libc::SECCOMP_RET_ALLOW));
    let test = statement(libc::BPF_JMP | libc::BPF_JEQ, number as u32);
    body.insert(0, sock_filter { jf: body.len() as u8, ..test });
    body
}

impl Filter {
    pub(super) fn new() -> Self {
        // A 32-bit program numbers its calls otherwise, and would reach the real device.
        let mut program = vec![load(offset_of!(seccomp_data, arch))];
        program.extend(verdict_unless(ARCHITECTURE, libc::SECCOMP_RET_KILL_PROCESS));
        program.push(load(offset_of!(seccomp_data, nr)));
        program.extend(verdict_if(libc::BPF_JGE, FIRST_X32_CALL, libc::SECCOMP_RET_KILL_PROCESS));
        // So would an io_uring, which opens files with no system call. Its users do without.
        let missing = libc::SECCOMP_RET_ERRNO | libc::ENOSYS as u32;
        program.extend(verdict_if(libc::BPF_JEQ, libc::SYS_io_uring_setup as u32, missing));
        for number in call::file_calls() {
            program.extend(verdict_if(libc::BPF_JEQ, number as u32, libc::SECCOMP_RET_USER_NOTIF));
        }
        program.extend(notify_of(libc::SYS_rt_sigaction, &[libc::SIGCHLD]));
        // To `kill`, -1 is every process and not the group of the first.
        let named = if group::ours() > 1 { -group::ours() } else { 0 };
        program.extend(notify_of(libc::SYS_kill, &[0, named]));
        program.push(verdict(libc::SECCOMP_RET_ALLOW));
        Self(program)
    }

    /// Puts this thread and all that it starts under the filter. It does not allocate.
    pub(super) fn install(&self) -> io::Result<Listener> {
        // SAFETY: it takes no pointer.
        checked(unsafe { libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1_u64, 0_u64, 0_u64, 0_u64) })?;
        let mut flags = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER;
        if calls_outlast_signals() {
            flags |= libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
        }
        let program =
            libc::sock_fprog { len: self.0.len() as u16, filter: self.0.as_ptr().cast_mut() };
        // SAFETY: Linux only reads the program, which outlives the call. Nothing else owns the
        // descriptor that it returns.
        unsafe {
            let mode = libc::SECCOMP_SET_MODE_FILTER;
            let fd = checked(libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program))?;
            Ok(Listener::from(OwnedFd::from_raw_fd(fd as i32)))
        }
    }
}
