//! Invoice tables and settlement reports to typed records.

mod aside;
mod builder;
mod columns;
mod daily;
mod direction;
mod entry;
mod figure_columns;
mod flow;
mod half_hourly;
mod labels;
pub mod meanings;
mod measure;

pub mod settlement;
mod sites;
mod unused;

pub use self::aside::{Aside, names_the_lines};
pub use self::columns::{ColumnName, InvoiceColumn, InvoiceTable, TimeLayout, table_has_any};
pub use self::daily::in_utc;
pub use self::direction::Direction;
pub use self::entry::{Entry, Figure, Figures, Invoice};
pub use self::half_hourly::UTC_PERIOD;
pub use self::measure::{Measure, share_as_fraction};

pub use self::unused::{Profile, figure_as_date};
use crate::input::fields::{ACCEPTANCE, BM_UNIT, COST, ID, PAIR, SO_FLAG};
use crate::input::{DATE, Dimension, END, Hints, Layout, PERIOD, START, Table, Word};
use crate::price;
use crate::price::read::daily_prices::Held;
use crate::price::read::{daily_prices, price_categories, stack, system_prices};

/// Every layout that a check takes. A bare column of volumes is an invoice only if it is nothing else.
pub fn layouts() -> Vec<&'static Layout> {
    let invoices = [&daily::LAYOUT, &half_hourly::LAYOUT];
    let [particular @ .., one_price] = price::read::LAYOUTS;
    invoices
        .into_iter()
        .chain(particular)
        .chain([&half_hourly::VOLUMES, one_price, &half_hourly::FIGURES])
        .collect()
}

impl Invoice {
    /// Reads a table, or says that it is no part of an invoice. `in_kwh` is for volumes that name no unit.
    /// With `is_last_resort`, no other file holds a bill.
    pub fn read(&mut self, table: &mut Table, in_kwh: bool, is_last_resort: bool) -> bool {
        if is_a_bill_in_disguise(table, is_last_resort) {
            table.rebind(&half_hourly::FIGURES);
        } else if table.is(&daily::LAYOUT) && has_prices_by_day(table) {
            table.rebind(&daily_prices::LAYOUT);
        } else if let Some(index) = values_titled_as_prices(table).filter(|_| !is_last_resort) {
            let claim = (index, &system_prices::SINGLE, "its title, its sheet or its file says so");
            table.rebind_with(&system_prices::LAYOUT, Some(claim));
        }
        if table.is(&daily::LAYOUT) {
            daily::read(table, in_kwh, self);
        } else if table.is(&half_hourly::LAYOUT) || table.is(&half_hourly::VOLUMES) {
            half_hourly::read(table, in_kwh, self);
        } else {
            return false;
        }
        true
    }
}

/// A bill has a price, or a volume and a price, and so can pass for a table of prices or for a stack.
fn is_a_bill_in_disguise(table: &Table, is_last_resort: bool) -> bool {
    let has = |field| table.column(field).is_present();
    let is_a_stack = table.is(&stack::LAYOUT) && ![&ACCEPTANCE, &PAIR, &SO_FLAG].into_iter().any(has);
    if table.is(&price_categories::BY_SIDE) {
        return !figure_columns::open_columns(table).is_empty();
    } else if !is_a_stack && !table.is(&system_prices::LAYOUT) {
        return false;
    }
    let open = figure_columns::open_columns(table);
    let has_more = |dimension| open.iter().any(|column| column.hints.dimension() == dimension);
    match is_a_stack {
        true if has(&ID) || has(&BM_UNIT) => is_last_resort || table.is_known_by_words(),
        true => is_last_resort || table.is_known_by_words() || has(&COST) || has_more(Dimension::Money),
        false => {
            has_more(Dimension::Money) && has_more(Dimension::Energy)
                || (is_last_resort || system_prices::has_plain_price(table)) && !open.is_empty()
        }
    }
}

/// A bill with a sheet for each quantity has one of its own prices, which are to be checked like the rest.
fn has_prices_by_day(table: &Table) -> bool {
    let suits = |index: usize| {
        let is_idle = || {
            let heading = &table.headings()[index];
            heading.is_empty()
                || aside::is_a_statistic(heading)
                || Hints::new(heading).has_only(Word::Date | Word::Filler | Word::Label)
        };
        let is_the_usual_unit =
            |text: &str| ["£/MWh", "GBP/MWh"].iter().any(|unit| text.trim().eq_ignore_ascii_case(unit));
        table.field_at(index).map_or_else(is_idle, |field| daily_prices::LAYOUT.has(field))
            || is_the_usual_unit(table.first_cell(index))
                && table.shape(index).texts.iter().all(|text| is_the_usual_unit(text))
    };
    let is_of_a_bill = |held| !matches!(held, Held::Side(_)) && table.is_among_its_kind;
    let is_all_prices =
        |held| (0..table.headings().len()).all(|index| held == Held::ByRow(index) || suits(index));
    daily_prices::held_in(table).is_some_and(|held| !is_of_a_bill(held) && is_all_prices(held))
}

/// The one column beside the dates and times, if it is headed just "Value" and the table is called system prices.
fn values_titled_as_prices(table: &Table) -> Option<usize> {
    let says_when = |index: &usize| {
        table.field_at(*index).is_some_and(|field| [&DATE, &PERIOD, &START, &END].contains(&field))
    };
    let [index] = (0..table.headings().len()).filter(|index| !says_when(index)).collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let is_open = !table.is_chosen(index)
        && !table.is_among_its_kind
        && table.full_heading(index).hints.has_only(Word::Value);
    (is_open && daily_prices::held_in(table) == Some(Held::Single)).then_some(index)
}
