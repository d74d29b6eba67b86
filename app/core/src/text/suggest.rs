//! What would have been right, for error messages.

pub(crate) use ledbench_backends::shell::words::excerpt;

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
