//! Real backends from the command line, against a second ledbench that serves.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use serde_json::json;

use crate::rig::{Shell, column};

struct Served {
    process: Child,
    spec: String,
}

impl Served {
    fn new(shell: &Shell, protocol: &str) -> Self {
        let mut command =
            shell.command(&format!("serve --protocol {protocol} --chip pca9633@0x62"));
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, spec: format!("--backend {protocol}:{port}") }
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

#[test]
fn what_one_command_writes_through_a_bridge_the_next_one_reads() {
    let shell = Shell::new().with("s", "set U1.MODE1.SLEEP 0\nset U1.PWM1 64\nset U1.LEDOUT 8\n");
    for (protocol, status) in [("i2cdriver", "ok"), ("buspirate", "ok"), ("firmata", "unconfirmed")]
    {
        let served = Served::new(&shell, protocol);
        let options = format!("{} --chip pca9633@0x62 --speed 400k", served.spec);
        assert_eq!(shell.json(&format!("{options} run s --verify"))["lines"][1]["status"], status);
        let outputs = shell.json(&format!("{options} outputs"));
        assert_eq!(column(&outputs["outputs"], "lit"), json!([0.0, 0.25, 0.0, 0.0]), "{protocol}");
    }
}

#[test]
fn a_real_backend_starts_with_no_demo() {
    let shell = Shell::new();
    let served = Served::new(&shell, "i2cdriver");
    assert_eq!(shell.json(&format!("{} dump", served.spec)), json!({"chips": []}));
}

#[test]
fn verify_finds_the_blind_write_that_went_nowhere() {
    let shell = Shell::new().with("s", "set U1.PWM0 1");
    let served = Served::new(&shell, "firmata");
    let run = |more| shell.run(&format!("{} --chip pca9633@0x61 run s {more}", served.spec));
    assert!(run("").stderr.contains("cannot confirm writes"));
    assert_eq!(run("--verify").status, 1);
}

#[test]
fn a_missing_adapter_is_status_3() {
    for spec in ["i2cdriver:/dev/no-such-port", "linux:/dev/i2c-none", "ft232h:NOSUCHSERIAL"] {
        let ran = Shell::new().run(&format!("--backend {spec} --json dump"));
        assert_eq!((ran.status, ran.stdout.as_str()), (3, ""), "{ran:?}");
    }
}

#[test]
fn adapters_lists_the_emulator_first() {
    assert_eq!(Shell::new().json("adapters")["adapters"][0]["spec"], "emulator");
}
