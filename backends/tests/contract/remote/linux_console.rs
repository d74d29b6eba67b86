//! `console:` at this computer's own `sh`, on a pseudo-terminal.

use ledbench_backends::{Emulator, Transfer};

use super::linux_board::{LinuxBoard, Quirk};
use super::{assert_round_trip, assert_says, bus_names, why};
use crate::cable::{self, Cable, Running};
use crate::suite::{Connection, at, board};

const SPEC: &str = "console:PORT,bus=1";
const KERNEL_MESSAGE: &str = "[  812.304117] usb 1-1: new device number 4\r\n";

fn plug_in(chips: &Emulator) -> (Cable, (Running, LinuxBoard)) {
    let board = LinuxBoard::new(chips, Quirk::None);
    let mut sh = board.sh();
    sh.env("PS1", "\x1B[1;32mroot@board\x1B[0m:~# ");
    let (cable, shell) = cable::to_shell(sh, "sh -i");
    (cable, (shell, board))
}

fn connect(chips: &Emulator) -> Connection {
    let (cable, board) = plug_in(chips);
    cable.connect(SPEC, board)
}

transfer_contract!(connect);
fault_contract!(connect);

fn lines_sent(cable: &Cable) -> usize {
    cable.take_sent().iter().filter(|&&byte| byte == b'\r').count()
}

#[test]
fn a_batch_is_one_line() {
    let (cable, _board) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    lines_sent(&cable);
    let probes: Vec<_> = (0x01..=0x7F).map(|address| Transfer::write(at(address), [])).collect();
    backend.run(&probes).unwrap();
    assert_eq!(lines_sent(&cable), 1);
}

#[test]
fn the_shell_is_left_at_its_own_prompt_even_by_a_run_that_was_killed() {
    let (cable, _board) = plug_in(&board());
    let buses = ["bus=1 bcm2835 (i2c@7e804000)", "bus=20 fef04500.i2c"];
    assert_eq!(bus_names(cable.spec("console:PORT").buses()), buses);
    cable.take_sent();
    let backend = cable.open(SPEC).unwrap();
    let sent = String::from_utf8(cable.take_sent()).unwrap();
    assert!(
        sent.starts_with("\x15 \runame\r") || sent.starts_with("4 exit\r\x15 \runame"),
        "{sent}"
    );

    std::mem::forget(backend);
    assert_round_trip(cable.open(SPEC).unwrap().as_mut(), 0x40);
}

#[test]
fn a_kernel_message_anywhere_in_a_reply_does_no_harm() {
    let (cable, _board) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    // The echo and the answer are about 150 bytes.
    for place in 0..170 {
        cable.interrupt(place.into(), KERNEL_MESSAGE);
        assert_round_trip(backend.as_mut(), place);
    }
}

#[test]
fn an_answer_that_other_text_breaks_is_asked_for_again_and_nothing_runs_twice() {
    let (cable, (_shell, board)) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    let read = [Transfer::write_read(at(0x62), [0x80], 13)];
    cable.take_sent();
    let expected = backend.run(&read).unwrap();
    cable.interrupt(cable.take_sent().len() + 20, "eth0: link is up\r\n");
    let before = board.transfers();
    assert_eq!(backend.run(&read).unwrap(), expected);
    assert_eq!((lines_sent(&cable), board.transfers() - before), (2, 1));
}

#[test]
fn a_small_input_buffer_is_typed_into_more_slowly() {
    let (cable, _board) = plug_in(&board());
    cable.limit_bursts(8);
    assert_round_trip(cable.open(SPEC).unwrap().as_mut(), 0x40);
}

#[test]
fn nothing_is_typed_after_a_reboot() {
    let (cable, _board) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    cable.interrupt(10, "\r\nU-Boot SPL 2024.01 (Jan 08 2024)\r\n");
    let write = [Transfer::write(at(0x62), [0x02, 0x40])];
    assert_says(&why(backend.run(&write)), &["has rebooted"]);
    cable.take_sent();
    assert_says(&why(backend.run(&write)), &["has rebooted"]);
    drop(backend);
    assert_eq!(cable.take_sent(), b"");
}
