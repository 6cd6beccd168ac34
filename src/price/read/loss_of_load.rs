//! Forecasts of the Loss of Load Probability (LOLPDRM).

use super::{Fact, Records};
use crate::input::fields::{HORIZON, ISSUED_IN, LOLP};
use crate::input::record::Record;
use crate::input::version::{CREATED, Versions};
use crate::input::{DATE, Layout, PERIOD, START, Table};
use crate::model::{PERIOD_SECONDS, When};

pub static LAYOUT: Layout = Layout {
    name: "loss of load forecasts",
    fields: &[&DATE, &PERIOD, &START, &CREATED, &ISSUED_IN, &HORIZON, &LOLP],
    needs: &[&[&LOLP]],
    unused: "dataset deratedmargin",
};

const HOUR: i64 = 3600;

/// Forecasts made after gate closure play no part.
pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    let [lolp, horizon, issued_in, created] =
        [&LOLP, &HORIZON, &ISSUED_IN, &CREATED].map(|field| table.column(field));
    let (name, mut versions, mut late) = (table.name(), Versions::new(table), 0);
    table.each_period(given, |when, row| {
        let Some(probability) = row.probability(lolp)? else { return Ok(()) };
        let start = when.settlement_period().map_or(0, |period| period.start().as_second());
        let by_horizon = row.integer(horizon)?.map(|hours| start.saturating_sub(hours.saturating_mul(HOUR)));
        // The forecast for gate closure comes out a few minutes into that half-hour.
        let by_time =
            row.instant(issued_in)?.or(row.instant(created)?).map(|time| time - time % PERIOD_SECONDS);
        let issued = by_horizon.or(by_time);
        if start != 0 && issued.is_some_and(|issued| issued > start - HOUR) {
            late += 1;
            return Ok(());
        }
        let fact = Fact::LossOfLoad { probability, forecast_in: issued };
        records.statements.push(Record::new(when, versions.read(row)?, &name, row.line, fact));
        Ok(())
    });
    if late > 0 {
        table.note(format!("Forecasts made after gate closure were left out: {late}."));
    }
}
