//! Record writes a script that brings about what the clicks did.

use ledbench::View;
use ledbench_core::board::BoardFile;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::rig::Rig;

const SCENE: &str = "\n[[scene]]\nname = 'Amber'\nfade = '0ms'\nscript = 'color f #ffa000 40%'";

fn opened(script: &str) -> Rig {
    let file = BoardFile::parse(&(Rig::rgb_text("pca9633") + SCENE), "test").unwrap();
    Rig::new(file, script, View::Overview)
}

fn registers(rig: &Rig) -> Vec<u8> {
    (0..13).map(|reg| rig.stored(reg)).collect()
}

fn start_recording(rig: &mut Rig) -> &mut Rig {
    rig.click("Script").click("Record")
}

fn recorded(rig: &mut Rig) -> String {
    rig.click("Script").text_of("Script text")
}

fn play_scene(rig: &mut Rig) -> &mut Rig {
    rig.click_row("Amber");
    std::thread::sleep(std::time::Duration::from_millis(40));
    rig.settle().settle()
}

#[test]
fn a_recorded_fix_all_keeps_its_wake_up() {
    let start = "set U1.PWM0 9; set U1.LEDOUT 0x03; set U1.GRPPWM 0";
    let mut rig = opened(start);
    start_recording(&mut rig).command("Doctor").click("Fix all");
    let again = opened(&format!("{start};{}", recorded(&mut rig)));
    assert!(again.lit::<1>()[0] > 0.0 && registers(&again) == registers(&rig));
}

#[test]
fn a_scene_is_recorded_as_its_colours() {
    let mut rig = opened("");
    assert!(recorded(play_scene(start_recording(&mut rig))).starts_with("color f #ffa000 40%\n"));
}

#[test]
fn a_pasted_dump_is_not_recorded() {
    let dump = "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n\
                00: 01 05 40 00 00 00 ff 00 02 e2 e4 e8 e0 XX XX XX\n";
    let mut rig = opened("");
    start_recording(&mut rig).paste(dump).wait_for("register dump");
    assert_eq!((rig.stored(2), recorded(&mut rig)), (0x40, String::new()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6,
        rng_seed: RngSeed::Fixed(0x9633),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn replaying_random_clicks_gives_the_same_registers(clicks in any::<[(u8, u8); 8]>()) {
        let mut rig = opened("");
        start_recording(&mut rig).click("Registers").click("Colour");
        for (kind, value) in clicks {
            match kind % 8 {
                0 => rig.enter("Colour code", &format!("#{value:02x}80ff")),
                1 => rig.enter("Brightness value", &(value % 101).to_string()),
                2 => rig.click(&format!("PWM{} bit {}", value % 4, value / 4 % 8)),
                3 => rig.click("All off"),
                4 => rig.undo(),
                5 => rig.click("U1 VDD").click("U1 VDD"),
                6 => rig.click("Effect Wheel").click("Effect Wheel"),
                _ => play_scene(&mut rig),
            };
        }
        let lines = recorded(&mut rig);
        prop_assert_eq!(registers(&opened(&lines)), registers(&rig), "{}", lines);
    }
}
