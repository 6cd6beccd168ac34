//! Lines that a later settlement run supersedes.

use rust_decimal::Decimal;

use super::join::{self, JoinedRow, by_run, latest};
use super::ledger::Ledger;
use crate::check::read::{Figure, Figures, Measure, put_in_order};
use crate::check::{LineReport, Status};

/// A superseded line that does not match.
pub struct Superseded {
    pub line: LineReport,
    /// It is wrong at its own run's price, or at the price that it shows. Otherwise the price may have been revised.
    pub is_wrong: bool,
}

/// Turns each run's change in volume into the whole volume.
pub fn accumulate_volumes(rows: &mut [JoinedRow]) {
    for span in join::spans(rows) {
        for later in span.clone() {
            let unit = &rows[later].entry.holder.unit;
            let earlier = rows[span.start..later].iter().rfind(|row| row.entry.holder.unit == *unit);
            let figures = earlier.into_iter().flat_map(|row| &row.entry.figures);
            let volumes: Vec<Figure> = figures.filter(|it| it.measure.is_a_volume()).copied().collect();
            rows[later].entry.figures.extend(volumes);
            put_in_order(&mut rows[later].entry.figures);
        }
    }
}

impl Ledger {
    pub(super) fn superseded(&self) -> Vec<Superseded> {
        let (calculator, mut found) = (self.calculator(), Vec::new());
        for rows in self.accounts() {
            let mut through = 0;
            for run in by_run(&rows[..rows.len() - latest(rows).len()]) {
                through += run.len();
                let (line, entry) = (calculator.line(&rows[..through]), &run[0].entry);
                if line.status == Status::Differs {
                    let has_own_price = self.quote_for(entry).is_some_and(|quote| quote.run == line.run);
                    let shown = entry.get(Measure::Price).zip(self.implied_price(run, &line));
                    let slack = line.imbalance_volume.map(|it| it.value().abs()).unwrap_or_default();
                    let is_wrong = has_own_price
                        || shown.is_some_and(|(shown, implied)| {
                            (shown - implied.value()).abs() * slack > self.options.allowed().value()
                        });
                    found.push(Superseded { line: self.with_source(line, entry), is_wrong });
                }
            }
        }
        found
    }

    /// Whether later runs have so little energy, beside the runs before them, that it may be only the change.
    pub fn may_change_volumes(&self) -> bool {
        let calculator = self.calculator();
        let (mut first, mut last) = (Decimal::ZERO, Decimal::ZERO);
        for rows in self.accounts().filter(|rows| latest(rows).len() < rows.len()) {
            first += calculator.throughput(by_run(rows).next().unwrap_or(rows)).value();
            last += calculator.throughput(latest(rows)).value();
        }
        last * Decimal::TWO < first
    }
}
