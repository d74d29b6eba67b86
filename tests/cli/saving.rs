//! Saved registers and colours, from one run of the program to the next.

use ledbench_backends::{Emulator, Protocol, Server};
use ledbench_chips::{ChipId, Reg};
use ledbench_core::board::Board;
use serde_json::json;

use crate::rig::{Shell, column};

const BOARD: &str = "# Mine.\n[[chip]]\npart = 'pca9633'\naddress = 0x62\n[[fixture]]\nname = 'f'\n\
    emitters = [{ chip = 'U1', channel = 0, color = 'red' }]\n";

fn tuned() -> Shell {
    let shell =
        Shell::new().with("b.toml", BOARD).with("s", "color f #ff0000 50%\nset U1.LEDOUT.LDR3 on");
    assert_eq!(shell.json("b.toml --script s save b.toml"), json!({"file": "b.toml", "format": 2}));
    shell
}

#[test]
fn the_emulator_opens_in_the_saved_state_and_other_commands_keep_it() {
    let shell = tuned().with("meter.csv", "color,x,y,Y\nred,0.69,0.31,30\n");
    shell.json("b.toml calibrate f meter.csv");
    shell.json("b.toml scan --identify --save b.toml");
    assert_eq!(
        column(&shell.json("b.toml outputs")["outputs"], "lit"),
        json!([0.5, 0.0, 0.0, 1.0])
    );
    let text = std::fs::read_to_string(shell.path("b.toml")).unwrap();
    assert!(text.contains("# Mine.") && text.contains("color = \"#ff0000 50%\""), "{text}");
}

#[test]
fn a_real_board_gets_the_saved_state_only_with_restore() {
    let chips = Emulator::new(Board::from_chip_specs(["pca9633@0x62"]).unwrap().sockets());
    let server = Server::start(Protocol::I2cDriver, &chips, || {}).unwrap();
    let (shell, held) =
        (tuned(), || [0, 2, 8].map(|reg| chips.chip(ChipId(0)).unwrap().stored(Reg::new(reg))));
    shell.json(&format!("b.toml --backend i2cdriver:{} outputs", server.path()));
    assert_eq!(held(), [0x11, 0x00, 0x00]);
    let erasing = shell.run(&format!("b.toml --backend i2cdriver:{} save b.toml", server.path()));
    assert!(erasing.status == 2 && erasing.stderr.contains("--restore"), "{}", erasing.stderr);
    shell.json(&format!("b.toml --backend i2cdriver:{} outputs --restore", server.path()));
    assert_eq!(held(), [0x01, 0x80, 0x42]);
    shell.json(&format!("b.toml --backend i2cdriver:{} save b.toml", server.path()));
}

#[test]
fn save_spares_a_file_that_it_was_not_given_and_restore_needs_one() {
    let shell = tuned();
    assert!(shell.run("--chip pca9533@0x62 save b.toml").stderr.contains("b.toml exists"));
    assert_eq!(shell.json("--chip pca9533@0x62 save new.toml")["format"], 1);
    assert_eq!(shell.run("--restore dump").status, 2);
}

#[test]
fn a_script_is_told_when_it_does_not_start_from_power_up() {
    let shell = tuned().with("raw", "i2cset -y 2 0x62 0x04 0xc0");
    for command in ["--script raw doctor", "run raw", "--json --script raw outputs"] {
        assert!(shell.run(command).stderr.contains("runs on the demo board"), "{command}");
    }
    assert!(shell.run("b.toml --script raw doctor").stderr.contains("not from power-up"));
    for command in ["doctor", "--chip pca9633@0x62 run raw", "--example demo run raw"] {
        assert!(!shell.run(command).stderr.contains("note:"), "{command}");
    }
}

const TWO_CHIPS: &str = "format = 2\n\
    [[chip]]\nname = 'U1'\npart = 'pca9633'\naddress = 0x62\n\
    registers = { MODE1 = 0x01, PWM0 = 0x80, PWM1 = 0x20, LEDOUT = 0x0A }\n\
    [[chip]]\nname = 'U2'\npart = 'pca9533'\naddress = 0x63\nregisters = { LS0 = 0x05 }\n\
    [[fixture]]\nname = 'f'\ncolor = '#ff0000 50%'\n\
    emitters = [{ chip = 'U1', channel = 0, color = 'red' }]\n";

/// What `board` becomes when it is saved after `write` was recorded, and then `script` has run.
fn saved_after(board: &str, write: &str, script: &str) -> String {
    let log = format!("$ i2cset -y 1 0x62 {write}\n");
    let shell = Shell::new().with("b.toml", board).with("log", &log).with("s", script);
    let script = if script.is_empty() { "" } else { "--script s" };
    shell.json(&format!("b.toml --from log {script} save b.toml"));
    std::fs::read_to_string(shell.path("b.toml")).unwrap()
}

#[test]
fn saving_after_a_recording_keeps_what_it_did_not_show() {
    let with_duty = TWO_CHIPS.replace("PWM1 = 0x20", "PWM1 = 0x33");
    assert_eq!(saved_after(TWO_CHIPS, "0x03 0x33", ""), with_duty);
    // The edit of a field reads the chip first.
    assert_eq!(
        saved_after(TWO_CHIPS, "0x03 0x33", "set U1.LEDOUT.LDR3 on"),
        with_duty.replace("LEDOUT = 0x0A", "LEDOUT = 0x4A")
    );
    // A power-up value that was shown counts, and the colour that it puts out goes.
    assert_eq!(
        saved_after(TWO_CHIPS, "0x02 0x00", ""),
        TWO_CHIPS.replace("PWM0 = 0x80, ", "").replace("color = '#ff0000 50%'\n", "")
    );
}

#[test]
fn saving_after_a_recording_keeps_a_colour_that_has_no_registers() {
    let board = BOARD.replace("name = 'f'", "name = 'f'\ncolor = '#ff0000 50%'");
    let saved = saved_after(&format!("format = 2\n{board}"), "0x03 0x33", "");
    assert!(saved.contains("PWM0 = 0x80, PWM1 = 0x33") && saved.contains("#ff0000 50%"), "{saved}");
}
