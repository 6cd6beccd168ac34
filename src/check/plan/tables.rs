//! What each table is: lines of a bill, or prices and the like.

use super::{Outline, figures};
use crate::check::read::{daily, half_hourly};
use crate::input::fields::{ACCEPTANCE, BM_UNIT, COST, ID, PAIR, SO_FLAG};
use crate::input::{DATE, Dimension, END, Hints, PERIOD, START, Table, Word};
use crate::price::read::daily_prices::Held;
use crate::price::read::{daily_prices, price_categories, stack, system_prices};

/// The table under the layout that its headings suggest, unless the rest of it shows another.
/// With `is_last_resort`, no other file holds a bill.
pub fn outline<'a>(table: &'a Table<'a>, is_last_resort: bool) -> Outline<'a> {
    let other = if is_a_bill_in_disguise(table, is_last_resort) {
        Some(table.under(&half_hourly::FIGURES))
    } else if table.is(&daily::LAYOUT) && has_prices_by_day(table) {
        Some(table.under(&daily_prices::LAYOUT))
    } else {
        let reason = "its title, its sheet or its file says so";
        let values = values_titled_as_prices(table).filter(|_| !is_last_resort);
        values.map(|index| table.under(&system_prices::LAYOUT).with(index, &system_prices::SINGLE, reason))
    };
    let fits = other.filter(|other| other.fault(table.full_headings(), table.headings()).is_none());
    Outline { table, binding: fits.unwrap_or_else(|| table.binding().clone()) }
}

/// A bill has a price, or a volume and a price, and so can pass for a table of prices or for a stack.
fn is_a_bill_in_disguise(table: &Table, is_last_resort: bool) -> bool {
    let has = |field| table.column(field).is_present();
    let is_a_stack = table.is(&stack::LAYOUT) && ![&ACCEPTANCE, &PAIR, &SO_FLAG].into_iter().any(has);
    if table.is(&price_categories::BY_SIDE) {
        return !figures::open_columns(&Outline { table, binding: table.binding().clone() }).is_empty();
    } else if !is_a_stack && !table.is(&system_prices::LAYOUT) {
        return false;
    }
    let open = figures::open_columns(&Outline { table, binding: table.binding().clone() });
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
                || Hints::new(heading).has(Word::Average | Word::Statistic)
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
