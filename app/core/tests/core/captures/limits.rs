//! Damaged, endless and oversized files, and cancelling.

use super::*;

const METADATA: &[u8] = b"capturefile=logic-1\nunitsize=1\nprobe1=SCL\nprobe2=SDA";

/// An archive of these chunks, whose index declares `size` for each.
fn declaring(size: u32, numbers: impl Iterator<Item = u32>) -> Vec<u8> {
    const SIZE_OFFSET: usize = 24;
    let chunks = numbers.map(|number| (format!("logic-1-{number}"), &[3; 1000][..]));
    let mut file = synth::archive([("metadata".to_owned(), METADATA)].into_iter().chain(chunks));
    let entries = (0..file.len()).filter(|&at| file[at..].starts_with(b"PK\x01\x02"));
    for entry in Vec::from_iter(entries.skip(1)) {
        file[entry + SIZE_OFFSET..][..4].copy_from_slice(&size.to_le_bytes());
    }
    file
}

#[test]
fn bad_archives_are_named() {
    assert_refused(declaring(4_000_000_000, 1..10), None, "limit of 32 billion bytes of samples");
    assert_refused(declaring(10, 1..2), None, "damaged");
    assert_refused(declaring(1000, [3, 1].into_iter()), None, "part 2 of its samples is missing");
    assert_refused(&declaring(1000, 1..2)[..100], None, "cut short");
    assert_refused(synth::archive([("a.txt".into(), METADATA)]), None, "not a sigrok capture");
}

#[test]
fn endless_text_is_refused() {
    assert_refused("a".repeat(2 << 20), Some(1), "longer than the limit of 1 MiB");
    assert_refused("$scope module a $end\n".repeat(600), Some(513), "nested too deeply");
    assert_refused(wave().vcd() + &"\n".repeat(1_000_001), None, "empty lines in a row");
}

#[cfg(unix)]
#[test]
fn endless_zeros_are_refused() {
    let mut carry_on = |_| ControlFlow::Continue(());
    let error =
        Recording::open("/dev/zero".as_ref(), &Wires::default(), &mut carry_on).unwrap_err();
    assert!(error.message.contains("not text"), "{error}");
}

#[test]
fn progress_rises_to_one_and_can_cancel() {
    let long = synth::spaced(Duration::from_micros(400), vec![traffic()[0].messages.clone(); 400]);
    let wave = Wave::new(&long, 100_000);
    for file in [saved(wave.vcd()), saved(wave.sr(Sr { rate_hz: 4_000_000, ..Sr::default() }))] {
        let mut shares = Vec::new();
        let result = Recording::open(file.path(), &Wires::default(), &mut |share| {
            shares.push(share);
            ControlFlow::Continue(())
        });
        assert!(matches!(result, Ok(Recording::Capture(capture)) if capture.transfers == long));
        assert!(shares.len() > 2 && shares.is_sorted() && shares.ends_with(&[1.0]), "{shares:?}");

        let result =
            Recording::open(file.path(), &Wires::default(), &mut |_| ControlFlow::Break(()));
        assert_eq!(result.unwrap_err().message, "reading was cancelled");
    }
}

#[test]
fn a_capture_whose_time_stands_still_is_refused() {
    let stuck = wave().vcd() + "$comment\n" + &format!("{}\n", "a ".repeat(1000)).repeat(2100);
    assert!(Recording::parse(&stuck, "v").unwrap_err().message.contains("entries at one time"));
}
