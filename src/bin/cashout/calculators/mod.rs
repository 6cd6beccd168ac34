//! `cashout losses`, `cashout eac` and the other small calculators.

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Result<std::process::ExitCode, crate::output::Failure> {
    match command {}
}
