//! Gives a program a character device that exists only for it, with no root and no kernel module.
//!
//! A seccomp filter hands the file calls of the program and its descendants to a thread of this
//! process. That thread answers those that concern the [`Device`], and lets Linux carry out the
//! rest. It is no sandbox: a program that sets out to get round it can.

mod device;

pub use device::{Device, Errno, Memory};

cfg_select! {
    all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")) => {
        mod linux;
        pub use linux::Process;
    }
    _ => {
        mod elsewhere;
        pub use elsewhere::Process;
    }
}
