//! Going to any moment of a long capture: what it costs, and that it is right.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use ledbench_chips::{ChipId, Reg};
use ledbench_core::action::Action;
use ledbench_core::bench::Origin;
use ledbench_core::capture::Recording;

use crate::rig::Rig;
use crate::synth::{logic2_csv, spaced, write};

/// It wakes a PCA9633 and selects PWM. Each transfer after that puts its index, modulo 251, in PWM0.
fn ramp(count: usize) -> Arc<Recording> {
    let message = |index| match index {
        0 => write(0x62, &[0, 1]),
        1 => write(0x62, &[8, 2]),
        _ => write(0x62, &[2, (index % 251) as u8]),
    };
    let transfers = spaced(Duration::from_millis(1), (0..count).map(|index| vec![message(index)]));
    let mut recording = Recording::parse(&logic2_csv(&transfers[..1]), "test").unwrap();
    if let Recording::Capture(capture) = &mut recording {
        capture.transfers = transfers;
    }
    Arc::new(recording)
}

fn replayed(count: usize) -> Rig {
    let mut rig = Rig::chips(&["pca9633@0x62"]);
    rig.bench.perform(Action::Replay(ramp(count))).into_result().unwrap();
    rig
}

/// How often the work allocates. Hearing a transfer does, so this counts them from outside.
fn cost_of(rig: &mut Rig, action: Action) -> u64 {
    allocation_counter::measure(|| drop(rig.bench.perform(action))).count_total
}

fn cost_of_seeking(rig: &mut Rig, index: usize) -> u64 {
    let cost = cost_of(rig, Action::Seek(index));
    assert_eq!(rig.bench.values(ChipId(0)).get(Reg::new(2)), Some((index % 251) as u8));
    cost
}

/// The model with its timeline, what is known of it, the time and the findings.
fn everything(rig: &Rig) -> String {
    let (bench, id) = (&rig.bench, ChipId(0));
    format!("{:?}", (bench.model(id), bench.seen(id), bench.now(), bench.case().findings()))
}

#[test]
fn the_slowest_row_of_half_a_million_costs_no_more_than_twice_that_of_twenty_thousand() {
    let [short, long] = [20_000, 500_000].map(|count| {
        let mut rig = replayed(count);
        let rows = (2..count).step_by(count / 20 - 83).chain([count - 2]);
        rows.map(|index| cost_of_seeking(&mut rig, index)).max().unwrap()
    });
    assert!(long <= 2 * short, "{long} against {short}");
}

#[test]
fn a_moment_is_the_same_as_the_end_of_a_capture_that_stops_there() {
    let mut rig = replayed(12_000);
    for index in [11_999, 1022, 1023, 1024, 9000, 0, 5119, 11_998] {
        rig.bench.perform(Action::Seek(index));
        assert!(everything(&rig) == everything(&replayed(index + 1)), "{index}");
    }
}

#[test]
fn checkpoints_of_another_board_are_not_used() {
    let mut rig = replayed(7000);
    let mut renamed = rig.bench.board().clone();
    renamed.chips[0].name = "Front".into();
    rig.bench.perform(Action::EditBoard(Box::new(renamed)));
    let [first, second] = [(); 2].map(|()| cost_of_seeking(&mut rig, 5999));
    assert!(first >= 6000 && second < first / 5, "{first}, then {second}");
}

#[test]
fn a_prepared_replay_hears_nothing_more_and_fills_the_log() {
    let (mut rig, recording) = (Rig::chips(&["pca9633@0x62"]), ramp(3000));
    rig.bench.keep_log(10);
    let (preparer, board) = (rig.bench.preparer(), rig.bench.board().clone());
    assert!(preparer.prepare(&recording, board.clone(), |_| ControlFlow::Break(())).is_none());

    let prepared = preparer.prepare(&recording, board, |_| ControlFlow::Continue(()));
    rig.bench.keep_prepared(prepared.unwrap());
    assert!(cost_of(&mut rig, Action::Replay(recording)) < 300);
    assert!(everything(&rig) == everything(&replayed(3000)));
    let log = rig.bench.log().unwrap();
    assert_eq!((log.dropped(), log.entries()[0].origin), (2990, Origin::Capture(2990)));
}
