//! The connection pane, with served boards as the real hardware.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable};
use ledbench::View;
use ledbench_backends::{Emulator, Protocol, Server, Spec, Transfer};
use ledbench_chips::{Address, ChipId, Reg};
use ledbench_core::board::Board;

use crate::rig::Rig;

fn hardware() -> (Emulator, Server) {
    let chips = Emulator::new(Board::from_chip_specs(["pca9633@0x62"]).unwrap().sockets());
    let server = Server::start(Protocol::I2cDriver, &chips, || {}).unwrap();
    (chips, server)
}

fn about_to_connect(port: &str) -> Rig {
    let mut rig = Rig::chip("pca9633@0x62", "set U1.PWM0 0x40", View::Connect);
    rig.click("Kind of adapter").click("I2CDriver or I2CMini").fill("Device", port);
    rig.click("Open the adapter");
    rig
}

#[test]
fn a_real_bus_is_not_addressed_unless_the_board_is_kept() {
    let (chips, server) = hardware();
    let mut rig = about_to_connect(server.path());
    assert!(rig.shows("Is this board on the real bus?"));
    assert!(rig.click("Start empty").wait_for("0 chips").shows("Scan now"));
    assert_eq!(chips.take_overheard(), []);
}

#[test]
fn unplugging_shows_and_one_click_restores_the_values() {
    // The link stands for a device that comes back under the same name.
    let folder = tempfile::tempdir().unwrap();
    let port = folder.path().join("port");
    let plug_in = || {
        let (chips, server) = hardware();
        let _ = std::fs::remove_file(&port);
        std::os::unix::fs::symlink(server.path(), &port).unwrap();
        (chips, server)
    };
    let duties =
        |chips: &Emulator| [2, 3].map(|reg| chips.chip(ChipId(0)).unwrap().stored(Reg::new(reg)));

    let (chips, server) = plug_in();
    let mut rig = about_to_connect(port.to_str().unwrap());
    rig.click("Keep the board").wait_for("Resend 1 value");
    assert_eq!(duties(&chips), [0, 0]);
    rig.click("Resend 1 value").press(Modifiers::COMMAND, Key::Num2);
    assert_eq!(duties(&chips), [0x40, 0]);

    drop(server);
    assert!(rig.click("PWM1 bit 0").shows("is gone") && rig.shows("not sent"));
    let (chips, _server) = plug_in();
    rig.click("Reconnect").wait_for("Resend 2 values").click("Resend 2 values");
    assert_eq!(duties(&chips), [0x40, 0x01]);
}

#[test]
fn a_clients_writes_show_in_the_serving_window() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Connect);
    rig.click("Protocol buspirate").click("Serve");
    let status =
        rig.harness.get_by_label_contains("serving buspirate on ").accesskit_node().value();
    let port = status.unwrap().rsplit(' ').next().unwrap().to_owned();

    let mut client = format!("buspirate:{port}").parse::<Spec>().unwrap().open().unwrap();
    client.run(&[Transfer::write(Address::new(0x62).unwrap(), [0x02, 0x80])]).unwrap();
    assert!(rig.press(Modifiers::COMMAND, Key::Num2).shows("50.0 %"));
}

#[test]
fn an_effect_stops_at_a_change_of_adapter() {
    let (chips, server) = hardware();
    let mut rig = Rig::rgb("pca9633", "");
    rig.click("Effect Wheel").click("Connect");
    rig.click("Kind of adapter").click("I2CDriver or I2CMini").fill("Device", server.path());
    rig.click("Open the adapter").click("Keep the board").wait_for("Resend ");
    std::thread::sleep(std::time::Duration::from_millis(50));
    rig.settle();
    assert!(chips.take_overheard().iter().all(|heard| heard.transfer.read_len() > 0));
}
