//! An invoice table with one row for each half-hour.

use jiff::civil::Date;

use super::entry::{ACCOUNT, Entries, ROLE};
use super::measure::*;
use super::{Invoice, Measure};
use crate::calendar::When;
use crate::error::{Problem, quote};
use crate::read::records::RUN;
use crate::read::records::fields::{BM_UNIT, COST, TLM, VOLUME};
use crate::read::{Column, DATE, END, Field, Heading, Layout, PERIOD, Remembered, Row, START, Table};

static FIELDS: [&Field; 24] = [
    &DATE,
    &PERIOD,
    &START,
    &END,
    &ACCOUNT,
    &BM_UNIT,
    &RUN,
    &ROLE,
    &CREDITED,
    &METERED,
    &CONSUMPTION,
    &IMBALANCE,
    &CONTRACTS,
    &PURCHASES,
    &SERVICES,
    &ABSVD,
    &DISCONNECTION,
    &TLM,
    &PERCENTAGE,
    &FIXED,
    &PRICE,
    &AMOUNT,
    &VOLUME,
    &COST,
];

/// A stack also has a volume and a cost, so those two alone do not make an invoice.
pub static LAYOUT: Layout = Layout {
    name: "invoice lines",
    fields: &FIELDS,
    needs: &[
        &[&CREDITED, &METERED, &CONSUMPTION, &IMBALANCE, &CONTRACTS, &PURCHASES, &AMOUNT],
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

pub fn read(table: &mut Table, in_kwh: bool, invoice: &mut Invoice) {
    let columns = figure_columns(table, in_kwh);
    let mut entries = Entries::new(table, invoice);
    let mut add = |row: &Row, when: (Date, u8)| {
        entries.start(row)?;
        let mut figures = Vec::with_capacity(columns.len());
        for &(measure, column) in &columns {
            figures.extend(measure.read(row, column)?.map(|value| (measure, value)));
        }
        if figures.is_empty() { Ok(()) } else { entries.add(row, when, figures) }
    };

    let (date, period) = (table.column(&DATE), table.column(&PERIOD));
    if date.is_present() && period.is_present() {
        // A period that does not exist is a finding about the bill, so its row is kept.
        let mut last = Remembered::new(&[date]);
        table.each_row(|row| {
            let day = last.or_read(row, || row.need(date, Row::date))?;
            let number = u8::try_from(row.need(period, Row::integer)?).map_err(|_| {
                row.refuse(period, "is not a settlement period", "Give a period from 1 to 50.")
            })?;
            add(row, (day, number))
        });
    } else {
        table.each_period(When::default(), |when, row| {
            let undated = || {
                let cure = "Add a column for the settlement period, or give the time with the date.";
                row.locate(date, Problem::new("Nothing says which half-hour this row is for.", cure))
            };
            add(row, when.date.zip(when.period).ok_or_else(undated)?)
        });
    }
}

fn figure_columns(table: &mut Table, in_kwh: bool) -> Vec<(Measure, Column)> {
    let mut columns: Vec<(Measure, Column)> =
        Measure::FIELDS.iter().map(|&(measure, field)| (measure, table.column(field))).collect();
    columns.retain(|(_, column)| column.is_present());

    let vague = [
        (&VOLUME, Measure::Metered, &Measure::ENERGY[..], "metered energy"),
        (&COST, Measure::Amount, &[Measure::Amount], "the amount billed"),
    ];
    for (field, measure, plainer, meaning) in vague {
        let column = table.column(field);
        let heading = quote(table.heading(column));
        if !column.is_present() {
            continue;
        } else if columns.iter().any(|(measure, _)| plainer.contains(measure)) {
            table.note(format!("{heading} was not used, as another column says more plainly what it holds."));
        } else {
            table.note(format!("{heading} was taken to be {meaning}."));
            columns.push((measure, column));
        }
    }
    for (_, column) in &mut columns {
        *column = or_in_kwh(*column, Heading::new(table.heading(*column)).qualifier(), in_kwh);
    }
    columns
}
