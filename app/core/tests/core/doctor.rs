//! The doctor on faults from public reports, and on what real drivers send to a working board.

use ledbench_backends::{Fault, Speed};
use ledbench_chips::{Channel, ChipId, Reg};
use ledbench_core::action::Action;
use ledbench_core::doctor::{Code, Finding, Severity};
use ledbench_core::power::Budget;

use crate::rig::{Rig, board};

fn after(chip: &str, lines: &str) -> Rig {
    let (part, rest) = chip.split_once('@').unwrap();
    let (address, keys) = rest.split_once(' ').unwrap_or((rest, ""));
    let mut rig =
        Rig::new(board(&format!("[[chip]]\npart = '{part}'\naddress = {address}\n{keys}")));
    rig.try_run(lines);
    rig
}

/// Each code, with `?` after a note. Pausing for the oscillator is left out of these short cases.
fn codes(rig: &Rig) -> String {
    let findings = rig.bench.case().findings();
    let words =
        findings.iter().filter(|finding| finding.code.word() != "wake-delay").map(|finding| {
            format!(
                "{}{}",
                finding.code.word(),
                if finding.severity == Severity::Note { "?" } else { "" }
            )
        });
    words.collect::<Vec<_>>().join(" ")
}

const GROUP_ZERO: &str = "w2@0x62 0 0; w2@0x62 8 0xaa; w2@0x62 4 0xff; w2@0x62 6 0";
const N_DRIVER: &str = "pca9633@0x62 wiring = 'n-driver'";
const WITH_MUX: &str = "pca9633@0x62 [[chip]]\npart = 'other'\naddress = 0x70";

#[test]
fn each_reported_fault_gets_its_finding_and_no_other() {
    for (chip, lines, expected) in [
        ("pca9633@0x60", "w2@0x60 2 0x80; w2@0x60 8 2", "asleep"),
        ("pca9622@0x15", "w17@0x15 0xa2 0x80=", "asleep output-off"),
        (
            "pca9634@0x15",
            "w2@0x15 0 0; w2@0x15 1 0; w2@0x15 10 0x7f; w3@0x15 0x8c 0xff=",
            "pwm-zero",
        ),
        ("pca9633@0x62", GROUP_ZERO, "pwm-zero? group-ignored?"),
        ("pca9633@0x62", &format!("{GROUP_ZERO}; w2@0x62 8 0xff"), "pwm-zero? group-zero?"),
        (N_DRIVER, "w2@0x62 0 1; w2@0x62 2 0x40; w2@0x62 8 2", "inverted lit-at-power-up?"),
        (N_DRIVER, "w2@0x62 0 1; w2@0x62 2 0x40", "output-off inverted lit-at-power-up?"),
        ("pca9633@0x62 zener = true", "w2@0x62 1 5", "zener-totem-pole"),
        (WITH_MUX, "w2@0x62 0 1; w10@0x70 0 0x10=", "address-clash"),
        (WITH_MUX, "w2@0x62 0 0; w1@0x70 4", ""),
        ("pca9633@0x62", "w2@0x31 0 0", "eight-bit-address"),
        ("pca9633@0x62", "w0@0x44", "eight-bit-address"),
        ("pca9634@0x15", "w2@0x15 0 1; w2@0x15 12 1; w1@0x00 6", "wrong-reset"),
        ("pca9634@0x15", "w3@0x03 0xa5 0x5a 0", "wrong-reset"),
        ("pca9634@0x15", "w1@0x00 6; w2@0x03 0xa5 0x5a", "not-set-up?"),
        ("pca9633@0x62", "w2@0x31 0 0; w2@0x62 0 0", ""),
        (
            "pca9622@0x15",
            "w2@0x15 0 0x81; w2@0x15 20 0x2a; w4@0x15 2 16 32 48",
            "no-auto-increment pwm-zero?",
        ),
        ("pca9532@0x60", "w2@0x60 3 0x40", "output-off"),
        ("pca9533@0x62", "w2@0x62 2 0; w2@0x62 5 2", "pwm-zero"),
        ("pca9633@0x62", "pin U1.OE high; w2@0x62 0 0; w2@0x62 8 1", "outputs-disabled"),
        ("pca9532@0x60", "pin U1.RESET low", "outputs-disabled"),
        ("pca9532@0x60", "pin U1.RESET low; pin U1.RESET high", "not-set-up?"),
        ("pca9633@0x62", "pin U1.VDD low", "absent"),
        ("pca9622@0x15 wiring = 'n-driver'", "", "floating-gate"),
        ("pca9633@0x62 wiring = 'p-driver'", "w2@0x62 1 1", "floating-gate"),
        ("pca9622@0x15", "w2@0x15 1 0", "reserved-bits"),
        ("pca9633@0x62", "w2@0x62 0x22 0", "reserved-bits"),
        ("pca9633@0x62", "w2@0x62 0x12 0", "reserved-bits"),
        ("pca9533@0x62", "w1@0x62 0x10 r6", "reserved-bits not-set-up?"),
        ("pca9532@0x60 current_ma = 30", "w2@0x60 6 1", "over-current"),
        ("pca9532@0x60 current_ma = 20", "w3@0x60 0x16 0x55 5", "over-current"),
        ("pca9532@0x60 current_ma = 20", "w4@0x60 0x16 0x55 0 0x55", ""),
        (
            "pca9622@0x15 current_ma = 100\nambient = 60",
            "w2@0x15 0 0; w5@0x15 0x94 0x55=",
            "over-temperature",
        ),
    ] {
        assert_eq!(codes(&after(chip, lines)), expected, "{chip}: {lines}");
    }
}

#[test]
fn a_missing_chip_a_fast_bus_and_an_early_write_are_found() {
    let mut rig = after("pca9532@0x60", "");
    rig.bench.perform(Action::SetSpeed(Speed::FAST_PLUS));
    assert_eq!(codes(&rig), "bus-too-fast");
    rig.bench.perform(Action::Inject { chip: ChipId(0), fault: Some(Fault::Absent) });
    assert_eq!(codes(&rig.connected()), "absent");

    let is_early = |lines| {
        after("pca9633@0x62", lines)
            .bench
            .case()
            .findings()
            .iter()
            .any(|f| f.code.word() == "wake-delay")
    };
    assert!(is_early("w2@0x62 0 1; w2@0x62 2 0"));
    assert!(!is_early("w2@0x62 0 1; wait 500us; w2@0x62 0 1; w2@0x62 2 0"));
}

#[test]
fn the_fixes_together_light_the_led_and_leave_no_warning() {
    for (chip, lines) in [
        ("pca9622@0x15", "w17@0x15 0xa2 0x80="),
        ("pca9634@0x15", "w2@0x15 10 0; w2@0x15 12 3; pin U1.OE high"),
        (N_DRIVER, "w2@0x62 1 0; w2@0x62 2 0x40; w2@0x62 8 2"),
        ("pca9532@0x60", "w2@0x60 5 0x40"),
        ("pca9633@0x62 name = 'front # panel'", "w2@0x62 2 0x40"),
    ] {
        let mut rig = after(chip, lines);
        let fixes: Vec<_> = rig.bench.case().findings().into_iter().flat_map(|f| f.fix).collect();
        rig.run(&fixes.join(";"));
        let [lit] = rig.lit();
        assert!(lit > 0.2 && lit <= 0.5, "{chip}: {lit} after {fixes:?}");
        assert!(rig.bench.case().findings().iter().all(|f| f.severity == Severity::Note), "{chip}");
    }
}

#[test]
fn what_real_drivers_send_raises_no_warning() {
    // In hex: `08=01` writes, `R08` reads, and `@30` is an address alone.
    let linux = "08=00 00=10 R01 01=01 R08 02=40 08=02 00=00 R08 08=00 00=10";
    for (chip, steps) in [
        ("pca9633@0x62", "08=00 00=10 R01 01=05"),
        ("pca9633@0x62", linux),
        ("pca9633@0x62", "08=00 00=10 01=01 R01 06=80 07=17 01=21 R08 08=03 R08 02=FF 08=03 00=00"),
        ("pca9532@0x60", "03=00 02=00 05=00 04=00 R06 06=00 03=40 02=00 R06 06=02 06=00"),
        ("pca9532@0x60", "03=00 02=00 05=00 04=00 05=80 04=97 R06 06=03"),
        ("pca9633@0x62", "R00 00=01 02=7F R08 08=02 06=80 07=17 R01 01=25 R08 08=03"),
        ("pca9533@0x62", "01=00 02=7F R05 05=02"),
        ("pca9633@0x60", "@30 00=00 08=FF 01=20 04=FF 03=FF 02=FF 04=00 07=17 06=7F 07=00 06=FF"),
        ("pca9634@0x15", "@15 00=01 01=00 0C=AA 0D=AA 82=10=20=30"),
        ("pca9633@0x60 wiring = 'n-driver'", "00=01 01=15 A2=FF=00=40 08=22"),
        ("pca9533@0x62", "11=00=00=00=00=00 11=00=40=00=80=39 05=00"),
        ("pca9633@0x62", "R00 00=01 R08 08=03 08=0F 08=3F 08=FF 82=80"),
    ] {
        let address = &chip[chip.find('@').unwrap()..][..5];
        let line = |step: &str| match step.split_at(1) {
            ("@", other) => format!("w0@0x{other}"),
            ("R", reg) => format!("w1{address} 0x{reg} r1"),
            _ => format!("w{}{address} 0x{}", step.split('=').count(), step.replace('=', " 0x")),
        };
        let rig = after(chip, &steps.split(' ').map(line).collect::<Vec<_>>().join(";"));
        assert!(
            codes(&rig).split_whitespace().all(|code| code.ends_with('?')),
            "{steps}: {}",
            codes(&rig)
        );
    }
}

fn finding(rig: &Rig, code: Code) -> Finding {
    let findings = rig.bench.case().findings();
    findings.iter().find(|own| own.code == code).unwrap_or_else(|| panic!("{findings:?}")).clone()
}

fn lights(rig: &Rig) -> String {
    rig.bench.case().lights()[0].to_string()
}

#[test]
fn a_chip_at_power_up_is_a_warning_only_on_a_real_bus() {
    let described = board("[[chip]]\npart = 'pca9633'\naddress = 0x62");
    let real = Rig::with_spy(described.clone(), |spy| spy.seems_real = true);
    assert_eq!(lights(&real), "U1: LED0 to 3 unknown. Its registers have not all been read.");
    let real = real.connected();
    assert_eq!(codes(&real), "not-set-up");
    assert_eq!(lights(&real), "U1: LED0 to 3 dark. The chip is asleep. LEDOUT has LED0 to 3 off.");

    let mut emulated = Rig::new(described).connected();
    assert_eq!(codes(&emulated), "not-set-up?");
    emulated.try_run("w2@0x31 0 0");
    assert_eq!(codes(&emulated), "eight-bit-address");
}

#[test]
fn a_chip_that_does_not_answer_is_not_called_dark() {
    let mut rig = after("pca9633@0x62", "").connected();
    rig.bench.perform(Action::Inject { chip: ChipId(0), fault: Some(Fault::Absent) });
    rig.try_run("w0@0x62");
    assert_eq!(
        (codes(&rig), lights(&rig)),
        ("absent".into(), "U1: absent. It does not answer.".into())
    );
    assert!(rig.bench.case().lights()[0].dark.is_empty());
}

#[test]
fn the_fix_for_a_chip_at_power_up_lights_one_led_for_an_eighth_of_the_time() {
    const PINS: &str = "pca9533@0x62 channels = [{ channel = 2, color = 'red' }]";
    for (chip, lit, said) in [
        ("pca9633@0x62", [0.125, 0.0, 0.0, 0.0], "The fix lights LED0."),
        (N_DRIVER, [0.125, 0.0, 0.0, 0.0], "The fix puts out LED1 to 3 and changes LED0."),
        (
            "pca9633@0x62 channels = [{ channel = 0, role = 'gpio' }]",
            [0.0, 0.125, 0.0, 0.0],
            "The fix lights LED1.",
        ),
        (PINS, [0.0, 0.0, 0.125, 0.0], "The fix lights LED2."),
        (
            "pca9533@0x62",
            [0.125, 0.0, 0.0, 0.0],
            "may be a reset or a power switch, so check what is on LED0 first.",
        ),
    ] {
        let mut rig = after(chip, "").connected();
        let Finding { message, fix, .. } = finding(&rig, Code::NotSetUp);
        assert!(message.ends_with(said), "{message}");
        rig.run(&fix.join(";"));
        assert_eq!(rig.lit(), lit, "{chip}");
    }
}

#[test]
fn a_byte_too_many_is_told_from_a_missing_auto_increment() {
    // In UTF-8, U+00EA is C3 AA, U+00C8 is C3 88 and U+0080 is C2 80.
    for (lines, code, fix) in [
        (
            "w3@0x60 8 0xc3 0xaa; w3@0x60 2 0xc3 0x88; w3@0x60 3 0xc2 0x80",
            Code::ExtraByte,
            "set U1.LEDOUT 0xEA;set U1.PWM0 0xC8;set U1.PWM1 0x80",
        ),
        ("w3@0x60 2 0xc3 0x88; w2@0x60 2 9", Code::ExtraByte, "set U1.PWM0 0x09"),
        (
            "i2cset -y 1 0x60 2 0x40 w; i2cset -y 1 0x60 3 1 w",
            Code::ExtraByte,
            "set U1.PWM0 0x40;set U1.PWM1 0x01",
        ),
        ("w3@0x60 2 1 0x40; w3@0x60 3 1 0", Code::ExtraByte, "set U1.PWM0 0x40;set U1.PWM1 0x00"),
        ("i2cset -y 1 0x60 8 0x55 w", Code::ExtraByte, "set U1.LEDOUT 0x55"),
        ("w3@0x60 2 0x40 0", Code::NoAutoIncrement, "w3@0x60 0x82 0x40 0x00"),
        ("w5@0x60 7 0 0x55 3 4", Code::NoAutoIncrement, "w3@0x60 0x87 0x00 0x55"),
        (
            "w3@0x60 2 1 2; w3@0x60 4 3 4",
            Code::NoAutoIncrement,
            "w3@0x60 0x82 0x01 0x02;w3@0x60 0x84 0x03 0x04",
        ),
    ] {
        let mut rig = after("pca9633@0x60", &format!("w2@0x60 0 0; w2@0x60 8 0xaa; {lines}"));
        assert_eq!(finding(&rig, code).fix.join(";"), fix, "{lines}");
        rig.run(fix);
        assert!(!rig.bench.case().findings().iter().any(Finding::is_fault), "{lines}");
        assert_eq!(rig.emulator.chip(ChipId(0)).unwrap().stored(Reg::new(9)), 0xE2, "{lines}");
    }
}

#[test]
fn a_fix_takes_in_the_fault_that_it_uncovers_and_is_withheld_if_it_would_do_harm() {
    let shifted = after("pca9633@0x62", "w2@0x31 2 0x40");
    assert_eq!(
        finding(&shifted, Code::EightBitAddress).fix,
        ["w2@0x62 0x02 0x40", "set U1.MODE1.SLEEP 0", "set U1.LEDOUT.LDR0 pwm"]
    );

    // A pin of a PCA9633 sinks 25 mA at most.
    let asleep = finding(&after("pca9633@0x62 current_ma = 30", "w2@0x62 8 1"), Code::Asleep);
    assert!(asleep.fix.is_empty() && asleep.message.ends_with("it would cause over-current."));
}

#[test]
fn a_reset_says_which_leds_of_other_chips_it_puts_out() {
    let two = "pca9633@0x62 [[chip]]\npart = 'pca9633'\naddress = 0x60";
    let rig = after(two, "w1@0x00 6; w2@0x60 0 1; w2@0x60 8 5; w2@0x60 9 0x22");
    let message = finding(&rig, Code::WrongReset).message;
    assert!(message.ends_with("puts out U2's LED0, 1 and overwrites U2's SUBADR1."), "{message}");
}

#[test]
fn a_scan_is_no_mistake() {
    let scan: Vec<_> = (0..0x78).map(|address| format!("w0@{address}")).collect();
    assert_eq!(codes(&after("pca9633@0x62", &scan.join(";"))), "");
}

#[test]
fn a_dark_led_gives_every_reason() {
    let rig = after("pca9633@0x62", "w2@0x62 6 0; w2@0x62 8 3");
    let why = |channel| rig.bench.case().why_dark(ChipId(0), Channel::new(channel));
    assert_eq!(why(0), ["The chip is asleep.", "PWM0 is 0.", "GRPPWM is 0."]);
    assert_eq!(why(1), ["The chip is asleep.", "LEDOUT has it off."]);
}

#[test]
fn the_pca9622_sheets_two_examples_of_heat_come_out() {
    let heat = |keys: &str| {
        let rig = after(&format!("pca9622@0x15 {keys}"), "w2@0x15 0 0; w5@0x15 0x94 0x55=");
        Budget::of(&rig.bench.board().chips[0], rig.bench.model(ChipId(0)).unwrap())
            .unwrap()
            .heat
            .unwrap()
    };
    let even = heat("current_ma = 80\nambient = 50");
    assert_eq!(format!("{:.0} {:.2}", even.total_mw, even.junction_c), "726 110.26");

    let currents = [60, 50, 50, 50, 50, 50, 50, 40, 40].iter().enumerate();
    let channels: String =
        currents.map(|(n, ma)| format!("{{ channel = {n}, current_ma = {ma} }},")).collect();
    let mixed = heat(&format!("current_ma = 20\nchannels = [{channels}]"));
    assert_eq!(format!("{:.0} {:.2}", mixed.total_mw, 94.6 + mixed.above_case_c), "376 103.25");
}
