//! What only the ledbench program and the tests need. It is no promise to others, and changes in
//! any release.

pub use crate::emulator::{Guest, Overheard};
pub use crate::program::{Ending, Program, Streams};
pub use crate::remote::open_with;
pub use crate::wire::Wire;

/// What lets a test stand in for an FTDI chip.
#[cfg(not(target_family = "wasm"))]
pub mod ft232h {
    pub use crate::ft232h::{Link, Model, Port, connect};
}

/// What lets a test stand in for the kernel.
pub mod linux {
    pub use crate::kernel_driver::SmbusCall;
    #[cfg(target_os = "linux")]
    pub use crate::linux::{Device, connect};
}

/// What the I²C commands of a board's shell look like, and what they print.
pub mod shell {
    pub use crate::shell::*;
}
