//! The same period with some things changed. Each answer goes through the whole calculation.

use rust_decimal::Decimal;

use super::calculate::{PriceOptions, Priced};
use super::join::Case;
use super::steps::{self, Action, Kind, MarketPrice, SystemPrices};
use crate::model::{Money, Price, Rules, Volume};

/// What the action that stands for a shift in NIV is called.
const SHIFT: &str = "Your shift";

/// An overlay on a period. The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    /// Actions in place of those at these positions. One with no volume is removed, while the others keep their places.
    actions: Vec<(usize, Action)>,
    /// It enters as a last action with no price. That takes no part in arbitrage or classification and is netted
    /// off first, so it acts as more or less volume on the other side.
    pub niv_shift: Volume,
    /// In place of the period's own rules, and of any parameters that were given with them.
    pub rules: Option<Rules>,
    pub par: Option<Volume>,
    pub rpar: Option<Volume>,
    pub dmat: Option<Volume>,
    pub voll: Option<Price>,
    pub lolp: Option<Decimal>,
    pub market_price: Option<Price>,
    /// In place of both the BPA and the SPA, of which only one can apply.
    pub adjuster: Option<Price>,
}

impl Changes {
    /// Changes one of the period's own actions further.
    pub fn edit(&mut self, baseline: &Priced, row: usize, edit: impl FnOnce(&mut Action)) {
        let Some(original) = baseline.case.period.actions.get(row) else { return };
        let found = self.actions.binary_search_by_key(&row, |it| it.0);
        let mut action = found.map_or_else(|_| original.clone(), |place| self.actions.remove(place).1);
        edit(&mut action);
        if action != *original {
            self.actions.insert(found.unwrap_or_else(|place| place), (row, action));
        }
    }

    /// The case and the options that give the changed price. Elexon's results were not for these changes.
    pub fn as_given(&self, baseline: &Priced) -> (Case, PriceOptions) {
        if *self == Self::default() {
            return (baseline.case.clone(), baseline.options.clone());
        }
        let case = Case { published: None, published_rows: Vec::new(), ..self.apply(baseline).case };
        let mut options = PriceOptions::default();
        if self.rules.is_none() {
            // The case already holds the inputs.
            options = PriceOptions {
                bpa: None,
                spa: None,
                lolp: None,
                market_price: None,
                ..baseline.options.clone()
            };
        }
        let changed = PriceOptions {
            reading: Some(baseline.reading),
            rules: self.rules.map(|rules| rules.name.into()),
            par: self.par.map(Into::into),
            rpar: self.rpar.map(Into::into),
            dmat: self.dmat.map(Into::into),
            voll: self.voll.map(Into::into),
            ..PriceOptions::default()
        };
        (case, changed.over(options))
    }

    pub fn apply(&self, baseline: &Priced) -> Priced {
        let mut case = baseline.case.clone();
        let period = &mut case.period;
        for (row, action) in &self.actions {
            period.actions.iter_mut().skip(*row).take(1).for_each(|old| old.clone_from(action));
        }
        if !self.niv_shift.is_zero() {
            period.actions.push(Action::new(SHIFT, Kind::Adjustment, self.niv_shift, None));
        }
        period.lolp = self.lolp.or(period.lolp);
        period.adjusters.buys = self.adjuster.or(period.adjusters.buys);
        period.adjusters.sells = self.adjuster.or(period.adjusters.sells);
        period.market = self.market_price.map_or(period.market, MarketPrice::Known);

        let base = self.rules.unwrap_or(baseline.rules);
        let rules = Rules {
            par: self.par.or(base.par),
            rpar: base.rpar.map(|rpar| self.rpar.unwrap_or(rpar)),
            dmat: self.dmat.unwrap_or(base.dmat),
            voll: base.voll.map(|voll| self.voll.unwrap_or(voll)),
            ..base
        };
        let (result, options) = (steps::calculate(period, &rules, baseline.reading), PriceOptions::default());
        Priced {
            case,
            options,
            rules,
            result,
            other_reading: None,
            comparison: None,
            reading: baseline.reading,
        }
    }
}

/// The price for a party's imbalance, which is positive when long, and what the party pays (T4.7.1).
pub fn charge(prices: SystemPrices, imbalance: Volume) -> (Price, Money) {
    let price = if imbalance.is_positive() { prices.sell } else { prices.buy };
    (price, -imbalance * price)
}
