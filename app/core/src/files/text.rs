//! How the bytes of a file become text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FileError;

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// What to call `path` in a message.
pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a text file of at most `limit_mib` MiB, or standard input for `-`.
///
/// UTF-8, UTF-16 and Windows-1252 all work. Every kind of line end becomes `\n`.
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

/// Undoes what web pages and word processors do to a character.
pub(crate) fn plain_char(c: char) -> Option<char> {
    match c {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => None,
        '\u{2212}' => Some('-'),
        '“' | '”' | '„' => Some('"'),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

fn decode(bytes: &[u8]) -> Option<String> {
    let text = match Encoding::for_bom(bytes).map_or_else(|| guess_encoding(bytes), |bom| bom.0) {
        // One line from another editor must not spoil the UTF-8 of the rest.
        encoding if encoding == WINDOWS_1252 => {
            let lines = bytes.split_inclusive(|&byte| byte == b'\n');
            let decoded =
                |line| str::from_utf8(line).map_or_else(|_| encoding.decode(line).0, Cow::from);
            lines.map(decoded).collect::<String>().into()
        }
        encoding => encoding.decode(bytes).0,
    };
    // Joining files leaves marks in the middle, and DOS ends a file with Ctrl+Z.
    let mut text = text.trim_end_matches(['\0', '\x1a']).to_owned();
    for (odd, plain) in [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    (!text.contains('\0')).then_some(text)
}

pub(super) fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(256)];
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    if zeros_from(1) > start.len() / 4 {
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
    fn a_binary_file_is_refused() {
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), None);
    }
}
