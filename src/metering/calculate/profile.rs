//! Daily profile coefficients, and their sum over a run of days: the fraction of yearly consumption (4.3.3).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::input::load::all;
use crate::input::record::Record;
use crate::metering::read::coefficients::TELL_APART;
use crate::metering::read::profile::{Parts, Profile, Span};
use crate::model::{Error, Problem};

/// So many equal rows for one day are hourly or half-hourly figures, and not repeats.
const SUSPECT_REPEATS: usize = 23;

/// The days from `first` to `last`, counting both.
pub fn days(first: Date, last: Date) -> i64 {
    last.duration_since(first).as_hours() / 24 + 1
}

/// A span with running totals, so that any sum takes two look-ups.
struct Link {
    span: Span,
    sum_before: Decimal,
    /// The last day before the next gap.
    unbroken_to: Date,
}

struct Series(Vec<Link>);

impl Series {
    fn new(mut spans: Vec<Record<Span>>, repeated: &mut usize) -> Result<Self, Problem> {
        spans.sort_by_key(|span| span.first);
        let given = spans.len();
        if let Some(run) =
            spans.chunk_by(|one, other| one.value == other.value).find(|run| run.len() >= SUSPECT_REPEATS)
        {
            let cause = format!(
                "{} has {} coefficients, as if each were for part of the day.",
                run[0].first,
                run.len()
            );
            return Err(run[0]
                .place
                .problem(cause, "Number the half-hours in a column called period, or give each day once."));
        }
        spans.dedup_by_key(|span| span.value);
        *repeated += given - spans.len();
        if let Some([earlier, later]) = spans.windows(2).find(|pair| pair[1].first <= pair[0].last) {
            let cause = format!("{} already has a coefficient, at {}.", later.first, earlier.place);
            return Err(later.place.problem(cause, TELL_APART));
        }
        let mut sum = Decimal::ZERO;
        let link = |span: Span| {
            let sum_before = sum;
            sum += span.daily * Decimal::from(days(span.first, span.last));
            Link { span, sum_before, unbroken_to: span.last }
        };
        let mut links: Vec<Link> = spans.into_iter().map(|span| span.value).map(link).collect();
        for index in (1..links.len()).rev() {
            if links[index - 1].span.last.tomorrow().ok() == Some(links[index].span.first) {
                links[index - 1].unbroken_to = links[index].unbroken_to;
            }
        }
        Ok(Self(links))
    }

    /// The error is the first day with no coefficient.
    fn sum(&self, first: Date, last: Date) -> Result<Decimal, Date> {
        let link = |day: Date| {
            let found = self.0.get(self.0.partition_point(|link| link.span.last < day));
            found.filter(|link| link.span.first <= day).ok_or(day)
        };
        let through = |link: &Link, day: Date| {
            link.sum_before + link.span.daily * Decimal::from(days(link.span.first, day))
        };
        let start = link(first)?;
        if start.unbroken_to < last {
            return Err(start.unbroken_to.tomorrow().unwrap_or(last));
        }
        Ok(through(link(last)?, last) - through(start, first) + start.span.daily)
    }
}

pub struct Coefficients {
    series: BTreeMap<Parts, Series>,
    /// Which parts the sets give, the most particular first.
    patterns: Vec<[bool; 5]>,
}

impl Coefficients {
    pub fn new(rows: Vec<Record<(Profile, Span)>>, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let mut sets = BTreeMap::<Parts, Vec<Record<Span>>>::new();
        for Record { when, version, place, value: (profile, span) } in rows {
            sets.entry(profile.parts()).or_default().push(Record { when, version, place, value: span });
        }
        let mut patterns: Vec<[bool; 5]> =
            sets.keys().map(|parts| parts.each_ref().map(|part| !part.is_empty())).collect();
        patterns.sort_by_key(|pattern| (Reverse(pattern.iter().filter(|given| **given).count()), *pattern));
        patterns.dedup();

        let mut repeated = 0;
        let series =
            all(sets.into_iter().map(|(parts, spans)| Ok((parts, Series::new(spans, &mut repeated)?))))?;
        if repeated > 0 {
            warnings.push(format!("Coefficients that were given twice were counted once: {repeated}."));
        }
        Ok(Self { series: series.into_iter().collect(), patterns })
    }

    /// FYC, from `first` to `last` inclusive.
    pub fn fraction(&self, profile: &Profile, first: Date, last: Date) -> Result<Decimal, Problem> {
        let set = self.set_for(profile);
        if set.is_none() && !self.series.is_empty() {
            return Err(Problem::new(
                format!(
                    "There is no profile coefficient for {first}{}: no set of them fits.",
                    profile.in_brackets()
                ),
                "Give the meter's rows the profile class, GSP group, SSC, TPR or register that its coefficients have.",
            ));
        }
        let sum = set.map_or(Err(first), |(_, series)| series.sum(first, last));
        sum.map_err(|day| {
            Problem::new(
                format!("There is no profile coefficient for {day}{}.", profile.in_brackets()),
                format!("Give one for every day from {first} to {last}, in a table with the columns date and coefficient."),
            )
        })
    }

    pub fn are_shared(&self, one: &Profile, other: &Profile) -> bool {
        self.set_for(one).zip(self.set_for(other)).is_some_and(|(one, other)| one.0 == other.0)
    }

    /// The most specific set that fits. If there is only one, it is used for any meter that does not contradict it.
    fn set_for(&self, profile: &Profile) -> Option<(&Parts, &Series)> {
        let wanted = profile.parts();
        let under = |pattern: &[bool; 5]| {
            let key: Parts =
                std::array::from_fn(|part| if pattern[part] { wanted[part].clone() } else { String::new() });
            self.series.get_key_value(&key)
        };
        let agrees =
            |parts: &Parts| parts.iter().zip(&wanted).all(|(a, b)| a.is_empty() || b.is_empty() || a == b);
        let lone =
            || self.series.first_key_value().filter(|(parts, _)| self.series.len() == 1 && agrees(parts));
        self.patterns.iter().find_map(under).or_else(lone)
    }
}
