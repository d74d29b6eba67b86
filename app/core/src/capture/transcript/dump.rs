//! The table that `i2cdump` prints.

use ledbench_backends::internal::shell::commands::Dump;

use super::row::{Cells, WIDTH};
use crate::capture::RegisterDump;
use crate::files::Line;

const LACKS_CELLS: &str = "the row lacks cells: copy it again with its spaces";

/// The line that is to blame, and why.
pub(super) type Fault = (usize, String);

pub(super) struct DumpTable {
    command: Dump,
    cells: [Option<u8>; 256],
    /// The control byte after the latest row or cell, and the line of that.
    end: Option<(usize, usize)>,
    notes: Vec<String>,
}

impl DumpTable {
    pub fn new(command: Dump) -> Self {
        Self { command, cells: [None; 256], end: None, notes: Vec::new() }
    }

    /// Whether the row at `base` can follow those so far.
    pub fn goes_on_with(&self, base: usize) -> bool {
        self.end.is_none_or(|(end, _)| base >= end)
    }

    pub fn place(&mut self, base: usize, cells: &Cells, line: Line) -> Result<(), Fault> {
        let refuse = |number, message: &str| Err((number, message.into()));
        // Web pages squeeze out the spaces before a range, but its command says where it starts.
        let first = self.command.first.map(usize::from);
        let range_start = first.filter(|start| start / WIDTH == base / WIDTH);
        let start =
            range_start.filter(|_| cells.values.len() < WIDTH).unwrap_or(base + cells.column);
        let end = start + cells.values.len();

        match self.end {
            Some((before, number)) if !before.is_multiple_of(WIDTH) => {
                return refuse(number, LACKS_CELLS);
            }
            _ if cells.has_lost_some && cells.stray.is_none() => {
                return refuse(line.number, LACKS_CELLS);
            }
            _ if end > base + WIDTH => return refuse(line.number, "the row has too many cells"),
            _ => {}
        }
        self.end = Some((end, line.number));
        match &cells.stray {
            Some(stray) if !line.is_ended && stray.len() == 1 => {
                self.notes.push("The dump is cut short inside its last cell.".into());
            }
            // The writer has left out the rest of the row.
            Some(stray)
                if stray.chars().all(|c| ".…[]".contains(c))
                    && cells.column == 0
                    && !cells.has_lost_some =>
            {
                self.end = Some((base + WIDTH, line.number));
            }
            Some(stray) if first.is_none() => {
                let message = format!("`{stray}` is not a cell: copy the row with its spaces");
                return refuse(line.number, &message);
            }
            _ => {}
        }
        self.cells[start..end].copy_from_slice(&cells.values);
        Ok(())
    }

    pub fn finish(mut self) -> RegisterDump {
        if self.command.relies_on_auto_increment {
            let note = "The dump was not made in mode `b`, so a cell may show another register.";
            self.notes.push(note.into());
        }
        RegisterDump { address: self.command.address, cells: self.cells, notes: self.notes }
    }
}
