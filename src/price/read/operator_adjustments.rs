//! The system operator's own files of disaggregated BSAD. Their rows have no ids, so equal rows are
//! separate actions, and a period's list stands or falls as a whole.

use std::collections::BTreeMap;

use super::adjustments::price_from_cost;
use super::{Fact, Records};
use crate::input::record::Record;
use crate::input::version::Version;
use crate::input::{DATE, Field, Layout, PERIOD, Row, Table, Unit};
use crate::model::When;
use crate::price::steps::{Action, Kind};

static VOLUME: Field =
    Field::new("volume", "volume in MWh", "disaggregatedbsadvolume bsadvolume").measuring(Unit::Energy);
static COST: Field = Field::new("cost", "cost in £", "disaggregatedbsadcost bsadcost").measuring(Unit::Money);
static TRADE_FLAG: Field = Field::new(
    "tradeFlag",
    "trade flag (T for a system action)",
    "tradeflagsystem tradeflagsystemtenergyf tradeflagsystemenergy",
);

pub static LAYOUT: Layout = Layout {
    name: "adjustment actions (the system operator's BSAD)",
    fields: &[&DATE, &PERIOD, &VOLUME, &COST, &TRADE_FLAG],
    needs: &[&[&VOLUME], &[&COST], &[&TRADE_FLAG], &[&DATE], &[&PERIOD]],
    // The data portal numbers the rows of a whole download under `_id`.
    unused: "id",
};

pub(super) fn read(table: &mut Table, given: When, records: &mut Records) {
    let [volume, cost, flag] = [&VOLUME, &COST, &TRADE_FLAG].map(|field| table.column(field));
    let mut lists = BTreeMap::new();
    table.each_period(given, |when, row| {
        let volume = row.need(volume, Row::volume)?;
        // A period with no trades has a row of zeros.
        if !volume.is_zero() {
            let mut action = Action::new("", Kind::Adjustment, volume, price_from_cost(row, cost, volume)?);
            action.flags.so =
                row.need(flag, |row, flag| row.filled(flag).map(|_| row.flag(flag)).transpose())?;
            lists.entry((when, row.section)).or_insert((row.line, Vec::new())).1.push(action);
        }
        Ok(())
    });
    let name = table.name();
    records.statements.extend(lists.into_iter().map(|((when, _), (line, mut actions))| {
        // Two copies of a list then compare equal, whatever the order of their rows.
        actions.sort();
        Record::new(when, Version::default(), &name, line, Fact::UnnamedAdjustments(actions))
    }));
}
