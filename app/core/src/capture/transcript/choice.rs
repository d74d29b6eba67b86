//! What only the user can say of a transcript: which bus is meant, and the radix of a list.

use std::collections::BTreeSet;

use super::{Entry, Fact, Transcript};
use crate::capture::{Radix, ReadOptions, Recording};
use crate::files::FileError;
use crate::terminal::is_same_bus;

const MOST_BUSES_NAMED: usize = 64;
const WHICH_RADIX: &str = "the list's values could be hex or decimal: choose one with --radix";

impl Transcript {
    /// What happened on one bus.
    pub(in crate::capture) fn recording(
        &self,
        options: &ReadOptions,
    ) -> Result<Recording, FileError> {
        let bus = self.choose_bus(options.bus.as_deref());
        let bus =
            bus.map_err(|message| FileError { file: self.name.clone(), line: None, message })?;
        let (mut entries, mut left_out) = (Vec::new(), self.left_out.clone());
        for entry in &self.entries {
            if let (Some(own), Some(bus)) = (&entry.bus, bus)
                && own != bus
            {
                left_out.add(entry.line, &format!("this is for bus {own}"));
                continue;
            }
            let dump = match (&entry.fact, options.radix) {
                (Fact::Dump(dump), _) => Some((**dump).clone()),
                (Fact::List(list), Some(radix)) => list.read_as(radix),
                (Fact::List(list), None) => match (list.read(), list.read_as(Radix::Hex)) {
                    (None, Some(_)) => {
                        return Err(FileError::at(&self.name, entry.line, WHICH_RADIX));
                    }
                    (dump, _) => dump,
                },
                _ => None,
            };
            entries.push((entry, dump));
        }
        self.assemble(&entries, left_out)
    }

    /// People scan every bus to find theirs, so a scan counts only where there is nothing else.
    fn choose_bus(&self, wanted: Option<&str>) -> Result<Option<&String>, String> {
        let buses_of = |counts: fn(&&Entry) -> bool| {
            let named = self.entries.iter().filter(counts).filter_map(|own| own.bus.as_ref());
            let mut buses = Vec::from_iter(BTreeSet::from_iter(named));
            buses.sort_by_key(|bus| bus.len());
            buses
        };
        let (all, used) = (buses_of(|_| true), buses_of(|own| !matches!(own.fact, Fact::Scan(_))));
        let buses = if used.is_empty() || wanted.is_some() { all } else { used };
        let named = buses.iter().take(MOST_BUSES_NAMED).map(|own| own.as_str());
        let list = named.collect::<Vec<_>>().join(", ");
        match (wanted, &buses[..]) {
            (_, []) => Ok(None),
            (None, [only]) => Ok(Some(only)),
            (None, _) => Err(format!("it shows more than one bus ({list}): choose one with --bus")),
            (Some(wanted), _) => match buses.iter().find(|own| is_same_bus(own, wanted)) {
                Some(&bus) => Ok(Some(bus)),
                None => Err(format!("it has nothing on bus {wanted}, only on {list}")),
            },
        }
    }
}
