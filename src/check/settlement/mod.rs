//! Checks an SAA-I014 settlement report against its own inputs.
//!
//! The report rounds every figure, so each is checked against those one step below it, allowing for their
//! rounding. A figure that fails is replaced by its recomputation in the steps above, which puts a
//! value on the fault.
//!
//! `units` checks each BM unit, and `credits` finds what it brings to the party, with the help of
//! `activity`. `division` shares that between the two accounts, with the help of `placement`. `accounts`
//! checks their charges, `totals` the sums, and `bias` whether the day's small differences cancel. `changes`
//! compares one run with the next, and `invoice` ties the party's invoice to them.

mod accounts;
mod activity;
mod audit;
mod bias;
mod changes;
mod credits;
mod division;
mod facts;
mod invoice;
mod placement;
mod rounding;
mod totals;
mod units;

use std::collections::BTreeMap;

use jiff::civil::Date;

use self::audit::Audit;
pub use self::credits::Component;
pub use self::facts::{
    Calculation, EnergyOrigin, FigureCheck, Note, Pricing, Quantity, Reason, SettlementFacts, Subject,
};
pub use self::invoice::{Basis, Key, PartyInvoice, Tied};
use super::CheckOptions;
use super::findings::diagnose::{self, Diagnosis};
use super::findings::runs::{RunAmounts, Runs};
use super::findings::{Findings, gaps};
use super::load::Unread;
use super::prices::PriceBook;
use super::read::settlement::{Settlement, reissues};
use super::terms::ContractTerms;
use crate::model::{Problem, SettlementPeriod, quote};
use crate::output::figures;

/// Checks each day at its latest run. There is a calculation for each line of the findings.
pub fn check<'a>(
    reports: &'a [Settlement],
    unread: &[Unread],
    published: &PriceBook,
    options: &'a CheckOptions,
) -> Result<(SettlementFacts<'a>, Findings, Vec<Calculation>), Problem> {
    let mut facts = SettlementFacts { party: one_party(reports, options)?, ..SettlementFacts::default() };
    let days = by_day(reports, &mut facts.notes)?;
    let mut book = PriceBook::default();
    book.add_reports(&days.values().flatten().copied().collect::<Vec<_>>())?;

    let (mut findings, mut runs, mut calculations) = (Findings::default(), Runs::default(), Vec::new());
    let mut totals = invoice::Totals::new();
    for day in days.into_values() {
        let mut audits =
            day.iter().map(|report| Audit::of(report, options)).collect::<Result<Vec<_>, _>>()?;
        runs.add(&audits.iter().filter_map(amounts).collect::<Vec<_>>());
        facts.changes.extend(audits.windows(2).flat_map(|pair| changes::between(&pair[0], &pair[1])));
        for Audit { report, facts, .. } in &audits {
            totals.extend(
                facts
                    .days
                    .iter()
                    .filter_map(|day| Some(((report.date, report.run?, day.charge), day.billed))),
            );
        }
        let Some(mut audit) = audits.pop() else { continue };
        for (index, suspect) in &audit.suspects {
            let slips = suspect.slips(ContractTerms::default(), &book);
            findings.diagnoses.push(Diagnosis { line: findings.lines.len() + index, slips });
        }
        findings.lines.append(&mut audit.lines);
        findings.gaps.extend(gaps::between(None, &periods(audit.report)));
        calculations.append(&mut audit.calculations);
        facts.lines.append(&mut audit.facts.lines);
        facts.figures.append(&mut audit.facts.figures);
        facts.days.append(&mut audit.facts.days);
        facts.notes.append(&mut audit.facts.notes);
        facts.notes.extend(against_published(audit.report, published));
    }
    diagnose::assign_causes(&mut findings.lines, &mut findings.diagnoses);
    (findings.runs, facts.invoice) = (runs.finish(), invoice::tie(unread, &totals, options));
    Ok((facts, findings, calculations))
}

fn one_party<'a>(reports: &'a [Settlement], options: &CheckOptions) -> Result<&'a str, Problem> {
    let choose = |cause: String| Problem::new(cause, "Say which party to check.").in_option("party");
    let first = reports.first().and_then(|report| report.party.as_deref());
    for report in reports {
        match (&options.party, &report.party) {
            (Some(wanted), None) => {
                let (name, offer) = (&report.name, offer(report, wanted));
                return Err(choose(format!("{name} has no party {}. {offer}", quote(wanted))));
            }
            (None, _) if report.parties.len() > 1 => {
                let (count, named) = (report.parties.len(), figures::list(report.parties.iter().cloned()));
                return Err(choose(format!("{} holds {count} parties: {named}.", report.name)));
            }
            (_, party) if party.is_some() && party.as_deref() != first => {
                let problem =
                    Problem::new("The reports are for different parties.", "Check one party at a time.");
                return Err(problem.in_file(&report.name.file));
            }
            _ if report.periods.is_empty() => {
                let problem = Problem::new("The report has no periods for any party.", "Download it again.");
                return Err(problem.in_file(&report.name.file));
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
type Days<'a> = BTreeMap<Date, Vec<&'a Settlement>>;

fn by_day<'a>(reports: &'a [Settlement], notes: &mut Vec<Note<'a>>) -> Result<Days<'a>, Problem> {
    let mut runs = BTreeMap::<_, Vec<&Settlement>>::new();
    for report in reports {
        runs.entry((report.date, report.run)).or_default().push(report);
    }
    let mut days = Days::new();
    for rivals in runs.into_values() {
        let Some(latest) = reissues::latest(&rivals, Settlement::has_the_records_of)? else { continue };
        let superseded = rivals.into_iter().filter(|&rival| !std::ptr::eq(rival, latest));
        notes.extend(superseded.map(|report| Note::Superseded { report: &report.name, by: &latest.name }));
        days.entry(latest.date).or_default().push(latest);
    }
    Ok(days)
}

fn amounts(audit: &Audit) -> Option<RunAmounts> {
    let compared = || audit.lines.iter().filter_map(|line| line.recomputed.zip(line.billed));
    let (recomputed, billed) = (compared().map(|line| line.0).sum(), compared().map(|line| line.1).sum());
    Some(RunAmounts { run: audit.report.run?, recomputed, billed: Some(billed) })
}

fn periods(report: &Settlement) -> Vec<SettlementPeriod> {
    let numbers = report.periods.iter().map(|period| period.number.into());
    let mut periods: Vec<_> =
        numbers.filter_map(|number| SettlementPeriod::new(report.date, number).ok()).collect();
    periods.sort();
    periods
}

fn against_published<'a>(report: &'a Settlement, published: &PriceBook) -> Option<Note<'a>> {
    let differs = |period: &SettlementPeriod| {
        let both = report.prices.get(&period.number()).zip(published.prices(*period, report.run));
        both.is_some_and(|((own, _), other)| !own.agree_to_the_penny(other))
    };
    let differing: Vec<_> = periods(report).into_iter().filter(differs).collect();
    (!differing.is_empty()).then_some(Note::OtherPrices(&report.name, differing))
}
