//! Other programs judge the maths and the tables.

use std::path::Path;
use std::process::Command;

use ledbench_core::board::EmitterColour;
use ledbench_core::colour::*;
use ledbench_core::internal::table::{TableFormat, palette};

use super::F;
use super::meter_files::light_of_spectrum;
use super::tables::calibrated;

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn output_of_python(program: &str) -> String {
    let outside = std::env::var_os("LEDBENCH_OUTSIDE").expect("run this through .ci/run");
    output_of(Command::new(Path::new(&outside).join("venv/bin/python")).args(["-c", program]))
}

#[test]
#[ignore = "needs colour-science"]
fn spectra_agree_with_colour_science() {
    let printed = output_of_python(include_str!("spectra.py"));
    assert_eq!(printed.lines().count(), 5 * (2 * 38 + 9));
    let mut worst = [0.0_f64; 2];
    for line in printed.lines() {
        let [name, expected, rows] = line.splitn(3, '|').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let expected: Vec<f64> = expected.split(' ').map(|word| word.parse().unwrap()).collect();
        let text = format!("nm,W/m2/nm\n{}", rows.replace(' ', "\n"));
        let [x, y, luminance] = light_of_spectrum(&text);
        let errors = [(x - expected[0]).hypot(y - expected[1]), luminance / expected[2] - 1.0];
        assert!(errors.iter().all(|error| error.abs() < 0.001), "{name}: off by {errors:?}");
        worst = [0, 1].map(|at| worst[at].max(errors[at].abs()));
    }
    println!("at worst {:.6} in xy, and a share of {:.6} in Y", worst[0], worst[1]);
}

#[test]
#[ignore = "needs colour-science"]
fn the_maths_agrees_with_colour_science() {
    let printed = output_of_python(include_str!("reference.py"));
    assert_eq!(printed.lines().count(), 140);

    let white = Mixer::single(EmitterColour::White);
    let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    for line in printed.lines() {
        let (name, numbers) = line.split_once(' ').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|word| word.parse().unwrap()).collect();
        let (error, limit) = match (name, &numbers[..]) {
            ("srgb", &[encoded, linear]) => (linear_from_srgb([encoded; 3])[0] - linear, 1e-9),
            ("lightness", &[share, l]) => (lightness_from_luminance(share) - l, 1e-9),
            ("spectral", &[nm, x, y]) => {
                (apart(spectral_locus()[(nm as usize - 380) / 5], [x, y]), 1e-5)
            }
            ("planck", &[kelvin, x, y]) => (apart(planckian_xy(kelvin), [x, y]), 1e-4),
            ("tinted", &[kelvin, duv, x, y]) => {
                let found = temperature_of([x, y]).unwrap();
                let is_near =
                    (found.0 / kelvin - 1.0).abs() < 0.002 && (found.1 - duv).abs() < 5e-5;
                assert!(is_near, "{line}: {found:?}");
                (apart(white.chromaticity(Tone::Tinted { kelvin, duv }), [x, y]), 2e-4)
            }
            ("from-white", &[x, y, distance]) => {
                let wish = Wish { tone: Tone::Xy([x, y]), brightness: 1.0 };
                (white.achieved(&[1.0], wish).delta_uv - distance, 1e-9)
            }
            _ => panic!("{line}"),
        };
        assert!(error.abs() < limit, "{line}: off by {error}");
    }
}

/// Compiles a table full of awkward names, followed by `main`, and gives what that prints.
fn compile_and_run(format: TableFormat, file: &str, main: &str, compiler: &[&str]) -> String {
    let names = ["*/ oops /*", "a\nb", "back\\", "why??/", "\u{202e}rtl", "ünï \"q\""];
    let colours = names.map(|name| (name.to_owned(), Wish::parse("#000000", None).unwrap()));
    let table = palette(&calibrated("pca9633", "9 */\nlamp\\").bench, F, &colours, format).unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), table + main).unwrap();
    let mut command = Command::new(compiler[0]);
    output_of(command.args(&compiler[1..]).args([file, "-o", "table"]).current_dir(&folder));
    output_of(&mut Command::new(folder.path().join("table")))
}

#[test]
#[ignore = "needs cc"]
fn a_c_table_compiles() {
    let main = "#include <stdio.h>\n\
                int main(void) { printf(\"%d\", (int)sizeof led_9_lamp_palette + led_9_lamp_palette[5][2]); }\n";
    let cc = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"];
    assert_eq!(compile_and_run(TableFormat::C, "table.c", main, &cc), "18");
}

#[test]
#[ignore = "needs rustc"]
fn a_rust_table_compiles() {
    let main = "fn main() { print!(\"{}\", size_of_val(&LED_9_LAMP_PALETTE)); }";
    assert_eq!(
        compile_and_run(TableFormat::Rust, "table.rs", main, &["rustc", "-Dwarnings"]),
        "18"
    );
}
