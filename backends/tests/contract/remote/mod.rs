//! `ssh:` and `console:`. `tests/kernel` runs them against OpenSSH, BusyBox and i2c-tools.

mod line_editor;
mod linux_board;
mod linux_console;
mod ssh;
mod strangers;
mod uboot;
mod zephyr;

use ledbench_backends::{Backend, Found, Status, Transfer, Trouble};

use crate::suite::at;

/// The text of a failure.
#[track_caller]
fn why<T>(result: Result<T, impl ToString>) -> String {
    result.err().expect("it should have failed").to_string()
}

#[track_caller]
fn assert_says(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{text:?} lacks one of {words:?}");
}

/// The `bus=` and the description of each.
fn bus_names(found: Result<Vec<Found>, Trouble>) -> Vec<String> {
    let name = |found: Found| {
        let bus = found.spec.split(',').find(|part| part.starts_with("bus=")).unwrap();
        format!("{bus} {}", found.description)
    };
    found.unwrap().into_iter().map(name).collect()
}

/// Writes `duty` to the PCA9633's PWM0, and checks that it reads back.
#[track_caller]
fn assert_round_trip(backend: &mut dyn Backend, duty: u8) {
    let batch =
        [Transfer::write(at(0x62), [0x02, duty]), Transfer::write_read(at(0x62), [0x02], 1)];
    let outcomes = backend.run(&batch).unwrap();
    assert_eq!((outcomes[0].status, &outcomes[1].read[..]), (Status::Acked, &[duty][..]));
}
