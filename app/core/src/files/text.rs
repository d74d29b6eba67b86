//! How the bytes of a file become text.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ledbench_backends::internal::shell::screen::{is_recorded_session, is_terminal_output};

use super::FileError;
use crate::platform::File;

/// Unused or all but unused in Windows-1252, and common in Shift JIS.
const NOT_WESTERN: [u8; 6] = [0x81, 0x83, 0x8D, 0x8F, 0x90, 0x9D];
const MOST_LINES_GUESSED_FROM: usize = 1000;

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// What to call `path` in a message.
pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a text file of at most `limit_mib` MiB, or standard input for `-`.
///
/// UTF-8, UTF-16 and Windows code pages all work. Every kind of line end becomes `\n`, except in a
/// terminal's raw log, where a return moves the cursor.
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String, FileError> {
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    let read = if is_standard_input(path) {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
    };
    read.map_err(|error| FileError::about(path, format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > limit {
        return Err(FileError::about(
            path,
            format!("it is larger than the limit of {limit_mib} MiB"),
        ));
    }
    decode(&bytes).ok_or_else(|| FileError::about(path, "it is not text: it holds zero bytes"))
}

pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let text = match encoding_of(bytes) {
        encoding if encoding == WINDOWS_1252 => from_code_page(bytes),
        encoding => encoding.decode(bytes).0,
    };
    // Joining files leaves marks in the middle, and DOS ends a file with Ctrl+Z.
    let mut text = text.trim_end_matches(['\0', '\x1a']).to_owned();
    if is_terminal_output(text.as_bytes()) {
        let is_text = !text.contains('\0') || is_recorded_session(text.as_bytes());
        return is_text.then(|| text.replace('\u{feff}', ""));
    }
    for (odd, plain) in [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    (!text.contains('\0')).then_some(text)
}

fn from_code_page(bytes: &[u8]) -> Cow<'_, str> {
    // Western text has a sign or an accent here and there, which is too little to guess from.
    let is_foreign_word = |run: &[u8]| {
        let invalid = || run.utf8_chunks().flat_map(|chunk| chunk.invalid());
        invalid().count() >= 3 || invalid().any(|byte| NOT_WESTERN.contains(byte))
    };
    if bytes.split(u8::is_ascii).any(is_foreign_word) {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
        telling.take(MOST_LINES_GUESSED_FROM).for_each(|line| _ = detector.feed(line, false));
        return detector.guess(None, Utf8Detection::Deny).decode(bytes).0;
    }
    // A stray byte from another editor must not spoil the UTF-8 around it.
    let runs = bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii());
    runs.map(utf8_or_western).collect::<String>().into()
}

pub(super) fn utf8_or_western(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

pub(super) fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(256)];
    // A shell pads its output for a slow terminal with zeros.
    let start = if is_recorded_session(bytes) { &[] } else { start };
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        marked
    } else if zeros_from(1) > start.len() / 4 {
        UTF_16LE
    } else if zeros_from(0) > start.len() / 4 {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let windows = "wait 5µs\r\nnext\r\n";
        let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(to_bytes).collect()
        };
        let marked = format!("\u{feff}{windows}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(windows, u16::to_le_bytes),
            utf16(windows, u16::to_be_bytes),
            b"wait 5\xB5s\rnext\r\x1a".to_vec(),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Some("wait 5µs\nnext\n"), "{bytes:?}");
        }
    }

    #[test]
    fn a_line_in_a_code_page_leaves_the_utf8_of_the_others() {
        assert_eq!(decode(b"K\xC3\xBCche\n# 5 \xB5s").as_deref(), Some("Küche\n# 5 µs"));
    }

    #[test]
    fn other_code_pages_are_recognised() {
        for (text, encoding) in [
            ("name = 'Передняя панель'", encoding_rs::WINDOWS_1251),
            ("name = '表示パネル'", encoding_rs::SHIFT_JIS),
        ] {
            assert_eq!(decode(&encoding.encode(text).0).as_deref(), Some(text));
        }
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), None);
    }
}
