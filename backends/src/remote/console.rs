//! Finding out which shell is on a serial console.

use std::time::Duration;

use super::firmware::Prompt;
use super::session::{self, Link, Session};
use super::sighting::{self, Sighting};
use super::terminal::{ERASE_LINE, Enter, Terminal};
use super::{SUDO, Shell, is_on, linux, uboot, zephyr};
use crate::serial::port::Port;
use crate::shell::{self, Refusal};
use crate::{Setting, Spec, Trouble};

pub(super) const BAUD: Setting = Setting::optional("baud", &[], "115200 by default.");

/// A boot countdown ticks once a second, and any key stops it.
const FIRST_LOOK: Duration = Duration::from_millis(1200);
/// Long enough for the rest of a prompt to arrive.
const SETTLING: Duration = Duration::from_millis(100);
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

    let mut shown = find_prompt(&mut terminal)?;
    if shown.ends_with(session::PROMPT) {
        // A run that was killed left its loop behind.
        terminal.enter(&session::counted("exit"), Enter::AfterEcho)?;
        shown = next_prompt(&mut terminal)?;
    }

    // Each shell has its own answer to this, and it changes nothing at any.
    terminal.enter("uname", Enter::AfterEcho)?;
    let text = terminal.answer(terminal.patience(), ends_at_a_prompt)?;
    let says = |is_it: fn(&str) -> bool| text.lines().map(str::trim).any(is_it);
    if says(|line| shell::uboot::refusal(line) == Some(Refusal::NoTool)) {
        Ok(Box::new(uboot::UBoot(Prompt::new(terminal, shown))))
    } else if says(|line| line == "uname: command not found") {
        Ok(Box::new(zephyr::Zephyr(Prompt::new(terminal, shown))))
    } else if says(|line| line == "Linux" || line.ends_with("uname: not found")) {
        start_loop(&mut terminal, is_on(spec, SUDO))?;
        let (place, patience) = (terminal.path.clone(), terminal.patience());
        linux::shell(Session::start(Box::new(terminal), place, patience)?)
    } else {
        Err(terminal.unexpected())
    }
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
    // An empty line would repeat U-Boot's last command, and Ctrl-C would stop a program.
    terminal.press(&[ERASE_LINE, b" \r"].concat())?;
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
    terminal.enter(&session::loop_command(uses_sudo), Enter::AfterEcho)?;
    let is_done = |text: &str| text.contains(session::PROMPT) || ends_at_a_prompt(text);
    let text = terminal.answer(terminal.patience(), is_done)?;
    if !text.contains(session::PROMPT) {
        let why = session::sudo_failure(&terminal.path, &text);
        return Err(why.unwrap_or_else(|| terminal.unexpected()));
    }
    terminal.window = LINUX_WINDOW;
    Ok(())
}

impl Link for Terminal {
    fn exchange(&mut self, line: &str, patience: Duration) -> Result<String, Trouble> {
        self.enter(line, Enter::AtOnce)?;
        self.answer(patience, |text| text.contains(session::PROMPT))
    }

    fn abandon(&mut self, why: String) -> Trouble {
        self.give_up(why)
    }
}
