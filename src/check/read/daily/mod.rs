//! An invoice table with one row for each day and quantity, and a column for each half-hour.

mod slots;

use std::cell::LazyCell;

use jiff::civil::Date;
use rust_decimal::Decimal;

pub use self::slots::in_utc;
use self::slots::{Slot, by_the_clock};
use super::builder::{Builder, ROLE};
use super::direction::IMPORT_OR_EXPORT;
use super::labels::{self, Cells, Label, Labels, Quantity};
use super::{Direction, Figure, Invoice, Measure, TimeLayout, aside};
use crate::input::binding::WORDS;
use crate::input::fields::{ACCOUNT, BM_UNIT, HALF_HOUR, HALF_HOUR_FLAG};
use crate::input::table::misshapen;

use crate::input::version::RUN;
use crate::input::{Cell, Clock, Column, DATE, Field, Hints, Kind, Layout, Row, Shape, Table, Unit, Word};
use crate::model::{Problem, periods_in, quote};

static QUANTITY: Field =
    Field::new("quantity", "what the row holds", "measure item type series data description").allowing_ties();
static UNITS: Field = Field::new("units", "unit of the row's figures", "unit uom unitofmeasure");
static DAY_TOTAL: Field = Field::new("dayTotal", "total of the row", "");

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
struct Series {
    slots: Vec<Slot>,
    is_timed: bool,
    cells: Cells,
}

pub fn read(table: &mut Table, in_kwh: bool, invoice: &mut Invoice) {
    let (label, units) = label_and_units(table);
    let mut all = series(table, label.is_present());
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
    let total = total_column(table, &all);
    let is_all_energy = label.index.is_none_or(|index| {
        table.shape(index).texts.iter().all(|text| Label::of(text).is_some_and(Label::is_a_channel))
    });
    if let Some(unit) = unit_of_total(table, total, &all[0]).filter(|_| is_all_energy) {
        all[0].cells.unit = unit;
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
    let mut reader = Reader { builder, labels, all: &all, clock, date, total, block, last: None };
    table.each_row_and_total(|row| reader.read(row));
    reader.labels.finish(table);
    reader.builder.finish(table);
}

/// The columns that say what each row holds, and in what unit.
fn label_and_units(table: &mut Table) -> (Column, Column) {
    if let Some(index) = table.column(&QUANTITY).index.filter(|&index| !table.is_chosen(index)) {
        // A "Type" or a "Description" is often that of the meter.
        let (shape, hints) = (table.shape(index), &table.full_heading(index).hints);
        if !shape.texts.iter().any(|text| Label::of(text).is_some())
            && (!hints.has(Word::Kind) || hints.has(Word::Flag))
        {
            table.release(index);
        }
    }
    if let Some(index) =
        labels::find_units(table, table.column(&BM_UNIT)).filter(|_| !table.column(&UNITS).is_present())
    {
        table.claim(index, &UNITS, "it holds units");
    }
    if let Some((index, _)) = labels::find_column(table).filter(|_| !table.column(&QUANTITY).is_present()) {
        table.claim(index, &QUANTITY, "its words name quantities");
    }
    (table.column(&QUANTITY), table.column(&UNITS))
}

fn series(table: &mut Table, has_labels: bool) -> Vec<Series> {
    let sheet = labels::of_sheet(table);
    let (mut all, mut reactive) = (Vec::new(), Vec::new());
    for found in crate::input::slots::find(table.full_headings()) {
        // Here a "value" is just a figure, and not money.
        let own = Label::of(&found.label).filter(|_| !Hints::new(&found.label).has_only(Word::Value));
        let slots = slots::slots(table, &found.columns);
        let unit = table.full_heading(found.columns[0]).qualifier().to_owned();
        let (heading, label) = match (own, &sheet) {
            (Some(Label::Reactive), _) => {
                reactive.push(quote(&found.label));
                continue;
            }
            (Some(label), _) if label != Label::Energy => (found.label, label),
            (_, Some(sheet)) => sheet.clone(),
            _ => (String::new(), Label::Energy),
        };
        let is_specific = own.is_some_and(|label| label != Label::Energy) && !has_labels;
        let cells = Cells { heading, unit, label: Some(label), is_specific };
        all.extend((!slots.is_empty()).then_some(Series { slots, is_timed: found.is_timed, cells }));
    }
    for label in reactive {
        table.note(format!(
            "The columns headed {label} hold reactive power, which is not energy, and were left out."
        ));
    }
    match all.first().map(|first| &first.cells).filter(|cells| !has_labels && !cells.is_specific) {
        Some(cells) if cells.heading.is_empty() => table.note("No column says what the rows hold, so they were taken to be metered energy. To give anything else, add a column headed \"quantity\"."),
        Some(cells) => table.note(format!("The sheet's name, {}, was taken to say what its rows hold.", quote(&cells.heading))),
        None => {}
    }
    all
}

/// The day's total, which is of the first series.
fn total_column(table: &mut Table, all: &[Series]) -> Column {
    let is_total = |&index: &usize| {
        let heading = table.full_heading(index);
        let is_of_the_energy = heading.hints.has(Word::Total | Word::Date)
            && Label::of(&heading.text).is_some_and(|it| it.is_a_channel() && it != Label::Reactive);
        let is_a_meters =
            !table.column(&QUANTITY).is_present() && all[0].cells.label.is_some_and(Label::is_a_channel);
        is_of_the_energy
            || aside::is_plain_total(&heading.text)
                && !(is_a_meters && heading.contradicts(Unit::PeriodEnergy))
    };
    let added = LazyCell::new(|| sum_of_slots(table, &all[0]));
    let adds_up = |&index: &usize| {
        let heading = table.full_heading(index);
        let is_the_same_energy =
            !heading.contradicts(Unit::PeriodEnergy) && !heading.hints.states_direction();
        let shape = table.shape(index);
        is_the_same_energy
            && shape.kind == Kind::Numbers
            && Shape::sum([shape]).saturating_sub(*added).abs() < added.abs() / Decimal::ONE_THOUSAND
    };
    let by_shape = || table.free_columns().find(adds_up).map(|index| (index, "it is the sum of each row"));
    let found = table.free_columns().find(is_total).map(|index| (index, WORDS)).or_else(by_shape);
    match found.filter(|_| !table.column(&DAY_TOTAL).is_present()) {
        Some((index, reason)) => table.claim(index, &DAY_TOTAL, reason),
        None => table.column(&DAY_TOTAL),
    }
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

/// Half-hours that name no unit have that of their total, if they add up to it.
fn unit_of_total(table: &Table, total: Column, series: &Series) -> Option<String> {
    let unit = table.full_heading(total.index?).qualifier();
    if !unit.ends_with("wh") || series.cells.unit.contains("wh") {
        return None;
    }
    let (stated, added) = (Shape::sum([table.shape(total.index?)]), sum_of_slots(table, series));
    (stated.saturating_sub(added).abs() < stated.abs() / Decimal::TEN).then(|| unit.to_owned())
}

fn sum_of_slots(table: &Table, series: &Series) -> Decimal {
    Shape::sum(series.slots.iter().filter_map(|slot| Some(table.shape(slot.column.index?))))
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
