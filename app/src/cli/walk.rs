//! The self-test's walk through the channels, as questions on a terminal.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Once};
use std::time::Duration;

use ledbench_chips::{Channel, ChipId};
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, EmitterColour};
use ledbench_core::examine::{Progress, Sighting, Walk};

use super::interrupt::Interrupts;
use super::{Failure, output};

/// How long each real LED stays lit when nobody is asked.
const GLANCE: Duration = Duration::from_millis(400);

pub(super) type Pins = BTreeSet<(ChipId, Channel)>;

/// Lines of standard input. `None` is Ctrl+C, which must not end the program before it has put
/// the chips back.
pub(super) struct Keyboard {
    sender: Sender<Option<String>>,
    lines: Receiver<Option<String>>,
    listening: Once,
    _interrupts: Interrupts,
}

impl Keyboard {
    /// From now on, Ctrl+C cancels `work`.
    pub(super) fn new(work: Arc<Progress>) -> Self {
        let (sender, lines) = mpsc::channel();
        let interrupts = sender.clone();
        let _interrupts = Interrupts::catch(move || {
            work.cancel();
            let _ = interrupts.send(None);
        });
        Self { sender, lines, listening: Once::new(), _interrupts }
    }

    /// The line that answers `question`. Standard input is left unread until the first one.
    fn ask(&self, question: &str) -> Result<String, Failure> {
        self.listening.call_once(|| self.listen());
        let _ = write!(io::stderr(), "{question}: ");
        self.lines.recv().ok().flatten().ok_or_else(cancelled)
    }

    fn listen(&self) {
        let sender = self.sender.clone();
        std::thread::spawn(move || {
            let lines = io::stdin().lines().map_while(Result::ok).map(Some);
            let _ = lines.chain([None]).try_for_each(|line| sender.send(line));
        });
    }
}

fn cancelled() -> Failure {
    Failure::refused("the walk was cancelled, and the chips are as they were")
}

/// The pins that `skips` name. If a pin may be a switch, it warns, and on a terminal asks for more.
pub(super) fn pins_to_leave_out(
    board: &Board,
    skips: &[String],
    keyboard: &Keyboard,
) -> Result<Pins, Failure> {
    let mut pins = pins_named(board, skips.iter().map(String::as_str))
        .map_err(|why| Failure::usage(format!("--skip: {why}")))?;
    let Some(caution) = Walk::caution(board) else { return Ok(pins) };
    output::warn(format_args!("{caution} `--skip CHIP.PIN` leaves a pin alone."));
    // Piped lines are all answers about colours.
    if !io::stdin().is_terminal() {
        return Ok(pins);
    }
    loop {
        let line = keyboard.ask("Pins to leave out, such as U1.LED3 or U1, or Enter for none")?;
        match pins_named(board, line.replace(',', " ").split_whitespace()) {
            Ok(more) => {
                pins.extend(more);
                return Ok(pins);
            }
            Err(why) => output::complain("error", why),
        }
    }
}

/// Each name is that of a pin, such as `U1.LED7`, or of a chip, which stands for all its pins.
fn pins_named<'a>(board: &Board, names: impl Iterator<Item = &'a str>) -> Result<Pins, String> {
    let mut pins = Pins::new();
    for name in names {
        if let Some((id, chip)) = board.chip_named(name) {
            pins.extend(chip.part().channels().map(|channel| (id, channel)));
            continue;
        }
        let (chip_name, pin) = name.rsplit_once('.').unwrap_or((name, ""));
        let (id, chip) = (board.chip_named(chip_name))
            .ok_or_else(|| format!("the board has no chip `{chip_name}`"))?;
        let channels = || chip.part().channels();
        let channel = channels().find(|channel| channel.to_string().eq_ignore_ascii_case(pin));
        let channel = channel.ok_or_else(|| {
            format!("{} has no pin `{pin}`, only LED0 to LED{}", chip.name, channels().len() - 1)
        })?;
        pins.insert((id, channel));
    }
    Ok(pins)
}

/// Returns the board with the fixtures that were seen.
pub(super) fn run(
    bench: &mut Bench,
    left_out: &Pins,
    keyboard: &Keyboard,
    needs_answers: bool,
) -> Result<Board, Failure> {
    let asks = needs_answers || io::stdin().is_terminal();
    let mut walk = Walk::leaving_out(bench, left_out);
    walk.notes(bench.board()).iter().for_each(output::note);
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
    while let Some((id, channel)) = walk.current() {
        bench.perform(walk.lighting(bench)).into_result()?;
        let chip = bench.board().chip(id).map_or("", |chip| &chip.name);
        if asks {
            let line = keyboard.ask(&format!(
                "{chip} {channel} is lit. Its colour and perhaps a name, or Enter if dark"
            ))?;
            match sighting(&line, walk) {
                Ok(sighting) => walk.answer(sighting),
                Err(why) => output::complain("error", why),
            }
        } else {
            output::complain("lit", format_args!("{chip} {channel}"));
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
