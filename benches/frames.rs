//! Times whole frames of the window, from input to triangles, with no painting.

use std::error::Error;
use std::fmt::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{Context, Event, RawInput, Rect, pos2, vec2};
use eframe::{App, CreationContext, Frame};
use ledbench::{Launch, View, Window};
use ledbench_backends::Emulator;
use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile};
use ledbench_core::capture::Recording;
use ledbench_core::internal::demo;
use ledbench_core::internal::demo::Example;
use ledbench_core::script::Script;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FRAMES: usize = 300;
const AT_60_HZ: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// The span that the waveforms open with.
const FOUR_CARRIER_PERIODS_S: f32 = 40.96e-6;

struct Screen {
    ctx: Context,
    window: Window,
}

impl Screen {
    fn new(board: Board, script: Script, view: View) -> Result<Self> {
        let mut bench = Bench::new(board.clone(), Box::new(Emulator::default()));
        bench.begin_gesture();
        for step in script.steps {
            bench.perform(step.action).into_result()?;
        }
        Self::on(bench, view)
    }

    fn on(bench: Bench, view: View) -> Result<Self> {
        let board = bench.board().clone();
        let (ctx, launch) = (Context::default(), Launch { view: Some(view), ..Launch::default() });
        let context = CreationContext::_new_kittest(ctx.clone());
        let mut screen =
            Self { window: Window::new(&context, bench, BoardFile::unsaved(board), &launch), ctx };
        (0..10).for_each(|_| screen.frame(Vec::new()));
        Ok(screen)
    }

    fn frame(&mut self, events: Vec<Event>) {
        let screen_rect = Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(1440.0, 900.0)));
        let output =
            self.ctx.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| {
                self.window.logic(&ui.ctx().clone(), &mut Frame::_new_kittest());
                self.window.ui(ui, &mut Frame::_new_kittest());
            });
        let mut output = output;
        std::hint::black_box(self.ctx.tessellate(std::mem::take(&mut output.shapes), 1.0));
        output.drop_without_applying_deltas();
    }

    fn spanning(mut self, span_s: f32) -> Self {
        self.frame(vec![Event::PointerMoved(pos2(800.0, 500.0))]);
        self.frame(vec![Event::Zoom(FOUR_CARRIER_PERIODS_S / span_s)]);
        self.frame(vec![Event::PointerGone]);
        self
    }
}

/// The median frame of each, taken in turns so that both meet the same noise.
fn medians(mut screens: [Screen; 2]) -> [Duration; 2] {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..FRAMES {
        for (screen, times) in screens.iter_mut().zip(&mut times) {
            let started = Instant::now();
            screen.frame(Vec::new());
            times.push(started.elapsed());
        }
    }
    times.map(|mut times| *times.select_nth_unstable(FRAMES / 2).1)
}

/// PCA9622s with five RGB fixtures each, every channel lit, and the last one blinking.
fn wall(chips: usize, view: View) -> Result<Screen> {
    let mut toml = String::new();
    for (chip, address) in (1..=chips).zip((0x04..0x80).filter(|&address| address != 0x70)) {
        toml += &format!("[[chip]]\npart = 'pca9622'\naddress = {address}\n");
        for first in (0..15).step_by(3) {
            let emitter =
                |(n, colour)| format!("{{ chip = 'U{chip}', channel = {n}, color = '{colour}' }},");
            let emitters: String = (first..).zip(["red", "green", "blue"]).map(emitter).collect();
            toml += &format!("[[fixture]]\nname = 'U{chip}-{first}'\nemitters = [{emitters}]\n");
        }
    }
    let board = BoardFile::parse(&toml, "wall")?.board().clone();
    let lines =
        "w3@0x70 0x80 0x01 0x25\nwait 1ms\nw19@0x70 0x82 8+\nw5@0x70 0x94 0xaa 0xaa 0xaa 0xea";
    let script = Script::parse(lines, "wall", &board)?;
    Screen::new(board, script, view)
}

/// The waveforms of a whole capture, in which each transfer changes a PCA9633's first channel.
fn capture(transfers: usize) -> Result<Screen> {
    let mut csv = String::from("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n");
    for packet in 0..transfers {
        let time_s = packet as f64 * 1e-3;
        // From MODE1 on: awake, a duty for the first channel, and that channel on its PWM.
        for byte in [0x80, 0x01, 0x05, packet % 256, 0, 0, 0, 0xFF, 0, 0x02] {
            writeln!(csv, "{time_s:.6},{packet},0x62,{byte:#04X},Write,ACK")?;
        }
    }
    let board = Board::from_chip_specs(["pca9633@0x62"])?;
    let mut bench = Bench::new(board, Box::new(Emulator::default()));
    bench.keep_log(transfers);
    bench.perform(Action::Replay(Arc::new(Recording::parse(&csv, "capture")?))).into_result()?;
    Screen::on(bench, View::Waveforms)
}

fn main() -> Result<()> {
    let [short, long] = medians([
        wall(1, View::Waveforms)?.spanning(10e-6),
        wall(1, View::Waveforms)?.spanning(10.0),
    ]);
    println!(
        "16 waveforms: {short:.2?} over 10 µs, {long:.2?} over 10 s, ratio {:.2}",
        long.div_duration_f64(short)
    );

    let [one, all] = medians([capture(1)?, capture(500_000)?]);
    println!(
        "bus lanes: {one:.2?} over 1 transfer, {all:.2?} over 500,000, ratio {:.2}",
        all.div_duration_f64(one)
    );

    let board = Example::DEMO.open()?.board().clone();
    let script = demo::opening_script(&board)?;
    let [demo, many] =
        medians([Screen::new(board, script, View::Overview)?, wall(120, View::Overview)?]);
    println!("demo board: {demo:.2?}, {:.3} of a 60 Hz frame", demo.div_duration_f64(AT_60_HZ));
    println!("120 PCA9622s: {many:.2?}, {:.2} times the demo", many.div_duration_f64(demo));
    Ok(())
}
