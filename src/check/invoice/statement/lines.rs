//! Traces the lines of a list by their values, and tells them from its sums.

use rust_decimal::Decimal;

use super::backing::{ChargeKind, Group, Sum};
use super::label::Kind;
use super::scope::Groups;
use super::text::Stated;
use super::tracer::{Item, Source, SumsBy, Tracer};
use crate::check::read::share_as_fraction;
use crate::check::{AmountKind, Topic};
use crate::input::Payer;
use crate::model::Run;

/// The most amounts that are tried together, for a subtotal or for a charge that they share.
pub const REACH: usize = 64;

impl Tracer<'_> {
    pub fn trace_lines(&mut self) {
        for index in 0..self.items.len() {
            let Item { stated, kind, .. } = &self.items[index];
            let (label, is_no_line) =
                (stated.label, *kind == AmountKind::Vat || self.is_traced_by_hand(stated));
            if stated.value.is_none() || self.foots_a_column(index) || is_no_line {
                continue;
            }
            let is_traced = self.trace_line(index);
            let is_last = || self.items[index + 1..].iter().all(|it| it.stated.label.kind == Kind::Item);
            let names_no_part = || self.scope.named(&self.items[index].stated).is_empty();
            let is_a_sum = || {
                self.sums == SumsBy::Either
                    || self.items[index].stated.is_beside
                    || self.is_built_on(index)
                    || is_last()
            };
            if label.is_whole
                || label.is_a_sum()
                    && !is_traced
                    && (names_no_part() || self.items[index].stated.is_beside)
                    && is_a_sum()
            {
                self.items[index].kind = AmountKind::Sum;
            }
        }
    }

    fn is_traced_by_hand(&self, stated: &Stated) -> bool {
        self.options().trace_of(&stated.text).is_some_and(|it| !super::is_about_a_charge(it))
    }

    /// Holds a figure in a row of totals to its own column, where each row above has a total of its own. Only the last
    /// figure is then asked for. Says whether it is one of the others.
    fn foots_a_column(&mut self, index: usize) -> bool {
        let Item { stated, amount, .. } = &self.items[index];
        let is_in_the_row = |it: &&Item| it.stated.line == stated.line;
        let first = index - self.items[..index].iter().rev().take_while(is_in_the_row).count();
        let last = self.items[index + 1..].iter().take_while(is_in_the_row).last();
        let is_a_rows_total = |(it, last): (&Item, &Item)| {
            it.kind == AmountKind::Sum && it.stated.is_beside && it.stated.column == last.stated.column
        };
        if !self.items[first].stated.label.is_a_sum()
            || !self.items[..first].last().zip(last).is_some_and(is_a_rows_total)
        {
            return false;
        }
        let rows = Vec::from_iter(self.items[..first].chunk_by(|a, b| a.stated.line == b.stated.line));
        let sum = |rows: &[&[Item]]| {
            let lines = rows.iter().filter(|row| !row[0].stated.label.is_a_sum()).flat_map(|row| row.iter());
            let own =
                lines.filter(|it| (it.stated.column, &it.stated.heading) == (stated.column, &stated.heading));
            own.fold(Sum::default(), |sum, it| sum + Sum::of(it.stated.value.unwrap_or_default()))
        };
        let start = rows.iter().rposition(|row| row[0].stated.label.is_a_sum()).unwrap_or_default();
        let (value, sums) = (stated.value.unwrap_or_default(), [sum(&rows[start..]), sum(&rows)]);
        let due =
            sums[usize::from(self.is_final(index))].amount * amount.checked_div(value).unwrap_or(self.sign);
        let is_right = sums.iter().any(|sum| sum.gives(value, self.tolerance()));
        let item = &mut self.items[index];
        (item.kind, item.source) = (AmountKind::Sum, Source::Above { vat: None });
        item.fault = (!is_right).then_some((due, Decimal::ZERO));
        true
    }

    fn trace_line(&mut self, index: usize) -> bool {
        let (scope, stated) = (self.scope, self.items[index].stated.clone());
        let named = scope.named(&stated);
        let is_named = !named.is_empty();
        let own = if is_named { named } else { scope.beside(&stated) };
        let own: Vec<Group> = own.into_iter().flat_map(|parts| self.backing.groups(parts)).collect();
        let is_final = self.is_final(index);
        if !(is_final && stated.among_lines.is_some()) && self.take(index, &own) {
            return true;
        } else if (stated.label.is_a_sum()
            || self.sums != SumsBy::Both && !stated.label.is_extra && stated.rate.is_none())
            && self.sums_lines_above(index)
        {
            self.items[index].kind = AmountKind::Sum;
            return true;
        }
        let Groups { wide, days, sides } = scope.groups();
        let is_first = || self.items[..index].iter().all(|it| it.source == Source::Nothing);
        let may_be_any = match &stated.among_lines {
            Some(_) => stated.label.is_a_sum() && !stated.label.is_whole,
            None => !stated.label.is_whole || is_first(),
        };
        let sides = [Payer::You, Payer::They].into_iter().zip(sides);
        let mut sides = sides.filter(|(payer, _)| {
            stated.label.payer.map_or(stated.label.is_the_imbalance || stated.label.is_a_sum(), |own| {
                own == *payer || stated.label.is_the_imbalance
            }) && !stated.label.is_whole
        });
        if !is_named
            && may_be_any
            && (self.take(index, wide)
                || stated.text.contains(char::is_numeric) && self.take(index, days)
                || sides.any(|(_, side)| self.take(index, side)))
        {
            return true;
        } else if stated.label.is_whole {
            return false;
        }
        let is_the_same = |it: &Item| {
            (&it.stated.text, &it.stated.names, it.stated.column, it.stated.value)
                == (&stated.text, &stated.names, stated.column, stated.value)
                && it.stated.among_lines.as_ref().map(|it| (it.block, it.date, it.period))
                    == stated.among_lines.as_ref().map(|it| (it.block, it.date, it.period))
        };
        // A sum ends a site's lines. So may a heading, after which the same fixed charge may be due again.
        let ends = |at: &usize| at + 1 < index && self.items[*at].stated.label.is_a_sum();
        let is_due_once = |at: usize| {
            matches!(self.items[at].source, Source::Charges { .. })
                || self.items[at..=index].windows(2).all(|it| it[1].stated.line <= it[0].stated.line + 1)
        };
        let mut above = (0..index).rev().take(REACH).take_while(|at| !ends(at));
        let first =
            above.find(|&at| is_the_same(&self.items[at]) && self.items[at].source != Source::Nothing);
        if let Some(amount) = first.filter(|&at| is_due_once(at)).map(|at| self.items[at].amount) {
            let item = &mut self.items[index];
            (item.amount, item.source, item.fault) = (amount, Source::Repeat, Some((Decimal::ZERO, amount)));
        } else if self.restates(index, &own) {
            self.items[index].source = Source::Restated;
        } else if !stated.label.is_the_imbalance {
            self.multiply(index);
        }
        self.items[index].source != Source::Nothing
    }

    /// The shares of a charge that a line may be without a question.
    pub fn known_shares(&self, index: usize) -> Vec<Decimal> {
        let (options, stated) = (self.options(), &self.items[index].stated);
        let given = [options.rate_for(&stated.text).filter(|_| stated.rate.is_none()), options.invoice_share];
        let given = given.into_iter().flatten().filter_map(share_as_fraction);
        let is_an_item = stated.among_lines.is_none() && !stated.label.is_whole;
        let others = given
            .chain(self.list.wording.shares.iter().copied())
            .chain(self.share_found)
            .filter(|_| is_an_item);
        [Decimal::ONE].into_iter().chain(others).collect()
    }

    /// Whether an item's words and its column allow it to be of these charges.
    pub fn allows(&self, index: usize, group: &Group) -> bool {
        let stated = &self.items[index].stated;
        let column = stated.among_lines.as_ref().and_then(|it| it.charge);
        let is_derived = self.backing.has_any(group, ChargeKind::Derived);
        let corrects_a_run = || {
            let mut places = self.backing.parts_of(group).map(|part| &self.backing.parts[part].place);
            places.all(|place| place.block.is_none() || place.run > Some(Run::Sf))
        };
        let is_extra = stated.label.is_extra && !self.is_traced_by_hand(stated);
        !(is_extra && self.backing.has_any(group, ChargeKind::Imbalance) && !corrects_a_run())
            && (!is_derived || column == Some(group.charges[0]))
    }

    /// What an item may stand for, positive when you pay.
    pub fn amounts(&self, index: usize) -> impl Iterator<Item = Decimal> + use<> {
        let item = &self.items[index];
        [item.amount].into_iter().chain(self.may_be_reversed(item).then_some(-item.amount))
    }

    /// Traces an item to the first of `groups` that gives it and is not yet used.
    pub fn take(&mut self, index: usize, groups: &[Group]) -> bool {
        let fits = |share: Decimal, amount: Decimal| {
            let gives = |group: &&Group| group.sum.times(share).gives(amount, self.tolerance());
            Some((
                groups.iter().filter(gives).find(|it| self.allows(index, it) && self.is_free(it))?,
                share,
                amount,
            ))
        };
        let shares = self.known_shares(index);
        let found =
            shares.into_iter().find_map(|share| self.amounts(index).find_map(|amount| fits(share, amount)));
        let Some((group, share, amount)) = found else { return false };
        self.items[index].amount = amount;
        if self.backing.has_any(group, ChargeKind::Derived) {
            self.items[index].source = Source::Restated;
        } else {
            // What the user says of the contract outranks what the invoice says.
            let (options, stated) = (self.options(), &self.items[index].stated);
            let given = options.rate_for(&stated.text).filter(|_| stated.rate.is_none());
            let given = given.or(options.invoice_share.filter(|_| share != Decimal::ONE));
            let is_denied = self.share_found == Some(share) && options.confirms(Topic::Terms);
            self.tie(
                index,
                group,
                given.and_then(share_as_fraction).unwrap_or(if is_denied { Decimal::ONE } else { share }),
            );
        }
        true
    }

    /// Makes an item `share` of a group, and different if it is not that.
    pub fn tie(&mut self, index: usize, group: &Group, share: Decimal) {
        self.claim(group, share);
        let (due, tolerance) = (group.sum.times(share), self.tolerance());
        let item = &mut self.items[index];
        item.source = Source::Charges { charges: group.charges.clone(), share, sum: group.sum };
        item.half_hours = Some(due.amount);
        item.fault = (!due.gives(item.amount, tolerance)).then_some((due.amount, item.amount - due.amount));
        if self.backing.is_recomputed && item.fault.is_none() && self.lacks_its_volume(index, group) {
            self.items[index].fault = Some((self.items[index].amount, Decimal::ZERO));
        }
    }

    /// Whether an item is a breakdown of a total already given, or a sum brought forward to the next page.
    fn restates(&self, index: usize, own: &[Group]) -> bool {
        let stated = &self.items[index].stated;
        let gives =
            |group: &Group| self.amounts(index).any(|amount| group.sum.gives(amount, self.tolerance()));
        let suits = |group: &Group| gives(group) && self.allows(index, group);
        match &stated.among_lines {
            Some(place) if stated.label.is_extra => {
                let is_before_lines =
                    self.scope.beside(stated).len() > 1 || place.block == 0 && place.table > 0;
                is_before_lines
                    && self
                        .scope
                        .above(stated)
                        .into_iter()
                        .flat_map(|it| self.backing.groups(it))
                        .any(|it| gives(&it))
            }
            Some(_) => {
                own.iter().any(suits)
                    || self
                        .scope
                        .above(stated)
                        .into_iter()
                        .flat_map(|it| self.backing.groups(it))
                        .any(|it| suits(&it))
            }
            None => {
                let follows_a_sum = self.items[..index].iter().any(|it| it.stated.label.is_a_sum());
                follows_a_sum && own.iter().chain(self.scope.groups().all()).any(suits)
            }
        }
    }

    /// Whether an item is the sum of some lines just above it, however it is labelled.
    fn sums_lines_above(&self, index: usize) -> bool {
        let Item { stated, amount, .. } = &self.items[index];
        let is_a_line = |it: &&Item| it.kind == AmountKind::Line && it.source != Source::Restated;
        [false, true].into_iter().any(|is_one_column| {
            let above = self.items[..index].iter().rev().take(REACH).filter(is_a_line);
            let lines = above.filter(|it| !is_one_column || it.stated.column == stated.column);
            let mut sums = lines.scan(Sum::default(), |sum, line| {
                *sum = *sum + Sum::of(line.amount);
                Some(*sum)
            });
            sums.any(|sum| sum.gives(*amount, self.tolerance()) && (sum.count > 1 || stated.label.is_whole))
        })
    }

    /// Whether a later sum or VAT starts from this item, and so takes it for the sum of all above it.
    pub fn is_built_on(&self, index: usize) -> bool {
        let mut sum = Sum::of(self.items[index].amount);
        self.items[index + 1..].iter().take(REACH).any(|later| {
            let gives = sum.gives(later.amount, self.tolerance());
            if !later.stated.label.is_a_sum() {
                sum = sum + Sum::of(later.amount);
            }
            gives && later.stated.label.is_a_sum() && sum.count > 1
        })
    }

    /// Whether an item is the last total of its column, and so must cover everything. "Total" twice is two subtotals.
    pub fn is_final(&self, index: usize) -> bool {
        let stated = &self.items[index].stated;
        let is_beside = |it: &&Item| it.stated.column == stated.column && it.stated.label.is_whole;
        stated.label.is_whole
            && stated.among_lines.as_ref().is_none_or(|it| it.is_at_an_end)
            && !self.items[index + 1..].iter().any(|it| is_beside(&it))
            && !self.items[..index].iter().filter(is_beside).any(|it| it.stated.text == stated.text)
    }
}
