//! What the window saves never lands on what it has opened.

use std::fs;
use std::path::{Path, PathBuf};

use eframe::egui::{Key, Modifiers};
use tempfile::TempDir;

use crate::rig::Rig;

const TRANSCRIPT: &str = "$ i2cset -y 1 0x62 0x03 0x33\n";
const SAVED: &str = "address = 0x62\nregisters = { MODE1 = 0x01, PWM0 = 0x80, LEDOUT = 0x0A }";
const REFUSAL: &str = "which ledbench reads";

/// A window that has opened `board.toml`, whose LED0 is half lit.
fn at_work() -> (TempDir, Rig) {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::rgb("pca9633", ""));
    let board = Rig::rgb_text("pca9633").replace("address = 0x62", SAVED);
    open(&mut rig, &folder, "board.toml", &format!("format = 2\n{board}"));
    (folder, rig)
}

fn open(rig: &mut Rig, folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    rig.drop_file(&path);
    path
}

fn answer<'a>(rig: &'a mut Rig, path: &Path) -> &'a mut Rig {
    rig.enter("File path", path.to_str().unwrap())
}

#[test]
fn nothing_is_saved_over_a_file_that_was_opened_as_something_else() {
    let (folder, mut rig) = at_work();
    let board = folder.path().join("board.toml");
    let script = open(&mut rig, &folder, "steps.txt", "set U1.PWM0 1\n");
    let recording = open(&mut rig, &folder, "log.txt", TRANSCRIPT);
    rig.wait_for("log.txt").click_row("f");
    let meter = open(&mut rig, &folder, "meter.csv", "color,x,y,Y\nred,0.69,0.31,30\n");
    let link = folder.path().join("link");
    fs::hard_link(&board, &link).unwrap();

    type Ask = fn(&mut Rig) -> &mut Rig;
    let saves: [(Ask, &[&PathBuf]); 4] = [
        (|rig| rig.click("Bus log").click("Save CSV…"), &[&board, &link, &recording, &meter]),
        (|rig| rig.click("Export…").click("Save…"), &[&board, &script]),
        (|rig| rig.click("Script").click("Save the script…"), &[&link, &recording]),
        (|rig| rig.menu("File", "Save board as…"), &[&script, &recording, &meter]),
    ];
    for (ask, paths) in saves {
        for path in paths {
            let before = fs::read(path).unwrap();
            assert!(answer(ask(&mut rig), path).shows(REFUSAL), "{path:?}");
            assert_eq!(fs::read(path).unwrap(), before);
            rig.click("Cancel");
        }
    }

    let before = fs::read(&board).unwrap();
    answer(rig.menu("File", "Save waveforms as VCD…"), &board).wait_for(REFUSAL);
    assert_eq!(fs::read(&board).unwrap(), before);
}

#[test]
fn a_script_is_saved_back_with_its_line_ends() {
    let (folder, mut rig) = at_work();
    let script = open(&mut rig, &folder, "steps.txt", "wait 1ms\r\n");
    answer(rig.fill("Script text", "wait 2ms\nwait 3ms\n").click("Save the script…"), &script);
    assert_eq!(fs::read_to_string(script).unwrap(), "wait 2ms\r\nwait 3ms\r\n");
}

#[test]
fn saving_after_a_recording_keeps_what_it_did_not_show() {
    let (folder, mut rig) = at_work();
    open(&mut rig, &folder, "log.txt", TRANSCRIPT);
    rig.wait_for("log.txt").press(Modifiers::COMMAND, Key::S);
    let text = fs::read_to_string(folder.path().join("board.toml")).unwrap();
    assert!(text.contains("{ MODE1 = 0x01, PWM0 = 0x80, LEDOUT = 0x0A, PWM1 = 0x33 }"), "{text}");
}
