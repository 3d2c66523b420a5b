//! `darn completions` and `darn man`.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Failure, Status};

pub(super) fn print_completions(mut darn: Command, shell: Shell) -> Result<Status, Failure> {
    // The generator panics if its writer fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut darn, "darn", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Clean)
}

/// One page for all commands, so that one file installs it.
pub(super) fn print_page(darn: Command) -> Result<Status, Failure> {
    let mut darn = darn.disable_help_subcommand(true);
    darn.build();
    let (front, mut page) = (Man::new(darn.clone()), Vec::new());
    front.render_title(&mut page)?;
    front.render_name_section(&mut page)?;
    front.render_synopsis_section(&mut page)?;
    front.render_options_section(&mut page)?;
    write_examples(&darn, &mut page)?;
    write_command(&darn, &mut page)?;
    io::stdout().write_all(&page)?;
    Ok(Status::Clean)
}

fn write_command(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    if command.has_subcommands() {
        return command.get_subcommands().try_for_each(|command| write_command(command, page));
    }
    writeln!(page, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
    let (manual, mut sections) = (Man::new(command.clone()), Vec::new());
    manual.render_description_section(&mut sections)?;
    manual.render_synopsis_section(&mut sections)?;
    manual.render_options_section(&mut sections)?;
    for line in String::from_utf8_lossy(&sections).lines() {
        writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
    }
    write_examples(command, page)
}

fn write_examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    writeln!(
        page,
        ".PP\n.nf\n{}\n.fi",
        examples.to_string().replace('\\', "\\e").replace('-', "\\-")
    )
}
