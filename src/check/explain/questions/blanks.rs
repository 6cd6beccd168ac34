//! Figures that are missing where their neighbours have them, and that were taken as zero.

use super::Context;
use crate::check::explain::words::inflect;
use crate::check::invoice::{JoinedRow, latest};
use crate::check::read::{Figures, Measure, TimeLayout};
use crate::check::{Answer, Question, Status, Topic};
use crate::output::figures::{count, date};

/// It takes this many rows an hour apart to show that a table is hourly.
const HOURS: usize = 12;

/// A blank contract volume often means none, but only lines that match can show so.
pub fn contracts(context: &Context) -> Option<Question> {
    let ledger = context.ledger;
    if context.options().confirms(Topic::Blanks) || !ledger.shape.has_any(&Measure::CONTRACTS) {
        return None;
    }
    let takes_a_contract =
        |row: &JoinedRow| row.entry.has_any(&Measure::METER) || row.entry.has_any(&[Measure::Credited]);
    let is_blank = |rows: &[JoinedRow]| {
        rows.iter().any(takes_a_contract) && !rows.iter().any(|row| row.entry.has_any(&Measure::CONTRACTS))
    };
    let blank = context.lines.iter().zip(ledger.accounts()).filter(|(_, rows)| is_blank(latest(rows)));
    let (differing, others): (Vec<_>, Vec<_>) = blank.partition(|(line, _)| line.status == Status::Differs);
    let matching = others.iter().filter(|(line, _)| line.status == Status::Matches).count();
    let (first, rows) = differing.first().filter(|_| differing.len() >= matching)?;
    let (lines, period, day) =
        (count(differing.len(), "line"), rows[0].entry.period, date(first.settlement_date));
    let (verbs, start) =
        (inflect(differing.len(), "differs has", "differ have"), inflect(differing.len(), "in", "from"));
    let text =
        format!("{lines} that {verbs} no contract volume, {start} period {period} of {day}. Was there none?");
    let answers = vec![
        Answer::by_hand("There was one: I will fill it in"),
        context.answer("There was none: take it as zero", &[], &[Topic::Blanks]),
    ];
    Some(context.in_table(Question::new(Topic::Blanks, text, answers), latest(rows)[0].entry.table))
}

/// An hour's energy would all be priced at the first of its two half-hours.
pub fn hourly(context: &Context) -> Option<Question> {
    let (ledger, first) = (context.ledger, &context.ledger.rows.first()?.entry);
    let is_by_time = matches!(ledger.table(first.table).when, TimeLayout::Starts(..) | TimeLayout::Stated);
    let is_hourly = ledger.rows.iter().all(|row| row.entry.period % 2 == first.period % 2);
    let has_enough = ledger.rows.chunk_by(|a, b| a.entry.period == b.entry.period).count() >= HOURS;
    (is_by_time && is_hourly && has_enough && !context.options().confirms(Topic::Blanks)).then(|| {
        let answers = vec![
            Answer::by_hand("An hour's: I will give a table with a row for each half-hour"),
            context.answer("A half-hour's: there was none in the others", &[], &[Topic::Blanks]),
        ];
        let text = "The rows are an hour apart, but each half-hour has its own price. Is each volume an hour's or a half-hour's?";
        context.in_table(Question::new(Topic::Blanks, text.into(), answers), first.table)
    })
}
