//! The library names an option as JSON does. This spells it as the command's flag.

use cashout::Problem;
use clap::{Arg, Command};

use crate::Cli;

/// `--market-price` for `marketPrice`, or `--clock local|utc` with the values that it takes.
pub fn flag(option: &str, with_values: bool) -> String {
    let squashed = |id: &str| id.replace('_', "");
    let is_it = |argument: &&Arg| squashed(argument.get_id().as_str()).eq_ignore_ascii_case(option);
    let command = <Cli as clap::CommandFactory>::command();
    let found = command.get_subcommands().flat_map(Command::get_arguments).find(is_it);
    let Some((argument, long)) = found.and_then(|argument| Some((argument, argument.get_long()?))) else {
        return option.to_owned();
    };
    if !with_values || !argument.get_action().takes_values() {
        return format!("--{long}");
    }
    let choices: Vec<String> =
        argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    let name = argument.get_value_names().and_then(<[_]>::first).filter(|_| choices.is_empty());
    format!("--{long} {}", name.map_or_else(|| choices.join("|"), ToString::to_string))
}

/// The problem, with the flag that is at fault in front of it or the one that would cure it after.
pub fn spelled(problem: &Problem) -> String {
    match &problem.option {
        Some(option) if problem.is_in_an_option() => {
            format!("{}: {} {}", flag(option, false), problem.cause, problem.cure)
        }
        Some(option) => format!("{problem} The option is {}.", flag(option, true)),
        None => problem.to_string(),
    }
}
