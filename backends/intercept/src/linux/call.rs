//! The system calls that are intercepted, and what their arguments mean.

use libc::{AT_FDCWD, AT_SYMLINK_NOFOLLOW, c_long, seccomp_data};

pub(super) enum Call {
    OnPath(PathArgument, PathCall),
    OnFile(i32, FileCall),
    /// `rt_sigaction` for SIGCHLD, with the address of the new action.
    HandleChildren { action: u64 },
    /// `kill` for a process group: 0 is the caller's, and any other is given negated.
    SignalGroup { target: libc::pid_t, signal: i32 },
}

pub(super) struct PathArgument {
    /// The descriptor of the folder that a relative path starts in.
    pub(super) folder: i32,
    pub(super) address: u64,
    /// Whether a link at its end is followed. For an open, its flags say that too.
    pub(super) follows_link: bool,
}

#[derive(Clone, Copy)]
pub(super) enum PathCall {
    Open { flags: i32 },
    /// `openat2`, whose flags are the first member of a structure.
    OpenHow { how: u64 },
    Stat { buffer: u64 },
    Statx { buffer: u64 },
    Access { mode: i32 },
    ReadLink,
    GetAttribute,
    ListAttributes,
}

#[derive(Clone, Copy)]
pub(super) enum FileCall {
    Move { way: Way, buffer: u64, count: usize },
    /// `readv` or `writev`.
    MoveEach { way: Way, vectors: u64, count: usize },
    Ioctl { request: u32, argument: u64 },
}

#[derive(Clone, Copy)]
pub(super) enum Way {
    Read,
    Write,
}

type Decoder = fn([u64; 6]) -> Call;

const CWD: u64 = AT_FDCWD as u64;
const NO_FOLLOW: u64 = AT_SYMLINK_NOFOLLOW as u64;

fn on_path(folder: u64, address: u64, flags: u64, call: PathCall) -> Call {
    let follows_link = flags & NO_FOLLOW == 0;
    Call::OnPath(PathArgument { folder: folder as i32, address, follows_link }, call)
}

fn moving(way: Way, [fd, buffer, count, ..]: [u64; 6]) -> Call {
    Call::OnFile(fd as i32, FileCall::Move { way, buffer, count: count as usize })
}

fn moving_each(way: Way, [fd, vectors, count, ..]: [u64; 6]) -> Call {
    Call::OnFile(fd as i32, FileCall::MoveEach { way, vectors, count: count as usize })
}

const CALLS: &[(c_long, Decoder)] = &[
    (libc::SYS_ioctl, |[fd, request, argument, ..]| {
        Call::OnFile(fd as i32, FileCall::Ioctl { request: request as u32, argument })
    }),
    (libc::SYS_read, |arguments| moving(Way::Read, arguments)),
    (libc::SYS_write, |arguments| moving(Way::Write, arguments)),
    (libc::SYS_pread64, |arguments| moving(Way::Read, arguments)),
    (libc::SYS_pwrite64, |arguments| moving(Way::Write, arguments)),
    (libc::SYS_readv, |arguments| moving_each(Way::Read, arguments)),
    (libc::SYS_writev, |arguments| moving_each(Way::Write, arguments)),
    (libc::SYS_openat, |[folder, path, flags, ..]| {
        on_path(folder, path, 0, PathCall::Open { flags: flags as i32 })
    }),
    (libc::SYS_openat2, |[folder, path, how, ..]| {
        on_path(folder, path, 0, PathCall::OpenHow { how })
    }),
    (libc::SYS_newfstatat, |[folder, path, buffer, flags, ..]| {
        on_path(folder, path, flags, PathCall::Stat { buffer })
    }),
    (libc::SYS_statx, |[folder, path, flags, _, buffer, _]| {
        on_path(folder, path, flags, PathCall::Statx { buffer })
    }),
    (libc::SYS_faccessat, |[folder, path, mode, ..]| {
        on_path(folder, path, 0, PathCall::Access { mode: mode as i32 })
    }),
    (libc::SYS_faccessat2, |[folder, path, mode, flags, ..]| {
        on_path(folder, path, flags, PathCall::Access { mode: mode as i32 })
    }),
    (libc::SYS_readlinkat, |[folder, path, ..]| {
        on_path(folder, path, NO_FOLLOW, PathCall::ReadLink)
    }),
    (libc::SYS_getxattr, |[path, ..]| on_path(CWD, path, 0, PathCall::GetAttribute)),
    (libc::SYS_lgetxattr, |[path, ..]| on_path(CWD, path, NO_FOLLOW, PathCall::GetAttribute)),
    (libc::SYS_listxattr, |[path, ..]| on_path(CWD, path, 0, PathCall::ListAttributes)),
    (libc::SYS_llistxattr, |[path, ..]| on_path(CWD, path, NO_FOLLOW, PathCall::ListAttributes)),
];

/// The calls that newer architectures do without.
#[cfg(target_arch = "x86_64")]
const OLD_CALLS: &[(c_long, Decoder)] = &[
    (libc::SYS_open, |[path, flags, ..]| {
        on_path(CWD, path, 0, PathCall::Open { flags: flags as i32 })
    }),
    (libc::SYS_creat, |[path, ..]| on_path(CWD, path, 0, PathCall::Open { flags: libc::O_WRONLY })),
    (libc::SYS_stat, |[path, buffer, ..]| on_path(CWD, path, 0, PathCall::Stat { buffer })),
    (libc::SYS_lstat, |[path, buffer, ..]| {
        on_path(CWD, path, NO_FOLLOW, PathCall::Stat { buffer })
    }),
    (libc::SYS_access, |[path, mode, ..]| {
        on_path(CWD, path, 0, PathCall::Access { mode: mode as i32 })
    }),
    (libc::SYS_readlink, |[path, ..]| on_path(CWD, path, NO_FOLLOW, PathCall::ReadLink)),
];
#[cfg(not(target_arch = "x86_64"))]
const OLD_CALLS: &[(c_long, Decoder)] = &[];

pub(super) fn file_calls() -> impl Iterator<Item = c_long> {
    CALLS.iter().chain(OLD_CALLS).map(|&(number, _)| number)
}

impl Call {
    pub(super) fn decode(data: &seccomp_data) -> Option<Self> {
        if c_long::from(data.nr) == libc::SYS_rt_sigaction {
            return Some(Self::HandleChildren { action: data.args[1] });
        }
        if c_long::from(data.nr) == libc::SYS_kill {
            let [target, signal, ..] = data.args.map(|argument| argument as i32);
            return Some(Self::SignalGroup { target, signal });
        }
        let mut calls = CALLS.iter().chain(OLD_CALLS);
        let (_, decoder) = calls.find(|&&(number, _)| number == c_long::from(data.nr))?;
        Some(decoder(data.args))
    }
}
