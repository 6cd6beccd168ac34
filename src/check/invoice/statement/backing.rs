//! The money in the half-hours, cut into parts so small that any line of an invoice covers whole ones.

use std::collections::BTreeMap;
use std::ops::Add;
use std::rc::Rc;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use crate::check::invoice::{ColumnRole, Formula, JoinedRow, Ledger, UnusedColumn, latest};
use crate::check::read::{Entry, Figures, Measure};
use crate::check::{Cause, HalfHourFault, LineReport, Status};
use crate::model::{Money, Run, place, round};

/// Some amounts added up, positive when you pay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub amount: Decimal,
    pub count: usize,
}

impl Sum {
    pub fn of(amount: Decimal) -> Self {
        Self { amount, count: 1 }
    }

    pub fn times(self, factor: Decimal) -> Self {
        Self { amount: self.amount * factor, ..self }
    }

    /// A sum may be of amounts before they were rounded. Their errors mostly cancel, so they grow as the square root
    /// of their number.
    pub fn gives(self, amount: Decimal, tolerance: Decimal) -> bool {
        self.count > 0
            && (amount - self.amount).abs() <= tolerance + dec!(0.01) * Decimal::from(self.count.isqrt())
    }
}

impl Add for Sum {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { amount: self.amount + other.amount, count: self.count + other.count }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ChargeKind {
    Imbalance,
    /// The contract's fee, which is checked with the imbalance.
    Fee,
    /// A quantity times a rate.
    Product,
    /// Nothing is behind it.
    Stated,
    /// It restates other columns.
    Derived,
}

/// The columns that have one heading, in every table.
pub struct Charge {
    pub name: String,
    pub kind: ChargeKind,
    /// The first of them. The imbalance has none if it is only recomputed.
    pub column: Option<u32>,
    pub formula: Option<Formula>,
    pub faults: Vec<HalfHourFault>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place {
    pub charge: usize,
    pub table: u32,
    /// The stretch of the table between two rows of totals. `None` takes back what a later run supersedes.
    pub block: Option<u32>,
    pub site: Option<Arc<str>>,
    pub run: Option<Run>,
    pub date: Date,
    /// Given only if some total is of one half-hour.
    pub period: Option<u8>,
    pub is_paid_to_you: bool,
    /// A later run bills the same half-hours in full, so this may have been on an earlier invoice.
    pub is_superseded: bool,
}

pub struct Part {
    pub place: Place,
    pub sum: Sum,
    /// What its half-hours are out by.
    pub fault: Decimal,
}

/// Some charges, over some of their parts.
#[derive(Clone)]
pub struct Group {
    parts: Rc<[usize]>,
    pub charges: Rc<[usize]>,
    pub sum: Sum,
}

impl Group {
    /// These groups as one. They must be of single charges, over the same parts.
    pub fn joined(groups: &[Self]) -> Self {
        let (charges, sums) =
            (groups.iter().map(|it| it.charges[0]).collect(), groups.iter().map(|it| it.sum));
        Self { parts: Rc::clone(&groups[0].parts), charges, sum: sums.fold(Sum::default(), Add::add) }
    }
}

pub struct Backing {
    pub charges: Vec<Charge>,
    /// In the order of their dates.
    pub parts: Vec<Part>,
    /// For each column, the position of its charge.
    pub charge_of: Vec<Option<usize>>,
    /// No half-hour has an amount, so the imbalance is as recomputed.
    pub is_recomputed: bool,
    /// For each table, the lines on which its half-hours are broken by totals.
    pub breaks: Vec<Vec<u32>>,
    has_periods: bool,
    /// Where the imbalance is split over columns, the one that each kind of line is usually in.
    homes: BTreeMap<Side, usize>,
    places: FxHashMap<Place, usize>,
}

/// Whether a line's imbalance is negative, and whether what is due for it is. A bill may be split by either.
type Side = [bool; 2];

fn side(line: &LineReport) -> Option<Side> {
    Some([line.imbalance_volume?.is_negative(), line.recomputed?.is_negative()])
}

/// An invoice that shows no half-hours seldom rounds them.
fn unrounded(line: &LineReport) -> Option<Money> {
    Some(-line.imbalance_volume? * line.contract_price.or(line.price)? + line.fee.unwrap_or_default())
}

impl Backing {
    pub fn new(
        ledger: &Ledger,
        unused: &[UnusedColumn],
        lines: &[LineReport],
        breaks: Vec<Vec<u32>>,
        has_periods: bool,
    ) -> Self {
        let mut backing = Self {
            charges: Vec::new(),
            parts: Vec::new(),
            charge_of: vec![None; ledger.columns.len()],
            is_recomputed: lines.iter().all(|line| line.billed.is_none()),
            breaks,
            has_periods,
            homes: BTreeMap::new(),
            places: FxHashMap::default(),
        };
        let mut columns = vec![Vec::new(); ledger.tables.len()];
        let mut known = FxHashMap::default();
        for (number, column) in (0..).zip(&ledger.columns) {
            let role = unused.binary_search_by_key(&number, |it| it.column).ok().map(|at| &unused[at].role);
            let (kind, formula) = match role {
                None if column.is_any(&Measure::AMOUNTS) => (ChargeKind::Imbalance, None),
                None if column.is_any(&[Measure::Fee]) => (ChargeKind::Fee, None),
                Some(ColumnRole::Follows(it)) if it.is_derived() => (ChargeKind::Derived, Some(it)),
                Some(ColumnRole::Follows(it)) => (ChargeKind::Product, Some(it)),
                Some(ColumnRole::Open | ColumnRole::Ignored) if column.may_be_money() => {
                    (ChargeKind::Stated, None)
                }
                _ => continue,
            };
            let name = &column.name.heading;
            let charge = *known
                .entry((column.name.target(), kind))
                .or_insert_with(|| backing.add_charge(name, kind, Some(number), formula));
            backing.charge_of[number as usize] = Some(charge);
            if column.measure.is_none() {
                let due = formula.map(|it| it.at_rate(ledger.options.rate_for(name)));
                columns[column.table as usize].push((
                    number,
                    charge,
                    ledger.sign_of_money(number, formula),
                    due,
                ));
            }
        }
        if lines.iter().any(|line| line.status == Status::Differs) {
            backing.homes = backing.find_homes(ledger, lines);
        }
        let own = (!ledger.shape.has_any(&Measure::AMOUNTS)).then(|| {
            [("Imbalance", ChargeKind::Imbalance), ("Fee", ChargeKind::Fee)]
                .map(|(name, kind)| backing.add_charge(name, kind, None, None))
        });
        // A sum of only some lines would be no sum to hold an invoice to.
        let own =
            own.filter(|_| lines.iter().all(|line| line.recomputed.is_some()) || !backing.is_recomputed);
        for (rows, line) in ledger.accounts().zip(lines) {
            backing.add_imbalance(ledger, rows, line, own);
            for (at, JoinedRow { entry, .. }) in rows.iter().enumerate() {
                for (number, charge, sign, due) in &columns[entry.table as usize] {
                    let found = entry.number_in(*number).unwrap_or_default();
                    let fault = due.as_ref().and_then(|due| match line.cause {
                        Some(Cause::Doubled | Cause::ImpossiblePeriod) if !due.is_derived() => {
                            Some((Decimal::ZERO, Decimal::ZERO))
                        }
                        _ => due.on(entry),
                    });
                    let expected = fault
                        .filter(|(due, allowed)| (found - due).abs() > *allowed)
                        .map(|it| round(it.0, 2));
                    backing.charges[*charge].faults.extend(expected.map(|expected| {
                        let name = &ledger.table(entry.table).name;
                        let (sheet, line) = place::locate(name.sheet.as_deref(), entry.line);
                        let [billed, expected] = [found, expected].map(|it| Money::from(it * sign));
                        HalfHourFault {
                            settlement_date: entry.date,
                            settlement_period: entry.period,
                            file: name.file.clone(),
                            sheet,
                            line,
                            billed,
                            expected,
                        }
                    }));
                    let mut fault = expected.map_or(Decimal::ZERO, |expected| (found - expected) * sign);
                    // VAT that missed a fault in its amount is no second fault.
                    if let (Some(Formula::Sum { factor, .. }), Some(own)) =
                        (due, line.difference.filter(|_| !fault.is_zero()))
                        && (fault + own.value() * factor.abs()).abs() <= dec!(0.02)
                    {
                        fault = -own.value() * factor.abs().floor();
                    }
                    backing.add(ledger, rows, at, *charge, found * sign, fault);
                }
            }
        }
        backing
    }

    fn add_charge(
        &mut self,
        name: &str,
        kind: ChargeKind,
        column: Option<u32>,
        formula: Option<&Formula>,
    ) -> usize {
        self.charges.push(Charge {
            name: name.to_owned(),
            kind,
            column,
            formula: formula.cloned(),
            faults: Vec::new(),
        });
        self.charges.len() - 1
    }

    /// The charges in which a line has some of its imbalance.
    fn filled(&self, rows: &[JoinedRow]) -> impl Iterator<Item = usize> {
        let figures =
            rows.iter().flat_map(|row| row.entry.used_and_unused().0).filter(|it| !it.value.is_zero());
        let charges = figures.filter_map(|it| self.charge_of[it.column as usize]);
        charges.filter(|&charge| self.charges[charge].kind == ChargeKind::Imbalance)
    }

    fn find_homes(&self, ledger: &Ledger, lines: &[LineReport]) -> BTreeMap<Side, usize> {
        let mut counts = BTreeMap::<Side, BTreeMap<usize, usize>>::new();
        for (rows, line) in ledger.accounts().zip(lines).filter(|it| it.1.status == Status::Matches) {
            for (charge, side) in self.filled(rows).zip(side(line).into_iter().cycle()) {
                *counts.entry(side).or_default().entry(charge).or_default() += 1;
            }
        }
        let home = |(side, counts): (Side, BTreeMap<usize, usize>)| {
            let all: usize = counts.values().sum();
            Some((side, counts.into_iter().find(|it| it.1 * 10 > all * 9)?.0))
        };
        counts.into_iter().filter_map(home).collect()
    }

    /// `own` are the charges for the imbalance and the fee, where no column gives them.
    fn add_imbalance(
        &mut self,
        ledger: &Ledger,
        rows: &[JoinedRow],
        line: &LineReport,
        own: Option<[usize; 2]>,
    ) {
        let mut fault =
            line.difference.filter(|_| line.status == Status::Differs).unwrap_or_default().value();
        if let Some([imbalance, fee]) = own {
            let (amount, own_fee) = (
                line.billed.or(unrounded(line).filter(|_| self.is_recomputed)),
                line.fee.unwrap_or_default(),
            );
            self.add(
                ledger,
                rows,
                rows.len() - 1,
                imbalance,
                (amount.unwrap_or(own_fee) - own_fee).value(),
                fault,
            );
            return self.add(ledger, rows, rows.len() - 1, fee, own_fee.value(), Decimal::ZERO);
        }
        // What is due may be missing from another column than the one billed, and reach the net at another share.
        let home =
            side(line).filter(|_| !fault.is_zero() && rows.len() == 1).and_then(|it| self.homes.get(&it));
        if let Some(home) = home.copied().filter(|&home| self.filled(rows).all(|it| it != home)) {
            let due = (line.recomputed.unwrap_or_default() - line.fee.unwrap_or_default()).value();
            self.add(ledger, rows, 0, home, Decimal::ZERO, -due);
            fault += due;
        }
        for (at, row) in rows.iter().enumerate().rev() {
            let mut figures: Vec<_> = row
                .entry
                .used_and_unused()
                .0
                .iter()
                .filter_map(|it| Some((it, self.charge_of[it.column as usize]?)))
                .collect();
            // The fault belongs to a column that has an amount, and of two, to the one that is nearer to it.
            figures.sort_by_key(|(it, _)| {
                (it.value.is_zero(), (it.value * ledger.sign_of(it.column) - fault).abs())
            });
            for (figure, charge) in figures {
                self.add(
                    ledger,
                    rows,
                    at,
                    charge,
                    figure.value * ledger.sign_of(figure.column),
                    std::mem::take(&mut fault),
                );
            }
        }
    }

    /// Adds an amount on one of a line's rows, and takes it back if a later run bills the same in full.
    fn add(
        &mut self,
        ledger: &Ledger,
        rows: &[JoinedRow],
        at: usize,
        charge: usize,
        amount: Decimal,
        fault: Decimal,
    ) {
        if amount.is_zero() && fault.is_zero() {
            return;
        }
        let Entry { table, line, ref holder, date, period, .. } = rows[at].entry;
        let is_replaced = !ledger.options.runs_bill_changes || holder.run == Some(Run::Ii);
        let place = Place {
            charge,
            table,
            block: Some(self.breaks[table as usize].partition_point(|it| *it < line) as u32),
            site: holder.account.clone(),
            run: holder.run,
            date,
            period: self.has_periods.then_some(period),
            is_paid_to_you: amount.is_sign_negative(),
            is_superseded: at < rows.len() - latest(rows).len() && is_replaced,
        };
        if place.is_superseded {
            let next = rows[at..].iter().map(|row| &row.entry).find(|next| next.holder.run != holder.run);
            let (table, run) = next.map_or((table, None), |next| (next.table, next.holder.run));
            self.add_to(
                Place { block: None, table, run, is_superseded: false, ..place.clone() },
                -amount,
                -fault,
            );
        }
        self.add_to(place, amount, fault);
    }

    fn add_to(&mut self, place: Place, amount: Decimal, fault: Decimal) {
        let at = *self.places.entry(place).or_insert_with_key(|place| {
            self.parts.push(Part { place: place.clone(), sum: Sum::default(), fault: Decimal::ZERO });
            self.parts.len() - 1
        });
        let part = &mut self.parts[at];
        (part.sum, part.fault) = (part.sum + Sum::of(amount), part.fault + fault);
    }

    pub fn kind_of(&self, part: usize) -> ChargeKind {
        self.charges[self.parts[part].place.charge].kind
    }

    pub fn parts_of<'a>(&'a self, group: &'a Group) -> impl Iterator<Item = usize> {
        group.parts.iter().copied().filter(|&part| group.charges.contains(&self.parts[part].place.charge))
    }

    pub fn has_any(&self, group: &Group, kind: ChargeKind) -> bool {
        group.charges.iter().any(|&charge| self.charges[charge].kind == kind)
    }

    /// Over these parts: each charge, the imbalance, and everything.
    pub fn groups(&self, parts: impl IntoIterator<Item = usize>) -> Vec<Group> {
        use ChargeKind::*;
        let (parts, mut sums): (Rc<[usize]>, _) =
            (parts.into_iter().collect(), BTreeMap::<usize, Sum>::new());
        for Part { place, sum, .. } in parts.iter().map(|&part| &self.parts[part]) {
            let so_far = sums.entry(place.charge).or_default();
            *so_far = *so_far + *sum;
        }
        let of = |kinds: &[ChargeKind]| {
            Vec::from_iter(sums.keys().copied().filter(|&it| kinds.contains(&self.charges[it].kind)))
        };
        let billed = of(&[Imbalance, Fee, Product, Stated]);
        let mut sets: Vec<Vec<usize>> =
            billed.iter().chain(&of(&[Derived])).map(|&charge| vec![charge]).collect();
        let mut wider =
            vec![of(&[Imbalance]), of(&[Imbalance, Fee]), of(&[Imbalance, Fee, Product]), billed.clone()];
        wider.dedup();
        sets.extend(wider.into_iter().filter(|set| set.len() > 1));
        let group = |charges: Vec<usize>| {
            let sum = charges.iter().map(|charge| sums[charge]).fold(Sum::default(), Add::add);
            Group { parts: Rc::clone(&parts), charges: charges.into(), sum }
        };
        sets.into_iter().map(group).collect()
    }

    /// The groups over each set of `parts` that share a key.
    pub fn groups_by<K: Ord>(&self, parts: &[usize], key: impl Fn(&Place) -> K) -> Vec<Group> {
        let mut sets = BTreeMap::<K, Vec<usize>>::new();
        parts.iter().for_each(|&part| sets.entry(key(&self.parts[part].place)).or_default().push(part));
        let is_split = sets.len() > 1;
        sets.into_values().filter(|_| is_split).flat_map(|parts| self.groups(parts)).collect()
    }
}
