//! QEMU, and the conversation with `init` over its serial console.

use std::io::{self, BufRead, BufReader, PipeWriter, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

/// How long a boot or a command may take. Each needs a tenth of this on an idle host.
const PATIENCE: Duration = Duration::from_secs(300);
/// What `init` prints, with the last exit status, when it waits for a command.
const PROMPT: &str = "ready after status ";

pub struct Qemu {
    process: Child,
    console: Receiver<String>,
}

pub struct Reply {
    pub status: u8,
    /// All that was printed. After a failure, the kernel's log follows.
    pub console: String,
}

impl Qemu {
    /// Boots what `.ci/install-kernel` put in `folder`.
    pub fn boot(folder: &Path) -> Self {
        assert!(folder.exists(), "there is no {}: run .ci/install-kernel", folder.display());
        let (output, output_writer) = io::pipe().unwrap();
        let mut command = command(folder, output_writer);
        let (process_sender, process) = mpsc::channel();
        let (line_sender, console) = mpsc::channel();
        // QEMU is killed when the thread that started it ends, so that cannot be a test's thread.
        thread::spawn(move || {
            process_sender.send(command.spawn()).unwrap();
            // This closes our end of the pipe, so the lines end when QEMU does.
            drop(command);
            for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
                if line_sender.send(String::from_utf8_lossy(&line).trim_end().into()).is_err() {
                    break;
                }
            }
        });
        let mut qemu = Self { process: process.recv().unwrap().unwrap(), console };
        qemu.read_to_prompt();
        qemu
    }

    /// Runs one line in the machine's shell.
    pub fn run(&mut self, command: &str) -> Reply {
        writeln!(self.process.stdin.as_ref().unwrap(), "{command}").expect("QEMU has stopped");
        self.read_to_prompt()
    }

    fn read_to_prompt(&mut self) -> Reply {
        let deadline = Instant::now() + PATIENCE;
        let mut console = String::new();
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let Some(line) = self.console.recv_timeout(left).ok().filter(|_| !left.is_zero())
            else {
                panic!("QEMU stopped, or took over {PATIENCE:?}. It printed:\n{console}");
            };
            if let Some(status) = line.strip_prefix(PROMPT) {
                return Reply { status: status.parse().unwrap(), console };
            }
            console += &format!("    {line}\n");
        }
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

fn command(folder: &Path, output: PipeWriter) -> Command {
    let mut command = Command::new("setpriv");
    command
        // The shared machine is never dropped, and must not outlive the tests.
        .args(["--pdeathsig", "KILL", "qemu-system-x86_64"])
        .args(["-accel", "tcg", "-m", "1024", "-nodefaults", "-no-reboot", "-nic", "none"])
        // While the machine is busy, its clock counts instructions. So a loaded host cannot make
        // one of ledbench's or the kernel's timeouts expire.
        .args(["-icount", "shift=0"])
        .args(["-display", "none", "-serial", "stdio"])
        .args(["-kernel", "vmlinuz", "-initrd", "initramfs"])
        .args(["-append", "console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests"])
        .arg("-virtfs")
        .arg("local,path=/,mount_tag=host,readonly=on,security_model=none,multidevs=remap")
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stderr(output.try_clone().unwrap())
        .stdout(output);
    command
}
