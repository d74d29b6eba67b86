//! Which of a line's transfers each line of output belongs to.

use ledbench_backends::Transfer;
use ledbench_backends::shell::Refusal;
use ledbench_backends::shell::reply::Reply;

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

/// What `replies` show of each of the `transfers` of one line. Bytes that do not fit go to none.
pub(crate) fn share_out(
    transfers: &[Transfer],
    replies: &[Reply],
    is_one_command: bool,
) -> Vec<Shown> {
    let (mut bytes, mut failure) = (Vec::<u8>::new(), None);
    for reply in replies {
        match reply {
            Reply::Bytes(own) => bytes.extend(own),
            Reply::Failure(refusal) => drop(failure.get_or_insert(*refusal)),
            _ => {}
        }
    }
    let wanted: usize = transfers.iter().map(Transfer::read_len).sum();
    let mut rest = &bytes[..];
    let mut take = |own: &Transfer| {
        let taken;
        (taken, rest) = rest.split_at(own.read_len().min(rest.len()));
        taken.to_vec()
    };
    match failure {
        None if bytes.len() == wanted || transfers.len() == 1 && bytes.len() < wanted => {
            transfers.iter().map(|own| Shown::Done(take(own))).collect()
        }
        None => vec![Shown::Done(Vec::new()); transfers.len()],
        Some(refusal) if is_one_command => {
            let read = transfers.iter().map(take).take_while(|bytes| !bytes.is_empty());
            let shown = read.map(Shown::Done).chain([Shown::Failed(refusal)]);
            shown.chain(std::iter::repeat(Shown::Skipped)).take(transfers.len()).collect()
        }
        Some(_) => one_each(transfers, replies).unwrap_or(vec![Shown::Unclear; transfers.len()]),
    }
}

/// A write that works prints nothing, so an error has a sure owner only if each has a reply.
fn one_each(transfers: &[Transfer], replies: &[Reply]) -> Option<Vec<Shown>> {
    let shown = |(transfer, reply): (&Transfer, &Reply)| match reply {
        Reply::Bytes(own) if own.len() == transfer.read_len() => Some(Shown::Done(own.clone())),
        Reply::Failure(refusal) => Some(Shown::Failed(*refusal)),
        _ => None,
    };
    (transfers.len() == replies.len())
        .then(|| transfers.iter().zip(replies).map(shown).collect())?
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
