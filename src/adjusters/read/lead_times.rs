//! The times in a start-up instruction, as hours before its window.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use rust_decimal::{Decimal, dec};

use crate::input::{Cell, Column, Kind, Row, Shape, moment, typed_number};
use crate::model::{LONDON, Problem, WORKING_PLACES, limits, round};

/// The limit on a lead time and on a window, in hours.
const LONGEST: Decimal = dec!(240);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    instant: Timestamp,
    is_dated: bool,
    /// London's offset then, if the cell gave none. Two such times are compared only if theirs are the same.
    unstated_offset: Option<Offset>,
}

pub fn moment(row: &Row, column: Column) -> Cell<Moment> {
    let clock = row.filled(column).and_then(|text| moment::on_day(Date::default(), text));
    let is_dated = clock.is_none();
    let Some(moment) = clock.map_or_else(|| row.moment(column), |clock| Ok(Some(clock)))? else {
        return Ok(None);
    };
    let instant = moment.instant();
    let unstated_offset = (is_dated && moment.offset.is_none()).then(|| LONDON.to_offset(instant));
    Ok(Some(Moment { instant, is_dated, unstated_offset }))
}

/// The hours from one time to the other, with any fault placed in `column`.
fn hours_between(
    row: &Row,
    column: Column,
    from: Option<Moment>,
    to: Option<Moment>,
) -> Result<Decimal, Problem> {
    let Some((from, to)) = from.zip(to).filter(|(from, to)| from.is_dated == to.is_dated) else {
        let cure =
            "Give windowStart in the same form, on this row or one above, or count the hours as in T-8.";
        return Err(row.refuse(column, "cannot be compared with the start of the window", cure));
    };
    if from.unstated_offset.zip(to.unstated_offset).is_some_and(|(one, other)| one != other) {
        let cure = "Write GMT or BST after each time.";
        return Err(row.refuse(
            column,
            "is across a change of the clocks from the start of the window",
            cure,
        ));
    }
    let seconds = Decimal::from(to.instant.as_second() - from.instant.as_second());
    Ok(round(seconds / dec!(3600), WORKING_PLACES))
}

/// Reads `T-8` as hours ahead, and `09:00` as a time. A bare `8` is hours ahead unless it could be a time.
pub fn lead_time(row: &Row, column: Column, opening: Option<Moment>) -> Cell<Decimal> {
    let Some(text) = row.filled(column) else { return Ok(None) };
    let is_padded = text.len() > 2 && text.starts_with('0') && text.as_bytes()[1].is_ascii_digit();
    let hours = match text.strip_prefix(['T', 't']).map(str::trim_start) {
        Some("") => Some(Decimal::ZERO),
        Some(rest) => rest.strip_prefix(['-', '−', '–']).and_then(|count| typed_number(count.trim()).ok()),
        None if text.contains(':') => Some(hours_between(row, column, moment(row, column)?, opening)?),
        None if is_padded || opening.is_some() => {
            return Err(row.refuse(
                column,
                "could be a time or a number of hours",
                "Write a time as 09:00, or hours as T-9.",
            ));
        }
        None => row.decimal_in(column, -limits::POWER..=limits::POWER)?,
    };
    let cure = "Give the hours before the window, as 8 or T-8, or a time before it. If that is on an earlier day, give \
                dates too. Leave a cancellation blank if it came after the window opened.";
    let complaint = format!("is not within the {LONGEST} hours before the window");
    let hours = hours.filter(|hours| (Decimal::ZERO..=LONGEST).contains(hours));
    hours.map(|hours| Some(hours.normalize())).ok_or_else(|| row.refuse(column, &complaint, cure))
}

/// Whether a column has times of day or counts of hours in it, however they are written.
pub fn may_be_lead_times(shape: &Shape) -> bool {
    let is_a_time = |text: &String| {
        let text = text.to_lowercase().replace(['−', '–'], "-").replace(" - ", "-");
        let mut words = text.split_whitespace();
        let counts_hours = |word: &str| {
            let count = word.trim_start_matches('t').trim_end_matches(char::is_alphabetic);
            typed_number(count).is_ok_and(|hours| hours.abs() <= LONGEST)
        };
        words.clone().next().is_some_and(counts_hours)
            || words.any(|word| word.starts_with("t-") || moment::time_on(Date::ZERO, word).is_some())
    };
    shape.kind == Kind::Moments || shape.kind != Kind::Dates && shape.texts.iter().any(is_a_time)
}

pub fn window_length(row: &Row, length: Column, opening: Option<Moment>, closes: Column) -> Cell<Decimal> {
    let is_impossible = |hours: Decimal| hours <= Decimal::ZERO || hours > LONGEST;
    let from_times =
        moment(row, closes)?.map(|closing| hours_between(row, closes, opening, Some(closing))).transpose()?;
    if from_times.is_some_and(is_impossible) {
        let cure = "Correct it. If the window runs past midnight, give dates.";
        return Err(row.refuse(closes, "does not follow the start of the window", cure));
    }
    let stated = row.decimal_in(length, Decimal::ZERO..=LONGEST)?;
    if stated.is_some_and(|hours| is_impossible(hours) || from_times.is_some_and(|other| other != hours)) {
        return Err(row.refuse(
            length,
            "is not the length of the window",
            "Give the hours for which the units are needed.",
        ));
    }
    Ok(stated.or(from_times).map(|hours| hours.normalize()))
}
