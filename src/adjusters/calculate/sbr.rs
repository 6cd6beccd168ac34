//! Supplemental Balancing Reserve's part of the BPA. The price calculation finds it; this shows how.

use serde::Serialize;

use crate::input::load::all;
use crate::input::{FileReport, Source};
use crate::model::calendar::When;
use crate::model::error::{Error, Problem};
use crate::model::quantity::{Price, Volume};
use crate::model::rules::Provision;
use crate::output::step::Answer;
use crate::price::calculate::{self, PriceOptions, Priced};
use crate::price::explain::{name, warnings};
use crate::price::steps::{Action, Kind};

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
    /// The SBR offers, each with its name.
    #[serde(skip)]
    pub offers: Vec<(String, Action)>,
}

fn is_offer(action: &Action) -> bool {
    action.kind == Kind::Sbr && action.volume.is_positive()
}

pub fn sbr(
    sources: &[Source],
    options: &PriceOptions,
    files: &mut Vec<FileReport>,
) -> Result<Answer<Sbr>, Error> {
    let loaded = calculate::load(sources, options);
    files.extend(loaded.files);
    let mut notes = loaded.notes;
    let mut cases = Vec::new();
    for bundle in loaded.periods? {
        cases.push(
            calculate::assemble(bundle, options).map_err(|failure| Error { problems: failure.problems })?,
        );
    }
    let without = cases.extract_if(.., |case| !case.period.actions.iter().any(is_offer)).count();
    if cases.is_empty() {
        let cure = "Add a column called type. Write SBR against each such offer, or SBR ramp if it only brought the unit up.";
        return Err(Problem::new("No offer is marked as Supplemental Balancing Reserve.", cure).into());
    }
    let parts = all(cases.into_iter().map(|case| {
        let priced = Priced::new(case, options)?;
        let part = Sbr::new(&priced)?;
        notes.extend(warnings(&priced));
        Ok(part)
    }))?;
    notes.sort_unstable();
    notes.dedup();
    if without > 0 {
        notes.push(format!("Periods with no SBR were left out: {without}."));
    }
    Ok(Answer { parts, warnings: notes })
}

impl Sbr {
    fn new(priced: &Priced) -> Result<Self, Problem> {
        let (period, result) = (&priced.case.period, &priced.result);
        let voll =
            priced.rules.voll.filter(|_| Provision::SbrAtVoll.applies_on(period.when.date)).ok_or_else(
                || {
                    let cause = "SBR was priced at VoLL only from 5 November 2015 to 26 June 2019.";
                    Problem::new(cause, "Give a settlement date between those.").in_column("date")
                },
            )?;
        let sbr_adjustment =
            result.average.as_ref().and_then(|average| average.sbr_adjustment).unwrap_or_default();
        let offers = period.actions.iter().enumerate().filter(|(_, action)| is_offer(action));
        Ok(Self {
            when: period.when,
            net_imbalance_volume: result.niv,
            value_of_lost_load: voll,
            price_as_dispatched: result.main_price() - sbr_adjustment,
            price_at_voll: result.main_price(),
            sbr_adjustment,
            buy_price_adjustment: period.adjusters.buys.unwrap_or_default() + sbr_adjustment,
            offers: offers.map(|(row, action)| (name(priced, row), action.clone())).collect(),
        })
    }
}
