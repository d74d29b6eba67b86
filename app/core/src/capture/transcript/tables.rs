//! Where each dump, scan and register list begins and ends, and which command made it.

use std::collections::VecDeque;

use ledbench_backends::internal::shell::commands::{Call, Command, Dump};
use ledbench_chips::Address;

use super::dump::{DumpTable, Fault};
use super::list::{Item, List};
use super::row::{self, Content, Row};
use super::scan::{self, AddressMap, ScanAnswer};
use super::{Entry, Fact, Found};
use crate::files::Line;

const WORD_MODE: &str =
    "this dump is in word mode, which hides the registers: run i2cdump again with mode `b`";
pub(super) const LONE_ITEM: &str = "one register and its value are too little to be sure of a list";

enum Table {
    Dump(Box<DumpTable>),
    Scan(AddressMap),
    List(List),
}

/// A table that may still go on.
struct Open {
    line: usize,
    bus: Option<String>,
    table: Table,
}

#[derive(Default)]
pub(super) struct Tables {
    /// The commands whose tables have yet to begin.
    awaited: VecDeque<Call>,
    open: Option<Open>,
    has_heading: bool,
}

impl Tables {
    /// Takes in that a command has begun, whose tables are those of `calls`.
    pub fn expect(&mut self, calls: Vec<Call>, out: &mut Found) {
        self.close(out);
        (self.awaited, self.has_heading) = (calls.into(), false);
    }

    /// Takes in that the command that has begun also prints the table of `call`.
    pub fn expect_also(&mut self, call: Call) {
        self.awaited.push_back(call);
    }

    pub fn is_under_way(&self) -> bool {
        self.open.is_some()
    }

    /// Takes `line` if it is a part of a table, or the warning above one.
    pub fn take(&mut self, line: Line, out: &mut Found) -> Result<bool, Fault> {
        let is_scanning = match (&self.open, self.awaited.front()) {
            (Some(open), _) => matches!(open.table, Table::Scan(_)),
            (None, call) => call.is_some_and(|call| call.command == Command::Scan),
        };
        let is_dumping = self.has_heading
            || !self.awaited.is_empty()
            || matches!(self.open, Some(Open { table: Table::Dump(_), .. }));
        if row::is_heading(line.text) {
            self.close(out);
            self.has_heading = true;
        } else if let Some(map) = scan::row(line.text, is_scanning) {
            self.add_addresses(line.number, map, out);
        } else if let Some(item) = Item::parse(line.text).filter(|_| !is_dumping) {
            self.add_item(line.number, item, out);
        } else if let Some(Row { base, content }) = Row::parse(line.text) {
            match content {
                Content::Words => out.left_out.add(line.number, WORD_MODE),
                Content::Bytes(cells) => {
                    self.dump_for(base, line.number, out, |own| own.place(base, &cells, line))?
                }
            }
        } else {
            if let Some(Open { table: Table::List(_), .. }) = self.open {
                self.close(out);
            }
            return Ok(self.take_warning(line.text, out));
        }
        Ok(true)
    }

    /// Takes in U-Boot's scan, which lists only the addresses that answer.
    pub fn add_probed(&mut self, line: usize, found: &[Address], out: &mut Found) {
        let map = found.iter().map(|&address| (address, ScanAnswer::Answered));
        self.close(out);
        self.add_addresses(line, map.collect(), out);
        self.close(out);
    }

    pub fn close(&mut self, out: &mut Found) {
        let Some(Open { line, bus, table }) = self.open.take() else { return };
        let fact = match table {
            Table::Dump(table) => Fact::Dump(Box::new(table.finish())),
            Table::Scan(map) => Fact::Scan(map),
            Table::List(list) if list.is_believable() => Fact::List(list),
            Table::List(_) => return out.left_out.add(line, LONE_ITEM),
        };
        self.has_heading = false;
        out.entries.push(Entry { line, bus, fact });
    }

    fn take_warning(&mut self, text: &str, out: &mut Found) -> bool {
        let (mut dump, bus) = match self.awaited.front() {
            Some(Call { command: Command::Dump(dump), bus }) => (*dump, bus.clone()),
            _ => (Dump::default(), None),
        };
        let is_warning = dump.learn_from_warning(text);
        if is_warning {
            self.expect(vec![Call { bus, command: Command::Dump(dump) }], out);
        }
        is_warning
    }

    /// Ends the open table, and gives the first awaited command for which `is_meant` holds.
    fn next_call(&mut self, is_meant: fn(&Command) -> bool, out: &mut Found) -> Option<Call> {
        self.close(out);
        let index = self.awaited.iter().position(|call| is_meant(&call.command))?;
        self.awaited.drain(..=index).next_back()
    }

    fn add_addresses(&mut self, line: usize, mut row: AddressMap, out: &mut Found) {
        if let Some(Open { table: Table::Scan(map), .. }) = &mut self.open
            && row.keys().all(|address| !map.contains_key(address))
        {
            return map.append(&mut row);
        }
        let bus = self.next_call(|own| *own == Command::Scan, out).and_then(|call| call.bus);
        self.open = Some(Open { line, bus, table: Table::Scan(row) });
    }

    fn add_item(&mut self, line: usize, item: Item, out: &mut Found) {
        if let Some(Open { table: Table::List(list), .. }) = &mut self.open
            && list.add(item)
        {
            return;
        }
        self.close(out);
        let mut list = List::default();
        list.add(item);
        self.open = Some(Open { line, bus: None, table: Table::List(list) });
    }

    /// Has `place` put the row at `base` into the open dump, or into a new one.
    fn dump_for(
        &mut self,
        base: usize,
        line: usize,
        out: &mut Found,
        place: impl FnOnce(&mut DumpTable) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if let Some(Open { table: Table::Dump(table), .. }) = &mut self.open
            && table.goes_on_with(base)
        {
            return place(table);
        }
        let (dump, bus) = match self.next_call(|own| matches!(own, Command::Dump(_)), out) {
            Some(Call { command: Command::Dump(dump), bus }) => (dump, bus),
            _ => (Dump::default(), None),
        };
        let mut table = Box::new(DumpTable::new(dump));
        place(&mut table)?;
        self.open = Some(Open { line, bus, table: Table::Dump(table) });
        Ok(())
    }
}
