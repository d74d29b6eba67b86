//! `ssh:` through OpenSSH on the machine's loopback, to i2c-tools.

use std::fs;
use std::net::TcpStream;

use ledbench_backends::{Emulator, Spec};
use ledbench_chips::{Part, Socket};

use crate::machine::{under_real_kernel, wait_for};
use crate::programs::*;
use crate::suite::{Connection, at, stored};
use crate::usb::tiny_usb::TinyUsb;

const SERVER_CONFIG: &str = "\
ListenAddress 127.0.0.1:2222
HostKey /etc/ssh/host_key
AuthorizedKeysFile /etc/ssh/user_key.pub
StrictModes no
";
/// `board` is known and has the key. Each other host lacks one of those.
const CLIENT_CONFIG: &str = "\
Host board no-key
    HostKeyAlias board
Host board unknown
    IdentityFile /etc/ssh/user_key
Host *
    HostName 127.0.0.1
    Port 2222
    KexAlgorithms curve25519-sha256
    IdentitiesOnly yes
";

/// Starts the server, unless an earlier test has. It stays until the machine stops.
fn start_server() {
    let is_up = || TcpStream::connect("127.0.0.1:2222").is_ok();
    if is_up() {
        return;
    }
    run("mount -t tmpfs -o mode=755 tmpfs /etc/ssh").success();
    for key in ["host_key", "user_key"] {
        let line = format!("ssh-keygen -q -t ed25519 -N '' -f /etc/ssh/{key}");
        run_program(&["sh".as_ref(), "-c".as_ref(), line.as_ref()]).success();
    }
    let host_key = fs::read_to_string("/etc/ssh/host_key.pub").unwrap();
    fs::write("/etc/ssh/ssh_known_hosts", format!("board {host_key}")).unwrap();
    fs::write("/etc/ssh/sshd_config", SERVER_CONFIG).unwrap();
    fs::write("/etc/ssh/ssh_config", CLIENT_CONFIG).unwrap();
    fs::create_dir_all("/run/sshd").unwrap();
    run("/usr/sbin/sshd").success();
    wait_for("sshd to listen", is_up);
}

fn connect(board: &Emulator) -> Connection {
    start_server();
    let adapter = TinyUsb::plug_in(board);
    let spec: Spec = format!("ssh:root@board,bus={}", adapter.bus).parse().unwrap();
    Connection { backend: spec.open().unwrap(), spoil: Box::new(move |_| adapter.unplug()) }
}

transfer_contract!(connect);

#[test]
#[ignore = "needs QEMU, a kernel and OpenSSH"]
fn a_host_key_or_a_password_is_never_asked_for() {
    under_real_kernel(|| {
        start_server();
        ledbench("--backend ssh:unknown,bus=1 scan").assert_fails(3, "Run `ssh unknown` once");
        ledbench("--backend ssh:no-key,bus=1 scan").assert_fails(3, "`ssh-copy-id no-key`");
        ledbench("--backend ssh:board,bus=1,port=2223 scan").assert_fails(3, "Connection refused");
    });
}

#[test]
#[ignore = "needs QEMU, a kernel, OpenSSH and i2c-tools"]
fn an_address_that_a_driver_holds_is_left_alone_unless_forced() {
    under_real_kernel(|| {
        start_server();
        let board = Emulator::new([Socket::new(Part::named("pca9552").unwrap(), at(0x60))]);
        let adapter = TinyUsb::plug_in(&board);
        adapter.bind_driver("pca9552", 0x60);
        let write_ls0 = |options| {
            let arguments = format!("--backend ssh:board,bus={}{options} run -", adapter.bus);
            ledbench_with_input(&arguments, "w2@0x60 0x06 0x1B")
        };
        write_ls0("").assert_fails(3, "A kernel driver holds address 0x60");
        assert_eq!(stored(&board, 0, 0x06), 0x55);
        write_ls0(",force=on").success();
        assert_eq!(stored(&board, 0, 0x06), 0x1B);
    });
}
