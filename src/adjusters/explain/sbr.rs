//! Supplemental Balancing Reserve's part of the BPA, in words.

use super::{dated, per_mwh};
use crate::adjusters::Sbr;
use crate::adjusters::calculate::sbr::is_offer;
use crate::output::figures::{self, mwh, price, volume};
use crate::output::{Explained, Step, Value, operand};
use crate::price::explain;
use crate::price::steps::Action;

/// Adds the price's own warnings for these periods, and says how many had no SBR.
pub fn two_stacks(files: Vec<String>) -> String {
    let files = crate::output::figures::list(files.iter().map(|it| crate::model::quote(it)));
    format!(
        "{files} each give a stack for one period, and were added together. If one replaces another, remove that."
    )
}

pub fn warn(periods: &[Sbr], left_out: usize, warnings: &mut Vec<String>) {
    warnings.extend(periods.iter().flat_map(|period| explain::warnings(&period.priced)));
    warnings.extend(periods.iter().filter_map(|period| {
        Some(format!(
            "The reading matters here: SBR adds {} under \"{}\", which was used, and {} under \"{}\".",
            price(period.sbr_adjustment),
            period.reading.name(),
            price(period.other_reading_adjustment?),
            period.reading.other().name()
        ))
    }));
    warnings.sort();
    warnings.dedup();
    warnings.extend((left_out > 0).then(|| format!("Periods with no SBR were left out: {left_out}.")));
}

impl Explained for Sbr {
    fn columns(&self) -> &'static [&'static str] {
        &[
            "settlementDate",
            "settlementPeriod",
            "priceAsDispatched",
            "priceAtVoll",
            "sbrAdjustment",
            "buyPriceAdjustment",
        ]
    }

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
        let row = |(row, action): (usize, &Action)| {
            let own = action.price.map_or("None".into(), price);
            let (role, again) =
                if action.flags.so { ("Ramping", own.clone()) } else { ("Reserve", voll.clone()) };
            vec![explain::name(&self.priced, row), role.into(), volume(action.volume), own, again]
        };
        let offers =
            self.priced.case.period.actions.iter().enumerate().filter(|(_, action)| is_offer(action));
        let second =
            second.listing(&["Offer", "Role", ">MWh", ">Own price", ">Second time"], offers.map(row));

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
