//! What the check of an invoice took for granted, and what suggests that it was wrong to.

use super::position::{Reckoner, Signs};
use super::{Ledger, latest};
use crate::calendar::Run;
use crate::check::{Findings, Status, TradingUnit};
use crate::explain::figures::{count, list};
use crate::read::billing::{Entry, Measure};

/// Lines tried under other signs.
const SAMPLE: usize = 200;

pub fn state(ledger: &Ledger, findings: &mut Findings) {
    let options = &ledger.options;
    let rows = |test: &dyn Fn(&Entry) -> bool| ledger.rows.iter().filter(|row| test(&row.entry)).count();
    let any = |measures: &[Measure]| ledger.rows.iter().any(|row| row.entry.has_any(measures));
    let is_metered = |entry: &Entry| {
        entry.has_any(&[Measure::Metered, Measure::Consumption]) && !entry.has_any(&[Measure::Credited])
    };
    let only_imbalance = !any(&[Measure::Credited, Measure::Metered, Measure::Consumption]);
    let (metered, contracts) = (rows(&is_metered), [Measure::Contracts, Measure::Purchases]);
    let pick = |is_set: bool, set: &'static str, unset: &'static str| if is_set { set } else { unset };

    let mut assume =
        |applies: bool, text: &str| findings.assumptions.extend(applies.then(|| text.to_owned()));
    assume(
        true,
        "Imbalance is credited energy, less balancing services, less contracts, for each account in each half-hour. A short account pays the System Buy Price, and a long one is paid the System Sell Price (BSC Section T4.6 and T4.7).",
    );
    assume(
        true,
        &format!(
            "In the table, a positive amount means that {}, positive energy was {}, and a positive contract volume was {}. Volumes that name no unit are in {}.",
            pick(options.paid_is_positive, "you are paid", "you pay"),
            pick(options.import_is_positive, "used", "generated"),
            pick(options.bought_is_positive, "bought", "sold"),
            pick(options.kwh, "kWh", "MWh"),
        ),
    );
    assume(only_imbalance, "The table gives only the imbalance volume, so that was taken as right.");
    assume(
        !only_imbalance && !any(&contracts),
        "No contract volume was given, so all the energy is imbalance.",
    );
    assume(
        any(&[Measure::Credited]),
        "Credited energy already allows for losses and reallocations, so neither was applied to it.",
    );
    assume(
        metered > 0 && !ledger.expects_tlm,
        "No transmission loss multiplier (TLM) was given, so 1 stands in for it.",
    );
    let which = match options.trading_unit {
        None => "the delivering one where energy was generated, and the offtaking one where it was used",
        Some(TradingUnit::Delivering) => "the one for delivering trading units",
        Some(_) => "the one for offtaking trading units",
    };
    assume(
        metered > 0 && ledger.book.has_multipliers,
        &format!("From the file of loss multipliers, a line with none takes {which}."),
    );
    assume(
        rows(&|entry| entry.has_any(&[Measure::Price]) && !entry.has_any(&[Measure::Amount])) > 0,
        "Where a line has a price but no amount, the amount billed is that price times the imbalance.",
    );
    assume(
        !findings.runs.is_empty(),
        &format!(
            "Each period is checked at its latest run, with that run's price or else the latest before it. A later run's amount is {}.",
            pick(options.runs_bill_changes, "the change since the run before", "the full amount")
        ),
    );
    assume(
        ledger.book.has_prices_without_a_run(),
        "Prices that name no settlement run are taken to be those of the run billed. Elexon's Insights service seems to give an early figure, which a later run may change.",
    );

    let lacking = ledger
        .accounts()
        .filter(|rows| !latest(rows).iter().any(|row| row.entry.has_any(&contracts)))
        .count();
    if lacking > 0 && any(&contracts) {
        findings
            .warnings
            .push(format!("With no contract volume, and so taken to have none: {}.", count(lacking, "line")));
    }
    findings.warnings.extend(other_runs(ledger));
    let signs = other_signs(ledger, findings);
    findings.warnings.extend(signs);
}

/// A bill for one run, checked at another's price, may differ for that reason alone.
fn other_runs(ledger: &Ledger) -> Option<String> {
    let mismatch = |entry: &Entry| -> Option<(Run, Run)> {
        let billed = entry.holder.run?;
        let priced = ledger.book.page(entry.settlement_period().ok()?)?.quote(Some(billed))?.run?;
        (billed != priced).then_some((billed, priced))
    };
    let mut mismatches = ledger.accounts().filter_map(|rows| mismatch(&latest(rows)[0].entry));
    let (billed, priced) = mismatches.next()?;
    Some(format!(
        "The files have no price at the run billed for {}. The first is billed at {} and priced at {}.",
        count(mismatches.count() + 1, "line"),
        billed.code(),
        priced.code()
    ))
}

/// When most lines differ, the likeliest reason is that the table's signs were misunderstood.
fn other_signs(ledger: &Ledger, findings: &Findings) -> Option<String> {
    let compared =
        || ledger.accounts().zip(&findings.lines).filter(|(_, line)| line.status != Status::NotChecked);
    let sample: Vec<_> = compared().step_by(compared().count() / SAMPLE + 1).map(|(rows, _)| rows).collect();
    let stated = ledger.reckoner();
    let matches_under = |signs: Signs| {
        sample.iter().filter(|rows| Reckoner { signs, ..stated }.line(rows).status == Status::Matches).count()
    };
    if sample.len() < 3 || matches_under(stated.signs) * 2 >= sample.len() {
        return None;
    }
    // The fewest changes first.
    let flips = [1, 2, 4, 6, 3, 5, 7].map(|bits| Signs {
        amount: stated.signs.amount ^ (bits & 1 > 0),
        energy: stated.signs.energy ^ (bits & 2 > 0),
        contracts: stated.signs.contracts ^ (bits & 4 > 0),
    });
    let better = flips.into_iter().find(|&signs| matches_under(signs) * 4 >= sample.len() * 3)?;
    let changes = [
        (
            better.amount,
            stated.signs.amount,
            "a positive amount means that",
            ["you pay", "you are paid"],
            "--paid-is-positive",
        ),
        (
            better.energy,
            stated.signs.energy,
            "positive energy was",
            ["generated", "used"],
            "--import-is-positive",
        ),
        (
            better.contracts,
            stated.signs.contracts,
            "a positive contract volume was",
            ["sold", "bought"],
            "--bought-is-positive",
        ),
    ];
    let words = changes.into_iter().filter(|change| change.0 != change.1).map(
        |(wanted, _, subject, meanings, flag)| {
            format!("{subject} {} ({}{flag})", meanings[usize::from(wanted)], if wanted { "" } else { "no " })
        },
    );
    Some(format!(
        "Most lines differ, but most would match if {}. Check how the table's signs are meant.",
        list(words)
    ))
}
