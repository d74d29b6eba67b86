//! The thread that made a call: its memory, and its view of the files.

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::ptr::without_provenance_mut;

use libc::iovec;

use super::checked;
use crate::{Errno, Memory};

/// A string is read in pieces of this size, none of which crosses into another page.
const PIECE: usize = 256;

/// A thread's number.
#[derive(Clone, Copy)]
pub(super) struct Caller(pub(super) libc::pid_t);

impl From<io::Error> for Errno {
    fn from(error: io::Error) -> Self {
        error.raw_os_error().map_or(Self::EIO, Self)
    }
}

fn whole(copied: isize, wanted: usize) -> Result<(), Errno> {
    if checked(copied)?.cast_unsigned() == wanted { Ok(()) } else { Err(Errno::EFAULT) }
}

fn remote(address: u64, iov_len: usize) -> iovec {
    iovec { iov_base: without_provenance_mut(address as usize), iov_len }
}

impl Memory for Caller {
    fn read(&self, address: u64, buffer: &mut [u8]) -> Result<(), Errno> {
        let ours = iovec { iov_base: buffer.as_mut_ptr().cast(), iov_len: buffer.len() };
        let theirs = remote(address, buffer.len());
        // SAFETY: Linux writes only within `buffer`, and checks the other process's address.
        whole(unsafe { libc::process_vm_readv(self.0, &ours, 1, &theirs, 1, 0) }, buffer.len())
    }

    fn write(&self, address: u64, bytes: &[u8]) -> Result<(), Errno> {
        let ours = iovec { iov_base: bytes.as_ptr().cast_mut().cast(), iov_len: bytes.len() };
        let theirs = remote(address, bytes.len());
        // SAFETY: Linux only reads `bytes`, and checks the other process's address.
        whole(unsafe { libc::process_vm_writev(self.0, &ours, 1, &theirs, 1, 0) }, bytes.len())
    }
}

impl Caller {
    pub(super) fn read_u64(self, address: u64) -> Result<u64, Errno> {
        let mut bytes = [0; 8];
        self.read(address, &mut bytes)?;
        Ok(u64::from_ne_bytes(bytes))
    }

    pub(super) fn read_path(self, start: u64) -> Result<PathBuf, Errno> {
        let mut path = Vec::new();
        while path.len() < libc::PATH_MAX as usize {
            let address = start.wrapping_add(path.len() as u64);
            let piece = &mut [0; PIECE][address as usize % PIECE..];
            self.read(address, piece)?;
            if let Some(end) = piece.iter().position(|&byte| byte == 0) {
                path.extend_from_slice(&piece[..end]);
                return Ok(OsString::from_vec(path).into());
            }
            path.extend_from_slice(piece);
        }
        Err(Errno(libc::ENAMETOOLONG))
    }

    /// A path by which this process reaches what the caller has open as `fd`.
    pub(super) fn descriptor(self, fd: i32) -> PathBuf {
        match fd {
            libc::AT_FDCWD => format!("/proc/{}/cwd", self.0).into(),
            _ => format!("/proc/{}/fd/{fd}", self.0).into(),
        }
    }

    /// A path by which this process reaches what the caller, in `folder`, reaches by `path`.
    pub(super) fn reach(self, folder: &Path, path: &Path) -> PathBuf {
        let Ok(from_root) = path.strip_prefix("/") else { return folder.join(path) };
        let own = PathBuf::from(format!("/proc/{}", self.0));
        let links = [("proc/self", ""), ("proc/thread-self", ""), ("dev/fd", "fd")];
        for (link, place) in links {
            if let Ok(rest) = from_root.strip_prefix(link) {
                return own.join(place).join(rest);
            }
        }
        own.join("root").join(from_root)
    }
}
