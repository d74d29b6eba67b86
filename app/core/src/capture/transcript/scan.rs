//! The table that `i2cdetect` and Zephyr's `i2c scan` print.

use std::collections::BTreeMap;

use ledbench_chips::Address;

use super::row::{PITCH, WIDTH, hex, split_label};

/// What a scan says of an address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScanAnswer {
    Answered,
    Silent,
    /// A kernel driver holds it, so it was not tried.
    Held,
}

/// Each address that a scan shows.
pub(crate) type AddressMap = BTreeMap<Address, ScanAnswer>;

/// The addresses of a row such as `60: -- -- 62 UU`. One without a mark could be of a dump, and
/// counts only if a scan `is_expected`.
pub(super) fn row(line: &str, is_expected: bool) -> Option<AddressMap> {
    let (base, rest) = split_label(line).filter(|(base, _)| base.is_multiple_of(WIDTH))?;
    let answer = |word: &str| match word {
        // A web page makes one dash of two.
        "--" | "-" | "—" | "–" => Some(ScanAnswer::Silent),
        "UU" | "uu" => Some(ScanAnswer::Held),
        _ => hex(word).filter(|&own| usize::from(own) & !0xF == base).map(|_| ScanAnswer::Answered),
    };
    let words: Vec<_> = rest.split_whitespace().take(WIDTH + 1).collect();
    let answers: Vec<_> = words.iter().map(|word| answer(word)).collect::<Option<_>>()?;
    if !is_expected && answers.iter().all(|&own| own == ScanAnswer::Answered) {
        return None;
    }

    let answered: Vec<_> = (words.iter().enumerate())
        .filter_map(|(index, word)| Some((index, usize::from(hex(word)?))))
        .collect();
    let first = match (answered.first(), (rest.len() - rest.trim_start().len()) / PITCH) {
        (Some(&(index, address)), _) => address.saturating_sub(index),
        // The first row is short at its start, and a web page squeezes the spaces out.
        (None, 0) if base == 0 => WIDTH.saturating_sub(words.len()),
        (None, column) => base + column,
    };
    let is_in_step = first >= base
        && first + words.len() <= base + WIDTH
        && answered.iter().all(|&(index, address)| address == first + index);
    let cells: Vec<_> = if is_in_step {
        (first..).zip(answers).collect()
    } else {
        answered.iter().map(|&(_, address)| (address, ScanAnswer::Answered)).collect()
    };
    let cell = |(number, answer)| Some((Address::new(u8::try_from(number).ok()?).ok()?, answer));
    cells.into_iter().map(cell).collect()
}

/// What `map` found, as the end of a sentence.
pub(super) fn summary(map: &AddressMap) -> String {
    let list = |wanted| {
        let own = map.iter().filter(|&(_, &answer)| answer == wanted);
        own.map(|(address, _)| address.to_string()).collect::<Vec<_>>().join(", ")
    };
    let found = match list(ScanAnswer::Answered) {
        none if none.is_empty() => "found nothing that answers.".into(),
        list => format!("found {list}."),
    };
    match list(ScanAnswer::Held) {
        none if none.is_empty() => found,
        held => format!("{found} A kernel driver holds {held}: `i2cdump -f` reads such a chip."),
    }
}
