//! Runs each exported set-up on a sound bus, then on a broken one, and prints what it does.

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};

type SetUp = fn(&mut Bus, &mut Delay) -> Result<(), ErrorKind>;

const CASES: &[SetUp] = include!("cases.rs");

struct Bus {
    is_broken: bool,
}

impl ErrorType for Bus {
    type Error = ErrorKind;
}

impl I2c for Bus {
    fn transaction(&mut self, address: u8, steps: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let [Operation::Write(bytes)] = steps else { panic!("{steps:?} is not one write") };
        let bytes: String = bytes.iter().map(|byte| format!(" 0x{byte:02X}")).collect();
        println!("0x{address:02X}{bytes}");
        if self.is_broken { Err(ErrorKind::Bus) } else { Ok(()) }
    }
}

struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        println!("wait {}", ns / 1000);
    }
}

fn main() {
    for set_up in CASES {
        println!("case");
        for is_broken in [false, true] {
            let result = set_up(&mut Bus { is_broken }, &mut Delay);
            println!("{}", if result.is_ok() { "ok" } else { "error" });
        }
    }
}
