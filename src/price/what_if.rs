//! The same period with one thing changed. Each answer goes through the whole calculation.

use super::calculate::{PriceOptions, Priced};
use super::steps::{self, Action, Calculation, Flags, Kind, Period, SystemPrices};
use crate::model::{Money, Price, RULE_SETS, Rules, Volume};

fn changed(baseline: &Priced, change: impl FnOnce(&mut Period)) -> Priced {
    let mut case = baseline.case.clone();
    change(&mut case.period);
    let result = steps::calculate(&case.period, &baseline.rules, baseline.reading);
    Priced {
        case,
        result,
        other_reading: None,
        comparison: None,
        options: baseline.options.clone(),
        ..*baseline
    }
}

pub fn without(baseline: &Priced, row: usize) -> Priced {
    // Zeroing the volume removes the action, while the other rows keep their positions.
    changed(baseline, |period| {
        period.actions.iter_mut().skip(row).take(1).for_each(|action| action.volume = Volume::ZERO)
    })
}

pub fn unflagged(baseline: &Priced, row: usize) -> Priced {
    changed(baseline, |period| {
        period.actions.iter_mut().skip(row).take(1).for_each(|action| action.flags = Flags::default())
    })
}

/// The period under other options, laid over its own. `None` if they name no rule set.
pub fn with_options(baseline: &Priced, options: PriceOptions) -> Option<Priced> {
    Priced::new(baseline.case.clone(), &options.over(baseline.options.clone())).ok()
}

/// The period under each rule set as it stood, without the user's overrides.
pub fn under_each_rule_set(baseline: &Priced) -> Vec<Priced> {
    let under = |rules: Rules| {
        let result = steps::calculate(&baseline.case.period, &rules, baseline.reading);
        Priced {
            case: baseline.case.clone(),
            options: PriceOptions::default(),
            rules,
            result,
            other_reading: None,
            comparison: None,
            ..*baseline
        }
    };
    RULE_SETS.map(under).into()
}

/// The result with NIV moved by each shift.
///
/// A shift enters as an action with no price. That takes no part in arbitrage or classification and
/// is netted off first, so it acts as more or less volume on the other side.
pub fn with_niv_shifted(
    baseline: &Priced,
    shifts: impl IntoIterator<Item = Volume>,
) -> impl Iterator<Item = Calculation> {
    let mut period = baseline.case.period.clone();
    shifts.into_iter().map(move |shift| {
        period.actions.push(Action::new("", Kind::Adjustment, shift, None));
        let result = steps::calculate(&period, &baseline.rules, baseline.reading);
        period.actions.pop();
        result
    })
}

pub fn with_par(baseline: &Priced, par: Volume) -> Price {
    steps::calculate(&baseline.case.period, &Rules { par: Some(par), ..baseline.rules }, baseline.reading)
        .main_price()
}

/// The price for a party's imbalance, which is positive when long, and what the party pays (T4.7.1).
pub fn charge(prices: SystemPrices, imbalance: Volume) -> (Price, Money) {
    let price = if imbalance.is_positive() { prices.sell } else { prices.buy };
    (price, -imbalance * price)
}
