//! Goes through the sums of money in the order that they stand, and records what each turns out to be.

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::claim::ClaimKind;
use super::loose::LooseFigure;
use super::sums::{LineGroup, Subtotal, Subtotals};
use super::{Claim, Derivation, Deriver, Judgement, Location, OtherAmounts, PossibleTotal, StatedAmount};
use crate::check::read::names_the_lines;
use crate::check::{CheckOptions, Topic};
use crate::input::{Hints, Word};
use crate::model::round;

pub struct Reconciler<'a, 'u> {
    pub deriver: Deriver<'a>,
    pub options: &'a CheckOptions,
    pub found: OtherAmounts<'u>,
}

impl<'u> Reconciler<'_, 'u> {
    pub fn add_loose(&mut self, location: &Location, figures: Vec<LooseFigure>) {
        let sums = self.deriver.sums;
        // A sheet's total is of these lines if the sheet has already given their sum.
        let mut gives_the_sum = false;
        let gives = |is_a_charge: bool| {
            let side = sums.part(&LineGroup::Sign(is_a_charge));
            side.is_some_and(|side| {
                figures.iter().any(|each| each.value.is_some_and(|it| sums.agrees_in_size(it, side)))
            })
        };
        let sides = [true, false].map(|side| sums.part(&LineGroup::Sign(side)).filter(|_| gives(!side)));
        let repeats = repeated_parts(&figures, sums);
        for (figure, is_a_repeat) in figures.iter().zip(repeats) {
            let (location, LooseFigure { label, claim, .. }) =
                (Location { line: figure.line, ..location.clone() }, figure);
            let Some(value) = figure.value else {
                let (label, judgement) = (label.clone(), Judgement::Unexplained);
                self.found.amounts.push(StatedAmount {
                    location,
                    label,
                    value: None,
                    judgement,
                    by_the_lines: None,
                    claim: *claim,
                });
                continue;
            };
            let as_a_side = || {
                let is_the_side = |(side, is_positive): (Option<Subtotal>, bool)| {
                    side.is_some_and(|side| sums.agrees_in_size(value, side))
                        && self.deriver.may_name_the_side(label, is_positive)
                };
                let is_a_side = !claim.is_whole && sides.into_iter().zip([true, false]).any(is_the_side);
                is_a_side.then_some(Derivation::LINES)
            };
            let judgement = match self.deriver.explain_loose(figure, location.table).or_else(as_a_side) {
                _ if is_a_repeat => Judgement::Unexplained,
                Some(derivation) => Judgement::Follows(derivation),
                None if figure.may_be_a_volume && sums.is_a_volume(value) => continue,
                None if gives_the_sum && claim.is_whole && claim.is_a_total() => {
                    self.out_after_the_sum(value, *claim)
                }
                None => Judgement::Unexplained,
            };
            gives_the_sum |= claim.is_whole && sums.agrees_in_size(value, sums.whole());
            // A site's or a day's figure is no total of the bill, whatever its column is headed.
            let parts = figure.names.iter().flat_map(|name| sums.named(name)).map(|part| part.amount);
            match parts.min_by_key(|part| (part.abs() - value.abs()).abs()) {
                Some(part) if judgement == Judgement::Unexplained => {
                    let is_its_sum = !is_a_repeat
                        && !matches!(claim.kind, ClaimKind::Vat | ClaimKind::Gross | ClaimKind::Charge);
                    let claim = Claim::new("");
                    self.deriver.note(value, claim, judgement);
                    let (label, value, by_the_lines) =
                        (label.clone(), Some(value), is_its_sum.then_some(part));
                    self.found.amounts.push(StatedAmount {
                        location,
                        label,
                        value,
                        judgement,
                        by_the_lines,
                        claim,
                    });
                }
                _ => self.add(location, label, value, *claim, judgement),
            }
        }
    }

    /// For a total that comes after the sum of the lines. Its size is compared, unless it says that the other
    /// party pays.
    pub fn out_after_the_sum(&mut self, value: Decimal, claim: Claim) -> Judgement {
        let (sums, factor) = (self.deriver.sums, self.deriver.vat_factor(claim));
        let expected = self.deriver.expected(sums.whole(), claim);
        let gap = value.abs() - expected.abs();
        let values = self.deriver.in_the_tables_signs(value, claim);
        let is_reversed = values.iter().all(|value| value.is_sign_negative() != expected.is_sign_negative());
        if is_reversed || sums.agrees_in_size(value, sums.whole().times(factor)) {
            return Judgement::Unexplained;
        }
        let is_paid = expected.is_sign_negative() != self.options.paid_is_positive;
        self.found.total_gap.get_or_insert(if is_paid { -gap } else { gap }.into());
        Judgement::IsOut(if value.is_sign_negative() { -expected.abs() } else { expected.abs() })
    }

    pub fn add(
        &mut self,
        location: Location,
        label: &str,
        value: Decimal,
        claim: Claim,
        mut judgement: Judgement,
    ) {
        if judgement == Judgement::Unexplained && claim.is_a_total() && !value.is_zero() {
            if self.options.confirms(Topic::Totals) {
                judgement = Judgement::LeftOut;
            } else if self.options.total.is_none() && self.found.possible_total.is_none() {
                let by_sign = value.is_sign_negative().then_some(self.options.paid_is_positive);
                self.found.possible_total = Some(PossibleTotal {
                    index: self.found.amounts.len(),
                    net: round(value.abs() / self.deriver.vat_factor(claim), 2),
                    you_pay: claim.you_pay.or(by_sign),
                    unstated_vat: self.deriver.unstated_vat(value),
                });
            }
        }
        let share = match claim.kind {
            ClaimKind::Vat if claim.is_whole => claim.rate,
            _ => (Hints::new(label).has(Word::Imbalance) && names_the_lines(label)).then_some(Decimal::ONE),
        };
        let by_the_lines = share
            .filter(|_| judgement == Judgement::Unexplained)
            .map(|share| round(self.deriver.sums.whole().amount * share, 2));
        self.deriver.note(value, claim, judgement);
        if !value.is_zero() || judgement != Judgement::Unexplained {
            let (label, value) = (label.to_owned(), Some(value));
            self.found.amounts.push(StatedAmount { location, label, value, judgement, by_the_lines, claim });
        }
    }

    /// A total may include any of the other charges, with VAT or without. So if there are some, there is no
    /// saying what it should have been, and it is only named.
    pub fn finish(self) -> OtherAmounts<'u> {
        let mut found = self.found;
        let is_a_charge =
            |amount: &StatedAmount| amount.judgement == Judgement::Unexplained && !amount.claim.is_a_total();
        if found.amounts.iter().any(is_a_charge) {
            (found.total_gap, found.possible_total) = (None, None);
            for amount in &mut found.amounts {
                if let Judgement::IsOut(_) = amount.judgement {
                    amount.judgement = Judgement::Unexplained;
                }
            }
        }
        found
    }
}

/// Whether each figure is one that its list already has, for the same site, day or thing. A summary bills that twice.
fn repeated_parts(figures: &[LooseFigure], sums: &Subtotals) -> Vec<bool> {
    // A list may have a blank row in it.
    let lists = figures.chunk_by(|one, next| next.line <= one.line.saturating_add(2));
    let mut repeats = Vec::new();
    for list in lists {
        let mut seen = FxHashSet::default();
        repeats.extend(list.iter().map(|LooseFigure { column, names, value, label, .. }| {
            let parts: Vec<&String> = names.iter().filter(|name| !sums.named(name).is_empty()).collect();
            let subject = if parts.is_empty() { names.iter().collect() } else { parts };
            !subject.is_empty() && !Claim::new(label).is_a_total() && !seen.insert((column, subject, value))
        }));
    }
    repeats
}
