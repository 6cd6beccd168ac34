//! Adds up the lines of a check.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::verdict;
use crate::check::findings::Findings;
use crate::check::{Cause, CauseReport, CheckOptions, CheckReport, LineReport, Status, Totals};
use crate::input::FileReport;
use crate::model::quantity::Money;
use crate::output::figures;

pub fn report(findings: Findings, files: Vec<FileReport>, options: &CheckOptions) -> CheckReport {
    let (verdict, totals) = verdict::judge(&findings, options);
    let Findings {
        lines,
        figures,
        days,
        gaps,
        runs,
        questions,
        mut other_amounts,
        mut assumptions,
        warnings,
        ..
    } = findings;
    assumptions.push(format!(
        "Each line is {}, and matches if it is within £{} of the amount billed.",
        options.rounding.unwrap_or_default().in_words(),
        figures::number(options.allowed().value(), 2, 10)
    ));
    assumptions.push(options.vat.map_or_else(
        || "All amounts are before VAT.".into(),
        |rate| {
            format!(
                "Lines are before VAT. VAT at {}%, the rate entered, is worked out on the total.",
                rate.normalize()
            )
        },
    ));
    let totals_with_vat = options.vat.map(|rate| {
        let totals_with_vat = Totals::new(
            with_vat(totals.recomputed, rate),
            totals.billed.map(|billed| with_vat(billed, rate)),
        );
        Totals { difference: totals.difference.and(totals_with_vat.difference), ..totals_with_vat }
    });
    let causes = causes(&lines);
    other_amounts.sort_by_key(|amount| std::cmp::Reverse(amount.status));
    CheckReport {
        verdict,
        questions,
        other_amounts,
        totals,
        totals_with_vat,
        causes,
        lines,
        gaps,
        runs,
        days,
        figures,
        assumptions,
        warnings,
        files,
    }
}

pub fn with_vat(amount: Money, percent: Decimal) -> Money {
    amount + (amount * (percent / Decimal::ONE_HUNDRED)).rounded(2)
}

fn causes(lines: &[LineReport]) -> Vec<CauseReport> {
    let mut groups = BTreeMap::<Cause, CauseReport>::new();
    for line in lines {
        let Some(cause) = line.cause else { continue };
        let group = groups.entry(cause).or_insert(CauseReport { cause, lines: 0, difference: None });
        group.lines += 1;
        if let Some(difference) = line.difference.filter(|_| line.status == Status::Differs) {
            *group.difference.get_or_insert_default() += difference;
        }
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.difference.map(Money::abs)));
    groups
}
