//! Which signals can be SCL and SDA, going by their names.

use super::Pair;
use crate::capture::Wires;
use crate::text::{excerpt, instead_of};

/// How many signals may be tried as each wire. Both sets together fit the bits of a `u64`.
const MOST_TRIED: usize = 32;

/// The usual words for each wire, the surest first.
const SCL_WORDS: [&str; 5] = ["scl", "sclk", "sck", "clk", "clock"];
const SDA_WORDS: [&str; 4] = ["sda", "sdat", "dat", "data"];

pub(super) struct Candidates {
    /// Places among the names.
    pub watched: Vec<usize>,
    /// At least one.
    pub pairs: Vec<Pair>,
}

impl Candidates {
    pub fn among(names: &[String], wires: &Wires) -> Result<Self, String> {
        let given = |name: &Option<String>| name.as_deref().map(|it| called(it, names)).transpose();
        let (given_scl, given_sda) = (given(&wires.scl)?, given(&wires.sda)?);
        if given_scl.as_ref().is_some_and(|it| it.len() == 1) && given_scl == given_sda {
            return Err("SCL and SDA cannot be the same signal".into());
        }
        let likely_scl = given_scl.clone().or_else(|| usually_called(&SCL_WORDS, names));
        let likely_sda = given_sda.clone().or_else(|| usually_called(&SDA_WORDS, names));

        // One usual name alone says little: `clk` can be any clock.
        let by_name = likely_scl.zip(likely_sda).and_then(|(scl, sda)| Self::pairing(&scl, &sda));
        let any = || (0..names.len()).collect();
        by_name
            .or_else(|| {
                Self::pairing(&given_scl.unwrap_or_else(any), &given_sda.unwrap_or_else(any))
            })
            .ok_or_else(|| no_bus_among(names))
    }

    fn pairing(scl: &[usize], sda: &[usize]) -> Option<Self> {
        let [scl, sda] = [scl, sda].map(|places| &places[..places.len().min(MOST_TRIED)]);
        let mut watched = [scl, sda].concat();
        watched.sort_unstable();
        watched.dedup();

        let bit = |place: &usize| watched.partition_point(|other| other < place);
        let pairs: Vec<_> = (scl.iter().map(bit))
            .flat_map(|scl| sda.iter().map(bit).map(move |sda| Pair { scl, sda }))
            .filter(|pair| pair.scl != pair.sda)
            .collect();
        (!pairs.is_empty()).then_some(Self { watched, pairs })
    }
}

/// The signals that `wanted` names, with or without their scopes.
fn called(wanted: &str, names: &[String]) -> Result<Vec<usize>, String> {
    let squeezed = |name: &str| format!(".{}", name.replace(' ', "").to_lowercase());
    let ending = squeezed(wanted);
    let exactly = places(names, |name| name == wanted);
    exactly.or_else(|| places(names, |name| squeezed(name).ends_with(&ending))).ok_or_else(|| {
        let known = names.iter().map(|name| excerpt(name));
        format!("it has no signal called `{}`: {}", excerpt(wanted), instead_of(wanted, known))
    })
}

/// The signals that have the surest of `words` in their names, as in `I2C_SCL` or `scl0`.
fn usually_called(words: &[&str], names: &[String]) -> Option<Vec<usize>> {
    words.iter().find_map(|word| {
        places(names, |name| {
            let unscoped = name.rsplit('.').next().unwrap_or(name);
            unscoped.split(|c: char| !c.is_alphabetic()).any(|it| it.eq_ignore_ascii_case(word))
        })
    })
}

fn places(names: &[String], fits: impl Fn(&str) -> bool) -> Option<Vec<usize>> {
    let places: Vec<_> = (0..names.len()).filter(|&place| fits(&names[place])).collect();
    (!places.is_empty()).then_some(places)
}

pub(super) fn no_bus_among(names: &[String]) -> String {
    let listed: Vec<_> = names.iter().take(MOST_TRIED).map(|name| excerpt(name)).collect();
    let listed = listed.join(", ");
    match names.len() {
        0 => "no I²C found: it has no one-bit signals".into(),
        1 => format!("no I²C found: its only signal is {listed}"),
        2..=MOST_TRIED => format!("no I²C found in its signals ({listed})"),
        count => format!("no I²C found in the first of its {count} signals ({listed}, …)"),
    }
}
