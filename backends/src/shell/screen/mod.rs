//! What a terminal shows of the bytes that it is sent.
//!
//! A shell's line editor draws with backspaces, returns and escape sequences. [`Screen`] applies
//! them, and gives each line as it stood when it was entered.

mod editors;
mod rows;
mod signs;

use std::collections::VecDeque;

use editors::Terminal;
pub use signs::{has_lost_returns, is_recorded_session, is_terminal_output};
use vte::{Parser, Perform};

/// What is known of how a line came to be. Of two, the greater decides for both together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// Nothing: it is plain text.
    #[default]
    Text,
    /// It is in a terminal's log, as a command or as output.
    Logged,
    /// It was typed or pasted at a shell, and entered.
    Typed,
    /// It was typed or pasted at BusyBox, which does not mark a prompt when keys are waiting.
    TypedAtBusyBox,
    /// It was typed or pasted at zsh, which shows Enter and Ctrl+C alike.
    TypedAtZsh,
    /// It was typed, and never entered.
    NotEntered,
    /// It was drawn in a way that cannot be followed.
    Garbled,
}

/// A line as it finally stood, with its wrapped rows joined.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShownLine {
    /// It has no control character but tabs.
    pub text: String,
    /// The line of the input on which it began, counted from 0.
    pub index: usize,
    /// How it came to be.
    pub origin: Origin,
}

/// Turns a terminal's input into lines.
#[derive(Default)]
pub struct Screen {
    parser: Parser,
    terminal: Terminal,
}

impl Screen {
    /// Takes more input. Wraps are best told from redraws if it is whole lines.
    pub fn feed(&mut self, input: &[u8]) {
        for line in input.split_inclusive(|&byte| byte == b'\n') {
            self.terminal.read_heading(line);
            let mut pieces = line.split_inclusive(|&byte| byte == b'\r').peekable();
            while let Some(piece) = pieces.next() {
                let text = piece.strip_suffix(b"\r").or(piece.strip_suffix(b"\n"));
                self.parser.advance(&mut self.terminal, text.unwrap_or(piece));
                match piece.last() {
                    Some(b'\r') => self.terminal.carriage_return(pieces.peek().unwrap_or(&&[][..])),
                    Some(b'\n') => {
                        // A sequence that is cut short must not swallow the lines below it.
                        self.parser = Parser::new();
                        self.terminal.line_feed();
                    }
                    _ => {}
                }
            }
        }
    }

    /// Takes in that there is no more input.
    pub fn finish(&mut self) {
        self.terminal.finish();
    }

    /// The lines that can no longer change, oldest first, for the caller to take.
    pub fn finished_lines(&mut self) -> &mut VecDeque<ShownLine> {
        &mut self.terminal.finished
    }

    /// The lines that can still change.
    pub fn open_lines(&self) -> Vec<ShownLine> {
        self.terminal.open_lines()
    }
}

/// Every character that `raw` prints, with its line feeds and tabs, even if it is erased later.
///
/// This is what an echo is checked against: a shell may scroll a long line out of sight.
pub fn without_escapes(raw: &str) -> String {
    struct Printed(String);
    impl Perform for Printed {
        fn print(&mut self, c: char) {
            self.0.extend(Some(c).filter(|c| !c.is_control()));
        }

        fn execute(&mut self, byte: u8) {
            self.0.extend(matches!(byte, b'\n' | b'\t').then_some(char::from(byte)));
        }
    }
    let mut printed = Printed(String::with_capacity(raw.len()));
    Parser::new().advance(&mut printed, raw.as_bytes());
    printed.0
}

/// Whether `text` starts with Linux's `[   12.345678]` or Zephyr's `[00:00:12.345,678]`.
pub fn starts_with_log_time(text: &str) -> bool {
    const LONGEST_STAMP: usize = 20;
    let Some(rest) = text.strip_prefix('[') else { return false };
    let Some(end) = rest.bytes().take(LONGEST_STAMP).position(|byte| byte == b']') else {
        return false;
    };
    let stamp = rest[..end].trim_start();
    // A clock in a prompt has no fraction.
    stamp.len() >= 8
        && stamp.contains('.')
        && stamp.chars().all(|c| c.is_ascii_digit() || ".:,".contains(c))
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
