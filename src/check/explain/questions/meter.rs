//! Volumes with no amounts beside them, where nothing but the user can confirm their unit and direction.

use rust_decimal::{Decimal, dec};

use super::answers::Asker;
use super::wording;
use crate::check::explain::columns;
use crate::check::explain::words;
use crate::check::invoice::other_amounts::vat_rates;
use crate::check::invoice::trial::{Change, Meaning, Search};
use crate::check::read::{InvoiceColumn, Measure};
use crate::check::{Answer, Question, Topic};
use crate::model::quantity::Money;
use crate::output::figures::number;

/// In a half-hour, this many MWh is a gigawatt.
const GIGAWATT: Decimal = dec!(500);
const SHORTEST_DAY: usize = 46;
const USED: &str = "import imports imported consumption consumed usage demand";

pub fn ask(asker: &Asker) -> Option<Question> {
    let due: Money = asker.lines.iter().filter_map(|line| line.recomputed).sum();
    let total = asker.options().total.filter(|_| !asker.trials.as_read.adds_up());
    if total.is_some_and(|total| comes_to(asker, due, total)) {
        return None;
    }
    let mut columns = (0..).zip(&asker.ledger.columns);
    let export = columns.find_map(|(number, column)| {
        unit_and_direction(asker, number, column).or_else(|| negative_import(asker, number, column))
    });
    export.or_else(|| far_from_the_total(asker, due, total?))
}

/// Whether the total is near enough to show that the unit and the direction are right.
fn comes_to(asker: &Asker, due: Money, total: Decimal) -> bool {
    let mut amounts =
        vat_rates(asker.options()).chain([Decimal::ZERO]).map(|rate| due.value() * (Decimal::ONE + rate));
    amounts.any(|amount| (amount - total).abs() <= (amount.abs() / Decimal::TWO).max(Decimal::ONE))
}

fn unit_and_direction(asker: &Asker, index: u32, column: &InvoiceColumn) -> Option<Question> {
    let (ledger, options) = (asker.ledger, asker.options());
    let measure = column.measure.filter(|measure| Measure::METER.contains(measure))?;
    let figures =
        || ledger.rows.iter().flat_map(|row| &row.entry.figures).filter(|figure| figure.column == index);
    let largest = figures()
        .map(|figure| figure.value)
        .max_by_key(|value| value.abs())
        .filter(|value| !value.is_zero())?;

    // The Code's own word keeps the Code's unit and sign, unless there is a meter's number or a whole day beside it.
    let has_unit = column.states_energy_unit();
    let is_plain = column.hints.has("metered qm")
        && (column.unit.contains("mwh") || !has_unit && figures().count() < SHORTEST_DAY);
    let is_an_export = ledger.table(column.table).names_a_meter && !column.unit.contains("mwh")
        || !ledger.basis.has_any(&Measure::CONTRACTS)
            && (!is_plain || ledger.table(column.table).names_a_meter);
    let lacks_unit = !has_unit
        && !Change::Kwh.is_ruled_out(ledger)
        && (is_an_export || largest.abs() >= GIGAWATT || asker.remark(column.table, "kwh").is_some());
    let lacks_direction = (is_an_export || asker.remark(column.table, USED).is_some())
        && figures().any(|figure| figure.measure == Measure::Metered && figure.value > Decimal::ZERO)
        && measure == Measure::Metered
        && !column.hints.states_direction()
        && !Change::ImportIsPositive.is_ruled_out(ledger);

    // Each choice is its words, and the change that makes it or else the topic that it closes.
    let units = [("kWh", Ok(Change::Kwh)), ("MWh", Err(Topic::Units))].map(Some);
    let directions =
        [("that I used", Ok(Change::ImportIsPositive)), ("that I generated", Err(Topic::Signs))].map(Some);
    let units = if lacks_unit { &units[..] } else { &[None] };
    let directions = if lacks_direction { &directions[..] } else { &[None] };
    let answer = |unit: Option<(&str, Result<Change, Topic>)>,
                  direction: Option<(&str, Result<Change, Topic>)>| {
        let text = [Some(unit.map_or("Energy", |unit| unit.0)), direction.map(|direction| direction.0)];
        let choices = || unit.into_iter().chain(direction).map(|(_, choice)| choice);
        let (changes, topics): (Vec<_>, Vec<_>) =
            (choices().flatten().collect(), choices().filter_map(Result::err).collect());
        asker.answer(text.into_iter().flatten().collect::<Vec<_>>().join(" "), &changes, &topics)
    };
    let mut answers: Vec<Answer> = units
        .iter()
        .flat_map(|&unit| directions.iter().map(move |&direction| answer(unit, direction)))
        .collect();
    let (topic, lack, question) = match (lacks_unit, lacks_direction) {
        (true, true) => (Topic::Units, "their unit, or which way the energy went", "What are they?"),
        (true, false) => (Topic::Units, "their unit", "Are they kWh or MWh?"),
        (false, true) => (Topic::Signs, "which way the energy went", "Was it used or generated?"),
        (false, false) => return None,
    };
    let is_unlabelled = column.name.heading.is_empty() && column.name.key.is_empty();
    answers
        .extend(is_unlabelled.then(|| {
            Answer::by_hand("They are not metered energy: I will add a column headed \"quantity\"")
        }));
    let place = if is_unlabelled { String::new() } else { format!(" in {}", columns::name(column)) };
    let size = if has_unit || options.kwh {
        String::new()
    } else {
        format!(", of up to {} in a half-hour", number(largest.abs(), 0, 3))
    };
    let text = format!("The file gives volumes{place}{size}, but not {lack}. {question}");
    Some(asker.in_column(Question::new(topic, text, answers), column))
}

/// A column headed as energy used is read as positive. If it is all negative, it may have the Code's sign.
fn negative_import(asker: &Asker, index: u32, column: &InvoiceColumn) -> Option<Question> {
    let change = Change::Column(index, Meaning::Figure(Measure::Export));
    if column.measure != Some(Measure::Consumption) || asker.options().confirms(Topic::Signs) {
        return None;
    }
    let figures =
        || asker.ledger.rows.iter().flat_map(|row| &row.entry.figures).filter(|it| it.column == index);
    let is_negative =
        figures().any(|it| it.value < Decimal::ZERO) && figures().all(|it| it.value <= Decimal::ZERO);
    (is_negative && !change.is_ruled_out(asker.ledger)).then(|| {
        let used = match column.name.key.is_empty() {
            true => Answer::by_hand("Energy that I used: I will take off the minus signs"),
            false => asker.answer("Energy that I used", &[change], &[]),
        };
        let answers = vec![used, asker.answer("Energy that I generated", &[], &[Topic::Signs])];
        let text =
            format!("Every volume in {} is negative. Was it used or generated?", columns::name(column));
        asker.in_column(Question::new(Topic::Signs, text, answers), column)
    })
}

/// With only a total to go by, a sum that is nowhere near it is likelier to be misread than misbilled.
fn far_from_the_total(asker: &Asker, due: Money, total: Decimal) -> Option<Question> {
    let is_all_known = asker.lines.iter().all(|line| line.recomputed.is_some());
    if asker.options().confirms(Topic::Reading) || !is_all_known || !asker.trials.is_whole() {
        return None;
    }
    let search = Search::new(asker.trials, false);
    let about_volumes = |change: &&Change| {
        matches!(change, Change::Kwh | Change::ImportIsPositive | Change::BoughtIsPositive)
    };
    let singles: Vec<Change> = search.candidates().iter().filter(about_volumes).copied().collect();
    let subsets = (1..1_usize << singles.len()).map(|bits| {
        singles
            .iter()
            .enumerate()
            .filter(|(place, _)| bits >> place & 1 == 1)
            .map(|(_, change)| *change)
            .collect::<Vec<_>>()
    });
    let closer = subsets.filter(|changes| comes_to(asker, asker.trials.score(changes).due, total));
    let no = |changes: Vec<Change>| {
        asker.answer(format!("No: {}", wording::reading(asker.ledger, &changes)), &changes, &[])
    };
    let mut answers: Vec<Answer> = closer.map(no).collect();
    if answers.is_empty() && asker.lines.len() < SHORTEST_DAY {
        return None;
    }
    answers.push(asker.answer("Yes: the total itself is wrong", &[], &[Topic::Reading]));
    let text = format!(
        "The total entered says that {}, but the volumes say that {}. Were they read correctly?",
        words::owing(total.into()),
        words::owing(due)
    );
    Some(asker.in_table(Question::new(Topic::Reading, text, answers), 0))
}
