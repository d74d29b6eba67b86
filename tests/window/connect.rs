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
    rig.click("Connect");
    for fact in ["I2CDriver", "connected"] {
        assert!(rig.harness.query_by_label(fact).is_some(), "{fact}");
    }
    rig.click("Scan").wait_for("0x62");
    assert!(!chips.take_overheard().is_empty(), "the window is on this very bus");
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
    let mut rig = Rig::rgb("pca9633", "color f #0000ff");
    rig.click("Effect Wheel").click("Connect");
    rig.click("Kind of adapter").click("I2CDriver or I2CMini").fill("Device", server.path());
    rig.click("Open the adapter").click("Keep the board").wait_for("Resend ");
    std::thread::sleep(std::time::Duration::from_millis(50));
    rig.settle();
    assert!(chips.take_overheard().iter().all(|heard| heard.transfer.read_len() > 0));
}

#[test]
fn a_real_board_shows_how_it_differs_from_the_file_and_gets_it_in_one_click() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.toml");
    let saved =
        "[[chip]]\npart = 'pca9633'\naddress = 0x62\nregisters = { PWM1 = 0x33, LEDOUT = 8 }";
    std::fs::write(&path, saved).unwrap();
    for (answer, held) in [("Send my values", 0x33), ("Keep the chips' values", 0x00)] {
        let (chips, server) = hardware();
        let mut rig = about_to_connect(server.path());
        rig.click("Start empty").wait_for("0 chips").drop_file(&path);
        rig.wait_for("They differ in 2 registers: U1.PWM1, U1.LEDOUT.");
        assert!(chips.take_overheard().iter().all(|heard| heard.transfer.read_len() > 0));
        assert!(!rig.click(answer).shows("They differ") && !rig.shows("Resend"));
        assert_eq!(chips.chip(ChipId(0)).unwrap().stored(Reg::new(3)), held);
    }
}

#[test]
fn the_last_adapter_is_offered_and_not_opened() {
    let (folder, (chips, server)) = (tempfile::tempdir().unwrap(), hardware());
    let mut first = Rig::bare(folder.path());
    first.click("Connect").click("Kind of adapter").click("I2CDriver or I2CMini");
    first
        .fill("Device", server.path())
        .click("Open the adapter")
        .click("Start empty")
        .wait_for("0 chips");
    drop(first);

    let mut second = Rig::bare(folder.path());
    assert!(second.shows(&format!("You last used i2cdriver:{}", server.path())));
    assert!(second.click("Connect to it").shows("Is this board on the real bus?"));
    assert_eq!(chips.take_overheard(), []);
    Rig::bare(folder.path()).click("Stay on the emulator");
    assert!(!Rig::bare(folder.path()).shows("You last used"));
}

#[test]
fn a_board_that_cannot_list_its_buses_says_why_beside_the_field() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Connect);
    rig.click("Kind of adapter").click("Board's serial console");
    assert!(rig.harness.get_by_label("List buses").accesskit_node().is_disabled());
    rig.fill("Device", "/no/such/port").click("List buses").wait_for("Cannot open /no/such/port");
}
