//! A stretch of time in a few figures, with the periods to draw.

use cashout::internal::model::When;
use cashout::internal::output::figures::{self, count, headline};
use cashout::internal::price::browse::{Extent, Summary, peaks, when};
use cashout::internal::price::report::{Extreme, Statistics};
use cashout::{Basis, PeriodReport};

use super::messages::{Figure, Point, Survey};

/// About one for every three pixels of a wide chart.
const SLICES: usize = 300;

pub fn of(all: &[Summary], extent: &Extent, wanted: Option<When>, chosen: Option<When>) -> Survey {
    let positions = extent.positions(all);
    let summaries = &all[positions.clone()];
    let periods: Vec<&PeriodReport> = summaries.iter().flatten().collect();
    let statistics = Statistics::of(&periods);
    let is_dual = periods.iter().any(|period| period.rules.dual_price);

    let mut drawn = peaks(all, positions.clone(), SLICES);
    if let Some(position) = positions.clone().find(|&position| Some(when(&all[position])) == chosen)
        && let Err(place) = drawn.binary_search(&position)
    {
        drawn.insert(place, position);
    }
    let is_mixed = all.iter().flatten().any(|period| period.basis != Basis::Published);
    let is_published = |period: &PeriodReport| is_mixed && period.basis == Basis::Published;
    let point = |position: usize| {
        let period = all[position].as_ref().ok()?;
        let (buy, sell) = (period.system_buy_price, period.system_sell_price);
        Some(Point {
            position,
            when: period.when(),
            buy,
            sell,
            niv: period.net_imbalance_volume,
            is_published: is_published(period),
        })
    };
    let mut caveats = Vec::new();
    let published: Vec<When> = periods.iter().filter(|it| is_published(it)).map(|it| it.when()).collect();
    caveats.extend((!published.is_empty()).then(|| {
        format!(
            "There is no stack for {}, so Elexon's published prices stand there, and count in these figures.",
            count(published.len(), "period")
        )
    }));
    for period in periods.iter().filter(|period| period.basis == Basis::Published && !is_mixed) {
        caveats.extend(period.warnings.last().filter(|caveat| !caveats.contains(*caveat)).cloned());
    }
    caveats.extend(
        has_gaps(summaries)
            .then(|| "Some half-hours between these have no data. The chart closes up the gaps.".into()),
    );
    Survey {
        unknown: wanted.filter(|&wanted| all.iter().all(|summary| when(summary) != wanted)),
        widest: extent.by_date(all),
        title: title(summaries),
        figures: statistics
            .as_ref()
            .map(|statistics| figures(statistics, is_dual, &published))
            .unwrap_or_default(),
        sentences: statistics.as_ref().and_then(pricers).into_iter().chain(tally(summaries)).collect(),
        caveats,
        points: drawn.into_iter().filter_map(point).collect(),
        is_dual,
        positions,
    }
}

fn has_gaps(summaries: &[Summary]) -> bool {
    let mut periods = summaries.iter().filter_map(|summary| when(summary).settlement_period());
    let (first, last) = (periods.next(), periods.next_back());
    first.zip(last).is_some_and(|(first, last)| first.offset(summaries.len() as i64 - 1) < last)
}

fn title(summaries: &[Summary]) -> String {
    let periods = count(summaries.len(), "period");
    let mut dates = summaries.iter().filter_map(|summary| when(summary).date);
    let first = dates.next();
    match (first, dates.next_back().filter(|last| Some(*last) != first)) {
        (Some(first), Some(last)) => {
            format!("{periods}, {} to {}", figures::date(first), figures::date(last))
        }
        (Some(only), None) => format!("{periods} on {}", figures::date(only)),
        _ if summaries.is_empty() => "No periods between those dates".into(),
        _ => periods,
    }
}

fn figures(statistics: &Statistics, is_dual: bool, published: &[When]) -> Vec<Figure> {
    let figure = |label: &str, value: String| Figure { label: label.into(), value, when: None };
    let extreme = |label: &str, Extreme { price, when }| {
        let source = if published.contains(&when) { ", as published" } else { "" };
        Figure { label: format!("{label}{source}"), value: headline(price), when: Some(when) }
    };
    let [mean, highest, lowest] = match is_dual {
        true => ["Mean SBP", "Highest SBP", "Lowest SSP"],
        false => ["Mean price", "Highest", "Lowest"],
    };
    let mut all = vec![figure(mean, headline(statistics.mean_buy_price))];
    all.extend(is_dual.then(|| figure("Mean SSP", headline(statistics.mean_sell_price))));
    all.extend([extreme(highest, statistics.highest), extreme(lowest, statistics.lowest)]);
    all.push(figure("Hours below £0", figures::number(statistics.hours_negative, 0, 1)));
    all.extend(statistics.share_short.map(|share| figure("Time short", figures::percent(share))));
    all
}

fn pricers(statistics: &Statistics) -> Option<String> {
    let units = &statistics.most_often_priced_by;
    let units = units.iter().map(|unit| format!("{} ({})", unit.name, count(unit.periods, "period")));
    Some(figures::list(units))
        .filter(|list| !list.is_empty())
        .map(|list| format!("Most often priced by {list}."))
}

fn tally(summaries: &[Summary]) -> impl Iterator<Item = String> {
    let compared = |matches: bool| {
        let comparisons = summaries.iter().flatten().filter_map(|period| period.comparison.as_ref());
        comparisons.filter(|comparison| comparison.matches == matches).count()
    };
    let failed = summaries.iter().filter(|summary| summary.is_err()).count();
    [("Matching Elexon", compared(true)), ("Differing from Elexon", compared(false)), ("Not priced", failed)]
        .into_iter()
        .filter(|(_, count)| *count > 0)
        .map(|(what, count)| format!("{what}: {}.", figures::number(count.into(), 0, 0)))
}
