//! Guessing the board from a recording, for a user who has no board file.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ledbench_chips::{
    Ack, Address, Chip, Direction, Family, Part, Reg, Role, Selector, Socket, Stage, Time, Wiring,
    mode2,
};

use crate::board::{Board, BoardChip, Stranger};
use crate::capture::{Capture, CapturedMessage, Recording, RegisterDump};
use crate::registers::Values;

/// Where most of these chips are sold or strapped.
const USUAL_ADDRESSES: std::ops::RangeInclusive<u8> = 0x60..=0x67;
const COMMONEST_ADDRESS: Address = Address::from_shifted(0xC4);
/// Enough of a capture to tell what a device is.
const MESSAGES_TRIED: usize = 2000;
/// More unanswered addresses than this are a scan.
pub(crate) const MOST_MISSES_BY_MISTAKE: usize = 8;

/// The board that best explains `recording`, and a sentence that says it is a guess.
pub fn board_for(recording: &Recording) -> (Board, String) {
    let mut board = Board::default();
    match recording {
        Recording::Capture(capture) => add_devices(&mut board, capture),
        Recording::Dump(dump) => {
            let address = dump.address.unwrap_or(COMMONEST_ADDRESS);
            let address =
                Some(address).filter(|&a| a != Address::ALL_CALL).unwrap_or(COMMONEST_ADDRESS);
            if let Some(&part) = parts_in_dump(dump, address).first() {
                add_chip(&mut board, &values_in(dump, part).to_chip(Socket::new(part, address)));
            }
        }
    }
    let chips: Vec<_> = board.chips.iter().map(BoardChip::to_string).collect();
    let sentence = match chips.join(", ") {
        list if list.is_empty() => "Nothing in it behaves like one of these LED drivers.".into(),
        list => format!("The board is a guess from the file: {list}."),
    };
    (board, sentence)
}

/// The wiring is taken to suit the output stage that the firmware chose.
fn add_chip(board: &mut Board, model: &Chip) {
    let mut chip = BoardChip::new(board.spare_chip_name(), *model.socket());
    let mode = model.stored(mode2::REG);
    if chip.part().stage() == Stage::Configurable && mode2::INVRT.is_set(mode) {
        (chip.load.wiring, chip.load.pull_up) = (Wiring::NDriver, !mode2::OUTDRV.is_set(mode));
    }
    board.chips.push(chip);
}

fn add_devices(board: &mut Board, capture: &Capture) {
    let mut by_address: BTreeMap<Address, Vec<&CapturedMessage>> = BTreeMap::new();
    let mut unanswered = BTreeSet::new();
    for message in capture.transfers.iter().flat_map(|transfer| &transfer.messages) {
        if !message.is_acked {
            unanswered.insert(message.address);
        } else if !message.data.is_empty() {
            let own = by_address.entry(message.address).or_default();
            own.extend(Some(message).filter(|_| own.len() < MESSAGES_TRIED));
        }
    }
    let was_reset = by_address.remove(&Address::SOFTWARE_RESET).is_some();
    let all_call = by_address.remove(&Address::ALL_CALL).unwrap_or_default();

    let mut groups = BTreeSet::new();
    for (&address, own) in &by_address {
        let likeliest = likeliest(address, own.iter().chain(&all_call).copied(), was_reset);
        groups.extend(likeliest.iter().flat_map(Chip::group_addresses));
        match likeliest {
            Some(model) => add_chip(board, &model),
            None => board.strangers.push(Stranger { name: format!("Device {address}"), address }),
        }
    }
    board.chips.retain(|chip| !groups.contains(&chip.address()));
    board.strangers.retain(|stranger| !groups.contains(&stranger.address));

    if board.chips.is_empty() && !all_call.is_empty() {
        // Firmware that uses All Call alone never shows the chip's own address.
        let model = likeliest(COMMONEST_ADDRESS, all_call.into_iter(), was_reset);
        model.iter().for_each(|model| add_chip(board, model));
    } else if board.chips.is_empty() && unanswered.len() <= MOST_MISSES_BY_MISTAKE {
        // The firmware may have meant a chip that is missing, or one at a shifted address.
        let is_meant = |own: &Address| {
            [own.get(), own.get() << 1 & 0x7F, own.get() >> 1]
                .iter()
                .any(|&a| unanswered.iter().any(|b| b.get() == a))
        };
        let mut usual = Address::all().filter(|address| USUAL_ADDRESSES.contains(&address.get()));
        let socket =
            usual.find(is_meant).zip(Part::all().first()).map(|(at, part)| Socket::new(part, at));
        socket.into_iter().for_each(|socket| add_chip(board, &Chip::new(socket)));
    }
}

/// The model of the part that makes most sense of `messages`, after it has heard them.
fn likeliest<'a>(
    address: Address,
    messages: impl Iterator<Item = &'a CapturedMessage> + Clone,
    was_reset: bool,
) -> Option<Chip> {
    let parts = Part::all().iter().filter(|part| part.can_sit_at(address));
    let trials = parts.map(|part| Trial::run(Socket::new(part, address), messages.clone()));
    let best = trials.min_by_key(|trial| Reverse(trial.score()))?;
    let is_expected = was_reset || USUAL_ADDRESSES.contains(&address.get());
    let is_believable = best.contradictions * 4 <= best.bytes && (is_expected || best.has_telltale);
    is_believable.then_some(best.model)
}

/// One part's view of a device's traffic.
struct Trial {
    model: Chip,
    written: Values,
    bytes: i64,
    /// ACKs and read bytes that the part would not have given.
    contradictions: i64,
    /// Writes that no firmware for the part would want.
    oddities: i64,
    /// Whether something was sent that few other devices are.
    has_telltale: bool,
}

impl Trial {
    fn run<'a>(socket: Socket, messages: impl Iterator<Item = &'a CapturedMessage>) -> Self {
        let (model, written) = (Chip::new(socket), Values::default());
        let mut trial =
            Self { model, written, bytes: 0, contradictions: 0, oddities: 0, has_telltale: false };
        for message in messages {
            trial.model.start(socket.address, message.direction, Time::ZERO);
            match message.direction {
                Direction::Write => trial.write(message),
                Direction::Read => message.data.iter().for_each(|&byte| trial.read(byte)),
            }
            trial.model.stop(Time::ZERO);
            trial.bytes += message.data.len() as i64;
        }
        trial
    }

    fn write(&mut self, message: &CapturedMessage) {
        let (part, mut regs) = (self.model.socket().part, BTreeSet::new());
        let control = message.data.first().copied().unwrap_or(0);
        self.oddities += 2 * i64::from(!part.allows_control(control));
        for (&byte, &is_acked) in message.data.iter().zip(&message.acks) {
            if let Some(reg) = self.model.next_register() {
                let role = part.register(reg).map(|register| register.role);
                let is_rare =
                    matches!(role, Some(Role::SubCall(_) | Role::AllCall | Role::Input(_)) | None);
                self.oddities +=
                    i64::from(is_rare) + i64::from(!regs.insert(reg) && control >= 0x80);
                self.has_telltale |=
                    matches!(role, Some(Role::Selectors(_))) && byte != 0 || control >= 0x80;
                self.written.set(reg, Some(byte));
            }
            self.contradictions +=
                i64::from((self.model.write(byte, Time::ZERO) == Ack::Yes) != is_acked);
        }
    }

    fn read(&mut self, byte: u8) {
        let reg = self.model.next_register().unwrap_or(Reg::new(0));
        let register = self.model.socket().part.register(reg);
        let expected = self.model.read(Time::ZERO);
        let certain_bits = match register {
            Some(register) if register.writable == 0 => 0,
            Some(register) if self.written.get(reg).is_none() => !register.writable,
            _ => u8::MAX,
        };
        self.contradictions += i64::from((byte ^ expected) & certain_bits != 0);
        self.model.load(reg, byte, Time::ZERO);
        self.written.set(reg, Some(byte));
    }

    /// Firmware selects the channels whose duties it writes.
    fn score(&self) -> i64 {
        let part = self.model.socket().part;
        let is_written = |role| part.find(role).and_then(|reg| self.written.get(reg)).is_some();
        let sense = part.channels().map(|channel| match self.model.selector(channel) {
            Selector::Off => -i64::from(is_written(Role::Duty(channel))),
            Selector::On => 1,
            Selector::Pwm | Selector::Group => 1 + 4 * i64::from(is_written(Role::Duty(channel))),
            Selector::Shared(generator) => {
                1 + 3 * i64::from(is_written(Role::GeneratorDuty(generator)))
            }
        });
        sense.sum::<i64>() - 3 * self.oddities - 20 * self.contradictions
    }
}

/// The registers of `part`, as far as `dump` shows them.
pub(crate) fn values_in(dump: &RegisterDump, part: &Part) -> Values {
    let mut values = Values::default();
    for reg in part.registers().iter().map(|register| register.address) {
        let stepping = usize::from(part.auto_increment_from(reg));
        values.set(reg, dump.cells[reg.index()].or(dump.cells[stepping]));
    }
    values
}

/// The number of cells of `dump` that the chip in `socket` would have given otherwise.
pub(crate) fn misfits(dump: &RegisterDump, socket: Socket) -> usize {
    let shown = || (0..=u8::MAX).filter(|&control| dump.cells[usize::from(control)].is_some());
    let (first, last) = (shown().next().unwrap_or(0), shown().next_back().unwrap_or(0));
    let mut model = values_in(dump, socket.part).to_chip(socket);
    let is_misfit = |&control: &u8| {
        // The sheets do not say what a PCA953x makes of a reserved control byte.
        let part = socket.part;
        if part.family() == Family::SharedGenerators && !part.allows_control(control) {
            return false;
        }
        model.start(socket.address, Direction::Write, Time::ZERO);
        let is_acked = model.write(control, Time::ZERO) == Ack::Yes;
        let register = model.next_register().and_then(|reg| part.register(reg));
        model.start(socket.address, Direction::Read, Time::ZERO);
        let expected = is_acked.then(|| model.read(Time::ZERO));
        match (dump.cells[usize::from(control)], register) {
            (Some(cell), Some(register)) if register.writable == 0 => {
                cell & !register.fields.iter().fold(0, |mask, field| mask | field.bits.mask()) != 0
            }
            // Cells past the last one shown may have been refused, or left out.
            (None, _) if control > last => false,
            (cell, _) => cell != expected,
        }
    };
    (first..=last | 0x0F).filter(is_misfit).count()
}

/// The parts that could have given `dump`, likeliest first.
pub(crate) fn parts_in_dump(dump: &RegisterDump, address: Address) -> Vec<&'static Part> {
    let shown = dump.cells.iter().flatten().count();
    let has_refusals = dump.cells.iter().rposition(Option::is_some).is_some_and(|last| {
        dump.cells[..last].iter().skip_while(|cell| cell.is_none()).any(Option::is_none)
    });
    let fits = |part: &&'static Part| {
        let refuses_nothing = part.family() == Family::SharedGenerators;
        let is_possible = part.can_sit_at(address) || address == Address::ALL_CALL;
        is_possible
            && !(has_refusals && refuses_nothing)
            && misfits(dump, Socket::new(part, address)) * 40 <= shown
    };
    let mut parts: Vec<_> = Part::all().iter().filter(fits).collect();
    // Most registers still hold their defaults, and a dump is made to show them all.
    parts.sort_by_key(|part| {
        let values = values_in(dump, part);
        let evidence = part.registers().iter().map(|register| match values.get(register.address) {
            None => -1,
            Some(value) => {
                i32::from(register.power_up != 0 && value & register.writable == register.power_up)
            }
        });
        Reverse(evidence.sum::<i32>())
    });
    parts
}
