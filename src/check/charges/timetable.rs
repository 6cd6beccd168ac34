//! Roughly when each settlement run happens and is paid. Elexon's yearly calendars have the exact dates.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday};

use crate::model::Run;

pub const CAVEAT: &str = "These dates are approximate: they count working days, leaving out the usual bank \
    holidays of England and Wales. Elexon's yearly calendars give the exact ones, and a shorter timetable is \
    planned from July 2027.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Milestone {
    pub run: Run,
    /// For DF, the latest that it can be.
    pub runs_on: Date,
    pub paid_on: Option<Date>,
}

/// Every run for a settlement day, in order. The offsets are those of BSCP01 version 30.
pub fn timetable(day: Date) -> [Milestone; 7] {
    let after = |count: usize| {
        day.series(1.day()).skip(1).filter(|&date| is_working_day(date)).nth(count - 1).unwrap_or(day)
    };
    let reconciliation = |paid: usize| (after(paid - 4), Some(after(paid)));
    Run::ALL.map(|run| {
        let (runs_on, paid_on) = match run {
            Run::Ii => (after(5), None),
            Run::Sf => {
                (after(16), day.saturating_add(29.days()).series(1.day()).find(|&date| is_working_day(date)))
            }
            Run::R1 => reconciliation(39),
            Run::R2 => reconciliation(84),
            Run::R3 => reconciliation(154),
            Run::Rf => reconciliation(292),
            Run::Df => (day.saturating_add(28.months()), None),
        };
        Milestone { run, runs_on, paid_on }
    })
}

/// What a run is called, and what it bills.
pub fn purpose(run: Run) -> &'static str {
    match run {
        Run::Ii => "Interim information: nothing is billed",
        Run::Sf => "Initial settlement: bills the full amount",
        Run::R1 => "First reconciliation: bills the change",
        Run::R2 => "Second reconciliation: bills the change",
        Run::R3 => "Third reconciliation: bills the change",
        Run::Rf => "Final reconciliation: bills the change",
        Run::Df => "Only after a dispute, and by this date",
    }
}

fn is_working_day(date: Date) -> bool {
    let is_monday = date.weekday() == Weekday::Monday;
    let is_holiday = match (date.month(), date.day()) {
        (1, 1) | (12, 25 | 26) => true,
        // These stand in for a holiday that fell on the weekend.
        (1, 2 | 3) => is_monday,
        (12, 27 | 28) => is_monday || date.weekday() == Weekday::Tuesday,
        (5, 1..=7 | 25..) | (8, 25..) => is_monday,
        (3 | 4, _) => [-2, 1].contains(&(date.day_of_year() - easter(date))),
        _ => false,
    };
    !is_holiday && !matches!(date.weekday(), Weekday::Saturday | Weekday::Sunday)
}

/// Easter Sunday in the year of `date`, as a day of that year: the Sunday after the Paschal full moon.
fn easter(date: Date) -> i16 {
    let (year, century) = (date.year(), date.year() / 100);
    let golden = year % 19;
    let moon = (century - century / 4 - (8 * century + 13) / 25 + 19 * golden + 15) % 30;
    let moon = moon - i16::from(moon == 29 || moon == 28 && golden > 10);
    let weekday = (year + year / 4 + moon + 2 - century + century / 4) % 7;
    let march_28 = 87 + i16::from(date.in_leap_year());
    march_28 + moon - weekday
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn knows_the_bank_holidays_of_2021() {
        let weekdays_off: Vec<String> = date(2021, 1, 1)
            .series(1.day())
            .take(365)
            .filter(|&day| day.weekday().to_monday_one_offset() <= 5 && !is_working_day(day))
            .map(|day| day.to_string()[5..].to_owned())
            .collect();
        assert_eq!(weekdays_off, ["01-01", "04-02", "04-05", "05-03", "05-31", "08-30", "12-27", "12-28"]);
    }

    #[test]
    fn finds_early_and_late_easters() {
        for sunday in [date(2008, 3, 23), date(2011, 4, 24), date(2024, 3, 31), date(2038, 4, 25)] {
            assert_eq!(easter(sunday), sunday.day_of_year(), "{sunday}");
        }
    }

    #[test]
    fn counts_working_days_from_the_day_after() {
        let [interim, initial, first, ..] = timetable(date(2021, 11, 1));
        assert_eq!((interim.runs_on, interim.paid_on), (date(2021, 11, 8), None));
        assert_eq!((initial.runs_on, initial.paid_on), (date(2021, 11, 23), Some(date(2021, 11, 30))));
        assert_eq!((first.runs_on, first.paid_on), (date(2021, 12, 20), Some(date(2021, 12, 24))));
    }
}
