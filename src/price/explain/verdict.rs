//! The result in a few sentences: who set it, whether Elexon agrees, and what to be wary of.

use super::effects::name;
use super::reason::price_sources;
use crate::model::{Method, Provision};
use crate::output::figures::{count, list, price};
use crate::price::calculate::{Comparison, Priced};
use crate::price::join::Basis;
use crate::price::steps::{Action, Kind, MarketPrice, Outcome, Side, Stor};

/// The names of the actions that set the price, largest share first.
pub fn setters(priced: &Priced) -> Vec<String> {
    let mut rows = priced.result.average.as_ref().map(|average| average.rows.clone()).unwrap_or_default();
    rows.sort_unstable_by_key(|&row| (std::cmp::Reverse(priced.result.outcomes[row].share), row));
    distinct_names(priced, rows)
}

/// The names of the actions whose own prices make the period's, the dearest first.
pub fn pricers(priced: &Priced) -> Vec<String> {
    distinct_names(priced, price_sources(priced))
}

fn distinct_names(priced: &Priced, rows: Vec<usize>) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    rows.into_iter().map(|row| name(priced, row)).filter(|name| seen.insert(name.clone())).collect()
}

pub fn against_elexon(comparison: &Comparison) -> String {
    let Some(difference) = &comparison.first_difference else {
        let rows = (comparison.rows_compared > 0)
            .then(|| format!("{} at every step", count(comparison.rows_compared, "row")));
        let prices = comparison.prices_match.map(|_| "the published price".to_owned());
        return format!("Matches Elexon: {}.", list(prices.into_iter().chain(rows)));
    };
    let action = match (difference.row, &difference.id) {
        (Some(row), Some(id)) => format!(", for {} (row {})", crate::model::printable(id), row + 1),
        (Some(row), None) => format!(", for row {}", row + 1),
        (None, _) => String::new(),
    };
    let consolation = if comparison.prices_match == Some(true) { " The price itself matches." } else { "" };
    format!(
        "Differs from Elexon, first at {}{action}: {} here, {} published.{consolation}",
        difference.step, difference.calculated, difference.published
    )
}

/// Everything that was assumed, or that seems to be missing.
pub fn warnings(priced: &Priced) -> Vec<String> {
    let (period, result, rules) = (&priced.case.period, &priced.result, &priced.rules);
    let any = |test: &dyn Fn(&Action, &Outcome) -> bool| {
        priced.actions().any(|(_, action, outcome)| test(action, outcome))
    };
    let mut warnings = priced.case.notes.clone();
    let mut warn = |applies: bool, text: &str| warnings.extend(applies.then(|| text.to_owned()));

    warn(
        period.when.date.is_none() && priced.options.rules.is_none(),
        "No date was given, so today's rules apply.",
    );
    warn(lacks_market_price(priced), NO_MARKET_PRICE);
    warn(
        period.market == MarketPrice::NotGiven
            && rules.method != Method::Single
            && !lacks_market_price(priced),
        "No Market Price was given, so the main price stands in for the reverse price.",
    );
    if let Some(side) =
        Side::of(result.niv).filter(|&side| result.average.is_some() && period.adjusters.side(side).is_none())
    {
        warn(
            true,
            if side == Side::Buy {
                "No BPA was given, so £0 stands in for it."
            } else {
                "No SPA was given, so £0 stands in for it."
            },
        );
    }

    let has = |side: Side| period.actions.iter().any(|action| action.side() == Some(side));
    warn(
        has(Side::Buy) && !has(Side::Sell),
        "There are only buys: the bids seem to be missing. If the period had any, add them.",
    );
    warn(
        has(Side::Sell) && !has(Side::Buy),
        "There are only sells: the offers seem to be missing. If the period had any, add them.",
    );
    warn(
        priced.case.basis == Basis::Adjustments,
        "There are only adjustment actions: the accepted offers and bids seem to be missing.",
    );
    warn(
        priced.case.basis == Basis::Acceptances
            && period.actions.iter().all(|action| action.kind != Kind::Adjustment),
        "There are no adjustment actions (DISBSAD). If the period had any, NIV and the price may differ from Elexon's.",
    );
    warn(
        rules.method != Method::DualUnflagged
            && any(&|action, outcome| {
                action.kind.is_from_bm_unit() && outcome.price.is_none() && !outcome.admitted.is_zero()
            }),
        "An acceptance has no price, so it was treated as unpriced.",
    );
    warn(
        rules.voll.is_some() && period.lolp.is_none() && any(&|action, _| action.stor == Stor::Provider),
        "No LoLP was given, so STOR actions keep their own prices.",
    );
    let setters = result.average.as_ref().map_or(&[][..], |average| &average.rows);
    let lacks_tlm =
        |&row: &usize| period.actions[row].kind.is_from_bm_unit() && period.actions[row].tlm.is_none();
    let has_several_prices = setters
        .windows(2)
        .any(|pair| result.outcomes[pair[0]].final_price != result.outcomes[pair[1]].final_price);
    warn(
        has_several_prices && setters.iter().any(lacks_tlm),
        "An acceptance that sets the price has no TLM, so 1 stands in for it.",
    );
    warn(has_several_prices && relies_on_unpublished_tlm(priced), UNPUBLISHED_TLM);
    warn(
        rules.method == Method::DualUnflagged
            && any(&|action, _| action.kind.is_from_bm_unit() && (action.flags.so || action.flags.emergency)),
        "These rules had no SO or emergency flags on acceptances, so those flags have no effect.",
    );
    warn(
        !Provision::SbrAtVoll.applies_on(period.when.date) && any(&|action, _| action.kind == Kind::Sbr),
        "SBR was priced at VoLL only from 5 November 2015 to 26 June 2019, so here it keeps its own price.",
    );
    warn(
        !Provision::WinterContingencyPrice.applies_on(period.when.date)
            && any(&|action, _| action.kind == Kind::WinterContingency && action.side() == Some(Side::Buy)),
        "A Winter Contingency offer was priced at £99,999 only from 24 October 2022 to 31 March 2023, so here it keeps its own price.",
    );
    warn(
        priced.options.rpar.is_some() && rules.rpar.is_none(),
        "These rules have no RPAR, so the one given has no effect.",
    );
    warn(
        priced.options.voll.is_some() && rules.voll.is_none(),
        "These rules have no VoLL, so the one given has no effect.",
    );
    warn(
        priced.options.cadl.is_some() && priced.case.basis == Basis::Stack,
        "CADL only affects actions worked out from raw data. The stack's own CADL flags were kept.",
    );
    if let Some(other) = priced.other_reading {
        let (used, unused) = (priced.reading.name(), priced.reading.other().name());
        warn(
            true,
            &format!(
                "The reading matters here: \"{used}\" gives {}, and \"{unused}\" gives {}.",
                price(result.main_price()),
                price(other)
            ),
        );
    }
    warnings
}

/// What a what-if on a period has had to assume.
pub fn caveats(changed: &Priced) -> Vec<String> {
    let caveats = [
        (lacks_market_price(changed), NO_MARKET_PRICE),
        (relies_on_unpublished_tlm(changed), UNPUBLISHED_TLM),
    ];
    caveats.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
}

const NO_MARKET_PRICE: &str = "This price depends on the Market Price. None was given, so £0 stands in for it: give one for a real result.";

fn lacks_market_price(priced: &Priced) -> bool {
    priced.case.period.market == MarketPrice::NotGiven && priced.result.rests_on_market_price()
}

const UNPUBLISHED_TLM: &str = "Elexon gives real TLMs only for the rows inside its own PAR. Other rows now share the price with a TLM of 1, so it may be slightly out.";

/// Whether an acceptance outside Elexon's PAR, and so with a placeholder TLM, has come to set the price.
fn relies_on_unpublished_tlm(priced: &Priced) -> bool {
    priced.case.published_rows.iter().any(|(row, published)| {
        let action = &priced.case.period.actions[*row];
        let was_outside =
            published.left[crate::price::steps::Tagging::Par as usize].is_none_or(|left| left.is_zero());
        was_outside
            && priced.result.outcomes[*row].sets_price()
            && action.kind.is_from_bm_unit()
            && action.loss_weight() == rust_decimal::Decimal::ONE
    })
}
