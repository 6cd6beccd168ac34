//! The unit of system prices whose own headings give none.

use rust_decimal::{Decimal, dec};

use crate::input::{Column, Dimension, Heading, Hints, Table, Unit, scale};
use crate::model::{Problem, quote};

const PLAIN: &str = "all the price prices figures values system imbalance are is in given shown quoted unit units \
                     note of measure £ gbp eur p pence pounds per kwh mwh";
/// System prices are mostly above this in £/MWh, and below it in p/kWh.
const DIVIDING_PRICE: Decimal = dec!(25);

/// Whether a remark does no more than name the prices or their unit.
pub(super) fn is_plain(remark: &str) -> bool {
    Hints::new(remark).has_only(PLAIN) && !remark.contains(char::is_numeric)
}

/// The columns as prices, each in the unit of its own heading or else in the one that the file states.
pub(super) fn in_their_unit(table: &mut Table, columns: &mut [Column]) -> Result<(), Problem> {
    let heading = |column: &Column| column.index.map(|index| table.full_heading(index));
    let own = |column: &Column| heading(column).filter(|it| it.hints.stated().is_some());
    let bare = columns.iter().find(|column| column.is_present() && own(column).is_none());
    let remark = bare.and_then(|column| remark_with_a_unit(table, *column));
    let stated = remark.as_deref().map(scale_in).transpose()?;
    for column in columns {
        let scale = own(column).and_then(|it| scale(Unit::Price, it.qualifier())).or(stated);
        *column = Column { scale: scale.filter(|it| *it != Decimal::ONE), ..column.measuring(Unit::Price) };
    }
    if let Some(remark) = remark.filter(|_| stated != Some(Decimal::ONE)) {
        table.note(format!("The unit of the prices was taken from {}.", quote(&remark)));
    }
    Ok(())
}

fn remark_with_a_unit(table: &Table, column: Column) -> Option<String> {
    let names = table.sheet().into_iter().chain([table.file_name()]).map(str::to_owned);
    let own = table.titles().chain(names).find(|text| gives_the_unit(text));
    // A sheet of notes may be about a tariff, so the figures must bear it out.
    let are_small = || {
        let numbers = column.index.map(|index| table.shape(index).numbers).unwrap_or_default();
        numbers.iter().filter(|number| number.abs() < DIVIDING_PRICE).count() * 2 > numbers.len()
    };
    let noted = || {
        table.cover_rows.iter().find(|text| is_plain(text) && gives_the_unit(text)).filter(|_| are_small())
    };
    own.or_else(|| noted().cloned())
}

/// The text as far as its first unit of energy. What follows may say how to convert to another.
fn to_its_unit(text: &str) -> &str {
    let lower = text.to_ascii_lowercase();
    ["kwh", "mwh"].iter().filter_map(|unit| lower.find(unit)).min().map_or(text, |at| &text[..at + 3])
}

/// A unit that follows a figure, or stands beside a fee, is that of some other rate.
fn gives_the_unit(text: &str) -> bool {
    let text = to_its_unit(text);
    let hints = Hints::new(text);
    let is_a_figure = |word: &str| {
        word.trim_start_matches('£').starts_with(|c: char| c.is_ascii_digit())
            && word.contains(['.', '£', 'p'])
    };
    let is_another = hints.names_a_charge()
        || hints.has("plus spread margin tariff")
        || text.rsplit(' ').take(4).any(is_a_figure);
    let is_of_prices = match hints.stated() {
        Some(Dimension::Price) => true,
        Some(Dimension::Money) => hints.has("price prices"),
        _ => hints.has_phrase("per kwh"),
    };
    is_of_prices && !is_another
}

fn scale_in(remark: &str) -> Result<Decimal, Problem> {
    let heading = Heading::new(to_its_unit(remark));
    let has_a_currency = heading.hints.stated() != Some(Dimension::Energy);
    scale(Unit::Price, heading.qualifier()).filter(|_| has_a_currency).ok_or_else(|| {
        let cause = format!("The unit in {} does not suit a price.", quote(remark));
        Problem::new(cause, "Give it in £/MWh or p/kWh.")
    })
}
