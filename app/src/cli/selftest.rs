//! `ledbench selftest`: exercises each chip, and restores it.

use std::path::PathBuf;

use ledbench_core::action::Action;
use ledbench_core::examine::{Check, Examination, html_report};
use ledbench_core::internal::Role;
use serde::Serialize;

use super::plan::Plan;
use super::setup::Setup;
use super::walk::{Keyboard, Pins};
use super::{Failure, Options, output, walk};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// Also light each channel in turn. On a terminal, it asks what you see
    #[arg(long)]
    light: bool,

    /// Never drive this pin, such as U1.LED7, or any pin of this chip. Can be repeated
    #[arg(long, value_name = "CHIP[.PIN]", requires = "light")]
    skip: Vec<String>,

    /// Save the board, with fixtures for what you saw
    #[arg(long, value_name = "BOARD.toml", requires = "light")]
    pub(super) save: Option<PathBuf>,

    /// Save a report that needs no other file
    #[arg(long, value_name = "FILE.html")]
    pub(super) report: Option<PathBuf>,
}

#[derive(Serialize)]
struct Tested {
    passed: bool,
    checks: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    chip: String,
    address: u8,
    name: &'static str,
    status: &'static str,
    message: String,
}

impl From<&Check> for Entry {
    fn from(Check { chip, address, name, verdict, message, .. }: &Check) -> Self {
        let (chip, message) = (chip.clone(), message.clone());
        Self { chip, address: address.get(), name, status: verdict.word(), message }
    }
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    Plan::new(options)?.run(|setup| test(arguments, setup))
}

fn test(arguments: &Arguments, setup: &mut Setup) -> Result<(), Failure> {
    setup.require_chips()?;
    let keyboard = Keyboard::new(setup.bench.progress());
    let left_out = match arguments.light {
        true => walk::pins_to_leave_out(setup.bench.board(), &arguments.skip, &keyboard)?,
        false => Pins::new(),
    };
    setup.bench.perform(Action::Examine(Examination::SelfTest)).into_result()?;
    let test = setup.bench.self_test().cloned().unwrap_or_default();
    if let Some(path) = &arguments.report {
        let report = html_report(&setup.bench, &test);
        setup.options.guard.write(Role::Product, path, |out| out.write_all(report.as_bytes()))?;
    }
    if arguments.light && !test.is_partial {
        let board = walk::run(&mut setup.bench, &left_out, &keyboard, arguments.save.is_some())?;
        arguments.save.iter().try_for_each(|path| setup.file.save(&board, path))?;
    }

    let checks = test.checks.iter().map(Entry::from).collect();
    let tested = Tested { passed: test.has_passed(), checks };
    output::print(&tested, setup.options.json, |out| {
        tested.checks.iter().try_for_each(|Entry { chip, name, status, message, .. }| {
            writeln!(out, "{chip}  {name:<14}  {status:<7}  {message}")
        })
    })?;
    match (test.has_passed(), test.is_partial) {
        (true, _) => Ok(()),
        (_, true) => Err(Failure::refused("the self-test was cancelled")),
        _ => Err(Failure::refused("the self-test failed")),
    }
}
