//! Each serial backend, on a link that damages its replies.

use ledbench_backends::{Protocol, Status, Transfer};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::cable::Cable;
use crate::micropython::old_board;
use crate::serial::served;
use crate::suite::{at, board};

fn assert_keeps_its_shape(cable: &Cable, spec: &str, noise: Vec<u8>) {
    let mut backend = cable.open(&format!("{spec},timeout=250")).unwrap();
    cable.add_noise(noise);
    let batch = [
        Transfer::write_read(at(0x62), [0x80], 4),
        Transfer::write(at(0x62), [0x02, 0x01]),
        Transfer::read(at(0x11), 2),
    ];
    let outcomes = match backend.run(&batch) {
        Ok(outcomes) => Some(outcomes).filter(|all| all.len() == batch.len()),
        Err(error) => Some(error.completed).filter(|some| some.len() < batch.len()),
    };
    for (transfer, outcome) in batch.iter().zip(outcomes.unwrap()) {
        let (asked, given) = (transfer.read_len(), outcome.read.len());
        assert!(given == asked || given < asked && outcome.status != Status::Acked, "{outcome:?}");
    }
}

fn noise() -> impl Strategy<Value = Vec<u8>> {
    let flip =
        prop_oneof![12 => Just(0), 1 => (0..8).prop_map(|bit| 1_u8 << bit), 1 => any::<u8>()];
    prop::collection::vec(flip, 60)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::with_cases(12) })]

    #[test]
    fn a_bridge_gives_whole_outcomes_or_trouble(noise in noise()) {
        for &protocol in Protocol::ALL {
            let (cable, _server) = served(protocol, &board());
            assert_keeps_its_shape(&cable, &format!("{protocol}:PORT"), noise.clone());
        }
    }

    #[test]
    fn micropython_gives_whole_outcomes_or_trouble(noise in noise()) {
        let cable = old_board(board(), <_>::default());
        assert_keeps_its_shape(&cable, "micropython:PORT,scl=5,sda=4", noise);
    }
}
