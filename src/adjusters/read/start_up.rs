//! What BM start-up instructions cost, and the volume that they secured, hour by hour.

use rust_decimal::{Decimal, dec};
use serde::Serialize;

use crate::input::load::name;
use crate::input::record::Record;
use crate::input::{Field, Layout, Row, Table, Unit};
use crate::model::{Money, Price, Volume, limits};

/// One hour between the first start-up instruction and the time that the plant is needed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Hour {
    pub lead_time: String,
    /// The fees of the start-ups that had not been cancelled.
    pub cost: Money,
    /// What those units could give over the whole requirement window.
    pub volume: Volume,
    /// Cost / volume.
    pub rate: Price,
}

static LEAD_TIME: Field = Field::new("leadTime", "the hour's name", "hour hours hoursahead label");
static COST: Field =
    Field::new("cost", "the hour's cost in £", "totalcost startupcost totalcostforthisleadtime")
        .measuring(Unit::Money);
static VOLUME: Field =
    Field::new("volume", "volume secured in MWh", "totalvolume requirement").measuring(Unit::Energy);

pub static LAYOUT: Layout = Layout {
    name: "BM start-up costs",
    fields: &[&LEAD_TIME, &COST, &VOLUME],
    needs: &[&[&COST], &[&VOLUME]],
    unused: "costvolume",
};

pub fn read(table: &mut Table) -> Vec<Record<Hour>> {
    let [lead_time, cost, volume] = [&LEAD_TIME, &COST, &VOLUME].map(|field| table.column(field));
    let (source, mut hours) = (table.name(), Vec::new());
    table.each_row(|row| {
        let up_to = |column, limit: Decimal| {
            row.need(column, |row: &Row, column| row.decimal_in(column, dec!(0)..=limit))
        };
        let paid = Money::from(up_to(cost, limits::MONEY)?);
        let secured = Volume::from(up_to(volume, limits::VOLUME)?);
        let rate = if paid.is_zero() { Some(Price::ZERO) } else { paid.per(secured) };
        let rate = rate.filter(|rate| rate.value() <= limits::PRICE).ok_or_else(|| {
            row.refuse(
                volume,
                "is too little volume to bear this cost",
                "Give the MWh that the cost secured.",
            )
        })?;
        let hour = Hour { lead_time: name(row, lead_time), cost: paid, volume: secured, rate };
        hours.push(Record::plain(&source, row.line, hour));
        Ok(())
    });
    hours
}
