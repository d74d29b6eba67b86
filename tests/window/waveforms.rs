//! The waveform pane.

use std::time::Duration;

use eframe::egui::accesskit::Toggled;
use eframe::egui::{
    Event, Modifiers, MouseWheelSource, MouseWheelUnit, Pos2, Shape, TouchPhase, vec2,
};
use egui_kittest::kittest::{NodeT, Queryable};
use ledbench::{Launch, View};
use ledbench_chips::{Channel, ChipId, Level, Pin};
use ledbench_core::action::Action;
use ledbench_core::board::{Board, BoardFile};

use crate::rig::Rig;

fn quarter_duty() -> Rig {
    let script = "set U1.MODE1.SLEEP 0; set U1.PWM0 64; set U1.LEDOUT 0x02";
    Rig::chip("pca9633@0x62", script, View::Waveforms)
}

#[test]
fn each_span_frames_its_own_period() {
    let mut rig = quarter_duty();
    assert!(rig.shows("Simulated") && rig.shows("25.0 % lit"));
    assert!(rig.shows("Δt 10.24 µs · 97.66 kHz"));
    assert!(rig.click("Span Dim").shows("Δt 5.243 ms · 190.7 Hz"));
}

#[test]
fn a_cursor_snaps_to_the_edge_beside_it() {
    // Four periods are in view, so the second pulse ends 5/16 of the way across.
    let mut rig = quarter_duty();
    let near_edge = rig.point("Waveform plot", [5.0 / 16.0, 0.1]) + vec2(5.0, 0.0);
    let cursor = rig.rect("Cursor 2").center();
    assert!(rig.drag(&[cursor, near_edge]).shows("Δt 2.56 µs"));
}

/// How far across the plot a cursor is, in hundredths.
fn place_of(rig: &Rig, cursor: &str) -> f32 {
    let plot = rig.rect("Waveform plot");
    (100.0 * (rig.rect(cursor).center().x - plot.left()) / plot.width()).round()
}

/// Turns the wheel at `at`. Over the plot, 100 points magnify by e.
pub fn scroll(rig: &mut Rig, at: Pos2, points: f32) -> &mut Rig {
    rig.harness.hover_at(at);
    rig.settle().harness.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, points),
        phase: TouchPhase::Move,
        source: MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    });
    rig.settle().settle()
}

#[test]
fn the_wheel_zooms_about_the_pointer_and_the_cursors_keep_their_times() {
    let mut rig = quarter_duty();
    let between = rig.point("Waveform plot", [0.4, 0.5]);
    scroll(&mut rig, between, 100.0 * 2_f32.ln());
    assert_eq!([place_of(&rig, "Cursor 1"), place_of(&rig, "Cursor 2")], [10.0, 60.0]);
    assert!(rig.shows("Δt 10.24 µs") && !is_selected(&rig, "Span Carrier"));

    // Ten minutes at most, and nothing before the pattern begins.
    scroll(&mut rig, between, -3000.0);
    assert!(paints(&rig, "0") && paints(&rig, "500 s") && !paints(&rig, "700 s"));
    assert!(paints(rig.click("Span Carrier"), "40 µs"));
}

#[test]
fn a_drag_moves_the_view_as_far_as_the_start_of_the_pattern() {
    let mut rig = quarter_duty();
    let [left, middle, right] = [0.6, 0.7, 0.9].map(|x| rig.point("Waveform plot", [x, 0.5]));
    assert_eq!(place_of(rig.drag(&[middle, left]), "Cursor 2"), 40.0);
    assert!(paints(&rig, "45 µs") && rig.shows("Δt 10.24 µs"));
    assert_eq!(place_of(rig.drag(&[left, right]), "Cursor 2"), 50.0);
}

#[test]
fn lanes_that_do_not_fit_scroll_under_the_wheel_beside_the_plot() {
    let mut rig = Rig::rgb("pca9622", "color f #808080");
    rig.harness.set_size(vec2(1100.0, 700.0));
    rig.settle().click("Unused lanes");
    let (plot, first) = (rig.rect("Waveform plot"), rig.rect("Lane LED0"));
    assert!(rig.rect("Lane LED15").top() > plot.bottom());
    assert_eq!(scroll(&mut rig, plot.center(), -50.0).rect("Lane LED0"), first);
    scroll(&mut rig, first.left_center() + vec2(20.0, 0.0), -500.0);
    assert!(rig.rect("Lane LED15").bottom() <= plot.bottom());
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

/// Whether `text` is painted, as the plot's own texts are, with no widget.
pub fn paints(rig: &Rig, text: &str) -> bool {
    let mut shapes = rig.harness.output().shapes.iter();
    shapes.any(|clipped| matches!(&clipped.shape, Shape::Text(own) if own.galley.text() == text))
}

pub fn is_selected(rig: &Rig, name: &str) -> bool {
    let node = rig.harness.get_by_label(name).accesskit_node();
    node.toggled() == Some(Toggled::True) || node.is_selected() == Some(true)
}

#[test]
fn pointing_at_a_pulse_measures_it() {
    let mut rig = quarter_duty();
    rig.harness.hover_at(rig.point("Waveform plot", [12.5 / 16.0, 0.1]));
    for text in ["Low from 30.72 µs", "Width 2.56 µs", "Period 10.24 µs", "Duty 25.0 %"] {
        assert!(rig.settle().shows(text), "{text}");
    }
}

#[test]
fn a_dimmed_lane_gives_carrier_group_and_product() {
    let script = "set U1.MODE1.SLEEP 0; set U1.PWM0 128; set U1.GRPPWM 64; set U1.LEDOUT 0x03";
    let rig = Rig::chip("pca9633@0x62", script, View::Waveforms);
    assert!(rig.shows("50.0 % × 25.0 % = 12.5 % lit") && rig.shows("97.66 kHz, group 190.7 Hz"));
    assert!(rig.shows("pin high") && !rig.shows("0.0 % lit"));
}

#[test]
fn a_pin_that_is_pulled_low_is_drawn_low() {
    let launch = Launch { view: Some(View::Waveforms), ..Launch::default() };
    let file = BoardFile::unsaved(Board::from_chip_specs(["pca9533@0x62"]).unwrap());
    let mut rig = Rig::launched(file, "", launch, |bench| {
        let pin = Pin::Gpio(Channel::new(0));
        bench.perform(Action::Pin { chip: ChipId(0), pin, level: Level::Low });
    });
    rig.harness.hover_at(rig.point("Waveform plot", [0.8, 0.1]));
    assert!(rig.settle().shows("pulled low") && rig.shows("Low, with an end far out of view"));
}

#[test]
fn crowded_lanes_fold_and_a_click_selects_or_unfolds() {
    let mut rig = Rig::rgb("pca9622", "color f #808080");
    assert!(rig.shows("+ 13 unused") && !rig.shows("Lane LED9"));
    rig.drag(&[rig.point("Lane LED1", [0.05, 0.5])]);
    assert!(is_selected(&rig, "Lane LED1") && !is_selected(&rig, "Lane LED0"));
    assert!(rig.click("Unused lanes").shows("Lane LED9"));
}

#[test]
fn the_history_shows_light() {
    assert!(is_selected(quarter_duty().click("Span History"), "Show Light"));
}

#[test]
fn a_transfer_is_labelled_with_what_it_did_and_not_with_the_present() {
    let mut rig = Rig::chip("pca9633@0x62", "", View::Overview);
    rig.enter("PWM0 hex", "40").enter("LEDOUT hex", "02").enter("MODE1 hex", "01");
    // The LED lights only 500 µs after the write that wakes the chip.
    assert!(rig.click("Span Transfer").shows("25.0 % lit"));

    std::thread::sleep(std::time::Duration::from_millis(5));
    assert!(rig.enter("PWM0 hex", "C0").shows("75.0 % lit"));
    // The first transfer read the chip, and the fourth woke it.
    assert!(rig.click("Bus log").click("Transfer 4").click("Waveforms").shows("25.0 % lit"));
}
