//! Many periods filtered, sorted and thinned, for a view that cannot show them all at once.

use std::cmp::Reverse;
use std::ops::Range;

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::calculate::PeriodFailure;
use super::report::{Overview, PeriodReport, Span};
use super::steps::Side;
use crate::model::{Price, When};

/// One period's result. Every list of these is in time order.
pub type Summary = Result<PeriodReport, PeriodFailure>;

pub fn when(summary: &Summary) -> When {
    summary.as_ref().map_or_else(|failure| failure.when, PeriodReport::when)
}

/// A stretch of time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    pub from: Option<Date>,
    pub to: Option<Date>,
    /// Narrows it further, to these positions.
    pub zoom: Option<Range<usize>>,
}

impl Extent {
    /// The positions of the periods between its dates.
    pub fn by_date(&self, periods: &[Summary]) -> Range<usize> {
        let start = periods.partition_point(|it| when(it).date < self.from);
        let end = periods.partition_point(|it| self.to.is_none() || when(it).date <= self.to);
        start..end.max(start)
    }

    pub fn positions(&self, periods: &[Summary]) -> Range<usize> {
        let dated = self.by_date(periods);
        let within = |position: usize| position.clamp(dated.start, dated.end);
        let zoomed = self.zoom.as_ref().map(|zoom| within(zoom.start)..within(zoom.end));
        zoomed.filter(|zoomed| !zoomed.is_empty()).unwrap_or(dated)
    }
}

/// What a period must have to be listed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Filter {
    /// Under dual pricing, either price may be the one within these bounds.
    pub least: Option<Price>,
    pub most: Option<Price>,
    /// `Buy` for a system that was short.
    pub side: Option<Side>,
    /// The name of a unit that priced it, in any case. If no unit has just that name, it is a part of one.
    pub unit: String,
    pub differs_from_elexon: bool,
}

impl Filter {
    /// The positions that pass. A period that could not be priced passes only when nothing is asked of it.
    pub fn select(&self, periods: &[Summary], positions: Range<usize>) -> Vec<usize> {
        let unit = self.unit.trim().to_lowercase();
        let mut names = periods.iter().flatten().flat_map(|period| &period.priced_by);
        let is_a_whole_name = !unit.is_empty() && names.any(|name| name.to_lowercase() == unit);
        let is_the_unit = |name: String| if is_a_whole_name { name == unit } else { name.contains(&unit) };
        let is_in_bounds = |price: Price| {
            self.least.is_none_or(|least| price >= least) && self.most.is_none_or(|most| price <= most)
        };
        let passes = |period: &PeriodReport| {
            [period.system_buy_price, period.system_sell_price]
                .into_iter()
                .any(|it| is_in_bounds(it.rounded(2)))
                && self.side.is_none_or(|side| period.net_imbalance_volume.and_then(Side::of) == Some(side))
                && (unit.is_empty() || period.priced_by.iter().any(|name| is_the_unit(name.to_lowercase())))
                && (!self.differs_from_elexon || period.comparison.as_ref().is_some_and(|it| !it.matches))
        };
        let is_open = *self == Self::default();
        positions.filter(|&position| periods[position].as_ref().map_or(is_open, passes)).collect()
    }
}

/// A column of the table of periods, or of days or months.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Column {
    #[default]
    Time,
    Count,
    /// For a day or a month, the mean.
    Price,
    SellPrice,
    Highest,
    Lowest,
    HoursNegative,
    /// For a day or a month, the share of it that was short.
    Niv,
    Elexon,
    Unit,
}

/// How the table is set out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arrangement {
    /// `None` for a row to each period.
    pub by: Option<Span>,
    pub column: Column,
    pub descending: bool,
}

/// A number or a name to sort by. A row that has neither comes last.
type Key<'a> = Option<(Decimal, &'a str)>;

fn number(value: Option<impl Into<Decimal>>) -> Key<'static> {
    value.map(|value| (value.into(), ""))
}

impl Arrangement {
    /// Rows that tie stay in time order.
    pub fn sort_periods(self, positions: &mut [usize], periods: &[Summary]) {
        self.sort(positions, &|position| {
            let period = || periods[position].as_ref().ok();
            match self.column {
                Column::Price => number(Some(period()?.system_buy_price)),
                Column::SellPrice => number(Some(period()?.system_sell_price)),
                Column::Niv => number(period()?.net_imbalance_volume),
                Column::Elexon => number(period()?.comparison.as_ref().map(|it| u8::from(!it.matches))),
                Column::Unit => Some((Decimal::ZERO, period()?.priced_by.first()?)),
                _ => number(Some(position)),
            }
        });
    }

    pub fn sort_overviews(self, positions: &mut [usize], overviews: &[Overview]) {
        self.sort(positions, &|position| {
            let figures = &overviews[position].figures;
            match self.column {
                Column::Count => number(Some(overviews[position].periods)),
                Column::Price => number(Some(figures.mean_buy_price)),
                Column::SellPrice => number(Some(figures.mean_sell_price)),
                Column::Highest => number(Some(figures.highest.price)),
                Column::Lowest => number(Some(figures.lowest.price)),
                Column::HoursNegative => number(Some(figures.hours_negative)),
                Column::Niv => number(figures.share_short),
                Column::Unit => Some((Decimal::ZERO, &figures.most_often_priced_by.first()?.name)),
                _ => number(Some(position)),
            }
        });
    }

    fn sort<'a>(self, positions: &mut [usize], key: &dyn Fn(usize) -> Key<'a>) {
        positions.sort_by_cached_key(|&position| {
            let key = key(position);
            (key.is_none(), key.filter(|_| !self.descending), Reverse(key))
        });
    }
}

/// The positions worth drawing, in order. A long run is cut into `slices`, and each keeps the periods with its highest
/// and lowest price and NIV, so that no peak is lost. The first and the last are always kept.
pub fn peaks(periods: &[Summary], positions: Range<usize>, slices: usize) -> Vec<usize> {
    let priced: Vec<(usize, &PeriodReport)> =
        positions.filter_map(|position| Some((position, periods[position].as_ref().ok()?))).collect();
    let heights: [fn(&PeriodReport) -> Option<Decimal>; 4] = [
        |period| Some(period.system_buy_price.value()),
        |period| Some(-period.system_sell_price.value()),
        |period| period.net_imbalance_volume.map(Into::into),
        |period| period.net_imbalance_volume.map(|niv| -niv.value()),
    ];
    let width = if priced.len() <= slices * heights.len() { 1 } else { priced.len().div_ceil(slices) };
    let mut kept: Vec<usize> = priced.first().map(|first| first.0).into_iter().collect();
    for slice in priced.chunks(width) {
        let mut tops =
            heights.map(|height| slice.iter().min_by_key(|(_, it)| Reverse(height(it))).map(|it| it.0));
        tops.sort();
        kept.extend(tops.into_iter().flatten());
    }
    kept.extend(priced.last().map(|last| last.0));
    kept.dedup();
    kept
}
