//! Which settlement period a row belongs to: from a date and period, or from a time.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{AmbiguousOffset, Offset};

use crate::input::fields::{DATE, END, PERIOD, START};

use crate::input::moment::{self, Moment};
use crate::input::row::Cell;
use crate::input::{Clock, Column, Fault, Remembered, Row, Table, Word};
use crate::model::{LONDON, PERIOD_SECONDS, Problem, SettlementPeriod, When, quote};

const ASK_FOR_THE_HOUR: &str = "If the times are in UTC, say so. Otherwise give the period's number, or add the \
                                offset: +01:00 for the first time round and Z for the second.";

pub struct Timing {
    date: Column,
    /// The dates are those of the energy, so any date in the column of times must agree with them.
    is_date_of_supply: bool,
    period: Column,
    /// The column of times, and whether they end their periods.
    time: (Column, bool),
    clock: Option<Clock>,
    /// A heading names a clock that is neither London's nor UTC.
    is_foreign: bool,
    /// What the user gave for files that carry no date or period.
    given: When,
    last: Remembered<When>,
    previous: Option<DateTime>,
    /// The first row's time and the latest row's, as written.
    written: Option<(DateTime, DateTime)>,
    /// The rows have shown that 00:00 ends the day of its own date.
    midnight_ends_its_day: bool,
    repeated_hour: Option<RepeatedHour>,
    pub assumed_local: bool,
}

/// Progress through the hour that happens twice when the clocks go back.
struct RepeatedHour {
    descending: bool,
    /// The times have started the hour again.
    turned: bool,
    /// The rows reached it directly from the half-hour before, and no time has been given twice.
    led_in: bool,
    ambiguity: Problem,
}

impl Timing {
    pub fn new(table: &Table, clock: Option<Clock>, given: When) -> Self {
        let (date, start, end) = (table.column(&DATE), table.column(&START), table.column(&END));
        // A span is read as its start, whatever its heading says.
        let has_spans =
            |index: usize| table.shape(index).texts.first().is_some_and(|text| moment::is_a_span(text));
        let time = match end.index.filter(|_| !start.is_present()) {
            Some(index) => (end, !has_spans(index)),
            None => (start, false),
        };
        let stated =
            [time.0, date].into_iter().find_map(|column| table.full_heading(column.index?).hints.clock());
        let names_another_clock = |index: usize| {
            let text = table.full_heading(index).text.to_lowercase().replace(' ', "");
            table.full_heading(index).hints.has(Word::OtherClock)
                || ["utc+1", "gmt+1", "utc+01", "gmt+01"].iter().any(|it| text.contains(it))
        };
        let is_foreign = clock.is_none() && time.0.index.or(date.index).is_some_and(names_another_clock);
        let (period, clock) = (table.column(&PERIOD), clock.or(stated));
        let is_date_of_supply = date.index.zip(time.0.index).is_some_and(|(dates, times)| {
            let heading = table.full_heading(dates);
            // One date beside several days of times is the document's.
            let is_of_them_all = || !table.shape(dates).varies() && table.shape(times).spans_days();
            heading.closeness(&DATE) == Some(1) || !heading.hints.has(Word::Paperwork) && !is_of_them_all()
        });
        Self {
            date,
            is_date_of_supply,
            period,
            time,
            clock,
            is_foreign,
            given,
            last: Remembered::new(&[date, period, time.0]),
            previous: None,
            written: None,
            midnight_ends_its_day: false,
            repeated_hour: None,
            assumed_local: false,
        }
    }

    /// The last of the columns that say when a row is.
    pub fn last_index(&self) -> Option<usize> {
        let time = self.time.0.index.filter(|_| !self.period.is_present());
        self.date.index.max(self.period.index).max(time)
    }

    /// The column that gives the time of day, alone or with the date.
    pub fn time_column(&self) -> Column {
        if self.time.0.is_present() { self.time.0 } else { self.date }
    }

    /// The times of day of the first row and the last, if they were taken to start their periods.
    pub fn first_and_last_starts(&self) -> Option<(Time, Time)> {
        self.written.filter(|_| !self.time.1).map(|(first, last)| (first.time(), last.time()))
    }

    #[inline]
    pub fn read(&mut self, row: &Row) -> Result<When, Fault> {
        match self.last.recall(row).filter(|_| self.repeated_hour.is_none()) {
            Some(when) => Ok(when),
            None => self.work_out(row).map(|when| self.last.remember(row, when)),
        }
    }

    /// Call after the last row, which may have left a repeated hour unsettled.
    pub fn finish(&mut self) -> Option<Problem> {
        self.repeated_hour.take().filter(|hour| !hour.turned && !hour.led_in).map(|hour| hour.ambiguity)
    }

    fn work_out(&mut self, row: &Row) -> Result<When, Fault> {
        let has_numbers = self.period.is_present() && (self.date.is_present() || !self.time.0.is_present());
        if !has_numbers && let Some((column, moment)) = self.moment(row)? {
            let moment = self.in_sequence(row, column, moment)?;
            let period = self.period_at(row, column, moment)?;
            return Ok(if self.time.1 { period.offset(-1) } else { period }.into());
        }
        let date =
            if self.date.is_present() { Some(row.need(self.date, Row::date)?) } else { self.given.date };
        let number = if self.period.is_present() {
            Some(row.need(self.period, Row::period)?)
        } else {
            self.given.period.map(i64::from)
        };
        // A row for a period that does not exist is a fault in that period alone.
        let impossible = number
            .and_then(|number| number.try_into().ok())
            .map(|number| When { date, period: Some(number) });
        When::new(date, number)
            .map_err(|problem| Fault { when: impossible, problem: row.locate(self.period, problem) })
    }

    /// The row's time: whole in one cell, or a time of day beside a date.
    fn moment(&self, row: &Row) -> Cell<(Column, Moment)> {
        let column = self.time.0;
        if !column.is_present() {
            return Ok(row
                .moment(self.date)?
                .filter(|moment| moment.time.is_some())
                .map(|moment| (self.date, moment)));
        }
        let text = row.text(column);
        if moment::has_a_plain_date(text)
            || !matches!(text.find(':'), Some(1 | 2)) && moment::time_on(Date::ZERO, text).is_none()
        {
            let moment = row.need(column, Row::moment)?;
            return self.check_day(row, moment).map(|()| Some((column, moment)));
        }
        let date = match self.given.date.filter(|_| !self.date.is_present()) {
            Some(date) => date,
            None if self.date.is_present() => row.need(self.date, Row::date)?,
            None => {
                let cure = "Add a column for the date, or say which one it is.";
                return Err(row.refuse(column, "has no date to go with it", cure).cured_by("columns"));
            }
        };
        moment::time_on(date, text)
            .map(|moment| Some((column, moment)))
            .ok_or_else(|| row.refuse(column, "is not a time", "Write it as 13:30."))
    }

    /// A time may be up to an hour outside its row's date, since it may end the day or be on another clock.
    fn check_day(&self, row: &Row, moment: Moment) -> Result<(), Problem> {
        let day = self.is_date_of_supply.then(|| row.date(self.date).ok()).flatten().flatten();
        let Some(day) = day else { return Ok(()) };
        let minutes =
            moment.date.to_datetime(moment.time.unwrap_or_default()).duration_since(day.into()).as_mins();
        let may_be_utc = || {
            self.clock.is_none()
                && moment.offset.is_none()
                && LONDON.to_offset(moment.instant()) != Offset::UTC
        };
        let (cure, option) = match minutes {
            -60..0 if may_be_utc() => ("Say whether the times are in UTC or London's.", "clock"),
            -60..=1500 => return Ok(()),
            _ if SettlementPeriod::at(moment.instant()).date() == day && moment.offset.is_some() => {
                return Ok(());
            }
            _ => (
                "If the row's date is right, give the time alone, as 13:30. If not, leave its column out.",
                "columns",
            ),
        };
        let complaint = format!("is not on {}, which is this row's date", quote(row.text(self.date)));
        Err(row.refuse(self.time.0, &complaint, cure).cured_by(option))
    }

    /// A day's last half-hour is often said to end at 00:00 on that same day, which only the row before shows.
    fn in_sequence(&mut self, row: &Row, column: Column, mut moment: Moment) -> Result<Moment, Problem> {
        let written = moment.date.to_datetime(moment.time.unwrap_or_default());
        let (first, before) = self.written.unwrap_or((written, written));
        self.written = Some((first, written));
        let (midnight, last_start) = (Time::midnight(), jiff::civil::time(23, 30, 0, 0));
        if self.time.1 && before.date() == written.date() {
            self.midnight_ends_its_day |= (before.time(), written.time()) == (last_start, midnight);
            if self.midnight_ends_its_day && written.time() == midnight {
                moment.date = moment.date.tomorrow().unwrap_or(moment.date);
            } else if (before.time(), written.time()) == (midnight, last_start) {
                let cure = "Sort the rows from earliest to latest, or write the end of each day as 24:00.";
                return Err(row.refuse(
                    column,
                    "follows 00:00 on the same date, so that may mean either midnight",
                    cure,
                ));
            }
        } else if written.time() == midnight
            && (first, before) == (written.date().at(23, 0, 0, 0), written.date().at(23, 30, 0, 0))
        {
            // In summer, a settlement day starts at 23:00 UTC on the day before.
            let cure = "Give each time with its own date, or give the period's number.";
            return Err(row.refuse(
                column,
                "follows 23:30 on the same date, so the rows above may be for the day before",
                cure,
            ));
        }
        Ok(moment)
    }

    fn period_at(&mut self, row: &Row, column: Column, moment: Moment) -> Result<SettlementPeriod, Problem> {
        if self.is_foreign && moment.offset.is_none() {
            let cause = "The heading says that the times are neither London's nor UTC.";
            return Err(row.problem(
                column,
                cause,
                "Convert them to one of those, or write each with its offset.",
            ));
        }
        let mut instant = if moment.offset.is_some() || self.clock == Some(Clock::Utc) {
            moment.instant()
        } else {
            self.assumed_local |= self.clock.is_none();
            self.in_london(row, column, moment.date.to_datetime(moment.time.unwrap_or_default()))?
        };
        // A period may be said to end in its last minute, as at 00:29.
        let to_go = PERIOD_SECONDS - instant.as_second().rem_euclid(PERIOD_SECONDS);
        if self.time.1 && [1, 60].contains(&to_go) {
            instant = Timestamp::from_second(instant.as_second() + to_go).unwrap_or(instant);
        }
        if instant.as_second() % PERIOD_SECONDS != 0 {
            let cure =
                ["Give the time at which the period starts.", "Give the time at which the period ends."];
            return Err(row.refuse(
                column,
                "is not on the hour or the half-hour",
                cure[usize::from(self.time.1)],
            ));
        }
        Ok(SettlementPeriod::at(instant))
    }

    fn in_london(&mut self, row: &Row, column: Column, civil: DateTime) -> Result<Timestamp, Problem> {
        let previous = self.previous.replace(civil);
        let offset = match LONDON.to_ambiguous_timestamp(civil).offset() {
            AmbiguousOffset::Unambiguous { offset } => match self.repeated_hour.take() {
                Some(hour) if !hour.turned => return Err(hour.ambiguity),
                _ => offset,
            },
            AmbiguousOffset::Gap { .. } => {
                let cure = "If the times are in UTC, say so. Otherwise correct the time.";
                return Err(row
                    .refuse(column, "never happened in London: the clocks went forward over it", cure)
                    .cured_by("clock"));
            }
            AmbiguousOffset::Fold { before, after } => {
                let ambiguity = || {
                    row.refuse(column, "happened twice in London, as the clocks went back, and the order of the rows does not show which is meant", ASK_FOR_THE_HOUR).cured_by("clock")
                };
                let step = previous.map(|previous| civil.duration_since(previous).as_secs());
                let is_entering = self.repeated_hour.is_none();
                let hour = self.repeated_hour.get_or_insert_with(|| RepeatedHour {
                    descending: step.is_some_and(|step| step < 0),
                    turned: false,
                    led_in: step.is_some_and(|step| step.abs() == PERIOD_SECONDS),
                    ambiguity: ambiguity(),
                });
                hour.led_in &= step != Some(0);
                let goes_back =
                    !is_entering && step.is_some_and(|step| step != 0 && (step < 0) != hour.descending);
                if goes_back && std::mem::replace(&mut hour.turned, true) {
                    return Err(ambiguity());
                }
                if hour.turned == hour.descending { before } else { after }
            }
        };
        Ok(offset.to_timestamp(civil).unwrap_or_default())
    }
}
