//! The line editing that firmware shells have in common.

use crate::cable::{self, Cable};

/// A cable to a shell that echoes, wraps at column 40, and gives each entered line to `run`.
pub fn shell(prompt: &'static str, run: impl FnMut(&str) -> String + Send + 'static) -> Cable {
    wrapping_after(40, prompt, run)
}

/// Like Zephyr's `execute`, it starts no new line after one that has just wrapped.
pub fn wrapping_after(
    columns: usize,
    prompt: &'static str,
    mut run: impl FnMut(&str) -> String + Send + 'static,
) -> Cable {
    let mut line = String::new();
    cable::to_device(move |key| match key {
        0x15 => b"\x08 \x08".repeat(std::mem::take(&mut line).len()),
        b'\r' => {
            let has_wrapped = !line.is_empty() && line.len().is_multiple_of(columns);
            let (gap, printed) =
                (if has_wrapped { "" } else { "\n" }, run(&std::mem::take(&mut line)));
            format!("{gap}{printed}{prompt}").replace('\n', "\r\n").into()
        }
        _ => {
            line.push(key.into());
            if line.len().is_multiple_of(columns) { vec![key, b'\r', b'\n'] } else { vec![key] }
        }
    })
}

pub fn hex(word: &str) -> u32 {
    u32::from_str_radix(word, 16).unwrap()
}

/// Bytes as a hex dump shows them, in hex and then as text.
pub fn dumped(bytes: &[u8]) -> (String, String) {
    let letter = |&byte: &u8| if (0x20..0x7F).contains(&byte) { byte.into() } else { '.' };
    (bytes.iter().map(|byte| format!(" {byte:02x}")).collect(), bytes.iter().map(letter).collect())
}
