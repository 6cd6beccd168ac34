//! Dates and times in the spellings that Elexon's files and spreadsheets use.

use jiff::civil::{Date, Time, date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;

use super::DateOrder;
use crate::model::{PERIOD_SECONDS, YEARS};

/// Bytes in a span from one date and time to another.
const LONGEST: usize = 80;
const ISO: &[u8] = b"0000-00-00";
const SLASHED: &[u8] = b"00/00/0000";
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A date, with as much of a time and an offset as the text gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    pub date: Date,
    pub time: Option<Time>,
    pub offset: Option<Offset>,
}

impl Moment {
    /// The instant, taking a time with no offset as UTC.
    pub fn instant(self) -> Timestamp {
        let civil = self.date.to_datetime(self.time.unwrap_or_default());
        self.offset.unwrap_or(Offset::UTC).to_timestamp(civil).unwrap_or_default()
    }
}

/// The common case, `2024-01-15` with or without a time, whose day and month cannot be confused.
pub fn parse_iso(text: &str) -> Option<Moment> {
    let ([year, month, day], rest) = split_after(ISO, text)?;
    with_any_time(Date::new(year, month as i8, day as i8).ok()?, rest)
}

/// Whether the text opens with a date in one of the two commonest forms, which is quick to tell.
pub fn has_a_plain_date(text: &str) -> bool {
    split_after(ISO, text).or_else(|| split_after(SLASHED, text)).is_some()
}

/// The three numbers of a date that is written just like `form`, and the text after it.
fn split_after<'a>(form: &[u8], text: &'a str) -> Option<([i16; 3], &'a str)> {
    let (day, rest) = text.split_at_checked(form.len())?;
    let (mut numbers, mut place) = ([0; 3], 0);
    for (byte, &expected) in day.bytes().zip(form) {
        match (byte, expected) {
            (b'0'..=b'9', b'0') => numbers[place] = numbers[place] * 10 + i16::from(byte - b'0'),
            _ if byte == expected => place += 1,
            _ => return None,
        }
    }
    (text.len() <= LONGEST && rest.is_ascii()).then_some((numbers, rest))
}

fn with_any_time(date: Date, rest: &str) -> Option<Moment> {
    let moment = match rest.as_bytes().first() {
        None => Moment { date, time: None, offset: None },
        // A hyphen may start the end of a span, and not an offset.
        Some(b'T' | b' ') if !rest.contains('-') => on_day(date, &rest[1..])?,
        Some(_) => return None,
    };
    YEARS.contains(&moment.date.year()).then_some(moment)
}

/// What to do about a date that was refused, where `examples` shows how to write one.
pub fn cure(examples: &str) -> String {
    format!("Write a real date in the years {} to {}, such as {examples}.", YEARS.start(), YEARS.end())
}

pub fn parse(text: &str, order: DateOrder) -> Option<Moment> {
    // A bill may have this form on every line, so it takes a short cut.
    let Some(([first, second, year], rest)) = split_after(SLASHED, text) else {
        return parse_any(text, order);
    };
    let (day, month) = if order == DateOrder::DayFirst { (first, second) } else { (second, first) };
    let date = Date::new(year, month as i8, day as i8).ok();
    date.and_then(|date| with_any_time(date, rest)).or_else(|| parse_any(text, order))
}

fn parse_any(text: &str, order: DateOrder) -> Option<Moment> {
    let is_foreign = |c: char| !c.is_ascii() && !c.is_whitespace() && c != '–';
    if text.len() > LONGEST || !text.is_ascii() && text.contains(is_foreign) {
        return None;
    }
    let plain = |c: char| match c {
        '–' => '-',
        _ if c.is_whitespace() => ' ',
        _ => c.to_ascii_lowercase(),
    };
    let text: String = text.trim_start_matches('\'').chars().map(plain).collect();
    let other = || match super::number::parse_plain(&text) {
        Some(days) => serial(&text, days),
        None => span(&text, |part| written(part, order)).or_else(|| written(&text, order)),
    };
    let moment = bmrs(&text).or_else(other)?;
    YEARS.contains(&moment.date.year()).then_some(moment)
}

/// `2021:04:01:00:22:33:GMT`, `20220319130000`, `202203191300` or `20220319`.
fn bmrs(text: &str) -> Option<Moment> {
    let (digits, offset) = match text.strip_suffix(":gmt") {
        Some(stamp) => (stamp.replace(':', ""), Some(Offset::UTC)),
        None => (text.to_owned(), None),
    };
    if ![8, 12, 14].contains(&digits.len()) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let pair = |at: usize| digits.get(at..at + 2)?.parse().ok();
    let time = match pair(8) {
        Some(hour) => Some(Time::new(hour, pair(10)?, pair(12).unwrap_or(0), 0).ok()?),
        None => None,
    };
    Some(Moment { date: Date::new(digits[..4].parse().ok()?, pair(4)?, pair(6)?).ok()?, time, offset })
}

/// A spreadsheet's count of days, which shows when a cell loses its date format.
fn serial(text: &str, days: Decimal) -> Option<Moment> {
    if text.find('.').unwrap_or(text.len()) != 5 {
        return None;
    }
    let seconds = i64::try_from((days * Decimal::from(86_400)).round()).ok()?;
    let civil = date(1899, 12, 30).at(0, 0, 0, 0).checked_add(SignedDuration::from_secs(seconds)).ok()?;
    Some(Moment { date: civil.date(), time: text.contains('.').then(|| civil.time()), offset: None })
}

fn written(text: &str, order: DateOrder) -> Option<Moment> {
    let Some(colon) = text.find(':') else {
        return Some(Moment { date: day(text, order)?, time: None, offset: None });
    };
    let before_hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let date = day(before_hour.strip_suffix('t').unwrap_or(before_hour), order)?;
    on_day(date, &text[before_hour.len()..])
}

/// Joins a date to a time such as `13:30`, `1:30 pm` or `13:30:00.000+01:00`.
pub fn on_day(date: Date, text: &str) -> Option<Moment> {
    let (digits, rest) =
        text.split_at(text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b':' | b'.')).count());
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut parts = whole.splitn(3, ':').map(|part| part.parse::<i8>().ok());
    let (mut hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let rest = rest.to_ascii_lowercase();
    let mut rest = rest.trim();
    for (half, added) in [("am", 0), ("pm", 12)] {
        if let Some(after) = rest.strip_prefix(half).filter(|_| (1..=12).contains(&hour)) {
            (hour, rest) = (hour % 12 + added, after.trim());
        }
    }
    let offset = if rest.is_empty() { None } else { Some(offset(rest)?) };
    let (date, hour) =
        if (hour, minute, second) == (24, 0, 0) { (date.tomorrow().ok()?, 0) } else { (date, hour) };
    let mut civil = date.to_datetime(Time::new(hour, minute, second, 0).ok()?);
    // A fraction of a second is dropped, unless that would put a drifting time in the half-hour before.
    if (minute % 30, second) == (29, 59) && fraction >= "5" {
        civil = civil.checked_add(SignedDuration::from_secs(1)).ok()?;
    }
    Some(Moment { date: civil.date(), time: Some(civil.time()), offset })
}

/// The start of a half-hour that is written with both its ends, as in `13:30 - 14:00` or an ISO interval.
fn span(text: &str, read: impl Fn(&str) -> Option<Moment>) -> Option<Moment> {
    let marks = text.match_indices(['-', '–', '—', '/']).chain(text.match_indices(" to "));
    let after = text.find(':').unwrap_or(0);
    marks.filter(|&(at, _)| at > after).find_map(|(at, mark)| {
        let (from, to) = (&text[..at], &text[at + mark.len()..]);
        let mut start = read(from.trim()).filter(|start| start.time.is_some())?;
        // The end of `23:30:00-00:00` is an offset.
        let is_an_offset = to.len() == 5 && from.matches(':').count() > 1;
        let mut end = match to {
            "pt30m" => return Some(start),
            _ => clock_time(start.date, to.trim()).or_else(|| read(to.trim())).filter(|_| !is_an_offset)?,
        };
        (start.offset, end.offset) = (start.offset.or(end.offset), end.offset.or(start.offset));
        let length = end.instant().as_second() - start.instant().as_second();
        // A half-hour may end in its last minute, at a midnight dated the same day, or as the clocks change.
        let is_a_half_hour = match start.time.map(|time| (time.hour(), time.minute()))? {
            _ if (PERIOD_SECONDS - 60..=PERIOD_SECONDS).contains(&length) => true,
            (23, 30) => length == -47 * PERIOD_SECONDS,
            (0, 30) => length == 3 * PERIOD_SECONDS,
            (1, 30) => length == -PERIOD_SECONDS,
            _ => false,
        };
        is_a_half_hour.then_some(start)
    })
}

/// Whether the text gives both ends of a half-hour, with dates or without.
pub fn is_a_span(text: &str) -> bool {
    [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().any(|order| {
        span(&text.to_lowercase(), |part| clock_time(Date::ZERO, part).or_else(|| written(part, order)))
            .is_some()
    })
}

/// A time of day with no date. Of a span such as `00:00 - 00:30`, it is the start.
pub fn time_on(date: Date, text: &str) -> Option<Moment> {
    let start = text.split(['-', '–', '—']).next()?.split(" to ").next()?.trim();
    let is_a_date = !start.contains(':') && text.matches('-').count() > 1;
    // In `1:00 - 1:30 pm`, the start alone would be taken for the morning.
    let is_partial = text.ends_with(['m', 'M']) && !start.ends_with(['m', 'M']);
    span(text, |part| clock_time(date, part))
        .or_else(|| clock_time(date, start).filter(|_| !is_a_date && !is_partial))
}

/// `13:30`, `13h30` or `1330`.
fn clock_time(date: Date, text: &str) -> Option<Moment> {
    let is_run_on = text.len() == 4 && text.bytes().all(|byte| byte.is_ascii_digit());
    match text.find(':') {
        Some(1 | 2) => on_day(date, text),
        None if matches!(text.find('h'), Some(1 | 2)) => on_day(date, &text.replacen('h', ":", 1)),
        None if is_run_on => on_day(date, &format!("{}:{}", &text[..2], &text[2..])),
        _ => None,
    }
}

fn offset(text: &str) -> Option<Offset> {
    let hours = match text {
        "z" | "utc" | "gmt" => 0,
        "bst" => 1,
        _ => {
            // No British file is a fraction of an hour from UTC, and `00:00-00:30` is a span, not an offset.
            let hours = text
                .strip_suffix(":00")
                .or(text.strip_suffix("00").filter(|_| text.len() == 5))
                .unwrap_or(text);
            hours.parse().ok().filter(|_| hours.starts_with(['+', '-']))?
        }
    };
    Offset::from_hours(hours).ok()
}

fn day(text: &str, order: DateOrder) -> Option<Date> {
    let abbreviates = |word: &str, name: &str| word.len() >= 3 && name.starts_with(word);
    let month =
        |word: &str| MONTHS.iter().position(|name| abbreviates(word, name)).map(|index| index as i8 + 1);
    // In `19jun24`, only the letters show where the parts meet.
    let letters = text.trim_matches(|c: char| c.is_ascii_digit());
    let spaced = month(letters).map(|_| text.replace(letters, &format!(" {letters} ")));
    let words: Vec<&str> = spaced
        .as_deref()
        .unwrap_or(text)
        .split(['-', '/', '.', ' ', ','])
        .filter(|word| !word.is_empty() && !WEEKDAYS.iter().any(|name| abbreviates(word, name)))
        .collect();
    let [first, second, third] = words[..] else { return None };
    let (year, month, day) = match (month(first), month(second)) {
        (None, named) if first.len() == 4 && first.parse::<u16>().is_ok() => {
            (first, named.or(second.parse().ok())?, third)
        }
        (Some(named), _) => (third, named, second),
        (_, Some(named)) => (third, named, first),
        _ if order == DateOrder::DayFirst => (third, second.parse().ok()?, first),
        _ => (third, first.parse().ok()?, second),
    };
    let day = ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day);
    let century = if year.len() == 2 { 2000 } else { 0 };
    Date::new(year.parse::<i16>().ok()? + century, month, day.parse().ok()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_day_in_many_spellings() {
        for text in [
            "2024-10-01",
            "2024/10/1",
            "20241001",
            "01/10/2024",
            "1.10.24",
            "01 October 2024",
            "1-Oct-24",
            "01OCT2024",
            "1st October 2024",
            "Tuesday, October 1, 2024",
            "45566",
            "2024:10:01:00:00:00:GMT",
        ] {
            assert_eq!(
                parse(text, DateOrder::DayFirst).map(|moment| moment.date),
                Some(date(2024, 10, 1)),
                "{text}"
            );
        }
    }

    #[test]
    fn one_instant_in_many_spellings() {
        for text in [
            "2024-10-01T13:30Z",
            "2024-10-01T14:30:00.0000000+01:00",
            "2024-10-01 14:30:00 +0100",
            "01/10/2024 1:30 PM",
            "1 Oct 2024 14:30 BST",
            "20241001133000",
            "45566.5625",
            "45566.56249996",
            "2024-10-01 13:29:59.997",
            "2024-10-01 13:30:00.003",
        ] {
            assert_eq!(
                parse(text, DateOrder::DayFirst).unwrap().instant().to_string(),
                "2024-10-01T13:30:00Z",
                "{text}"
            );
        }
    }

    #[test]
    fn the_short_cut_for_iso_dates_agrees_with_the_long_way() {
        for (text, is_iso) in [
            ("2024-10-01", true),
            ("2024-10-01 13:30", true),
            ("2024-12-31T24:00Z", true),
            ("2024-10-01T14:30:00.000+01:00", true),
            ("2024-10-1", false),
            ("2024-02-30", false),
            ("2024-10-01 Tue", false),
            ("1989-12-31", false),
            ("+024-10-01", false),
        ] {
            assert_eq!(parse_iso(text), parse(text, DateOrder::MonthFirst).filter(|_| is_iso), "{text}");
            assert_eq!(parse_iso(text).is_some(), is_iso, "{text}");
        }
    }

    #[test]
    fn a_half_hours_span_stands_for_its_start() {
        let read =
            |text| parse(text, DateOrder::DayFirst).map(|moment| (moment.date, moment.time, moment.offset));
        let (day, time) = (date(2024, 1, 15), Some(jiff::civil::time(23, 30, 0, 0)));
        for text in [
            "15.01.2024 23:30 - 16.01.2024 00:00",
            "15/01/2024 23:30 – 24:00",
            "2024-01-15 23:30-00:00",
            "15 Jan 2024 23:30:00 to 00:00:00",
        ] {
            assert_eq!(read(text), Some((day, time, None)), "{text}");
        }
        assert_eq!(read("2024-01-15T23:30:00-00:00"), Some((day, time, Some(Offset::UTC))));
        assert_eq!(read("15/01/2024 23:00 - 00:00"), None);
        assert_eq!(read("15/01/2024 13:30 - 15:00"), None);
        for text in ["31/03/2024 00:30-02:00", "27/10/2024 01:30-01:00"] {
            assert!(is_a_span(text), "{text}");
            assert_eq!(read(text).unwrap().2, None, "{text}");
        }
    }

    proptest::proptest! {
        #[test]
        fn the_short_cut_for_slashes_agrees_with_the_long_way(
            text in "[0-3][0-9]/[01][0-9]/(19|20|21)[0-9]{2}([ T,5]{0,2}[0-2]?[0-9]:[03]0(:00)?( ?(pm|Z|BST))?| Mon|[0-9])?",
        ) {
            for order in [DateOrder::DayFirst, DateOrder::MonthFirst] {
                assert_eq!(parse(&text, order), parse_any(&text, order));
            }
        }
    }

    #[test]
    fn refuses_what_is_no_date() {
        for text in [
            "",
            "31/02/2024",
            "04/23/2026",
            "2024-10",
            "0001-01-01",
            "2024-10-01 25:00",
            "2.02203E+13",
            "é:é",
        ] {
            assert_eq!(parse(text, DateOrder::DayFirst), None, "{text}");
        }
    }
}
