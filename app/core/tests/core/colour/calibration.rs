use ledbench_core::board::{Board, Fixture, Xyy};
use ledbench_core::internal::FileKind;
use ledbench_core::internal::calibration::{MeterFile, check, import, parse_reading, trimmed};
use proptest::prelude::*;

use super::{RGB, steps};
use crate::rig::{Rig, fixture_board, seeded};

const LIGHTS: [[f64; 3]; 3] = [[0.7, 0.3, 30.0], [0.2, 0.7, 1400.0], [0.15, 0.05, 9.5]];

fn rgb() -> Board {
    fixture_board("pca9633", "", RGB)
}

fn rounded(light: Xyy) -> [f64; 3] {
    [light.x, light.y, light.luminance].map(|part| (part * 1e3).round() / 1e3)
}

fn lights(fixture: &Fixture) -> Vec<[f64; 3]> {
    fixture.emitters.iter().filter_map(|emitter| emitter.measured.map(rounded)).collect()
}

fn imported(text: &str) -> Result<Vec<[f64; 3]>, String> {
    let imported = MeterFile::parse(text, "t.csv")
        .and_then(|file| import(&[file], &rgb().fixtures[0], &rgb()));
    imported.map(|imported| lights(&imported.fixture)).map_err(|error| error.to_string())
}

#[test]
fn readings_are_taken_as_people_type_them() {
    for text in [
        "0.69 0.31 24.5",
        "0.69,0.31,24.5",
        " .69\t.31\t2.45e1\n",
        "0,69; 0,31; 24,5",
        "0,69, 0,31, 24,5",
        "x=0.69 y=0.31 Y=24.5",
        "Y: 24.5 cd/m2, x: 0.69, y: 0.31",
        "Lv 24,5 x 0,69 y 0,31",
    ] {
        assert_eq!(parse_reading(text).map(rounded), Ok([0.69, 0.31, 24.5]), "{text}");
    }
    for text in ["625nm 800mcd", "0,8 cd, 625 nm"] {
        assert_eq!(parse_reading(text).map(rounded), Ok([0.701, 0.299, 800.0]), "{text}");
    }
    for text in
        ["", "0.3 0.3", "0.3 0 5", "0.3 0.3 -5", "0.02 0.02 5", "940nm 5mcd", "u'=0.2 v'=0.4 Y=5"]
    {
        assert!(parse_reading(text).is_err(), "{text}");
    }
}

#[test]
fn a_comma_that_may_separate_thousands_is_refused_unless_other_figures_settle_it() {
    for text in ["625nm 1,200mcd", "x=0.69 y=0.31 Y=1,200", "0.69 0.31 1,200"] {
        assert!(parse_reading(text).unwrap_err().contains("thousands"), "{text}");
    }
    for (text, luminance) in [("0,69 0,31 1,200", 1.2), ("0.69,0.31,245", 245.0)] {
        assert_eq!(parse_reading(text).map(rounded), Ok([0.69, 0.31, luminance]), "{text}");
    }

    let error = imported("c\tX\tY\tZ\ngreen\t400\t1,400\t200").unwrap_err();
    assert!(error.starts_with("t.csv:2: the comma in `1,400` may separate thousands"), "{error}");
    for text in ["c\tX\tY\tZ\ngreen\t0,4\t1,400\t0,2", "c;X;Y;Z\ngreen;2;7,000;1"] {
        assert_eq!(imported(text).unwrap()[0][..2], [0.2, 0.7], "{text}");
    }
}

#[test]
fn tables_are_taken_as_people_save_them() {
    for text in [
        "X,Y,y\n0.7,0.3,30\n0.2,0.7,1400\n0.15,0.05,9.5",
        "x,y,Y\n0.7,0.3,30\n0.2,0.7,1400\n0.15,0.05,9.5",
        "Panel, run 2\n\nLv (cd/m²);Colour;x;y\n9,5;Blue;0,15;0,05\n30;RED;0,7;0,3\n;;;\n1.400;G;0,2;0,7",
        "Channel\tY\tx\ty\r\n1\t1,400\t0.2\t0.7\r\nLED0\t30\t0.7\t0.3\r\nU1.LED2\t9.5\t0.15\t0.05\r\n",
        "\u{feff}\"X\",\"Y\",\"Z\"\n70,30,0\n400,1400,200\n\"28,5\",\"9,5\",152\n",
    ] {
        assert_eq!(imported(text), Ok(LIGHTS.to_vec()), "{text}");
    }
}

#[test]
fn a_utf_16_file_is_read() {
    let text = "\u{feff}color\tx\ty\tY\r\nred\t0.7\t0.3\t30\r\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    assert_eq!(FileKind::of(file.path()), FileKind::Meter);
    let files = [MeterFile::open(file.path()).unwrap()];
    assert_eq!(lights(&import(&files, &rgb().fixtures[0], &rgb()).unwrap().fixture), LIGHTS[..1]);
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    for (text, start) in [
        ("0.7,0.3,30", "t.csv:1: no header"),
        ("x,y,Y\n\n\n0.7,abc,30", "t.csv:4: y is `abc`"),
        ("x,y,Y\n0,7,0,3,30", "t.csv:2: this row has more cells"),
        ("x,y,Y\n0.7,0,30", "t.csv:2: x is 0.7 and y is 0"),
        ("x,y,z\n0.7,0.3,0", "t.csv:1: x, y and z hold no luminance"),
        ("x,y,Y\n0.7,0.3,30\n0.7,0.3,15", "t.csv:3: an earlier row"),
        ("c,x,y,Y\namber,0.58,0.41,30", "t.csv:2: the fixture has no amber"),
        ("c,x,y,Y\nred,0.7,0.3,30\nred,0.7,0.3,31", "t.csv:3: an earlier row"),
        ("x,y,Y\n0.3,0.3,1\n0.35,0.35,1\n0.4,0.4,1", "t.csv: Red, green and blue lie on one line"),
    ] {
        let error = imported(text).unwrap_err();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn impossible_measurements_get_a_sentence() {
    let mut fixture = rgb().fixtures.remove(0);
    assert_eq!(check(&fixture), Ok(()));
    for [x, y, luminance] in
        [[0.3, 0.0, 1.0], [f64::NAN, 0.3, 1.0], [0.3, 0.3, 0.0], [0.6, 0.05, 1.0]]
    {
        fixture.emitters[1].measured = Some(Xyy { x, y, luminance });
        assert!(check(&fixture).unwrap_err().starts_with("The green emitter on LED1"));
    }
}

#[test]
fn a_gain_scales_its_emitters_duty() {
    for (gains, expected) in [([1.0; 3], [255.0; 3]), ([1.0, 0.8, 0.6], [255.0, 204.0, 153.0])] {
        let mut board = rgb();
        board.fixtures[0] = trimmed(&board.fixtures[0], &gains);
        assert_eq!(check(&board.fixtures[0]), Ok(()));
        let mut rig = Rig::new(board);
        rig.run("color f #ffffff");
        assert_eq!(steps(&rig), expected);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_text_is_refused_or_gives_possible_lights(
        text in "(c,x,y,Y\n|X;Y;Z\n)?(red|LED1|0[.,][1-4]|[0-9]{1,3}|1e999|nm|mcd|[-,;\t\n\". =xyY]|\\PC){0,24}",
    ) {
        let reading = parse_reading(&text).ok().map(rounded);
        for light in imported(&text).unwrap_or_default().into_iter().chain(reading) {
            prop_assert!(light.into_iter().all(|part| part.is_finite() && part >= 0.0));
        }
    }
}
