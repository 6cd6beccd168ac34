//! Adds up the lines of a check.

use std::collections::BTreeMap;

use super::verdict::{self, with_vat};
use super::{Draft, invoices, patterns};
use crate::check::load::Unread;
use crate::check::{Cause, CauseReport, CheckOptions, CheckReport, LineReport, Rounding, Status, Totals};
use crate::input::FileReport;
use crate::model::Money;
use crate::output::figures;

impl Draft {
    /// Adds the totals and the verdict. `warnings` are those that arose in loading.
    pub fn finish(
        mut self,
        warnings: Vec<String>,
        unread: &[Unread],
        files: Vec<FileReport>,
        options: &CheckOptions,
    ) -> CheckReport {
        patterns::name_other_terms(&mut self.lines);
        let (mut verdict, totals) = verdict::judge(&mut self, options);
        let invoices = invoices::list(&self, &verdict, unread);
        invoices::tell_apart(&invoices, &mut verdict);
        let totals_with_vat = options.vat.map(|rate| {
            let billed = totals.billed.map(|billed| with_vat(billed, rate));
            let gross = Totals::new(with_vat(totals.recomputed, rate), billed);
            Totals { difference: totals.difference.and(gross.difference), ..gross }
        });
        self.assumptions.extend([rounding_rule(options), vat_rule(options)]);
        self.other_amounts.sort_by_key(|amount| std::cmp::Reverse(amount.status));
        CheckReport {
            invoices,
            verdict,
            questions: self.questions,
            other_way_round: self.other_way_round,
            amounts: self.amounts,
            other_amounts: self.other_amounts,
            totals,
            totals_with_vat,
            causes: causes(&self.lines),
            lines: self.lines,
            gaps: self.gaps,
            runs: self.runs,
            changes: self.changes,

            days: self.days,
            figures: self.figures,
            assumptions: self.assumptions,
            warnings: [warnings, self.warnings].concat(),
            files,
        }
    }
}

fn rounding_rule(options: &CheckOptions) -> String {
    let rounded = match options.rounding.unwrap_or_default() {
        Rounding::HalfUp => "rounded to the nearest penny, with halves away from zero",
        Rounding::HalfEven => "rounded to the nearest penny, with halves to the even penny",
        Rounding::Down => "cut to the penny, towards zero",
        Rounding::None => "left unrounded",
    };
    let tolerance = figures::number(options.allowed().value(), 2, 10);
    format!("Each line is {rounded}, and matches if it is within £{tolerance} of the amount billed.")
}

fn vat_rule(options: &CheckOptions) -> String {
    let Some(rate) = options.vat.map(|rate| rate.normalize()) else {
        return "All amounts are before VAT.".into();
    };
    format!("Lines are before VAT. VAT at {rate}%, the rate entered, is worked out on the total.")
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
