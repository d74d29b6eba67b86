//! From the shared options to a bench: everything is read and checked before anything is opened.

use std::path::Path;
use std::sync::Arc;

use ledbench_core::action::Action;
use ledbench_core::bench::Bench;
use ledbench_core::board::{Board, BoardFile, State};
use ledbench_core::capture::Recording;
use ledbench_core::internal::demo::Example;
use ledbench_core::internal::{Guess, Role, demo};
use ledbench_core::script::Script;

use super::setup::{NO_CHIP, Setup};
use super::{Failure, Options, fault, misplaced, output, recording};

const ON_THE_DEMO: &str = "no board is named, so the script runs on the demo board, which is \
                           already set up and lit. Name your own with --chip or --board.";
const IN_THE_SAVED_STATE: &str =
    "the script starts from the state that is saved in the board file, not from power-up.";

pub(super) struct Plan<'a> {
    options: &'a Options,
    file: BoardFile,
    pub(super) board: Board,
    prelude: Prelude,
    keeps_log: bool,
    /// What the chips start from, where the user has not said so.
    start_note: Option<&'static str>,
}

/// What happens to the chips before the command, in this order.
struct Prelude {
    recording: Option<Recording>,
    /// The saved state that the chips start in.
    saved: Option<State>,
    /// What lights an example.
    example_script: Option<Script>,
    scene: Option<usize>,
    scripts: Vec<Script>,
    faults: Vec<Action>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(options: &'a Options) -> Result<Self, Failure> {
        // The demo never reaches a real bus, and no example is lit on one unasked.
        let is_emulated = options.spec().is_emulator();
        let is_demo = !options.names_a_board() && options.from.is_none() && is_emulated;
        let example = options.example.or(is_demo.then_some(Example::DEMO));
        let mut file = match (&options.board, example) {
            (Some(path), _) => BoardFile::open(path)?,
            (None, Some(example)) => example.open()?,
            (None, None) => BoardFile::default(),
        };
        let mut board = file.board().clone();
        for spec in &options.chips {
            board.add_chip_spec(spec).map_err(|e| Failure::Usage(format!("--chip {spec}: {e}")))?;
        }
        let reading = options.capture.for_reading().for_board(&board);
        let recording =
            options.from.as_ref().map(|path| recording::open(path, &reading)).transpose()?;
        if options.board.is_none() && example.is_none() {
            if let Some(recording) = recording.as_ref().filter(|_| options.chips.is_empty()) {
                let guess = Guess::of(recording);
                let sentence = guess.sentence();
                board = guess.board;
                let overruling =
                    if board.chips.is_empty() { "" } else { " --chip and --board overrule that." };
                output::note(format_args!("{sentence}{overruling}"));
            }
            if recording.is_some() || !options.chips.is_empty() {
                file = BoardFile::unsaved(board.clone());
            }
        }

        if recording.is_some() && example == Some(Example::DEMO) {
            output::note("the recording is judged against the demo board's chips.");
        }
        if !options.faults.is_empty() && !is_emulated {
            return Err(Failure::usage("only a virtual chip takes a --fault"));
        }
        let faults = options.faults.iter().map(|text| fault::parse(text, &board));
        let faults = faults.collect::<Result<_, _>>()?;
        let is_lit = example.is_some() && is_emulated && recording.is_none();
        let example_script = is_lit.then(|| demo::opening_script(&board)).transpose()?;
        let scene_index = |name: &String| {
            let found = board.scene_named(name).map(|(index, _)| index);
            found.ok_or_else(|| Failure::Usage(format!("this board has no scene called `{name}`")))
        };
        let scene = options.scene.as_ref().map(scene_index).transpose()?;
        let is_resumed = options.restore || is_emulated && recording.is_none();
        let saved = Some(file.state().clone()).filter(|state| is_resumed && !state.is_empty());
        if options.restore && saved.is_none() {
            output::note("the board file has no saved state to restore");
        }
        let start_note = match saved {
            None if is_demo && options.example.is_none() => Some(ON_THE_DEMO),
            Some(_) if !options.restore => Some(IN_THE_SAVED_STATE),
            _ => None,
        };

        let prelude =
            Prelude { recording, saved, example_script, scene, scripts: Vec::new(), faults };
        let keeps_log = options.log.is_some();
        let mut plan = Self { options, file, board, prelude, keeps_log, start_note };
        for path in &options.scripts {
            let script = plan.open_script(path)?;
            plan.prelude.scripts.push(script);
        }
        if options.exec.is_some() {
            plan.note_start();
        }
        Ok(plan)
    }

    /// Reads a script for this board.
    pub(super) fn open_script(&mut self, path: &Path) -> Result<Script, Failure> {
        self.note_start();
        let script = Script::open_for_bus(path, &self.board, self.options.capture.bus.as_deref());
        let script = script.map_err(|error| misplaced::explain(path, Role::Script, error))?;
        for sentence in &script.left_out {
            output::warn(format_args!("{}: {sentence}", script.name));
        }
        script.warning.iter().for_each(output::warn);
        Ok(script)
    }

    /// Tells the first script or program what it starts from, if that may surprise.
    fn note_start(&mut self) {
        if let Some(start) = self.start_note.take() {
            output::note(start);
        }
    }

    /// Has the bench log every transfer.
    pub(super) fn with_log(self) -> Self {
        Self { keeps_log: true, ..self }
    }

    /// For a command that has nothing to say of a board with no chip.
    pub(super) fn wanting_chips(self) -> Self {
        if self.board.chips.is_empty() {
            output::warn(NO_CHIP);
        }
        self
    }

    /// Gives `command` a bench on which the first scripts have run. The log is saved however that
    /// ends, since it is wanted most after a failure.
    pub(super) fn run(
        self,
        command: impl FnOnce(&mut Setup) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut setup = self.open()?;
        // Unlike the window, a command cannot ask before it replaces a file.
        setup.file = setup.file.sparing_other_files();
        let done = self.prelude.play(&mut setup).and_then(|()| command(&mut setup));
        let done = done.and_then(|()| setup.finish());
        setup.bench.take_warnings().iter().for_each(output::warn);
        if let (Err(Failure::Refused(why)), true) = (&done, self.options.json) {
            output::print_refusal(why)?;
        }
        setup.save_log().and(done)
    }

    /// A bench on which the first scripts have run, for work that has no end at which to save a log.
    pub(super) fn into_setup(self) -> Result<Setup, Failure> {
        if self.options.log.is_some() {
            let text = "--log needs a command that ends: the window's Bus log pane saves its own";
            return Err(Failure::usage(text));
        }
        let mut setup = self.open()?;
        self.prelude.play(&mut setup).map(|()| setup)
    }

    fn open(&self) -> Result<Setup, Failure> {
        let mut bench = Bench::new(self.board.clone(), self.options.spec().open()?);
        bench.capabilities().warnings.iter().for_each(output::note);
        if self.keeps_log {
            bench.keep_log(usize::MAX);
        }
        Ok(Setup::on(bench, self.file.clone(), self.options.clone()))
    }
}

impl Prelude {
    fn play(self, setup: &mut Setup) -> Result<(), Failure> {
        let Self { recording, saved, example_script, scene, scripts, faults } = self;
        let bench = &mut setup.bench;
        if let Some(recording) = recording {
            let replay = Action::Replay(Arc::new(recording));
            let report = bench.perform(replay).into_result().map_err(Failure::usage)?;
            bench.fill_replay_from(&setup.file);
            report.notes.iter().for_each(output::note);
        }
        if let Some(speed) = setup.options.speed {
            bench.perform(Action::SetSpeed(speed)).into_result()?;
            if bench.speed() != speed {
                let (adapter, real) = (&bench.capabilities().name, bench.speed());
                output::note(format_args!("the {adapter} runs the bus at {real}"));
            }
        }
        if let Some(state) = saved {
            let report = bench.perform(Action::Resume(Box::new(state)));
            report.notes.iter().for_each(output::note);
            // A virtual chip that is held in reset cannot be read, and needs nothing sent.
            if !bench.is_emulated() {
                report.into_result()?;
                bench.perform(Action::Resend).into_result()?;
            }
        }
        setup.scene = scene.or(example_script.as_ref().map(|_| 0)).filter(|_| scripts.is_empty());
        if let Some(script) = example_script {
            setup.play(script, |_, _| {})?;
        }
        if let Some(index) = scene {
            setup.go_to_scene(index)?;
        }
        for script in scripts {
            setup.play(script, |_, _| {})?;
        }
        for fault in faults {
            setup.bench.apply(fault);
        }
        setup.run_program()
    }
}
