//! Putting a new file in the place of an old one.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::identity::{end_of_links, is_open_stream, is_special};
use crate::platform::IfExists;

/// Writes a file beside the one at `path`, and then moves it there.
pub(crate) fn replace_file(
    path: &Path,
    if_exists: IfExists,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        buffered.flush()
    };
    if is_special(path) || is_open_stream(path) {
        return fill(&File::options().append(true).open(path)?);
    }
    let old = fs::metadata(path).ok().filter(|_| if_exists == IfExists::Replace);
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }

    let target = end_of_links(path)?;
    let folder = target.parent().unwrap_or(Path::new("."));
    // Created like any other file, so that a new one gets the user's usual permissions.
    let temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    let mut has_owner = true;
    if let Some(old) = &old {
        has_owner = give_owner(temporary.as_file(), old).is_ok();
        temporary.as_file().set_permissions(old.permissions())?;
    }
    fill(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    match if_exists {
        IfExists::Refuse => move_to_free_name(temporary, &target),
        IfExists::Replace if has_owner => move_over(temporary, &target),
        IfExists::Replace => copy_into(temporary, &target),
    }
}

fn move_over(temporary: NamedTempFile, target: &Path) -> io::Result<()> {
    temporary.persist(target).map(drop).map_err(|failure| failure.error)
}

fn move_to_free_name(temporary: NamedTempFile, target: &Path) -> io::Result<()> {
    match temporary.persist_noclobber(target) {
        Ok(_) => Ok(()),
        Err(_) if target.exists() => Err(io::Error::new(
            io::ErrorKind::AlreadyExists,
            "another program has just created it. Name another file",
        )),
        // Some disks have neither links nor a move that refuses.
        Err(failure) => move_over(failure.file, target),
    }
}

/// Only root can give a file away, so another user's file is filled where it is. If that fails
/// halfway, the whole new file is left beside it.
fn copy_into(mut temporary: NamedTempFile, target: &Path) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    temporary.rewind()?;
    let length = io::copy(temporary.as_file_mut(), &mut file);
    length.and_then(|length| file.set_len(length)).and_then(|()| file.sync_all()).map_err(|error| {
        temporary.disable_cleanup(true);
        let (cause, copy) = (error.kind(), temporary.path().display());
        io::Error::new(cause, format!("{cause}. What it should hold is in {copy}"))
    })
}

#[cfg(unix)]
fn give_owner(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let new = file.metadata()?;
    if (new.uid(), new.gid()) == (old.uid(), old.gid()) {
        return Ok(());
    }
    fchown(file, Some(old.uid()), Some(old.gid()))
}

/// On Windows a file takes its rights from its folder.
#[cfg(not(unix))]
fn give_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
