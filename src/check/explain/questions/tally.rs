//! Finds a set of lines of which too many differ: the bill, or some part of it that may have been misread.

use std::collections::BTreeMap;

use super::answers::Asker;
use crate::check::explain::columns;
use crate::check::explain::words;
use crate::check::invoice::join::{Row, latest};
use crate::check::read::Figures;
use crate::check::{Cause, LineReport, Status};
use crate::model::error::quote;
use crate::model::quantity::Money;
use crate::output::figures::date;

/// Fewer lines than this may all differ by chance.
const SEVERAL: usize = 3;
/// With this many, a third of the lines is as telling as most of them.
const MANY: usize = 12;
/// This many columns of words are tried.
const MOST_COLUMNS: usize = 8;

#[derive(Default)]
pub struct Tally {
    pub compared: usize,
    pub differing: usize,
    pub table: u32,
    /// Completes "… lines differ".
    pub scope: String,
}

#[derive(Clone, Copy)]
struct Test<'a> {
    is_out: &'a dyn Fn(&LineReport) -> bool,
    /// How many such lines it takes.
    least: usize,
}

const DIFFERS: Test = Test { is_out: &|line| line.status == Status::Differs, least: SEVERAL };

impl Tally {
    /// The widest such set.
    pub fn worst(asker: &Asker) -> Option<Self> {
        asker.lines.iter().find(|line| line.status == Status::Differs)?;
        Self::find(asker, |_, _| Some(()), DIFFERS, |()| String::new())
            .or_else(|| Self::by_source(asker))
            .or_else(|| Self::by_day(asker))
            .or_else(|| Self::by_sign(asker))
            .or_else(|| Self::by_word(asker))
    }

    fn by_source(asker: &Asker) -> Option<Self> {
        let source = |(file, sheet)| format!(" in {}", words::source(file, sheet, None));
        let account = |name: Option<&str>| {
            name.map_or(" with no account".into(), |name| format!(" for {}", quote(name)))
        };
        Self::find(asker, |line, _| Some((line.file.as_str(), line.sheet.as_deref())), DIFFERS, source)
            .or_else(|| Self::find(asker, |line, _| Some(line.account.as_deref()), DIFFERS, account))
    }

    fn by_day(asker: &Asker) -> Option<Self> {
        let is_shifted = Test { is_out: &|line| line.cause == Some(Cause::WrongPeriod), least: MANY };
        let scope = |day| format!(" on {}", date(day));
        Self::find(asker, |line, _| Some(line.settlement_date), is_shifted, scope)
    }

    /// Amounts may have lost their signs, and a contract may treat long and short differently.
    fn by_sign(asker: &Asker) -> Option<Self> {
        let ledger = asker.ledger;
        let is_unsigned =
            ledger.entries().all(|entry| entry.amount().is_none_or(|amount| amount.is_sign_positive()));
        let is_reversed =
            Test { is_out: &|line| is_unsigned && line.cause == Some(Cause::SignReversed), least: SEVERAL };
        let should_be_negative = |line: &LineReport, _| {
            (line.recomputed.is_some_and(Money::is_negative) != ledger.options.paid_is_positive).then_some(())
        };
        let side = |is_long| format!(" where you were {}", if is_long { "long" } else { "short" });
        let by_side =
            || Self::find(asker, |line, _| Some(line.imbalance_volume?.is_positive()), DIFFERS, side);
        let scope = |()| " where the amount should be negative".into();
        Self::find(asker, should_be_negative, is_reversed, scope).or_else(by_side)
    }

    /// A word in an unused column may give a line's unit or its sign, so even one line with such a slip counts.
    fn by_word(asker: &Asker) -> Option<Self> {
        let is_a_slip = Test {
            is_out: &|line| matches!(line.cause, Some(Cause::SignReversed | Cause::KwhForMwh)),
            least: 1,
        };
        let columns = (0..).zip(&asker.ledger.columns);
        let columns =
            columns.filter(|(_, column)| !column.name.is_chosen && !column.profile.words.is_empty());
        columns.take(MOST_COLUMNS).find_map(|(number, column)| {
            let profile = &column.profile;
            // A column of references has a different word on every line.
            let are_kinds = profile.words.len() * SEVERAL <= asker.lines.len();
            let word = |_, rows: &[Row]| {
                let position = rows.iter().find_map(|row| row.entry.word_in(number))?;
                profile.words.get(position).filter(|_| are_kinds).map(|word| &**word)
            };
            let scope = |word| format!(" where {} is {}", columns::name(column), quote(word));
            Self::find(asker, word, DIFFERS, scope).or_else(|| Self::find(asker, word, is_a_slip, scope))
        })
    }

    fn find<'a, K: Ord>(
        asker: &Asker<'a>,
        key: impl Fn(&'a LineReport, &'a [Row]) -> Option<K>,
        Test { is_out, least }: Test,
        scope: impl Fn(K) -> String,
    ) -> Option<Self> {
        let mut tallies = BTreeMap::<K, Self>::new();
        for (rows, line) in asker.ledger.accounts().zip(asker.lines) {
            // Repeats have a question of their own.
            let is_telling = line.status == Status::Differs && line.cause != Some(Cause::Doubled)
                || line.status == Status::Matches && line.billed != Some(Money::ZERO);
            let Some(key) = key(line, latest(rows)).filter(|_| is_telling) else { continue };
            let tally = tallies.entry(key).or_default();
            tally.compared += 1;
            tally.differing += usize::from(is_out(line));
            if is_out(line) && tally.differing == 1 {
                tally.table = latest(rows)[0].entry.table;
            }
        }
        let is_too_many = |&Self { compared, differing, .. }: &Self| {
            differing >= least && (differing * 2 > compared || differing >= MANY && differing * 3 > compared)
        };
        let too_many = tallies.into_iter().filter(|(_, tally)| is_too_many(tally));
        let (key, tally) = too_many.max_by_key(|(_, tally)| tally.differing)?;
        Some(Self { scope: scope(key), ..tally })
    }
}
