//! A list of registers and their values, one on each line, as firmware and debugfs print them.

use ledbench_chips::{Part, Reg};

use crate::capture::{Radix, RegisterDump};

const LABELS: [&str; 4] = ["register", "reg", "address", "addr"];
const SEPARATORS: [&str; 4] = ["=>", "->", ":", "="];

/// A number as it was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Number {
    in_hex: Option<u8>,
    in_decimal: Option<u8>,
    has_prefix: bool,
}

impl Number {
    fn parse(word: &str) -> Option<Self> {
        let (digits, has_prefix) = word.strip_prefix("0x").map_or((word, false), |own| (own, true));
        let is_padded = digits.len() == 2 && digits.starts_with('0');
        let in_radix = |radix| u8::from_str_radix(digits, radix).ok();
        let in_decimal =
            if has_prefix { in_radix(16) } else { in_radix(10).filter(|_| !is_padded) };
        let number = Self { in_hex: in_radix(16), in_decimal, has_prefix };
        (!digits.starts_with('+') && number.in_hex.or(in_decimal).is_some()).then_some(number)
    }

    fn value(self, radix: Radix) -> Option<u8> {
        match radix {
            Radix::Hex => self.in_hex,
            Radix::Decimal => self.in_decimal,
            Radix::Ascii => None,
        }
    }
}

/// One line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Item {
    register: Number,
    value: Number,
}

impl Item {
    /// Reads `2:40`, `reg[0x02] = 0x40`, `PWM0 (0x02): 0x40` or `0x02, 0x40`.
    pub fn parse(line: &str) -> Option<Self> {
        const LONGEST: usize = 60;
        let line = Some(line).filter(|own| own.len() <= LONGEST)?.to_lowercase();
        let line = line.trim_end_matches([',', ';']);
        let marked = SEPARATORS.iter().find_map(|mark| line.split_once(mark));
        let (left, right) = marked.or_else(|| line.split_once([',', ';', '\t', ' ']))?;
        let named = left.split_once("(0x").map(|(name, _)| &left[name.len()..]);
        let left = named.or(LABELS.iter().find_map(|own| left.strip_prefix(own))).unwrap_or(left);
        let register = Number::parse(left.trim_matches([' ', '\t', '[', ']', '(', ')']))?;
        let value = Number::parse(right.trim())?;
        // Two plain numbers could be of any table.
        (marked.is_some() || register.has_prefix && value.has_prefix)
            .then_some(Self { register, value })
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct List(Vec<Item>);

impl List {
    /// Adds `item`, unless its register is listed already.
    pub fn add(&mut self, item: Item) -> bool {
        let is_new = self.0.iter().all(|own| own.register != item.register);
        self.0.extend(is_new.then_some(item));
        is_new
    }

    /// Whether it is more than a stray line, such as the time of day.
    pub fn is_believable(&self) -> bool {
        self.0.len() > 1
    }

    /// The registers, with the values read in `radix`, if they can be.
    pub fn read_as(&self, radix: Radix) -> Option<RegisterDump> {
        let mut cells = [None; 256];
        for (register, item) in self.registers(radix)?.into_iter().zip(&self.0) {
            cells[usize::from(register)] = Some(item.value.value(radix)?);
        }
        Some(RegisterDump { address: None, cells, notes: Vec::new() })
    }

    /// Firmware often counts in decimal and prints values in hex, which shows as 10 follows 9.
    fn registers(&self, radix: Radix) -> Option<Vec<u8>> {
        let read = |radix| self.0.iter().map(|own| own.register.value(radix)).collect();
        let readings = [radix, Radix::Hex, Radix::Decimal].into_iter().filter_map(read);
        let gaps =
            |own: &Vec<u8>| own.windows(2).filter(|two| two[0].abs_diff(two[1]) != 1).count();
        readings.min_by_key(gaps)
    }

    /// The registers, unless both readings fit. A note says why one of two was taken.
    pub fn read(&self) -> Option<RegisterDump> {
        let has_only_hex_registers = self.0.iter().any(|own| own.register.in_decimal.is_none());
        let (hex, decimal) = match (self.read_as(Radix::Hex), self.read_as(Radix::Decimal)) {
            (Some(hex), Some(decimal)) if hex != decimal && !has_only_hex_registers => {
                (hex, decimal)
            }
            (hex, decimal) => return hex.or(decimal),
        };
        let (mut dump, word) = match power_up_values(&hex).cmp(&power_up_values(&decimal)) {
            std::cmp::Ordering::Greater => (hex, "hex"),
            std::cmp::Ordering::Less => (decimal, "decimal"),
            std::cmp::Ordering::Equal => return None,
        };
        dump.notes.push(format!(
            "The list is read in {word}, which gives more of a chip's power-up values. --radix overrules that."
        ));
        Some(dump)
    }
}

/// The most registers of any one part that `dump` shows at a power-up value other than zero.
fn power_up_values(dump: &RegisterDump) -> usize {
    let cell = |reg: Reg| dump.cells[reg.index()];
    let held = |part: &Part| {
        let registers = part.registers().iter().filter(|own| own.power_up != 0);
        registers.filter(|own| cell(own.address) == Some(own.power_up)).count()
    };
    Part::all().iter().map(held).max().unwrap_or(0)
}
