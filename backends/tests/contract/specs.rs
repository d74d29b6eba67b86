//! Backend specs, to and from text.

use ledbench_backends::Spec;

#[test]
fn a_spec_is_read_in_any_case_and_written_in_one() {
    let spec: Spec = "MicroPython:/dev/ttyACM0, SDA=4,scl=GP5,DTR=Off".parse().unwrap();
    assert_eq!(spec.to_string(), "micropython:/dev/ttyACM0,dtr=off,scl=GP5,sda=4");
}

#[test]
fn a_bad_spec_is_told_what_would_be_right() {
    for (text, words) in [
        ("arduino:COM3", "firmata"),
        ("firmata", "firmata:PORT"),
        ("emulator:x", "nothing after a colon"),
        ("micropython:COM3,scl=5", "sda="),
        ("micropython:COM3,sda=4,scl=5);import os#", "a name or a number"),
        ("buspirate:COM3,power=yes", "off, on"),
        ("buspirate:COM3,baud=9600", "power, pullups"),
    ] {
        let error = text.parse::<Spec>().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
