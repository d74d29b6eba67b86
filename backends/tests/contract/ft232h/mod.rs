//! The FT232H and its relatives, over a software MPSSE with the chip models on its wires.

mod batches;
mod bench;
mod mpsse;
mod targets;
mod wires;

use ledbench_backends::internal::ft232h::{self, Model, Port};
use ledbench_backends::{Backend, Emulator, Trouble};
use mpsse::Mpsse;
use wires::Faults;

use crate::suite::Connection;

fn try_open(
    board: &Emulator,
    model: Model,
    faults: Faults,
) -> (Mpsse, Result<Box<dyn Backend>, Trouble>) {
    let mpsse = Mpsse::new(board, model, faults);
    (mpsse.clone(), ft232h::connect(mpsse, model, Port::A))
}

/// Opens a sound adapter, and starts its counts afresh.
fn open(board: &Emulator, model: Model) -> (Mpsse, Box<dyn Backend>) {
    let (mpsse, backend) = try_open(board, model, Faults::default());
    mpsse.chip().round_trips = 0;
    (mpsse, backend.unwrap())
}

fn connect(board: &Emulator, model: Model) -> Connection {
    let (mpsse, backend) = open(board, model);
    Connection { backend, spoil: Box::new(move |fault| mpsse.chip().fault = Some(fault)) }
}

transfer_contract!(|board| connect(board, Model::Ft232h));
fault_contract!(|board| connect(board, Model::Ft232h));

mod ft2232h {
    use super::*;

    transfer_contract!(|board| connect(board, Model::Ft2232h));
}

mod ft4232h {
    use super::*;

    transfer_contract!(|board| connect(board, Model::Ft4232h));
}
