//! How the line editors of bash, zsh and BusyBox draw, and when a line is done.
//!
//! | shell | a line begins | it wraps with | it is entered with |
//! |---|---|---|---|
//! | bash | `ESC[?2004h`, the prompt | a space and a return | a line end, `ESC[?2004l` |
//! | zsh | a row of spaces, the prompt, `ESC[?2004h` | the same | `ESC[?2004l`, a line end |
//! | BusyBox | the prompt, `ESC[6n` | two returns and a line feed | a line end |
//!
//! Mode 2004 is bracketed paste. Older shells lack it, and then every line end finishes a line.

use std::collections::VecDeque;

use vte::{Params, Perform};

use super::rows::{NARROWEST, Rows, WIDEST};
use super::signs::HEADING;
use super::{Origin, ShownLine};

const MOST_ROWS: usize = 5000;
const LONGEST_ROW: usize = 1 << 16;
/// Fewer columns than this are no sign of a wrap.
const LEAST_WRAP: usize = 16;

/// The editor that is drawing the open line, if it has shown itself.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Editor {
    #[default]
    Unknown,
    Readline,
    Zsh,
    BusyBox,
}

/// What the input has just done.
#[derive(Clone, Copy, Default)]
struct Recent {
    /// The last character, if nothing but returns has come since.
    printed: Option<char>,
    /// How many characters came in a row, and how many of the last were spaces.
    run: usize,
    spaces: usize,
    returns: usize,
    /// The cursor's column before those returns.
    column: usize,
    has_rung: bool,
}

#[derive(Default)]
pub(super) struct Terminal {
    pub finished: VecDeque<ShownLine>,
    rows: Rows,
    editor: Editor,
    recent: Recent,
    /// The line of the input.
    index: usize,
    /// The width that the log has stated, until a wrap shows another.
    stated_width: Option<usize>,
    saved_column: Option<(usize, bool)>,
    is_interrupted: bool,
    /// Whether a program such as an editor or a pager has taken the whole screen.
    is_taken_over: bool,
    has_escapes: bool,
    has_cursor_moves: bool,
    has_single_returns: bool,
}

impl Terminal {
    /// Takes the width from `line`, if it is the heading of a log.
    pub fn read_heading(&mut self, line: &[u8]) {
        if line.starts_with(HEADING) {
            let heading = String::from_utf8_lossy(line);
            let columns = heading.split_once("COLUMNS=\"").and_then(|(_, it)| it.split('"').next());
            self.state_width(columns.and_then(|columns| columns.parse().ok()).unwrap_or(0));
        }
    }

    fn state_width(&mut self, width: usize) {
        self.stated_width = Some(width).filter(|width| (LEAST_WRAP..=WIDEST).contains(width));
        self.close(self.plain_origin());
    }

    /// A wrap shows the width for its own line only, since the window may be resized.
    fn learn_width(&mut self, width: usize) {
        self.rows.width = Some(width);
        self.stated_width.take_if(|stated| *stated != width);
    }

    /// Takes a return, and is shown what comes `next`, up to another return or the line's end.
    pub fn carriage_return(&mut self, next: &[u8]) {
        let Recent { spaces, returns, .. } = self.recent;
        if returns == 0 && spaces >= LEAST_WRAP && next == b" \r" {
            return self.begin_zsh_prompt(spaces);
        } else if returns == 0 && self.is_forced_wrap(next) {
            self.wrap_here();
        } else if returns == 0 && self.may_end_line(next) {
            self.rows.is_garbled |= self.rows.row > 0;
            self.add_garbled("(a line that was drawn over)");
        } else if self.editor == Editor::Readline
            && self.rows.column > 0
            && next.starts_with(b"\x1b[K\r")
        {
            // This is how bash draws its line again when the window is resized.
            self.rows.is_garbled |= self.rows.all.len() > 1;
            (self.stated_width, self.rows.width) = (None, None);
        }
        let may_have_wrapped = self.rows.width.is_none() && self.rows.column > NARROWEST;
        self.rows.is_cursor_lost |= may_have_wrapped && self.editor != Editor::BusyBox;
        let column = std::mem::take(&mut self.rows.column);
        let column = if returns == 0 { column } else { self.recent.column };
        self.recent = Recent { run: 0, spaces: 0, returns: returns + 1, column, ..self.recent };
    }

    /// Whether a return may as well be a line end: other text comes after the same prompt, and no
    /// escape shows an editor at work.
    fn may_end_line(&self, next: &[u8]) -> bool {
        if self.has_escapes || next.contains(&0x1B) {
            return false;
        }
        let next = String::from_utf8_lossy(next.trim_ascii_end());
        let mut pairs = self.rows.current().cells.iter().zip(next.chars());
        self.rows.all[0].prompt().is_some_and(|it| next.starts_with(&String::from_iter(it)))
            && pairs.any(|(&old, new)| old != new)
    }

    fn add_garbled(&mut self, what: &str) {
        let line = ShownLine { text: what.into(), index: self.index, origin: Origin::Garbled };
        self.finished.push_back(line);
    }

    /// With the escapes taken out, a step to the left may have been an erasure.
    fn check_row_end(&mut self, recent: Recent) {
        let column = if recent.returns == 0 { self.rows.column } else { recent.column };
        self.rows.is_garbled |= !self.has_escapes && !self.rows.current().is_blank_from(column);
    }

    /// zsh writes a mark and then spaces, to fill exactly one row.
    fn begin_zsh_prompt(&mut self, spaces: usize) {
        let written = self.rows.lines().pop().unwrap_or_default().0;
        let has_mark = written.trim_end().ends_with(['%', '#']);
        let finished_count = self.finished.len();
        self.state_width(spaces + usize::from(has_mark));
        if let Some(line) = self.finished.range_mut(finished_count..).next_back() {
            line.text.truncate(line.text.trim_end().len().saturating_sub(has_mark.into()));
        }
        self.recent = Recent::default();
    }

    /// Whether a space and a return have made a row wrap, away from the margin.
    fn is_forced_wrap(&self, next: &[u8]) -> bool {
        let (rows, row) = (&self.rows, self.rows.current());
        let start = String::from_iter(row.cells.iter().take(2));
        // `(reverse-i-search)` and the `<` of a line that scrolls are drawn over the prompt.
        let goes_on = matches!(next, [first @ b' '..=b'~', ..] if !b"(<".contains(first));
        self.recent.printed == Some(' ')
            && matches!(self.editor, Editor::Readline | Editor::Unknown)
            && (rows.all.len(), row.cells.len()) == (rows.row + 1, rows.column)
            && (rows.column > LEAST_WRAP || rows.row > 0 && rows.column > 1)
            && goes_on
            && !next.starts_with(start.as_bytes())
            && rows.all[0].prompt().is_some()
    }

    fn wrap_here(&mut self) {
        let width = self.rows.column - 1;
        if self.rows.row == 0 {
            self.learn_width(width);
            self.rows.all[0].cells.truncate(width);
        } else {
            // The rows above were broken at a width that no longer holds.
            (self.stated_width, self.rows.is_garbled) = (None, true);
        }
        self.rows.down();
    }

    pub fn line_feed(&mut self) {
        let recent = std::mem::take(&mut self.recent);
        let is_bracketed = self.is_bracketed() && self.rows.all.len() < MOST_ROWS;
        if self.is_taken_over {
            // Nothing of such a program's screen is kept.
        } else if is_bracketed
            || !self.is_interrupted && (self.wraps(recent) || !self.rows.is_blank_below())
        {
            self.rows.down();
            self.rows.column = 0;
        } else {
            self.check_row_end(recent);
            // Tab rings, lists what could follow, and draws the line again below.
            self.rows.is_garbled |= recent.has_rung && self.rows.all[0].prompt().is_some();
            self.has_single_returns |= recent.returns == 1;
            let is_blank = self.rows.all.iter().all(|row| row.cells.is_empty());
            if is_blank && !self.rows.is_garbled {
                let (text, origin) = (String::new(), self.plain_origin());
                self.finished.push_back(ShownLine { text, index: self.index, origin });
            }
            let is_typed = self.editor == Editor::BusyBox;
            self.close(if is_typed { Origin::TypedAtBusyBox } else { self.plain_origin() });
        }
        self.index += 1;
    }

    /// Whether the line end that has just come is how BusyBox wraps.
    fn wraps(&mut self, Recent { printed, returns, column, .. }: Recent) -> bool {
        let is_after_prompt = self.rows.all[0].prompt().is_some();
        let is_likely = self.editor == Editor::BusyBox
            || is_after_prompt && self.has_single_returns && column >= NARROWEST;
        if printed.is_none() || returns != 2 || column == 0 {
            return false;
        } else if self.rows.width == Some(column) {
            return is_likely || is_after_prompt;
        } else if is_likely && (self.rows.all.len(), self.rows.current().cells.len()) == (1, column)
        {
            self.learn_width(column);
        } else {
            self.rows.is_garbled |= is_likely;
        }
        is_likely
    }

    /// Takes the cursor's row for a new prompt. BusyBox adds no line end to a row that is full.
    fn close_rows_above(&mut self) {
        let (row, column) = (self.rows.all.remove(self.rows.row), self.rows.column);
        self.close(if self.editor == Editor::BusyBox {
            Origin::TypedAtBusyBox
        } else {
            self.plain_origin()
        });
        (self.rows.all[0], self.rows.column) = (row, column);
    }

    fn is_bracketed(&self) -> bool {
        matches!(self.editor, Editor::Readline | Editor::Zsh)
    }

    fn plain_origin(&self) -> Origin {
        if self.has_cursor_moves { Origin::Logged } else { Origin::Text }
    }

    fn begin_editing(&mut self) {
        let has_prompt = !self.is_bracketed() && self.rows.current().prompt().is_some();
        if has_prompt {
            self.rows.note_right_prompt();
        } else {
            // What the last command printed without a line end is no part of the prompt.
            self.close(self.plain_origin());
        }
        self.editor = if has_prompt { Editor::Zsh } else { Editor::Readline };
        self.is_interrupted = false;
    }

    fn end_editing(&mut self) {
        let origin = match std::mem::take(&mut self.editor) {
            Editor::Readline => Origin::Typed,
            Editor::Zsh => Origin::TypedAtZsh,
            Editor::BusyBox | Editor::Unknown => return,
        };
        self.rows.drop_right_prompt();
        // After a list of completions, the prompt and the line are drawn again below it.
        let rows = &self.rows.all;
        let prompt = rows.iter().find_map(|row| row.prompt());
        let last = prompt.and_then(|it| rows.iter().rposition(|row| row.cells.starts_with(it)));
        self.rows.all.drain(..last.unwrap_or(0));
        self.close(origin);
    }

    pub fn finish(&mut self) {
        self.check_row_end(self.recent);
        let is_awaiting_enter = self.has_cursor_moves && self.rows.all[0].prompt().is_some();
        self.close(if is_awaiting_enter { Origin::NotEntered } else { self.plain_origin() });
    }

    pub fn open_lines(&self) -> Vec<ShownLine> {
        let line = |(text, index): (String, Option<usize>)| ShownLine {
            text,
            index: index.unwrap_or(self.index),
            origin: self.plain_origin(),
        };
        self.rows.lines().into_iter().map(line).filter(|line| !line.text.is_empty()).collect()
    }

    /// Finishes the open lines, and begins an empty one.
    fn close(&mut self, origin: Origin) {
        let mut lines = self.open_lines();
        for (place, line) in lines.iter_mut().enumerate() {
            line.origin = match origin {
                _ if self.rows.is_garbled => Origin::Garbled,
                Origin::Typed | Origin::TypedAtBusyBox if self.is_interrupted => Origin::NotEntered,
                // The shell never ended its line. What came below is another program's.
                _ if self.is_bracketed() && place == 0 => Origin::NotEntered,
                _ if self.is_bracketed() && place + 1 < self.rows.all.len() => Origin::Logged,
                _ => origin,
            };
        }
        self.finished.extend(lines);
        self.rows = Rows { width: self.stated_width, ..Rows::default() };
        (self.editor, self.is_interrupted, self.saved_column) = (Editor::Unknown, false, None);
    }

    fn set_mode(&mut self, mode: usize, is_on: bool) {
        match (mode, is_on) {
            (47 | 1047 | 1049, _) => {
                if is_on && !self.is_taken_over {
                    self.close(self.plain_origin());
                    self.add_garbled("(a program that draws on the whole screen)");
                }
                self.is_taken_over = is_on;
            }
            _ if self.is_taken_over => {}
            (2004, true) => self.begin_editing(),
            (2004, false) => self.end_editing(),
            _ => {}
        }
    }

    /// Forgets the open lines, which are about to be drawn again.
    fn wipe(&mut self) {
        let right_prompt = std::mem::take(&mut self.rows.right_prompt);
        self.rows = Rows { width: self.rows.width, right_prompt, ..Rows::default() };
    }

    fn save_or_restore_cursor(&mut self, saves: bool) {
        if saves {
            self.saved_column = Some((self.rows.column, self.rows.is_cursor_lost));
        } else if let Some((column, was_lost)) = self.saved_column {
            self.rows.move_to_column(column);
            self.rows.is_cursor_lost = was_lost || self.rows.all.len() > 1;
        }
    }
}

impl Perform for Terminal {
    fn print(&mut self, c: char) {
        if self.is_taken_over {
            return;
        } else if self.rows.column >= LONGEST_ROW || self.rows.all.len() > MOST_ROWS {
            self.rows.is_garbled = true;
            self.close(Origin::Garbled);
        }
        let (rows, Recent { printed, run, spaces, .. }) = (&mut self.rows, self.recent);
        // On a terminal that cannot wrap, bash scrolls the line and marks its hidden start.
        rows.is_garbled |=
            c == '<' && (rows.row, rows.column) == (0, 0) && rows.all[0].prompt().is_some();
        rows.put(c, self.index);
        // The same prompt, drawn again, shows where the cursor is.
        if rows.is_cursor_lost && rows.column == run + 1 {
            rows.is_cursor_lost = rows.current().prompt().map(<[_]>::len) != Some(rows.column);
        }
        let is_fresh = rows.row > 0 && rows.column == run + 1;
        if is_fresh && rows.all[0].prompt() == Some(&rows.current().cells) && !self.is_bracketed() {
            self.close_rows_above();
        }
        self.is_interrupted |= (printed, c) == (Some('^'), 'C');
        let spaces = if c == ' ' { spaces + 1 } else { 0 };
        self.recent = Recent { printed: Some(c), run: run + 1, spaces, ..Recent::default() };
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            b'\t' => self.print('\t'),
            0x07 => self.recent.has_rung = true,
            0x08 if !self.is_taken_over => {
                (self.has_cursor_moves, self.recent) = (true, Recent::default());
                self.rows.left(1);
            }
            _ => {}
        }
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _: bool, byte: u8) {
        self.has_escapes = true;
        match (intermediates, byte) {
            _ if self.is_taken_over => {}
            ([], b'7' | b'8') => self.save_or_restore_cursor(byte == b'7'),
            ([], b'M') => self.rows.up(1),
            ([], b'c') => self.wipe(),
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], _: bool, action: char) {
        self.has_escapes = true;
        if action == 'm' {
            return;
        }
        (self.has_cursor_moves, self.recent) = (true, Recent::default());
        let mut numbers = params.iter().map(|param| usize::from(param[0]));
        let (first, second) = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
        let is_bracketed = self.is_bracketed();
        let (rows, count) = (&mut self.rows, first.max(1));
        let is_top = (rows.row, rows.column) == (0, 0) && !rows.is_cursor_lost;
        match (intermediates, action, first) {
            (b"?", 'h' | 'l', mode) => self.set_mode(mode, action == 'h'),
            _ if self.is_taken_over || !intermediates.is_empty() => {}
            (_, 'A', _) => rows.up(count),
            (_, 'B', _) => {
                rows.row = (rows.row + count).min(rows.all.len()) - 1;
                rows.down();
            }
            (_, 'C', _) => rows.move_to_column(rows.column + count),
            (_, 'D', _) => rows.left(count),
            (_, 'G', _) => {
                rows.is_cursor_lost |= rows.width.is_none() && rows.column > NARROWEST;
                rows.move_to_column(count - 1);
            }
            (_, 'K', 0) => rows.erase_to_right(),
            (_, 'K', 2) => rows.all[rows.row].cells.clear(),
            (_, 'J', 0) if !is_top => rows.erase_below(),
            (_, 'J', 0 | 2) => self.wipe(),
            (_, 'H' | 'f', 0 | 1) if second <= 1 => self.wipe(),
            (_, 'H' | 'f' | 'd' | 'E' | 'F', _) => rows.is_cursor_lost = true,
            (_, 'P', _) => rows.splice(count, 0),
            (_, '@', _) => rows.splice(0, count),
            (_, 'X', _) => rows.splice(count, count),
            (_, 's' | 'u', _) => self.save_or_restore_cursor(action == 's'),
            (_, 'n', 6) if rows.current().prompt().is_some() && !is_bracketed => {
                if self.rows.row > 0 {
                    self.close_rows_above();
                }
                // BusyBox wraps by itself, at the width that it believes in.
                (self.editor, self.rows.width) = (Editor::BusyBox, None);
            }
            // Insert mode, repeats, and moves of whole rows are not followed.
            (_, 'h', 4) | (_, 'b' | 'L' | 'M', _) | (_, 'K' | 'J', 1) => rows.is_garbled = true,
            _ => {}
        }
    }
}
