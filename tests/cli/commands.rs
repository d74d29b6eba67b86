//! Each command's answer.

use std::fs::File;
use std::process::Stdio;

use serde_json::json;

use crate::rig::{Shell, column};

const RGB_BOARD: &str = r#"
[[chip]]
part = "pca9633"
address = 0x62

[[fixture]]
name = "status"
emitters = [
  { chip = "U1", channel = 2, color = "red" },
  { chip = "U1", channel = 1, color = "green" },
  { chip = "U1", channel = 0, color = "blue" },
]
"#;

#[test]
fn a_pasted_terminal_session_lights_a_channel() {
    let session = "pi@bench:~ $ sudo i2cset -y 1 0x62 0x00 0x01\n\
                   pi@bench:~ $ sudo i2cset -y 1 0x62 0x02 0x40\n\
                   pi@bench:~ $ sudo i2cset -y 1 0x62 0x08 0x06\n\
                   pi@bench:~ $\n";
    let answer = Shell::new().with("s", session).json("--chip pca9633@0x62 --script s outputs");
    let first = json!({"chip": "U1", "address": 98, "channel": 0, "low": 0.25, "high": 0.75,
                       "floating": 0.0, "lit": 0.25, "period_s": 1.024e-5});
    assert_eq!(answer["outputs"][0], first);
    assert_eq!(column(&answer["outputs"], "lit"), json!([0.25, 1.0, 0.0, 0.0]));
    assert_eq!(answer["outputs"][1]["period_s"], json!(null));
}

#[test]
fn run_reports_each_line_and_stops_at_a_nack() {
    let shell = Shell::new().with("s", "# modes\nw1@0x62 0x80 r2\nw2@0x62 0x0d 0\nw0@0x70\n");
    let ran = shell.run("--chip pca9633@0x62 run s --json");
    let lines = json!([
        {"line": 2, "status": "ok", "read": [0x91, 0x05]},
        {"line": 3, "status": "nack", "message": 0, "byte": 1, "read": []},
    ]);
    assert_eq!((ran.status, &ran.json()["lines"]), (1, &lines));
    assert!(ran.stderr.starts_with("error: s:3: U1 refused the control byte 0x0D"), "{ran:?}");
}

#[test]
fn keep_going_runs_every_line_and_still_fails() {
    let shell = Shell::new().with("s", "w0@0x11\nexpect U1.PWM0 7\nw0@0x70\n");
    let ran = shell.run("run s --keep-going --json --chip pca9633@0x62");
    assert_eq!(column(&ran.json()["lines"], "status"), json!(["nack", "failed", "ok"]));
    assert_eq!(ran.status, 1);
}

#[test]
fn a_dash_is_standard_input() {
    let shell = Shell::new().with("s", "i2cget -y 1 0x60 0x03\n");
    let script = File::open(shell.path("s")).unwrap();
    let output = shell.command("--chip pca9532@0x60 run -").stdin(script).output().unwrap();
    assert_eq!(output.stdout, b"line 1: 0x80\n1 step run: 1 ok\n");
}

#[test]
fn dump_reads_the_sheets_defaults_from_chips_named_on_both_sides_of_it() {
    let answer = Shell::new().json("--chip pca9633@0x62 dump --chip PCA9533D/02@0x63");
    let chips = &answer["chips"];
    assert_eq!(column(chips, "name"), json!(["U1", "U2"]));
    assert_eq!(column(chips, "part"), json!(["pca9633", "pca9533"]));
    assert_eq!(chips[0]["registers"][0], json!({"address": 0, "name": "MODE1", "value": 145}));
    assert_eq!(column(&chips[1]["registers"], "value"), json!([0x0F, 0, 0x80, 0, 0x80, 0]));
}

#[test]
fn dump_gives_null_for_a_chip_that_does_not_answer() {
    let shell = Shell::new().with("s", "pin U1.RESET low");
    let ran = shell.run("--chip pca9532@0x60 --chip pca9634@0x15 --script s --json dump");
    let first_value = |chip: usize| ran.json()["chips"][chip]["registers"][0]["value"].clone();
    assert_eq!((ran.status, first_value(0), first_value(1)), (1, json!(null), json!(145)));
}

#[test]
fn color_gives_codes_in_linear_light() {
    // sRGB 0x80 is 21.6 % of the light, and 21.6 % of 255 is 55.
    let answer =
        Shell::new().with("b.toml", RGB_BOARD).json("--board b.toml colour STATUS #ff8000");
    assert_eq!((&answer["codes"], &answer["in_gamut"]), (&json!([255, 55, 0]), &json!(true)));
}

#[test]
fn with_no_board_the_demo_has_all_five_parts_and_each_is_lit() {
    let shell = Shell::new();
    let parts = column(&shell.json("dump")["chips"], "part");
    assert_eq!(parts, json!(["pca9633", "pca9634", "pca9622", "pca9532", "pca9533"]));

    let answer = shell.json("outputs");
    let lit = answer["outputs"].as_array().unwrap().iter().filter(|pin| pin["lit"] != 0.0);
    let mut addresses: Vec<_> = lit.clone().map(|pin| pin["address"].as_u64().unwrap()).collect();
    addresses.dedup();
    assert_eq!(addresses, [0x62, 0x15, 0x20, 0x60, 0x63]);
    assert!(lit.filter_map(|pin| pin["period_s"].as_f64()).any(|period_s| period_s > 0.4));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let shell = Shell::new();
    let mut command = shell.command("wave --duration 50ms --out -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_calibration_goes_into_the_board_file_and_changes_the_codes() {
    // Equal luminances at sRGB's own primaries make white of 0.2126, 0.7152 and 0.0722 of each.
    let table = "LED;x;y;Y\nred;0,64;0,33;10\ngreen;0,3;0,6;10\nblue;0,15;0,06;10\n";
    let shell = Shell::new().with("b.toml", RGB_BOARD).with("t.csv", table);
    shell.json("b.toml calibrate status t.csv");
    assert_eq!(shell.json("b.toml color status #ffffff")["codes"], json!([76, 255, 26]));
}

#[test]
fn a_file_for_each_emitter_calibrates_and_one_of_all_checks_it() {
    // The first three add up to x 0.35, y 0.35 and Y 105.
    let lights = [(0.15, 0.05, 5.0), (0.7, 0.3, 30.0), (0.2, 0.7, 70.0), (0.35, 0.35, 107.1)];
    let mut shell = Shell::new().with("b.toml", RGB_BOARD);
    for (name, (x, y, lux)) in ["a", "b", "c", "d"].into_iter().zip(lights) {
        shell = shell.with(name, &format!("E(lx),{lux}\nCIE x,{x}\nCIE y,{y}\n"));
    }
    let answer = shell.json("b.toml calibrate status a b c d");
    assert_eq!(answer["emitters"][0], json!({"color": "red", "xyY": [0.7, 0.3, 30.0]}));
    assert!((answer["check"]["luminance_error"].as_f64().unwrap() - 0.02).abs() < 1e-6);
    let ran = shell.run("b.toml calibrate status d");
    assert!(ran.stdout.contains("by 0.0000 in u′v′ and +2.0 % in Y"), "{ran:?}");
    assert!(shell.run("a outputs").stderr.contains("give it to `calibrate`"));
}

#[test]
fn a_table_has_a_row_for_each_step_and_a_scene_sets_the_board() {
    let shell = Shell::new();
    let csv = shell.run("--example lamp table Lamp --dim 2700K --steps 9 --format csv").stdout;
    assert_eq!(csv.lines().filter(|line| line.starts_with(char::is_numeric)).count(), 9, "{csv}");
    let alarm = shell.json("--example grove --scene alarm outputs");
    assert_eq!(column(&alarm["outputs"], "lit"), json!([0.0, 0.0, 255.0 / 512.0, 0.0]));
}

#[test]
fn a_refusal_before_any_answer_is_still_one_json_value() {
    let ran = Shell::new().with("s", "w0@0x11").run("--json --script s dump");
    assert!(ran.status == 1 && ran.json()["error"].as_str().unwrap().starts_with("s:1: "));
}
