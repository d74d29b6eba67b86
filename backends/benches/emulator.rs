//! Times the emulator against the 1 MHz bus that it stands in for.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use ledbench_backends::{Backend, Emulator, Speed, Transfer};
use ledbench_chips::{Address, Part, Socket, Time};

const ROUNDS: usize = 2000;

fn main() -> Result<(), Box<dyn Error>> {
    let address = Address::new(0x20)?;
    let one_duty = |n: u8| Transfer::write(address, [0x02 + n % 16, n]);
    let every_duty = |n: u8| Transfer::write(address, [&[0xA2][..], &[n; 16]].concat());
    let read_back = |_| Transfer::write_read(address, [0x80], 28);
    let loads: [(&str, &dyn Fn(u8) -> Transfer); 3] = [
        ("2-byte writes", &one_duty),
        ("17-byte writes", &every_duty),
        ("28-byte reads", &read_back),
    ];

    for (name, transfer) in loads {
        let mut emulator = Emulator::new([Socket::new(Part::named("pca9622")?, address)]);
        emulator.set_speed(Speed::FAST_PLUS)?;
        emulator.run(&[
            Transfer::write(address, [0x00, 0x01]),
            Transfer::write(address, [0x94, 0xAA, 0xAA, 0xAA, 0xAA]),
        ])?;
        let batch: Vec<_> = (0..u8::MAX).map(transfer).collect();
        let started = Instant::now();
        for _ in 0..ROUNDS {
            black_box(emulator.run(&batch)?);
        }
        let ratio = (emulator.now() - Time::ZERO).div_duration_f64(started.elapsed());
        println!("{name}: {ratio:.0} times a 1 MHz bus");
    }
    Ok(())
}
