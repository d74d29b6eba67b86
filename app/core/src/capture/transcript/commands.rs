//! A line of a shell's commands, and the output below it.

use ledbench_backends::shell::reply::Reply;
use ledbench_backends::{Message, Transfer};

use super::{Entry, Fact, Found};
use crate::terminal::{Prompt, Shown, share_out, why_unsent};

pub(super) const UNOWNED: &str = "this output fits no command above it";

/// A line whose output may still go on.
#[derive(Default)]
pub(super) struct Running {
    line: usize,
    prompt: Prompt,
    transfers: Vec<Transfer>,
    /// The bus of each transfer.
    buses: Vec<Option<String>>,
    command_count: usize,
    replies: Vec<Reply>,
    reply_lines: Vec<usize>,
}

impl Running {
    pub fn new(line: usize, prompt: Prompt) -> Self {
        Self { line, prompt, ..Self::default() }
    }

    pub fn add_command(&mut self, bus: Option<&String>, transfers: Vec<Transfer>) {
        self.command_count += 1;
        self.transfers.extend(transfers);
        self.buses.resize(self.transfers.len(), bus.cloned());
    }

    pub fn reads(&self) -> bool {
        self.transfers.iter().any(|own| own.read_len() > 0)
    }

    pub fn add_reply(&mut self, line: usize, reply: Reply) {
        self.replies.push(reply);
        self.reply_lines.push(line);
    }

    pub fn finish(mut self, Found { entries, left_out }: &mut Found) {
        if let ([Reply::ReadBack(bytes)], [write]) = (&self.replies[..], &self.transfers[..])
            && let Some(read) = read_back(write, bytes.len())
        {
            self.replies = vec![Reply::Bytes(bytes.clone())];
            self.transfers.push(read);
            self.buses.extend_from_within(..);
        }
        let shown = share_out(&self.transfers, &self.replies, self.command_count == 1);
        if shown.iter().all(|own| matches!(own, Shown::Done(bytes) if bytes.is_empty())) {
            for (reply, line) in self.replies.iter().zip(self.reply_lines) {
                let why = match reply {
                    Reply::Failure(own) if self.line > 0 => why_unsent(*own),
                    _ => None,
                };
                left_out.add(line, why.unwrap_or(UNOWNED));
            }
        }
        // A comment prints nothing.
        let prompt = if self.replies.is_empty() { self.prompt } else { Prompt::Shell };
        for ((transfer, shown), bus) in self.transfers.into_iter().zip(shown).zip(self.buses) {
            let fact = Fact::Typed { transfer, shown, prompt };
            entries.push(Entry { line: self.line, bus, fact });
        }
    }
}

/// The read with which `i2cset -r` checks `write`.
fn read_back(write: &Transfer, count: usize) -> Option<Transfer> {
    let [Message::Write { address, data }] = &write.messages[..] else {
        return None;
    };
    Some(match data[..] {
        [register, _, ..] => Transfer::write_read(*address, [register], count),
        _ => Transfer::read(*address, count),
    })
}
