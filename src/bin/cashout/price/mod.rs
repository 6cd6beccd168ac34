//! `cashout price`.

mod overview;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use cashout::internal::output::figures;
use cashout::internal::price::read::parallel::Threads;
use cashout::internal::price::report::{Span, overviews, periods_as_csv, price_on_threads};
use cashout::{Date, Decimal, PriceOptions, PriceReport, Reading};
use clap::Args;
use rayon::prelude::*;

use crate::flags;
use crate::input::{self, ReadArguments, number, one_of};
use crate::output::{self, CommandError, Format};

const EXAMPLES: &str = "\
Examples:
  cashout price stack.csv --date 2024-01-15 --market-price 50 --bpa 0
  cashout price offers.json bids.json system-prices.json
  cashout price downloads/* --format csv > prices.csv
  cashout price system-prices.csv --by month";

/// Work out the imbalance price, step by step
///
/// Takes a stack of actions (at least a volume and a price), or raw PN, BOD and BOALF data, with any
/// of Elexon's files of adjusters, market index data and published prices. Files are joined by date
/// and period. One period is explained in full; several make a table.
#[derive(Args)]
#[command(allow_negative_numbers = true, after_help = EXAMPLES)]
pub struct Arguments {
    /// CSV, TSV, xlsx, xls, ods, JSON, XML or BMRS messages; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Select this settlement date, or give it to files that have none [default: today's rules]
    #[arg(long, value_name = "D", value_parser = input::date)]
    date: Option<Date>,
    /// Select this settlement period, or give it to files that have none
    #[arg(long, value_name = "N")]
    period: Option<u8>,
    /// Follow Elexon's running system (live) or the Code's wording (text) where they differ [default: live]
    #[arg(long, value_parser = input::reading())]
    reading: Option<Reading>,
    /// How to print the result. CSV has one line for each period
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Leave out each period's stack and steps
    #[arg(long)]
    summary: bool,
    /// Print a line of figures for each day or month, in place of the periods
    #[arg(long, value_parser = one_of(&[("day", Span::Day), ("month", Span::Month)]))]
    by: Option<Span>,

    /// Buy price adjuster, £/MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Inputs (these override the files)")]
    bpa: Option<Decimal>,
    /// Sell price adjuster, £/MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Inputs (these override the files)")]
    spa: Option<Decimal>,
    /// Market Price, £/MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Inputs (these override the files)")]
    market_price: Option<Decimal>,
    /// Loss of Load Probability, from 0 to 1. STOR actions are then taken to be in their window
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Inputs (these override the files)")]
    lolp: Option<Decimal>,
    /// The period is outside every STOR availability window
    #[arg(long, help_heading = "Inputs (these override the files)")]
    outside_stor_window: bool,
    /// The zone to take from a file of zonal loss multipliers
    #[arg(long, value_name = "N", help_heading = "Inputs (these override the files)")]
    zone: Option<u8>,

    /// Use a named rule set: P78, P194-as-drafted, P194, P217, P305, P305-2018 or P305-2019
    #[arg(long, value_name = "NAME", help_heading = "Rules (these override the date's)")]
    rules: Option<String>,
    /// Price Average Reference volume, MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Rules (these override the date's)")]
    par: Option<Decimal>,
    /// Replacement Price Average Reference volume, MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Rules (these override the date's)")]
    rpar: Option<Decimal>,
    /// De Minimis Acceptance Threshold, MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Rules (these override the date's)")]
    dmat: Option<Decimal>,
    /// Continuous Acceptance Duration Limit for raw acceptances, minutes
    #[arg(long, value_name = "N", help_heading = "Rules (these override the date's)")]
    cadl: Option<u16>,
    /// Value of Lost Load, £/MWh
    #[arg(long, value_name = "X", value_parser = number, help_heading = "Rules (these override the date's)")]
    voll: Option<Decimal>,

    #[command(flatten)]
    read: ReadArguments,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, CommandError> {
    let (format, by) = (arguments.format, arguments.by);
    let progress = output::progress("Reading");
    let sources = input::sources(&arguments.files, &progress)?;
    let options = arguments.into_options();

    let threads = Threads {
        count: rayon::current_num_threads(),
        map: |sources, read| sources.par_iter().map(read).collect(),
    };
    let report = price_on_threads(&sources, &options, threads, |bundles, price| {
        progress.set_message("Pricing");
        progress.set_position(0);
        progress.set_length(bundles.len() as u64);
        // Text shows the steps of one period only, so many need no more than their summaries.
        let is_a_table = by.is_some() || format == Format::Csv || format == Format::Text && bundles.len() > 1;
        let summary = options.summary || is_a_table;
        bundles.into_par_iter().map(|bundle| price(bundle, summary)).inspect(|_| progress.inc(1)).collect()
    });
    progress.finish_and_clear();
    let report = report?;

    warn(&report);
    let overviews = by.map(|span| overviews(&report.periods.iter().collect::<Vec<_>>(), span)).transpose()?;
    output::print(|out| match (&overviews, format) {
        (Some(overviews), _) => overview::write(out, overviews, &report, format),
        (None, Format::Text) => text::write(out, &report),
        (None, Format::Json) => output::json(out, &report),
        (None, Format::Csv) => out.write_all(periods_as_csv(&report.periods).as_bytes()),
    })?;
    Ok(if report.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(output::BAD_INPUT) })
}

impl Arguments {
    fn into_options(self) -> PriceOptions {
        let mut options = PriceOptions::default();
        (options.date, options.period, options.reading) = (self.date, self.period, self.reading);
        (options.bpa, options.spa, options.market_price, options.lolp) =
            (self.bpa, self.spa, self.market_price, self.lolp);
        (options.outside_stor_window, options.zone, options.summary) =
            (self.outside_stor_window, self.zone, self.summary);
        (options.par, options.rpar, options.dmat, options.cadl, options.voll) =
            (self.par, self.rpar, self.dmat, self.cadl, self.voll);
        (options.rules, options.read) = (self.rules, self.read.into());
        options
    }
}

/// A warning that many periods share is given once, with how many.
fn warn(report: &PriceReport) {
    output::say_file_notes(&report.files);
    report.warnings.iter().for_each(|warning| output::say("warning", warning));

    let mut periods_by_warning = std::collections::BTreeMap::<&str, Vec<_>>::new();
    for period in &report.periods {
        period
            .warnings
            .iter()
            .for_each(|warning| periods_by_warning.entry(warning).or_default().push(period.when()));
    }
    let mut warnings: Vec<_> = periods_by_warning.into_iter().collect();
    warnings.sort_by_key(|(_, periods)| periods.first().copied());
    for (warning, periods) in warnings {
        output::say(
            "warning",
            figures::about(if report.periods.len() == 1 { &[] } else { &periods }, warning),
        );
    }
    for failure in &report.failures {
        let when = cashout::internal::model::When {
            date: failure.settlement_date,
            period: failure.settlement_period,
        };
        failure.problems.iter().for_each(|problem| {
            output::say("error", format!("{when} was not priced: {}", flags::spelled(problem)))
        });
    }
}
