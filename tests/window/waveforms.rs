//! The waveform pane.

use std::time::Duration;

use eframe::egui::vec2;
use ledbench::View;

use crate::rig::Rig;

fn quarter_duty() -> Rig {
    let script = "set U1.MODE1.SLEEP 0; set U1.PWM0 64; set U1.LEDOUT 0x02";
    Rig::chip("pca9633@0x62", script, View::Waveforms)
}

#[test]
fn each_span_frames_its_own_period() {
    let mut rig = quarter_duty();
    assert!(rig.shows("Simulated") && rig.shows("25.0 % lit"));
    assert!(rig.shows("A → B  10.24 µs · 97.66 kHz"));
    assert!(rig.click("Span Dim").shows("A → B  5.243 ms · 190.7 Hz"));
}

#[test]
fn a_cursor_snaps_to_the_edge_beside_it() {
    // Four periods are in view, so the second pulse ends 5/16 of the way across.
    let mut rig = quarter_duty();
    let near_edge = rig.point("Waveform plot", [5.0 / 16.0, 0.1]) + vec2(5.0, 0.0);
    let cursor = rig.rect("Cursor B").center();
    assert!(rig.drag(&[cursor, near_edge]).shows("A → B  2.56 µs"));
}

#[test]
fn what_is_in_view_is_saved_as_vcd() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("view.vcd");
    quarter_duty()
        .click("Save the waveforms")
        .click("Save waveforms as VCD…")
        .enter("File path", path.to_str().unwrap())
        .wait_for("Saved ");

    // In steps of 10 ns: low for 256 of every 1024, four times.
    let vcd = std::fs::read_to_string(path).unwrap();
    let times: Vec<_> = vcd.lines().filter_map(|line| line.strip_prefix('#')).collect();
    assert_eq!(times, ["0", "256", "1024", "1280", "2048", "2304", "3072", "3328", "4096"]);
}

#[test]
fn a_still_board_asks_for_no_repaint() {
    let mut rig = quarter_duty();
    rig.settle().settle();
    let mut viewports = rig.harness.output().viewport_output.values();
    assert_eq!(viewports.next().unwrap().repaint_delay, Duration::MAX);
}
