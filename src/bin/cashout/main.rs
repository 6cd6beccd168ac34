//! The `cashout` command: a thin view of the library's results.

mod calculators;
mod check;
mod flags;
mod input;
mod output;
mod price;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::output::CommandError;

/// Calculates and explains Great Britain's electricity imbalance price.
///
/// Files are told apart by their content and may be gzipped; - is standard input. Results go to
/// standard output, and warnings to standard error. This is not Elexon's own tool.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 done, 1 a check found differences, 2 bad input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Price(Box<price::Arguments>),
    #[command(flatten)]
    Check(Box<check::Command>),
    #[command(flatten)]
    Calculators(Box<calculators::Command>),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Price(arguments) => price::run(*arguments),
        Command::Check(command) => check::run(*command),
        Command::Calculators(command) => calculators::run(*command),
    };
    outcome.unwrap_or_else(CommandError::report)
}
