//! The command line: one file for each command, and the window when there is none.

mod adapters;
mod alert;
mod calibrate;
mod capture_options;
mod color;
mod decode;
mod doctor;
mod dump;
mod exec;
mod export;
mod failure;
mod fault;
mod files;
mod interrupt;
mod manual;
mod misplaced;
mod options;
mod output;
mod outputs;
mod plan;
mod power;
mod recording;
mod run;
mod save;
mod scan;
mod selftest;
mod serve;
mod setup;
mod table;
mod walk;
mod wave;
mod window;

use std::process::ExitCode;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::Failure;
use files::Files;
use options::Options;

/// A bench for NXP's PCA9633, PCA9634, PCA9622, PCA9532 and PCA9533 LED drivers.
///
/// With no command it opens the window. With no board and no chip, the emulator holds a demo board.
#[derive(Debug, Parser)]
#[command(version, after_help = failure::EXIT_STATUS_HELP)]
struct Arguments {
    #[command(flatten)]
    window: window::Arguments,
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run a script
    Run(run::Arguments),
    /// Read every register
    Dump,
    /// Show what each pin does, once settled (simulated)
    Outputs,
    /// Save the pins' simulated waveforms as a VCD file
    Wave(wave::Arguments),
    /// Set the colour of a fixture
    #[command(visible_alias = "colour")]
    Color(color::Arguments),
    /// Save the board, with its present registers and colours
    Save(save::Arguments),
    /// Put a meter's readings of a fixture into the board file
    Calibrate(calibrate::Arguments),
    /// Print a palette or a dimming curve as a table of register values
    Table(table::Arguments),
    /// List the addresses that answer
    Scan(scan::Arguments),
    /// Say why the board is dark, wrong or hot, and what mends it
    Doctor,
    /// Exercise each chip, and restore it
    Selftest(selftest::Arguments),
    /// Show current and heat against the data sheets' limits
    Power,
    /// Show a capture or a transcript in the chips' words
    Decode(decode::Arguments),
    /// Print code that takes the chips from power-up to their present state
    Export(export::Arguments),
    /// Offer the virtual board as a serial adapter, until interrupted
    Serve(serve::Arguments),
    /// List what is plugged in, or the buses of the board that --backend reaches
    Adapters,
    /// Print completions for a shell
    Completions(manual::Arguments),
    /// Print the manual page
    Man,
}

/// Runs the program with the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = parse().unwrap_or_else(|error| {
        if error.use_stderr() {
            alert::show(&error);
        }
        error.exit()
    });
    let is_for_window = arguments.command.is_none();
    match dispatch(arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::complain("error", &failure);
            if is_for_window {
                alert::show(&failure);
            }
            failure.exit_code()
        }
    }
}

fn dispatch(Arguments { window, options, command }: Arguments) -> Result<(), Failure> {
    let mut options = window.with_board_in(options)?;
    options.check()?;
    options.guard = Files::of(&options, &window, command.as_ref()).check()?;
    let Some(command) = command else { return window::open(&window, &options) };
    window.refuse_window_options()?;
    match command {
        Command::Run(arguments) => run::run(&arguments, &options),
        Command::Dump => dump::run(&options),
        Command::Outputs => outputs::run(&options),
        Command::Wave(arguments) => wave::run(&arguments, &options),
        Command::Color(arguments) => color::run(&arguments, &options),
        Command::Save(arguments) => save::run(&arguments, &options),
        Command::Calibrate(arguments) => calibrate::run(&arguments, &options),
        Command::Table(arguments) => table::run(&arguments, &options),
        Command::Scan(arguments) => scan::run(&arguments, &options),
        Command::Doctor => doctor::run(&options),
        Command::Selftest(arguments) => selftest::run(&arguments, &options),
        Command::Power => power::run(&options),
        Command::Decode(arguments) => decode::run(&arguments, &options),
        Command::Export(arguments) => export::run(&arguments, &options),
        Command::Serve(arguments) => serve::run(&arguments, &options),
        Command::Completions(_) | Command::Man if options.json => {
            Err(Failure::usage("this command has no JSON: leave out --json"))
        }
        Command::Completions(arguments) => manual::completions(&arguments),
        Command::Man => manual::man(),
        Command::Adapters => adapters::run(&options),
    }
}

/// Each command gets the options as its own. With clap's global options, a `--chip` after the
/// command would replace those before it.
fn definition() -> clap::Command {
    Arguments::command().mut_subcommands(Options::augment_args)
}

fn parse() -> Result<Arguments, clap::Error> {
    let matches = definition().try_get_matches()?;
    let mut arguments = Arguments::from_arg_matches(&matches)?;
    if let Some((_, after)) = matches.subcommand() {
        arguments.options.extend(after)?;
    }
    Ok(arguments)
}

fn command_names() -> String {
    let command = Arguments::command();
    command.get_subcommands().map(clap::Command::get_name).collect::<Vec<_>>().join(", ")
}
