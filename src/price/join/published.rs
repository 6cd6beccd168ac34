//! Elexon's own system prices for one period, where a settled figure outranks an early one.

use rustc_hash::FxHashSet;

use super::Facts;
use crate::input::version::{Finality, Origin, standing, winner};
use crate::model::{Price, Problem, printable};
use crate::price::read::Fact;
use crate::price::read::system_prices::PublishedPrices;
use crate::price::steps::Side;

pub type PriceRow<'a> = (Origin<'a>, PublishedPrices);

/// The row that wins among rivals of one finality.
pub fn winning_prices<'a>(rivals: Vec<PriceRow<'a>>) -> Result<Option<PriceRow<'a>>, Problem> {
    let rows = standing(rivals);
    let prices = rows.iter().map(|&(origin, row)| (origin, row.prices()));
    winner(prices, |one, other| one.agree_to_the_penny(*other), |_| "the system price".into())?;
    Ok(rows.into_iter().max_by_key(fullness))
}

/// Of rows that agree, the fullest is used. The figures come last so that no tie is left to the order of
/// the files.
fn fullness((_, row): &PriceRow) -> impl Ord + use<> {
    (row.code, row.niv.is_some(), row.buy.value().scale(), row.buy, row.sell, row.niv)
}

fn in_words((origin, prices): PriceRow) -> String {
    let (buy, sell) = (prices.buy.rounded(2), prices.sell.rounded(2));
    let table = printable(&origin.table.to_string());
    if buy == sell {
        format!("{buy} £/MWh in {table}")
    } else {
        format!("SBP {buy} and SSP {sell} £/MWh in {table}")
    }
}

impl Facts {
    pub fn has_published_prices(&self) -> bool {
        self.prices().next().is_some()
    }

    pub fn published_prices(&self) -> Result<Option<PublishedPrices>, Problem> {
        let Some((_, chosen)) = winning_prices(self.most_final())? else { return Ok(None) };
        // The Portal gives no derivation code, so an early row with the same prices fills the gaps.
        let agreeing =
            self.outranked().filter(|(_, early)| early.prices().agree_to_the_penny(chosen.prices()));
        let early = agreeing.max_by_key(fullness).map_or(chosen, |(_, early)| early);
        Ok(Some(PublishedPrices {
            niv: chosen.niv.or(early.niv),
            code: chosen.code.or(early.code),
            ..chosen
        }))
    }

    /// A note, if the price differs from an early figure that it outranks.
    pub(super) fn note_on_early_price(&self) -> Option<String> {
        let &used = self.most_final().first()?;
        let early =
            self.outranked().find(|(_, early)| !early.prices().agree_to_the_penny(used.1.prices()))?;
        let kind = if used.0.version.finality() == Finality::Settled { "settled" } else { "II run's" };
        Some(format!("The {kind} price, {}, outranks the early figure, {}.", in_words(used), in_words(early)))
    }

    /// The BPA or SPA. One that was published with a settled price outranks an early one, as that price does.
    pub(super) fn adjuster(&self, side: Side) -> Result<Option<Price>, Problem> {
        let given = || {
            self.rows(move |fact| match *fact {
                Fact::Adjuster(of, price) if of == side => Some(price),
                _ => None,
            })
        };
        let is_settled = |origin: &Origin| origin.version.finality() == Finality::Settled;
        let settled: FxHashSet<Origin> = self.prices().map(|(origin, _)| origin).filter(is_settled).collect();
        let has_settled = given().any(|(origin, _)| settled.contains(&origin));
        let rivals = given().filter(|(origin, _)| !has_settled || is_settled(origin));
        winner(rivals, Price::eq, |_| "the price adjuster".into())
    }

    fn finality(&self) -> Option<Finality> {
        self.prices().map(|(origin, _)| origin.version.finality()).max()
    }

    fn standing_at(&self, finality: Finality) -> Vec<PriceRow<'_>> {
        standing(self.prices().filter(|(origin, _)| origin.version.finality() == finality))
    }

    fn most_final(&self) -> Vec<PriceRow<'_>> {
        self.finality().map(|finality| self.standing_at(finality)).unwrap_or_default()
    }

    /// The rows that stand at each lesser finality.
    fn outranked(&self) -> impl Iterator<Item = PriceRow<'_>> {
        let best = self.finality();
        let lesser =
            [Finality::Interim, Finality::Indicative].into_iter().filter(move |&each| Some(each) < best);
        lesser.flat_map(|finality| self.standing_at(finality))
    }

    /// Every row of system prices.
    pub fn prices(&self) -> impl Iterator<Item = PriceRow<'_>> {
        self.rows(|fact| if let Fact::Prices(prices) = fact { Some(*prices) } else { None })
    }
}
