//! Gathers what the lists have shown, so that each fault and each pound is counted once.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashSet;

use super::backing::{Backing, Charge, ChargeKind};
use super::invoices::Files;
use super::sheets::LeftOutSheet;
use super::tracer::{Item, Source, Tracer};
use super::{IMBALANCE, MISSING};
use crate::check::invoice::{Ledger, latest};
use crate::check::read::share_as_fraction;
use crate::check::{AmountKind, LineReport, Topic};
use crate::model::Run;

pub struct Statement<'a> {
    /// In the order written.
    pub items: Vec<Item>,
    pub charges: Vec<ChargeTotal>,
    pub invoices: Vec<Files>,
    pub sheets: Vec<LeftOutSheet<'a>>,
    pub left_off: Vec<LeftOff>,
    pub outside: Option<Outside>,
    /// The days that the invoices say they are for.
    pub periods: Vec<RangeInclusive<Date>>,
    /// No half-hour has an amount, so the imbalance is as recomputed.
    pub is_recomputed: bool,
    /// All that is asked for, before VAT and with it.
    pub totals: [Decimal; 2],
    /// The invoice's total in the signs of its tables, as far as arithmetic alone shows.
    pub total_as_in_tables: Option<Decimal>,
    /// For each part, the share of it that reaches the net, once a list has it.
    shares: Vec<Option<Decimal>>,
    /// The parts that some cover has, and those that some cover should have.
    on_a_cover: FxHashSet<usize>,
    due_on_a_cover: BTreeSet<usize>,
    has_a_total: bool,
}

pub struct ChargeTotal {
    pub charge: Charge,
    pub sum: Decimal,
    /// By the invoice's position, or under `None` for half-hours that belong to none.
    pub by_invoice: BTreeMap<Option<usize>, ChargeOnInvoice>,
}

pub struct ChargeOnInvoice {
    /// The first that has it.
    pub table: u32,
    pub sum: Decimal,
    /// What its half-hours are out by, as that reaches the net.
    pub fault: Decimal,
}

/// A charge, or some of one, that no line of its invoice bills.
pub struct LeftOff {
    /// Its name in `CheckOptions::traces`.
    pub name: String,
    pub table: u32,
    pub sum: Decimal,
    /// Set once the user has said that it should have been billed, to what that is worth.
    pub fault: Option<Decimal>,
    pub is_open: bool,
}

/// The lines outside the period that their invoice states.
pub struct Outside {
    pub period: RangeInclusive<Date>,
    pub table: u32,
    pub first: Date,
    pub lines: usize,
    pub billed: Decimal,
}

impl<'a> Statement<'a> {
    pub(super) fn new(sheets: Vec<LeftOutSheet<'a>>, backing: &Backing) -> Self {
        Self {
            items: Vec::new(),
            charges: Vec::new(),
            invoices: Vec::new(),
            sheets,
            left_off: Vec::new(),
            outside: None,
            periods: Vec::new(),
            is_recomputed: backing.is_recomputed,
            totals: [Decimal::ZERO; 2],
            total_as_in_tables: None,
            shares: vec![None; backing.parts.len()],
            on_a_cover: FxHashSet::default(),
            due_on_a_cover: BTreeSet::new(),
            has_a_total: false,
        }
    }

    pub(super) fn add(&mut self, mut tracer: Tracer) {
        let backing = tracer.backing;
        // A schedule of tariffs may stand behind one line of the invoice.
        let is_a_schedule = self.items.iter().any(|it| {
            it.kind == AmountKind::Line && (it.amount.abs() - tracer.totals[0].abs()).abs() <= dec!(0.02)
        });
        let counts = match tracer.claimed.is_empty() {
            true => !is_a_schedule,
            false => tracer.claimed.keys().any(|&part| self.shares[part].is_none()),
        };
        let has_a_sum =
            tracer.items.iter().any(|it| it.kind == AmountKind::Sum && it.source != Source::Restated);
        if counts {
            for (&part, &share) in &tracer.claimed {
                // What another list has already billed is not asked for twice.
                let again = self.shares[part].map_or(Decimal::ZERO, |_| backing.parts[part].sum.amount);
                self.totals = self.totals.map(|total| total - again);
                self.shares[part].get_or_insert(share);
            }
            self.totals = [0, 1].map(|at| self.totals[at] + tracer.totals[at]);
            if !std::mem::replace(&mut self.has_a_total, has_a_sum) && has_a_sum {
                self.total_as_in_tables = tracer.total_as_in_tables();
            }
            self.has_a_total |= has_a_sum;
        }
        if tracer.list.table.is_none() {
            // A summary need not have every charge, but an invoice must.
            let charges: FxHashSet<usize> =
                tracer.claimed.keys().map(|&part| backing.parts[part].place.charge).collect();
            let is_due = |part: &usize| has_a_sum || charges.contains(&backing.parts[*part].place.charge);
            self.due_on_a_cover.extend(tracer.scope.parts.iter().copied().filter(is_due));
            self.on_a_cover.extend(tracer.claimed.keys());
            // VAT and totals on each row reach the net only through the invoice.
            for &part in tracer
                .scope
                .parts
                .iter()
                .filter(|&&part| has_a_sum && backing.kind_of(part) == ChargeKind::Derived)
            {
                self.shares[part] = Some(Decimal::ZERO);
            }
        }
        tracer.items.iter_mut().for_each(|item| item.counts = counts);
        tracer.items.sort_by_key(|item| (item.stated.line, item.stated.column));
        self.items.append(&mut tracer.items);
    }

    /// `periods` are the days that each list says it is for, with the tables that it is about.
    pub(super) fn finish(
        &mut self,
        ledger: &Ledger,
        lines: &[LineReport],
        backing: Backing,
        periods: Vec<(BTreeSet<u32>, Vec<RangeInclusive<Date>>)>,
    ) {
        self.find_left_off(ledger, &backing);
        let mut stated = vec![Vec::new(); ledger.tables.len()];
        periods
            .iter()
            .for_each(|(tables, days)| tables.iter().for_each(|&table| stated[table as usize].extend(days)));
        self.periods = stated.iter().flatten().map(|&days| RangeInclusive::clone(days)).collect();
        // A later run is for an earlier period.
        let is_outside = |table: u32, date: Date, run: Option<Run>| {
            let periods: &[&RangeInclusive<Date>] = &stated[table as usize];
            !periods.is_empty() && run <= Some(Run::Sf) && !periods.iter().any(|it| it.contains(&date))
        };
        for (rows, line) in ledger.accounts().zip(lines) {
            let table = latest(rows)[0].entry.table;
            if let Some(billed) =
                line.billed.filter(|it| !it.is_zero() && is_outside(table, line.settlement_date, line.run))
            {
                let (period, first) = (stated[table as usize][0].clone(), line.settlement_date);
                let outside = self.outside.get_or_insert(Outside {
                    period,
                    table,
                    first,
                    lines: 0,
                    billed: Decimal::ZERO,
                });
                (outside.lines, outside.billed) = (outside.lines + 1, outside.billed + billed.value());
            }
        }

        let Backing { charges, parts, .. } = backing;
        let invoice_of = |file: &String| self.invoices.iter().position(|files| files.contains(file));
        let invoice_of: Vec<_> = ledger.tables.iter().map(|it| invoice_of(&it.name.file)).collect();
        let empty = |table: u32| ChargeOnInvoice { table, sum: Decimal::ZERO, fault: Decimal::ZERO };
        let total = |charge: Charge| {
            let table = charge
                .column
                .map_or_else(|| parts.first().map_or(0, |it| it.place.table), |it| ledger.column(it).table);
            let by_invoice = [(invoice_of[table as usize], empty(table))].into();
            ChargeTotal { charge, sum: Decimal::ZERO, by_invoice }
        };
        self.charges = charges.into_iter().map(total).collect();
        for (part, share) in parts.iter().zip(&self.shares) {
            let (place, total) = (&part.place, &mut self.charges[part.place.charge]);
            let is_billed = total.charge.kind != ChargeKind::Derived;
            let is_not_due = ledger.options.stated_period_only
                && is_billed
                && is_outside(place.table, place.date, place.run);
            let own = total.by_invoice.entry(invoice_of[place.table as usize]).or_insert(empty(place.table));
            (total.sum, own.sum) = (total.sum + part.sum.amount, own.sum + part.sum.amount);
            own.fault +=
                if is_not_due { part.sum.amount } else { part.fault } * share.unwrap_or(Decimal::ONE);
            if share.is_none() && is_billed && total.charge.kind != ChargeKind::Stated && !self.is_recomputed
            {
                self.totals = self.totals.map(|sum| sum + part.sum.amount);
            }
        }
        if !self.has_a_total {
            let billed = self
                .charges
                .iter()
                .filter(|it| ![ChargeKind::Derived, ChargeKind::Stated].contains(&it.charge.kind));
            self.total_as_in_tables = Some(billed.map(|it| it.sum).sum::<Decimal>() * ledger.table_sign());
        }
    }

    fn find_left_off(&mut self, ledger: &Ledger, backing: &Backing) {
        self.due_on_a_cover.retain(|&part| !backing.parts[part].place.is_superseded);
        let (options, mut by_name) = (&ledger.options, BTreeMap::<&str, Vec<usize>>::new());
        for &part in self.due_on_a_cover.iter().filter(|part| !self.on_a_cover.contains(part)) {
            match &backing.charges[backing.parts[part].place.charge] {
                Charge { kind: ChargeKind::Imbalance, .. } => {
                    by_name.entry(IMBALANCE).or_default().push(part)
                }
                Charge { kind: ChargeKind::Product | ChargeKind::Fee, name, .. } => {
                    by_name.entry(name).or_default().push(part)
                }
                _ => {}
            }
        }
        for (name, parts) in by_name {
            let sum: Decimal = parts.iter().map(|&part| backing.parts[part].sum.amount).sum();
            let (trace, share) = (
                options.trace_of(name),
                options.invoice_share.and_then(share_as_fraction).unwrap_or(Decimal::ONE),
            );
            let is_missing = trace == Some(MISSING);
            parts
                .iter()
                .for_each(|&part| self.shares[part] = Some(if is_missing { share } else { Decimal::ONE }));
            self.left_off.extend((sum.abs() > options.allowed().value()).then(|| LeftOff {
                name: name.to_owned(),
                table: backing.parts[parts[0]].place.table,
                sum,
                fault: is_missing.then_some(-sum * share),
                is_open: !trace.is_some_and(super::is_about_a_charge) && !options.confirms(Topic::Totals),
            }));
        }
    }
}

impl Tracer<'_> {
    /// The list's total, with the sign under which more of its amounts are sums of half-hours.
    fn total_as_in_tables(&self) -> Option<Decimal> {
        let total = self.items.iter().rfind(|it| it.kind == AmountKind::Sum)?.stated.value?;
        let shares = self
            .items
            .iter()
            .filter_map(|it| if let Source::Charges { share, .. } = it.source { Some(share) } else { None });
        let shares: BTreeSet<Decimal> = shares.chain([Decimal::ONE]).collect();
        let whole = self.backing.groups(self.scope.parts.iter().copied());
        let traced = |sign: Decimal| {
            let amounts =
                self.items.iter().filter_map(|it| Some(it.stated.value? * sign * self.ledger.table_sign()));
            amounts
                .filter(|&amount| {
                    whole.iter().any(|group| {
                        shares.iter().any(|&share| group.sum.times(share).gives(amount, self.tolerance()))
                    })
                })
                .count()
        };
        let all = whole.last()?.sum.amount * self.ledger.table_sign();
        match traced(dec!(1)).cmp(&traced(dec!(-1))) {
            std::cmp::Ordering::Equal => (total.abs() <= all.abs() * Decimal::TWO).then_some(all),
            order => Some(total * Decimal::from(order as i8)),
        }
    }
}
