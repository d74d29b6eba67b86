//! The commands for bringing a board up.

use std::time::Duration;

use serde_json::json;

use crate::rig::{Shell, column};
use crate::synth::{Wave, read, refused, spaced, write};

/// Firmware that sets a duty, selects it, reads MODE1, and never wakes the chip.
fn with_capture() -> Shell {
    let transfers = [
        vec![write(0x62, &[2, 0x80])],
        vec![write(0x62, &[8, 2])],
        vec![write(0x62, &[0]), read(0x62, &[0x11])],
        vec![refused(0x3C)],
    ];
    Shell::new()
        .with("c.vcd", &Wave::new(&spaced(Duration::from_millis(2), transfers), 100_000).vcd())
}

#[test]
fn decode_gives_messages_and_words_and_takes_a_nack_as_data() {
    let answer = with_capture().json("decode c.vcd");
    let messages = json!([
        {"address": 98, "read": false, "acked": true, "data": [0], "acks": [true]},
        {"address": 98, "read": true, "acked": true, "data": [17], "acks": [false]},
    ]);
    assert_eq!(answer["transfers"][2]["messages"], messages);
    assert_eq!(answer["transfers"][0]["text"], "U1 PWM0 ← 0x80: 50.0 %");
    assert_eq!(answer["transfers"][3]["messages"][0]["acked"], false);
}

#[test]
fn the_doctor_finds_the_cause_in_a_capture_and_its_fix_is_a_script() {
    let shell = with_capture();
    let ran = shell.run("--from c.vcd doctor --json");
    let finding = &ran.json()["findings"][0];
    let facts = ["code", "severity", "address", "channels", "fix"].map(|key| finding[key].clone());
    assert_eq!(
        (ran.status, json!(facts)),
        (1, json!(["asleep", "warning", 98, [0], ["set U1.MODE1.SLEEP 0"]]))
    );

    let shell = shell.with("fix", "set U1.MODE1.SLEEP 0");
    assert_eq!(shell.json("--from c.vcd --script fix doctor")["findings"], json!([]));
    assert_eq!(shell.json("--from c.vcd --script fix outputs")["outputs"][0]["lit"], 0.5);
}

#[test]
fn the_doctor_begins_with_the_lights_and_never_passes_a_dark_chip_without_a_word() {
    let dump = |mode2| format!("00: 11 {mode2} 00 00 00 00 ff 00 00 e2 e4 e8 e0");
    let shell = Shell::new().with("fresh", &dump("05")).with("open-drain", &dump("01"));
    let why = "The chip is asleep. LEDOUT has LED0 to 3 off.";

    let ran = shell.run("--chip pca9633@0x61 --from fresh --json doctor");
    assert!(ran.status == 1 && ran.stdout.starts_with(r#"{"lights":"#), "{ran:?}");
    let lights = json!([{
        "chip": "U1", "address": 97, "lit": [], "dark": [0, 1, 2, 3], "unknown": [],
        "absent": false, "assumed": false, "why": why,
    }]);
    assert_eq!(ran.json()["lights"], lights);
    let facts = ["code", "severity", "chip"].map(|key| ran.json()["findings"][0][key].clone());
    assert_eq!(json!(facts), json!(["not-set-up", "warning", "U1"]));

    assert_eq!(
        shell.run("--chip pca9633@0x61 --from open-drain doctor").stdout,
        format!("U1: LED0 to 3 dark. {why}\n\nNo findings, but U1 is dark.\n")
    );
    shell.run("--chip pca9633@0x61 selftest --report r.html");
    let report = std::fs::read_to_string(shell.path("r.html")).unwrap();
    assert!(report.split_once("<h2>Checks").unwrap().0.contains("U1: LED0 to 3 dark."));
}

#[test]
fn the_fix_for_bytes_sent_as_text_gives_the_light_that_was_meant() {
    let bad =
        "w2@0x60 0 0\nwait 1ms\nw3@0x60 8 0xc2 0x8a\nw3@0x60 2 0xc3 0x80\nw3@0x60 3 0xc3 0xa0";
    let shell = Shell::new().with("bad", bad);
    let answer = shell.run("--chip pca9633@0x60 --script bad --json doctor").json();
    let finding = &answer["findings"][0];
    assert_eq!(finding["code"], "extra-byte");
    assert!(finding["message"].as_str().unwrap().contains("LEDOUT, PWM0 and PWM1"));

    let fix = finding["fix"].as_array().unwrap().iter().map(|line| line.as_str().unwrap());
    let shell = shell.with("fix", &fix.collect::<Vec<_>>().join("\n"));
    let both = "--chip pca9633@0x60 --script bad --script fix";
    assert_eq!(shell.run(&format!("{both} doctor")).status, 0);
    let outputs = &shell.json(&format!("{both} outputs"))["outputs"];
    assert_eq!(column(outputs, "lit"), json!([0.75, 0.875, 0.0, 0.0]));
    assert_eq!(outputs[0]["chip"], "U1");
}

#[test]
fn an_exported_script_takes_a_fresh_board_to_the_demos_state() {
    let shell = Shell::new().with("demo.toml", include_str!("../../assets/demo.toml"));
    let script = shell.run("export --format script").stdout;
    let shell = shell.with("s", &script);
    assert_eq!(shell.json("--board demo.toml --script s outputs"), shell.json("outputs"));
}

#[test]
fn the_demo_has_no_fault_and_passes_its_self_test_unchanged() {
    let shell = Shell::new();
    assert_eq!(shell.run("doctor").status, 0);
    assert_eq!(shell.json("selftest --light --report r.html")["passed"], true);
    assert!(
        std::fs::read_to_string(shell.path("r.html")).unwrap().contains("U5 PCA9533/02 at 0x63")
    );
}

#[test]
fn the_self_test_names_a_stuck_bit() {
    let ran = Shell::new().run("--chip pca9634@0x15 --fault stuck-bit:U1.PWM6.2=0 selftest");
    assert!(ran.status == 1 && ran.stdout.contains("bit 2 of PWM6 is stuck at 0"), "{ran:?}");
}

#[test]
fn a_scan_and_a_walk_write_the_board_file() {
    let shell = Shell::new().with("answers", "blue\ngreen\npurple\nred\n\n");
    let devices = &shell.json("--chip pca9633@0x62 scan --identify --save b.toml")["devices"];
    assert_eq!(column(devices, "kind"), json!(["reset", "device", "all-call"]));
    assert_eq!(devices[1]["candidates"], json!(["pca9633", "pca9632"]));

    let answers = std::fs::File::open(shell.path("answers")).unwrap();
    let walked = shell.command("b.toml selftest --light --save b.toml").stdin(answers).output();
    assert!(walked.unwrap().status.success());
    assert_eq!(shell.json("b.toml color Light1 #ff0000")["codes"], json!([0, 0, 255]));
}

#[test]
fn power_and_the_log_are_there_when_the_board_says_no() {
    let shell =
        Shell::new().with("b.toml", "[[chip]]\npart = 'pca9533'\naddress = 0x62\ncurrent_ma = 30");
    let shell = shell.with("s", "set U1.LS0 2");
    let ran = shell.run("b.toml --script s power --json --log l.csv");
    let pin =
        json!({"channels": [0], "peak_ma": 30.0, "mean_ma": 15.0, "limit_ma": 25.0, "over": true});
    assert_eq!((ran.status, &ran.json()["chips"][0]["pins"][0]), (1, &pin));
    assert!(std::fs::read_to_string(shell.path("l.csv")).unwrap().contains("U1 LS0 ← 0x02"));
}

#[test]
fn the_doctor_takes_a_refused_line_as_a_symptom_and_the_log_outlasts_a_failure() {
    let shell = Shell::new().with("s", "i2cset -y 1 0x31 0x00 0x01");
    let ran = shell.run("--chip pca9633@0x62 --script s --json doctor");
    assert_eq!((ran.status, &ran.json()["findings"][0]["code"]), (1, &"eight-bit-address".into()));

    assert_eq!(shell.run("--fault absent:U1 --log l.csv color Lamp 4000K").status, 1);
    assert!(std::fs::read_to_string(shell.path("l.csv")).unwrap().contains("nack"));
}

#[test]
fn a_capture_without_times_gives_no_finding_that_depends_on_time() {
    let words = "0-0 i2c-1: Start\n1-8 i2c-1: Address write: 62\n10-18 i2c-1: Data write: 00\n\
                 19-27 i2c-1: Data write: 01\n30-30 i2c-1: Start repeat\n\
                 31-38 i2c-1: Address write: 62\n40-48 i2c-1: Data write: 02\n\
                 49-57 i2c-1: Data write: 80\n59-59 i2c-1: Stop\n";
    let shell = Shell::new().with("c.txt", words);
    let doctor = |more| shell.run(&format!("--chip pca9633@0x62 --from c.txt doctor{more}")).stdout;
    assert!(!doctor("").contains("wake-delay"));
    assert!(doctor(" --time-unit 400kHz").contains("wake-delay"));
    assert_eq!(shell.json("decode c.txt")["untimed"], true);
}

#[test]
fn the_board_decides_the_width_of_addresses_unless_an_option_does() {
    let rows = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.1,0,0x2A,0x02,Write,ACK\n";
    let shell = Shell::new().with("c.csv", rows);
    let address = |options: &str| {
        shell.json(&format!("{options}decode c.csv"))["transfers"][0]["messages"][0]["address"]
            .clone()
    };
    assert_eq!(address(""), 0x2A);
    assert_eq!(address("--chip pca9634@0x15 "), 0x15);
    assert_eq!(address("--chip pca9634@0x15 --address-bits 7 "), 0x2A);
}
