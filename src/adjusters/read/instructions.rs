//! BM start-up instructions: which unit was paid to warm up, from when, and until when.

use jiff::civil::Time;
use rust_decimal::{Decimal, dec};
use serde::Serialize;

use crate::input::load::name;
use crate::input::record::Record;
use crate::input::{Cell, Column, Field, Layout, Row, Table, Unit, typed_number};
use crate::model::{Money, Problem, WORKING_PLACES, limits, round};

/// The limit on a lead time and on a window, in hours.
const LONGEST: Decimal = dec!(240);
const HOUR: Decimal = dec!(3600);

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

/// A time in seconds. Only two of one kind can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Clock(i64),
    Dated(i64),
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
    if !cancelled.is_present() {
        table.note("With no column for cancellations, every instruction was taken to run until the window.");
    }
    let (source, mut instructions) = (table.name(), Vec::new());
    table.each_row(|row| {
        let up_to = |column, limit| row.need(column, |row: &Row, column| row.decimal_in(column, Decimal::ZERO..=limit));
        let opening = moment(row, opens)?;
        let instruction = Instruction {
            unit: name(row, unit),
            capacity: up_to(capacity, limits::POWER)?,
            hourly_fee: up_to(fee, limits::MONEY)?.into(),
            start: row.need(start, |row, column| lead_time(row, column, opening))?,
            cancelled: lead_time(row, cancelled, opening)?,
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

fn moment(row: &Row, column: Column) -> Cell<Moment> {
    let text = row.filled(column).unwrap_or_default();
    let clock = Some(text).filter(|text| text.len() <= 8 && text.contains(':'));
    // The clock's parser wants two digits for the hour.
    let clock = clock.and_then(|text| text.parse::<Time>().or_else(|_| format!("0{text}").parse()).ok());
    Ok(match clock {
        Some(time) => Some(Moment::Clock(time.duration_since(Time::MIN).as_secs())),
        None => row.instant(column)?.map(Moment::Dated),
    })
}

fn hours_between(from: Moment, to: Moment) -> Option<Decimal> {
    match (from, to) {
        (Moment::Clock(from), Moment::Clock(to)) | (Moment::Dated(from), Moment::Dated(to)) => {
            Some(round(Decimal::from(to - from) / HOUR, WORKING_PLACES).normalize())
        }
        _ => None,
    }
}

/// Reads `8` or `T-8` as hours ahead, and anything else as a time.
fn lead_time(row: &Row, column: Column, opening: Option<Moment>) -> Cell<Decimal> {
    let Some(text) = row.filled(column) else { return Ok(None) };
    let counted = text.strip_prefix(['T', 't']).map(|rest| rest.trim_start().strip_prefix(['-', '−', '–']));
    let hours =
        match counted {
            Some(Some(count)) => typed_number(count.trim()).ok(),
            _ if text.contains(':') => {
                let times = moment(row, column)?.zip(opening);
                let cure = "Give windowStart in the same form, or give this as the hours before the window.";
                let hours = times.and_then(|(time, opening)| hours_between(time, opening));
                Some(hours.ok_or_else(|| {
                    row.refuse(column, "cannot be compared with the start of the window", cure)
                })?)
            }
            _ => row.decimal_in(column, -limits::POWER..=limits::POWER)?,
        };
    let cure = "Give the hours before the window, as 8 or T-8, or a time before it. If that is on an earlier day, give dates too.";
    let complaint = format!("is not within the {LONGEST} hours before the window");
    let hours = hours.filter(|hours| (Decimal::ZERO..=LONGEST).contains(hours));
    hours.map(|hours| Some(hours.normalize())).ok_or_else(|| row.refuse(column, &complaint, cure))
}

fn window_length(row: &Row, length: Column, opening: Option<Moment>, closes: Column) -> Cell<Decimal> {
    let is_possible = |hours: &Decimal| *hours > Decimal::ZERO && *hours <= LONGEST;
    let between = |closing| -> Result<Decimal, Problem> {
        let cure = "Give windowStart too, in the same form. If the window runs past midnight, give dates.";
        let hours = opening.and_then(|opening| hours_between(opening, closing)).filter(is_possible);
        hours.ok_or_else(|| row.refuse(closes, "does not follow the start of the window", cure))
    };
    let from_times = moment(row, closes)?.map(between).transpose()?;
    match row.decimal_in(length, Decimal::ZERO..=LONGEST)? {
        Some(hours) if !is_possible(&hours) || from_times.is_some_and(|other| other != hours) => Err(row
            .refuse(
                length,
                "is not the length of the window",
                "Give the hours for which the units are needed.",
            )),
        hours => Ok(hours.or(from_times).map(|hours| hours.normalize())),
    }
}
