//! Pairs the lines that no sum gives with the charges that no line bills.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashSet;

use super::backing::{ChargeKind, Group};
use super::lines::REACH;
use super::tracer::{Doubt, Item, Source, Tracer};
use super::{IMBALANCE, STATED};
use crate::check::AmountKind;
use crate::check::read::share_as_fraction;
use crate::input::Hints;
use crate::input::text::squash;

const MOST_IN_A_LINE: usize = 8;

impl Tracer<'_> {
    pub fn pair_left_overs(&mut self) {
        let mut by_source = BTreeMap::<_, Vec<usize>>::new();
        for index in self.left_over_lines() {
            let stated = &self.items[index].stated;
            if let Some(name) = self.options().trace_of(&stated.text) {
                let site = self.scope.site(stated).and_then(|_| self.scope.named(stated).into_iter().next());
                by_source.entry((name, site)).or_default().push(index);
            }
        }
        for ((name, part), lines) in by_source {
            self.trace_by_hand(lines, name, part.as_deref().unwrap_or(&self.scope.parts));
        }
        self.find_the_share();
        let runs = self.runs();
        for index in self.left_over_lines() {
            self.take(index, &runs);
        }
        self.join_lines();
        let (lines, is_anchored) = (self.left_over_lines(), !self.claimed.is_empty());
        let named: Vec<(usize, Group)> =
            lines.into_iter().filter_map(|it| Some((it, self.by_name(it)?))).collect();
        for (index, group) in &named {
            if self.is_free(group) && self.is_plainly_for(*index, group, &named, is_anchored) {
                self.pair(*index, group);
            }
        }
        for index in self.left_over_lines() {
            if let Some(group) = self.by_size(index) {
                self.pair(index, &group);
            }
        }
        // Words only break ties, so a line that reads as a fee may be for the charge that no other line has.
        for index in self.left_over_lines() {
            if let Some(group) = self.by_value_alone(index) {
                self.tie(index, &group, Decimal::ONE);
            }
        }
        // A line for the imbalance may show an average price, so its own product is only a last resort.
        for index in self.left_over_lines() {
            if self.items[index].stated.label.is_the_imbalance {
                self.multiply(index);
            }
        }
    }

    pub fn left_over_lines(&self) -> Vec<usize> {
        let is_left_over = |it: &Item| {
            (it.kind, &it.source) == (AmountKind::Line, &Source::Nothing)
                && it.stated.value.is_some()
                && it.doubt.is_none()
                && self.options().trace_of(&it.stated.text) != Some(STATED)
        };
        (0..self.items.len()).filter(|&index| is_left_over(&self.items[index])).collect()
    }

    /// The sums of those of `parts` that are not yet billed, here or else by another invoice.
    pub fn left_over(&self, parts: &[usize]) -> Vec<Group> {
        let is_billed = |part: &usize| {
            self.claimed.contains_key(part) || self.backing.kind_of(*part) == ChargeKind::Derived
        };
        let free = || parts.iter().copied().filter(|part| !is_billed(part));
        // A run that this invoice credits was billed by an earlier one.
        let place = |part: &usize| &self.backing.parts[*part].place;
        let day = |part: &usize| (place(part).charge, place(part).date, &place(part).site);
        let credited: FxHashSet<_> =
            parts.iter().filter(|part| place(part).block.is_none() && is_billed(part)).map(day).collect();
        let is_elsewhere = |part: &usize| {
            self.elsewhere.taken.contains(part)
                || (place(part).is_superseded || place(part).block.is_none()) && credited.contains(&day(part))
        };
        let own = self.backing.groups(free().filter(|part| !is_elsewhere(part)));
        if own.is_empty() { self.backing.groups(free()) } else { own }
    }

    /// Each charge that is left over, and all the columns of the imbalance together.
    pub fn left_over_charges(&self) -> Vec<Group> {
        let mut groups = self.left_over(&self.scope.parts);
        groups.retain(|it| it.charges.len() == 1 || self.is_the_imbalance(it));
        groups
    }

    /// One line of a cover may be for several charges that stand together.
    pub fn runs(&self) -> Vec<Group> {
        let mut singles = self.left_over_charges();
        singles.retain(|it| it.charges.len() == 1 && self.list.table.is_none());
        (2..=MOST_IN_A_LINE).flat_map(|length| singles.windows(length)).map(Group::joined).collect()
    }

    /// Several lines that stand together may share one charge, as those for the day and the night do.
    fn join_lines(&mut self) {
        let (lines, groups) = (self.left_over_lines(), self.left_over_charges());
        if self.list.table.is_some() || groups.is_empty() {
            return;
        }
        for run in (2..=REACH).flat_map(|length| lines.windows(length)) {
            let is_open = |&it: &usize| self.items[it].source == Source::Nothing;
            let sum: Decimal = run.iter().map(|&it| self.items[it].amount).sum();
            let is_theirs = |group: &&Group| {
                group.sum.gives(sum, self.tolerance())
                    && run.iter().all(|it| is_open(it) && self.allows(*it, group))
                    && self.is_free(group)
            };
            if let Some(group) = groups.iter().find(is_theirs) {
                self.divide(group, Decimal::ONE, run);
            }
        }
    }

    /// Gives `share` of a group to several lines. Nothing shows which of them is at fault, so the last bears any fault.
    fn divide(&mut self, group: &Group, share: Decimal, lines: &[usize]) {
        self.claim(group, share);
        let (due, tolerance) = (group.sum.times(share), self.tolerance());
        let billed: Decimal = lines.iter().map(|&it| self.items[it].amount).sum();
        for &index in lines {
            let item = &mut self.items[index];
            let is_at_fault = lines.last() == Some(&index) && !due.gives(billed, tolerance);
            item.fault = is_at_fault.then(|| (item.amount - billed + due.amount, billed - due.amount));
            item.source = Source::Portion(due.amount);
            item.half_hours = Some(item.fault.map_or(item.amount, |(due, _)| due));
        }
    }

    fn is_the_imbalance(&self, group: &Group) -> bool {
        group.charges.iter().all(|&charge| self.backing.charges[charge].kind == ChargeKind::Imbalance)
    }

    fn is_called(&self, group: &Group, name: &str) -> bool {
        let bare = |name: &str| squash(&Hints::new(name).without_unit());
        matches!(group.charges[..], [only] if bare(&self.backing.charges[only].name) == bare(name))
    }

    /// Whether `CheckOptions::traces` may give a group this name.
    fn is_named(&self, group: &Group, name: &str) -> bool {
        self.is_called(group, name) || name == IMBALANCE && self.is_the_imbalance(group)
    }

    /// Traces the lines for which the user has named one column. They are for no more than `own` parts.
    fn trace_by_hand(&mut self, mut lines: Vec<usize>, name: &str, own: &[usize]) {
        // The same line may be on several invoices, each for its own part of the charge.
        let parts: Vec<Group> =
            self.scope.groups().wide.iter().filter(|it| self.is_named(it, name)).cloned().collect();
        lines.retain(|&index| !self.take(index, &parts));
        let left_over = self.left_over(own).into_iter().rfind(|it| self.is_named(it, name));
        let Some((group, &last)) = left_over.zip(lines.last()) else {
            return lines.into_iter().for_each(|index| self.multiply(index));
        };
        match self.unstated_share(&group, &lines) {
            None if lines.len() == 1 => self.pair(last, &group),
            unstated => {
                let share = unstated.or(self.known_shares(last).pop()).unwrap_or(Decimal::ONE);
                self.divide(&group, share, &lines);
                let doubt = unstated.map(Doubt::Share).or_else(|| self.spread(&group, &lines));
                lines.iter().for_each(|&index| self.items[index].doubt = doubt.clone());
            }
        }
    }

    /// The sum that a line names: a site's or a day's, a column's, or the imbalance.
    fn by_name(&self, index: usize) -> Option<Group> {
        let Item { stated, amount, .. } = &self.items[index];
        let nearest = |groups: Vec<Group>| {
            groups
                .into_iter()
                .filter(|it| self.allows(index, it))
                .min_by_key(|it| (it.sum.amount - amount).abs())
        };
        let named = self.scope.named(stated);
        if !named.is_empty() {
            let may_be_its_sum = stated.among_lines.is_none() || stated.label.is_a_sum();
            return nearest(
                named.iter().filter(|_| may_be_its_sum).flat_map(|parts| self.left_over(parts)).collect(),
            );
        }
        let mut groups = self
            .left_over_charges()
            .into_iter()
            .filter(|_| stated.among_lines.is_none() && !stated.is_in_prose);
        let rivals = self
            .left_over_lines()
            .into_iter()
            .filter(|&it| self.items[it].stated.label.is_the_imbalance)
            .count();
        let imbalance = nearest(
            groups
                .clone()
                .filter(|it| self.is_the_imbalance(it) && stated.label.is_the_imbalance && rivals == 1)
                .collect(),
        );
        groups.find(|group| self.is_called(group, &stated.text)).or(imbalance)
    }

    /// Whether a line is for the sum that it names, though `named` has every line that names one. Money for a site or
    /// a day may be for something else, unless it is near the sum or other lines have been traced.
    fn is_plainly_for(
        &self,
        index: usize,
        group: &Group,
        named: &[(usize, Group)],
        is_anchored: bool,
    ) -> bool {
        let Item { stated, amount, .. } = &self.items[index];
        let gap = |amount: Decimal| (amount.abs() - group.sum.amount.abs()).abs();
        let rivals =
            named.iter().filter(|it| it.0 != index && it.1.sum == group.sum).map(|it| &self.items[it.0]);
        let is_nearest =
            rivals.filter(|it| !it.stated.label.is_a_sum() && !stated.label.is_a_sum()).all(|it| {
                let is_named_better = stated.label.is_the_imbalance && !it.stated.label.is_the_imbalance;
                is_named_better || gap(*amount) <= gap(it.amount).min(gap(amount + it.amount))
            });
        let is_near = gap(*amount) * dec!(4) <= group.sum.amount.abs();
        is_nearest
            && (is_near
                || is_anchored
                || stated.label.is_the_imbalance
                || self.scope.named(stated).is_empty())
    }

    /// All that is left over, if just this line is near it and the lines beside it are traced.
    fn by_size(&self, index: usize) -> Option<Group> {
        let groups = [self.left_over_charges(), self.runs()].concat();
        let group = groups
            .last()
            .filter(|last| groups.iter().all(|it| it.charges.iter().all(|it| last.charges.contains(it))))?;
        let is_near = |&line: &usize| {
            let Item { stated, amount, .. } = &self.items[line];
            let is_reversed = self
                .known_shares(line)
                .into_iter()
                .any(|share| group.sum.times(share).gives(-amount, self.tolerance()));
            (is_reversed || (amount - group.sum.amount).abs() * dec!(4) <= group.sum.amount.abs())
                && stated.among_lines.is_none()
                && !stated.is_in_prose
        };
        let beside = self.between_sums(index);
        let is_plain = beside.iter().all(|&it| it == index || self.items[it].source != Source::Nothing)
            && (beside.len() > 1 || self.claimed.is_empty());
        let near: Vec<usize> = self.left_over_lines().into_iter().filter(is_near).collect();
        (near == [index] && is_plain && self.allows(index, group) && self.items.len() > 1)
            .then(|| group.clone())
    }

    /// The charge that is left over and comes to just this line of an invoice.
    fn by_value_alone(&self, index: usize) -> Option<Group> {
        let is_an_invoice =
            self.list.table.is_none() && self.items.iter().any(|it| it.kind == AmountKind::Sum);
        let gives = |group: &Group| group.sum.gives(self.items[index].amount, self.tolerance());
        is_an_invoice.then(|| self.left_over_charges())?.into_iter().find(gives)
    }

    /// The lines from the sum before an item to the sum after it.
    fn between_sums(&self, index: usize) -> Vec<usize> {
        let is_a_line = |it: &usize| self.items[*it].kind == AmountKind::Line;
        (0..index)
            .rev()
            .take_while(is_a_line)
            .chain((index..self.items.len()).take_while(is_a_line))
            .collect()
    }

    fn pair(&mut self, index: usize, group: &Group) {
        let (options, sum) = (self.options(), group.sum.amount);
        let share_of =
            |item: &Item| if let Source::Charges { share, .. } = item.source { Some(share) } else { None };
        let beside: Vec<Decimal> =
            self.between_sums(index).into_iter().filter_map(|it| share_of(&self.items[it])).collect();
        let usual = self
            .items
            .iter()
            .filter_map(share_of)
            .chain(self.known_shares(index))
            .find(|share| *share != Decimal::ONE);
        let stated = &self.items[index].stated;
        let given =
            options.rate_for(&stated.text).filter(|_| stated.rate.is_none()).and_then(share_as_fraction);
        let plain = beside.first().copied().filter(|first| beside.iter().all(|share| share == first));
        let is_alone = self.claimed.is_empty();
        let amount = self.amounts(index).min_by_key(|amount| (amount - sum).abs()).unwrap_or_default();

        // With nothing else to show which way the list goes, a line that goes the other way may only be written so.
        let is_anchored = !is_alone
            || self.list.wording.is_a_credit
            || self.items.iter().any(|it| it.stated.label.names_the_payer);
        if (amount * sum).is_sign_negative()
            && !is_anchored
            && !self.is_the_typed_total(index)
            && options.trace_of(&stated.text).is_none()
        {
            return self.doubt_as_a_total(index, amount, sum, None);
        }
        self.items[index].amount = amount;
        self.tie(index, group, given.or(plain).unwrap_or(Decimal::ONE));
        let which = usual.filter(|_| given.or(plain).is_none() && self.items[index].fault.is_some());
        let share = self.unstated_share(group, &[index]).filter(|_| self.items[index].fault.is_some());
        let terms = || share.map(Doubt::Share).or_else(|| self.spread(group, &[index]));
        self.items[index].doubt = which.map(Doubt::WhichShare).or_else(terms);
    }
}
