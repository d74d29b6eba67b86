//! Guessing parts and multiplexers from dumps and captures.

use std::sync::Arc;
use std::time::Duration;

use ledbench_chips::{Channel, ChipId, Reg};
use ledbench_core::action::Action;
use ledbench_core::capture::{CapturedMessage, Recording};
use ledbench_core::internal::Guess;

use crate::rig::Rig;
use crate::synth::{Wave, read, spaced, write};

const NO_DRIVER: &str = "It shows no LED driver that ledbench knows.";

fn capture(messages: Vec<CapturedMessage>) -> Recording {
    let transfers = spaced(Duration::from_millis(1), messages.into_iter().map(|own| vec![own]));
    Recording::parse(&Wave::new(&transfers, 100_000).vcd(), "test").unwrap()
}

/// Writes of a register and a value each.
fn sets(address: u8, pairs: &[[u8; 2]]) -> Vec<CapturedMessage> {
    pairs.iter().map(|pair| write(address, pair)).collect()
}

fn dump(address: Option<u8>, cells: &[u8]) -> Recording {
    let mut text = address.map(|own| format!("$ i2cdump -y 3 {own:#x} b\n")).unwrap_or_default();
    for (row, cells) in cells.chunks(16).enumerate() {
        let cells: String = cells.iter().map(|cell| format!(" {cell:02x}")).collect();
        text += &format!("{row:x}0:{cells}\n");
    }
    Recording::parse(&text, "test").unwrap()
}

fn chips(recording: &Recording) -> Vec<String> {
    let board = Guess::of(recording).board;
    board.check().unwrap();
    let place = |behind| Some(format!(" on {}", board.branch_name(behind?)));
    let muxes = board.muxes.iter().map(|own| (own.to_string(), own.socket.behind));
    let chips = board.chips.iter().map(|own| (own.to_string(), own.behind));
    muxes.chain(chips).map(|(own, behind)| own + &place(behind).unwrap_or_default()).collect()
}

fn replayed(recording: Recording) -> Rig {
    let mut rig = Rig::new(Guess::of(&recording).board);
    rig.bench.perform(Action::Replay(Arc::new(recording))).into_result().unwrap();
    rig
}

fn faults(rig: &Rig) -> Vec<&'static str> {
    let findings = rig.bench.case().findings();
    findings.iter().filter(|own| own.is_fault()).map(|own| own.code.word()).collect()
}

#[test]
fn the_inputs_tell_which_selector_code_turns_an_led_on() {
    // LED2 alone reads low, and alone has the code 00.
    let recording = dump(Some(0x65), &[0xFB, 0xFF, 0x00, 0x80, 0x00, 0x80, 0x45, 0x55, 0x55, 0x55]);
    assert_eq!(chips(&recording), ["U1 PCA9552 at 0x65"]);
    assert_eq!(replayed(recording).lit(), [0.0, 0.0, 1.0, 0.0]);
    let opposite = dump(Some(0x65), &[0x04, 0x00, 0xFF, 0x80, 0xFF, 0x80, 0x45, 0x55, 0x55, 0x55]);
    assert_eq!(chips(&opposite), ["U1 PCA9532 at 0x65"]);
}

#[test]
fn the_group_addresses_tell_a_tlc_whatever_the_other_cells_hold() {
    let mut cells = [0; 32];
    (cells[0x00], cells[0x03], cells[0x12], cells[0x14]) = (0x01, 0x20, 0xFF, 0x08);
    cells[0x18..0x1D].copy_from_slice(&[0xD2, 0xD4, 0xD8, 0xD0, 0xFF]);
    let without_iref = dump(Some(0x64), &cells[..0x1C]);
    assert_eq!(chips(&without_iref), ["U1 TLC59116 at 0x64"]);
    let rig = replayed(without_iref);
    assert_eq!((rig.lit(), faults(&rig)), ([0.0, 0.125], vec![]));

    cells[0x00] = 0x81;
    assert_eq!(chips(&dump(None, &cells)), ["U1 TLC59116 at 0x62"]);
    assert_eq!(replayed(dump(None, &cells)).lit(), [0.0, 0.125]);

    let mut small = [0; 18];
    small[0x0E..].copy_from_slice(&[0x92, 0x94, 0x98, 0x90]);
    assert_eq!(chips(&dump(None, &small)), ["U1 TLC59108 at 0x40"]);
}

#[test]
fn a_dump_of_a_relative_without_a_model_names_it() {
    let recording = dump(Some(0x61), &[0x11, 0x04, 0xE2, 0xE4, 0xE8, 0xE0, 0, 0, 0, 0x10]);
    let guess = Guess::of(&recording);
    let (sentence, board) = (guess.sentence(), guess.board);
    assert!(sentence.contains("PCA9685, which ledbench does not model") && board.chips.is_empty());
    let report = Rig::new(board).bench.perform(Action::Replay(Arc::new(recording)));
    assert!(report.problem.unwrap().to_string().contains("PCA9685"));
}

#[test]
fn mode2_tells_a_pca9632_only_while_it_holds_its_default() {
    let with_mode2 =
        |mode2| dump(None, &[0x11, mode2, 0, 0, 0, 0, 0xFF, 0, 0, 0xE2, 0xE4, 0xE8, 0xE0]);
    assert_eq!(chips(&with_mode2(0x01)), ["U1 PCA9632 at 0x62"]);
    assert_eq!(
        Guess::of(&with_mode2(0x21)).sentence(),
        "The board is a guess from the file: U1 PCA9633 at 0x62. U1 could as well be a PCA9632. \
         A PCA9632 runs its PWM at 1.6 kHz."
    );
}

#[test]
fn firmware_is_matched_to_the_part_on_which_it_makes_sense() {
    let tlc =
        [vec![write(0x6B, &[0xA5, 0x5A])], sets(0x60, &[[0, 1], [2, 9]]), sets(0x68, &[[0x14, 2]])];
    for (messages, expected) in [
        // On a PCA9532, the first write would go to INPUT0.
        (sets(0x62, &[[0, 0], [8, 0xAA], [2, 0x10], [3, 0x20]]), "U1 PCA9633 at 0x62"),
        (sets(0x64, &[[1, 0x97], [2, 0x20], [5, 0xAA], [6, 0xAA]]), "U1 PCA9531 at 0x64"),
        // A PCA9622 reserves OUTNE.
        (sets(0x44, &[[0, 1], [1, 0x04], [3, 0x20], [0x14, 0x08]]), "U1 PCA9635 at 0x44"),
        // The examples of the data sheets, each with a period of one second.
        (vec![write(0x60, &[0x11, 0x25, 0x80, 0x09, 0xC0, 0x00, 0xFA])], "U1 PCA9551 at 0x60"),
        (vec![write(0x62, &[0x11, 0x2B, 0x80, 0x0A, 0xC0, 0xE4])], "U1 PCA9553/01 at 0x62"),
        (sets(0x60, &[[0, 1], [0x1C, 0x80], [2, 9], [0x14, 2]]), "U1 TLC59116 at 0x60"),
        (tlc.concat(), "U1 TLC59116 at 0x60"),
    ] {
        let recording = capture(messages);
        assert_eq!(chips(&recording), [expected]);
        assert_eq!(Guess::of(&recording).board.strangers, []);
        assert_eq!(faults(&replayed(recording)), [""; 0], "{expected}");
    }
}

#[test]
fn a_pca9531_blinks_all_eight_and_a_pca9635_takes_any_outne() {
    let rig = replayed(capture(sets(0x64, &[[1, 0x97], [2, 0x20], [5, 0xAA], [6, 0xAA]])));
    assert_eq!(rig.lit(), [0.125; 8]);
    let rig = replayed(capture(sets(0x44, &[[0, 1], [1, 0x04], [3, 0x20], [0x14, 0x08]])));
    assert_eq!(rig.lit(), [0.0, 0.125]);
}

#[test]
fn an_eeprom_an_expander_or_a_display_is_no_led_driver() {
    for recording in [
        capture(vec![write(0x51, &[0x15, 9, 8, 7])]),
        capture(vec![write(0x50, &[0x82, 1, 2, 3, 4])]),
        capture(sets(0x20, &[[0, 0], [1, 0], [0x14, 0xAA], [0x15, 0x55]])),
        capture(vec![write(0x27, &[0x08]), write(0x27, &[0x8C]), write(0x27, &[0x88])]),
        capture(vec![write(0x70, &[0x21]), write(0x70, &[0x81]), write(0x70, &[0, 6, 0, 0x5B, 0])]),
        dump(Some(0x50), &[0xFF; 256]),
        dump(None, &[0xFF; 256]),
        dump(Some(0x20), &[0; 22]),
    ] {
        assert_eq!(Guess::of(&recording).sentence(), NO_DRIVER, "{recording:?}");
    }
}

fn selecting(mux: u8, selection: u8) -> Vec<CapturedMessage> {
    vec![write(mux, &[selection])]
}

#[test]
fn selections_put_chips_behind_the_channels_of_a_multiplexer() {
    let dim = |address| sets(address, &[[0, 0], [2, 0x40], [8, 2]]);
    let blink = vec![write(0x60, &[0x12, 0x2B, 0x80, 0x0A, 0xC0, 0x00, 0xFA, 0x55, 0x55])];
    for (steps, expected) in [
        (
            vec![
                dim(0x62),
                selecting(0x70, 1),
                blink.clone(),
                selecting(0x70, 4),
                dim(0x60),
                dim(0x62),
            ],
            &[
                "U1 PCA9548A at 0x70",
                "U2 PCA9633 at 0x62",
                "U3 PCA9552 at 0x60 on U1.0",
                "U4 PCA9633 at 0x60 on U1.2",
            ][..],
        ),
        (
            vec![selecting(0x74, 0x0B), vec![read(0x74, &[0x0B])], dim(0x62)],
            &["U1 PCA9547 at 0x74", "U2 PCA9633 at 0x62 on U1.3"],
        ),
        (
            vec![selecting(0x77, 2), selecting(0x71, 0x80), dim(0x62)],
            &["U1 PCA9548A at 0x77", "U2 PCA9548A at 0x71 on U1.1", "U3 PCA9633 at 0x62 on U2.7"],
        ),
        // A sensor's register number does not read back.
        (
            vec![selecting(0x76, 0xD0), vec![read(0x76, &[0x58])], dim(0x62)],
            &["U1 PCA9633 at 0x62"],
        ),
    ] {
        assert_eq!(chips(&capture(steps.concat())), expected);
    }
}

#[test]
fn a_chip_that_only_its_defaults_set_apart_is_still_offered() {
    let guess =
        Guess::of(&dump(None, &[0x11, 0x05, 0, 0, 0, 0, 0xFF, 0, 0, 0xE2, 0xE4, 0xE8, 0xE0]));
    let choice = &guess.choices[0];
    let corrected = choice.applied_to(guess.board.clone(), &choice.candidates[1]);
    assert_eq!((choice.equals, corrected.chips[0].part().name()), (1, "PCA9632"));
}

#[test]
fn a_replay_gives_each_write_to_the_channel_that_was_selected() {
    let dim = |duty| sets(0x62, &[[0, 0], [2, duty], [8, 2]]);
    let steps = [selecting(0x74, 1), dim(0x40), selecting(0x74, 4), dim(0xC0)];
    let rig = replayed(capture(steps.concat()));
    let lit = |chip| rig.bench.settled_lit_share(ChipId(chip), Channel::new(0));
    assert_eq!([0, 1].map(lit), [0.25, 0.75]);
}

#[test]
fn a_capture_that_begins_after_the_selection_teaches_only_a_chip_that_has_its_address_alone() {
    let twins = ["pca9633@0x60,behind=U1.0", "pca9633@0x60,behind=U1.1"];
    let mut rig = Rig::chips(&["pca9548a@0x74", twins[0], twins[1], "pca9633@0x62,behind=U1.2"]);
    let recording = capture([sets(0x60, &[[2, 0x11]]), sets(0x62, &[[2, 0x22]])].concat());
    rig.bench.perform(Action::Replay(Arc::new(recording))).into_result().unwrap();
    let duty = |chip| rig.bench.values(ChipId(chip)).get(Reg::new(2));
    assert_eq!([0, 1, 2].map(duty), [None, None, Some(0x22)]);
}

#[test]
fn a_capture_may_begin_with_several_channels_joined() {
    let chips = ["pca9548a@0x74", "pca9633@0x60,behind=U1.0", "pca9633@0x62,behind=U1.2"];
    let mut rig = Rig::chips(&chips);
    let recording = capture([sets(0x60, &[[2, 0x11]]), sets(0x62, &[[2, 0x22]])].concat());
    rig.bench.perform(Action::Replay(Arc::new(recording))).into_result().unwrap();
    let duty = |chip| rig.bench.values(ChipId(chip)).get(Reg::new(2));
    assert_eq!([0, 1].map(duty), [Some(0x11), Some(0x22)]);
}
