//! One period's stack rows from all files, with nothing doubled and superseded rows gone.

use std::collections::hash_map::Entry;

use rust_decimal::dec;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Case;
use crate::error::{Problem, quote};
use crate::price::{Action, Kind, Side};
use crate::read::records::stack::{Batch, StackRow};

/// A row, by its batch and its place in that batch.
type Position = (usize, usize);

/// What makes two rows the same action.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a>(&'a str, Option<i64>, Option<i8>, Option<Side>);

impl<'a> Identity<'a> {
    /// A unit's name alone is no identity: one unit may have many actions.
    fn of(action: &'a Action) -> Option<Self> {
        let is_identified =
            action.acceptance.is_some() || action.kind == Kind::Adjustment && !action.id.is_empty();
        is_identified.then(|| Self(&action.id, action.acceptance, action.pair, action.side()))
    }
}

#[derive(Default)]
struct Tally {
    repeated: usize,
    superseded: usize,
    /// Rows with one identity and different figures, in one version of one file.
    split: usize,
}

pub fn merge(batches: Vec<Batch>, case: &mut Case) -> Result<(), Problem> {
    let mut tally = Tally::default();
    let mut kept: Vec<Vec<bool>> = batches.iter().map(|batch| vec![true; batch.rows.len()]).collect();
    if batches.len() > 1 {
        drop_old_stacks(&batches, &mut kept, &mut tally);
        drop_repeated_tables(&batches, &mut kept, &mut tally);
    }
    drop_repeated_actions(&batches, &mut kept, &mut tally)?;

    case.period.actions.reserve_exact(kept.iter().map(Vec::len).sum());
    for (batch, kept) in batches.into_iter().zip(kept) {
        for (row, is_kept) in batch.rows.into_iter().zip(kept) {
            if is_kept {
                case.published_rows
                    .extend(row.published.map(|published| (case.period.actions.len(), *published)));
                case.period.actions.push(row.action);
            }
        }
    }
    let notes = [
        (tally.repeated, "Rows given more than once were counted once"),
        (tally.superseded, "Rows superseded by a later version were left out"),
        (tally.split, "Rows that repeat an action's identity with other figures were all counted"),
    ];
    case.notes.extend(
        notes.into_iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{what}: {count}.")),
    );
    Ok(())
}

/// A later run replaces a whole side of the stack, as does a later file that lists it afresh. Otherwise
/// a later row replaces only the one in its own place.
fn drop_old_stacks(batches: &[Batch], kept: &mut [Vec<bool>], tally: &mut Tally) {
    let mut latest_of_side: FxHashMap<Option<Side>, &Batch> = FxHashMap::default();
    let mut latest_in_place: FxHashMap<(Option<Side>, u32), &Batch> = FxHashMap::default();
    // For each side and file, how many rows it has, and whether they start from the first.
    let mut listings: FxHashMap<(Option<Side>, &str), (usize, bool)> = FxHashMap::default();
    for (batch, row) in batches.iter().flat_map(|batch| batch.rows.iter().map(move |row| (batch, row))) {
        let side = row.action.side();
        let (count, has_first) = listings.entry((side, &batch.file)).or_default();
        (*count, *has_first) = (*count + 1, *has_first || row.sequence == 1);
        for latest in [
            latest_of_side.entry(side).or_insert(batch),
            latest_in_place.entry((side, row.sequence)).or_insert(batch),
        ] {
            if batch.version > latest.version {
                *latest = batch;
            }
        }
    }
    for (batch, kept) in batches.iter().zip(kept) {
        for (row, kept) in batch.rows.iter().zip(kept) {
            let (side, version) = (row.action.side(), batch.version);
            let (latest, in_place) = (latest_of_side[&side], latest_in_place[&(side, row.sequence)]);
            let is_old_run = version.run.is_some() && version.run < latest.version.run;
            let is_older_than =
                |other: &Batch| version.created.is_some() && version < other.version && row.sequence > 0;
            let [(old_count, _), (new_count, has_first)] =
                [batch, latest].map(|batch| listings[&(side, &*batch.file)]);
            let is_listed_afresh = batch.file != latest.file && has_first && new_count * 2 > old_count;
            if is_old_run || is_older_than(latest) && is_listed_afresh || is_older_than(in_place) {
                *kept = false;
                tally.superseded += 1;
            }
        }
    }
}

/// Rows with no identity can only be known for repeats when a whole table is given again.
fn drop_repeated_tables(batches: &[Batch], kept: &mut [Vec<bool>], tally: &mut Tally) {
    let starts_afresh =
        |a: &Batch, b: &Batch| !std::sync::Arc::ptr_eq(&a.file, &b.file) || a.section != b.section;
    let mut seen = FxHashSet::<Vec<&Action>>::default();
    let mut first = 0;
    for table in batches.chunk_by(|a, b| !starts_afresh(a, b)) {
        let kept = &mut kept[first..first + table.len()];
        first += table.len();
        let rows = table.iter().flat_map(|batch| &batch.rows).zip(kept.iter().flatten());
        let mut actions: Vec<&Action> = rows.filter(|(_, kept)| **kept).map(|(row, _)| &row.action).collect();
        actions.sort_unstable();
        if seen.contains(&actions) {
            tally.repeated += actions.len();
            kept.iter_mut().for_each(|kept| kept.fill(false));
        } else {
            seen.insert(actions);
        }
    }
}

fn drop_repeated_actions(
    batches: &[Batch],
    kept: &mut [Vec<bool>],
    tally: &mut Tally,
) -> Result<(), Problem> {
    let capacity = batches.iter().map(|batch| batch.rows.len()).sum();
    let mut first_seen: FxHashMap<Identity, Position> =
        FxHashMap::with_capacity_and_hasher(capacity, FxBuildHasher);
    let mut splits: FxHashSet<&Action> = FxHashSet::default();
    for (b, batch) in batches.iter().enumerate() {
        for (r, row) in batch.rows.iter().enumerate() {
            let Some(identity) = Identity::of(&row.action).filter(|_| kept[b][r]) else { continue };
            let mut seen = match first_seen.entry(identity) {
                Entry::Occupied(seen) => seen,
                Entry::Vacant(place) => {
                    place.insert((b, r));
                    continue;
                }
            };
            let (old_b, old_r) = *seen.get();
            let (old_batch, old) = (&batches[old_b], &batches[old_b].rows[old_r]);
            let in_one_file = old_batch.file == batch.file;
            let has_own_place =
                in_one_file && old_batch.version == batch.version && old.sequence != row.sequence;
            let is_repeat = !has_own_place
                && (agree(&old.action, &row.action, in_one_file) || splits.contains(&row.action));
            let is_revision = old_batch.version != batch.version
                && old_batch.version != Default::default()
                && batch.version != Default::default();
            if !is_repeat && !is_revision {
                if !in_one_file {
                    return Err(conflict(batch, row, old_batch, old));
                }
                splits.insert(&row.action);
                tally.split += 1;
                continue;
            }
            *if is_repeat { &mut tally.repeated } else { &mut tally.superseded } += 1;
            if (batch.version, row.published.is_some()) > (old_batch.version, old.published.is_some()) {
                kept[old_b][old_r] = false;
                seen.insert((b, r));
            } else {
                kept[b][r] = false;
            }
        }
    }
    Ok(())
}

/// Between files, figures may differ by their rounding.
fn agree(one: &Action, other: &Action, exactly: bool) -> bool {
    let prices_agree = match (one.price, other.price) {
        (Some(one), Some(other)) => (one - other).value().abs() <= dec!(0.005),
        (one, other) => one == other,
    };
    one == other
        || !exactly
            && prices_agree
            && (one.volume - other.volume).value().abs() <= dec!(0.001)
            && one.flags == other.flags
}

fn conflict(batch: &Batch, row: &StackRow, old_batch: &Batch, old: &StackRow) -> Problem {
    let cause = format!(
        "{} has other figures in {}, line {}, and nothing says which is later.",
        quote(&row.action.id),
        old_batch.file,
        old.line
    );
    Problem::new(cause, "Remove one of the two files, or one of the two rows.")
        .in_file(&batch.file)
        .on_line(row.line)
}
