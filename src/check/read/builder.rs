//! Adds the rows of one table to an invoice, whatever the table's layout.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::direction::DEBIT_OR_CREDIT;
use super::entry::Holder;
use super::{
    Aside, ColumnName, Direction, Entry, Figure, Figures, Invoice, InvoiceColumn, InvoiceTable, Measure,
    Profile, aside, put_in_order, sites,
};
use crate::input::fields::{ACCOUNT, BM_UNIT};
use crate::input::number::without_debit_or_credit;
use crate::input::text::{is_mpan, is_total, trim};
use crate::input::version::RUN;
use crate::input::{Column, DecimalMark, Field, Hints, Names, Row, Table, Unit, Word, number, said};
use crate::model::{Problem, printable, quote};

/// Half-hourly rows, or cells of daily rows, in one file. They are all held in memory.
const MOST_ENTRIES: usize = 5_000_000;

pub(super) static ROLE: Field = Field::new("partyRole", "lead or subsidiary party", "role");

pub(super) struct Builder<'a> {
    invoice: &'a mut Invoice,
    table: u32,
    holder_columns: [Column; 4],
    directions: Vec<(Direction, Column)>,
    /// Each column that is not used, by its position in the table and in the invoice's list.
    unused: Vec<(usize, u32)>,
    /// The rows that were not totals.
    rows: usize,
    pub reactive_rows: usize,
    /// A line may have only figures that are not yet understood.
    keeps_unused: bool,
    holder: Holder,
    names: Names,
}

impl<'a> Builder<'a> {
    pub fn new(table: &Table, invoice: &'a mut Invoice) -> Self {
        let number = invoice.tables.len() as u32;
        invoice.tables.push(InvoiceTable {
            name: table.name(),
            names_a_meter: table.full_headings().iter().any(|heading| heading.hints.has(Word::Meter)),
            ..InvoiceTable::default()
        });
        let directions = Direction::ALL.map(|direction| (direction, table.column(direction.field())));
        let mut builder = Self {
            invoice,
            table: number,
            holder_columns: [&ACCOUNT, &BM_UNIT, &RUN, &ROLE].map(|field| table.column(field)),
            directions: directions.into_iter().filter(|(_, column)| column.is_present()).collect(),
            unused: Vec::new(),
            rows: 0,
            reactive_rows: 0,
            keeps_unused: (0..table.headings().len()).all(|index| {
                table
                    .field_at(index)
                    .is_none_or(|field| !matches!(field.unit, Unit::PeriodEnergy | Unit::Money))
            }),
            holder: Holder::default(),
            names: Names::default(),
        };
        for index in (0..table.headings().len()).filter(|&index| table.field_at(index).is_none()) {
            let column = builder.add_column(table, index, None);
            builder.unused.push((index, column));
        }
        builder
    }

    pub fn table(&mut self) -> &mut InvoiceTable {
        &mut self.invoice.tables[self.table as usize]
    }

    /// Adds one of the table's columns, and returns the number by which figures refer to it.
    pub fn add_column(&mut self, table: &Table, index: usize, measure: Option<Measure>) -> u32 {
        let heading = table.full_heading(index);
        let is_marked =
            || table.shape(index).texts.iter().any(|text| without_debit_or_credit(text).1.is_some());
        self.push_column(InvoiceColumn {
            table: self.table,
            name: name_of(table, index),
            hints: heading.hints.clone(),
            measure,
            unit: heading.qualifier().to_owned(),
            is_inferred: !table.is_listed(index),
            has_debits_and_credits: table.column(&DEBIT_OR_CREDIT).is_present() || is_marked(),
            payer: said::payer(&heading.text),
            is_labelled_rows: false,
            profile: Profile::default(),
        })
    }

    /// The same for all the rows of one quantity.
    pub fn add_rows(&mut self, name: ColumnName, measure: Option<Measure>, unit: &str) -> u32 {
        let (table, hints, unit) = (self.table, Hints::new(&name.heading), unit.to_owned());
        let (profile, payer) = (Profile::default(), said::payer(&name.heading));
        self.push_column(InvoiceColumn {
            table,
            name,
            hints,
            measure,
            unit,
            is_inferred: false,
            has_debits_and_credits: false,
            payer,
            is_labelled_rows: true,
            profile,
        })
    }

    fn push_column(&mut self, column: InvoiceColumn) -> u32 {
        self.invoice.columns.push(column);
        self.invoice.columns.len() as u32 - 1
    }

    pub fn unused_count(&self) -> usize {
        self.unused.len()
    }

    /// Whether the row has the word "total" in place of a site, a unit or some other name.
    pub fn is_total(&self, row: &Row) -> bool {
        let first = row.cells.iter().map(trim).enumerate().find(|(_, cell)| !cell.is_empty());
        let opens_with_it =
            first.is_some_and(|(index, cell)| is_total(cell) && !self.is_a_margin(row, index));
        opens_with_it || self.holder_columns[..2].iter().any(|&column| is_total(row.text(column)))
    }

    /// Whether a column holds only a box of notes beside the table, which says nothing of its own rows.
    fn is_a_margin(&self, row: &Row, index: usize) -> bool {
        self.unused.iter().find(|unused| unused.0 == index).is_some_and(|&(_, column)| {
            let profile = &self.invoice.columns[column as usize].profile;
            row.headings[index].is_empty() || profile.others * 2 < self.rows
        })
    }

    /// Call once for each row, before adding its figures.
    pub fn start(&mut self, row: &Row) -> Result<(), Problem> {
        let [account, unit, run, role] = self.holder_columns;
        let roles = [("lead leadparty", false), ("subsidiary subsidiaryparty", true)];
        self.rows += 1;
        self.holder = Holder {
            account: row.filled(account).map(|name| self.names.share_printable(account_name(name))),
            unit: row.filled(unit).map(|name| self.names.share_printable(name)),
            run: row.run(run)?,
            is_subsidiary: row.choice(role, &roles, "Write lead or subsidiary.")?.unwrap_or(false),
        };
        Ok(())
    }

    /// Reads the signs given by the row's words, such as DR and CR.
    pub fn signs(&mut self, row: &Row) -> Result<Vec<(Direction, Decimal)>, Problem> {
        let mut signs = Vec::new();
        for &(direction, column) in &self.directions {
            signs.extend(direction.read(row, column)?.map(|sign| (direction, sign)));
        }
        self.reactive_rows += usize::from(signs.iter().any(|(_, sign)| sign.is_zero()));
        Ok(signs)
    }

    /// Counts the row's cells in the columns that are not used, and adds them to `figures`.
    pub fn add_unused(&mut self, row: &Row, figures: &mut Vec<Figure>) {
        for place in 0..self.unused.len() {
            let (index, column) = self.unused[place];
            figures.extend(self.unused_figure(row, row.cells.get(index).map_or("", trim), column));
        }
    }

    pub fn unused_figure(&mut self, row: &Row, text: &str, column: u32) -> Option<Figure> {
        let (mark, order) = (row.conventions.mark.current, row.conventions.order.current);
        let (measure, value) = self.invoice.columns[column as usize].profile.add(text, mark, order)?;
        Some(Figure { measure, value, column })
    }

    /// Keeps the words of a row that is no line, which may be the title of a site's block.
    pub fn add_remark(&mut self, row: &Row) {
        let cells: Vec<String> = row.cells.iter().map(str::to_owned).collect();
        let table = self.table();
        table.sites.extend(sites::site_in(&cells).map(|site| (row.line, site)));
        table.remarks.push(aside::label(row));
    }

    pub fn add(
        &mut self,
        row: &Row,
        (date, period): (Date, u8),
        mut figures: Vec<Figure>,
    ) -> Result<(), Problem> {
        if self.invoice.entries.len() >= MOST_ENTRIES {
            let cause = format!(
                "The file has more than {MOST_ENTRIES} half-hourly entries, which is past the limit."
            );
            return Err(row.place(Problem::new(cause, "Check it in parts.")));
        }
        let is_kept = |figure: &Figure| match figure.measure {
            Measure::UnusedNumber => self.keeps_unused,
            measure => !measure.is_unused(),
        };
        if figures.iter().any(is_kept) {
            put_in_order(&mut figures);
            let (holder, table, section, line) = (self.holder.clone(), self.table, row.section, row.line);
            self.invoice.entries.push(Entry { date, period, holder, figures, table, section, line });
        }
        Ok(())
    }

    /// Keeps a row that is not a half-hour. `read` are the columns that gave its `figures`.
    pub fn add_aside(&mut self, row: &Row, figures: Vec<Figure>, read: &[Column]) -> &mut Aside {
        let cell = |(index, text): (usize, &str)| {
            let is_read = read.iter().any(|column| column.index == Some(index));
            if is_read { String::new() } else { trim(text).to_owned() }
        };
        let position = self.invoice.asides.len();
        self.invoice.asides.push(Aside {
            table: self.table,
            line: row.line,
            position: self.invoice.entries.len(),
            label: printable(&aside::label(row)),
            date: None,
            period: None,
            figures,
            cells: row.cells.iter().enumerate().map(cell).collect(),
            fault: None,
        });
        &mut self.invoice.asides[position]
    }

    /// Keeps the cells of a line that lie past the headings.
    pub fn add_margin(&mut self, row: &Row) {
        let aside = self.add_aside(row, Vec::new(), &[]);
        aside.cells[..row.headings.len()].fill(String::new());
        aside.label.clear();
    }

    /// Below the last line, a row with no date is a jotting, whatever it holds. Among the lines, it may be one of them.
    fn excuse_jottings(&mut self, table: &mut Table) {
        let Invoice { entries, asides, .. } = self.invoice;
        let has_lines = entries.last().is_some_and(|last| last.table == self.table);
        for aside in asides.iter_mut().filter(|aside| aside.table == self.table && aside.fault.is_some()) {
            if has_lines && aside.position == entries.len() && aside.date.is_none() {
                aside.fault = None;
                table.note(format!(
                    "The figures on {} have no half-hour, so they were not taken for a line.",
                    crate::model::place::within(table.sheet(), aside.line)
                ));
            } else if aside.figures.amount().is_none() {
                aside.fault.take().into_iter().for_each(|fault| table.refuse(fault));
            }
        }
    }

    pub fn finish(mut self, table: &mut Table) {
        self.excuse_jottings(table);
        if let Some(first) = self.table().remarks.first().map(|remark| quote(remark)) {
            let rows = self.table().remarks.len();
            table.note(format!("Rows of text or statistics were not taken for lines: {rows}, from {first}."));
        }
        if self.reactive_rows > 0 {
            let rows = self.reactive_rows;
            table.note(format!("Rows of reactive power, which is not energy, were left out: {rows}."));
        }
        let mut has_mpan = self.holder.account.as_deref().is_some_and(is_mpan);
        for &(index, column) in &self.unused {
            let profile = &self.invoice.columns[column as usize].profile;
            has_mpan |= profile.words.first().is_some_and(|word| is_mpan(word));
            if profile.numbers > 0 {
                let first = self.invoice.asides.partition_point(|aside| aside.table < self.table);
                self.invoice.asides[first..].iter_mut().for_each(|aside| take_figure(aside, index, column));
            }
        }
        self.table().names_a_meter |= has_mpan;
        self.make_credits_positive();
        if let Some(column) = sites::name_by_column(self.invoice, self.table)
            && let Some(&(index, _)) = self.unused.iter().find(|unused| unused.1 == column)
        {
            table.adopt(table.binding().clone().with(
                index,
                &ACCOUNT,
                "it tells apart the lines for each half-hour",
            ));
            table.note(format!("{} was taken to be the site.", quote(&table.headings()[index])));
        }
        sites::name_by_channel(self.invoice, self.table);
        sites::set_totals_aside(self.invoice, self.table);
    }

    /// A column of credits may write them with either sign. A figure with the less common sign reverses a credit.
    fn make_credits_positive(&mut self) {
        let Invoice { entries, asides, .. } = self.invoice;
        let first = entries.partition_point(|entry| entry.table < self.table);
        let first_aside = asides.partition_point(|aside| aside.table < self.table);
        let lines = entries[first..].iter_mut().flat_map(|entry| &mut entry.figures);
        let others = asides[first_aside..].iter_mut().flat_map(|aside| &mut aside.figures);
        let is_a_credit = |figure: &&mut Figure| figure.measure == Measure::Credit && !figure.value.is_zero();
        let credits: Vec<&mut Figure> = lines.chain(others).filter(is_a_credit).collect();
        if credits.iter().filter(|figure| figure.value.is_sign_negative()).count() * 2 > credits.len() {
            credits.into_iter().for_each(|figure| figure.value = -figure.value);
        }
    }
}

/// Makes a cell in an unused column of numbers one of the row's figures, to be compared with that column.
fn take_figure(aside: &mut Aside, index: usize, column: u32) {
    let Some(cell) = aside.cells.get_mut(index) else { return };
    if let Some(value) = number::parse_loose(cell, DecimalMark::Point) {
        aside.figures.push(Figure { measure: Measure::UnusedNumber, value, column });
        cell.clear();
    }
}

pub(super) fn name_of(table: &Table, index: usize) -> ColumnName {
    ColumnName {
        heading: table.headings()[index].clone(),
        key: table.column_key(index),
        is_chosen: table.is_chosen(index),
    }
}

/// Normalises the spelling of the Code's two accounts, and leaves other names as they are.
pub(super) fn account_name(written: &str) -> &str {
    let is = |name: &str| written.eq_ignore_ascii_case(name) || written.eq_ignore_ascii_case(&name[..1]);
    ["Production", "Consumption"].into_iter().find(|name| is(name)).unwrap_or(written)
}
