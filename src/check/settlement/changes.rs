//! What changed between two runs of one day.

use std::collections::BTreeMap;

use super::audit::Audit;
use super::facts::Subject;
use crate::check::{ChangeReport, Charge};
use crate::model::{Money, Volume};

/// Each amount and each BM unit's metered energy that is not as it was, with whose it is.
pub fn between<'a>(before: &Audit<'a>, after: &Audit<'a>) -> Vec<(Option<Subject<'a>>, ChangeReport)> {
    let Some((previous_run, run)) = before.report.run.zip(after.report.run) else { return Vec::new() };
    let mut changes = BTreeMap::<(Option<u8>, Option<Charge>, Option<Subject>), (Money, Volume)>::new();
    for (audit, sign) in [(before, -rust_decimal::Decimal::ONE), (after, rust_decimal::Decimal::ONE)] {
        for (line, facts) in audit.lines.iter().zip(&audit.facts.lines) {
            let key = (line.settlement_period, Some(line.charge), facts.subject);
            changes.entry(key).or_default().0 += line.billed.unwrap_or_default() * sign;
        }
        for period in &audit.report.periods {
            for unit in &period.units {
                changes.entry((Some(period.number), None, Some(Subject::Unit(&unit.id)))).or_default().1 +=
                    unit.metered * sign;
            }
        }
    }
    let report = |((settlement_period, charge, subject), (amount, volume)): (
        (_, Option<Charge>, _),
        (Money, Volume),
    )| {
        let change = ChangeReport {
            settlement_date: after.report.date,
            settlement_period,
            account: None,
            previous_run,
            run,
            charge,
            amount: charge.map(|_| amount),
            metered_volume: charge.is_none().then_some(volume),
        };
        (!amount.is_zero() || !volume.is_zero()).then_some((subject, change))
    };
    changes.into_iter().filter_map(report).collect()
}
