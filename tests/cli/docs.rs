//! The commands and files that the manual shows.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::rig::Shell;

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
fn the_manuals_board_file_opens_and_its_json_is_json() {
    let board: String = blocks(&page("docs/board-files.md"), "toml").collect();
    let outputs = Shell::new().with("b.toml", &board).json("b.toml --scene evening outputs");
    assert!(outputs["outputs"][2]["lit"].as_f64().unwrap() > 0.1);
    for example in blocks(&page("docs/commands.md"), "json") {
        assert!(serde_json::from_str::<serde_json::Value>(example).is_ok(), "{example}");
    }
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
