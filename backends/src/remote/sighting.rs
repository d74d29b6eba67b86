//! What a console's text says of the board, when it is no answer to a command.

use crate::shell::screen::without_logs;

/// What a board prints as it goes down or comes up.
const BOOT_WORDS: &[&str] = &[
    "U-Boot 20",
    "U-Boot SPL",
    "Starting kernel",
    "Booting Linux",
    "Linux version ",
    "reboot: Restarting system",
    "*** Booting ",
];
/// What a boot countdown says. `autoboot` alone could be a folder in a prompt.
const COUNTDOWN_WORDS: &[&str] =
    &["any key", "stop autoboot", "abort autoboot", "autoboot in ", "autobooting"];
/// What a prompt ends with.
const PROMPT_MARKS: [char; 9] = ['$', '#', '%', '>', '❯', '›', '»', '➤', 'λ'];

/// A state of the board in which nothing may be typed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sighting {
    Login,
    Countdown,
    Boot,
    Question,
}

impl Sighting {
    /// What `text` shows. It still has its log messages.
    pub(super) fn of(text: &str) -> Option<Self> {
        let last = last_line(&without_logs(text)).to_lowercase();
        if last.ends_with("login:") || last.contains("password") && last.ends_with(':') {
            Some(Self::Login)
        } else if COUNTDOWN_WORDS.iter().any(|words| last.contains(words)) {
            Some(Self::Countdown)
        } else if ["[y/n", "(y/n", "[yes/no", "(yes/no"].iter().any(|words| last.contains(words)) {
            Some(Self::Question)
        } else {
            BOOT_WORDS.iter().any(|words| text.contains(words)).then_some(Self::Boot)
        }
    }

    pub(super) fn describe(self, port: &str, text: &str) -> String {
        let last = quoted(last_line(text));
        match self {
            Self::Login => format!(
                "{port} asks for a login: {last}. Log in with a terminal program, close that, and \
                 connect again."
            ),
            Self::Countdown => format!(
                "{port} is counting down to boot: {last}. Let it boot, or stop it with a terminal \
                 program, and connect again."
            ),
            Self::Question => format!(
                "{port} asks a question: {last}. Answer it with a terminal program, close that, and \
                 connect again."
            ),
            Self::Boot => format!(
                "The board on {port} has rebooted, and last said {last}. Connect again when its \
                 shell is ready."
            ),
        }
    }
}

/// The last line that is not blank.
pub(super) fn last_line(text: &str) -> &str {
    text.trim_end().lines().next_back().unwrap_or_default().trim()
}

/// The prompt that `text` ends with, if it looks like a shell's.
pub(super) fn prompt(text: &str) -> Option<&str> {
    let last = text.rsplit('\n').next()?;
    let mark = last.trim_end();
    // `>` alone continues a command, and `>>>` is Python.
    let is_a_shell = mark.ends_with(PROMPT_MARKS) && mark != ">" && !mark.ends_with(">>>");
    is_a_shell.then_some(last)
}

/// The end of `text`, on one line and in quotes.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 160;
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let excess = line.chars().count().saturating_sub(LONGEST);
    let cut = if excess > 0 { "…" } else { "" };
    format!("\"{cut}{}\"", line.chars().skip(excess).collect::<String>())
}

/// What to say of a link that keeps damaging lines.
pub(super) fn too_noisy(place: &str) -> String {
    format!(
        "Characters to or from {place} keep being lost or changed. Check the wires, the ground and \
         baud=, silence any program that prints there, and connect again."
    )
}
