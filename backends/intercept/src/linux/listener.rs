//! The descriptor on which intercepted calls arrive, and on which they are answered.

use std::io;
use std::mem::zeroed;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};

use libc::seccomp_notif;

use super::{checked, poll};
use crate::Errno;

/// Linux's `SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP`.
const SYNC_WAKE_UP: u64 = 1;

pub(super) struct Listener(OwnedFd);

pub(super) enum Answer {
    /// Linux carries the call out as usual.
    Continue,
    Return(Result<usize, Errno>),
}

/// A control message with one descriptor in it.
#[repr(C)]
struct Rights {
    header: libc::cmsghdr,
    fd: RawFd,
}

impl Rights {
    fn new(fd: RawFd) -> Self {
        // SAFETY: the header is plain data.
        let mut header: libc::cmsghdr = unsafe { zeroed() };
        header.cmsg_len = (size_of::<libc::cmsghdr>() + size_of::<RawFd>()) as _;
        (header.cmsg_level, header.cmsg_type) = (libc::SOL_SOCKET, libc::SCM_RIGHTS);
        Self { header, fd }
    }

    /// Gives `call` a message of one byte and these rights, whose pointers are valid meanwhile.
    fn in_message(&mut self, call: impl FnOnce(&mut libc::msghdr) -> isize) -> io::Result<()> {
        let mut byte = 0_u8;
        let mut data = libc::iovec { iov_base: (&raw mut byte).cast(), iov_len: 1 };
        // SAFETY: the header is plain data.
        let mut message: libc::msghdr = unsafe { zeroed() };
        (message.msg_iov, message.msg_iovlen) = (&raw mut data, 1);
        message.msg_control = std::ptr::from_mut(self).cast();
        message.msg_controllen = size_of::<Self>() as _;
        checked(call(&mut message)).map(drop)
    }
}

impl From<OwnedFd> for Listener {
    fn from(fd: OwnedFd) -> Self {
        Self(fd)
    }
}

impl Listener {
    /// Hands it to the process at the other end of `socket`. It does not allocate.
    pub(super) fn send(self, socket: BorrowedFd) -> io::Result<()> {
        Rights::new(self.0.as_raw_fd()).in_message(|message| {
            // SAFETY: the message's pointers are valid.
            unsafe { libc::sendmsg(socket.as_raw_fd(), message, libc::MSG_NOSIGNAL) }
        })
    }

    pub(super) fn receive(socket: BorrowedFd) -> io::Result<Self> {
        poll([socket.as_raw_fd()], -1)?;
        let mut rights = Rights::new(-1);
        rights.in_message(|message| {
            // SAFETY: the message's pointers are valid.
            unsafe { libc::recvmsg(socket.as_raw_fd(), message, libc::MSG_CMSG_CLOEXEC) }
        })?;
        if rights.fd < 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        // SAFETY: Linux has just made this descriptor, so nothing else owns it.
        let listener = Self(unsafe { OwnedFd::from_raw_fd(rights.fd) });
        // From Linux 6.6 both sides then stay on one processor, which is several times faster.
        // SAFETY: the request takes a number.
        unsafe { libc::ioctl(rights.fd, libc::SECCOMP_IOCTL_NOTIF_SET_FLAGS, SYNC_WAKE_UP) };
        Ok(listener)
    }

    /// Waits for a call. There is none once every process under the filter is gone.
    pub(super) fn next_call(&self) -> Option<seccomp_notif> {
        let fd = self.0.as_raw_fd();
        while poll([fd], -1).ok()?[0] & libc::POLLHUP == 0 {
            // SAFETY: a notification is plain data, and is what the request writes.
            unsafe {
                let mut call: seccomp_notif = zeroed();
                // It fails if a signal has reached the caller meanwhile.
                if libc::ioctl(fd, libc::SECCOMP_IOCTL_NOTIF_RECV, &raw mut call) == 0 {
                    return Some(call);
                }
            }
        }
        None
    }

    /// Whether the call still waits, so that its process number is still its own.
    pub(super) fn is_waiting(&self, id: u64) -> bool {
        let request = libc::SECCOMP_IOCTL_NOTIF_ID_VALID;
        // SAFETY: the request reads one `u64`.
        unsafe { libc::ioctl(self.0.as_raw_fd(), request, &raw const id) == 0 }
    }

    /// Gives the caller a copy of `file`, and returns its number there.
    pub(super) fn give(&self, id: u64, file: BorrowedFd, flags: i32) -> io::Result<usize> {
        let gift = libc::seccomp_notif_addfd {
            id,
            flags: 0,
            srcfd: file.as_raw_fd().cast_unsigned(),
            newfd: 0,
            newfd_flags: (flags & libc::O_CLOEXEC).cast_unsigned(),
        };
        let request = libc::SECCOMP_IOCTL_NOTIF_ADDFD;
        // SAFETY: the request reads one `seccomp_notif_addfd`.
        let fd = checked(unsafe { libc::ioctl(self.0.as_raw_fd(), request, &raw const gift) })?;
        Ok(fd as usize)
    }

    pub(super) fn answer(&self, id: u64, answer: Answer) {
        let mut response = libc::seccomp_notif_resp { id, val: 0, error: 0, flags: 0 };
        match answer {
            Answer::Continue => response.flags = libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32,
            Answer::Return(Ok(value)) => response.val = value as i64,
            Answer::Return(Err(Errno(number))) => response.error = -number,
        }
        let request = libc::SECCOMP_IOCTL_NOTIF_SEND;
        // SAFETY: the request reads one `seccomp_notif_resp`. It fails only if the caller is gone.
        unsafe { libc::ioctl(self.0.as_raw_fd(), request, &raw mut response) };
    }
}
