//! Which of a line's transfers each line of output belongs to.

use ledbench_backends::Transfer;
use ledbench_backends::internal::shell::Refusal;
use ledbench_backends::internal::shell::reply::Reply;

use super::{Event, Listener};
use crate::files::FileError;

pub(crate) const UNOWNED: &str = "this output fits no command above it";

/// What the output shows of one transfer.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Shown {
    /// No error, and these of the bytes that it read, from the first on.
    Done(Vec<u8>),
    Failed(Refusal),
    /// Its command had failed before it got there.
    Skipped,
    /// It, or another transfer of its line, failed.
    Unclear,
}

/// A line of commands whose output may still go on.
#[derive(Default)]
pub(super) struct Running {
    /// It is 0 for output that has no command.
    pub line: usize,
    /// Each with its line.
    pub replies: Vec<(usize, Reply)>,
    /// Whether a command runs only if the one before it works.
    pub has_conditions: bool,
    has_tools: bool,
    bus_command_count: usize,
    /// How many bytes each transfer reads.
    read_lens: Vec<usize>,
    reads: bool,
    /// Whether the last transfer writes a register's number alone.
    lacks_a_value: bool,
}

impl Running {
    pub fn of_tools(line: usize) -> Self {
        Self { line, has_tools: true, ..Self::default() }
    }

    pub fn of_other_program(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// Adds the transfers of one command.
    pub fn add(&mut self, transfers: &[Transfer]) {
        self.bus_command_count += 1;
        self.read_lens.extend(transfers.iter().map(Transfer::read_len));
        self.reads |= transfers.iter().any(|transfer| transfer.read_len() > 0);
        self.lacks_a_value = matches!(transfers, [only] if only.wire_bytes() == 2);
    }

    pub fn reads(&self) -> bool {
        self.reads
    }

    /// Whether `text`, which may be a `reply`, looks like the rest of a line that was wrapped.
    pub fn may_go_on_with(&self, text: &str, reply: &Option<Reply>) -> bool {
        let is_operand = |word: &str| {
            let is_number = word.chars().all(|c| c.is_ascii_hexdigit() || c == 'x');
            is_number && word.contains(|c: char| c.is_ascii_digit())
                || word.len() == 1 && (is_number || "isw".contains(word))
        };
        let is_output = reply.is_some() && (self.reads() || !self.lacks_a_value);
        let start = text.split([';', '&', '|', '>', '#']).next().unwrap_or(text);
        let mut words = start.split_whitespace().peekable();
        self.has_tools
            && self.replies.is_empty()
            && !is_output
            && words.peek().is_some()
            && words.all(is_operand)
    }

    /// Tells `listener` what the output shows.
    pub fn finish(self, listener: &mut impl Listener) -> Result<(), FileError> {
        match (&self.replies[..], &self.read_lens[..]) {
            ([], _) => return Ok(()),
            ([(_, Reply::ReadBack(bytes))], [0]) => {
                return listener.take(self.line, Event::ReadBack(bytes));
            }
            _ => {}
        }
        let (lines, replies): (Vec<_>, Vec<_>) = self.replies.into_iter().unzip();
        let shown = share_out(&self.read_lens, &replies, self.bus_command_count == 1);
        if shown.iter().all(|shown| matches!(shown, Shown::Done(bytes) if bytes.is_empty())) {
            for (line, reply) in lines.into_iter().zip(replies) {
                let why = match reply {
                    Reply::Failure(refusal) if self.has_tools => why_unsent(refusal),
                    _ => None,
                };
                listener.take(line, Event::LeftOut(why.unwrap_or(UNOWNED)))?;
            }
        }
        if shown.is_empty() { Ok(()) } else { listener.take(self.line, Event::Shown(shown)) }
    }
}

/// What `replies` show of transfers that read `read_lens` bytes. Bytes that do not fit go to none.
fn share_out(read_lens: &[usize], replies: &[Reply], is_one_command: bool) -> Vec<Shown> {
    let (mut bytes, mut failure) = (Vec::<u8>::new(), None);
    for reply in replies {
        match reply {
            Reply::Bytes(own) => bytes.extend(own),
            Reply::Failure(refusal) => drop(failure.get_or_insert(*refusal)),
            _ => {}
        }
    }
    let wanted: usize = read_lens.iter().sum();
    let mut rest = &bytes[..];
    let mut take = |&length: &usize| {
        let taken;
        (taken, rest) = rest.split_at(length.min(rest.len()));
        taken.to_vec()
    };
    match failure {
        None if bytes.len() == wanted || read_lens.len() == 1 && bytes.len() < wanted => {
            read_lens.iter().map(|length| Shown::Done(take(length))).collect()
        }
        None => vec![Shown::Done(Vec::new()); read_lens.len()],
        Some(refusal) if is_one_command => {
            let read = read_lens.iter().map(take).take_while(|bytes| !bytes.is_empty());
            let shown = read.map(Shown::Done).chain([Shown::Failed(refusal)]);
            shown.chain(std::iter::repeat(Shown::Skipped)).take(read_lens.len()).collect()
        }
        Some(_) => one_each(read_lens, replies).unwrap_or(vec![Shown::Unclear; read_lens.len()]),
    }
}

/// A write that works prints nothing, so an error has a sure owner only if each has a reply.
fn one_each(read_lens: &[usize], replies: &[Reply]) -> Option<Vec<Shown>> {
    let shown = |(&length, reply): (&usize, &Reply)| match reply {
        Reply::Bytes(own) if own.len() == length => Some(Shown::Done(own.clone())),
        Reply::Failure(refusal) => Some(Shown::Failed(*refusal)),
        _ => None,
    };
    (read_lens.len() == replies.len())
        .then(|| read_lens.iter().zip(replies).map(shown).collect())?
}

/// Why a command that failed in this way says nothing of its chip. It is `None` for a NACK.
pub(crate) fn why_unsent(refusal: Refusal) -> Option<&'static str> {
    Some(match refusal {
        Refusal::Nack => return None,
        Refusal::Held => "a kernel driver held the address, so nothing was sent: `-f` overrules it",
        Refusal::NoPermission => "the user was not allowed to open the bus, so nothing was sent",
        Refusal::NoBus => "there was no such bus, so nothing was sent",
        Refusal::NoTool => "the command was not found, so nothing was sent",
        Refusal::Stalled | Refusal::LostArbitration => {
            "the bus was stuck or busy: check the pull-ups, and whether a device holds a line low"
        }
        Refusal::Invalid | Refusal::Unsupported => "the command failed before it reached a chip",
    })
}
