//! What a column's first cells show that it holds, whatever its heading.

use csv::StringRecord;
use jiff::civil::{Date, Time};
use rust_decimal::Decimal;

use super::moment::{self, Moment};
use super::text::{is_total, trim};
use super::{DateOrder, DecimalMark, number};

/// Inference looks at no more rows than this, so a long file costs it no more than a short one.
pub const SAMPLE_ROWS: usize = 200;
const MOST_WORDS: usize = 16;
const SHORTEST_DAY: i64 = 46;
const LONGEST_MONTH: i64 = 31;

/// Rows with their lines.
pub type Sample<'a> = &'a [(u32, StringRecord)];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Empty,
    Dates,
    /// Dates with times of day.
    Moments,
    /// Times of day alone, or spans of them.
    Times,
    Numbers,
    Words,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub kind: Kind,
    /// The different texts of its cells, up to a few more than any list of codes has.
    pub texts: Vec<String>,
    /// The cells that are numbers, in order.
    pub numbers: Vec<Decimal>,
    /// The cells as dates or times, if nearly all can be read so. A number can be, as `45292` or `20240101`.
    moments: Vec<Moment>,
    /// The cells as periods, such as `7` or `SP07`, if nearly all can be read so.
    periods: Vec<i64>,
}

impl Shape {
    pub fn of(sample: Sample, index: usize) -> Self {
        let is_data = |cells: &&StringRecord| {
            !cells.iter().map(trim).find(|cell| !cell.is_empty()).is_some_and(is_total)
        };
        let rows = sample.iter().map(|(_, cells)| cells).filter(is_data);
        let cells: Vec<&str> =
            rows.filter_map(|cells| cells.get(index).map(trim)).filter(|cell| !is_blank(cell)).collect();
        // A few cells may be labels of subtotals, footers or repeated headings.
        let with_digits = cells.iter().filter(|cell| cell.contains(|c: char| c.is_ascii_digit())).count();
        let is_most = |count: usize| count * 2 >= cells.len() && count * 10 >= with_digits * 8 && count > 0;
        let mut shape = Self {
            numbers: cells.iter().filter_map(|cell| number::parse_loose(cell, DecimalMark::Point)).collect(),
            moments: cells.iter().filter_map(|cell| as_moment(cell)).collect(),
            periods: cells
                .iter()
                .filter_map(|cell| number::period(cell))
                .filter(|it| (1..=50).contains(it))
                .collect(),
            ..Self::default()
        };
        if !is_most(shape.moments.len()) {
            shape.moments.clear();
        }
        if !is_most(shape.periods.len()) || shape.periods.len() < shape.numbers.len() {
            shape.periods.clear();
        }
        shape.kind = match cells.is_empty() {
            true => Kind::Empty,
            false if is_most(shape.numbers.len()) => Kind::Numbers,
            false => shape.as_time().unwrap_or(Kind::Words),
        };
        for cell in cells {
            if shape.texts.len() < MOST_WORDS && !shape.texts.iter().any(|text| text == cell) {
                shape.texts.push(cell.to_owned());
            }
        }
        shape
    }

    /// `Dates`, `Moments` or `Times`, if its cells can be read so.
    pub fn as_time(&self) -> Option<Kind> {
        let first = self.moments.first()?;
        let time = |moment: &Moment| moment.time.unwrap_or_default();
        Some(match first.date == Date::ZERO {
            true => Kind::Times,
            // Days may be written with a time, which is then much the same on every row.
            false if self.moments.iter().all(|it| time(it) == Time::midnight()) => Kind::Dates,
            false => Kind::Moments,
        })
    }

    /// Whether its dates follow on from one another, as figures that only look like dates would not.
    pub fn has_dates_in_sequence(&self) -> bool {
        let is_near = |pair: &&[Moment]| pair[0].date.duration_until(pair[1].date).as_hours().abs() <= 24;
        let is_recent = self.moments.iter().all(|moment| (2001..2060).contains(&moment.date.year()));
        is_recent
            && self.moments.windows(2).filter(is_near).count() * 10
                >= self.moments.len().saturating_sub(1) * 9
    }

    /// Whether its times reach further than the longest day.
    pub fn spans_days(&self) -> bool {
        let hours = || self.moments.iter().map(|moment| moment.instant().as_second() / 3600);
        hours().max() > hours().min().map(|first| first + 25)
    }

    pub fn is_on_half_hours(&self) -> bool {
        self.moments
            .iter()
            .filter_map(|moment| moment.time)
            .all(|time| time.minute() % 30 == 0 && time.second() == 0)
    }

    pub fn varies(&self) -> bool {
        match self.moments.first() {
            Some(first) => self.moments.iter().any(|moment| moment != first),
            None => self.texts.len() > 1,
        }
    }

    pub fn could_be_periods(&self) -> bool {
        !self.periods.is_empty()
    }

    /// Whether it counts through a day of half-hours, and not of hours. With many sites to a period, the
    /// sample may end before the day does.
    pub fn counts_periods(&self) -> bool {
        let steps: Vec<i64> =
            self.periods.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step != 0).collect();
        let ones = steps.iter().filter(|step| step.abs() == 1).count();
        let is_cut_short = self.periods.len() * 10 >= SAMPLE_ROWS * 9 && ones == steps.len() && ones > 4;
        // A solar site's days are short, but they start again, and run past any day of a month.
        let enough = if steps.iter().any(|step| *step < -1) { LONGEST_MONTH + 1 } else { SHORTEST_DAY };
        ones * 10 >= steps.len() * 9
            && ones > 0
            && (self.periods.iter().any(|it| *it >= enough) || is_cut_short)
    }

    /// The sum of the sampled numbers in all of `shapes`. It saturates, since no cell has been checked yet.
    pub fn sum(shapes: impl IntoIterator<Item = Self>) -> Decimal {
        shapes.into_iter().flat_map(|shape| shape.numbers).fold(Decimal::ZERO, Decimal::saturating_add)
    }

    pub fn has_negatives(&self) -> bool {
        self.numbers.iter().any(|number| *number < Decimal::ZERO)
    }

    /// Whether it never falls and often rises, as a meter's register, a running total or a row's number does.
    pub fn only_rises(&self) -> bool {
        let steps = || self.numbers.windows(2).map(|pair| pair[1] - pair[0]);
        let rises = steps().filter(|step| *step > Decimal::ZERO).count();
        rises > 8 && steps().filter(|step| *step < Decimal::ZERO).count() * 50 < rises
    }
}

pub fn is_blank(cell: &str) -> bool {
    !cell.contains(char::is_alphanumeric)
        || ["null", "n/a", "na"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A time of day alone has the date zero.
fn as_moment(cell: &str) -> Option<Moment> {
    if !cell.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let in_order = |order| moment::parse(cell, order);
    let time = || Some(Moment { date: Date::ZERO, ..moment::time_on(Date::ZERO, cell)? });
    moment::parse_iso(cell)
        .or_else(|| in_order(DateOrder::DayFirst))
        .or_else(|| in_order(DateOrder::MonthFirst))
        .or_else(time)
}

/// Whether a cell holds a number, a date or a time, and not a name.
pub fn is_a_value(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && (number::parse_loose(cell, DecimalMark::Point).is_some() || as_moment(cell).is_some())
}

/// Whether a cell is a date, written so that it could not be a figure.
pub fn is_a_date(cell: &str) -> bool {
    number::parse_plain(cell).is_none() && as_moment(cell).is_some_and(|moment| moment.date != Date::ZERO)
}

/// A date with no time of day.
pub fn is_a_day(cell: &str) -> bool {
    is_a_date(cell) && !cell.contains(':')
}

/// Whether most pairs of figures are too far apart to be two versions of one figure.
pub fn are_unlike(pairs: impl Iterator<Item = (Decimal, Decimal)>) -> bool {
    let (mut apart, mut all) = (0, 0);
    for (one, other) in pairs.filter(|(one, other)| !one.is_zero() || !other.is_zero()) {
        all += 1;
        apart += usize::from((one - other).abs() * Decimal::TEN > one.abs().max(other.abs()));
    }
    apart * 2 > all
}
