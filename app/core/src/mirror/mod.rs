//! What the traffic so far says about the chips.

mod code;
mod copy;
mod doubt;
mod expect;
mod incident;
mod map;
mod muxes;
mod observe;
mod pile;
mod record;
mod seen;

use std::sync::Arc;

pub use code::{Code, Severity};
use ledbench_backends::Speed;
use ledbench_backends::internal::Wire;
use ledbench_chips::{Address, Bus, Chip, ChipId, Direction, Level, Pin, Reg, Time};
use muxes::{Path, SeenMux};
pub(crate) use pile::{Encoding, Meaning, Pile};
pub(crate) use record::{ChipRecord, Incident, Miss, Record};
pub use seen::{Presence, Seen};

use crate::board::Board;
use crate::registers::{Edits, Key, Patch, Values};

/// A register that was written or read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Access {
    pub(crate) chip: ChipId,
    pub(crate) reg: Reg,
    pub(crate) value: u8,
    pub(crate) direction: Direction,
    pub(crate) at: Time,
}

/// The same chip models as the emulator's, fed only with what was sent and read.
#[derive(Debug, Clone)]
pub(crate) struct Mirror {
    board: Arc<Board>,
    pub(crate) bus: Bus,
    seen: Vec<Seen>,
    muxes: Vec<SeenMux>,
    pub(crate) wire: Wire,
    /// Every access since this was last cleared.
    pub(crate) accesses: Vec<Access>,
    pub(crate) record: Record,
    /// False after a recording that gives only the order of its transfers.
    pub(crate) has_times: bool,
}

impl Mirror {
    /// A mirror that knows nothing of the chips of `board`, on a bus that is idle at `now`.
    pub(crate) fn new(board: &Arc<Board>, speed: Speed, now: Time) -> Self {
        let mut mirror = Self {
            board: Arc::default(),
            bus: Bus::default(),
            seen: Vec::new(),
            muxes: Vec::new(),
            wire: Wire::new(speed),
            accesses: Vec::new(),
            record: Record::default(),
            has_times: true,
        };
        mirror.wire.idle_until(now);
        mirror.refit(board, &vec![None; board.chips.len()]);
        for (id, chip) in board.each_chip() {
            if let Some((pin, level)) = chip.tied_level() {
                mirror.drive(id, pin, level);
            }
        }
        mirror
    }

    /// Follows a change of board, whose chips were at `origins` before.
    pub(crate) fn refit(&mut self, board: &Arc<Board>, origins: &[Option<ChipId>]) {
        let layout = board.layout();
        if layout.muxes != self.bus.layout().muxes {
            self.muxes = vec![SeenMux::default(); layout.muxes.len()];
        }
        self.bus.rearrange(layout, origins);
        let kept = |origin: &Option<ChipId>| origin.map(|id| self.seen[id.0].clone());
        self.seen = origins.iter().map(|origin| kept(origin).unwrap_or_default()).collect();
        self.accesses.clear();
        self.record.follow(origins);
        self.board = Arc::clone(board);
    }

    pub(crate) fn board(&self) -> &Arc<Board> {
        &self.board
    }

    /// Takes `board`, which has the same devices as the present one, in its place.
    pub(crate) fn describe_as(&mut self, board: &Arc<Board>) {
        self.board = Arc::clone(board);
    }

    pub(crate) fn model(&self, chip: ChipId) -> Option<&Chip> {
        self.bus.chip(chip)
    }

    pub(crate) fn seen(&self, chip: ChipId) -> Option<&Seen> {
        self.seen.get(chip.0)
    }

    pub(crate) fn values(&self, chip: ChipId) -> Values {
        self.seen(chip).map(|seen| seen.values).unwrap_or_default()
    }

    /// What is known of a chip or, if it has fallen silent since, what was.
    pub(crate) fn last_seen(&self, chip: ChipId) -> Values {
        self.seen(chip).map(|seen| seen.values.or(seen.before_silence)).unwrap_or_default()
    }

    /// The chips that are running and have a register that is not known.
    pub(crate) fn unread_chips(&self) -> impl Iterator<Item = ChipId> {
        let chips = (0..).map(ChipId).zip(self.bus.chips()).zip(&self.seen);
        chips.filter_map(|((id, chip), seen)| {
            let mut registers = chip.socket().part.registers().iter();
            (chip.is_running() && registers.any(|r| seen.values.get(r.address).is_none()))
                .then_some(id)
        })
    }

    /// What was written since [`Mirror::accesses`] was last cleared.
    pub(crate) fn writes(&self) -> impl Iterator<Item = (ChipId, Reg, u8)> {
        let writes = self.accesses.iter().filter(|access| access.direction == Direction::Write);
        writes.map(|access| (access.chip, access.reg, access.value))
    }

    /// The byte that carries out `patch`, or `None` if the register has to be read first.
    pub(crate) fn resolve(&self, (chip, reg): Key, patch: Patch) -> Option<u8> {
        patch.resolve(self.seen(chip)?.values.get(reg), self.writable(chip, reg))
    }

    /// Whether the register is known to hold what `patch` asks for.
    pub(crate) fn has_taken(&self, key @ (chip, reg): Key, patch: Patch) -> bool {
        self.resolve(key, patch).is_some_and(|byte| self.holds(chip, reg, byte))
    }

    /// Whether a write of `value` would change nothing.
    pub(crate) fn holds(&self, chip: ChipId, reg: Reg, value: u8) -> bool {
        let writable = self.writable(chip, reg);
        let known = self.seen(chip).and_then(|seen| seen.values.get(reg));
        writable == 0 || known.is_some_and(|known| (known ^ value) & writable == 0)
    }

    pub(crate) fn drive(&mut self, id: ChipId, pin: Pin, level: Level) {
        let Some(chip) = self.bus.chip_mut(id) else { return };
        let was_running = chip.is_running();
        chip.drive(pin, level, self.wire.now());
        if chip.is_running() != was_running {
            self.seen[id.0].presence =
                if was_running { Presence::Absent } else { Presence::Unknown };
            self.learn_defaults(id);
        }
    }

    pub(crate) fn drive_by_adapter(&mut self, id: ChipId, pin: Pin, level: Level) {
        self.drive(id, pin, level);
        if let Some(seen) = self.seen.get_mut(id.0) {
            seen.is_control_driven = true;
        }
    }

    /// Makes a chip's registers hold `values` as though they long had.
    pub(crate) fn load(&mut self, id: ChipId, values: Values) {
        let (Some(chip), now) = (self.bus.chip_mut(id), self.wire.now()) else { return };
        let is_running = chip.is_running();
        for register in chip.socket().part.registers() {
            if let Some(value) = values.get(register.address) {
                chip.load(register.address, value, now);
            }
        }
        self.seen[id.0] = Seen::default();
        self.seen[id.0].values = values;
        self.seen[id.0].presence = if is_running { Presence::Present } else { Presence::Absent };
    }

    /// Allows for traffic that the mirror was not told of, and that changed no chip's register.
    pub(crate) fn lose_track(&mut self) {
        self.lose_pointers();
        self.forget_selections();
    }

    fn lose_pointers(&mut self) {
        self.seen.iter_mut().for_each(|seen| seen.knows_pointer = false);
    }

    /// Forgets what the traffic has shown of one kind of fault, or of all. Once it is forgotten
    /// that an LED has been lit, darkness is a fault again.
    pub(crate) fn forget_traffic(&mut self, code: Option<Code>) {
        self.record.forget(code);
        if code.is_none_or(Code::is_darkness) {
            self.seen.iter_mut().for_each(|seen| seen.has_shone = false);
        }
    }

    /// The bits of `edits` that a write can change, of the registers that exist.
    pub(crate) fn writable_part(&self, edits: &Edits) -> Edits {
        let masked = edits.patches().filter_map(|(key @ (chip, reg), Patch { mask, byte })| {
            let writable = self.writable(chip, reg);
            let patch = Patch { mask: mask & writable, byte: byte & writable };
            (patch.mask != 0).then_some((key, patch))
        });
        masked.collect()
    }

    fn learn_defaults(&mut self, id: ChipId) {
        let Some(part) = self.model(id).map(|chip| chip.socket().part) else { return };
        let seen = &mut self.seen[id.0];
        for register in part.registers() {
            match register.writable {
                0 => seen.values.set(register.address, None),
                _ => seen.learn(register.address, register.power_up, self.wire.now()),
            }
        }
        (seen.expected, seen.written) = Default::default();
        (seen.has_shone, seen.woken_at) = (false, None);
        seen.knows_pointer = true;
    }

    /// Takes in whether `address` answered. It says nothing of a device that may be cut off.
    pub(crate) fn set_presence(&mut self, address: Address, presence: Presence) {
        for index in 0..self.seen.len() {
            if self.bus.chips()[index].socket().address == address
                && self.path_to_chip(ChipId(index)) == Path::Joined
            {
                self.seen[index].presence = presence;
            }
        }
        self.set_mux_presence(address, presence);
    }

    pub(crate) fn writable(&self, chip: ChipId, reg: Reg) -> u8 {
        let register = self.model(chip).and_then(|chip| chip.socket().part.register(reg));
        register.map_or(0, |register| register.writable)
    }
}
