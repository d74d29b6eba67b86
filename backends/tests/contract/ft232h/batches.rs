//! How batches are packed into USB round trips, and what comes back.

use std::time::Duration;

use ledbench_backends::internal::ft232h::Model;
use ledbench_backends::*;
use ledbench_chips::{Part, Socket};
use proptest::prelude::*;

use super::open;
use crate::suite::{Fault, at, board, stored};

/// Eight PCA9622s, at 0x10 to 0x17.
fn wall() -> Emulator {
    Emulator::new((0x10..0x18).map(|chip| Socket::new(Part::named("pca9622").unwrap(), at(chip))))
}

/// Sets all sixteen PWM registers, 0x02 to 0x11, to the chip's own address.
fn duties(address: u8) -> Transfer {
    Transfer::write(at(address), [[0xA2].as_slice(), &[address; 16]].concat())
}

fn statuses(outcomes: &[Outcome]) -> Vec<Status> {
    outcomes.iter().map(|outcome| outcome.status).collect()
}

/// The outcomes of a batch, and the round trips that it took.
fn run(board: &Emulator, batch: &[Transfer]) -> (Vec<Outcome>, usize) {
    let (mpsse, mut backend) = open(board, Model::Ft232h);
    (backend.run(batch).unwrap(), mpsse.chip().round_trips)
}

#[test]
fn a_write_of_17_bytes_is_one_round_trip() {
    let (outcomes, round_trips) = run(&wall(), &[duties(0x10)]);
    assert_eq!((statuses(&outcomes), round_trips), (vec![Status::Acked], 1));
}

#[test]
fn a_scan_is_one_round_trip() {
    let probe = |address| match address {
        0x30..=0x37 | 0x50..=0x5F => Transfer::read(at(address), 1),
        _ => Transfer::write(at(address), []),
    };
    let board = Emulator::new(
        [0x15, 0x33].map(|address| Socket::new(Part::named("pca9622").unwrap(), at(address))),
    );
    let (outcomes, round_trips) = run(&board, &(0x08..=0x77).map(probe).collect::<Vec<_>>());
    assert_eq!((outcomes.len(), round_trips), (112, 1));
    let answered = (0x08..).zip(outcomes).filter(|(_, outcome)| outcome.status == Status::Acked);
    assert_eq!(answered.map(|(address, _)| address).collect::<Vec<u8>>(), [0x15, 0x33, 0x70]);
}

#[test]
fn a_frame_is_one_round_trip_whether_joined_or_apart() {
    let apart: Vec<_> = (0x10..0x18).map(duties).collect();
    let joined = Transfer { messages: apart.iter().flat_map(|one| one.messages.clone()).collect() };
    for batch in [vec![joined], apart] {
        let wall = wall();
        let (outcomes, round_trips) = run(&wall, &batch);
        assert_eq!((statuses(&outcomes), round_trips), (vec![Status::Acked; batch.len()], 1));
        assert_eq!([stored(&wall, 0, 0x02), stored(&wall, 7, 0x11)], [0x10, 0x17]);
        let heard: Vec<_> = wall.take_overheard().into_iter().map(|one| one.transfer).collect();
        assert_eq!(heard, batch);
    }
}

#[test]
fn a_long_batch_is_split_between_transfers() {
    // Each takes 18 replies and a sample, so 26 fit in 500.
    let (outcomes, round_trips) = run(&wall(), &vec![duties(0x10); 100]);
    assert_eq!((statuses(&outcomes), round_trips), (vec![Status::Acked; 100], 4));
}

#[test]
fn a_transfer_longer_than_the_reply_buffer_arrives_whole() {
    let wall = wall();
    let batch = [duties(0x11), Transfer::write_read(at(0x11), [0xA2], 3000)];
    let (outcomes, _) = run(&wall, &batch);
    assert_eq!(outcomes[1], Outcome { status: Status::Acked, read: vec![0x11; 3000] });
    assert_eq!(wall.take_overheard().len(), 2);
}

#[test]
fn a_nack_at_any_byte_is_named_and_the_rest_still_goes_out() {
    for refused in 0..36 {
        let wall = wall();
        let (mpsse, mut backend) = open(&wall, Model::Ft232h);
        mpsse.chip().wires.targets.refuse_after = Some(refused);
        let pair = Transfer { messages: [duties(0x10).messages, duties(0x11).messages].concat() };
        let outcomes = backend.run(&[pair, duties(0x12)]).unwrap();
        let position = Position { message: refused / 18, byte: refused % 18 };
        assert_eq!(statuses(&outcomes), [Status::Nacked(Some(position)), Status::Acked]);
        assert_eq!(stored(&wall, 2, 0x11), 0x12);
    }
}

#[test]
fn impossible_reads_are_refused_before_anything_is_sent() {
    let (mpsse, mut backend) = open(&wall(), Model::Ft232h);
    for count in [0, usize::MAX] {
        let error = backend.run(&[duties(0x10), Transfer::read(at(0x10), count)]).unwrap_err();
        assert!(matches!(error.trouble, Trouble::Unsupported(_)), "{error}");
    }
    assert_eq!(mpsse.chip().round_trips, 0);
}

#[test]
fn a_slow_reply_is_awaited_but_a_late_one_is_never_believed() {
    let (mpsse, mut backend) = open(&wall(), Model::Ft232h);
    mpsse.chip().reply_delay = Duration::from_millis(50);
    assert_eq!(statuses(&backend.run(&[duties(0x10)]).unwrap()), [Status::Acked]);

    mpsse.chip().reply_delay = Duration::from_secs(60);
    let late = backend.run(&[duties(0x10)]).unwrap_err();
    assert!(matches!(late.trouble, Trouble::Disconnected(_)), "{late}");

    // The ACKs that are still on their way would fit this absent chip.
    mpsse.chip().reply_delay = Duration::ZERO;
    assert_eq!(backend.run(&[duties(0x20)]), Err(late));
}

#[test]
fn nonsense_means_that_the_link_is_lost() {
    let (mpsse, mut backend) = open(&wall(), Model::Ft232h);
    mpsse.chip().fault = Some(Fault::Garbled);
    let error = backend.run(&[duties(0x10)]).unwrap_err();
    assert!(matches!(error.trouble, Trouble::Disconnected(_)), "{error}");
}

/// Messages that the PCA9633 and the PCA9622 both accept: they stay within PWM0 to PWM3.
fn any_message() -> impl Strategy<Value = Message> {
    let address = || prop_oneof![Just(at(0x62)), Just(at(0x15))];
    let data = prop::collection::vec(any::<u8>(), 0..40).prop_map(|mut data| {
        data.iter_mut().take(1).for_each(|control| *control = 0xA2 + *control % 4);
        data
    });
    prop_oneof![
        (address(), data).prop_map(|(address, data)| Message::Write { address, data }),
        (address(), 1..40_usize).prop_map(|(address, count)| Message::Read { address, count }),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(32))]

    #[test]
    fn any_mix_of_messages_matches_the_emulator(
        batch in prop::collection::vec(prop::collection::vec(any_message(), 0..8), 0..8),
    ) {
        let batch: Vec<_> = batch.into_iter().map(|messages| Transfer { messages }).collect();
        prop_assert_eq!(run(&board(), &batch).0, board().run(&batch).unwrap());
    }
}
