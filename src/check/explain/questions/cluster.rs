//! Finds a set of lines of which too many differ: the bill, or some part of it that may have been misread.

use std::collections::BTreeMap;

use super::Context;
use crate::check::explain::{columns, words};
use crate::check::invoice::{JoinedRow, latest};
use crate::check::read::Figures;
use crate::check::{Cause, LineReport, Status};
use crate::model::{Money, quote};
use crate::output::figures::date;

/// Fewer lines than this may all differ by chance.
const SEVERAL: usize = 3;
/// If this many lines differ, they need only be a third of their set, and not most of it.
const MANY: usize = 12;
/// This many columns of words are tried.
const MOST_COLUMNS: usize = 8;

#[derive(Default)]
pub struct Cluster {
    pub compared: usize,
    pub differing: usize,
    pub table: u32,
    /// Completes "… lines differ".
    pub scope: String,
}

#[derive(Clone, Copy)]
struct Criterion<'a> {
    is_out: &'a dyn Fn(&LineReport) -> bool,
    /// The fewest such lines that count as too many.
    least: usize,
}

const DIFFERS: Criterion = Criterion { is_out: &|line| line.status == Status::Differs, least: SEVERAL };

impl Cluster {
    /// Finds the widest set of lines of which too many differ.
    pub fn worst(context: &Context) -> Option<Self> {
        context.lines.iter().find(|line| line.status == Status::Differs)?;
        Self::find(context, |_, _| Some(()), DIFFERS, |()| String::new())
            .or_else(|| Self::by_source(context))
            .or_else(|| Self::by_day(context))
            .or_else(|| Self::by_sign(context))
            .or_else(|| Self::by_word(context))
    }

    fn by_source(context: &Context) -> Option<Self> {
        let source = |(file, sheet)| format!(" in {}", words::source(file, sheet, None));
        let account = |name: Option<&str>| {
            name.map_or(" with no account".into(), |name| format!(" for {}", quote(name)))
        };
        Self::find(context, |line, _| Some((line.file.as_str(), line.sheet.as_deref())), DIFFERS, source)
            .or_else(|| Self::find(context, |line, _| Some(line.account.as_deref()), DIFFERS, account))
    }

    fn by_day(context: &Context) -> Option<Self> {
        let is_shifted = Criterion { is_out: &|line| line.cause == Some(Cause::WrongPeriod), least: MANY };
        let scope = |day| format!(" on {}", date(day));
        Self::find(context, |line, _| Some(line.settlement_date), is_shifted, scope)
    }

    /// Amounts may have lost their signs, and a contract may treat long and short differently.
    fn by_sign(context: &Context) -> Option<Self> {
        let ledger = context.ledger;
        let is_unsigned =
            ledger.entries().all(|entry| entry.amount().is_none_or(|amount| amount.is_sign_positive()));
        let is_out = |line: &LineReport| is_unsigned && line.cause == Some(Cause::SignReversed);
        let is_reversed = Criterion { is_out: &is_out, least: SEVERAL };
        let should_be_negative = |line: &LineReport, _| {
            (line.recomputed.is_some_and(Money::is_negative) != ledger.options.paid_is_positive).then_some(())
        };
        let side = |is_long| format!(" where you were {}", if is_long { "long" } else { "short" });
        let by_side =
            || Self::find(context, |line, _| Some(line.imbalance_volume?.is_positive()), DIFFERS, side);
        let scope = |()| " where the amount should be negative".into();
        Self::find(context, should_be_negative, is_reversed, scope).or_else(by_side)
    }

    /// A word in an unused column may give a line's unit or its sign, so even one line with such a slip counts.
    fn by_word(context: &Context) -> Option<Self> {
        let is_out = |line: &LineReport| matches!(line.cause, Some(Cause::SignReversed | Cause::KwhForMwh));
        let is_a_slip = Criterion { is_out: &is_out, least: 1 };
        let columns = (0..).zip(&context.ledger.columns);
        let columns =
            columns.filter(|(_, column)| !column.name.is_chosen && !column.profile.words.is_empty());
        columns.take(MOST_COLUMNS).find_map(|(number, column)| {
            let profile = &column.profile;
            // A column of references has a different word on every line.
            let are_kinds = profile.words.len() * SEVERAL <= context.lines.len();
            let word = |_, rows: &[JoinedRow]| {
                let position = rows.iter().find_map(|row| row.entry.word_in(number))?;
                profile.words.get(position).filter(|_| are_kinds).map(|word| &**word)
            };
            let scope = |word| format!(" where {} is {}", columns::name(column), quote(word));
            Self::find(context, word, DIFFERS, scope).or_else(|| Self::find(context, word, is_a_slip, scope))
        })
    }

    fn find<'a, K: Ord>(
        context: &Context<'a>,
        key: impl Fn(&'a LineReport, &'a [JoinedRow]) -> Option<K>,
        Criterion { is_out, least }: Criterion,
        scope: impl Fn(K) -> String,
    ) -> Option<Self> {
        let mut clusters = BTreeMap::<K, Self>::new();
        for (rows, line) in context.ledger.accounts().zip(context.lines) {
            // Repeats have a question of their own.
            let is_evidence = line.status == Status::Differs && line.cause != Some(Cause::Doubled)
                || line.status == Status::Matches && line.billed != Some(Money::ZERO);
            let Some(key) = key(line, latest(rows)).filter(|_| is_evidence) else { continue };
            let cluster = clusters.entry(key).or_default();
            cluster.compared += 1;
            cluster.differing += usize::from(is_out(line));
            if is_out(line) && cluster.differing == 1 {
                cluster.table = latest(rows)[0].entry.table;
            }
        }
        let is_too_many = |&Self { compared, differing, .. }: &Self| {
            differing >= least && (differing * 2 > compared || differing >= MANY && differing * 3 > compared)
        };
        let too_many = clusters.into_iter().filter(|(_, cluster)| is_too_many(cluster));
        let (key, cluster) = too_many.max_by_key(|(_, cluster)| cluster.differing)?;
        Some(Self { scope: scope(key), ..cluster })
    }
}
