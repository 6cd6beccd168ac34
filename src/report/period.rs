//! One period's result. Fields take Elexon's names where it has them.

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::Serialize;

use crate::calendar::When;
use crate::explain::{self, Stage, Sum};
use crate::join::{Basis, Case};
use crate::price::{Reading, Side, Stor, Tagging};
use crate::pricing::{Comparison, Failure, PriceOptions, Priced, Quoted};
use crate::quantity::{Price, Volume};
use crate::rules::{Method, Rules};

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
    /// What a party that was short pays.
    pub system_buy_price: Price,
    /// What a party that was long is paid.
    pub system_sell_price: Price,
    /// Positive when the system was short. Absent only for a published price that came without it.
    pub net_imbalance_volume: Option<Volume>,
    /// Elexon's letter for how the price was derived. Likewise.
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
    /// Present if the sources carried Elexon's own results.
    pub comparison: Option<Comparison>,
    /// What was assumed, or seems to be missing.
    pub warnings: Vec<String>,
    /// The actions, in the order given.
    pub stack: Vec<ActionReport>,
    /// The ten stages.
    pub steps: Vec<StepReport>,
}

/// The parameters that a period was priced with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RulesReport {
    /// The rule set that they started from.
    pub name: &'static str,
    /// Whether SBP and SSP could differ.
    pub dual_price: bool,
    /// Price Average Reference volume.
    pub par: Option<Volume>,
    /// Replacement Price Average Reference volume.
    pub rpar: Option<Volume>,
    /// De Minimis Acceptance Threshold.
    pub dmat: Volume,
    /// Continuous Acceptance Duration Limit, in minutes.
    pub cadl: u16,
    /// Value of Lost Load.
    pub voll: Option<Price>,
    /// Those that the user overrode.
    pub overridden: Vec<&'static str>,
}

/// One action. Each adjusted volume is what remains after that step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ActionReport {
    /// The BM unit or the adjustment's number, if given.
    pub id: Option<String>,
    /// The acceptance's number, if given.
    pub acceptance_id: Option<i64>,
    /// The bid-offer pair, if given.
    pub bid_offer_pair_id: Option<i8>,
    /// `BOA`, `BSAA`, `demand control` and so on.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Flagged by the system operator.
    pub so_flag: bool,
    /// Flagged as short.
    pub cadl_flag: bool,
    /// Flagged as an emergency instruction.
    pub emergency_flag: bool,
    /// From a STOR provider.
    pub stor_provider_flag: bool,
    /// Present for a STOR buy inside its window.
    pub reserve_scarcity_price: Option<Price>,
    /// Absent for a NULL price.
    pub original_price: Option<Price>,
    /// Positive for a buy.
    pub volume: Volume,
    /// After de minimis tagging.
    pub dmat_adjusted_volume: Volume,
    /// After arbitrage tagging.
    pub arbitrage_adjusted_volume: Volume,
    /// After NIV tagging.
    pub niv_adjusted_volume: Volume,
    /// After PAR tagging.
    pub par_adjusted_volume: Volume,
    /// It took the replacement price.
    pub repriced_indicator: bool,
    /// Absent if it lost its price and was never given another.
    pub final_price: Option<Price>,
    /// The weight on its volume in the average.
    pub transmission_loss_multiplier: Decimal,
}

/// One stage, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct StepReport {
    /// Which stage.
    pub stage: Stage,
    /// Its heading.
    pub title: &'static str,
    /// Where BSC Section T sets it out.
    pub paragraphs: &'static str,
    /// What it is for.
    pub purpose: &'static str,
    /// What it did to this period.
    pub findings: Vec<String>,
    /// Its arithmetic.
    pub sums: Vec<Sum>,
    /// What it did to each action that it touched.
    pub effects: Vec<Effect>,
}

/// What a stage did to one action, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Effect {
    /// The action's position in the stack, from 0.
    pub row: usize,
    /// What the action is called.
    pub name: String,
    /// The explanation.
    pub text: String,
}

#[doc(hidden)]
impl PeriodReport {
    pub fn new(case: Case, options: &PriceOptions, summary: bool) -> Result<Self, Failure> {
        let when = case.period.when;
        let failure = |problem| Failure { when, problems: vec![problem] };
        let rules = options.rules_on(when.date).map_err(failure)?;
        Ok(match Quoted::new(&case, options, &rules) {
            Some(quoted) => Self::quoted(&case, quoted, options, &rules),
            None => Self::priced(&Priced::new(case, options).map_err(failure)?, summary),
        })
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
            other_reading_price: priced.other_reading,
            set_by: explain::setters(priced),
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
            basis: case.basis,
            rules: RulesReport::new(rules, options),
            reading: options.reading.unwrap_or_default(),
            other_reading_price: None,
            set_by: Vec::new(),
            comparison: None,
            warnings: Vec::new(),
            stack: Vec::new(),
            steps: Vec::new(),
        }
    }
}

#[doc(hidden)]
impl RulesReport {
    pub fn new(rules: &Rules, options: &PriceOptions) -> Self {
        Self {
            name: rules.name,
            dual_price: rules.method != Method::Single,
            par: rules.par,
            rpar: rules.rpar,
            dmat: rules.dmat,
            cadl: rules.cadl_minutes,
            voll: rules.voll,
            overridden: options.overridden(),
        }
    }

    /// `PAR 50 MWh, RPAR 1 MWh, …`, marking those that the user set.
    pub fn in_words(&self) -> String {
        use explain::figures::{mwh, price};
        let values = [
            self.par.map(mwh),
            self.rpar.map(mwh),
            Some(mwh(self.dmat)),
            Some(format!("{} minutes", self.cadl)),
            self.voll.map(price),
        ];
        let parameters =
            ["PAR", "RPAR", "DMAT", "CADL", "VoLL"].into_iter().zip(values).filter_map(|(name, value)| {
                Some(format!(
                    "{name} {}{}",
                    value?,
                    if self.overridden.contains(&name) { " (yours)" } else { "" }
                ))
            });
        parameters.collect::<Vec<_>>().join(", ")
    }
}

fn stack(priced: &Priced) -> Vec<ActionReport> {
    let rows = priced.actions().map(|(_, action, outcome)| ActionReport {
        id: (!action.id.is_empty()).then(|| action.id.to_string()),
        acceptance_id: action.acceptance,
        bid_offer_pair_id: action.pair,
        kind: action.kind.name(),
        so_flag: action.flags.so,
        cadl_flag: action.flags.cadl,
        emergency_flag: action.flags.emergency,
        stor_provider_flag: action.stor != Stor::No,
        reserve_scarcity_price: outcome.scarcity.map(|scarcity| scarcity.reserve_scarcity_price),
        original_price: action.price,
        volume: action.volume,
        dmat_adjusted_volume: outcome.after(Tagging::DeMinimis),
        arbitrage_adjusted_volume: outcome.after(Tagging::Arbitrage),
        niv_adjusted_volume: outcome.after(Tagging::Niv),
        par_adjusted_volume: outcome.after(Tagging::Par),
        repriced_indicator: outcome.repriced,
        final_price: outcome.final_price,
        transmission_loss_multiplier: action.loss_weight().normalize(),
    });
    rows.collect()
}

fn steps(priced: &Priced) -> Vec<StepReport> {
    let step = |stage: Stage| {
        let effect = |row| {
            explain::effect(priced, stage, row).map(|text| Effect {
                row,
                name: explain::name(priced, row),
                text,
            })
        };
        let working = explain::working(priced, stage);
        StepReport {
            stage,
            title: stage.title(),
            paragraphs: stage.paragraphs(&priced.rules),
            purpose: stage.purpose(&priced.rules),
            findings: working.findings,
            sums: working.sums,
            effects: (0..priced.result.outcomes.len()).filter_map(effect).collect(),
        }
    };
    Stage::ALL.map(step).into()
}
