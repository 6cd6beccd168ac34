//! A power level through time, as straight lines between points.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

/// A straight line from one level in MW to another. Times are seconds since 1970 began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Segment {
    pub from: i64,
    pub level_from: Decimal,
    pub to: i64,
    pub level_to: Decimal,
}

impl Segment {
    pub fn level_at(&self, time: i64) -> Decimal {
        let rise = (self.level_to - self.level_from) * Decimal::from(time - self.from);
        self.level_from + rise.checked_div(Decimal::from(self.to - self.from)).unwrap_or_default()
    }

    /// The part between two times, if there is any.
    fn clipped(&self, from: i64, to: i64) -> Option<Self> {
        let (from, to) = (from.max(self.from), to.min(self.to));
        (from < to).then(|| Self { from, level_from: self.level_at(from), to, level_to: self.level_at(to) })
    }
}

/// A level at the start and end of a span of time in which it runs straight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    pub start: Decimal,
    pub end: Decimal,
}

impl Line {
    pub fn flat(level: Decimal) -> Self {
        Self { start: level, end: level }
    }

    /// The level a `fraction` of the way along.
    pub fn at(self, fraction: Decimal) -> Decimal {
        self.start + (self.end - self.start) * fraction
    }

    /// How far along the two lines cross, if they do so between their ends.
    pub fn crossing(self, other: Self) -> Option<Decimal> {
        let (before, after) = (self.start - other.start, self.end - other.end);
        let crosses =
            !before.is_zero() && !after.is_zero() && before.is_sign_positive() != after.is_sign_positive();
        crosses.then(|| before / (before - after))
    }

    pub fn plus(self, other: Self) -> Self {
        Self { start: self.start + other.start, end: self.end + other.end }
    }
}

/// Segments in time order that do not overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Profile {
    segments: Vec<Segment>,
}

/// What adding a segment did to a profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlay {
    Added,
    Repeated,
    Revised,
}

impl Profile {
    /// Lays a segment over whatever the profile had for its times.
    pub fn overlay(&mut self, new: Segment) -> Overlay {
        let first = self.segments.partition_point(|old| old.to <= new.from);
        let last = self.segments.partition_point(|old| old.from < new.to).max(first);
        let covered = &self.segments[first..last];
        if covered == [new] {
            return Overlay::Repeated;
        }
        let effect = if covered.is_empty() { Overlay::Added } else { Overlay::Revised };
        let head = covered.first().and_then(|old| old.clipped(old.from, new.from));
        let tail = covered.last().and_then(|old| old.clipped(new.to, old.to));
        self.segments.splice(first..last, [head, Some(new), tail].into_iter().flatten());
        effect
    }

    /// The first and last times.
    pub fn span(&self) -> Option<(i64, i64)> {
        Some((self.segments.first()?.from, self.segments.last()?.to))
    }

    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    pub fn times(&self) -> impl Iterator<Item = i64> {
        self.segments.iter().flat_map(|segment| [segment.from, segment.to])
    }

    /// The level between two times that have no point between them; `None` outside the profile.
    pub fn within(&self, from: i64, to: i64) -> Option<Line> {
        let index = self.segments.partition_point(|segment| segment.to <= from);
        let mut segment = *self.segments.get(index)?;
        if segment.from > from {
            let earlier = self.segments.get(index.checked_sub(1)?)?;
            segment = Segment {
                from: earlier.to,
                level_from: earlier.level_to,
                to: segment.from,
                level_to: segment.level_from,
            };
        }
        Some(Line { start: segment.level_at(from), end: segment.level_at(to) })
    }

    /// As `within`, but zero before the first point and held level after the last (T3.2, T3.3).
    pub fn held(&self, from: i64, to: i64) -> Line {
        let ended = self.segments.last().filter(|last| last.to <= from);
        self.within(from, to).unwrap_or_else(|| Line::flat(ended.map_or(Decimal::ZERO, |last| last.level_to)))
    }
}
