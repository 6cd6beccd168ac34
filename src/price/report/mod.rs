//! The result of pricing as plain data: the JSON of the command and of the npm package.

mod action;
mod overview;
mod p194;
mod period;
mod rules;
mod step;
mod table;

use serde::Serialize;

pub use self::action::ActionReport;
pub use self::overview::{
    Extreme, Overview, Span, Statistics, overviews, overviews_as_csv, overviews_as_json,
};
pub use self::p194::P194Quantities;
pub use self::period::PeriodReport;
pub use self::rules::{RulesReport, rules_on};
pub use self::step::{Effect, StepReport};
pub use self::table::periods_as_csv;
use super::calculate::{self, PeriodFailure, PriceOptions};
use super::join::Bundle;
use super::read::parallel::Threads;
use super::scenario;
use crate::input::{FileReport, Source};
use crate::model::{Error, Problem};

/// Every period that the sources hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PriceReport {
    /// In time order.
    pub periods: Vec<PeriodReport>,
    /// Periods that could not be priced, in time order.
    pub failures: Vec<FailureReport>,
    /// How each source was read.
    pub files: Vec<FileReport>,
    /// Notes on the sources taken together.
    pub warnings: Vec<String>,
}

/// Why one period could not be priced.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FailureReport {
    /// The day, if known.
    pub settlement_date: Option<jiff::civil::Date>,
    /// The half-hour, if known.
    pub settlement_period: Option<u8>,
    /// What is wrong with its data.
    pub problems: Vec<Problem>,
}

impl From<PeriodFailure> for FailureReport {
    fn from(PeriodFailure { when, problems }: PeriodFailure) -> Self {
        Self { settlement_date: when.date, settlement_period: when.period, problems }
    }
}

/// Works out the imbalance price of every settlement period in `sources`.
///
/// ```
/// let stack = cashout::Source::new("stack.csv", "volume,price\n20,60\n5,90\n-8,10\n");
/// let report = cashout::price(&[stack], &cashout::PriceOptions::default())?;
/// assert_eq!(report.periods[0].system_buy_price.to_string(), "60");
/// # Ok::<(), cashout::Error>(())
/// ```
///
/// # Errors
///
/// If an option is wrong, a source cannot be read, or no period at all can be priced. A fault that
/// spoils only some periods goes in [`PriceReport::failures`].
pub fn price(sources: &[Source], options: &PriceOptions) -> Result<PriceReport, Error> {
    let (sources, options) = &scenario::expand(sources, options)?;
    let loaded = calculate::load(sources, options);
    let report = |bundle| PeriodReport::of_records(bundle, options, options.summary);
    PriceReport::new(loaded.result?.into_iter().map(report).collect(), loaded.files, loaded.warnings)
}

/// Prices one period's records; with `true`, as a summary.
pub type Pricer<'a> = dyn Fn(Bundle, bool) -> Result<PeriodReport, PeriodFailure> + Sync + 'a;

/// As `price`, reading on the caller's `threads`. The caller goes through the periods in `each`.
pub fn price_on_threads(
    sources: &[Source],
    options: &PriceOptions,
    threads: Threads,
    each: impl FnOnce(Vec<Bundle>, &Pricer) -> Vec<Result<PeriodReport, PeriodFailure>>,
) -> Result<PriceReport, Error> {
    let (sources, options) = &scenario::expand(sources, options)?;
    let loaded =
        calculate::load_with(sources, options, &|| threads.read(sources, &options.read, options.when()));
    let results = each(loaded.result?, &|bundle, summary| PeriodReport::of_records(bundle, options, summary));
    PriceReport::new(results, loaded.files, loaded.warnings)
}

impl PriceReport {
    #[doc(hidden)]
    pub fn new(
        results: Vec<Result<PeriodReport, PeriodFailure>>,
        files: Vec<FileReport>,
        warnings: Vec<String>,
    ) -> Result<Self, Error> {
        let mut report =
            Self { periods: Vec::with_capacity(results.len()), failures: Vec::new(), files, warnings };
        for result in results {
            match result {
                Ok(period) => report.periods.push(period),
                Err(failure) => report.failures.push(failure.into()),
            }
        }
        if report.periods.is_empty() {
            let problems = report.failures.iter().flat_map(|failure| failure.problems.iter().cloned());
            Error::unless_empty(crate::model::merge_alike(problems))?;
        }
        Ok(report)
    }
}
