//! An invoice table with one row for each day and quantity, and a column for each half-hour.

mod slots;

use jiff::civil::Date;
use rust_decimal::Decimal;

use self::slots::by_the_clock;
pub use self::slots::{Slot, in_utc};
use super::builder::{Builder, ROLE};
use super::direction::IMPORT_OR_EXPORT;
use super::labels::{Cells, Label, Labels, Quantity};
use super::{Direction, Figure, Invoice, Measure, TimeLayout, aside};

use crate::input::fields::{ACCOUNT, BM_UNIT, HALF_HOUR, HALF_HOUR_FLAG};
use crate::input::table::misshapen;

use crate::input::version::RUN;
use crate::input::{Cell, Clock, Column, DATE, Field, Hints, Layout, Row, Table, Unit, Word};
use crate::model::{Problem, periods_in};

pub static QUANTITY: Field =
    Field::new("quantity", "what the row holds", "measure item type series data description").allowing_ties();
pub static UNITS: Field = Field::new("units", "unit of the row's figures", "unit uom unitofmeasure");
pub static DAY_TOTAL: Field = Field::new("dayTotal", "total of the row", "");

pub static LAYOUT: Layout = Layout {
    name: "invoice lines, one row a day",
    fields: &[
        &DATE,
        &QUANTITY,
        &UNITS,
        &ACCOUNT,
        &BM_UNIT,
        &RUN,
        &ROLE,
        &IMPORT_OR_EXPORT,
        &DAY_TOTAL,
        &HALF_HOUR,
        &HALF_HOUR_FLAG,
    ],
    needs: &[&[&DATE], &[&HALF_HOUR]],
    unused: "",
};

/// The columns that give one quantity through the day.
pub struct Series {
    pub slots: Vec<Slot>,
    pub is_timed: bool,
    pub cells: Cells,
}

pub fn read(table: &mut Table, all: &[Series], in_kwh: bool, invoice: &mut Invoice) {
    let [label, units, total] = [&QUANTITY, &UNITS, &DAY_TOTAL].map(|field| table.column(field));
    let Some(is_timed) = all.first().map(|first| first.is_timed) else {
        let cause = "The columns for the half-hours do not run through the day in order.";
        return table.refuse(Problem::new(cause, "Head them 1, 2, 3 and so on, up to 46, 48 or 50."));
    };
    let date = table.column(&DATE);
    let said_of = |index: Option<usize>| table.full_heading(index?).hints.clock();
    let clock = table.options.clock.or(said_of(date.index)).or(said_of(all[0].slots[0].column.index));
    if is_timed && clock.is_none() {
        table.note_on("clock", "The headings were read as London time. If they are UTC, say so.");
    }
    let labels = Labels::new(table, label, units, in_kwh);
    // A title is only that of a block if other blocks follow it.
    let (title, captions) = table.captions();
    let has_blocks = all.len() == 1
        && !label.is_present()
        && captions.iter().any(|text| captioned(text, &all[0]).is_some());
    let block =
        has_blocks.then(|| title.and_then(|text| captioned(text, &all[0])).unwrap_or(all[0].cells.clone()));
    let mut builder = Builder::new(table, invoice);
    builder.table().when = if is_timed { TimeLayout::TimedDays } else { TimeLayout::NumberedDays };
    builder.table().is_clock_assumed = clock.is_none();
    let mut reader = Reader { builder, labels, all, clock, date, total, block, last: None };
    table.each_row_and_total(|row| reader.read(row));
    reader.labels.finish(table);
    reader.builder.finish(table);
}

/// What a block holds, if its title names a quantity and no site or sum of money.
fn captioned(title: &str, series: &Series) -> Option<Cells> {
    let label = Label::of(title)
        .filter(|_| !Hints::new(title).has(Word::Site) && !title.contains(|c: char| c.is_ascii_digit()))?;
    (label != Label::Energy || Hints::new(title).stated().is_some()).then(|| Cells {
        heading: title.to_owned(),
        label: Some(label),
        ..series.cells.clone()
    })
}

struct Reader<'a> {
    builder: Builder<'a>,
    labels: Labels<'a>,
    all: &'a [Series],
    clock: Option<Clock>,
    date: Column,
    total: Column,
    /// What the current block holds, where each has a title that says so.
    block: Option<Cells>,
    /// What the first series held in the row above.
    last: Option<Quantity>,
}

impl Reader<'_> {
    fn read(&mut self, row: &Row) -> Result<(), Problem> {
        // A row may stop early, as a day of 46 periods does under 50 headings.
        if let Some(problem) = misshapen(row).filter(|_| row.cells.len() > row.headings.len()) {
            return Err(problem);
        }
        let is_blank =
            || self.all.iter().flat_map(|series| &series.slots).all(|slot| row.text(slot.column).is_empty());
        let day = match row.need(self.date, Row::date) {
            Err(_) if aside::is_total(&aside::label(row)) => return self.read_totals(row, None),
            Err(_) if aside::is_a_statistic(&aside::label(row)) => {
                self.builder.add_remark(row);
                return Ok(());
            }
            Err(_) if (aside::opens_with_words(row) || aside::is_about_the_report(row)) && is_blank() => {
                if let Some((block, cells)) =
                    self.block.as_mut().zip(captioned(&aside::label(row), &self.all[0]))
                {
                    *block = cells;
                    return Ok(());
                }
                self.builder.add_aside(row, Vec::new(), &[]);
                self.builder.add_remark(row);
                return Ok(());
            }
            Ok(day) if self.builder.is_total(row) => return self.read_totals(row, Some(day)),
            day => day?,
        };
        self.builder.start(row)?;
        let signs = self.builder.signs(row)?;
        if signs.iter().any(|(_, sign)| sign.is_zero()) {
            return Ok(());
        }
        let mut unused = Vec::new();
        self.builder.add_unused(row, &mut unused);
        for (position, series) in self.all.iter().enumerate() {
            let Some(quantity) =
                self.labels.quantity(row, self.block.as_ref().unwrap_or(&series.cells), &mut self.builder)?
            else {
                self.builder.reactive_rows += usize::from(position == 0);
                continue;
            };
            let signed = |figure: Figure| {
                let mut figures = vec![figure];
                Direction::apply_all(&signs, &mut figures);
                figures
            };
            for slot in &series.slots {
                let Some(figure) = self.figure(row, day, &quantity, slot)? else { continue };
                let Some(when) = self.when(row, day, series, slot, figure.value.is_zero())? else { continue };
                let mut figures = signed(figure);
                figures.extend_from_slice(&unused);
                self.builder.add(row, when, figures)?;
            }
            if position == 0 {
                if let Some(total) = self.total(row, &quantity)? {
                    let aside = self.builder.add_aside(row, signed(total), &[]);
                    (aside.label, aside.date, aside.cells) = ("Total".into(), Some(day), Vec::new());
                }
                self.last = Some(quantity);
            }
        }
        Ok(())
    }

    fn figure(&mut self, row: &Row, day: Date, quantity: &Quantity, slot: &Slot) -> Cell<Figure> {
        if slot.column.index >= Some(row.cells.len()) && slot.number <= periods_in(day) {
            return Err(row.problem(slot.column, "The row is cut short here.", "Complete it, or delete it."));
        }
        // In a meter's export a dash is a reading that was missed, and not zero.
        let is_a_gap = quantity.measure.is_some_and(|it| Measure::METER.contains(&it))
            && matches!(row.text(slot.column), "-" | "–");
        if is_a_gap { Ok(None) } else { self.labels.figure(row, quantity, slot.column, &mut self.builder) }
    }

    /// `None` for a zero that only pads a day out to the width of the table.
    fn when(&self, row: &Row, day: Date, series: &Series, slot: &Slot, is_zero: bool) -> Cell<(Date, u8)> {
        Ok(match self.clock {
            Some(Clock::Utc) if slot.number > 48 && is_zero => None,
            Some(Clock::Utc) => Some(in_utc(day, slot.number)),
            _ if series.is_timed => by_the_clock(row, day, slot, is_zero)?,
            _ => (slot.number <= 46 || !is_zero || slot.number <= periods_in(day))
                .then_some((day, slot.number)),
        })
    }

    /// A row of totals states one figure: its own total, or else the sum of its cells.
    fn read_totals(&mut self, row: &Row, day: Option<Date>) -> Result<(), Problem> {
        let first = &self.all[0];
        // With no quantity named, it is taken to total the quantity of the row above.
        let Some(quantity) =
            self.labels.known(row, self.block.as_ref().unwrap_or(&first.cells)).or(self.last.clone())
        else {
            return Ok(());
        };
        let Some(measure) = quantity.measure else { return Ok(()) };
        let value = |slot: &Slot| {
            Some(self.labels.figure(row, &quantity, slot.column, &mut self.builder).ok()??.value)
        };
        let sum: Decimal = first.slots.iter().filter_map(value).sum();
        let figure =
            self.total(row, &quantity)?.unwrap_or(Figure { measure, value: sum, column: quantity.column });
        let aside = self.builder.add_aside(row, vec![figure], &[]);
        (aside.date, aside.cells) = (day, Vec::new());
        Ok(())
    }

    fn total(&mut self, row: &Row, quantity: &Quantity) -> Cell<Figure> {
        match quantity.measure.map(Measure::unit) {
            Some(Unit::PeriodEnergy | Unit::Money) => {
                self.labels.figure(row, quantity, self.total, &mut self.builder)
            }
            _ => Ok(None),
        }
    }
}
