//! Times a change of colour on full chips, against one frame at 60 Hz.

use std::error::Error;
use std::time::{Duration, Instant};

use ledbench_backends::Emulator;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile, FixtureId};
use ledbench_core::colour::{Tone, Wish};

const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
const RUNS: usize = 3;
const CHANGES: usize = 400;

fn main() -> Result<(), Box<dyn Error>> {
    let colours = ["red", "green", "blue", "white"];
    for (part, emitters) in [("pca9532", 3), ("pca9532", 4), ("pca9622", 4)] {
        let board = full_chip(part, &colours[..emitters])?;
        // Each change counts by its best run, so that the scheduler's pauses do not.
        let mut times = [Duration::MAX; CHANGES];
        for _ in 0..RUNS {
            let mut bench = Bench::new(board.clone(), Box::new(Emulator::default()));
            for (change, best) in times.iter_mut().enumerate() {
                *best = time(&mut bench, change)?.min(*best);
            }
        }
        times.sort();
        let [median, slowest] = [times[CHANGES / 2], times[CHANGES - 1]];
        println!(
            "{part}, {} × {}: median {median:.2?}, slowest {slowest:.2?}, {:.2} of a frame",
            board.fixtures.len(),
            board.fixtures[0].kind(),
            slowest.div_duration_f64(FRAME)
        );
    }
    Ok(())
}

fn full_chip(part: &str, colours: &[&str]) -> Result<Board, Box<dyn Error>> {
    let mut toml = format!("[[chip]]\npart = '{part}'\naddress = 0x62\n");
    for fixture in 0..16 / colours.len() {
        toml += &format!("[[fixture]]\nname = 'f{fixture}'\ngroup_dim = true\nemitters = [");
        for (channel, colour) in (fixture * colours.len()..).zip(colours) {
            toml += &format!("{{ chip = 'U1', channel = {channel}, color = '{colour}' }},");
        }
        toml += "]\n";
    }
    Ok(BoardFile::parse(&toml, "bench")?.board().clone())
}

/// Gives the next fixture a colour that no other has.
fn time(bench: &mut Bench, change: usize) -> Result<Duration, Box<dyn Error>> {
    let scattered = |stride: f64| 0.1 + 0.9 * (change as f64 * stride).fract();
    let tone = Tone::Srgb([0.618, 0.414, 0.732].map(scattered));
    let wish = Wish { tone, brightness: scattered(0.236) };
    let fixture = FixtureId(change % bench.board().fixtures.len());
    let start = Instant::now();
    bench.perform(Action::Colour { fixture, wish }).into_result()?;
    Ok(start.elapsed())
}
