//! Checks an SAA-I014 settlement report against its own inputs.
//!
//! The report rounds every figure, so each is checked against those one step below it, allowing for their
//! rounding. A figure that fails is replaced by its recomputation in the steps above, which puts a
//! value on the fault.
//!
//! `units` checks each BM unit, and `credits` finds what it brings to the party, with the help of
//! `activity`. `division` shares that between the two accounts, with the help of `placement`. `accounts`
//! checks their charges, `totals` the sums, and `bias` whether the day's small differences cancel.

mod accounts;
mod activity;
mod audit;
mod bias;
mod credits;
mod division;
mod placement;
mod rounding;
mod totals;
mod units;

use std::collections::BTreeMap;

use jiff::civil::Date;

use self::audit::Audit;
use super::CheckOptions;
use super::findings::runs::{Runs, Step};
use super::findings::{Findings, diagnose, gaps};
use super::prices::PriceBook;
use super::read::settlement::{Settlement, reissues};
use crate::model::calendar::SettlementPeriod;
use crate::model::error::{Problem, quote};
use crate::output::figures;
use crate::output::working::Working;

const ASSUMPTIONS: [&str; 5] = [
    "Every charge is recomputed from the report's own metered volumes, contracts, accepted and balancing services volumes, multipliers and system figures, by BSC Sections T3.10 to T4.10. Those inputs are taken as right.",
    "The report rounds its figures, so a line's tolerance is widened by as much as that rounding could move it.",
    "The report does not say which account a BM unit is in. That is inferred from the day's volumes. Where it cannot be, the two accounts' volumes are checked together.",
    "The reader follows published layouts and a published profile of two real reports, but has not been tried on one. Here every amount is turned so that positive means you pay.",
    "BM units are taken to be interconnectors if their names start with I_, and secondary units if they start with V__. The party NGC is taken to be the system operator.",
];

pub fn check(
    reports: Vec<Settlement>,
    published: &PriceBook,
    options: &CheckOptions,
    findings: &mut Findings,
) -> Result<Vec<Working>, Problem> {
    let party = one_party(&reports, options)?;
    findings.assumptions.push(format!("The party checked is {party}."));
    findings.assumptions.extend(ASSUMPTIONS.map(String::from));
    let days = by_day(&reports, &mut findings.warnings)?;
    let mut book = PriceBook::default();
    book.add_reports(days.values().flatten().copied())?;

    let (mut workings, mut runs, mut fitting) = (Vec::new(), Runs::default(), Vec::new());
    for day in days.into_values() {
        let mut audits =
            day.iter().map(|report| Audit::of(report, options)).collect::<Result<Vec<_>, _>>()?;
        runs.add(&audits.iter().filter_map(step).collect::<Vec<_>>());
        let Some(mut audit) = audits.pop() else { continue };
        let before = findings.lines.len();
        fitting.extend(audit.suspects.iter().map(|(index, suspect)| (before + index, suspect.slips(&book))));
        findings.lines.append(&mut audit.lines);
        findings.figures.append(&mut audit.figures);
        findings.days.append(&mut audit.days);
        findings.details.append(&mut audit.details);
        workings.append(&mut audit.workings);
        findings.gaps.extend(gaps::between(None, &periods(audit.report)));
        findings.warnings.extend(against_published(audit.report, published));
    }
    diagnose::assign(&mut findings.lines, fitting);
    findings.runs = runs.finish();
    Ok(workings)
}

fn one_party<'a>(reports: &'a [Settlement], options: &CheckOptions) -> Result<&'a str, Problem> {
    let choose =
        |cause: String| Problem::new(cause, "Say which party to check (--party).").in_column("party");
    let first = reports.first().and_then(|report| report.party.as_deref());
    for report in reports {
        match (&options.party, &report.party) {
            (Some(wanted), None) => {
                return Err(choose(format!(
                    "{} has no party {}. {}",
                    report.name,
                    quote(wanted),
                    offer(report, wanted)
                )));
            }
            (None, _) if report.parties.len() > 1 => {
                let (count, named) = (report.parties.len(), figures::list(report.parties.iter().cloned()));
                return Err(choose(format!("{} holds {count} parties: {named}.", report.name)));
            }
            (_, party) if party.is_some() && party.as_deref() != first => {
                return Err(Problem::new(
                    "The reports are for different parties.",
                    "Check one party at a time.",
                )
                .in_file(&report.name.file));
            }
            _ if report.periods.is_empty() => {
                return Err(Problem::new("The report has no periods for any party.", "Download it again.")
                    .in_file(&report.name.file));
            }
            _ => {}
        }
    }
    Ok(first.unwrap_or_default())
}

/// A real report has hundreds of parties, so those whose ids start as `wanted` does are the ones to name.
fn offer(report: &Settlement, wanted: &str) -> String {
    let shared =
        |id: &str| id.bytes().zip(wanted.bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    match report.parties.iter().map(|id| shared(id)).max() {
        None => "It has no parties at all.".into(),
        Some(0) => format!("It has {}.", figures::list(report.parties.iter().cloned())),
        Some(most) => {
            let nearest = report.parties.iter().filter(|id| shared(id) == most);
            format!("The nearest that it has: {}.", figures::list(nearest.cloned()))
        }
    }
}

/// Each day's reports in the order of their runs, one for each run.
fn by_day<'a>(
    reports: &'a [Settlement],
    warnings: &mut Vec<String>,
) -> Result<BTreeMap<Date, Vec<&'a Settlement>>, Problem> {
    let mut runs = BTreeMap::<_, Vec<&Settlement>>::new();
    for report in reports {
        runs.entry((report.date, report.run)).or_default().push(report);
    }
    let mut days = BTreeMap::<Date, Vec<&Settlement>>::new();
    for rivals in runs.into_values() {
        let Some(latest) = reissues::latest(&rivals, Settlement::has_the_records_of)? else { continue };
        warnings.extend(rivals.into_iter().filter(|&rival| !std::ptr::eq(rival, latest)).map(|rival| {
            format!("{} is for the same day and run as {}, and was left out.", rival.name, latest.name)
        }));
        days.entry(latest.date).or_default().push(latest);
    }
    Ok(days)
}

fn step(audit: &Audit) -> Option<Step> {
    let compared = || audit.lines.iter().filter_map(|line| line.recomputed.zip(line.billed));
    let (recomputed, billed) = (compared().map(|line| line.0).sum(), compared().map(|line| line.1).sum());
    Some(Step { run: audit.report.run?, recomputed, billed: Some(billed) })
}

fn periods(report: &Settlement) -> Vec<SettlementPeriod> {
    let numbers = report.periods.iter().map(|period| period.number.into());
    let mut periods: Vec<_> =
        numbers.filter_map(|number| SettlementPeriod::new(report.date, number).ok()).collect();
    periods.sort_unstable();
    periods
}

fn against_published(report: &Settlement, published: &PriceBook) -> Option<String> {
    let differs = |period: &SettlementPeriod| {
        let both = report.prices.get(&period.number()).zip(published.prices(*period, report.run));
        both.is_some_and(|((own, _), other)| !own.agree_to_the_penny(other))
    };
    let differing: Vec<_> = periods(report).into_iter().filter(differs).collect();
    Some(format!(
        "The prices in {} are not those of the other files in {}, from {}. The report's own were used.",
        report.name,
        figures::count(differing.len(), "period"),
        differing.first()?
    ))
}
