//! Supplemental Balancing Reserve's part of the BPA. The price calculation finds it; this shows how.

use serde::Serialize;

use crate::input::load::all;
use crate::model::{Error, Price, Problem, Provision, Volume, When};
use crate::price::calculate::{self, PriceOptions, Priced};
use crate::price::join::Bundle;
use crate::price::steps::{self, Action, Calculation, Kind, Reading};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Sbr {
    #[serde(flatten)]
    pub when: When,
    pub net_imbalance_volume: Volume,
    pub value_of_lost_load: Price,
    pub price_as_dispatched: Price,
    pub price_at_voll: Price,
    pub sbr_adjustment: Price,
    /// Any BPA that was given, with the adjustment.
    pub buy_price_adjustment: Price,
    pub reading: Reading,
    /// The adjustment under the other reading, where that differs.
    pub other_reading_adjustment: Option<Price>,
    #[serde(skip)]
    pub priced: Priced,
}

pub fn is_offer(action: &Action) -> bool {
    action.kind == Kind::Sbr && action.volume.is_positive()
}

/// Each period that has SBR offers, priced.
pub fn periods(bundles: Vec<Bundle>, options: &PriceOptions) -> Result<Vec<Sbr>, Error> {
    let cases = bundles.into_iter().map(|bundle| calculate::assemble(bundle, options));
    let mut cases = cases.collect::<Result<Vec<_>, _>>()?;
    cases.retain(|case| case.period.actions.iter().any(is_offer));
    if cases.is_empty() {
        let cure = "Add a column called type. Write SBR against each such offer, or SBR ramp if it only brought the unit up.";
        return Err(Problem::new("No offer is marked as Supplemental Balancing Reserve.", cure).into());
    }
    all(cases.into_iter().map(|case| Sbr::new(Priced::new(case, options)?)))
}

impl Sbr {
    fn new(priced: Priced) -> Result<Self, Problem> {
        let (period, result) = (&priced.case.period, &priced.result);
        let voll =
            priced.rules.voll.filter(|_| Provision::SbrAtVoll.applies_on(period.when.date)).ok_or_else(
                || {
                    let cause = "SBR was priced at VoLL only from 5 November 2015 to 26 June 2019.";
                    Problem::new(cause, "Give a settlement date between those.").in_option("date")
                },
            )?;
        let adjustment = |result: &Calculation| {
            result.average.as_ref().and_then(|average| average.sbr_adjustment).unwrap_or_default()
        };
        let sbr_adjustment = adjustment(result);
        let other = adjustment(&steps::calculate(period, &priced.rules, priced.reading.other()));
        Ok(Self {
            when: period.when,
            net_imbalance_volume: result.niv,
            value_of_lost_load: voll,
            price_as_dispatched: result.main_price() - sbr_adjustment,
            price_at_voll: result.main_price(),
            sbr_adjustment,
            buy_price_adjustment: period.adjusters.buys.unwrap_or_default() + sbr_adjustment,
            reading: priced.reading,
            other_reading_adjustment: Some(other)
                .filter(|other| other.rounded(5) != sbr_adjustment.rounded(5)),
            priced,
        })
    }
}
