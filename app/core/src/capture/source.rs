//! A file or a pipe, with its first bytes at hand to tell its kind.

use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use super::limits;
use super::progress::Progress;
use crate::files::is_standard_input;
use crate::platform::{self, File};

const HEAD_BYTES: u64 = 1 << 16;

pub(super) struct Source {
    pub head: Vec<u8>,
    pub rest: Box<dyn Read>,
    /// Unknown for a pipe.
    pub size: Option<u64>,
    seekable: Option<File>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, String> {
        let source = Self::try_open(path).map_err(unreadable)?;
        limits::FILE_BYTES.check(source.size.unwrap_or(0))?;
        Ok(source)
    }

    fn try_open(path: &Path) -> io::Result<Self> {
        let (mut rest, size, seekable): (Box<dyn Read>, _, _) = if is_standard_input(path) {
            (Box::new(io::stdin()), None, None)
        } else {
            let file = File::open(path)?;
            let size = Some(file.metadata()?).filter(|it| it.is_file()).map(|it| it.len());
            let seekable = size.map(|_| file.try_clone()).transpose()?;
            (Box::new(file), size, seekable)
        };
        Ok(Self { head: read_head(&mut rest)?, rest, size, seekable })
    }

    /// The whole as a file. An archive's index is at its end, so a pipe has to be stored first.
    pub fn into_seekable(mut self, progress: &mut Progress) -> Result<File, String> {
        if let Some(file) = self.seekable {
            return Ok(file);
        }
        let unstorable = |error| format!("cannot store it in a temporary file: {error}");
        let mut file = platform::temporary_file().map_err(unstorable)?;
        let (mut piece, mut stored) = (self.head, 0);
        while !piece.is_empty() {
            stored += piece.len() as u64;
            limits::PIPED_ARCHIVE_BYTES.check(stored)?;
            progress.reach(stored)?;
            file.write_all(&piece).map_err(unstorable)?;
            piece = read_head(&mut self.rest).map_err(unreadable)?;
        }
        Ok(file)
    }
}

/// The first bytes at `path`, or none where looking would take them from the next reader.
pub(crate) fn peek(path: &Path) -> io::Result<Vec<u8>> {
    if is_standard_input(path) {
        Ok(io::stdin().lock().fill_buf()?.to_vec())
    } else if platform::is_file(path) {
        read_head(File::open(path)?)
    } else {
        Ok(Vec::new())
    }
}

fn read_head(source: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

fn unreadable(error: io::Error) -> String {
    format!("cannot read it: {error}")
}
