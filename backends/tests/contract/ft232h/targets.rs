//! The chips' side of the wires. It sees only edges, and passes whole bytes to the models.

use ledbench_backends::internal::Guest;
use ledbench_chips::Ack;

#[derive(Debug, Clone, Copy)]
enum Phase {
    Idle,
    Receiving { byte: u8, bits: u8, is_address: bool },
    Acknowledging { will_send: bool },
    Sending { byte: u8, bits_left: u8 },
    AwaitingAck { is_acked: bool },
}

pub struct Targets {
    guest: Guest,
    phase: Phase,
    pub pull_sda: bool,
    /// Refuses one byte, after taking this many more. Addresses count.
    pub refuse_after: Option<usize>,
}

impl Targets {
    pub fn new(guest: Guest) -> Self {
        Self { guest, phase: Phase::Idle, pull_sda: false, refuse_after: None }
    }

    pub fn start(&mut self) {
        self.phase = Phase::Receiving { byte: 0, bits: 0, is_address: true };
    }

    pub fn stop(&mut self) {
        self.phase = Phase::Idle;
        self.guest.stop();
    }

    pub fn clock_rose(&mut self, sda: bool) {
        match &mut self.phase {
            Phase::Receiving { byte, bits, .. } => {
                (*byte, *bits) = (*byte << 1 | u8::from(sda), *bits + 1);
            }
            Phase::AwaitingAck { is_acked } => *is_acked = !sda,
            _ => {}
        }
    }

    pub fn clock_fell(&mut self) {
        (self.phase, self.pull_sda) = match self.phase {
            Phase::Receiving { byte, bits: 8, is_address } => {
                let is_acked = self.accepts(byte, is_address);
                let will_send = is_acked && is_address && byte & 1 == 1;
                (Phase::Acknowledging { will_send }, is_acked)
            }
            Phase::Acknowledging { will_send: false } => {
                (Phase::Receiving { byte: 0, bits: 0, is_address: false }, false)
            }
            Phase::Acknowledging { will_send: true } | Phase::AwaitingAck { is_acked: true } => {
                send_top_bit(self.guest.read(), 8)
            }
            Phase::Sending { bits_left: 0, .. } => (Phase::AwaitingAck { is_acked: false }, false),
            Phase::Sending { byte, bits_left } => send_top_bit(byte, bits_left),
            Phase::AwaitingAck { is_acked: false } => (Phase::Idle, false),
            phase @ (Phase::Idle | Phase::Receiving { .. }) => (phase, false),
        };
    }

    fn accepts(&mut self, byte: u8, is_address: bool) -> bool {
        let is_refused = self.refuse_after == Some(0);
        self.refuse_after = self.refuse_after.and_then(|bytes| bytes.checked_sub(1));
        !is_refused
            && Ack::Yes == if is_address { self.guest.start(byte) } else { self.guest.write(byte) }
    }
}

fn send_top_bit(byte: u8, bits_left: u8) -> (Phase, bool) {
    (Phase::Sending { byte: byte << 1, bits_left: bits_left - 1 }, byte & 0x80 == 0)
}
