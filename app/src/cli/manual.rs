//! `ledbench completions` and `ledbench man`: the command line, described for other programs.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Failure, output};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The shell that will load them
    shell: Shell,
}

pub(super) fn completions(arguments: &Arguments) -> Result<(), Failure> {
    // The generator panics if its writer fails, and memory does not.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::definition(), "ledbench", &mut script);
    output::to_stdout(|out| out.write_all(&script))
}

/// One page, with each command's own arguments after the shared ones.
pub(super) fn man() -> Result<(), Failure> {
    let mut command = super::Arguments::command().disable_help_subcommand(true);
    command.build();
    output::to_stdout(|out| {
        let page = clap_mangen::Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        page.render_options_section(out)?;
        writeln!(out, ".SH COMMANDS")?;
        for subcommand in command.get_subcommands_mut() {
            let help =
                subcommand.render_help().to_string().replace('\\', "\\e").replace("\n.", "\n\\&.");
            writeln!(out, ".SS {}\n.nf\n{}\n.fi", subcommand.get_name(), help.trim_end())?;
        }
        writeln!(out, ".SH EXIT STATUS\n{}", super::failure::EXIT_STATUS_HELP)
    })
}
