//! `console:` at this computer's own `sh`, on a pseudo-terminal.

use ledbench_backends::{Emulator, Status, Transfer};

use super::linux_board::{LinuxBoard, Quirk};
use super::{assert_round_trip, assert_says, bus_names, why};
use crate::cable::{self, Cable, Running, Way};
use crate::suite::{Connection, at, board, stored};

const SPEC: &str = "console:PORT,bus=1";
const KERNEL_MESSAGE: &str = "[  812.304117] usb 1-1: new device number 4\r\n";

fn plug_in(chips: &Emulator) -> (Cable, (Running, LinuxBoard)) {
    plug_in_at(chips, "\x1B[1;32mroot@board\x1B[0m:~# ")
}

fn plug_in_at(chips: &Emulator, prompt: &str) -> (Cable, (Running, LinuxBoard)) {
    let board = LinuxBoard::new(chips, Quirk::None);
    let mut sh = board.sh();
    sh.env("PS1", prompt);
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
        sent.starts_with("n\x15") && sent.contains("\runame\r") && !sent.contains("exit"),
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
fn a_changed_character_reaches_no_chip_and_spoils_no_read() {
    let chips = board();
    let (cable, (_shell, board)) = plug_in(&chips);
    let mut backend = cable.open(SPEC).unwrap();
    // The last three make Ctrl-S, an early Enter and a lost one.
    for (duty, way, old, new) in [
        (0x10, Way::Out, "0x02 0x10", "0x03 0x10"),
        (0x20, Way::Back, "+0x20", "+0x21"),
        (0x30, Way::Out, "0x30", "0x\x130"),
        (0x40, Way::Out, "w2@0x62", "w2@0x62\r"),
        (0x50, Way::Out, "\r", "-"),
    ] {
        let before = board.transfers();
        cable.damage_once(way, old, new);
        assert_round_trip(backend.as_mut(), duty);
        assert_eq!((stored(&chips, 0, 0x03), board.transfers() - before), (0x00, 2), "{new}");
    }
}

/// Connects, probes every address and writes, on a cable that harms one character in 500.
fn assert_works_despite(harm: fn(u8, u64) -> Option<u8>) {
    let (cable, (_shell, board)) = plug_in(&board());
    cable.wear(500, harm);
    let mut backend = cable.open(SPEC).unwrap();
    let probes: Vec<_> = (0x08..=0x77).map(|address| Transfer::write(at(address), [])).collect();
    let outcomes = (0x08..).zip(backend.run(&probes).unwrap());
    let found = outcomes.filter(|(_, outcome)| outcome.status == Status::Acked);
    assert_eq!(found.map(|(address, _)| address).collect::<Vec<u8>>(), [0x15, 0x62, 0x70]);
    (1..=10).for_each(|duty| assert_round_trip(backend.as_mut(), duty));
    assert_eq!(board.transfers(), 112 + 20);
}

#[test]
fn steady_loss_only_slows_it() {
    assert_works_despite(|_, _| None);
}

#[test]
fn steadily_flipped_bits_only_slow_it() {
    assert_works_despite(|byte, random| Some(byte ^ 1 << (random % 8)));
}

#[test]
fn a_hopeless_cable_is_blamed_and_not_the_shell() {
    let (cable, (_shell, board)) = plug_in(&board());
    let mut backend = cable.open(SPEC).unwrap();
    cable.wear(1, |byte, _| Some(if byte == b'0' { b'1' } else { byte }));
    assert_says(
        &why(backend.run(&[Transfer::write(at(0x62), [0x02, 0x40])])),
        &["lost or changed"],
    );
    assert_eq!(board.transfers(), 0);
}

#[test]
fn a_prompt_may_have_a_clock_an_arrow_or_any_folder() {
    for prompt in ["[12:34:56] pi@board:~$ ", "~/leds\n❯ ", "[root@board autoboot]# "] {
        let (cable, _board) = plug_in_at(&board(), prompt);
        assert_round_trip(cable.open(SPEC).unwrap().as_mut(), 0x40);
    }
}

#[test]
fn a_question_that_was_left_waiting_is_never_answered_yes() {
    let board = LinuxBoard::new(&board(), Quirk::None);
    let script = "read -r answer; echo \"$answer\" >\"$BOARD/answer\"; exec sh -i";
    std::fs::write(board.file("ask"), script).unwrap();
    let (cable, _shell) = cable::to_shell(board.sh(), "sh $BOARD/ask");
    assert_round_trip(cable.open(SPEC).unwrap().as_mut(), 0x40);
    assert_eq!(std::fs::read_to_string(board.file("answer")).unwrap(), "n\n");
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
