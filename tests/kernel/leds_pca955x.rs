//! Linux's own `leds-pca955x` driver against the model of a PCA9552.
//!
//! From the data sheet: a selector of 00 pulls its pin low, which lights the LED, and 01 lets it
//! float; 10 and 11 follow BLINK0 and BLINK1. BLINKn has a period of (PSCn + 1) / 44 s and a duty
//! of (256 − PWMn) / 256. INPUT0 and INPUT1 read the pins.

use std::fs;
use std::path::Path;

use ledbench_backends::Emulator;
use ledbench_chips::{Channel, ChipId, Level, Part, Socket, Waveform};

use crate::machine::{installed, under_real_kernel, wait_for};
use crate::programs::{run, run_program};
use crate::suite::at;
use crate::usb::tiny_usb::TinyUsb;

fn brightness_file(led: u8) -> String {
    format!("/sys/class/leds/pca955x:led{led}/brightness")
}

fn waveform(board: &Emulator, led: u8) -> Waveform {
    board.chip(ChipId(0)).unwrap().waveform(Channel::new(led))
}

/// For each pin, the 256ths of the time for which it is low.
fn duties(board: &Emulator) -> Vec<f64> {
    (0..16).map(|led| (waveform(board, led).share(Level::Low) * 256.0).round()).collect()
}

/// Sets a brightness, and waits until the pins have the `expected` duties.
#[track_caller]
fn set_brightness(board: &Emulator, led: u8, brightness: u8, expected: &[f64]) {
    fs::write(brightness_file(led), brightness.to_string()).unwrap();
    // The driver writes in the background, and answers a read from the chip's registers.
    let is_set =
        || fs::read_to_string(brightness_file(led)).unwrap().trim() == brightness.to_string();
    wait_for(&format!("LED{led} to read back as {brightness}"), is_set);
    assert_eq!(duties(board), expected, "after LED{led} was set to {brightness}");
}

#[test]
#[ignore = "needs QEMU, a kernel and i2c-tools"]
fn the_driver_lights_the_model_as_the_data_sheet_says() {
    under_real_kernel(|| {
        let board = Emulator::new([Socket::new(Part::named("pca9552").unwrap(), at(0x60))]);
        let adapter = TinyUsb::plug_in(&board);
        let (module, bus) = (installed("kernel/pca9552_board.ko"), format!("bus={}", adapter.bus));
        run_program(&[Path::new("insmod"), &module, Path::new(&bus)]).success();
        wait_for("the driver to make its LEDs", || fs::exists(brightness_file(15)).unwrap());
        let mut expected = [0.0; 16];
        assert_eq!(duties(&board), expected);

        // Each LED in turn, which shows where each selector's bits are.
        for led in 0..16 {
            expected[usize::from(led)] = 256.0;
            set_brightness(&board, led, 255, &expected);
        }
        for led in [0, 5, 10, 15] {
            expected[usize::from(led)] = 0.0;
            set_brightness(&board, led, 0, &expected);
            assert_eq!(waveform(&board, led).share(Level::Floating), 1.0);
        }
        // The four that are off read high.
        let input = |reg| run(&format!("i2cget -y -f {} 0x60 {reg}", adapter.bus)).success();
        assert_eq!([input(0), input(1)], ["0x21", "0x84"]);

        // The driver writes 255 − brightness to PWM1, and 0 to PSC1.
        for (brightness, duty) in [(1, 2.0), (63, 64.0), (200, 201.0)] {
            expected[5] = duty;
            set_brightness(&board, 5, brightness, &expected);
            let hertz = 1.0 / waveform(&board, 5).period_s().unwrap();
            assert!((hertz - 44.0).abs() < 0.01, "LED5 blinks at {hertz} Hz");
        }
        // Every dimmed LED shares PWM1, so the last brightness holds for all.
        (expected[5], expected[10]) = (32.0, 32.0);
        set_brightness(&board, 10, 31, &expected);
    });
}
