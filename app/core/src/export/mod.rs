//! Source code that sets a board up without ledbench.

mod c;
mod commands;
mod devicetree;
mod format;
mod listing;
mod python;
mod rust;
mod sequence;
mod target;
mod write;

pub use format::{Format, UnknownFormat};
use ledbench_chips::ChipId;
use target::Goal;

use crate::board::Board;
use crate::registers::Values;

/// Code that takes the board's chips from power-up to `values`. Unknown registers count as
/// defaults, with a comment saying so.
///
/// ```
/// use ledbench_chips::Reg;
/// use ledbench_core::export::{Format, set_up};
/// use ledbench_core::{board::Board, registers::Values};
///
/// let board = Board::from_chip_specs(["pca9533@0x62"])?;
/// let mut values = Values::at_power_up(board.chips[0].part());
/// values.set(Reg::new(0x05), Some(0x01));
///
/// assert!(set_up(&board, |_| values, Format::Script).ends_with("w2@0x62 0x05 0x01\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn set_up(board: &Board, values: impl Fn(ChipId) -> Values, format: Format) -> String {
    let goal = Goal::new(board, values);
    match format {
        Format::C => c::source(&goal),
        Format::Rust => rust::source(&goal),
        Format::Python => python::source(&goal),
        Format::I2cset => commands::shell_script(&goal),
        Format::Script => commands::ledbench_script(&goal),
        Format::Dts => devicetree::overlay(&goal),
    }
}
