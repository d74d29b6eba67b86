//! ledbench under a real Linux kernel in QEMU, with virtual USB adapters in front of the chip
//! models. Other people's programs drive the same adapters, so that ledbench and a stand-in cannot
//! share one misreading.
#![cfg(test)]
#![cfg(target_os = "linux")]

#[macro_use]
#[expect(unused_macros, reason = "its `contract_tests` is replaced below")]
#[path = "../../backends/tests/contract/suite.rs"]
mod suite;

/// Replaces the suite's macro of this name, so that each of its tests runs in the machine.
macro_rules! contract_tests {
    ($connect:expr, [], $($name:ident)+) => {
        $(
            #[test]
            #[ignore = "needs QEMU and a kernel"]
            fn $name() {
                crate::machine::under_real_kernel(|| crate::suite::$name($connect));
            }
        )+
    };
}

#[expect(dead_code, reason = "no fault is put on a cable here")]
#[path = "../../backends/tests/contract/cable.rs"]
mod cable;
mod console;
mod ft232h;
mod hid_bridges;
mod i2c_dev;
mod i2c_stub;
mod leds_pca955x;
mod machine;
mod programs;
mod ssh;
mod usb;
