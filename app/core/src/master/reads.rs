//! The transfers that read a whole chip.

use ledbench_backends::{Capabilities, Transfer};
use ledbench_chips::{Part, Register, Socket};

/// The registers of `part`, in the order in which [`transfers`] reads them.
pub(super) fn reading_order(part: &Part) -> Vec<&Register> {
    part.reading_runs().concat()
}

/// The transfers that read every register of a chip.
pub(super) fn transfers(socket: &Socket, limits: &Capabilities) -> Vec<Transfer> {
    let read = |run: &[&Register]| {
        let first = run[0].address;
        let is_plain =
            run.len() == 1 && (run[0].writable == 0 || socket.part.next_register(first).is_none());
        let control = if is_plain { first.get() } else { socket.part.auto_increment_from(first) };
        Transfer::write_read(socket.address, [control], run.len())
    };
    let runs = socket.part.reading_runs();
    let pieces = runs
        .iter()
        .flat_map(|run| run.chunks(if limits.longest_message < run.len() { 1 } else { run.len() }));
    pieces.map(read).collect()
}
