//! Settlement days and periods, in London time.

use std::fmt;

use jiff::civil::Date;
use jiff::tz::{self, TimeZone};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::error::Problem;

pub static LONDON: TimeZone = tz::get!("Europe/London");

pub const PERIOD_SECONDS: i64 = 30 * 60;

/// Dates outside these years are taken for typing errors, and could overflow the arithmetic on times.
pub const YEARS: std::ops::RangeInclusive<i16> = 1990..=2199;

/// A half-hour that exists: its number is within its day's 46, 48 or 50. Days follow London's clock.
///
/// ```
/// use cashout::SettlementPeriod;
///
/// // In summer, a settlement day starts an hour before midnight UTC.
/// let period = SettlementPeriod::containing("2025-05-31T23:10Z".parse()?)?;
/// assert_eq!(period.to_string(), "2025-06-01 period 1");
/// assert_eq!(period.end().to_string(), "2025-05-31T23:30:00Z");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SettlementPeriod {
    date: Date,
    number: u8,
}

impl SettlementPeriod {
    /// The period with this number, counted from 1.
    ///
    /// # Errors
    ///
    /// If the day has no such period, or is not in the years 1990 to 2199.
    pub fn new(date: Date, number: i64) -> Result<Self, Problem> {
        check_year(date)?;
        // Every day has 46 periods, which spares most rows the time-zone look-up.
        let exists = |number: &u8| (1..=46).contains(number) || (47..=periods_in(date)).contains(number);
        match u8::try_from(number).ok().filter(exists) {
            Some(number) => Ok(Self { date, number }),
            None => {
                let count = periods_in(date);
                let why = match count {
                    46 => ", because the clocks go forward",
                    50 => ", because the clocks go back",
                    _ => "",
                };
                Err(Problem::new(
                    format!("There is no period {number} on {date}: that day has {count} periods{why}."),
                    format!("Give a period from 1 to {count}, or correct the date."),
                ))
            }
        }
    }

    /// The period that an instant falls in. A period includes its start, but not its end.
    ///
    /// # Errors
    ///
    /// If it is not in the years 1990 to 2199.
    pub fn containing(instant: Timestamp) -> Result<Self, Problem> {
        let period = Self::at(instant);
        check_year(period.date).map(|()| period)
    }

    /// The 46, 48 or 50 periods of a day, in order.
    ///
    /// # Errors
    ///
    /// If the day is not in the years 1990 to 2199.
    pub fn all_on(date: Date) -> Result<Vec<Self>, Problem> {
        check_year(date)?;
        Ok((1..=periods_in(date)).map(|number| Self { date, number }).collect())
    }

    /// Its settlement date.
    pub fn date(self) -> Date {
        self.date
    }

    /// Its number in the day, from 1.
    pub fn number(self) -> u8 {
        self.number
    }

    /// The instant at which it starts.
    pub fn start(self) -> Timestamp {
        after_periods(midnight(self.date), i64::from(self.number) - 1)
    }

    /// The instant at which the next one starts.
    pub fn end(self) -> Timestamp {
        after_periods(self.start(), 1)
    }
}

#[doc(hidden)]
impl SettlementPeriod {
    /// As `containing`, for an instant whose year has been checked.
    pub fn at(instant: Timestamp) -> Self {
        let date = LONDON.to_datetime(instant).date();
        let elapsed = instant.as_second() - midnight(date).as_second();
        let number = u8::try_from(elapsed / PERIOD_SECONDS + 1).unwrap_or(1);
        Self { date, number }
    }

    /// The period `count` half-hours later, or earlier if negative.
    pub fn offset(self, count: i64) -> Self {
        Self::at(after_periods(self.start(), count))
    }
}

impl fmt::Display for SettlementPeriod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} period {}", self.date, self.number)
    }
}

/// As much of a date and period as is known. A typed table may give neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct When {
    #[serde(rename = "settlementDate")]
    pub date: Option<Date>,
    #[serde(rename = "settlementPeriod")]
    pub period: Option<u8>,
}

impl When {
    pub fn new(date: Option<Date>, period: Option<i64>) -> Result<Self, Problem> {
        match (date, period) {
            (Some(date), Some(number)) => SettlementPeriod::new(date, number).map(Self::from),
            (None, Some(number)) if !(1..=50).contains(&number) => Err(Problem::new(
                format!("There is no period {number}: a day has at most 50."),
                "Give a period from 1 to 50.",
            )),
            _ => Ok(Self { date, period: period.and_then(|number| number.try_into().ok()) }),
        }
    }

    /// From the options `date` and `period`.
    pub fn chosen(date: Option<Date>, period: Option<u8>) -> Result<Self, Problem> {
        Self::new(date, period.map(i64::from)).map_err(|problem| problem.in_option("period"))
    }

    /// Whether `other` has as much of a date and period as this gives.
    pub fn selects(self, other: Self) -> bool {
        self.date.is_none_or(|date| other.date == Some(date))
            && self.period.is_none_or(|number| other.period == Some(number))
    }

    /// Whether neither gives a date or a period that the other contradicts.
    pub fn may_be(self, other: Self) -> bool {
        self.date.zip(other.date).is_none_or(|it| it.0 == it.1)
            && self.period.zip(other.period).is_none_or(|it| it.0 == it.1)
    }

    /// The error for a chosen date or period that files from `first` to `last` do not have.
    pub fn not_among(self, first: Self, last: Self) -> Problem {
        let held = if first == last { first.to_string() } else { format!("{first} to {last}") };
        let cause = format!("The files have nothing for {self}. They cover {held}.");
        let problem =
            Problem::new(cause, "Choose a period that they cover, or leave the date and period out.");
        problem.in_option(if self.period.is_some() { "period" } else { "date" })
    }

    pub fn settlement_period(self) -> Option<SettlementPeriod> {
        SettlementPeriod::new(self.date?, self.period?.into()).ok()
    }
}

impl From<SettlementPeriod> for When {
    fn from(period: SettlementPeriod) -> Self {
        Self { date: Some(period.date), period: Some(period.number) }
    }
}

impl fmt::Display for When {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.date, self.period) {
            (Some(date), Some(period)) => write!(f, "{date} period {period}"),
            (Some(date), None) => write!(f, "{date}"),
            (None, Some(period)) => write!(f, "period {period}"),
            (None, None) => f.write_str("the undated period"),
        }
    }
}

/// A settlement run. Later runs supersede earlier ones, and compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Run {
    /// Interim information.
    Ii,
    /// Initial settlement.
    Sf,
    /// First reconciliation.
    R1,
    /// Second reconciliation.
    R2,
    /// Third reconciliation.
    R3,
    /// Final reconciliation.
    Rf,
    /// After a dispute.
    Df,
}

#[doc(hidden)]
impl Run {
    pub const ALL: [Self; 7] = [Self::Ii, Self::Sf, Self::R1, Self::R2, Self::R3, Self::Rf, Self::Df];

    pub fn code(self) -> &'static str {
        ["II", "SF", "R1", "R2", "R3", "RF", "DF"][self as usize]
    }

    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|run| run.code().eq_ignore_ascii_case(code))
    }
}

/// The settlement periods in a day: 48, or 46 and 50 on the days when the clocks change.
pub fn periods_in(date: Date) -> u8 {
    let next = midnight(date.tomorrow().unwrap_or(date));
    u8::try_from((next.as_second() - midnight(date).as_second()) / PERIOD_SECONDS).unwrap_or(48)
}

fn check_year(date: Date) -> Result<(), Problem> {
    if YEARS.contains(&date.year()) {
        return Ok(());
    }
    let cause = format!("{date} is not in the years {} to {}.", YEARS.start(), YEARS.end());
    Err(Problem::new(cause, "Correct the date."))
}

fn midnight(date: Date) -> Timestamp {
    LONDON.to_timestamp(date.at(0, 0, 0, 0)).unwrap_or_default()
}

fn after_periods(start: Timestamp, count: i64) -> Timestamp {
    let span = SignedDuration::from_secs(count.saturating_mul(PERIOD_SECONDS));
    start.checked_add(span).unwrap_or(start)
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn clock_changes_make_short_and_long_days() {
        assert_eq!(periods_in(date(2024, 3, 31)), 46);
        assert_eq!(periods_in(date(2024, 4, 1)), 48);
        assert_eq!(periods_in(date(2023, 10, 29)), 50);
    }

    #[test]
    fn the_last_period_of_a_long_day_starts_at_half_past_eleven() {
        let period = SettlementPeriod::new(date(2023, 10, 29), 50).unwrap();
        assert_eq!(period.start().to_string(), "2023-10-29T23:30:00Z");
        assert_eq!(period.offset(1).to_string(), "2023-10-30 period 1");
    }

    #[test]
    fn a_short_day_has_no_period_47() {
        let problem = SettlementPeriod::new(date(2024, 3, 31), 47).unwrap_err();
        assert!(problem.cause.contains("46 periods"), "{problem}");
        assert!(SettlementPeriod::new(date(2024, 3, 31), 0).is_err());
    }

    #[test]
    fn a_summer_day_starts_an_hour_before_midnight_utc() {
        let period = SettlementPeriod::containing("2025-05-31T23:00Z".parse().unwrap()).unwrap();
        assert_eq!(period.to_string(), "2025-06-01 period 1");
    }

    #[test]
    fn a_day_lists_its_periods() {
        let periods = SettlementPeriod::all_on(date(2024, 3, 31)).unwrap();
        assert_eq!((periods.len(), periods[45].to_string()), (46, "2024-03-31 period 46".into()));
    }

    #[test]
    fn a_year_out_of_range_has_no_periods() {
        assert!(SettlementPeriod::new(date(9999, 12, 31), 1).is_err());
        assert!(SettlementPeriod::containing(Timestamp::MAX).is_err());
        assert!(SettlementPeriod::all_on(date(1989, 12, 31)).is_err());
    }
}
