//! Exports worked out by hand.

use ledbench_chips::Reg;
use ledbench_core::export::Format;

use super::states::{HOSTILE_NAMES, State, crossed_pair, nested_slots};
use crate::rig::board;

fn commands(state: &State, format: Format) -> Vec<String> {
    let is_command = |line: &&str| !line.is_empty() && !line.starts_with('#');
    state.export(format).lines().filter(is_command).map(String::from).collect()
}

fn lit_pca9633() -> State {
    let registers = [("MODE1", 0x81), ("MODE2", 0x15), ("PWM0", 0x40), ("LEDOUT", 0x02)];
    State::of(&[("pca9633@0x62", &registers)])
}

#[test]
fn formats_are_found_by_id_in_any_case() {
    for &format in Format::ALL {
        assert_eq!(format.to_string().to_uppercase().parse(), Ok(format));
    }
    assert_eq!(
        "go".parse::<Format>().unwrap_err().to_string(),
        "unknown format `go`: use one of c, rust, python, i2cset, script, dts"
    );
}

#[test]
fn a_chip_wakes_and_gets_its_stage_before_its_light() {
    assert_eq!(
        commands(&lit_pca9633(), Format::Script),
        ["w3@0x62 0x80 0x01 0x15", "wait 500us", "w2@0x62 0x02 0x40", "w2@0x62 0x08 0x02"]
    );
}

#[test]
fn each_byte_is_explained_in_ascii() {
    for &format in Format::ALL.iter().filter(|&&format| format != Format::Dts) {
        let code = lit_pca9633().export(format);
        assert!(code.is_ascii() && code.contains("PWM0: 25.0 %"), "{code}");
        assert!(code.contains("MODE2: Dim, totem pole, inverted"), "{code}");
    }
}

#[test]
fn the_pca9533_sheets_example_loses_only_its_defaults() {
    let state = State::of(&[("pca9533@0x62", &[("PSC0", 0x97), ("PWM1", 0x40), ("LS0", 0xE1)])]);
    assert_eq!(commands(&state, Format::Script), ["w6@0x62 0x11 0x97 0x80 0x00 0x40 0xE1"]);
}

#[test]
fn a_gap_of_three_is_not_bridged_and_a_sleeping_chip_needs_no_wait() {
    let state = State::of(&[("pca9634@0x10", &[("MODE2", 0x01), ("PWM0", 1), ("PWM4", 2)])]);
    assert_eq!(commands(&state, Format::Script), ["w3@0x10 0x81 0x01 0x01", "w2@0x10 0x06 0x02"]);
}

#[test]
fn the_read_only_bits_of_mode1_are_no_difference() {
    let state = State::of(&[("pca9622@0x10", &[("MODE1", 0x91)])]);
    assert!(state.export(Format::Script).ends_with("# Nothing differs from power-up.\n"));
}

#[test]
fn a_sub_call_is_enabled_after_the_chip_at_its_address_is_done() {
    let state =
        State::of(&[("pca9633@0x10", &[("MODE1", 0x09)]), ("pca9633@0x71", &[("PWM0", 7)])]);
    assert_eq!(
        commands(&state, Format::Script),
        ["w2@0x10 0x00 0x01", "wait 500us", "w2@0x71 0x02 0x07", "w2@0x10 0x00 0x09"]
    );
}

#[test]
fn crossed_group_addresses_borrow_an_address_that_no_stranger_has() {
    let mut state = crossed_pair();
    state.board.add_chip_spec("other@0x77").unwrap();
    assert_eq!(
        commands(&state, Format::Script),
        ["w2@0x10 0x0C 0xEC", "w6@0x11 0x89 0x20 0xE4 0xE8 0xE0 0x19", "w2@0x76 0x0C 0x22"]
    );
}

#[test]
fn i2cset_is_allowed_a_reserved_address() {
    let state = State::of(&[
        ("pca9633@0x07", &[("PWM0", 1)]),
        ("pca9633@0x08", &[("PWM0", 1), ("PWM1", 2)]),
        ("pca9633@0x78", &[("PWM0", 1)]),
    ]);
    assert_eq!(
        commands(&state, Format::I2cset),
        [
            r#"i2cset -y -a "${1:-1}" 0x07 0x02 0x01"#,
            r#"i2cset -y "${1:-1}" 0x08 0x82 0x01 0x02 i"#,
            r#"i2cset -y -a "${1:-1}" 0x78 0x02 0x01"#,
        ]
    );
}

#[test]
fn every_format_owns_up_to_unknown_registers_and_shared_addresses() {
    let mut state = State::of(&[("pca9633@0x62", &[]), ("pca9533@0x62", &[("LS0", 1)])]);
    state.values[0].set(Reg::new(0x02), None);
    for &format in Format::ALL {
        let code = state.export(format);
        assert!(
            code.contains("U1 at 0x62: unknown registers count as power-up defaults"),
            "{code}"
        );
        assert!(code.contains("U2 at 0x62 is left out: U1 has its address"), "{code}");
    }
    assert_eq!(state.events(Format::Script), []);
}

#[test]
fn no_name_brings_a_control_character_along() {
    for (name, &format) in
        HOSTILE_NAMES.iter().flat_map(|n| Format::ALL.iter().map(move |f| (n, f)))
    {
        let code = lit_pca9633().named(name).export(format).replace(['\n', '\t'], "");
        assert!(!code.contains(char::is_control), "{code:?}");
        assert!(!code.contains(['\u{200f}', '\u{2028}', '\u{202e}', '\u{2066}']), "{code:?}");
    }
}

#[test]
fn the_devicetree_follows_the_bindings() {
    let mut state = State::of(&[
        ("pca9633@0x0A", &[("MODE2", 0x31)]),
        ("pca9533@0x62", &[("LS0", 0x09)]),
        ("pca9622@0x20", &[]),
    ])
    .named("x");
    let fast = board("[[chip]]\npart = 'pca9633'\naddress = 0x0A\nclock_scale = 1.3");
    state.board.chips[0].socket = fast.chips[0].socket;

    let overlay = overlay(&state);
    for expected in [
        r#"led-controller@a { compatible = "nxp,pca9633"; reg = <0x0a>;"#,
        "<0>; nxp,inverted-out; nxp,hw-blink; nxp,period-scale = <1300>; led@0",
        r#"led@1 { reg = <1>; label = "x:x amber"; color = <4>;"#,
        r#""nxp,pca9533"; reg = <0x62>; gpio-controller; #gpio-cells = <2>;"#,
        "#gpio-cells = <2>; led-3 { type = <3>;",
        "LED_COLOR_ID_AMBER */ }; led-0",
        r#"label = "x:x"; default-state = "on"; }; };"#,
        "into a base tree or a .dtsi, put led-0 first",
        "PCA9622 x at 0x20 has no node",
    ] {
        assert!(overlay.contains(expected), "{expected} is not in {overlay}");
    }
}

fn overlay(state: &State) -> String {
    state.export(Format::Dts).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_pca9551_sheets_example_loses_only_its_defaults() {
    let registers = [("PSC0", 0x25), ("PSC1", 0x09), ("PWM1", 0xC0), ("LS0", 0), ("LS1", 0xFA)];
    let state = State::of(&[("pca9551@0x60", &registers)]);
    assert_eq!(commands(&state, Format::Script), ["w7@0x60 0x11 0x25 0x80 0x09 0xC0 0x00 0xFA"]);
    assert!(state.export(Format::C).contains("PWM1: 25.0 %"));
}

#[test]
fn a_coarse_duty_is_explained_as_the_chip_gives_it() {
    let state = State::of(&[("pca9632@0x62", &[("PWM0", 0xFF), ("GRPPWM", 0x1F), ("LEDOUT", 3)])]);
    let code = state.export(Format::C);
    assert!(code.contains("PWM0: 98.4 %") && code.contains("GRPPWM: 6.2 %"), "{code}");
}

#[test]
fn the_current_gain_has_a_write_of_its_own_before_any_light() {
    let registers = [("MODE1", 0x01), ("LEDOUT3", 0x40), ("ALLCALLADR", 0x20), ("IREF", 0xC0)];
    assert_eq!(
        commands(&State::of(&[("tlc59116@0x60", &registers)]), Format::Script),
        [
            "w2@0x60 0x00 0x01",
            "w2@0x60 0x1C 0xC0",
            "wait 500us",
            "w2@0x60 0x17 0x40",
            "w2@0x60 0x1B 0x20"
        ]
    );
}

#[test]
fn all_call_is_off_while_the_chip_at_its_address_is_written() {
    let state = State::of(&[("pca9633@0x68", &[("PWM0", 7)]), ("tlc59116@0x60", &[])]);
    assert_eq!(
        commands(&state, Format::Script),
        ["w2@0x60 0x00 0x10", "w2@0x68 0x02 0x07", "w2@0x60 0x00 0x11"]
    );
}

#[test]
fn channels_are_visited_once_and_in_order() {
    assert_eq!(
        commands(&nested_slots(), Format::Script),
        [
            "w1@0x71 0x01",
            "w2@0x60 0x09 0x15",
            "w2@0x61 0x07 0x51",
            "w1@0x71 0x04",
            "w2@0x60 0x00 0x01",
            "wait 500us",
            "w2@0x60 0x08 0x01",
            "w1@0x71 0x20",
            "w1@0x72 0x07",
            "w2@0x60 0x06 0x54",
        ]
    );
    assert_eq!(commands(&nested_slots(), Format::I2cset)[0], r#"i2cset -y "${1:-1}" 0x71 0x01"#);
}

#[test]
fn a_chip_that_no_selection_reaches_alone_is_left_out() {
    let lit: &[_] = &[("LS0", 0x54)];
    let state = State::of(&[
        ("pca9548a@0x71", &[]),
        ("pca9552@0x60,behind=U1.0", lit),
        ("pca9552@0x60", lit),
        ("pca9548a@0x72", &[]),
        ("pca9548a@0x72", &[]),
        ("pca9552@0x61,behind=U4.1", lit),
    ]);
    assert_eq!(commands(&state, Format::Script), ["w1@0x71 0x00", "w2@0x60 0x06 0x54"]);
    for &format in Format::ALL {
        let code = state.export(format);
        assert!(code.contains("U2 at 0x60 behind U1.0 is left out: U3 has its address"), "{code}");
        assert!(code.contains("left out: the multiplexers U4 and U5 share an address"), "{code}");
    }
}

#[test]
fn the_devicetree_follows_the_bindings_of_the_relatives() {
    let state =
        State::of(&[("pca9553@0x62", &[("LS0", 0x54)]), ("tlc59108@0x40", &[("LEDOUT0", 1)])]);
    let overlay = overlay(&state.named("x"));
    for expected in [
        r#""nxp,pca9553"; reg = <0x62>; #address-cells = <1>; #size-cells = <0>; gpio-controller;"#,
        r#"led@0 { reg = <0>; type = <1>; /* PCA955X_TYPE_LED */ label = "x:x"; default-state = "on"; };"#,
        r#"label = "x:LED2"; }; led@3 { reg = <3>; type = <2>;"#,
        r#""ti,tlc59108"; reg = <0x40>; #address-cells = <1>; #size-cells = <0>; led@0 { reg = <0>; label = "x:x"; };"#,
        r#"label = "x:LED2"; }; led@4 {"#,
    ] {
        assert!(overlay.contains(expected), "{expected} is not in {overlay}");
    }
    assert!(!overlay.contains("last to first"));
}

#[test]
fn only_a_multiplexer_whose_addresses_recur_outside_it_disconnects_when_idle() {
    let overlay = overlay(&nested_slots());
    let cells = "#address-cells = <1>; #size-cells = <0>;";
    for expected in [
        format!(
            r#"i2c-mux@71 {{ compatible = "nxp,pca9548"; reg = <0x71>; {cells} i2c@0 {{ reg = <0>; {cells}"#
        ),
        format!(r#""nxp,pca9544"; reg = <0x72>; {cells} i2c-mux-idle-disconnect; i2c@3 {{"#),
    ] {
        assert!(overlay.contains(&expected), "{expected} is not in {overlay}");
    }
}
