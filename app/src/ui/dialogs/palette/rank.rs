//! How well a name matches what was typed.

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    WholeName,
    WholeWord,
    StartOfName,
    StartOfWord,
    Synonym,
    InsideWord,
}

/// The typed words, in lower case.
pub(super) struct Query(Vec<String>);

fn words(text: &str) -> Vec<String> {
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

impl Query {
    pub(super) fn new(text: &str) -> Self {
        Self(words(text))
    }

    /// Every typed word has to match, and the worst of them gives the rank.
    pub(super) fn rank(&self, name: &str, synonyms: &str) -> Option<Rank> {
        let (name, synonyms) = (words(name), words(synonyms));
        if name == self.0 {
            return Some(Rank::WholeName);
        }
        self.0.iter().try_fold(Rank::WholeName, |worst, typed| {
            let starts = |word: &String| word.starts_with(typed);
            let rank = match name.iter().position(starts) {
                _ if name.contains(typed) => Rank::WholeWord,
                Some(0) => Rank::StartOfName,
                Some(_) => Rank::StartOfWord,
                None if synonyms.iter().any(starts) => Rank::Synonym,
                None if name.iter().any(|word| word.contains(typed)) => Rank::InsideWord,
                None => return None,
            };
            Some(worst.max(rank))
        })
    }
}
