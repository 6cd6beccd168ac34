//! An invoice table with one row for each day and quantity, and a column for each half-hour.

mod slots;

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use rust_decimal::Decimal;

pub use self::slots::in_utc;
use self::slots::{Slot, by_the_clock, slots};
use super::builder::{ACCOUNT, Builder, ROLE};
use super::direction::IMPORT_OR_EXPORT;
use super::entry::Holder;
use super::measure::{METERED, or_in_kwh};
use super::{ColumnName, Direction, Figure, Invoice, Measure, TimeLayout, aside};
use crate::input::fields::{BM_UNIT, VOLUME};
use crate::input::heading::scale;
use crate::input::table::misshapen;
use crate::input::table::timing::stated_clock;
use crate::input::text::squash;
use crate::input::version::RUN;
use crate::input::{Cell, Clock, Column, DATE, Field, Heading, Layout, Row, Table, Unit};
use crate::model::{Problem, periods_in, quote};

static QUANTITY: Field =
    Field::new("quantity", "what the row holds", "measure item type series data description");
static UNITS: Field = Field::new("units", "unit of the row's figures", "unit uom unitofmeasure");
static DAY_TOTAL: Field = Field::new("dayTotal", "total of the row", "");
// Two of the half-hours' headings are enough to know the layout by. `7.0` is matched as `70`.
static EARLY: Field = Field::new(
    "period7",
    "an early half-hour",
    "7 07 70 hh7 hh07 sp7 sp07 p7 p07 period07 0330 033000 03300400",
);
static LATE: Field = Field::new("period46", "a late half-hour", "46 460 hh46 sp46 p46 2230 223000 22302300");

pub static LAYOUT: Layout = Layout {
    name: "invoice lines, one row a day",
    fields: &[&DATE, &QUANTITY, &UNITS, &ACCOUNT, &BM_UNIT, &RUN, &ROLE, &IMPORT_OR_EXPORT, &EARLY, &LATE],
    needs: &[&[&DATE], &[&EARLY], &[&LATE]],
    unused: "",
};

pub fn read(table: &mut Table, in_kwh: bool, invoice: &mut Invoice) {
    let (slots, by_time) = match slots(table) {
        Ok(found) => found,
        Err(problem) => return table.refuse(problem),
    };
    let [date, quantity, units] = [&DATE, &QUANTITY, &UNITS].map(|field| table.column(field));
    let is_total = |&index: &usize| {
        table.field_at(index).is_none()
            && !table.is_chosen(index)
            && aside::is_plain_total(&table.headings()[index])
    };
    let total = (0..table.headings().len()).find(is_total).map(|index| table.claim(index, &DAY_TOTAL));
    let sheet_name = table.sheet().filter(|name| named(name).is_some()).map(str::to_owned);
    match &sheet_name {
        _ if quantity.is_present() => {}
        Some(name) => table.note(format!("The sheet's name, {}, was taken to say what its rows hold.", quote(name))),
        None => table.note("No column says what the rows hold, so they were taken to be metered energy. To give anything else, add a column headed \"quantity\"."),
    }
    let clock = table.options.clock.or(stated_clock(table.heading(date)));
    if by_time && clock.is_none() {
        table.note_on("clock", "The headings were read as London time. If they are UTC, say so.");
    }

    let mut builder = Builder::new(table, &[], invoice);
    builder.table().when = if by_time { TimeLayout::TimedDays } else { TimeLayout::NumberedDays };
    builder.table().is_clock_assumed = clock.is_none();
    let mut reader = Reader {
        builder,
        slots,
        by_time,
        clock,
        in_kwh,
        date,
        quantity,
        units,
        total,
        sheet_name,
        quantities: BTreeMap::new(),
        last_series: None,
        days_seen: BTreeSet::new(),
    };
    table.each_row_and_total(|row| reader.read(row));
    reader.builder.finish(table);
}

struct Reader<'a> {
    builder: Builder<'a>,
    slots: Vec<Slot>,
    by_time: bool,
    clock: Option<Clock>,
    in_kwh: bool,
    date: Column,
    quantity: Column,
    units: Column,
    total: Option<Column>,
    /// The sheet's name, if it is that of a quantity.
    sheet_name: Option<String>,
    /// The number in the invoice of each quantity, by its label and unit.
    quantities: BTreeMap<(String, String), u32>,
    last_series: Option<Series>,
    days_seen: BTreeSet<(Date, u32, Holder, Vec<Decimal>)>,
}

/// What one row holds.
#[derive(Clone)]
struct Series {
    measure: Measure,
    field: &'static Field,
    /// The unit given for the whole row, if any.
    unit: String,
    column: u32,
}

impl Reader<'_> {
    fn read(&mut self, row: &Row) -> Result<(), Problem> {
        // A row may stop early, as a day of 46 periods does under 50 headings.
        if let Some(problem) = misshapen(row).filter(|_| row.cells.len() > row.headings.len()) {
            return Err(problem);
        }
        let day = match row.need(self.date, Row::date) {
            Err(_) if aside::is_total(&aside::label(row)) => return self.read_totals(row, None),
            Ok(day) if self.builder.is_total(row) => return self.read_totals(row, Some(day)),
            day => day?,
        };
        self.builder.start(row)?;
        let signs = self.builder.signs(row)?;
        let identity =
            (day, row.section, self.builder.holder.clone(), signs.iter().map(|sign| sign.1).collect());
        if signs.iter().any(|(_, sign)| sign.is_zero()) {
            return Ok(());
        } else if !self.quantity.is_present() && !self.days_seen.insert(identity) {
            return Err(row
                .problem(
                    self.date,
                    "This day has a row already, and nothing says how the two differ.",
                    "Say which column gives the quantity, the site, or import and export.",
                )
                .cured_by("columns"));
        }
        let series = self.series(row)?;
        self.last_series = Some(series.clone());
        let signed = |value: Decimal| {
            let mut figures = vec![Figure { measure: series.measure, value, column: series.column }];
            Direction::apply_all(&signs, &mut figures);
            figures
        };
        let mut unused = Vec::new();
        self.builder.add_unused(row, &mut unused);
        let periods = periods_in(day);
        for slot in &self.slots {
            if slot.number <= periods && slot.column.index >= Some(row.cells.len()) {
                let cure = "Complete it, or delete it.";
                return Err(row.problem(slot.column, "The row is cut short here.", cure));
            }
            let Some(value) = self.value(row, &series, slot.column, &slot.unit)? else { continue };
            let when = match self.clock {
                // Zeros pad a day out to the width of the table.
                Some(Clock::Utc) if slot.number > 48 && value.is_zero() => None,
                Some(Clock::Utc) => Some(in_utc(day, slot.number)),
                _ if self.by_time => by_the_clock(row, day, slot, value.is_zero())?,
                _ => (slot.number <= periods || !value.is_zero()).then_some((day, slot.number)),
            };
            let mut figures = signed(value);
            figures.extend_from_slice(&unused);
            when.map_or(Ok(()), |when| self.builder.add(row, when, figures))?;
        }
        if let Some(total) = self.total(row, &series)? {
            let aside = self.builder.add_aside(row, signed(total), &[]);
            (aside.label, aside.date, aside.cells) = ("Total".into(), Some(day), Vec::new());
        }
        Ok(())
    }

    /// A row of totals states one figure: its own total, or else the sum of its cells.
    fn read_totals(&mut self, row: &Row, day: Option<Date>) -> Result<(), Problem> {
        // With no quantity named, it is taken to total the quantity of the row above.
        let Some(series) = self.series(row).ok().or(self.last_series.clone()) else { return Ok(()) };
        let mut sum = Decimal::ZERO;
        for slot in &self.slots {
            sum += self.value(row, &series, slot.column, &slot.unit).ok().flatten().unwrap_or_default();
        }
        let value = self.total(row, &series)?.unwrap_or(sum);
        let figure = Figure { measure: series.measure, value, column: series.column };
        let aside = self.builder.add_aside(row, vec![figure], &[]);
        (aside.date, aside.cells) = (day, Vec::new());
        Ok(())
    }

    fn total(&self, row: &Row, series: &Series) -> Cell<Decimal> {
        let Some(column) = self.total.filter(|_| matches!(series.field.unit, Unit::Energy | Unit::Money))
        else {
            return Ok(None);
        };
        self.value(row, series, column, self.slots.first().map_or("", |slot| &slot.unit))
    }

    fn series(&mut self, row: &Row) -> Result<Series, Problem> {
        let label =
            self.quantity.is_present().then(|| row.text(self.quantity)).or(self.sheet_name.as_deref());
        let (measure, field) = label.map_or(Some((Measure::Metered, &METERED)), named).ok_or_else(|| {
            let cure = "Write one such as metered volume, credited energy, contract volume or billed amount.";
            row.refuse(self.quantity, "is not a quantity that can be checked", cure)
        })?;
        let label = label.unwrap_or_default();
        let unit = row.filled(self.units).map_or_else(|| Heading::new(label).qualifier().to_owned(), squash);
        let column = *self.quantities.entry((label.to_owned(), unit.clone())).or_insert_with(|| {
            let name = ColumnName { heading: label.to_owned(), ..ColumnName::default() };
            let column = self.builder.add_column(name, Some(measure));
            let of_slots = self.slots.first().map_or("", |slot| &slot.unit);
            self.builder.column(column).unit = if unit.is_empty() { of_slots } else { &unit }.to_owned();
            column
        });
        Ok(Series { measure, field, unit, column })
    }

    /// `heading_unit` is the unit in the cell's own heading, which the row's outranks.
    fn value(&self, row: &Row, series: &Series, cell: Column, heading_unit: &str) -> Cell<Decimal> {
        let written = if series.unit.is_empty() { heading_unit } else { &series.unit };
        let factor = scale(series.field.unit, written).ok_or_else(|| {
            let cause = format!("The unit does not suit the {}.", series.field.label);
            row.problem(self.quantity, cause, "Use MWh, kWh, £/MWh or £.")
        })?;
        let column = Column { unit: series.field.unit, scale: Some(factor), ..cell };
        series.measure.read(row, or_in_kwh(column, written, self.in_kwh))
    }
}

fn named(label: &str) -> Option<(Measure, &'static Field)> {
    let label = Heading::new(label);
    Measure::FIELDS.into_iter().chain([(Measure::Metered, &VOLUME)]).find(|(_, field)| {
        label.is_one_of(field.aliases) || label.is_one_of(&field.name.to_ascii_lowercase())
    })
}
