use ledbench_chips::*;

use crate::rig::{Rig, address, socket};

#[test]
fn fields_never_overlap_and_all_have_help() {
    for part in Part::all() {
        for (index, register) in part.registers().iter().enumerate() {
            assert_eq!(register.address.index(), index);
            assert_eq!(register.power_up & !register.writable, 0, "{}", register.name);
            let mut taken = 0;
            for field in &register.fields {
                assert_eq!(taken & field.bits.mask(), 0, "{part} {}", field.name);
                taken |= field.bits.mask();
                assert!(field.help.ends_with('.'), "{part} {}", field.name);
                if let FieldKind::Choice(choices @ [_, ..]) = field.kind {
                    assert_eq!(choices.len(), usize::from(field.bits.max()) + 1);
                }
            }
        }
    }
}

#[test]
fn registers_sit_where_the_sheets_put_them() {
    let expected = [
        ("pca9633", &[("PWM3", 0x05), ("GRPPWM", 0x06), ("LEDOUT", 0x08), ("ALLCALLADR", 0x0C)]),
        ("pca9634", &[("PWM7", 0x09), ("GRPFREQ", 0x0B), ("LEDOUT1", 0x0D), ("SUBADR3", 0x10)]),
        ("pca9622", &[("PWM15", 0x11), ("GRPPWM", 0x12), ("LEDOUT3", 0x17), ("ALLCALLADR", 0x1B)]),
        ("pca9532", &[("INPUT1", 0x01), ("PSC0", 0x02), ("PWM1", 0x05), ("LS3", 0x09)]),
        ("pca9533", &[("INPUT", 0x00), ("PSC0", 0x01), ("PWM1", 0x04), ("LS0", 0x05)]),
    ];
    for (part, registers) in expected {
        for &(name, at) in registers {
            let found = Part::named(part).unwrap().register_named(name).unwrap();
            assert_eq!(found.address, Reg::new(at), "{part} {name}");
        }
    }
}

#[test]
fn power_up_values_are_the_register_tables_defaults() {
    let mut pca9634 = vec![0x91, 0x05, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0, 0, 0];
    pca9634.extend([0xE2, 0xE4, 0xE8, 0xE0]);
    assert_eq!(Rig::one("pca9634").read(0x62, 18).unwrap(), pca9634);
    assert_eq!(Rig::one("pca9533").read_at(0x62, 0x11, 6).unwrap(), [0, 0x80, 0, 0x80, 0, 0x0F]);
}

#[test]
fn order_codes_name_the_package() {
    for (code, id) in [
        ("PCA9633DP1", "pca9633-8"),
        ("pca9633dp2,118", "pca9633-10"),
        ("PCA9633PW", "pca9633"),
        ("PCA9633D16", "pca9633"),
        ("PCA9633BS", "pca9633"),
        ("PCA9633TK", "pca9633-8"),
        ("PCA9634D", "pca9634"),
        ("PCA9634PW", "pca9634"),
        ("PCA9634BS", "pca9634"),
        ("PCA9622DR", "pca9622"),
        ("PCA9622BS,118", "pca9622"),
        ("PCA9532D", "pca9532"),
        ("PCA9532PW", "pca9532"),
        ("PCA9532BS", "pca9532"),
        ("PCA9533DP/01", "pca9533"),
        ("PCA9533D/02", "pca9533"),
        ("pca9533/01", "pca9533"),
    ] {
        assert_eq!(Part::named(code).unwrap().id(), id);
    }
    assert!(Part::named("pca9533/03").is_err());
}

#[test]
fn an_unknown_part_gets_the_nearest_names_and_an_unmodelled_one_is_named() {
    for (name, hint) in [
        ("pca9363", "did you mean pca9633?"),
        ("PCA9622XY", "did you mean pca9622?"),
        ("ws2812", "use one of pca9633, pca9633-10, pca9633-8,"),
        ("PCA9685PW", "does not model the PCA9685"),
        ("pca9626", "does not model the PCA9626"),
        ("TLC59116FIPWR", "does not model the TLC59116F"),
    ] {
        let error = Part::named(name).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
    }
}

#[test]
fn impossible_addresses_say_what_would_be_right() {
    for (name, at, hint) in [
        ("pca9633-8", 0x60, "fixed at 0x62"),
        ("pca9633-10", 0x64, "0x60 to 0x63"),
        ("pca9634", 0x70, "All Call"),
        ("pca9622", 0x03, "software reset"),
        ("pca9532", 0x68, "0x60 to 0x67"),
        ("PCA9533D/02", 0x62, "fixed at 0x63"),
    ] {
        let error = Part::named_at(name, address(at)).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
    }
    assert!(Address::new(0xC4).unwrap_err().to_string().contains("8-bit form of 0x62"));
}

#[test]
fn only_a_lone_register_takes_a_spare_zero() {
    let part = Part::named("pca9633").unwrap();
    assert_eq!(part.register_named("ledout0").unwrap().name, "LEDOUT");
    assert!(part.register_named("PWM10").is_none());
}

#[test]
fn values_read_as_words() {
    let meaning = |part, name, value| {
        let socket = socket(part, 0x62);
        socket.part.register_named(name).unwrap().meaning(value, &socket)
    };
    assert_eq!(meaning("pca9633", "MODE1", 0x15), "Asleep · All Call on · Sub Call 2");
    assert_eq!(meaning("pca9633", "MODE2", 0x05), "Dim · totem pole · change on STOP");
    assert_eq!(meaning("pca9622", "MODE2", 0x20), "Blink · change on STOP · reserved bits changed");
    assert_eq!(meaning("pca9633", "PWM0", 0xFF), "99.6 %");
    assert_eq!(meaning("pca9633", "LEDOUT", 0xAA), "PWM for all four");
    assert_eq!(meaning("pca9533", "LS0", 0xE1), "On · Off · PWM0 · PWM1");
    assert_eq!(meaning("pca9533", "PSC0", 0x97), "1.00 Hz");
    assert_eq!(meaning("pca9532", "INPUT1", 0xFA), "Low: LED8, 10");
}
