//! A check as tables for a spreadsheet.

use super::explain::words;
use super::{AmountKind, Cause, CheckReport, LineReport, Standing, Status, Totals, claim};
use crate::model::Money;
use crate::output::{Value, to_csv};

const LINE_HEADINGS: [&str; 19] = [
    "settlementDate",
    "settlementPeriod",
    "imbalanceVolume",
    "price",
    "recomputed",
    "billed",
    "difference",
    "cause",
    "status",
    "explanation",
    "account",
    "run",
    "charge",
    "file",
    "line",
    "sheet",
    "contractPrice",
    "fee",
    "provisional",
];

/// The same columns, as a workbook heads them.
const PLAIN_HEADINGS: [&str; 19] = [
    "Date",
    "Period",
    "Imbalance (MWh)",
    "System price (£/MWh)",
    "Recomputed (£)",
    "Billed (£)",
    "Difference (£)",
    "Cause",
    "Result",
    "Explanation",
    "Site or account",
    "Run",
    "Charge",
    "File",
    "Line",
    "Sheet or page",
    "Contract price (£/MWh)",
    "Fee (£)",
    "Caution",
];

/// A sheet's name, headings and rows. The rows are made as they are written.
pub type Sheet<'a> = (&'static str, &'static [&'static str], Box<dyn Iterator<Item = Vec<Value>> + 'a>);

pub fn lines_as_csv(report: &CheckReport) -> String {
    to_csv(&LINE_HEADINGS, lines(report, Cause::code))
}

/// The whole report. Sheets with nothing on them are left out.
pub fn sheets(report: &CheckReport) -> Vec<Sheet<'_>> {
    let causes = report.causes.iter().map(|group| {
        let [title, meaning] = [group.cause.title(), group.cause.meaning()].map(Value::text);
        vec![title, group.lines.into(), group.difference.into(), meaning]
    });
    let runs = report.runs.iter().map(|run| {
        let (recomputed, billed) = (run.change.map(|it| it.recomputed), run.change.and_then(|it| it.billed));
        let amounts = [Some(run.full.recomputed), run.full.billed, recomputed, billed];
        [Value::text(run.run.code())].into_iter().chain(amounts.map(Value::from)).collect()
    });
    let days = report.days.iter().map(|day| {
        let (date, charge) = (Value::Date(day.settlement_date), Value::text(day.charge.name()));
        vec![date, charge, day.recomputed.into(), day.billed.into(), Value::text(day.status.name())]
    });
    let figures = report.figures.iter().map(|figure| {
        vec![
            Value::Date(figure.settlement_date),
            figure.settlement_period.into(),
            Value::text(&figure.subject),
            Value::text(&figure.quantity),
            figure.recomputed.into(),
            figure.reported.into(),
            Value::text(figure.status.name()),
        ]
    });
    let gaps = report.gaps.iter().map(|gap| vec![Value::text(words::gap(gap)), gap.periods.into()]);
    let questions = report.questions.iter().flat_map(|question| {
        let place = question.file.as_ref().map(|file| words::source(file, question.sheet.as_deref(), None));
        question.answers.iter().map(move |answer| {
            let texts =
                [Some(&question.text), place.as_ref(), Some(&answer.text), answer.consequence.as_ref()];
            texts.map(|text| text.map(Value::text).into()).into()
        })
    });
    let amounts = report.amounts.iter().map(|it| {
        let [label, standing, why] = [&it.label, it.standing_in_words(), &it.explanation].map(Value::text);
        vec![label, it.amount.into(), standing, it.expected.into(), it.difference.into(), it.rate.into(), why]
    });
    let changes = report.changes.iter().map(|it| {
        let [before, run] = [it.previous_run, it.run].map(|run| Value::text(run.code()));
        let [name, charge] =
            [it.account.as_deref(), it.charge.map(|it| it.name())].map(|it| it.map(Value::text).into());
        vec![
            Value::Date(it.settlement_date),
            it.settlement_period.into(),
            before,
            run,
            name,
            charge,
            it.amount.into(),
            it.metered_volume.into(),
        ]
    });
    let sheets: [Sheet; 11] = [
        (
            "What differs",
            &["What", "Date", "Period", "Billed (£)", "Should be (£)", "Difference (£)", "Why", "Where"],
            Box::new(differences(report)),
        ),
        ("Summary", &["Item", "Value"], Box::new(summary(report).into_iter())),
        ("Questions", &["Question", "Where", "Answer", "What would follow"], Box::new(questions)),
        ("Causes", &["Cause", "Lines", "Billed less recomputed (£)", "Meaning"], Box::new(causes)),
        ("Lines", &PLAIN_HEADINGS, Box::new(lines(report, Cause::title))),
        (
            "Amounts",
            &[
                "Label",
                "Amount (£)",
                "Standing",
                "Should be (£)",
                "Adds to the difference (£)",
                "Rate",
                "Explanation",
            ],
            Box::new(amounts),
        ),
        ("Missing periods", &["Missing", "Periods"], Box::new(gaps)),
        (
            "Runs",
            &["Run", "Recomputed (£)", "Billed (£)", "Change, recomputed (£)", "Change, billed (£)"],
            Box::new(runs),
        ),
        (
            "Changes between runs",
            &[
                "Date",
                "Period",
                "From run",
                "To run",
                "Of",
                "Charge",
                "Change (£)",
                "Change in metered energy (MWh)",
            ],
            Box::new(changes),
        ),
        ("Days", &["Date", "Charge", "Recomputed (£)", "Billed (£)", "Status"], Box::new(days)),
        (
            "Volumes",
            &["Date", "Period", "Of", "Quantity", "Recomputed", "Reported", "Status"],
            Box::new(figures),
        ),
    ];
    sheets.into_iter().filter_map(unless_empty).collect()
}

fn unless_empty((name, headings, mut rows): Sheet) -> Option<Sheet> {
    let first = rows.next()?;
    Some((name, headings, Box::new(std::iter::once(first).chain(rows))))
}

/// The invoice's own amounts, and then the half-hours, in words for its sender. While the bill may be misread, nothing
/// is said to differ.
fn differences(report: &CheckReport) -> impl Iterator<Item = Vec<Value>> {
    let row = |what: &str, when: [Value; 2], [billed, due]: [Option<Money>; 2], why: &str, place: String| {
        let amounts = [billed, due, billed.zip(due).map(|it| it.0 - it.1)].map(Value::from);
        [Value::text(what)]
            .into_iter()
            .chain(when)
            .chain(amounts)
            .chain([Value::text(why), Value::text(place)])
            .collect()
    };
    let different = || report.amounts.iter().filter(|it| it.standing == Standing::Different);
    let amounts = different().filter(|it| it.kind != AmountKind::Charge).map(move |it| {
        let (due, place) = (
            it.expected.or(it.amount.map(|amount| amount - it.difference)),
            words::source(&it.file, it.sheet.as_deref(), it.line),
        );
        row(
            &it.label,
            [Value::Empty, Value::Empty],
            [it.amount, due],
            &claim::as_ours(&it.explanation),
            place,
        )
    });
    let charges = different().flat_map(move |charge| {
        charge.faults.iter().map(move |it| {
            let (when, place) = (
                [Value::Date(it.settlement_date), it.settlement_period.into()],
                words::source(&it.file, it.sheet.as_deref(), Some(it.line)),
            );
            row(
                &charge.label,
                when,
                [Some(it.billed), Some(it.expected)],
                "It does not follow from the rest of its row.",
                place,
            )
        })
    });
    let lines = report.lines.iter().filter(|it| it.status == Status::Differs).map(move |it| {
        let (when, place) = (
            [Value::Date(it.settlement_date), it.settlement_period.into()],
            words::source(&it.file, it.sheet.as_deref(), Some(it.line)),
        );
        let what = it
            .account
            .as_ref()
            .map_or(it.charge.name().into(), |name| format!("{}: {name}", it.charge.name()));
        row(&what, when, [it.billed, it.recomputed], &claim::reason(it), place)
    });
    amounts.chain(charges).chain(lines).filter(|_| !report.verdict.provisional)
}

/// A line may be copied out on its own, so each says whether it is provisional.
fn lines(report: &CheckReport, name: fn(Cause) -> &'static str) -> impl Iterator<Item = Vec<Value>> {
    let question = report.questions.first();
    let caution = question.map(|question| format!("Provisional until this is answered: {}", question.text));
    report.lines.iter().map(move |each| line(each, name, caution.as_deref()))
}

fn line(line: &LineReport, name: fn(Cause) -> &'static str, caution: Option<&str>) -> Vec<Value> {
    vec![
        Value::Date(line.settlement_date),
        line.settlement_period.into(),
        line.imbalance_volume.into(),
        line.price.into(),
        line.recomputed.into(),
        line.billed.into(),
        line.difference.into(),
        line.cause.map(|cause| Value::text(name(cause))).into(),
        Value::text(line.status.name()),
        line.cause.map(|_| Value::text(words::reason(line))).into(),
        line.account.as_ref().map(Value::text).into(),
        line.run.map(|run| Value::text(run.code())).into(),
        Value::text(line.charge.name()),
        Value::text(&line.file),
        line.line.into(),
        line.sheet.as_ref().map(Value::text).into(),
        line.contract_price.into(),
        line.fee.into(),
        caution.map(Value::text).into(),
    ]
}

fn summary(report: &CheckReport) -> Vec<Vec<Value>> {
    let mut rows = Vec::new();
    let mut add = |item: &str, value: Value| rows.push(vec![Value::text(item), value]);
    let verdict = if report.verdict.provisional { "Provisional verdict" } else { "Verdict" };
    add(verdict, Value::text(&report.verdict.headline));
    report.verdict.details.iter().for_each(|detail| add("Detail", Value::text(detail)));
    add("Difference (£)", report.verdict.difference.into());
    add("Checked (£)", report.verdict.checked.into());
    add("Not checked (£)", report.verdict.unchecked.into());
    let name = words::billed(&report.verdict);
    let with_vat = report.totals_with_vat.map(|totals| (totals, " with VAT"));
    for (Totals { recomputed, billed, .. }, vat) in [(report.totals, "")].into_iter().chain(with_vat) {
        add(&format!("Lines recomputed{vat} (£)"), recomputed.into());
        add(&format!("Lines {}{vat} (£)", name.to_lowercase()), billed.into());
    }
    let signs = "A positive amount means that you pay. A positive difference means that you are overbilled.";
    add("Signs", Value::text(signs));
    report.warnings.iter().for_each(|warning| add("Warning", Value::text(warning)));
    report.assumptions.iter().for_each(|assumption| add("Rule or assumption", Value::text(assumption)));
    for file in &report.files {
        let text = format!("{} ({}). {}", file.name, file.format, file.notes.join(" "));
        add("Input", Value::text(text.trim_end()));
    }
    let maker = concat!("cashout ", env!("CARGO_PKG_VERSION"), ", which is not Elexon's own tool");
    add("Made by", Value::text(maker));
    rows
}
