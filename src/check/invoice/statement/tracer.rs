//! Gives each amount of one list its place: first the lines, then what is left over, and then the sums.

use std::rc::Rc;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::backing::{Backing, Group, Sum};
use super::label::Kind;
use super::lines::REACH;
use super::list::List;
use super::scope::Scope;
use super::text::Stated;
use crate::check::invoice::Ledger;
use crate::check::read::Measure;
use crate::check::{AmountKind, CheckOptions};
use crate::input::Payer;

/// A stated amount, and what was made of it.
#[derive(Clone)]
pub struct Item {
    pub stated: Stated,
    pub kind: AmountKind,
    /// Positive when you pay.
    pub amount: Decimal,
    pub source: Source,
    /// What it should be, if it is not that, and what the fault is worth.
    pub fault: Option<(Decimal, Decimal)>,
    pub doubt: Option<Doubt>,
    /// What the half-hours come to that it covers directly.
    pub half_hours: Option<Decimal>,
    /// Its list is the one that is billed, and no summary of that.
    pub counts: bool,
}

/// What an amount is worked from.
#[derive(Clone, PartialEq, Eq)]
pub enum Source {
    Nothing,
    /// The user said that it is not the bill's total.
    LeftOut,
    /// `share` of some half-hours that come to `sum`.
    Charges {
        charges: Rc<[usize]>,
        share: Decimal,
        sum: Sum,
    },
    /// With the lines beside it, some half-hours that come to this. Nothing shows how they were shared out.
    Portion(Decimal),
    /// Its quantity times `rate`. The quantity should be the sum of a column, if one is named.
    Product {
        rate: Decimal,
        scale: Decimal,
        volume: Option<(String, Decimal)>,
    },
    /// The amounts above it, with any VAT that they do not show.
    Above {
        vat: Option<Decimal>,
    },
    Vat {
        rate: Decimal,
        base: Decimal,
    },
    /// The part of the sum above it that its label gives.
    Percentage {
        rate: Decimal,
        base: Decimal,
    },
    /// VAT that the customer accounts for.
    ReverseCharged,
    /// It shows again what is already counted.
    Restated,
    /// It bills again what is already billed.
    Repeat,
}

/// What must be asked about an amount.
#[derive(Clone, PartialEq, Eq)]
pub enum Doubt {
    /// It may be the bill's total, though that should be `expected`. Both are before VAT. With VAT at `vat` it would be right.
    Total { net: Decimal, expected: Decimal, vat: Option<Decimal> },
    /// It is this share of its charge, which nothing states.
    Share(Decimal),
    /// It is out, whether it should be this share of its charge or the whole.
    WhichShare(Decimal),
    /// It is at this many £/MWh against you, beside the system price.
    Spread(Decimal),
    /// Its quantity is near the sums of these columns, and is none of them.
    Quantity(Vec<String>),
    /// It is VAT at no usual rate.
    VatRate,
}

/// What the lists traced before this one have shown.
#[derive(Default)]
pub struct Elsewhere {
    /// The parts that other invoices bill.
    pub taken: FxHashSet<usize>,
    /// The sizes of their totals.
    pub totals: Vec<Decimal>,
}

/// Which amounts are sums, where their labels and their values disagree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SumsBy {
    /// Those that equal the lines above them.
    Value,
    /// The same, if their labels say so too.
    Both,
    /// Also those whose labels alone say so.
    Either,
}

pub struct Tracer<'a> {
    pub sums: SumsBy,
    pub ledger: &'a Ledger,
    pub backing: &'a Backing,
    pub list: &'a List<'a>,
    pub scope: &'a Scope<'a>,
    pub elsewhere: &'a Elsewhere,
    /// What makes the list's figures positive when you pay.
    pub sign: Decimal,
    pub items: Vec<Item>,
    /// Each part that an item covers, with the share of it that is passed on.
    pub claimed: FxHashMap<usize, Decimal>,
    /// The share of their charges that some lines are, though nothing states it.
    pub share_found: Option<Decimal>,
    /// What the list asks for, before VAT and with it.
    pub totals: [Decimal; 2],
}

impl<'a> Tracer<'a> {
    /// Tries each way in which the list may be meant, and keeps the one that leaves least unexplained.
    pub fn best(scope: &'a Scope<'a>, elsewhere: &'a Elsewhere) -> Option<Self> {
        let Scope { ledger, backing, list, .. } = *scope;
        // What is due may stand above the lines that it is the sum of.
        let leading =
            list.rows.iter().take_while(|row| row.label.is_whole || row.label.kind == Kind::Vat).count();
        let (rows, restated) = list.rows.split_at(restated_from(&list.rows));
        let starts = [0].into_iter().chain((1..rows.len()).contains(&leading).then_some(leading));
        let attempt = |(sums, start, sign): (SumsBy, usize, Decimal)| {
            let item = |stated: &Stated| Item {
                amount: stated.value.unwrap_or_default()
                    * own_sign(stated, &ledger.options).unwrap_or(
                        if stated.label.is_deducted && stated.value > Some(Decimal::ZERO) {
                            -sign
                        } else {
                            sign
                        },
                    ),
                kind: if stated.label.kind == Kind::Vat { AmountKind::Vat } else { AmountKind::Line },
                stated: stated.clone(),
                source: Source::Nothing,
                fault: None,
                doubt: None,
                half_hours: None,
                counts: true,
            };
            let items = rows[start..].iter().chain(&rows[..start]).map(item).collect();
            let (claimed, share_found, totals) = Default::default();
            let mut tracer = Self {
                sums,
                ledger,
                backing,
                list,
                scope,
                elsewhere,
                sign,
                items,
                claimed,
                share_found,
                totals,
            };
            tracer.trace_lines();
            tracer.pair_left_overs();
            tracer.add_up();
            let again = |it: &Stated| Item { kind: AmountKind::Sum, source: Source::Restated, ..item(it) };
            tracer.items.extend(restated.iter().map(again));
            tracer
        };
        let signs = signs(ledger, backing, list);
        let ways: Vec<(usize, Decimal)> =
            starts.flat_map(|start| signs.iter().map(move |&sign| (start, sign))).collect();
        let mut best: Option<Self> = None;
        for sums in [SumsBy::Value, SumsBy::Both, SumsBy::Either] {
            for &(start, sign) in &ways {
                if best.as_ref().is_none_or(|it| it.unexplained().0 > 0) {
                    best =
                        best.into_iter().chain([attempt((sums, start, sign))]).min_by_key(Self::unexplained);
                }
            }
        }
        best
    }

    fn unexplained(&self) -> (usize, usize, Decimal) {
        let count = |test: fn(&Item) -> bool| self.items.iter().filter(|item| test(item)).count();
        let gap = |item: &Item| match item.doubt {
            Some(Doubt::Total { net, expected, .. }) => (net - expected).abs(),
            _ => item.fault.unwrap_or_default().1.abs(),
        };
        let left_over =
            count(|it| it.fault.is_some() || matches!(it.source, Source::Nothing | Source::LeftOut));
        (left_over, count(|it| it.fault.is_some() || it.doubt.is_some()), self.items.iter().map(gap).sum())
    }

    pub fn options(&self) -> &'a CheckOptions {
        &self.ledger.options
    }

    pub fn tolerance(&self) -> Decimal {
        self.options().allowed().value()
    }

    pub fn is_free(&self, group: &Group) -> bool {
        self.backing.parts_of(group).all(|part| !self.claimed.contains_key(&part))
    }

    pub fn claim(&mut self, group: &Group, share: Decimal) {
        self.claimed.extend(self.backing.parts_of(group).map(|part| (part, share)));
    }

    /// Whether an item's words say that it goes against the list, though it is written as positive.
    pub fn may_be_reversed(&self, Item { stated, .. }: &Item) -> bool {
        let is_opposed = stated.label.payer.is_some_and(|payer| sign_for(payer) != self.sign);
        stated.value > Some(Decimal::ZERO)
            && !stated.label.names_the_payer
            && !stated.label.is_deducted
            && (is_opposed || stated.label.may_be_deducted)
    }

    /// Whether it is the figure that the user gave as the invoice's total.
    pub fn is_the_typed_total(&self, index: usize) -> bool {
        is_typed(&self.items[index].stated, self.options())
    }
}

/// Where a list starts to give only its own sums again, as a VAT analysis or a payment slip does after the total.
fn restated_from(rows: &[Stated]) -> usize {
    let Some(vat) = rows.iter().position(|row| row.label.kind == Kind::Vat) else { return rows.len() };
    let Some(total) = (vat..rows.len()).find(|&at| rows[at].label.is_whole) else { return rows.len() };
    let (billed, after) = rows.split_at(total + 1);
    let is_again = |row: &Stated| {
        billed.iter().rev().take(REACH).any(|sum| sum.label.kind != Kind::Item && sum.value == row.value)
    };
    if after.len() > 1 && after.iter().all(is_again) { billed.len() } else { rows.len() }
}

fn sign_for(payer: Payer) -> Decimal {
    if payer == Payer::You { Decimal::ONE } else { Decimal::NEGATIVE_ONE }
}

pub fn is_typed(stated: &Stated, options: &CheckOptions) -> bool {
    let rates = options
        .vat_rates()
        .into_iter()
        .chain(stated.label.vat_rate)
        .filter(|_| stated.label.kind != Kind::Net);
    let mut factors = rates.map(|rate| Decimal::ONE + rate).chain([Decimal::ONE]);
    let sizes = options.total.zip(stated.value).map(|(total, value)| (total.abs(), value.abs()));
    sizes.is_some_and(|(total, value)| {
        factors.any(|factor| (total * factor - value).abs() <= options.allowed().value())
    })
}

/// The sign of an amount that the user has spoken of, or whose label says who pays it.
fn own_sign(stated: &Stated, options: &CheckOptions) -> Option<Decimal> {
    let is_negative = stated.value?.is_sign_negative();
    match (options.total.filter(|_| is_typed(stated, options)), stated.label.payer) {
        (Some(total), _) if stated.label.is_a_sum() => {
            Some(sign_for(if total.is_sign_negative() == is_negative { Payer::You } else { Payer::They }))
        }
        // A minus sign beside "paid to you" may only say the same again.
        (_, Some(payer)) if stated.label.names_the_payer && (payer == Payer::You || !is_negative) => {
            Some(sign_for(payer))
        }
        _ => None,
    }
}

/// The signs that a list may have. It has the tables' own, unless its words or a minus sign give it another.
fn signs(ledger: &Ledger, backing: &Backing, list: &List) -> Vec<Decimal> {
    let (own, options) = (ledger.table_sign(), &ledger.options);
    let Some(last) = list.rows.iter().rfind(|row| row.label.is_whole).or(list.rows.last()) else {
        return Vec::new();
    };
    if let Some((row, total)) = list.rows.iter().rfind(|row| is_typed(row, options)).zip(options.total) {
        return vec![sign_for(
            if Some(total.is_sign_negative()) == row.value.map(|it| it.is_sign_negative()) {
                Payer::You
            } else {
                Payer::They
            },
        )];
    }
    let is_positive = last.value > Some(Decimal::ZERO);
    let has_lines = list.rows.iter().any(|row| row.label.kind == Kind::Item) && list.table.is_none();
    let is_a_deducted_fee = |row: &Stated| {
        row.label.is_extra && row.label.payer == Some(Payer::You) && row.value < Some(Decimal::ZERO)
    };
    // Energy that all went one way shows who pays for it.
    let is_plain = backing.is_recomputed && !ledger.shape.has_any(&Measure::CONTRACTS);
    let mut signs = match last.label.payer.filter(|_| last.label.is_whole || list.rows.len() == 1) {
        _ if last.label.is_whole
            && let Some(sign) = own_sign(last, options) =>
        {
            vec![sign]
        }
        _ if list.wording.is_a_credit
            && has_lines
            && (is_positive || list.rows.iter().any(is_a_deducted_fee)) =>
        {
            vec![sign_for(Payer::They)]
        }
        _ if list.wording.is_a_credit => {
            vec![sign_for(Payer::They), own, sign_for(Payer::You)][..3 - usize::from(is_positive)].to_vec()
        }
        _ if !is_positive || last.label.is_due || list.wording.asks_for_payment => {
            vec![own, sign_for(Payer::You)]
        }
        _ if is_plain => vec![own, -own],
        payer => [own].into_iter().chain(payer.map(sign_for)).collect(),
    };
    signs.dedup();
    signs
}
