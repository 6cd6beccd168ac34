//! Lines for one half-hour that may be for different sites or days, and so not repeats at all.

use super::answers::Asker;
use super::wording::{self, capitalised};
use crate::check::invoice::Ledger;
use crate::check::invoice::trial::{Change, Meaning, meanings_of};
use crate::check::{Answer, Cause, Question, Topic};
use crate::explain::figures::count;
use crate::read::billing::{Direction, InvoiceColumn};

/// A column that names sites gives each at least this many rows. One that numbers the lines does not.
const ROWS_OF_A_SITE: usize = 2;

pub fn ask(asker: &Asker) -> Option<Question> {
    let with = |cause: Cause| asker.lines.iter().filter(|line| line.cause == Some(cause)).count();
    let (doubled, conflicting) = (with(Cause::Doubled), with(Cause::Conflicting));
    if doubled + conflicting == 0 || asker.options().confirms(Topic::Repeats) {
        return None;
    }
    let (ledger, trials) = (asker.ledger, asker.trials);
    let columns = (0..)
        .zip(&ledger.columns)
        .filter(|&(number, _)| trials.alike(number).next().is_some_and(|first| first.0 == number));
    let columns =
        columns.filter_map(|(number, column)| Some(Change::Column(number, could_split(ledger, column)?)));
    let tables = (ledger.tables.len() > 1 && !ledger.options.site_per_table).then_some(Change::SitePerTable);
    let splits = |change: &Change| trials.score(&[*change]).repeats * 2 <= trials.as_read.repeats;
    let cures: Vec<Change> = columns.chain(tables).filter(splits).take(3).collect();
    // A line or two billed twice, with nothing to tell them apart, is a fault.
    if cures.is_empty() && conflicting == 0 && (doubled < 3 || doubled * 10 < asker.lines.len()) {
        return None;
    }

    let cure =
        |change: &Change| asker.answer(capitalised(&wording::reading(ledger, &[*change])), &[*change], &[]);
    let mut answers: Vec<Answer> = cures.iter().map(cure).collect();
    let as_read =
        if conflicting == 0 { "they are billed twice" } else { "check the first line for each half-hour" };
    answers.push(asker.answer(format!("Nothing does: {as_read}"), &[], &[Topic::Repeats]));
    answers.extend(
        cures.is_empty().then(|| Answer::by_hand("I will add a column for the site, the BM unit or the run")),
    );
    let (lines, verb) =
        (count(doubled + conflicting, "line"), if doubled + conflicting == 1 { "is" } else { "are" });
    let text = format!("{lines} {verb} for a half-hour that already has one. What tells them apart?");
    let table = ledger.rows.iter().find(|row| row.repeat.is_some())?.entry.table;
    Some(asker.in_table(Question::new(Topic::Repeats, text, answers), table))
}

fn could_split(ledger: &Ledger, column: &InvoiceColumn) -> Option<Meaning> {
    let channel = Meaning::Direction(Direction::Energy);
    let profile = &column.profile;
    let is_open = column.measure.is_none() && !column.name.is_chosen;
    let names = profile.words.len() > 1 && profile.words.len() * ROWS_OF_A_SITE <= profile.others;
    let numbers =
        profile.numbers > 0 && !profile.has_fractions && profile.changes * ROWS_OF_A_SITE <= profile.numbers;
    let cycles =
        profile.numbers > 0 && !profile.has_fractions && column.hints.has("site meter mpan account unit");
    match profile.dates {
        _ if !is_open => None,
        // Import and export are two sides of one site.
        _ if meanings_of(ledger, column).contains(&channel) => Some(channel),
        0 => (names || numbers || cycles).then_some(Meaning::Account),
        _ => Some(Meaning::Date),
    }
}
