//! Changes to a reading, in the user's words.

use crate::check::Topic;
use crate::check::explain::columns;
use crate::check::invoice::Ledger;
use crate::check::invoice::trial::{Change, Meaning, Term};
use crate::check::read::{Direction, Measure};
use crate::output::figures::{self, count, number};

/// Joins the changes' clauses, as in `"Net" is the amount billed and positive energy was used`.
pub fn reading(ledger: &Ledger, changes: &[Change]) -> String {
    let others = changes.iter().filter(|change| change.topic(ledger) != Topic::Terms);
    let terms = Some(terms(ledger, changes)).filter(|terms| !terms.is_empty());
    and(others
        .map(|&change| clause(ledger, change))
        .chain(terms.map(|terms| format!("it is billed {terms}"))))
}

/// Completes "Every line is billed …" with those of the changes that are a contract's terms.
pub fn terms(ledger: &Ledger, changes: &[Change]) -> String {
    and(changes
        .iter()
        .filter(|change| change.topic(ledger) == Topic::Terms)
        .map(|&change| clause(ledger, change)))
}

/// Completes "The column is …".
pub fn meaning(meaning: Meaning) -> &'static str {
    match meaning {
        Meaning::Figure(Measure::Amount) => "the amount billed",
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
        Meaning::Ignore => "no part of the sum",
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

/// `Every line is`, or `95 of 96 lines are`.
pub fn lines_are(some: usize, all: usize) -> String {
    match some {
        _ if some == all && all > 1 => "Every line is".into(),
        _ => format!(
            "{} of {} {}",
            number(some.into(), 0, 0),
            count(all, "line"),
            if some == 1 { "is" } else { "are" }
        ),
    }
}

fn clause(ledger: &Ledger, change: Change) -> String {
    let options = &ledger.options;
    let toggled = |is_on: bool, [on, off]: [&str; 2]| if is_on { off } else { on }.to_owned();
    match change {
        Change::Column(column, new) => match (ledger.column(column).measure, new) {
            (Some(Measure::Tlm), _) => "without the transmission loss multiplier (TLM)".into(),
            (Some(Measure::Llf), _) => "without the line loss factor".into(),
            _ => format!("{} is {}", columns::name(ledger.column(column)), meaning(new)),
        },
        Change::PaidIsPositive => toggled(
            options.paid_is_positive,
            ["a positive amount is paid to you", "a positive amount is paid by you"],
        ),
        Change::ImportIsPositive
            if !ledger.basis.has_any(&[Measure::Metered, Measure::Credited])
                && ledger.basis.has_any(&[Measure::Imbalance]) =>
        {
            toggled(
                options.import_is_positive,
                ["a positive imbalance is short", "a positive imbalance is long"],
            )
        }
        Change::ImportIsPositive => {
            toggled(options.import_is_positive, ["positive energy was used", "positive energy was generated"])
        }
        Change::BoughtIsPositive => toggled(
            options.bought_is_positive,
            ["a positive contract volume was bought", "a positive contract volume was sold"],
        ),
        Change::Kwh => {
            toggled(options.kwh, ["volumes with no unit are in kWh", "volumes with no unit are in MWh"])
        }
        Change::RunsBillChanges => toggled(
            options.runs_bill_changes,
            ["a later run bills only the change since the run before", "a later run bills the full amount"],
        ),
        Change::EndTimes => "each time is the end of its half-hour".into(),
        Change::Utc => "the times are in UTC".into(),
        Change::MonthFirst => "dates have the month first".into(),
        Change::SitePerTable => "each sheet or file is a site of its own".into(),
        Change::VolumePlaces(places) => {
            format!(
                "the volumes were billed unrounded, and are shown to {} of a MWh",
                count(places.into(), "decimal place")
            )
        }
        Change::Term(term, value) => {
            let (figure, price) = (number(value, 0, 6), figures::sterling(value, 2, 4));
            match term {
                Term::Share => format!("at {figure}% of the system price"),
                Term::ShortShare => format!("at {figure}% of the system price when short"),
                Term::LongShare => format!("at {figure}% of the system price when long"),
                Term::Spread => format!("with a spread of {price}/MWh"),
                Term::ShortSpread => format!("with a spread of {price}/MWh when short"),
                Term::LongSpread => format!("with a spread of {price}/MWh when long"),
                Term::Fee => format!("with a fee of {price} for each MWh metered"),
                Term::Llf => format!("with a line loss factor of {figure}"),
            }
        }
    }
}

/// Unlike `figures::list`, this leaves nothing out.
fn and(clauses: impl Iterator<Item = String>) -> String {
    let clauses: Vec<String> = clauses.collect();
    match clauses.split_last() {
        Some((last, [only])) => format!("{only} and {last}"),
        Some((last, rest)) if !rest.is_empty() => format!("{}, and {last}", rest.join(", ")),
        _ => clauses.concat(),
    }
}

/// `95 of 96 lines differ`.
pub fn differ(some: usize, all: usize) -> String {
    match some {
        _ if some == all && all > 1 => "every line differs".into(),
        _ => format!(
            "{} of {} differ{}",
            number(some.into(), 0, 0),
            count(all, "line"),
            if some == 1 { "s" } else { "" }
        ),
    }
}
