//! The lines above a capture: titles, prompts, and the comments of sigrok's CSV.

use super::is_comment;
use crate::capture::TimeUnit;
use crate::files::{LeftOut, Line};

const DELIMITERS: [char; 3] = [',', ';', '\t'];

#[derive(Default)]
pub(in crate::capture) struct Preamble {
    pub(super) sample_time: Option<TimeUnit>,
    /// The names of sigrok's channels.
    pub(super) channels: Vec<String>,
    left_out: LeftOut,
}

impl Preamble {
    /// Takes a line that begins no capture.
    pub fn take(&mut self, line: Line) {
        // A spreadsheet makes cells of a comment, too.
        let text = line.text.replace('"', "");
        let text = text.trim().trim_end_matches(DELIMITERS);
        if let Some(remark) = text.strip_prefix(';').or_else(|| text.strip_prefix("META ")) {
            return self.take_remark(remark.trim_start_matches(DELIMITERS));
        }
        // Traffic has numbers in it.
        let is_title = !text.contains(|c: char| c.is_ascii_digit());
        let is_prompt = ["$ ", "> ", "# "].iter().any(|prompt| text.contains(prompt));
        if !(is_title || is_prompt || is_comment(text)) {
            self.left_out.add(line.number, "the capture begins further down");
        }
    }

    fn take_remark(&mut self, remark: &str) {
        let Some((name, value)) = remark.split_once(':') else { return };
        let name = name.to_lowercase().replace(' ', "");
        if name == "samplerate" {
            self.sample_time = TimeUnit::at_rate(value);
        } else if name.starts_with("channels(") {
            self.channels = value.split(DELIMITERS).map(|name| name.trim().to_owned()).collect();
        }
    }

    pub fn notes(&self) -> Vec<String> {
        self.left_out.sentences()
    }
}
