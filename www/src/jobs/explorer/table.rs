//! One page of the table of periods, days or months, as text.

use cashout::internal::model::When;
use cashout::internal::output::figures::{self, count, headline, or_blank};
use cashout::internal::price::browse::{Column, Extent, Summary, when};
use cashout::internal::price::report::{Overview, Span, Statistics, overviews};
use cashout::{Basis, Comparison, Decimal, PeriodReport};

use super::messages::{PAGE, Query, Row, Window};

/// In time order.
pub fn select(all: &[Summary], query: &Query) -> Vec<usize> {
    query.filter.select(all, query.extent.positions(all))
}

pub fn priced<'a>(all: &'a [Summary], positions: &[usize]) -> Vec<&'a PeriodReport> {
    positions.iter().filter_map(|&position| all[position].as_ref().ok()).collect()
}

pub fn window(all: &[Summary], query: &Query, page: usize, sought: Option<When>) -> Window {
    let mut order = select(all, query);
    let periods = priced(all, &order);
    let mean =
        Statistics::of(&periods).filter(|_| query.filter != Default::default()).map(|it| it.mean_buy_price);
    let mean = mean.map(|mean| format!(", at a mean price of {}", headline(mean)));
    let mut caption = format!("{} selected{}.", count(order.len(), "period"), mean.unwrap_or_default());

    let overviews = query.arrangement.by.and_then(|span| {
        let undated =
            |_| caption += " Some have no date or period, so they cannot be summed up by day or month.";
        overviews(&periods, span).map_err(undated).ok()
    });
    let mut sought_row = None;
    match &overviews {
        Some(overviews) => {
            order = (0..overviews.len()).collect();
            query.arrangement.sort_overviews(&mut order, overviews);
        }
        None => {
            query.arrangement.sort_periods(&mut order, all);
            sought_row = order.iter().position(|&position| Some(when(&all[position])) == sought);
        }
    }
    let page = sought_row.map_or(page, |row| row / PAGE).min(order.len().saturating_sub(1) / PAGE);
    let headings = headings(all, overviews.as_ref().and(query.arrangement.by));
    let row = |&position: &usize| match &overviews {
        Some(overviews) => overview_row(&overviews[position], all, &headings),
        None => period_row(&all[position], position, &headings),
    };
    let rows = order.iter().skip(page * PAGE).take(PAGE).map(row).collect();
    Window { page, selected: order.len(), caption, headings, rows }
}

/// Leaves out the columns that no period has anything for.
fn headings(all: &[Summary], by: Option<Span>) -> Vec<(Column, String)> {
    let any = |test: fn(&PeriodReport) -> bool| all.iter().flatten().any(test);
    let is_dual = any(|period| period.rules.dual_price);
    let headings = match by {
        None => vec![
            (Column::Time, "Period"),
            (Column::Price, if is_dual { "SBP" } else { "Price" }),
            (Column::SellPrice, "SSP"),
            (Column::Niv, "NIV, MWh"),
            (Column::Elexon, "Elexon"),
            (Column::Unit, "Priced by"),
        ],
        Some(span) => vec![
            (Column::Time, if span == Span::Day { "Day" } else { "Month" }),
            (Column::Price, if is_dual { "Mean SBP" } else { "Mean" }),
            (Column::SellPrice, "Mean SSP"),
            (Column::Highest, "Highest"),
            (Column::Lowest, "Lowest"),
            (Column::HoursNegative, "Hours below £0"),
            (Column::Niv, "Time short"),
            (Column::Count, "Periods"),
            (Column::Unit, "Most often priced by"),
        ],
    };
    let is_needed = |column: Column| match column {
        Column::SellPrice => is_dual,
        Column::Niv => any(|period| period.net_imbalance_volume.is_some()),
        Column::Elexon => {
            any(|period| period.comparison.is_some())
                || any(|period| period.basis == Basis::Published)
                    && any(|period| period.basis != Basis::Published)
        }
        Column::Unit => any(|period| !period.priced_by.is_empty()),
        _ => true,
    };
    headings.into_iter().filter(|it| is_needed(it.0)).map(|(column, name)| (column, name.into())).collect()
}

fn period_row(summary: &Summary, position: usize, headings: &[(Column, String)]) -> Row {
    let name = figures::when_briefly(when(summary));
    let cell = |period: &PeriodReport, column: Column| match column {
        Column::Price => headline(period.system_buy_price),
        Column::SellPrice => headline(period.system_sell_price),
        Column::Niv => or_blank(period.net_imbalance_volume.map(|niv| figures::number(niv.value(), 3, 3))),
        Column::Elexon if period.basis == Basis::Published && period.comparison.is_none() => {
            "as published".into()
        }
        Column::Elexon => period.comparison.as_ref().map_or("not compared".into(), against_elexon),
        Column::Unit => figures::list(period.priced_by.iter().cloned()),
        _ => name.clone(),
    };
    let cells = match summary {
        Ok(period) => headings.iter().map(|(column, _)| cell(period, *column)).collect(),
        Err(failure) => {
            let why = failure.problems.first().map(|problem| &problem.cause);
            vec![name, format!("Not priced. {}", or_blank(why))]
        }
    };
    Row { when: Some(when(summary)), positions: position..position + 1, cells }
}

fn against_elexon(comparison: &Comparison) -> String {
    match (comparison.matches, comparison.prices_match, comparison.system_buy_price) {
        (true, ..) => "matches".into(),
        (false, Some(false), Some(published)) => format!("differs: published SBP {}", headline(published)),
        (false, Some(true), _) => "the price matches, but a step differs".into(),
        (false, ..) => "a step differs".into(),
    }
}

fn overview_row(overview: &Overview, all: &[Summary], headings: &[(Column, String)]) -> Row {
    let Overview { first_date, last_date, periods, missing_periods, figures: ref it } = *overview;
    let whole = |count: usize| figures::number(count.into(), 0, 0);
    let cell = |column: Column| match column {
        Column::Price => headline(it.mean_buy_price),
        Column::SellPrice => headline(it.mean_sell_price),
        Column::Highest => headline(it.highest.price),
        Column::Lowest => headline(it.lowest.price),
        Column::HoursNegative => figures::number(it.hours_negative, 1, 1),
        Column::Niv => {
            or_blank(it.share_short.map(|share| figures::number(share * Decimal::ONE_HUNDRED, 1, 1) + "%"))
        }
        Column::Count if missing_periods > 0 => {
            format!("{} of {}", whole(periods), whole(periods + missing_periods))
        }
        Column::Count => whole(periods),
        Column::Unit => figures::list(it.pricers_in_words()),
        _ if first_date == last_date => figures::date(first_date),
        _ => figures::date(first_date).trim_start_matches("1 ").into(),
    };
    Row {
        when: None,
        positions: Extent { from: Some(first_date), to: Some(last_date), zoom: None }.by_date(all),
        cells: headings.iter().map(|(column, _)| cell(*column)).collect(),
    }
}
