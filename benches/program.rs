//! Times and weighs the whole program on long scripts and captures. It needs Linux and sigrok-cli.
#![allow(clippy::unwrap_used, reason = "the generator of captures is test code")]

#[path = "../app/core/tests/core/synth.rs"]
mod synth;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ledbench_backends::Emulator;
use ledbench_core::bench::Bench;
use ledbench_core::board::Effect;
use ledbench_core::internal::Show;
use ledbench_core::internal::demo::Example;
use synth::{Sr, Wave, spaced, write};

/// A START, three bytes with their ACKs, and a STOP.
const LINE_AT_1_MHZ: Duration = Duration::from_micros(29);

fn ledbench(arguments: &str, file: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ledbench"));
    command.args(arguments.split(' ')).arg(file).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn best_of(runs: usize, mut command: Command) -> Duration {
    let once = |_| {
        let started = Instant::now();
        assert!(command.status().unwrap().success(), "{command:?}");
        started.elapsed()
    };
    (0..runs).map(once).min().unwrap()
}

/// A line of `/proc/PROCESS/status`, in MiB.
fn memory(process: &str, key: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib = status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(kib.parse::<f64>().ok()? / 1024.0)
}

fn peak_memory(mut command: Command) -> f64 {
    let (mut child, mut peak) = (command.spawn().unwrap(), 0.0);
    while child.try_wait().unwrap().is_none() {
        peak = memory(&child.id().to_string(), "VmHWM:").unwrap_or(peak);
    }
    peak
}

fn scripts(file: &Path) {
    let [short, long] = [200_000, 2_000_000].map(|lines| {
        let line = |n| format!("w2@0x62 {:#04x} {:#04x}\n", 2 + n % 4, n % 251);
        let head = "w2@0x62 0x00 0x01\nw2@0x62 0x08 0xaa\n".to_owned();
        std::fs::write(file, head + &(2..lines).map(line).collect::<String>()).unwrap();
        best_of(5, ledbench("--chip pca9633@0x62 --speed 1M run", file))
    });
    let ratio = (LINE_AT_1_MHZ * 200_000).div_duration_f64(short);
    println!("200,000 script lines: {short:.0?}, {ratio:.0} times a 1 MHz bus");
    println!("ten times the script: {:.1} times the time", long.div_duration_f64(short));
}

fn self_tests(file: &Path) {
    let [few, many] = [10, 100].map(|count| {
        let chip = |n| format!("[[chip]]\npart = 'pca9622'\naddress = {}\n", 0x08 + n);
        std::fs::write(file, (0..count).map(chip).collect::<String>()).unwrap();
        best_of(5, ledbench("selftest --board", file))
    });
    let ratio = many.div_duration_f64(few);
    println!("the self-test of ten times the chips: {ratio:.1} times the time ({many:.0?})");
}

fn captures(file: &Path) {
    let save = |count: usize, period_micros| {
        let transfers = (0..count).map(|n| vec![write(0x62, &[0x82, n as u8, 0x40, 0x80])]);
        let wave = Wave::new(&spaced(Duration::from_micros(period_micros), transfers), 400_000);
        std::fs::write(file, wave.sr(Sr::default())).unwrap();
    };
    save(3000, 400);
    let mut sigrok = Command::new("sigrok-cli");
    sigrok.args(["-P", "i2c:scl=SCL:sda=SDA", "-i"]).arg(file).stdout(Stdio::null());
    let (ours, theirs) = (best_of(5, ledbench("decode", file)), best_of(1, sigrok));
    println!(
        "3000 transfers at 24 MHz: {ours:.0?}, {:.0} times as fast as sigrok-cli",
        theirs.div_duration_f64(ours)
    );
    let dense = peak_memory(ledbench("decode", file));

    save(30_000, 400);
    println!(
        "ten times the capture: {:.1} times the time",
        best_of(3, ledbench("decode", file)).div_duration_f64(ours)
    );
    save(3000, 4000);
    println!(
        "ten times the samples: {dense:.1} MiB, then {:.1} MiB",
        peak_memory(ledbench("decode", file))
    );
}

/// Ten updates a second, with the window's log.
fn day_of_effects() {
    let lamp = Example::ALL.iter().find(|example| example.id == "lamp").unwrap();
    let mut bench = Bench::new(lamp.open().unwrap().board().clone(), Box::new(Emulator::default()));
    bench.keep_log(100_000);
    bench.begin_gesture();
    let mut show = Show::of_effect(Effect::Wheel);
    let [early, late] = [0..4, 4..24].map(|hours| {
        for tenths in hours.start * 36_000..hours.end * 36_000 {
            show.advance(&mut bench, Duration::from_millis(100 * tenths)).unwrap();
        }
        memory("self", "VmRSS:").unwrap()
    });
    println!("a simulated day of effects: {early:.1} MiB after 4 hours, {late:.1} MiB after 24");
}

fn main() {
    day_of_effects();
    let folder = tempfile::tempdir().unwrap();
    scripts(&folder.path().join("script.txt"));
    self_tests(&folder.path().join("board.toml"));
    captures(&folder.path().join("capture.sr"));
}
