//! Roughly when each settlement run happens and is paid. Elexon's yearly calendars have the exact dates.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};

use crate::model::{Money, Run};

/// The least error for which a Trading Dispute can be raised.
pub const DISPUTE_THRESHOLD: Money = Money::exactly(rust_decimal::dec!(3000));

/// The first settlement day whose final run is reported to come at 7 months.
const SHORTER_FROM: Date = date(2026, 10, 1);

/// How far the dates for a settlement day can be trusted.
pub fn caveat(day: Date) -> String {
    let change = if day < SHORTER_FROM {
        ""
    } else {
        " For settlement days from 1 October 2026, RF is reported to come at 7 months in place of 14, as settlement \
         moves to half-hourly. That is unconfirmed, and what becomes of R3 is not known. A still shorter timetable is \
         planned from July 2027, and is not shown."
    };
    format!(
        "These dates are approximate: they count working days, leaving out the usual bank holidays of England and \
         Wales. Elexon's yearly calendars give the exact ones.{change}"
    )
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Milestone {
    pub run: Run,
    /// For DF, the latest that it can be. `None` if it is not known.
    pub runs_on: Option<Date>,
    pub paid_on: Option<Date>,
    pub is_unconfirmed: bool,
}

impl Milestone {
    pub const HEADINGS: [&str; 4] = ["Run", "About", "Paid about", "What it is"];

    pub fn cells(self, write: impl Fn(Date) -> String) -> Vec<String> {
        let doubt = if self.is_unconfirmed { " (unconfirmed)" } else { "" };
        vec![
            self.run.code().into(),
            self.runs_on.map_or("Not known".into(), |day| write(day) + doubt),
            self.paid_on.map(write).unwrap_or_default(),
            purpose(self.run).into(),
        ]
    }
}

/// Every run for a settlement day, in order. The offsets are those of BSCP01 version 30.
pub fn timetable(day: Date) -> [Milestone; 7] {
    let working_days = |from: Date| from.series(1.day()).filter(|&date| is_working_day(date));
    let after = |count: usize| working_days(day.saturating_add(1.day())).nth(count - 1);
    let reconciliation = |paid: usize| (after(paid - 4), after(paid));
    Run::ALL.map(|run| {
        let is_unconfirmed = day >= SHORTER_FROM && matches!(run, Run::R3 | Run::Rf);
        let (runs_on, paid_on) = match run {
            Run::Ii => (after(5), None),
            Run::Sf => (after(16), working_days(day.saturating_add(29.days())).next()),
            Run::R1 => reconciliation(39),
            Run::R2 => reconciliation(84),
            Run::R3 if is_unconfirmed => (None, None),
            Run::R3 => reconciliation(154),
            Run::Rf if is_unconfirmed => {
                let mut days = working_days(day.saturating_add(7.months()));
                (days.next(), days.nth(3))
            }
            Run::Rf => reconciliation(292),
            Run::Df => (Some(day.saturating_add(28.months())), None),
        };
        Milestone { run, runs_on, paid_on, is_unconfirmed }
    })
}

/// The 20th working day after a run, by which a dispute must in general be raised. This is unconfirmed.
pub fn dispute_deadline(day: Date, run: Run) -> Option<Date> {
    let after = timetable(day)[run as usize].runs_on?.series(1.day()).skip(1);
    after.filter(|&date| is_working_day(date)).nth(19)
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
        assert_eq!((interim.runs_on, interim.paid_on), (Some(date(2021, 11, 8)), None));
        assert_eq!((initial.runs_on, initial.paid_on), (Some(date(2021, 11, 23)), Some(date(2021, 11, 30))));
        assert_eq!((first.runs_on, first.paid_on), (Some(date(2021, 12, 20)), Some(date(2021, 12, 24))));
    }

    #[test]
    fn the_final_run_comes_at_seven_months_from_october_2026() {
        let [.., third, last, _] = timetable(date(2026, 9, 30));
        assert!(third.runs_on.is_some() && !last.is_unconfirmed);
        assert!(last.runs_on > Some(date(2027, 11, 1)));
        // 1 May 2027 is a Saturday, and the Monday is a holiday.
        let [.., third, last, _] = timetable(date(2026, 10, 1));
        assert_eq!((third.runs_on, last.is_unconfirmed), (None, true));
        assert_eq!((last.runs_on, last.paid_on), (Some(date(2027, 5, 4)), Some(date(2027, 5, 10))));
    }
}
