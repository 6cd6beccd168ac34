//! An invoice table with one row for each half-hour.

use jiff::civil::Date;

use super::builder::{Builder, ROLE, name_of};
use super::direction::{BOUGHT_OR_SOLD, DEBIT_OR_CREDIT, IMPORT_OR_EXPORT, LONG_OR_SHORT};
use super::labels::{Cells, Labels};
use super::measure::*;
use super::{Direction, Figure, Figures, Invoice, Measure, TimeLayout, aside, in_utc};
use crate::input::fields::{ACCOUNT, BM_UNIT, TLM};
use crate::input::table::misshapen;
use crate::input::table::timing::Timing;
use crate::input::version::RUN;
use crate::input::{
    Cell, Clock, Column, DATE, END, Field, Layout, PERIOD, Remembered, Row, START, Table, number,
};
use crate::model::{Problem, When};

pub static UTC_PERIOD: Field = Field::new("utcHalfHour", "half-hour of the UTC day, from 1 to 48", "");

pub static ROW_LABEL: Field = Field::new("rowLabel", "what the row holds", "");
pub static ROW_UNIT: Field = Field::new("rowUnit", "unit of the row's figure", "");

static FIELDS: [&Field; 40] = [
    &DATE,
    &PERIOD,
    &UTC_PERIOD,
    &START,
    &END,
    &ACCOUNT,
    &BM_UNIT,
    &RUN,
    &ROLE,
    &CREDITED,
    &METERED,
    &CONSUMPTION,
    &EXPORT,
    &IMBALANCE,
    &SHORTFALL,
    &CONTRACTS,
    &PURCHASES,
    &SERVICES,
    &ABSVD,
    &DISCONNECTION,
    &TLM,
    &LLF,
    &PERCENTAGE,
    &FIXED,
    &PRICE,
    &SHARE,
    &SPREAD,
    &FEE_RATE,
    &AMOUNT,
    &CREDIT,
    &PART,
    &FEE,
    &DEBIT_OR_CREDIT,
    &LONG_OR_SHORT,
    &IMPORT_OR_EXPORT,
    &BOUGHT_OR_SOLD,
    &VOLUME,
    &COST,
    &ROW_LABEL,
    &ROW_UNIT,
];

/// A stack also has a volume and a cost, so those two alone do not make an invoice.
pub static LAYOUT: Layout = Layout {
    name: "invoice lines",
    fields: &FIELDS,
    needs: &[
        &[&METERED, &CREDITED, &CONSUMPTION, &EXPORT, &IMBALANCE, &CONTRACTS, &PURCHASES, &AMOUNT],
        &[&DATE, &START, &END],
    ],
    unused: "",
};

pub static VOLUMES: Layout = Layout {
    name: "metered volumes",
    fields: &FIELDS,
    needs: &[&[&VOLUME], &[&DATE, &START, &END]],
    unused: "",
};

/// Half-hours with figures under any headings at all, which the bill's own arithmetic may yet explain.
pub static FIGURES: Layout = Layout {
    name: LAYOUT.name,
    fields: &FIELDS,
    needs: &[&[&DATE, &START, &END], &[&PERIOD, &UTC_PERIOD, &START, &END]],
    unused: "",
};

/// `labelled` is a column whose meaning each row gives, or else the sheet.
pub fn read(
    table: &mut Table,
    used: Vec<(Measure, Column)>,
    labelled: Option<(Column, Cells)>,
    in_kwh: bool,
    invoice: &mut Invoice,
) {
    let labelled = labelled.map(|(cell, cells)| {
        (Labels::new(table, table.column(&ROW_LABEL), table.column(&ROW_UNIT), in_kwh), cell, cells)
    });
    let mut builder = Builder::new(table, invoice);
    let number = |(measure, column): (Measure, Column)| {
        Some((measure, column, builder.add_column(table, column.index?, Some(measure))))
    };
    let columns = used.into_iter().filter_map(number).collect();
    let mut reader = Reader { builder, columns, labelled, periods: Periods::new(table) };
    table.each_row_and_total(|row| reader.read(row));
    reader.periods.finish(table, &mut reader.builder);
    if let Some((labels, ..)) = reader.labelled {
        labels.finish(table);
    }
    reader.builder.finish(table);
}

struct Reader<'a> {
    builder: Builder<'a>,
    /// Each column of figures, with its number in the invoice.
    columns: Vec<(Measure, Column, u32)>,
    /// A column whose meaning each row gives, or else the sheet.
    labelled: Option<(Labels<'a>, Column, Cells)>,
    periods: Periods,
}

impl Reader<'_> {
    fn read(&mut self, row: &Row) -> Result<(), Problem> {
        // In a workbook no cell can slip out of its column, so any past the headings are a box beside the table.
        let has_a_margin = row.sheet.is_some() && row.cells.len() > row.headings.len();
        match (self.periods.read(row), misshapen(row).filter(|_| !has_a_margin)) {
            (Ok(when), None) if self.builder.is_total(row) => self.set_aside(row, Ok(when)),
            (Ok(when), None) => {
                self.builder.start(row)?;
                let Some(mut figures) = self.figures(row)? else { return Ok(()) };
                self.builder.add_unused(row, &mut figures);
                if has_a_margin {
                    self.builder.add_margin(row);
                }
                self.builder.add(row, when, figures)
            }
            (Ok(_), Some(problem)) => Err(problem),
            (Err(problem), shape) => self.set_aside(row, Err(shape.unwrap_or(problem))),
        }
    }

    /// `None` for a row of reactive power.
    fn figures(&mut self, row: &Row) -> Cell<Vec<Figure>> {
        let mut figures = Vec::with_capacity(self.columns.len() + self.builder.unused_count());
        if let Some((labels, cell, cells)) = &mut self.labelled {
            let Some(quantity) = labels.quantity(row, cells, &mut self.builder)? else {
                self.builder.reactive_rows += 1;
                return Ok(None);
            };
            figures.extend(labels.figure(row, &quantity, *cell, &mut self.builder)?);
        }
        for &(measure, cell, column) in &self.columns {
            figures.extend(measure.read(row, cell)?.map(|value| Figure { measure, value, column }));
        }
        Direction::apply_all(&self.builder.signs(row)?, &mut figures);
        Ok(Some(figures))
    }

    /// Keeps a row that is for no half-hour, if it is a total or a charge. Otherwise fails with `when`'s error.
    #[cold]
    fn set_aside(&mut self, row: &Row, when: Result<(Date, u8), Problem>) -> Result<(), Problem> {
        let label = aside::label(row);
        let is_total = when.is_ok() || aside::is_total(&label);
        // A total's label may stand in any column, so a cell that cannot be read is no fault in it.
        let (mut figures, mut read) = (Vec::new(), Vec::new());
        for &(measure, cell, column) in &self.columns {
            if let Ok(Some(value)) = measure.read(row, cell) {
                figures.push(Figure { measure, value, column });
                read.push(cell);
            }
        }
        // A total of volumes that each row labels is of no one quantity, and must not be taken for money.
        read.extend(self.labelled.as_ref().map(|labelled| labelled.1).filter(|_| is_total));
        Direction::apply_all(&self.builder.signs(row).unwrap_or_default(), &mut figures);
        let has_amount = figures.amount().is_some();
        let has_volumes =
            figures.iter().any(|figure| figure.measure.is_a_volume() && !figure.value.is_zero());
        let (date, is_attempted) = (self.periods.date(row), self.periods.is_attempted(row));
        let has_no_time = self.periods.columns().into_iter().all(|column| row.text(column).is_empty());
        // A line with the wrong separator is one cell of digits.
        let is_a_footer = has_no_time
            || aside::opens_with_words(row) && (!is_attempted || figures.is_empty() && date.is_none())
            || aside::is_about_the_report(row);
        if is_a_footer && !is_total && aside::is_a_statistic(&label) {
            self.builder.add_remark(row);
            return Ok(());
        }
        // Until its columns are known, any figure may be an amount.
        let is_a_charge = (has_amount || self.columns.is_empty() && self.labelled.is_none())
            && !is_attempted
            && misshapen(row).is_none();
        if !is_total && !is_a_charge && !is_a_footer {
            return when.map(drop);
        } else if is_a_footer && !is_total && !has_amount {
            self.builder.add_remark(row);
        }
        if has_amount {
            read.extend(self.periods.columns());
        }
        let aside = self.builder.add_aside(row, figures, &read);
        (aside.date, aside.period) =
            when.as_ref().map_or((date, None), |&(date, period)| (Some(date), Some(period)));
        aside.fault = when.err().filter(|_| !is_total && has_volumes);
        Ok(())
    }
}

/// Reads which half-hour each row is for.
struct Periods {
    date: Column,
    /// The column of periods' numbers, and whether they count through the UTC day.
    number: Option<(Column, bool)>,
    /// The dates are headed UTC, which the periods' numbers may or may not follow.
    may_count_in_utc: bool,
    last_date: Remembered<Date>,
    timing: Timing,
}

impl Periods {
    fn new(table: &Table) -> Self {
        let date = table.column(&DATE);
        let period = table.column(&PERIOD);
        let says_utc = |index: usize| table.full_heading(index).hints.clock() == Some(Clock::Utc);
        let (has_utc_dates, clock) = (date.index.is_some_and(says_utc), table.options.clock);
        let is_in_utc = period.index.is_some_and(|index| !table.is_chosen(index) && says_utc(index))
            || has_utc_dates && clock == Some(Clock::Utc);
        let numbers = [(table.column(&UTC_PERIOD), true), (period, is_in_utc)];
        Self {
            date,
            number: numbers.into_iter().find(|(column, _)| column.is_present() && date.is_present()),
            may_count_in_utc: has_utc_dates && clock.is_none(),
            last_date: Remembered::new(&[date]),
            timing: Timing::new(table, table.options.clock, When::default()),
        }
    }

    fn read(&mut self, row: &Row) -> Result<(Date, u8), Problem> {
        let Some((column, is_utc)) = self.number else {
            let when = self.timing.read(row).map_err(|fault| fault.problem)?;
            return when.date.zip(when.period).ok_or_else(|| {
                let cure = "Add a column for the settlement period, or give the time with the date.";
                row.problem(self.date, "Nothing says which half-hour this row is for.", cure)
            });
        };
        let day = self.last_date.or_read(row, || row.need(self.date, Row::date))?;
        // A period that does not exist is a finding about the bill, so its row is kept.
        match u8::try_from(row.need(column, Row::period)?) {
            Ok(number @ 1..=48) if is_utc => Ok(in_utc(day, number)),
            Ok(number) if !is_utc => Ok((day, number)),
            _ if is_utc => {
                Err(row.refuse(column, "is not a half-hour of a UTC day", "Give one from 1 to 48."))
            }
            _ => Err(row.refuse(column, "is not a settlement period", "Give a period from 1 to 50.")),
        }
    }

    fn columns(&self) -> [Column; 2] {
        [self.date, self.number.map_or(self.timing.time_column(), |(column, _)| column)]
    }

    /// Whether the row tries to give a half-hour, so that a failure to read one is an error.
    fn is_attempted(&self, row: &Row) -> bool {
        let text = row.text(self.columns()[1]);
        match self.number {
            Some(_) => {
                text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
                    || number::period(text).is_some()
            }
            None => text.contains(':') && text.contains(|c: char| c.is_ascii_digit()),
        }
    }

    fn date(&self, row: &Row) -> Option<Date> {
        row.date(self.date).ok().flatten()
    }

    fn finish(mut self, table: &mut Table, builder: &mut Builder) {
        let (info, [_, column]) = (builder.table(), self.columns());
        info.time_column = column.index.map(|index| name_of(table, index));
        info.is_clock_assumed =
            self.timing.assumed_local || self.may_count_in_utc && matches!(self.number, Some((_, false)));
        info.when = match (self.number, self.timing.first_and_last_starts()) {
            (Some((_, false)), _) => TimeLayout::Periods,
            (None, Some((first, last))) => TimeLayout::Starts(first, last),
            _ => TimeLayout::Stated,
        };
        table.finish_timing(&mut self.timing);
    }
}
