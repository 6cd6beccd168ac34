//! Many periods in a few figures, for each day or month.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use jiff::ToSpan;
use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{FailureReport, PeriodReport, PriceReport};
use crate::input::FileReport;
use crate::model::{Price, Problem, WORKING_PLACES, When, periods_in, round};
use crate::output::{Value, to_csv};

/// How many of the units that priced the most periods are named.
const NAMED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Span {
    Day,
    Month,
}

impl Span {
    fn days(self, date: Date) -> (Date, Date) {
        match self {
            Self::Day => (date, date),
            Self::Month => (date.first_of_month(), date.last_of_month()),
        }
    }
}

/// A day or a month.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Overview {
    pub first_date: Date,
    pub last_date: Date,
    pub periods: usize,
    /// The half-hours of these days that are in none of the figures.
    pub missing_periods: usize,
    #[serde(flatten)]
    pub figures: Statistics,
}

/// Under dual pricing, the highest price is a System Buy Price, and the lowest a System Sell Price.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Statistics {
    /// Each half-hour weighs the same.
    pub mean_buy_price: Price,
    pub mean_sell_price: Price,
    pub highest: Extreme,
    pub lowest: Extreme,
    pub hours_negative: Decimal,
    /// From 0 to 1, of the periods that have a Net Imbalance Volume.
    pub share_short: Option<Decimal>,
    pub most_often_priced_by: Vec<Tally>,
}

/// A price, with the first period that had it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Extreme {
    pub price: Price,
    #[serde(flatten)]
    pub when: When,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub name: String,
    pub periods: usize,
}

/// `periods` are in time order, and so is the result.
pub fn overviews(periods: &[&PeriodReport], span: Span) -> Result<Vec<Overview>, Problem> {
    if let Some(period) = periods.iter().find(|period| period.start_time.is_none()) {
        let lacking = if period.settlement_date.is_none() { "date" } else { "period" };
        return Err(Problem::new(
            format!("A summary by day or month needs the {lacking} of every half-hour, and one has none."),
            format!("Add a column for the {lacking}, or give it as an option."),
        )
        .in_option("by"));
    }
    let days = |period: &PeriodReport| period.settlement_date.map(|date| span.days(date));
    let groups = periods.chunk_by(|a, b| days(a) == days(b));
    Ok(groups.filter_map(|group| Overview::new(days(group.first()?)?, group)).collect())
}

impl Overview {
    fn new((first_date, last_date): (Date, Date), periods: &[&PeriodReport]) -> Option<Self> {
        let days = first_date.series(1.day()).take_while(|&date| date <= last_date);
        let half_hours: usize = days.map(|date| usize::from(periods_in(date))).sum();
        Some(Self {
            first_date,
            last_date,
            periods: periods.len(),
            missing_periods: half_hours.saturating_sub(periods.len()),
            figures: Statistics::of(periods)?,
        })
    }
}

impl Statistics {
    /// `None` if there are no periods.
    pub fn of(periods: &[&PeriodReport]) -> Option<Self> {
        let mean = |price: fn(&PeriodReport) -> Price| {
            Price::weighted_mean(periods.iter().map(|period| (Decimal::ONE, price(period))))
        };
        let highest = periods.iter().min_by_key(|period| Reverse(period.system_buy_price))?;
        let lowest = periods.iter().min_by_key(|period| period.system_sell_price)?;
        let negative = periods.iter().filter(|period| period.system_sell_price.is_negative()).count();
        let nivs = || periods.iter().filter_map(|period| period.net_imbalance_volume);
        let short = Decimal::from(nivs().filter(|niv| niv.is_positive()).count());
        Some(Self {
            mean_buy_price: mean(|period| period.system_buy_price)?,
            mean_sell_price: mean(|period| period.system_sell_price)?,
            highest: Extreme { price: highest.system_buy_price, when: highest.when() },
            lowest: Extreme { price: lowest.system_sell_price, when: lowest.when() },
            hours_negative: (Decimal::from(negative) / Decimal::TWO).normalize(),
            share_short: short
                .checked_div(nivs().count().into())
                .map(|share| round(share, WORKING_PLACES).normalize()),
            most_often_priced_by: most_often(periods),
        })
    }

    /// `A (12)`, for each unit that is named.
    pub fn pricers_in_words(&self) -> impl Iterator<Item = String> {
        self.most_often_priced_by.iter().map(|pricer| format!("{} ({})", pricer.name, pricer.periods))
    }
}

fn most_often(periods: &[&PeriodReport]) -> Vec<Tally> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for period in periods {
        let mut units: Vec<&str> = period.priced_by.iter().filter_map(|name| unit_named(name)).collect();
        units.sort();
        units.dedup();
        units.into_iter().for_each(|unit| *counts.entry(unit).or_default() += 1);
    }
    let mut counts: Vec<(&str, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|&(name, periods)| (Reverse(periods), name));
    counts.into_iter().take(NAMED).map(|(name, periods)| Tally { name: name.into(), periods }).collect()
}

/// The number of an adjustment or of a row means something only within its period. So adjustments are counted
/// together, and rows with no name not at all.
fn unit_named(name: &str) -> Option<&str> {
    match name.split_once(' ').filter(|(_, number)| number.parse::<u64>().is_ok()) {
        Some(("BSAA", _)) => Some("BSAAs"),
        Some(("Row", _)) => None,
        _ => Some(name),
    }
}

const HEADINGS: [&str; 15] = [
    "firstDate",
    "lastDate",
    "periods",
    "missingPeriods",
    "meanBuyPrice",
    "meanSellPrice",
    "highestPrice",
    "highestDate",
    "highestPeriod",
    "lowestPrice",
    "lowestDate",
    "lowestPeriod",
    "hoursNegative",
    "shareShort",
    "mostOftenPricedBy",
];

pub fn overviews_as_csv(overviews: &[Overview]) -> String {
    let extreme =
        |Extreme { price, when }| [price.into(), when.date.map(Value::text).into(), when.period.into()];
    let row = |overview: &Overview| {
        let it = &overview.figures;
        let mut row = vec![Value::text(overview.first_date), Value::text(overview.last_date)];
        row.extend([overview.periods, overview.missing_periods].map(Value::from));
        row.extend([it.mean_buy_price, it.mean_sell_price].map(Value::from));
        row.extend([it.highest, it.lowest].into_iter().flat_map(extreme));
        row.extend([Some(it.hours_negative), it.share_short].map(Value::from));
        row.push(Value::text(it.pricers_in_words().collect::<Vec<_>>().join("; ")));
        row
    };
    to_csv(&HEADINGS, overviews.iter().map(row))
}

/// The report, with `overviews` in place of its periods.
pub fn overviews_as_json<'a>(overviews: &'a [Overview], report: &'a PriceReport) -> impl Serialize {
    #[derive(Serialize)]
    struct Summarised<'a> {
        summaries: &'a [Overview],
        failures: &'a [FailureReport],
        files: &'a [FileReport],
        warnings: &'a [String],
    }
    let PriceReport { failures, files, warnings, .. } = report;
    Summarised { summaries: overviews, failures, files, warnings }
}
