//! Whether a file writes its addresses in seven bits or eight.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use ledbench_chips::Address;

use crate::capture::AddressBits::{self, Eight, Seven};
use crate::capture::ReadOptions;

/// An address as the file writes it, and how it was used.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sighting {
    pub byte: u8,
    pub is_read: bool,
    pub is_acked: bool,
}

impl Sighting {
    fn is_odd(&self) -> bool {
        self.byte & 1 == 1
    }
}

pub(super) fn read(byte: u8, bits: AddressBits) -> Result<Address, String> {
    match bits {
        Seven => Address::new(byte).map_err(|error| error.to_string()),
        Eight => Ok(Address::from_shifted(byte)),
    }
}

/// The width, and a note unless it is beyond doubt.
pub(super) fn choose(
    sightings: &BTreeSet<Sighting>,
    usual: Option<AddressBits>,
    options: &ReadOptions,
) -> Result<(AddressBits, Option<String>), String> {
    let (None, Some(usual), Some(highest)) = (options.address_bits, usual, sightings.last()) else {
        return Ok((options.address_bits.unwrap_or(Seven), None));
    };
    let odd_write = sightings.iter().find(|it| it.is_odd() && !it.is_read);
    let (bits, byte, why) = match (odd_write, highest.byte) {
        (Some(_), ..0x80) => return Ok((Seven, None)),
        (Some(odd), high) => {
            return Err(format!(
                "the address {high:#04X} has 8 bits, but a write to {:#04X} has 7: \
                 --address-bits 8 reads them all as 8-bit",
                odd.byte
            ));
        }
        (None, high @ 0x80..) => (Eight, high, "7 bits cannot hold that"),
        (None, high) => (by_direction_bit(sightings))
            .or_else(|| by_board(sightings, &options.board_addresses))
            .or_else(|| by_even_read(sightings))
            .unwrap_or((usual, high, "nothing shows otherwise")),
    };
    let (count, other, meaning) = match bits {
        Seven => (7, 8, format!("{byte:#04X} is not {}", Address::from_shifted(byte))),
        Eight => (8, 7, format!("{byte:#04X} means {}", Address::from_shifted(byte))),
    };
    let overruling = match byte {
        ..0x80 => format!(" --address-bits {other} overrules that."),
        _ => String::new(),
    };
    let note = format!("The addresses are read as {count}-bit ({meaning}), since {why}.");
    Ok((bits, Some(note + &overruling)))
}

/// A width, the address that shows it, and how.
type Verdict = (AddressBits, u8, &'static str);

fn by_direction_bit(sightings: &BTreeSet<Sighting>) -> Option<Verdict> {
    let has_direction_bits = sightings.iter().all(|it| it.is_odd() == it.is_read);
    let is_also_read =
        |own: &&Sighting| !own.is_read && sightings.iter().any(|it| it.byte == own.byte | 1);
    let written = sightings.iter().find(is_also_read).filter(|_| has_direction_bits)?;
    Some((Eight, written.byte, "reads go to the address after it"))
}

/// Only answers count: firmware that shifts an address by mistake gets none.
fn by_board(sightings: &BTreeSet<Sighting>, on_board: &[Address]) -> Option<Verdict> {
    let [seven, eight] = [Seven, Eight].map(|bits| -> BTreeSet<u8> {
        let answered = sightings.iter().filter(|it| it.is_acked).map(|it| it.byte);
        answered.filter(|&byte| read(byte, bits).is_ok_and(|it| on_board.contains(&it))).collect()
    });
    let (bits, bytes) = match seven.len().cmp(&eight.len()) {
        Ordering::Greater => (Seven, seven),
        Ordering::Less => (Eight, eight),
        Ordering::Equal => return None,
    };
    Some((bits, *bytes.first()?, "that fits the board"))
}

/// This comes after the board, since Logic 1 can write 8 bits with the last always 0.
fn by_even_read(sightings: &BTreeSet<Sighting>) -> Option<Verdict> {
    let read = sightings.iter().find(|it| it.is_read && !it.is_odd())?;
    Some((Seven, read.byte, "a read has no direction bit"))
}
