//! The rows of a terminal that a line editor can still reach, and its cursor.

use unicode_width::UnicodeWidthChar;

/// A cell that was erased, or never written.
const EMPTY: char = '\0';
/// The right half of a wide character.
const COVERED: char = '\x01';
/// A terminal of unknown width is taken to have at least this many columns.
pub(super) const NARROWEST: usize = 40;
pub(super) const WIDEST: usize = 1000;
const LONGEST_PROMPT: usize = 200;
/// No editor leaves more blank cells than this below its cursor. Each row's end counts as one.
const MOST_BLANKS_BELOW: usize = 2000;

fn is_blank(cell: &char) -> bool {
    matches!(*cell, EMPTY | ' ')
}

#[derive(Default)]
pub(super) struct Row {
    pub cells: Vec<char>,
    /// The line of the input that first wrote to it.
    index: Option<usize>,
}

impl Row {
    pub fn is_blank_from(&self, column: usize) -> bool {
        self.cells.iter().skip(column).all(is_blank)
    }

    /// Its start, up to the first of a prompt's marks that has a space after it.
    pub fn prompt(&self) -> Option<&[char]> {
        let mut pairs = self.cells.windows(2).take(LONGEST_PROMPT);
        let mark = pairs.position(|pair| matches!(pair, ['$' | '#' | '%' | '>' | '❯', ' ']))?;
        Some(&self.cells[..mark + 2])
    }
}

pub(super) struct Rows {
    /// There is always one.
    pub all: Vec<Row>,
    pub width: Option<usize>,
    pub row: usize,
    /// It equals the width once the last cell is written: the next character wraps.
    pub column: usize,
    /// Whether the cursor's true place depends on a width that is not known.
    pub is_cursor_lost: bool,
    /// Whether the text was changed at such a place.
    pub is_garbled: bool,
    pub right_prompt: Vec<char>,
}

impl Default for Rows {
    fn default() -> Self {
        let all = vec![Row::default()];
        Self {
            all,
            width: None,
            row: 0,
            column: 0,
            is_cursor_lost: false,
            is_garbled: false,
            right_prompt: Vec::new(),
        }
    }
}

impl Rows {
    pub fn current(&self) -> &Row {
        &self.all[self.row]
    }

    pub fn is_at_margin(&self) -> bool {
        self.width == Some(self.column)
    }

    /// This is asked at each line feed, so it looks only so far. Past that the line is garbled.
    pub fn is_blank_below(&mut self) -> bool {
        let below = self.all[self.row + 1..].iter();
        let mut cells = below.flat_map(|row| row.cells.iter().chain(&[EMPTY]));
        let are_blank = cells.by_ref().take(MOST_BLANKS_BELOW).all(is_blank);
        self.is_garbled |= are_blank && cells.next().is_some();
        are_blank
    }

    /// Writes `c`, which is on line `index` of the input.
    pub fn put(&mut self, c: char, index: usize) {
        let cell_count = if c == '\t' { 1 } else { c.width().unwrap_or(0) };
        for cell in [c, COVERED].into_iter().take(cell_count) {
            if self.is_at_margin() {
                self.down();
                self.column = 0;
            }
            let row = &mut self.all[self.row];
            row.index.get_or_insert(index);
            if self.column > row.cells.len().max(WIDEST) {
                // It has come from a longer row than any terminal has.
                (self.column, self.is_garbled) = (row.cells.len(), true);
            }
            if row.cells.len() <= self.column {
                row.cells.resize(self.column + 1, EMPTY);
            }
            let old = std::mem::replace(&mut row.cells[self.column], cell);
            self.is_garbled |= self.is_cursor_lost && old != cell;
            self.column += 1;
        }
    }

    pub fn move_to_column(&mut self, column: usize) {
        let last = self.width.map_or(self.current().cells.len().max(WIDEST), |width| width - 1);
        self.column = column.min(last);
    }

    pub fn left(&mut self, count: usize) {
        self.move_to_column(self.column);
        // No editor pushes against the edge, so this one has another width in mind.
        self.is_cursor_lost |= count > self.column && self.row > 0;
        self.column = self.column.saturating_sub(count);
    }

    pub fn up(&mut self, count: usize) {
        self.move_to_column(self.column);
        self.is_garbled |= count > self.row;
        self.row = self.row.saturating_sub(count);
        self.is_cursor_lost |= self.width.is_none();
    }

    pub fn down(&mut self) {
        self.move_to_column(self.column);
        self.row += 1;
        if self.row == self.all.len() {
            self.all.push(Row::default());
            self.is_cursor_lost = false;
        }
    }

    pub fn erase_to_right(&mut self) {
        self.is_garbled |= self.is_cursor_lost && !self.current().is_blank_from(self.column);
        self.all[self.row].cells.truncate(self.column);
    }

    pub fn erase_below(&mut self) {
        self.erase_to_right();
        if self.is_cursor_lost && !self.is_blank_below() {
            self.is_garbled = true;
        }
        self.all.truncate(self.row + 1);
    }

    /// Puts `inserted` empty cells in place of `deleted` ones at the cursor.
    pub fn splice(&mut self, deleted: usize, inserted: usize) {
        self.move_to_column(self.column);
        let cells = &mut self.all[self.row].cells;
        self.is_garbled |= self.is_cursor_lost || cells.len() > WIDEST;
        if self.column < cells.len() && !self.is_garbled {
            let end = cells.len().min(self.column + deleted);
            cells.splice(self.column..end, std::iter::repeat_n(EMPTY, inserted.min(WIDEST)));
            cells.truncate(self.width.unwrap_or(usize::MAX));
        }
    }

    /// Takes what stands to the right of the cursor for zsh's second prompt.
    pub fn note_right_prompt(&mut self) {
        let right = self.current().cells.iter().skip(self.column).skip_while(|&&it| it == EMPTY);
        self.right_prompt = right.copied().collect();
    }

    /// Erases that prompt, if it is still there.
    pub fn drop_right_prompt(&mut self) {
        let cells = &mut self.all[0].cells;
        if let Some(rest @ [.., EMPTY | ' ']) = cells.strip_suffix(&self.right_prompt[..])
            && self.width.is_none_or(|width| cells.len() + 1 >= width)
        {
            cells.truncate(rest.len());
        }
    }

    /// The text of each line, and the line of the input that began it. A full row runs on.
    pub fn lines(&self) -> Vec<(String, Option<usize>)> {
        let is_full = |row: &Row| Some(row.cells.len()) == self.width;
        let line = |rows: &[Row]| {
            let cells = rows.iter().flat_map(|row| &row.cells).filter(|&&cell| cell != COVERED);
            (cells.map(|&cell| if cell == EMPTY { ' ' } else { cell }).collect(), rows[0].index)
        };
        self.all.chunk_by(|above, _| is_full(above)).map(line).collect()
    }
}
