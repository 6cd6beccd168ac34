//! The rows of a BSC party's invoice, each with the day, the run and the charge that it names.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::civil::Date;

use crate::check::Charge;
use crate::check::charges::timetable::purpose;
use crate::check::invoice::{Stated, stated_amounts};
use crate::check::load::Unread;
use crate::input::text::squash;
use crate::input::{Hints, Word, typed_date};
use crate::model::Run;

/// Each with the Code's symbol for it. "Information imbalance" comes before the other imbalance.
const CHARGES: [(Charge, &str); 5] = [
    (Charge::InformationImbalance, "CII"),
    (Charge::EnergyImbalance, "CAEI"),
    (Charge::BmUnit, "CBM"),
    (Charge::NonDelivery, "CND"),
    (Charge::Residual, "RCRC"),
];

pub struct Row {
    /// There is at least one.
    pub figures: Vec<Stated>,
    pub date: Option<Date>,
    pub run: Option<Run>,
    pub charge: Option<Charge>,
}

/// A day and a run may be given once, above several rows. A row with a column for each charge is a row for each.
pub fn rows(unread: &Unread, has_a_report: impl Fn(Date) -> bool) -> Vec<Row> {
    let mut amounts =
        stated_amounts(&Arc::new(unread.name()), &unread.part.rows, true).into_iter().peekable();
    let (mut rows, mut date, mut run) = (Vec::new(), None, None);
    for (line, cells) in &unread.part.rows {
        let text = cells.join(" ");
        let words: Vec<&str> = text.split([' ', ',', ':', '(', ')']).filter(|it| !it.is_empty()).collect();
        let figures: Vec<Stated> = std::iter::from_fn(|| amounts.next_if(|it| it.line == *line))
            .filter(|it| it.value.is_some())
            .collect();
        let codes = words
            .iter()
            .copied()
            .filter(|it| *it == it.to_uppercase())
            .chain(cells.iter().map(String::as_str));
        let own_run = codes.filter_map(Run::from_code).next().or_else(|| run_in(&text));
        // A row may also give the day of its invoice or of its payment, which is later.
        let dates = dates(&words);
        let own_date = dates.iter().copied().find(|&day| has_a_report(day)).or(dates.first().copied());
        let is_of_the_energy = own_run.is_some()
            || !figures.is_empty()
            || !rows.is_empty()
            || Hints::new(&text).has(Word::Settlement);
        if is_of_the_energy && own_date.is_some() {
            // Several days at once are a span, and no one day.
            date = own_date.filter(|_| dates.len() == 1 || !figures.is_empty() || own_run.is_some());
        }
        run = own_run.or(run);
        if figures.iter().filter_map(|it| charge_in(&it.heading)).collect::<BTreeSet<_>>().len() > 1 {
            rows.extend(figures.into_iter().map(|it| {
                let (charge, text) =
                    (charge_in(&it.heading), format!("{} {}", it.names.join(" "), it.heading));
                Row { figures: vec![Stated { text, column: usize::MAX, ..it }], date, run, charge }
            }));
        } else if let Some(first) = figures.first() {
            let charge = charge_in(&text).or(first.label.is_the_imbalance.then_some(Charge::EnergyImbalance));
            rows.push(Row { figures, date, run, charge });
        }
    }
    rows
}

/// A date is one word or three. A bare number is one only if it has eight digits.
fn dates(words: &[&str]) -> BTreeSet<Date> {
    let is_a_number = |text: &str| text.len() < 8 && text.parse::<i32>().is_ok();
    let single =
        words.iter().filter(|it| !is_a_number(it) && it.matches('.').count() != 1).map(|it| it.to_string());
    let spelt = words.windows(3).filter(|it| it[1].starts_with(char::is_alphabetic)).map(|it| it.join(" "));
    single.chain(spelt).filter_map(|it| typed_date(&it).ok()).collect()
}

fn run_in(text: &str) -> Option<Run> {
    let text = squash(text);
    Run::ALL
        .into_iter()
        .find(|&run| purpose(run).split_once(':').is_some_and(|(name, _)| text.contains(&squash(name))))
}

fn charge_in(text: &str) -> Option<Charge> {
    let letters = squash(text);
    let is_named = |(charge, symbol): &(Charge, &str)| {
        letters.contains(squash(charge.name()).trim_end_matches("cashflow"))
            || text.split(|c: char| !c.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(symbol))
    };
    CHARGES.into_iter().find(is_named).map(|it| it.0)
}
