//! What each settlement run comes to, and what it bills: the change since the run before.

use std::collections::BTreeMap;

use crate::check::{ChangeReport, LineReport, RunReport, Totals};
use crate::model::{Money, Run};

/// The full amounts of one line, or one day, at one run.
#[derive(Clone, Copy, Debug)]
pub struct RunAmounts {
    pub run: Run,
    pub recomputed: Money,
    pub billed: Option<Money>,
}

/// `history` are in the order of their runs.
pub fn changes(history: &[RunAmounts]) -> impl Iterator<Item = RunReport> {
    let mut before = (Money::ZERO, Some(Money::ZERO));
    history.iter().map(move |&RunAmounts { run, recomputed, billed }| {
        let change = (run != Run::Ii).then(|| {
            let before = std::mem::replace(&mut before, (recomputed, billed));
            Totals::new(recomputed - before.0, billed.zip(before.1).map(|(now, then)| now - then))
        });
        RunReport { run, full: Totals::new(recomputed, billed), change }
    })
}

/// What one run changed on a line, if anything.
pub fn change(line: &LineReport, before: RunAmounts, after: RunAmounts) -> Option<ChangeReport> {
    let billed = after.billed.zip(before.billed).map(|(now, then)| now - then);
    let amount = billed.unwrap_or(after.recomputed - before.recomputed);
    (!amount.is_zero()).then(|| ChangeReport {
        settlement_date: line.settlement_date,
        settlement_period: line.settlement_period,
        account: line.account.clone(),
        previous_run: before.run,
        run: after.run,
        charge: Some(line.charge),
        amount: Some(amount),
        metered_volume: None,
    })
}

#[derive(Default)]
pub struct Runs(BTreeMap<Run, RunReport>);

impl Runs {
    pub fn add(&mut self, history: &[RunAmounts]) {
        let plus = |a: Totals, b: Totals| {
            Totals::new(a.recomputed + b.recomputed, a.billed.zip(b.billed).map(|(a, b)| a + b))
        };
        for amounts in changes(history).filter(|_| history.len() > 1) {
            let add_to = |sum: &mut RunReport| {
                sum.full = plus(sum.full, amounts.full);
                sum.change = sum.change.zip(amounts.change).map(|(a, b)| plus(a, b));
            };
            self.0.entry(amounts.run).and_modify(add_to).or_insert(amounts);
        }
    }

    pub fn finish(self) -> Vec<RunReport> {
        self.0.into_values().collect()
    }
}
