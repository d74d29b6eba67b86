//! The commands and files that the manual shows.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::rig::Shell;
use crate::samples;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(name)).unwrap()
}

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let names = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    names.chain(["README.md".into()]).collect()
}

fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs a shell line in the folder of `shell`, with the program on the path.
fn assert_runs(shell: &Shell, line: &str) {
    let folder = Path::new(env!("CARGO_BIN_EXE_ledbench")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut sh = Command::new("sh");
    sh.args(["-c", line]).current_dir(shell.path("")).env("PATH", path).stdin(Stdio::null());
    let output = sh.output().unwrap();
    // A line that is there to show a fault says so.
    let expected = i32::from(line.contains("# exits with 1"));
    assert_eq!(output.status.code(), Some(expected), "{line}\n{output:?}");
}

#[test]
fn every_ledbench_command_in_the_manual_runs() {
    let mut count = 0;
    for name in pages() {
        let (text, shell) = (page(&name), Shell::new());
        let lines = blocks(&text, "sh").flat_map(str::lines);
        let is_ours = |line: &&str| line.starts_with("ledbench ") || line.contains("| ledbench ");
        count += lines.filter(is_ours).map(|line| assert_runs(&shell, line)).count();
    }
    assert!(count >= 8, "{count}");
}

#[test]
fn the_manuals_board_file_opens() {
    let text = page("docs/board-files.md");
    let (whole, parts): (Vec<_>, Vec<_>) =
        blocks(&text, "toml").partition(|own| own.contains("behind"));
    Shell::new().with("b.toml", &whole.concat()).json("b.toml outputs");
    let board = parts.concat();
    let outputs = Shell::new().with("b.toml", &board).json("b.toml --scene evening outputs");
    assert!(outputs["outputs"][2]["lit"].as_f64().unwrap() > 0.1);
}

/// The path and the type of everything in `value`, such as `(".chips[].name", "string")`.
fn shape(path: &str, value: &Value) -> BTreeSet<(String, &'static str)> {
    let (kind, mut parts) = match value {
        Value::Null => ("null", BTreeSet::new()),
        Value::Bool(_) => ("boolean", BTreeSet::new()),
        Value::Number(number) if number.is_f64() => ("fraction", BTreeSet::new()),
        Value::Number(_) => ("integer", BTreeSet::new()),
        Value::String(_) => ("string", BTreeSet::new()),
        Value::Array(members) => {
            ("list", members.iter().flat_map(|own| shape(&format!("{path}[]"), own)).collect())
        }
        Value::Object(keys) => {
            let parts = keys.iter().flat_map(|(key, own)| shape(&format!("{path}.{key}"), own));
            ("object", parts.collect())
        }
    };
    parts.insert((path.to_owned(), kind));
    parts
}

/// Answers of `command` that have all of its keys between them.
fn real_answers(command: &str) -> Vec<Value> {
    let lines: &[&str] = match command {
        "serve" => return vec![samples::answer_of_serve("i2cdriver")],
        "run" => &["--chip pca9633@0x62 run refused.txt --keep-going"],
        "wave" => &["board.toml wave --duration 1ms --out pins.vcd"],
        "color" => &["board.toml color status 3000K"],
        "calibrate" => &[
            "--board board.toml calibrate status meter.csv",
            "board.toml calibrate status checked.csv",
        ],
        "scan" => &["board.toml scan --identify"],
        "doctor" => &[
            "--chip pca9633@0x62 --script asleep.txt doctor",
            "board.toml --scene evening doctor",
            "board.toml --fault absent:U1 doctor",
        ],
        "power" => &["board.toml power", "hot.toml --script on.txt power"],
        "decode" => &["decode capture.vcd"],
        "save" => &["board.toml --scene evening save saved.toml"],
        "adapters" => &["adapters"],
        _ => &[&format!("board.toml --scene evening {command}")],
    };
    let answer = |line| {
        let ran = samples::shell().run(&format!("--json {line}"));
        assert!(ran.status <= 1, "{line}: {ran:?}");
        ran.json()
    };
    lines.iter().map(answer).collect()
}

#[test]
fn the_manuals_json_has_the_keys_and_types_of_the_real_answers() {
    let text = page("docs/commands.md");
    let (mut faults, mut checked) = (Vec::new(), 0);
    for section in text.split("\n## `").skip(1) {
        let command = section.split([' ', '`']).next().unwrap();
        let examples: Vec<Value> =
            blocks(section, "json").map(|json| serde_json::from_str(json).unwrap()).collect();
        if examples.is_empty() {
            continue;
        }
        checked += examples.len();
        let [documented, real]: [BTreeSet<_>; 2] = [examples, real_answers(command)]
            .map(|values| values.iter().flat_map(|value| shape("", value)).collect());
        for (path, kind) in documented.difference(&real) {
            faults.push(format!("{command}: no real answer has {path} as {kind}"));
        }
        for (path, kind) in real.difference(&documented) {
            // The prose says which of the keys can be null.
            if *kind != "null" || documented.iter().all(|(own, _)| own != path) {
                faults.push(format!("{command}: the manual lacks {path} as {kind}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert_eq!(checked, blocks(&text, "json").count(), "some JSON is under no command");
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for name in pages() {
        let (text, folder) = (page(&name), Path::new(ROOT).join(&name));
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.starts_with("http") || folder.with_file_name(target).exists(),
                "{name}: {target}"
            );
        }
    }
}

#[test]
#[ignore = "needs dpkg-dev, Xvfb and OpenGL"]
fn the_debian_package_holds_a_program_that_opens_the_demo() {
    let shell = Shell::new();
    let build = format!("LEDBENCH=$(command -v ledbench) '{ROOT}/packaging/build-deb'");
    assert_runs(&shell, &format!("dpkg-deb -x \"{ROOT}/$({build})\" ."));
    assert_runs(
        &shell,
        "XDG_DATA_HOME=$PWD xvfb-run -a -s '-screen 0 1440x900x24' usr/bin/ledbench --size 1100x700 --screenshot demo.png",
    );
    let picture =
        png::Decoder::new(std::io::Cursor::new(std::fs::read(shell.path("demo.png")).unwrap()));
    assert_eq!(picture.read_info().unwrap().info().size(), (1100, 700));
    for file in [
        "lib/udev/rules.d/70-ledbench.rules",
        "share/applications/ledbench.desktop",
        "share/bash-completion/completions/ledbench",
        "share/doc/ledbench/fonts/Inter.txt",
        "share/icons/hicolor/scalable/apps/ledbench.svg",
        "share/man/man1/ledbench.1.gz",
    ] {
        assert!(std::fs::metadata(shell.path("usr").join(file)).unwrap().len() > 50, "{file}");
    }
}
