//! One message for one fault, however many rows have it.

use rustc_hash::FxHashMap;

use super::{Problem, limits};

/// Keeps the first of the faults that differ only in their lines and in the cells that they quote, with a count of
/// the rest. Two alike are both kept.
pub fn merge_alike(problems: impl IntoIterator<Item = Problem>) -> Vec<Problem> {
    let mut kinds: Vec<(Problem, Vec<Problem>, usize)> = Vec::new();
    let mut places = FxHashMap::default();
    for problem in problems {
        let unquoted: String = problem.cause.split('"').step_by(2).collect();
        let kind = (
            problem.file.clone(),
            problem.sheet.clone(),
            problem.column.clone(),
            unquoted,
            problem.cure.clone(),
        );
        let place = *places.entry(kind).or_insert(kinds.len());
        match kinds.get_mut(place) {
            Some((_, second, others)) => {
                second.extend(second.is_empty().then_some(problem));
                *others += 1;
            }
            None => kinds.push((problem, Vec::new(), 0)),
        }
    }
    let mut merged = Vec::new();
    for (mut first, mut second, others) in kinds {
        if let (2.., Some(next)) = (others, second.first()) {
            let from = next
                .line
                .map(|line| format!(", from {}", super::place::within(next.sheet.as_deref(), line)))
                .unwrap_or_default();
            first.cause += &format!(" There are {others} more like it{from}.");
            second.clear();
        }
        merged.extend(std::iter::once(first).chain(second));
    }
    merged.truncate(limits::PROBLEMS + 1);
    merged
}
