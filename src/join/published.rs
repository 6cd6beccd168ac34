//! Elexon's own system prices for one period, where a settled figure outranks an early one.

use rustc_hash::FxHashSet;

use super::Facts;
use crate::error::{Problem, printable};
use crate::price::Side;
use crate::quantity::Price;
use crate::read::records::system_prices::PublishedPrices;
use crate::read::records::{Fact, Origin, standing, winner};

/// Sources round differently, so prices agree if they do to the penny.
fn agree(one: &PublishedPrices, other: &PublishedPrices) -> bool {
    let pennies = |prices: &PublishedPrices| (prices.buy.rounded(2), prices.sell.rounded(2));
    pennies(one) == pennies(other)
}

fn in_words(origin: Origin, prices: PublishedPrices) -> String {
    let (buy, sell, file) = (prices.buy.rounded(2), prices.sell.rounded(2), printable(origin.file));
    if buy == sell {
        format!("{buy} £/MWh in {file}")
    } else {
        format!("SBP {buy} and SSP {sell} £/MWh in {file}")
    }
}

impl Facts {
    pub fn has_published_prices(&self) -> bool {
        self.prices().next().is_some()
    }

    pub fn published_prices(&self) -> Result<Option<PublishedPrices>, Problem> {
        let has_settled = self.prices().any(|(origin, _)| !origin.version.is_early());
        let rivals = || self.prices().filter(|(origin, _)| origin.version.is_early() != has_settled);
        let Some(latest) = winner(rivals(), agree, |_| "the system price".into())? else { return Ok(None) };

        // Of the rows that agree, the fullest serves. The figures come last so that no tie is left to
        // the order of the files.
        let fullness = |prices: &PublishedPrices| {
            (
                prices.code,
                prices.niv.is_some(),
                prices.buy.value().scale(),
                prices.buy,
                prices.sell,
                prices.niv,
            )
        };
        let fullest = |is_early: bool| {
            let rows = standing(self.prices().filter(|(origin, _)| origin.version.is_early() == is_early));
            rows.into_iter()
                .map(|(_, prices)| prices)
                .filter(|prices| agree(prices, &latest))
                .max_by_key(fullness)
        };
        let chosen = fullest(!has_settled).unwrap_or(latest);
        // The Portal gives no derivation code, so an early row with the same prices fills the gaps.
        let early = fullest(true).unwrap_or(chosen);
        Ok(Some(PublishedPrices {
            niv: chosen.niv.or(early.niv),
            code: chosen.code.or(early.code),
            ..chosen
        }))
    }

    /// A note, if the settled price differs from the early figure that it outranks.
    pub(super) fn note_on_early_price(&self) -> Option<String> {
        let of_kind = |is_early: bool| {
            standing(self.prices().filter(|(origin, _)| origin.version.is_early() == is_early))
        };
        let &(origin, settled) = of_kind(false).first()?;
        let (early_origin, early) = of_kind(true).into_iter().find(|(_, early)| !agree(early, &settled))?;
        Some(format!(
            "The settled price, {}, outranks the early figure, {}.",
            in_words(origin, settled),
            in_words(early_origin, early)
        ))
    }

    /// The BPA or SPA. One that was published with a settled price outranks an early one, as that price does.
    pub(super) fn adjuster(&self, side: Side) -> Result<Option<Price>, Problem> {
        let given = || {
            self.rows(move |fact| match *fact {
                Fact::Adjuster(of, price) if of == side => Some(price),
                _ => None,
            })
        };
        let settled: FxHashSet<Origin> =
            self.prices().map(|(origin, _)| origin).filter(|origin| !origin.version.is_early()).collect();
        let has_settled = given().any(|(origin, _)| settled.contains(&origin));
        let rivals = given().filter(|(origin, _)| !(has_settled && origin.version.is_early()));
        winner(rivals, Price::eq, |_| "the price adjuster".into())
    }

    fn prices(&self) -> impl Iterator<Item = (Origin<'_>, PublishedPrices)> {
        self.rows(|fact| if let Fact::Prices(prices) = fact { Some(*prices) } else { None })
    }
}
