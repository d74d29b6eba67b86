//! `ssh:`, with a script in place of ssh.

use std::fs;
use std::process::Command;

use ledbench_backends::internal::open_with;
use ledbench_backends::{Backend, Emulator, Message, Status, Transfer, Trouble};

use super::linux_board::{LinuxBoard, Quirk, script};
use super::{assert_round_trip, assert_says, why};
use crate::suite::{Connection, Fault, at, board, stored};

fn log_in(board: &LinuxBoard, spec: &str) -> Result<Box<dyn Backend>, Trouble> {
    let mut ssh = board.sh();
    ssh.arg(script("ssh.sh"));
    open_with(ssh, &spec.parse().unwrap())
}

fn open(chips: &Emulator, quirk: Quirk) -> (LinuxBoard, Box<dyn Backend>) {
    let board = LinuxBoard::new(chips, quirk);
    let backend = log_in(&board, "ssh:pi@board,bus=1").unwrap();
    (board, backend)
}

fn connect_to(chips: &Emulator, quirk: Quirk) -> Connection {
    let (board, backend) = open(chips, quirk);
    let spoil = move |fault: Fault| fs::write(board.file(&format!("{fault:?}")), "").unwrap();
    Connection { backend, spoil: Box::new(spoil) }
}

fn connect(chips: &Emulator) -> Connection {
    connect_to(chips, Quirk::None)
}

transfer_contract!(connect);
fault_contract!(connect);

mod raspberry_pi_5 {
    transfer_contract!(|chips| super::connect_to(chips, super::Quirk::RaspberryPi5));
}

#[test]
fn a_controller_that_joins_no_writes_gets_them_one_by_one() {
    use crate::suite::messages_are_joined_by_repeated_starts_or_refused as joins;
    joins(|chips| connect_to(chips, Quirk::Nuvoton));
    joins(|chips| connect_to(chips, Quirk::Cp2112));
}

#[test]
fn a_timeout_of_a_cp2112_is_a_nack() {
    crate::suite::an_absent_chip_is_a_nack_and_the_batch_goes_on(|chips| {
        connect_to(chips, Quirk::Cp2112)
    });
}

#[test]
fn the_software_reset_is_reached_with_i2c_tools_4_4() {
    let (_board, mut backend) = open(&board(), Quirk::NewTools);
    let reset = Transfer::write(at(0x03), [0xA5, 0x5A]);
    assert_eq!(backend.run(&[reset]).unwrap()[0].status, Status::Acked);
}

fn kept(board: &LinuxBoard, name: &str) -> Vec<String> {
    fs::read_to_string(board.file(name)).unwrap_or_default().lines().map(String::from).collect()
}

/// One transfer that sets PWM0 of both chips.
fn frame(duty: u8) -> Transfer {
    let write = |address| Message::Write { address: at(address), data: vec![0x02, duty] };
    Transfer { messages: vec![write(0x62), write(0x15)] }
}

#[test]
fn a_frame_is_one_round_trip_of_one_ssh() {
    let chips = board();
    let (board, mut backend) = open(&chips, Quirk::None);
    let before = kept(&board, "lines").len();
    backend.run(&[frame(0x40), Transfer::write(at(0x15), [0xA2; 17]), frame(0x41)]).unwrap();
    assert_eq!((kept(&board, "lines").len() - before, stored(&chips, 1, 0x02)), (1, 0x41));
    assert_eq!(kept(&board, "arguments").iter().filter(|word| *word == "pi@board").count(), 1);
}

#[test]
fn probing_every_address_is_one_round_trip_however_many_drivers_hold() {
    let (board, mut backend) = open(&board(), Quirk::Held(&[0x20, 0x50, 0x62]));
    let before = kept(&board, "lines").len();
    let probes: Vec<_> = (0x01..=0x7F).map(|address| Transfer::write(at(address), [])).collect();
    let (mut rest, mut held) = (&probes[..], Vec::new());
    while let Err(error) = backend.run(rest) {
        held.push(rest[error.completed.len()].messages[0].address().get());
        rest = &rest[error.completed.len() + 1..];
    }
    assert_eq!((held, kept(&board, "lines").len() - before), (vec![0x20, 0x50, 0x62], 1));
}

#[test]
fn a_held_address_ends_the_batch_unless_forced() {
    let chips = board();
    let (board, mut backend) = open(&chips, Quirk::Held(&[0x62]));
    let batch = [Transfer::write(at(0x62), [0x02, 0x40]), Transfer::write(at(0x15), [0x02, 0x40])];
    let Trouble::Unsupported(text) = backend.run(&batch).unwrap_err().trouble else { panic!() };
    assert_says(&text, &["driver holds address 0x62", "force=on"]);
    assert_eq!([stored(&chips, 0, 0x02), stored(&chips, 1, 0x02)], [0, 0]);
    assert_round_trip(log_in(&board, "ssh:board,bus=1,force=on").unwrap().as_mut(), 0x40);
}

#[test]
fn a_raspberry_pi_5_gets_a_transfer_for_each_chip_and_that_is_said_once() {
    let chips = board();
    let (board, mut backend) = open(&chips, Quirk::RaspberryPi5);
    assert_eq!(backend.run(&[frame(0x40)]).unwrap()[0].status, Status::Acked);
    assert_says(&backend.take_warnings().concat(), &["cannot change address"]);
    let before = kept(&board, "lines").len();
    backend.run(&[frame(0x41)]).unwrap();
    assert_eq!([stored(&chips, 0, 0x02), stored(&chips, 1, 0x02)], [0x41, 0x41]);
    assert_eq!((kept(&board, "lines").len() - before, backend.take_warnings()), (1, Vec::new()));
}

#[test]
fn busybox_needs_no_links() {
    assert_round_trip(open(&board(), Quirk::OnlyBusyBox).1.as_mut(), 0x40);
}

#[test]
fn an_smbus_controller_takes_registers_one_at_a_time() {
    crate::suite::the_longest_message_arrives_whole(|chips| connect_to(chips, Quirk::OnlySmbus));
    crate::suite::an_address_alone_finds_a_chip(|chips| connect_to(chips, Quirk::OnlySmbus));
}

#[test]
fn what_the_board_lacks_is_named() {
    let buses = "bus=1 (bcm2835 (i2c@7e804000)) or bus=20 (fef04500.i2c)";
    for (quirk, spec, words) in [
        (Quirk::NoTools, "ssh:board,bus=1", ["tools are missing", "Install i2c-tools"]),
        (Quirk::NoPermission, "ssh:board,bus=1", ["Permission denied", "sudo=on"]),
        (Quirk::None, "ssh:board,bus=7", ["no I²C bus 7", buses]),
        (Quirk::None, "ssh:board", ["which bus", buses]),
    ] {
        assert_says(&why(log_in(&LinuxBoard::new(&board(), quirk), spec)), &words);
    }
}

#[test]
fn a_host_is_never_an_option_or_a_command() {
    let board = LinuxBoard::new(&board(), Quirk::None);
    for host in ["-oProxyCommand=x", "pi@-x", "a b", "a;b", "$(x)", "`x`", "a'b", "a\nb", "a:22"] {
        assert!(matches!(
            log_in(&board, &format!("ssh:{host},bus=1")),
            Err(Trouble::Unsupported(_))
        ));
    }
    assert_says(&why(log_in(&board, "ssh:board,port=v")), &["port is a number"]);
    assert_eq!(kept(&board, "arguments"), [""; 0]);

    log_in(&board, "ssh:pi@fe80::1%eth0,bus=1,port=2222").unwrap();
    let arguments = kept(&board, "arguments").join(" ");
    assert_says(&arguments, &["-p 2222 ", "-o BatchMode=yes ", " -- pi@fe80::1%eth0 sh -c"]);
}

#[test]
fn a_login_that_would_ask_a_question_says_what_to_do() {
    for (printed, advice) in [
        ("Host key verification failed.", "Run `ssh pi@board` once"),
        ("pi@board: Permission denied (publickey,password).", "`ssh-copy-id pi@board`"),
        ("@ WARNING: REMOTE HOST IDENTIFICATION HAS CHANGED! @", "has changed"),
        ("sudo: a password is required", "Leave out sudo=on"),
        ("ssh: connect to host board port 22: No route to host", "No route to host"),
    ] {
        let mut ssh = Command::new("sh");
        ssh.args(["-c", "echo \"$0\" >&2; exit 255", printed]);
        assert_says(&why(open_with(ssh, &"ssh:pi@board,bus=1".parse().unwrap())), &[advice]);
    }
}
