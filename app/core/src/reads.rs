//! The transfers that read a whole chip.

use ledbench_backends::{Capabilities, Transfer};
use ledbench_chips::{Part, Register, Role, Socket};

/// An auto-increment read must not start at an input register, but it may wrap round to one.
pub(crate) fn reading_order(part: &Part) -> Vec<&Register> {
    let mut order: Vec<_> = part.registers().iter().collect();
    let inputs = order.iter().filter(|register| matches!(register.role, Role::Input(_))).count();
    order.rotate_left(inputs);
    order
}

/// The transfers that read every register of a chip, in [`reading_order`].
pub(crate) fn transfers(socket: &Socket, limits: &Capabilities) -> Vec<Transfer> {
    let read = |run: &[&Register]| {
        let first = run[0].address;
        let is_lone_input = run.len() == 1 && run[0].writable == 0;
        let control =
            if is_lone_input { first.get() } else { socket.part.auto_increment_from(first) };
        Transfer::write_read(socket.address, [control], run.len())
    };
    let longest =
        if limits.longest_message < socket.part.registers().len() { 1 } else { usize::MAX };
    reading_order(socket.part).chunks(longest).map(read).collect()
}
