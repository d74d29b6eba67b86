//! Real compilers and interpreters run the exports against a recording bus. `.ci/run` installs
//! the Python tools in the folder that `LEDBENCH_OUTSIDE` names.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use ledbench_chips::{Address, Part};
use ledbench_core::export::Format;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use tempfile::TempDir;

use super::states::{
    Event, HOSTILE_NAMES, State, any_state, assemble, chip, crossed_pair, nested_slots,
};
use crate::rig::seeded;

fn states() -> Vec<State> {
    let mut runner = TestRunner::new(seeded(1));
    let mut states =
        vec![State::default(), State::of(&[("pca9633@0x62", &[])]), crossed_pair(), nested_slots()];
    for part in Part::all() {
        states.extend(
            (0..3).map(|_| assemble([chip(part).new_tree(&mut runner).unwrap().current()])),
        );
    }
    let boards =
        HOSTILE_NAMES.map(|name| any_state().new_tree(&mut runner).unwrap().current().named(name));
    states.into_iter().chain(boards).collect()
}

fn installed(name: &str) -> PathBuf {
    let outside = std::env::var_os("LEDBENCH_OUTSIDE").expect("run this through .ci/run");
    Path::new(&outside).join("venv/bin").join(name)
}

/// A folder with the exports of many states, called `case0`, `case1` and so on.
struct Batch {
    folder: TempDir,
    states: Vec<State>,
    files: Vec<String>,
}

impl Batch {
    fn new(format: Format) -> Self {
        let states = states();
        let files = (0..states.len()).map(|n| format!("case{n}.{}", format.extension())).collect();
        let batch = Self { folder: TempDir::new().unwrap(), states, files };
        for (file, state) in batch.files.iter().zip(&batch.states) {
            batch.add(file, &state.export(format));
        }
        batch
    }

    fn add(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn for_each_case(&self, line: impl Fn(usize) -> String) -> String {
        (0..self.states.len()).map(|n| line(n) + "\n").collect()
    }

    /// What `program` prints. It must succeed without a warning.
    fn run(&self, program: impl AsRef<OsStr>, options: &str, files: &[String]) -> String {
        let mut command = Command::new(program);
        command.args(options.split_whitespace()).args(files).current_dir(&self.folder);
        let output = command.output().unwrap();
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(output.status.success() && err.is_empty(), "{command:?}\n{err}\n{out}");
        out.into_owned()
    }

    /// Checks a recorder's log: each case on a sound bus, then on one whose every write fails.
    fn check(&self, log: &str) {
        let line = |event: &Event| match event {
            Event::WaitUs(time) => format!("wait {time}\n"),
            Event::Write(address, bytes) => {
                let bytes: String = bytes.iter().map(|byte| format!(" 0x{byte:02X}")).collect();
                format!("{address}{bytes}\n")
            }
        };
        let logs: Vec<_> = log.split("case\n").skip(1).collect();
        assert_eq!(logs.len(), self.states.len());
        for (log, state) in logs.into_iter().zip(&self.states) {
            let events = state.events(Format::Script);
            let all: String = events.iter().map(line).collect();
            let broken = events.first().map_or("ok\n".into(), |first| line(first) + "error\n");
            assert_eq!(log, format!("{all}ok\n{broken}"), "{:?}", state.board.name);
        }
    }
}

#[test]
#[ignore = "needs cc"]
fn c_sends_the_same_bytes() {
    let batch = Batch::new(Format::C);
    let strict = "-std=c99 -Wall -Wextra -Werror -pedantic -Wconversion -Wmissing-prototypes";
    for (n, file) in batch.files.iter().enumerate() {
        batch.run("cc", &format!("{strict} -Dleds_set_up=case{n} -c {file}"), &[]);
    }
    batch.add("cases.h", &batch.for_each_case(|n| format!("CASE(case{n})")));
    batch.add("recorder.c", include_str!("recorders/recorder.c"));
    let objects = batch.for_each_case(|n| format!("case{n}.o"));
    batch.run("cc", &format!("-o recorder recorder.c {objects}"), &[]);
    batch.check(&batch.run(batch.folder.path().join("recorder"), "", &[]));
}

#[test]
#[ignore = "needs cargo, with embedded-hal in its cache"]
fn rust_sends_the_same_bytes() {
    let batch = Batch::new(Format::Rust);
    let modules = batch.for_each_case(|n| format!("pub mod case{n};"));
    batch.add("lib.rs", &format!("#![no_std]\n#![deny(warnings)]\n{modules}"));
    let cases = batch.for_each_case(|n| format!("exports::case{n}::set_up,"));
    batch.add("cases.rs", &format!("&[{cases}]"));
    batch.add("recorder.rs", include_str!("recorders/recorder.rs"));
    batch.add("Cargo.toml", include_str!("recorders/manifest.toml"));
    batch.check(&batch.run(env!("CARGO"), "run --quiet --offline --target-dir target", &[]));
    batch.run("rustfmt", "--check", &batch.files);
}

fn check_python(interpreter: &str) -> Batch {
    let batch = Batch::new(Format::Python);
    batch.add("recorder.py", include_str!("recorders/recorder.py"));
    batch.check(&batch.run(installed(interpreter), "recorder.py", &batch.files));
    batch
}

#[test]
#[ignore = "needs the smbus2 and ruff packages"]
fn python_sends_the_same_bytes_through_smbus2() {
    let batch = check_python("python");
    batch.run(installed("ruff"), "check --no-cache --select E,F,W,B --ignore E501", &batch.files);
}

#[test]
#[ignore = "needs MicroPython"]
fn micropython_sends_the_same_bytes() {
    check_python("micropython");
}

#[test]
#[ignore = "needs shellcheck"]
fn the_shell_script_sends_the_same_bytes() {
    let batch = Batch::new(Format::I2cset);
    batch.add("recorder.sh", include_str!("recorders/recorder.sh"));
    batch.run("shellcheck", "recorder.sh", &batch.files);
    batch.check(&batch.run("sh", "recorder.sh", &batch.files));
}

#[test]
#[ignore = "needs dtc"]
fn dtc_finds_a_node_for_each_chip_with_a_binding() {
    let batch = Batch::new(Format::Dts);
    for (file, state) in batch.files.iter().zip(&batch.states) {
        let tree = batch.run("dtc", &format!("-I dts -O dts {file}"), &[]);
        let bound = state
            .board
            .chips
            .iter()
            .filter(|chip| !matches!(chip.part().name(), "PCA9622" | "PCA9624"));
        let count = bound.count() + state.board.muxes.len();
        assert_eq!(tree.matches("compatible = \"").count(), count, "{tree}");
    }
}

/// Linux's `leds-pca9532` gives the nth child to LEDn, and the other drivers go by each one's `reg`.
#[test]
#[ignore = "needs dtc, fdtoverlay and fdtget"]
fn an_applied_overlay_gives_each_led_its_own_pin() {
    let batch = Batch::new(Format::Dts);
    batch.add("base.dts", "/dts-v1/;\n/ { i2c1: bus {}; };");
    batch.run("dtc", "-@ -o base.dtb base.dts", &[]);
    for part in Part::all().iter().filter(|part| part.binding().is_some()) {
        let address =
            Address::all().find(|&own| own.get() >= 0x40 && part.can_sit_at(own)).unwrap();
        let (spec, count) = (part.id(), part.channels().len());
        let state = State::of(&[
            ("pca9548a@0x71", &[]),
            ("pca9544a@0x72,behind=U1.5", &[]),
            (&format!("{spec}@{address},behind=U2.3"), &[]),
        ]);
        batch.add("leds.dts", &state.export(Format::Dts));
        batch.run("dtc", "-@ -o leds.dtbo leds.dts", &[]);
        batch.run("fdtoverlay", "-i base.dtb -o applied.dtb leds.dtbo", &[]);

        let way = "/bus/i2c-mux@71/i2c@5/i2c-mux@72/i2c@3";
        let chip = format!("applied.dtb {way}/led-controller@{:x}", address.get());
        let children = batch.run("fdtget", &format!("-l {chip}"), &[]);
        assert_eq!(children.lines().count(), count);
        for (position, child) in children.lines().enumerate() {
            let get = |property| batch.run("fdtget", &format!("{chip}/{child} {property}"), &[]);
            let pin = if spec.starts_with("pca953") { format!("{position}\n") } else { get("reg") };
            assert_eq!(get("label"), format!("U3:LED{pin}"), "{spec}");
        }
    }
}
