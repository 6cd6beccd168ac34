//! Annualised advances and estimated annual consumption, for meters that are not read every half-hour
//! (BSC Annex S-2 4.3, as P176 left it).

mod calculate;
mod explain;
mod options;
mod read;
mod report;

use rust_decimal::Decimal;

use self::calculate::Context;
use self::calculate::profile::Coefficients;
pub use self::calculate::register::Register;
pub use self::calculate::results::{EacBasis, EacEstimate, MeterAdvance};
pub use self::calculate::system::History;
pub use self::explain::kwh;
pub use self::options::{EacOptions, LARGEST_KWH, LARGEST_SMOOTHING, MOST_DIGITS};
pub use self::read::entry::{Entry, Event, HistoryRow, ReadingType};
pub use self::read::profile::{Profile, Span};
use self::read::{coefficients, d0010, meter_history};
pub use self::report::EacReport;
use crate::input::load::{Attempt, Loader, all};
use crate::input::record::{Groups, Record};
use crate::input::{Layout, Source};
use crate::model::limits::check_option;
use crate::model::{Error, Problem};

pub static LAYOUTS: [&Layout; 2] = [&coefficients::LAYOUT, &meter_history::LAYOUT];

/// Works out each Annualised Advance (AA) and Estimated Annual Consumption (EAC) from the meter readings
/// and daily profile coefficients in `sources`.
///
/// ```
/// use cashout::{EacOptions, Source, eac};
///
/// let readings = Source::new("readings.csv", "date,reading\n2024-01-01,1000\n2024-04-10,1900\n");
/// let profile = Source::new("profile.csv", "date,to,coefficient\n2024-01-01,2024-04-09,0.0025\n");
/// let mut options = EacOptions::default();
/// options.smoothing = Some(2.into());
/// options.previous_eac = Some(3000.into());
/// let report = eac(&[readings, profile], &options)?;
/// assert_eq!(report.advances[0].aa, 3600.into());
/// assert_eq!(report.advances[0].eac, Some(3300.into()));
/// # Ok::<(), cashout::Error>(())
/// ```
///
/// # Errors
///
/// If a source cannot be read, a value that the Code needs is missing, or a history is impossible, as
/// when a reading is below the one before it.
pub fn eac(sources: &[Source], options: &EacOptions) -> Result<EacReport, Error> {
    histories(sources, options).finish(EacReport::new)
}

/// As `eac`, by metering system and keeping the working.
pub fn histories(sources: &[Source], options: &EacOptions) -> Attempt<Vec<History>> {
    Attempt::new(sources, &options.read, |loader| {
        all([
            check_option("smoothing", options.smoothing, Decimal::ZERO..=LARGEST_SMOOTHING),
            check_option("previous-eac", options.previous_eac, -LARGEST_KWH..=LARGEST_KWH)
                .map_err(|problem| problem.cured_by("previousEac")),
            check_option("digits", options.digits.map(Decimal::from), Decimal::ONE..=MOST_DIGITS.into()),
        ])?;
        let (mut systems, spans) = read(loader)?;
        systems.keep_latest(HistoryRow::clone, |entry| entry.date.to_string(), &mut loader.warnings)?;
        let systems = systems.0;
        if systems.is_empty() {
            let cure = "Give a table with the columns date and reading, or a D0010 file.";
            return Err(Problem::new("There are no meter readings.", cure).into());
        }
        let context = Context { options, coefficients: Coefficients::new(spans, &mut loader.warnings)? };

        if let Some(unnamed) =
            systems.get("").filter(|_| systems.len() > 1).and_then(|entries| entries.first())
        {
            let cause = "This row names no metering system, though others do.";
            return Err(unnamed.place.problem(cause, "Give its MPAN, in a column called mpan.").into());
        }
        let parts = all(systems.into_values().map(|entries| History::new(entries, &context)))?;
        loader.warnings.extend(explain::warnings(&parts));
        Ok(parts)
    })
}

/// The rows of each metering system.
type Systems = Groups<String, HistoryRow>;
type Found = (Systems, Vec<Record<(Profile, Span)>>);

fn read(loader: &mut Loader) -> Result<Found, Error> {
    let visit = |found: &mut Found, table: &mut crate::input::Table| {
        if table.is(&coefficients::LAYOUT) {
            found.1.extend(coefficients::read(table));
        } else {
            meter_history::read(table, &mut found.0);
        }
    };
    let read_d0010 = |source: &Source| {
        let (report, entries) = d0010::read(source.name(), d0010::open(source)?);
        let by_system = |entries: Vec<Entry>| {
            let mut found = Found::default();
            entries.into_iter().for_each(|entry| found.0.push(entry.system_key(), entry));
            found
        };
        Some((report, entries.map(by_system)))
    };
    let mut found = Found::default();
    for (entries, spans) in loader.read_with_flows(&LAYOUTS, visit, read_d0010)? {
        found.0.append(entries);
        found.1.extend(spans);
    }
    Ok(found)
}
