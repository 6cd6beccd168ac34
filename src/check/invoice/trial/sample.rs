//! The lines on which other readings are tried, so that a trial costs little however long the bill is.

use std::collections::BTreeMap;

use crate::check::invoice::{JoinedRow, Ledger};
use crate::check::read::{Entry, Measure};
use crate::check::{Cause, LineReport, Status};

/// A bill of up to this many rows is tried whole. That is a month for one site.
const WHOLE: usize = 1_600;
/// With no amounts there are only a few readings to try, and what each comes to is worth knowing.
const WHOLE_WITHOUT_AMOUNTS: usize = 40_000;
const ROWS_OF_A_DAY: usize = 400;
const SCREEN_LINES: usize = 8;

type Line<'a> = (&'a LineReport, &'a [JoinedRow]);

pub struct Sample {
    /// The sampled lines' entries, as they were before the tables were joined.
    pub entries: Vec<Entry>,
    /// A few entries that did not match. Most readings can be ruled out on these alone.
    pub screen: Vec<Entry>,
    pub is_whole: bool,
}

impl Sample {
    pub fn new(ledger: &Ledger, lines: &[LineReport]) -> Self {
        let has_amounts = ledger.shape.has_any(&Measure::AMOUNTS)
            || !ledger.shape.prices_may_stand_in
            || ledger.shape.has_any(&[Measure::Price]);
        let is_whole = ledger.rows.len() <= if has_amounts { WHOLE } else { WHOLE_WITHOUT_AMOUNTS };
        let mut chosen: Vec<Line> = lines.iter().zip(ledger.accounts()).collect();
        if !is_whole {
            let accounts = worst_and_others(lines, |line| line.account.as_deref());
            let days = worst_and_others(lines, |line| line.settlement_date);
            chosen.retain(|(line, _)| {
                days.contains(&line.settlement_date) && accounts.contains(&line.account.as_deref())
            });
            let days = chosen.chunk_by(|a, b| a.0.settlement_date == b.0.settlement_date);
            chosen = days.flat_map(within_a_days_rows).collect();
        }

        // A line of zeros matches under almost any reading, so it screens nothing out.
        let non_zero = |rows: &[JoinedRow]| {
            rows[0].entry.figures.iter().filter(|figure| !figure.value.is_zero()).count()
        };
        let unmatched = || chosen.iter().filter(|(line, _)| is_unmatched(line));
        let most = unmatched().map(|(_, rows)| non_zero(rows)).max().unwrap_or(0);
        let unmatched: Vec<&LineReport> =
            unmatched().filter(|(_, rows)| non_zero(rows) + 1 >= most).map(|(line, _)| *line).collect();
        let screened: Vec<_> =
            unmatched.iter().step_by(unmatched.len().div_ceil(SCREEN_LINES).max(1)).collect();
        // Where one table's times move and another's do not, a line meets a neighbour's figures.
        let is_joined = chosen.iter().flat_map(|(_, rows)| *rows).any(|row| as_read(ledger, row).len() > 1);
        let reach = if is_joined { 3 } else { 0 };
        let is_screened = |line: &LineReport| {
            screened.iter().any(|other| {
                let distance =
                    line.settlement_period.unwrap_or(0).abs_diff(other.settlement_period.unwrap_or(0));
                (line.settlement_date, &line.account) == (other.settlement_date, &other.account)
                    && distance <= reach
            })
        };
        let entries = |test: &dyn Fn(&LineReport) -> bool| {
            let rows = chosen.iter().filter(|(line, _)| test(line)).flat_map(|(_, rows)| *rows);
            rows.flat_map(|row| as_read(ledger, row)).collect()
        };
        Self { entries: entries(&|_| true), screen: entries(&is_screened), is_whole }
    }
}

fn is_unmatched(line: &LineReport) -> bool {
    line.status != Status::Matches && line.cause != Some(Cause::NoPrice)
}

/// The two keys with most lines that do not match, and two more from across the rest.
fn worst_and_others<'a, K: Ord + Copy>(lines: &'a [LineReport], key: impl Fn(&'a LineReport) -> K) -> Vec<K> {
    let mut unmatched = BTreeMap::<K, usize>::new();
    for line in lines {
        *unmatched.entry(key(line)).or_default() += usize::from(is_unmatched(line));
    }
    let mut keys: Vec<(K, usize)> = unmatched.into_iter().collect();
    keys.sort_by_key(|&(_, unmatched)| std::cmp::Reverse(unmatched));
    let ranks = [0, 1, keys.len() / 2, keys.len().saturating_sub(1)];
    ranks.into_iter().filter_map(|rank| Some(keys.get(rank)?.0)).collect()
}

fn within_a_days_rows<'a>(day: &[Line<'a>]) -> impl Iterator<Item = Line<'a>> {
    day.iter().copied().scan(0, |rows, line| {
        *rows += line.1.len();
        (*rows <= ROWS_OF_A_DAY).then_some(line)
    })
}

/// A joined row as an entry for each table that gave it figures.
fn as_read(ledger: &Ledger, row: &JoinedRow) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let holder = || row.entry.holder.clone();
    for &figure in &row.entry.figures {
        let table = ledger.column(figure.column).table;
        match entries.iter_mut().find(|entry| entry.table == table) {
            Some(entry) => entry.figures.push(figure),
            None => entries.push(Entry { table, figures: vec![figure], holder: holder(), ..row.entry }),
        }
    }
    entries
}
