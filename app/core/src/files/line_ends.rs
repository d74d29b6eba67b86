//! Giving saved text the line ends that its file has.

use std::io::Read;
use std::path::Path;

use crate::platform::{self, File};

/// Enough of a file to tell its line ends from.
const HEAD_BYTES: u64 = 1 << 16;

/// `text` with the line end that is most common in the file at `path`, if there is such a file.
pub fn with_line_ends_of(path: &Path, text: &str) -> String {
    let mut head = Vec::new();
    if platform::is_file(path) {
        // A file that cannot be read has no line ends to keep.
        let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    }
    text.replace("\r\n", "\n").replace('\n', commonest_line_end(head))
}

fn commonest_line_end(mut bytes: Vec<u8>) -> &'static str {
    // UTF-16 has a zero byte between the CR and the LF.
    bytes.retain(|&byte| byte != 0);
    let count = |wanted| bytes.iter().filter(|&&byte| byte == wanted).count();
    let pairs = bytes.windows(2).filter(|pair| pair == b"\r\n").count();
    let (lone_lf, lone_cr) = (count(b'\n') - pairs, count(b'\r') - pairs);
    if pairs > lone_lf {
        "\r\n"
    } else if lone_cr > lone_lf {
        "\r"
    } else {
        "\n"
    }
}

#[cfg(test)]
mod tests {
    use super::commonest_line_end;

    #[test]
    fn most_lines_decide() {
        for (bytes, end) in [
            ("", "\n"),
            ("a\nb\r\nc\n", "\n"),
            ("a\r\nb\nc\r\n", "\r\n"),
            ("a\r\r\nb\r\r\n", "\r\n"),
            ("a\0\r\0\n\0", "\r\n"),
            ("a\rb\r", "\r"),
        ] {
            assert_eq!(commonest_line_end(bytes.into()), end, "{bytes:?}");
        }
    }
}
