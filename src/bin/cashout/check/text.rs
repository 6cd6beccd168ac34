//! A check for a person to read: the verdict, the causes, and the lines that need attention.

use std::io::{self, Write};

use cashout::internal::check::breakdown::{self, Breakdown};
use cashout::internal::check::charges::timetable;
use cashout::internal::check::words::{self, pounds};
use cashout::internal::check::{CauseReport, CheckReport, Checked, Question, Totals, browse};
use cashout::internal::input::TableName;
use cashout::internal::model::printable;
use cashout::internal::output::figures;
use cashout::{ColumnReport, Date, FileReport, TracedAmount};

use crate::output::{paragraph, sum, table};

/// Past this many of a kind, the rest are left to the CSV and the JSON.
const SHOWN: usize = 20;

pub fn write(out: &mut dyn Write, checked: &Checked, with_working: bool) -> io::Result<()> {
    let report = &checked.report;
    paragraph(out, 0, &report.verdict.headline)?;
    for (index, question) in report.questions.iter().enumerate() {
        if index > 0 {
            paragraph(out, 0, &question.text)?;
        }
        answers(out, question)?;
    }
    report.verdict.details.iter().try_for_each(|detail| paragraph(out, 0, detail))?;

    let row = |name: &str, totals: Totals| {
        vec![name.into(), pounds(Some(totals.recomputed)), pounds(totals.billed)]
    };
    let totals = [
        Some(row("Before VAT", report.totals)),
        report.totals_with_vat.map(|totals| row("With VAT", totals)),
    ];
    section(
        out,
        if report.verdict.provisional {
            "Provisional totals of the lines (positive: you pay)"
        } else {
            "Totals of the lines (positive: you pay)"
        },
        &["", ">Recomputed £", &format!(">{} £", words::billed(&report.verdict))],
        totals.into_iter().flatten(),
    )?;
    let amount = |it: &TracedAmount| {
        let difference = Some(it.difference).filter(|it| !it.is_zero());
        vec![printable(&it.label), pounds(it.amount), it.standing_in_words().into(), pounds(difference)]
    };
    let amounts = words::listed(report);
    section(
        out,
        "Amounts (positive: you pay)",
        &["", ">Amount £", "Standing", ">Difference £"],
        amounts.into_iter().take(words::AS_WRITTEN).map(amount),
    )?;
    report.causes.iter().try_for_each(|group| cause(out, checked, group, with_working))?;
    section(
        out,
        "Missing periods",
        &["When", ">Periods"],
        report.gaps.iter().map(|gap| vec![words::gap(gap), gap.periods.to_string()]),
    )?;
    runs_and_days(out, report)?;
    for Breakdown { title, caption, headings, rows } in breakdown::all(report) {
        section(out, &title, &Vec::from_iter(headings.iter().map(String::as_str)), rows.into_iter())?;
        paragraph(out, 2, &caption)?;
    }

    columns(out, &report.files)?;
    writeln!(out, "\nRules and assumptions")?;
    report.assumptions.iter().try_for_each(|assumption| paragraph(out, 2, assumption))
}

/// How each column was read, and why. A day's half-hours are one entry, and sheets that are alike are given once.
fn columns(out: &mut dyn Write, files: &[FileReport]) -> io::Result<()> {
    for file in files {
        let mut shown: Vec<Vec<Vec<String>>> = Vec::new();
        for read in file.tables.iter().filter(|read| !read.columns.is_empty()) {
            let mut groups: Vec<Vec<&ColumnReport>> = Vec::new();
            for column in &read.columns {
                let is_of_a_day = column.field.as_deref().is_some_and(|field| field.starts_with("halfHour"));
                match groups.iter_mut().find(|group| is_of_a_day && group[0].field == column.field) {
                    Some(group) => group.push(column),
                    None => groups.push(vec![column]),
                }
            }
            let row = |group: &Vec<&ColumnReport>| {
                let (first, last) = (group[0], group[group.len() - 1]);
                let heading = match group.len() {
                    1 => first.heading.clone(),
                    count if first.heading == last.heading => format!("{} ({count} times)", first.heading),
                    _ => format!("{} to {}", first.heading, last.heading),
                };
                vec![
                    printable(&heading),
                    first.meaning.clone().unwrap_or("not used".into()),
                    first.reason.clone().unwrap_or_default(),
                ]
            };
            let rows: Vec<Vec<String>> = groups.iter().map(row).collect();
            if !shown.contains(&rows) {
                let name = TableName { file: file.name.clone(), sheet: read.sheet.clone() };
                section(
                    out,
                    &printable(&format!("{name}, read as {}", read.content)),
                    &["Column", "Read as", "Because"],
                    rows.iter().cloned(),
                )?;
                shown.push(rows);
            }
        }
    }
    Ok(())
}

pub fn timetable(out: &mut dyn Write, day: Date) -> io::Result<()> {
    let rows = timetable::timetable(day).map(|step| step.cells(figures::date));
    writeln!(out, "Settlement runs for {}\n", figures::date(day))?;
    table(out, &timetable::Milestone::HEADINGS, &rows)?;
    writeln!(out)?;
    paragraph(out, 0, &timetable::caveat(day))
}

fn answers(out: &mut dyn Write, question: &Question) -> io::Result<()> {
    if let Some(file) = &question.file {
        paragraph(out, 2, &format!("({})", words::source(file, question.sheet.as_deref(), None)))?;
    }
    for answer in &question.answers {
        let consequence = answer.consequence.as_ref().map(|then| format!(" ({then})")).unwrap_or_default();
        paragraph(out, 2, &format!("- {}{consequence}", answer.text))?;
        // The option is to be copied, so it is never wrapped.
        answer.option.iter().try_for_each(|option| writeln!(out, "      {}", printable(option)))?;
    }
    writeln!(out)
}

fn cause(out: &mut dyn Write, checked: &Checked, group: &CauseReport, with_working: bool) -> io::Result<()> {
    let value = group.difference.map_or("not checked".into(), words::difference);
    writeln!(out, "\n{}: {}, {value}", group.cause.title(), figures::count(group.lines, "line"))?;
    paragraph(out, 2, group.cause.meaning())?;
    let lines = checked.report.lines.iter().enumerate().filter(|(_, line)| line.cause == Some(group.cause));
    let shown = if group.difference.is_some() && !checked.report.verdict.provisional { SHOWN } else { 3 };
    for (index, line) in lines.take(shown) {
        writeln!(
            out,
            "  - {} ({})",
            words::place(line),
            words::source(&line.file, line.sheet.as_deref(), Some(line.line))
        )?;
        match checked.working(index).filter(|_| with_working) {
            Some(working) => {
                working.sums.iter().try_for_each(|each| sum(out, 6, each))?;
                paragraph(out, 6, &working.findings.join(" "))?;
            }
            None => {
                let amounts =
                    [(words::billed(&checked.report.verdict), line.billed), ("Recomputed", line.recomputed)];
                let amounts = amounts
                    .into_iter()
                    .filter_map(|(how, amount)| Some(format!("{how}: {}.", words::owing(amount?))));
                let sentences: Vec<String> = amounts.chain(line.explanation.clone()).collect();
                if !sentences.is_empty() {
                    paragraph(out, 6, &sentences.join(" "))?;
                }
            }
        }
    }
    more(out, group.lines.saturating_sub(shown))
}

fn runs_and_days(out: &mut dyn Write, report: &CheckReport) -> io::Result<()> {
    let runs = report.runs.iter().map(|run| {
        let change =
            [run.change.map(|change| change.recomputed), run.change.and_then(|change| change.billed)];
        let amounts = [Some(run.full.recomputed), run.full.billed].into_iter().chain(change);
        std::iter::once(run.run.code().into()).chain(amounts.map(pounds)).collect()
    });
    let headings = ["Run", ">Recomputed £", ">Billed £", ">Change, recomputed £", ">Change, billed £"];
    section(out, "Settlement runs (each bills the change since the one before)", &headings, runs)?;

    let days = report.days.iter().map(|day| {
        let (date, charge) = (day.settlement_date.to_string(), day.charge.name().into());
        vec![date, charge, pounds(day.recomputed), pounds(Some(day.billed)), day.status.name().into()]
    });
    section(out, "Charges by day", &["Date", "Charge", ">Recomputed £", ">Billed £", ""], days)?;

    let volumes = browse::notable_figures(report).into_iter().map(|figure| {
        vec![
            figure.settlement_date.to_string(),
            figure.settlement_period.map_or("day".into(), |number| number.to_string()),
            figure.subject.clone(),
            figure.quantity.clone(),
            figure.recomputed.map(|value| figures::number(value, 3, 7)).unwrap_or_default(),
            figures::number(figure.reported, 3, 7),
            figure.status.name().into(),
        ]
    });
    section(out, "Volumes", &["Date", ">Period", "Of", "Quantity", ">Recomputed", ">Reported", ""], volumes)
}

/// A titled table, unless it has no rows.
fn section(
    out: &mut dyn Write,
    title: &str,
    headings: &[&str],
    mut rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let shown: Vec<_> = rows.by_ref().take(SHOWN).collect();
    if !shown.is_empty() {
        writeln!(out, "\n{title}")?;
        table(out, headings, &shown)?;
    }
    more(out, rows.count())
}

fn more(out: &mut dyn Write, count: usize) -> io::Result<()> {
    if count == 0 { Ok(()) } else { writeln!(out, "  and {count} more, which --format json lists.") }
}
