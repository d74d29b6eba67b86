//! Times Python under `--exec`. It needs Linux, and a Python with smbus2, which `PYTHON` may name.
#![allow(clippy::unwrap_used, reason = "a benchmark that cannot run should stop")]

use std::process::Command;

/// A START, three bytes with their ACKs, and a STOP.
const WRITE_AT_400_KHZ_S: f64 = 29.0 / 400e3;

/// Each of these prints a time in seconds.
const BYTE_WRITE: &str = "
import smbus2, time
bus, count = smbus2.SMBus(1), 50_000
started = time.perf_counter()
for n in range(count):
    bus.write_byte_data(0x62, 0x02, n % 256)
print((time.perf_counter() - started) / count)
";
const START: &str = "
import statistics, subprocess, sys, time
def once():
    started = time.perf_counter()
    subprocess.run([sys.executable, '-c', 'import smbus2'], check=True)
    return time.perf_counter() - started
print(statistics.median(once() for _ in range(21)))
";

/// The best of three runs of `source`, by a `runner` that takes a shell command.
fn seconds(runner: &[&str], source: &str) -> f64 {
    let once = |_| {
        let mut command = Command::new(runner[0]);
        command.args(&runner[1..]).arg(r#""${PYTHON:-python3}" -c "$SOURCE" >&2"#);
        let output = command.env("SOURCE", source).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{printed}");
        printed.trim().parse().unwrap()
    };
    (0..3).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    let ledbench = [env!("CARGO_BIN_EXE_ledbench"), "--chip", "pca9633@0x62", "dump", "--exec"];
    let write = seconds(&ledbench, BYTE_WRITE);
    let ratio = WRITE_AT_400_KHZ_S / write;
    println!("smbus2's byte write: {:.1} µs, {ratio:.1} times a 400 kHz bus", write * 1e6);

    let (usual, ours) = (seconds(&["sh", "-c"], START), seconds(&ledbench, START));
    println!("Python's start: {:.1} ms, {:.2} times its usual time", ours * 1e3, ours / usual);
}
