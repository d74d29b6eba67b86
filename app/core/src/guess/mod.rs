//! Guessing the board from a recording, for a user who has no board file.

mod candidate;
mod capture;
mod dump;
pub(crate) mod evidence;
mod muxes;
mod trial;

use candidate::Candidate;
pub(crate) use dump::{misfits, parts_in_dump, unmodelled_in, values_in};
use ledbench_chips::{Branch, Part, Unmodelled};

use crate::board::{Board, BoardChip};
use crate::capture::Recording;

/// More unanswered addresses than this are a scan.
pub(crate) const MOST_MISSES_BY_MISTAKE: usize = 8;
/// With more equals than this, a sentence names them and leaves out how they differ.
const MOST_CONTRASTED: usize = 3;

/// The board that best explains a recording, and what else each chip could be.
#[derive(Debug, Clone, Default)]
pub struct Guess {
    /// The likeliest board.
    pub board: Board,
    /// One for each chip of the board.
    pub choices: Vec<Choice>,
    unmodelled: Option<&'static Unmodelled>,
    is_scan_alone: bool,
}

/// What one chip of a guessed board could be.
#[derive(Debug, Clone)]
pub struct Choice {
    /// The chip's name.
    pub name: String,
    /// The chip as each part that is possible, likeliest first.
    pub candidates: Vec<BoardChip>,
    /// How many of the first candidates explain the recording equally well.
    pub equals: usize,
}

impl Guess {
    /// The guess for `recording`.
    pub fn of(recording: &Recording) -> Self {
        let mut guess = Self::default();
        match recording {
            Recording::Capture(capture) => capture::add_devices(&mut guess, capture),
            Recording::Dump(dump) => {
                guess.unmodelled = dump::unmodelled_in(dump);
                guess.add_chip(&dump::candidates(dump), None);
            }
        }
        guess
    }

    /// Adds the first of `candidates`, if there is one and the board has room.
    fn add_chip(&mut self, candidates: &[Candidate], behind: Option<Branch>) {
        let Some(best) = candidates.first() else { return };
        let name = self.board.spare_chip_name();
        let chip = |candidate: &Candidate| BoardChip { behind, ..candidate.to_board_chip(&name) };
        if self.board.add_chip(chip(best)).is_ok() {
            let equals = candidates.iter().take_while(|own| own.score == best.score).count();
            let candidates = candidates.iter().map(chip).collect();
            self.choices.push(Choice { name, candidates, equals });
        }
    }

    /// Says that the board is a guess, and which parts the recording cannot tell apart.
    pub fn sentence(&self) -> String {
        let relative =
            self.unmodelled.map(|own| format!("a {}, which ledbench does not model", own.name));
        match (&relative, self.board.chips.is_empty()) {
            (Some(relative), true) => return format!("It is of {relative}."),
            (None, true) if self.is_scan_alone => {
                return "A scan does not tell the parts: `i2cdump -y BUS ADDRESS b` does.".into();
            }
            (None, true) => return "It shows no LED driver that ledbench knows.".into(),
            (_, false) => {}
        }
        let relative = relative.map(|own| format!(" It also shows {own}.")).unwrap_or_default();
        let place = |behind: Option<Branch>| {
            behind.map(|own| format!(" behind {}", self.board.branch_name(own))).unwrap_or_default()
        };
        let muxes = self.board.muxes.iter().map(|mux| format!("{mux}{}", place(mux.socket.behind)));
        let chips = self.board.chips.iter().map(|chip| format!("{chip}{}", place(chip.behind)));
        let list = muxes.chain(chips).collect::<Vec<_>>().join(", ");
        format!("The board is a guess from the file: {list}.{}{relative}", self.doubts())
    }

    /// Chips with the same equals share their sentences.
    fn doubts(&self) -> String {
        let mut doubts: Vec<(Vec<&Part>, Vec<&str>)> = Vec::new();
        for choice in &self.choices {
            let parts: Vec<_> =
                choice.candidates[..choice.equals].iter().map(BoardChip::part).collect();
            match doubts.iter_mut().find(|(own, _)| *own == parts) {
                Some((_, chips)) => chips.push(&choice.name),
                None => doubts.push((parts, vec![&choice.name])),
            }
        }
        let mut text = String::new();
        for (parts, chips) in doubts {
            let [best, others @ ..] = &parts[..] else { continue };
            if !others.is_empty() {
                text += &format!(
                    " {} could as well be a {}.",
                    chips.join(", "),
                    evidence::names(others)
                );
            }
            if others.len() <= MOST_CONTRASTED {
                text += &evidence::contrasts(best, others);
            }
        }
        text
    }
}

impl Choice {
    /// `board`, with this chip as `candidate` has it.
    pub fn applied_to(&self, mut board: Board, candidate: &BoardChip) -> Board {
        if let Some((id, _)) = board.chip_named(&self.name) {
            board.change_part(id, candidate.part());
            let chip = &mut board.chips[id.0];
            (chip.socket.address, chip.load) = (candidate.address(), candidate.load);
        }
        board
    }
}
