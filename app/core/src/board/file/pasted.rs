//! Making TOML of a board file that has been through a web page, a terminal or a word processor.

use super::same_word;
use crate::files::plain_char;

/// TOML takes only the second of each.
const SPELLINGS: [(&str, &str); 5] = [
    ("= 0X", "= 0x"),
    ("= True", "= true"),
    ("= TRUE", "= true"),
    ("= False", "= false"),
    ("= FALSE", "= false"),
];

/// `text` as it is, if that is TOML. Otherwise in plain characters and spellings, with the title
/// above it and the prompt below it as comments. Lines keep their numbers.
pub(super) fn as_toml(text: &str) -> String {
    if toml_edit::Document::parse(text).is_ok() {
        return text.to_owned();
    }
    let plain: String = text.chars().filter_map(plain_char).collect();
    let plain = SPELLINGS.iter().fold(plain, |text, (odd, usual)| text.replace(odd, usual));
    let lines: Vec<_> = plain.lines().collect();
    let first = lines.iter().position(|line| begins_data(line)).unwrap_or(0);
    let last = lines.iter().rposition(|line| !is_tail(line)).unwrap_or(lines.len());
    let line = |(index, line): (usize, &&str)| match line.trim() {
        fence if fence.starts_with("```") => "\n".to_owned(),
        aside
            if !(first..=last).contains(&index) && !aside.is_empty() && !aside.starts_with('#') =>
        {
            format!("# {aside}\n")
        }
        _ => format!("{line}\n"),
    };
    lines.iter().enumerate().map(line).collect()
}

/// A line that is meant as TOML, even if it is not.
fn begins_data(line: &str) -> bool {
    let line = line.trim();
    let key = line.split([' ', '\t', '=', ':']).next().unwrap_or_default();
    let is_assignment = !key.is_empty() && line[key.len()..].trim_start().starts_with('=');
    let is_header = line.starts_with('[') && !line.contains(['@', ':']);
    is_header
        || is_assignment
        || ["format", "name", "swatches"].iter().any(|own| same_word(own, key))
}

fn is_tail(line: &str) -> bool {
    let line = line.trim();
    line.is_empty()
        || line.starts_with("```")
        || line.ends_with(['$', '#', '%', '>']) && !line.contains('=')
}
