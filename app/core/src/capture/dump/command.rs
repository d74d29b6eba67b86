//! What the lines above a dump say about how it was made.

use ledbench_chips::Address;

use crate::units::{parse_address, parse_integer};

#[derive(Default)]
pub(super) struct Command {
    pub address: Option<Address>,
    /// The first control byte of `-r FIRST-LAST`.
    pub range_start: Option<usize>,
    /// The block and consecutive modes do not send each cell's control byte.
    pub relies_on_auto_increment: bool,
}

impl Command {
    pub fn learn_from(&mut self, line: &str) {
        let line = line.to_lowercase().replace(['–', '—'], "-");
        if let Some((_, warning)) = line.split_once("will probe file") {
            let after = |label| warning.split_once(label)?.1.split(',').next();
            self.address = after("address").and_then(|it| parse_address(it).ok()).or(self.address);
            self.relies_on_auto_increment = after("mode").is_some_and(|it| it.trim() != "byte");
        } else if let Some((_, arguments)) = line.rsplit_once("i2cdump")
            && let Some(command) = Self::from_arguments(arguments)
        {
            *self = command;
        }
    }

    fn from_arguments(arguments: &str) -> Option<Self> {
        let arguments = arguments.split(['|', '>', ';', '&']).next()?;
        let mut words = arguments
            .split_whitespace()
            .map(|word| word.trim_matches(['`', '"', '\'', ':', ',', '.']));
        let (mut operands, mut range) = (Vec::new(), None);
        while let Some(word) = words.next() {
            match word.strip_prefix('-').map(|flags| flags.split_once('r')) {
                Some(Some((_, ""))) => range = words.next(),
                Some(Some((_, joined))) => range = Some(joined),
                Some(None) => {}
                None => operands.push(word),
            }
        }
        // A title may have numbers after the word too.
        let address =
            operands.get(1).filter(|word| word.starts_with("0x") || arguments.contains(" -"))?;
        let range_start = range.and_then(|range| parse_integer(range.split('-').next()?));
        Some(Self {
            address: Some(parse_address(address).ok()?),
            range_start: range_start.map(|start| start as usize),
            relies_on_auto_increment: matches!(operands.get(2), Some(&("c" | "i" | "s" | "w"))),
        })
    }
}
