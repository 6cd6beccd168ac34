//! Changes to a reading, in the user's words.

use crate::check::explain::columns;
use crate::check::explain::words::inflect;
use crate::check::invoice::{Change, Ledger, Term};
use crate::check::plan::Meaning;
use crate::check::read::{Direction, Measure};
pub use crate::input::text::capitalised;
use crate::output::figures::{self, count, number};

/// Joins the changes' clauses, as in `"Net" is the amount billed and positive energy was used`.
pub fn reading(ledger: &Ledger, changes: &[Change]) -> String {
    // Signs that only follow from other changes are decided afterwards.
    let is_of_signs = changes.iter().all(|change| change.is_a_sign(ledger));
    let others = changes.iter().filter(|it| !it.is_a_term(ledger) && it.is_a_sign(ledger) == is_of_signs);
    let mut clauses: Vec<String> = others.map(|&change| clause(ledger, change)).collect();
    let terms = terms(ledger, changes);
    clauses.extend((!terms.is_empty()).then(|| format!("it is billed {terms}")));
    join_clauses(clauses)
}

/// Completes "Every line is billed …" with those of the changes that are a contract's terms.
pub fn terms(ledger: &Ledger, changes: &[Change]) -> String {
    let terms = changes.iter().filter(|change| change.is_a_term(ledger));
    join_clauses(terms.map(|&change| clause(ledger, change)).collect())
}

/// Completes "The column is …".
pub fn meaning(meaning: Meaning) -> &'static str {
    match meaning {
        Meaning::Figure(Measure::Amount) => "the amount billed",
        Meaning::Figure(Measure::Part) => "a further part of the amount",
        Meaning::Figure(Measure::Credit) => "an amount credited to you",
        Meaning::Figure(Measure::Fee) => "a fee, billed on top of the amount",
        Meaning::Figure(Measure::Metered) => "metered energy",
        Meaning::Figure(Measure::Consumption) => "energy that you used",
        Meaning::Figure(Measure::Export) => "negative for energy that you used",
        Meaning::Figure(Measure::Imbalance) => "the imbalance volume",
        Meaning::Figure(Measure::Contracts) => "a contract volume",
        Meaning::Figure(Measure::Purchases) => "energy bought under contract",
        Meaning::Figure(Measure::Services) => "a balancing services volume",
        Meaning::Figure(Measure::Llf) => "the line loss factor",
        Meaning::Figure(Measure::Tlm) => "the transmission loss multiplier",
        Meaning::Figure(Measure::Share) => "your contract's share of the price",
        Meaning::Figure(Measure::Spread) => "your contract's spread on the price",
        Meaning::Figure(Measure::FeeRate) => "your contract's fee for each MWh",
        Meaning::Figure(_) => "part of the sum",
        Meaning::Direction(Direction::Amount) => "what tells a debit from a credit",
        Meaning::Direction(Direction::Imbalance) => "what tells long from short",
        Meaning::Direction(Direction::Energy) => "what tells import from export",
        Meaning::Direction(Direction::Contracts) => "what tells bought from sold",
        Meaning::Account => "the site",
        Meaning::Date => "the day of supply",
        Meaning::EndTime | Meaning::UtcPeriod => "the half-hour",
        Meaning::Ignore => "no part of the sum",
    }
}

/// `every line differs` or `95 of 96 lines differ`, with the given forms of the verb.
pub fn lines_out_of(some: usize, all: usize, singular: &str, plural: &str) -> String {
    if some == all && all > 1 {
        return format!("every line {singular}");
    }
    format!("{} of {} {}", number(some.into(), 0, 0), count(all, "line"), inflect(some, singular, plural))
}

fn clause(ledger: &Ledger, change: Change) -> String {
    let (options, shape) = (&ledger.options, &ledger.shape);
    let has_only_imbalance =
        shape.has_any(&[Measure::Imbalance]) && !shape.has_any(&[Measure::Metered, Measure::Credited]);
    // A change reverses an option that is already on.
    let text = match change {
        Change::Column(column, new) => match ledger.column(column).measure {
            Some(Measure::Tlm) => "without the transmission loss multiplier (TLM)",
            Some(Measure::Llf) => "without the line loss factor",
            _ => &format!("{} is {}", columns::name(ledger.column(column)), meaning(new)),
        },
        Change::PaidIsPositive if options.paid_is_positive => "a positive amount is paid by you",
        Change::PaidIsPositive => "a positive amount is paid to you",
        Change::ImportIsPositive => match (has_only_imbalance, options.import_is_positive) {
            (true, true) => "a positive imbalance is long",
            (true, false) => "a positive imbalance is short",
            (false, true) => "positive energy was generated",
            (false, false) => "positive energy was used",
        },
        Change::BoughtIsPositive if options.bought_is_positive => "a positive contract volume was sold",
        Change::BoughtIsPositive => "a positive contract volume was bought",
        Change::Kwh if options.kwh => "volumes with no unit are in MWh",
        Change::Kwh => "volumes with no unit are in kWh",
        Change::RunsBillChanges if options.runs_bill_changes => "a later run bills the full amount",
        Change::RunsBillChanges => "a later run bills only the change since the run before",
        Change::EndTimes => "each time is the end of its half-hour",
        Change::Utc => "the times are in UTC",
        Change::MonthFirst => "dates have the month first",
        Change::SitePerTable => "each sheet or file is a site of its own",
        Change::VolumePlaces(places) => &format!(
            "the volumes were billed unrounded, and are shown to {} of a MWh",
            count(places.into(), "decimal place")
        ),
        Change::Term(term, value) => {
            let (figure, price) = (number(value, 0, 6), figures::sterling(value, 2, 4));
            &match term {
                Term::Share => format!("at {figure}% of the system price"),
                Term::ShortShare => format!("at {figure}% of the system price when short"),
                Term::LongShare => format!("at {figure}% of the system price when long"),
                Term::Spread => format!("with a spread of {price}/MWh"),
                Term::Uplift => format!("with {price}/MWh added to the price, whether short or long"),
                Term::ShortSpread => format!("with a spread of {price}/MWh when short"),
                Term::LongSpread => format!("with a spread of {price}/MWh when long"),
                Term::Fee => format!("with a fee of {price} for each MWh metered"),
                Term::Llf => format!("with a line loss factor of {figure}"),
            }
        }
    };
    text.to_owned()
}

/// Unlike `figures::list`, this leaves nothing out, and has a comma before the last of three clauses.
fn join_clauses(clauses: Vec<String>) -> String {
    match clauses.split_last() {
        Some((last, [only])) => format!("{only} and {last}"),
        Some((last, rest)) if !rest.is_empty() => format!("{}, and {last}", rest.join(", ")),
        _ => clauses.concat(),
    }
}
