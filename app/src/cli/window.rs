//! `ledbench` with no command: the window.

use std::path::PathBuf;

use ledbench_backends::Protocol;
use ledbench_core::action::Action;
use ledbench_core::files::FileError;
use ledbench_core::internal::FileKind;

use super::plan::Plan;
use super::setup::Setup;
use super::{Failure, Options, command_names, misplaced};
use crate::ui::{self, Launch, View};

const SIDE_RANGE: std::ops::RangeInclusive<u16> = 400..=8192;

// A doc comment here would replace the program's help.
#[derive(Debug, clap::Args)]
#[group(id = "window")]
pub(super) struct Arguments {
    /// A board file, a capture, a transcript or a dump to open
    #[arg(value_name = "BOARD.toml")]
    file: Option<PathBuf>,

    /// Give one pane the main area
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = "Window options")]
    view: Option<View>,

    /// The size of the window [default: 1440x900]
    #[arg(long, value_name = "WxH", value_parser = parse_size, help_heading = "Window options")]
    size: Option<[u16; 2]>,

    /// Dark or light, in place of the remembered theme
    #[arg(long, ignore_case = true, help_heading = "Window options")]
    theme: Option<ui::Shade>,

    /// Offer the virtual board as a serial adapter, and print its port
    #[arg(long, value_name = "PROTOCOL", help_heading = "Window options")]
    serve: Option<Protocol>,

    /// Save a picture of the window, and exit
    #[arg(long, value_name = "FILE.png", help_heading = "Window options")]
    pub(super) screenshot: Option<PathBuf>,
}

fn parse_size(text: &str) -> Result<[u16; 2], String> {
    let side = |digits: &str| digits.trim().parse().ok().filter(|side| SIDE_RANGE.contains(side));
    let size = text.split_once(['x', 'X', '×']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    let (least, most) = SIDE_RANGE.into_inner();
    size.ok_or_else(|| format!("write it like 1440x900, each side from {least} to {most}"))
}

impl Arguments {
    /// Takes the bare file name as `--board` or `--from`.
    pub(super) fn with_board_in(&self, options: Options) -> Result<Options, Failure> {
        let Some(file) = &self.file else { return Ok(options) };
        let is_a_word = file.to_str().is_some_and(|name| name.chars().all(char::is_alphabetic));
        if is_a_word && !file.exists() {
            let (word, commands) = (file.display(), command_names());
            let text = format!("`{word}` is neither a file nor a command: use one of {commands}");
            return Err(Failure::Usage(text));
        }
        match FileKind::of(file) {
            FileKind::Recording | FileKind::Commands if options.from.is_none() => {
                return Ok(Options { from: Some(file.clone()), ..options });
            }
            FileKind::Meter => return Err(FileError::about(file, misplaced::METER).into()),
            FileKind::Foreign(error) => return Err(error.into()),
            _ => {}
        }
        if options.board.is_some() {
            return Err(Failure::usage("two board files were given: name one"));
        }
        Ok(Options { board: Some(file.clone()), ..options })
    }

    pub(super) fn refuse_window_options(&self) -> Result<(), Failure> {
        let given = [
            ("--view", self.view.is_some()),
            ("--size", self.size.is_some()),
            ("--theme", self.theme.is_some()),
            ("--serve", self.serve.is_some()),
            ("--screenshot", self.screenshot.is_some()),
        ];
        given.into_iter().find(|&(_, is_given)| is_given).map_or(Ok(()), |(option, _)| {
            Err(Failure::Usage(format!("{option} is for the window: leave out the command")))
        })
    }
}

pub(super) fn open(arguments: &Arguments, options: &Options) -> Result<(), Failure> {
    if options.json {
        return Err(Failure::Usage(format!("--json needs a command: {}", command_names())));
    }
    if !has_display() {
        return Err(Failure::Usage(format!(
            "there is no display to open the window on. These commands need none: {}",
            command_names()
        )));
    }
    let Arguments { view, size, theme, serve, screenshot, .. } = arguments;
    if serve.is_some() {
        super::serve::require_emulator(options)?;
    }
    if options.from.is_some() && !options.spec().is_emulator() {
        let text = "a recording would hide what the real chips hold: leave out --backend or --from";
        return Err(Failure::usage(text));
    }
    // The window runs the program itself.
    let before_window = Options { exec: None, ..options.clone() };
    let Setup { mut bench, file, scene, .. } =
        Plan::new(&before_window)?.with_log().into_setup()?;
    bench.apply(Action::SetVerify(options.verify));
    let launch = Launch {
        view: *view,
        recording: options.from.clone(),
        read_options: options.capture.for_reading(),
        size: *size,
        shade: *theme,
        screenshot: screenshot.clone(),
        guard: options.guard.clone(),
        spec: options.spec(),
        serve: *serve,
        program: options.exec.clone(),
        is_stock: !options.names_a_board(),
        scene,
        example: options.example,
        has_no_arguments: std::env::args_os().len() == 1,
        // A screenshot looks the same on every machine, and leaves no trace.
        folder: eframe::storage_dir("ledbench").filter(|_| screenshot.is_none()),
    };
    // The window is of use even if nobody reads this.
    let announce = |port: &str| drop(super::output::to_stdout(|out| writeln!(out, "{port}")));
    ui::open(bench, file, launch, announce).map_err(Failure::Usage)
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let has_own_display = cfg!(any(windows, target_os = "macos"));
    has_own_display || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}
