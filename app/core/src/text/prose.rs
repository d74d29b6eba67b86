//! Lists, as sentences have them.

use std::borrow::Borrow;

pub(crate) use ledbench_backends::internal::shell::words::excerpt;
use ledbench_chips::Channel;

/// `LED3`, or `LED0 to 3, 7`.
pub fn listed(channels: &[Channel]) -> String {
    let runs = channels.chunk_by(|a, b| a.get() + 1 == b.get()).map(|run| match run {
        [first, _, .., last] => format!("{} to {}", first.get(), last.get()),
        _ => run.iter().map(|channel| channel.get().to_string()).collect::<Vec<_>>().join(", "),
    });
    format!("LED{}", runs.collect::<Vec<_>>().join(", "))
}

/// `0x08 0xAA`, as a data sheet has them.
pub(crate) fn bytes_in_prose(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("0x{byte:02X}")).collect::<Vec<_>>().join(" ")
}

/// `0x08 0xaa`, as i2c-tools prints them.
pub fn bytes_as_read(bytes: &[u8]) -> String {
    bytes_in_prose(bytes).to_lowercase()
}

/// `a`, `a and b`, or `a, b and c`.
pub(crate) fn joined(items: &[impl Borrow<str>]) -> String {
    series(items, "and")
}

/// `a`, `a or b`, or `a, b or c`.
pub(crate) fn either(items: &[impl Borrow<str>]) -> String {
    series(items, "or")
}

fn series(items: &[impl Borrow<str>], word: &str) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => {
            format!("{} {word} {}", rest.join(", "), last.borrow())
        }
        _ => items.concat(),
    }
}

/// The end of a sentence about a wrong `word`: the nearest known word, or else all of them.
pub(crate) fn instead_of<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> String {
    const MOST_LISTED: usize = 32;
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let word = excerpt(word).to_lowercase();
    let distance = |name: &&String| strsim::osa_distance(&word, &name.to_lowercase());
    let is_near = |name: &&String| distance(name) <= name.len().max(word.len()) / 3;
    let near: Vec<_> = known.iter().filter(is_near).collect();
    let least = near.iter().map(distance).min();
    let nearest: Vec<_> = near.into_iter().filter(|name| Some(distance(name)) == least).collect();
    match (&nearest[..], known.len()) {
        ([only], _) => format!("did you mean `{only}`?"),
        (_, 0) => "there are none".to_owned(),
        (_, 1) => format!("there is only {}", known[0]),
        (_, ..=MOST_LISTED) => format!("use one of {}", known.join(", ")),
        _ => format!("use one of {}, …", known[..MOST_LISTED].join(", ")),
    }
}
