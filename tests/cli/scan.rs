//! Looking for chips at reserved addresses, and for LEDs among pins that may be switches.

use std::fs::{self, File};

use serde_json::json;

use crate::rig::{Shell, column};

#[test]
fn a_lone_all_call_leads_to_scan_all_which_finds_the_chip() {
    let shell = Shell::new();
    for command in ["scan", "scan --identify"] {
        let devices = &shell.json(&format!("--chip pca9634@0x7e {command}"))["devices"];
        assert_eq!(column(devices, "kind"), json!(["reset", "all-call"]));
        assert_eq!(devices[1]["candidates"], json!([]));
        let text = devices[1]["description"].as_str().unwrap();
        assert!(text.contains("a chip not yet found") && text.contains("scan --all"), "{text}");
    }
    let devices = &shell.json("--chip pca9634@0x7e scan --all")["devices"];
    assert_eq!(column(devices, "address"), json!([0x03, 0x70, 0x7E]));
    let devices = &shell.json("--chip pca9634@0x7e scan --all --identify")["devices"];
    assert_eq!(column(devices, "candidates"), json!([[], [], ["pca9634", "pca9624"]]));
}

#[test]
fn the_walk_warns_first_and_lights_no_pin_that_is_skipped() {
    let chips = "--chip pca9533@0x62 --chip pca9532@0x60";
    let skips = "--skip U1.LED1 --skip u1.led3 --skip U2";
    let ran = Shell::new().run(&format!("{chips} selftest --light {skips}"));
    let lines: Vec<_> = ran.stderr.lines().collect();
    assert!(ran.status == 0 && lines[0].contains("a reset or a power switch"), "{ran:?}");
    assert_eq!(lines[1..], ["lit: U1 LED0", "lit: U1 LED2"]);

    let ran = Shell::new().run("--chip pca9633@0x62 selftest --light");
    assert!(ran.status == 0 && !ran.stderr.contains("warning"), "{ran:?}");
}

#[test]
fn a_skip_that_names_no_pin_is_refused_before_the_self_test() {
    for (skip, why) in [("U1.LED4", "only LED0 to LED3"), ("U2.LED0", "no chip `U2`")] {
        let ran = Shell::new().run(&format!("--chip pca9533@0x62 selftest --light --skip {skip}"));
        assert!(ran.status == 2 && ran.stderr.contains(why) && ran.stdout.is_empty(), "{ran:?}");
    }
}

#[test]
fn the_first_piped_line_is_about_the_first_pin() {
    let shell = Shell::new().with("answers", "red power\n\n\n");
    let answers = File::open(shell.path("answers")).unwrap();
    let mut walk =
        shell.command("--chip pca9533@0x62 selftest --light --skip U1.LED0 --save b.toml");
    assert!(walk.stdin(answers).output().unwrap().status.success());
    let saved = fs::read_to_string(shell.path("b.toml")).unwrap();
    assert!(saved.contains("\"power\"") && saved.contains("channel = 1"), "{saved}");
}

#[test]
fn a_scan_looks_behind_a_multiplexer_only_when_asked() {
    let (shell, chips) = (Shell::new(), "--chip pca9548a@0x77 --chip pca9552@0x60,behind=U1.2");
    let ran = shell.run(&format!("{chips} scan --identify"));
    assert!(!ran.stdout.contains("0x60") && ran.stderr.contains("scan --behind"), "{ran:?}");

    let devices = &shell.json(&format!("{chips} scan --behind --save b.toml"))["devices"];
    assert_eq!(column(devices, "behind"), json!([[], [{ "address": 0x77, "channel": 2 }]]));
    let text = shell.run("b.toml scan --behind").stdout;
    assert!(text.contains("0x60  Behind channel 2 of 0x77. Behaves like a PCA9552."), "{text}");
}
