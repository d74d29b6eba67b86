//! Meters' files: each layout, finding the emitters, and the check.

use ledbench_core::board::Xyy;
use ledbench_core::capture::Recording;
use ledbench_core::internal::FileKind;
use ledbench_core::internal::calibration::{Imported, MeterFile, import};
use proptest::prelude::*;

use super::RGB;
use super::meter::xyz;
use crate::rig::{fixture_board, seeded};

/// x, y and Y.
type Light = [f64; 3];

const RED: Light = [0.7, 0.3, 30.0];
const GREEN: Light = [0.2, 0.7, 70.0];
const BLUE: Light = [0.15, 0.05, 5.0];
/// Their X, Y and Z add up to 105, 105 and 90.
const ALL: Light = [0.35, 0.35, 105.0];
const WHITE: Light = [0.38, 0.38, 200.0];
const RGBW: &[&str] = &["red", "green", "blue", "white"];

fn import_for(colours: &[&str], texts: &[impl AsRef<str>]) -> Result<Imported, String> {
    let board = fixture_board("pca9634", "", colours);
    let parse = |(at, text): (usize, &str)| MeterFile::parse(text, &format!("{at}.txt"));
    let files: Result<Vec<_>, _> = texts.iter().map(AsRef::as_ref).enumerate().map(parse).collect();
    files.and_then(|files| import(&files, &board.fixtures[0], &board)).map_err(|e| e.to_string())
}

fn lights(imported: &Imported) -> Vec<Light> {
    let measured = imported.fixture.emitters.iter().filter_map(|emitter| emitter.measured);
    measured.map(|Xyy { x, y, luminance }| [x, y, luminance]).collect()
}

fn are_near(found: &[Light], expected: &[Light]) -> bool {
    let is_near = |(a, b): (&Light, &Light)| {
        (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-4 && (a[2] / b[2] - 1.0).abs() < 1e-4
    };
    found.len() == expected.len() && found.iter().zip(expected).all(is_near)
}

fn has_note(imported: &Imported, part: &str) -> bool {
    imported.notes.iter().any(|note| note.contains(part))
}

fn sum(lights: &[Light]) -> Light {
    let [x, y, z] = xyz(lights, &[1.0; 4]);
    [x / (x + y + z), y / (x + y + z), y]
}

fn tristimulus(light: Light) -> [String; 3] {
    xyz(&[light], &[1.0]).map(|part| format!("{part:.6}"))
}

/// A peak at `centre` nm that is 20 nm wide, every 5 nm.
fn peak(centre: f64, height: f64) -> Vec<(u32, f64)> {
    let power = |nm| height * 0.5_f64.powf(((f64::from(nm) - centre) / 10.0).powi(2));
    (380..=780).step_by(5).map(|nm| (nm, power(nm))).collect()
}

fn each<T>(items: impl IntoIterator<Item = T>, line: impl FnMut(T) -> String) -> String {
    items.into_iter().map(line).collect()
}

fn sekonic(light @ [x, y, luminance]: Light) -> String {
    let [big_x, big_y, big_z] = tristimulus(light);
    format!(
        "Date Saved,2026/02/03 09:00:00\nTitle,A\n\nIlluminance [lx],{luminance:.1}\n\
         Illuminance [fc],1.5\nTristimulus Value X,{big_x}\nTristimulus Value Y,{big_y}\n\
         Tristimulus Value Z,{big_z}\nCIE1931 x,{x:.5}\nCIE1931 y,{y:.5}\nCIE1931 z,{:.5}\n\
         CIE1976 u',0.2\nSSI1,---\n\n{}\nGraphic,Reference x,Reference y\nbin1,0.97,0.21\n",
        1.0 - x - y,
        each(peak(555.0, 1.0), |(nm, power)| format!("Spectral Data {nm}[nm],{power:.9}\n"))
    )
}

fn uprtek(light @ [x, y, luminance]: Light) -> String {
    let [big_x, big_y, big_z] = tristimulus(light);
    format!(
        "Model Name\tCV600\nMemo\nLUX\t{luminance}\nX\t{big_x}\nY\t{big_y}\nZ\t{big_z}\n\
         x\t{x}\ny\t{y}\nu'\t0.2\n380nm\t0.1\n"
    )
}

fn hopoocolor([x, y, luminance]: Light) -> String {
    format!("Types,HPCS\r\nE(lx),{luminance}\r\nCandle E(fc),2\r\nCIE x,{x}\r\nCIE y,{y}\r\n")
}

fn spotread(lights: &[Light]) -> String {
    each(lights, |&light| {
        format!(
            "Place instrument on spot to be measured,\nany other key to take a reading:\n \
             Result is XYZ: {}, Yxy: {} {} {}\n\n",
            tristimulus(light).join(" "),
            light[2],
            light[0],
            light[1]
        )
    })
}

fn cgats(keywords: &str, fields: &str, rows: &str) -> String {
    format!(
        "{keywords}\n# A remark\nBEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\n\
         BEGIN_DATA\n{rows}END_DATA\n"
    )
}

/// With black, a half-driven red and a second table, and scaled so that `all` has a Y of 100.
fn ti3([red, green, blue, all]: [Light; 4]) -> String {
    let drives = ["100 100 100", "50 0 0", "0 0 100", "0 100 0", "100 0 0"];
    let rows =
        each(drives.into_iter().zip([all, red, blue, green, red]), |(drive, [x, y, own])| {
            format!("A1 {drive} {}\n", tristimulus([x, y, 100.0 * own / all[2]]).join(" "))
        });
    let keywords = format!("CTI3\nLUMINANCE_XYZ_CDM2 \"{}\"", tristimulus(all).join(" "));
    let fields = "SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z";
    cgats(&keywords, fields, &(rows + "A2 0 0 0 0 0 0\n")) + &cgats("CAL", "RGB_I RGB_R", "0 0\n")
}

fn table(header: &str, labels: [&str; 4], lights: [Light; 4]) -> String {
    let row = |(label, [x, y, luminance]): (&str, Light)| format!("{label},{x},{y},{luminance}\n");
    format!("{header}\n{}", each(labels.into_iter().zip(lights), row))
}

fn spectrum(heading: &str, samples: &[(u32, f64)]) -> String {
    format!("Wavelength,{heading}\n{}", each(samples, |(nm, power)| format!("{nm},{power:.9}\n")))
}

fn sp(samples: &[(u32, f64)]) -> String {
    let fields = each(samples, |(nm, _)| format!("SPEC_{nm} "));
    let row = each(samples, |(_, power)| format!("{power:.9} "));
    cgats("SPECT\nMEAS_TYPE \"EMISSION\"", &fields, &(row + "\n"))
}

/// The files that hold red, green, blue and all three, in each layout but the spectra.
fn layouts(lights @ [red, green, blue, all]: [Light; 4]) -> Vec<Vec<String>> {
    let shuffled = [blue, all, red, green];
    let drives = ["255,0,0", "0,255,0", "0,0,255", "255,255,255"];
    vec![
        shuffled.map(sekonic).into(),
        shuffled.map(uprtek).into(),
        shuffled.map(hopoocolor).into(),
        vec![shuffled.map(hopoocolor).concat()],
        shuffled.map(|[x, y, own]| format!("Lv: {own} cd/m2\nx: {x}\ny: {y}")).into(),
        vec![spotread(&shuffled)],
        vec![ti3(lights)],
        vec![table("R,G,B,x,y,Lv", drives, lights)],
        vec![table("color,Cx,Cy,Iv", ["R", "G", "B", "W"], lights)],
        vec![table("name,CIE x,CIE y,E(lx)", ["LED0", "LED1", "LED2", "all"], lights)],
        vec![table("No.,x,y,Illuminance", ["1", "2", "3", "4"], shuffled)],
    ]
}

/// The light of one spectrum, whatever its colour.
pub fn light_of_spectrum(text: &str) -> Light {
    let only = |colour| import_for(&[colour], &[text]).ok();
    lights(&["red", "green", "blue", "amber", "white"].into_iter().find_map(only).unwrap())[0]
}

fn any_leds() -> impl Strategy<Value = [Light; 4]> {
    let luminance = || 5.0..15.0;
    let red = (0.66..0.70, 0.29..0.30, luminance());
    let green = (0.15..0.25, 0.65..0.74, luminance());
    let blue = (0.13..0.15, 0.05..0.08, luminance());
    (red, green, blue, 0.1..1000.0).prop_map(|(red, green, blue, scale): (_, _, _, f64)| {
        let led = |(x, y, own): (f64, f64, f64), share: f64| [x, y, own * share * scale];
        let leds = [led(red, 0.3), led(green, 0.6), led(blue, 0.1)];
        [leds[0], leds[1], leds[2], sum(&leds)]
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn readings_come_back_from_each_layout(leds in any_leds(), is_european: bool) {
        for mut texts in layouts(leds) {
            if is_european && !texts[0].contains("BEGIN_DATA") && !texts[0].contains("Result") {
                texts = texts.iter().map(|text| text.replace(',', ";").replace('.', ",")).collect();
            }
            let imported = import_for(RGB, &texts).map_err(TestCaseError::fail)?;
            prop_assert!(are_near(&lights(&imported), &leds[..3]), "{texts:?}");
            let deviation = imported.together.unwrap().deviation(&imported.fixture).unwrap();
            prop_assert!(deviation.delta_uv < 1e-4, "{texts:?}");
            prop_assert!(deviation.luminance_error.unwrap().abs() < 1e-4, "{texts:?}");
            prop_assert!(texts.iter().all(|text| is_of_a_meter(text)), "{texts:?}");
        }
    }

    #[test]
    fn a_spectrum_gives_one_light_in_each_layout(nm in 420.0..680.0, height in 2.0..80.0) {
        let samples = peak(nm, height);
        let expected = light_of_spectrum(&spectrum("mW/m2/nm", &samples));
        let falling: Vec<_> = samples.iter().rev().copied().collect();
        let numbered = each(&samples, |(nm, power)| format!("{},{nm},{power:.9},ok\n", nm / 5));
        let keyed = each(&samples, |(nm, power)| format!("{nm}nm\t{:.9}\n", power / 10.0));
        for text in [
            sp(&samples),
            format!("Pixel,Wavelength,mW/m2/nm,Remark\n{numbered}"),
            spectrum("Radiance (mW/sr/m²/nm)", &falling).replace(',', ";").replace('.', ","),
            format!("Model\tA\nnm\tµW/cm²/nm\n{keyed}"),
        ] {
            prop_assert!(are_near(&[light_of_spectrum(&text)], &[expected]), "{text}");
            prop_assert!(is_of_a_meter(&text));
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_gives_possible_lights(
        at in 0.0..1.0, length in 0..40_usize, noise in "[-0-9.,;:\t\n\" exyY#]{0,4}",
    ) {
        let spectra = [sp(&peak(625.0, 3.0)), spectrum("power", &peak(525.0, 3.0))];
        for mut text in layouts([RED, GREEN, BLUE, ALL]).concat().into_iter().chain(spectra) {
            let start = (at * text.len() as f64) as usize;
            text.replace_range(start..text.len().min(start + length), &noise);
            for light in import_for(RGB, &[text]).iter().flat_map(lights) {
                prop_assert!(light.into_iter().all(|part| part.is_finite() && part >= 0.0));
            }
        }
    }
}

#[test]
fn a_milliwatt_at_555_nm_is_0_683_lumens() {
    // The CIE's table has x̄ 0.51205, ȳ 1 and z̄ 0.00575 there. The one sample stands for 5 nm.
    let line: Vec<_> = (500..600).step_by(5).map(|nm| (nm, f64::from(nm == 555) / 5.0)).collect();
    let found = light_of_spectrum(&spectrum("mW/nm", &line));
    assert!(are_near(&[found], &[[0.51205 / 1.5178, 1.0 / 1.5178, 0.683]]), "{found:?}");
}

#[test]
fn a_relative_spectrum_gives_a_colour_and_no_luminance() {
    for text in [spectrum("power", &peak(628.0, 7.0)), sp(&peak(628.0, 1.0))] {
        let imported = import_for(RGB, &[text, hopoocolor(GREEN), hopoocolor(ALL)]).unwrap();
        assert_eq!(imported.assumed, [0]);
        // A typical red gives 0.2806 for the 0.6200 of a typical green.
        assert!((lights(&imported)[0][2] - 70.0 * 0.2806 / 0.62).abs() < 0.01);
        assert!(has_note(&imported, "gives no luminance"));
    }
}

#[test]
fn spectra_without_a_unit_are_compared_unless_each_is_scaled_to_its_peak() {
    let files = |heights: [f64; 3]| {
        [0, 1, 2].map(|at| spectrum("counts", &peak([628.0, 525.0, 465.0][at], heights[at])))
    };
    assert_eq!(import_for(RGB, &files([1.0; 3])).unwrap().assumed, [0, 1, 2]);
    let [dim, bright] = [10.0, 20.0].map(|red| import_for(RGB, &files([red, 5.0, 7.0])).unwrap());
    assert!(dim.assumed.is_empty() && has_note(&dim, "measured alike"));
    assert!((lights(&bright)[0][2] / lights(&dim)[0][2] - 2.0).abs() < 1e-6);
}

#[test]
fn columns_of_spectra_go_to_the_emitters_that_they_name() {
    let [green, red] = [peak(525.0, 4.0), peak(628.0, 9.0)];
    let rows =
        each(green.iter().zip(&red), |((nm, green), (_, red))| format!("{nm},{green},{red}\n"));
    let imported = import_for(RGB, &[format!("nm,Green (mW/nm),Red (mW/nm)\n{rows}")]).unwrap();
    let alone = [red, green].map(|own| light_of_spectrum(&spectrum("mW/nm", &own)));
    assert!(are_near(&lights(&imported), &alone) && imported.notes.is_empty());
}

#[test]
fn the_check_says_how_far_the_leds_are_from_adding_up() {
    // The sum is u′ 1.4 / 6.5 and v′ 3.15 / 6.5. This reading is 1.32 / 6.54 and 3.15 / 6.54.
    let texts = [RED, GREEN, BLUE, [0.33, 0.35, 94.5]].map(hopoocolor);
    let imported = import_for(RGB, &texts).unwrap();
    let said = imported.together.unwrap().deviation(&imported.fixture).unwrap().to_string();
    assert!(said.contains("0.0139 in u′v′ and -10.0 % in Y. That is too much"), "{said}");
}

#[test]
fn a_white_emitter_is_told_from_all_together() {
    let all = sum(&[RED, GREEN, BLUE, WHITE]);
    let imported = import_for(RGBW, &[all, BLUE, WHITE, RED, GREEN].map(uprtek)).unwrap();
    assert!(are_near(&lights(&imported), &[RED, GREEN, BLUE, WHITE]));
    assert!(imported.together.unwrap().deviation(&imported.fixture).unwrap().is_small());

    let board = fixture_board("pca9634", "", RGBW);
    for (light, is_check) in [(all, true), ([0.381, 0.38, 190.0], false)] {
        let later = [MeterFile::parse(&uprtek(light), "later").unwrap()];
        let later = import(&later, &imported.fixture, &board).unwrap();
        assert_eq!(
            (later.together.is_some(), later.fixture == imported.fixture),
            (is_check, is_check)
        );
    }
}

#[test]
fn the_cooler_of_two_whites_goes_to_the_cool_emitter() {
    let whites = [[0.46, 0.41, 50.0], [0.40, 0.39, 60.0]];
    let imported =
        import_for(&["warm-white", "cool-white"], &[uprtek(whites[1]), uprtek(whites[0])]);
    assert!(are_near(&lights(&imported.unwrap()), &whites));
}

#[test]
fn what_is_not_used_is_reported() {
    let mixed = "color,x,y,Y (cd/m2)\ngreen,0.2,0.7,70".to_owned();
    for (texts, note) in [
        (vec![ti3([RED, GREEN, BLUE, ALL])], "0.txt: Lines 9, 13 are left out: neither one"),
        (vec![ti3([RED, GREEN, BLUE, ALL])], "0.txt:15: what follows the first table"),
        (vec!["c,x,y,Y\nred,0.7,0.3,30\nblue,,,".into()], "Line 3 is left out: no reading"),
        (vec![spotread(&[RED]) + "Spot read failed due to misread"], "a reading failed"),
        (vec![spotread(&[RED, [0.7, 0.3, 30.5]])], "0.txt:7: repeats 0.txt:3"),
        (vec![spectrum("power", &peak(628.0, 1.0)) + "Sum,4"], "Line 83 is left out"),
        (vec![hopoocolor(RED), mixed], "0.txt:4 is in lx but 1.txt:2 in cd/m²"),
        (
            vec!["R,G,B,x,y,Y\n9,9,9,.3,.3,9\n0,0,0,.3,.3,1\n4,4,4,.3,.3,4".into()],
            "Lines 3 to 4 are",
        ),
        (vec![hopoocolor(ALL)], "checks nothing until"),
    ] {
        let imported = import_for(RGB, &texts).unwrap();
        assert!(has_note(&imported, note), "{note}: {:?}", imported.notes);
    }
}

#[test]
fn what_would_mislead_is_refused() {
    let (red, whole) = (peak(628.0, 3.0), ti3([RED, GREEN, BLUE, ALL]));
    let coarse: Vec<_> = red.iter().copied().step_by(4).collect();
    for (text, part) in [
        (spectrum("power", &red[..50]), "ends at 625 nm"),
        (spectrum("power", &coarse), "steps of 10 nm or less"),
        (spectrum("power", &red).replace('.', ","), "too many cells"),
        (spectrum("power", &red).replace("625,", "625,x"), "0.txt:51: the power is `x"),
        (sp(&red).replace("EMISSION", "REFLECTIVE"), "0.txt:2: MEAS_TYPE is REFLECTIVE"),
        (whole.replace("CTI3", "CTI1"), "holds no readings"),
        (whole[..whole.find("A2").unwrap()].into(), "cut off"),
        (whole.replace("A1 0 0 100", "0 0 100"), "0.txt:10: this row does not have"),
        (spotread(&[RED, [0.7, 0.3, 15.0]]), "0.txt:7: an earlier row, in line 3"),
        (spotread(&[[0.58, 0.41, 5.0]]), "no amber emitter"),
        (" Result is Y: 24.0, L*: 56.0".into(), "neither the three numbers"),
        ("CIE x,0.7\nCIE y,0.3\nCIE z,0".into(), "hold no luminance"),
        (hopoocolor(RED) + "CIE x,0.2", "0.txt:6: CIE x comes again"),
    ] {
        let error = import_for(RGB, &[text]).unwrap_err();
        assert!(error.contains(part), "{part}: {error}");
    }
}

#[test]
fn no_reader_takes_anothers_file() {
    let samples = |from: u32| each(from..900, |at| format!("{at},{},{}\n", at % 2, at / 2 % 2));
    for text in [
        format!("Time [ns],SCL,SDA\n{}", samples(400)),
        format!("X,CH1,CH2\n{}", samples(0)),
        format!("Time,X,Y,Z\n{}", each(0..50, |at| format!("0.{at},3.3,3.2,0.1\n"))),
        "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.1,0,0x62,0x00,Write,ACK".into(),
        "$ i2cget -y 1 0x62 0\n0x11\n00: 11 05 00 00 00 00 ff 00 00 e2 e4 e8 e0 XX XX XX".into(),
        "# x y z\ncolor f xy:0.31,0.33\nwait 500ms".into(),
        "x = 1\ny = 2\nz = 3".into(),
        include_str!("../samples/format-2.toml").into(),
    ] {
        assert!(!is_of_a_meter(&text), "{text}");
    }
    let spectra = [sp(&peak(625.0, 3.0)), spectrum("power", &peak(525.0, 3.0))];
    for text in layouts([RED, GREEN, BLUE, ALL]).concat().into_iter().chain(spectra) {
        assert!(Recording::parse(&text, "t").is_err(), "{text}");
    }
}

fn is_of_a_meter(text: &str) -> bool {
    FileKind::of_text(text, "pasted") == FileKind::Meter
}
