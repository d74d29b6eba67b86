//! The bus lanes, and the ways between them and the bus log.

use std::time::Duration;

use eframe::egui::{Event, Shape};
use ledbench::View;
use ledbench_core::board::BoardFile;

use crate::rig::Rig;
use crate::synth::{Wave, spaced, write};
use crate::waveforms::{is_selected, paints, scroll};

/// `count` writes of PWM0, 2 ms apart.
fn capture(address: u8, count: usize) -> String {
    let transfers = (0..count).map(|n| vec![write(address, &[0x02, n as u8])]);
    Wave::new(&spaced(Duration::from_millis(2), transfers), 100_000).vcd()
}

#[test]
fn a_write_is_spelled_out_over_its_clock_and_data() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Registers);
    rig.click("PWM0 bit 6").click("Waveforms").click("Span Transfer");
    assert!(rig.shows("SCL") && rig.shows("SDA") && rig.shows("bus reconstructed"));
    for text in ["write 0x62", "0x02", "PWM0 ← 0x40"] {
        assert!(paints(&rig, text), "{text}");
    }
}

#[test]
fn a_capture_with_no_driver_has_a_name_and_lanes_that_lead_to_the_log_and_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sensor.vcd");
    let transfers = [0xF0, 0xF1, 0xF2].map(|byte| vec![write(0x25, &[byte])]);
    let vcd = Wave::new(&spaced(Duration::from_millis(2), transfers), 100_000).vcd();
    std::fs::write(&path, vcd).unwrap();
    let mut rig = Rig::new(BoardFile::default(), "", View::Overview);
    rig.drop_file(&path).wait_for("sensor.vcd").settle();
    assert!(rig.shows("3 transfers") && rig.shows("SDA") && !rig.shows("Add a chip to"));

    // The view is 1.13 times 4.2 ms, and the middle transfer is 2 to 2.2 ms after the first.
    let second = rig.point("Waveform plot", [0.47, 0.7]);
    assert!(paints(rig.drag(&[second]), "0xF1"));
    assert!(is_selected(rig.click("Show in the bus log"), "Transfer 2"));
    assert!(paints(rig.click("Transfer 3").click("Show in the waveforms"), "0xF2"));
}

#[test]
fn a_capture_at_a_unix_time_zooms_to_40_ns() {
    let mut transfers = spaced(Duration::ZERO, [vec![write(0x25, &[0xF0])]]);
    transfers[0].at += Duration::from_secs(1_700_000_000);
    let mut rig = Rig::new(BoardFile::default(), "", View::Waveforms);
    rig.harness.event(Event::Paste(Wave::new(&transfers, 100_000).vcd()));
    rig.wait_for("Pasted text").click("Waveforms");
    let at = rig.point("Waveform plot", [0.4, 0.9]);
    scroll(&mut rig, at, 3000.0);
    let mut shapes = rig.harness.output().shapes.iter();
    assert!(shapes.any(|clipped| {
        matches!(&clipped.shape, Shape::Text(it) if it.galley.text().starts_with("from 1700000000.0000"))
    }));

    // A cursor waits at each border. They go half of the view apart.
    for (cursor, x) in [("Cursor 2", 0.75), ("Cursor 1", 0.25)] {
        rig.drag(&[rig.rect(cursor).center(), rig.point("Waveform plot", [x, 0.9])]);
    }
    assert!(rig.shows("Δt 20 ns · 50 MHz"));
}

#[test]
fn ten_times_the_transfers_take_no_more_points_to_draw() {
    let [some, many] = [1_000, 10_000].map(|count| {
        let mut rig = Rig::chip("pca9633@0x62", "", View::Waveforms);
        rig.harness.event(Event::Paste(capture(0x62, count)));
        rig.wait_for("Pasted text").click("Waveforms");
        assert!(rig.shows("SCL"));
        let meshes = rig.harness.output().shapes.iter().map(|clipped| match &clipped.shape {
            Shape::Mesh(mesh) => mesh.vertices.len(),
            _ => 0,
        });
        meshes.sum::<usize>()
    });
    assert!(some > 0 && many <= some, "{some} and {many}");
}
