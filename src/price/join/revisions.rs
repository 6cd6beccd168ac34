//! Revisions of raw data, where one row may replace only a part of another.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use crate::input::TableName;
use crate::input::version::winner;
use crate::model::{Problem, quote};
use crate::price::read::demand_control::Stage;
use crate::price::read::physical::{Level, Purpose};
use crate::price::volumes::Instruction;

/// In MW. A line that two files cut at different times has rounded levels at the cuts.
const LEVEL_TOLERANCE: Decimal = dec!(0.001);

/// Refuses files that give different levels for the same time, with nothing to say which is later.
/// `levels` are in order of publication. Within one table, a later row revises an earlier one.
pub fn check_levels(levels: &[Level]) -> Result<(), Problem> {
    let mut places = FxHashMap::default();
    let mut profiles: Vec<Vec<&Level>> = Vec::new();
    for level in levels.iter().filter(|level| level.segment.from < level.segment.to) {
        let subject = match level.purpose {
            Purpose::Notification => (None, None),
            Purpose::Pair { number, .. } => (Some(number), None),
            Purpose::Acceptance { number, .. } => (None, Some(number)),
        };
        let place = *places.entry((&*level.unit, subject)).or_insert(profiles.len());
        profiles.resize_with(places.len(), Vec::new);
        profiles[place].push(level);
    }
    let spans_tables =
        |profile: &&Vec<&Level>| profile.windows(2).any(|pair| !Arc::ptr_eq(&pair[0].table, &pair[1].table));
    profiles.iter().filter(spans_tables).try_for_each(|profile| check_profile(profile))
}

/// Steps through time, comparing the last row that each table has in force.
fn check_profile(levels: &[&Level]) -> Result<(), Problem> {
    let ends = |(index, level): (usize, &&Level)| [(level.segment.from, index), (level.segment.to, index)];
    let mut changes: Vec<(i64, usize)> = levels.iter().enumerate().flat_map(ends).collect();
    changes.sort();

    let mut in_force: Vec<(&Arc<TableName>, BTreeSet<usize>)> = Vec::new();
    for (&(from, index), &(to, _)) in changes.iter().zip(changes.iter().skip(1)) {
        let own = &levels[index].table;
        match in_force.iter_mut().find(|(table, _)| Arc::ptr_eq(table, own)) {
            Some((_, rows)) if from == levels[index].segment.to => drop(rows.remove(&index)),
            Some((_, rows)) => drop(rows.insert(index)),
            None => in_force.push((own, BTreeSet::from([index]))),
        }
        in_force.retain(|(_, rows)| !rows.is_empty());
        if from == to {
            continue;
        }
        let agree = |one: &&Level, other: &&Level| {
            let gap = |time| (one.segment.level_at(time) - other.segment.level_at(time)).abs();
            one.purpose == other.purpose && gap(from).max(gap(to)) <= LEVEL_TOLERANCE
        };
        let rivals = in_force.iter().filter_map(|(_, rows)| rows.last()).map(|&row| levels[row]);
        winner(rivals.map(|level| (level.origin(), level)), agree, |level| quote(&level.unit))?;
    }
    Ok(())
}

/// Each stage of each demand control event, at its highest revision.
pub fn latest_instructions(stages: &[Stage]) -> Result<Vec<Instruction>, Problem> {
    let mut groups = BTreeMap::<_, Vec<&Stage>>::new();
    for stage in stages {
        let place = stage.sequence.ok_or(stage.instruction.from);
        groups.entry((&stage.instruction.event, &stage.network, place)).or_default().push(stage);
    }
    let latest = |group: Vec<&Stage>| {
        let highest = group.iter().filter_map(|stage| stage.revision).max();
        let rivals = group.into_iter().filter(|stage| stage.revision == highest);
        let rivals = rivals.map(|stage| (stage.origin(), stage.instruction.clone()));
        winner(rivals, Instruction::eq, |_| "a demand control instruction".into()).transpose()
    };
    groups.into_values().filter_map(latest).collect()
}
