//! What the words of a heading or a label say that its figures are.
//!
//! Only words that leave little doubt belong here. A bill's own arithmetic settles the rest.

use super::Measure;
use crate::input::Word::*;
use crate::input::said::Flow;
use crate::input::{Dimension, Hints, Said};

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
        // In "Consumption value", the value is just a figure.
        Dimension::Money if hints.has_plainly(Value | Import | Export) && hints.flow() != Said::Nothing => {
            energy(hints)
        }
        Dimension::Money => may_be_the_amount(hints).then_some(Suggestion::Is(Measure::Amount)),
        Dimension::Price => {
            let is_another =
                hints.has(Fee | Markup | Contract | Register | Vat) || hints.names_another_price();
            (!is_another).then_some(Suggestion::Is(Measure::Price))
        }
        Dimension::Factor if hints.has(Transmission) => Some(Suggestion::Is(Measure::Tlm)),
        Dimension::Factor => hints.has(Losses).then_some(Suggestion::Is(Measure::Llf)),
        Dimension::Energy => energy(hints).or(Some(Suggestion::Energy).filter(|_| !hints.has(Adjusted))),
        Dimension::Unknown => energy(hints),
        // In "HH import" or "Period consumption", the other word only says how often.
        Dimension::Identifier => energy(hints).filter(|_| hints.states_direction() && !hints.has(Meter)),
    }
}

fn energy(hints: &Hints) -> Option<Suggestion> {
    let traded = if hints.has(Buy | Import) { Measure::Purchases } else { Measure::Contracts };
    // With no sign of energy beside it, "contract" is as likely to be in a term or a reference.
    let is_traded = match hints.dimension() {
        Dimension::Energy => hints.has(Contract),
        _ => hints.has_plainly(Contract),
    };
    Some(match hints.flow() {
        _ if hints.has(Adjusted) => return None,
        _ if hints.has(Shortfall) || hints.has_plainly(Short) => Suggestion::Shortfall,
        _ if hints.has(Imbalance | Spill) || hints.has_plainly(Long | Short) => {
            Suggestion::Is(Measure::Imbalance)
        }
        _ if is_traded && !hints.has(Metered) || hints.has(Sell | Buy) && !hints.has(Contract) => {
            Suggestion::Is(traded)
        }
        _ if hints.has(Forecast | Hedge) || is_a_market(hints) => Suggestion::Position(traded),
        Said::Plainly(Flow::Used) => Suggestion::Is(Measure::Consumption),
        Said::Plainly(Flow::Generated) => Suggestion::Is(Measure::Metered),
        _ => return hints.has(Metered).then_some(Suggestion::Is(Measure::Metered)),
    })
}

/// Trades in several markets add up, as two forecasts would not.
pub fn is_a_market(hints: &Hints) -> bool {
    (hints.has(DayAhead | Intraday | Product | Peak) || hints.has(Exchange) && hints.has(EnergyUnit))
        && !is_a_whole_position(hints)
        && !hints.has(Meter | Forecast)
}

/// Whether a contract volume already has others in it, as "Day-ahead + intraday" does.
pub fn is_a_whole_position(hints: &Hints) -> bool {
    hints.has(Total | All) || hints.has(DayAhead) && hints.has(Intraday)
}

/// Statistics, limits and running totals.
fn is_beside_the_sum(hints: &Hints) -> bool {
    hints.has(Running | Capacity | Statistic | OtherQuantity)
        || hints.has(Peak) && !hints.has(Hedge | Contract)
}

/// Whether a column of money could be what is billed for the energy, and not tax, a fee or the user's own figure.
pub fn may_be_the_amount(hints: &Hints) -> bool {
    may_be_billed(hints) && !hints.has(Fee)
}

/// The same, though it may be called a fee or a levy.
pub fn may_be_billed(hints: &Hints) -> bool {
    !hints.has(Vat | Gross | Including | Balance | OtherMoney | Forecast | Running)
        || hints.has(Excluding) && hints.has(Vat)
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
