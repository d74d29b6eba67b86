//! sigrok's `.sr` files: a zip archive of metadata and evenly spaced samples.

mod metadata;
mod samples;

use std::fmt::Display;
use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::progress::Progress;
use super::signals::Analyser;
use super::{Capture, ReadOptions, limits, unread};
use crate::platform::File;
use metadata::Metadata;
use samples::Scanner;

type Archive = ZipArchive<BufReader<File>>;

/// A member of the archive that holds samples.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Chunk {
    number: u64,
    index: usize,
    size: u64,
}

pub(super) fn is_archive(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

pub(super) fn read(
    file: File,
    options: &ReadOptions,
    progress: &mut Progress,
) -> Result<Capture, String> {
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let metadata = Metadata::parse(&metadata_text(&mut archive)?)?;
    let chunks = chunks(&archive, &metadata.capture_file)?;
    let total = chunks.iter().map(|chunk| chunk.size).fold(0, u64::saturating_add);
    limits::SAMPLE_BYTES.check(total)?;
    progress.restart(total);

    let (bits, names): (Vec<_>, _) = metadata.probes.into_iter().unzip();
    let sample = options.time_unit.or(metadata.sample_time);
    let mut analyser = Analyser::new(names, &options.wires, sample.map(|unit| unit.nanos))?;
    let watched = analyser.watched().iter().map(|&place| bits[place]).collect();
    let mut scanner = Scanner::new(metadata.unit_size, watched);

    let mut done = 0;
    for chunk in chunks {
        let mut member = archive.by_index(chunk.index).map_err(damaged)?;
        let promised = done + chunk.size;
        while let count @ 1.. = member.read(scanner.room()).map_err(damaged)? {
            done += count as u64;
            if done > promised {
                return Err(damaged("it unpacks to more than it declares"));
            }
            scanner.scan(count, |sample, levels| analyser.take(sample, levels))?;
            progress.reach(done)?;
        }
    }
    analyser.finish()
}

fn metadata_text(archive: &mut Archive) -> Result<String, String> {
    let Some(index) = archive.index_for_name("metadata") else {
        return Err(unread::refusal_of_archive(|name| archive.index_for_name(name).is_some()));
    };
    let mut bytes = Vec::new();
    let member = archive.by_index(index).map_err(damaged)?;
    member.take(limits::METADATA_BYTES.most + 1).read_to_end(&mut bytes).map_err(damaged)?;
    limits::METADATA_BYTES.check(bytes.len() as u64)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The samples in order: the member `base` in version 1, and `base-1`, `base-2`, … in version 2.
fn chunks(archive: &Archive, base: &str) -> Result<Vec<Chunk>, String> {
    let mut chunks = Vec::new();
    for (index, name) in archive.file_names().enumerate() {
        let number = match name.map_err(damaged)?.strip_prefix(base) {
            Some("") => Some(1),
            suffix => suffix.and_then(|it| it.strip_prefix('-')?.parse().ok()),
        };
        if let Some(number) = number {
            let size = archive.by_index_data(index).map_err(damaged)?.size();
            chunks.push(Chunk { number, index, size });
        }
    }
    chunks.sort_unstable();
    match (1..).zip(&chunks).find(|(number, chunk)| chunk.number != *number) {
        Some((number, _)) => Err(damaged(format!("part {number} of its samples is missing"))),
        None if chunks.is_empty() => Err("it holds no logic samples".into()),
        None => Ok(chunks),
    }
}

fn damaged(cause: impl Display) -> String {
    format!("the archive is damaged or cut short: {cause}")
}
