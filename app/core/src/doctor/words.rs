//! Lists, as the doctor's sentences have them.

use ledbench_chips::Channel;

/// `LED3`, or `LED0 to 3, 7`.
pub(super) fn listed(channels: &[Channel]) -> String {
    let runs = channels.chunk_by(|a, b| a.get() + 1 == b.get()).map(|run| match run {
        [first, _, .., last] => format!("{} to {}", first.get(), last.get()),
        _ => run.iter().map(|channel| channel.get().to_string()).collect::<Vec<_>>().join(", "),
    });
    format!("LED{}", runs.collect::<Vec<_>>().join(", "))
}

/// `a`, `a and b`, or `a, b and c`.
pub(super) fn joined(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
