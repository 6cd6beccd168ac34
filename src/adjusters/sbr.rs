//! Supplemental Balancing Reserve's part of the BPA. The price calculation finds it; this shows how.

use serde::Serialize;

use super::{dated, per_mwh};
use crate::input::load::all;
use crate::input::{FileReport, Source};
use crate::model::calendar::When;
use crate::model::error::{Error, Problem};
use crate::model::quantity::{Price, Volume};
use crate::model::rules::Provision;
use crate::output::export::Value;
use crate::output::figures::{self, mwh, price, volume};
use crate::output::step::{Answer, Explained, Step, operand};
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
    offers: Vec<(String, Action)>,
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

impl Explained for Sbr {
    const COLUMNS: &'static [&'static str] = &[
        "settlementDate",
        "settlementPeriod",
        "priceAsDispatched",
        "priceAtVoll",
        "sbrAdjustment",
        "buyPriceAdjustment",
    ];

    fn title(&self) -> String {
        figures::when(self.when)
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        vec![
            ("Added to the BPA", per_mwh(self.sbr_adjustment)),
            ("Price as dispatched", per_mwh(self.price_as_dispatched)),
            ("Price with SBR at VoLL", per_mwh(self.price_at_voll)),
        ]
    }

    fn steps(&self) -> Vec<Step> {
        let (before, after, voll) =
            (price(self.price_as_dispatched), price(self.price_at_voll), price(self.value_of_lost_load));
        let mut first = Step::new(
            "Price the period as dispatched",
            "Annex T-1",
            "Supplemental Balancing Reserve was plant kept outside the market as a last resort. Its offers had prices \
             agreed in advance, which say nothing of how scarce power was.",
        );
        let niv = mwh(self.net_imbalance_volume);
        first.working.say(format!(
            "The Net Imbalance Volume is {niv}. With every offer at its own price, the price is {before}."
        ));

        let mut second = Step::new(
            "Price it again, with SBR at VoLL",
            "T1.12; the method is in the guidance, appendices 2 and 3",
            "Offers that took an SBR unit above its stable limit are given the Value of Lost Load. Those that only \
             brought it up to that limit are SO-flagged, and keep their own price.",
        );
        second.working.say(if self.net_imbalance_volume.is_positive() {
            format!("With VoLL at {voll}, the price is {after}.")
        } else {
            "The system was not short, so the BPA plays no part and the price does not change.".into()
        });
        let row = |(name, action): &(String, Action)| {
            let own = action.price.map_or("None".into(), price);
            let (role, again) =
                if action.flags.so { ("Ramping", own.clone()) } else { ("Reserve", voll.clone()) };
            vec![name.clone(), role.into(), volume(action.volume), own, again]
        };
        let second = second
            .listing(&["Offer", "Role", ">MWh", ">Own price", ">Second time"], self.offers.iter().map(row));

        let mut third = Step::new(
            "Put the difference in the BPA",
            "T4.4; the method is in the guidance, appendix 3",
            "The offers themselves were never repriced in settlement, and the provider was paid no more. The adjuster carried the difference.",
        );
        let added = price(self.sbr_adjustment);
        third.working.sum("Added to the BPA", format!("{after} − {}", operand(before)), &added);
        let given = price(self.buy_price_adjustment - self.sbr_adjustment);
        third.working.sum(
            "BPA with SBR",
            format!("{given} + {}", operand(added)),
            price(self.buy_price_adjustment),
        );
        vec![first, second, third]
    }

    fn records(&self) -> Vec<Vec<Value>> {
        let prices =
            [self.price_as_dispatched, self.price_at_voll, self.sbr_adjustment, self.buy_price_adjustment];
        vec![dated(self.when, prices.map(Value::from))]
    }
}
