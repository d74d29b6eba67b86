//! A terminal's text as evidence.

mod layouts;
mod properties;
#[cfg(target_os = "linux")]
mod real_shells;
mod reports;
mod terminals;

use ledbench_backends::Message;
use ledbench_chips::Direction;
use ledbench_core::action::Action;
use ledbench_core::capture::{Capture, CapturedMessage, Recording};
use ledbench_core::script::{Script, Step};

#[track_caller]
fn capture(text: &str) -> Capture {
    match Recording::parse(text, "pasted") {
        Ok(Recording::Capture(capture)) => capture,
        other => panic!("{other:?}\n{text}"),
    }
}

/// Each transfer as `62<00 62>11`, with a `!` after an address that was refused.
#[track_caller]
fn traffic(text: &str) -> Vec<String> {
    let message = |own: &CapturedMessage| {
        let arrow = if own.direction == Direction::Write { '<' } else { '>' };
        let data: String = own.data.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{:02x}{}{arrow}{data}", own.address.get(), if own.is_acked { "" } else { "!" })
    };
    let transfers = capture(text).transfers.into_iter();
    transfers.map(|own| own.messages.iter().map(message).collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn assert_noted(text: &str, words: &str) {
    let recording = Recording::parse(text, "pasted").unwrap();
    assert!(recording.notes().iter().any(|note| note.contains(words)), "{:?}", recording.notes());
}

/// The bytes of each step of a script that only writes.
fn scripted_writes(script: &Script) -> Vec<Vec<u8>> {
    let bytes = |step: &Step| match &step.action {
        Action::Transfer(transfer)
            if let [Message::Write { data, .. }] = &transfer.messages[..] =>
        {
            data.clone()
        }
        other => panic!("{other:?}"),
    };
    script.steps.iter().map(bytes).collect()
}

fn recorded_writes(recording: &Recording) -> Vec<Vec<u8>> {
    let Recording::Capture(capture) = recording else { panic!("{recording:?}") };
    capture.transfers.iter().map(|transfer| transfer.messages[0].data.clone()).collect()
}
