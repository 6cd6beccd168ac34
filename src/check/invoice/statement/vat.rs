//! Holds VAT to its rate and to the amounts that it is charged on.

use rust_decimal::{Decimal, dec};

use super::backing::Sum;
use super::lines::REACH;
use super::sums::{Cover, Open};
use super::tracer::{Doubt, Item, Source, Tracer};
use crate::check::{AmountKind, Topic};
use crate::input::{Hints, Word};
use crate::model::round;

impl Tracer<'_> {
    /// The rate that the user gave, or else that the item or its invoice states, or else the usual ones.
    pub fn vat_rates(&self, index: usize) -> Vec<Decimal> {
        let (options, stated) = (self.options(), &self.list.wording.vat_rates);
        match self.items[index].stated.label.vat_rate {
            _ if options.vat.is_some() => options.vat_rates(),
            Some(own) => vec![own],
            None if stated.is_empty() => options.vat_rates(),
            None => stated.clone(),
        }
    }

    pub fn tax(&mut self, index: usize, stack: &mut Vec<Open>) {
        let Item { stated, amount, .. } = &self.items[index];
        let (amount, tolerance, mut rates) = (*amount, self.tolerance(), self.vat_rates(index));
        let is_stated = rates.len() == 1;
        let may_be_nil = stated.label.vat_rate.is_none() || self.list.wording.is_reverse_charged;
        if amount.is_zero() && may_be_nil && self.options().vat.is_none() {
            rates = vec![Decimal::ZERO];
        } else if Hints::new(&stated.text).is_reverse_charged() && !amount.is_zero() {
            return self.note_reverse_charge(index, &rates, stack);
        }
        let from: Vec<usize> = [0].into_iter().chain((1..stack.len()).rev().take(REACH)).collect();
        // Beside other amounts, it is on all of its row or on the last of them.
        let row = stack.iter().rev().take_while(|it| self.items[it.item].stated.line == stated.line).count();
        let last = |count: usize| {
            let open = (stack.len() - count..stack.len()).map(|at| (at, Decimal::ONE)).collect();
            Cover { open, half_hours: None }
        };
        let mut covers = match stated.is_beside && !stack.is_empty() {
            true => vec![last(row.max(1)), last(1)],
            false => self.covers(index, stack, &from),
        };
        covers.iter_mut().for_each(|cover| cover.open.retain(|it| stack[it.0].vat.is_none()));
        covers.retain(|cover| cover.net(stack, true).count > 0);
        // With several rates, each may be on any one line.
        let is_one_of_several = !stated.is_beside
            && self
                .items
                .iter()
                .filter(|it| it.kind == AmountKind::Vat && it.stated.value != stated.value)
                .count()
                > 0;
        let singles =
            (0..stack.len()).rev().take(REACH).filter(|&at| is_one_of_several && stack[at].vat.is_none());
        let singles = singles.map(|at| Cover { open: vec![(at, Decimal::ONE)], half_hours: None });
        let variants = covers.iter().take(4).flat_map(|cover| self.variants(cover, stack));
        let gives = |cover: Cover| {
            let base = self.beneath(cover.taxable(stack));
            // A net that is miswritten need not have been taxed as it is written.
            let items = cover.open.iter().map(|it| &self.items[stack[it.0].item]);
            let right = Sum {
                amount: base.amount - items.filter_map(|it| it.fault).map(|it| it.1).sum::<Decimal>(),
                ..base
            };
            Some((
                cover,
                rates
                    .iter()
                    .copied()
                    .find(|&rate| [base, right].iter().any(|it| it.times(rate).gives(amount, tolerance)))?,
            ))
        };
        let found = covers.iter().cloned().chain(singles).chain(variants).find_map(gives);

        let charged = stack.iter().filter_map(|it| it.vat).map(Sum::of).reduce(|a, b| a + b);
        let follows_a_total = stack.last().is_some_and(|it| self.items[it.item].kind == AmountKind::Sum);
        let is_their_total = (follows_a_total || Hints::new(&stated.text).has(Word::Total | Word::Due))
            && charged.is_some_and(|it| it.gives(amount, tolerance));
        let is_right = found.is_some();
        let whole = covers.iter().filter(|cover| cover.open.len() == covers[0].open.len());
        let pairs = whole.flat_map(|cover| rates.iter().map(move |&rate| (cover.clone(), rate)));
        let nearest = pairs.min_by_key(|(cover, rate)| (cover.taxable(stack).amount * rate - amount).abs());
        let Some((cover, rate)) = found.or(nearest).filter(|_| is_right || !is_their_total) else {
            let item = &mut self.items[index];
            if is_their_total {
                item.source = Source::Restated;
            } else if charged.is_some_and(|it| it.gives(amount, tolerance)) && !item.stated.is_in_prose {
                (item.source, item.fault) = (Source::Repeat, Some((Decimal::ZERO, amount)));
            }
            return stack.extend((!is_their_total).then_some(Open {
                item: index,
                net: Sum::default(),
                vat: Some(amount),
                exempt: Decimal::ZERO,
            }));
        };

        let (covered, net) = (cover.net(stack, true), cover.taxable(stack));
        let due = round(net.amount * rate, 2);
        // Some line may bear no VAT, or bear it at another rate.
        let is_exempt = |it: &Item| self.beneath(net).times(rate).gives(amount + it.amount * rate, tolerance);
        let is_unsure = is_one_of_several
            || self.items[..index]
                .iter()
                .filter(|it| it.kind == AmountKind::Line && it.source == Source::Nothing)
                .any(is_exempt)
            || cover.half_hours.is_some()
                && self.list.table.is_none()
                && (amount - due).abs() * Decimal::TWO > due.abs()
                && ![dec!(0.2), dec!(0.05)]
                    .iter()
                    .any(|&usual| self.beneath(net).times(usual).gives(amount, tolerance));
        // No rate is above the standard one.
        let is_plain =
            is_stated || rate == dec!(0.2) && amount.abs() > due.abs() && !(amount * due).is_sign_negative();
        let asks = !self.options().confirms(Topic::Totals);
        let item = &mut self.items[index];
        if is_right || is_plain && !is_unsure {
            item.source = Source::Vat { rate, base: net.amount };
            item.fault = (!is_right).then_some((due, amount - due));
        } else if !is_unsure && asks {
            item.doubt = Some(Doubt::VatRate);
        }
        self.close(index, &cover, stack);
        stack.push(Open { item: index, net: covered, vat: Some(amount), exempt: Decimal::ZERO });
    }

    /// VAT that the customer accounts for may be shown, but must not be added to the total.
    fn note_reverse_charge(&mut self, index: usize, rates: &[Decimal], stack: &mut Vec<Open>) {
        let (amount, tolerance) = (self.items[index].amount, self.tolerance());
        let with_it = stack.iter().fold(Sum::of(amount), |sum, it| sum + it.net);
        let is_its_base = |it: &Open| {
            let base = self.beneath(Sum { amount: it.net.amount.abs(), ..it.net });
            rates.iter().any(|&rate| base.times(rate).gives(amount.abs(), tolerance))
        };
        if self.items.get(index + 1).is_some_and(|next| with_it.gives(next.amount, tolerance)) {
            let item = &mut self.items[index];
            (item.source, item.fault) = (Source::ReverseCharged, Some((Decimal::ZERO, amount)));
            stack.push(Open { item: index, net: Sum::default(), vat: Some(amount), exempt: Decimal::ZERO });
        } else if stack.iter().any(is_its_base) {
            self.items[index].source = Source::ReverseCharged;
        }
    }

    /// VAT may have been worked out for each half-hour, and so be rounded as often.
    fn beneath(&self, net: Sum) -> Sum {
        Sum {
            count: net.count.max(self.claimed.keys().map(|&part| self.backing.parts[part].sum.count).sum()),
            ..net
        }
    }
}
