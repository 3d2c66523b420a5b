//! The `darn` command.

mod atomic;
mod batch;
mod check;
mod diff;
mod distance;
mod doubt;
mod draw;
mod escape;
mod fix;
mod formats;
mod grammar;
mod inputs;
mod interactive;
mod languages;
mod manual;
mod opened;
mod status;
mod train;
mod which;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use status::{Failure, Status};

/// Runs `darn` with the process's arguments.
pub fn run_command_line() -> ExitCode {
    run_command_line_with(std::env::args_os())
}

/// Runs `darn` with these arguments, of which the first is the program's name.
pub fn run_command_line_with(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let result = match Arguments::parse_from(arguments).command {
        #[cfg(feature = "lsp")]
        Command::Lsp { stdio: _ } => return crate::lsp::serve(),
        Command::Check(check) => check.run(),
        Command::Fix(fix) => fix.run(),
        Command::Grammar(grammar) => grammar.run(),
        Command::Distance(distance) => distance.run(),
        Command::Train(train) => train.run(),
        Command::Languages => languages::run(),
        Command::Completions { shell } => manual::print_completions(Arguments::command(), shell),
        Command::Man => manual::print_page(Arguments::command()),
    };
    result.unwrap_or_else(Failure::tell).into()
}

const EXAMPLES: &str = "\
Examples:
  darn check                   Find the syntax errors in this folder
  darn fix --diff config.json  See a repair
  darn fix --write src         Repair files in place

Exit status:
  0  All is well
  1  `check` found errors, or `fix` could not repair a file
  2  The command could not do its job";

/// Finds and repairs syntax errors, for any context-free grammar.
#[derive(Parser)]
#[command(name = "darn", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report syntax errors, each with its likeliest fix
    Check(check::Check),
    /// Repair syntax errors
    Fix(fix::Fix),
    /// Serve an editor, on standard input and output
    #[cfg(feature = "lsp")]
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Check a grammar, or convert it to .darn
    #[command(subcommand)]
    Grammar(grammar::GrammarCommand),
    /// Count the fewest token edits that make a file valid
    Distance(distance::Distance),
    /// Learn which fixes are likely, from valid files
    Train(train::Train),
    /// List the built-in languages, and those of the nearest darn.toml
    Languages,
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  darn completions fish > ~/.config/fish/completions/darn.fish"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = "Example:\n  darn man > ~/.local/share/man/man1/darn.1")]
    Man,
}
