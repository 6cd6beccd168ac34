//! Who pays. A bill adds up just as well with every sign reversed, so arithmetic alone cannot show that.

use rust_decimal::Decimal;

use super::{Change, Meaning, Trials, says_if_used};
use crate::check::invoice::InvoiceFacts;
use crate::check::read::meanings::is_a_whole_position;
use crate::check::read::{Direction, InvoiceColumn, Measure};
use crate::input::Payer;

/// The columns that would hold any of `measures`, each with its number.
fn columns<'a>(
    trials: &Trials<'a>,
    changes: &[Change],
    measures: &[Measure],
) -> Vec<(u32, &'a InvoiceColumn)> {
    let holds = |&(number, column): &(u32, &InvoiceColumn)| {
        let is_changed =
            |measure: &Measure| changes.contains(&Change::Column(number, Meaning::Figure(*measure)));
        measures.iter().any(|measure| column.measure == Some(*measure) || is_changed(measure))
    };
    (0..).zip(&trials.ledger.columns).filter(holds).collect()
}

/// What the amounts or their heading say of who pays a positive one.
fn you_pay(trials: &Trials, changes: &[Change]) -> Option<bool> {
    let is_signed_by_words = changes
        .iter()
        .any(|change| matches!(change, Change::Column(_, Meaning::Direction(Direction::Amount))));
    let said = |column: &InvoiceColumn| {
        (is_signed_by_words || column.has_debits_and_credits)
            .then_some(true)
            .or(column.payer.plainly().map(|it| it == Payer::You))
    };
    columns(trials, changes, &[Measure::Amount]).iter().find_map(|(_, column)| said(column))
}

pub fn agree_with_headings(trials: &Trials, changes: &[Change]) -> bool {
    let is_paid = trials.ledger.options.paid_is_positive || changes.contains(&Change::PaidIsPositive);
    let is_reversed = |change: Change, measure: Measure| {
        let is_stated = |(_, column): &(u32, &InvoiceColumn)| {
            column.measure.is_none() && column.hints.states_direction() && column.profile.negatives == 0
        };
        changes.contains(&change) && columns(trials, changes, &[measure]).iter().any(is_stated)
    };
    (trials.ledger.options.paid_is_positive
        || you_pay(trials, changes).is_none_or(|you_pay| you_pay != is_paid))
        && !is_reversed(Change::ImportIsPositive, Measure::Metered)
        && are_contracts_plausible(trials, changes)
}

/// Whether a title says which way the energy went, where its headings and figures do not, and the reading agrees.
pub fn keep_to_the_titles(facts: &InvoiceFacts, trials: &Trials, changes: &[Change]) -> bool {
    let is_used = trials.ledger.options.import_is_positive || changes.contains(&Change::ImportIsPositive);
    let metered = columns(trials, changes, &[Measure::Metered]);
    let agrees = |&(number, column): &(u32, &InvoiceColumn)| {
        let mut figures = trials.sample.entries.iter().flat_map(|entry| &entry.figures);
        !column.hints.states_direction()
            && says_if_used(facts, column.table) == Some(is_used)
            && figures.all(|it| it.column != number || it.value >= Decimal::ZERO)
    };
    !metered.is_empty() && metered.iter().all(agrees)
}

/// A reading that sells energy from a site that only uses it, or counts a trade twice, may be fitting a fault.
fn are_contracts_plausible(trials: &Trials, changes: &[Change]) -> bool {
    let contracts = columns(trials, changes, &Measure::CONTRACTS);
    let is_new = |column: &InvoiceColumn| column.measure.is_none();
    let is_counted_twice = |(_, column): &(u32, &InvoiceColumn)| {
        let beside = || contracts.iter().filter(|other| other.1.table == column.table);
        is_a_whole_position(&column.hints) && beside().count() > 1 && beside().any(|other| is_new(other.1))
    };
    let only_uses = !columns(trials, changes, &[Measure::Consumption]).is_empty()
        && columns(trials, changes, &[Measure::Metered, Measure::Export]).is_empty();
    let is_bought = trials.ledger.options.bought_is_positive || changes.contains(&Change::BoughtIsPositive);
    let is_taken_as_sold = |(_, column): &(u32, &InvoiceColumn)| {
        is_new(column) && column.profile.negatives == 0 && !column.hints.states_direction()
    };
    let sells = !is_bought && columns(trials, changes, &[Measure::Contracts]).iter().any(is_taken_as_sold);
    !(contracts.iter().any(is_counted_twice) || only_uses && sells)
}

/// How far a reading is from the defaults, under which metered energy stands to the left of the contracts.
pub fn departures(changes: &[Change]) -> usize {
    let is_a_sign = |change: &&Change| {
        matches!(change, Change::PaidIsPositive | Change::ImportIsPositive | Change::BoughtIsPositive)
    };
    let place = |measure: Measure| {
        changes.iter().find_map(|change| match *change {
            Change::Column(number, Meaning::Figure(new)) if new == measure => Some(number),
            _ => None,
        })
    };
    let is_swapped = place(Measure::Metered)
        .zip(place(Measure::Contracts))
        .is_some_and(|(metered, contracts)| metered > contracts);
    changes.iter().filter(is_a_sign).count() + usize::from(is_swapped)
}

/// Whether a reading is just a bill with its contracts on the left, or else one that pays the user.
pub fn is_only_swapped(changes: &[Change]) -> bool {
    let signs = [Change::PaidIsPositive, Change::ImportIsPositive, Change::BoughtIsPositive];
    departures(changes) == 1 && !changes.iter().any(|change| signs.contains(change))
}

/// Whether the defaults stand, or else some heading shows which way round the bill is.
pub fn show_who_pays(trials: &Trials, changes: &[Change]) -> bool {
    let options = &trials.ledger.options;
    let is_said_of_amounts = you_pay(trials, changes).is_some() || options.paid_is_positive;
    if changes.contains(&Change::ImportIsPositive) {
        // In the Code's own terms the signs are defined, so a bill that has them all reversed may be just wrong.
        let is_the_codes =
            |measures| columns(trials, changes, measures).iter().any(|(_, column)| !column.is_inferred);
        let is_defined = is_the_codes(&[Measure::Credited, Measure::Imbalance])
            || is_the_codes(&[Measure::Metered]) && is_the_codes(&[Measure::Contracts]);
        return is_said_of_amounts && !is_defined;
    }
    let is_said_of_energy = options.import_is_positive
        || columns(trials, changes, &Measure::METER)
            .iter()
            .any(|(_, column)| column.hints.states_direction());
    let is_said_of_contracts = !changes.contains(&Change::BoughtIsPositive)
        && columns(trials, changes, &Measure::CONTRACTS)
            .iter()
            .any(|(_, column)| column.is_inferred && column.hints.states_direction());
    departures(changes) == 0 || is_said_of_amounts || is_said_of_energy || is_said_of_contracts
}
