//! `cashout price --by`: a line for each day or month.

use std::io::{self, Write};

use cashout::internal::output::figures::{self, or_blank};
use cashout::internal::price::report::{Extreme, Overview, overviews_as_csv, overviews_as_json};
use cashout::{Price, PriceReport};

use crate::output::{self, Format};

pub fn write(
    out: &mut dyn Write,
    overviews: &[Overview],
    report: &PriceReport,
    format: Format,
) -> io::Result<()> {
    match format {
        Format::Text => text(out, overviews),
        Format::Json => output::json(out, &overviews_as_json(overviews, report)),
        Format::Csv => out.write_all(overviews_as_csv(overviews).as_bytes()),
    }
}

fn text(out: &mut dyn Write, overviews: &[Overview]) -> io::Result<()> {
    let is_dual = overviews.iter().any(|it| it.figures.mean_buy_price != it.figures.mean_sell_price);
    let row = |&Overview { first_date, last_date, periods, missing_periods, figures: ref it }: &Overview| {
        let is_a_day = first_date == last_date;
        let at = |Extreme { when, .. }| match when.date.filter(|_| !is_a_day) {
            Some(date) => format!("day {}, period {}", date.day(), or_blank(when.period)),
            None => format!("period {}", or_blank(when.period)),
        };
        let mean = [it.mean_buy_price].into_iter().chain(is_dual.then_some(it.mean_sell_price));
        vec![
            first_date.strftime(if is_a_day { "%F" } else { "%Y-%m" }).to_string(),
            match missing_periods {
                0 => periods.to_string(),
                missing => format!("{} of {}", periods, periods + missing),
            },
            mean.map(in_pence).collect::<Vec<_>>().join(" / "),
            in_pence(it.highest.price),
            at(it.highest),
            in_pence(it.lowest.price),
            at(it.lowest),
            it.hours_negative.to_string(),
            or_blank(it.share_short.map(figures::percent)),
            it.pricers_in_words().collect::<Vec<_>>().join(", "),
        ]
    };
    let mean = if is_dual { ">Mean SBP / SSP" } else { ">Mean" };
    let headings = [
        "",
        ">Periods",
        mean,
        ">Highest",
        "in",
        ">Lowest",
        "in",
        ">Hours < £0",
        ">Short",
        "Most often priced by",
    ];
    output::table(out, &headings, &overviews.iter().map(row).collect::<Vec<_>>())?;
    writeln!(out, "\nPrices are in £/MWh. Each half-hour weighs the same in a mean.")
}

fn in_pence(price: Price) -> String {
    figures::number(price.value(), 2, 2)
}
