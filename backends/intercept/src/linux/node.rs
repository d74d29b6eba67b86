//! Which paths lead to the device, and what its node looks like.

use std::fs;
use std::mem::offset_of;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::caller::Caller;
use crate::Device;

/// Linux's own limit for one path.
const MOST_LINKS: usize = 40;
/// A character device that everyone may read and write.
const MODE: u32 = libc::S_IFCHR | 0o666;
const BLOCK_SIZE: u32 = 4096;

#[derive(Clone, Copy)]
pub(super) struct Node {
    major: u32,
    minor: u32,
}

impl Node {
    /// The node of `D` that `path` leads to, if any. The path is one of this process.
    pub(super) fn at<D: Device>(
        mut path: PathBuf,
        follows_link: bool,
        caller: Caller,
    ) -> Option<Self> {
        for _ in 0..=MOST_LINKS {
            if let Some(minor) = number_in(&path, D::PATHS) {
                return Some(Self { major: D::MAJOR, minor });
            }
            let found = fs::symlink_metadata(&path).ok()?;
            if !(found.is_symlink() && follows_link) {
                let node =
                    Self { major: libc::major(found.rdev()), minor: libc::minor(found.rdev()) };
                let is_ours = found.file_type().is_char_device() && node.major == D::MAJOR;
                return is_ours.then_some(node);
            }
            path = caller.reach(path.parent()?, &fs::read_link(&path).ok()?);
        }
        None
    }

    /// A number that no file of `/dev` is likely to have.
    fn inode(self) -> u64 {
        u64::from(self.major) << 20 | u64::from(self.minor)
    }

    /// The bytes of its `struct stat`.
    pub(super) fn stat(self) -> Vec<u8> {
        let device = libc::makedev(self.major, self.minor);
        let members: [(_, &[u8]); _] = [
            (offset_of!(libc::stat, st_ino), &self.inode().to_ne_bytes()),
            (offset_of!(libc::stat, st_nlink), &libc::nlink_t::to_ne_bytes(1)),
            (offset_of!(libc::stat, st_mode), &MODE.to_ne_bytes()),
            (offset_of!(libc::stat, st_rdev), &device.to_ne_bytes()),
            (offset_of!(libc::stat, st_blksize), &BLOCK_SIZE.to_ne_bytes()),
        ];
        structure(size_of::<libc::stat>(), &members)
    }

    /// The bytes of its `struct statx`, which is the same on every architecture.
    pub(super) fn statx(self) -> Vec<u8> {
        const BASIC_STATS: u32 = 0x7FF;
        let members: [(_, &[u8]); _] = [
            (0x00, &BASIC_STATS.to_ne_bytes()),  // stx_mask
            (0x04, &BLOCK_SIZE.to_ne_bytes()),   // stx_blksize
            (0x10, &1_u32.to_ne_bytes()),        // stx_nlink
            (0x1C, &(MODE as u16).to_ne_bytes()), // stx_mode
            (0x20, &self.inode().to_ne_bytes()), // stx_ino
            (0x80, &self.major.to_ne_bytes()),   // stx_rdev_major
            (0x84, &self.minor.to_ne_bytes()),   // stx_rdev_minor
        ];
        structure(0x100, &members)
    }
}

fn structure(size: usize, members: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; size];
    for &(offset, member) in members {
        bytes[offset..][..member.len()].copy_from_slice(member);
    }
    bytes
}

/// The number that follows one of `stems` in `path`, once its folders are resolved.
fn number_in(path: &Path, stems: &[&str]) -> Option<u32> {
    // This spares most paths the resolving.
    let bytes = path.as_os_str().as_bytes();
    let digits = bytes.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (before, number) = bytes.split_at(bytes.len() - digits);
    let number = str::from_utf8(number).ok()?.parse().ok()?;
    stems.iter().find(|stem| stem.as_bytes().last() == before.last())?;

    // The last folder, too, may exist only for the program.
    let resolved = path.ancestors().skip(1).take(2).find_map(|folder| {
        Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?))
    })?;
    stems.iter().any(|stem| resolved == Path::new(&format!("{stem}{number}"))).then_some(number)
}
