//! One period's result. Fields take Elexon's names where it has them.

use jiff::Timestamp;
use jiff::civil::Date;
use serde::Serialize;

use super::action::{ActionReport, stack};
use super::p194::P194Quantities;
use super::rules::RulesReport;
use super::step::{StepReport, steps};
use crate::model::{Price, Rules, SettlementPeriod, Volume, When};
use crate::price::calculate::{Comparison, PeriodFailure, PriceOptions, Priced, Quoted, assemble};
use crate::price::explain::{self, Stage};
use crate::price::join::{Basis, Bundle, Case};
use crate::price::steps::{Reading, Side};

/// The price of one settlement period, and how it came about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PeriodReport {
    /// The day, if known.
    pub settlement_date: Option<Date>,
    /// The half-hour, if known.
    pub settlement_period: Option<u8>,
    /// When the half-hour starts, in UTC. Absent unless both the day and the half-hour are known.
    #[cfg_attr(feature = "js", tsify(type = "string | null"))]
    pub start_time: Option<Timestamp>,
    /// What a party that was short pays.
    pub system_buy_price: Price,
    /// What a party that was long is paid.
    pub system_sell_price: Price,
    /// Positive when the system was short. Absent only for a published price that came without it.
    pub net_imbalance_volume: Option<Volume>,
    /// Elexon's letter for how the price was derived. Absent only for a published price that came without it.
    pub price_derivation_code: Option<char>,
    /// Present if any volume was repriced.
    pub replacement_price: Option<Price>,
    /// The BPA, if given.
    pub buy_price_adjustment: Option<Price>,
    /// The SPA, if given.
    pub sell_price_adjustment: Option<Price>,
    /// What Supplemental Balancing Reserve added to the BPA, if there was any.
    pub sbr_adjustment: Option<Price>,
    /// The Market Price, if known.
    pub market_price: Option<Price>,
    /// All accepted offers, before any tagging.
    pub total_accepted_offer_volume: Option<Volume>,
    /// All accepted bids, before any tagging; negative.
    pub total_accepted_bid_volume: Option<Volume>,
    /// TAQ, which is negative.
    pub total_arbitrage_volume: Option<Volume>,
    /// TCQ, which is negative.
    pub total_niv_tagged_volume: Option<Volume>,
    /// Present under the rules before 5 November 2009, unless the price was only published.
    pub p194: Option<Box<P194Quantities>>,
    /// What the price was worked out from.
    pub basis: Basis,
    /// The parameters used.
    pub rules: RulesReport,
    /// The reading used.
    pub reading: Reading,
    /// The main price under the other reading, where that differs.
    pub other_reading_price: Option<Price>,
    /// The names of the actions that set the price, largest share first.
    pub set_by: Vec<String>,
    /// The names of the actions whose own prices made it, the dearest first. For an action in `set_by` that was
    /// repriced, this has those whose price it took.
    pub priced_by: Vec<String>,
    /// Why the price is what it is, in one sentence. Absent for a price that was published and not worked out.
    pub reason: Option<String>,
    /// Present if the sources carried Elexon's own results.
    pub comparison: Option<Comparison>,
    /// What was assumed, or seems to be missing.
    pub warnings: Vec<String>,
    /// The actions, in the order given.
    pub stack: Vec<ActionReport>,
    /// The ten stages.
    pub steps: Vec<StepReport>,
}

impl PeriodReport {
    /// What one stage did. Absent from a summary, and from a period that has only published prices.
    pub fn step(&self, stage: Stage) -> Option<&StepReport> {
        self.steps.iter().find(|step| step.stage == stage)
    }
}

#[doc(hidden)]
impl PeriodReport {
    pub fn new(case: Case, options: &PriceOptions, summary: bool) -> Result<Self, PeriodFailure> {
        let when = case.period.when;
        let failure = |problem| PeriodFailure { when, problems: vec![problem] };
        let rules = options.rules_on(when.date).map_err(failure)?;
        Ok(match Quoted::new(&case, options, &rules) {
            Some(quoted) => Self::quoted(&case, quoted, options, &rules),
            None => Self::priced(&Priced::new(case, options).map_err(failure)?, summary),
        })
    }

    pub fn of_records(bundle: Bundle, options: &PriceOptions, summary: bool) -> Result<Self, PeriodFailure> {
        Self::new(assemble(bundle, options)?, options, summary)
    }

    pub fn when(&self) -> When {
        When { date: self.settlement_date, period: self.settlement_period }
    }

    pub fn priced(priced: &Priced, summary: bool) -> Self {
        let (period, result) = (&priced.case.period, &priced.result);
        let accepted = |side| {
            let actions = period
                .actions
                .iter()
                .filter(|action| action.kind.is_from_bm_unit() && action.side() == Some(side));
            Some(actions.map(|action| action.volume).sum())
        };
        let (stack, steps) = if summary { Default::default() } else { (stack(priced), steps(priced)) };
        Self {
            system_buy_price: result.prices.buy,
            system_sell_price: result.prices.sell,
            net_imbalance_volume: Some(result.niv),
            price_derivation_code: Some(result.prices.code.letter()),
            replacement_price: result.replacement.as_ref().map(|replacement| replacement.price),
            sbr_adjustment: result.average.as_ref().and_then(|average| average.sbr_adjustment),
            total_accepted_offer_volume: accepted(Side::Buy),
            total_accepted_bid_volume: accepted(Side::Sell),
            total_arbitrage_volume: Some(result.total_arbitrage_volume()),
            total_niv_tagged_volume: Some(result.total_niv_tagged_volume()),
            p194: P194Quantities::new(priced).map(Box::new),
            other_reading_price: priced.other_reading,
            set_by: explain::setters(priced),
            priced_by: explain::pricers(priced),
            reason: Some(explain::reason(priced)),
            comparison: priced.comparison.clone(),
            warnings: explain::warnings(priced),
            stack,
            steps,
            ..Self::inputs(&priced.case, &priced.options, &priced.rules)
        }
    }

    fn quoted(case: &Case, quoted: Quoted, options: &PriceOptions, rules: &Rules) -> Self {
        let caveat = if quoted.comparison.is_some() {
            "With no stack, the main price is Elexon's own. Only the reverse price and the code were worked out."
        } else {
            "With no stack, these are Elexon's own prices. Nothing was recomputed."
        };
        Self {
            system_buy_price: quoted.buy,
            system_sell_price: quoted.sell,
            net_imbalance_volume: quoted.niv,
            price_derivation_code: quoted.code,
            market_price: quoted.market.price(),
            comparison: quoted.comparison,
            warnings: case.notes.iter().cloned().chain([caveat.to_owned()]).collect(),
            ..Self::inputs(case, options, rules)
        }
    }

    /// The fields that come from the inputs, with the results left empty.
    fn inputs(case: &Case, options: &PriceOptions, rules: &Rules) -> Self {
        Self {
            settlement_date: case.period.when.date,
            settlement_period: case.period.when.period,
            start_time: case.period.when.settlement_period().map(SettlementPeriod::start),
            system_buy_price: Price::ZERO,
            system_sell_price: Price::ZERO,
            net_imbalance_volume: None,
            price_derivation_code: None,
            replacement_price: None,
            buy_price_adjustment: case.period.adjusters.buys,
            sell_price_adjustment: case.period.adjusters.sells,
            sbr_adjustment: None,
            market_price: case.period.market.price(),
            total_accepted_offer_volume: None,
            total_accepted_bid_volume: None,
            total_arbitrage_volume: None,
            total_niv_tagged_volume: None,
            p194: None,
            basis: case.basis,
            rules: RulesReport::new(rules, options),
            reading: options.reading.unwrap_or_default(),
            other_reading_price: None,
            set_by: Vec::new(),
            priced_by: Vec::new(),
            reason: None,
            comparison: None,
            warnings: Vec::new(),
            stack: Vec::new(),
            steps: Vec::new(),
        }
    }
}
