//! Puts a history's rows into one form, however its facts were spread over them.

mod figures;
mod left_out;
mod meters;
mod standing;

pub use self::meters::{MOST_REGISTERS, too_many_registers};
pub use self::standing::Standing;
use super::notice::Notice;
use crate::metering::Entry;
use crate::model::Problem;

/// Returns the rows in the order in which they take effect, and what held before the first of them.
///
/// Afterwards each event's row has all that the event needs, and a figure that no event takes is on a
/// row with no event.
pub fn prepare(
    mut entries: Vec<Entry>,
    notices: &mut Vec<Notice>,
) -> Result<(Vec<Entry>, Standing), Problem> {
    left_out::drop_maximum_demand(&mut entries, notices);
    name_the_only_register(&mut entries);
    figures::separate(&mut entries);
    meters::defer_early_facts(&mut entries);
    sort(&mut entries);
    days(&entries).try_for_each(figures::check_length)?;
    left_out::note_missing_readings(&entries, notices);
    left_out::withdraw(&mut entries, notices)?;
    meters::place(&mut entries, notices)?;
    let standing = standing::settle(&mut entries, notices)?;
    let mut prepared = Vec::with_capacity(entries.len());
    let lengths: Vec<usize> = days(&entries).map(<[Entry]>::len).collect();
    let mut entries = entries.into_iter();
    for length in lengths {
        prepared.extend(figures::join(entries.by_ref().take(length).collect())?);
    }
    sort(&mut prepared);
    Ok((prepared, standing))
}

/// A table of events that goes with a D0010 need not name the register if there is only one.
fn name_the_only_register(entries: &mut [Entry]) {
    let mut named = entries.iter().filter(|entry| !entry.register.is_empty());
    let Some(first) = named.next().map(|entry| entry.value.clone()) else { return };
    if named.all(|entry| entry.profile.register == first.profile.register) {
        for entry in entries.iter_mut().filter(|entry| entry.register.is_empty()) {
            entry.value.name_register_as(&first);
        }
    }
}

fn sort(entries: &mut [Entry]) {
    entries.sort_by_key(|entry| (entry.date, entry.event));
}

pub fn days(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    entries.chunk_by(|one, other| one.date == other.date)
}

fn days_mut(entries: &mut [Entry]) -> impl Iterator<Item = &mut [Entry]> {
    entries.chunk_by_mut(|one, other| one.date == other.date)
}
