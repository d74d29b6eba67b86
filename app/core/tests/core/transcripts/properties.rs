//! Random traffic through each layout, and random damage to it.

use std::time::Duration;

use ledbench_core::action::Action;
use ledbench_core::board::Board;
use ledbench_core::capture::{CapturedMessage, Recording};
use ledbench_core::internal::FileKind;
use ledbench_core::script::Script;
use proptest::prelude::*;
use proptest::sample::Index;

use super::capture;
use super::layouts::{ALL, Access, Layout};
use crate::rig::{Rig, seeded};
use crate::synth::{self, Logic, Wave, read, write};

fn any_accesses() -> impl Strategy<Value = Vec<Access>> {
    let data = prop_oneof![1..3_usize, 1..16_usize]
        .prop_flat_map(|count| prop::collection::vec(any::<u8>(), count));
    let access = (0x08..0x78_u8, any::<u8>(), any::<bool>(), data, prop::bool::weighted(0.8));
    let access = access.prop_map(|(address, register, is_read, data, is_acked)| Access {
        address,
        register,
        is_read,
        data,
        is_acked,
    });
    prop::collection::vec(access, 1..12)
}

/// `accesses`, cut to what `layout` holds, and their text.
fn written(layout: &Layout, accesses: &[Access]) -> (Vec<Access>, String) {
    let mut accesses = accesses.to_vec();
    for access in accesses.iter_mut().filter(|own| !own.is_read) {
        access.data.truncate(layout.longest_write);
    }
    let text = accesses.iter().map(layout.write).collect();
    (accesses, text)
}

fn messages(access: &Access) -> Vec<CapturedMessage> {
    let values = if access.is_read { &[] } else { &access.data[..] };
    let first = write(access.address, &[&[access.register][..], values].concat());
    match (access.is_acked, access.is_read) {
        (false, _) => {
            vec![CapturedMessage { is_acked: false, acks: vec![false; first.data.len()], ..first }]
        }
        (true, true) => vec![first, read(access.address, &access.data)],
        (true, false) => vec![first],
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn traffic_comes_back_from_each_layout(accesses in any_accesses()) {
        for layout in &ALL {
            let (accesses, text) = written(layout, &accesses);
            let capture = capture(&text);
            let found: Vec<_> = capture.transfers.into_iter().map(|own| own.messages).collect();
            prop_assert_eq!(found, Vec::from_iter(accesses.iter().map(messages)), "{}\n{}", layout.name, text);
            prop_assert!(capture.notes.iter().all(|note| !note.contains("left out")), "{:?}", capture.notes);
            let kind = FileKind::of_text(&text, "pasted");
            prop_assert!(matches!(kind, FileKind::Commands | FileKind::Recording), "{:?}", kind);
        }
    }

    #[test]
    fn a_script_sends_what_each_shell_did(accesses in any_accesses()) {
        // A script takes a bare `#` for a comment, and a trace has no commands.
        for layout in [0, 1, 3, 4].map(|index| &ALL[index]) {
            let (accesses, text) = written(layout, &accesses);
            let script = Script::parse(&text, "pasted", &Board::default()).unwrap();
            prop_assert_eq!((script.steps.len(), &script.left_out[..]), (accesses.len(), &[][..]));
            for (step, access) in script.steps.iter().zip(&accesses) {
                let Action::Transfer(transfer) = &step.action else { panic!("{step:?}") };
                let sent = messages(&Access { is_acked: true, ..access.clone() });
                let bytes: String = sent[0].data.iter().map(|own| format!(" {own:#04x}")).collect();
                let (address, count) = (access.address, access.data.len());
                let read = if access.is_read { format!(" r{count}@{address:#04x}") } else { String::new() };
                prop_assert_eq!(transfer.to_string(), format!("w{}@{address:#04x}{bytes}{read}", sent[0].data.len()));
            }
        }
    }

    #[test]
    fn a_register_list_comes_back(values in prop::collection::vec(any::<u8>(), 17..40), form in 0..5) {
        let line = |(reg, value): (usize, &u8)| match form {
            0 => format!("{reg:02x}: {value:02x}\n"),
            1 => format!("reg[0x{reg:02X}] = 0x{value:02X}\n"),
            2 => format!("Register {reg} = {value:#x}\n"),
            3 => format!("{reg:#04x}, {value:#04x},\n"),
            _ => format!("PWM{reg} ({reg:#04x}): {value:#04x}\n"),
        };
        let text: String = values.iter().enumerate().map(line).collect();
        let Ok(Recording::Dump(dump)) = Recording::parse(&text, "pasted") else { panic!("{text}") };
        prop_assert_eq!(dump.cells, std::array::from_fn(|reg| values.get(reg).copied()));
    }

    #[test]
    fn a_capture_is_never_taken_for_a_transcript(accesses in any_accesses()) {
        let acked = accesses.iter().map(|own| messages(&Access { is_acked: true, ..own.clone() }));
        let sent = synth::spaced(Duration::from_millis(5), acked.take(2));
        let wave = Wave::new(&sent, 100_000);
        for text in [wave.vcd(), wave.raw_csv(Logic::Two), synth::logic2_csv(&sent)] {
            prop_assert_eq!(&capture(&text).transfers, &sent);
            // Without its heading it is nothing, and not a list of registers.
            let rows: Vec<_> = text.lines().skip(12).collect();
            prop_assert!(!matches!(Recording::parse(&rows.join("\n"), "rows"), Ok(Recording::Dump(_))));
        }
    }
}

/// Pieces that mean something to one of the readers.
#[rustfmt::skip]
const SPLINTERS: [&str; 24] = [
    "\n", " ", ";", " && ", "\\\n", "`", "#", "é", "➜ ", "→", "ffffffff", "0x", ".3", "-r ", "XX", "[", ": ",
    "\ni2cdump -y -r 9-20 1 0x62\n", "\n00: 11 05 XX\n", "\n70: 70 -- UU\n", "\n0:11\n1:40\n",
    "\ni2c dev 3\n", "\nValue 0x01 written, readback matched\n", "\nValid chip addresses: 62 70\n",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_transcript_is_replayed_or_refused(
        accesses in any_accesses(),
        layout: Index,
        damage in prop::collection::vec((any::<Index>(), 0..6_usize, any::<Index>()), 1..8),
    ) {
        let mut text: Vec<_> = written(layout.get(&ALL), &accesses).1.chars().collect();
        for (place, length, splinter) in damage {
            let start = place.index(text.len());
            text.splice(start..text.len().min(start + length), splinter.get(&SPLINTERS).chars());
        }
        let (text, mut rig) = (String::from_iter(text), Rig::chips(&["pca9633@0x62"]));
        if let Err(error) = Script::parse(&text, "pasted", rig.bench.board()) {
            prop_assert!(error.line.is_some(), "{}", error);
        }
        match Recording::parse(&text, "pasted") {
            Ok(recording) => {
                if let Recording::Capture(capture) = &recording {
                    prop_assert!(capture.transfers.is_sorted_by_key(|own| own.at));
                    prop_assert!(capture.transfers.iter().all(|own| !own.messages.is_empty()));
                }
                ledbench_core::internal::Guess::of(&recording).sentence();
                rig.bench.perform(Action::Replay(recording.into()));
            }
            Err(error) => prop_assert!(!error.message.is_empty()),
        }
    }
}
