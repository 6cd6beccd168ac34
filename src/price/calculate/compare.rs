//! The calculation beside Elexon's published figures, step by step.

use rust_decimal::{Decimal, dec};
use serde::Serialize;

use crate::model::{Price, Volume};
use crate::price::join::Case;
use crate::price::read::system_prices::PublishedPrices;
use crate::price::steps::{Calculation, Tagging};

/// Elexon's figures are rounded, or are binary floats.
const PRICE_TOLERANCE: Decimal = dec!(0.005);
const VOLUME_TOLERANCE: Decimal = dec!(0.001);

/// How a result stands against what Elexon published.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Comparison {
    /// Everything compared agrees, to half a penny and 0.001 MWh.
    pub matches: bool,
    /// The rows that carried Elexon's own stages.
    pub rows_compared: usize,
    /// The published System Buy Price, if given.
    pub system_buy_price: Option<Price>,
    /// The published System Sell Price, if given.
    pub system_sell_price: Option<Price>,
    /// Whether both prices agree, if they were given.
    pub prices_match: Option<bool>,
    /// The earliest step that disagrees.
    pub first_difference: Option<Difference>,
}

/// One figure that disagrees with Elexon's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Difference {
    /// The step or figure, in words.
    pub step: &'static str,
    /// The position in the stack, from 0, if it is one action's figure.
    pub row: Option<usize>,
    /// That action's id, if it has one.
    pub id: Option<String>,
    /// The figure here.
    pub calculated: String,
    /// Elexon's figure.
    pub published: String,
}

/// `None` if the files carry none of Elexon's results.
pub fn compare(case: &Case, result: &Calculation) -> Option<Comparison> {
    if case.published_rows.is_empty() && case.published.is_none() {
        return None;
    }
    let rows =
        || case.published_rows.iter().map(|(row, published)| (*row, &result.outcomes[*row], published));
    let in_stage = |step: Tagging| {
        rows().find_map(|(row, ours, theirs)| {
            volumes(step.name(), Some(row), ours.after(step).abs(), theirs.left[step as usize]?.abs())
        })
    };
    // Elexon prints a final price of zero for unpriced rows that were tagged out, so only these count.
    let in_final_price = || {
        let mut setters = rows().filter(|(_, ours, _)| ours.sets_price());
        setters.find_map(|(row, ours, theirs)| {
            prices("final price", Some(row), ours.final_price?, theirs.final_price?)
        })
    };
    let in_niv = || volumes("Net Imbalance Volume", None, result.niv, case.published?.niv?);
    let earlier = Tagging::ALL.into_iter().find_map(in_stage).or_else(in_final_price).or_else(in_niv);
    let id = |row: usize| Some(case.period.actions[row].id.to_string()).filter(|id| !id.is_empty());
    let earlier = earlier.map(|difference| Difference { id: difference.row.and_then(id), ..difference });
    let code = result.prices.code.letter();
    Some(conclude(
        case.published,
        (result.prices.buy, result.prices.sell, Some(code)),
        case.published_rows.len(),
        earlier,
    ))
}

/// Ends a comparison with the prices and their code.
pub fn conclude(
    published: Option<PublishedPrices>,
    (buy, sell, code): (Price, Price, Option<char>),
    rows_compared: usize,
    earlier: Option<Difference>,
) -> Comparison {
    let in_prices = published.and_then(|theirs| {
        prices("System Buy Price", None, buy, theirs.buy)
            .or_else(|| prices("System Sell Price", None, sell, theirs.sell))
    });
    let codes = code.zip(published.and_then(|theirs| theirs.code)).filter(|(ours, theirs)| ours != theirs);
    let in_code = codes.map(|(ours, theirs)| difference("price derivation code", None, ours, theirs));
    let prices_match = published.map(|_| in_prices.is_none());
    let first_difference = earlier.or(in_prices).or(in_code);
    Comparison {
        matches: first_difference.is_none(),
        rows_compared,
        system_buy_price: published.map(|theirs| theirs.buy),
        system_sell_price: published.map(|theirs| theirs.sell),
        prices_match,
        first_difference,
    }
}

fn volumes(step: &'static str, row: Option<usize>, ours: Volume, theirs: Volume) -> Option<Difference> {
    ((ours - theirs).value().abs() > VOLUME_TOLERANCE)
        .then(|| difference(step, row, ours.rounded(4), theirs.rounded(4)))
}

fn prices(step: &'static str, row: Option<usize>, ours: Price, theirs: Price) -> Option<Difference> {
    ((ours - theirs).value().abs() > PRICE_TOLERANCE)
        .then(|| difference(step, row, ours.rounded(5), theirs.rounded(5)))
}

fn difference(
    step: &'static str,
    row: Option<usize>,
    ours: impl ToString,
    theirs: impl ToString,
) -> Difference {
    Difference { step, row, id: None, calculated: ours.to_string(), published: theirs.to_string() }
}
