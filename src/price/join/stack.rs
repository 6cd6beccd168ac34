//! One period's stack rows from all files, with nothing doubled and superseded rows gone.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;

use rust_decimal::dec;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Case;
use crate::input::version::{Origin, Version, standing};
use crate::model::{Problem, limits, quote};
use crate::price::read::stack::{Batch, StackRow};
use crate::price::steps::{Action, Kind, Side};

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
struct RowCounts {
    repeated: usize,
    superseded: usize,
    /// Rows with one identity and different figures, in one version of one file.
    split: usize,
}

/// What one file holds of one side of the stack.
#[derive(Default)]
struct Listing {
    rows: usize,
    has_first: bool,
    latest: Version,
}

pub fn merge(batches: Vec<Batch>, case: &mut Case) -> Result<(), Problem> {
    if batches.iter().map(|batch| batch.rows.len()).sum::<usize>() > limits::ACTIONS {
        let cause = format!("The period has more than {} actions, which is past the limit.", limits::ACTIONS);
        return Err(Problem::new(cause, "Check that each row has its own date and period."));
    }
    let mut counts = RowCounts::default();
    let mut kept: Vec<Vec<bool>> = batches.iter().map(|batch| vec![true; batch.rows.len()]).collect();
    if batches.len() > 1 || batches.iter().any(|batch| batch.version.is_message) {
        drop_old_stacks(&batches, &mut kept, &mut counts);
        drop_repeated_tables(&batches, &mut kept, &mut counts);
    }
    drop_repeated_actions(&batches, &mut kept, &mut counts)?;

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
        (counts.repeated, "Rows given more than once were counted once"),
        (counts.superseded, "Rows superseded by a later version were left out"),
        (counts.split, "Rows that repeat an action's identity with other figures were all counted"),
    ];
    case.notes.extend(
        notes.into_iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{what}: {count}.")),
    );
    Ok(())
}

/// A later run replaces a whole side of the stack, as does a later file that lists it afresh. Otherwise
/// a later row replaces only the one in its own place.
fn drop_old_stacks(batches: &[Batch], kept: &mut [Vec<bool>], counts: &mut RowCounts) {
    let is_timed = batches.iter().any(|batch| batch.version.created.is_some());
    let rows = || batches.iter().flat_map(|batch| batch.rows.iter().map(move |row| (batch, row)));
    let mut sides: FxHashMap<Option<Side>, FxHashMap<&str, Listing>> = FxHashMap::default();
    let mut places = FxHashMap::<_, Vec<(Origin, ())>>::default();
    for (batch, row) in rows() {
        let side = row.action.side();
        let listing = sides.entry(side).or_default().entry(&batch.table.file).or_default();
        listing.rows += 1;
        listing.has_first |= row.sequence == 1;
        listing.latest = std::cmp::max_by_key(listing.latest, batch.version, |version| version.rank());
        if is_timed && row.sequence > 0 {
            places.entry((side, row.sequence)).or_default().push((batch.origin(row), ()));
        }
    }
    let mut standing_rows = FxHashSet::default();
    for (place, rivals) in places {
        standing_rows.extend(standing(rivals).into_iter().map(|(origin, ())| (place, origin)));
    }
    for ((batch, row), kept) in rows().zip(kept.iter_mut().flatten()) {
        let (side, version) = (row.action.side(), batch.version);
        let (listings, own) = (&sides[&side], &sides[&side][&*batch.table.file]);
        let latest = listings.values().map(|listing| listing.latest.rank()).max().unwrap_or_default();
        let is_old_run = version.run.is_some() && version.run < latest.0;
        let lists_afresh =
            |other: &Listing| other.latest.rank() == latest && other.has_first && other.rows * 2 > own.rows;
        let is_replaced = || {
            own.latest.rank() < latest && listings.values().any(lists_afresh)
                || !standing_rows.contains(&((side, row.sequence), batch.origin(row)))
        };
        if is_old_run || version.created.is_some() && row.sequence > 0 && is_replaced() {
            *kept = false;
            counts.superseded += 1;
        }
    }
}

/// Rows with no identity can only be recognised as repeats when a whole table is given again.
fn drop_repeated_tables(batches: &[Batch], kept: &mut [Vec<bool>], counts: &mut RowCounts) {
    let starts_afresh =
        |a: &Batch, b: &Batch| !std::sync::Arc::ptr_eq(&a.table, &b.table) || a.section != b.section;
    let mut seen = FxHashSet::<Vec<&Action>>::default();
    let mut tables = Vec::new();
    let mut first = 0;
    for table in batches.chunk_by(|a, b| !starts_afresh(a, b)) {
        tables.push((first, table));
        first += table.len();
    }
    // The copy to keep is the latest, and then the one with Elexon's stages.
    let merit = |batch: &Batch| (batch.version.rank(), batch.rows.iter().any(|row| row.published.is_some()));
    tables.sort_by_cached_key(|(_, table)| Reverse(table.iter().map(merit).max()));
    for (first, table) in tables {
        let kept = &mut kept[first..first + table.len()];
        let rows = table.iter().flat_map(|batch| &batch.rows).zip(kept.iter().flatten());
        let mut actions: Vec<&Action> = rows.filter(|(_, kept)| **kept).map(|(row, _)| &row.action).collect();
        actions.sort();
        if seen.contains(&actions) {
            counts.repeated += actions.len();
            kept.iter_mut().for_each(|kept| kept.fill(false));
        } else {
            seen.insert(actions);
        }
    }
}

fn drop_repeated_actions(
    batches: &[Batch],
    kept: &mut [Vec<bool>],
    counts: &mut RowCounts,
) -> Result<(), Problem> {
    let capacity = batches.iter().map(|batch| batch.rows.len()).sum();
    let mut first_seen: FxHashMap<Identity, Position> =
        FxHashMap::with_capacity_and_hasher(capacity, FxBuildHasher);
    let mut splits: FxHashSet<&Action> = FxHashSet::default();
    // The latest come first, so that two superseded rows are never reported as a conflict.
    let mut latest_first: Vec<(usize, &Batch)> = batches.iter().enumerate().collect();
    latest_first.sort_by_key(|(_, batch)| Reverse(batch.version.rank()));
    for (b, batch) in latest_first {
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
            let in_one_file = old_batch.table.file == batch.table.file;
            let has_own_place =
                in_one_file && old_batch.version == batch.version && old.sequence != row.sequence;
            let is_repeat = !has_own_place
                && (agree(&old.action, &row.action, in_one_file) || splits.contains(&row.action));
            let (origin, old_origin) = (batch.origin(row), old_batch.origin(old));
            let is_later = origin.supersedes(old_origin);
            // A stack with no version may be the user's own, so Elexon's rows are not merged into it.
            let is_revision = !has_own_place
                && (is_later || old_origin.supersedes(origin))
                && batch.version != Version::default();
            if !is_repeat && !is_revision {
                if !in_one_file {
                    return Err(origin.conflict(old_origin, &quote(&row.action.id)));
                }
                splits.insert(&row.action);
                counts.split += 1;
                continue;
            }
            *if is_repeat { &mut counts.repeated } else { &mut counts.superseded } += 1;
            let is_fuller = !old_origin.supersedes(origin) && fullness(row) > fullness(old);
            if is_later && !is_repeat || is_fuller {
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

/// Which of two rows that agree to keep. The figures come last so that no tie is left to the order
/// of the files.
fn fullness(row: &StackRow) -> impl Ord {
    let action = &row.action;
    let digits = action.volume.value().normalize().scale()
        + action.price.map_or(0, |price| price.value().normalize().scale());
    (row.published.is_some(), action.tlm.is_some(), digits, action)
}
