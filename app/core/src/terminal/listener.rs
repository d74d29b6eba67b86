//! What the reader of a session tells a script, or a record.

use ledbench_backends::internal::shell::commands::Call;
use ledbench_chips::Address;

use super::{Prompt, Shown};
use crate::files::{FileError, Line};

/// What a session is read for: to run it, or as a record.
pub(crate) trait Listener {
    /// Whether the text is a script, in which a bare `#` begins a comment and is no prompt.
    const IS_SCRIPT: bool;

    /// Takes `line` if it belongs to a table or a trace, and tells whether it does.
    fn take_table(&mut self, line: Line) -> Result<bool, FileError>;

    fn take(&mut self, line: usize, event: Event) -> Result<(), FileError>;
}

pub(crate) enum Event<'a> {
    /// The commands so far have ended, and others may follow this prompt.
    Begin(Prompt),
    /// An I²C command.
    Call(Call),
    /// An I²C command that cannot be read, and why.
    Faulty(&'a str),
    /// What the output shows of each transfer since `Begin`.
    Shown(Vec<Shown>),
    /// What `i2cset -r` read after its write, which is the only transfer since `Begin`.
    ReadBack(&'a [u8]),
    /// The commands since `Begin` do not count, for this reason.
    Withdrawn(&'a str),
    /// What U-Boot's scan found.
    Probed(&'a [Address]),
    /// The line does not count, for this reason.
    LeftOut(&'a str),
    /// Anything else that is not known to be harmless. `whole` is the line that `text` is in.
    Other { text: &'a str, whole: &'a str, place: Place },
}

/// Where a text stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// On a line with no prompt.
    Alone,
    /// After a prompt, or beside an I²C command.
    Command,
    /// After a bare `#`.
    Comment,
    /// In the output of a command that touches no chip.
    IdleOutput,
    /// In other output.
    Output,
}
