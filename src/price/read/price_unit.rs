//! The unit of system prices whose own headings give none.

use rust_decimal::{Decimal, dec};

use crate::input::{Column, Dimension, Heading, Hints, Table, Unit, Word, WordSet, scale};
use crate::model::{Problem, quote};

/// Apart from a date, all the words of a title that only names the prices or their unit.
const PLAIN: WordSet = {
    use Word::*;
    WordSet::of(&[
        Filler, Is, To, From, Price, Value, Imbalance, Buy, Sell, Sbp, Ssp, Settlement, Period, Month,
    ])
    .and(WordSet::of(&[Unit, Excluding, Vat, Currency, Kwh, Mwh]))
};
/// System prices are mostly above this in £/MWh, and below it in p/kWh.
const DIVIDING_PRICE: Decimal = dec!(25);

/// Whether a remark does no more than name the prices or their unit.
pub(super) fn is_plain(remark: &str) -> bool {
    Hints::new(to_its_unit(remark)).has_only(PLAIN) && !gives_a_rate(remark)
}

/// Whether a title is that of these prices, in any words, and not a word about some other rate.
fn is_their_title(title: &str) -> bool {
    let hints = Hints::new(to_its_unit(title));
    hints.has(Word::Price)
        && !hints
            .has(Word::Average | Word::Contract | Word::Markup | Word::Your | Word::Conversion | Word::Fee)
        && !hints.has_pair(Word::Unit, Word::Price)
        && !hints.names_another_price()
        && !gives_a_rate(title)
}

/// A rate is a small whole number beside the unit, or a figure with one point in it. One with two is a date.
fn gives_a_rate(text: &str) -> bool {
    let mut figures = text.split(|c: char| !c.is_ascii_digit() && c != '.');
    let words: Vec<String> = text.split(' ').map(str::to_lowercase).collect();
    let is_small = |word: &String| word.parse::<u8>().is_ok();
    let is_the_unit = |word: &String| word.contains("kwh") || word == "pence";
    let is_a_day =
        |at: usize| words.get(at + 1).is_some_and(|next| next == "to" || Hints::new(next).has(Word::Month));
    let is_a_rate = |(at, pair): (usize, &[String])| {
        is_small(&pair[0]) && is_the_unit(&pair[1])
            || is_the_unit(&pair[0]) && is_small(&pair[1]) && !is_a_day(at + 1)
    };
    figures.any(|figure| figure.trim_matches('.').matches('.').count() == 1)
        || words.windows(2).enumerate().any(is_a_rate)
}

/// The columns as prices, each in the unit of its own heading or else in the one that the file states.
pub(super) fn in_their_unit(table: &mut Table, columns: &mut [Column]) -> Result<(), Problem> {
    let heading = |column: &Column| column.index.map(|index| table.full_heading(index));
    let own = |column: &Column| heading(column).filter(|it| it.hints.stated().is_some());
    let bare = columns.iter().copied().find(|column| column.is_present() && own(column).is_none());
    let remark = bare.map(|column| remark_with_the_unit(table, column)).transpose()?.flatten();
    let in_pence =
        table.titles().find(|title| bare.is_some() && remark.is_none() && Hints::new(title).is_in_pence());
    let stated = remark.as_deref().map(scale_in).transpose()?;
    for column in columns {
        let scale = own(column).and_then(|it| scale(Unit::Price, it.qualifier())).or(stated);
        *column = Column { scale: scale.filter(|it| *it != Decimal::ONE), ..column.measuring(Unit::Price) };
    }
    if let Some(remark) = remark.filter(|_| stated != Some(Decimal::ONE)) {
        table.note(format!("The unit of the prices was taken from {}.", quote(&remark)));
    } else if let Some(title) = in_pence {
        table.note(format!("The prices were taken to be in £/MWh, though the file says {}.", quote(&title)));
    }
    Ok(())
}

/// Their own title gives the unit, unless it is in doubt. Any other mention of kWh may be about a tariff, and matters
/// only if the figures are small enough for it.
fn remark_with_the_unit(table: &Table, column: Column) -> Result<Option<String>, Problem> {
    let names = table.sheet().into_iter().chain([table.file_name()]).map(str::to_owned);
    let own: Vec<String> = table.titles().chain(names).collect();
    let numbers = column.index.map(|index| table.shape(index).numbers).unwrap_or_default();
    let are_small = numbers.iter().filter(|number| number.abs() < DIVIDING_PRICE).count() * 2 > numbers.len();
    let notes = table.cover_rows.iter().filter(|text| are_small && is_plain(text));
    let gives_it = |text: &&String| {
        let hints = Hints::new(to_its_unit(text));
        let is_of_prices = match hints.stated() {
            Some(Dimension::Price) => are_small || hints.is_in_pence() || !hints.has(Word::Kwh),
            Some(Dimension::Money) => hints.has(Word::Price) && !hints.is_per_unit(),
            _ => false,
        };
        is_of_prices && (is_plain(text) || is_their_title(text))
    };
    if let Some(text) = own.iter().chain(notes).find(gives_it) {
        return if is_in_doubt(text, are_small) { Err(unclear(text)) } else { Ok(Some(text.clone())) };
    }
    let may_give_it = |text: &&String| {
        let hints = Hints::new(text);
        let is_a_rate = hints.has(Word::Kwh) && (hints.has(Word::Currency) || hints.has(Word::Per));
        are_small && (is_a_rate || hints.is_in_pence() || text.contains("(p)") || hints.is_per_unit())
    };
    own.iter().find(may_give_it).map_or(Ok(None), |text| Err(unclear(text)))
}

/// A title that speaks of two units, or of kWh in words of its own, needs figures of the size that its first unit implies.
fn is_in_doubt(title: &str, are_small: bool) -> bool {
    let (whole, is_per_kwh) = (Hints::new(title), Hints::new(to_its_unit(title)).has(Word::Kwh));
    match whole.has(Word::Kwh) && whole.has(Word::Mwh) || whole.has(Word::Conversion) {
        true => is_per_kwh != are_small || whole.has(Word::Converted),
        false => is_per_kwh && !are_small && !is_plain(title),
    }
}

fn unclear(title: &str) -> Problem {
    Problem::new(
        format!("The file says {}, so these prices may be for each kWh, or for each MWh.", quote(title)),
        "Put their unit in their heading, or on a line of its own just above them: p/kWh or £/MWh.",
    )
}

/// The text as far as its first unit of energy. What follows may say how to convert to another.
fn to_its_unit(text: &str) -> &str {
    let lower = text.to_ascii_lowercase();
    ["kwh", "mwh"].iter().filter_map(|unit| lower.find(unit)).min().map_or(text, |at| &text[..at + 3])
}

fn scale_in(remark: &str) -> Result<Decimal, Problem> {
    let heading = Heading::new(to_its_unit(remark));

    scale(Unit::Price, heading.qualifier()).ok_or_else(|| {
        let cause = format!("The unit in {} does not suit a price.", quote(remark));
        Problem::new(cause, "Give it in £/MWh or p/kWh.")
    })
}
