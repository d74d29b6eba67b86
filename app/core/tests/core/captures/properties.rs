//! Random traffic survives every format, and no damage makes a reader panic.

use ledbench_chips::Direction;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::rig::seeded;

fn any_message() -> impl Strategy<Value = CapturedMessage> {
    (1..0x7F_u8, any::<(bool, bool)>(), vec(any::<(u8, bool)>(), 1..5)).prop_map(
        |(address, (is_read, is_acked), bytes)| {
            let (data, acks) = bytes.into_iter().filter(|_| is_acked).unzip();
            let direction = if is_read { Direction::Read } else { Direction::Write };
            CapturedMessage { direction, is_acked, data, acks, ..synth::refused(address) }
        },
    )
}

pub fn any_traffic() -> impl Strategy<Value = Vec<CapturedTransfer>> {
    vec(vec(any_message(), 1..4), 1..6).prop_map(|it| synth::spaced(Duration::from_millis(2), it))
}

fn any_layout() -> impl Strategy<Value = Sr> {
    (1..=2_u8, 1..=9_usize, any::<[Index; 2]>(), 1000..90_000_usize).prop_map(
        |(version, unit_size, [first, second], chunk_bytes)| {
            let count = unit_size * 8;
            let scl = first.index(count);
            let bits = [scl, (scl + 1 + second.index(count - 1)) % count];
            Sr { version, rate_hz: 2_000_000, unit_size, bits, chunk_bytes }
        },
    )
}

pub fn is_sound(result: Result<Recording, FileError>) -> bool {
    match result {
        Ok(Recording::Capture(capture)) => {
            capture.transfers.is_sorted_by_key(|transfer| transfer.at)
                && capture.transfers.iter().all(|transfer| !transfer.messages.is_empty())
                && messages(&capture.transfers).iter().all(|it| it.data.len() == it.acks.len())
        }
        Ok(Recording::Dump(dump)) => dump.cells.iter().any(Option::is_some),
        Err(error) => !error.message.is_empty(),
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn waveforms_come_back(sent in any_traffic(), layout in any_layout(), is_named: bool) {
        let mut wave = Wave::new(&sent, 100_000);
        if !is_named {
            wave.names = ["Channel 4", "Channel 2"];
        }
        let texts = [wave.vcd(), wave.raw_csv(Logic::One), wave.raw_csv(Logic::Two)];
        for file in texts.map(String::into_bytes).into_iter().chain([wave.sr(layout)]) {
            let capture = capture(file);
            prop_assert_eq!(&capture.transfers, &sent);
            prop_assert_eq!(capture.clock_hz, Some(100_000.0));
            prop_assert_eq!(capture.notes.len(), usize::from(!is_named));
        }
    }

    #[test]
    fn tables_come_back(sent in any_traffic()) {
        prop_assert_eq!(&capture(synth::logic2_csv(&sent)).transfers, &sent);
        prop_assert_eq!(messages(&capture(synth::logic1_csv(&sent)).transfers), messages(&sent));
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn noise_is_refused(bytes in vec(any::<u8>(), 0..400)) {
        prop_assert!(open(bytes).is_err());
    }

    #[test]
    fn damage_gives_an_error_or_a_sound_result(
        which: Index,
        edits in vec((any::<Index>(), 0..6_usize, "[-0-9a-fX ,;:#$\"\né]{0,4}|9{20}"), 1..5),
    ) {
        let mut files = texts().map(String::into_bytes).to_vec();
        files.push(dumps::table(0..256).into_bytes());
        let is_archive = which.index(files.len() + 1) == files.len();
        let mut file = if is_archive {
            wave().sr(Sr { rate_hz: 400_000, ..Sr::default() })
        } else {
            which.get(&files).clone()
        };
        for (place, length, text) in edits {
            let start = place.index(file.len());
            // An archive that shifts is refused before its members are read.
            let length = if is_archive { text.len() } else { length };
            file.splice(start..file.len().min(start + length), text.bytes());
        }
        prop_assert!(is_sound(open(file)));
    }
}
