//! Which columns of a half-hourly table hold its figures.

use super::measure::or_in_kwh;
use super::{Dimension, Hints, Measure};
use crate::input::fields::{COST, VOLUME};
use crate::input::heading::scale;
use crate::input::{Column, Heading, Table};
use crate::model::quote;

pub struct FigureColumns {
    pub used: Vec<(Measure, Column)>,
    /// Those with a known but vague heading, which a plainer one displaced.
    pub passed_over: Vec<Column>,
}

pub fn find(table: &mut Table, in_kwh: bool) -> FigureColumns {
    let mut columns = FigureColumns { used: Vec::new(), passed_over: Vec::new() };
    for (measure, field) in Measure::FIELDS {
        columns.used.extend(table.columns(field).into_iter().map(|column| (measure, column)));
    }
    for (field, measure, plainer) in
        [(&VOLUME, Measure::Metered, &Measure::ENERGY[..]), (&COST, Measure::Amount, &[Measure::Amount])]
    {
        let column = table.column(field);
        if column.is_present() && columns.has_any(plainer) {
            columns.passed_over.push(column);
        } else if column.is_present() {
            columns.take(table, measure, column);
        }
    }
    columns.infer_amounts(table);
    columns.infer_contracts(table);
    for (_, column) in &mut columns.used {
        *column = or_in_kwh(*column, Heading::new(table.heading(*column)).qualifier(), in_kwh);
    }
    columns
}

impl FigureColumns {
    fn has_any(&self, measures: &[Measure]) -> bool {
        self.used.iter().any(|(measure, _)| measures.contains(measure))
    }

    /// A pair of debit and credit columns, or else the one net amount.
    fn infer_amounts(&mut self, table: &mut Table) {
        if self.has_any(&Measure::AMOUNTS) {
            return;
        }
        let headed = |words: &str, but_not: &str| {
            let is_it = |hints: &Hints| hints.has(words) && !hints.has(but_not);
            free(table, Measure::Amount, |hints| is_it(hints) && hints.dimension() == Dimension::Money)
        };
        let (debits, credits) = (headed("debit", "credit"), headed("credit", "debit"));
        match (&debits[..], &credits[..], &headed("net", "gross")[..]) {
            (&[debit], &[credit], _) => {
                self.claim(table, Measure::Amount, debit);
                self.claim(table, Measure::Credit, credit);
            }
            (_, _, &[net]) => self.claim(table, Measure::Amount, net),
            _ => {}
        }
    }

    /// Day-ahead and intraday volumes together, or else the one forecast or hedge. A forecast need not be
    /// a contract, so this is only done where there are amounts to bear it out.
    fn infer_contracts(&mut self, table: &mut Table) {
        if self.has_any(&Measure::CONTRACTS) || !self.has_any(&Measure::AMOUNTS) {
            return;
        }
        let headed = |words: &str| {
            let is_energy =
                |hints: &Hints| matches!(hints.dimension(), Dimension::Energy | Dimension::Unknown);
            free(table, Measure::Contracts, |hints| hints.has(words) && is_energy(hints))
        };
        let indexes =
            match (headed("ahead dayahead da intraday id"), headed("forecast hedged hedge nominated")) {
                (markets, forecasts) if forecasts.is_empty() => markets,
                (markets, forecasts) if markets.is_empty() && forecasts.len() == 1 => forecasts,
                _ => return,
            };
        indexes.into_iter().for_each(|index| self.claim(table, Measure::Contracts, index));
    }

    fn claim(&mut self, table: &mut Table, measure: Measure, index: usize) {
        if let Some(field) = measure.field() {
            let column = table.claim(index, field);
            self.take(table, measure, column);
        }
    }

    fn take(&mut self, table: &mut Table, measure: Measure, column: Column) {
        let label = measure.field().map_or("", |field| field.label);
        table.note(format!("{} was taken to be the {label}.", quote(table.heading(column))));
        self.used.push((measure, column));
    }
}

/// The columns that nothing has taken, whose units suit `measure` and whose words pass `test`.
fn free(table: &Table, measure: Measure, test: impl Fn(&Hints) -> bool) -> Vec<usize> {
    let is_free = |&(index, heading): &(usize, &String)| {
        table.field_at(index).is_none()
            && !table.is_chosen(index)
            && scale(measure.unit(), Heading::new(heading).qualifier()).is_some()
            && test(&Hints::new(heading))
    };
    table.headings().iter().enumerate().filter(is_free).map(|(index, _)| index).collect()
}
