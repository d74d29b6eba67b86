//! Finding out which shell is on a serial console.

use std::time::Duration;

use super::firmware::Prompt;
use super::session::{self, Link, Session};
use super::sighting::{self, Sighting};
use super::terminal::{ERASE_LINE, Reader, SETTLING, Terminal};
use super::{SUDO, Shell, linux, uboot, zephyr};
use crate::serial::port::Port;
use crate::shell::{self, Refusal};
use crate::{Setting, Spec, Trouble};

pub(super) const BAUD: Setting = Setting::optional("baud", &[], "115200 by default.");

/// A boot countdown ticks once a second, and any key stops it.
const FIRST_LOOK: Duration = Duration::from_millis(1200);
/// Ctrl-L, at which most line editors draw their prompt again.
const REDRAW: &[u8] = b"\x0C";
const LONGEST_REDRAW: Duration = Duration::from_millis(400);
/// How often a shell is asked what it is. One answer may have been damaged.
const ATTEMPTS: usize = 3;
/// The two ends of the loop's prompt. Damage seldom hits both.
const PROMPT_ENDS: [&str; 2] = ["ledbench (", "it)> "];
/// A Linux terminal holds 4095 characters, but not every UART keeps up with so many.
const LINUX_WINDOW: usize = 1024;

pub(super) fn attach(spec: &Spec) -> Result<Box<dyn Shell>, Trouble> {
    let baud = spec.setting(BAUD.key).map_or(Some(115_200), |text| text.parse().ok());
    let baud = baud.filter(|&baud| baud >= 300).ok_or_else(|| {
        Trouble::Unsupported("The baud rate is a number, as in baud=115200.".into())
    })?;
    let mut port = Port::open(spec, "console", baud)?;
    port.patience = session::patience(spec)?;
    let mut terminal = Terminal::new(port, spec.target().unwrap_or_default());

    if find_prompt(&mut terminal)?.ends_with(session::PROMPT) {
        // A run that was killed left its loop behind.
        terminal.enter(&session::counted("exit"))?;
        next_prompt(&mut terminal)?;
    }

    for _ in 0..ATTEMPTS {
        // Each shell has its own answer to this, and it changes nothing at any.
        terminal.enter("uname")?;
        let shown = next_prompt(&mut terminal)?;
        let text = terminal.text();
        let says = |is_it: fn(&str) -> bool| text.lines().map(str::trim).any(is_it);
        if says(|line| shell::uboot::refusal(line) == Some(Refusal::NoTool)) {
            return Ok(Box::new(uboot::UBoot(Prompt::new(terminal, shown))));
        } else if says(|line| line == "uname: command not found") {
            return Ok(Box::new(zephyr::Zephyr(Prompt::new(terminal, shown))));
        } else if says(|line| line == "Linux" || line.ends_with("uname: not found")) {
            start_loop(&mut terminal, spec.is_on(SUDO))?;
            let (place, patience) = (terminal.path.clone(), terminal.patience());
            return linux::shell(Session::start(Box::new(terminal), place, patience)?);
        }
    }
    Err(terminal.unexpected())
}

/// Listens first, and asks for a prompt only if the board is not booting or asking for a login.
fn find_prompt(terminal: &mut Terminal) -> Result<String, Trouble> {
    terminal.watch(FIRST_LOOK.min(terminal.patience()), |_| false)?;
    let text = terminal.full_text();
    let is_ready = sighting::prompt(&terminal.text()).is_some();
    if let Some(sighting) = Sighting::of(&text).filter(|_| !is_ready) {
        return Err(terminal.give_up(sighting.describe(&terminal.path, &text)));
    }
    if !is_ready && !terminal.text().trim().is_empty() {
        return Err(terminal.unexpected());
    }
    ask_for_prompt(terminal)
}

/// The board may have asked a question before we came, and Enter alone would often answer yes.
/// Ctrl-C would stop a program.
fn ask_for_prompt(terminal: &mut Terminal) -> Result<String, Trouble> {
    // A question that takes a single key gets no. Anywhere else that key is erased.
    terminal.press(&[b"n", ERASE_LINE, REDRAW].concat())?;
    if !terminal.watch(terminal.patience(), |terminal| !terminal.is_silent())? {
        return Err(terminal.unexpected());
    }
    terminal.watch(LONGEST_REDRAW, |terminal| sighting::prompt(&terminal.text()).is_some())?;
    terminal.watch(SETTLING, |_| false)?;
    terminal.check_state()?;
    let text = terminal.text();
    if let Some(prompt) = sighting::prompt(&text) {
        return Ok(prompt.into());
    }
    // Linux echoes `^L` where no line editor runs: at a plain shell, or at a program's question.
    // Elsewhere, an empty line would repeat U-Boot's last command.
    let line: &[u8] = if text.contains(['^', 'L']) { b"n\r" } else { b" \r" };
    terminal.press(&[ERASE_LINE, line].concat())?;
    next_prompt(terminal)
}

fn ends_at_a_prompt(text: &str) -> bool {
    text.contains('\n') && sighting::prompt(text).is_some()
}

fn next_prompt(terminal: &mut Terminal) -> Result<String, Trouble> {
    terminal.answer(terminal.patience(), ends_at_a_prompt)?;
    terminal.watch(SETTLING, |_| false)?;
    let text = terminal.answer(terminal.patience(), ends_at_a_prompt)?;
    Ok(sighting::prompt(&text).unwrap_or_default().into())
}

fn start_loop(terminal: &mut Terminal, uses_sudo: bool) -> Result<(), Trouble> {
    terminal.enter(&session::loop_command(uses_sudo))?;
    let text =
        terminal.answer(terminal.patience(), |text| shows_loop(text) || ends_at_a_prompt(text))?;
    if !shows_loop(&text) {
        let why = session::sudo_failure(&terminal.path, &text);
        return Err(why.unwrap_or_else(|| terminal.unexpected()));
    }
    (terminal.reader, terminal.window) = (Reader::Loop, LINUX_WINDOW);
    finish_loop_prompt(terminal).map(drop)
}

fn shows_loop(text: &str) -> bool {
    PROMPT_ENDS.iter().any(|end| text.contains(end))
}

/// Waits for the rest of the loop's prompt, and returns all the text.
fn finish_loop_prompt(terminal: &mut Terminal) -> Result<String, Trouble> {
    terminal.watch(SETTLING, |terminal| terminal.text().contains(PROMPT_ENDS[1]))?;
    Ok(terminal.text())
}

impl Link for Terminal {
    fn exchange(&mut self, line: &str, patience: Duration) -> Result<Option<String>, Trouble> {
        if !self.try_to_enter(line)? {
            return Ok(None);
        }
        let has_newline = |terminal: &Self| terminal.text().contains('\n');
        if !self.watch(self.patience(), has_newline)? {
            // Enter was lost, or else only its echo was. So the line may have run.
            return self.erase().map(|()| Some(String::new()));
        }
        self.answer(patience, shows_loop)?;
        finish_loop_prompt(self).map(Some)
    }

    fn abandon(&mut self, why: String) -> Trouble {
        self.give_up(why)
    }
}
