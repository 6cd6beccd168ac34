//! Daily profile coefficients: the fraction of a year's consumption that falls on each day.

use std::collections::BTreeMap;

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::input::load::{GSP_GROUP, code, name};
use crate::input::record::Record;
use crate::input::{Column, Field, Kind, Layout, Row, Table, Unit};
use crate::metering::{Profile, Span};
use crate::model::{Problem, SettlementPeriod, WORKING_PLACES, periods_in, round};

static FROM: Field = Field::new("date", "day, or first day", "day settlementdate from fromdate")
    .by_words(Kind::Dates, "!to|end|until");
static TO: Field = Field::new("to", "last day", "todate until");
static PERIOD: Field = Field::new(
    "period",
    "settlement period",
    "settlementperiod settlementperiodid periodid periodnumber sp hh halfhour",
);
static COEFFICIENT: Field = Field::new(
    "coefficient",
    "daily profile coefficient",
    "dpc ppcc dailyprofilecoefficient profilecoefficient",
)
.measuring(Unit::Fraction)
.by_words(Kind::Numbers, "coefficient|coeff|dpc");
pub static CLASS: Field = Field::new("profileClass", "profile class", "pc class profileclassid");
pub static CONFIGURATION: Field =
    Field::new("ssc", "standard settlement configuration", "configuration standardsettlementconfiguration");
pub static REGIME: Field = Field::new("tpr", "time pattern regime", "timepatternregime");
pub static REGISTER: Field =
    Field::new("register", "register", "registerid meterregisterid settlementregister");

pub const TELL_APART: &str = "Remove one, or tell them apart with a column for the period, profile class, GSP group, SSC, TPR or register.";

pub static LAYOUT: Layout = Layout {
    name: "daily profile coefficients",
    fields: &[&FROM, &TO, &PERIOD, &COEFFICIENT, &GSP_GROUP, &CLASS, &CONFIGURATION, &REGIME, &REGISTER],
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
    if table.column(&PERIOD).is_present() { read_half_hours(table) } else { read_days(table) }
}

fn read_days(table: &mut Table) -> Vec<Record<(Profile, Span)>> {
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

/// A day's coefficient is the sum of those of its settlement periods.
fn read_half_hours(table: &mut Table) -> Vec<Record<(Profile, Span)>> {
    let [date, to, period, coefficient] =
        [&FROM, &TO, &PERIOD, &COEFFICIENT].map(|field| table.column(field));
    let (source, profile) = (table.name(), ProfileColumns::new(table));
    let mut days = BTreeMap::<(Profile, Date), Record<Vec<Option<Decimal>>>>::new();
    table.each_row(|row| {
        let (day, number) = (row.need(date, Row::date)?, row.need(period, Row::period)?);
        if row.date(to)?.is_some_and(|last| last != day) {
            return Err(row.refuse(to, "has no use beside a settlement period", "Give a row for each day."));
        }
        // Some files pad every day to 50 periods.
        if number > periods_in(day).into() && row.probability(coefficient)?.is_none_or(|each| each.is_zero())
        {
            return Ok(());
        }
        let number =
            SettlementPeriod::new(day, number).map_err(|problem| row.locate(period, problem))?.number();
        let value = round(row.need(coefficient, Row::probability)?, WORKING_PLACES);
        let empty = || Record::plain(&source, row.line, vec![None; periods_in(day).into()]);
        let periods = &mut days.entry((profile.read(row), day)).or_insert_with(empty).value;
        if *periods[usize::from(number) - 1].get_or_insert(value) != value {
            let cause = format!("Period {number} of {day} already has another coefficient.");
            return Err(row.problem(coefficient, cause, TELL_APART));
        }
        Ok(())
    });
    let mut spans = Vec::new();
    for ((profile, day), periods) in days {
        if let Some(missing) = periods.iter().position(Option::is_none) {
            let cause =
                format!("{day} has no coefficient for period {}{}.", missing + 1, profile.in_brackets());
            let cure = format!("Give all {} of that day's periods, or none.", periods.len());
            table.refuse(Problem::new(cause, cure));
            break;
        }
        let span = Span { first: day, last: day, daily: periods.iter().flatten().sum() };
        spans.push(Record::plain(&source, periods.place.line, (profile, span)));
    }
    spans
}
