//! The self-test's walk through the channels, as questions on a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, EmitterColour};
use ledbench_core::examine::{Progress, Sighting, Walk};

use super::{Failure, output};

/// How long each real LED stays lit when nobody is asked.
const GLANCE: Duration = Duration::from_millis(400);

/// Lines of standard input. `None` is Ctrl+C, which must not end the program before it has put
/// the chips back.
pub(super) struct Keyboard {
    sender: Sender<Option<String>>,
    lines: Receiver<Option<String>>,
}

impl Keyboard {
    /// From now on, Ctrl+C cancels `work`.
    pub(super) fn new(work: Arc<Progress>) -> Self {
        let (sender, lines) = mpsc::channel();
        let interrupts = sender.clone();
        // Without a handler, Ctrl+C ends the program as usual.
        let _ = ctrlc::set_handler(move || {
            work.cancel();
            let _ = interrupts.send(None);
        });
        Self { sender, lines }
    }

    fn listen(&self) {
        let sender = self.sender.clone();
        std::thread::spawn(move || {
            let lines = io::stdin().lines().map_while(Result::ok).map(Some);
            let _ = lines.chain([None]).try_for_each(|line| sender.send(line));
        });
    }
}

/// Returns the board with the fixtures that were seen.
pub(super) fn run(
    bench: &mut Bench,
    keyboard: &Keyboard,
    needs_answers: bool,
) -> Result<Board, Failure> {
    let asks = needs_answers || io::stdin().is_terminal();
    if asks {
        keyboard.listen();
    }
    let mut walk = Walk::new(bench);
    let walked = step_through(&mut walk, bench, keyboard, asks);
    bench.perform(walk.restoring()).into_result()?;
    walked.map(|()| walk.added_to(bench.board().clone()))
}

fn step_through(
    walk: &mut Walk,
    bench: &mut Bench,
    keyboard: &Keyboard,
    asks: bool,
) -> Result<(), Failure> {
    let cancelled =
        || Failure::Refused("the walk was cancelled, and the chips are as they were".into());
    while let Some((id, channel)) = walk.current() {
        bench.perform(walk.lighting(bench)).into_result()?;
        let chip = bench.board().chip(id).map_or("", |chip| &chip.name);
        if asks {
            let _ = write!(
                io::stderr(),
                "{chip} {channel} is lit. Its colour and perhaps a name, or Enter if dark: "
            );
            let line = keyboard.lines.recv().ok().flatten().ok_or_else(cancelled)?;
            match sighting(&line, walk) {
                Ok(sighting) => walk.answer(sighting),
                Err(why) => output::complain("error", &why),
            }
        } else {
            output::complain("lit", &format_args!("{chip} {channel}"));
            let pause = if bench.is_emulated() { Duration::ZERO } else { GLANCE };
            if keyboard.lines.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
                return Err(cancelled());
            }
            walk.answer(None);
        }
    }
    Ok(())
}

fn sighting(line: &str, walk: &Walk) -> Result<Option<Sighting>, String> {
    let (word, name) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
    if word.is_empty() {
        return Ok(None);
    }
    let colour = EmitterColour::ALL.into_iter().find(|c| c.word().eq_ignore_ascii_case(word));
    let words = || EmitterColour::ALL.map(EmitterColour::word).join(", ");
    let colour = colour.ok_or_else(|| format!("write one of {}", words()))?;
    let name = if name.is_empty() { walk.suggested_name(colour) } else { name.trim().into() };
    Ok(Some(Sighting { name, colour }))
}
