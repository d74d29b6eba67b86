use ledbench_chips::{Address, Channel, ChipId, Load, Wiring};
use ledbench_core::board::{Board, BoardFile, EmitterColour, Tie, Xyy};
use ledbench_core::internal::demo;
use proptest::prelude::*;

use crate::rig::{board, seeded};

const SAMPLE: &str = include_str!("samples/format-1.toml");

fn sample() -> BoardFile {
    BoardFile::parse(SAMPLE, "sample.toml").unwrap()
}

#[test]
fn the_saved_sample_of_format_1_opens_whole() {
    let board = board(SAMPLE);
    let [u1, u2] = &board.chips[..] else { panic!("{:?}", board.chips) };
    assert_eq!(
        (board.name.as_str(), u1.part().id(), u1.address().get()),
        ("Front panel", "pca9633", 0x62)
    );
    assert_eq!(u1.load, Load { wiring: Wiring::NDriver, pull_up: true });
    assert_eq!((u1.current_ma, u1.supply_v, u1.ambient_c), (Some(20.0), Some(3.3), Some(40.0)));
    assert_eq!(u1.socket.clock_scale.factor(), 1.3);
    assert_eq!((&u1.control, &u2.control), (&Some(Tie::Adapter("AC0".into())), &Some(Tie::High)));
    assert_eq!(board.stranger_addresses(), [Address::new(0x70).unwrap()]);

    let power = Channel::new(0);
    assert_eq!(u2.load_on(power), Load { wiring: Wiring::ToGround, pull_up: true });
    assert_eq!((u2.label_of(power), u2.channels[&power].current_ma), (Some("power"), Some(2.5)));
    assert_eq!(board.colour_of(ChipId(1), power), Some(EmitterColour::Green));
    assert!(u2.is_gpio(Channel::new(15)) && board.fixtures[0].group_dim);

    let blue = board.fixtures[0].emitters[2];
    assert_eq!((blue.chip, blue.channel, blue.colour), (ChipId(0), power, EmitterColour::Blue));
    assert_eq!(blue.measured, Some(Xyy { x: 0.14, y: 0.05, luminance: 9.25 }));
}

#[test]
fn saving_an_unchanged_board_changes_no_byte() {
    assert_eq!(sample().text_for(sample().board()), SAMPLE);
}

#[test]
fn saving_an_edit_changes_only_what_was_edited() {
    let mut board = board(SAMPLE);
    board.chips[0].socket.address = Address::new(0x15).unwrap();
    board.chips[1].name = "Bar".into();
    let expected = SAMPLE.replace("0x62 ", "0x15 ").replace("\"U2\"", "\"Bar\"");
    assert_eq!(sample().text_for(&board), expected);
}

#[test]
fn a_new_file_says_only_what_is_not_the_default() {
    let board = Board::from_chip_specs(["pca9633-8@0x62"]).unwrap();
    let text = "format = 1\n\n[[chip]]\nname = \"U1\"\npart = \"pca9633-8\"\naddress = 0x62\n";
    assert_eq!(BoardFile::default().text_for(&board), text);
}

#[test]
fn other_spellings_give_the_same_board() {
    let respelled = SAMPLE
        .replace("[[chip]]", "[[Chips]]")
        .replace("color =", "Colour =")
        .replace("pull_up", "pull-up")
        .replace("0x62", "\"0X62\"")
        .replace("n-driver", "N_Driver")
        .replace(" = \"status\"", "\u{a0}=\u{a0}“status”");
    assert_eq!(board(&respelled), board(SAMPLE));
}

#[test]
fn a_title_a_prompt_and_capitals_give_the_same_board() {
    let retyped = SAMPLE.replace("= 0x", "= 0X").replace("true", "True").replace("3.3", "'3,3'");
    let pasted = format!("Front panel, rev. B\npi@h:~ $ cat b.toml\n{retyped}pi@h:~ $ \n");
    assert_eq!(board(&pasted), board(SAMPLE));
}

#[test]
fn errors_give_the_line_and_what_would_be_right() {
    for (from, to, line, hint) in [
        ("0x62 ", "0xC4 ", 10, "that is the 8-bit form of 0x62"),
        ("PCA9633PW", "pca9643", 9, "pca9634"),
        ("PCA9633PW", "PCA9633DP1", 18, "has no OE pin"),
        ("0x60", "0x20", 28, "0x60 to 0x67"),
        ("wiring = \"n-", "wirring = \"n-", 11, "did you mean `wiring`?"),
        ("\"n-driver\"", "\"n-drver\"", 11, "did you mean `n-driver`?"),
        ("format = 1", "format = 3\nnovelty = 1", 2, "format 3 is newer"),
        ("\"MUX\"", "\"u1\"", 21, "is taken"),
        ("channel = 2", "channel = 4", 40, "channels 0 to 3"),
        ("channel = 1,", "channel = 2,", 41, "twice"),
        ("\"U1\", channel = 0", "\"U2\", channel = 15", 42, "GPIO"),
        ("0.299", "0", 40, "both must be above 0"),
        ("1.3", "nan", 17, "from 0.01 to 10"),
        ("address = 0x70\n", "", 20, "`address` is missing"),
        ("format = 1", "format 1", 2, "`format 1` is not valid TOML"),
    ] {
        let error =
            BoardFile::parse(&SAMPLE.replacen(from, to, 1), "b.toml").unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("b.toml:{line}: ")) && error.contains(hint),
            "{to}: {error}"
        );
    }
}

#[test]
fn deep_nesting_is_refused() {
    assert!(BoardFile::parse(&format!("name = {}", "[".repeat(100_000)), "b.toml").is_err());
}

#[test]
fn a_failed_save_leaves_the_board_unsaved() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = sample();
    assert!(file.save(&Board::default(), &folder.path().join("missing/b.toml")).is_err());
    assert_eq!((file.board(), file.path()), (&board(SAMPLE), None));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_edits_survive_saving(
        edits in prop::collection::vec((0..7, any::<prop::sample::Index>(), "[!-~é]{1,6}"), 0..6),
        start in 0..3,
    ) {
        let file = match start {
            0 => sample(),
            1 => demo::Example::DEMO.open().unwrap(),
            _ => BoardFile::unsaved(board(SAMPLE)),
        };
        let mut edited = file.board().clone();
        for (kind, pick, name) in edits {
            let index = pick.index(edited.chips.len().max(1));
            match (kind, edited.chips.get_mut(index)) {
                (0, Some(chip)) => chip.name = name,
                (1, Some(chip)) => chip.load.wiring = *pick.get(&Wiring::ALL),
                (2, Some(chip)) => chip.channels.entry(Channel::new(3)).or_default().label = Some(name),
                (3, _) => edited.remove_chip(ChipId(index)),
                (4, _) => edited.add_chip_spec(["pca9622@0x21", "other@0x3E"][pick.index(2)]).unwrap(),
                (5, _) => edited.fixtures.iter_mut().for_each(|fixture| fixture.emitters.reverse()),
                _ => edited.name = name,
            }
        }
        prop_assume!(edited.check().is_ok());
        prop_assert_eq!(board(&file.text_for(&edited)), edited);
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_with_its_line(at in 0..SAMPLE.len(), cut in 0..12_usize, junk in "[ -~\n]{0,4}") {
        let text = format!("{}{junk}{}", &SAMPLE[..at], SAMPLE.get(at + cut..).unwrap_or_default());
        match BoardFile::parse(&text, "b.toml") {
            Ok(file) => prop_assert_eq!(&board(&file.text_for(file.board())), file.board()),
            Err(error) => prop_assert!(error.line.is_some_and(|line| line <= text.lines().count() + 1)),
        }
    }
}

#[test]
fn a_board_copied_with_its_code_fence_opens() {
    let text = "```toml\n[[chip]]\npart = 'pca9633'\naddress = 0x62\n```\n";
    assert_eq!(BoardFile::parse(text, "b").unwrap().board().chips[0].address().get(), 0x62);
}
