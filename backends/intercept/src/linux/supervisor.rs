//! Answers the intercepted calls, one at a time.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::net::Shutdown;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;

use super::call::{Call, FileCall, PathArgument, PathCall, Way};
use super::caller::Caller;
use super::listener::{Answer, Listener};
use super::node::Node;
use super::{filter, group, poll};
use crate::{Device, Errno, Memory};

/// The requests that Linux handles itself for every file.
const COMMON_REQUESTS: [u32; 3] =
    [libc::FIOCLEX as u32, libc::FIONCLEX as u32, libc::FIONBIO as u32];

pub(super) struct Supervisor<D: Device> {
    listener: Listener,
    device: D,
    files: HashMap<FileId, OpenFile<D>>,
}

/// The same for every copy of a descriptor, in any process.
#[derive(PartialEq, Eq, Hash)]
struct FileId {
    device: u64,
    inode: u64,
}

impl From<Metadata> for FileId {
    fn from(file: Metadata) -> Self {
        Self { device: file.dev(), inode: file.ino() }
    }
}

/// What the program holds is one end of a socket pair, which carries nothing.
struct OpenFile<D: Device> {
    state: D::File,
    flags: i32,
    other_end: UnixStream,
}

impl<D: Device> Supervisor<D> {
    pub(super) fn new(listener: Listener, device: D) -> Self {
        Self { listener, device, files: HashMap::new() }
    }

    /// Returns when the program and its descendants are gone.
    pub(super) fn run(mut self) {
        while let Some(notice) = self.listener.next_call() {
            let caller = Caller(notice.pid.cast_signed());
            let answer = match Call::decode(&notice.data) {
                Some(Call::OnFile(fd, call)) => self.on_file(notice.id, caller, fd, call),
                // A path that cannot be read may be the real device's, so the call fails.
                Some(Call::OnPath(path, call)) => self
                    .on_path(notice.id, caller, &path, call)
                    .unwrap_or_else(|error| Answer::Return(Err(error))),
                Some(Call::HandleChildren { action }) => {
                    // It fails where the call only asks for the old action.
                    let _ = ask_for_restarts(caller, action);
                    Answer::Continue
                }
                Some(Call::SignalGroup { target, signal }) => {
                    self.on_signal(notice.id, caller, target, signal)
                }
                None => Answer::Continue,
            };
            self.listener.answer(notice.id, answer);
        }
    }

    fn on_signal(&self, id: u64, caller: Caller, target: libc::pid_t, signal: i32) -> Answer {
        const DONE: Answer = Answer::Return(Ok(0));
        if !(0..=libc::SIGRTMAX()).contains(&signal) {
            return Answer::Return(Err(Errno::EINVAL));
        }
        let Some(members) = group::members(caller, target) else { return Answer::Continue };
        if !self.listener.is_waiting(id) {
            return Answer::Return(Err(Errno(libc::EINTR)));
        }
        // The caller gets the signal too. Where that would start its call again, the call ends first.
        if !filter::calls_outlast_signals() {
            self.listener.answer(id, DONE);
        }
        group::signal(&members, signal);
        DONE
    }

    fn on_path(
        &mut self,
        id: u64,
        caller: Caller,
        argument: &PathArgument,
        call: PathCall,
    ) -> Result<Answer, Errno> {
        // With no path, a call is about its descriptor.
        if argument.address == 0 {
            return Ok(Answer::Continue);
        }
        let path = caller.read_path(argument.address)?;
        if path.as_os_str().is_empty() {
            return Ok(Answer::Continue);
        }
        let flags = match call {
            PathCall::Open { flags } => flags,
            PathCall::OpenHow { how } => caller.read_u64(how)? as i32,
            _ => 0,
        };
        let path = caller.reach(&caller.descriptor(argument.folder), &path);
        let follows_link = argument.follows_link && flags & libc::O_NOFOLLOW == 0;
        let Some(node) = Node::at::<D>(path, follows_link, caller) else {
            return Ok(Answer::Continue);
        };
        if !self.listener.is_waiting(id) {
            return Err(Errno(libc::EINTR));
        }
        Ok(Answer::Return(match call {
            PathCall::Open { .. } | PathCall::OpenHow { .. } => self.open(id, flags),
            PathCall::Stat { buffer } => caller.write(buffer, &node.stat()).map(|()| 0),
            PathCall::Statx { buffer } => caller.write(buffer, &node.statx()).map(|()| 0),
            PathCall::Access { mode } if mode & libc::X_OK != 0 => Err(Errno(libc::EACCES)),
            PathCall::Access { .. } | PathCall::ListAttributes => Ok(0),
            PathCall::ReadLink => Err(Errno::EINVAL),
            PathCall::GetAttribute => Err(Errno(libc::ENODATA)),
        }))
    }

    fn open(&mut self, id: u64, flags: i32) -> Result<usize, Errno> {
        const ONLY_NEW: i32 = libc::O_CREAT | libc::O_EXCL;
        if flags & libc::O_DIRECTORY != 0 {
            return Err(Errno(libc::ENOTDIR));
        }
        if flags & ONLY_NEW == ONLY_NEW {
            return Err(Errno(libc::EEXIST));
        }
        self.files.retain(|_, file| !file.is_closed());

        let (given, other_end) = UnixStream::pair()?;
        // A call that is not intercepted, such as `splice`, then fails at once.
        given.set_nonblocking(true)?;
        given.shutdown(Shutdown::Write)?;
        let given = File::from(OwnedFd::from(given));
        let file = OpenFile { state: D::File::default(), flags, other_end };
        self.files.insert(given.metadata()?.into(), file);
        Ok(self.listener.give(id, given.as_fd(), flags)?)
    }

    fn on_file(&mut self, id: u64, caller: Caller, fd: i32, call: FileCall) -> Answer {
        if self.files.is_empty() {
            return Answer::Continue;
        }
        let Ok(found) = fs::metadata(caller.descriptor(fd)) else { return Answer::Continue };
        let Some(file) = self.files.get_mut(&found.into()) else { return Answer::Continue };
        let device = &mut self.device;
        Answer::Return(match call {
            _ if !self.listener.is_waiting(id) => Err(Errno(libc::EINTR)),
            FileCall::Ioctl { request, .. } if COMMON_REQUESTS.contains(&request) => {
                return Answer::Continue;
            }
            FileCall::Ioctl { request, argument } => {
                device.ioctl(&mut file.state, &caller, request, argument)
            }
            FileCall::Move { way, buffer, count } => file.pass(device, caller, way, buffer, count),
            FileCall::MoveEach { way, vectors, count } => {
                file.pass_each(device, caller, way, vectors, count)
            }
        })
    }
}

/// Adds `SA_RESTART` to an action for SIGCHLD. A signal can interrupt any intercepted call, so a
/// shell's `[ -e file ]` would otherwise fail when a background job ends at that moment.
fn ask_for_restarts(caller: Caller, action: u64) -> Result<(), Errno> {
    // The flags follow the handler's address.
    let address = action.wrapping_add(8);
    let flags = caller.read_u64(address)? | libc::SA_RESTART as u64;
    caller.write(address, &flags.to_ne_bytes())
}

impl<D: Device> OpenFile<D> {
    fn is_closed(&self) -> bool {
        poll([self.other_end.as_raw_fd()], 0).is_ok_and(|[events]| events & libc::POLLHUP != 0)
    }

    fn pass(
        &self,
        device: &mut D,
        caller: Caller,
        way: Way,
        buffer: u64,
        count: usize,
    ) -> Result<usize, Errno> {
        match (way, self.flags & libc::O_ACCMODE) {
            (Way::Read, libc::O_RDONLY | libc::O_RDWR) => {
                device.read(&self.state, &caller, buffer, count)
            }
            (Way::Write, libc::O_WRONLY | libc::O_RDWR) => {
                device.write(&self.state, &caller, buffer, count)
            }
            _ => Err(Errno(libc::EBADF)),
        }
    }

    /// As for any driver with no vectored calls, each buffer is a call of its own.
    fn pass_each(
        &self,
        device: &mut D,
        caller: Caller,
        way: Way,
        vectors: u64,
        count: usize,
    ) -> Result<usize, Errno> {
        if count > libc::UIO_MAXIOV as usize {
            return Err(Errno::EINVAL);
        }
        let mut total = 0;
        for index in 0..count {
            let vector = vectors.wrapping_add((index * size_of::<libc::iovec>()) as u64);
            let buffer = caller.read_u64(vector)?;
            let length = caller.read_u64(vector.wrapping_add(8))? as usize;
            if length == 0 {
                continue;
            }
            match self.pass(device, caller, way, buffer, length) {
                Ok(done) if done == length => total += done,
                Ok(done) => return Ok(total + done),
                Err(error) if total == 0 => return Err(error),
                Err(_) => break,
            }
        }
        Ok(total)
    }
}
