//! The register editor.

use eframe::egui::{Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;
use ledbench::View;
use ledbench_backends::{Backend, Transfer};
use ledbench_chips::{Address, Part};
use ledbench_core::internal::demo::Example;

use crate::rig::{NOTHING, Rig};

fn pca9633() -> Rig {
    Rig::chip("pca9633@0x62", "", View::Registers)
}

#[test]
fn a_bit_writes_its_register_alone() {
    assert_eq!(pca9633().click("PWM1 bit 6").take_writes(), ["w2@0x62 0x03 0x40"]);
}

#[test]
fn a_field_keeps_the_rest_of_its_register() {
    let writes = pca9633().click("MODE2").click("INVRT Inverted").take_writes();
    assert_eq!(writes, ["w2@0x62 0x01 0x15"]);
}

#[test]
fn a_field_takes_real_units() {
    // The period is (PSC + 1)/152 s, so 2 Hz is 75.
    let mut rig = Rig::chip("pca9532@0x60", "", View::Registers);
    rig.click("PSC1").enter("PSC1 frequency", "2 Hz");
    assert_eq!(rig.take_writes(), ["w2@0x60 0x04 0x4b"]);
}

#[test]
fn a_generator_names_the_channels_that_share_it() {
    let rig = Rig::chip("pca9532@0x60", "w2@0x60 0x06 0x0a", View::Registers);
    assert!(rig.shows("LED0, 1") && rig.shows("unused"));
}

#[test]
fn hex_is_sent_when_it_is_entered_and_not_while_it_is_typed() {
    let mut rig = pca9633();
    assert_eq!(rig.fill("PWM0 hex", "c").take_writes(), NOTHING);
    assert_eq!(rig.enter("PWM0 hex", "c8").take_writes(), ["w2@0x62 0x02 0xc8"]);
}

#[test]
fn wrong_or_abandoned_text_sends_nothing() {
    let mut rig = pca9633();
    assert!(rig.enter("PWM0 hex", "1ff").shows("from 00 to FF"));
    rig.fill("PWM0 hex", "12").press(Modifiers::NONE, Key::Escape);
    assert_eq!(rig.take_writes(), NOTHING);
}

#[test]
fn staged_edits_go_in_one_transfer_when_applied() {
    let mut rig = pca9633();
    rig.click("Writes Staged").click("PWM0 bit 0").click("PWM1 bit 1");
    assert_eq!(rig.take_writes(), NOTHING);
    assert!(rig.shows("staged"));
    assert_eq!(rig.click("Apply 2").take_writes(), ["w3@0x62 0x82 0x01 0x02"]);
    assert_eq!(
        rig.click("PWM2 bit 0").click("Discard").click("Writes Live").take_writes(),
        NOTHING
    );
}

#[test]
fn undo_and_redo_write_the_old_and_the_new_value() {
    let mut rig = pca9633();
    rig.click("GRPPWM bit 7").press(Modifiers::COMMAND, Key::Z);
    rig.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(rig.take_writes(), ["w2@0x62 0x06 0x7f", "w2@0x62 0x06 0xff", "w2@0x62 0x06 0x7f"]);
}

#[test]
fn one_drag_is_one_undo_step() {
    let mut rig = pca9633();
    let path = [0.2, 0.5, 1.0].map(|share| rig.point("PWM0 slider", [share, 0.5]));
    assert_eq!((rig.drag(&path).take_writes().len(), rig.stored(2)), (3, 0xFF));
    assert_eq!(rig.menu("Edit", "Undo").take_writes(), ["w2@0x62 0x02 0x00"]);
}

#[test]
fn another_masters_write_shows_only_after_a_read_and_can_be_overruled() {
    let mut rig = pca9633();
    rig.emulator.run(&[Transfer::write(Address::new(0x62).unwrap(), [0x02, 0x80])]).unwrap();
    assert!(!rig.settle().shows("50.0 %"));
    assert!(rig.click("Read").shows("50.0 %") && rig.shows("not 0x00"));
    assert_eq!(rig.click("Resend 1 value").take_writes(), ["w2@0x62 0x02 0x00"]);
}

#[test]
fn a_comparison_marks_what_differs() {
    let mut rig = Rig::chip("pca9633@0x62", "set U1.GRPPWM 0x33", View::Registers);
    assert!(rig.menu("Compare", "With the defaults").shows("was 0xFF"));
    assert!(!rig.click("Snapshot").shows("was 0x"));
    assert!(rig.click("GRPPWM bit 7").shows("was 0x33"));
}

#[test]
fn drawing_every_pane_of_every_chip_writes_nothing() {
    let script = &Example::DEMO.open().unwrap().board().scenes[0].script.clone();
    let mut rig = Rig::new(Example::DEMO.open().unwrap(), script, View::Overview);
    for view in [Key::Num1, Key::Num2, Key::Num3, Key::Num4] {
        rig.press(Modifiers::COMMAND, view);
        for chip in [
            "U1 PCA9633 at 0x62",
            "U2 PCA9634 at 0x15",
            "U3 PCA9622 at 0x20",
            "U4 PCA9532 at 0x60",
            "U5 PCA9533/02 at 0x63",
        ] {
            rig.drag(&[rig.point(chip, [0.03, 0.9])]);
        }
    }
    rig.press(Modifiers::COMMAND, Key::Num1)
        .click("Picker White")
        .click("Picker CIE")
        .click("Picker Channels")
        .click("Span History");
    for pane in ["Script", "Addresses", "Connect", "Calibrate", "Power", "Bus log", "Doctor"] {
        rig.click(pane);
    }
    rig.menu("View", "Switch to the dark or light theme");
    assert_eq!(rig.take_writes(), NOTHING);
}

#[test]
fn unfolding_every_register_of_every_part_writes_nothing() {
    for part in Part::all() {
        // All ones is every reserved value at once.
        let count = part.registers().len();
        let control = part.auto_increment_from(part.registers()[2].address);
        let mut addresses = (0x40..).map(|at| Address::new(at).unwrap());
        let address = addresses.find(|&at| part.can_sit_at(at)).unwrap();
        let script = format!("w{}@{address} {control} 0xff=", count + 1);
        let mut rig = Rig::chip(&format!("{}@{address}", part.id()), &script, View::Registers);
        for register in part.registers().iter().rev() {
            rig.harness.get_by_role_and_label(Role::Button, &register.name).click_accesskit();
            rig.harness.step();
        }
        assert!(rig.settle().shows(part.registers()[0].help), "{part}");
        assert_eq!(rig.take_writes(), NOTHING, "{part}");
    }
}
