//! Holds each subtotal, total and VAT of a list to the amounts that it covers.
//!
//! The amounts not yet covered are kept on a stack. A sum takes some off the top, with any half-hours that have no line
//! of their own, and takes their place. So nothing is used twice.

use std::ops::Add;

use rust_decimal::{Decimal, dec};

use super::backing::{ChargeKind, Group, Sum};
use super::label::Kind;
use super::lines::REACH;
use super::tracer::{Doubt, Item, Source, Tracer};
use crate::check::invoice::Formula;
use crate::check::{AmountKind, Topic};
use crate::input::said;

/// Each way of counting this many lines is tried, where their signs are in doubt.
const MOST_IN_DOUBT: usize = 5;

/// An amount that no sum has covered yet.
#[derive(Clone, Copy)]
pub struct Open {
    pub item: usize,
    pub net: Sum,
    /// Known once VAT has been charged on it.
    pub vat: Option<Decimal>,
    /// How much of the net is said to bear none.
    pub exempt: Decimal,
}

/// What a sum or VAT may cover.
#[derive(Clone)]
pub struct Cover {
    /// Positions in the stack, each with the sign that it is counted at. Zero leaves it out.
    pub open: Vec<(usize, Decimal)>,
    pub half_hours: Option<Group>,
}

impl Cover {
    fn each<'a>(&'a self, stack: &'a [Open]) -> impl Iterator<Item = Open> {
        self.open.iter().map(|&(at, sign)| Open {
            net: stack[at].net.times(sign),
            exempt: stack[at].exempt * sign,
            ..stack[at]
        })
    }

    fn exempt(&self, stack: &[Open]) -> Decimal {
        self.each(stack).map(|it| it.exempt).sum()
    }

    /// What VAT has yet to be charged on.
    pub fn taxable(&self, stack: &[Open]) -> Sum {
        let net = self.net(stack, true);
        Sum { amount: net.amount - self.exempt(stack), ..net }
    }

    /// The net of all that it covers, or of only what has borne no VAT.
    pub fn net(&self, stack: &[Open], is_untaxed: bool) -> Sum {
        let own = self.each(stack).filter(|it| !is_untaxed || it.vat.is_none()).map(|it| it.net);
        own.chain(self.half_hours.as_ref().map(|it| it.sum)).fold(Sum::default(), Add::add)
    }

    pub fn vat(&self, stack: &[Open]) -> Option<Decimal> {
        self.each(stack).filter_map(|it| it.vat).reduce(Add::add)
    }
}

impl Tracer<'_> {
    pub fn add_up(&mut self) {
        let mut stack: Vec<Open> = Vec::new();
        for index in 0..self.items.len() {
            let Item { ref stated, kind, ref source, amount, .. } = self.items[index].clone();
            let is_a_copy = |above: &Item| {
                (&above.stated.text, above.stated.value, above.stated.line + 1)
                    == (&stated.text, stated.value, stated.line)
            };
            match (kind, source) {
                _ if stated.value.is_none() => {}
                (_, Source::Restated | Source::Above { .. }) => {}
                (AmountKind::Vat, _) => self.tax(index, &mut stack),
                (AmountKind::Sum, Source::Nothing)
                    if self.items[..index].iter().rev().take(REACH).any(is_a_copy) => {}
                (AmountKind::Sum, Source::Nothing) if self.totals_a_taxed_column(index) => {}
                (AmountKind::Sum, Source::Nothing) => self.total(index, &mut stack),
                _ => {
                    self.take_a_percentage(index, stack.last().copied());
                    // A table's totals may each be of its half-hours before they were rounded.
                    let count = if let (Source::Charges { sum, .. }, Some(_)) = (source, &stated.among_lines)
                    {
                        sum.count
                    } else {
                        1
                    };
                    let exempt = if stated.label.bears_no_vat { amount } else { Decimal::ZERO };
                    stack.push(Open { item: index, net: Sum { amount, count }, vat: None, exempt })
                }
            }
        }
        // What is in doubt or left out is not asked for.
        let unsure = self.items.iter().filter(|it| {
            it.kind == AmountKind::Sum && matches!(it.source, Source::Nothing | Source::LeftOut)
        });
        let unsure: Decimal = unsure.filter_map(|it| it.fault).map(|it| it.1).sum();
        self.items
            .iter_mut()
            .filter(|it| matches!(it.source, Source::Nothing | Source::LeftOut))
            .for_each(|it| it.fault = None);
        let net = stack.iter().map(|it| it.net.amount).sum::<Decimal>() - unsure;
        self.totals = [net, net + stack.iter().filter_map(|it| it.vat).sum::<Decimal>()];
    }

    /// Traces a line such as "Fee (8%)" to the sum just above it, through which the faults beneath that then pass.
    fn take_a_percentage(&mut self, index: usize, above: Option<Open>) {
        let Item { stated, source, amount, .. } = &self.items[index];
        let above = above.filter(|it| {
            self.items[it.item].kind == AmountKind::Sum && it.vat.is_none() && *source == Source::Nothing
        });
        let Some((Open { net, .. }, rate)) = above.zip(said::percentage(&stated.text)) else { return };
        let is_deducted = (amount * net.amount).is_sign_negative();
        let (due, amount) = (net.amount * if is_deducted { -rate } else { rate }, *amount);
        if (amount - due).abs() * Decimal::TWO > due.abs() {
            return;
        }
        let factor = if is_deducted || self.may_be_reversed(&self.items[index]) {
            Decimal::ONE - rate
        } else {
            Decimal::ONE + rate
        };
        self.claimed.values_mut().for_each(|share| *share *= factor);
        self.items[..index].iter_mut().filter_map(|it| it.fault.as_mut()).for_each(|fault| fault.1 *= factor);
        self.items[index].fault =
            (!Sum::of(due).gives(amount, self.tolerance())).then_some((due, amount - due));
        self.items[index].source = Source::Percentage { rate, base: net.amount };
    }

    /// What an item may cover as written, the likeliest first. `from` are the places in the stack at which it may start.
    pub fn covers(&self, index: usize, stack: &[Open], from: &[usize]) -> Vec<Cover> {
        let (scope, stated, is_final) = (self.scope, &self.items[index].stated, self.is_final(index));
        let column = stated.among_lines.as_ref().and_then(|it| it.charge);
        let mut sets =
            if is_final { Vec::new() } else { [scope.beside(stated), scope.above(stated)].concat() };
        // An invoice that works out its other lines has one for the half-hours too.
        let is_itemised = !self.claimed.is_empty()
            || self.items.iter().any(|it| matches!(it.source, Source::Product { .. }));
        if self.list.table.is_some() || !is_itemised {
            sets.push(scope.parts.clone());
            sets.extend(self.list.table.map(|_| (0..self.backing.parts.len()).collect()));
        }
        let is_whole = |it: &Group, all: &[Group]| {
            let is_imbalance = self.backing.has_any(it, ChargeKind::Imbalance);
            it.charges[..] == Vec::from_iter(column)
                || is_imbalance
                    && (it.charges.len() > 1
                        || all
                            .iter()
                            .filter(|it| {
                                it.charges.len() == 1 && self.backing.has_any(it, ChargeKind::Imbalance)
                            })
                            .count()
                            == 1)
        };
        let mut rests: Vec<Option<Group>> = Vec::new();
        for groups in sets.iter().map(|parts| self.left_over(parts)) {
            rests.extend(groups.iter().filter(|it| is_whole(it, &groups)).cloned().map(Some));
        }
        // The total of a table covers its lines, whatever else it covers.
        let is_open = |part: &usize| {
            Some(self.backing.parts[*part].place.charge) == column && !self.claimed.contains_key(part)
        };
        if !(is_final
            && self
                .backing
                .charges
                .get(column.unwrap_or(usize::MAX))
                .is_some_and(|it| it.kind != ChargeKind::Derived)
            && scope.parts.iter().any(is_open))
        {
            rests.insert(0, None);
        }
        let mut covers = Vec::new();
        for &from in from {
            let all: Vec<(usize, Decimal)> = (from..stack.len()).map(|at| (at, Decimal::ONE)).collect();
            let mut own = all.clone();
            own.retain(|it| self.items[stack[it.0].item].stated.column == stated.column);
            let has_columns = own.len() < all.len() && self.has_figures_beside(index);
            for open in [all].into_iter().chain(has_columns.then_some(own)) {
                covers
                    .extend(rests.iter().map(|rest| Cover { open: open.clone(), half_hours: rest.clone() }));
            }
        }
        covers.retain(|it| !it.open.is_empty() || it.half_hours.is_some());
        covers
    }

    /// The start of the stack, and each place just after a sum.
    pub fn breaks(&self, stack: &[Open]) -> Vec<usize> {
        let follows_a_sum =
            |at: &usize| self.items[stack[at - 1].item].stated.label.is_a_sum() || *at == stack.len();
        [0].into_iter().chain((1..=stack.len()).rev().take(REACH).filter(follows_a_sum)).collect()
    }

    /// The other ways of counting what `cover` has. A line with nothing behind it may be a deduction, or only for information.
    pub fn variants(&self, cover: &Cover, stack: &[Open]) -> Vec<Cover> {
        let first_traced =
            self.items.iter().position(|it| it.source != Source::Nothing && it.kind == AmountKind::Line);
        // Where a fee has a minus sign, another product with none is no deduction.
        let has_signed_products = self.items.iter().any(|it| {
            matches!(it.source, Source::Product { .. }) && it.stated.is_negative() && it.stated.label.is_extra
        });
        let signs = |&(at, _): &(usize, Decimal)| {
            let (index, item) = (stack[at].item, &self.items[stack[at].item]);
            let is_in_the_sum = first_traced.is_some_and(|first| first < index)
                && !self.is_loose(item)
                && !item.stated.label.is_a_sum();
            match item.source {
                _ if item.stated.label.is_deducted && item.stated.value > Some(Decimal::ZERO) => Vec::new(),
                Source::Nothing if item.kind == AmountKind::Line && is_in_the_sum => vec![dec!(-1)],
                Source::Nothing if item.kind == AmountKind::Line => vec![dec!(-1), dec!(0)],
                Source::Product { .. } | Source::Percentage { .. }
                    if item.stated.value > Some(Decimal::ZERO) && !has_signed_products =>
                {
                    vec![dec!(-1)]
                }
                _ => Vec::new(),
            }
        };
        let mut covers = vec![cover.clone()];
        for (place, signs) in
            cover.open.iter().map(signs).enumerate().filter(|it| !it.1.is_empty()).rev().take(MOST_IN_DOUBT)
        {
            for (mut cover, sign) in
                covers.clone().into_iter().flat_map(|it| signs.iter().map(move |sign| (it.clone(), *sign)))
            {
                cover.open[place].1 = sign;
                covers.push(cover);
            }
        }
        covers.split_off(1)
    }

    /// Whether a line with nothing behind it may well not count as it is written.
    fn is_loose(&self, Item { stated, source, kind, .. }: &Item) -> bool {
        (source, *kind) == (&Source::Nothing, AmountKind::Line)
            && (stated.is_in_prose || stated.label.may_be_deducted && stated.value > Some(Decimal::ZERO))
    }

    /// Takes what `cover` has off the stack, with the signs that it gives them.
    pub fn close(&mut self, index: usize, cover: &Cover, stack: &mut Vec<Open>) {
        if let Some(group) = &cover.half_hours {
            self.items[index].half_hours = Some(group.sum.amount);
            self.claim(group, Decimal::ONE);
        }
        for &(at, sign) in cover.open.iter().rev() {
            let item = &mut self.items[stack.remove(at).item];
            if sign.is_sign_negative() {
                (item.amount, item.fault) = (-item.amount, item.fault.map(|(due, fault)| (-due, -fault)));
            }
        }
    }

    /// Each figure that a sum may be, with the VAT in it and any rate that it adds unseen. The last is what it should be.
    fn targets(&self, index: usize, cover: &Cover, stack: &[Open]) -> Vec<(Sum, Option<Decimal>)> {
        let (label, net, vat) = (self.items[index].stated.label, cover.net(stack, false), cover.vat(stack));
        let is_before_vat = self.items.get(index + 1).is_some_and(|next| next.kind == AmountKind::Vat);
        let stated = self.options().vat.is_some()
            || label.vat_rate.is_some()
            || !self.list.wording.vat_rates.is_empty();
        let rates =
            self.vat_rates(index).into_iter().rev().map(|rate| (net.times(Decimal::ONE + rate), Some(rate)));
        match (label.kind, vat) {
            (Kind::Net, _) | (Kind::Total | Kind::Item, _) if label.kind == Kind::Net || is_before_vat => {
                vec![(net, None)]
            }
            (_, Some(vat)) => vec![(net + Sum::of(vat), None)],
            // Gross revenue is before a fee, and VAT is still to come.
            (Kind::Gross, None) if self.items[index..].iter().all(|it| it.kind != AmountKind::Vat) => {
                (!stated).then_some((net, None)).into_iter().chain(rates).collect()
            }
            (_, None) => {
                rates.filter(|_| stated || self.list.wording.includes_vat).chain([(net, None)]).collect()
            }
        }
    }

    fn total(&mut self, index: usize, stack: &mut Vec<Open>) {
        let (amount, is_final) = (self.items[index].amount, self.is_final(index));
        let breaks = if is_final { vec![0] } else { self.breaks(stack) };
        let any: Vec<usize> =
            breaks.iter().copied().chain((1..stack.len()).rev().take(REACH).filter(|_| !is_final)).collect();
        let usual = self.covers(index, stack, &breaks);
        let gives = |cover: Cover| {
            let (_, rate) = self
                .targets(index, &cover, stack)
                .into_iter()
                .find(|it| it.0.gives(amount, self.tolerance()))?;
            Some((cover, rate))
        };
        let mut variants = usual.iter().flat_map(|cover| self.variants(cover, stack));
        let found =
            self.covers(index, stack, &any).into_iter().find_map(gives).or_else(|| variants.find_map(gives));
        let gap = |cover: &Cover| {
            self.targets(index, cover, stack).last().map_or(Decimal::MAX, |it| (amount - it.0.amount).abs())
        };
        let is_right = found.is_some();
        if !is_right && self.is_restated(index) {
            return self.items[index].source = Source::Restated;
        }
        // A line whose words say that it goes the other way is counted so, if that comes nearer.
        let is_open = self.is_the_typed_total(index);
        let is_as_labelled = |cover: &Cover| {
            cover.open.iter().all(|&(at, sign)| {
                let item = &self.items[stack[at].item];
                sign == Decimal::ONE
                    || !sign.is_zero() && self.may_be_reversed(item)
                    || is_open && (sign.is_zero() || self.is_loose(item))
            })
        };
        let others: Vec<Cover> =
            usual.iter().filter(|_| !is_right).flat_map(|cover| self.variants(cover, stack)).collect();
        let nearest = || {
            usual
                .iter()
                .chain(others.iter().filter(|it| is_as_labelled(it)))
                .min_by_key(|cover| gap(cover))
                .map(|it| (it.clone(), self.targets(index, it, stack).last().and_then(|it| it.1)))
        };
        let Some((cover, rate)) = found.or_else(nearest) else { return };

        let (net, vat, factor) =
            (cover.net(stack, false), cover.vat(stack), Decimal::ONE + rate.unwrap_or_default());
        let expected = self.targets(index, &cover, stack).last().map_or(net.amount, |it| it.0.amount);
        let fault = if is_right { Decimal::ZERO } else { (amount - expected) / factor };
        // A list that has minus signs does not leave them off its other lines.
        let is_negative = |it: &Item| it.kind == AmountKind::Line && it.stated.is_negative();
        let is_signed =
            self.items.iter().any(is_negative) && self.items[index].stated.value > Some(Decimal::ZERO);
        let is_nearest = is_right
            || is_signed && self.is_built_on(index)
            || others.iter().all(|other| gap(other) >= gap(&cover));
        self.items[index].source = Source::Above { vat: rate };
        if !is_right {
            self.items[index].fault = Some((expected, fault));
            let is_firm = self.is_the_typed_total(index)
                || is_nearest && self.is_plainly_wrong(index, &cover, stack, expected);
            if !is_firm {
                let unstated = self.unstated_vat(amount, net).filter(|_| vat.is_none_or(|vat| vat.is_zero()));
                self.doubt_as_a_total(index, net.amount + fault, net.amount, unstated);
            }
        }
        let exempt = cover.exempt(stack);
        self.close(index, &cover, stack);
        // Later sums are of this one as it is written, so rounding does not build up.
        let written = if expected == net.amount || vat.is_none() {
            amount / factor
        } else {
            amount - vat.unwrap_or_default()
        };
        stack.push(Open {
            item: index,
            net: Sum { amount: written, count: net.count },
            vat: vat.or(rate.map(|_| amount - written)),
            exempt,
        });
    }

    /// Holds a sum under a column of VAT, or of amounts with VAT, to that column. Says whether it is under one.
    fn totals_a_taxed_column(&mut self, index: usize) -> bool {
        let (scope, Item { stated, amount, .. }) = (self.scope, &self.items[index]);
        let column = stated.among_lines.as_ref().and_then(|it| it.charge);
        let formula = |charge: usize| self.backing.charges[charge].formula.as_ref();
        let is_taxed = |charge: &usize| {
            let terms =
                if let Some(Formula::Sum { terms, .. }) = formula(*charge) { &terms[..] } else { &[] };
            let parts = terms.iter().filter_map(|term| self.backing.charge_of[term.0? as usize]);
            parts.chain([*charge]).any(
                |it| matches!(formula(it), Some(Formula::Sum { factor, .. }) if factor.abs() != Decimal::ONE),
            )
        };
        let is_one_of_several = self.has_figures_beside(index);
        let Some(charge) = column.filter(is_taxed).filter(|_| is_one_of_several) else { return false };
        let groups = [scope.beside(stated), vec![scope.parts.clone()]]
            .into_iter()
            .flatten()
            .flat_map(|parts| self.backing.groups(parts));
        let Some(own) =
            groups.filter(|it| it.charges[..] == [charge]).min_by_key(|it| (it.sum.amount - amount).abs())
        else {
            return false;
        };
        let fault =
            (!own.sum.gives(*amount, self.tolerance())).then_some((own.sum.amount, amount - own.sum.amount));
        (self.items[index].source, self.items[index].fault) =
            (Source::Charges { charges: own.charges, share: Decimal::ONE, sum: own.sum }, fault);
        true
    }

    fn has_figures_beside(&self, index: usize) -> bool {
        let stated = &self.items[index].stated;
        let neighbours = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| self.items.get(at));
        neighbours.into_iter().any(|it| it.stated.line == stated.line && it.stated.column != stated.column)
    }

    /// Whether a sum that covers nothing new is another list's total, or that of its own column.
    fn is_restated(&self, index: usize) -> bool {
        let Item { stated, amount, .. } = &self.items[index];
        let column = stated.among_lines.as_ref().and_then(|it| it.charge);
        let is_its_column = |it: &Group| {
            it.charges[..] == Vec::from_iter(column)
                && it.sum.gives(*amount, self.tolerance())
                && (self.backing.has_any(it, ChargeKind::Derived)
                    || self.has_figures_beside(index) && !self.is_free(it))
        };
        self.elsewhere.totals.contains(&amount.abs()) || self.scope.groups().wide.iter().any(is_its_column)
    }

    fn unstated_vat(&self, amount: Decimal, net: Sum) -> Option<Decimal> {
        let gives = |rate: &Decimal| net.times(Decimal::ONE + rate).gives(amount, self.tolerance());
        self.options().vat_rates().into_iter().find(gives).filter(|_| self.options().vat.is_none())
    }

    /// Whether nothing but a fault could account for a sum that is not `expected`.
    fn is_plainly_wrong(&self, index: usize, cover: &Cover, stack: &[Open], expected: Decimal) -> bool {
        let Item { stated, amount, .. } = &self.items[index];
        let (net, covered) =
            (cover.net(stack, false), || cover.open.iter().map(|it| &self.items[stack[it.0].item]));
        let is_unsure = |it: &Item| {
            self.is_loose(it)
                || it.kind == AmountKind::Sum && matches!(it.source, Source::Nothing | Source::LeftOut)
        };
        // The customer may account for VAT that is shown and not added.
        let leaves_vat_out = stated.label.kind != Kind::Gross && net.gives(*amount, self.tolerance());
        let is_near = (amount - expected).abs() * Decimal::TWO <= expected.abs();
        let is_a_part = || self.scope.groups().all().any(|it| it.sum.gives(*amount, self.tolerance()));
        let is_in_its_place = match (&stated.among_lines, &cover.half_hours) {
            (Some(place), half_hours) => {
                place.charge.is_some() && !place.follows_a_note && !(half_hours.is_some() && is_a_part())
            }
            (None, Some(_)) => is_near && self.is_built_on(index),
            (None, None) => !stated.is_in_prose,
        };
        is_in_its_place
            && (stated.label.is_whole
                || stated.is_beside
                || self.is_built_on(index)
                || self.items[index + 1..].iter().any(|it| it.stated.label.is_whole))
            && !((amount * expected).is_sign_negative()
                && (stated.label.names_the_payer || net.gives(-amount, self.tolerance())))
            && !leaves_vat_out
            && !covered().any(is_unsure)
            && self
                .unstated_vat(*amount, net)
                .is_none_or(|_| cover.vat(stack).is_some_and(|vat| !vat.is_zero()))
    }

    /// Leaves an amount as stated, and asks whether it is the bill's total unless the user has said.
    pub fn doubt_as_a_total(&mut self, index: usize, net: Decimal, expected: Decimal, vat: Option<Decimal>) {
        let (options, item) = (self.options(), &mut self.items[index]);
        item.source = if options.confirms(Topic::Totals) { Source::LeftOut } else { Source::Nothing };
        item.doubt = (!options.confirms(Topic::Totals) && options.total.is_none()).then_some(Doubt::Total {
            net,
            expected,
            vat,
        });
    }
}
