//! What the words of a heading or a label say that its figures are.
//!
//! Only words that leave little doubt belong here. A bill's own arithmetic settles the rest.

use super::Measure;
use crate::input::{Dimension, Hints};

const TRADES: &str = "contract contracts contracted trade trades traded nom noms nominated nomination nominations purchase purchases purchased";

/// What a heading that is in no list may say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suggestion {
    Is(Measure),
    /// An imbalance that is positive when short.
    Shortfall,
    /// A contract volume, if the amounts bear that out. It may be no more than a forecast.
    Position(Measure),
    /// Energy, with nothing to say which.
    Energy,
}

pub fn suggested(hints: &Hints) -> Option<Suggestion> {
    if hints.is_reactive() || is_beside_the_sum(hints) {
        return None;
    }
    match hints.dimension() {
        Dimension::Money => may_be_the_amount(hints).then_some(Suggestion::Is(Measure::Amount)),
        Dimension::Price => {
            let is_another =
                hints.has("fee spread margin ppa contract strike index ahead market vat uplift discount");
            (!is_another).then_some(Suggestion::Is(Measure::Price))
        }
        Dimension::Factor if hints.has("tlm transmission") => Some(Suggestion::Is(Measure::Tlm)),
        Dimension::Factor => hints.has("llf dlf laf loss losses").then_some(Suggestion::Is(Measure::Llf)),
        Dimension::Energy => energy(hints).or(Some(Suggestion::Energy).filter(|_| !is_adjusted(hints))),
        Dimension::Unknown => energy(hints),
        // In "HH import" or "Period consumption", the other word only says how often.
        Dimension::Identifier => energy(hints).filter(|_| hints.states_direction() && !hints.names_a_meter()),
    }
}

fn energy(hints: &Hints) -> Option<Suggestion> {
    let is_bought = hints.has_stem("purch") || hints.has("bought buy") || hints.says_import();
    let traded = if is_bought { Measure::Purchases } else { Measure::Contracts };
    let is_metered = hints.has_stem("meter actual outturn measur");
    // With no sign of energy beside it, "contract" is as likely to be in a term or a reference.
    let is_traded = match hints.dimension() {
        Dimension::Energy => hints.has_stem("contract purch nominat") || hints.has(TRADES),
        _ => hints.has_plainly(TRADES),
    };
    Some(if is_adjusted(hints) {
        return None;
    } else if hints.has_stem("shortfall deficit topup")
        || hints.has_phrase("top up")
        || hints.has_plainly("short") && !hints.has("long")
    {
        Suggestion::Shortfall
    } else if hints.has_stem("imb spill surplus") || hints.has_plainly("long short") {
        Suggestion::Is(Measure::Imbalance)
    } else if is_traded && !is_metered || hints.has("sold sale sales bought") {
        Suggestion::Is(traded)
    } else if hints.has_stem("forecast hedg schedul notif")
        || hints.has("booked prebooked committed")
        || is_a_market(hints)
    {
        Suggestion::Position(traded)
    } else if hints.says_import() != hints.says_export() {
        Suggestion::Is(if hints.says_import() { Measure::Consumption } else { Measure::Metered })
    } else {
        return is_metered.then_some(Suggestion::Is(Measure::Metered));
    })
}

/// Trades in several markets add up, as two forecasts would not.
pub fn is_a_market(hints: &Hints) -> bool {
    (hints.has("ahead dayahead da intraday id forward auction baseload peak")
        || hints.has_phrase("within day"))
        && !is_a_whole_position(hints)
        && !hints.names_a_meter()
        && !hints.has_stem("forecast")
}

/// Whether a contract volume already has others in it, as "Day-ahead + intraday" does.
pub fn is_a_whole_position(hints: &Hints) -> bool {
    hints.has("total overall combined") || hints.has("ahead dayahead da") && hints.has("intraday id")
}

/// A volume with losses or a correction in it follows from another, by a rule that may be the fault.
pub fn is_adjusted(hints: &Hints) -> bool {
    hints.has_stem("adj loss uplift curtail")
}

/// Statistics, limits and running totals.
fn is_beside_the_sum(hints: &Hints) -> bool {
    hints.has_stem("cumul running availab capacity")
        || hints.has("max maximum min minimum niv ytd co2 carbon")
        || hints.has("peak") && !hints.has_stem("hedg contract purch")
}

/// Whether a column of money could be what is billed for the energy, and not tax, a fee or the user's own figure.
pub fn may_be_the_amount(hints: &Hints) -> bool {
    may_be_billed(hints) && !hints.names_a_charge()
}

/// The same, though it may be called a fee or a levy.
pub fn may_be_billed(hints: &Hints) -> bool {
    let is_other = hints.has("vat tax gross inc incl including our ours my check diff duos tnuos bsuos ccl")
        || hints.has("balance") && !hints.has_phrase("out of balance")
        || hints.has_stem(
            "estimat expect forecast predict accru budget calc recalc shadow varian differen previous prior origin cumul running",
        );
    let is_before_tax = hints.has("ex excl excluding before") && hints.has("vat tax");
    !is_other || is_before_tax
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_units_say_what_a_column_is() {
        for (heading, expected) in [
            ("Forecast Volume (MWh)", Some(Suggestion::Position(Measure::Contracts))),
            ("imb_cost_gbp", Some(Suggestion::Is(Measure::Amount))),
            ("Imbalance (£)", Some(Suggestion::Is(Measure::Amount))),
            ("Charge (MWh)", Some(Suggestion::Energy)),
            ("activeImportKWH", Some(Suggestion::Is(Measure::Consumption))),
            ("Top-up MWh", Some(Suggestion::Shortfall)),
            ("Import kVArh", None),
            ("Our estimate (£)", None),
            ("Loss-adjusted export (MWh)", None),
            ("Export MPAN", None),
            ("CNSMPTN_QTY", Some(Suggestion::Is(Measure::Consumption))),
            ("Long Lane Depot (kWh)", Some(Suggestion::Energy)),
            ("Production hall (kWh)", Some(Suggestion::Energy)),
            ("Nominal", None),
            ("Contract term", None),
            ("Line power factor", None),
            ("Accrual (£)", None),
        ] {
            assert_eq!(suggested(&Hints::new(heading)), expected, "{heading}");
        }
    }
}
