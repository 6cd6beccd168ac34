//! A check added up by invoice, site, run and day, and what changed between runs, as tables to show.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::explain::words::{owing, pounds};
use super::{AmountKind, ChangeReport, Charge, CheckReport, InvoiceReport, LineReport, Status};
use crate::model::{Money, Volume, printable};
use crate::output::figures::{self, count, date, number};

/// So many days or half-hours are listed as the largest.
const LARGEST: usize = 7;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Breakdown {
    pub title: String,
    pub caption: String,
    /// One that starts with `>` is over figures.
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Breakdown {
    fn new(title: &str, caption: &str, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Self {
        let headings = headings.iter().map(|&it| it.to_owned()).collect();
        Self { title: title.into(), caption: caption.into(), headings, rows: rows.collect() }
    }
}

/// Those that say more than the verdict does. There are none while the bill may be misread.
pub fn all(report: &CheckReport) -> Vec<Breakdown> {
    if report.verdict.provisional {
        return Vec::new();
    }
    let by_site = if report.days.is_empty() { "By site" } else { "By account and unit" };
    let groups = [
        by_invoice(report),
        by(report, by_site, "Name", |line| line.account.as_deref().map_or("Not named".into(), printable)),
        by(report, "By run", "Latest run", |line| line.run.map_or("Not named", |run| run.code()).into()),
    ];
    let tables = groups
        .into_iter()
        .filter(|it| it.rows.len() > 1)
        .chain(by_day(report))
        .chain(changes(&report.changes));
    tables.filter(|it| !it.rows.is_empty()).collect()
}

#[derive(Default)]
struct Sums {
    lines: usize,
    billed: Option<Money>,
    recomputed: Money,
    difference: Money,
    metered: Volume,
}

fn sums<'a, K: Ord>(
    lines: impl Iterator<Item = &'a LineReport>,
    key: impl Fn(&'a LineReport) -> K,
) -> BTreeMap<K, Sums> {
    let mut groups = BTreeMap::<K, Sums>::new();
    for line in lines {
        let sums = groups.entry(key(line)).or_default();
        sums.lines += 1;
        sums.billed = line.billed.map(|it| it + sums.billed.unwrap_or_default()).or(sums.billed);
        sums.recomputed += line.recomputed.unwrap_or_default();
        sums.difference += line.difference.filter(|_| line.status == Status::Differs).unwrap_or_default();
        sums.metered += line.metered_volume.unwrap_or_default();
    }
    groups
}

fn by(report: &CheckReport, title: &str, heading: &str, key: fn(&LineReport) -> String) -> Breakdown {
    let row = |(name, sums): (String, Sums)| {
        let amounts = [sums.billed, Some(sums.recomputed), Some(sums.difference)].map(pounds);
        [name, number(sums.lines.into(), 0, 0)].into_iter().chain(amounts).collect()
    };
    let caption = "The half-hourly lines. A positive amount means that you pay, and a positive difference that you are overbilled.";
    let headings = [heading, ">Lines", ">Billed, £", ">Recomputed, £", ">Difference, £"];
    Breakdown::new(title, caption, &headings, sums(report.lines.iter(), key).into_iter().map(row))
}

fn by_invoice(report: &CheckReport) -> Breakdown {
    if report.invoices.len() < 2 {
        return by(report, "By file", "File", |line| printable(&line.file));
    }
    let row = |invoice: &InvoiceReport| {
        let own = || report.amounts.iter().filter(|it| invoice.has(&it.file));
        let total = own()
            .rfind(|it| it.kind == AmountKind::Sum && it.file == invoice.files[0])
            .and_then(|it| it.amount);
        let lines = || report.lines.iter().filter(|it| invoice.has(&it.file)).filter_map(|it| it.billed);
        vec![
            invoice.name(),
            pounds(total.or_else(|| lines().reduce(|a, b| a + b))),
            pounds(Some(invoice.difference)),
        ]
    };
    let caption = "A positive total means that you pay, and a positive difference that you are overbilled.";
    let headings = ["Invoice", ">Its total, £", ">Difference, £"];
    Breakdown::new("By invoice", caption, &headings, report.invoices.iter().map(row))
}

fn by_day(report: &CheckReport) -> Option<Breakdown> {
    let lines = report
        .lines
        .iter()
        .filter(|line| line.charge == Charge::EnergyImbalance && line.recomputed.is_some());
    let mut days = Vec::from_iter(sums(lines, |line| line.settlement_date));
    let (due, metered): (Money, Volume) =
        (days.iter().map(|it| it.1.recomputed).sum(), days.iter().map(|it| it.1.metered).sum());
    let each = due.per(metered).map(|rate| {
        format!(
            " That is {} for each of the {} metered.",
            figures::money(rate.value().abs().into()),
            figures::rough_mwh(metered)
        )
    });
    let which = if days.len() > LARGEST {
        format!(" These are the largest of {}.", count(days.len(), "day"))
    } else {
        String::new()
    };
    let caption = format!(
        "As recomputed, {} for imbalance.{}{which} A positive amount means that you pay.",
        owing(due),
        each?
    );
    days.sort_by_key(|(_, sums)| std::cmp::Reverse(sums.recomputed.abs()));
    let row = |(day, sums): &(_, Sums)| {
        let rate = sums.recomputed.per(sums.metered).map(|it| it.value().into());
        vec![date(*day), number(sums.metered.value(), 3, 3), pounds(Some(sums.recomputed)), pounds(rate)]
    };
    let headings = ["Day", ">Metered, MWh", ">Imbalance, £", ">For each MWh, £"];
    Some(Breakdown::new("What imbalance came to", &caption, &headings, days.iter().take(LARGEST).map(row)))
}

fn changes(changes: &[ChangeReport]) -> [Breakdown; 3] {
    let charge = |it: &ChangeReport| it.charge.map_or("Metered energy", Charge::name).to_owned();
    let table = |title: &str,
                 headings: [&str; 2],
                 most: usize,
                 names: &dyn Fn(&ChangeReport) -> [String; 2]| {
        let mut groups = BTreeMap::<_, (usize, Option<Money>, Option<Volume>)>::new();
        for (at, it) in changes.iter().enumerate() {
            let (_, amount, volume) =
                groups.entry((it.run, it.previous_run, names(it))).or_insert((at, None, None));
            it.amount.into_iter().for_each(|change| *amount.get_or_insert_default() += change);
            it.metered_volume.into_iter().for_each(|change| *volume.get_or_insert_default() += change);
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_key(|(_, (first, amount, _))| {
            (std::cmp::Reverse(amount.filter(|_| most == LARGEST).map(Money::abs)), *first)
        });
        let rows =
            groups.into_iter().take(most).map(|((run, before, [first, second]), (_, amount, volume))| {
                let volume = volume.map(|it| number(it.value(), 3, 3)).unwrap_or_default();
                vec![format!("{} to {}", before.code(), run.code()), first, second, pounds(amount), volume]
            });
        let headings = ["Runs", headings[0], headings[1], ">Change, £", ">Change, MWh"];
        Breakdown::new(title, "As billed. A positive change in £ means that you pay more.", &headings, rows)
    };
    let name = |it: &ChangeReport| it.account.as_deref().map(printable).unwrap_or_default();
    let when = |it: &ChangeReport| {
        figures::when(crate::model::When { date: Some(it.settlement_date), period: it.settlement_period })
    };
    let by_name = if changes.iter().any(|it| it.account.is_some()) { usize::MAX } else { 0 };
    [
        table("What changed between runs, by day", ["Day", "Charge"], usize::MAX, &|it| {
            [date(it.settlement_date), charge(it)]
        }),
        table("What changed, by account and unit", ["Name", "Charge"], by_name, &|it| [name(it), charge(it)]),
        table("The half-hours that changed most", ["When", "Charge"], LARGEST, &|it| [when(it), charge(it)]),
    ]
}
