//! What was released keeps working. `samples/answers.txt` has the answers of 4ad0b50, and says how
//! to read them. `samples/answers-fb94d0e.txt` has what that release added.

use std::fs;

use serde_json::{Value, json};

use crate::rig::Shell;
use crate::samples;

const ANYTHING: &str = "…";

/// Whether `actual` has everything that `saved` has.
fn keeps(actual: &Value, saved: &Value) -> bool {
    match (actual, saved) {
        (Value::Object(actual), Value::Object(saved)) => {
            saved.iter().all(|(key, saved)| actual.get(key).is_some_and(|own| keeps(own, saved)))
        }
        (Value::Array(actual), Value::Array(saved)) => {
            let (required, may_grow) = match saved.split_last() {
                Some((last, others)) if last == ANYTHING => (others, true),
                _ => (&saved[..], false),
            };
            let mut unmatched = actual.iter();
            (may_grow || actual.len() == required.len())
                && required.iter().all(|saved| unmatched.any(|own| keeps(own, saved)))
        }
        (Value::String(actual), Value::String(saved)) => fits(actual, saved),
        (Value::Number(actual), Value::Number(saved)) if actual.is_f64() && saved.is_f64() => {
            let (actual, saved) = (actual.as_f64().unwrap(), saved.as_f64().unwrap());
            (actual - saved).abs() <= 1e-7 * saved.abs() + 1e-12
        }
        _ => actual == saved,
    }
}

/// Whether `text` is `pattern` with any text in place of each [`ANYTHING`].
fn fits(text: &str, pattern: &str) -> bool {
    let Some((start, rest)) = pattern.split_once(ANYTHING) else { return text == pattern };
    let (middle, end) = rest.rsplit_once(ANYTHING).unwrap_or(("", rest));
    let inside = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    let left_over = inside.and_then(|inside| {
        middle.split(ANYTHING).try_fold(inside, |rest, piece| Some(rest.split_once(piece)?.1))
    });
    left_over.is_some()
}

#[test]
fn commands_scripts_and_board_files_give_the_answers_of_4ad0b50() {
    assert_answers(include_str!("samples/answers.txt"), 48);
}

#[test]
fn commands_scripts_and_board_files_give_the_answers_of_fb94d0e() {
    assert_answers(include_str!("samples/answers-fb94d0e.txt"), 31);
}

fn assert_answers(answers: &str, least_count: usize) {
    let cases: Vec<_> = answers.split("\n$ ").skip(1).collect();
    assert!(cases.len() >= least_count);
    for case in cases {
        let (arguments, expectations) = case.split_once('\n').unwrap();
        let shell = samples::shell();
        let ran = samples::run(&shell, arguments);
        for (subject, saved) in expectations.lines().map(|line| line.split_once(' ').unwrap()) {
            let actual = match subject {
                "exit" => json!(ran.status),
                "stdout" if saved.starts_with('{') => ran.json(),
                "stdout" => json!(ran.stdout),
                file => json!(fs::read_to_string(shell.path(file)).unwrap()),
            };
            assert!(
                keeps(&actual, &serde_json::from_str(saved).unwrap()),
                "{arguments}\n{subject} was {saved}\nand is {actual}\n{}",
                ran.stderr
            );
        }
    }
}

#[test]
fn serve_names_its_port_in_each_released_protocol() {
    for protocol in ["i2cdriver", "buspirate", "firmata"] {
        assert!(keeps(&samples::answer_of_serve(protocol), &json!({"port": "/dev/…"})));
    }
}

/// `--help` comes last, so the options before it are checked and no window opens.
#[test]
fn the_window_takes_its_released_options() {
    let views = "overview registers color waveforms log doctor script scan calibrate power connect";
    let others =
        ["--size 1100x700 --theme light --screenshot s.png", "--theme dark --serve firmata"];
    let views = views.split(' ').map(|view| format!("--view {view}"));
    let status = |options: &str| Shell::new().run(&format!("{options} --help")).status;
    for options in views.chain(others.map(String::from)) {
        assert_eq!(status(&options), 0, "{options}");
    }
    assert_eq!(status("--view nothing"), 2);
}

/// The cases with saved answers cannot have these, which need another board or Linux.
#[test]
fn the_released_backends_and_exec_are_still_taken() {
    let status = |options: &str| Shell::new().run(&format!("{options} --help")).status;
    for options in [
        "--backend ssh:pi@board,bus=1,port=2222,sudo=on,force=on,timeout=5000",
        "--backend console:/dev/ttyUSB0,bus=i2c0,baud=115200,dtr=off,rts=off",
        "--exec true",
        "dump --exec true",
    ] {
        assert_eq!(status(options), 0, "{options}");
    }
    assert_eq!(status("--backend ssh:pi@board,nothing=1"), 2);
}

#[test]
fn an_answer_may_gain_but_neither_lose_nor_change() {
    let saved = json!({"fixed": [1, 2], "open": [0.5, "…"], "text": "a…b…c"});
    let grown = json!({"fixed": [1, 2], "open": [0.1, 0.5], "text": "a, b, c", "new": 0});
    assert!(keeps(&grown, &saved));
    for (key, value) in [
        ("fixed", json!([1, 2, 3])),
        ("fixed", json!([2, 1])),
        ("fixed", json!([1.0, 2.0])),
        ("open", json!([0.501])),
        ("text", json!("a, c")),
        ("text", json!(null)),
    ] {
        let mut changed = grown.clone();
        changed[key] = value;
        assert!(!keeps(&changed, &saved), "{changed}");
    }
    assert!(!keeps(&json!({"fixed": [1, 2], "open": [0.5]}), &saved));
}
