//! Telling a terminal's raw log from other text.

use memchr::memmem;

/// How a log of script(1) begins.
pub(super) const HEADING: &[u8] = b"Script started on ";

/// Whether `text` is surely a terminal's log, in which zero bytes are only padding.
pub fn is_recorded_session(text: &[u8]) -> bool {
    text.starts_with(HEADING) || memmem::find(text, b"\x1b[?2004h").is_some()
}

/// Whether `text` has to go through a [`Screen`](super::Screen). If not, a return ends a line.
pub fn is_terminal_output(text: &[u8]) -> bool {
    let returns_to_a_prompt = |at: usize| {
        let line = text[..at].iter().rev().take_while(|byte| !b"\r\n".contains(byte)).count();
        !matches!(text.get(at + 1), None | Some(b'\r' | b'\n'))
            && text[at - line..at].windows(3).any(|three| matches!(three, [_, b'$' | b'#', b' ']))
    };
    text.starts_with(HEADING)
        || memchr::memchr2(0x1B, 0x08, text).is_some()
        || text.contains(&b'\n') && memchr::memchr_iter(b'\r', text).any(returns_to_a_prompt)
}

/// Whether `text` is a shell's log in which every return has been made a line end. An erased line
/// then looks like one that was entered.
pub fn has_lost_returns(text: &[u8]) -> bool {
    let has = |text: &[u8], mark: &[u8]| memmem::find(text, mark).is_some();
    let is_redrawn = |line: &[u8]| has(line, b"\x1b[J") && !has(line, b"\x1b[6n");
    !text.contains(&b'\r')
        && (has(text, b"\x1b[?2004l\n")
            || has(text, b"\x1b[6n") && text.split(|&byte| byte == b'\n').any(is_redrawn))
}
