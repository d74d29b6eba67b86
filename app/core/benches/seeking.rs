//! Times going to a row of a long capture, with the doctor's look at it that the window adds.

use std::error::Error;
use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ledbench_backends::Emulator;
use ledbench_chips::Time;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::Board;
use ledbench_core::capture::Recording;

const ROWS_TRIED: usize = 100;
const RUNS: usize = 11;
const AT_60_HZ: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// As Saleae's Logic 1 exports it: wake a PCA9633, select PWM, and give LED0 a duty.
const OPENING: &str = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK
0.0010,0,0x62,0x00,Write,ACK
0.0011,0,0x62,0x01,Write,ACK
0.0020,1,0x62,0x08,Write,ACK
0.0021,1,0x62,0x02,Write,ACK
0.0030,2,0x62,0x02,Write,ACK
0.0031,2,0x62,0x00,Write,ACK
";

/// After the opening, each transfer changes the duty.
fn ramp(count: usize) -> Result<Recording, Box<dyn Error>> {
    let mut recording = Recording::parse(OPENING, "the opening")?;
    let Recording::Capture(capture) = &mut recording else { return Err("no capture".into()) };
    let mut next = capture.transfers.last().ok_or("no transfer")?.clone();
    for index in capture.transfers.len()..count {
        next.at = Time::ZERO + Duration::from_millis(index as u64 + 1);
        next.messages[0].data[1] = index as u8;
        capture.transfers.push(next.clone());
    }
    Ok(recording)
}

fn median_seek(bench: &mut Bench, index: usize) -> Duration {
    let mut times = [(); RUNS].map(|()| {
        let started = Instant::now();
        bench.perform(Action::Seek(index));
        black_box((bench.case().findings(), bench.case().lights()));
        started.elapsed()
    });
    *times.select_nth_unstable(RUNS / 2).1
}

fn slowest_row(count: usize) -> Result<Duration, Box<dyn Error>> {
    let board = Board::from_chip_specs(["pca9633@0x62"])?;
    let mut bench = Bench::new(board, Box::new(Emulator::default()));
    bench.perform(Action::Replay(Arc::new(ramp(count)?))).into_result()?;
    let rows = (0..count).step_by(count / ROWS_TRIED - 1);
    Ok(rows.map(|index| median_seek(&mut bench, index)).max().unwrap_or_default())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (short, long) = (slowest_row(20_000)?, slowest_row(500_000)?);
    let (ratio, share) = (long.div_duration_f64(short), long.div_duration_f64(AT_60_HZ));
    println!("slowest row of 20,000: {short:.2?}, of 500,000: {long:.2?}, ratio {ratio:.2}");
    println!("that is {share:.3} of a 60 Hz frame");
    Ok(())
}
