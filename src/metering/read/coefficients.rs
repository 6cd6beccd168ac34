//! Daily profile coefficients: the fraction of a year's consumption that falls on each day.

use rust_decimal::Decimal;

use crate::input::load::{GSP_GROUP, code, name};
use crate::input::record::Record;
use crate::input::{Column, Field, Kind, Layout, Row, Table};
use crate::metering::{Profile, Span};
use crate::model::{WORKING_PLACES, round};

static FROM: Field = Field::new("date", "day, or first day", "day settlementdate from fromdate")
    .by_words(Kind::Dates, "!to|end|until");
static TO: Field = Field::new("to", "last day", "todate until");
static COEFFICIENT: Field =
    Field::new("coefficient", "daily profile coefficient", "dpc dailyprofilecoefficient profilecoefficient")
        .by_words(Kind::Numbers, "coefficient|coeff|dpc");
pub static CLASS: Field = Field::new("profileClass", "profile class", "pc class profileclassid");
pub static CONFIGURATION: Field =
    Field::new("ssc", "standard settlement configuration", "configuration standardsettlementconfiguration");
pub static REGIME: Field = Field::new("tpr", "time pattern regime", "timepatternregime");
pub static REGISTER: Field =
    Field::new("register", "register", "registerid meterregisterid settlementregister");

pub static LAYOUT: Layout = Layout {
    name: "daily profile coefficients",
    fields: &[&FROM, &TO, &COEFFICIENT, &GSP_GROUP, &CLASS, &CONFIGURATION, &REGIME, &REGISTER],
    needs: &[&[&FROM], &[&COEFFICIENT]],
    unused: "",
};

/// The columns that say which profile a row belongs to, here and in a meter's history.
pub struct ProfileColumns([Column; 5]);

impl ProfileColumns {
    pub fn new(table: &Table) -> Self {
        Self([&GSP_GROUP, &CLASS, &CONFIGURATION, &REGIME, &REGISTER].map(|field| table.column(field)))
    }

    pub fn read(&self, row: &Row) -> Profile {
        let [gsp_group, class, configuration, regime, register] =
            self.0.map(|column| code(&name(row, column)));
        Profile { gsp_group, class, configuration, regime, register }
    }
}

pub fn read(table: &mut Table) -> Vec<Record<(Profile, Span)>> {
    let [from, to, coefficient] = [&FROM, &TO, &COEFFICIENT].map(|field| table.column(field));
    let (source, profile, mut spans) = (table.name(), ProfileColumns::new(table), Vec::new());
    table.each_row(|row| {
        let first = row.need(from, Row::date)?;
        let last = row.date(to)?.unwrap_or(first);
        if last < first {
            return Err(row.refuse(to, "is before the first day", "Swap the two dates, or correct one."));
        }
        let daily: Decimal = round(row.need(coefficient, Row::probability)?, WORKING_PLACES);
        spans.push(Record::plain(&source, row.line, (profile.read(row), Span { first, last, daily })));
        Ok(())
    });
    spans
}
