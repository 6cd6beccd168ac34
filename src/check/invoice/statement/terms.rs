//! Finds a share or a spread that lines are billed at, though nothing states it.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};

use super::backing::Group;
use super::tracer::{Doubt, Source, Tracer};
use crate::check::Topic;
use crate::check::read::share_as_fraction;
use crate::model::round;

/// Contracts give a share to the nearest half of a per cent.
fn is_round(share: Decimal) -> bool {
    (share * dec!(200)).is_integer()
}

impl Tracer<'_> {
    /// Finds the one share of their charges that most of the lines left over are.
    pub fn find_the_share(&mut self) {
        let (groups, mut shares) = (
            [self.left_over_charges(), self.runs()].concat(),
            BTreeMap::<Decimal, Vec<(usize, Decimal, &Group)>>::new(),
        );
        for index in
            self.left_over_lines().into_iter().filter(|&it| self.items[it].stated.among_lines.is_none())
        {
            for (amount, group) in
                self.amounts(index).flat_map(|amount| groups.iter().map(move |group| (amount, group)))
            {
                if let Some(share) = self.share_of(group, amount).filter(|_| self.allows(index, group)) {
                    shares.entry(share).or_default().push((index, amount, group));
                }
            }
        }
        // Any one line is some share of its charge.
        let is_a_pattern = |(share, lines): &(Decimal, Vec<(usize, Decimal, &Group)>)| match lines[..] {
            [(_, amount, _)] => {
                is_round(*share)
                    && amount.abs() >= dec!(50)
                    && (groups.len() <= 4 || amount.abs() >= dec!(5000))
            }
            _ => true,
        };
        let Some((share, lines)) = shares.into_iter().filter(is_a_pattern).max_by_key(|it| it.1.len()) else {
            return;
        };
        self.share_found = Some(share);
        let options = self.options();
        let agreed = options
            .invoice_share
            .and_then(share_as_fraction)
            .or(options.confirms(Topic::Terms).then_some(Decimal::ONE));
        for (index, amount, group) in lines {
            if self.is_free(group) && self.items[index].source == Source::Nothing {
                let own =
                    options.rate_for(&self.items[index].stated.text).and_then(share_as_fraction).or(agreed);
                self.items[index].amount = amount;
                self.tie(index, group, own.unwrap_or(share));
                self.items[index].doubt = own.is_none().then_some(Doubt::Share(share));
            }
        }
    }

    /// The round share of a group that some lines come to, if the user has not spoken of one.
    pub fn unstated_share(&self, group: &Group, lines: &[usize]) -> Option<Decimal> {
        let billed: Decimal = lines.iter().map(|&it| self.items[it].amount).sum();
        let share = self.share_of(group, billed).filter(|it| is_round(*it) && *it != Decimal::ONE);
        share.filter(|_| self.options().invoice_share.is_none() && !self.options().confirms(Topic::Terms))
    }

    /// The share of a group that gives an amount, if a contract might have it.
    fn share_of(&self, group: &Group, amount: Decimal) -> Option<Decimal> {
        let share = round(amount.checked_div(group.sum.amount)?, 3).normalize();
        let due = group.sum.times(share);
        let gives = match self.backing.is_recomputed {
            true => due.gives(amount, self.tolerance()),
            false => (due.amount - amount).abs() <= dec!(0.011),
        };
        (gives && (dec!(0.5)..=dec!(1.15)).contains(&share)).then_some(share)
    }

    /// The round number of £/MWh by which some lines are out, if they are, and the user has not denied one.
    pub fn spread(&self, group: &Group, lines: &[usize]) -> Option<Doubt> {
        let items = || lines.iter().map(|&it| &self.items[it]);
        let is_open = self.backing.is_recomputed
            && !self.options().confirms(Topic::Terms)
            && items().any(|it| it.fault.is_some());
        let quantity: Decimal =
            items().map(|it| it.stated.quantity).sum::<Option<_>>().filter(|_| is_open)?;
        let (amount, sum) = (items().map(|it| it.amount).sum::<Decimal>(), group.sum.amount);
        let in_each_unit = [dec!(1), dec!(0.001)].map(|unit| quantity.abs() * unit);
        let mwh = in_each_unit.into_iter().min_by_key(|mwh| (mwh * dec!(80) - sum.abs()).abs())?;
        // Over little energy, any gap is some round number for each MWh.
        let step = if mwh > dec!(500) { dec!(0.05) } else { dec!(0.25) };
        let spread = round((amount - sum).checked_div(mwh * step)?, 0) * step;
        group.sum.gives(amount - spread * mwh, self.tolerance()).then_some(Doubt::Spread(spread.normalize()))
    }
}
