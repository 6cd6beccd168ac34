//! Which of several settlement reports for one day and run stands.

use super::Settlement;
use crate::input::version::standing;
use crate::model::{Problem, Run};
use crate::output::figures;

/// Picks a report as rival rows are picked: by the later run number, and then by the later time of
/// creation. Any that tie must `agree`.
pub fn latest<'a>(
    rivals: &[&'a Settlement],
    agree: impl Fn(&Settlement, &Settlement) -> bool,
) -> Result<Option<&'a Settlement>, Problem> {
    let highest = rivals.iter().map(|report| report.run_number).max();
    let of_last_run = rivals.iter().filter(|report| Some(report.run_number) == highest);
    let mut left = standing(of_last_run.map(|&report| (report.origin(), report))).into_iter();
    let Some((_, first)) = left.next() else { return Ok(None) };
    let Some((_, other)) = left.find(|(_, other)| !agree(first, other)) else { return Ok(Some(first)) };
    let (run, day) = (first.run.map_or("same", Run::code), figures::date(first.date));
    let cause = format!(
        "This report and {} are both for the {run} run of {day}. They differ, and their headers do not say which was created later.",
        first.name
    );
    Err(Problem::new(cause, "Remove one of the two.").in_file(&other.name.file))
}
