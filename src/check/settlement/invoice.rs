//! Ties a BSC party's invoice to its settlement reports, by day, run and charge.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};

use crate::check::invoice::{LabelKind, Stated, stated_amounts};
use crate::check::load::Unread;
use crate::check::{AmountKind, Charge, CheckOptions, Topic};
use crate::input::text::squash;
use crate::input::{LeftOutReason, Payer, Said, said, typed_date};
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
    Above,
}

/// A row of the invoice, with what it says that it is for.
struct Row {
    figures: Vec<Stated>,
    date: Option<Date>,
    run: Option<Run>,
    charge: Option<Charge>,
}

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
    let (due, mut invoice, mut billed) = (Due::new(totals), PartyInvoice::default(), BTreeSet::new());
    let is_shown = |it: &&Unread| it.is_a_cover && it.part.reason == LeftOutReason::NotUnderstood;
    let parts: Vec<&Unread> = unread.iter().filter(is_shown).collect();
    for parts in parts.chunk_by(|a, b| a.file == b.file) {
        let rows: Vec<Row> = parts.iter().flat_map(|part| rows(part, &due)).collect();
        let (mut columns, has_one_way) = columns(&rows, &due, options.allowed());
        if let Some(&(_, sign)) = columns.first().filter(|_| has_one_way) {
            let cells = parts.iter().flat_map(|it| &it.part.rows).flat_map(|row| &row.1);
            let is_a_credit =
                cells.filter(|it| it.len() < 60).any(|it| said::payer(it) == Said::Plainly(Payer::They));
            let is_given = options.paid_is_positive || options.confirms(Topic::Signs);
            invoice.is_payer_in_doubt |= !is_given && is_a_credit != sign.is_sign_negative();
            invoice.paid_is_positive =
                if is_given { options.paid_is_positive } else { sign.is_sign_negative() };
            columns
                .iter_mut()
                .for_each(|it| it.1 = if invoice.paid_is_positive { dec!(-1) } else { dec!(1) });
        }
        let first = invoice.amounts.len();
        for row in &rows {
            let mut tied = amount(row, &columns);
            match tied.kind {
                AmountKind::Line => tie_line(row, &mut tied, &due, &mut billed, options.allowed()),
                _ => add_up(&mut tied, &mut invoice.amounts[first..], options),
            }
            invoice.amounts.push(tied);
        }
    }
    let runs: BTreeSet<(Date, Run)> = billed.iter().map(|key| (key.0, key.1)).collect();
    let is_left_off = |(key, amount): &(Key, Money)| {
        runs.contains(&(key.0, key.1)) && !billed.contains(key) && amount.abs() > options.allowed()
    };
    PartyInvoice { left_off: due.0.into_iter().filter(is_left_off).collect(), ..invoice }
}

/// A day and a run may be given once, above several rows.
fn rows(unread: &Unread, due: &Due) -> Vec<Row> {
    let mut figures =
        stated_amounts(&Arc::new(unread.name()), &unread.part.rows, true).into_iter().peekable();
    let (mut rows, mut date, mut run) = (Vec::new(), None, None);
    for (line, cells) in &unread.part.rows {
        let words = || cells.iter().flat_map(|cell| cell.split([' ', ',', ':', '(', ')']));
        let texts = cells
            .iter()
            .map(String::as_str)
            .chain(words())
            .filter(|it| it.len() > 5 && it.parse::<Decimal>().is_err());
        // A row may also give the day of its invoice or of its payment, which is later.
        let dates: BTreeSet<Date> = texts.filter_map(|it| typed_date(it).ok()).collect();
        let own_date =
            dates.iter().find(|day| due.0.keys().any(|key| key.0 == **day)).or(dates.first()).copied();
        let own_run = words()
            .filter(|it| *it == it.to_uppercase())
            .chain(cells.iter().map(String::as_str))
            .find_map(Run::from_code);
        let figures: Vec<Stated> = std::iter::from_fn(|| figures.next_if(|it| it.line == *line))
            .filter(|it| it.value.is_some())
            .collect();
        // A date alone on a row with no amount may be the invoice's own.
        if own_run.is_some() || !figures.is_empty() {
            (date, run) = (own_date.or(date), own_run.or(run));
        }
        let text = squash(&cells.join(" "));
        let is_named = |charge: &Charge| text.contains(squash(charge.name()).trim_end_matches("cashflow"));
        let charge = [
            Charge::InformationImbalance,
            Charge::EnergyImbalance,
            Charge::BmUnit,
            Charge::NonDelivery,
            Charge::Residual,
        ]
        .into_iter()
        .find(is_named);
        rows.extend((!figures.is_empty()).then_some(Row { figures, date, run, charge }));
    }
    rows
}

/// The column whose figures are most often what the reports bill, with its sign, and then any column of the opposite
/// sign, as credits are to debits. Also says whether there is just the one.
fn columns(rows: &[Row], due: &Due, allowed: Money) -> (Vec<(usize, Decimal)>, bool) {
    let mut scores = BTreeMap::<(usize, Decimal), usize>::new();
    for row in rows {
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
    (amount - due).abs() * dec!(4) <= due.abs()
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
    Tied { stated, kind, amount: amount.into(), basis: Basis::Nothing, expected: None, is_covered: false }
}

fn tie_line(row: &Row, tied: &mut Tied, due: &Due, billed: &mut BTreeSet<Key>, allowed: Money) {
    if tied.stated.label.is_extra && row.charge.is_none() {
        return;
    }
    let candidates = due.candidates(row);
    let is_free = |keys: &&Vec<Key>| keys.iter().all(|key| !billed.contains(key) || due.0[key].is_zero());
    let gives = |keys: &&Vec<Key>| (due.sum(keys) - tied.amount).abs() <= allowed;
    // A line that does not say what it is for may be for days whose reports are not here, so it is never called wrong.
    let is_plain = |keys: &&Vec<Key>| {
        row.date.and(row.run).is_some() && (row.charge.is_some() || is_near(tied.amount, due.sum(keys)))
    };
    let found =
        candidates.iter().filter(gives).find(is_free).or(candidates.first().filter(is_plain).filter(is_free));
    match (found, row.date.zip(row.run)) {
        (Some(keys), _) => {
            tied.expected = Some(due.sum(keys)).filter(|_| !gives(&keys));
            tied.basis = Basis::Reports(keys.clone());
            billed.extend(keys);
        }
        (None, _) if tied.stated.label.is_a_sum() && candidates.iter().any(|keys| gives(&keys)) => {
            (tied.kind, tied.basis) = (AmountKind::Sum, Basis::Above)
        }
        (None, _) if tied.stated.label.is_a_sum() => tied.kind = AmountKind::Sum,
        (None, Some(_)) if candidates.first().is_some_and(|keys| gives(&keys)) => {
            (tied.basis, tied.expected) = (Basis::Repeat, Some(Money::ZERO))
        }
        (None, Some((date, run))) if candidates.is_empty() => tied.basis = Basis::NoReport(date, run),
        (None, _) => {}
    }
}

/// Holds a sum to the lines above it, from the top or from an earlier sum. VAT is taken as stated unless it is a usual
/// share of them, since not every charge need bear it.
fn add_up(tied: &mut Tied, above: &mut [Tied], options: &CheckOptions) {
    let starts = (0..above.len()).filter(|&at| at == 0 || above[at - 1].kind == AmountKind::Sum);
    let sum = |start: usize, kind: AmountKind| {
        above[start..].iter().filter(|it| it.kind == kind).map(|it| it.amount).sum::<Money>()
    };
    let targets = |start: usize| match (tied.kind, sum(start, AmountKind::Line)) {
        (AmountKind::Vat, net) => {
            options.vat_rates().into_iter().map(|rate| (start, (net * rate).rounded(2))).collect()
        }
        (_, net) if tied.stated.label.kind == LabelKind::Net => vec![(start, net)],
        (_, net) => vec![(start, net + sum(start, AmountKind::Vat))],
    };
    let Some((start, due)) = starts.flat_map(targets).min_by_key(|it| (it.1 - tied.amount).abs()) else {
        return;
    };
    let is_right = (due - tied.amount).abs() <= options.allowed();
    if is_right
        || tied.kind == AmountKind::Sum
            && is_near(tied.amount, due)
            && (tied.amount - due * dec!(1.2)).abs() > options.allowed()
    {
        (tied.basis, tied.expected) = (Basis::Above, Some(due).filter(|_| !is_right));
        above[start..]
            .iter_mut()
            .for_each(|it| it.is_covered |= it.kind == AmountKind::Sum && tied.kind == AmountKind::Sum);
    }
}
