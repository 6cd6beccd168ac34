//! Volumes with no amounts beside them, where nothing but the user can confirm their unit and direction.

use rust_decimal::{Decimal, dec};

use super::Context;

use crate::check::explain::{columns, words};
use crate::check::invoice::{Change, Search, says_if_used};
use crate::check::plan::Meaning;
use crate::check::read::{Figure, InvoiceColumn, Measure};
use crate::check::{Answer, Question, Topic};
use crate::input::{Word, said};
use crate::model::{Money, quote};
use crate::output::figures::number;

/// In a half-hour, this many MWh is a gigawatt.
const GIGAWATT: Decimal = dec!(500);
const SHORTEST_DAY: usize = 46;

/// Some words of an answer, with the change that they make or else the topic that they close.
type Choice = (&'static str, Option<Change>, Option<Topic>);
const UNITS: [Choice; 2] = [("kWh", Some(Change::Kwh), None), ("MWh", None, Some(Topic::Units))];
const DIRECTIONS: [Choice; 2] =
    [(" that I used", Some(Change::ImportIsPositive), None), (" that I generated", None, Some(Topic::Signs))];

fn figures_in<'a>(context: &Context<'a>, column: u32) -> impl Iterator<Item = &'a Figure> {
    context.ledger.entries().flat_map(|entry| &entry.figures).filter(move |figure| figure.column == column)
}

pub fn ask(context: &Context) -> Option<Question> {
    let mut columns = (0..).zip(&context.ledger.columns);
    // A total that is near enough shows the unit and the direction, but not whether a forecast belongs in it.
    if let Some(question) = columns.clone().find_map(|(number, column)| forecast(context, number, column)) {
        return Some(question);
    }
    let due: Money = context.lines.iter().filter_map(|line| line.recomputed).sum();
    let total = context.options().total.filter(|_| !context.trials.as_read.adds_up());
    if total.is_some_and(|total| comes_to(context, due, total)) {
        return None;
    }
    let export = columns.find_map(|(number, column)| {
        let by_figures = || {
            unit_and_direction(context, number, column).or_else(|| negative_import(context, number, column))
        };
        average_power(context, column).or_else(by_figures)
    });
    export.or_else(|| far_from_the_total(context, due, total?))
}

/// Whether the total is near enough to show that the unit and the direction are right.
fn comes_to(context: &Context, due: Money, total: Decimal) -> bool {
    let mut amounts = context
        .options()
        .vat_rates()
        .into_iter()
        .chain([Decimal::ZERO])
        .map(|rate| due.value() * (Decimal::ONE + rate));
    amounts.any(|amount| (amount - total).abs() <= (amount.abs() / Decimal::TWO).max(Decimal::ONE))
}

fn unit_and_direction(context: &Context, index: u32, column: &InvoiceColumn) -> Option<Question> {
    let (ledger, options) = (context.ledger, context.options());
    let measure = column.measure.filter(|measure| Measure::METER.contains(measure))?;
    let figures = || figures_in(context, index);
    let largest = figures().map(|figure| figure.value.abs()).max().filter(|value| !value.is_zero())?;

    // The heading "metered" implies the Code's unit and sign, unless the table looks like a meter's export.
    let has_unit = column.states_energy_unit();
    let is_plain = column.hints.has(Word::CodesOwn)
        && (column.unit.contains("mwh") || !has_unit && figures().count() < SHORTEST_DAY);
    let names_a_meter = ledger.table(column.table).names_a_meter;
    let is_an_export = names_a_meter && !column.unit.contains("mwh")
        || !ledger.shape.has_any(&Measure::CONTRACTS) && (!is_plain || names_a_meter);
    let lacks_unit = !has_unit
        && Change::Kwh.is_open(ledger)
        && (is_an_export || largest >= GIGAWATT || context.facts.remark(column.table, Word::Kwh).is_some());
    let lacks_direction = (is_an_export || context.facts.remark(column.table, Word::Import).is_some())
        && figures().any(|figure| figure.measure == Measure::Metered && figure.value > Decimal::ZERO)
        && measure == Measure::Metered
        && !column.hints.states_direction()
        && says_if_used(context.facts, column.table) != Some(false)
        && !options.import_is_positive
        && !options.confirms(Topic::Signs);

    let units: &[Choice] = if lacks_unit { &UNITS } else { &[("Energy", None, None)] };
    let directions: &[Choice] = if lacks_direction { &DIRECTIONS } else { &[("", None, None)] };
    let mut answers = Vec::new();
    for &(unit, unit_change, unit_topic) in units {
        for &(direction, change, topic) in directions {
            let changes: Vec<Change> = unit_change.into_iter().chain(change).collect();
            let topics: Vec<Topic> = unit_topic.into_iter().chain(topic).collect();
            answers.push(context.answer(format!("{unit}{direction}"), &changes, &topics));
        }
    }
    let (topic, lack, question) = match (lacks_unit, lacks_direction) {
        (true, true) => (Topic::Units, "their unit, or which way the energy went", "What are they?"),
        (true, false) => (Topic::Units, "their unit", "Are they kWh or MWh?"),
        (false, true) => (Topic::Signs, "which way the energy went", "Was it used or generated?"),
        (false, false) => return None,
    };
    let is_unlabelled = column.name.heading.is_empty() && column.name.key.is_empty();
    if is_unlabelled {
        answers.push(Answer::by_hand("They are not metered energy: I will add a column headed \"quantity\""));
    }
    let place = if is_unlabelled { String::new() } else { format!(" in {}", columns::name(column)) };
    let size = format!(", of up to {} in a half-hour", number(largest, 0, 3));
    let size = if has_unit || options.kwh { "" } else { &size };
    let text = format!("The file gives volumes{place}{size}, but not {lack}. {question}");
    Some(context.in_column(Question::new(topic, text, answers), column))
}

/// Amounts that add up in MWh are a thousand times too large if the title is right that the volumes are in kWh.
pub fn unit_in_a_title(context: &Context) -> Option<Question> {
    let ledger = context.ledger;
    let mut volumes = ledger.columns.iter().filter(|column| column.measure.is_some_and(Measure::is_a_volume));
    let table = volumes.clone().next()?.table;
    let is_open = Change::Kwh.is_open(ledger) && !volumes.any(InvoiceColumn::states_energy_unit);
    let remark = context
        .facts
        .remark(table, Word::Kwh)
        .filter(|remark| is_open && said::unit_in_a_title(remark, "kwh"))?;
    let answers = vec![context.answer("kWh", &[Change::Kwh], &[]), context.confirming("MWh", Topic::Units)];
    let text = format!("The file says {}, but its volumes are billed as MWh. Which are they?", quote(remark));
    Some(context.in_table(Question::new(Topic::Units, text, answers), table))
}

/// A level of power may be the half-hour's average, but may as well be its peak or a reading at one instant.
fn average_power(context: &Context, column: &InvoiceColumn) -> Option<Question> {
    let is_power = column.measure.is_some_and(Measure::is_a_volume)
        && column.states_energy_unit()
        && !column.unit.contains("wh");
    (is_power && !column.hints.has(Word::Average) && !context.options().confirms(Topic::Units)).then(|| {
        let answers = vec![
            context.answer("Yes: the energy is half of it", &[], &[Topic::Units]),
            Answer::by_hand("No: I will give the energy, in kWh or MWh"),
        ];
        let text = format!(
            "The {} gives power, not energy. Is it the average over each half-hour?",
            columns::title(column)
        );
        context.in_column(Question::new(Topic::Units, text, answers), column)
    })
}

/// A column headed as energy used is read as positive. If it is all negative, it may have the Code's sign.
fn negative_import(context: &Context, index: u32, column: &InvoiceColumn) -> Option<Question> {
    let change = Change::Column(index, Meaning::Figure(Measure::Export));
    if column.measure != Some(Measure::Consumption) || context.options().confirms(Topic::Signs) {
        return None;
    }
    let figures = || figures_in(context, index);
    let is_negative =
        figures().any(|it| it.value < Decimal::ZERO) && figures().all(|it| it.value <= Decimal::ZERO);
    (is_negative && !change.is_ruled_out(context.ledger)).then(|| {
        let used = match column.name.key.is_empty() {
            true => Answer::by_hand("Energy that I used: I will take off the minus signs"),
            false => context.answer("Energy that I used", &[change], &[]),
        };
        let answers = vec![used, context.answer("Energy that I generated", &[], &[Topic::Signs])];
        let text =
            format!("Every volume in {} is negative. Was it used or generated?", columns::name(column));
        context.in_column(Question::new(Topic::Signs, text, answers), column)
    })
}

/// Rows or a sheet of forecasts are read as the contract, but may be no more than a comparison.
fn forecast(context: &Context, index: u32, column: &InvoiceColumn) -> Option<Question> {
    let is_guessed = column.is_labelled_rows && !column.name.is_chosen && column.hints.has(Word::Forecast);
    let is_a_contract = column.measure.is_some_and(|measure| Measure::CONTRACTS.contains(&measure));
    (is_guessed && is_a_contract && !context.options().confirms(Topic::Reading)).then(|| {
        let no = match column.name.key.is_empty() {
            true => Answer::by_hand("No: I will leave those figures out"),
            false => context.answer("No: leave them out", &[Change::Column(index, Meaning::Ignore)], &[]),
        };
        let yes = |text: &str, changes: &[Change]| context.answer(text, changes, &[Topic::Reading]);
        let bought = Change::BoughtIsPositive;
        let answers = match column.measure == Some(Measure::Contracts) && !bought.is_ruled_out(context.ledger)
        {
            true => {
                vec![yes("Yes: energy that I sold", &[]), yes("Yes: energy that I bought", &[bought]), no]
            }
            false => vec![yes("Yes", &[]), no],
        };
        let text = format!("Are the figures in {} your contract volumes?", columns::name(column));
        context.in_column(Question::new(Topic::Reading, text, answers), column)
    })
}

/// With only a total to go by, a sum that is nowhere near it is likelier to be misread than misbilled.
fn far_from_the_total(context: &Context, due: Money, total: Decimal) -> Option<Question> {
    let is_all_known = context.lines.iter().all(|line| line.recomputed.is_some());
    if context.options().confirms(Topic::Reading) || !is_all_known || !context.trials.is_whole() {
        return None;
    }
    let search = Search::new(context.trials, false);
    let about_volumes = |change: &&Change| {
        matches!(change, Change::Kwh | Change::ImportIsPositive | Change::BoughtIsPositive)
    };
    let singles: Vec<Change> = search.candidates.iter().filter(about_volumes).copied().collect();
    // Each bit of a number stands for one of the changes.
    let subset = |bits: usize| -> Vec<Change> {
        (0..singles.len()).filter(|bit| bits >> bit & 1 == 1).map(|bit| singles[bit]).collect()
    };
    let subsets = (1..1 << singles.len()).map(subset);
    let closer = subsets.filter(|changes| comes_to(context, context.trials.score(changes).due, total));
    let mut answers: Vec<Answer> = closer.map(|changes| context.correction(&changes)).collect();
    if answers.is_empty() && context.lines.len() < SHORTEST_DAY {
        return None;
    }
    answers.push(context.answer("Yes: the total itself is wrong", &[], &[Topic::Reading]));
    let [entered, due] = [total.into(), due].map(words::owing);
    let text = format!(
        "The total entered says that {entered}, but the volumes say that {due}. Were they read correctly?"
    );
    Some(context.in_table(Question::new(Topic::Reading, text, answers), 0))
}
