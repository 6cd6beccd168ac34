//! How a figure follows from the lines, given its label and the figures that came before it.

use std::iter::once;

use rust_decimal::Decimal;

use super::claim::{Claim, ClaimKind, side_named};
use super::loose::LooseFigure;
use super::sums::{LineGroup, Subtotal, Subtotals};
use super::{Judgement, Wording, vat_rates};
use crate::check::CheckOptions;

use crate::input::said::Payer;
use crate::model::round;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Derivation {
    pub base: Base,
    pub vat: Vat,
}

impl Derivation {
    pub const LINES: Self = Self { base: Base::Lines, vat: Vat::None };
}

/// What a figure was worked out from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Lines,
    LinesAndCharges,
    Column,
    /// A total further up, which is itself not the sum of the lines.
    StatedTotal,
    TypedTotal,
}

/// How much of a figure is VAT, and at what rate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vat {
    None,
    Alone(Decimal),
    Included(Decimal),
}

impl Vat {
    fn factor(self) -> Decimal {
        match self {
            Self::None => Decimal::ONE,
            Self::Alone(rate) => rate,
            Self::Included(rate) => Decimal::ONE + rate,
        }
    }
}

pub struct Deriver<'a> {
    pub sums: &'a Subtotals,
    options: &'a CheckOptions,
    wording: &'a Wording,
    /// The rate that the files state, or that they have been found to use.
    rate: Option<Decimal>,
    /// VAT has been given since the last total, so the next should include it.
    is_after_vat: bool,
    /// VAT has been given as zero, so a total includes none unless more follows.
    has_nil_vat: bool,
    /// The other charges met so far, which a later total may include.
    charges: Decimal,
    /// The first total of the whole bill that did not follow.
    stated_total: Option<Decimal>,
}

impl<'a> Deriver<'a> {
    pub fn new(sums: &'a Subtotals, wording: &'a Wording, options: &'a CheckOptions) -> Self {
        Self {
            sums,
            options,
            wording,
            rate: wording.vat_rates.first().copied().filter(|_| wording.vat_rates.len() == 1),
            is_after_vat: false,
            has_nil_vat: false,
            charges: Decimal::ZERO,
            stated_total: None,
        }
    }

    /// Records a figure that has been judged, since later totals may build on it.
    pub fn note(&mut self, value: Decimal, claim: Claim, judgement: Judgement) {
        match judgement {
            Judgement::Follows(Derivation { vat: Vat::Alone(rate), .. }) => {
                (self.rate, self.is_after_vat) = (Some(rate), true)
            }
            Judgement::Unexplained if claim.kind == ClaimKind::Vat && value.is_zero() => {
                self.has_nil_vat = true
            }
            Judgement::Follows(_) => self.is_after_vat &= !claim.is_a_total(),
            _ if !claim.is_a_total() => self.charges += value,
            _ => {
                let is_net = self.vat_factor(claim) == Decimal::ONE;
                self.stated_total = self.stated_total.or(is_net.then_some(value));
                self.is_after_vat = false;
            }
        }
    }

    /// What a total of `sum` should be.
    pub fn expected(&self, sum: Subtotal, claim: Claim) -> Decimal {
        round(sum.amount * self.vat_factor(claim), 2)
    }

    /// Whether it is a total that should include the VAT given just before it.
    pub fn is_after_vat(&self, claim: Claim) -> bool {
        self.is_after_vat && matches!(claim.kind, ClaimKind::Total | ClaimKind::Gross)
    }

    /// By how much VAT raises a total, where it is known to include some.
    pub fn vat_factor(&self, claim: Claim) -> Decimal {
        let is_gross = claim.kind == ClaimKind::Gross || self.is_after_vat(claim);
        Decimal::ONE + self.rates(claim).next().filter(|_| is_gross).unwrap_or_default()
    }

    /// The rate at which a total that does not mention VAT would include it.
    pub fn unstated_vat(&self, value: Decimal) -> Option<Decimal> {
        let is_gross =
            |&rate: &Decimal| self.sums.agrees_in_size(value, self.sums.whole().times(Decimal::ONE + rate));
        vat_rates(self.options).find(is_gross).filter(|_| !self.mentions_vat())
    }

    /// How `value` follows from `sum`, with the same sign.
    pub fn derive(&self, value: Decimal, sum: Subtotal, claim: Claim) -> Option<Derivation> {
        let extras = [self.charges, -self.charges].into_iter().chain(self.sums.columns.iter().copied());
        let with_extras =
            extras.filter(|extra| !extra.is_zero()).map(|extra| (Base::LinesAndCharges, sum.plus(extra)));
        let mut bases = once((Base::Lines, sum)).chain(with_extras);
        bases.find_map(|(base, sum)| self.taxed(value, sum, base, claim))
    }

    /// How a figure follows from the whole bill, from the `table` that it stands by, or from any part that
    /// its label allows.
    pub fn explain(&self, value: Decimal, claim: Claim, table: Option<u32>) -> Option<Derivation> {
        if claim.kind == ClaimKind::Charge {
            return self.sums.is_a_column(value).then_some(Derivation { base: Base::Column, vat: Vat::None });
        }
        let own = table.and_then(|table| self.sums.part(&LineGroup::Table(table)));
        let as_a_part = || {
            let is_the_whole =
                |vat: &Vat| self.sums.agrees_in_size(value, self.sums.whole().times(vat.factor()));
            let fits =
                |vat: &Vat| !claim.is_whole && !is_the_whole(vat) && self.sums.is_a_part(value, vat.factor());
            Some(Derivation { base: Base::Lines, vat: self.kinds_of_vat(claim).find(fits)? })
        };
        let sums: Vec<Subtotal> = once(self.sums.whole()).chain(own).collect();
        self.derive_either_way(value, claim, &sums)
            .or_else(as_a_part)
            .or_else(|| self.follows_a_total(value, claim))
    }

    /// As `explain`, but a figure whose row names a site or a day must be the sum of that.
    pub fn explain_loose(&self, figure: &LooseFigure, table: Option<u32>) -> Option<Derivation> {
        let mut named: Vec<Subtotal> = figure.names.iter().flat_map(|name| self.sums.named(name)).collect();
        let (value, claim) = (figure.value?, figure.claim);
        if named.is_empty() || claim.kind == ClaimKind::Charge {
            return self.explain(value, claim, table);
        }
        named.push(self.sums.whole());
        self.derive_either_way(value, claim, &named)
    }

    /// How a figure follows from a total that is not the sum of the lines.
    pub fn follows_a_total(&self, value: Decimal, claim: Claim) -> Option<Derivation> {
        let totals = [(Base::TypedTotal, self.options.total), (Base::StatedTotal, self.stated_total)];
        totals.into_iter().find_map(|(base, total)| {
            self.taxed(value.abs(), Subtotal { amount: total?.abs(), lines: 1 }, base, claim)
        })
    }

    /// Whether the figure would follow if its label were another.
    pub fn could_follow(&self, value: Decimal) -> bool {
        let sums = self.sums;
        let factors = vat_rates(self.options).map(|rate| Decimal::ONE + rate).chain([Decimal::ONE]);
        let mut factors = factors.filter(|&factor| !self.is_after_vat || factor == Decimal::ONE);
        factors.any(|factor| {
            sums.agrees_in_size(value, sums.whole().times(factor)) || sums.is_any_part(value, factor)
        })
    }

    /// Whether a label could be that of the sum of the positive amounts, or else of the negative ones.
    pub fn may_name_the_side(&self, label: &str, is_positive: bool) -> bool {
        let you_pay = is_positive != self.options.paid_is_positive;

        let said = side_named(label).map(|payer| payer == Payer::You);
        Claim::new(label).kind != ClaimKind::Charge && said.is_none_or(|said| said == you_pay)
    }

    fn derive_either_way(&self, value: Decimal, claim: Claim, sums: &[Subtotal]) -> Option<Derivation> {
        let values = self.in_the_tables_signs(value, claim);
        sums.iter().find_map(|&sum| values.into_iter().find_map(|value| self.derive(value, sum, claim)))
    }

    /// What a figure could stand for among the table's own amounts.
    pub fn in_the_tables_signs(&self, value: Decimal, claim: Claim) -> [Decimal; 2] {
        let in_the_tables_sign =
            |you_pay: Decimal| if self.options.paid_is_positive { -you_pay } else { you_pay };
        // A figure has the table's sign, unless its label, a minus sign or the kind of document gives it another.
        let is_due = claim.is_due || claim.is_whole && self.wording.asks_for_payment;
        match (claim.you_pay, claim.kind_is_yours) {
            (Some(true), _) => [in_the_tables_sign(value); 2],
            (Some(false), _) => [in_the_tables_sign(-value.abs()); 2],
            _ if value.is_sign_negative() => [value, in_the_tables_sign(value)],
            (_, Some(false)) => [value, in_the_tables_sign(-value)],
            _ if self.wording.is_a_credit => [value, in_the_tables_sign(-value)],
            (_, kind) if is_due || kind.is_some() => [value, in_the_tables_sign(value)],
            _ => [value; 2],
        }
    }

    fn mentions_vat(&self) -> bool {
        self.wording.mentions_vat || self.options.vat.is_some()
    }

    fn taxed(&self, value: Decimal, sum: Subtotal, base: Base, claim: Claim) -> Option<Derivation> {
        let vat = self.kinds_of_vat(claim).find(|vat| self.sums.agrees(value, sum.times(vat.factor())))?;
        Some(Derivation { base, vat })
    }

    fn rates(&self, claim: Claim) -> impl Iterator<Item = Decimal> {
        let nil = (self.has_nil_vat && claim.kind != ClaimKind::Vat).then_some(Decimal::ZERO);
        let known = claim.rate.or(self.rate).or(nil);
        known.into_iter().chain(vat_rates(self.options).filter(move |_| known.is_none()))
    }

    fn kinds_of_vat(&self, claim: Claim) -> impl Iterator<Item = Vat> {
        let (may_be_net, may_be_gross) = match claim.kind {
            ClaimKind::Net => (true, false),
            ClaimKind::Gross => (self.rate.is_none(), true),
            ClaimKind::Total | ClaimKind::Unknown => (true, self.mentions_vat()),
            ClaimKind::Vat | ClaimKind::Charge => (false, false),
        };
        let taxed = self.rates(claim).filter_map(move |rate| match claim.kind {
            ClaimKind::Vat => Some(Vat::Alone(rate)),
            _ => may_be_gross.then_some(Vat::Included(rate)),
        });
        may_be_net.then_some(Vat::None).into_iter().chain(taxed)
    }
}
