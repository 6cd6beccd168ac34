//! BM start-up instructions: which unit was paid to warm up, from when, and until when.

use rust_decimal::Decimal;
use serde::Serialize;

use super::lead_times::{Moment, lead_time, may_be_lead_times, moment, window_length};
use crate::input::load::{name, refuse_unread};
use crate::input::record::Record;
use crate::input::{Column, Field, Hints, Layout, Row, Table, Unit, Word};
use crate::model::{Money, Problem, limits};

/// Times are in hours before the requirement window opens.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Instruction {
    pub unit: String,
    /// MW.
    pub capacity: Decimal,
    pub hourly_fee: Money,
    pub start: Decimal,
    pub cancelled: Option<Decimal>,
    /// The length of the window in hours, if this row gives it.
    #[serde(skip)]
    pub window: Option<Decimal>,
    /// When the window opens, if this row says.
    #[serde(skip)]
    pub opens: Option<Moment>,
}

static UNIT: Field = Field::new("unit", "unit's name", "bmunit bmu id name plant station instruction");
static CAPACITY: Field =
    Field::new("capacity", "capacity in MW", "mw power size output level").measuring(Unit::Power);
static FEE: Field = Field::new(
    "hourlyFee",
    "fee in £ an hour",
    "fee feeperhour rate hourlyrate hourlycost costperhour optionfee startupfee priceperhour",
);
static START: Field = Field::new(
    "start",
    "time of the instruction",
    "starttime started instructed instructedat instructiontime leadtime hoursahead from",
);
static CANCELLED: Field = Field::new(
    "cancelled",
    "time of its cancellation",
    "canceled cancellation cancel cancelledat canceltime cancellationtime end to",
);
static WINDOW: Field =
    Field::new("window", "hours in the window", "windowhours windowlength requirementwindow duration");
static OPENS: Field = Field::new("windowStart", "start of the window", "windowfrom target targettime");
static CLOSES: Field = Field::new("windowEnd", "end of the window", "windowto");

pub static LAYOUT: Layout = Layout {
    name: "BM start-up instructions",
    fields: &[&UNIT, &CAPACITY, &FEE, &START, &CANCELLED, &WINDOW, &OPENS, &CLOSES],
    needs: &[&[&CAPACITY], &[&FEE], &[&START], &[&WINDOW, &CLOSES]],
    unused: "",
};

pub fn read(table: &mut Table) -> Vec<Record<Instruction>> {
    let [unit, capacity, fee, start, cancelled, window, opens, closes] =
        [&UNIT, &CAPACITY, &FEE, &START, &CANCELLED, &WINDOW, &OPENS, &CLOSES]
            .map(|field| table.column(field));
    // A column headed "end" or "to" may be there for another reason.
    let says_cancelled = |hints: &Hints| hints.has(Word::Cancelled);
    if !cancelled
        .index
        .is_some_and(|index| table.is_chosen(index) || says_cancelled(&table.full_heading(index).hints))
    {
        refuse_unread(table, &CANCELLED, |hints, shape| {
            may_be_lead_times(shape)
                || shape.texts.iter().any(|text| says_cancelled(hints) || says_cancelled(&Hints::new(text)))
        });
    }
    if !cancelled.is_present() {
        table.note("With no column for cancellations, every instruction was taken to run until the window.");
    }
    check_units(table, &[fee, start, cancelled, window, opens, closes]);
    let (source, mut instructions, mut opening) = (table.name(), Vec::new(), None);
    table.each_row(|row| {
        let up_to = |column, limit| row.need(column, |row: &Row, column| row.decimal_in(column, Decimal::ZERO..=limit));
        // There is one window, so its times need not be repeated.
        opening = moment(row, opens)?.or(opening);
        let is_cancelled = !matches!(row.flag(cancelled), Ok(false)) || row.text(cancelled).starts_with('0');
        let instruction = Instruction {
            unit: name(row, unit),
            capacity: up_to(capacity, limits::POWER)?,
            hourly_fee: up_to(fee, limits::MONEY)?.into(),
            start: row.need(start, |row, column| lead_time(row, column, opening))?,
            cancelled: if is_cancelled { lead_time(row, cancelled, opening)? } else { None },
            window: window_length(row, window, opening, closes)?,
            opens: opening,
        };
        if instruction.capacity.is_zero() {
            return Err(row.refuse(capacity, "secures no energy", "Give the MW that the unit could provide."));
        }
        if instruction.cancelled.is_some_and(|cancelled| cancelled > instruction.start) {
            let cure = "Correct it. A number counts the hours before the window, so it must not be above the start's.";
            return Err(row.refuse(cancelled, "is before the instruction was given", cure));
        }
        instructions.push(Record::plain(&source, row.line, instruction));
        Ok(())
    });
    instructions
}

/// Refuses a heading whose unit is not hours, or not £ an hour, since nothing here converts it.
fn check_units(table: &mut Table, columns: &[Column]) {
    const UNDERSTOOD: &str = "h hr hrs hour hours hoursahead hoursbefore perhour perh anhour gbp gbph gbphr gbpperhour hhmm utc gmt";
    for index in columns.iter().filter_map(|column| column.index) {
        let heading = table.full_heading(index);
        if !heading.qualifier().is_empty() && !UNDERSTOOD.split(' ').any(|unit| unit == heading.qualifier()) {
            let cure = "Give fees in £ an hour for the whole unit, and lengths of time in hours.";
            let problem = Problem::new("The unit in this heading is not understood here.", cure)
                .in_column(&heading.text);
            table.refuse(problem);
        }
    }
}
