//! What an invoice says about one half-hour.

use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Measure;
use crate::calendar::{Run, SettlementPeriod};
use crate::error::{Problem, printable};
use crate::read::records::RUN;
use crate::read::records::fields::BM_UNIT;
use crate::read::{Column, Field, Row, Table};

/// Half-hourly rows, or cells of daily rows, in one file. They are all held in memory.
const MOST_ENTRIES: usize = 5_000_000;

pub(super) static ACCOUNT: Field = Field::new(
    "account",
    "energy account or site",
    "energyaccount accounttype accountid pc pcflag productionconsumption productionconsumptionflag site mpan msid",
);
pub(super) static ROLE: Field = Field::new("partyRole", "lead or subsidiary party", "role");

/// Whose figures a row holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Holder {
    pub account: Option<Arc<str>>,
    pub unit: Option<Arc<str>>,
    pub run: Option<Run>,
    /// The party receives the unit's reallocation, and does not lead it.
    pub is_subsidiary: bool,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub date: Date,
    /// As written: the day may have no such period.
    pub period: u8,
    pub holder: Holder,
    pub figures: Vec<(Measure, Decimal)>,
    pub file: Arc<str>,
    pub line: u32,
    /// Which table, and which stretch of it between repeated headings, the row stood in.
    pub table: (u32, u32),
}

impl Entry {
    pub fn get(&self, measure: Measure) -> Option<Decimal> {
        self.figures.iter().find(|figure| figure.0 == measure).map(|figure| figure.1)
    }

    pub fn has_any(&self, measures: &[Measure]) -> bool {
        self.figures.iter().any(|figure| measures.contains(&figure.0))
    }

    pub fn settlement_period(&self) -> Result<SettlementPeriod, Problem> {
        SettlementPeriod::new(self.date, self.period.into())
    }
}

/// The entries of every invoice table read so far, in the order given.
#[derive(Debug, Default)]
pub struct Invoice {
    pub entries: Vec<Entry>,
    tables: u32,
}

impl Invoice {
    pub fn append(&mut self, mut other: Self) {
        other.entries.iter_mut().for_each(|entry| entry.table.0 += self.tables);
        self.tables += other.tables;
        if self.entries.is_empty() {
            self.entries = other.entries;
        } else {
            self.entries.append(&mut other.entries);
        }
    }
}

/// Makes entries from the rows of one table.
pub(super) struct Entries<'a> {
    invoice: &'a mut Invoice,
    file: Arc<str>,
    columns: [Column; 4],
    pub holder: Holder,
}

impl<'a> Entries<'a> {
    pub fn new(table: &Table, invoice: &'a mut Invoice) -> Self {
        invoice.tables += 1;
        let columns = [&ACCOUNT, &BM_UNIT, &RUN, &ROLE].map(|field| table.column(field));
        Self { invoice, file: table.file.into(), columns, holder: Holder::default() }
    }

    /// Call once for each row, before adding its figures.
    pub fn start(&mut self, row: &Row) -> Result<(), Problem> {
        let [account, unit, run, role] = self.columns;
        let roles = [("lead leadparty", false), ("subsidiary subsidiaryparty", true)];
        self.holder = Holder {
            account: row.filled(account).map(|name| shared(account_name(name), &self.holder.account)),
            unit: row.filled(unit).map(|name| shared(name, &self.holder.unit)),
            run: row.run(run)?,
            is_subsidiary: row.choice(role, &roles, "Write lead or subsidiary.")?.unwrap_or(false),
        };
        Ok(())
    }

    pub fn add(
        &mut self,
        row: &Row,
        (date, period): (Date, u8),
        figures: Vec<(Measure, Decimal)>,
    ) -> Result<(), Problem> {
        if self.invoice.entries.len() >= MOST_ENTRIES {
            let cause = format!(
                "The file has more than {MOST_ENTRIES} half-hourly entries, which is past the limit."
            );
            return Err(Problem::new(cause, "Check it in parts.").in_file(&self.file).on_line(row.line));
        }
        let (holder, file) = (self.holder.clone(), Arc::clone(&self.file));
        let table = (self.invoice.tables, row.section);
        self.invoice.entries.push(Entry { date, period, holder, figures, file, line: row.line, table });
        Ok(())
    }
}

/// The Code's two accounts, under one spelling each.
pub(super) fn account_name(written: &str) -> &str {
    let is = |name: &str| written.eq_ignore_ascii_case(name) || written.eq_ignore_ascii_case(&name[..1]);
    ["Production", "Consumption"].into_iter().find(|name| is(name)).unwrap_or(written)
}

/// Rows come in runs, so the last row's name usually serves again.
fn shared(name: &str, last: &Option<Arc<str>>) -> Arc<str> {
    last.clone().filter(|last| **last == *name).unwrap_or_else(|| printable(name).into())
}
