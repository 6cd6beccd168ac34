//! Ties a BSC party's invoice to its settlement reports, by day, run and charge.

mod rows;
mod sums;

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};

use self::rows::{Row, rows};
use crate::check::invoice::{LabelKind, Stated};
use crate::check::load::Unread;
use crate::check::{AmountKind, Charge, CheckOptions, Topic};
use crate::input::{Hints, LeftOutReason, Payer, Word};
use crate::model::{Money, Run};

/// A day, a run and a charge.
pub type Key = (Date, Run, Charge);
/// Each day's total of each charge, at each run for which there is a report. Positive when the party pays.
pub type Totals = BTreeMap<Key, Money>;

#[derive(Default)]
pub struct PartyInvoice {
    pub amounts: Vec<Tied>,
    /// What the reports bill for the days and runs on the invoice, and no line does.
    pub left_off: Vec<(Key, Money)>,
    /// Its figures go one way and its words do not bear that out.
    pub is_payer_in_doubt: bool,
    pub paid_is_positive: bool,
}

pub struct Tied {
    pub stated: Stated,
    pub kind: AmountKind,
    /// Positive when the party pays.
    pub amount: Money,
    pub basis: Basis,
    /// What it should be, if it is not that.
    pub expected: Option<Money>,
    /// It is a subtotal that a later sum covers, so any fault that reaches the total is counted there.
    pub is_covered: bool,
}

#[derive(PartialEq)]
pub enum Basis {
    Nothing,
    /// The reports lack this day's run, or the one before it.
    NoReport(Date, Run),
    Reports(Vec<Key>),
    /// An earlier line has already billed it.
    Repeat,
    /// Another file bills the same, and may be a copy of this one.
    InAnotherFile,
    Above,
    /// It calls itself the total, but is so far from this sum that it may hold something else.
    FarFrom(Money),
}

/// For each key that a line bills, that line's position.
type Billed = BTreeMap<Key, usize>;

/// What each run bills: SF the whole amount, and each later run the change.
struct Due(Totals);

impl Due {
    fn new(totals: &Totals) -> Self {
        let runs: BTreeSet<(Date, Run)> = totals.keys().map(|key| (key.0, key.1)).collect();
        let charges: BTreeSet<Charge> = totals.keys().map(|key| key.2).collect();
        let at = |key: Key| totals.get(&key).copied().unwrap_or_default();
        let mut due = Totals::new();
        for &(date, run) in runs.iter().filter(|it| it.1 != Run::Ii) {
            let before = Some(Run::ALL[run as usize - 1]).filter(|_| run != Run::Sf);
            if before.is_none_or(|before| runs.contains(&(date, before))) {
                let change = |charge| {
                    at((date, run, charge)) - before.map_or(Money::ZERO, |it| at((date, it, charge)))
                };
                due.extend(charges.iter().map(|&charge| ((date, run, charge), change(charge))));
            }
        }
        Self(due)
    }

    fn sum(&self, keys: &[Key]) -> Money {
        keys.iter().map(|key| self.0[key]).sum()
    }

    /// What a row could be for: all that it names, or else one run, day or charge of that.
    fn candidates(&self, row: &Row) -> Vec<Vec<Key>> {
        let is_named = |key: &&Key| {
            row.date.is_none_or(|it| it == key.0)
                && row.run.is_none_or(|it| it == key.1)
                && row.charge.is_none_or(|it| it == key.2)
        };
        let mut sets = BTreeMap::<_, Vec<Key>>::new();
        for &key in self.0.keys().filter(is_named) {
            for (charge, date, run) in (0..8).map(|it| {
                ((it & 4 > 0).then_some(key.2), (it & 2 > 0).then_some(key.0), (it & 1 > 0).then_some(key.1))
            }) {
                sets.entry((charge, date, run)).or_default().push(key);
            }
        }
        sets.into_values().collect()
    }
}

pub fn tie(unread: &[Unread], totals: &Totals, options: &CheckOptions) -> PartyInvoice {
    let (due, mut invoice, mut billed) = (Due::new(totals), PartyInvoice::default(), Billed::new());
    let is_shown = |it: &&Unread| it.is_a_cover && it.part.reason == LeftOutReason::NotUnderstood;
    let parts: Vec<&Unread> = unread.iter().filter(is_shown).collect();
    for parts in parts.chunk_by(|a, b| a.file == b.file) {
        let rows: Vec<Row> =
            parts.iter().flat_map(|part| rows(part, |day| due.0.keys().any(|key| key.0 == day))).collect();
        let (mut columns, has_one_way) = columns(&rows, &due, options.allowed());
        let is_reversed = columns.first().is_some_and(|it| it.1.is_sign_negative());
        let is_given = options.paid_is_positive || options.confirms(Topic::Signs);
        if has_one_way {
            invoice.paid_is_positive = if is_given { options.paid_is_positive } else { is_reversed };
            columns[0].1 = if invoice.paid_is_positive { dec!(-1) } else { dec!(1) };
        }
        let first = invoice.amounts.len();
        for row in &rows {
            invoice.amounts.push(amount(row, &columns));
            tie_line(row, &mut invoice.amounts, &due, &mut billed, options.allowed());
        }
        let own = &mut invoice.amounts[first..];
        sums::add_up(own, options);
        let is_tied_and_positive = own
            .iter()
            .filter(|it| matches!(it.basis, Basis::Reports(_)))
            .map(|it| it.amount)
            .sum::<Money>()
            .is_positive();
        let is_a_credit = is_a_credit(parts, own);
        // A minus sign beside "payable to you" only says the same again.
        let is_contradicted = is_reversed && !is_a_credit || is_a_credit && is_tied_and_positive;
        invoice.is_payer_in_doubt |= has_one_way && !is_given && is_contradicted;
    }
    let runs: BTreeSet<(Date, Run)> = billed.keys().map(|key| (key.0, key.1)).collect();
    let is_left_off = |(key, amount): &(Key, Money)| {
        runs.contains(&(key.0, key.1)) && !billed.contains_key(key) && amount.abs() > options.allowed()
    };
    PartyInvoice { left_off: due.0.into_iter().filter(is_left_off).collect(), ..invoice }
}

/// Whether its title or its total says that it is paid to the party.
fn is_a_credit(parts: &[&Unread], amounts: &[Tied]) -> bool {
    let mut cells = parts.iter().flat_map(|it| &it.part.rows).flat_map(|row| &row.1);
    cells.any(|it| it.len() < 40 && Hints::new(it).has(Word::SelfBill | Word::CreditNote))
        || amounts.iter().any(|it| it.stated.label.is_whole && it.stated.label.payer == Some(Payer::They))
}

/// The column whose figures are most often what the reports bill, with its sign, and then any column of the opposite
/// sign, as credits are to debits. Also says whether there is just the one.
fn columns(rows: &[Row], due: &Due, allowed: Money) -> (Vec<(usize, Decimal)>, bool) {
    let mut scores = BTreeMap::<(usize, Decimal), usize>::new();
    let has_named_rows = rows.iter().any(|row| row.charge.is_some());
    for row in rows.iter().filter(|row| row.charge.is_some() || !has_named_rows) {
        let sums: Vec<Money> =
            due.candidates(row).iter().map(|keys| due.sum(keys)).filter(|it| !it.is_zero()).collect();
        for (figure, sign) in row.figures.iter().flat_map(|figure| [(figure, dec!(1)), (figure, dec!(-1))]) {
            let amount = Money::from(figure.value.unwrap_or_default() * sign);
            let score = sums.iter().map(|&sum| {
                usize::from(is_near(amount, sum)) + 4 * usize::from((amount - sum).abs() <= allowed)
            });
            *scores.entry((figure.column, sign)).or_default() += score.max().unwrap_or_default();
        }
    }
    let Some((&best, _)) = scores.iter().max_by_key(|it| it.1) else { return (Vec::new(), false) };
    let has = |row: &Row, column: usize| {
        row.figures.iter().any(|it| it.column == column && it.value != Some(Decimal::ZERO))
    };
    let is_its_opposite = |&(&(column, sign), &score): &(&(usize, Decimal), &usize)| {
        sign != best.1
            && score > 0
            && rows
                .iter()
                .filter(|row| row.charge.is_some())
                .all(|row| !has(row, column) || !has(row, best.0))
            && column != best.0
    };
    let opposite = scores.iter().filter(is_its_opposite).max_by_key(|it| it.1).map(|it| *it.0);
    ([best].into_iter().chain(opposite).collect(), opposite.is_none())
}

fn is_near(amount: Money, due: Money) -> bool {
    (amount - due).abs() * dec!(2) <= due.abs()
}

fn amount(row: &Row, columns: &[(usize, Decimal)]) -> Tied {
    let in_column =
        |&(column, sign): &(usize, Decimal)| Some((row.figures.iter().find(|it| it.column == column)?, sign));
    let mut own: Vec<(&Stated, Decimal)> = columns.iter().filter_map(in_column).collect();
    if own.is_empty() {
        own.push((&row.figures[row.figures.len() - 1], columns.first().map_or(Decimal::ONE, |it| it.1)));
    }
    let amount: Decimal = own.iter().map(|(figure, sign)| figure.value.unwrap_or_default() * sign).sum();
    // The first figure of a row has the row's own label, with no heading added.
    let stated = Stated { value: own[0].0.value, ..row.figures[0].clone() };
    let kind = match stated.label.kind {
        LabelKind::Vat => AmountKind::Vat,
        _ if stated.label.is_whole => AmountKind::Sum,
        _ => AmountKind::Line,
    };
    let amount = match stated.label.payer.filter(|_| kind == AmountKind::Sum && stated.label.names_the_payer)
    {
        Some(Payer::They) => -amount.abs(),
        _ => amount,
    };
    Tied { stated, kind, amount: amount.into(), basis: Basis::Nothing, expected: None, is_covered: false }
}

/// Ties the last of `amounts`, which is that of `row`.
fn tie_line(row: &Row, amounts: &mut [Tied], due: &Due, billed: &mut Billed, allowed: Money) {
    let Some((tied, earlier)) = amounts.split_last_mut().filter(|it| it.0.kind == AmountKind::Line) else {
        return;
    };
    let (candidates, label, amount) = (due.candidates(row), tied.stated.label, tied.amount);
    let gives = |keys: &&Vec<Key>| (due.sum(keys) - amount).abs() <= allowed;
    let billers = |keys: &[Key]| {
        BTreeSet::from_iter(
            keys.iter().filter(|key| !due.0[key].is_zero()).filter_map(|key| billed.get(key).copied()),
        )
    };
    // Only a line that says what it is for is called wrong. Another may be for days whose reports are not here.
    let is_plain = |keys: &&Vec<Key>| {
        row.date.and(row.run).is_some()
            && !label.is_extra
            && (row.charge.is_some() || is_near(amount, due.sum(keys)))
    };
    let nearest = candidates
        .iter()
        .filter(|keys| row.charge.is_some() || billers(keys).is_empty())
        .min_by_key(|keys| (due.sum(keys) - amount).abs());
    let right = || candidates.iter().filter(gives).filter(|_| !label.is_extra || row.charge.is_some());
    let Some(keys) =
        right().find(|keys| billers(keys).is_empty()).or(right().next()).or(nearest.filter(is_plain))
    else {
        match row.date.zip(row.run).filter(|_| candidates.is_empty() && !label.is_extra) {
            _ if label.is_a_sum() => tied.kind = AmountKind::Sum,
            Some((date, run)) => tied.basis = Basis::NoReport(date, run),
            None => {}
        }
        return;
    };
    let billers = billers(keys);
    let size = |at: &usize| if let Basis::Reports(keys) = &earlier[*at].basis { keys.len() } else { 0 };
    match billers.first() {
        Some(&at) if earlier[at].stated.name.file != tied.stated.name.file => {
            return tied.basis = Basis::InAnotherFile;
        }
        // A line for a whole run may stand above its charges, or below them.
        Some(&at) if size(&at) > keys.len() => {
            billed.retain(|_, biller| *biller != at);
            (earlier[at].kind, earlier[at].is_covered) = (AmountKind::Sum, true);
        }
        Some(at) if size(at) < keys.len() => return tied.kind = AmountKind::Sum,
        Some(_) if gives(&keys) => return (tied.basis, tied.expected) = (Basis::Repeat, Some(Money::ZERO)),
        Some(_) => return,
        None => {}
    }
    (tied.expected, tied.basis) =
        (Some(due.sum(keys)).filter(|_| !gives(&keys)), Basis::Reports(keys.clone()));
    billed.extend(keys.iter().map(|&key| (key, earlier.len())));
}
