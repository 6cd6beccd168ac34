//! Goes through the sums of money in the order that they stand, and records what each turns out to be.

use rust_decimal::Decimal;

use super::loose::LooseFigure;
use super::sums::LineGroup;
use super::{Claim, Derivation, Deriver, Judgement, Location, OtherAmounts, PossibleTotal, StatedAmount};
use crate::check::{CheckOptions, Topic};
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
        for figure in &figures {
            let (location, LooseFigure { label, claim, .. }) =
                (Location { line: figure.line, ..location.clone() }, figure);
            let Some(value) = figure.value else {
                let (label, judgement) = (label.clone(), Judgement::Unexplained);
                self.found.amounts.push(StatedAmount {
                    location,
                    label,
                    value: None,
                    judgement,
                    claim: *claim,
                });
                continue;
            };
            let as_a_side = || {
                let is_a_side =
                    !claim.is_whole && sides.iter().flatten().any(|&side| sums.agrees_in_size(value, side));
                is_a_side.then_some(Derivation::LINES)
            };
            let judgement = match self.deriver.explain_loose(figure, location.table).or_else(as_a_side) {
                Some(derivation) => Judgement::Follows(derivation),
                None if figure.may_be_a_volume && sums.is_a_volume(value) => continue,
                None if gives_the_sum && claim.is_whole && claim.is_a_total() => {
                    self.out_on_a_cover(value, *claim)
                }
                None => Judgement::Unexplained,
            };
            gives_the_sum |= claim.is_whole && sums.agrees_in_size(value, sums.whole());
            // A site's or a day's figure is no total of the bill, whatever its column is headed.
            let is_of_a_part = judgement == Judgement::Unexplained
                && figure.names.iter().any(|name| !sums.named(name).is_empty());
            self.add(location, label, value, if is_of_a_part { Claim::new("") } else { *claim }, judgement);
        }
    }

    /// A cover's total need not have the table's sign, so only its size is compared.
    fn out_on_a_cover(&mut self, value: Decimal, claim: Claim) -> Judgement {
        let (sums, factor) = (self.deriver.sums, self.deriver.vat_factor(claim));
        let expected = self.deriver.expected(sums.whole(), claim);
        let gap = value.abs() - expected.abs();
        if sums.agrees_in_size(value, sums.whole().times(factor)) {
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
        self.deriver.note(value, claim, judgement);
        if !value.is_zero() || judgement != Judgement::Unexplained {
            let (label, value) = (label.to_owned(), Some(value));
            self.found.amounts.push(StatedAmount { location, label, value, judgement, claim });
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
