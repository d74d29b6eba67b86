//! A terminal's text, less its colours, cursor moves and log messages.

/// `raw` without escape sequences, or any control character but line feeds and tabs.
pub fn without_escapes(raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    let mut chars = raw.chars();
    while let Some(next) = chars.next() {
        match next {
            '\x1B' => match chars.next() {
                Some('[') => drop(chars.find(|c| ('@'..='~').contains(c))),
                // A window title ends with a bell, or with an escape and a backslash.
                Some(']') if chars.find(|c| matches!(c, '\x07' | '\x1B')) == Some('\x1B') => {
                    chars.next();
                }
                Some('(' | ')') => drop(chars.next()),
                _ => {}
            },
            '\n' | '\t' => text.push(next),
            _ if next.is_control() => {}
            _ => text.push(next),
        }
    }
    text
}

/// Whether `text` starts with Linux's `[   12.345678]` or Zephyr's `[00:00:12.345,678]`.
pub fn starts_with_log_time(text: &str) -> bool {
    const LONGEST_STAMP: usize = 20;
    let Some(rest) = text.strip_prefix('[') else { return false };
    let Some(end) = rest.bytes().take(LONGEST_STAMP).position(|byte| byte == b']') else {
        return false;
    };
    let stamp = rest[..end].trim_start();
    stamp.len() >= 8 && stamp.chars().all(|c| c.is_ascii_digit() || ".:,".contains(c))
}

/// `text` without its log messages. One can start in mid-line; what it cut in two is joined again.
pub fn without_logs(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let log = line.match_indices('[').find(|&(at, _)| starts_with_log_time(&line[at..]));
        kept.push_str(log.map_or(line, |(at, _)| &line[..at]));
    }
    kept
}
