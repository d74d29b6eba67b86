//! The user's own `ssh`, run once, as the way to a board's shell.

use std::io::{Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::session::{self, Link, Session};
use super::{SUDO, Shell, linux, sighting};
use crate::{Backend, Setting, Spec, Trouble};

pub(super) const PORT: Setting = Setting::optional("port", &[], "The TCP port, if it is not 22.");

/// Time for a name to be found and for keys to be exchanged, on a slow board.
const LOGIN_PATIENCE: Duration = Duration::from_secs(15);
const MOST_TEXT: usize = 1 << 20;

/// Something that ssh printed.
enum Printed {
    Output(Vec<u8>),
    Error(Vec<u8>),
}

struct Ssh {
    child: Child,
    input: ChildStdin,
    printed: Receiver<Printed>,
    errors: Vec<u8>,
    host: String,
    /// The command with which the user can try the same login.
    by_hand: String,
    broken: Option<Trouble>,
}

/// Opens an `ssh:` spec with `program` in place of `ssh`.
pub fn open_with(program: Command, spec: &Spec) -> Result<Box<dyn Backend>, Trouble> {
    super::open(log_in_with(program, spec)?, spec)
}

pub(super) fn log_in(spec: &Spec) -> Result<Box<dyn Shell>, Trouble> {
    log_in_with(Command::new("ssh"), spec)
}

fn log_in_with(program: Command, spec: &Spec) -> Result<Box<dyn Shell>, Trouble> {
    let patience = session::patience(spec)?;
    let mut ssh = Ssh::start(program, spec)?;
    ssh.until_prompt(LOGIN_PATIENCE + patience)?;
    let host = ssh.host.clone();
    linux::shell(Session::start(Box::new(ssh), host, patience)?)
}

/// The host, if it can be nothing but a name: ssh may put it into a `ProxyCommand`.
fn host_of(spec: &Spec) -> Result<&str, Trouble> {
    let host = spec.target().unwrap_or_default();
    let is_plain = |c: char| c.is_alphanumeric() || "._-@:%".contains(c);
    if !host.chars().all(is_plain) || host.split('@').any(|part| part.starts_with('-')) {
        return Err(Trouble::Unsupported(format!("`{host}` is not a host: write ssh:USER@HOST.")));
    }
    // An IPv6 address has more colons than one.
    match host.split_once(':') {
        Some((name, port)) if !port.contains(':') => Err(Trouble::Unsupported(format!(
            "The port is an option: write ssh:{name},port={port}."
        ))),
        _ => Ok(host),
    }
}

impl Ssh {
    fn start(mut program: Command, spec: &Spec) -> Result<Self, Trouble> {
        let host = host_of(spec)?;
        let mut by_hand = format!("ssh {host}");
        if let Some(port) = spec.setting(PORT.key) {
            let port: u16 = port.parse().map_err(|_| {
                Trouble::Unsupported("The port is a number, as in port=2222.".into())
            })?;
            program.args(["-p", &port.to_string()]);
            by_hand = format!("ssh -p {port} {host}");
        }
        // In batch mode, ssh fails where it would ask a question.
        for option in ["BatchMode=yes", "ConnectTimeout=10", "RemoteCommand=none"] {
            program.args(["-o", option]);
        }
        program.args(["-T", "-x", "--", host, &session::loop_command(spec.is_on(SUDO))]);
        program.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(windows)]
        {
            const CREATE_NO_WINDOW: u32 = 0x0800_0000;
            std::os::windows::process::CommandExt::creation_flags(&mut program, CREATE_NO_WINDOW);
        }
        let cannot_run = |why: &dyn std::fmt::Display| {
            Trouble::Disconnected(format!("Cannot run ssh: {why}. Install an OpenSSH client."))
        };
        let mut child = program.spawn().map_err(|error| cannot_run(&error))?;
        let (Some(input), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(cannot_run(&"it has no pipes"));
        };
        let (sender, printed) = mpsc::sync_channel(16);
        forward(output, sender.clone(), Printed::Output);
        forward(errors, sender, Printed::Error);
        let host = host.into();
        Ok(Self { child, input, printed, errors: Vec::new(), host, by_hand, broken: None })
    }

    fn until_prompt(&mut self, patience: Duration) -> Result<String, Trouble> {
        let deadline = Instant::now() + patience;
        let mut output = Vec::new();
        while !output.ends_with(session::PROMPT.as_bytes()) {
            let left = deadline.saturating_duration_since(Instant::now());
            let is_flooded = output.len().max(self.errors.len()) > MOST_TEXT;
            match self.printed.recv_timeout(left) {
                Err(RecvTimeoutError::Disconnected) => return Err(self.ended()),
                Ok(Printed::Output(bytes)) if !is_flooded => output.extend(bytes),
                Ok(Printed::Error(bytes)) if !is_flooded => self.errors.extend(bytes),
                _ => return Err(self.unanswered(&output)),
            }
        }
        self.errors.clear();
        Ok(String::from_utf8_lossy(&output).into_owned())
    }

    fn unanswered(&mut self, output: &[u8]) -> Trouble {
        // With a shared connection, another process may keep the pipes open after ssh has ended.
        if matches!(self.child.try_wait(), Ok(Some(_))) {
            return self.ended();
        }
        let text = String::from_utf8_lossy(&[output, &self.errors].concat()).into_owned();
        let said = match text.trim() {
            "" => String::new(),
            text => format!(", after {}", sighting::quoted(text)),
        };
        let (host, by_hand) = (&self.host, &self.by_hand);
        self.abandon(format!(
            "There is no answer from {host}{said}. Check that `{by_hand}` gives a shell without \
             asking anything, and connect again."
        ))
    }

    fn ended(&mut self) -> Trouble {
        let errors = String::from_utf8_lossy(&self.errors).into_owned();
        let (host, by_hand) = (&self.host, &self.by_hand);
        let said = sighting::quoted(sighting::last_line(&errors));
        let why = if let Some(trouble) = session::sudo_failure(host, &errors) {
            trouble.to_string()
        } else if errors.contains("IDENTIFICATION HAS CHANGED") {
            format!(
                "The host key of {host} has changed, as it does with a new image. `{by_hand}` in a \
                 terminal says how to forget the old one."
            )
        } else if errors.contains("Host key verification failed") {
            format!(
                "ssh does not know the host key of {host}. Run `{by_hand}` once in a terminal, \
                 answer its question, and connect again."
            )
        } else if errors.contains("Permission denied (") {
            format!(
                "{host} took none of your keys, and ledbench asks for no password. Install a key \
                 with {}, or unlock yours with `ssh-add`.",
                key_installer(by_hand, cfg!(windows))
            )
        } else if errors.trim().is_empty() {
            format!("The connection to {host} has ended. Connect again.")
        } else {
            format!("The connection to {host} failed: {said}. Try `{by_hand}` in a terminal.")
        };
        self.abandon(why)
    }
}

/// The command that installs the user's key where `ssh` logs in. Windows has no `ssh-copy-id`.
fn key_installer(ssh: &str, is_windows: bool) -> String {
    if is_windows {
        let append = "mkdir -p .ssh && cat >> .ssh/authorized_keys";
        format!(r#"`type ~\.ssh\id_*.pub | {ssh} "{append}"` in PowerShell"#)
    } else {
        format!("`{}`", ssh.replacen("ssh", "ssh-copy-id", 1))
    }
}

/// Passes on what `pipe` gives, from a thread that ends with the pipe or the receiver.
fn forward(
    mut pipe: impl Read + Send + 'static,
    sender: SyncSender<Printed>,
    wrap: fn(Vec<u8>) -> Printed,
) {
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            if sender.send(wrap(buffer[..count].to_vec())).is_err() {
                return;
            }
        }
    });
}

impl Link for Ssh {
    fn exchange(&mut self, line: &str, patience: Duration) -> Result<Option<String>, Trouble> {
        self.broken.clone().map_or(Ok(()), Err)?;
        // A pipe holds a whole line. If it is closed, what ssh printed last says why.
        let _ = self.input.write_all(format!("{line}\n").as_bytes());
        self.until_prompt(patience).map(Some)
    }

    fn abandon(&mut self, why: String) -> Trouble {
        self.broken.get_or_insert(Trouble::Disconnected(why)).clone()
    }
}

impl Drop for Ssh {
    fn drop(&mut self) {
        // The loop on the board ends when its input does.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_is_told_how_to_install_a_key_with_ssh_alone() {
        let advice = key_installer("ssh -p 2222 pi@board", true);
        assert!(advice.contains(r#"| ssh -p 2222 pi@board "mkdir"#), "{advice}");
        assert!(!advice.contains("ssh-copy-id"), "{advice}");
    }
}
