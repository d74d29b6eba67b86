//! A board and its state in a web link.
//!
//! The link ends in `#board=` and a board file, gzipped and in URL-safe Base64. A browser sends
//! nothing after the `#` to the server.

use std::io::{Read, Write};

use base64::Engine;
use base64::alphabet::URL_SAFE;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::board::{Board, BoardFile, State};
use crate::files::FileError;

const MARK: &str = "#board=";
/// What errors call it.
const NAME: &str = "the link";
const MOST_CHARACTERS: usize = 100_000;
const MOST_TEXT_MIB: usize = 1;
const DAMAGED: &str = "it is cut short or damaged. Ask for all of it, or for the board file";
const BASE64: GeneralPurpose =
    GeneralPurpose::new(&URL_SAFE, NO_PAD.with_decode_allow_trailing_bits(true));

fn refusal(message: impl Into<String>) -> FileError {
    FileError::whole(NAME, message)
}

/// A link to the page at `address`, which opens `board` in `state`. It has none of the comments of
/// the board's file.
pub fn link(address: &str, board: &Board, state: &State) -> Result<String, FileError> {
    let link = link_to_text(address, &BoardFile::default().text_with_state(board, state))?;
    match open(&link) {
        Ok(_) => Ok(link),
        Err(error) => Err(refusal(format!("{}. Save the board, and send its file", error.message))),
    }
}

fn link_to_text(address: &str, text: &str) -> Result<String, FileError> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::best());
    let packed = packer.write_all(text.as_bytes()).and_then(|()| packer.finish());
    let packed = packed.map_err(|error| refusal(error.to_string()))?;
    Ok(format!("{address}{MARK}{}", BASE64.encode(packed)))
}

/// Whether `text` starts with such a link, sound or not.
pub fn is_link(text: &str) -> bool {
    let first_word = text.split_whitespace().next().unwrap_or_default();
    first_word.split_once(MARK).is_some_and(|(address, _)| address.contains("://"))
}

/// The board and the state that `link` carries.
pub fn open(link: &str) -> Result<BoardFile, FileError> {
    let (_, rest) = link.split_once(MARK).ok_or_else(|| refusal("it carries no board"))?;
    // Mail breaks a long line, and a sentence may go on after the link.
    let rest =
        ["%20", "%0A", "%0D"].iter().fold(rest.to_owned(), |rest, gap| rest.replace(gap, ""));
    let mut digits: Vec<u8> = (rest.bytes().filter(|byte| !byte.is_ascii_whitespace()))
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte))
        .collect();
    if digits.len() > MOST_CHARACTERS {
        return Err(refusal(format!(
            "it is longer than the limit of {MOST_CHARACTERS} characters"
        )));
    }
    // One digit alone makes no byte.
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    let packed = BASE64.decode(digits).map_err(|_| refusal(DAMAGED))?;

    let (mut text, limit) = (Vec::new(), MOST_TEXT_MIB << 20);
    let unpacked = GzDecoder::new(&packed[..]).take(limit as u64 + 1).read_to_end(&mut text);
    if unpacked.map_err(|_| refusal(DAMAGED))? > limit {
        return Err(refusal(format!("its board is larger than the limit of {MOST_TEXT_MIB} MiB")));
    }
    let text = str::from_utf8(&text).map_err(|_| refusal(DAMAGED))?;
    // Nobody sees the text, so a line's number would not help.
    BoardFile::parse(text, NAME).map_err(|error| refusal(error.message))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const PAGE: &str = "https://example.com/bench/";
    const TEXT: &str = "name = 'Küche' # private\n[[chip]]\npart = 'pca9633'\naddress = 0x62\n";

    fn sample() -> String {
        let file = BoardFile::parse(TEXT, "test").unwrap();
        link(PAGE, file.board(), file.state()).unwrap()
    }

    fn refusal_of(link: &str) -> String {
        open(link).unwrap_err().to_string()
    }

    #[test]
    fn a_link_from_gzip_and_basenc_opens() {
        let link = format!(
            "{PAGE}#board=H4sIAAAAAAAAA4uOTs7ILIiN5SpILCqxVSpITrQ0MzZW4kpMSSlKLS62NagwMwIAxBOygyQAAAA="
        );
        assert_eq!(open(&link).unwrap().board().chips[0].address().get(), 0x62);
    }

    #[test]
    fn a_link_leaves_out_the_comments_of_the_file() {
        let file = open(&sample()).unwrap();
        assert_eq!(file.board().name, "Küche");
        assert!(!file.text_for(file.board()).contains("private"));
    }

    #[test]
    fn a_link_survives_mail_and_a_sentence_around_it() {
        let link = sample();
        let (start, end) = link.split_at(70);
        for text in [
            format!("<{link}>"),
            format!(" {link}).\n"),
            format!("{link} is my board"),
            format!("{start}\r\n {end}"),
            format!("{start}%20{end}"),
        ] {
            assert!(is_link(&text), "{text}");
            assert_eq!(open(&text).unwrap().board().name, "Küche");
        }
    }

    #[test]
    fn a_comment_in_a_script_is_no_link() {
        assert!(!is_link("#board=lamp\nw2@0x62 0 1") && !is_link(&format!("# {}", sample())));
    }

    #[test]
    fn a_link_that_is_cut_anywhere_says_so() {
        let link = sample();
        for end in PAGE.len() + MARK.len()..link.len() {
            assert!(refusal_of(&link[..end]).contains("cut short"), "{end}");
        }
    }

    #[test]
    fn a_link_past_a_limit_is_refused() {
        let swelling = link_to_text(PAGE, &" ".repeat(2 << 20)).unwrap();
        assert!(refusal_of(&swelling).contains("limit of 1 MiB"));
        let long = format!("{PAGE}{MARK}{}", "A".repeat(100_001));
        assert!(refusal_of(&long).contains("limit of 100000 characters"));
    }

    #[test]
    fn a_wrong_board_is_refused_with_the_cause() {
        let link = link_to_text(PAGE, &TEXT.replace("0x62", "0x162")).unwrap();
        assert!(refusal_of(&link).starts_with("the link: ") && refusal_of(&link).contains("0x162"));
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_changed_link_gives_the_same_board_or_none(place: prop::sample::Index, new in "\\PC?") {
            let mut link = sample();
            let place = place.index(link.len());
            link.replace_range(place..=place, &new);
            if let Ok(file) = open(&link) {
                let original = BoardFile::parse(TEXT, "test").unwrap();
                prop_assert_eq!(file.board(), original.board());
            }
        }
    }
}
