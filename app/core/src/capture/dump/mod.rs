//! The table that `i2cdump` prints, with whatever was copied around it.

mod command;
mod row;

use super::RegisterDump;
use crate::files::{FileError, Line};
use command::Command;
use row::{Cells, Content, Row, WIDTH};

const WORD_MODE: &str =
    "this dump is in word mode, which hides the registers: run i2cdump again with mode `b`";
const SCAN: &str = "this is the output of i2cdetect, which shows addresses but no registers: \
                    run `i2cdump -y BUS ADDRESS b`";
const LACKS_CELLS: &str = "the row lacks cells: copy it again with its spaces";
const NO_ANSWER: &str = "every cell is XX, so the chip never answered: \
                         check the bus number, the address and the wiring";

pub(super) fn is_row(line: &str) -> bool {
    Row::parse(line).is_some()
}

pub(super) struct DumpReader<'a> {
    name: &'a str,
    command: Command,
    cells: [Option<u8>; 256],
    first_line: Option<usize>,
    /// The control byte after the latest cell, and the line of that cell.
    end: Option<(usize, usize)>,
    /// What to say if there is some other table, but no dump.
    other_table: Option<FileError>,
    notes: Vec<String>,
}

impl<'a> DumpReader<'a> {
    pub fn new(name: &'a str) -> Self {
        let (command, first_line, end, other_table, notes) = Default::default();
        Self { name, command, cells: [None; 256], first_line, end, other_table, notes }
    }

    pub fn take(&mut self, line: Line) -> Result<(), FileError> {
        let Some(Row { base, content }) = Row::parse(line.text) else {
            if self.first_line.is_none() {
                self.command.learn_from(line.text);
            }
            return Ok(());
        };
        let message = match content {
            Content::Bytes(cells) => return self.place(base, &cells, line),
            Content::Words => WORD_MODE,
            Content::Scan => SCAN,
        };
        self.other_table.get_or_insert_with(|| FileError::at(self.name, line.number, message));
        Ok(())
    }

    fn place(&mut self, base: usize, cells: &Cells, line: Line) -> Result<(), FileError> {
        let refuse = |number, message: &str| Err(FileError::at(self.name, number, message));
        // Web pages squeeze out the spaces before a range, but its command says where it starts.
        let range_start = self.command.range_start.filter(|start| start / WIDTH == base / WIDTH);
        let start =
            range_start.filter(|_| cells.values.len() < WIDTH).unwrap_or(base + cells.column);
        let end = start + cells.values.len();

        match self.end {
            Some((before, _)) if base < before => {
                return refuse(line.number, "a second dump begins here: keep only one");
            }
            Some((before, number)) if !before.is_multiple_of(WIDTH) => {
                return refuse(number, LACKS_CELLS);
            }
            _ if cells.has_lost_some && cells.stray.is_none() => {
                return refuse(line.number, LACKS_CELLS);
            }
            _ if end > base + WIDTH => return refuse(line.number, "the row has too many cells"),
            _ => {}
        }
        match &cells.stray {
            Some(stray) if !line.is_ended && stray.len() == 1 => {
                self.notes.push("The dump is cut short inside its last cell.".into());
            }
            Some(stray) if self.command.range_start.is_none() => {
                let message = format!("`{stray}` is not a cell: copy the row with its spaces");
                return refuse(line.number, &message);
            }
            _ => {}
        }

        self.cells[start..end].copy_from_slice(&cells.values);
        self.first_line.get_or_insert(line.number);
        self.end = Some((end, line.number));
        Ok(())
    }

    /// The dump, or `None` if the text holds no table at all.
    pub fn finish(mut self) -> Result<Option<RegisterDump>, FileError> {
        let Some(first_line) = self.first_line else {
            return self.other_table.map_or(Ok(None), Err);
        };
        if self.cells.iter().all(Option::is_none) {
            return Err(FileError::at(self.name, first_line, NO_ANSWER));
        }
        if self.command.relies_on_auto_increment {
            let note = "The dump was not made in mode `b`, so a cell may show another register.";
            self.notes.push(note.into());
        }
        Ok(Some(RegisterDump {
            address: self.command.address,
            cells: self.cells,
            notes: self.notes,
        }))
    }
}
