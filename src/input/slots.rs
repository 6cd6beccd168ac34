//! Finds the half-hours of a table with a day to a row: columns whose headings count up, or run through the day.

use super::Heading;
use super::text::{lists, squash};

const DAY: usize = 48;

/// The columns that give one quantity for each half-hour of a day, in order.
#[derive(Clone, Debug)]
pub struct Series {
    pub columns: Vec<usize>,
    /// They are headed by times of day, and not by numbers.
    pub is_timed: bool,
    /// What their headings say apart from that, such as `kWh`.
    pub label: String,
}

/// A series so far, with the position that its first heading gave.
struct Run {
    series: Series,
    stem: String,
    first: usize,
}

/// Gives the position in the day that a heading stands for.
type Parser = fn(&str) -> Option<usize>;

/// Each whole series. Times that open with 00:30 are the ends of their half-hours.
pub fn find(headings: &[Heading]) -> Vec<Series> {
    let mut found: Vec<Series> = Vec::new();
    if headings.len() < DAY - 2 {
        return found;
    }
    let parsers: [(Parser, bool); 3] = [
        (time, true),
        (|text| digit_groups(text).next()?.parse().ok(), false),
        (|text| digit_groups(text).next_back()?.parse().ok(), false),
    ];
    for (parse, is_timed) in parsers {
        let is_free =
            |(index, _): &(usize, &Heading)| !found.iter().any(|series| series.columns.contains(index));
        let runs = runs(headings.iter().enumerate().filter(is_free), parse, is_timed);
        // Headings such as "Col1" only count the columns, so any more than a day's may be a total.
        let is_whole = |run: &Run| match run.series.columns.len() {
            length if lists("col column field", &run.stem) => run.first <= 1 && length == DAY,
            length => run.first <= 1 && (DAY - 2..=DAY + 2).contains(&length),
        };
        found.extend(runs.into_iter().filter(is_whole).map(|run| run.series));
    }
    found.sort_by_key(|series| series.columns[0]);
    found
}

/// Whether so many headings are numbers or times that they must be meant for a day, though they make no series.
pub fn are_attempted(headings: &[Heading]) -> bool {
    headings.iter().filter(|heading| digit_groups(&heading.text).next().is_some()).count() >= DAY / 2
}

fn runs<'a>(headings: impl Iterator<Item = (usize, &'a Heading)>, parse: Parser, is_timed: bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (index, heading) in headings {
        let Some(position) = parse(&heading.text) else { continue };
        let label = label(&heading.text);
        let stem = squash(&label);
        let continues = |run: &&mut Run| {
            let (length, next) =
                (run.series.columns.len(), run.first.saturating_add(run.series.columns.len()));
            run.stem == stem
                && if is_timed { length < DAY && next % DAY == position % DAY } else { next == position }
        };
        match runs.iter_mut().find(continues) {
            Some(run) => run.series.columns.push(index),
            None => runs.push(Run {
                series: Series { columns: vec![index], is_timed, label },
                stem,
                first: position,
            }),
        }
    }
    runs
}

fn digit_groups(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty())
}

fn label(text: &str) -> String {
    let is_kept =
        |word: &&str| !word.is_empty() && !["am", "pm"].iter().any(|half| word.eq_ignore_ascii_case(half));
    text.split(|c: char| !c.is_alphabetic() && c != '£').filter(is_kept).collect::<Vec<_>>().join(" ")
}

/// Half-hours since midnight, from `3:30`, `[03:30]`, `03.30`, `3:30 am`, `03:30-04:00` or `330`.
fn time(text: &str) -> Option<usize> {
    // A spreadsheet may put a date before the time.
    let start =
        text.find(':').map_or(0, |colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let text = text[start..].to_ascii_lowercase();
    let mut groups = digit_groups(&text);
    let (mut hour, minutes): (usize, usize) = match (groups.next()?, groups.next()) {
        (hour, Some(minutes)) if hour.len() <= 2 && minutes.len() == 2 => {
            (hour.parse().ok()?, minutes.parse().ok()?)
        }
        (joined, _) => joined.parse::<usize>().ok().map(|number| (number / 100, number % 100))?,
    };
    match text.split(|c: char| !c.is_ascii_alphabetic()).find(|word| ["am", "pm"].contains(word)) {
        Some("am") => hour %= 12,
        Some(_) => hour = hour % 12 + 12,
        None => {}
    }
    (hour <= 24 && [0, 30].contains(&minutes)).then(|| hour * 2 + minutes / 30)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(heading: impl Fn(usize) -> String) -> Vec<(usize, bool, String)> {
        let headings: Vec<Heading> =
            (1..=48).flat_map(|n| heading(n).split(',').map(Heading::new).collect::<Vec<_>>()).collect();
        find(&headings).into_iter().map(|it| (it.columns.len(), it.is_timed, it.label)).collect()
    }

    #[test]
    fn times_are_found_in_any_spelling() {
        let spellings: [fn(usize, usize) -> String; 6] = [
            |hour, minute| format!("{hour}:{minute:02}"),
            |hour, minute| format!("[{:02}:{minute:02}]", hour % 24),
            |hour, minute| format!("{hour:02}.{minute:02}"),
            |hour, minute| (hour * 100 + minute).to_string(),
            |hour, minute| format!("1899-12-30 {hour:02}:{minute:02}:00"),
            |hour, minute| {
                format!("{}:{minute:02} {}", (hour + 11) % 12 + 1, if hour % 24 < 12 { "AM" } else { "PM" })
            },
        ];
        for spell in spellings {
            assert_eq!(series(|n| spell(n / 2, n % 2 * 30)), [(48, true, String::new())], "{}", spell(0, 30));
        }
    }

    #[test]
    fn series_may_be_interleaved() {
        assert_eq!(
            series(|n| format!("kWh_{n},Flag {n}")),
            [(48, false, "kWh".into()), (48, false, "Flag".into())]
        );
    }

    #[test]
    fn a_gap_or_a_late_start_is_no_series() {
        assert_eq!(series(|n| (n + usize::from(n > 20)).to_string()), []);
        assert_eq!(series(|n| format!("{}:{:02}", (n + 45) / 2 % 24, (n + 1) % 2 * 30)), []);
    }
}
