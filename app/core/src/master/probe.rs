//! The backend as straight-line code uses it: one question at a time, with a record of each.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use ledbench_backends::internal::Overheard;
use ledbench_backends::{Backend, Capabilities, Emulator, Outcome, Status, Transfer, Trouble};
use ledbench_chips::{Address, Reg, Socket};

use super::reads;
use crate::registers::Values;

/// Enough to get past a chip that misses its address now and then.
const ATTEMPTS: usize = 5;

/// How far some long work has got, and a way to stop it. It is shared between threads.
#[derive(Debug, Default)]
pub struct Progress {
    share_bits: AtomicU32,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1.
    pub fn share(&self) -> f32 {
        f32::from_bits(self.share_bits.load(Ordering::Relaxed))
    }

    /// Called by the work.
    pub fn set_share(&self, share: f32) {
        self.share_bits.store(share.to_bits(), Ordering::Relaxed);
    }

    /// As [`set_share`](Self::set_share), for work that stops when it is given `Break`.
    #[doc(hidden)]
    pub fn report(&self, share: f32) -> ControlFlow<()> {
        self.set_share(share);
        if self.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Asks the work to tidy up and stop.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn restart(&self) {
        self.set_share(0.0);
        self.is_cancelled.store(false, Ordering::Relaxed);
    }

    /// Whether it has been asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

/// One transfer on the bus.
#[derive(Debug)]
pub(crate) enum Event {
    Sent(Transfer, Outcome),
    /// Trouble cut it short, or kept it from the bus.
    Failed(Transfer, Trouble),
    /// Another master on the emulator's bus sent it.
    Guest(Overheard),
}

pub(crate) struct Probe<'a> {
    backend: &'a mut dyn Backend,
    emulator: Option<&'a Emulator>,
    pub(crate) limits: &'a Capabilities,
    pub(crate) progress: &'a Progress,
    /// How often [`Probe::insist`] tries.
    attempts: usize,
    events: Vec<Event>,
}

impl<'a> Probe<'a> {
    /// `limits` and `emulator` are those of `backend`.
    pub(crate) fn new(
        backend: &'a mut dyn Backend,
        limits: &'a Capabilities,
        emulator: Option<&'a Emulator>,
        progress: &'a Progress,
    ) -> Self {
        Self { backend, emulator, limits, progress, attempts: 1, events: Vec::new() }
    }

    /// From now on, a refusal counts only if it repeats.
    pub(crate) fn be_persistent(&mut self) {
        self.attempts = ATTEMPTS;
    }

    /// Every transfer so far, in order.
    pub(crate) fn into_events(self) -> Vec<Event> {
        self.events
    }

    /// Runs a batch, and returns whether nothing of it was refused.
    pub(crate) fn send(&mut self, batch: Vec<Transfer>) -> Result<bool, Trouble> {
        let (outcomes, trouble) = match self.backend.run(&batch) {
            Ok(outcomes) => (outcomes, None),
            Err(error) => (error.completed, Some(error.trouble)),
        };
        // Another master may have had the bus while this batch was on its way there.
        let overheard = self.emulator.into_iter().flat_map(Emulator::take_overheard_before_own);
        self.events.extend(overheard.map(Event::Guest));

        let is_taken = outcomes.iter().all(|outcome| !matches!(outcome.status, Status::Nacked(_)));
        let mut batch = batch.into_iter();
        let finished = outcomes.into_iter().zip(&mut batch);
        self.events.extend(finished.map(|(outcome, transfer)| Event::Sent(transfer, outcome)));
        let Some(trouble) = trouble else { return Ok(is_taken) };
        self.events.extend(batch.map(|transfer| Event::Failed(transfer, trouble.clone())));
        Err(trouble)
    }

    /// Runs a batch. On trouble, it also gives the outcomes that came before.
    pub(crate) fn run(&mut self, batch: &[Transfer]) -> (Vec<Outcome>, Option<Trouble>) {
        let first = self.events.len();
        let trouble = self.send(batch.to_vec()).err();
        let outcomes = self.events[first..].iter().filter_map(|event| match event {
            Event::Sent(_, outcome) => Some(outcome.clone()),
            Event::Failed(..) | Event::Guest(_) => None,
        });
        (outcomes.collect(), trouble)
    }

    /// Reads every register of a chip in one round trip, for the record alone. Returns whether
    /// the chip answered.
    pub(crate) fn send_reads(&mut self, socket: &Socket) -> Result<bool, Trouble> {
        self.send(reads::transfers(socket, self.limits))
    }

    /// The trouble with a multiplexer that is left with another selection than it had.
    pub(crate) fn refused_back(mux: Address, selection: u8) -> Trouble {
        Trouble::Bus(format!(
            "The multiplexer at {mux} did not take back its selection, 0x{selection:02X}."
        ))
    }

    /// What `transfer` read, or `None` if it was refused.
    pub(crate) fn once(&mut self, transfer: &Transfer) -> Result<Option<Vec<u8>>, Trouble> {
        let (mut outcomes, trouble) = self.run(std::slice::from_ref(transfer));
        let outcome = outcomes.pop().filter(|outcome| !matches!(outcome.status, Status::Nacked(_)));
        trouble.map_or(Ok(outcome.map(|outcome| outcome.read)), Err)
    }

    /// Like [`Probe::once`], but a persistent probe tries again after a refusal.
    pub(crate) fn insist(&mut self, transfer: &Transfer) -> Result<Option<Vec<u8>>, Trouble> {
        (0..self.attempts).find_map(|_| self.once(transfer).transpose()).transpose()
    }

    /// Those of `addresses` that answer a read at some attempt. All attempts go in one batch.
    pub(crate) fn answering_reads(
        &mut self,
        addresses: impl Iterator<Item = Address>,
    ) -> Result<BTreeSet<Address>, Trouble> {
        let attempts: Vec<_> = addresses.flat_map(|address| [address; ATTEMPTS]).collect();
        if attempts.is_empty() {
            return Ok(BTreeSet::new());
        }
        let reads: Vec<_> = attempts.iter().map(|&address| Transfer::read(address, 1)).collect();
        let (outcomes, trouble) = self.run(&reads);
        let answered =
            attempts.into_iter().zip(outcomes).filter(|(_, o)| o.status == Status::Acked);
        trouble.map_or(Ok(answered.map(|(address, _)| address).collect()), Err)
    }

    pub(crate) fn read(
        &mut self,
        address: Address,
        control: u8,
        count: usize,
    ) -> Result<Option<Vec<u8>>, Trouble> {
        self.insist(&Transfer::write_read(address, [control], count))
    }

    pub(crate) fn read_one(&mut self, address: Address, reg: Reg) -> Result<Option<u8>, Trouble> {
        Ok(self.read(address, reg.get(), 1)?.and_then(|bytes| bytes.first().copied()))
    }

    pub(crate) fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Trouble> {
        self.insist(&Transfer::write(address, bytes)).map(drop)
    }

    /// The writable bits of every register, or `None` if the chip refuses.
    pub(crate) fn read_all(&mut self, socket: &Socket) -> Result<Option<Values>, Trouble> {
        let mut bytes = Vec::new();
        for transfer in reads::transfers(socket, self.limits) {
            let Some(read) = self.insist(&transfer)? else { return Ok(None) };
            bytes.extend(read);
        }
        let mut values = Values::default();
        for (register, byte) in reads::reading_order(socket.part).into_iter().zip(bytes) {
            values.set(
                register.address,
                (register.writable != 0).then_some(byte & register.writable),
            );
        }
        Ok(Some(values))
    }
}
