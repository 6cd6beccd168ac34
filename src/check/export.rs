//! A check as tables for a spreadsheet.

use super::explain::words;
use super::{CheckReport, LineReport, Totals};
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

/// A sheet's name, headings and rows. The rows are made as they are written.
pub type Sheet<'a> = (&'static str, &'static [&'static str], Box<dyn Iterator<Item = Vec<Value>> + 'a>);

pub fn lines_as_csv(report: &CheckReport) -> String {
    to_csv(&LINE_HEADINGS, lines(report))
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
        let (date, charge) = (Value::text(day.settlement_date), Value::text(day.charge.name()));
        vec![date, charge, day.recomputed.into(), day.billed.into(), Value::text(day.status.name())]
    });
    let figures = report.figures.iter().map(|figure| {
        vec![
            Value::text(figure.settlement_date),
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
    let faults = report.amounts.iter().flat_map(|charge| {
        charge.faults.iter().map(|it| {
            let [label, date] = [Value::text(&charge.label), Value::text(it.settlement_date)];
            vec![
                label,
                date,
                it.settlement_period.into(),
                it.billed.into(),
                it.expected.into(),
                it.line.into(),
            ]
        })
    });
    let sheets: [Sheet; 10] = [
        ("Summary", &["Item", "Value"], Box::new(summary(report).into_iter())),
        ("Questions", &["Question", "Where", "Answer", "What would follow"], Box::new(questions)),
        ("Causes", &["Cause", "Lines", "Billed less recomputed (£)", "Meaning"], Box::new(causes)),
        ("Lines", &LINE_HEADINGS, Box::new(lines(report))),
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
        (
            "Other charges that differ",
            &["Charge", "Date", "Period", "Billed (£)", "Should be (£)", "Line"],
            Box::new(faults),
        ),
        ("Missing periods", &["Missing", "Periods"], Box::new(gaps)),
        (
            "Runs",
            &["Run", "Recomputed (£)", "Billed (£)", "Change, recomputed (£)", "Change, billed (£)"],
            Box::new(runs),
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

/// A line may be copied out on its own, so each says whether it is provisional.
fn lines(report: &CheckReport) -> impl Iterator<Item = Vec<Value>> {
    let question = report.questions.first();
    let caution = question.map(|question| format!("Provisional until this is answered: {}", question.text));
    report.lines.iter().map(move |each| line(each, caution.as_deref()))
}

fn line(line: &LineReport, caution: Option<&str>) -> Vec<Value> {
    vec![
        Value::text(line.settlement_date),
        line.settlement_period.into(),
        line.imbalance_volume.into(),
        line.price.into(),
        line.recomputed.into(),
        line.billed.into(),
        line.difference.into(),
        line.cause.map(|cause| Value::text(cause.code())).into(),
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
