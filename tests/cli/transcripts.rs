//! A terminal's text, as a record under `--from` and as steps under `--script`.

use serde_json::{Value, json};

use crate::rig::{Shell, column};

const PROMPT: &str = "pi@pi:~ $";

fn codes(shell: &Shell, arguments: &str) -> Value {
    column(&shell.run(&format!("{arguments} --json doctor")).json()["findings"], "code")
}

#[test]
fn a_failed_write_lights_nothing_as_a_record_and_is_warned_of_when_it_now_works() {
    let text = format!(
        "{PROMPT} i2cset -y 1 0x62 0x00 0x01\nError: Write failed\n\
         {PROMPT} i2cset -y 1 0x62 0x08 0x01\nError: Write failed\n"
    );
    let shell = Shell::new().with("t", &text);
    assert_eq!(codes(&shell, "--chip pca9633@0x62 --from t"), json!(["absent"]));

    let afresh = shell.run("--chip pca9633@0x62 --script t --json outputs");
    assert_eq!(afresh.json()["outputs"][0]["lit"], 1.0);
    assert!(afresh.stderr.contains("t:1"), "{afresh:?}");
}

#[test]
fn several_buses_ask_for_the_option_that_picks_one() {
    let text = format!("{PROMPT} i2cset -y 13 0x62 2 0x11\n{PROMPT} i2cset -y 14 0x62 2 0x22\n");
    let shell = Shell::new().with("t", &text);
    let asked = shell.run("--from t doctor");
    assert!(asked.status == 2 && asked.stderr.contains("(13, 14): choose one with --bus"));

    for source in ["--from", "--script"] {
        for (bus, duty) in [(13, 0x11), (14, 0x22)] {
            let dump = shell.json(&format!("--chip pca9633@0x62 {source} t --bus {bus} dump"));
            assert_eq!(dump["chips"][0]["registers"][2]["value"], duty, "{source}");
        }
    }
}

#[test]
fn a_file_given_to_the_wrong_option_is_sent_to_the_right_one() {
    let shell = Shell::new()
        .with("board", "[[chip]]\npart = 'pca9633'\naddress = 0x62\n")
        .with("meter", "x,y,Y\n0.69,0.305,24\n")
        .with("capture", "write to 0x62 ack data: 0x08 0xAA\n")
        .with("loop", "for i in 2 3; do\n  i2cset -y 1 0x62 $i 0x80\ndone\n");
    for (arguments, advice) in [
        ("--from board", "--board"),
        ("--script board", "--board"),
        ("--from meter", "calibrate"),
        ("--script meter", "calibrate"),
        ("--script capture", "--from"),
        ("--from loop", "--exec"),
        ("--script loop", "--exec"),
    ] {
        let ran = shell.run(&format!("{arguments} doctor"));
        assert!(ran.status == 2 && ran.stderr.contains(advice), "{arguments}: {ran:?}");
    }
}

#[test]
fn a_register_that_a_recording_never_shows_is_not_said_to_have_been_set() {
    let duty = format!("{PROMPT} i2cset -y 1 0x62 0x02 0x40\n");
    let shell = Shell::new()
        .with("duty", &duty)
        .with("both", &format!("{duty}{PROMPT} i2cset -y 1 0x62 0x08 0x00\n"));
    let doctor = |file| shell.run(&format!("--chip pca9633@0x62 --from {file} doctor")).stdout;
    assert!(doctor("duty").contains("LEDOUT is Off there from power-up, and the recording never"));
    assert!(doctor("both").contains("LEDOUT is set to Off there."));
}

#[test]
fn a_chip_that_a_recording_never_mentions_gets_no_warning_about_its_outputs() {
    let shell = Shell::new()
        .with("b.toml", "[[chip]]\npart = 'pca9634'\naddress = 0x15\nwiring = 'n-driver'")
        .with("other", &format!("{PROMPT} i2cset -y 1 0x3e 0x00 0x01\n"))
        .with("own", &format!("{PROMPT} i2cset -y 1 0x15 0x00 0x01\n"));
    let is_warned = |file| {
        codes(&shell, &format!("b.toml --from {file}"))
            .as_array()
            .unwrap()
            .contains(&json!("inverted"))
    };
    assert_eq!([is_warned("other"), is_warned("own")], [false, true]);
}
