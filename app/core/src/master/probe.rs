//! The backend as an examination uses it: one question at a time, with a record of each.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use ledbench_backends::{Backend, Capabilities, Outcome, Status, Transfer, Trouble};
use ledbench_chips::{Address, Reg, Socket};

use crate::reads;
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

pub(crate) struct Probe<'a> {
    backend: &'a mut dyn Backend,
    pub(super) limits: Capabilities,
    pub(super) progress: &'a Progress,
    sent: Vec<Transfer>,
    outcomes: Vec<Outcome>,
}

impl<'a> Probe<'a> {
    pub(crate) fn new(backend: &'a mut dyn Backend, progress: &'a Progress) -> Self {
        let limits = backend.capabilities();
        Self { backend, limits, progress, sent: Vec::new(), outcomes: Vec::new() }
    }

    pub(crate) fn into_traffic(self) -> (Vec<Transfer>, Vec<Outcome>) {
        (self.sent, self.outcomes)
    }

    /// Runs a batch. On trouble, it also gives the outcomes that came before.
    pub(super) fn run(&mut self, batch: &[Transfer]) -> (Vec<Outcome>, Option<Trouble>) {
        let (outcomes, trouble) = match self.backend.run(batch) {
            Ok(outcomes) => (outcomes, None),
            Err(error) => (error.completed, Some(error.trouble)),
        };
        self.sent.extend(batch.iter().take(outcomes.len()).cloned());
        self.outcomes.extend(outcomes.iter().cloned());
        (outcomes, trouble)
    }

    /// What `transfer` read, or `None` if it was refused.
    pub(super) fn once(&mut self, transfer: &Transfer) -> Result<Option<Vec<u8>>, Trouble> {
        let (mut outcomes, trouble) = self.run(std::slice::from_ref(transfer));
        let outcome = outcomes.pop().filter(|outcome| !matches!(outcome.status, Status::Nacked(_)));
        trouble.map_or(Ok(outcome.map(|outcome| outcome.read)), Err)
    }

    /// Like [`Probe::once`], but a refusal counts only if it repeats.
    pub(super) fn insist(&mut self, transfer: &Transfer) -> Result<Option<Vec<u8>>, Trouble> {
        (0..ATTEMPTS).find_map(|_| self.once(transfer).transpose()).transpose()
    }

    /// Those of `addresses` that answer a read at some attempt. All attempts go in one batch.
    pub(super) fn answering_reads(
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

    pub(super) fn read(
        &mut self,
        address: Address,
        control: u8,
        count: usize,
    ) -> Result<Option<Vec<u8>>, Trouble> {
        self.insist(&Transfer::write_read(address, [control], count))
    }

    pub(super) fn read_one(&mut self, address: Address, reg: Reg) -> Result<Option<u8>, Trouble> {
        Ok(self.read(address, reg.get(), 1)?.and_then(|bytes| bytes.first().copied()))
    }

    pub(super) fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Trouble> {
        self.insist(&Transfer::write(address, bytes)).map(drop)
    }

    /// The writable bits of every register, or `None` if the chip refuses.
    pub(super) fn read_all(&mut self, socket: &Socket) -> Result<Option<Values>, Trouble> {
        let mut bytes = Vec::new();
        for transfer in reads::transfers(socket, &self.limits) {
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
