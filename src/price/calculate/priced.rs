//! One period, priced under the user's options.

use super::PriceOptions;
use super::compare::{self, Comparison};
use crate::model::{Method, Price, Problem, Rules, Volume, When};
use crate::price::join::{Basis, Bundle, Case};
use crate::price::steps::{self, Action, Calculation, MarketPrice, Outcome, Reading, SystemPrices};

/// A period that could not be priced. The others do not depend on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PeriodFailure {
    pub when: When,
    pub problems: Vec<Problem>,
}

impl From<PeriodFailure> for crate::Error {
    fn from(failure: PeriodFailure) -> Self {
        Self { problems: failure.problems }
    }
}

/// Checks a period's records against one another and makes them one case.
pub fn assemble(bundle: Bundle, options: &PriceOptions) -> Result<Case, PeriodFailure> {
    let when = bundle.when;
    let rules = options.rules_on(when.date).map_err(|problem| vec![problem]);
    rules
        .and_then(|rules| bundle.into_case(&rules, options.zone.map(i64::from)))
        .map_err(|problems| PeriodFailure { when, problems })
}

/// A calculation, with everything that went into it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Priced {
    /// With the user's inputs laid over it.
    pub case: Case,
    pub options: PriceOptions,
    pub rules: Rules,
    pub reading: Reading,
    pub result: Calculation,
    /// The main price under the other reading, where that differs.
    pub other_reading: Option<Price>,
    pub comparison: Option<Comparison>,
}

impl Priced {
    pub fn new(mut case: Case, options: &PriceOptions) -> Result<Self, Problem> {
        options.apply_to(&mut case.period);
        let rules = options.rules_on(case.period.when.date)?;
        let reading = options.reading.unwrap_or_default();
        let result = steps::calculate(&case.period, &rules, reading);
        let other_reading = steps::readings_may_differ(&case.period, &result)
            .then(|| steps::calculate(&case.period, &rules, reading.other()).main_price())
            .filter(|other| other.rounded(5) != result.main_price().rounded(5));
        let comparison = compare::compare(&case, &result);
        Ok(Self { case, options: options.clone(), rules, reading, result, other_reading, comparison })
    }

    /// Each action with its position and its outcome.
    pub fn actions(&self) -> impl Iterator<Item = (usize, &Action, &Outcome)> {
        self.case
            .period
            .actions
            .iter()
            .zip(&self.result.outcomes)
            .enumerate()
            .map(|(row, (action, outcome))| (row, action, outcome))
    }
}

/// A period with published prices and no actions. Under dual pricing, given the market index, its
/// reverse price and code are worked out again; nothing else can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quoted {
    pub buy: Price,
    pub sell: Price,
    pub niv: Option<Volume>,
    pub code: Option<char>,
    pub market: MarketPrice,
    /// Present if the reverse price was worked out.
    pub comparison: Option<Comparison>,
}

impl Quoted {
    /// `None` if the case has actions to price.
    pub fn new(case: &Case, options: &PriceOptions, rules: &Rules) -> Option<Self> {
        let published = case.published.filter(|_| case.basis == Basis::Published)?;
        let market =
            options.market_price.map_or(case.period.market, |price| MarketPrice::Known(price.into()));
        let mut quoted = Self {
            buy: published.buy,
            sell: published.sell,
            niv: published.niv,
            code: published.code,
            market,
            comparison: None,
        };
        if let Some(niv) =
            published.niv.filter(|_| rules.method != Method::Single && market != MarketPrice::NotGiven)
        {
            let main = if niv.is_negative() { published.sell } else { published.buy };
            let SystemPrices { buy, sell, code } =
                steps::system_prices(rules.method, niv, Some(main), market);
            (quoted.buy, quoted.sell, quoted.code) = (buy, sell, Some(code.letter()));
            quoted.comparison = Some(compare::conclude(Some(published), (buy, sell, quoted.code), 0, None));
        }
        Some(quoted)
    }
}
