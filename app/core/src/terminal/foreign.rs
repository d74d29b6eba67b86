//! Text that people bring, but that does not show what crossed the bus.

use ledbench_backends::internal::shell::screen::starts_with_log_time;

pub(crate) const NEEDS_A_SHELL: &str = "this is a shell script with variables or loops, which only \
    a shell can work out: run it with --exec, or bring what `sh -x` prints of it";
const SOURCE_CODE: &str = "this is source code, which ledbench does not run: bring a logic capture \
    of the bus while it runs, or run a Linux program with --exec";
const SYSFS: &str = "this is a session with a kernel driver through sysfs, which hides the \
    registers: bring `i2cdump -f -y BUS ADDRESS b`, or a kernel trace of the i2c events";
const DEVICETREE: &str = "this is a devicetree, which names a chip but not what it was sent: name \
    the chip with --chip, and bring `i2cdump -f -y BUS ADDRESS b` or a kernel trace";
const KERNEL_LOG: &str = "this is a kernel's log, as from dmesg, which does not show the bytes: \
    bring `i2cdump -f -y BUS ADDRESS b`, or a kernel trace of the i2c events";

/// Words that give a line away, wherever they stand in it.
#[rustfmt::skip]
const SIGNS: [(&[&str], &str); 4] = [
    (&["/sys/class/", "/sys/bus/i2c", "/sys/devices/", "/brightness", "/trigger"], SYSFS),
    (&["compatible = \"", "-cells = <", "reg = <", "/dts-v1/", "status = \"okay"], DEVICETREE),
    (&[" kernel: ", ": probe of ", "probe with driver"], KERNEL_LOG),
    (&["Wire.", "void ", ");", "SMBus(", ".write_byte", ".writeto", "let mut "], SOURCE_CODE),
];
const CODE_STARTS: [&str; 5] = ["#include", "#define", "import ", "def ", "fn "];
const SHELL_STARTS: [&str; 5] = ["for ", "while ", "until ", "if ", "case "];

/// What `line` is a part of and what to bring instead, if it shows.
pub(crate) fn foreign(line: &str) -> Option<&'static str> {
    let line = line.trim();
    let starts_with = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    if starts_with_log_time(line) {
        Some(KERNEL_LOG)
    } else if starts_with(&CODE_STARTS) {
        Some(SOURCE_CODE)
    } else if line.starts_with('#') && !line.contains(['>', '=']) {
        None
    } else if is_shell_syntax(line) {
        Some(NEEDS_A_SHELL)
    } else {
        SIGNS.iter().find(|(signs, _)| signs.iter().any(|own| line.contains(own))).map(|own| own.1)
    }
}

pub(super) fn is_shell_syntax(line: &str) -> bool {
    let has_keyword = SHELL_STARTS.iter().any(|start| line.starts_with(start));
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let assigned = line.strip_prefix("export ").unwrap_or(line).split_once('=');
    assigned.is_some_and(|(name, value)| is_name(name) && !value.ends_with(';'))
        || has_keyword && ["; do", ";do", "; then", "$", " [ "].iter().any(|own| line.contains(own))
        || ["do", "done", "then", "fi", "esac"].contains(&line)
        || line.strip_suffix("() {").is_some_and(is_name)
}
